//! Xy-pic's 2-cells: `\rtwocell^F_G{\alpha}` and its kin.

use mathc_ir::diagram::{Arrow, End, Flank, Label, Placement, Tip, Way};
use mathc_ir::{Length, List, Span, TokenKind};

use super::{Sketch, between, eat, moved, offset};
use crate::tex::cursor::Cursor;

/// How far the two arrows bow, and how far the 2-cell is moved, for each unit of a number in `<…>`.
const BOW_UNIT: f64 = 1.75;
const NUDGE_UNIT: f64 = 3.5;

/// Reads what follows the command `name`, if that is a 2-cell.
pub(super) fn read<'a>(
    sketch: &mut Sketch<'_, 'a>,
    name: &str,
    span: Span,
    cursor: &mut Cursor<'_, 'a>,
) -> Option<()> {
    let stem = name.strip_prefix('\\')?.strip_suffix("twocell")?;
    let (letters, sides, usual) = match (stem.strip_suffix("upper"), stem.strip_suffix("lower")) {
        (Some(letters), _) => (letters, &[Flank::Left][..], 9.0),
        (_, Some(letters)) => (letters, &[Flank::Right][..], 9.0),
        _ => (stem, &[Flank::Left, Flank::Right][..], 4.0),
    };
    let by = if letters == "x" {
        offset(sketch.text(between(cursor, ['[', ']'])?)).inspect(|_| _ = cursor.argument())?
    } else {
        offset(letters)?
    };
    let plain = Arrow {
        ends: [sketch.cell(), moved(sketch.cell(), by)].map(End::Cell),
        ..Arrow::at(sketch.cell(), span)
    };
    let number = |text: &str| {
        text.parse::<f64>()
            .ok()
            .filter(|number| number.abs() < 1000.0)
    };
    let (mut bow, mut names): (_, [List<'a>; 2]) = (Some(usual), [&[]; 2]);
    loop {
        cursor.skip_spaces();
        match cursor.peek() {
            Some(TokenKind::Character('<')) => {
                bow = number(sketch.text(between(cursor, ['<', '>'])?)).map(f64::abs)
            }
            Some(mark @ (TokenKind::Superscript | TokenKind::Subscript)) => {
                cursor.advance();
                let mut name = Cursor(cursor.argument()?.inside);
                between(&mut name, ['<', '>']);
                names[usize::from(mark == TokenKind::Subscript)] = sketch.formula(name.0);
            }
            _ => break,
        }
    }
    let arena = sketch.reader.arena;
    let mut middle = 0.0;
    for (&side, bow) in sides.iter().filter_map(|side| Some((side, bow?))) {
        let bow = bow * BOW_UNIT * if side == Flank::Left { 1.0 } else { -1.0 };
        let name = if sides.len() == 1 && names[side as usize].is_empty() {
            names[1 - side as usize]
        } else {
            names[side as usize]
        };
        sketch.arrows.push(Arrow {
            way: Way::Bowed(Length::points(bow)),
            labels: arena.alloc([Label::new(name, Placement::Beside(side))]),
            ..plain
        });
        middle += bow / 2.0;
    }
    let mut inside = Cursor(cursor.argument().map_or(&[], |group| group.inside));
    inside.skip_spaces();
    let (lines, tips) = match inside.peek() {
        Some(TokenKind::Superscript) => (2, [Tip::Head, Tip::None]),
        Some(TokenKind::Character('=')) => (2, [Tip::None; 2]),
        Some(TokenKind::Command(r"\omit")) => (0, [Tip::None; 2]),
        _ => (2, plain.tips),
    };
    _ = eat(&mut inside, '=')
        || [
            TokenKind::Superscript,
            TokenKind::Subscript,
            TokenKind::Command(r"\omit"),
        ]
        .into_iter()
        .any(|mark| inside.eat(mark).is_some());
    let nudge = between(&mut inside, ['<', '>'])
        .and_then(|tokens| number(sketch.text(tokens)))
        .map_or(middle, |nudge| -nudge * NUDGE_UNIT);
    // Xy-pic centres the label too near, so authors pad it.
    while inside.eat(TokenKind::Command("\\ ")).is_some() {}
    let label = Label::new(
        sketch.formula(inside.0),
        if lines == 0 {
            Placement::Upon
        } else {
            Placement::Beside(Flank::Left)
        },
    );
    sketch.arrows.push(Arrow {
        way: Way::Across(Length::points(nudge)),
        lines,
        tips,
        labels: arena.alloc([label]),
        ..plain
    });
    Some(())
}
