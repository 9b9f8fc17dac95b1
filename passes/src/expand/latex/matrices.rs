//! `\bordermatrix`: a matrix in parentheses, with labels above its columns and left of its rows.

use mathc_ir::{Token, TokenKind};

use crate::expand::engine::tokens::{braced, command, items, split, trim};
use crate::expand::engine::{Engine, Outcome, Tokens};

/// `\mathc@bordermatrix{rows}` cuts the rows into cells, and hands them to macros of `formulas.tex` that set them.
pub(super) fn bordered<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let body = engine.argument(token)?;
    let items: Vec<_> = items(&body).collect();
    let ends_row =
        |item: &&[Token<'a>]| matches!(item[0].kind, TokenKind::Command(r"\cr" | r"\crcr" | r"\\"));
    let rows = items
        .split(ends_row)
        .map(<[_]>::concat)
        .filter(|row| !trim(row).is_empty());
    let rows: Vec<Vec<Tokens<'a>>> = rows.map(|row| split(&row, TokenKind::Tab)).collect();
    let Some((head, rows)) = rows.split_first() else {
        return Ok(());
    };

    let token = engine.inner_token(token);
    let (tab, new_row) = (
        Token {
            kind: TokenKind::Tab,
            ..token
        },
        command(token, r"\\"),
    );
    let call = |name, arguments: [&[Token<'a>]; 2]| {
        [
            vec![command(token, name)],
            braced(token, arguments[0]),
            braced(token, arguments[1]),
        ]
        .concat()
    };
    let cell = |row: &[Tokens<'a>], column: usize| row.get(column).cloned().unwrap_or_default();
    let columns = rows.iter().chain([head]).map(Vec::len).max().unwrap_or(0);
    engine.check_size(columns.saturating_mul(rows.len()))?;

    // Each label is made as wide as its column, or as tall as its row.
    let column_label = |column| {
        let cells: Vec<_> = rows.iter().map(|row| cell(row, column)).collect();
        call(
            r"\mathc@columnlabel",
            [&cell(head, column), &cells.join(&new_row)],
        )
    };
    let row_label = |row: &Vec<Tokens<'a>>| call(r"\mathc@rowlabel", [&row[0], &row[1..].concat()]);
    let inner_row = |row: &Vec<Tokens<'a>>| {
        let cells = (1..columns).map(|column| {
            call(
                r"\mathc@borderedcell",
                [&cell(row, column), &cell(head, column)],
            )
        });
        cells.collect::<Vec<_>>().join(&tab)
    };

    let above = (1..columns)
        .map(column_label)
        .collect::<Vec<_>>()
        .join(&tab);
    let left = rows
        .iter()
        .map(row_label)
        .collect::<Vec<_>>()
        .join(&new_row);
    let inside = rows
        .iter()
        .map(inner_row)
        .collect::<Vec<_>>()
        .join(&new_row);
    engine.insert_call(
        token,
        r"\mathc@bordered",
        &[&cell(head, 0), &above, &left, &inside],
    )
}
