//! amscd's `CD`, in which rows of objects alternate with rows of upright arrows.

use mathc_ir::command::Style;
use mathc_ir::diagram::{Arrow, End, Flank, Grid, Label, Placement, Sizing, Tip};
use mathc_ir::{Code, Diagnostic, Length, Token, TokenKind};

use super::{Sketch, eat, trim, until};
use crate::tex::cursor::Cursor;

pub(super) fn read<'a>(sketch: &mut Sketch<'_, 'a>, mut cursor: Cursor<'_, 'a>) -> Grid<'a> {
    sketch.rows.clear();
    let mut follows_objects = false;
    while !trim(cursor.0).is_empty() {
        let line = until(&mut cursor, |kind| kind == TokenKind::Command(r"\\"));
        cursor.advance();
        let is_upright = |pair: &[Token<'a>]| {
            pair[0].kind == TokenKind::Character('@')
                && matches!(
                    pair[1].kind,
                    TokenKind::Character('V' | 'A' | '|') | TokenKind::Command(r"\vert")
                )
        };
        let is_only_gaps = line.iter().all(|token| {
            matches!(
                token.kind,
                TokenKind::Space | TokenKind::Character('@' | '.')
            )
        });
        let has_objects = !(follows_objects && (is_only_gaps || line.windows(2).any(is_upright)));
        sketch.rows.extend(has_objects.then(Vec::new));
        read_line(sketch, Cursor(line), has_objects);
        follows_objects = has_objects;
    }
    Grid {
        gaps: [Length::points(30.0), Length::points(20.0)],
        extra_gaps: [&[]; 2],
        borders: &[],
        rotation: 0.0,
        margins: [Length::points(3.0); 2],
        sizing: [Sizing::Own; 2],
        style: Style::Display,
        is_centered: true,
    }
}

fn read_line<'a>(sketch: &mut Sketch<'_, 'a>, mut cursor: Cursor<'_, 'a>, has_objects: bool) {
    let row = sketch.rows.len() as i32 - 1;
    for column in 0.. {
        let object = until(&mut cursor, |kind| kind == TokenKind::Character('@'));
        if has_objects {
            let formula = sketch.formula(object);
            sketch
                .rows
                .last_mut()
                .into_iter()
                .for_each(|row| row.push(formula));
        } else if trim(object)
            .iter()
            .any(|token| token.kind != TokenKind::Tab)
        {
            sketch.ignore(object);
        }
        let start = cursor;
        let (Some(at), Some(sign)) = (cursor.advance(), cursor.advance()) else {
            return;
        };
        let mut arrow = Arrow::at([column, row], at.span.to(sign.span));
        let is_upright = !matches!(sign.kind, TokenKind::Character('>' | '<' | '='));
        arrow.ends[1] = End::Cell(if is_upright {
            [column, row + 1]
        } else {
            [column + 1, row]
        });
        match sign.kind {
            TokenKind::Character('.') => continue,
            TokenKind::Character('=' | '|') | TokenKind::Command(r"\vert") => {
                (arrow.lines, arrow.tips) = (2, [Tip::None; 2])
            }
            TokenKind::Character(mark @ ('>' | '<' | 'V' | 'A')) => {
                let is_backward = matches!(mark, '<' | 'A');
                // The first label is above or to the left, whichever way the arrow points.
                let sides = if is_upright == is_backward {
                    [Flank::Left, Flank::Right]
                } else {
                    [Flank::Right, Flank::Left]
                };
                let labels = sides.map(|side| {
                    let tokens = until(&mut cursor, |kind| kind == sign.kind);
                    (
                        Label::new(sketch.formula(tokens), Placement::Beside(side)),
                        eat(&mut cursor, mark),
                    )
                });
                if !labels[1].1 {
                    let error = Diagnostic::error(
                        Code::Unclosed,
                        arrow.span,
                        "this arrow is never finished",
                    );
                    sketch.reader.report(error.note(format!(
                        "write `@{mark}{mark}{mark}`, with any labels between"
                    )));
                }
                arrow.labels = sketch.reader.arena.alloc(labels.map(|(label, _)| label));
                arrow.ends.rotate_left(usize::from(is_backward));
            }
            _ => {
                sketch.ignore(cursor.since(start));
                continue;
            }
        }
        sketch.arrows.push(arrow);
    }
}
