//! Breaks a paragraph into lines, so that all of them together are as even as can be.

use mathc_ir::Align;
use mathc_ir::document::Footnote;

use super::pieces::{Gap, Piece};
use crate::em::Em;
use crate::layout::Frame;
use crate::layout::context::Context;

/// How many breaks back a line may start. It keeps the work linear, and no real line has as many.
const MAX_BREAKS_IN_LINE: usize = 400;
/// Spaces that would have to grow by more than this many times their stretch leave the line short.
const MAX_STRETCH: f64 = 6.0;
/// How much a line may fall short for the same cost as a full stretch, if it is not justified.
const RAGGED_STRETCH: Em = Em(4.0);

#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub width: Em,
    /// Without one, lines are justified.
    pub align: Option<Align>,
    /// The indentation of every line but the first.
    pub hang: Em,
}

impl Setting {
    pub fn aligned(width: Em, align: Option<Align>) -> Self {
        Self {
            width,
            align,
            hang: Em::ZERO,
        }
    }

    fn indent(self, start: usize) -> Em {
        if start == 0 { Em::ZERO } else { self.hang }
    }
}

pub(super) struct Broken<'a> {
    /// It is wider than the setting only if it cannot be broken.
    pub frame: Frame<'a>,
    pub notes: Vec<&'a Footnote<'a>>,
}

/// The natural width and the stretch of some pieces. They can shrink by two thirds of that stretch.
#[derive(Clone, Copy, Default)]
struct Sum {
    width: Em,
    stretch: Em,
    fills: u32,
}

struct Paragraph<'p, 'a> {
    pieces: &'p [Piece<'a>],
    /// The sum of all before each piece.
    sums: Vec<Sum>,
    setting: Setting,
}

impl<'a> Paragraph<'_, 'a> {
    fn gap(&self, index: usize) -> Gap<'a> {
        if let Some(Piece::Gap(gap)) = self.pieces.get(index) {
            *gap
        } else {
            Gap::FORCED
        }
    }

    /// How much room the line of `start..end` has left, and what can take that up.
    fn slack(&self, start: usize, end: usize) -> (Em, Sum) {
        let (from, to) = (self.sums[start], self.sums[end]);
        let sum = Sum {
            width: to.width - from.width,
            stretch: to.stretch - from.stretch,
            fills: to.fills - from.fills,
        };
        let hyphen = self.gap(end).hyphen.map_or(Em::ZERO, |hyphen| hyphen.width);
        (
            self.setting.width - self.setting.indent(start) - sum.width - hyphen,
            sum,
        )
    }

    /// TeX's demerits, or `None` if the line is too long.
    fn demerits(&self, start: usize, end: usize) -> Option<f64> {
        let ((slack, sum), gap) = (self.slack(start, end), self.gap(end));
        let ratio = match self.setting.align {
            _ if slack.0 < -1e-9 => {
                Some(-slack.0 / (sum.stretch.0 * 2.0 / 3.0)).filter(|&ratio| ratio <= 1.0)?
            }
            _ if gap.is_forced() || sum.fills > 0 => 0.0,
            Some(_) => slack.0 / RAGGED_STRETCH.0,
            None => slack.0 / sum.stretch.0.max(0.5),
        };
        Some((10.0 + 100.0 * ratio.powi(3)).powi(2) + gap.penalty.unwrap_or(0.0).max(0.0).powi(2))
    }

    /// The pieces of each line.
    fn lines(&self) -> Vec<(usize, usize)> {
        let is_break = |&index: &usize| {
            self.gap(index).penalty.is_some() && matches!(self.pieces[index], Piece::Gap(_))
        };
        // For each break: where the next line starts, the least demerits up to it, and the break before it.
        let mut breaks = vec![(0, 0.0, 0)];
        let mut earliest = 0;
        for end in (0..self.pieces.len())
            .filter(is_break)
            .chain([self.pieces.len()])
        {
            let candidates = (earliest..breaks.len()).rev().take(MAX_BREAKS_IN_LINE);
            let feasible = candidates.map_while(|from| {
                Some((breaks[from].1 + self.demerits(breaks[from].0, end)?, from))
            });
            let last = breaks.len() - 1;
            let (total, from) = feasible
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or((breaks[last].1 + 1e12, last));
            earliest = if self.gap(end).is_forced() {
                breaks.len()
            } else {
                earliest
            };
            breaks.push((end + 1, total, from));
        }
        let (mut lines, mut at) = (Vec::new(), breaks.len() - 1);
        while at > 0 {
            let (after, _, from) = breaks[at];
            lines.push((breaks[from].0, after - 1));
            at = from;
        }
        lines.reverse();
        lines
    }

    fn set(&self, cx: Context<'a>, (start, end): (usize, usize)) -> Broken<'a> {
        let (slack, sum) = self.slack(start, end);
        let is_justified =
            self.setting.align.is_none() && !self.gap(end).is_forced() && sum.fills == 0;
        let ratio = if sum.stretch > Em::ZERO {
            slack.0 / sum.stretch.0
        } else {
            0.0
        };
        let ratio = if ratio < 0.0 || (is_justified && ratio < MAX_STRETCH) {
            ratio.max(-2.0 / 3.0)
        } else {
            0.0
        };
        let spare = slack.max(Em::ZERO);
        let (mut canvas, mut notes) = (cx.canvas(), Vec::new());
        canvas.skip(self.setting.indent(start));
        canvas.skip(
            Frame::default().offset_in(
                spare,
                self.setting
                    .align
                    .filter(|_| sum.fills == 0)
                    .unwrap_or(Align::Left),
            ),
        );
        for piece in &self.pieces[start..end] {
            match *piece {
                Piece::Box(frame) => _ = canvas.append(frame),
                Piece::Gap(gap) => canvas.width += gap.width + gap.stretch * ratio,
                Piece::Fill => canvas.width += spare / f64::from(sum.fills),
                Piece::Note(note) => notes.push(note),
            }
        }
        Broken {
            frame: canvas
                .append(self.gap(end).hyphen.copied().unwrap_or_default())
                .finish(),
            notes,
        }
    }
}

pub(super) fn break_lines<'a>(
    cx: Context<'a>,
    pieces: &[Piece<'a>],
    setting: Setting,
) -> Vec<Broken<'a>> {
    let mut sum = Sum::default();
    let after_each = pieces.iter().map(|piece| {
        match piece {
            Piece::Box(frame) => sum.width += frame.width,
            Piece::Gap(gap) => {
                (sum.width, sum.stretch) = (sum.width + gap.width, sum.stretch + gap.stretch)
            }
            Piece::Fill => sum.fills += 1,
            Piece::Note(_) => {}
        }
        sum
    });
    let paragraph = Paragraph {
        pieces,
        sums: [Sum::default()].into_iter().chain(after_each).collect(),
        setting,
    };
    let lines = if pieces.is_empty() {
        Vec::new()
    } else {
        paragraph.lines()
    };
    lines
        .into_iter()
        .map(|line| paragraph.set(cx, line))
        .collect()
}
