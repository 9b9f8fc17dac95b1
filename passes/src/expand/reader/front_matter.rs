//! The front matter that a class collects for a title page of its own.
//!
//! The kernel's `\maketitle` stands in for that of the class, so what the author gave to `\supervisor` or the like
//! would be lost. But such a command stores the author's tokens in a macro, and spans tell those from the class's own.
//! So the reader notes each such *field*, and the kernel shows those that the class's `\maketitle` would have used.

use mathc_ir::{Span, Token, TokenKind};
use rustc_hash::FxHashSet;

use super::commands::Use;
use super::definitions::SET_ASIDE;
use super::{Purpose, Reader};
use crate::expand::engine::tokens::{
    braced, command, is_balanced, items, letters, made, name_of, nesting, sole_name, without_braces,
};
use crate::expand::engine::{Meaning, Origin, Outcome, Tokens};

/// The macro that lists the fields, each as `{where it is stored}{the command that was typed}{its text}`.
const FIELDS: &str = r"\mathc@fields";
/// The macro that is not empty while fields are being collected.
const IS_COLLECTING: &str = r"\mathc@collecting";
/// A title page of more tokens than this is a publisher's design, and is not imitated.
const MAX_SIMPLE_TITLE: usize = 200;

/// All that a class's `\maketitle` uses.
#[derive(Default)]
struct Closure<'a> {
    names: FxHashSet<&'a str>,
    /// How many tokens the class's macros among them have.
    size: usize,
    has_unknown_command: bool,
}

impl<'a> Reader<'a> {
    /// Notes what `definer` has just stored under `name`, if a class has done so with the author's text.
    pub fn collect_field(&mut self, definer: Token<'a>, name: &'a str) {
        if self.engine.stored_for_author.is_empty() {
            return;
        }
        let text = with_gaps_as_spaces(&std::mem::take(&mut self.engine.stored_for_author));
        if is_balanced(&text) && self.faults.muted == 0 {
            self.add_field(definer.span, &[command(definer, name)], &text);
        }
    }

    /// Notes that the box register `name` has been given this `content`, if a class has done so with the author's text.
    pub fn collect_box(&mut self, opener: Span, name: &'a str, content: &[Token<'a>]) {
        let is_authors = |token: &Token<'_>| {
            token.span.is_typed() && self.engine.trail.origin(token.span) == Origin::Author
        };
        if self.faults.muted == 0
            && self.engine.trail.origin(opener) == Origin::Package
            && content.iter().any(is_authors)
        {
            let maker = Token {
                kind: TokenKind::Space,
                span: opener,
            };
            let number = letters(maker, name.trim_start_matches("box"));
            self.add_field(
                opener,
                &number,
                &[
                    &[command(maker, r"\unvcopy")],
                    &number[..],
                    &letters(maker, " "),
                ]
                .concat(),
            );
        }
    }

    fn add_field(&mut self, span: Span, store: &[Token<'a>], text: &[Token<'a>]) {
        let Some(typed) = self
            .engine
            .trail
            .typed_call(span)
            .filter(|_| self.purpose == Purpose::Document)
        else {
            return;
        };
        if self.engine.trail.origin(typed.span) != Origin::Author
            || !self.engine.is_nonempty(IS_COLLECTING)
        {
            return;
        }

        let maker = Token {
            kind: TokenKind::Space,
            span,
        };
        let mut fields = self.engine.body_of(maker, FIELDS);
        for part in [
            store,
            &letters(maker, typed.name.trim_start_matches('\\')),
            text,
        ] {
            fields.extend(braced(maker, part));
        }
        if self.engine.charge(fields.len()).is_ok() {
            self.engine.store(FIELDS, &fields, true);
        }
    }

    /// What the `\maketitle` that was set aside and these `others` use, through any number of the class's macros.
    fn title_closure(&mut self, others: &[&str]) -> Closure<'a> {
        let mut closure = Closure::default();
        let mut waiting = vec![self.engine.joined([SET_ASIDE, r"\maketitle"])];
        if matches!(self.engine.scope.meaning(waiting[0]), Meaning::Undefined) {
            waiting = vec![r"\@maketitle"];
        }

        waiting.extend(
            others
                .iter()
                .map(|name| self.engine.joined([SET_ASIDE, name])),
        );

        while let Some(name) = waiting.pop() {
            if !closure.names.insert(name) {
                continue;
            }
            match self.engine.scope.meaning(name) {
                Meaning::Macro(found) if found.origin == Origin::Package => {
                    closure.size += found.body.len();
                    waiting.extend(found.body.iter().filter_map(name_of));
                }
                Meaning::Undefined => closure.has_unknown_command = true,
                _ => {}
            }
        }
        closure
    }

    /// `\mathc@ifsimpletitle{yes}{no}` tells whether the class's own title page is short, and can be run as it is.
    pub fn if_simple_title(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let (yes, no) = (self.engine.argument(token)?, self.engine.argument(token)?);
        let closure = self.title_closure(&[]);
        let shows_all = [r"\@title", r"\@author"]
            .iter()
            .all(|name| closure.names.contains(name) || !self.engine.is_nonempty(name));
        let is_authors = matches!(self.engine.scope.meaning(r"\@maketitle"), Meaning::Macro(found) if found.origin == Origin::Author);
        let own = self
            .engine
            .scope
            .meaning(self.engine.joined([SET_ASIDE, r"\maketitle"]));
        let takes_arguments = matches!(own, Meaning::Macro(own) if !own.parameters.is_empty());

        let is_simple = is_authors
            || (!takes_arguments
                && (1..MAX_SIMPLE_TITLE).contains(&closure.size)
                && !closure.has_unknown_command
                && shows_all);
        self.engine.insert(if is_simple { &yes } else { &no })
    }

    /// `\mathc@collected\action` gives `\action{command}{text}` for each field that the class would have shown.
    pub fn collected_fields(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let action = self.engine.argument(token)?;
        let fields = self.engine.body_of(token, FIELDS);
        if fields.is_empty() {
            return Ok(());
        }

        let closure = self.title_closure(&[r"\abstract", r"\titlepage"]);
        let mut boxes = FxHashSet::default();
        for &name in &closure.names {
            if let Meaning::CharCode(number) = self.engine.scope.meaning(name) {
                boxes.insert(number.to_string());
            }
        }
        let is_used = |store: &[Token<'a>]| match sole_name(store) {
            Some(name) => closure.names.contains(name),
            None => boxes.contains(mathc_ir::spell(store, self.engine.arena)),
        };

        // A command may store the same text in several places.
        let (parts, mut seen, mut calls) = (
            items(&fields).collect::<Vec<_>>(),
            FxHashSet::default(),
            Vec::new(),
        );
        for field in parts.chunks_exact(3) {
            if is_used(without_braces(field[0]))
                && seen.insert(mathc_ir::spell(field[2], self.engine.arena))
            {
                calls.extend([&action[..], field[1], field[2]].concat());
            }
        }
        self.engine.insert(&calls)
    }
}

/// `tokens` with a space wherever something was left out between two of them, as between two arguments.
fn with_gaps_as_spaces<'a>(tokens: &[Token<'a>]) -> Tokens<'a> {
    let mut spaced = Vec::with_capacity(tokens.len());
    for (index, &token) in tokens.iter().enumerate() {
        if index > 0
            && tokens[index - 1].span.end() != token.span.start()
            && name_of(&tokens[index - 1]).is_none()
            && nesting(token.kind) == 0
        {
            spaced.push(made(token, TokenKind::Space));
        }
        spaced.push(token);
    }
    spaced
}
