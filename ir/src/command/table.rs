//! The marker commands of tables.
//!
//! They show nothing by themselves. Packages such as booktabs, colortbl and multirow expand to them, and a table looks
//! for them above its rows and within its cells.

use super::{Command, Definition, Meaning, Role, Signature, Slot, commands};

/// What a marker within a table does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableRole {
    /// Gives the whole table its `\tabcolsep` and its `\arraystretch`.
    Spacing,
    /// Adds this much space above its row.
    Space,
    /// Describes the next rule: by any of the words `padded`, `dashed`, `double`, `left` and `right`, of which the last
    /// two name the ends that are trimmed, and by its thickness.
    RuleLooks,
    /// Colours the rules from here on.
    RuleColor,
    /// Fills its row, unless an earlier one does.
    RowColor,
    /// Ends the part of a long table that it names: `firsthead`, `head`, `foot` or `lastfoot`. The reader sees to it.
    EndOfPart,
    /// Starts a row that is the caption of a long table. The reader sees to it.
    CaptionRow,
    /// Fills its cell, unless the row is filled.
    ColumnColor,
    /// Fills its cell.
    CellColor,
    /// Has its cell span this many rows, upward if the number is negative, and sets its text at `t`, `c` or `b` of them.
    RowSpan,
    /// Has its cell take the place of the next ones too, so that it spans this many columns.
    ColumnSpan,
    /// Gives its cell a width.
    CellWidth,
    /// Aligns its cell by `l`, `c` or `r`.
    CellAlign,
    /// The place at which the cells of a column are aligned.
    DecimalPoint,
    /// Parts its cell by a line, which runs `down` or `up` to the right.
    Diagonal,
}

impl TableRole {
    /// Whether it may stand before the first cell of a row, as `\hline` does.
    pub fn stands_between_rows(self) -> bool {
        use TableRole::*;
        matches!(
            self,
            Spacing | Space | RuleLooks | RuleColor | RowColor | EndOfPart
        )
    }
}

const fn marker(role: TableRole, slots: &'static [Slot]) -> Definition {
    (
        Signature::values(slots),
        Meaning::Document(Role::Table(role)),
    )
}

pub(super) static COMMANDS: phf::Map<&str, Command> = commands! {
    r"\mathc@tablespacing" => marker(TableRole::Spacing, &[Slot::Length, Slot::Name]),
    r"\mathc@rowspace" => marker(TableRole::Space, &[Slot::Length]),
    r"\mathc@rulelooks" => marker(TableRole::RuleLooks, &[Slot::Name, Slot::Length]),
    r"\mathc@rulecolor" => marker(TableRole::RuleColor, &[Slot::Color]),
    r"\mathc@rowcolor" => marker(TableRole::RowColor, &[Slot::Color]),
    r"\mathc@endofpart" => marker(TableRole::EndOfPart, &[Slot::Name]),
    r"\mathc@captionrow" => marker(TableRole::CaptionRow, &[]),
    r"\mathc@columncolor" => marker(TableRole::ColumnColor, &[Slot::Color]),
    r"\mathc@cellcolor" => marker(TableRole::CellColor, &[Slot::Color]),
    r"\mathc@rowspan" => marker(TableRole::RowSpan, &[Slot::Name, Slot::Name]),
    r"\mathc@columnspan" => marker(TableRole::ColumnSpan, &[Slot::Integer]),
    r"\mathc@cellwidth" => marker(TableRole::CellWidth, &[Slot::Length]),
    r"\mathc@cellalign" => marker(TableRole::CellAlign, &[Slot::Name]),
    r"\mathc@decimalpoint" => marker(TableRole::DecimalPoint, &[]),
    r"\mathc@diagonal" => marker(TableRole::Diagonal, &[Slot::Name]),
};
