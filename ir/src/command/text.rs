//! The commands of text, and those that text and formulas share.

use super::{Command, Definition, Meaning, Mode, Side, Signature, Slot, commands, defined, plain, symbol};
use crate::{Class, Family, FontChange, Length};

const fn letter(character: char) -> Definition {
    symbol(character, Class::Ordinary)
}

const fn accent(mark: char) -> Definition {
    (Signature::new(1, Mode::Text), Meaning::TextAccent(mark))
}

const fn text(change: FontChange) -> Definition {
    (Signature::new(1, Mode::Text), Meaning::Text { change, scales: true })
}

const fn switch(change: FontChange) -> Definition {
    plain(Meaning::TextSwitch(change))
}

const fn space(width: Length) -> Definition {
    plain(Meaning::Space(width))
}

const fn phantom(width: bool, height: bool) -> Definition {
    (Signature::new(1, Mode::Same), Meaning::Phantom { width, height })
}

pub(super) static SHARED: phf::Map<&str, Command> = commands! {
    // Text
    r"\text" => text(FontChange::None),
    r"\textnormal" => text(FontChange::Reset),
    r"\textrm" => text(FontChange::Family(Family::Roman)),
    r"\textsf" => text(FontChange::Family(Family::Sans)),
    r"\texttt" => text(FontChange::Family(Family::Mono)),
    r"\textbf" => text(FontChange::Bold(true)),
    r"\textmd" => text(FontChange::Bold(false)),
    r"\textit" => text(FontChange::Italic(true)),
    r"\textsl" => text(FontChange::Italic(true)),
    r"\textup" => text(FontChange::Italic(false)),
    r"\emph" => text(FontChange::Emphasis),
    r"\mbox" => (Signature::new(1, Mode::Text), Meaning::Text { change: FontChange::None, scales: false }),
    r"\hbox" => (Signature::new(1, Mode::Text), Meaning::Text { change: FontChange::None, scales: false }),
    r"\fbox" => (Signature::new(1, Mode::Text), Meaning::Framed),
    r"\underline" => (Signature::new(1, Mode::Same), Meaning::Line(Side::Under)),
    r"\ensuremath" => (Signature::math(1), Meaning::EnsureMath),

    // Colours
    r"\color" => (Signature::values(&[Slot::Color]), Meaning::ColorSwitch),
    r"\textcolor" => (Signature::new(1, Mode::Same).after(&[Slot::Color]), Meaning::Color),

    // Spaces
    r"\," => space(Length::mu(3.0)),
    r"\thinspace" => space(Length::mu(3.0)),
    r"\:" => space(Length::mu(4.0)),
    r"\>" => space(Length::mu(4.0)),
    r"\medspace" => space(Length::mu(4.0)),
    r"\;" => space(Length::mu(5.0)),
    r"\thickspace" => space(Length::mu(5.0)),
    r"\!" => space(Length::mu(-3.0)),
    r"\negthinspace" => space(Length::mu(-3.0)),
    r"\negmedspace" => space(Length::mu(-4.0)),
    r"\negthickspace" => space(Length::mu(-5.0)),
    r"\enspace" => space(Length::em(0.5)),
    r"\enskip" => space(Length::em(0.5)),
    r"\quad" => space(Length::em(1.0)),
    r"\qquad" => space(Length::em(2.0)),
    r"\ " => plain(Meaning::WordSpace),
    r"\nobreakspace" => plain(Meaning::WordSpace),
    "~" => plain(Meaning::WordSpace),
    r"\hspace" => (Signature::values(&[Slot::Star, Slot::Length]), Meaning::Skip),
    r"\kern" => (Signature::values(&[Slot::Dimension]), Meaning::Skip),
    r"\hskip" => (Signature::values(&[Slot::Dimension]), Meaning::Skip),
    r"\phantom" => phantom(true, true),
    r"\hphantom" => phantom(true, false),
    r"\vphantom" => phantom(false, true),

    // Labels, and hints that draw nothing
    r"\label" => (Signature::values(&[Slot::Name]), Meaning::Invisible),
    r"\ref" => (Signature::values(&[Slot::Name]), Meaning::Reference { parenthesized: false }),
    r"\eqref" => (Signature::values(&[Slot::Name]), Meaning::Reference { parenthesized: true }),
    r"\linebreak" => (Signature::values(&[Slot::OptionalName]), Meaning::Invisible),
    r"\nolinebreak" => (Signature::values(&[Slot::OptionalName]), Meaning::Invisible),
    r"\displaybreak" => (Signature::values(&[Slot::OptionalName]), Meaning::Invisible),
    r"\allowbreak" => plain(Meaning::Invisible),
    r"\nobreak" => plain(Meaning::Invisible),
    r"\relax" => plain(Meaning::Invisible),
    r"\protect" => plain(Meaning::Invisible),
    r"\/" => plain(Meaning::Invisible),
    r"\-" => plain(Meaning::Invisible),
};

pub(super) static COMMANDS: phf::Map<&str, Command> = commands! {
    // Formulas
    r"\(" => plain(Meaning::OpenMath),
    r"\)" => plain(Meaning::CloseMath),

    // Fonts
    r"\normalfont" => switch(FontChange::Reset),
    r"\rmfamily" => switch(FontChange::Family(Family::Roman)),
    r"\sffamily" => switch(FontChange::Family(Family::Sans)),
    r"\ttfamily" => switch(FontChange::Family(Family::Mono)),
    r"\bfseries" => switch(FontChange::Bold(true)),
    r"\mdseries" => switch(FontChange::Bold(false)),
    r"\itshape" => switch(FontChange::Italic(true)),
    r"\slshape" => switch(FontChange::Italic(true)),
    r"\upshape" => switch(FontChange::Italic(false)),
    r"\em" => switch(FontChange::Emphasis),
    r"\rm" => defined(0, r"\normalfont"),
    r"\it" => defined(0, r"\normalfont\itshape"),
    r"\sl" => defined(0, r"\normalfont\slshape"),
    r"\bf" => defined(0, r"\normalfont\bfseries"),
    r"\sf" => defined(0, r"\normalfont\sffamily"),
    r"\tt" => defined(0, r"\normalfont\ttfamily"),

    // Accents
    r"\`" => accent('\u{300}'),
    r"\'" => accent('\u{301}'),
    r"\^" => accent('\u{302}'),
    r"\~" => accent('\u{303}'),
    r"\=" => accent('\u{304}'),
    r"\u" => accent('\u{306}'),
    r"\." => accent('\u{307}'),
    "\\\"" => accent('\u{308}'),
    r"\r" => accent('\u{30a}'),
    r"\H" => accent('\u{30b}'),
    r"\v" => accent('\u{30c}'),
    r"\d" => accent('\u{323}'),
    r"\c" => accent('\u{327}'),
    r"\k" => accent('\u{328}'),
    r"\b" => accent('\u{331}'),

    // Letters and signs
    r"\i" => letter('ı'),
    r"\j" => letter('ȷ'),
    r"\ss" => letter('ß'),
    r"\ae" => letter('æ'),
    r"\AE" => letter('Æ'),
    r"\oe" => letter('œ'),
    r"\OE" => letter('Œ'),
    r"\o" => letter('ø'),
    r"\O" => letter('Ø'),
    r"\aa" => letter('å'),
    r"\AA" => letter('Å'),
    r"\l" => letter('ł'),
    r"\L" => letter('Ł'),
    r"\{" => letter('{'),
    r"\}" => letter('}'),
    r"\$" => letter('$'),
    r"\%" => letter('%'),
    r"\&" => letter('&'),
    r"\#" => letter('#'),
    r"\_" => letter('_'),
    r"\S" => letter('§'),
    r"\P" => letter('¶'),
    r"\dag" => letter('†'),
    r"\ddag" => letter('‡'),
    r"\pounds" => letter('£'),
    r"\copyright" => letter('©'),
    r"\dots" => letter('…'),
    r"\ldots" => letter('…'),
    r"\textellipsis" => letter('…'),
    r"\textbackslash" => letter('\\'),
    r"\textendash" => letter('–'),
    r"\textemdash" => letter('—'),

    // The HTML entities of VerTeX
    "&lt;" => letter('<'),
    "&gt;" => letter('>'),
    "&amp;" => letter('&'),
    "&quot;" => letter('"'),
    "&apos;" => letter('\''),
};
