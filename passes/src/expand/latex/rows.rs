//! Cutting the body of an environment into rows and cells, for packages that set it in another way.

use mathc_ir::{Token, TokenKind};

use super::writer::Writer;
use crate::expand::engine::tokens::{items, letters, name_of, trim};
use crate::expand::engine::{Engine, Outcome, Tokens};

/// A row of a table.
#[derive(Default)]
pub(super) struct Row<'a> {
    pub cells: Vec<Tokens<'a>>,
    /// The `[2pt]` after its `\\`, if it has one.
    pub gap: Tokens<'a>,
}

/// The rows of `body`, without an empty one at the end. An environment within it stays whole.
pub(super) fn rows_of<'a>(body: &[Token<'a>]) -> Vec<Row<'a>> {
    let (mut rows, mut row, mut cell) = (Vec::new(), Row::default(), Vec::new());
    let (mut items, mut depth) = (items(body).peekable(), 0_usize);
    while let Some(item) = items.next() {
        let is_row_end = matches!(name_of(&item[0]), Some(r"\\" | r"\cr" | r"\tabularnewline"));
        if depth > 0 || !(is_row_end || item[0].kind == TokenKind::Tab) {
            match name_of(&item[0]) {
                Some(r"\begin") => depth += 1,
                Some(r"\end") => depth = depth.saturating_sub(1),
                _ => {}
            }
            cell.extend(item);
            continue;
        }

        row.cells.push(trim(&std::mem::take(&mut cell)).to_vec());
        if is_row_end {
            items.next_if(|next| next[0].kind == TokenKind::Character('*'));
            if items
                .peek()
                .is_some_and(|next| next[0].kind == TokenKind::Character('['))
            {
                while let Some(part) =
                    items.next_if(|next| next[0].kind != TokenKind::Character(']'))
                {
                    row.gap.extend(part);
                }
                row.gap.extend(items.next().unwrap_or_default());
            }
            rows.push(std::mem::take(&mut row));
        }
    }
    if !row.cells.is_empty() || !trim(&cell).is_empty() {
        row.cells.push(trim(&cell).to_vec());
        rows.push(row);
    }
    rows
}

/// `\mathc@eachrow\row\cell{body}` gives `\row{number}{cells}{gap}` for each row, with `\cell{number}{content}` for each
/// cell. `\mathc@rowcount` and `\mathc@columncount` then tell how many there are.
pub(super) fn map<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (for_row, for_cell) = (engine.argument(token)?, engine.argument(token)?);
    let rows = rows_of(&engine.argument(token)?);
    let token = engine.inner_token(token);
    let number = |count: usize| letters(token, &count.to_string());

    let columns = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    engine.store(r"\mathc@rowcount", &number(rows.len()), false);
    engine.store(r"\mathc@columncount", &number(columns), false);

    let mut writer = Writer::new(token);
    for (index, row) in rows.iter().enumerate() {
        let mut cells = Writer::new(token);
        for (index, cell) in row.cells.iter().enumerate() {
            cells
                .append(&for_cell)
                .group(&number(index + 1))
                .group(cell);
            engine.check_size(writer.tokens.len() + cells.tokens.len())?;
        }
        writer
            .append(&for_row)
            .group(&number(index + 1))
            .group(&cells.tokens)
            .group(&row.gap);
    }
    engine.insert(&writer.tokens)
}
