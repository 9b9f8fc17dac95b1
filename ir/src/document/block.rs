//! What stands between paragraphs, and paragraphs themselves.

use bumpalo::Bump;

use super::{Anchor, Code, Frame, Panel, TitleBlock, Wrap};
use crate::{Kind, List, Node, Span};

/// A part of a document that takes whole lines.
///
/// A `head` is the text that opens a container, such as "Theorem 2 (Euler).". It may be empty, and it
/// holds the container's anchor. The `body` of a container is a list of blocks, between which there
/// may be nodes that show nothing, such as labels.
///
/// Blocks also occur in footnotes and in the cells of tables. Anywhere else within a line, as in a
/// heading or a formula, a backend shows a block's content without its looks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Block<'a> {
    /// Running text.
    Paragraph(List<'a>),
    /// A formula on lines of its own, after any switches that are in force.
    Display(List<'a>),
    /// The heading of a part, chapter or section.
    Heading(Heading<'a>),
    /// The title, authors and date, where the document shows them.
    Title(&'a TitleBlock<'a>),
    /// A theorem, definition, remark or similar statement.
    Theorem {
        /// Which fonts its head and body have.
        style: TheoremStyle<'a>,
        /// Its name, number and note.
        head: List<'a>,
        /// The statement.
        body: List<'a>,
    },
    /// A proof.
    Proof {
        /// Usually "Proof.".
        head: List<'a>,
        /// The argument.
        body: List<'a>,
        /// Whether a square is to follow. If not, its body has a sign of its own.
        needs_square: bool,
    },
    /// A list.
    List {
        /// What its labels are.
        kind: ListKind,
        /// Usually empty.
        head: List<'a>,
        /// Any blocks before the first item, and then the [`Block::Item`]s.
        body: List<'a>,
    },
    /// An item of a list.
    Item {
        /// Its number or term. Without one, it has a bullet.
        label: List<'a>,
        /// Its content.
        body: List<'a>,
    },
    /// The lines of an algorithm: any blocks before the first, and then the [`Block::Step`]s.
    Steps(List<'a>),
    /// A line of an algorithm.
    Step {
        /// How many levels it is indented.
        depth: u32,
        /// Whether a vertical rule marks each of those levels.
        has_rules: bool,
        /// Its number, which may be empty.
        number: List<'a>,
        /// Its content.
        body: List<'a>,
    },
    /// A list of references. One that comes from a database is one such block for each entry.
    Bibliography {
        /// Usually empty: its heading is a block of its own.
        head: List<'a>,
        /// Any blocks before the first entry, and then the [`Block::BibliographyEntry`]s.
        body: List<'a>,
    },
    /// A work that can be cited.
    BibliographyEntry {
        /// What citations call it.
        key: &'a str,
        /// What stands before it, such as `[1]`, with its anchor.
        label: List<'a>,
        /// The reference.
        body: List<'a>,
    },
    /// A quotation.
    Quotation {
        /// Usually empty.
        head: List<'a>,
        /// What is quoted.
        body: List<'a>,
    },
    /// An abstract.
    Abstract {
        /// Usually "Abstract".
        head: List<'a>,
        /// The summary.
        body: List<'a>,
    },
    /// Blocks that merely belong together, as in `center`.
    Division {
        /// Usually empty.
        head: List<'a>,
        /// The blocks.
        body: List<'a>,
    },
    /// Blocks with rules around them, or a colour behind them.
    Frame(Frame<'a>),
    /// [`Block::Panel`]s that stand side by side, as far as they fit.
    Row(List<'a>),
    /// Blocks that take a part of the line's width, as in `minipage`.
    Panel(Panel<'a>),
    /// A figure, table or algorithm.
    Float {
        /// Which of them it is.
        kind: FloatKind,
        /// How text flows around it, if it does.
        wrap: Option<Wrap>,
        /// Usually empty.
        head: List<'a>,
        /// Its content, with each [`Block::Caption`] where the author put it.
        body: List<'a>,
    },
    /// The caption of a float. `\captionof` makes one outside any.
    Caption {
        /// Such as "Figure 1:", with its anchor.
        label: List<'a>,
        /// The text.
        body: List<'a>,
    },
    /// A slide of a talk.
    Slide {
        /// It may be empty.
        title: List<'a>,
        /// Its content.
        body: List<'a>,
    },
    /// Lines to be shown as they were typed.
    Code(Code<'a>),
    /// A picture that is not drawn.
    Picture {
        /// What is shown in its place.
        source: &'a str,
    },
    /// The place of the table of contents.
    Contents {
        /// Its heading, which is shown only if the table is.
        title: List<'a>,
    },
    /// The place of the index.
    Index,
    /// The place of the entries of some lists, such as `lof` for figures. Their names are separated by commas.
    Gathered(&'a str),
}

/// The heading of a part, chapter or section.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heading<'a> {
    /// 0 for a part, 1 for a chapter, 2 for a section, and so on.
    pub level: u32,
    /// How deep it is among the headings that its class has: 2 for the highest, as 1 is the title.
    pub rank: u32,
    /// Its number, such as "2.1". Empty if it has none.
    pub numbering: List<'a>,
    /// Its title.
    pub body: List<'a>,
    /// Its anchor, once it is numbered.
    pub anchor: Option<Anchor<'a>>,
    /// The name of the page that starts with it, in a document that is split into pages.
    pub page: Option<&'a str>,
}

/// One of amsthm's styles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TheoremStyle<'a> {
    /// A bold head and an italic body.
    Plain,
    /// A bold head and an upright body.
    Definition,
    /// An italic head and an upright body.
    Remark,
    /// A style of this name that mathc does not know. It looks like a definition.
    Other(&'a str),
}

/// What the labels of a list are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListKind {
    /// Bullets, unless an item has a label of its own.
    Bullets,
    /// Numbers or letters that count.
    Numbers,
    /// Terms.
    Descriptions,
}

/// What a float holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatKind {
    /// A figure, or anything that is neither of the others.
    Figure,
    /// A table.
    Table,
    /// An algorithm.
    Algorithm,
}

impl<'a> Block<'a> {
    /// This block with each of its lists replaced by what `map` makes of it, in reading order.
    pub fn map_lists(mut self, arena: &'a Bump, mut map: impl FnMut(List<'a>) -> List<'a>) -> Self {
        if let Self::Title(block) = &mut self {
            *block = arena.alloc(block.map_lists(arena, &mut map));
        }
        for list in self.plain_lists().into_iter().flatten() {
            *list = map(list);
        }
        self
    }

    /// Calls `visit` with each of its lists, in reading order.
    pub fn for_each_list(mut self, mut visit: impl FnMut(List<'a>)) {
        if let Self::Title(block) = self {
            block.for_each_list(&mut visit);
        }
        for list in self.plain_lists().into_iter().flatten() {
            visit(list);
        }
    }

    /// The lists of any block but a title block, which has any number of them.
    fn plain_lists(&mut self) -> [Option<&mut List<'a>>; 2] {
        match self {
            Self::Paragraph(body)
            | Self::Display(body)
            | Self::Steps(body)
            | Self::Row(body)
            | Self::Panel(Panel { body, .. })
            | Self::Code(Code { body, .. }) => [None, Some(body)],
            Self::Heading(heading) => [Some(&mut heading.numbering), Some(&mut heading.body)],
            Self::Theorem { head, body, .. }
            | Self::Proof { head, body, .. }
            | Self::List { head, body, .. }
            | Self::Bibliography { head, body }
            | Self::Quotation { head, body }
            | Self::Abstract { head, body }
            | Self::Division { head, body }
            | Self::Float { head, body, .. } => [Some(head), Some(body)],
            Self::Item { label, body }
            | Self::BibliographyEntry { label, body, .. }
            | Self::Caption { label, body } => [Some(label), Some(body)],
            Self::Step { number, body, .. } => [Some(number), Some(body)],
            Self::Slide { title, body } | Self::Frame(Frame { title, body, .. }) => {
                [Some(title), Some(body)]
            }
            Self::Contents { title } => [Some(title), None],
            Self::Title(_) | Self::Picture { .. } | Self::Gathered(_) | Self::Index => [None, None],
        }
    }

    /// The lists to show where no block can stand. `span` is the block's own.
    pub fn inline_content(self, span: Span, arena: &'a Bump) -> Vec<List<'a>> {
        let mut content = Vec::<List<'a>>::new();
        if let Self::Picture { source: text } = self {
            content.push(arena.alloc([Node::new(Kind::Text(text), span)]));
        }
        self.for_each_list(|list| content.push(list));
        content.retain(|list| !list.is_empty());
        content
    }

    /// Whether this is an item of a list, an algorithm or a bibliography.
    pub fn is_item(&self) -> bool {
        matches!(
            self,
            Self::Item { .. } | Self::Step { .. } | Self::BibliographyEntry { .. }
        )
    }

    /// This block as a node at `span`.
    pub fn into_node(self, span: Span, arena: &'a Bump) -> Node<'a> {
        Node::new(Kind::Block(arena.alloc(self)), span)
    }
}

impl<'a> TheoremStyle<'a> {
    /// The style that `\theoremstyle` calls `name`.
    pub fn named(name: &'a str) -> Self {
        match name {
            "plain" => Self::Plain,
            "definition" => Self::Definition,
            "remark" => Self::Remark,
            _ => Self::Other(name),
        }
    }

    /// What `\theoremstyle` calls it.
    pub fn name(self) -> &'a str {
        match self {
            Self::Plain => "plain",
            Self::Definition => "definition",
            Self::Remark => "remark",
            Self::Other(name) => name,
        }
    }
}

impl FloatKind {
    /// The kind of the float that LaTeX calls `name`.
    pub fn named(name: &str) -> Self {
        match name {
            "table" => Self::Table,
            "algorithm" => Self::Algorithm,
            _ => Self::Figure,
        }
    }
}
