//! Any bytes as text, and back.
//!
//! BibTeX knows no encodings, and passes every byte on. The front ends read text. So each byte that is no part of
//! UTF-8 travels through them as one of the last 128 characters of Unicode, which have no meaning of their own.

/// The byte `b` is written as the character `ESCAPES + b`.
const ESCAPES: u32 = 0x10_FF00;
/// Every such character starts with this byte in UTF-8.
const LEAD: u8 = 0xF4;

fn escaped(byte: u8) -> char {
    char::from_u32(ESCAPES + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// `bytes` as a text from which a style gets the same bytes again.
pub fn lossless_text(bytes: Vec<u8>) -> String {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if memchr::memchr(LEAD, text.as_bytes()).is_none() => return text,
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };

    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match u32::from(character) {
                ..ESCAPES => text.push(character),
                _ => text.extend(character.encode_utf8(&mut [0; 4]).bytes().map(escaped)),
            }
        }
        text.extend(chunk.invalid().iter().copied().map(escaped));
    }
    text
}

/// Adds the bytes that `text` stands for to `out`.
pub(super) fn push_bytes(out: &mut Vec<u8>, text: &str) {
    if memchr::memchr(LEAD, text.as_bytes()).is_none() {
        return out.extend_from_slice(text.as_bytes());
    }

    for character in text.chars() {
        match u32::from(character).checked_sub(ESCAPES) {
            Some(byte) => out.push(byte as u8),
            None => out.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
}
