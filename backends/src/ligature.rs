//! TeX's ligatures.

use mathc_ir::{Family, TextFont};

/// Longest first.
#[rustfmt::skip]
const LIGATURES: &[(&str, char)] = &[
    ("ffi", 'ﬃ'), ("ffl", 'ﬄ'), ("---", '—'), ("ff", 'ﬀ'), ("fi", 'ﬁ'), ("fl", 'ﬂ'), ("--", '–'),
    ("``", '“'), ("''", '”'), ("!`", '¡'), ("?`", '¿'), ("`", '‘'), ("'", '’'), ("\"", '”'),
    ("<<", '«'), (">>", '»'), (",,", '„'),
];

/// The ligature that `text` starts with in `font`, and how many bytes it takes.
///
/// Those of letters are left out unless `with_letters`, since a browser makes them itself.
pub(crate) fn ligature_at(text: &str, font: TextFont, with_letters: bool) -> Option<(usize, char)> {
    if font.family == Family::Mono
        || !text.starts_with(['f', '-', '`', '\'', '!', '?', '"', '<', '>', ','])
    {
        return None;
    }
    let with_letters = with_letters && font.family == Family::Roman && !font.small_caps;
    let applies = |&&(letters, ligature): &&(&str, char)| {
        text.starts_with(letters) && (with_letters || !ligature.is_alphabetic())
    };
    LIGATURES
        .iter()
        .find(applies)
        .map(|&(letters, ligature)| (letters.len(), ligature))
}
