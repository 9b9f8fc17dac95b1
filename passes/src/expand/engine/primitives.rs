//! The table of the primitives of TeX, ε-TeX and pdfTeX that the engine carries out.
//!
//! Those that make boxes, glue and formulas are the client's.

use std::hash::{Hash, Hasher};

use mathc_ir::Token;

use super::conditional::Test;
use super::define::{Assignments, Prefixes};
use super::quantity::{GluePart, Table};
use super::{Engine, Outcome, POINT, Quantity, RegisterKind, Tokens, Units};

/// A command that is written in Rust.
pub(in crate::expand) struct Primitive {
    pub name: &'static str,
    pub action: Action,
}

impl Hash for Primitive {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

/// The code of a primitive. It gets the token that stands for the primitive, and reads its own arguments.
pub(in crate::expand) type Code<T = ()> = for<'a> fn(&mut Engine<'a>, Token<'a>) -> Outcome<T>;

/// What a primitive does.
#[derive(Clone, Copy)]
pub(in crate::expand) enum Action {
    /// Expands, by putting tokens in front of the input.
    Expand(Code),
    /// Expands to tokens that `\edef` leaves as they are.
    Quote(for<'a> fn(&mut Engine<'a>, Token<'a>) -> Outcome<Tokens<'a>>),
    /// Expands to a number in the style of this name. A client that only shows it may leave that for later.
    ShowNumber(Code, &'static str),
    If(Test),
    Or,
    Else,
    Fi,

    Relax,
    /// Like `\relax`, but `\edef` leaves the token after it alone.
    Protect,
    EndCsName,
    Prefix(Prefixes),
    /// Reads a definition, which the client may then make or not.
    Define(for<'a> fn(&mut Engine<'a>, Token<'a>, Prefixes) -> Outcome<Assignments<'a>>),
    /// Makes some other assignment, globally or not.
    Assign(for<'a> fn(&mut Engine<'a>, Token<'a>, Prefixes) -> Outcome),
    /// Takes an index, and is then a variable, as `\count` and `\catcode` do.
    Table(Table),
    /// Has a value that cannot be assigned.
    Quantity(for<'a> fn(&mut Engine<'a>, Token<'a>) -> Outcome<Quantity<'a>>),
    /// Does something else that makes no output.
    Execute(Code),
    /// Is left to the client, which knows it by this number.
    Client(u16),
}

impl Action {
    #[inline]
    pub fn is_expandable(&self) -> bool {
        use Action::*;
        matches!(
            self,
            Expand(_) | Quote(_) | ShowNumber(..) | If(_) | Or | Else | Fi
        )
    }
}

pub(in crate::expand) const fn primitive(name: &'static str, action: Action) -> Primitive {
    Primitive { name, action }
}

const fn test(name: &'static str, test: Test) -> Primitive {
    primitive(name, Action::If(test))
}

const fn table(name: &'static str, table: Table) -> Primitive {
    primitive(name, Action::Table(table))
}

/// A value that would depend on pages, and is this here.
macro_rules! constant {
    ($name:literal, $value:expr) => {
        primitive($name, Action::Quantity(|_, _| Ok($value)))
    };
}

/// A command that expands to this text.
macro_rules! text {
    ($name:literal, $text:literal) => {
        primitive(
            $name,
            Action::Expand(|engine, token| engine.insert_text(token, $text)),
        )
    };
}

/// The `\relax` that ends a number in a test, whatever the name has come to mean.
pub(super) const FROZEN_RELAX: &str = r"\mathc@relax";

#[rustfmt::skip]
pub(super) static PRIMITIVES: &[Primitive] = {
    use Action::*;
    use super::quantity::Table::{BoxSize, Catcode, Code as Codes, FontDimension, FontInteger, Registers};
    &[
        primitive(r"\relax", Relax),
        primitive(FROZEN_RELAX, Relax),
        primitive(r"\protect", Protect),

        // Expansion
        primitive(r"\expandafter", Expand(|engine, token| engine.expand_after(token))),
        primitive(r"\noexpand", Expand(|engine, token| engine.no_expand(token))),
        primitive(r"\csname", Expand(|engine, token| engine.build_name(token))),
        primitive(r"\endcsname", EndCsName),
        primitive(r"\expanded", Expand(|engine, token| engine.expanded(token))),
        primitive(r"\unexpanded", Quote(|engine, token| engine.general_text(token))),
        primitive(r"\scantokens", Expand(|engine, token| engine.scan_tokens(token))),
        primitive(r"\pdfprimitive", Expand(|engine, token| engine.original_primitive(token))),

        // Tokens and values as text
        primitive(r"\the", Quote(|engine, token| engine.the(token))),
        primitive(r"\string", Expand(|engine, token| engine.string(token))),
        primitive(r"\meaning", Expand(|engine, token| engine.show_meaning(token))),
        primitive(r"\detokenize", Expand(|engine, token| engine.detokenize(token))),
        primitive(r"\number", Expand(|engine, token| engine.number(token, |number| number.to_string()))),
        primitive(r"\romannumeral", Expand(|engine, token| engine.number(token, super::roman))),
        primitive(r"\jobname", Expand(|engine, token| engine.show_job_name(token))),
        primitive(r"\fontname", Expand(|engine, token| engine.font_name(token))),
        text!(r"\topmark", ""), text!(r"\firstmark", ""), text!(r"\botmark", ""),
        text!(r"\splitfirstmark", ""), text!(r"\splitbotmark", ""),
        text!(r"\eTeXrevision", ".6"), text!(r"\pdftexrevision", "24"), text!(r"\pdftexbanner", "This is mathc"),

        // pdfTeX's functions
        primitive(r"\pdfstrcmp", Expand(|engine, token| engine.compare_strings(token))),
        primitive(r"\pdfescapehex", Expand(|engine, token| engine.convert(token, super::strings::to_hex))),
        primitive(r"\pdfunescapehex", Expand(|engine, token| engine.convert(token, super::strings::from_hex))),
        primitive(r"\pdfescapestring", Expand(|engine, token| engine.convert(token, super::strings::escape_string))),
        primitive(r"\pdfescapename", Expand(|engine, token| engine.convert(token, super::strings::escape_name))),
        primitive(r"\pdfmdfivesum", Expand(|engine, token| engine.md5_sum(token))),
        primitive(r"\pdffilesize", Expand(|engine, token| engine.file_size(token))),
        primitive(r"\pdffilemoddate", Expand(|engine, token| engine.file_date(token))),
        primitive(r"\pdfcreationdate", Expand(|engine, token| engine.creation_date(token))),
        primitive(r"\pdfuniformdeviate", Expand(|engine, token| engine.uniform_deviate(token))),
        primitive(r"\pdfsetrandomseed", Execute(|engine, token| engine.set_random_seed(token))),

        // Conditionals
        test(r"\iftrue", Test::Constant(true)), test(r"\iffalse", Test::Constant(false)),
        test(r"\if", Test::Character), test(r"\ifcat", Test::Category), test(r"\ifx", Test::Meaning),
        test(r"\ifnum", Test::Integers), test(r"\ifdim", Test::Dimensions),
        test(r"\ifpdfabsnum", Test::AbsoluteIntegers), test(r"\ifpdfabsdim", Test::AbsoluteDimensions),
        test(r"\ifodd", Test::Odd), test(r"\ifcase", Test::Case),
        test(r"\ifdefined", Test::Defined), test(r"\ifcsname", Test::CsName), test(r"\ifpdfprimitive", Test::Primitive),
        test(r"\ifmmode", Test::MathMode), test(r"\ifhmode", Test::HorizontalMode),
        test(r"\ifvmode", Test::VerticalMode), test(r"\ifinner", Test::InnerMode),
        test(r"\ifvoid", Test::VoidBox), test(r"\ifhbox", Test::HorizontalBox), test(r"\ifvbox", Test::VerticalBox),
        test(r"\ifeof", Test::EndOfFile), test(r"\iffontchar", Test::FontCharacter), test(r"\ifincsname", Test::InCsName),
        primitive(r"\unless", Expand(|engine, token| engine.unless(token))),
        primitive(r"\or", Or), primitive(r"\else", Else), primitive(r"\fi", Fi),

        // Definitions
        primitive(r"\global", Prefix(Prefixes { is_global: true, ..Prefixes::NONE })),
        primitive(r"\long", Prefix(Prefixes { is_long: true, ..Prefixes::NONE })),
        primitive(r"\protected", Prefix(Prefixes { is_protected: true, ..Prefixes::NONE })),
        primitive(r"\outer", Prefix(Prefixes::NONE)),
        primitive(r"\def", Define(|engine, token, prefixes| engine.def(token, prefixes))),
        primitive(r"\gdef", Define(|engine, token, prefixes| engine.def(token, prefixes.global()))),
        primitive(r"\edef", Define(|engine, token, prefixes| engine.edef(token, prefixes))),
        primitive(r"\xdef", Define(|engine, token, prefixes| engine.edef(token, prefixes.global()))),
        primitive(r"\let", Define(|engine, token, prefixes| engine.let_(token, prefixes))),
        primitive(r"\futurelet", Define(|engine, token, prefixes| engine.future_let(token, prefixes))),
        primitive(r"\chardef", Define(|engine, token, prefixes| engine.code_def(token, prefixes, super::Meaning::CharCode))),
        primitive(r"\mathchardef", Define(|engine, token, prefixes| engine.code_def(token, prefixes, super::Meaning::MathCode))),
        primitive(r"\countdef", Define(|engine, token, prefixes| engine.register_def(token, prefixes, RegisterKind::Count))),
        primitive(r"\dimendef", Define(|engine, token, prefixes| engine.register_def(token, prefixes, RegisterKind::Dimen))),
        primitive(r"\skipdef", Define(|engine, token, prefixes| engine.register_def(token, prefixes, RegisterKind::Skip))),
        primitive(r"\muskipdef", Define(|engine, token, prefixes| engine.register_def(token, prefixes, RegisterKind::MuSkip))),
        primitive(r"\toksdef", Define(|engine, token, prefixes| engine.register_def(token, prefixes, RegisterKind::Toks))),
        primitive(r"\font", Define(|engine, token, prefixes| engine.font_def(token, prefixes))),

        // Registers and tables
        table(r"\count", Registers(RegisterKind::Count)), table(r"\dimen", Registers(RegisterKind::Dimen)),
        table(r"\skip", Registers(RegisterKind::Skip)), table(r"\muskip", Registers(RegisterKind::MuSkip)),
        table(r"\toks", Registers(RegisterKind::Toks)),
        table(r"\catcode", Catcode), table(r"\lccode", Codes("lccode")), table(r"\uccode", Codes("uccode")),
        table(r"\sfcode", Codes("sfcode")), table(r"\mathcode", Codes("mathcode")), table(r"\delcode", Codes("delcode")),
        table(r"\wd", BoxSize(0)), table(r"\ht", BoxSize(1)), table(r"\dp", BoxSize(2)),
        table(r"\fontdimen", FontDimension),
        table(r"\hyphenchar", FontInteger("hyphenchar")), table(r"\skewchar", FontInteger("skewchar")),
        primitive(r"\textfont", Assign(|engine, token, _| engine.assign_family(token))),
        primitive(r"\scriptfont", Assign(|engine, token, _| engine.assign_family(token))),
        primitive(r"\scriptscriptfont", Assign(|engine, token, _| engine.assign_family(token))),
        primitive(r"\parshape", Assign(|engine, token, _| engine.assign_paragraph_shape(token))),
        primitive(r"\advance", Assign(|engine, token, prefixes| engine.advance(token, prefixes))),
        primitive(r"\multiply", Assign(|engine, token, prefixes| engine.rescale(token, prefixes, i32::checked_mul))),
        primitive(r"\divide", Assign(|engine, token, prefixes| engine.rescale(token, prefixes, i32::checked_div))),

        // Values
        primitive(r"\numexpr", Quantity(|engine, token| engine.expression(token, RegisterKind::Count))),
        primitive(r"\dimexpr", Quantity(|engine, token| engine.expression(token, RegisterKind::Dimen))),
        primitive(r"\glueexpr", Quantity(|engine, token| engine.expression(token, RegisterKind::Skip))),
        primitive(r"\muexpr", Quantity(|engine, token| engine.expression(token, RegisterKind::MuSkip))),
        primitive(r"\gluestretch", Quantity(|engine, token| engine.glue_part(token, GluePart::Stretch))),
        primitive(r"\glueshrink", Quantity(|engine, token| engine.glue_part(token, GluePart::Shrink))),
        primitive(r"\gluestretchorder", Quantity(|engine, token| engine.glue_part(token, GluePart::StretchOrder))),
        primitive(r"\glueshrinkorder", Quantity(|engine, token| engine.glue_part(token, GluePart::ShrinkOrder))),
        primitive(r"\gluetomu", Quantity(|engine, token| engine.glue(token, Units::Points).map(super::Quantity::MuGlue))),
        primitive(r"\mutoglue", Quantity(|engine, token| engine.glue(token, Units::Mu).map(super::Quantity::Glue))),
        primitive(r"\fontcharwd", Quantity(|engine, token| engine.character_size(token, 5 * POINT))),
        primitive(r"\fontcharht", Quantity(|engine, token| engine.character_size(token, 7 * POINT))),
        primitive(r"\fontchardp", Quantity(|engine, token| engine.character_size(token, 0))),
        primitive(r"\fontcharic", Quantity(|engine, token| engine.character_size(token, 0))),
        primitive(r"\currentgrouptype", Quantity(|engine, _| Ok(super::Quantity::Integer(engine.group_type)))),
        primitive(r"\currentgrouplevel", Quantity(|engine, _| Ok(super::Quantity::Integer(engine.scope.depth() as i32)))),
        primitive(r"\currentiflevel", Quantity(|engine, _| Ok(super::Quantity::Integer(engine.conditionals.len() as i32)))),
        constant!(r"\eTeXversion", super::Quantity::Integer(2)),
        constant!(r"\pdftexversion", super::Quantity::Integer(140)),
        constant!(r"\pdfshellescape", super::Quantity::Integer(0)),
        constant!(r"\pdfelapsedtime", super::Quantity::Integer(0)),
        constant!(r"\pdflastxpos", super::Quantity::Integer(0)),
        constant!(r"\pdflastypos", super::Quantity::Integer(0)),
        constant!(r"\pdflastobj", super::Quantity::Integer(0)),
        constant!(r"\inputlineno", super::Quantity::Integer(0)),
        constant!(r"\badness", super::Quantity::Integer(0)),
        constant!(r"\lastpenalty", super::Quantity::Integer(0)),
        constant!(r"\lastnodetype", super::Quantity::Integer(-1)),
        constant!(r"\lastkern", super::Quantity::Dimension(0)),
        constant!(r"\lastskip", super::Quantity::Glue(super::Glue::rigid(0))),

        // Other commands
        primitive(r"\afterassignment", Execute(|engine, token| engine.after_assignment(token))),
        primitive(r"\aftergroup", Execute(|engine, token| engine.after_group(token))),
        primitive(r"\uppercase", Execute(|engine, token| engine.change_case(token, "uccode"))),
        primitive(r"\lowercase", Execute(|engine, token| engine.change_case(token, "lccode"))),
        primitive(r"\ignorespaces", Execute(|engine, _| engine.skip_expanded_spaces())),

        // Files and the terminal
        primitive(r"\immediate", Execute(|engine, token| engine.immediate(token))),
        primitive(r"\openout", Execute(|engine, token| engine.open_out(token))),
        primitive(r"\closeout", Execute(|engine, token| engine.close_stream(token, "write"))),
        primitive(r"\write", Execute(|engine, token| engine.write(token))),
        primitive(r"\openin", Execute(|engine, token| engine.open_in(token))),
        primitive(r"\closein", Execute(|engine, token| engine.close_stream(token, "read"))),
        primitive(r"\read", Define(|engine, token, prefixes| engine.read(token, prefixes))),
        primitive(r"\readline", Define(|engine, token, prefixes| engine.read_line(token, prefixes))),
        primitive(r"\errmessage", Execute(|engine, token| engine.error_message(token))),
        primitive(r"\message", Execute(|engine, token| engine.message(token))),
        primitive(r"\show", Execute(|engine, token| engine.show(token))),
        primitive(r"\showtokens", Execute(|engine, token| engine.general_text(token).map(drop))),
        primitive(r"\showthe", Execute(|engine, token| engine.the(token).map(drop))),
        primitive(r"\showbox", Execute(|engine, token| engine.integer(token).map(drop))),
    ]
};
