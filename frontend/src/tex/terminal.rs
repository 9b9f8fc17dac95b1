//! The terminals of the grammar: one for each shape of token, however many commands have it.

use mathc_ir::command::{Command, Environment};
use mathc_ir::{Call, Node, Table, Value};

/// Each holds one word at most, so that it is passed in registers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Terminal<'a> {
    /// A node that is complete in itself.
    Leaf(&'a Node<'a>),
    /// A command with its values, which awaits one argument. Likewise for two, three and four.
    Unary(&'a Call<'a>),
    Binary(&'a Call<'a>),
    Ternary(&'a Call<'a>),
    Quaternary(&'a Call<'a>),
    /// A command like `\root`, whose first argument reaches to `Until`.
    Delimited(&'a Call<'a>),
    Until,
    /// Stands for an argument that is not there.
    Missing,
    Infix(&'a Call<'a>),
    OpenBrace,
    /// A brace in which `&` and `\\` count, for a known environment or after an unknown command.
    OpenRows(Option<&'static Environment>),
    CloseBrace,
    /// The bracket of an optional argument. Any other is a leaf.
    OpenBracket,
    CloseBracket,
    OpenMath(&'static &'static str),
    CloseMath(&'static &'static str),
    Left(&'a Value<'a>),
    Right(&'a Value<'a>),
    /// `\begin` with its values, as a table that has no rows yet.
    Begin(&'a Table<'a>),
    End,
    Tab,
    NewRow(&'a Call<'a>),
    Subscript,
    Superscript,
    Primes(usize),
    /// Primes with a `^` directly after them, which continues their superscript.
    PrimesAndSuperscript(usize),
    Limits(&'static Command),
}
