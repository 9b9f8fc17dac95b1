//! What is open at a point in a formula, and so how the next token is read.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::command::{Columns, Environment, Mode};
use mathc_ir::{Span, Value};

/// What opened a group.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Opener<'a> {
    Brace,
    Bracket,
    Left,
    Begin(&'a str),
    Dollar,
    Parenthesis,
    /// A display, with what opens and closes it.
    Display(&'static str, &'static str),
    /// An unknown environment in text.
    Foreign(&'a str),
    /// A command like `\root`, and the command that ends its first argument.
    Delimited(&'static str, &'static str),
}

impl Opener<'_> {
    /// How such a group is opened and closed.
    pub fn spellings(self) -> [String; 2] {
        match self {
            Self::Brace => ["{", "}"].map(String::from),
            Self::Bracket => ["[", "]"].map(String::from),
            Self::Left => [r"\left", r"\right"].map(String::from),
            Self::Begin(name) | Self::Foreign(name) => {
                [format!(r"\begin{{{name}}}"), format!(r"\end{{{name}}}")]
            }
            Self::Delimited(name, until) | Self::Display(name, until) => {
                [name, until].map(String::from)
            }
            Self::Dollar => ["$", "$"].map(String::from),
            Self::Parenthesis => [r"\(", r"\)"].map(String::from),
        }
    }
}

/// An open group, or the outermost level.
#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    pub opener: Option<Opener<'a>>,
    pub span: Span,
    pub mode: Mode,
    /// For a table, how many cells a row may have.
    pub columns: usize,
    /// For a table, how many cells this row has so far.
    pub cells: usize,
    /// Whether it belongs to something unknown, which may give any character a meaning.
    pub is_foreign: bool,
    values: &'a [Value<'a>],
    /// How many entries of [`Nesting::awaited`] belong to the groups outside this one.
    outer_awaited: usize,
    /// How deep it is, and how many commands without braces are within each other in it now.
    depth: usize,
    unbraced: usize,
}

impl<'a> Group<'a> {
    #[inline]
    pub fn new(
        opener: Option<Opener<'a>>,
        span: Span,
        mode: Mode,
        values: &'a [Value<'a>],
    ) -> Self {
        let columns = match mode {
            Mode::Rows(Environment {
                columns: Columns::Fixed(columns, _),
                ..
            }) => columns.len(),
            Mode::Rows(Environment {
                columns: Columns::Staggered,
                ..
            }) => 1,
            _ => values
                .iter()
                .find_map(|value| value.literal.columns())
                .map_or(usize::MAX, |columns| {
                    columns.iter().filter(|column| column.holds_cells()).count()
                }),
        };
        Self {
            opener,
            span,
            mode,
            columns,
            cells: 1,
            is_foreign: false,
            values,
            outer_awaited: 0,
            depth: 0,
            unbraced: 0,
        }
    }
}

pub(super) struct Nesting<'a> {
    /// The innermost group.
    pub group: Group<'a>,
    outer: Vec<'a, Group<'a>>,
    /// The mode of each argument that is still to come, next one last.
    awaited: Vec<'a, Mode>,
    /// How many arguments have turned out to be missing, and are yet to be marked so.
    pub missing: usize,
}

impl<'a> Nesting<'a> {
    pub fn new(root: Group<'a>, arena: &'a Bump) -> Self {
        Self {
            group: root,
            outer: Vec::new_in(arena),
            awaited: Vec::with_capacity_in(8, arena),
            missing: 0,
        }
    }

    pub fn depth(&self) -> usize {
        self.group.depth + self.group.unbraced
    }

    pub fn is_open(&self, opener: Opener<'_>) -> bool {
        self.outer
            .iter()
            .chain([&self.group])
            .any(|group| group.opener == Some(opener))
    }

    #[inline]
    pub fn open(&mut self, group: Group<'a>) {
        let group = Group {
            outer_awaited: self.awaited.len(),
            is_foreign: self.group.is_foreign,
            depth: self.depth() + 1,
            ..group
        };
        self.outer.push(std::mem::replace(&mut self.group, group));
    }

    pub fn close(&mut self) {
        self.stop_awaiting();
        self.group = self.outer.pop().unwrap_or(self.group);
    }

    /// The mode of the argument that must come next, if one must.
    pub fn awaited(&self) -> Option<Mode> {
        self.awaited
            .last()
            .copied()
            .filter(|_| self.awaited.len() > self.group.outer_awaited)
    }

    /// How the next token is read: as math, a name or text.
    #[inline]
    pub fn mode(&self) -> Mode {
        match self.awaited().unwrap_or(self.group.mode) {
            Mode::Rows(environment)
                if (environment.is_text
                    || environment.has_text_column
                    || !self.group.values.is_empty())
                    && self.awaited().is_none()
                    && environment.is_text_column(self.group.values, self.group.cells - 1) =>
            {
                Mode::Text
            }
            Mode::Rows(_) => Mode::Math,
            mode => mode,
        }
    }

    /// Notes that `count` arguments follow.
    pub fn await_arguments(&mut self, count: u8, mode: Mode) {
        (0..count).for_each(|_| self.awaited.push(mode));
    }

    /// Notes that a command with arguments starts.
    pub fn start_call(&mut self) {
        self.group.unbraced = if self.awaited().is_some() {
            self.group.unbraced + 1
        } else {
            0
        };
        self.start_atom();
    }

    /// Notes that an atom starts, which is the awaited argument if there is one.
    pub fn start_atom(&mut self) {
        if self.awaited().is_some() {
            self.awaited.pop();
        } else {
            self.group.unbraced = 0;
        }
    }

    /// Notes that a token has come which cannot be an argument.
    pub fn stop_awaiting(&mut self) {
        (self.missing, self.group.unbraced) = (
            self.missing + self.awaited.len() - self.group.outer_awaited,
            0,
        );
        self.awaited.truncate(self.group.outer_awaited);
    }
}
