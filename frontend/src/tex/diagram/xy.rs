//! Xy-pic's `\xymatrix`: its options and its entries.

use mathc_ir::command::Style;
use mathc_ir::diagram::{Grid, Sizing};
use mathc_ir::{Length, Token, TokenKind};

use super::xy_object::{self, Modifiers};
use super::{Sketch, eat, length, two_cell, until, xy_arrow, xy_picture};
use crate::tex::cursor::{Cursor, span_of};
use crate::tex::errors;

/// Reads what follows the command `name`, which is `\xymatrix` or what the library makes of the environment `xy`.
pub(super) fn read<'a>(
    sketch: &mut Sketch<'_, 'a>,
    name: &str,
    cursor: &mut Cursor<'_, 'a>,
) -> Grid<'a> {
    let mut grid = Grid {
        gaps: [Length::points(24.0); 2],
        extra_gaps: [&[]; 2],
        borders: &[],
        rotation: 0.0,
        margins: [Length::points(3.0); 2],
        sizing: [Sizing::Own; 2],
        style: Style::Text,
        is_centered: false,
    };
    loop {
        let start = *cursor;
        if !eat(cursor, '@') {
            break;
        }
        let mut option = Cursor(until(cursor, |kind| {
            matches!(kind, TokenKind::Character('@') | TokenKind::BeginGroup)
        }));
        if let Some(angle) = xy_arrow::direction(sketch.text(option.0)) {
            grid.rotation = angle;
        } else if set_option(&mut grid, &mut option).is_none() {
            sketch.ignore(cursor.since(start));
        }
    }
    match cursor.argument() {
        Some(body) => {
            if body.is_unclosed {
                sketch.reader.report(errors::unclosed(
                    "{",
                    "}",
                    body.whole[0].span,
                    span_of(body.whole).unwrap_or_default().after(),
                ));
            }
            if name == r"\xymatrix" {
                sketch.read_cells(Cursor(body.inside), TokenKind::Tab, entry);
            } else {
                grid.is_centered = true;
                xy_picture::read(sketch, Cursor(body.inside));
            }
        }
        None => sketch
            .reader
            .report(errors::missing_arguments(name, sketch.span, 1, 0)),
    }
    grid
}

/// Reads what follows an `@`.
fn set_option(grid: &mut Grid<'_>, option: &mut Cursor<'_, '_>) -> Option<()> {
    let is_uniform = eat(option, '!');
    let letter = ['C', 'R', 'M', '0', '1']
        .into_iter()
        .find(|&letter| eat(option, letter));
    let axes = match letter {
        Some('C') => 0..1,
        Some('R') => 1..2,
        _ => 0..2,
    };
    option.skip_spaces();
    if is_uniform {
        grid.sizing[axes.clone()].fill(if letter == Some('0') || !option.0.is_empty() {
            Sizing::None
        } else {
            Sizing::Uniform
        });
    } else if letter == Some('1') {
        grid.margins = [Length::points(1.0); 2];
    }
    let sign = if eat(option, '+') {
        1.0
    } else {
        -f64::from(eat(option, '-'))
    };
    if !eat(option, '=') && sign == 0.0 {
        return option.0.is_empty().then_some(());
    }
    let given = length(option.0)?.in_em();
    for own in &mut if letter == Some('M') {
        &mut grid.margins
    } else {
        &mut grid.gaps
    }[axes]
    {
        *own = Length::em(if sign == 0.0 && !is_uniform {
            given
        } else {
            own.in_em() + given * if is_uniform { 1.0 } else { sign }
        });
    }
    Some(())
}

/// Takes the arrows out of an entry, and gives its formula.
fn entry<'a>(sketch: &mut Sketch<'_, 'a>, mut cursor: Cursor<'_, 'a>) -> Vec<Token<'a>> {
    let mut formula = Vec::new();
    let start = cursor;
    // An object with modifiers, such as `*+[F]{x}`.
    if eat(&mut cursor, '*') {
        let modifiers = Modifiers::read(sketch, &mut cursor);
        match (cursor.peek(), modifiers) {
            (Some(TokenKind::BeginGroup | TokenKind::Command(r"\txt")), Some(modifiers)) => {
                modifiers.frame_entry(sketch)
            }
            (Some(TokenKind::BeginGroup | TokenKind::Command(r"\txt")), None) => {
                sketch.ignore(cursor.since(start))
            }
            _ => cursor = start,
        }
    }
    loop {
        let is_xy = |kind| matches!(kind, TokenKind::Command(name) if matches!(name, r"\ar" | r"\save" | r"\txt") || name.ends_with("twocell"));
        formula.extend(until(&mut cursor, is_xy));
        let start = cursor;
        let Some(token) = cursor.advance() else {
            return formula;
        };
        match token.kind {
            TokenKind::Command(r"\ar") => xy_arrow::read(sketch, token.span, &mut cursor),
            TokenKind::Command(r"\txt") => {
                formula.extend(xy_object::text_object(token, &mut cursor))
            }
            TokenKind::Command(r"\save") => {
                let saved = until(&mut cursor, |kind| kind == TokenKind::Command(r"\restore"));
                cursor.advance();
                xy_object::saved(sketch, token.span, Cursor(saved))
                    .unwrap_or_else(|| sketch.ignore(cursor.since(start)));
            }
            TokenKind::Command(name)
                if two_cell::read(sketch, name, token.span, &mut cursor).is_some() => {}
            _ => formula.push(token),
        }
    }
}
