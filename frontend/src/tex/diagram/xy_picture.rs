//! Xy-pic's positions, and its environment `xy`, in which objects stand at coordinates.

use mathc_ir::diagram::{Anchor, Arrow, End, Tip};
use mathc_ir::{Length, Span, TokenKind};

use super::xy_arrow::{self, target};
use super::xy_object::{Modifiers, add_object, read_formula, vector};
use super::{MAX_NESTING, Sketch, between, eat, until};
use crate::tex::cursor::Cursor;

/// What an arrow may start or end at.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub end: End,
    pub anchor: Option<Anchor>,
}

impl Place {
    pub fn at(end: End) -> Self {
        Self { end, anchor: None }
    }

    /// This moved `by` so many em.
    pub fn moved(self, by: [f64; 2]) -> Self {
        let Anchor { side, shift } = self.anchor.unwrap_or(Anchor::CENTER);
        let shift = [0, 1].map(|axis| Length::em(shift[axis].in_em() + by[axis]));
        Self {
            anchor: Some(Anchor { side, shift }),
            ..self
        }
    }

    /// Makes this the start of `arrow` if `index` is 0, and else its end.
    pub fn attach(self, arrow: &mut Arrow<'_>, index: usize) {
        (arrow.ends[index], arrow.anchors[index]) = (self.end, self.anchor);
    }

    /// Reads `[r]`, `"name"` or `(10,0)`, with the moves, the object and the name that follow it.
    pub fn read<'a>(sketch: &mut Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<Self> {
        cursor.skip_spaces();
        let mut ahead = *cursor;
        let named =
            between(&mut ahead, ['"'; 2]).and_then(|name| sketch.positions.get(sketch.text(name)));
        let origin = Self::at(End::Cell([0; 2]));
        let mut position = match (cursor.peek()?, named.copied()) {
            (_, Some(named)) => {
                *cursor = ahead;
                named
            }
            (TokenKind::Character('(' | '<'), _) => origin.moved(offset(sketch, cursor)?),
            (TokenKind::Character('0'), _) => cursor.advance().map(|_| origin.moved([0.0; 2]))?,
            _ => Self::at(End::Cell(target(sketch, cursor)?)),
        };

        loop {
            let mut ahead = *cursor;
            let sign = if eat(&mut ahead, '+') {
                1.0
            } else {
                -f64::from(eat(&mut ahead, '-'))
            };
            if sign > 0.0
                && let Some(side) = corner(&mut ahead)
            {
                position.anchor = Some(Anchor {
                    side,
                    ..Anchor::CENTER
                });
            } else if sign != 0.0 {
                // In a matrix, a sign that no vector follows belongs to the formula of the entry.
                let Some(by) = offset(sketch, &mut ahead) else {
                    return Some(position);
                };
                position = position.moved(by.map(|part| part * sign));
            } else if eat(&mut ahead, '=')
                && let Some(name) = between(&mut ahead, ['"'; 2])
            {
                sketch.positions.insert(sketch.text(name), position);
            } else if sketch.unit.is_some() && is_object(*cursor) {
                eat(&mut ahead, '*');
                position = object(sketch, position, &mut ahead)?;
            } else {
                return Some(position);
            }
            *cursor = ahead;
        }
    }
}

/// Whether a `*` is next that is not the `**` of a connection.
fn is_object(mut cursor: Cursor<'_, '_>) -> bool {
    eat(&mut cursor, '*') && !eat(&mut cursor, '*')
}

/// Sets the object that is next at `position`, and gives the position of its edge.
fn object<'a>(
    sketch: &mut Sketch<'_, 'a>,
    position: Place,
    cursor: &mut Cursor<'_, 'a>,
) -> Option<Place> {
    let start = *cursor;
    let has_frame = Modifiers::read(sketch, cursor)?.has_frame();
    if has_frame {
        sketch.ignore(cursor.since(start));
    }
    match &read_formula(cursor)?[..] {
        [] => Some(position),
        formula => Some(add_object(sketch, sketch.span, formula, position)),
    }
}

/// A vector in em, which may be given in the unit of the picture.
fn offset<'a>(sketch: &Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<[f64; 2]> {
    let Some(pair) = between(cursor, ['(', ')']) else {
        return vector(sketch, cursor);
    };
    let unit = sketch.unit.unwrap_or(millimetre());
    let number = |text: &str| {
        text.trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.abs() < 1e4)
    };
    let (x, y) = sketch.text(pair).split_once(',')?;
    Some([number(x)? * unit, number(y)? * unit])
}

/// In em.
fn millimetre() -> f64 {
    Length::points(72.27 / 25.4).in_em()
}

/// `U`, `DR` or the like.
fn corner(cursor: &mut Cursor<'_, '_>) -> Option<[f64; 2]> {
    const SIDES: [(char, usize, f64); 5] = [
        ('L', 0, -1.0),
        ('R', 0, 1.0),
        ('D', 1, -1.0),
        ('U', 1, 1.0),
        ('C', 0, 0.0),
    ];
    let mut side = None;
    while let Some((_, axis, edge)) = SIDES.into_iter().find(|&(letter, ..)| eat(cursor, letter)) {
        side.get_or_insert([0.0; 2])[axis] += edge;
    }
    side
}

/// Reads the body of `xy`.
pub(super) fn read<'a>(sketch: &mut Sketch<'_, 'a>, cursor: Cursor<'_, 'a>) {
    sketch.unit = Some(millimetre());
    sketch.rows = vec![vec![&[]]];
    statements(sketch, cursor, 0);
}

fn statements<'a>(sketch: &mut Sketch<'_, 'a>, mut cursor: Cursor<'_, 'a>, depth: usize) {
    // The previous position, and the current one.
    let mut positions = [Place::at(End::Cell([0; 2])).moved([0.0; 2]); 2];
    while !cursor.0.is_empty() {
        let start = cursor;
        if statement(sketch, &mut cursor, &mut positions, depth).is_none() {
            cursor = start;
            until(&mut cursor, |kind| kind == TokenKind::Character(';'));
            cursor.advance();
            sketch.ignore(cursor.since(start));
        }
    }
}

fn statement<'a>(
    sketch: &mut Sketch<'_, 'a>,
    cursor: &mut Cursor<'_, 'a>,
    positions: &mut [Place; 2],
    depth: usize,
) -> Option<()> {
    let token = *cursor.0.first()?;
    match token.kind {
        TokenKind::BeginGroup if depth < MAX_NESTING => {
            statements(sketch, Cursor(cursor.argument()?.inside), depth + 1)
        }
        TokenKind::Character('(' | '"' | '0' | '<' | '/')
            if let Some(unit) = base(sketch, cursor) =>
        {
            sketch.unit = Some(unit)
        }
        TokenKind::Character('(' | '"' | '0' | '<') => positions[1] = Place::read(sketch, cursor)?,
        _ => {
            cursor.advance();
            match token.kind {
                TokenKind::Space | TokenKind::PAR | TokenKind::Character(',' | ':') => {}
                TokenKind::Command(r"\POS" | r"\save" | r"\restore" | r"\relax") => {}
                TokenKind::Character(';') => positions[0] = positions[1],
                TokenKind::Command(r"\ar") => {
                    xy_arrow::read_from(sketch, positions[1], token.span, cursor)
                }
                TokenKind::Character('*') if eat(cursor, '*') => {
                    connect(sketch, token.span, *positions, cursor)?
                }
                TokenKind::Character('*') => positions[1] = object(sketch, positions[1], cursor)?,
                TokenKind::Character('?') => add_tip(sketch, cursor)?,
                _ => return None,
            }
        }
    }
    Some(())
}

/// The new unit, if `<1cm,0cm>:` or `/r1cm/:` is next.
fn base<'a>(sketch: &Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<f64> {
    let mut ahead = *cursor;
    let [unit, up] = vector(sketch, &mut ahead)?;
    (up == 0.0 && eat(&mut ahead, ':'))
        .then(|| *cursor = ahead)
        .map(|()| unit)
}

/// The text of `\dir{…}` or `@{…}`.
fn directional<'a>(sketch: &Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<&'a str> {
    cursor.skip_spaces();
    cursor.advance().filter(|token| {
        matches!(
            token.kind,
            TokenKind::Command(r"\dir") | TokenKind::Character('@')
        )
    })?;
    Some(sketch.text(cursor.argument()?.inside))
}

/// Reads what follows `**`, which is a line between the two `positions`.
fn connect<'a>(
    sketch: &mut Sketch<'_, 'a>,
    span: Span,
    positions: [Place; 2],
    cursor: &mut Cursor<'_, 'a>,
) -> Option<()> {
    let mut line = Arrow::at([0; 2], span);
    xy_arrow::style(&mut line, directional(sketch, cursor)?)?;
    (0..2).for_each(|index| positions[index].attach(&mut line, index));
    sketch.arrows.push(line);
    Some(())
}

/// Reads `>*\dir{>}` or `<*\dir{<}` after a `?`, which gives the latest line a head.
fn add_tip<'a>(sketch: &mut Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<()> {
    let end = ['<', '>'].into_iter().position(|sign| eat(cursor, sign))?;
    (eat(cursor, '*') && directional(sketch, cursor)? == ["<", ">"][end]).then_some(())?;
    sketch.arrows.last_mut()?.tips[end] = Tip::Head;
    Some(())
}
