//! HTML that was written before its numbers were known.

use std::sync::Arc;

use mathc_ir::hole;

use crate::markup::Markup;

/// HTML, and the texts for any holes in it. Blocks that differ only in their numbers share the first.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Stencil {
    pub html: Arc<str>,
    pub fillings: Arc<[String]>,
}

impl Stencil {
    pub fn new(html: &str) -> Self {
        Self {
            html: html.into(),
            fillings: Arc::default(),
        }
    }

    /// Writes all but the first `skipped` bytes.
    pub fn write<'o>(&self, out: &'o mut Markup, skipped: usize) -> &'o mut Markup {
        let mut rest = &self.html[skipped..];
        while let Some(at) = memchr::memchr(hole::FIRST_BYTE, rest.as_bytes()) {
            let (mark, after) = rest[at..].split_at(char::MAX.len_utf8());
            let filling = mark
                .chars()
                .next()
                .and_then(hole::number)
                .and_then(|number| self.fillings.get(number));
            out.raw(&rest[..at])
                .raw(filling.map_or(mark, String::as_str));
            rest = after;
        }
        out.raw(rest)
    }
}
