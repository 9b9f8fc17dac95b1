//! How far the arguments reach in which no character is special, such as that of `\verb`.

/// The longest such argument. Without a bound, many unclosed ones would each search the rest of the text.
const MAX_LENGTH: usize = 20_000;

/// What a verbatim argument holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Code, between any two equal characters or in braces.
    Code,
    /// An address. It may also be a macro, which is no verbatim argument.
    Address,
}

/// What the verbatim argument of the command `name` holds, if it has one.
///
/// Such an argument must be found before it is lexed, even within the argument of another command. No macro has been
/// looked up by then, so these commands are known by name.
#[inline]
pub fn content_after(name: &str) -> Option<Content> {
    match name {
        r"\verb" | r"\Verb" | r"\lstinline" | r"\mintinline" | r"\mint" => Some(Content::Code),
        r"\url" | r"\href" | r"\nolinkurl" | r"\path" => Some(Content::Address),
        _ => None,
    }
}

/// The verbatim argument that `text` starts with, after the command `name`: the length of any options before it, and
/// the length of the whole.
pub fn argument_after(name: &str, text: &str) -> Option<(usize, usize)> {
    let content = content_after(name)?;

    let mut start = 0;
    if content == Content::Code && name != r"\verb" && text.starts_with('[') {
        start = length_to(']', text)?;
    }
    if name.starts_with(r"\mint") {
        start = text.len() - text[start..].trim_ascii_start().len();
        start += length_to('}', &text[start..])?;
    }

    let rest = &text[start..];
    let is_macro = rest.starts_with('\\') || rest.starts_with("{\\");
    // TikZ has a `\path` too, which options or a point follow.
    let is_drawing = name == r"\path" && rest.starts_with(['[', '(']);
    if content == Content::Address && (is_macro || is_drawing) {
        return None;
    }

    // An address with a group in it, such as `{https://doi.org/\thefield{doi}}`, is an ordinary argument.
    let length = delimited_length(rest)?;
    let has_group = rest.starts_with('{')
        && rest[1..length].contains('{')
        && length_to('}', &rest[length..]).is_some();
    (content == Content::Code || !has_group).then_some((start, start + length))
}

/// The length of the `|text|`, `*|text|` or `{text}` that `text` starts with, if that ends on its line.
pub fn delimited_length(text: &str) -> Option<usize> {
    let mut characters = text.strip_prefix('*').unwrap_or(text).chars();
    let opener = characters
        .next()
        .filter(|opener| !opener.is_whitespace() && *opener != '}')?;
    let closer = if opener == '{' { '}' } else { opener };

    let inside = characters.as_str();
    Some(text.len() - inside.len() + length_to(closer, inside)?)
}

/// The length of `text` up to and with the first `closer`, if that is on the first line.
fn length_to(closer: char, text: &str) -> Option<usize> {
    let reach = &text[..text.floor_char_boundary(MAX_LENGTH)];
    let end = reach.find([closer, '\n'])?;
    reach[end..]
        .starts_with(closer)
        .then_some(end + closer.len_utf8())
}
