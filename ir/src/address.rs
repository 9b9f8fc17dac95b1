//! Names within addresses.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'/')
    .remove(b':');

/// The path of a file, or the name of an anchor, as a part of a URL.
pub fn escape_address(name: &str) -> String {
    utf8_percent_encode(name, ESCAPED).to_string()
}
