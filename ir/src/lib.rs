//! The data that every stage of mathc shares: spans, diagnostics, tokens, the tree, and the command tables.
//!
//! This crate is a part of `mathc`, which holds the stable API.

mod alphabet;
pub mod bst;
mod category;
mod chain;
mod code;
mod color;
pub mod command;
pub mod database;
mod diagnostic;
pub mod diagram;
pub mod document;
mod length;
mod letters;
mod recent;
pub mod script;
mod scripts;
mod span;
mod symbol;
mod token;
mod tree;
mod value;
pub mod verbatim;
mod walk;

pub use alphabet::{Alphabet, Family, FontChange, MathFont, TextFont};
pub use category::{Categories, Category, Lex};
pub use chain::{Chain, Form, Link, Operator};
pub use code::Code;
pub use color::Color;
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use length::{Length, Unit};
pub use letters::Letters;
pub use recent::Recent;
pub use scripts::{Script, Scripts, Suffix};
pub use span::{Site, Span};
pub use symbol::{Class, Symbol};
pub use token::{Token, TokenKind, control_symbol, spell};
pub use tree::{Call, Fenced, Kind, List, MAX_COLUMNS, Math, Node, Row, Shape, Table, Tree, Word};
pub use value::{Align, CellPosition, Column, ColumnWidth, Literal, Paragraphs, Value};
pub use walk::{MAX_DEPTH, Rewrite};
