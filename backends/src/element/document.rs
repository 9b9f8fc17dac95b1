//! Converts the parts of a document to elements.
//!
//! Outside this crate each part is a `command` with values and arguments, under a name such as
//! `\@heading`. Those names and shapes are stable API, whatever the types and markers inside are.

use mathc_ir::command::{Command, Container, Declaration, Meaning, Role};
use mathc_ir::document::{
    Anchor, Block, Frame, IndexEntry, Inline, Link, ListKind, Panel, TitleBlock,
};
use mathc_ir::{Call, Kind, List, Node, Span};

use super::Element;
use super::tree::Builder;

/// The name that the API has for the command `name`.
pub(super) fn public_name(name: &'static str) -> &'static str {
    let Some(marker) = name.strip_prefix(r"\mathc@") else {
        return name;
    };
    match marker {
        "abstract" => r"\@summary",
        "and" => r"\quad",
        "bibitem" => r"\@bibentry",
        "bibliography" => r"\@references",
        "bullets" => r"\@bullets",
        "caption" => r"\@legend",
        "citation" => r"\@citation",
        "code" | "picture" => r"\@source",
        "contentsplace" => r"\@contents",
        "counter" => r"\@counter",
        "descriptions" => r"\@descriptions",
        "division" | "framedblock" | "panelblock" => r"\@division",
        "enter" => r"\@enter",
        "equationnumber" => r"\@equationnumber",
        "external" => r"\@external",
        "field" => r"\@field",
        "float" | "wrappedfloat" => r"\@floating",
        "footnote" | "unmarkednote" => r"\@note",
        "heading" => r"\@heading",
        "image" => r"\@image",
        "index" => r"\@indexplace",
        "indexentry" => r"\@indexentry",
        "item" => r"\@entry",
        "labellink" => r"\@labellink",
        "leave" => r"\@leave",
        "mainlanguage" | "otherlanguage" => r"\@language",
        "notemark" => r"\@notemark",
        "numbers" => r"\@numbers",
        "proof" => r"\@argument",
        "quotation" => r"\@quotation",
        "setting" | "forlists" => r"\@setting",
        "slide" => r"\@slide",
        "target" => r"\@target",
        "theorem" => r"\@statement",
        "titleblock" => r"\@titles",
        "word" | "workpart" => r"\@word",
        _ => name,
    }
}

impl Builder<'_> {
    /// The name and the values that the API has for `call`.
    pub fn command_head(self, call: &Call<'_>) -> (&'static str, Vec<Element>) {
        let name = public_name(call.command.name);
        let Meaning::Document(role) = call.command.meaning else {
            return (name, self.values(call.values));
        };
        match role {
            Role::Container(Container::Float) => (name, Vec::new()),
            Role::Code => (name, self.names(&["code"])),
            Role::Picture => (name, self.names(&["unknown"])),
            Role::Declaration(Declaration::Field) if call.name(0) == "title" => {
                (r"\@word", self.names(&["document", "title"]))
            }
            _ => (name, self.values(call.values)),
        }
    }

    pub fn block(self, block: &Block<'_>) -> Element {
        let plain = |name, arguments: &[List<'_>]| self.command(name, &[], arguments, Vec::new());
        match *block {
            Block::Paragraph(body) => plain(r"\@paragraph", &[body]),
            Block::Display(formula) => plain(r"\@display", &[formula]),
            Block::Heading(heading) => self.command(
                r"\@heading",
                &[&heading.level.to_string(), &heading.rank.to_string()],
                &[heading.numbering, heading.body],
                self.anchors(heading.anchor),
            ),
            Block::Title(block) => self.title_block(block),
            Block::Theorem { style, head, body } => {
                self.command(r"\@statement", &[style.name()], &[head, body], Vec::new())
            }
            Block::Proof { head, body, .. } => plain(r"\@argument", &[head, body]),
            Block::List { kind, head, body } => {
                let name = match kind {
                    ListKind::Bullets => r"\@bullets",
                    ListKind::Numbers => r"\@numbers",
                    ListKind::Descriptions => r"\@descriptions",
                };
                plain(name, &[head, body])
            }
            Block::Steps(body) => plain(r"\@numbers", &[&[], body]),
            Block::Item { label, body }
            | Block::Step {
                number: label,
                body,
                ..
            }
            | Block::BibliographyEntry { label, body, .. } => plain(r"\@entry", &[label, body]),
            Block::Bibliography { head, body } => plain(r"\@references", &[head, body]),
            Block::Quotation { head, body } => plain(r"\@quotation", &[head, body]),
            Block::Abstract { head, body } => plain(r"\@summary", &[head, body]),
            Block::Division { head, body }
            | Block::Frame(Frame {
                title: head, body, ..
            }) => plain(r"\@division", &[head, body]),
            Block::Row(body) | Block::Panel(Panel { body, .. }) => {
                plain(r"\@division", &[&[], body])
            }
            Block::Float { head, body, .. } => plain(r"\@floating", &[head, body]),
            Block::Caption { label, body } => plain(r"\@legend", &[label, body]),
            Block::Slide { title, body } => plain(r"\@slide", &[title, body]),
            Block::Code(code) => self.command(r"\@source", &["code"], &[code.body], Vec::new()),
            Block::Picture { source } => self.source("unknown", source),
            Block::Gathered(names) => self.command(r"\@listplace", &[names], &[], Vec::new()),
            Block::Contents { .. } => plain(r"\@contents", &[]),
            Block::Index => plain(r"\@indexplace", &[]),
        }
    }

    pub fn inline(self, inline: &Inline<'_>) -> Element {
        match *inline {
            Inline::Anchor(anchor) => self.anchor(anchor),
            Inline::Link(link) => self.link(&link),
            Inline::Placeholder(_) => self.leaf("text", UNKNOWN),
            Inline::Footnote(note) => self.command(
                r"\@note",
                &[],
                &[note.mark, note.body],
                self.anchors(note.anchor),
            ),
            Inline::IndexEntry(entry) => self.index_entry(&entry),
            Inline::Image(image) => {
                let path = Vec::from_iter(image.path.map(|path| self.leaf("text", path)));
                self.command(r"\@image", &[image.options, image.name], &[], path)
            }
        }
    }

    /// The API has a title, authors and a date. All else follows the title or the authors, on lines of its own.
    fn title_block(self, block: &TitleBlock<'_>) -> Element {
        let text = |text| Node::new(Kind::Text(text), Span::default());
        let line_break = Command::in_text(r"\par")
            .map(|command| Node::new(Kind::Command(command), Span::default()));

        let mut title = block.title.to_vec();
        if !block.subtitle.is_empty() {
            title.extend(line_break.iter().chain(block.subtitle));
        }

        let mut authors = Vec::new();
        for (index, author) in block.authors.iter().enumerate() {
            authors.extend(block.separator_before(author).filter(|_| index > 0));
            authors.extend(author.text);
            if !author.marks.is_empty() {
                authors.extend(["(", author.marks, ")"].map(text));
            }
        }
        for credit in block.affiliations.iter().chain(block.notes) {
            authors.extend(line_break);
            if !credit.marks.is_empty() {
                authors.extend(["(", credit.marks, ") "].map(text));
            }
            authors.extend(credit.text);
        }
        self.command(
            r"\@titles",
            &[],
            &[&title, &authors, block.date],
            Vec::new(),
        )
    }

    fn command(
        self,
        name: &str,
        values: &[&str],
        arguments: &[List<'_>],
        resolved: Vec<Element>,
    ) -> Element {
        let mut children = self.names(values);
        children.extend(arguments.iter().map(|list| self.list("argument", list)));
        children.extend(self.resolved(resolved));
        self.parent("command", name, children)
    }

    /// Values, as they would be typed.
    fn names(self, names: &[&str]) -> Vec<Element> {
        let value = |name| self.leaf("value", &format!("{{{name}}}"));
        names.iter().map(value).collect()
    }

    fn source(self, why: &str, text: &str) -> Element {
        let mut children = self.names(&[why]);
        children.push(self.parent("argument", "", [self.leaf("text", text)]));
        self.parent("command", r"\@source", children)
    }

    fn index_entry(self, entry: &IndexEntry<'_>) -> Element {
        if let (Some(list), [label]) = (entry.list, entry.levels) {
            return self.command(
                r"\@listentry",
                &[list, label.key],
                &[label.text, entry.text],
                self.anchors(entry.anchor),
            );
        }

        let keys: Vec<_> = entry.levels.iter().map(|level| level.key).collect();
        let level = |index: usize| entry.levels.get(index).map_or(&[][..], |level| level.text);
        let arguments = [level(0), level(1), level(2), entry.see];

        let mut resolved = self.anchors(entry.anchor);
        if !entry.section.is_empty() {
            resolved.push(self.leaf("text", entry.section));
        }
        self.command(r"\@indexentry", &[&keys.join("!")], &arguments, resolved)
    }

    fn anchors(self, anchor: Option<Anchor<'_>>) -> Vec<Element> {
        Vec::from_iter(anchor.map(|anchor| self.anchor(anchor)))
    }

    fn anchor(self, anchor: Anchor<'_>) -> Element {
        let name = self.leaf("value", anchor.known().unwrap_or(UNKNOWN));
        self.parent("command", r"\@anchor", [name])
    }

    fn link(self, link: &Link<'_>) -> Element {
        // Only a site has links to other documents or pages, and no backend that reads elements builds one.
        let anchor = link.target.known().map_or(UNKNOWN, |target| target.anchor);
        self.parent("link", anchor, self.nodes(link.body))
    }
}

/// What stands for a placeholder. Only a backend that asks for drafts meets any.
const UNKNOWN: &str = "??";
