//! Guesses where a document can be cut. Expansion has the last word, since macros may open and close anything.

use mathc_ir::verbatim::delimited_length;

const IS_MARK: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = matches!(byte as u8, b'\\' | b'{' | b'}' | b'%' | b'\n');
        byte += 1;
    }
    table
};

/// The offset after the first blank lines from `start` on that seem to be outside all groups, or else the end.
pub fn next_cut(text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let (mut braces, mut environments, mut offset) = (0_usize, 0_usize, start);
    while let Some(found) = bytes[offset..]
        .iter()
        .position(|&byte| IS_MARK[usize::from(byte)])
    {
        let rest = &bytes[offset + found + 1..];
        offset += found + 1;
        match bytes[offset - 1] {
            b'{' => braces += 1,
            b'}' => braces = braces.saturating_sub(1),
            b'%' => offset += memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
            b'\n' if braces + environments > 0 => {}
            b'\n' => {
                let blank = &rest[..rest
                    .iter()
                    .take_while(|byte| byte.is_ascii_whitespace())
                    .count()];
                if let Some(last) = memchr::memrchr(b'\n', blank) {
                    return offset + last + 1;
                }
            }
            _ => match rest {
                [b'b', b'e', b'g', b'i', b'n', b'{', name @ ..] if braces == 0 => {
                    environments += usize::from(!name.starts_with(b"document}"))
                }
                [b'e', b'n', b'd', b'{', ..] if braces == 0 => {
                    environments = environments.saturating_sub(1)
                }
                [b'v', b'e', b'r', b'b', next, ..] if !next.is_ascii_alphabetic() => {
                    offset += 4 + delimited_length(&text[offset + 4..]).unwrap_or(0)
                }
                [b'\\' | b'{' | b'}' | b'%', ..] => offset += 1,
                _ => {}
            },
        }
    }
    text.len()
}
