//! Where things may go on a sheet. Lengths are in millimetres from its bottom left corner.

use mathc_ir::{Code, Diagnostic, Span};

use super::Setup;
use super::paper::{Bed, Paper};
use crate::curve::Point;

const USUAL_MARGIN: f64 = 15.0;

#[derive(Clone, Copy)]
pub(super) struct Sheet {
    pub size: Point,
    /// The corner of the area within the margins and the plotter's reach, and its size.
    pub corner: Point,
    pub room: Point,
    bed: Option<Bed>,
    unit: f64,
}

impl Sheet {
    pub fn new(setup: &Setup) -> Result<Self, Box<Diagnostic>> {
        let refuse = |message: String, advice: String| {
            Box::new(Diagnostic::error(Code::Overflow, Span::default(), message).note(advice))
        };
        let (paper, device) = (setup.paper.unwrap_or(Paper::A4), setup.device);
        let size = if setup.is_landscape {
            paper.sides()
        } else {
            paper.0
        };
        let bed = device.bed_for(paper).ok_or_else(|| {
            let taken: Vec<_> = Paper::NAMED
                .into_iter()
                .filter(|&(_, paper)| device.bed_for(paper).is_some())
                .map(|(name, _)| name)
                .collect();
            refuse(
                format!(
                    "paper of {:.0} × {:.0} mm does not fit the {}",
                    size[0],
                    size[1],
                    device.name()
                ),
                format!("it takes {}", taken.join(", ")),
            )
        })?;
        let margin = setup.margin.map_or(USUAL_MARGIN, |margin| margin.0);
        let (mut low, mut high) = ([margin; 2], size.map(|side| side - margin));
        if let Some(Bed { limits, origin, .. }) = bed {
            let far = [0, 1].map(|axis| origin[axis] + f64::from(limits[axis]) * device.unit());
            let (from, to) = if size[0] < size[1] {
                ([origin[1], size[1] - far[0]], [far[1], size[1] - origin[0]])
            } else {
                (origin, far)
            };
            (low, high) = (
                [0, 1].map(|axis| low[axis].max(from[axis])),
                [0, 1].map(|axis| high[axis].min(to[axis])),
            );
        }
        let room = [high[0] - low[0], high[1] - low[1]];
        if room[0] <= 0.0 || room[1] <= 0.0 {
            return Err(refuse(
                "the margins leave no room on the paper".to_owned(),
                format!("use a `--margin` below {:.0}mm", paper.sides()[1] / 2.0),
            ));
        }
        Ok(Self {
            size,
            corner: low,
            room,
            bed,
            unit: device.unit(),
        })
    }

    /// A point in the plotter's own coordinates. An upright page lies on its side in a bed.
    pub fn on_device(&self, [x, y]: Point) -> [i64; 2] {
        let Some(Bed { origin, limits, .. }) = self.bed else {
            return [x, y].map(|length| (length / self.unit).round().max(0.0) as i64);
        };
        let turned = if self.size[0] < self.size[1] {
            [self.size[1] - y, x]
        } else {
            [x, y]
        };
        // Only the tip of a slanted letter at the very edge can be out of reach.
        [0, 1].map(|axis| {
            (((turned[axis] - origin[axis]) / self.unit).round() as i64)
                .clamp(0, limits[axis].into())
        })
    }

    pub fn holds(&self, size: Point) -> bool {
        size[0] <= self.room[0] + 1e-6 && size[1] <= self.room[1] + 1e-6
    }

    /// The error for something of `size`, with what would make it fit, which may be type of fewer `points`.
    pub fn overflow(
        &self,
        setup: &Setup,
        size: Point,
        points: Option<f64>,
        span: Span,
    ) -> Diagnostic {
        let fits = |other: Setup| Self::new(&other).is_ok_and(|sheet| sheet.holds(size));

        let larger = Paper::NAMED
            .into_iter()
            .flat_map(|named| [(named, false), (named, true)])
            .find_map(|((name, paper), is_landscape)| {
                let turn = if is_landscape { " --landscape" } else { "" };
                let is_as_large = paper.sides()[0] >= self.size[0].max(self.size[1]);
                (is_as_large
                    && fits(Setup {
                        paper: Some(paper),
                        is_landscape,
                        ..setup.clone()
                    }))
                .then(|| format!("`--paper {name}{turn}`"))
            });
        let margins = [0, 1].map(|axis| (size[axis] + self.size[axis] - self.room[axis]).ceil());
        let custom = (setup.device.bed_for(Paper(margins)).is_some())
            .then(|| format!("`--paper {}x{}mm`", margins[0], margins[1]));
        let ways: Vec<_> = points
            .map(|points| format!("`--font-size {points}pt`"))
            .into_iter()
            .chain(larger.or(custom))
            .collect();
        let message = format!(
            "this needs {:.0} × {:.0} mm, and the paper has room for {:.0} × {:.0} mm",
            (size[0] - 1e-6).ceil(),
            (size[1] - 1e-6).ceil(),
            self.room[0],
            self.room[1]
        );
        let error = Diagnostic::error(Code::Overflow, span, message);
        if ways.is_empty() {
            error
        } else {
            error.note(format!("it would fit with {}", ways.join(" or ")))
        }
    }
}
