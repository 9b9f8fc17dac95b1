//! Tables that span pages. One is set as on one long page: with its first head and its last foot.
//!
//! Its rows are read in the order they are typed. Those of heads and feet, and its captions, are then cut from the
//! output, and put in their places at its end.

use mathc_ir::{Token, TokenKind};

use crate::expand::engine::tokens::items;
use crate::expand::engine::{Outcome, Tokens};
use crate::expand::reader::Reader;

/// Some rows, and the captions among them.
#[derive(Default)]
struct Part<'a> {
    rows: Tokens<'a>,
    /// The captions before its first row, and the others.
    captions: [Tokens<'a>; 2],
}

/// A `longtable` that is being read.
#[derive(Default)]
pub(super) struct LongTable<'a> {
    /// Where its `\begin` is in the output, and where its rows start.
    begin: usize,
    start: usize,
    /// Where the row at hand starts, if it is a caption.
    caption_start: Option<usize>,
    /// The part at hand, whose rows are still in the output, and whether it has any.
    part: Part<'a>,
    has_rows: bool,
    head: Option<Part<'a>>,
    foot: Option<Part<'a>>,
}

impl<'a> LongTable<'a> {
    pub fn new(begin: usize, start: usize) -> Self {
        Self {
            begin,
            start,
            ..Self::default()
        }
    }

    /// Puts the head and the foot around the rows in `output`, and captions before the table. Gives those after it.
    ///
    /// The last row has been ended, since `\endlongtable` starts with `\crcr`.
    pub fn arrange(self, output: &mut Tokens<'a>) -> Tokens<'a> {
        let (head, foot) = (self.head.unwrap_or_default(), self.foot.unwrap_or_default());
        let body = output.split_off(self.start.min(output.len()));
        let begin = output.split_off(self.begin.min(output.len()));

        let [above_body, below_body] = self.part.captions;
        let above = head.captions.into_iter().chain([above_body]);
        output.extend(above.flatten().chain(begin).chain(head.rows).chain(body));
        output.extend(foot.rows);
        [below_body, foot.captions.concat()].concat()
    }
}

impl<'a> Reader<'a> {
    /// `\mathc@endofpart{name}`, between two rows.
    pub(super) fn end_part(&mut self, token: Token<'a>) -> Outcome {
        let name = self.engine.name_argument(token)?;
        let Some(table) = self.alignments.last_mut() else {
            return Ok(());
        };
        let Some(long) = &mut table.long else {
            return Ok(());
        };

        let part = Part {
            rows: self.output.split_off(long.start.min(self.output.len())),
            ..std::mem::take(&mut long.part)
        };
        (table.row_start, long.has_rows) = (self.output.len(), false);
        match name {
            // Even an empty one takes the place of the usual head or foot.
            "firsthead" => long.head = Some(part),
            "lastfoot" => long.foot = Some(part),
            "head" => _ = long.head.get_or_insert(part),
            _ => _ = long.foot.get_or_insert(part),
        }
        Ok(())
    }

    /// `\mathc@captionrow`, in the cell that it has started.
    pub(super) fn start_caption(&mut self) {
        let table = self.alignments.last_mut().filter(|table| table.column == 0);
        if let Some(long) = table.and_then(|table| table.long.as_mut()) {
            long.caption_start = Some(self.output.len());
        }
    }

    /// Takes the row that has just ended from the output if it is a caption, and tells where it was.
    pub(super) fn take_caption(&mut self) -> Option<usize> {
        let long = self.alignments.last_mut()?.long.as_mut()?;
        let Some(start) = long.caption_start.take() else {
            long.has_rows = true;
            return None;
        };

        let row = self.output.split_off(start.min(self.output.len()));
        let caption = items(&row).filter(|item| item[0].kind != TokenKind::Tab);
        long.part.captions[usize::from(long.has_rows)].extend(caption.flatten());
        Some(start)
    }
}
