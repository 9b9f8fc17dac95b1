//! The tree that every front end builds and every backend reads.
//!
//! Nodes live in a bump arena and are never changed: a pass builds new nodes and shares the rest.

use crate::command::{Command, Environment, Meaning, Role};
use crate::diagram::Diagram;
use crate::document::{Block, Inline};
use crate::{Chain, Literal, Scripts, Span, Symbol, Value};

/// The most columns that a specification may have, or a cell may span.
pub const MAX_COLUMNS: usize = 1000;

/// Nodes side by side.
pub type List<'a> = &'a [Node<'a>];

/// A whole formula, or one block of a document.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tree<'a> {
    /// Which of the two it is.
    pub shape: Shape,
    /// Its content.
    pub nodes: List<'a>,
}

/// What a [`Tree`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// A formula on a line of its own.
    Display,
    /// A formula within a line of text.
    Inline,
    /// A stretch of a document.
    Block,
}

/// A piece of the tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Node<'a> {
    /// What it is.
    pub kind: Kind<'a>,
    /// Where it was typed.
    pub span: Span,
}

// Nodes are copied all the time, so whatever is larger than a slice goes behind a reference.
const _: () = assert!(size_of::<Node<'_>>() <= 32);

/// The kinds of node.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u64)] // As for tokens.
pub enum Kind<'a> {
    /// A character typed in a formula.
    Character(char),
    /// A command that takes no arguments and has no definition to unfold: `\alpha`, `\quad`, `\rm`.
    Command(&'static Command),
    /// Any other command, with its arguments.
    Call(&'a Call<'a>),
    /// Nodes in braces.
    Group(List<'a>),
    /// A base with subscript, superscript or primes.
    Scripts(&'a Scripts<'a>),
    /// `\left` … `\right`.
    Fenced(&'a Fenced<'a>),
    /// Rows of cells.
    Table(&'a Table<'a>),
    /// A commutative diagram.
    Diagram(&'a Diagram<'a>),
    /// Words and spaces, in text.
    Text(&'a str),
    /// A formula within text.
    Math(&'a Math<'a>),
    /// A paragraph, heading, theorem or other part of a document that takes whole lines.
    Block(&'a Block<'a>),
    /// A footnote, link or other part of a document that stands within a line.
    Inline(&'a Inline<'a>),
    /// A space within a name, as in `\operatorname{arg max}`. It is written back, but not drawn.
    Blank,
    /// Source text that is carried through unread.
    Verbatim(&'a str),
    /// Source text that could not be understood. A diagnostic says why.
    Error(&'a str),
    /// Raw: a VerTeX word. The SSS pass resolves it.
    Word(&'a Word<'a>),
    /// Raw: operands with operators between them. The binding pass gives it its shape.
    Chain(&'a Chain<'a>),
    /// Raw: the place of an argument in [`Call::body`]. The unfold pass resolves it.
    Parameter(u8),
}

impl<'a> Node<'a> {
    /// A node of `kind` at `span`.
    pub fn new(kind: Kind<'a>, span: Span) -> Self {
        Self { kind, span }
    }

    /// The symbol that this node is, however it was spelled.
    #[inline]
    pub fn symbol(&self) -> Option<Symbol> {
        match self.kind {
            Kind::Character(character) => Some(Symbol::typed(character)),
            Kind::Command(Command {
                meaning: Meaning::Symbol(symbol),
                ..
            }) => Some(*symbol),
            _ => None,
        }
    }

    /// This node as a call, if it is a command with or without arguments.
    #[inline]
    pub fn call(&self) -> Option<Call<'a>> {
        match self.kind {
            Kind::Command(command) => Some(Call::new(command)),
            Kind::Call(call) => Some(*call),
            _ => None,
        }
    }

    /// Whether this is a command that is not known, so that groups after it may be its arguments.
    pub fn is_unknown_command(&self) -> bool {
        matches!(self.kind, Kind::Error(name) if name.starts_with('\\') && !name.ends_with('}'))
    }

    /// The block that this node is, if it is one.
    pub fn block(&self) -> Option<&'a Block<'a>> {
        match self.kind {
            Kind::Block(block) => Some(block),
            _ => None,
        }
    }

    /// The role of this node in a document, if it is a marker command.
    pub fn role(&self) -> Option<Role> {
        if let Meaning::Document(role) = self.meaning()? {
            Some(*role)
        } else {
            None
        }
    }

    /// The meaning of this node's command, if it is one.
    pub fn meaning(&self) -> Option<&'static Meaning> {
        match self.kind {
            Kind::Command(command) | Kind::Call(&Call { command, .. }) => Some(&command.meaning),
            _ => None,
        }
    }
}

/// A use of a command. Its [`Signature`](crate::command::Signature) says which parts it has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Call<'a> {
    /// The command, under the name the user chose.
    pub command: &'static Command,
    /// One value for each of the command's slots.
    pub values: &'a [Value<'a>],
    /// The argument in square brackets, if given.
    pub optional: Option<List<'a>>,
    /// The mandatory arguments. For an infix command, what stands before and after it.
    pub arguments: &'a [List<'a>],
    /// For a command that is defined in terms of others, its definition. For a reference, a citation
    /// or a counter, what the numbering pass found it to show.
    pub body: List<'a>,
}

impl<'a> Call<'a> {
    /// A call with nothing filled in.
    pub fn new(command: &'static Command) -> Self {
        Self {
            command,
            values: &[],
            optional: None,
            arguments: &[],
            body: &[],
        }
    }

    /// The mandatory argument at `index`, or an empty list.
    pub fn argument(&self, index: usize) -> List<'a> {
        self.arguments.get(index).copied().unwrap_or_default()
    }

    /// The meaning of the value at `index`.
    pub fn literal(&self, index: usize) -> Literal<'a> {
        self.values
            .get(index)
            .map_or(Literal::Absent, |value| value.literal)
    }

    /// The value at `index`, which is a name. An empty pair of braces gives the empty name.
    pub fn name(&self, index: usize) -> &'a str {
        self.literal(index).name().unwrap_or("")
    }

    /// The meanings of all values.
    pub fn literals(&self) -> impl Iterator<Item = Literal<'a>> + use<'a> {
        self.values.iter().map(|value| value.literal)
    }

    /// How many columns this spans, if it is a cell that spans any.
    pub fn columns_spanned(&self) -> Option<usize> {
        let spans = matches!(
            self.command.meaning,
            Meaning::MultiColumn | Meaning::DotsAcross
        );
        spans.then(|| {
            self.literals()
                .find_map(Literal::integer)
                .map_or(1, |count| count.clamp(1, MAX_COLUMNS as u32) as usize)
        })
    }

    /// Whether this is the starred form.
    pub fn is_starred(&self) -> bool {
        self.literal(0) == Literal::Star
    }
}

/// A subformula between delimiters that grow with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fenced<'a> {
    /// The delimiter after `\left`.
    pub open: Value<'a>,
    /// The subformula, with any `\middle`.
    pub body: List<'a>,
    /// The delimiter after `\right`.
    pub close: Value<'a>,
}

/// An array, a matrix, or the lines of a display.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Table<'a> {
    /// The name after `\begin`. Rows in an argument or at the top of a formula have none.
    pub name: Option<&'a str>,
    /// How it is set.
    pub environment: &'static Environment,
    /// One value for each of the environment's slots.
    pub values: &'a [Value<'a>],
    /// The rows as written: after a final `\\` there is a row with one empty cell.
    pub rows: &'a [Row<'a>],
}

/// A row of a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row<'a> {
    /// At least one cell. Any `\hline` above the row opens the first.
    pub cells: &'a [List<'a>],
    /// The `\\` that ends it. The last row has none.
    pub end: Option<&'a Call<'a>>,
    /// Its equation number or tag, as text. The numbering pass fills this in.
    pub tag: Option<List<'a>>,
}

/// A formula within text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Math<'a> {
    /// What opened it, such as `$`.
    pub open: &'a str,
    /// The formula.
    pub body: List<'a>,
    /// What closed it.
    pub close: &'a str,
}

/// A VerTeX word such as `an+1`, which stands for a letter with scripts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Word<'a> {
    /// The word as typed.
    pub text: &'a str,
    /// Whether it is an argument without braces. As in TeX, only its first letter is then taken.
    pub is_bare_argument: bool,
}
