//! What the remover knows: the few commands that it carries out, and what the library tells of all the others.

use std::sync::OnceLock;

use mathc_ir::command::{Command, Meaning as Effect};
use mathc_ir::{Token, TokenKind};
use rustc_hash::FxHashSet;

use crate::expand::NewLexer;
use crate::expand::engine::tokens::name_of;
use crate::expand::engine::{
    Action, Format, Macro, Meaning, NO_VALUE, Opacity, Primitive, Value, primitive,
};
use crate::expand::latex;
use crate::expand::reader::{document_format, exact_format};

/// The primitives, besides conditionals, whose effect does not depend on what only TeX knows.
const PRIMITIVES: &str = r"
    \relax \mathc@relax \protect \expandafter \noexpand \csname \endcsname \expanded \unexpanded \the \string \detokenize
    \number \romannumeral \unless \global \long \protected \outer \def \gdef \edef \xdef \let \futurelet \numexpr \dimexpr";

/// A command that the remover carries out by itself.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Own {
    Begin,
    End,
    /// What follows the code at the end of an environment of the author's.
    Ended,
    BeginGroup,
    EndGroup,
    MakeAtLetter,
    MakeAtOther,
    EnsureMath,
    Xspace,
    Input,
    Include,
    Import,
    SubImport,
    UsePackage,
    IncludeOnly,
    IfFileExists,
    EndInput,
}

#[rustfmt::skip]
const OWN: &[(&str, Own)] = &[
    (r"\begin", Own::Begin), (r"\end", Own::End), (r"\mathc@ended", Own::Ended),
    (r"\begingroup", Own::BeginGroup), (r"\endgroup", Own::EndGroup),
    (r"\makeatletter", Own::MakeAtLetter), (r"\makeatother", Own::MakeAtOther),
    (r"\ensuremath", Own::EnsureMath), (r"\xspace", Own::Xspace),
    (r"\input", Own::Input), (r"\include", Own::Include), (r"\includeonly", Own::IncludeOnly),
    (r"\import", Own::Import), (r"\inputfrom", Own::Import), (r"\includefrom", Own::Import),
    (r"\subimport", Own::SubImport), (r"\subinputfrom", Own::SubImport), (r"\subincludefrom", Own::SubImport),
    (r"\usepackage", Own::UsePackage), (r"\RequirePackage", Own::UsePackage),
    (r"\IfFileExists", Own::IfFileExists), (r"\endinput", Own::EndInput),
];

impl Own {
    pub fn numbered(number: u16) -> Self {
        OWN[usize::from(number)].1
    }
}

/// `\repeat` is a `\fi` that also ends the `\loop` before it.
static REPEAT: Primitive = primitive(r"\repeat", Action::Fi);

/// The kernel's list of the names that LaTeX and its packages read, although our own files do not.
const READ_BY_LATEX: &str = r"\mathc@readbylatex";

pub(super) struct Knowledge {
    /// What the remover carries out.
    pub format: Format,
    /// What the reader would, from which the remover learns the shapes of commands.
    pub library: &'static Format,
    /// The commands that stand in the body of a macro of the library.
    mentioned: FxHashSet<&'static str>,
}

static KNOWLEDGE: OnceLock<Knowledge> = OnceLock::new();

impl Knowledge {
    pub fn get(new_lexer: NewLexer) -> &'static Self {
        KNOWLEDGE.get_or_init(|| {
            let library = document_format(new_lexer);
            let bodies = library.commands().filter_map(|(_, meaning)| match meaning {
                Meaning::Macro(found) => Some(found.body),
                _ => None,
            });
            let mentioned = bodies.flatten().filter_map(name_of).collect();
            Self {
                format: own_format(exact_format(new_lexer), library),
                library,
                mentioned,
            }
        })
    }

    /// The library's macro `name`, if it has one.
    pub fn macro_named(&self, name: &str) -> Option<&'static Macro<'static>> {
        match self.library.meaning(name)? {
            Meaning::Macro(found) => Some(found),
            _ => None,
        }
    }

    /// Whether `name` is a command of LaTeX or of a common package.
    pub fn is_standard(&self, name: &str) -> bool {
        grammar_command(name).is_some() || self.macro_named(name).is_some()
    }

    /// Whether `name` is a setting: a macro that authors redefine, and that LaTeX reads.
    pub fn is_setting(&self, name: &str) -> bool {
        let is_listed = |list: &Macro<'_>| {
            list.body
                .iter()
                .any(|token| token.kind == TokenKind::Command(name))
        };
        self.macro_named(name)
            .is_some_and(|found| !found.traits.has_specification && found.parameters.is_empty())
            || self.macro_named(READ_BY_LATEX).is_some_and(is_listed)
    }

    /// Whether other commands of LaTeX's may call the macro `name`.
    pub fn is_called_by_latex(&self, name: &str) -> bool {
        self.macro_named(name).is_some_and(|found| {
            !found.traits.has_specification
                || self.mentioned.contains(name)
                || self
                    .library
                    .meaning(&[r"\mathc@guard", name].concat())
                    .is_some()
        })
    }

    /// The primitive of the reader's with which the environment `name` reads its body as it is, if it does.
    pub fn verbatim_reader(&self, name: &str) -> Option<&'static str> {
        let is_reader = |name: &&str| {
            matches!(
                *name,
                r"\mathc@verbatim"
                    | r"\mathc@listing"
                    | r"\mathc@listingoptions"
                    | r"\mathc@comment"
                    | r"\mathc@filecontents"
                    | r"\mathc@sourcepicture"
            )
        };
        let body: &'static [Token<'static>] = self.macro_named(&["\\", name].concat())?.body;
        body.iter().filter_map(name_of).find(is_reader)
    }
}

pub(super) fn grammar_command(name: &str) -> Option<&'static Command> {
    Command::in_math(name).or_else(|| Command::in_text(name))
}

fn own_format(exact: &Format, library: &Format) -> Format {
    let mut format = Format::partial(opaque);
    let mut define = |name, meaning| format.insert(name, Value::Meaning(meaning));

    for (name, meaning) in exact.commands() {
        let is_known = match meaning.action() {
            Some(Action::If(_) | Action::Or | Action::Else | Action::Fi) => true,
            Some(_) => {
                name == r"\catcode"
                    || PRIMITIVES
                        .split_ascii_whitespace()
                        .any(|known| known == name)
            }
            None => !matches!(meaning, Meaning::Register(..)),
        };
        if is_known {
            define(name, meaning);
        }
    }
    // LaTeX's constants serve as numbers. Those of them that are registers never change.
    for (name, meaning) in library.commands() {
        match (name, meaning) {
            (r"\z@", _) => define(name, Meaning::CharCode(0)),
            (r"\m@ne", _) => define(name, Meaning::CharCode(-1)),
            (r"\@ne" | r"\tw@" | r"\thr@@" | r"\active" | r"\@m" | r"\@M", constant) => {
                define(name, constant)
            }
            _ => {}
        }
    }
    define(REPEAT.name, Meaning::Primitive(&REPEAT));

    format.add_primitives(latex::EXACT);
    let own = (0..)
        .zip(OWN)
        .map(|(number, &(name, _))| primitive(name, Action::Client(number)));
    format.add_primitives(own.collect::<Vec<_>>().leak());
    format
}

/// The value of a name that the remover does not carry out.
fn opaque(name: &str) -> Value<'_> {
    let is_command = name.starts_with('\\') || name == NO_VALUE || name.chars().count() == 1;
    let opacity = match (name, grammar_command(name)) {
        _ if !is_command => return Value::Unknown,
        (r"\undefined" | r"\@undefined", _) => return Value::Unset,
        (r"\@nil" | r"\BooleanTrue" | r"\BooleanFalse" | NO_VALUE, _) => Opacity::Constant,
        (_, Some(command)) if !matches!(command.meaning, Effect::Reference(_)) => Opacity::Constant,
        _ if may_be_conditional(name) => Opacity::Conditional,
        _ => Opacity::Total,
    };
    Value::Meaning(Meaning::Opaque(name, opacity))
}

/// Whether `name` may have a `\fi`. Of a package that the library lacks, only TeX's custom of naming them tells.
fn may_be_conditional(name: &str) -> bool {
    match KNOWLEDGE
        .get()
        .and_then(|knowledge| knowledge.library.meaning(name))
    {
        Some(meaning) => matches!(meaning.action(), Some(Action::If(_))),
        None => name.starts_with(r"\if") && name.len() > r"\ifx".len(),
    }
}
