//! The commands that the engine carries out, and the macros of LaTeX that are made of them.

use mathc_ir::Recent;

use super::choice::Question;
use super::conditional::Test;
use super::define::Prefixes;
use super::document::Native;
use super::include::Inclusion;
use super::latex::Novelty;

#[derive(PartialEq)]
pub(super) enum Builtin {
    /// A macro in TeX: its parameters, as for `\def` or else for `\NewDocumentCommand`, and its body.
    Macro(&'static str, &'static str),

    // Definitions
    Prefix(Prefixes),
    Def(Prefixes),
    Let,
    FutureLet,
    NewIf,
    NewCommand(Novelty),
    RobustCommand,
    NewEnvironment(Novelty),
    DocumentCommand(Novelty),
    DocumentEnvironment(Novelty),
    CommandCopy,
    MathOperator,
    PairedDelimiter,

    // Expandable
    ExpandAfter,
    NoExpand,
    CsName,
    String,
    Detokenize,
    Unexpanded,
    Expanded,
    The,
    Number,
    RomanNumeral,
    If(Test),
    Unless,
    Or,
    Else,
    Fi,
    /// Asks a question, and takes an argument for yes, for no, or both.
    Choose(Question, [bool; 2]),
    ProcessList,
    /// Sets delimiters round a formula, for a `\DeclarePairedDelimiter`.
    Paired,

    // Looking ahead, and loops
    IfNextChar,
    For,
    EnsureMath,
    Xspace,

    // Groups, and how characters are read
    Catcode,
    MakeAt(mathc_ir::Category),
    BeginGroup,
    EndGroup,
    Begin,
    End,
    /// What follows the end code of a user's environment.
    Ended,

    // Files
    Include(Inclusion),
    IncludeOnly,
    IfFileExists,
    EndInput,

    // Only for typesetting
    NewCount,
    Arithmetic(char),
    ChangeCase {
        upper: bool,
    },
    Error,
    Document(Native),
    /// Shows a counter in this style.
    CounterValue(&'static str),
}

impl Builtin {
    /// Whether it acts within `\edef`, `\csname` or a number.
    pub fn is_expandable(&self) -> bool {
        use Builtin::*;
        matches!(
            self,
            ExpandAfter
                | NoExpand
                | CsName
                | String
                | Detokenize
                | Unexpanded
                | Expanded
                | The
                | Number
                | RomanNumeral
                | If(_)
                | Unless
                | Or
                | Else
                | Fi
                | Choose(..)
                | ProcessList
                | Paired
                | CounterValue(_)
        )
    }

    pub fn defines(&self) -> bool {
        use Builtin::*;
        matches!(
            self,
            Prefix(_)
                | Def(_)
                | Let
                | FutureLet
                | NewIf
                | NewCommand(_)
                | RobustCommand
                | NewEnvironment(_)
                | DocumentCommand(_)
                | DocumentEnvironment(_)
                | CommandCopy
                | MathOperator
                | PairedDelimiter
        )
    }
}

/// What an expansion is for. Each knows more commands than the one before.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Rewriting,
    Formula,
    Document,
}

/// The command called `name`, with a name that lasts.
pub(super) fn named(name: &str, purpose: Purpose) -> Option<(&'static str, &'static Builtin)> {
    type Entry = (&'static str, &'static Builtin);
    thread_local!(static RECENT: [Recent<Entry>; 3] = const { [const { Recent::new() }; 3] });
    let tables = [&COMMANDS, &TYPESETTING, &super::document::TEMPLATES];
    let look_up = || {
        tables[..=purpose as usize]
            .iter()
            .rev()
            .find_map(|table| table.get_entry(name))
            .map(|(&name, builtin)| (name, builtin))
    };
    RECENT.with(|recent| recent[purpose as usize].get(name, look_up))
}

/// Whether a formula with this command must be expanded. The grammar knows the exceptions itself.
pub(super) fn is_needed_in_formulas(name: &str) -> bool {
    named(name, Purpose::Formula).is_some()
        && !matches!(name, r"\begin" | r"\end" | r"\ensuremath" | r"\space")
}

const fn def(is_global: bool, is_expanded: bool) -> Builtin {
    Builtin::Def(Prefixes {
        is_global,
        is_expanded,
        ..Prefixes::NONE
    })
}

const fn choose(question: Question) -> Builtin {
    Builtin::Choose(question, [true, true])
}

const YES: [bool; 2] = [true, false];
const NO: [bool; 2] = [false, true];

static COMMANDS: phf::Map<&str, Builtin> = phf::phf_map! {
    r"\global" => Builtin::Prefix(Prefixes { is_global: true, ..Prefixes::NONE }),
    r"\long" => Builtin::Prefix(Prefixes { is_long: true, ..Prefixes::NONE }),
    r"\protected" => Builtin::Prefix(Prefixes { is_protected: true, ..Prefixes::NONE }),
    r"\outer" => Builtin::Prefix(Prefixes::NONE),
    r"\def" => def(false, false),
    r"\gdef" => def(true, false),
    r"\edef" | r"\protected@edef" => def(false, true),
    r"\xdef" | r"\protected@xdef" => def(true, true),
    r"\let" => Builtin::Let,
    r"\futurelet" => Builtin::FutureLet,
    r"\newif" => Builtin::NewIf,
    r"\newcommand" | r"\newrobustcmd" => Builtin::NewCommand(Novelty::New),
    r"\renewcommand" | r"\renewrobustcmd" => Builtin::NewCommand(Novelty::Renewed),
    r"\providecommand" => Builtin::NewCommand(Novelty::Provided),
    r"\DeclareRobustCommand" => Builtin::RobustCommand,
    r"\newenvironment" => Builtin::NewEnvironment(Novelty::New),
    r"\renewenvironment" => Builtin::NewEnvironment(Novelty::Renewed),
    r"\NewDocumentCommand" | r"\NewExpandableDocumentCommand" => Builtin::DocumentCommand(Novelty::New),
    r"\RenewDocumentCommand" | r"\RenewExpandableDocumentCommand" => Builtin::DocumentCommand(Novelty::Renewed),
    r"\ProvideDocumentCommand" => Builtin::DocumentCommand(Novelty::Provided),
    r"\DeclareDocumentCommand" | r"\DeclareExpandableDocumentCommand" => Builtin::DocumentCommand(Novelty::Any),
    r"\NewDocumentEnvironment" => Builtin::DocumentEnvironment(Novelty::New),
    r"\RenewDocumentEnvironment" => Builtin::DocumentEnvironment(Novelty::Renewed),
    r"\ProvideDocumentEnvironment" => Builtin::DocumentEnvironment(Novelty::Provided),
    r"\DeclareDocumentEnvironment" => Builtin::DocumentEnvironment(Novelty::Any),
    r"\NewCommandCopy" | r"\RenewCommandCopy" | r"\DeclareCommandCopy" | r"\LetLtxMacro" => Builtin::CommandCopy,
    r"\DeclareMathOperator" => Builtin::MathOperator,
    r"\DeclarePairedDelimiter" => Builtin::PairedDelimiter,
    r"\@paired" => Builtin::Paired,

    r"\expandafter" => Builtin::ExpandAfter,
    r"\noexpand" => Builtin::NoExpand,
    r"\csname" => Builtin::CsName,
    r"\string" => Builtin::String,
    r"\detokenize" => Builtin::Detokenize,
    r"\unexpanded" => Builtin::Unexpanded,
    r"\expanded" => Builtin::Expanded,
    r"\the" => Builtin::The,
    r"\number" => Builtin::Number,
    r"\romannumeral" => Builtin::RomanNumeral,

    r"\iftrue" => Builtin::If(Test::Constant(true)),
    r"\iffalse" => Builtin::If(Test::Constant(false)),
    r"\if" => Builtin::If(Test::Character),
    r"\ifcat" => Builtin::If(Test::Category),
    r"\ifx" => Builtin::If(Test::Meaning),
    r"\ifnum" => Builtin::If(Test::Number),
    r"\ifdim" => Builtin::If(Test::Dimension),
    r"\ifodd" => Builtin::If(Test::Odd),
    r"\ifcase" => Builtin::If(Test::Case),
    r"\ifdefined" => Builtin::If(Test::Defined),
    r"\ifcsname" => Builtin::If(Test::CsName),
    r"\ifmmode" => Builtin::If(Test::InMath),
    r"\ifhmode" | r"\ifpdf" | r"\ifpdftex" | r"\ifPDFTeX" | r"\if@mainmatter" => Builtin::If(Test::State(true)),
    r"\ifvmode" | r"\ifinner" | r"\ifxetex" | r"\ifluatex" => Builtin::If(Test::State(false)),
    r"\ifvoid" | r"\ifhbox" | r"\ifvbox" | r"\ifeof" => Builtin::If(Test::Register),
    r"\unless" => Builtin::Unless,
    r"\or" => Builtin::Or,
    r"\else" => Builtin::Else,
    r"\fi" | r"\repeat" => Builtin::Fi,

    r"\IfBooleanTF" => choose(Question::Boolean),
    r"\IfBooleanT" => Builtin::Choose(Question::Boolean, YES),
    r"\IfBooleanF" => Builtin::Choose(Question::Boolean, NO),
    r"\IfValueTF" => choose(Question::HasValue),
    r"\IfValueT" => Builtin::Choose(Question::HasValue, YES),
    r"\IfValueF" => Builtin::Choose(Question::HasValue, NO),
    r"\IfNoValueTF" => choose(Question::HasNoValue),
    r"\IfNoValueT" => Builtin::Choose(Question::HasNoValue, YES),
    r"\IfNoValueF" => Builtin::Choose(Question::HasNoValue, NO),
    r"\IfBlankTF" | r"\ifblank" => choose(Question::Blank),
    r"\IfBlankT" => Builtin::Choose(Question::Blank, YES),
    r"\IfBlankF" => Builtin::Choose(Question::Blank, NO),
    r"\ifstrempty" => choose(Question::Empty),
    r"\ifstrequal" => choose(Question::SameText),
    r"\ifdef" => choose(Question::Defined),
    r"\ifundef" => choose(Question::Undefined),
    r"\ifdefempty" => choose(Question::EmptyMacro),
    r"\@ifundefined" | r"\ifcsundef" => choose(Question::UndefinedName),
    r"\ifthenelse" => choose(Question::Formula),
    r"\ProcessList" => Builtin::ProcessList,

    r"\@ifnextchar" | r"\kernel@ifnextchar" | r"\new@ifnextchar" => Builtin::IfNextChar,
    r"\@ifstar" => Builtin::Macro("#1", r"\@ifnextchar*{\@firstoftwo{#1}}"),
    r"\@testopt" => Builtin::Macro("#1#2", r"\@ifnextchar[{#1}{#1[{#2}]}"),
    r"\@dblarg" => Builtin::Macro("m o m", r"\IfValueTF{#2}{#1[{#2}]}{#1[{#3}]}{#3}"),
    r"\@for" | r"\@tfor" => Builtin::For,
    r"\ensuremath" => Builtin::EnsureMath,
    r"\xspace" => Builtin::Xspace,
    r"\@firstofone" | r"\@iden" => Builtin::Macro("#1", "#1"),
    r"\@firstoftwo" => Builtin::Macro("#1#2", "#1"),
    r"\@secondoftwo" => Builtin::Macro("#1#2", "#2"),
    r"\@gobble" => Builtin::Macro("#1", ""),
    r"\@gobbletwo" => Builtin::Macro("#1#2", ""),
    r"\@car" => Builtin::Macro(r"#1#2\@nil", "#1"),
    r"\@cdr" => Builtin::Macro(r"#1#2\@nil", "#2"),
    r"\@empty" | r"\empty" => Builtin::Macro("", ""),
    r"\space" => Builtin::Macro("", " "),
    r"\@nnil" => Builtin::Macro("", r"\@nil"),
    r"\@namedef" => Builtin::Macro("#1", r"\expandafter\def\csname#1\endcsname"),
    r"\@nameuse" => Builtin::Macro("#1", r"\csname#1\endcsname"),
    r"\@arabic" => Builtin::Macro("#1", r"\number#1 "),
    r"\@roman" => Builtin::Macro("#1", r"\romannumeral#1 "),
    r"\g@addto@macro" => Builtin::Macro("#1#2", r"\xdef#1{\unexpanded\expandafter{#1#2}}"),

    r"\catcode" => Builtin::Catcode,
    r"\makeatletter" => Builtin::MakeAt(mathc_ir::Category::Letter),
    r"\makeatother" => Builtin::MakeAt(mathc_ir::Category::Other),
    r"\begingroup" | r"\bgroup" => Builtin::BeginGroup,
    r"\endgroup" | r"\egroup" => Builtin::EndGroup,
    r"\begin" => Builtin::Begin,
    r"\end" => Builtin::End,
    r"\end@ed" => Builtin::Ended,

    r"\input" => Builtin::Include(Inclusion::Input),
    r"\include" => Builtin::Include(Inclusion::Pages),
    r"\import" | r"\inputfrom" | r"\includefrom" => Builtin::Include(Inclusion::Import),
    r"\subimport" | r"\subinputfrom" | r"\subincludefrom" => Builtin::Include(Inclusion::SubImport),
    r"\usepackage" | r"\RequirePackage" => Builtin::Include(Inclusion::Packages),
    r"\includeonly" => Builtin::IncludeOnly,
    r"\IfFileExists" => Builtin::IfFileExists,
    r"\InputIfFileExists" => Builtin::Macro("#1#2", r"\IfFileExists{#1}{#2\input{#1}}"),
    r"\endinput" => Builtin::EndInput,
};

/// What rewriting leaves to TeX.
static TYPESETTING: phf::Map<&str, Builtin> = phf::phf_map! {
    r"\newcount" => Builtin::NewCount,
    r"\advance" => Builtin::Arithmetic('+'),
    r"\multiply" => Builtin::Arithmetic('*'),
    r"\divide" => Builtin::Arithmetic('/'),
    r"\chardef" => Builtin::Macro("#1", r"\newcount#1#1"),
    r"\uppercase" => Builtin::ChangeCase { upper: true },
    r"\lowercase" => Builtin::ChangeCase { upper: false },
    r"\MakeUppercase" => Builtin::Macro("#1", r"\expandafter\uppercase\expandafter{\expanded{#1}}"),
    r"\MakeLowercase" => Builtin::Macro("#1", r"\expandafter\lowercase\expandafter{\expanded{#1}}"),
    r"\errmessage" => Builtin::Error,
    r"\PackageError" | r"\ClassError" => Builtin::Macro("#1#2#3", r"\errmessage{#1: #2}"),
    r"\message" | r"\show" | r"\typeout" | r"\wlog" | r"\NeedsTeXFormat" => Builtin::Macro("#1", ""),
    r"\PackageWarning" | r"\PackageInfo" | r"\ClassWarning" => Builtin::Macro("#1#2", ""),
    r"\loop" => Builtin::Macro(r"#1\repeat", r"\def\iterate{#1\relax\expandafter\iterate\fi}\iterate"),
    r"\mathpalette" => Builtin::Macro(
        "#1#2",
        r"\mathchoice{#1\displaystyle{#2}}{#1\textstyle{#2}}{#1\scriptstyle{#2}}{#1\scriptscriptstyle{#2}}",
    ),
    r"\tmspace" => Builtin::Macro("#1#2#3", r"\ifmmode\mskip#1#2\else\kern#1#3\fi\relax"),
    r"\m@th" => Builtin::Macro("", ""),
    r"\newboolean" | r"\newbool" | r"\newtoggle" => Builtin::Macro("#1", r"\expandafter\newif\csname if#1\endcsname"),
    r"\setboolean" | r"\setbool" | r"\settoggle" => Builtin::Macro("#1#2", r"\csname#1#2\endcsname"),
    r"\booltrue" | r"\toggletrue" => Builtin::Macro("#1", r"\csname#1true\endcsname"),
    r"\boolfalse" | r"\togglefalse" => Builtin::Macro("#1", r"\csname#1false\endcsname"),
    r"\ifbool" | r"\iftoggle" => Builtin::Macro("#1", r"\ifthenelse{\boolean{#1}}"),
    r"\whiledo" => Builtin::Macro("#1#2", r"\ifthenelse{#1}{#2\whiledo{#1}{#2}}{}"),
    r"\csdef" => Builtin::Macro("#1", r"\@namedef{#1}"),
    r"\csuse" => Builtin::Macro("#1", r"\@nameuse{#1}"),
    r"\appto" | r"\gappto" => Builtin::Macro("", r"\g@addto@macro"),
};
