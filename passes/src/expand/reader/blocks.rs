//! Reading a document one block at a time, and the parts of it that only set things up.

use mathc_ir::command::{Command, Meaning as Effect, Role};
use mathc_ir::{Code, Diagnostic, Diagnostics, Span, Token, TokenKind};

use super::commands::Use;
use super::formats::document_format;
use super::{Expanded, MissingPackage, Purpose, Reader};
use crate::expand::engine::tokens::{items, made, name_of};
use crate::expand::engine::{Branch, Conditional, Engine, Mode, Origin, Outcome};
use crate::expand::{Changes, File, Placeholder, Reads, Setting};

/// A file this short is read in place, since it may be a part of a sentence.
const MIN_FILE_OF_BLOCKS: usize = 1000;

/// The macro that holds the marker of the language in force.
const LANGUAGE: &str = r"\mathc@languagemarker";

/// What a block inherits from those before it, besides the values of names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Surroundings {
    /// The included files being read, outermost first.
    pub files: Vec<String>,
    /// What `\import` puts before the names of files.
    pub folder: String,
    /// How many conditionals are open.
    conditionals: usize,
    /// How many stretches are open that only set things up, such as the preamble and a package within it.
    pub(super) setups: usize,
}

/// What follows a block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Continuation {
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

/// What came of reading a block.
pub struct Block<'a> {
    /// Its tokens.
    pub expanded: Expanded<'a>,
    /// How it ends.
    pub ending: Ending,
    /// What the next block inherits.
    pub surroundings: Surroundings,
    /// What it has looked up in the state.
    pub reads: Reads,
    /// What it does to the state.
    pub changes: Changes,
    /// The counters that it shows, in the order in which its tokens number them.
    pub placeholders: Vec<Placeholder>,
    /// The classes and packages that it asked for in vain.
    pub missing: Vec<MissingPackage>,
    /// How many tokens macros made on the way.
    pub work: usize,
}

/// What the reader knows of the block at hand.
#[derive(Default)]
pub(super) struct BlockState {
    pub surroundings: Surroundings,
    continuation: Continuation,
    pub ending: Ending,
    /// Whether the rest of the input is not to be read.
    pub is_done: bool,
    /// Whether only the block's outline is wanted.
    pub is_skimming: bool,
    pub missing: Vec<MissingPackage>,
    /// Where the output of the outermost setup starts.
    setup_start: usize,
}

/// Reads the block `text`. If `is_skimming`, formulas that cannot matter to numbering are left out.
pub fn block<'a>(
    setting: Setting<'a>,
    text: &'a str,
    surroundings: &'a Surroundings,
    continuation: Continuation,
    is_skimming: bool,
    diagnostics: &mut Diagnostics,
) -> Block<'a> {
    let format = document_format(setting.host.new_lexer());
    let mut engine = Engine::new(
        setting,
        format,
        text,
        setting.host.file_lexer(text, 0, setting.arena),
        Origin::Author,
    );
    engine.outer_files = setting
        .arena
        .alloc_slice_fill_iter(surroundings.files.iter().map(String::as_str));
    engine.outer_folder = &surroundings.folder;
    engine.conditionals = vec![
        Conditional {
            branch: Branch::Inherited,
            span: Span::default()
        };
        surroundings.conditionals
    ];

    let mut reader = Reader::new(engine, Purpose::Document);
    reader.output.reserve(text.len().min(1 << 14) + 64);
    reader.block = BlockState {
        surroundings: surroundings.clone(),
        continuation,
        is_skimming,
        ..BlockState::default()
    };
    reader.resume_language();
    reader.run();

    let is_open = reader.has_open_group() || reader.engine.ran_out;
    reader.close_all();
    if reader.in_setup() {
        reader.warn_of_endless_preamble(text);
        reader.keep_only_declarations();
    }

    let BlockState {
        mut ending,
        mut surroundings,
        missing,
        ..
    } = std::mem::take(&mut reader.block);
    if is_open && !continuation.is_last && ending != Ending::Document {
        ending = Ending::Incomplete;
    }
    surroundings.conditionals = reader.engine.conditionals.len();

    Block {
        ending,
        surroundings,
        missing,
        reads: reader.engine.scope.reads(),
        changes: reader.engine.scope.changes(),
        placeholders: std::mem::take(&mut reader.placeholders),
        work: reader.engine.work() + reader.runaways.wasted_work,
        expanded: reader.finish(diagnostics),
    }
}

impl<'a> Reader<'a> {
    /// Stops before `file`, if it can be read as blocks of its own. Tells whether it has.
    pub fn pause_for(&mut self, file: File<'a>, folder: &str) -> bool {
        let last = self
            .output
            .iter()
            .rfind(|token| token.kind != TokenKind::Space);
        let is_between_paragraphs =
            last.is_none_or(|last| matches!(last.kind, TokenKind::PAR | TokenKind::EndGroup));
        let may_pause = self.block.continuation.may_pause
            && (is_between_paragraphs || self.in_setup())
            && file.text.len() >= MIN_FILE_OF_BLOCKS
            && !(file.is_in_memory || file.is_distributed)
            && !self.has_open_group()
            && self.engine.input.depth() == 0
            && !self.engine.input.has_pending();

        if may_pause {
            let offset = self.engine.input.last_gap().end();
            self.block.ending = Ending::Paused {
                file: file.name.to_owned(),
                folder: folder.to_owned(),
                offset,
            };
            self.block.is_done = true;
        }
        may_pause
    }

    /// Starts the block in the language that those before it have left in force, unless that is English.
    fn resume_language(&mut self) {
        if !self.in_setup() && self.engine.is_nonempty(LANGUAGE) {
            let start = Token {
                kind: TokenKind::Space,
                span: Span::default(),
            };
            let marker = self.engine.body_of(start, LANGUAGE);
            self.output.extend(
                marker
                    .into_iter()
                    .map(|token| made(token, token.kind.usual())),
            );
        }
    }

    /// `\mathc@stop` ends the document.
    pub fn stop(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        if self.engine.trail.origin(token.span) == Origin::Package && self.in_setup() {
            let warning = Diagnostic::warning(
                Code::Unsupported,
                token.span,
                "a class or package asks to stop here",
            );
            return Err(warning
                .note("it misses some part of TeX; the document is read all the same")
                .into());
        }

        (self.block.ending, self.block.is_done) = (Ending::Document, true);
        Ok(())
    }

    /// Whether things are being set up, as in the preamble. Whatever is set meanwhile is dropped.
    #[inline]
    pub fn in_setup(&self) -> bool {
        self.block.surroundings.setups > 0
    }

    pub fn begin_setup(&mut self, _: Use<'a>) -> Outcome {
        if !self.in_setup() {
            self.block.setup_start = self.output.len();
        }
        self.block.surroundings.setups += 1;
        Ok(())
    }

    pub fn end_setup(&mut self, _: Use<'a>) -> Outcome {
        if self.block.surroundings.setups == 1 {
            self.keep_only_declarations();
            if self.depth() == 0 && self.output.is_empty() {
                self.engine.mode = Mode::Vertical;
            }
        }
        self.block.surroundings.setups = self.block.surroundings.setups.saturating_sub(1);
        Ok(())
    }

    /// `\mathc@ifsetup{yes}{no}`
    pub fn if_in_setup(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let (yes, no) = (self.engine.argument(token)?, self.engine.argument(token)?);
        self.engine.insert(if self.in_setup() { &yes } else { &no })
    }

    /// `\mathc@quietly{code}` runs a class's code for the sake of its assignments. It can set, report and leave open nothing.
    pub fn quietly(&mut self, used: Use<'a>) -> Outcome {
        let code = self.engine.argument(used.token)?;
        self.read_quietly(used, &code)
    }

    pub fn read_quietly(&mut self, used: Use<'a>, code: &[Token<'a>]) -> Outcome {
        let (depth, conditionals, mode) = (
            self.depth(),
            self.engine.conditionals.len(),
            self.engine.mode,
        );
        let setups = self.block.surroundings.setups;
        self.begin_setup(used)?;
        self.faults.muted += 1;

        let outcome = self.read_isolated(code);
        self.close_unclosed(self.depth().saturating_sub(depth), None);

        self.faults.muted -= 1;
        self.block.surroundings.setups = setups + 1;
        self.end_setup(used)?;
        self.engine.conditionals.truncate(conditionals);
        self.engine.mode = mode;
        outcome.or_else(|stop| self.abandon_class_code(used.token, stop))
    }

    /// Warns if the document ends within its preamble, although `text`, its last block, has a body that should end it.
    fn warn_of_endless_preamble(&mut self, text: &str) {
        let is_over = self.block.continuation.is_last || self.block.ending == Ending::Document;
        if let Some(start) = text.rfind(r"\end{document}").filter(|_| is_over) {
            let span = Span::new(start, start + r"\end{document}".len());
            let message = "the preamble has not ended by here, so nothing is shown";
            let warning = Diagnostic::warning(Code::Unclosed, span, message);
            self.report(warning.note(r"`\begin{document}` is missing, or something before it has taken it as an argument"));
        }
    }

    /// Drops all that the setup has put in the output, but for what it tells the numbering pass.
    fn keep_only_declarations(&mut self) {
        let start = self.block.setup_start.min(self.output.len());
        self.forget_openers(start);

        let dropped = self.output.split_off(start);
        let mut index = 0;
        while let Some(token) = dropped.get(index) {
            let length = match name_of(token).and_then(Command::in_text) {
                Some(command) if is_lasting(command) => {
                    let count = 1
                        + command.signature.slots.len()
                        + usize::from(command.signature.arguments);
                    let declaration = items(&dropped[index..]).take(count).flatten();
                    let before = self.output.len();
                    self.output.extend(declaration);
                    self.output.len() - before
                }
                _ => 1,
            };
            index += length;
        }
    }
}

/// Whether `command` is a declaration that concerns the whole document.
fn is_lasting(command: &Command) -> bool {
    use mathc_ir::command::Declaration::*;
    matches!(
        command.meaning,
        Effect::Document(Role::Declaration(
            Word | External | Setting | Field | Bibliography | Work
        ))
    )
}
