//! What a block tells the numbering, and what it is told.

use mathc_ir::command::{Declaration, ReferenceStyle};
use mathc_ir::document::{Deferred, Placeholder, SharedTarget};
use mathc_ir::{Site, Span};

use crate::front_matter::Entry;

/// A piece of a number as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    /// The counter at this index of [`BlockEvents::counters`], in a style such as `arabic`.
    Counter {
        style: String,
        index: usize,
        is_equation: bool,
    },
    Label(String),
}

/// Text that depends on counters.
pub type Pattern = Vec<Piece>;

/// Something that concerns numbering.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant's text names its fields")]
pub enum Event {
    /// A declaration, with its two values and its argument.
    Declare(Declaration, [String; 2], Pattern),
    /// A group starts, after which labels go back to what they referred to before.
    Enter,
    /// It ends.
    Leave,
    /// Asks for this text.
    Show(Pattern),
    /// Asks for the number of an equation, which is empty if it is not to be shown. Its target and labels follow.
    EquationNumber(Pattern),
    /// A thing of this kind, for labels to refer to by this text. One in a heading shares its anchor.
    Target {
        kind: String,
        text: Pattern,
        in_heading: bool,
    },
    /// A heading, with its level and its plain title.
    Heading { level: u32, title: String },
    /// The plain title of a title block.
    Title(String),
    /// The plain text of an abstract.
    Abstract(String),
    /// A field of the front matter.
    Field(Box<Entry<String>>),
    /// The labels that follow stand in a display that could have had a number, and has none.
    Unnumbered,
    /// A label.
    Label(String),
    /// Asks for the anchor of the footnote with this mark.
    Footnote { mark: Pattern, shows_mark: bool },
    /// Asks for a link to the footnote with this mark.
    NoteMark(Pattern),
    /// Asks for an anchor and for the number of the section, if there is to be an index.
    IndexEntry,
    /// Asks for an anchor, if the list with this name is shown.
    ListEntry(String),
    /// The lists with these names, which are separated by commas, are shown.
    Gathered(String),
    /// Asks for one of cleveref's rarer forms of reference to these labels.
    CleverReference { form: String, names: String },
    /// Asks for a reference to these labels, which are separated by commas.
    Reference(ReferenceStyle, String),
    /// Asks for a link to this label.
    LabelLink(String),
    /// Asks for the text of a citation.
    Citation(Box<Citation>),
    /// Asks for the anchor and the label of an entry of a bibliography.
    Item(Box<Item>),
    /// Tells something about a work that can be cited.
    Work(Box<WorkPart>),
    /// Asks for the path of an image, and perhaps for its size.
    Image { name: String, needs_size: bool },
}

/// A use of `\cite` or a similar command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Citation {
    /// Which command it is, as `citations/mod.rs` describes. That of `\nocite` is `no`.
    pub form: String,
    /// Its keys, with commas between them.
    pub(super) keys: String,
    /// The keys of `\setcitestyle` that are in force.
    pub(super) style: String,
    /// The part of the document that it is in, if that has a bibliography of its own.
    pub scope: String,
    /// Which of the marker's arguments are not empty.
    pub(super) has_argument: [bool; 4],
    /// The plain text of the note after it.
    pub(super) note: String,
}

/// An entry of a bibliography. The authors and the year are empty unless its label gives them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub(super) key: String,
    pub(super) style: String,
    pub(super) scope: String,
    pub(super) label: String,
    pub(super) authors: String,
    pub(super) year: String,
}

/// One thing that citations can show of the work `key`, such as its title. With no key, it concerns all citations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorkPart {
    pub(super) scope: String,
    pub(super) key: String,
    pub(super) part: String,
    pub(super) text: String,
}

/// An event and its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocatedEvent {
    /// What happens.
    pub event: Event,
    /// The text that `span` is counted in.
    pub site: Site,
    /// Where it happens.
    pub span: Span,
}

/// The names of the labels that `events` start with.
pub(super) fn leading_labels(events: &[LocatedEvent]) -> impl Iterator<Item = &str> {
    events.iter().map_while(|located| match &located.event {
        Event::Label(name) => Some(name.as_str()),
        _ => None,
    })
}

/// What one block of a document tells the numbering.
#[derive(Clone, Copy)]
pub struct BlockEvents<'e> {
    /// Its events, in order.
    pub events: &'e [LocatedEvent],
    /// The values of the counters that they show.
    pub counters: &'e [i32],
}

/// A piece of an [`Answer`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Text.
    Text(String),
    /// In a prediction, a text that is not known yet.
    Placeholder(Placeholder),
    /// A link.
    Link {
        /// What it shows, if not the asker's first argument.
        text: Option<Deferred<String>>,
        /// Where it leads.
        target: Deferred<SharedTarget>,
    },
    /// The name of an anchor.
    Anchor(Deferred<String>),
    /// The name of a page that starts here.
    Page(String),
    /// The width and height of an image, in thousandths of a point.
    Size([u32; 2]),
    /// The asker's argument at this index.
    Argument(usize),
    /// A part that is emphasized, as the title of a book is.
    Emphasis(Box<Part>),
}

/// What takes the place of an [`Event`] in the tree.
pub type Answer = Vec<Part>;
