//! The HTML of a block, with gaps for what depends on the rest of the document.

use std::sync::Arc;

use mathc_ir::document::{Filling, Placeholder};

use super::address::Addresses;
use crate::markup::{Gap, Markup};
use crate::svg::PageGlyphs;

/// About as long as an address, and longer than most numbers.
const USUAL_GAP_LENGTH: usize = 40;

/// HTML that lacks its addresses, which depend on the page that it lands on, and in a draft its numbers.
#[derive(Debug, PartialEq)]
pub struct Template {
    html: Box<str>,
    /// Each with its offset in the HTML, in order.
    gaps: Box<[(usize, Gap)]>,
    /// The outlines that the formulas of its block use, if any are drawn.
    pub(super) glyphs: Option<Arc<PageGlyphs>>,
}

impl Template {
    pub(super) fn new(markup: Markup) -> Self {
        let (html, gaps) = markup.into_parts();
        // Copies, since shrinking in place would keep much of a buffer that was made for a long block.
        Self {
            html: html.as_str().into(),
            gaps: gaps.as_slice().into(),
            glyphs: None,
        }
    }

    pub(super) fn starts_with(&self, prefix: &str) -> bool {
        self.html.starts_with(prefix)
    }

    /// About how many bytes it takes on a page.
    pub(super) fn size_hint(&self) -> usize {
        self.html.len() + USUAL_GAP_LENGTH * self.gaps.len()
    }

    pub(super) fn write<'p>(
        &'p self,
        out: &mut Markup,
        fillings: &'p [Filling],
        addresses: &mut Addresses<'p>,
    ) {
        self.write_from(0, out, fillings, addresses);
    }

    /// Writes all from the offset `start`, which is not after any gap.
    pub(super) fn write_from<'p>(
        &'p self,
        mut start: usize,
        out: &mut Markup,
        fillings: &'p [Filling],
        addresses: &mut Addresses<'p>,
    ) {
        for (offset, gap) in &self.gaps {
            out.raw(&self.html[start..*offset]);
            start = *offset;

            match gap {
                Gap::Target(target) => addresses.write_target(out, target.map(|name| &**name)),
                Gap::File(path) => addresses.write_file(out, path),
                Gap::Placeholder(Placeholder(index)) => match fillings.get(*index as usize) {
                    Some(Filling::Text(text)) => _ = out.text(text),
                    Some(Filling::Target(target)) => {
                        addresses.write_target(out, target.map(|name| &**name));
                    }
                    // As LaTeX shows a number that it does not know.
                    None => _ = out.raw("??"),
                },
            }
        }
        out.raw(&self.html[start..]);
    }
}
