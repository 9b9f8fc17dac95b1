//! Xy-pic's objects: the modifiers and frames of an entry, and what `\save` puts at other places.

use mathc_ir::diagram::{
    Arrow, Border, Cell, End, Label, Pattern, Placement, Position, Shape, Tip,
};
use mathc_ir::{Length, Span, Token, TokenKind};

use super::xy_arrow::{self, target};
use super::xy_picture::Place;
use super::{Sketch, Tokens, between, eat, length, moved, offset, trim, until};
use crate::tex::cursor::Cursor;
use crate::tex::lexer::lex_template;

/// In points, what each `+` adds round an object. An entry has that much in any case.
const MARGIN: f64 = 3.0;

/// What stands between a `*` and its object, as in `*++[o][F-]`.
pub(super) struct Modifiers {
    /// In points.
    margin: f64,
    is_round: bool,
    frame: Option<Border>,
}

impl Modifiers {
    /// Reads them. `None` is for one that is not known.
    pub fn read<'a>(sketch: &Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<Self> {
        let (mut own, mut is_known) = (
            Self {
                margin: 0.0,
                is_round: false,
                frame: None,
            },
            true,
        );
        loop {
            if eat(cursor, '+') {
                let size = between(cursor, ['<', '>']).and_then(length);
                own.margin +=
                    size.map_or(MARGIN, |size| size.in_em() / Length::points(2.0).in_em());
            } else if eat(cursor, '!') {
                while "LRUDC".chars().any(|corner| eat(cursor, corner)) {}
            } else if let Some(name) = between(cursor, ['[', ']']) {
                match sketch.text(name) {
                    "o" => own.is_round = true,
                    "" | "l" | "r" | "u" | "d" | "c" => {}
                    name => {
                        own.frame = name
                            .strip_prefix('F')
                            .and_then(|style| border(if style.is_empty() { "-" } else { style }));
                        is_known &= own.frame.is_some();
                    }
                }
            } else if !eat(cursor, '=')
                && !eat(cursor, '-')
                && between(cursor, ['<', '>']).is_none()
            {
                return is_known.then_some(own);
            }
        }
    }

    pub fn has_frame(&self) -> bool {
        self.frame.is_some()
    }

    /// Adds the frame, if there is one, round the cells between two `corners`. `margin` is what those have already.
    pub fn add_frame(&self, sketch: &mut Sketch<'_, '_>, corners: [Cell; 2], margin: f64) {
        sketch.borders.extend(self.frame.map(|frame| Border {
            corners,
            margin: Length::points((self.margin - margin).clamp(-MARGIN, 100.0)),
            shape: if self.is_round {
                Shape::Round
            } else {
                frame.shape
            },
            ..frame
        }));
    }

    /// Adds the frame of the entry that is being read.
    pub fn frame_entry(&self, sketch: &mut Sketch<'_, '_>) {
        self.add_frame(sketch, [sketch.cell(); 2], MARGIN);
    }
}

/// The frame of a `style` such as `--`, `oo` or `-:<3pt>`.
fn border(style: &str) -> Option<Border> {
    let (style, radius) = style.split_once(':').unwrap_or((style, ""));
    let (lines, pattern) = match style {
        "-" | "o" | "e" | "-," => (1, Pattern::Solid),
        "=" | "oo" | "ee" => (2, Pattern::Solid),
        "--" | "-o" | "o-" | "-e" => (1, Pattern::Dashed),
        "." | ".o" | ".e" => (1, Pattern::Dotted),
        _ => return None,
    };
    let shape = match (style, radius) {
        ("o-", _) => Shape::Rounded,
        _ if style.contains(['o', 'e']) => Shape::Round,
        (_, "") => Shape::Rectangle,
        _ => Shape::Rounded,
    };
    Some(Border {
        lines,
        pattern,
        shape,
        ..Border::around([0; 2])
    })
}

/// Where Xy-pic's current position is.
struct Current {
    corners: [Cell; 2],
    /// In em, to the right and upward.
    shift: [f64; 2],
}

impl Current {
    fn position(&self) -> Place {
        let cell = Place::at(End::Cell(self.corners[0]));
        if self.shift == [0.0; 2] {
            cell
        } else {
            cell.moved(self.shift)
        }
    }
}

/// Reads what stands between `\save` and `\restore`. `None` is for anything that is not known.
pub(super) fn saved<'a>(
    sketch: &mut Sketch<'_, 'a>,
    span: Span,
    mut cursor: Cursor<'_, 'a>,
) -> Option<()> {
    let mut place = Current {
        corners: [sketch.cell(); 2],
        shift: [0.0; 2],
    };
    loop {
        cursor.skip_spaces();
        let Some(next) = cursor.peek() else {
            return Some(());
        };
        if matches!(next, TokenKind::Character('[' | '"')) {
            place = Current {
                corners: [target(sketch, &mut cursor)?; 2],
                shift: [0.0; 2],
            };
            continue;
        }

        let token = cursor.advance()?;
        match next {
            TokenKind::Character('.') => place.corners[1] = target(sketch, &mut cursor)?,
            TokenKind::Character(sign @ ('+' | '-')) => {
                let by =
                    vector(sketch, &mut cursor)?.map(|part| if sign == '+' { part } else { -part });
                place.shift = [place.shift[0] + by[0], place.shift[1] + by[1]];
            }
            TokenKind::Character('!') => eat(&mut cursor, 'C').then_some(())?,
            TokenKind::Character('=') => _ = between(&mut cursor, ['"'; 2])?,
            TokenKind::Character(',') => {}
            TokenKind::Character('*') => {
                eat(&mut cursor, '*');
                object(sketch, span, &place, &mut cursor)?;
            }
            TokenKind::Command(r"\ar") => {
                xy_arrow::read_from(sketch, place.position(), token.span, &mut cursor);
            }
            _ => return None,
        }
    }
}

/// `<1cm,2pt>`, or `/r 1cm/`.
pub(super) fn vector<'a>(sketch: &Sketch<'_, 'a>, cursor: &mut Cursor<'_, 'a>) -> Option<[f64; 2]> {
    if let Some(pair) = between(cursor, ['<', '>']) {
        let mut pair = Cursor(pair);
        let x = length(until(&mut pair, |kind| kind == TokenKind::Character(',')))?;
        let y = if pair.advance().is_some() {
            length(pair.0)?
        } else {
            x
        };
        return Some([x.in_em(), y.in_em()]);
    }
    let mut inside = Cursor(between(cursor, ['/'; 2])?);
    let letters = until(&mut inside, |kind| {
        !matches!(kind, TokenKind::Character('u' | 'd' | 'l' | 'r'))
    });
    let [x, down] = offset(sketch.text(letters))
        .filter(|&by| by != [0; 2])?
        .map(f64::from);
    let scale = length(inside.0)?.in_em() / x.hypot(down);
    Some([x * scale, -down * scale])
}

/// Reads what follows a `*`: a frame, a formula, a text, or the corner that marks a pullback.
fn object<'a>(
    sketch: &mut Sketch<'_, 'a>,
    span: Span,
    place: &Current,
    cursor: &mut Cursor<'_, 'a>,
) -> Option<()> {
    let text = sketch.text(cursor.0).replace(' ', "");
    if let Some(rest) = text
        .strip_prefix("!/")
        .filter(|rest| rest.ends_with("@^{|-}"))
    {
        *cursor = Cursor(&[]);
        return corner(sketch, span, place.corners[0], rest);
    }

    let mut modifiers = Modifiers::read(sketch, cursor)?;
    cursor.skip_spaces();
    let formula = if cursor.eat(TokenKind::Command(r"\frm")).is_some() {
        let radius = between(cursor, ['<', '>']).map_or("", |_| ":round");
        match sketch.text(cursor.argument()?.inside) {
            "" => {}
            style => modifiers.frame = Some(border(&[style, radius].concat())?),
        }
        Vec::new()
    } else {
        read_formula(cursor)?
    };

    if trim(&formula).is_empty() {
        modifiers.add_frame(sketch, place.corners, 0.0);
        return Some(());
    }
    add_object(sketch, span, &formula, place.position());
    modifiers.frame.is_none().then_some(())
}

/// Reads `{formula}` or `\txt{text}`.
pub(super) fn read_formula<'a>(cursor: &mut Cursor<'_, 'a>) -> Option<Vec<Token<'a>>> {
    cursor.skip_spaces();
    match cursor.peek()? {
        TokenKind::Command(r"\txt") => Some(text_object(cursor.advance()?, cursor)),
        TokenKind::BeginGroup => Some(trim(cursor.argument()?.inside).to_vec()),
        _ => None,
    }
}

/// Sets `formula` at `place`, and gives what an arrow to it ends at.
pub(super) fn add_object<'a>(
    sketch: &mut Sketch<'_, 'a>,
    span: Span,
    formula: Tokens<'_, 'a>,
    place: Place,
) -> Place {
    let mut carrier = Arrow::at([0; 2], span);
    place.moved([-0.1, 0.0]).attach(&mut carrier, 0);
    place.moved([0.1, 0.0]).attach(&mut carrier, 1);
    add_mark(sketch, formula, 0.5, carrier);
    Place::at(End::Label(sketch.arrows.len() - 1, 0))
}

/// The usual mark of a pullback or a pushout, whose `text` starts with the direction of the opposite corner.
fn corner(sketch: &mut Sketch<'_, '_>, span: Span, cell: Cell, text: &str) -> Option<()> {
    let by = offset(text.get(..2)?)?;
    let sign = match by {
        [1, 1] => '⌟',
        [-1, 1] => '⌞',
        [1, -1] => '⌝',
        [-1, -1] => '⌜',
        _ => return None,
    };
    let ends = [cell, moved(cell, by)].map(End::Cell);
    let formula = [Token {
        kind: TokenKind::Character(sign),
        span,
    }];
    add_mark(
        sketch,
        &formula,
        0.1,
        Arrow {
            ends,
            ..Arrow::at(cell, span)
        },
    );
    Some(())
}

/// Sets `formula` at this `share` of an `arrow` that is not drawn.
fn add_mark<'a>(
    sketch: &mut Sketch<'_, 'a>,
    formula: Tokens<'_, 'a>,
    share: f64,
    arrow: Arrow<'a>,
) {
    let label = Label {
        is_large: true,
        position: Position::Shaft(share, Length::ZERO),
        ..Label::new(sketch.formula(formula), Placement::Upon)
    };
    let labels = sketch.reader.arena.alloc([label]);
    sketch.arrows.push(Arrow {
        lines: 0,
        tips: [Tip::None; 2],
        labels,
        ..arrow
    });
}

/// The formula for `\txt<width>{lines}`, whose `command` has been read.
pub(super) fn text_object<'a>(command: Token<'a>, cursor: &mut Cursor<'_, 'a>) -> Vec<Token<'a>> {
    between(cursor, ['<', '>']);
    let text = cursor.argument().map_or(&[][..], |group| group.inside);
    let own = |tex| lex_template(tex, command.span).collect::<Vec<_>>();
    let line = |line: &[Token<'a>]| [&own(r"\text{"), line, &own("}")].concat();

    let (mut rest, mut lines) = (Cursor(text), Vec::new());
    loop {
        lines.push(line(trim(until(&mut rest, |kind| {
            kind == TokenKind::Command(r"\\")
        }))));
        if rest.advance().is_none() {
            break;
        }
    }
    match lines.len() {
        1 => lines.concat(),
        _ => [
            own(r"\begin{matrix}"),
            lines.join(&own(r"\\")[..]),
            own(r"\end{matrix}"),
        ]
        .concat(),
    }
}
