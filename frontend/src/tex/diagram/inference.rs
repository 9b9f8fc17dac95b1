//! mathpartir's `\inferrule` and `mathpar`, which need nothing but fractions and rows.

use mathc_ir::command::Command;
use mathc_ir::{Call, Kind, List, Literal, Span, Token, TokenKind, Value, spell};

use super::tikz_options::Setting;
use super::{Sketch, Tokens, between, eat, options, trim, until};
use crate::tex::cursor::{Cursor, span_of};
use crate::tex::errors;
use crate::tex::lexer::lex_template;
use crate::tex::reader::{Reader, Root};

/// About how many symbols a row of premises has.
const ROW_LENGTH: usize = 60;
const NEW_ROW: TokenKind<'_> = TokenKind::Command(r"\\");

/// Tokens of our own, round those of the user.
struct Writer<'a> {
    tokens: Vec<Token<'a>>,
    span: Span,
}

impl<'a> Writer<'a> {
    fn own(&mut self, tex: &'static str) -> &mut Self {
        self.tokens.extend(lex_template(tex, self.span));
        self
    }

    fn typed(&mut self, tokens: Tokens<'_, 'a>) -> &mut Self {
        self.tokens.extend(trim(tokens));
        self
    }

    /// Formulas that `\\` sets side by side, as far as they fit, and `\\\\` one below another.
    fn formulas(&mut self, tokens: Tokens<'_, 'a>) -> &mut Self {
        let (mut cursor, start, mut used, mut rows) = (Cursor(tokens), self.tokens.len(), 0, 1);
        while !trim(cursor.0).is_empty() {
            let formula = trim(until(&mut cursor, |kind| {
                kind == NEW_ROW || kind == TokenKind::Command(r"\and")
            }));
            cursor.advance();
            let length = formula
                .iter()
                .filter(|token| {
                    matches!(token.kind, TokenKind::Character(_) | TokenKind::Command(_))
                })
                .count();
            if formula.is_empty() {
                used += if used > 0 { ROW_LENGTH } else { 0 };
                continue;
            }
            if used > 0 && used + length > ROW_LENGTH {
                (used, rows) = (0, rows + 1);
                self.own(r"\\{}");
            }
            self.own(if used > 0 { r"\qquad{" } else { "{" })
                .typed(formula)
                .own("}");
            used += length + 4;
        }
        if rows > 1 {
            let content = self.tokens.split_off(start);
            self.own(r"\begin{array}{@{}c@{}}")
                .typed(&content)
                .own(r"\end{array}");
        }
        self
    }

    fn label(
        &mut self,
        before: &'static str,
        text: Option<Tokens<'_, 'a>>,
        after: &'static str,
    ) -> &mut Self {
        if let Some(text) = text {
            self.own(before)
                .own(r"\textsc{\small ")
                .typed(text)
                .own("}")
                .own(after);
        }
        self
    }
}

/// What is written as `source` and drawn as `content`.
fn lowered<'a>(reader: &Reader<'a>, source: &'a str, content: List<'a>) -> Kind<'a> {
    let (values, arguments) = (
        reader.arena.alloc([Value {
            spelling: source,
            literal: Literal::Absent,
        }]),
        reader.arena.alloc([content]),
    );
    Command::in_math(r"\inferrule").map_or(Kind::Group(content), |command| {
        Kind::Call(reader.arena.alloc(Call {
            values,
            arguments,
            ..Call::new(command)
        }))
    })
}

pub(super) fn rule<'a>(
    reader: &Reader<'a>,
    name: &str,
    span: Span,
    cursor: &mut Cursor<'_, 'a>,
) -> Kind<'a> {
    let (start, sketch) = (*cursor, Sketch::new(reader, span));
    let has_keys = eat(cursor, '*');
    let given = between(cursor, ['[', ']']);
    let [mut above, mut left, mut right] = [given.filter(|_| !has_keys), None, None];
    for option in options(given.filter(|_| has_keys).unwrap_or_default()) {
        let Setting { key, value, .. } = Setting::new(&sketch, option);
        match &*key.to_lowercase() {
            "lab" => above = Some(value),
            "left" => left = Some(value),
            "right" => right = Some(value),
            "width" | "narrower" | "leftskip" | "rightskip" | "sep" | "flushleft" | "center" => {}
            _ => sketch.ignore(option),
        }
    }
    let parts = [cursor.argument(), cursor.argument()];
    match parts {
        [Some(_), Some(last)] if last.is_unclosed => reader.report(errors::unclosed(
            "{",
            "}",
            last.whole[0].span,
            span_of(last.whole).unwrap_or(span).after(),
        )),
        [Some(_), Some(_)] => {}
        [first, _] => reader.report(errors::missing_arguments(
            name,
            span,
            2,
            usize::from(first.is_some()),
        )),
    }
    let [premises, conclusion] = parts.map(|part| part.map_or(&[][..], |part| part.inside));
    let mut writer = Writer {
        tokens: Vec::new(),
        span,
    };
    writer
        .label("", left, r"\;")
        .label(r"\begin{array}[b]{@{}l@{}}", above, r"\\");
    writer
        .own(r"\dfrac{")
        .formulas(premises)
        .own("}{")
        .formulas(conclusion)
        .own("}");
    writer
        .own(if above.is_some() { r"\end{array}" } else { "" })
        .label(r"\;", right, "");
    let command = Token {
        kind: TokenKind::Command(name),
        span,
    };
    let source = spell(&[&[command], cursor.since(start)].concat(), reader.arena);
    lowered(reader, source, reader.parse(&writer.tokens, Root::MATH))
}

/// The formulas of `body`. In a document they fill centred lines, and in a formula they stand one below another.
pub(super) fn paragraph<'a>(
    reader: &Reader<'a>,
    body: Tokens<'_, 'a>,
    whole: Tokens<'_, 'a>,
    in_block: bool,
) -> Kind<'a> {
    let mut writer = Writer {
        tokens: Vec::new(),
        span: span_of(whole).unwrap_or_default(),
    };
    writer.tokens.extend(in_block.then_some(Token {
        kind: TokenKind::Command(r"\mathc@division"),
        span: writer.span,
    }));
    writer.own(if in_block {
        r"{}\centering"
    } else {
        r"\begin{gathered}"
    });
    let (mut cursor, mut separator) = (Cursor(body), "");
    // Brackets hold options only if they hold a `=`. Others start the first formula.
    let options = between(&mut cursor, ['[', ']']).unwrap_or_default();
    if options
        .iter()
        .all(|token| token.kind != TokenKind::Character('='))
    {
        cursor = Cursor(body);
    }
    while !cursor.0.is_empty() {
        // A document has expanded `\and`.
        let formula = until(&mut cursor, |kind| {
            matches!(
                kind,
                NEW_ROW | TokenKind::PAR | TokenKind::Command(r"\and" | r"\qquad")
            )
        });
        if !trim(formula).is_empty() && in_block {
            writer
                .own(separator)
                .own(r"$\displaystyle{\rule[-1.3em]{0pt}{3.1em}")
                .typed(formula)
                .own("}$");
            separator = r"\quad\ \quad";
        } else if !trim(formula).is_empty() {
            writer.own(separator).own("{").typed(formula).own("}");
            separator = r"\\[1ex]";
        }
        if cursor.advance().is_some_and(|token| token.kind == NEW_ROW) && in_block {
            separator = r"\par";
        }
    }
    if in_block {
        return Kind::Group(reader.parse(&writer.tokens, Root::TEXT));
    }
    lowered(
        reader,
        spell(whole, reader.arena),
        reader.parse(&writer.own(r"\end{gathered}").tokens, Root::MATH),
    )
}
