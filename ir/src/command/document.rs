//! The marker commands, which tell the passes a document's structure.
//!
//! LaTeX's own commands, such as `\section`, are macros that expand to these, so that an author's
//! redefinitions take effect. Their names start with `\mathc@`, which no class or package uses.
//! The structure pass turns most of them into the types of [`crate::document`].

use super::{Command, Definition, Meaning, Mode, Signature, Slot, TableRole, commands};
use crate::document::ListKind;
use crate::{Align, Length};

/// What a marker command does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Ends a paragraph.
    Break,
    /// Makes the group that it opens a container. Its argument is the container's head.
    Container(Container),
    /// Starts an item, which reaches to the next. Its argument is the label.
    Item,
    /// Starts a line of an algorithm. Its values are the depth, and 1 if that has rules; its argument is the number.
    Step,
    /// Its values are the level and the rank; its arguments, the number and the title.
    Heading,
    /// Its arguments are the title, the authors and the date.
    Title,
    /// Its arguments are a label such as "Figure 1:", and the text.
    Caption,
    /// Its values are the language, the number of the first line, and how often a number is shown.
    /// Its argument is lines to be shown as they are, with a group for each part that is typeset.
    Code,
    /// Its argument is the source of a picture.
    Picture,
    /// The place of the table of contents. Its argument is the heading.
    Contents,
    /// The place of the index, or of the lists that its value names.
    Index,
    /// The last thing in a proof that needs no square at its end.
    NoSquare,
    /// Gives the rest of its group the language that its value names.
    Language {
        /// Whether that is the language of the whole document.
        is_main: bool,
    },
    /// Aligns the paragraphs in the rest of its group.
    Align(Align),
    /// Its arguments are the mark and the note.
    Footnote {
        /// Whether the mark is shown here, and not by a [`Role::NoteMark`].
        shows_mark: bool,
    },
    /// Its argument is the mark of a note that is given elsewhere.
    NoteMark,
    /// Its values are what it sorts by, and `(` or `)` at an end of a range or else `see` for a cross-reference.
    /// Its arguments are an entry, two subentries, and that cross-reference or else how its place is shown.
    IndexEntry,
    /// Its values are a list and what it sorts by there; its arguments, a label and a text.
    ListEntry,
    /// Its values are the options and the path of an image, and the options that size it, evaluated.
    Image,
    /// The value of a counter. Its values are the style, the counter, and the index of its placeholder in the block.
    Counter,
    /// Gives labels its argument as their text. Its value is the kind of thing, such as `section`.
    Target,
    /// One of cleveref's rarer references. Its values are the form and the labels.
    CleverReference,
    /// Links its argument to a label.
    LabelLink,
    /// Its values are the form, the keys, the style and the scope. Its arguments are the notes before and after, and
    /// anything special that goes between two labels and within a range of them.
    Citation,
    /// Its values are the key, the style and the scope. Its arguments are the label, the authors, the year, and
    /// what stands before the entry if it is cited by its label.
    BibliographyItem,
    /// Concerns the table that it is in.
    Table(TableRole),
    /// Tells the numbering pass something, and shows nothing.
    Declaration(Declaration),
}

/// Which [`Block`](crate::document::Block) a group becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    /// Blocks that merely belong together.
    Division,
    /// A quotation.
    Quotation,
    /// An abstract.
    Abstract,
    /// A theorem or a similar statement. Its value is amsthm's style.
    Theorem,
    /// A proof.
    Proof,
    /// A float. Its value is `figure`, `table` or `algorithm`.
    Float,
    /// A float that text flows around. Its values are the kind, `l` or `r`, and its share of the line.
    WrappedFloat,
    /// A framed block, whose head is its title. Its values are the sides, and the colours of the rules and the fill.
    Frame,
    /// A block that may stand beside others. Its values are `t`, `c` or `b`, and its share of the line.
    Panel,
    /// The lines of an algorithm.
    Steps,
    /// A list of items.
    List(ListKind),
    /// A list of references.
    Bibliography,
    /// A slide, whose head is its title.
    Slide,
}

/// What a [`Role::Declaration`] tells. Its values are named here, and then any argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Declaration {
    /// Saves what a label would refer to.
    Enter,
    /// Restores what the matching `Enter` saved.
    Leave,
    /// The argument is the number of the equation that it ends.
    EquationNumber,
    /// A kind of thing, how its word is used, and the word.
    Word,
    /// A prefix, and the document whose labels have it.
    External,
    /// The name of a setting, and its value.
    Setting,
    /// The kind of a [`Field`](crate::document::Field) of the front matter, its key, and its text.
    Field,
    /// The kind of thing that the next label refers to.
    Kind,
    /// The argument is the title of what labels refer to.
    LabelTitle,
    /// The two arguments stand around the number of the equation that it is in.
    TagForm,
    /// A scope, the key of a work that can be cited, the name of a part of it such as `title`, and that part.
    Work,
    /// Something that the making of a bibliography needs: a scope with what it is, such as `style`, and its value.
    Bibliography,
}

impl Role {
    /// Whether it stands between paragraphs, and not within one.
    pub fn is_block(self) -> bool {
        use Role::*;
        matches!(
            self,
            Break
                | Container(_)
                | Item
                | Step
                | Heading
                | Title
                | Caption
                | Code
                | Picture
                | Contents
                | Index
        )
    }
}

/// What stands for a number in a text that is given before the number is known.
pub const NUMBER_SIGN: char = '\u{fffc}';

/// The marker for the sign that ends a proof. Where a backend does not set it flush right, its definition is drawn.
pub const QED_SIGN: &str = r"\mathc@qedsign";
/// The markers for text with a line under it, or with another decoration. Their values are the style and the colour.
/// Where a backend does not know the style, their definitions are drawn.
pub const DECORATIONS: [&str; 2] = [r"\mathc@underlined", r"\mathc@highlighted"];

pub(super) const AND: Definition = (Signature::NONE, Meaning::Space(Length::em(1.0)));

const NAME: &[Slot] = &[Slot::Name];
const NAMES: &[Slot] = &[Slot::Name, Slot::Name];

const THREE_NAMES: &[Slot] = &[Slot::Name, Slot::Name, Slot::Name];

const fn with_fallback(slots: &'static [Slot], body: &'static str) -> Definition {
    (
        Signature::new(1, Mode::Same).after(slots),
        Meaning::Defined(body),
    )
}

const fn role(role: Role, slots: &'static [Slot], arguments: u8) -> Definition {
    (
        Signature::new(arguments, Mode::Text).after(slots),
        Meaning::Document(role),
    )
}

const fn container(container: Container) -> Definition {
    role(Role::Container(container), &[], 1)
}

const fn declare(declaration: Declaration, slots: &'static [Slot], arguments: u8) -> Definition {
    role(Role::Declaration(declaration), slots, arguments)
}

pub(super) static COMMANDS: phf::Map<&str, Command> = commands! {
    r"\par" => role(Role::Break, &[], 0),
    r"\mathc@division" => container(Container::Division),
    r"\mathc@quotation" => container(Container::Quotation),
    r"\mathc@abstract" => container(Container::Abstract),
    r"\mathc@theorem" => role(Role::Container(Container::Theorem), NAME, 1),
    r"\mathc@proof" => container(Container::Proof),
    r"\mathc@float" => role(Role::Container(Container::Float), NAME, 1),
    r"\mathc@wrappedfloat" => role(Role::Container(Container::WrappedFloat), THREE_NAMES, 1),
    r"\mathc@framedblock" => role(Role::Container(Container::Frame), &[Slot::Name, Slot::Color, Slot::Color], 1),
    r"\mathc@panelblock" => role(Role::Container(Container::Panel), NAMES, 1),
    r"\mathc@stepsblock" => container(Container::Steps),
    r"\mathc@stepitem" => role(Role::Step, &[Slot::Integer, Slot::Integer], 1),
    r"\mathc@nosquare" => role(Role::NoSquare, &[], 0),
    r"\mathc@qedsign" => (Signature::new(1, Mode::Text), Meaning::Defined(r"\quad\mbox{#1}")),
    r"\mathc@turnedbox" => (Signature::new(1, Mode::Text).after(&[Slot::Integer]), Meaning::Turned),
    r"\mathc@underlined" => with_fallback(&[Slot::Name, Slot::Color], r"\underline{#1}"),
    r"\mathc@highlighted" => with_fallback(&[Slot::Name, Slot::Color], r"{#1}"),
    r"\mathc@mainlanguage" => role(Role::Language { is_main: true }, NAME, 0),
    r"\mathc@otherlanguage" => role(Role::Language { is_main: false }, NAME, 0),
    r"\mathc@bullets" => container(Container::List(ListKind::Bullets)),
    r"\mathc@numbers" => container(Container::List(ListKind::Numbers)),
    r"\mathc@descriptions" => container(Container::List(ListKind::Descriptions)),
    r"\mathc@bibliography" => container(Container::Bibliography),
    r"\mathc@item" => role(Role::Item, &[], 1),
    r"\mathc@slide" => container(Container::Slide),
    r"\mathc@heading" => role(Role::Heading, &[Slot::Integer, Slot::Integer], 2),
    r"\mathc@titleblock" => role(Role::Title, &[], 3),
    r"\mathc@and" => AND,
    r"\mathc@caption" => role(Role::Caption, &[], 2),
    r"\mathc@code" => role(Role::Code, THREE_NAMES, 1),
    r"\mathc@picture" => role(Role::Picture, &[], 1),
    r"\mathc@contentsplace" => role(Role::Contents, &[], 1),
    r"\mathc@index" => role(Role::Index, &[], 0),
    r"\mathc@listof" => role(Role::Index, NAME, 0),
    r"\centering" => role(Role::Align(Align::Center), &[], 0),
    r"\raggedright" => role(Role::Align(Align::Left), &[], 0),
    r"\raggedleft" => role(Role::Align(Align::Right), &[], 0),
    r"\mathc@footnote" => role(Role::Footnote { shows_mark: true }, &[], 2),
    r"\mathc@unmarkednote" => role(Role::Footnote { shows_mark: false }, &[], 2),
    r"\mathc@notemark" => role(Role::NoteMark, &[], 1),
    r"\mathc@indexentry" => role(Role::IndexEntry, NAMES, 4),
    r"\mathc@listed" => role(Role::ListEntry, NAMES, 2),
    r"\mathc@image" => role(Role::Image, THREE_NAMES, 0),
    r"\mathc@counter" => role(Role::Counter, &[Slot::Name, Slot::Name, Slot::Integer], 0),
    r"\mathc@target" => role(Role::Target, NAME, 1),
    r"\mathc@cleverreference" => role(Role::CleverReference, NAMES, 0),
    r"\mathc@labellink" => role(Role::LabelLink, NAME, 1),
    r"\mathc@citation" => role(Role::Citation, &[Slot::Name; 4], 4),
    r"\mathc@bibitem" => role(Role::BibliographyItem, THREE_NAMES, 4),
    r"\mathc@workpart" => declare(Declaration::Work, THREE_NAMES, 1),
    r"\mathc@forlists" => declare(Declaration::Bibliography, NAMES, 0),
    r"\mathc@equationnumber" => declare(Declaration::EquationNumber, &[], 1),
    r"\mathc@enter" => declare(Declaration::Enter, &[], 1),
    r"\mathc@leave" => declare(Declaration::Leave, &[], 1),
    r"\mathc@word" => declare(Declaration::Word, NAMES, 1),
    r"\mathc@external" => declare(Declaration::External, NAMES, 0),
    r"\mathc@setting" => declare(Declaration::Setting, NAMES, 0),
    r"\mathc@field" => declare(Declaration::Field, NAMES, 1),
    r"\mathc@labeltitle" => declare(Declaration::LabelTitle, &[], 1),
    r"\mathc@tagform" => declare(Declaration::TagForm, &[], 2),
    r"\mathc@labelkind" => declare(Declaration::Kind, NAME, 0),
};
