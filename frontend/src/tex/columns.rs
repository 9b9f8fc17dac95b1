//! The column specification of an array.

use bumpalo::collections::Vec;
use mathc_ir::{Align, Code, Column, Diagnostic, MAX_COLUMNS, Span, Token, TokenKind, spell};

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
    Ok(columns.into_bump_slice())
}

fn push_columns<'a>(
    reader: &Reader<'a>,
    tokens: &[Token<'a>],
    depth: usize,
    columns: &mut Vec<'a, Column<'a>>,
) -> Result<(), Box<Diagnostic>> {
    const MAX_NESTING: usize = 8;
    let (mut cursor, root) = (Cursor(tokens), if reader.in_tabular.get() { Root::TEXT } else { Root::MATH });
    while let Some(Token { kind, span }) = cursor.advance() {
        let is_dollar = { cursor }.argument().is_some_and(|extent| {
            extent.inside.iter().filter(|token| token.kind == TokenKind::MathShift).count() == 1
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
            TokenKind::Character(rule @ ('|' | ':')) => columns.push(Column::Rule { dashed: rule == ':' }),
            TokenKind::Character('@') => columns.push(Column::Insert(reader.parse(argument()?, root))),
            TokenKind::Character('!') => columns.push(Column::Between(reader.parse(argument()?, root))),
            TokenKind::Character(side @ ('>' | '<')) if is_dollar => {
                argument()?;
                columns.extend((side == '>').then_some(Column::Formulas));
            }
            TokenKind::Character('X') => columns.push(Column::Cells(Align::Left)),
            TokenKind::Character('>') => columns.push(Column::Prefix(reader.parse(argument()?, root))),
            TokenKind::Character('<') => columns.push(Column::Suffix(reader.parse(argument()?, root))),
            TokenKind::Character('p' | 'm' | 'b') => {
                let width = dimension::read_glue(&mut Cursor(argument()?));
                columns.push(Column::Paragraphs(
                    width.ok_or_else(|| invalid(span, format!("`{kind}` needs a width")))?,
                ));
            }
            TokenKind::Character('*') => {
                let count = spell(argument()?, reader.arena).trim().parse::<usize>();
                let count = count.map_err(|_| invalid(span, "`*` needs a count, as in `*{3}{c}`".into()))?;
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

fn invalid(span: Span, message: String) -> Box<Diagnostic> {
    let advice =
        "columns are `l`, `c`, `r` and `p{…}`, with `|` for a rule and `@{…}` for material between them";
    Box::new(Diagnostic::error(Code::InvalidArgument, span, message).note(advice))
}
