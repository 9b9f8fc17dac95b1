//! The commands of text, and those that text and formulas share.

use super::{
    Command, Definition, Enclosure, Meaning, Mode, ReferenceStyle, Side, Signature, Slot, commands,
    defined, plain, symbol,
};
use crate::{Align, Class, Family, FontChange, Length};

const fn letter(character: char) -> Definition {
    symbol(character, Class::Ordinary)
}

const fn accent(mark: char) -> Definition {
    (Signature::new(1, Mode::Text), Meaning::TextAccent(mark))
}

const fn text(change: FontChange) -> Definition {
    (
        Signature::new(1, Mode::Text),
        Meaning::Text {
            change,
            scales: true,
        },
    )
}

const fn switch(change: FontChange) -> Definition {
    plain(Meaning::TextSwitch(change))
}

const fn space(width: Length) -> Definition {
    plain(Meaning::Space(width))
}

const fn reference(style: ReferenceStyle) -> Definition {
    let is_range = matches!(style, ReferenceStyle::Clever { is_range: true, .. });
    let slots: &[Slot] = if is_range {
        &[Slot::Star, Slot::Name, Slot::Name]
    } else {
        &[Slot::Star, Slot::Name]
    };
    (Signature::values(slots), Meaning::Reference(style))
}

const fn phantom(width: bool, height: bool) -> Definition {
    (
        Signature::new(1, Mode::Same),
        Meaning::Phantom { width, height },
    )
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
    r"\textsc" => text(FontChange::SmallCaps),
    r"\TextOrMath" => (Signature::new(2, Mode::Same), Meaning::TextOrMath),
    r"\verb" => (Signature::values(&[Slot::Verbatim]), Meaning::Verbatim),
    r"\url" => (Signature::values(&[Slot::Verbatim]), Meaning::Link),
    r"\href" => (Signature::new(1, Mode::Same).after(&[Slot::Verbatim]), Meaning::Link),
    r"\char" => (Signature::values(&[Slot::Number]), Meaning::Character),
    r"\TeX" => defined(0, r"\text{T\kern-.1667em\raisebox{-.5ex}{E}\kern-.125emX}"),
    r"\LaTeX" => defined(0, r"\text{L\kern-.36em\raisebox{.205em}{\scriptsize A}\kern-.15em\TeX}"),
    r"\KaTeX" => defined(0, r"\text{K\kern-.17em\raisebox{.205em}{\scriptsize A}\kern-.15em\TeX}"),
    r"\textsuperscript" => (Signature::new(1, Mode::Text), Meaning::Defined(r"\ensuremath{{}^{\text{#1}}}")),
    r"\textsubscript" => (Signature::new(1, Mode::Text), Meaning::Defined(r"\ensuremath{{}_{\text{#1}}}")),
    r"\tiny" => plain(Meaning::Size(0.5)),
    r"\sixptsize" => plain(Meaning::Size(0.6)),
    r"\scriptsize" => plain(Meaning::Size(0.7)),
    r"\footnotesize" => plain(Meaning::Size(0.8)),
    r"\small" => plain(Meaning::Size(0.9)),
    r"\normalsize" => plain(Meaning::Size(1.0)),
    r"\large" => plain(Meaning::Size(1.2)),
    r"\Large" => plain(Meaning::Size(1.44)),
    r"\LARGE" => plain(Meaning::Size(1.728)),
    r"\huge" => plain(Meaning::Size(2.074)),
    r"\Huge" => plain(Meaning::Size(2.488)),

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
    r"\t" => accent('\u{361}'),
    r"\b" => accent('\u{331}'),

    // Boxes
    r"\cancel" => (Signature::new(1, Mode::Same), Meaning::Enclose(Enclosure::Cancel { up: true, down: false })),
    r"\bcancel" => (Signature::new(1, Mode::Same), Meaning::Enclose(Enclosure::Cancel { up: false, down: true })),
    r"\xcancel" => (Signature::new(1, Mode::Same), Meaning::Enclose(Enclosure::Cancel { up: true, down: true })),
    r"\sout" => (Signature::new(1, Mode::Same), Meaning::Enclose(Enclosure::Strike)),
    r"\angl" => (Signature::new(1, Mode::Text), Meaning::Enclose(Enclosure::Annuity)),
    r"\textcircled" => (Signature::new(1, Mode::Text), Meaning::Enclose(Enclosure::Circle)),
    r"\smash" => (Signature::new(1, Mode::Same).after(&[Slot::OptionalName]), Meaning::Smash),
    r"\llap" => (Signature::new(1, Mode::Text), Meaning::Lap(Align::Right)),
    r"\clap" => (Signature::new(1, Mode::Text), Meaning::Lap(Align::Center)),
    r"\rlap" => (Signature::new(1, Mode::Text), Meaning::Lap(Align::Left)),
    r"\makebox" => (Signature::new(1, Mode::Text).after(&[Slot::OptionalLength, Slot::OptionalName]), Meaning::FixedWidth),
    r"\mathmakebox" => (Signature::math(1).after(&[Slot::OptionalLength, Slot::OptionalName]), Meaning::FixedWidth),
    r"\raisebox" => (Signature::new(1, Mode::Text).after(&[Slot::Length, Slot::OptionalName, Slot::OptionalName]), Meaning::Raise(1.0)),
    r"\raise" => (Signature::new(1, Mode::Same).after(&[Slot::Dimension]), Meaning::Raise(1.0)),
    r"\lower" => (Signature::new(1, Mode::Same).after(&[Slot::Dimension]), Meaning::Raise(-1.0)),
    r"\reflectbox" => (Signature::new(1, Mode::Text), Meaning::Reflected),
    r"\rule" => (Signature::values(&[Slot::OptionalLength, Slot::Length, Slot::Length]), Meaning::Rule),
    r"\strut" => defined(0, r"\rule[-3.6pt]{0pt}{12pt}"),

    // Colours
    r"\color" => (Signature::values(&[Slot::Color]), Meaning::ColorSwitch),
    r"\textcolor" => (Signature::new(1, Mode::Same).after(&[Slot::Color]), Meaning::Color),
    r"\colorbox" => (Signature::new(1, Mode::Text).after(&[Slot::Color]), Meaning::Framed),
    r"\fcolorbox" => (Signature::new(1, Mode::Text).after(&[Slot::Color, Slot::Color]), Meaning::Framed),
    r"\definecolor" => (Signature::values(&[Slot::Name, Slot::ModelAndColor]), Meaning::DefineColor),
    r"\colorlet" => (Signature::values(&[Slot::Name, Slot::Color]), Meaning::DefineColor),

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
    r"\space" => plain(Meaning::WordSpace),
    r"\setlength" => (Signature::values(&[Slot::Name, Slot::Length]), Meaning::Setting),
    r"\def" => (Signature::values(&[Slot::Name, Slot::Name]), Meaning::Setting),
    r"\renewcommand" => (Signature::values(&[Slot::Name, Slot::Name]), Meaning::Setting),
    r"\vspace" => (Signature::values(&[Slot::Star, Slot::Length]), Meaning::Invisible),
    r"\xymatrix" => plain(Meaning::Diagram),
    r"\mathc@xy" => plain(Meaning::Diagram),
    r"\inferrule" => plain(Meaning::Diagram),
    r"\uppercurveobject" => (Signature::values(&[Slot::Name]), Meaning::Invisible),
    r"\lowercurveobject" => (Signature::values(&[Slot::Name]), Meaning::Invisible),
    r"\twocellhead" => (Signature::values(&[Slot::Name]), Meaning::Invisible),
    r"\hfill" => plain(Meaning::Invisible),
    r"\hfil" => plain(Meaning::Invisible),
    r"\hss" => plain(Meaning::Invisible),
    r"\nobreakdash" => plain(Meaning::Invisible),
    r"\allowdisplaybreaks" => plain(Meaning::Invisible),
    r"\unskip" => plain(Meaning::Invisible),
    r"\ignorespaces" => plain(Meaning::Invisible),
    r"\@" => plain(Meaning::Invisible),

    // Labels, and hints that draw nothing
    r"\label" => (Signature::values(&[Slot::Name]), Meaning::Label),
    r"\ref" => reference(ReferenceStyle::Plain),
    r"\eqref" => reference(ReferenceStyle::Parenthesized),
    r"\labelcref" => reference(ReferenceStyle::Plain),
    r"\autoref" => reference(ReferenceStyle::Named),
    r"\nameref" => reference(ReferenceStyle::Title),
    r"\pageref" => reference(ReferenceStyle::Page),
    r"\cref" => reference(ReferenceStyle::Clever { capital: false, is_range: false }),
    r"\Cref" => reference(ReferenceStyle::Clever { capital: true, is_range: false }),
    r"\crefrange" => reference(ReferenceStyle::Clever { capital: false, is_range: true }),
    r"\Crefrange" => reference(ReferenceStyle::Clever { capital: true, is_range: true }),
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
    r"\scshape" => switch(FontChange::SmallCaps),
    r"\sc" => defined(0, r"\normalfont\scshape"),
    r"\em" => switch(FontChange::Emphasis),
    r"\rm" => defined(0, r"\normalfont"),
    r"\it" => defined(0, r"\normalfont\itshape"),
    r"\sl" => defined(0, r"\normalfont\slshape"),
    r"\bf" => defined(0, r"\normalfont\bfseries"),
    r"\sf" => defined(0, r"\normalfont\sffamily"),
    r"\tt" => defined(0, r"\normalfont\ttfamily"),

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
    r"\textdagger" => letter('†'),
    r"\textdaggerdbl" => letter('‡'),
    r"\textdollar" => letter('$'),
    r"\textunderscore" => letter('_'),
    r"\textbraceleft" => letter('{'),
    r"\textbraceright" => letter('}'),
    r"\textless" => letter('<'),
    r"\textgreater" => letter('>'),
    r"\textbar" => letter('|'),
    r"\textbardbl" => letter('‖'),
    r"\textasciitilde" => letter('~'),
    r"\textasciicircum" => letter('^'),
    r"\textquoteleft" => letter('‘'),
    r"\textquoteright" => letter('’'),
    r"\textquotedblleft" => letter('“'),
    r"\textquotedblright" => letter('”'),
    r"\textdegree" => letter('°'),
    r"\textsterling" => letter('£'),
    r"\textcopyright" => letter('©'),
    r"\textregistered" => letter('®'),
    r"\texttrademark" => letter('™'),
    r"\textbullet" => letter('•'),
    r"\textperiodcentered" => letter('·'),
    r"\textsection" => letter('§'),
    r"\textparagraph" => letter('¶'),
    r"\texteuro" => letter('€'),
    r"\textquotedbl" => letter('"'),
    r"\textexclamdown" => letter('¡'),
    r"\textquestiondown" => letter('¿'),
    r"\guillemotleft" => letter('«'),
    r"\guillemotright" => letter('»'),
    r"\lq" => letter('‘'),
    r"\rq" => letter('’'),
    r"\lbrack" => letter('['),
    r"\rbrack" => letter(']'),
    r"\slash" => letter('/'),
    r"\checkmark" => letter('✓'),
    r"\maltese" => letter('✠'),
    r"\yen" => letter('¥'),
    r"\degree" => letter('°'),
    r"\circledR" => letter('®'),
    r"\sect" => letter('§'),
    r"\dh" => letter('ð'),
    r"\DH" => letter('Ð'),
    r"\th" => letter('þ'),
    r"\TH" => letter('Þ'),
    r"\dj" => letter('đ'),
    r"\DJ" => letter('Đ'),
    r"\ng" => letter('ŋ'),
    r"\NG" => letter('Ŋ'),

    // The HTML entities of VerTeX
    "&lt;" => letter('<'),
    "&gt;" => letter('>'),
    "&amp;" => letter('&'),
    "&quot;" => letter('"'),
    "&apos;" => letter('\''),
};
