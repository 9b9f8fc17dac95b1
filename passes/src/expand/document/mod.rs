//! Expanding a document for typesetting, one block at a time.

mod counters;
mod lists;
mod natives;
mod packages;
mod skim;
mod tables;
mod templates;

use mathc_ir::command::{Command, Meaning as Effect, Role};
use mathc_ir::{Code, Diagnostic, Diagnostics, Severity, Span, Token, TokenKind};

pub(super) use self::natives::Native;
pub(super) use self::templates::TEMPLATES;
use super::conditional::Branch;
use super::context::{Mode, Opener};
use super::engine::{Expander, Flow};
use super::reading::items;
use super::scope::Meaning;
use super::{Expanded, File, Setting};

/// What a block inherits from those before it, besides its macros.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Surroundings {
    /// The included files being read, outermost first.
    pub files: Vec<String>,
    /// What `\import` puts before the names of files.
    pub folder: String,
    conditionals: usize,
    in_preamble: bool,
}

/// What follows a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Prospect {
    /// Whether it is all there is to read, so that what is still open is a fault.
    pub is_last: bool,
    /// Whether it may stop at an `\input`, and leave that file to be read block by block.
    pub may_pause: bool,
}

/// How a block ends.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    /// The next block follows.
    #[default]
    Complete,
    /// Something is open, so it must be read again with more text.
    Incomplete,
    /// A file is to be read, and then the text from this offset.
    Paused {
        /// The name that the host gave the file.
        file: String,
        /// What `\import` puts before the names in it.
        folder: String,
        /// Where the rest of the text starts.
        offset: usize,
    },
    /// The rest of the file is not to be read.
    File,
    /// Nor is anything else.
    Document,
}

/// What the engine knows only when it typesets a document.
pub(super) struct Typesetter {
    pub surroundings: Surroundings,
    prospect: Prospect,
    pub ending: Ending,
    /// Whether something needed more input than there was.
    pub ran_out: bool,
    /// Where the preamble's tokens start.
    preamble_start: usize,
    /// Whether the grammar may be reading a length, and needs single characters.
    pub in_quantity: bool,
    /// Whether only the block's outline is wanted.
    is_skimming: bool,
    /// Whether the grammar has been told of the user's colours.
    has_colors: bool,
}

/// A file this short is read in place, since it may be a part of a sentence.
const MIN_FILE_OF_BLOCKS: usize = 1000;

/// What classes and styles define in terms of pages. The definitions here stand in for theirs.
const STRUCTURAL: &[&str] = &[
    r"\part",
    r"\chapter",
    r"\section",
    r"\subsection",
    r"\subsubsection",
    r"\paragraph",
    r"\subparagraph",
    r"\appendix",
    r"\maketitle",
    r"\title",
    r"\author",
    r"\thanks",
    r"\abstract",
    r"\proof",
    r"\thebibliography",
    r"\tableofcontents",
    r"\footnote",
    r"\caption",
    r"\item",
    r"\label",
    r"\cite",
    r"\bibitem",
    r"\@sect",
    r"\@cite",
    r"\figure",
    r"\table",
    r"\normalsize",
    r"\small",
    r"\footnotesize",
    r"\scriptsize",
    r"\tiny",
    r"\large",
    r"\Large",
    r"\LARGE",
    r"\huge",
    r"\Huge",
];

/// Expands the block `text`. Also gives what the next block inherits.
///
/// If `is_skimming`, formulas that cannot matter to numbering are left out.
pub fn block<'a>(
    setting: Setting<'a>,
    text: &'a str,
    surroundings: &Surroundings,
    prospect: Prospect,
    is_skimming: bool,
    diagnostics: &mut Diagnostics,
) -> (Expanded<'a>, Ending, Surroundings) {
    let mut expander = Expander::new(setting, text, setting.host.file_lexer(text, 0), Mode::Text);
    expander.tokens.reserve(text.len().min(1 << 14) + 64);
    expander.conditionals = vec![(Branch::Inherited, Span::default()); surroundings.conditionals];
    let surroundings = surroundings.clone();
    expander.typesetter = Some(Typesetter {
        surroundings,
        prospect,
        ending: Ending::Complete,
        ran_out: false,
        preamble_start: 0,
        in_quantity: false,
        is_skimming,
        has_colors: false,
    });
    expander.run();
    let is_open = expander.context.depth() > 0;
    expander.close_all();
    expander.end_preamble_part();
    let (mut ending, mut surroundings, ran_out) = expander
        .typesetter
        .take()
        .map(|typesetter| {
            (
                typesetter.ending,
                typesetter.surroundings,
                typesetter.ran_out,
            )
        })
        .unwrap_or_default();
    if (is_open || ran_out) && !prospect.is_last && ending != Ending::Document {
        ending = Ending::Incomplete;
    }
    surroundings.conditionals = expander.conditionals.len();
    (expander.finish(diagnostics), ending, surroundings)
}

impl<'a> Expander<'a> {
    pub fn in_preamble(&self) -> bool {
        self.typesetter
            .as_ref()
            .is_some_and(|typesetter| typesetter.surroundings.in_preamble)
    }

    pub fn end_block(&mut self, ending: Ending) {
        self.typesetter
            .iter_mut()
            .for_each(|typesetter| typesetter.ending = ending.clone());
    }

    /// Reports `diagnostic`. What goes wrong in a preamble mostly concerns pages, and spoils no text.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_mild = self.in_preamble()
            && matches!(
                diagnostic.code,
                Code::MissingArgument | Code::Unmatched | Code::UserError
            );
        self.diagnostics.push(if is_mild {
            Diagnostic {
                severity: Severity::Warning,
                ..diagnostic
            }
        } else {
            diagnostic
        });
    }

    /// Passes on a run of plain text at once, if one is next and nothing can be looking at it.
    #[inline]
    pub fn pass_run(&mut self) {
        let level = &self.context.level;
        if level.mode == Mode::Math
            && self.rewriter.is_none()
            && self.context.is_at_rest()
            && !level.in_arrow
        {
            return self
                .input
                .pass_characters(&self.scope.categories, &mut self.tokens);
        }
        let is_free = level.mode == Mode::Text
            && level.within.is_none()
            && level.is_mode_known
            && self.context.is_at_rest();
        if is_free
            && self
                .typesetter
                .as_ref()
                .is_some_and(|typesetter| !typesetter.in_quantity)
            && let Some(run) = self.input.run(&self.scope.categories)
        {
            self.emit(run);
        }
    }

    /// Stops before `file`, if it can be read as blocks of its own.
    pub fn pause_for(&mut self, file: File<'a>, folder: &str) -> bool {
        let is_between_paragraphs = self
            .tokens
            .iter()
            .rfind(|token| token.kind != TokenKind::Space)
            .is_none_or(|last| matches!(last.kind, TokenKind::PAR | TokenKind::EndGroup));
        let may_pause = self
            .typesetter
            .as_ref()
            .is_some_and(|typesetter| typesetter.prospect.may_pause)
            && (is_between_paragraphs || self.in_preamble())
            && file.text.len() >= MIN_FILE_OF_BLOCKS
            && self.context.depth() == 0
            && self.included.is_empty()
            && !self.input.has_pending();
        if may_pause {
            self.end_block(Ending::Paused {
                file: file.name.to_owned(),
                folder: folder.to_owned(),
                offset: self.input.last_gap().end(),
            });
            self.is_done = true;
        }
        may_pause
    }

    pub(super) fn start_preamble(&mut self) {
        if let Some(typesetter) = self
            .typesetter
            .as_mut()
            .filter(|typesetter| !typesetter.surroundings.in_preamble)
        {
            (
                typesetter.surroundings.in_preamble,
                typesetter.preamble_start,
            ) = (true, self.tokens.len());
        }
    }

    /// Drops all that the preamble has passed on, but for its declarations.
    fn end_preamble_part(&mut self) {
        let Some(start) = self
            .typesetter
            .as_ref()
            .filter(|_| self.in_preamble())
            .map(|typesetter| typesetter.preamble_start)
        else {
            return;
        };
        let preamble = self.tokens.split_off(start.min(self.tokens.len()));
        for (index, token) in preamble.iter().enumerate() {
            let command = if let TokenKind::Command(name) = token.kind {
                Command::in_text(name)
            } else {
                None
            };
            if let Some(Command {
                meaning: Effect::Document(Role::Declaration(_)),
                signature,
                ..
            }) = command
            {
                let count = 1 + signature.slots.len() + usize::from(signature.arguments);
                self.tokens
                    .extend(items(&preamble[index..]).take(count).flatten());
            }
        }
    }

    pub fn start_body(&mut self, token: Token<'a>) -> Flow {
        self.end_preamble_part();
        let Some(typesetter) = &mut self.typesetter else {
            return Ok(());
        };
        typesetter.surroundings.in_preamble = false;
        let mut words = Vec::new();
        for name in self
            .user_names()
            .into_iter()
            .filter(|name| name.ends_with("autorefname"))
        {
            words.push([
                self.characters(token, &name[1..name.len() - "autorefname".len()]),
                vec![self.made(token, TokenKind::Command(name))],
            ]);
        }
        words
            .iter()
            .try_for_each(|word| self.continue_with(token, r"\mathc@word{#1}{auto}{#2}", word))?;
        // The hook is for setting things up, so any text that it leaves is dropped too.
        self.start_preamble();
        self.continue_with(token, r"\@begindocumenthook\@endpreamble", &[])
    }

    fn finish_preamble(&mut self) {
        self.end_preamble_part();
        self.typesetter
            .iter_mut()
            .for_each(|typesetter| typesetter.surroundings.in_preamble = false);
    }

    /// Deals with a command that only a package knows, if that needs more than passing it on.
    pub fn foreign_in_document(&mut self, token: Token<'a>, name: &'a str) -> Option<Flow> {
        if name == r"\multicolumn" && self.typesetter.is_some() {
            let slots = Command::in_math(name)?.signature.slots;
            return Some(
                self.apply_column_types(token, slots)
                    .and_then(|()| self.pass(token)),
            );
        }
        if !self.in_preamble()
            || self.context.depth() > 0
            || Command::in_text(name)
                .or_else(|| Command::in_math(name))
                .is_some()
        {
            return None;
        }
        // Its arguments may name macros that are not meant to be called.
        let mut skip = || {
            self.eat(TokenKind::Character('*'));
            while self.optional(token)?.is_some()
                || self
                    .eat_after_spaces(TokenKind::BeginGroup)
                    .map(|brace| self.rest_of_group(brace))
                    .transpose()?
                    .is_some()
            {}
            Ok(())
        };
        Some(skip())
    }

    /// Whether a definition of `name` is about the looks of pages, and so is passed over.
    pub fn is_about_pages(&self, name: &str, meaning: Meaning<'a>) -> bool {
        let is_internal = |token: &Token<'_>| matches!(token.kind, TokenKind::Command(name) if name.contains('@') || name == r"\fontsize");
        self.typesetter.is_some()
            && STRUCTURAL.contains(&name)
            && matches!(meaning, Meaning::Macro(new) if new.body.iter().any(is_internal))
    }

    /// Reports what is still open, and closes it, so that the grammar sees balanced groups.
    fn close_all(&mut self) {
        while self.context.depth() > 0 {
            self.force_close(None);
        }
    }

    /// Reports the innermost group as never closed, and closes it before `end`.
    pub fn force_close(&mut self, end: Option<Token<'a>>) {
        let span = self.context.level.span;
        let made = |kind| Token { kind, span };
        let (opener, closer) = match self.context.level.opener {
            Opener::Environment(name) => {
                let closer = match self
                    .environments
                    .pop_if(|begun| begun.depth == self.context.depth())
                {
                    Some(begun) => {
                        Vec::from_iter((!begun.is_wrapper).then(|| made(TokenKind::EndGroup)))
                    }
                    None => [
                        vec![made(TokenKind::Command(r"\end"))],
                        self.braced(
                            made(TokenKind::Space),
                            &self.characters(made(TokenKind::Space), name),
                        ),
                    ]
                    .concat(),
                };
                (format!(r"\begin{{{name}}}"), closer)
            }
            Opener::Formula(dollars @ ("$" | "$$")) => (
                dollars.to_owned(),
                vec![made(TokenKind::MathShift); dollars.len()],
            ),
            Opener::Formula(closer) => (
                closer.replace(')', "(").replace(']', "["),
                vec![made(TokenKind::Command(closer))],
            ),
            Opener::Invisible => (r"\begingroup".to_owned(), vec![made(TokenKind::EndGroup)]),
            Opener::Brace | Opener::Start => ("{".to_owned(), vec![made(TokenKind::EndGroup)]),
        };
        let error = Diagnostic::error(Code::Unclosed, span, format!("`{opener}` is never closed"))
            .label("opened here");
        // What a macro of ours opened is open only because of a fault that is reported further out.
        if span.is_typed() || self.trail.own_call(span).is_some() {
            self.report(end.into_iter().fold(error, |error, end| {
                error.related(end.span, "it is still open here")
            }));
        }
        self.tokens.extend(closer);
        self.scope.close_group();
        self.context.close();
    }
}
