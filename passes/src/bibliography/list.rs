//! A finished list of references, and its TeX.

use std::fmt::Write;

use mathc_ir::Span;
use rustc_hash::FxHashSet;

use super::catalog::{Design, Labels};
use super::labels::ET_AL;
use super::lines::Lines;
use super::links::link;
use super::text::{Rules, width};

/// Few entries of a `.bbl` file are longer than this.
const USUAL_ENTRY_BYTES: usize = 512;

/// TeX that has been made from entries, for a document to read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Generated {
    /// The text.
    pub text: String,
    /// Where the entries start in it, in order.
    pub origins: Vec<Origin>,
}

/// Which entry a part of a generated text is made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// Where the part starts.
    pub offset: usize,
    /// The name of the entry's database.
    pub file: String,
    /// Where its key is there.
    pub span: Span,
}

impl Generated {
    /// A text that starts with the definitions of `preamble`.
    pub(super) fn with_preamble(preamble: &str) -> Self {
        Self {
            text: format!(
                "\\csname mathc@beginsetup\\endcsname {preamble}\n\\csname mathc@endsetup\\endcsname\n"
            ),
            origins: Vec::new(),
        }
    }

    /// A `text` for use within a line, which is made from the entry at `span` of `file`.
    pub(super) fn excerpt(text: &str, file: &str, span: Span) -> Self {
        Self {
            text: format!("{{\\csname mathc@plainsigns\\endcsname {text}}}%\n"),
            origins: vec![Origin {
                offset: 0,
                file: file.to_owned(),
                span,
            }],
        }
    }

    /// Adds a paragraph that is made from the entry at `span` of `file`.
    pub(super) fn push(&mut self, text: &str, file: &str, span: Span) {
        let (offset, file) = (self.text.len(), file.to_owned());
        self.origins.push(Origin { offset, file, span });
        self.text.extend([text, "\n\n"]);
    }

    /// The answer to `\mathc@listednote`.
    pub fn whether_listed(is_listed: bool) -> Self {
        let choice = if is_listed {
            "@firstoftwo"
        } else {
            "@secondoftwo"
        };
        Self {
            text: format!(
                "\\expandafter\\let\\csname mathc@iflisted\\expandafter\\endcsname\\csname {choice}\\endcsname\n"
            ),
            origins: Vec::new(),
        }
    }

    /// The text before the first entry.
    pub fn start(&self) -> &str {
        &self.text[..self
            .origins
            .first()
            .map_or(self.text.len(), |first| first.offset)]
    }

    /// The text of each entry.
    pub fn parts(&self) -> impl Iterator<Item = (&str, &Origin)> {
        let ends = self
            .origins
            .iter()
            .skip(1)
            .map(|next| next.offset)
            .chain([self.text.len()]);
        let origins = self.origins.iter().zip(ends);
        origins.map(|(origin, end)| (self.text[origin.offset..end].trim_end(), origin))
    }
}

/// The TeX that tells citations one `part` of the work `key`.
pub(super) fn declaration(key: &str, part: &str, text: &str) -> String {
    match text {
        "" => String::new(),
        _ => format!(
            r"\csname mathc@work\endcsname{{{}}}{{{part}}}{{{text}}}",
            plain_key(key)
        ),
    }
}

/// `key` without what TeX would not read as it is.
pub(super) fn plain_key(key: &str) -> String {
    key.replace(['\\', '{', '}'], "")
}

/// A list in a built-in style. Its texts are TeX, as the fields that they come from are.
pub struct References {
    /// The definitions that the entries need.
    preamble: Vec<String>,
    items: Vec<Reference>,
    /// Whether a `.bbl` file of it has addresses. That of a standard style has none.
    shows_addresses: bool,
    has_alphabetic_labels: bool,
}

pub(super) struct Reference {
    pub key: String,
    /// The other keys that cite it.
    pub aliases: Vec<String>,
    /// Which database it is from, and where its key is there.
    pub file: String,
    pub span: Span,
    /// Its label, unless it is numbered.
    pub label: Option<String>,
    /// Its authors, its title, and the rest, each ended as a sentence.
    pub blocks: Vec<String>,
    /// How running text names its authors, unless the label tells that.
    pub names: String,
    pub year: String,
    /// The text and the address of each of its links.
    pub links: Vec<(String, String)>,
}

impl Reference {
    fn bibitem(&self, key: &str) -> String {
        match &self.label {
            Some(label) => format!(r"\bibitem[{label}]{{{key}}}"),
            None => format!(r"\bibitem{{{key}}}"),
        }
    }

    /// Its TeX in a document, which also has links, and tells citations what the label does not.
    fn for_document(&self) -> String {
        let mut text = self.bibitem(&plain_key(&self.key));
        if !self.names.is_empty() {
            text += &declaration(&self.key, "authors", &self.names);
            text += &declaration(&self.key, "year", &self.year);
        }
        for alias in &self.aliases {
            text += &declaration(
                alias,
                "alias",
                &format!(r"\detokenize{{{}}}", plain_key(&self.key)),
            );
        }

        text += &self.blocks.join(" ");
        for (shown, address) in &self.links {
            text.extend([" ", &link(shown, address)]);
        }
        text
    }
}

impl References {
    pub(super) fn new(
        items: Vec<Reference>,
        own_preamble: String,
        design: &Design,
        rules: Rules,
    ) -> Self {
        let labels = || items.iter().filter_map(|item| item.label.as_deref());
        let blocks = || items.iter().flat_map(|item| &item.blocks);
        let shows_addresses = !Design::is_exact(design.name());

        let mut preamble = Vec::new();
        if labels().any(|label| label.contains(ET_AL)) {
            preamble.push(r"\newcommand{\etalchar}[1]{$^{#1}$}".to_owned());
        }
        if design.labels == Labels::Natbib {
            preamble.push(r"\providecommand{\natexlab}[1]{#1}".to_owned());
        }
        if !own_preamble.is_empty() {
            preamble.push(own_preamble);
        }
        if shows_addresses
            || (rules == Rules::Improved && blocks().any(|block| block.contains(r"\url{")))
        {
            preamble.push(r"\providecommand{\url}[1]{\texttt{\detokenize{#1}}}".to_owned());
        }

        Self {
            preamble,
            items,
            shows_addresses,
            has_alphabetic_labels: design.labels == Labels::Alpha,
        }
    }

    /// Those of `keys` that it does not have.
    pub fn missing(&self, keys: &[String]) -> Vec<String> {
        let own = self
            .items
            .iter()
            .flat_map(|item| item.aliases.iter().chain([&item.key]));
        let own: FxHashSet<_> = own.map(|key| key.to_ascii_lowercase()).collect();
        let is_missing = |key: &&String| *key != "*" && !own.contains(&key.to_ascii_lowercase());
        keys.iter().filter(is_missing).cloned().collect()
    }

    /// Among labels of one width, BibTeX takes the last of `alpha` and the first number.
    fn widest_label(&self) -> String {
        let (mut widest, mut label) = (0, String::new());
        for (number, item) in (1..).zip(&self.items) {
            let own = item.label.clone().filter(|_| self.has_alphabetic_labels);
            let own = own.unwrap_or_else(|| format!("{number}"));
            let width = width(own.as_bytes());
            if width > widest || (width == widest && self.has_alphabetic_labels) {
                (widest, label) = (width, own);
            }
        }
        label
    }

    /// It as BibTeX would write it.
    pub fn bbl(&self) -> String {
        let mut lines = Lines::default();
        lines.bytes.reserve(USUAL_ENTRY_BYTES * self.items.len());
        self.preamble.iter().for_each(|line| lines.line(line));
        lines.line(&format!(
            r"\begin{{thebibliography}}{{{}}}",
            self.widest_label()
        ));

        for item in &self.items {
            lines.end_line();
            lines.line(&item.bibitem(&item.key));
            let links = item.links.iter().filter(|_| self.shows_addresses);
            let addresses: Vec<_> = links.map(|(_, address)| link(address, address)).collect();
            for (index, block) in item.blocks.iter().chain(&addresses).enumerate() {
                lines.write(if index > 0 { br"\newblock " } else { b"" });
                lines.line(block);
            }
        }

        lines.end_line();
        lines.line(r"\end{thebibliography}");
        String::from_utf8(lines.bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }

    /// It as a document reads it.
    pub fn for_document(&self) -> Generated {
        let mut generated = Generated::with_preamble(&self.preamble.join("\n"));
        let widest = self.widest_label();
        _ = writeln!(
            generated.text,
            r"\begin{{thebibliography}}{{{widest}}}\csname mathc@plainsigns\endcsname"
        );

        for item in &self.items {
            generated.push(&item.for_document(), &item.file, item.span);
        }
        generated.text += "\\end{thebibliography}\n";
        generated
    }

    /// It as a document of its own, in which the text before the first entry, and each entry, can be read by itself.
    pub fn in_parts(&self) -> Generated {
        let mut generated = Generated::with_preamble(&self.preamble.join("\n"));
        for (index, item) in self.items.iter().enumerate() {
            let text = item.for_document();
            let text = format!(r"\begin{{lone reference}}{{{index}}}{text}\end{{lone reference}}");
            generated.push(&text, &item.file, item.span);
        }
        generated
    }
}
