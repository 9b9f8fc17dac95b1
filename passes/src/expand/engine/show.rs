//! Tokens, meanings and values as text: `\string`, `\detokenize`, `\meaning` and `\the`.

use std::fmt::Write;

use mathc_ir::{Category, Token, TokenKind};

use super::primitives::FROZEN_RELAX;
use super::state::JOB_NAME;
use super::tokens::{command, others, respanned};
use super::value::Flex;
use super::{
    Engine, Glue, Macro, Meaning, Outcome, POINT, Quantity, Stop, Tokens, Value, specifiers,
};

/// A length in points without its unit: the shortest decimal that TeX reads back as the same.
pub(in crate::expand) fn points(scaled: i32) -> String {
    let (unity, size) = (i64::from(POINT), i64::from(scaled).abs());
    let mut text = format!("{}{}.", if scaled < 0 { "-" } else { "" }, size / unity);

    let (mut rest, mut tolerance) = (10 * (size % unity) + 5, 10);
    loop {
        if tolerance > unity {
            // The last digit is rounded.
            rest += unity / 2 - 50_000;
        }
        text.push(char::from(b'0' + (rest / unity) as u8));
        (rest, tolerance) = (10 * (rest % unity), 10 * tolerance);
        if rest <= tolerance {
            return text;
        }
    }
}

/// `glue` as `\the` shows it, in this `unit`.
pub(in crate::expand) fn show_glue(glue: Glue, unit: &str) -> String {
    let mut text = points(glue.width) + unit;
    for (word, Flex { amount, order }) in [("plus", glue.stretch), ("minus", glue.shrink)] {
        if amount != 0 {
            let unit = [unit, "fil", "fill", "filll"][usize::from(order)];
            _ = write!(text, " {word} {}{unit}", points(amount));
        }
    }
    text
}

impl<'a> Engine<'a> {
    /// The character in the variable `name`, or else `usual` if nothing is known of it.
    fn character_variable(&mut self, name: &'static str, usual: Option<char>) -> Option<char> {
        match self.scope.get(name) {
            Value::Integer(code) => u8::try_from(code).ok().map(char::from),
            _ => usual,
        }
    }

    /// Appends the command `name`, as `\string` gives it.
    fn push_name(&mut self, text: &mut String, name: &str) {
        let name = if name == FROZEN_RELAX {
            r"\relax"
        } else {
            name
        };
        let escape = self.character_variable("escapechar", Some('\\'));
        match name.strip_prefix('\\') {
            Some("") => {
                self.push_name(text, r"\csname");
                self.push_name(text, r"\endcsname");
            }
            Some(bare) => text.extend(escape.into_iter().chain(bare.chars())),
            None => text.push_str(name),
        }
    }

    /// `tokens` as `\detokenize` gives them.
    pub fn detokenized(&mut self, tokens: &[Token<'a>]) -> String {
        let mut text = String::with_capacity(2 * tokens.len());
        for token in tokens {
            match (token.kind, token.kind.character()) {
                (_, Some((hash, Category::Parameter))) => text.extend([hash, hash]),
                (_, Some((character, _))) => text.push(character),
                (TokenKind::Command(name), _) => {
                    self.push_name(&mut text, name);
                    let is_word =
                        name.strip_prefix('\\')
                            .is_some_and(|bare| match bare.parse::<char>() {
                                Ok(only) => self.scope.categories.of(only) == Category::Letter,
                                Err(_) => true,
                            });
                    if is_word {
                        text.push(' ');
                    }
                }
                (kind, _) => _ = write!(text, "{kind}"),
            }
        }
        text
    }

    /// `tokens` as `\write` writes them, with a new line for each `\newlinechar`.
    pub(super) fn as_lines(&mut self, tokens: &[Token<'a>]) -> Outcome<String> {
        let text = self.detokenized(tokens);
        self.charge(text.len())?;
        Ok(match self.character_variable("newlinechar", Some('\n')) {
            Some(new_line) => text.replace(new_line, "\n"),
            None => text,
        })
    }

    pub(super) fn detokenize(&mut self, token: Token<'a>) -> Outcome {
        let tokens = self.general_text(token)?;
        let text = self.detokenized(&tokens);
        self.insert_text(token, &text)
    }

    pub(super) fn string(&mut self, token: Token<'a>) -> Outcome {
        let mut text = String::new();
        match self.needed(token)?.kind {
            TokenKind::Command(name) => self.push_name(&mut text, name),
            kind => text = kind.to_string(),
        }
        self.insert_text(token, &text)
    }

    pub(super) fn show_meaning(&mut self, token: Token<'a>) -> Outcome {
        let subject = self.needed(token)?;
        let mut text = String::new();
        match self.meaning_of(subject) {
            Meaning::Undefined => text += "undefined",
            Meaning::Opaque(..) => return Err(Stop::Unknowable),
            Meaning::Macro(shown) => self.push_macro(&mut text, shown),
            meaning @ Meaning::Primitive(_) if meaning.is_relax() => {
                self.push_name(&mut text, r"\relax")
            }
            Meaning::Primitive(primitive) => self.push_name(&mut text, primitive.name),
            Meaning::Grammar(name) => self.push_name(&mut text, name),
            Meaning::Register(_, variable) => self.push_name(&mut text, &format!("\\{variable}")),
            Meaning::CharCode(code) => self.push_name(&mut text, &format!("\\char\"{code:X}")),
            Meaning::MathCode(code) => self.push_name(&mut text, &format!("\\mathchar\"{code:X}")),
            Meaning::Font(file) => text = format!("select font {file}"),
            Meaning::Character(kind) => text = format!("{} {kind}", description(kind)),
        }
        self.insert_text(token, &text)
    }

    fn push_macro(&mut self, text: &mut String, shown: &Macro<'a>) {
        let prefixes = [
            (shown.traits.is_protected, r"\protected"),
            (shown.traits.is_long, r"\long"),
        ];
        for (_, prefix) in prefixes.into_iter().filter(|&(is_given, _)| is_given) {
            self.push_name(text, prefix);
        }
        *text += if text.is_empty() { "macro:" } else { " macro:" };

        if shown.traits.has_specification {
            let count: usize = specifiers(shown.parameters)
                .flatten()
                .map(|specifier| specifier.count())
                .sum();
            text.extend((1..=count).map(|number| format!("#{number}")));
        } else {
            *text += &self.detokenized(shown.parameters);
        }
        *text += "->";
        *text += &self.detokenized(shown.body);
    }

    pub(super) fn the(&mut self, owner: Token<'a>) -> Outcome<Tokens<'a>> {
        let (token, meaning) = self.needed_expanded(owner)?;
        let quantity = match self.font_from(token, meaning)? {
            Some(font) => Some(Quantity::Font(font)),
            None => self.quantity(token, meaning)?,
        };

        let text = match quantity {
            Some(Quantity::Integer(number)) => number.to_string(),
            Some(Quantity::Dimension(length)) => points(length) + "pt",
            Some(Quantity::Glue(glue)) => show_glue(glue, "pt"),
            Some(Quantity::MuGlue(glue)) => show_glue(glue, "mu"),
            Some(Quantity::Tokens(tokens)) => {
                return Ok(respanned(self.inner_token(owner), tokens));
            }
            Some(Quantity::Font(name)) => return Ok(vec![command(owner, name)]),
            None => self.missing_number(owner, token).map(|()| "0".to_owned())?,
        };
        Ok(others(owner, &text))
    }

    /// The name of the document's file, without its folder and extension.
    pub fn job_name(&mut self) -> Outcome<&'a str> {
        match self.scope.get(JOB_NAME) {
            Value::Text(name) => Ok(name),
            Value::Unknown => Err(Stop::Unknowable),
            _ => Ok("texput"),
        }
    }

    pub(super) fn show_job_name(&mut self, token: Token<'a>) -> Outcome {
        let name = self.job_name()?;
        self.insert_text(token, name)
    }

    pub(super) fn font_name(&mut self, token: Token<'a>) -> Outcome {
        let selector = self.font(token)?;
        match self.scope.meaning(selector) {
            Meaning::Font(file) => self.insert_text(token, file),
            _ => self.insert_text(token, "cmr10"),
        }
    }
}

/// What `\meaning` calls a character.
fn description(kind: TokenKind<'_>) -> &'static str {
    match kind.character().map(|(_, category)| category) {
        Some(Category::BeginGroup) => "begin-group character",
        Some(Category::EndGroup) => "end-group character",
        Some(Category::MathShift) => "math shift character",
        Some(Category::Tab) => "alignment tab character",
        Some(Category::Parameter) => "macro parameter character",
        Some(Category::Superscript) => "superscript character",
        Some(Category::Subscript) => "subscript character",
        Some(Category::Space) => "blank space",
        Some(Category::Letter) => "the letter",
        _ => "the character",
    }
}
