//! URLs: those of the pages, anchors and images of a site, and those that an author typed.

use std::path::Path;

use mathc_ir::document::Target;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashMap;

use crate::document::Site;
use crate::markup::Markup;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'/')
    .remove(b':');

/// What follows a document's stem in the name of the file of `page`, before the extension.
pub(super) fn page_suffix(page: Option<&str>) -> String {
    page.map_or_else(String::new, |page| format!("--{page}"))
}

/// The address of `to` from the page `from`, both of which are paths in a site.
fn relative(from: &str, to: &str) -> String {
    let folder = Path::new(from).parent().unwrap_or(Path::new(""));
    let path = pathdiff::diff_paths(to, folder).unwrap_or_else(|| to.into());
    let path = path.to_string_lossy().replace('\\', "/");

    // A colon would read as the end of a scheme.
    let address = utf8_percent_encode(&path, ESCAPED).to_string();
    address.replace(':', "%3A")
}

/// The address of a page of the document at the stem `to`, from one at the stem `from`.
pub(super) fn page_address(from: &str, to: &str, page: Option<&str>) -> String {
    relative(from, &format!("{to}{}.html", page_suffix(page)))
}

/// Writes addresses as one page needs them.
pub(super) struct Addresses<'p> {
    site: Option<&'p Site>,
    /// The name of that page, unless it is the first of its document.
    page: Option<&'p str>,
    /// The address of each page that has been linked to, by its stem and name.
    known: FxHashMap<(&'p str, Option<&'p str>), String>,
}

impl<'p> Addresses<'p> {
    pub fn new(site: Option<&'p Site>, page: Option<&'p str>) -> Self {
        let known = FxHashMap::default();
        Self { site, page, known }
    }

    pub fn write_target(&mut self, out: &mut Markup, target: Target<&'p str>) {
        let is_here = target.document.is_none() && target.page == self.page;
        if let Some(site) = self.site.filter(|_| !is_here) {
            let stem = target.document.unwrap_or(&site.stem);
            let address = self.known.entry((stem, target.page));
            out.raw(address.or_insert_with(|| page_address(&site.stem, stem, target.page)));
        }

        out.raw("#");
        for piece in utf8_percent_encode(target.anchor, ESCAPED) {
            out.raw(piece);
        }
    }

    /// `path` starts at the top of the site, or without one at the document's folder.
    pub fn write_file(&self, out: &mut Markup, path: &str) {
        out.raw(&relative(self.site.map_or("", |site| &site.stem), path));
    }
}

/// Whether following `address` cannot run a script or open a program.
fn is_safe(address: &str) -> bool {
    let scheme = address
        .find([':', '/', '?', '#'])
        .filter(|&end| address[end..].starts_with(':'))
        .map(|end| &address[..end]);
    scheme.is_none_or(|scheme| {
        ["http", "https", "mailto", "ftp"]
            .iter()
            .any(|safe| scheme.eq_ignore_ascii_case(safe))
    })
}

/// Opens a link to an `address` that the author typed, if that is safe. Tells whether it is.
pub(crate) fn open_link(out: &mut Markup, address: &str) -> bool {
    // TeX's escapes are not a part of an address.
    let address = address.trim().replace('\\', "");
    if !is_safe(&address) {
        return false;
    }
    out.raw(r#"<a href=""#).text(&address).raw(r#"">"#);
    true
}
