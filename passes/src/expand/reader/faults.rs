//! What the reader does when the input is wrong, or uses what mathc does not have.
//!
//! A class or package that is found beside a document has worked in LaTeX. So what goes wrong in its code is our lack
//! more than the author's fault, and is only a warning.

use mathc_ir::{Code, Diagnostic, Severity, Token, TokenKind};

use super::commands::Use;
use super::frames::Opener;
use super::{Ending, Purpose, Reader};
use crate::expand::engine::tokens::{command, items, name_of, nesting, sole_name, without_braces};
use crate::expand::engine::{Action, Meaning, Origin, Outcome, Test, Tokens};

/// How many tokens of the option of an unknown command are looked at.
const MAX_OPTION_LENGTH: usize = 50;

#[derive(Default)]
pub(super) struct Faults {
    /// How many stretches are open in which nothing is reported.
    pub muted: usize,
    /// Whether something has come whose arguments the reader does not understand.
    pub has_met_unknown: bool,
}

impl<'a> Reader<'a> {
    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        if self.faults.muted > 0 {
            return;
        }
        // What goes wrong in a preamble mostly concerns pages, and spoils no text.
        let is_about_setup = self.in_setup()
            && matches!(
                diagnostic.code,
                Code::MissingArgument | Code::Unmatched | Code::UserError
            );
        let is_packages = self.engine.trail.origin(diagnostic.span) != Origin::Author
            && diagnostic.code != Code::ForbiddenFile;
        if self.purpose == Purpose::Document
            && (is_about_setup || is_packages)
            && diagnostic.severity == Severity::Error
        {
            diagnostic.severity = Severity::Warning;
        }
        self.diagnostics.push(diagnostic);
    }

    /// Reports a `fault` from which the engine has recovered.
    pub fn report_recovered(&mut self, mut fault: Diagnostic) {
        let is_mild = match fault.code {
            // An unknown conditional within a skipped branch leaves its `\fi` over.
            Code::Unmatched => self.engine.is_nonempty(super::packages::HAS_MISSING),
            // A length that cannot be read is about space.
            _ => self.engine.trail.is_in_library(fault.span),
        };
        if is_mild && self.purpose == Purpose::Document && fault.severity == Severity::Error {
            fault.severity = Severity::Warning;
        }
        match fault.code {
            Code::Unsupported | Code::UnknownCommand => self.report_unknown(fault),
            _ => self.report(fault),
        }
    }

    /// Reports something unknown, unless it only sets up a class or package, or a file of macros.
    ///
    /// A class's own code is full of page design, of which the author could mend nothing.
    pub fn report_unknown(&mut self, warning: Diagnostic) {
        let is_authors = self.purpose == Purpose::Document
            && self.engine.trail.origin(warning.span) != Origin::Package;
        if is_authors || !self.in_setup() {
            self.report(warning);
        }
    }

    /// Reports the innermost group as never closed, at least not before `end`.
    pub fn report_unclosed(&mut self, end: Option<Token<'a>>) {
        let opener = match self.frame.opener {
            Opener::Environment(name) | Opener::Unknown(name) => format!(r"\begin{{{name}}}"),
            Opener::Formula(delimiter) => delimiter.spelling().to_owned(),
            Opener::TextInCell => "$".to_owned(),
            Opener::Group => r"\begingroup".to_owned(),
            Opener::Brace | Opener::Box(_) | Opener::BetweenRows => "{".to_owned(),
            // The grammar reports a `\left`, and the environment around a table stands for that.
            Opener::Start
            | Opener::Fence
            | Opener::Part
            | Opener::Table
            | Opener::Cell
            | Opener::Diagram(_) => return,
        };
        // What the library has opened is open only because of a fault that is reported further out.
        let span = self.frame.span;
        if !span.is_typed() && self.engine.trail.own_call(span).is_none() {
            return;
        }

        let mut error =
            Diagnostic::error(Code::Unclosed, span, format!("`{opener}` is never closed"))
                .label("opened here");
        if let Some(end) = end {
            error = error.related(end.span, "it is still open here");
        }
        // TeX itself only remarks on a group that is open at the end of the document.
        if self.block.ending == Ending::Document
            && matches!(self.frame.opener, Opener::Brace | Opener::Group)
        {
            error.severity = Severity::Warning;
        }
        self.report(error);
    }

    /// `\mathc@warning{code}{message}{advice}` reports what the library cannot do.
    pub fn warning(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let name = self.engine.name_argument(token)?;
        let (message, advice) = (
            self.engine.name_argument(token)?,
            self.engine.name_argument(token)?,
        );
        let code = Code::ALL
            .iter()
            .map(|&(code, _)| code)
            .find(|code| code.name() == name)
            .unwrap_or(Code::Unsupported);
        self.report(Diagnostic::warning(code, token.span, message).note(advice));
        Ok(())
    }

    /// Warns of `token`, which starts a paragraph, if the author has typed it before `\begin{document}`.
    pub fn warn_of_text_in_preamble(&mut self, token: Token<'a>) {
        let is_stray = self.in_setup()
            && self.depth() == 0
            && !self.faults.has_met_unknown
            && token.span.is_typed();
        if is_stray {
            let warning = Diagnostic::warning(
                Code::Misplaced,
                token.span,
                "text in the preamble is not shown",
            );
            self.report_unknown(warning.note(r"move it after `\begin{document}`"));
        }
    }

    /// Deals with a command that has no meaning.
    pub fn undefined(&mut self, token: Token<'a>) -> Outcome {
        if self.load_on_first_use(token)? {
            return Ok(());
        }
        let name = name_of(&token).unwrap_or("");
        let warning = || {
            Diagnostic::warning(
                Code::UnknownCommand,
                token.span,
                format!("unknown command `{name}`"),
            )
        };
        self.faults.has_met_unknown = true;

        if self.purpose == Purpose::Document && self.seems_conditional(name) {
            let warning = warning().note(r"a `\fi` follows, so it is taken as a conditional that is false; `\newif` defines one");
            self.report_unknown(warning);
            return self.engine.conditional(token, Test::Constant(false), false);
        }
        if self.in_setup() && self.captures == 0 && !self.engine.mode.is_math() {
            return self.skip_unknown_setup(token, warning());
        }
        if self.engine.trail.origin(token.span) == Origin::Package
            && name.contains('@')
            && !self.engine.mode.is_math()
        {
            // An internal of a class means nothing to a reader, so it is not shown.
            self.report_unknown(warning());
            return Ok(());
        }

        if self.purpose == Purpose::Document
            && !self.engine.mode.is_math()
            && self.may_own_label(token)
        {
            self.read_isolated(&[command(token, r"\mathc@unknowntarget")])?;
        }
        self.start_paragraph(token)?;
        self.quote_own_caller(token);
        self.frame.awaited.note_unknown(name);
        self.glyphs += 1;
        self.emit(token);
        Ok(())
    }

    /// Whether the unknown command `name`, which is reported in any case, is best recovered from as a conditional.
    fn seems_conditional(&mut self, name: &str) -> bool {
        name.starts_with(r"\if")
            && self
                .engine
                .peek()
                .is_some_and(|next| nesting(next.kind) == 0)
            && self.engine.has_fi_ahead()
    }

    /// Whether the unknown `token` may number something, since a label stands in its arguments or just after them.
    ///
    /// Within a paragraph, a label after a command is more likely that of the caption or item around it.
    fn may_own_label(&mut self, token: Token<'a>) -> bool {
        let is_label = |token: &Token<'_>| name_of(token) == Some(r"\label");
        let starts_paragraph = self.engine.mode.is_vertical();
        if !self.engine.peek().is_some_and(|next| {
            matches!(
                next.kind,
                TokenKind::BeginGroup | TokenKind::Character('[' | '*')
            )
        }) {
            return false;
        }

        let (faults, ran_out) = (self.engine.faults.len(), self.engine.ran_out);
        let (outcome, arguments) = self.possible_arguments(token);
        let is_followed = self.engine.looking_ahead(|engine| {
            engine.skip_spaces();
            engine.next().as_ref().is_some_and(is_label)
        });
        if outcome.is_ok() {
            self.engine.ran_out = ran_out;
        }
        self.engine.faults.truncate(faults);
        self.engine.input.push(&arguments);
        arguments.iter().any(is_label) || (starts_paragraph && is_followed)
    }

    /// Reads all that may be arguments of the unknown `token`: a star, options and groups.
    fn possible_arguments(&mut self, token: Token<'a>) -> (Outcome, Tokens<'a>) {
        self.engine.recorded(Vec::new(), |engine| {
            engine.eat(TokenKind::Character('*'));
            loop {
                if engine.optional(token)?.is_none() {
                    match engine.eat_after_spaces(TokenKind::BeginGroup) {
                        Some(brace) => _ = engine.rest_of_group(brace)?,
                        None => return Ok(()),
                    }
                }
            }
        })
    }

    /// Keeps the macro that has made the unknown `token` from being called again by its option.
    ///
    /// Such a macro only names itself there, as a key of an index or the like.
    fn quote_own_caller(&mut self, token: Token<'a>) {
        let Some(caller) = self.engine.trail.own_call(token.span).map(|call| call.name) else {
            return;
        };
        let mut next = self
            .engine
            .input
            .pending_mut()
            .iter_mut()
            .rev()
            .take(MAX_OPTION_LENGTH);
        if next
            .next()
            .is_some_and(|first| first.kind == TokenKind::Character('['))
        {
            let option = next.take_while(|token| token.kind != TokenKind::Character(']'));
            for call in option.filter(|token| token.kind == TokenKind::Command(caller)) {
                call.kind = TokenKind::Verbatim(caller);
            }
        }
    }

    /// Passes over an unknown command of a preamble with its arguments, which may name macros that are not to be called.
    fn skip_unknown_setup(&mut self, token: Token<'a>, warning: Diagnostic) -> Outcome {
        let (outcome, arguments) = self.possible_arguments(token);

        match self.hidden_definition(&arguments) {
            Some(name) if self.purpose == Purpose::Document => {
                self.report(warning.note(format!(
                    "it is passed over with its arguments, so `{name}` is not defined by it"
                )));
            }
            _ => self.report_unknown(
                warning
                    .note("it is passed over with its arguments, since it stands in the preamble"),
            ),
        }
        outcome
    }

    /// A public command that the `arguments` of an unknown command would have defined, if there seems to be one.
    fn hidden_definition(&mut self, arguments: &Tokens<'a>) -> Option<&'a str> {
        let first = items(arguments)
            .next()
            .and_then(|item| sole_name(without_braces(item)));
        let mut candidates = Vec::from_iter(first);
        for (index, &token) in arguments.iter().enumerate() {
            if let Some(Action::Define(_)) = self.engine.meaning_of(token).action() {
                candidates.extend(arguments[index + 1..].iter().take(3).find_map(name_of));
            }
        }
        candidates.into_iter().find(|name| {
            !name.contains('@') && matches!(self.engine.scope.meaning(name), Meaning::Undefined)
        })
    }
}
