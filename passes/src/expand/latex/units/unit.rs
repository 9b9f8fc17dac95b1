//! Units, given by name as in `\kilo\metre\per\second`, or spelled out as in `km/s`.

use mathc_ir::{Token, TokenKind, spell};

use super::{Setter, Writer};
use crate::expand::engine::tokens::{letters, name_of, nesting};
use crate::expand::engine::{Engine, Meaning, Mode, Outcome, Tokens};

/// What is put before the name of a unit's command to make that of its definition, whose first letter tells its kind.
const DEFINITION: &str = r"\mathc@si@name";

/// What one command or token within a unit says.
enum Piece<'a> {
    Prefix(Tokens<'a>),
    Symbol(Tokens<'a>),
    PowerOfNext(Tokens<'a>),
    PowerOfLast(Tokens<'a>),
    Qualifier(Tokens<'a>),
    Per,
    /// A command that takes the next unit as its last argument: `\cancel`, or one for a colour.
    Mark(Tokens<'a>),
    Literal(Token<'a>),
}

/// One unit of a product.
#[derive(Clone, Default)]
struct Factor<'a> {
    /// With its prefix.
    symbol: Tokens<'a>,
    /// Without its sign, and empty for 1.
    power: Tokens<'a>,
    is_reciprocal: bool,
    qualifier: Tokens<'a>,
    marks: Vec<Tokens<'a>>,
}

impl<'a> Factor<'a> {
    fn raise(&mut self, mut power: Tokens<'a>) {
        if power
            .first()
            .is_some_and(|sign| sign.kind == TokenKind::Character('-'))
        {
            power.remove(0);
            self.is_reciprocal ^= true;
        }
        if !matches!(power[..], [only] if only.kind == TokenKind::Character('1')) {
            self.power = power;
        }
    }
}

/// A unit that is set.
#[derive(Default)]
pub(super) struct Unit<'a> {
    pub formula: Tokens<'a>,
    /// Whether it starts with `/`, so that it follows a number with no space.
    pub starts_with_slash: bool,
}

/// The pieces of `tokens`, with the author's macros expanded.
fn pieces<'a>(engine: &mut Engine<'a>, tokens: &[Token<'a>]) -> Outcome<Vec<Piece<'a>>> {
    engine.charge(tokens.len())?;
    engine.within(tokens, |engine| {
        let (mut pieces, mut depth) = (Vec::new(), 0);
        while let Some(token) = engine.next() {
            depth += nesting(token.kind);
            match token.kind {
                TokenKind::Space | TokenKind::MathShift if depth == 0 => {}
                TokenKind::Command(_) => read_command(engine, token, &mut pieces)?,
                _ => pieces.push(Piece::Literal(token)),
            }
            engine.check_size(pieces.len())?;
        }
        Ok(pieces)
    })
}

fn read_command<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    into: &mut Vec<Piece<'a>>,
) -> Outcome {
    let name = name_of(&token).unwrap_or("");
    let definition = engine.body_of(token, engine.joined([DEFINITION, name]));
    let piece = match (name, definition.split_first()) {
        (_, Some((kind, body))) => match kind.kind {
            TokenKind::Character('p') => Piece::Prefix(body.to_vec()),
            TokenKind::Character('b') => Piece::PowerOfNext(body.to_vec()),
            TokenKind::Character('a') => Piece::PowerOfLast(body.to_vec()),
            TokenKind::Character('q') => Piece::Qualifier(body.to_vec()),
            _ => {
                let inner = pieces(engine, body)?;
                if !is_spelled(&inner) {
                    into.extend(inner);
                    return Ok(());
                }
                Piece::Symbol(spelled(engine, token, inner))
            }
        },
        (r"\per", _) => Piece::Per,
        (r"\raiseto", _) => Piece::PowerOfNext(engine.argument(token)?),
        (r"\tothe", _) => Piece::PowerOfLast(engine.argument(token)?),
        (r"\of", _) => Piece::Qualifier(engine.argument(token)?),
        (r"\cancel", _) if engine.peek().is_some_and(|next| name_of(&next).is_some()) => {
            Piece::Mark(vec![token])
        }
        (r"\highlight", _) => {
            let color = engine.argument(token)?;
            Piece::Mark(Writer::new(token).call(r"\textcolor", &[&color]).take())
        }
        _ => match engine.meaning_of(token) {
            Meaning::Macro(called)
                if !called.traits.is_protected && !called.origin.is_library() =>
            {
                return engine.call(token, called);
            }
            _ => Piece::Literal(token),
        },
    };
    into.push(piece);
    Ok(())
}

fn is_spelled(pieces: &[Piece<'_>]) -> bool {
    pieces
        .iter()
        .any(|piece| matches!(piece, Piece::Literal(_)))
}

/// `pieces` in the order they were typed. A `.` or `~` between units is their product.
fn spelled<'a>(engine: &mut Engine<'a>, maker: Token<'a>, pieces: Vec<Piece<'a>>) -> Tokens<'a> {
    let product = engine.body_of(maker, r"\mathc@si@inter-unit-product");
    let (mut writer, mut waiting, mut depth) = (Writer::new(maker), Vec::new(), 0);
    for piece in pieces {
        match piece {
            Piece::Literal(token) => {
                depth += nesting(token.kind);
                match token.kind {
                    TokenKind::Character('.') | TokenKind::Command("~") if depth == 0 => {
                        writer.append(&product)
                    }
                    _ => writer.append(&[token]),
                }
            }
            Piece::Prefix(tokens) | Piece::Mark(tokens) => writer.append(&tokens),
            Piece::Symbol(symbol) => writer
                .group(&symbol)
                .superscript(&std::mem::take(&mut waiting)),
            Piece::PowerOfNext(power) => {
                waiting = power;
                continue;
            }
            Piece::PowerOfLast(power) => writer.superscript(&power),
            Piece::Qualifier(qualifier) => writer.subscript(&qualifier),
            Piece::Per => writer.text("/"),
        };
    }
    writer.superscript(&waiting).take()
}

/// The units that `pieces` name. With `is_sticky`, a `\per` holds for all that follow it.
fn factors<'a>(pieces: Vec<Piece<'a>>, is_sticky: bool) -> Vec<Factor<'a>> {
    let (mut factors, mut next, mut has_per) = (Vec::new(), Factor::default(), false);
    for piece in pieces {
        match (piece, factors.last_mut()) {
            (Piece::Prefix(prefix), _) => next.symbol.extend(prefix),
            (Piece::Symbol(symbol), _) => {
                next.symbol.extend(symbol);
                next.is_reciprocal ^= has_per;
                has_per &= is_sticky;
                factors.push(std::mem::take(&mut next));
            }
            (Piece::PowerOfLast(power), Some(last)) => Factor::raise(last, power),
            (Piece::PowerOfNext(power) | Piece::PowerOfLast(power), _) => next.raise(power),
            (Piece::Qualifier(qualifier), last) => last.unwrap_or(&mut next).qualifier = qualifier,
            (Piece::Per, _) => has_per = true,
            (Piece::Mark(mark), _) => next.marks.push(mark),
            (Piece::Literal(token), _) => next.symbol.push(token),
        }
    }
    // A prefix or a power may stand alone, as `\micro` does.
    if !next.symbol.is_empty() || !next.power.is_empty() {
        next.is_reciprocal ^= has_per;
        factors.push(next);
    }
    factors
}

impl<'a> Setter<'_, 'a> {
    /// Sets the unit `typed`, raised to the power `times`.
    pub fn unit(&mut self, typed: &[Token<'a>], times: usize) -> Outcome<Unit<'a>> {
        let pieces = pieces(self.engine, typed)?;
        if is_spelled(&pieces) || !self.flag("parse-units") {
            let (text, mut writer) = (spelled(self.engine, self.maker, pieces), self.writer());
            writer.call(r"\mathc@si@unit-font-command", &[&text]);
            if times > 1 {
                writer.superscript(&letters(self.maker, &times.to_string()));
            }
            return Ok(Unit {
                formula: writer.take(),
                starts_with_slash: false,
            });
        }

        let mut factors = factors(pieces, self.flag("sticky-per"));
        for factor in factors.iter_mut().filter(|_| times > 1) {
            let power = spell(&factor.power, self.engine.arena)
                .parse()
                .unwrap_or(1.0);
            factor.power = letters(self.maker, &(power * times as f64).to_string());
        }
        Ok(self.arranged(&factors))
    }

    fn arranged(&mut self, factors: &[Factor<'a>]) -> Unit<'a> {
        let (below, above): (Vec<_>, Vec<_>) = factors
            .iter()
            .cloned()
            .partition(|factor| factor.is_reciprocal);
        let is_display = self.engine.mode == Mode::DisplayMath;
        let mode = match self.word(if is_display {
            "display-per-mode"
        } else {
            "inline-per-mode"
        }) {
            _ if below.is_empty() => "power",
            "single-symbol" if below.len() == 1 && !above.is_empty() => "symbol",
            "symbol-or-fraction" if is_display => "fraction",
            "symbol-or-fraction" => "symbol",
            mode => mode,
        };

        let (mut writer, mut starts_with_slash) = (self.writer(), false);
        match mode {
            "fraction" => {
                let numerator = if above.is_empty() {
                    letters(self.maker, "1")
                } else {
                    self.product(&above, false)
                };
                writer.call(
                    r"\mathc@si@fraction-command",
                    &[&numerator, &self.product(&below, false)],
                );
            }
            "symbol" | "repeated-symbol" => {
                starts_with_slash = above.is_empty();
                writer.append(&self.product(&above, false));
                for group in below.chunks(if mode == "symbol" { below.len() } else { 1 }) {
                    let [open, close] =
                        match group.len() > 1 && self.flag("bracket-unit-denominator") {
                            true => ["(", ")"],
                            false => ["", ""],
                        };
                    writer.append(&self.tokens("per-symbol"));
                    writer
                        .text(open)
                        .append(&self.product(group, false))
                        .text(close);
                }
            }
            "power-positive-first" => {
                _ = writer.append(&self.product(&[above, below].concat(), true))
            }
            _ => _ = writer.append(&self.product(factors, true)),
        }
        Unit {
            formula: writer.take(),
            starts_with_slash,
        }
    }

    /// `factors` side by side. With `has_signs`, those that are reciprocal get negative powers.
    fn product(&mut self, factors: &[Factor<'a>], has_signs: bool) -> Tokens<'a> {
        let each: Vec<_> = factors
            .iter()
            .map(|factor| self.factor(factor, has_signs && factor.is_reciprocal))
            .collect();
        each.join(&self.tokens("inter-unit-product")[..])
    }

    fn factor(&mut self, factor: &Factor<'a>, is_negative: bool) -> Tokens<'a> {
        let (mut writer, mut symbol) = (self.writer(), self.writer());
        symbol.append(&factor.symbol);
        if !factor.qualifier.is_empty() {
            match self.word("qualifier-mode") {
                "bracket" => symbol.text("(").append(&factor.qualifier).text(")"),
                "combine" => symbol.append(&factor.qualifier),
                "phrase" => symbol
                    .append(&self.tokens("qualifier-phrase"))
                    .append(&factor.qualifier),
                _ => symbol.subscript(&factor.qualifier),
            };
        }
        writer.call(r"\mathc@si@unit-font-command", &[&symbol.tokens]);

        let is_root = matches!(spell(&factor.power, self.engine.arena), "0.5" | ".5");
        if is_negative {
            let one = if factor.power.is_empty() { "-1" } else { "-" };
            writer.superscript(&[letters(self.maker, one), factor.power.clone()].concat());
        } else if is_root && self.flag("power-half-as-sqrt") {
            let base = writer.take();
            writer.call(r"\sqrt", &[&base]);
        } else {
            writer.superscript(&factor.power);
        }
        factor.marks.iter().fold(writer.take(), |inner, mark| {
            writer.append(mark).group(&inner).take()
        })
    }
}
