//! The commands of formulas. Those that only name a character are in `data/symbols.tsv`.

use super::{
    Accent, Command, Definition, Dots, Environment, Fraction, Limits, Meaning, Mode, Side, Signature, Slot,
    Style, commands, defined, plain, symbol,
};
use crate::{Alphabet, Class, Family, FontChange, Length, MathFont, TextFont};

const ROMAN: MathFont = MathFont::Text(TextFont::ROMAN);
const ITALIC: MathFont = MathFont::Text(TextFont::ROMAN.with(FontChange::Italic(true)));
const BOLD: MathFont = MathFont::Text(TextFont::ROMAN.with(FontChange::Bold(true)));
const SANS: MathFont = MathFont::Text(TextFont::ROMAN.with(FontChange::Family(Family::Sans)));
const MONO: MathFont = MathFont::Text(TextFont::ROMAN.with(FontChange::Family(Family::Mono)));

const FUNCTION: Definition = plain(Meaning::Function(Limits::Never));
const FUNCTION_WITH_LIMITS: Definition = plain(Meaning::Function(Limits::InDisplay));

const ATOP: Fraction = Fraction { thickness: Some(Length::ZERO), ..Fraction::PLAIN };
const BINOMIAL: Fraction = atop_between('(', ')');

const fn atop_between(open: char, close: char) -> Fraction {
    Fraction { delimiters: [Some(open), Some(close)], ..ATOP }
}

const fn fraction(looks: Fraction, style: Option<Style>) -> Definition {
    (Signature::math(2), Meaning::Fraction(Fraction { style, ..looks }))
}

const fn infix(slots: &'static [Slot], looks: Fraction) -> Definition {
    (Signature::values(slots), Meaning::Infix(looks))
}

const fn unary(meaning: Meaning) -> Definition {
    (Signature::math(1), meaning)
}

const fn accent(mark: char) -> Definition {
    unary(Meaning::Accent(Accent { mark, side: Side::Over, wide: false }))
}

const fn wide(mark: char, side: Side) -> Definition {
    unary(Meaning::Accent(Accent { mark, side, wide: true }))
}

const fn arrow(character: char, offset: [u8; 2], padding: [u8; 2]) -> Definition {
    (Signature::math(1).with_optional(), Meaning::Arrow { character, padding, offset })
}

const fn alphabet(alphabet: Alphabet) -> Definition {
    unary(Meaning::Font(MathFont::Symbols(alphabet)))
}

const fn delimiter(meaning: Meaning) -> Definition {
    (Signature::values(&[Slot::Delimiter]), meaning)
}

const fn rows(environment: &'static Environment) -> Definition {
    (Signature::new(1, Mode::Rows(environment)), Meaning::Rows)
}

pub(super) static COMMANDS: phf::Map<&str, Command> = commands! {
    // Fractions and roots
    r"\frac" => fraction(Fraction::PLAIN, None),
    r"\dfrac" => fraction(Fraction::PLAIN, Some(Style::Display)),
    r"\tfrac" => fraction(Fraction::PLAIN, Some(Style::Text)),
    r"\binom" => fraction(BINOMIAL, None),
    r"\dbinom" => fraction(BINOMIAL, Some(Style::Display)),
    r"\tbinom" => fraction(BINOMIAL, Some(Style::Text)),
    r"\genfrac" => (
        Signature::math(2).after(&[Slot::Delimiter, Slot::Delimiter, Slot::Length, Slot::Integer]),
        Meaning::Fraction(Fraction::PLAIN),
    ),
    r"\over" => infix(&[], Fraction::PLAIN),
    r"\atop" => infix(&[], ATOP),
    r"\choose" => infix(&[], BINOMIAL),
    r"\brace" => infix(&[], atop_between('{', '}')),
    r"\brack" => infix(&[], atop_between('[', ']')),
    r"\above" => infix(&[Slot::Dimension], Fraction::PLAIN),
    r"\overwithdelims" => infix(&[Slot::Delimiter, Slot::Delimiter], Fraction::PLAIN),
    r"\atopwithdelims" => infix(&[Slot::Delimiter, Slot::Delimiter], ATOP),
    r"\abovewithdelims" => infix(&[Slot::Delimiter, Slot::Delimiter, Slot::Dimension], Fraction::PLAIN),
    r"\sqrt" => (Signature::math(1).with_optional(), Meaning::Radical),

    // Operators
    r"\arccos" => FUNCTION,
    r"\arcsin" => FUNCTION,
    r"\arctan" => FUNCTION,
    r"\arg" => FUNCTION,
    r"\cos" => FUNCTION,
    r"\cosh" => FUNCTION,
    r"\cot" => FUNCTION,
    r"\coth" => FUNCTION,
    r"\csc" => FUNCTION,
    r"\deg" => FUNCTION,
    r"\dim" => FUNCTION,
    r"\exp" => FUNCTION,
    r"\hom" => FUNCTION,
    r"\ker" => FUNCTION,
    r"\lg" => FUNCTION,
    r"\ln" => FUNCTION,
    r"\log" => FUNCTION,
    r"\sec" => FUNCTION,
    r"\sin" => FUNCTION,
    r"\sinh" => FUNCTION,
    r"\tan" => FUNCTION,
    r"\tanh" => FUNCTION,
    r"\det" => FUNCTION_WITH_LIMITS,
    r"\gcd" => FUNCTION_WITH_LIMITS,
    r"\inf" => FUNCTION_WITH_LIMITS,
    r"\lim" => FUNCTION_WITH_LIMITS,
    r"\max" => FUNCTION_WITH_LIMITS,
    r"\min" => FUNCTION_WITH_LIMITS,
    r"\Pr" => FUNCTION_WITH_LIMITS,
    r"\sup" => FUNCTION_WITH_LIMITS,
    r"\liminf" => defined(0, r"\operatorname*{lim\,inf}"),
    r"\limsup" => defined(0, r"\operatorname*{lim\,sup}"),
    r"\injlim" => defined(0, r"\operatorname*{inj\,lim}"),
    r"\projlim" => defined(0, r"\operatorname*{proj\,lim}"),
    r"\operatorname" => (Signature::new(1, Mode::Name).after(&[Slot::Star]), Meaning::OperatorName),
    r"\limits" => plain(Meaning::Limits(Limits::Always)),
    r"\nolimits" => plain(Meaning::Limits(Limits::Never)),
    r"\displaylimits" => plain(Meaning::Limits(Limits::InDisplay)),
    r"\bmod" => defined(0, r"\mathchoice{\mkern1mu}{\mkern1mu}{\mkern5mu}{\mkern5mu}\mathbin{\mathrm{mod}}\mathchoice{\mkern1mu}{\mkern1mu}{\mkern5mu}{\mkern5mu}"),
    r"\pod" => defined(1, r"\mathchoice{\mkern18mu}{\mkern8mu}{\mkern8mu}{\mkern8mu}(#1)"),
    r"\pmod" => defined(1, r"\pod{\mathrm{mod}\mkern6mu#1}"),
    r"\mod" => defined(1, r"\mathchoice{\mkern18mu}{\mkern12mu}{\mkern12mu}{\mkern12mu}\mathrm{mod}\,\,#1"),

    // Classes
    r"\mathord" => unary(Meaning::Class(Class::Ordinary)),
    r"\mathop" => unary(Meaning::Class(Class::Operator)),
    r"\mathbin" => unary(Meaning::Class(Class::Binary)),
    r"\mathrel" => unary(Meaning::Class(Class::Relation)),
    r"\mathopen" => unary(Meaning::Class(Class::Open)),
    r"\mathclose" => unary(Meaning::Class(Class::Close)),
    r"\mathpunct" => unary(Meaning::Class(Class::Punctuation)),
    r"\mathinner" => unary(Meaning::Class(Class::Inner)),

    // Delimiters
    r"\left" => delimiter(Meaning::Left),
    r"\middle" => delimiter(Meaning::Middle),
    r"\right" => delimiter(Meaning::Right),
    r"\big" => delimiter(Meaning::Sized(Class::Ordinary, 1.0)),
    r"\bigl" => delimiter(Meaning::Sized(Class::Open, 1.0)),
    r"\bigm" => delimiter(Meaning::Sized(Class::Relation, 1.0)),
    r"\bigr" => delimiter(Meaning::Sized(Class::Close, 1.0)),
    r"\Big" => delimiter(Meaning::Sized(Class::Ordinary, 1.5)),
    r"\Bigl" => delimiter(Meaning::Sized(Class::Open, 1.5)),
    r"\Bigm" => delimiter(Meaning::Sized(Class::Relation, 1.5)),
    r"\Bigr" => delimiter(Meaning::Sized(Class::Close, 1.5)),
    r"\bigg" => delimiter(Meaning::Sized(Class::Ordinary, 2.0)),
    r"\biggl" => delimiter(Meaning::Sized(Class::Open, 2.0)),
    r"\biggm" => delimiter(Meaning::Sized(Class::Relation, 2.0)),
    r"\biggr" => delimiter(Meaning::Sized(Class::Close, 2.0)),
    r"\Bigg" => delimiter(Meaning::Sized(Class::Ordinary, 2.5)),
    r"\Biggl" => delimiter(Meaning::Sized(Class::Open, 2.5)),
    r"\Biggm" => delimiter(Meaning::Sized(Class::Relation, 2.5)),
    r"\Biggr" => delimiter(Meaning::Sized(Class::Close, 2.5)),

    // Accents, and what else goes above and below
    r"\grave" => accent('\u{300}'),
    r"\acute" => accent('\u{301}'),
    r"\hat" => accent('\u{302}'),
    r"\tilde" => accent('\u{303}'),
    r"\bar" => accent('\u{304}'),
    r"\breve" => accent('\u{306}'),
    r"\dot" => accent('\u{307}'),
    r"\ddot" => accent('\u{308}'),
    r"\mathring" => accent('\u{30a}'),
    r"\check" => accent('\u{30c}'),
    r"\vec" => accent('\u{20d7}'),
    r"\dddot" => accent('\u{20db}'),
    r"\ddddot" => accent('\u{20dc}'),
    r"\widehat" => wide('\u{302}', Side::Over),
    r"\widetilde" => wide('\u{303}', Side::Over),
    r"\widecheck" => wide('\u{30c}', Side::Over),
    r"\overleftarrow" => wide('\u{20d6}', Side::Over),
    r"\overrightarrow" => wide('\u{20d7}', Side::Over),
    r"\overleftrightarrow" => wide('\u{20e1}', Side::Over),
    r"\underleftarrow" => wide('\u{20ee}', Side::Under),
    r"\underrightarrow" => wide('\u{20ef}', Side::Under),
    r"\underleftrightarrow" => wide('\u{34d}', Side::Under),
    r"\overline" => unary(Meaning::Line(Side::Over)),
    r"\overbrace" => unary(Meaning::Brace('⏞', Side::Over)),
    r"\underbrace" => unary(Meaning::Brace('⏟', Side::Under)),
    r"\overset" => (Signature::math(2), Meaning::Stack(&[Side::Over])),
    r"\underset" => (Signature::math(2), Meaning::Stack(&[Side::Under])),
    r"\overunderset" => (Signature::math(3), Meaning::Stack(&[Side::Over, Side::Under])),
    r"\stackrel" => defined(2, r"\mathrel{\mathop{#2}\limits^{#1}}"),
    r"\xrightarrow" => arrow('→', [0, 3], [5, 9]),
    r"\xleftarrow" => arrow('←', [3, 0], [9, 5]),
    r"\not" => unary(Meaning::Not),
    r"\boxed" => defined(1, r"\fbox{$\displaystyle#1$}"),

    // Symbols made of others
    r"\dots" => plain(Meaning::Dots(Dots::Automatic)),
    r"\cdots" => plain(Meaning::Dots(Dots::Centered)),
    r"\dotsb" => plain(Meaning::Dots(Dots::Centered)),
    r"\dotsm" => plain(Meaning::Dots(Dots::Centered)),
    r"\dotsc" => plain(Meaning::Dots(Dots::Low)),
    r"\dotso" => plain(Meaning::Dots(Dots::Low)),
    r"\dotsi" => defined(0, r"\!\cdots"),
    r"\iff" => defined(0, r"\;\Longleftrightarrow\;"),
    r"\implies" => defined(0, r"\;\Longrightarrow\;"),
    r"\impliedby" => defined(0, r"\;\Longleftarrow\;"),
    r"\colon" => defined(0, r"\mkern2mu\mathpunct{}\mathchoice{\!}{\!}{}{}{:}\mkern6mu"),

    // Fonts
    r"\mathrm" => (Signature::new(1, Mode::Name), Meaning::Font(ROMAN)),
    r"\mathit" => unary(Meaning::Font(ITALIC)),
    r"\mathbf" => unary(Meaning::Font(BOLD)),
    r"\mathsf" => unary(Meaning::Font(SANS)),
    r"\mathtt" => unary(Meaning::Font(MONO)),
    r"\mathnormal" => alphabet(Alphabet::Normal),
    r"\mathcal" => alphabet(Alphabet::Script),
    r"\mathscr" => alphabet(Alphabet::Script),
    r"\mathfrak" => alphabet(Alphabet::Fraktur),
    r"\mathbb" => alphabet(Alphabet::DoubleStruck),
    r"\rm" => plain(Meaning::FontSwitch(ROMAN)),
    r"\it" => plain(Meaning::FontSwitch(ITALIC)),
    r"\bf" => plain(Meaning::FontSwitch(BOLD)),
    r"\sf" => plain(Meaning::FontSwitch(SANS)),
    r"\tt" => plain(Meaning::FontSwitch(MONO)),
    r"\cal" => plain(Meaning::FontSwitch(MathFont::Symbols(Alphabet::Script))),
    r"\boldsymbol" => unary(Meaning::Bold),
    r"\bm" => unary(Meaning::Bold),

    // Styles and spaces
    r"\displaystyle" => plain(Meaning::Style(Style::Display)),
    r"\textstyle" => plain(Meaning::Style(Style::Text)),
    r"\scriptstyle" => plain(Meaning::Style(Style::Script)),
    r"\scriptscriptstyle" => plain(Meaning::Style(Style::ScriptScript)),
    r"\mathchoice" => (Signature::math(4), Meaning::Choice),
    r"\mkern" => (Signature::values(&[Slot::Dimension]), Meaning::Skip),
    r"\mskip" => (Signature::values(&[Slot::Dimension]), Meaning::Skip),
    r"\mspace" => (Signature::values(&[Slot::Length]), Meaning::Skip),
    r"\mathstrut" => defined(0, r"\vphantom{(}"),

    // Tables
    r"\begin" => (Signature::values(&[Slot::Name]), Meaning::Begin),
    r"\end" => (Signature::values(&[Slot::Name]), Meaning::End),
    r"\\" => (Signature::values(&[Slot::Star, Slot::OptionalLength]), Meaning::NewRow),
    r"\cr" => plain(Meaning::NewRow),
    r"\hline" => plain(Meaning::HorizontalRule { dashed: false }),
    r"\hdashline" => plain(Meaning::HorizontalRule { dashed: true }),
    r"\substack" => rows(&Environment::STACK),
    r"\tag" => (Signature::new(1, Mode::Text).after(&[Slot::Star]), Meaning::Tag),
    r"\nonumber" => plain(Meaning::Invisible),
    r"\notag" => plain(Meaning::Invisible),

    // The HTML entities of VerTeX
    "&lt;" => symbol('<', Class::Relation),
    "&gt;" => symbol('>', Class::Relation),
    "&amp;" => symbol('&', Class::Ordinary),
    "&quot;" => symbol('"', Class::Ordinary),
    "&apos;" => defined(0, "'"),
};
