//! Sizes of paper, and the plotters that take them. Lengths are in millimetres.

use std::str::FromStr;

use crate::{FontSize, InvalidStyle};

pub(super) const INCH: f64 = 25.4;
/// The size of type on paper, unless the user gives one.
const USUAL_EM: f64 = 12.0 * INCH / 72.0;
/// HP-GL's coordinates have room for far more; this keeps mistakes from making huge files.
const MAX_SIDE: f64 = 100_000.0;

fn unit(name: &str) -> Option<f64> {
    let units = [
        ("mm", 1.0),
        ("cm", 10.0),
        ("in", INCH),
        ("pt", INCH / 72.0),
        ("pc", INCH / 6.0),
        ("px", INCH / 96.0),
    ];
    units
        .into_iter()
        .find(|&(known, _)| known == name)
        .map(|(_, size)| size)
}

/// The number that `text` starts with, and the rest.
fn number(text: &str) -> Option<(f64, &str)> {
    let (digits, rest) = text.trim().split_at(
        text.trim()
            .find(char::is_alphabetic)
            .unwrap_or(text.trim().len()),
    );
    Some((
        digits.trim().parse().ok().filter(|&number| number >= 0.0)?,
        rest,
    ))
}

impl FontSize {
    pub(super) fn in_millimetres(self) -> f64 {
        self.amount
            * unit(self.unit).unwrap_or(if self.unit == "ex" {
                USUAL_EM * mathc_ir::Length::EX_PER_EM
            } else {
                USUAL_EM
            })
    }
}

/// A length on paper: `15mm`, `2cm`, `0.5in` or `36pt`. A bare number is in millimetres. Made with [`str::parse`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Distance(pub(super) f64);

impl FromStr for Distance {
    type Err = InvalidStyle;

    fn from_str(text: &str) -> Result<Self, InvalidStyle> {
        let length = number(text).and_then(|(amount, name)| {
            Some(amount * if name.is_empty() { 1.0 } else { unit(name)? })
        });
        length
            .filter(|&length| length <= MAX_SIDE)
            .map(Self)
            .ok_or(InvalidStyle(
                "expected a length in mm, cm, in or pt, such as `15mm`",
            ))
    }
}

/// A size of paper: `a0` to `a6`, `letter`, `legal`, `tabloid`, or its width and height as in `150x600mm`. Made with [`str::parse`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paper(pub(super) [f64; 2]);

impl Paper {
    pub(super) const A4: Self = Self([210.0, 297.0]);
    const A3: Self = Self([297.0, 420.0]);
    const LETTER: Self = Self([215.9, 279.4]);
    const TABLOID: Self = Self([279.4, 431.8]);

    /// From small to large.
    pub(super) const NAMED: [(&str, Self); 10] = [
        ("a6", Self([105.0, 148.0])),
        ("a5", Self([148.0, 210.0])),
        ("letter", Self::LETTER),
        ("a4", Self::A4),
        ("legal", Self([215.9, 355.6])),
        ("tabloid", Self::TABLOID),
        ("a3", Self::A3),
        ("a2", Self([420.0, 594.0])),
        ("a1", Self([594.0, 841.0])),
        ("a0", Self([841.0, 1189.0])),
    ];

    /// Its long side and its short side.
    pub(super) fn sides(self) -> [f64; 2] {
        [self.0[0].max(self.0[1]), self.0[0].min(self.0[1])]
    }
}

impl FromStr for Paper {
    type Err = InvalidStyle;

    fn from_str(text: &str) -> Result<Self, InvalidStyle> {
        let text = text.trim().to_ascii_lowercase();
        let name = match &*text {
            "a" => "letter",
            "b" | "ledger" => "tabloid",
            other => other,
        };
        let custom = || {
            let (width, height) = name.split_once(['x', '×'])?;
            let shared = if number(width)?.1.is_empty() {
                number(height)?.1
            } else {
                ""
            };
            let sides = [
                format!("{width}{shared}").parse::<Distance>().ok()?.0,
                height.parse::<Distance>().ok()?.0,
            ];
            sides.iter().all(|&side| side >= 1.0).then_some(Self(sides))
        };
        let named = Self::NAMED
            .into_iter()
            .find(|&(known, _)| known == name)
            .map(|(_, paper)| paper);
        named.or_else(custom).ok_or(InvalidStyle(
            "expected a0 to a6, letter, legal, tabloid, or a size such as `150x600mm`",
        ))
    }
}

/// A plotter that reads HP-GL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Device {
    /// One that reaches all of any paper, from the bottom left corner, in 40 units a millimetre, with eight pens.
    #[default]
    Generic,
    /// The HP 7475A.
    Hp7475a,
    /// The HP 7550A.
    Hp7550a,
}

/// A size of paper in a plotter, which always has its long side along x.
#[derive(Clone, Copy)]
pub(super) struct Bed {
    pub paper: Paper,
    /// The greatest coordinates, in the plotter's units.
    pub limits: [u32; 2],
    /// How far the origin is from the corner of the paper.
    pub origin: [f64; 2],
}

impl Device {
    /// All of them.
    pub const ALL: &[Self] = &[Self::Generic, Self::Hp7475a, Self::Hp7550a];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Generic => "generic",
            Self::Hp7475a => "hp7475a",
            Self::Hp7550a => "hp7550a",
        }
    }

    pub(super) fn unit(self) -> f64 {
        if self == Self::Hp7475a {
            0.02488
        } else {
            0.025
        }
    }

    pub(super) fn pens(self) -> usize {
        if self == Self::Hp7475a { 6 } else { 8 }
    }

    /// From small to large.
    fn beds(self) -> Option<[Bed; 4]> {
        let beds = match self {
            Self::Generic => return None,
            Self::Hp7475a => [
                ([10365, 7962], [10.0, 4.9]),
                ([11040, 7721], [10.0, 4.0]),
                ([16640, 10365], [15.0, 10.0]),
                ([16158, 11040], [15.0, 10.0]),
            ],
            Self::Hp7550a => [
                ([10170, 7840], [12.0, 4.9]),
                ([10870, 7600], [12.0, 4.0]),
                ([16540, 10170], [15.0, 12.0]),
                ([15970, 10870], [15.0, 12.0]),
            ],
        };
        let papers = [Paper::LETTER, Paper::A4, Paper::TABLOID, Paper::A3];
        Some(std::array::from_fn(|index| Bed {
            paper: papers[index],
            limits: beds[index].0,
            origin: beds[index].1,
        }))
    }

    /// The smallest bed that holds `paper`: `Some(None)` if this plotter needs none.
    pub(super) fn bed_for(self, paper: Paper) -> Option<Option<Bed>> {
        let holds =
            |bed: &Bed| (0..2).all(|side| paper.sides()[side] <= bed.paper.sides()[side] + 0.5);
        self.beds()
            .map_or(Some(None), |beds| beds.into_iter().find(holds).map(Some))
    }
}
