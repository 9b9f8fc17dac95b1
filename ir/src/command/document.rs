//! The structure of documents.
//!
//! LaTeX's own commands, such as `\section`, are macros that expand to these, so that an author's
//! redefinitions take effect. Passes make some of them too.

use super::{Command, Definition, Meaning, Mode, Signature, Slot, commands};
use crate::Align;

/// What a command of documents does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Raw: ends a paragraph.
    Break,
    /// Its argument is a paragraph.
    Paragraph,
    /// Its argument is a displayed formula.
    Display,
    /// Raw, it opens its group and has only a head. Resolved, its second argument is its blocks.
    Container(Container),
    /// Its values are its level, from 0 for a part, and its rank in HTML; its arguments, its number and title.
    Heading,
    /// A title, its authors and its date.
    Title,
    /// A label such as "Figure 1:", and the text.
    Caption,
    /// Lines to be shown as they are. Its value says why: `code` or `unknown`.
    Source,
    /// The place of the table of contents.
    Contents,
    /// The place of the index.
    Index,
    /// Aligns the paragraphs in the rest of its group.
    Align(Align),
    /// A mark, and the blocks of the note.
    Footnote,
    /// Its value is what it sorts by; its arguments, an entry, two subentries, and a cross-reference.
    IndexEntry,
    /// Its values are the options and the path of an image.
    Image,
    /// Resolved: a place that links can reach, with its name.
    Anchor,
    /// Resolved, in a heading's number: a new page starts, with this name.
    Page,
    /// The value of a counter. Its values are the style and the counter.
    Counter,
    /// Gives labels its argument as their text. Its value is the kind of thing, such as `section`.
    Target,
    /// Links its argument to a label.
    LabelLink,
    /// Its values are the form and the keys; its arguments, the notes before and after.
    Citation,
    /// Its value is the key; its arguments, the label, the authors and the year.
    BibliographyItem,
    /// Tells the numbering pass something, and shows nothing.
    Declaration(Declaration),
}

/// What holds blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    /// Blocks that merely belong together.
    Plain,
    /// A quotation.
    Quote,
    /// An abstract.
    Abstract,
    /// A theorem or the like. Its value is amsthm's style.
    Theorem,
    /// A proof.
    Proof,
    /// A figure or table, with any caption.
    Float,
    /// A list whose items have bullets unless they have labels.
    Bullets,
    /// A list whose labels count.
    Numbers,
    /// A list of terms.
    Descriptions,
    /// A list of references.
    Bibliography,
    /// An item, whose head is its label.
    Item,
}

/// What a [`Role::Declaration`] tells. Its values are named here, and then any argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Declaration {
    /// A counter goes up by one.
    Step,
    /// A counter, and a number or another counter to set it to.
    Set,
    /// Likewise, to add.
    Add,
    /// A counter, and one that resets it.
    Within,
    /// A counter, and one that no longer resets it.
    Without,
    /// A counter, and one that it is another name for.
    Alias,
    /// A name, for the text of the argument as it is now. The counter style `saved` shows it.
    Save,
    /// What a label refers to is to come back to this.
    Enter,
    /// It comes back.
    Leave,
    /// The argument is the form of the numbers of equations.
    EquationNumber,
    /// A kind of thing, how its word is used, and the word.
    Word,
    /// A prefix, and the document whose labels have it.
    External,
    /// The name of a setting, and its value.
    Setting,
}

impl Role {
    /// Whether it stands between paragraphs, and not within one.
    pub fn is_block(self) -> bool {
        use Role::*;
        matches!(
            self,
            Break
                | Paragraph
                | Display
                | Container(_)
                | Heading
                | Title
                | Caption
                | Source
                | Contents
                | Index
        )
    }

    /// The command with this role.
    pub fn command(self) -> &'static Command {
        static BREAK: Command = super::named(r"\par", role(Role::Break, &[], 0));
        let name = match self {
            Self::Paragraph => r"\@paragraph",
            Self::Display => r"\@display",
            Self::Anchor => r"\@anchor",
            _ => {
                return COMMANDS
                    .values()
                    .find(|command| command.meaning == Meaning::Document(self))
                    .unwrap_or(&BREAK);
            }
        };
        &COMMANDS[name]
    }
}

const NAME: &[Slot] = &[Slot::Name];
const NAMES: &[Slot] = &[Slot::Name, Slot::Name];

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
    r"\@paragraph" => role(Role::Paragraph, &[], 1),
    r"\@display" => role(Role::Display, &[], 1),
    r"\@division" => container(Container::Plain),
    r"\@quotation" => container(Container::Quote),
    r"\@summary" => container(Container::Abstract),
    r"\@statement" => role(Role::Container(Container::Theorem), NAME, 1),
    r"\@argument" => container(Container::Proof),
    r"\@floating" => container(Container::Float),
    r"\@bullets" => container(Container::Bullets),
    r"\@numbers" => container(Container::Numbers),
    r"\@descriptions" => container(Container::Descriptions),
    r"\@references" => container(Container::Bibliography),
    r"\@entry" => container(Container::Item),
    r"\@heading" => role(Role::Heading, &[Slot::Integer, Slot::Integer], 2),
    r"\@titles" => role(Role::Title, &[], 3),
    r"\@legend" => role(Role::Caption, &[], 2),
    r"\@source" => role(Role::Source, NAME, 1),
    r"\@contents" => role(Role::Contents, &[], 0),
    r"\@indexplace" => role(Role::Index, &[], 0),
    r"\centering" => role(Role::Align(Align::Center), &[], 0),
    r"\raggedright" => role(Role::Align(Align::Left), &[], 0),
    r"\raggedleft" => role(Role::Align(Align::Right), &[], 0),
    r"\@note" => role(Role::Footnote, &[], 2),
    r"\@indexentry" => role(Role::IndexEntry, NAME, 4),
    r"\@image" => role(Role::Image, NAMES, 0),
    r"\@anchor" => role(Role::Anchor, NAME, 0),
    r"\@page" => role(Role::Page, NAME, 0),
    r"\@counter" => role(Role::Counter, NAMES, 0),
    r"\@target" => role(Role::Target, NAME, 1),
    r"\@labellink" => role(Role::LabelLink, NAME, 1),
    r"\@citation" => role(Role::Citation, NAMES, 2),
    r"\@bibentry" => role(Role::BibliographyItem, NAME, 3),
    r"\@stepcounter" => declare(Declaration::Step, NAME, 0),
    r"\@setcounter" => declare(Declaration::Set, NAMES, 0),
    r"\@addtocounter" => declare(Declaration::Add, NAMES, 0),
    r"\@within" => declare(Declaration::Within, NAMES, 0),
    r"\@without" => declare(Declaration::Without, NAMES, 0),
    r"\@alias" => declare(Declaration::Alias, NAMES, 0),
    r"\@save" => declare(Declaration::Save, NAME, 1),
    r"\@equationnumber" => declare(Declaration::EquationNumber, &[], 1),
    r"\@enter" => declare(Declaration::Enter, &[], 1),
    r"\@leave" => declare(Declaration::Leave, &[], 1),
    r"\@word" => declare(Declaration::Word, NAMES, 1),
    r"\@external" => declare(Declaration::External, NAMES, 0),
    r"\@setting" => declare(Declaration::Setting, NAMES, 0),
};
