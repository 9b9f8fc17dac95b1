//! LaTeX on top of the engine.
//!
//! Most of it is written in TeX, in the files of `passes/latex/`, which [`library`] lists. A command is written in
//! Rust only if TeX is the wrong tool for it: it reads a little language of its own, it is in the inner loop of every
//! document, or its errors need to point at an argument.

mod blocks;
mod calc;
mod case;
mod chemistry;
mod counters;
mod definitions;
mod first_use;
mod floating;
mod ifthen;
mod labels;
mod library;
mod lists;
mod matrices;
mod patches;
mod questions;
mod rows;
mod slots;
mod styles;
mod units;
mod writer;

pub(super) use self::calc::evaluate;
pub(crate) use self::counters::styled;
pub(super) use self::first_use::{package_for_command, serves_formulas};
pub use self::library::{LibraryFile, LibraryKind, library};
pub(super) use self::library::{Preload, find, kernel};
pub(super) use self::questions::is_spaced_by_xspace;
use self::questions::{Branches, Question};
pub(super) use self::slots::symbol_at;
use super::engine::{Action, Novelty, Primitive, primitive};

/// A command that defines another.
macro_rules! definer {
    ($name:literal, $function:ident $(, $argument:expr)*) => {
        primitive($name, Action::Define(|engine, token, prefixes| {
            let definition = definitions::$function(engine, token $(, $argument)*)?;
            Ok(super::engine::Assignments { is_global: prefixes.is_global, ..definition })
        }))
    };
}

/// A test that takes its branches as arguments.
macro_rules! test {
    ($name:literal, $question:ident, $branches:ident) => {
        primitive(
            $name,
            Action::Expand(|engine, token| {
                questions::choose(engine, token, Question::$question, Branches::$branches)
            }),
        )
    };
}

/// A command that shows a number in a style.
macro_rules! style {
    ($name:literal, $style:literal) => {
        primitive(
            $name,
            Action::ShowNumber(
                |engine, token| counters::show(engine, token, $style),
                $style,
            ),
        )
    };
}

/// The commands that do just what LaTeX's do, so that the macro remover can carry them out ahead of TeX.
#[rustfmt::skip]
pub(super) static EXACT: &[Primitive] = {
    use Action::*;
    use Novelty::*;
    &[
        definer!(r"\newcommand", command, New),
        definer!(r"\renewcommand", command, Renewed),
        definer!(r"\providecommand", command, Provided),
        definer!(r"\DeclareRobustCommand", robust_command, Any),
        definer!(r"\newrobustcmd", robust_command, New),
        definer!(r"\renewrobustcmd", robust_command, Renewed),
        definer!(r"\providerobustcmd", robust_command, Provided),
        definer!(r"\newenvironment", environment, New),
        definer!(r"\renewenvironment", environment, Renewed),
        definer!(r"\NewDocumentCommand", document_command, New),
        definer!(r"\RenewDocumentCommand", document_command, Renewed),
        definer!(r"\ProvideDocumentCommand", document_command, Provided),
        definer!(r"\DeclareDocumentCommand", document_command, Any),
        definer!(r"\NewExpandableDocumentCommand", expandable_command, New),
        definer!(r"\RenewExpandableDocumentCommand", expandable_command, Renewed),
        definer!(r"\ProvideExpandableDocumentCommand", expandable_command, Provided),
        definer!(r"\DeclareExpandableDocumentCommand", expandable_command, Any),
        definer!(r"\NewDocumentEnvironment", document_environment, New),
        definer!(r"\RenewDocumentEnvironment", document_environment, Renewed),
        definer!(r"\ProvideDocumentEnvironment", document_environment, Provided),
        definer!(r"\DeclareDocumentEnvironment", document_environment, Any),
        definer!(r"\NewCommandCopy", copy),
        definer!(r"\RenewCommandCopy", copy),
        definer!(r"\DeclareCommandCopy", copy),
        definer!(r"\LetLtxMacro", copy),
        definer!(r"\DeclareMathOperator", operator),
        definer!(r"\DeclarePairedDelimiter", paired_delimiter),
        definer!(r"\newif", conditional),
        primitive(r"\mathc@paired", Expand(definitions::use_paired_delimiter)),
        primitive(r"\protected@edef", Define(|engine, token, prefixes| engine.edef(token, prefixes))),
        primitive(r"\protected@xdef", Define(|engine, token, prefixes| engine.edef(token, prefixes.global()))),

        test!(r"\IfBooleanTF", Boolean, Both), test!(r"\IfBooleanT", Boolean, Yes), test!(r"\IfBooleanF", Boolean, No),
        test!(r"\IfValueTF", HasValue, Both), test!(r"\IfValueT", HasValue, Yes), test!(r"\IfValueF", HasValue, No),
        test!(r"\IfNoValueTF", HasNoValue, Both), test!(r"\IfNoValueT", HasNoValue, Yes), test!(r"\IfNoValueF", HasNoValue, No),
        test!(r"\IfBlankTF", Blank, Both), test!(r"\IfBlankT", Blank, Yes), test!(r"\IfBlankF", Blank, No),
        test!(r"\ifblank", Blank, Both),
        test!(r"\ifstrempty", Empty, Both),
        test!(r"\ifstrequal", SameText, Both),
        test!(r"\ifdef", Defined, Both),
        test!(r"\ifundef", Undefined, Both),
        test!(r"\ifdefempty", EmptyMacro, Both),
        test!(r"\@ifundefined", UndefinedName, Both),
        test!(r"\ifcsundef", UndefinedName, Both),
        test!(r"\ifthenelse", Formula, Both),

        primitive(r"\ProcessList", Expand(lists::process_list)),
        primitive(r"\@for", Execute(lists::for_each_item)),
        primitive(r"\@tfor", Execute(lists::for_each_token)),
        primitive(r"\@ifnextchar", Execute(questions::if_next_after_spaces)),
        primitive(r"\kernel@ifnextchar", Execute(questions::if_next_after_spaces)),
        primitive(r"\new@ifnextchar", Execute(questions::if_next)),
    ]
};

/// The commands that serve only for typesetting.
#[rustfmt::skip]
pub(super) static TYPESETTING: &[Primitive] = {
    use Action::*;
    &[
        style!(r"\@arabic", "arabic"), style!(r"\@roman", "roman"), style!(r"\@Roman", "Roman"),
        style!(r"\@alph", "alph"), style!(r"\@Alph", "Alph"), style!(r"\@fnsymbol", "fnsymbol"),
        style!(r"\mathc@nonzero", "nonzero"),
        primitive(r"\mathc@registers", Execute(counters::declare_registers)),
        primitive(r"\mathc@resetwithin", Execute(counters::reset_within)),
        primitive(r"\mathc@value", Expand(counters::value)),
        test!(r"\mathc@ifknown", KnownName, Both),
        primitive(r"\mathc@replace", Execute(patches::replace_all)),
        primitive(r"\mathc@set", Assign(calc::set)),
        primitive(r"\mathc@add", Assign(calc::add)),

        primitive(r"\fpeval", Expand(floating::evaluate)),
        primitive(r"\mathc@uppercase", Execute(case::uppercase)),
        primitive(r"\mathc@lowercase", Execute(case::lowercase)),
        primitive(r"\mathc@titlecase", Execute(case::title_case)),
        primitive(r"\mathc@bordermatrix", Expand(matrices::bordered)),
        primitive(r"\mathc@blockarray", Execute(blocks::array)),
        primitive(r"\mathc@eachrow", Expand(rows::map)),
        primitive(r"\mathc@splitlabel", Expand(labels::split)),
        primitive(r"\mathc@slot", Expand(slots::expand)),
        primitive(r"\mathc@si@quantities", Execute(units::quantities)),
        primitive(r"\mathc@si@angle", Execute(units::angle)),
        primitive(r"\mathc@si@cell", Execute(units::cell)),
        primitive(r"\mathc@chemistry", Execute(chemistry::equation)),
        primitive(r"\mathc@measure", Execute(chemistry::measure)),
        primitive(r"\mathc@tikzset", Execute(styles::set)),
        primitive(r"\mathc@tikzstyled", Execute(styles::apply)),

        primitive(r"\mathc@commas", Expand(lists::map_commas)),
        primitive(r"\mathc@keys", Expand(lists::map_keys)),
        primitive(r"\mathc@trim", Quote(lists::trim)),
        test!(r"\mathc@ifin", Contains, Both),
        primitive(r"\mathc@ifpackagecode", Expand(questions::if_package_code)),
        test!(r"\mathc@ifmacro", Macro, Both),
        primitive(r"\mathc@arguments", Quantity(patches::argument_count)),
        primitive(r"\mathc@wrap", Execute(patches::wrap)),
        test!(r"\mathc@ifauthors", AuthorsMacro, Both),
        primitive(r"\mathc@patch", Execute(patches::replace)),
        primitive(r"\mathc@append", Execute(patches::append)),
        primitive(r"\mathc@prepend", Execute(patches::prepend)),
        primitive(r"\mathc@robustify", Execute(patches::make_robust)),
    ]
};
