//! The document reader: the client of the engine that carries out every macro, and leaves tokens for the grammar.
//!
//! What it leaves is TeX without macros: text, formulas, and the markers of structure such as `\mathc@heading`, to
//! which the kernel's `\section` and its kin expand. It follows groups and modes as TeX's main control does, but builds
//! no boxes. Its output is always balanced, since it closes whatever the input leaves open.

mod alignment;
mod blocks;
mod boxes;
mod columns;
mod commands;
mod control;
mod definitions;
mod environments;
mod faults;
mod formats;
mod formulas;
mod frames;
mod front_matter;
mod grammar;
mod index;
mod inputs;
mod packages;
mod runaways;
mod skim;
mod slots;
mod suggestions;
mod verbatim;

use mathc_ir::command::Command;
use mathc_ir::{Categories, Diagnostics, Token, TokenKind};

use self::alignment::Alignment;
pub(super) use self::alignment::DIAGRAM_ENVIRONMENTS;
use self::blocks::BlockState;
pub use self::blocks::{Block, Continuation, Ending, Surroundings, block};
use self::environments::Begun;
pub use self::formats::faults_of_formats;
use self::formats::{definitions_format, formula_format};
pub(super) use self::formats::{document_format, exact_format};
use self::frames::{Closer, Frame};
pub(super) use self::grammar::expands_argument;
pub use self::packages::MissingPackage;
pub use self::suggestions::packages_with;
use super::engine::{Engine, Mode, Origin, Placeholder, Tokens};
use super::latex::package_for_command;
use super::{Changes, Host, Lexer, Setting, State, Trail};

/// What came of reading a text.
pub struct Expanded<'a> {
    /// The tokens, free of macros.
    pub tokens: Vec<Token<'a>>,
    /// Where they came from.
    pub trail: Trail<'a>,
}

/// What is being read.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// A formula by itself. It may be written back as TeX, so its tokens keep their spelling where they can.
    Formula,
    Document,
}

struct Reader<'a> {
    engine: Engine<'a>,
    purpose: Purpose,
    output: Tokens<'a>,
    diagnostics: Diagnostics,
    block: BlockState,

    /// The innermost open group, and those around it.
    frame: Frame<'a>,
    outer: Vec<Frame<'a>>,
    /// What the output needs when the open groups end.
    closers: Vec<Closer>,
    environments: Vec<Begun<'a>>,
    alignments: Vec<Alignment<'a>>,

    /// The counters that the output shows, and that the block has not read.
    placeholders: Vec<Placeholder>,
    /// How many boxes are being filled that a register is to hold.
    captures: usize,
    /// How many characters and symbols have been set. It tells whether some stretch shows anything, and how wide it is.
    glyphs: usize,
    /// Where the output ended after a command that found none of its options, which must not take a later `[` or `*`.
    end_without_option: usize,
    /// Whether any character may be active in formulas, once that has been looked up.
    has_math_active: Option<bool>,
    faults: faults::Faults,
    runaways: runaways::Runaways,
}

impl<'a> Reader<'a> {
    fn new(engine: Engine<'a>, purpose: Purpose) -> Self {
        Self {
            engine,
            purpose,
            output: Vec::new(),
            diagnostics: Diagnostics::default(),
            block: BlockState::default(),
            frame: Frame::outermost(),
            outer: Vec::new(),
            closers: Vec::new(),
            environments: Vec::new(),
            alignments: Vec::new(),
            placeholders: Vec::new(),
            captures: 0,
            glyphs: 0,
            end_without_option: usize::MAX,
            has_math_active: None,
            faults: faults::Faults::default(),
            runaways: runaways::Runaways::default(),
        }
    }

    fn finish(self, diagnostics: &mut Diagnostics) -> Expanded<'a> {
        diagnostics.extend(self.diagnostics);
        Expanded {
            tokens: self.output,
            trail: self.engine.trail,
        }
    }
}

/// Whether the formula `tokens` has anything to expand. Most have not, and need not pay for it.
pub fn has_macros<'a>(tokens: &[Token<'_>], state: &State, host: &dyn Host<'a>) -> bool {
    tokens.iter().any(|token| match token.kind {
        // The grammar knows these only as settings of a table.
        TokenKind::Command(r"\def" | r"\renewcommand") => true,
        // The grammar has KaTeX's symbol of this name, but in LaTeX it stands for nothing.
        TokenKind::Command(r"\empty") => true,
        TokenKind::Command(r"\begin") => !state.is_empty(),
        TokenKind::Command(name) if state.contains(name) => true,
        TokenKind::Command(name) => {
            Command::in_math(name).is_none()
                && Command::in_text(name).is_none()
                && (package_for_command(name).is_some()
                    || formula_format(host.new_lexer()).meaning(name).is_some())
        }
        _ => false,
    })
}

/// Expands a formula, which is `tokens` and then what `lexer` reads of `text`.
pub fn formula<'a>(
    setting: Setting<'a>,
    text: &'a str,
    tokens: &[Token<'a>],
    lexer: Lexer<'a>,
    diagnostics: &mut Diagnostics,
) -> Expanded<'a> {
    let format = formula_format(setting.host.new_lexer());
    let mut reader = Reader::new(
        Engine::new(setting, format, text, lexer, Origin::Author),
        Purpose::Formula,
    );
    reader.engine.mode = Mode::Math;
    reader.engine.input.push(tokens);

    reader.run();
    reader.close_all();
    reader
        .diagnostics
        .extend(reader.engine.open_conditional_warning());
    reader.finish(diagnostics)
}

/// Reads a file of definitions, and gives what it changes. As in a package, `@` is a letter in it.
pub fn definitions<'a>(
    setting: Setting<'a>,
    text: &'a str,
    diagnostics: &mut Diagnostics,
) -> (Changes, Trail<'a>) {
    let format = definitions_format(setting.host.new_lexer());
    let lexer = setting.host.lexer(text, 0, setting.arena);
    let mut reader = Reader::new(
        Engine::new(setting, format, text, lexer, Origin::Author),
        Purpose::Formula,
    );

    reader.engine.scope.categories = Categories::PACKAGE;
    reader.block.surroundings.setups = 1;
    reader.run();
    reader.close_all();
    reader.engine.scope.categories = Categories::USUAL;

    (
        reader.engine.scope.changes(),
        reader.finish(diagnostics).trail,
    )
}
