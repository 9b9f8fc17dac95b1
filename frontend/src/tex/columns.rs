//! The column specification of an array.

use bumpalo::collections::Vec;
use mathc_ir::{
    Align, CellPosition, Code, Column, ColumnWidth, Diagnostic, Kind, List, MAX_COLUMNS,
    Paragraphs, Span, Token, TokenKind, spell,
};

use super::cursor::Cursor;
use super::dimension;
use super::reader::{Reader, Root};

/// Reads a specification such as `l|*{2}{c}@{:}r`, which was typed at `span`.
pub(super) fn read_columns<'a>(
    reader: &Reader<'a>,
    tokens: &[Token<'a>],
    span: Span,
) -> Result<&'a [Column<'a>], Box<Diagnostic>> {
    let mut columns = Vec::new_in(reader.arena);
    push_columns(reader, tokens, 0, &mut columns)?;
    if !columns.iter().any(Column::holds_cells) {
        return Err(invalid(span, "this array has no columns".into()));
    }
    reader.has_material.set(
        reader.has_material.get() || columns.iter().any(|column| !material(column).is_empty()),
    );
    Ok(columns.into_bump_slice())
}

/// What `column` has set in every row.
fn material<'a>(column: &Column<'a>) -> List<'a> {
    match *column {
        Column::Insert(list)
        | Column::Between(list)
        | Column::Prefix(list)
        | Column::Suffix(list) => list,
        _ => &[],
    }
}

/// An error if the material of its columns makes `list` out of all proportion to the `tokens` that it was read from.
pub(super) fn check_growth(list: List<'_>, tokens: usize) -> Option<Diagnostic> {
    const SIZE: usize = 10_000;
    const SIZE_PER_TOKEN: usize = 100;
    let span = spend(list, &mut (SIZE + SIZE_PER_TOKEN * tokens)).err()?;
    let error = Diagnostic::error(
        Code::Limit,
        span,
        "the columns of this table repeat too much in each row",
    );
    Some(error.note("shorten what `@{…}`, `>{…}` and their kin hold"))
}

/// Takes the size of `list`, as it would be drawn, from `left`. If that runs out, gives the table at fault.
fn spend(list: List<'_>, left: &mut usize) -> Result<(), Span> {
    list.iter().try_for_each(|node| {
        let size = if let Kind::Text(text) = node.kind {
            text.len().max(1)
        } else {
            1
        };
        *left = left.checked_sub(size).ok_or(node.span)?;
        if let Kind::Table(table) = node.kind {
            let columns = table
                .values
                .iter()
                .find_map(|value| value.literal.columns())
                .unwrap_or_default();
            let lists: std::vec::Vec<_> = columns
                .iter()
                .map(material)
                .filter(|list| !list.is_empty())
                .collect();
            table
                .rows
                .iter()
                .flat_map(|_| &lists)
                .try_for_each(|list| spend(list, left))
                .or(Err(node.span))?;
        }
        let mut result = Ok(());
        node.for_each_list(|inner| result = result.and_then(|()| spend(inner, left)));
        result
    })
}

fn push_columns<'a>(
    reader: &Reader<'a>,
    tokens: &[Token<'a>],
    depth: usize,
    columns: &mut Vec<'a, Column<'a>>,
) -> Result<(), Box<Diagnostic>> {
    const MAX_NESTING: usize = 8;
    let (mut cursor, root) = (
        Cursor(tokens),
        if reader.in_tabular.get() {
            Root::TEXT
        } else {
            Root::MATH
        },
    );
    while let Some(Token { kind, span }) = cursor.advance() {
        let is_dollar = { cursor }.argument().is_some_and(|extent| {
            extent
                .inside
                .iter()
                .filter(|token| token.kind == TokenKind::MathShift)
                .count()
                == 1
        });
        let mut argument = || {
            let extent = cursor.argument();
            extent
                .map(|extent| extent.inside)
                .ok_or_else(|| invalid(span, format!("`{kind}` needs an argument")))
        };
        let too_many = || {
            let message = format!("an array may have at most {MAX_COLUMNS} columns");
            Box::new(Diagnostic::error(Code::Limit, span, message))
        };
        match kind {
            TokenKind::Space => {}
            TokenKind::Character(rule @ ('|' | ':')) => columns.push(Column::Rule {
                dashed: rule == ':',
            }),
            TokenKind::Character('@') => {
                columns.push(Column::Insert(reader.parse(argument()?, root)))
            }
            TokenKind::Character('!') => {
                columns.push(Column::Between(reader.parse(argument()?, root)))
            }
            TokenKind::Character(side @ ('>' | '<')) if is_dollar => {
                argument()?;
                columns.extend((side == '>').then_some(Column::Formulas));
            }
            TokenKind::Character('X') => columns.push(Column::Paragraphs(Paragraphs {
                width: ColumnWidth::Shares(1.0),
                position: CellPosition::Top,
            })),
            TokenKind::Character('>') => {
                columns.push(Column::Prefix(reader.parse(argument()?, root)))
            }
            TokenKind::Character('<') => {
                columns.push(Column::Suffix(reader.parse(argument()?, root)))
            }
            TokenKind::Character(letter @ ('p' | 'm' | 'b')) => {
                let width = column_width(reader, argument()?)
                    .ok_or_else(|| invalid(span, format!("`{kind}` needs a width")))?;
                let position = CellPosition::from_letter(letter).unwrap_or(CellPosition::Top);
                columns.push(Column::Paragraphs(Paragraphs { width, position }));
            }
            TokenKind::Character('*') => {
                let count = spell(argument()?, reader.arena).trim().parse::<usize>();
                let count = count
                    .map_err(|_| invalid(span, "`*` needs a count, as in `*{3}{c}`".into()))?;
                if depth == MAX_NESTING {
                    return Err(too_many());
                }
                let mut repeated = Vec::new_in(reader.arena);
                push_columns(reader, argument()?, depth + 1, &mut repeated)?;
                let total = repeated.len().saturating_mul(count).min(MAX_COLUMNS + 1);
                columns.extend(repeated.iter().cycle().take(total).copied());
            }
            TokenKind::Character(letter) if let Some(align) = Align::from_letter(letter) => {
                columns.push(Column::Cells(align));
            }
            _ => return Err(invalid(span, format!("`{kind}` is not a column type"))),
        }
        if columns.len() > MAX_COLUMNS {
            return Err(too_many());
        }
    }
    Ok(())
}

/// Reads the argument of `p`, `m` or `b`.
fn column_width<'a>(reader: &Reader<'a>, tokens: &[Token<'a>]) -> Option<ColumnWidth> {
    const SHARES: std::ops::RangeInclusive<f64> = 0.01..=1000.0;
    let text = spell(tokens, reader.arena).trim();
    match text.strip_suffix('*') {
        Some(shares) => {
            let shares = shares.parse().ok().filter(|shares| SHARES.contains(shares));
            Some(ColumnWidth::Shares(shares.unwrap_or(1.0)))
        }
        None if text == "auto" => Some(ColumnWidth::ByContent),
        None => dimension::read_glue(&mut Cursor(tokens)).map(ColumnWidth::Fixed),
    }
}

fn invalid(span: Span, message: String) -> Box<Diagnostic> {
    let advice = "columns are `l`, `c`, `r` and `p{…}`, with `|` for a rule and `@{…}` for material between them";
    Box::new(Diagnostic::error(Code::InvalidArgument, span, message).note(advice))
}
