//! Xy-pic's `\ar`.

use mathc_ir::diagram::{Arrow, Cell, End, Flank, Label, Pattern, Placement, Position, Tip, Way};
use mathc_ir::{Code, Color, Diagnostic, Length, Span, TokenKind};

use super::xy_picture::Place;
use super::{Sketch, Tokens, between, eat, length, moved, offset, trim};
use crate::tex::cursor::{Cursor, span_of};

const USUAL_BOW: Length = Length::points(6.0);
const LOOP_REACH: Length = Length::points(24.0);
/// How far each further `<` or `>` moves a label.
const LABEL_STEP: f64 = 3.0;

/// Reads all that follows an `\ar`, which stands at `span`.
pub(super) fn read<'a>(sketch: &mut Sketch<'_, 'a>, span: Span, cursor: &mut Cursor<'_, 'a>) {
    read_from(sketch, Place::at(End::Cell(sketch.cell())), span, cursor);
}

/// The same for an arrow that starts at `from`.
pub(super) fn read_from<'a>(
    sketch: &mut Sketch<'_, 'a>,
    from: Place,
    span: Span,
    cursor: &mut Cursor<'_, 'a>,
) {
    let (mut arrow, mut has_target) = (Arrow::at([0; 2], span), false);
    (0..2).for_each(|index| from.attach(&mut arrow, index));
    let mut names = Vec::new();
    let (mut labels, mut through, mut turns) = (Vec::new(), Vec::new(), Vec::new());
    // For each label, how many corners of the way come before it.
    let mut corners = Vec::new();
    loop {
        let start = *cursor;
        cursor.skip_spaces();
        let known = match cursor.peek() {
            Some(TokenKind::Character('[' | '"' | '(')) if !has_target => {
                has_target = true;
                ends(sketch, &mut arrow, cursor)
            }
            Some(TokenKind::Character('@')) => cursor
                .advance()
                .and_then(|_| form(sketch, &mut arrow, cursor)),
            Some(TokenKind::Character('\'')) if !has_target => cursor
                .advance()
                .and_then(|_| target(sketch, cursor))
                .map(|cell| through.push(cell)),
            Some(TokenKind::Character('`')) if !has_target => cursor
                .advance()
                .and_then(|_| turn(sketch, cursor, &turns))
                .map(|turn| turns.push(turn)),
            Some(TokenKind::Superscript | TokenKind::Subscript | TokenKind::Character('|')) => {
                label(sketch, cursor).map(|label| {
                    names.extend(name(sketch, cursor).map(|name| (name, labels.len())));
                    labels.push(label);
                    corners.push(through.len() + turns.len() + usize::from(has_target));
                })
            }
            _ => {
                *cursor = start;
                break;
            }
        };
        arrow.span =
            span_of(trim(cursor.since(start))).map_or(arrow.span, |last| arrow.span.to(last));
        known.unwrap_or_else(|| sketch.ignore(cursor.since(start)));
    }
    // A loop needs none.
    if !has_target && !matches!(arrow.way, Way::Directed { .. }) {
        sketch.reader.report(
            Diagnostic::warning(
                Code::MissingArgument,
                arrow.span,
                "this arrow has no target",
            )
            .note(r"name a cell, as in `\ar[r]`"),
        );
    }
    let (arena, count) = (sketch.reader.arena, through.len() + turns.len());
    // A label belongs to the part of the way that it follows.
    for (label, corner) in labels.iter_mut().zip(corners).filter(|_| count > 0) {
        label.position = Position::Shaft(
            (corner.max(1) as f64 - 0.5) / (count + 1) as f64,
            Length::ZERO,
        );
    }
    arrow.way = match (&through[..], &turns[..]) {
        ([], []) => arrow.way,
        (_, []) => Way::Through(arena.alloc_slice_copy(&through)),
        _ => Way::Turning(arena.alloc_slice_copy(&turns)),
    };
    for (name, label) in names {
        sketch
            .positions
            .insert(name, Place::at(End::Label(sketch.arrows.len(), label)));
    }
    sketch.arrows.push(Arrow {
        labels: arena.alloc_slice_copy(&labels),
        ..arrow
    });
}

/// Reads the target of `arrow`, or its start and its target with a `;` between them.
fn ends<'a>(
    sketch: &mut Sketch<'_, 'a>,
    arrow: &mut Arrow<'a>,
    cursor: &mut Cursor<'_, 'a>,
) -> Option<()> {
    let first = Place::read(sketch, cursor);
    let mut ahead = *cursor;
    if eat(&mut ahead, ';')
        && let Some(second) = Place::read(sketch, &mut ahead)
    {
        *cursor = ahead;
        second.attach(arrow, 1);
        first?.attach(arrow, 0);
    } else {
        first?.attach(arrow, 1);
    }
    Some(())
}

/// Reads `="name"`, if that is next.
fn name<'a>(sketch: &Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<&'a str> {
    eat(cursor, '=')
        .then(|| between(cursor, ['"'; 2]))?
        .map(|name| sketch.text(name))
}

/// `[rd]`, `[1,-2]` or `"2,3"`.
pub(super) fn target<'a>(sketch: &Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<Cell> {
    let numbers = |text: &str| {
        text.split_once(',')
            .and_then(|(row, column)| Some([column.trim().parse().ok()?, row.trim().parse().ok()?]))
    };
    if let Some(name) = between(cursor, ['"'; 2]) {
        return numbers(sketch.text(name)).map(|cell| moved(cell, [-1, -1]));
    }
    let text = sketch.text(between(cursor, ['[', ']'])?);
    offset(text)
        .or_else(|| numbers(text))
        .map(|by| moved(sketch.cell(), by))
}

/// The angle of letters such as `ur`.
pub(super) fn direction(letters: &str) -> Option<f64> {
    offset(letters)
        .filter(|&by| by != [0, 0])
        .map(|[x, y]| f64::from(-y).atan2(x.into()).to_degrees())
}

/// What follows a `` ` ``. Without a direction, the way goes on as the last turn left it.
fn turn<'a>(
    sketch: &Sketch<'_, 'a>,
    cursor: &mut Cursor<'_, 'a>,
    earlier: &[(f64, Cell)],
) -> Option<(f64, Cell)> {
    let start = *cursor;
    while ['u', 'd', 'l', 'r']
        .into_iter()
        .any(|letter| eat(cursor, letter))
    {}
    let given = direction(sketch.text(cursor.since(start)));
    super::until(cursor, |kind| {
        matches!(kind, TokenKind::Character('[' | '"'))
    });
    let cell = target(sketch, cursor)?;
    let onward = || {
        let (&(angle, toward), from) = (
            earlier.last()?,
            earlier
                .len()
                .checked_sub(2)
                .map_or(sketch.cell(), |index| earlier[index].1),
        );
        let is_level = angle.abs() % 180.0 == 0.0;
        direction(if is_level {
            ["u", "d"][usize::from(toward[1] >= from[1])]
        } else {
            ["l", "r"][usize::from(toward[0] > from[0])]
        })
    };
    Some((given.or_else(onward)?, cell))
}

/// What follows an `@`.
fn form<'a>(
    sketch: &Sketch<'_, 'a>,
    arrow: &mut Arrow<'a>,
    cursor: &mut Cursor<'_, 'a>,
) -> Option<()> {
    if let Some(shift) = between(cursor, ['<', '>']) {
        arrow.shift = length(shift)?;
    } else if let Some(color) = between(cursor, ['[', ']']) {
        arrow.color = Some(Color::mixed(sketch.text(color), |name| {
            sketch.reader.color(name)
        })?);
    } else if let Some(bow) = between(cursor, ['/'; 2]) {
        let (side, amount) = trim(bow).split_first()?;
        let amount = if trim(amount).is_empty() {
            USUAL_BOW
        } else {
            length(amount)?
        };
        arrow.way = Way::Bowed(amount.times(if side.kind == TokenKind::Subscript {
            -1.0
        } else {
            1.0
        })?);
    } else if let Some(directions) = between(cursor, ['(', ')']) {
        let (out, into) = sketch.text(directions).split_once(',')?;
        arrow.way = Way::Directed {
            angles: [direction(out)?, direction(into)?],
            looseness: 0.0,
            reach: LOOP_REACH,
        };
    } else {
        let start = *cursor;
        let variant = cursor
            .advance()
            .map(|token| token.kind)
            .filter(|&kind| kind != TokenKind::BeginGroup);
        if variant.is_none() {
            *cursor = start;
        }
        if cursor.peek() == Some(TokenKind::BeginGroup) {
            style(
                arrow,
                &sketch.text(cursor.argument()?.inside).replace(' ', ""),
            )?;
        }
        match variant {
            Some(TokenKind::Character(count @ '0'..='3')) => arrow.lines = count as u8 - b'0',
            Some(TokenKind::Superscript) => {
                arrow.tips = arrow.tips.map(|tip| halved(tip, Flank::Left))
            }
            Some(TokenKind::Subscript) => {
                arrow.tips = arrow.tips.map(|tip| halved(tip, Flank::Right))
            }
            Some(_) => return None,
            None => {}
        }
    }
    Some(())
}

fn halved(tip: Tip, side: Flank) -> Tip {
    match tip {
        Tip::Head => Tip::Harpoon(side),
        Tip::Hook(_) => Tip::Hook(side),
        other => other,
    }
}

/// The tip that `text` spells, at the tail or at the head.
fn tip(text: &str, is_head: bool) -> Option<Tip> {
    let text = text.replace(['{', '}', '*'], "");
    let side = [('^', Flank::Left), ('_', Flank::Right)]
        .into_iter()
        .find(|&(mark, _)| text.starts_with(mark))
        .map(|(_, side)| side);
    let tip = match (text.trim_start_matches(['^', '_']), is_head) {
        ("", _) => Tip::None,
        (">" | ">|", true) | ("<" | "|<", false) => Tip::Head,
        (">>", true) | ("<<", false) => Tip::TwoHeads,
        (">" | ">>" | "<" | "<<", _) => Tip::Fork,
        ("|" | "||", _) => Tip::Bar,
        ("o", _) => Tip::Ring,
        ("(" | ")" | "`" | "'", _) => Tip::Hook(Flank::Left),
        _ => return None,
    };
    Some(side.map_or(tip, |side| halved(tip, side)))
}

/// Sets the looks that `text` spells, such as `|->`.
pub(super) fn style(arrow: &mut Arrow<'_>, text: &str) -> Option<()> {
    let is_shaft = |character| "-=.:~".contains(character);
    let start = text.find(is_shaft).unwrap_or(0);
    let (tail, rest) = text.split_at(start);
    let (shaft, head) = rest.split_at(
        rest.find(|character| !is_shaft(character))
            .unwrap_or(rest.len()),
    );
    (arrow.lines, arrow.pattern) = match shaft {
        "" => (u8::from(!text.is_empty()), Pattern::Solid),
        "-" => (1, Pattern::Solid),
        "=" => (2, Pattern::Solid),
        "--" | "---" => (1, Pattern::Dashed),
        "==" => (2, Pattern::Dashed),
        "." | ".." | "..." => (1, Pattern::Dotted),
        ":" | "::" => (2, Pattern::Dotted),
        "~" | "~~" => (1, Pattern::Wavy),
        _ => return None,
    };
    arrow.tips = [tip(tail, false)?, tip(head, true)?];
    Some(())
}

/// Reads a label, from its `^`, `_` or `|`.
fn label<'a>(sketch: &Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<Label<'a>> {
    let placement = match cursor.advance()?.kind {
        TokenKind::Superscript => Placement::Beside(Flank::Left),
        TokenKind::Subscript => Placement::Beside(Flank::Right),
        _ => Placement::Within,
    };
    let position = position(sketch, cursor);
    let has_modifiers = eat(cursor, '*');
    let mut rotation = 0.0;
    loop {
        if let Some(modifier) = between(cursor, ['[', ']']) {
            let angle = sketch
                .text(modifier)
                .strip_prefix("@!")
                .and_then(|angle| angle.parse::<i16>().ok());
            rotation = angle.map_or(rotation, f64::from);
        } else if !(has_modifiers && (eat(cursor, '+') || eat(cursor, '!'))) {
            break;
        }
    }
    let list = match cursor.argument()?.inside {
        [only] if only.kind == TokenKind::Command(r"\hole") => &[],
        tokens => sketch.formula(tokens),
    };
    Some(Label {
        position: position?,
        rotation,
        ..Label::new(list, placement)
    })
}

fn position<'a>(sketch: &Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<Position> {
    if eat(cursor, '-') {
        return Some(Position::Shaft(0.5, Length::ZERO));
    }
    let mut count = |mark| std::iter::from_fn(|| eat(cursor, mark).then_some(1.0)).sum::<f64>();
    let (back, forth) = (count('<'), count('>'));
    let number = |tokens: Tokens<'_, 'a>| {
        sketch
            .text(tokens)
            .parse()
            .ok()
            .filter(|share: &f64| share.is_finite())
    };
    let share = between(cursor, ['(', ')']).map(number);
    if eat(cursor, '!') {
        let mut line = Cursor(cursor.argument()?.inside);
        let first = target(sketch, &mut line).filter(|_| eat(&mut line, ';'))?;
        return Some(Position::Crossing([first, target(sketch, &mut line)?]));
    }
    Some(match (share, back > 0.0, forth > 0.0) {
        (share, false, false) => Position::Centers(share.unwrap_or(Some(0.5))?),
        (Some(share), ..) => Position::Shaft(share?, Length::ZERO),
        (None, true, true) => Position::Shaft(0.5, Length::ZERO),
        (None, true, false) => Position::Shaft(0.0, Length::points((back - 1.0) * LABEL_STEP)),
        (None, false, true) => Position::Shaft(1.0, Length::points((1.0 - forth) * LABEL_STEP)),
    })
}
