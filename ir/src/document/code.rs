//! Program code, and other text that is shown as it was typed.

use crate::{Kind, List, Node};

/// Lines to be shown as they were typed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Code<'a> {
    /// The programming language as the author named it, or else empty.
    pub language: &'a str,
    /// How its lines are numbered, if they are.
    pub numbers: Option<LineNumbers>,
    /// The text. A group in it is a part that is typeset, such as a formula in a comment.
    pub body: List<'a>,
}

/// The numbers of the lines of some [`Code`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineNumbers {
    /// That of the first line.
    pub first: u32,
    /// A number is shown on every line of this many.
    pub step: u32,
}

/// A stretch of one line of [`Code`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CodePart<'a> {
    /// Text as it was typed.
    Source(&'a str),
    /// Text that is typeset.
    Typeset(List<'a>),
}

impl<'a> Code<'a> {
    /// Its lines. There is at least one.
    pub fn lines(&self) -> Vec<Vec<CodePart<'a>>> {
        let (mut lines, mut line) = (Vec::new(), Vec::new());
        for node in self.body {
            let Some(source) = source_of(node) else {
                line.push(CodePart::Typeset(std::slice::from_ref(node)));
                continue;
            };
            for (index, text) in source.split('\n').enumerate() {
                if index > 0 {
                    lines.push(std::mem::take(&mut line));
                }
                line.push(CodePart::Source(text));
            }
        }
        lines.push(line);
        lines
    }

    /// The number to show beside the line at `index`, if any.
    pub fn number_at(&self, index: usize) -> Option<usize> {
        let LineNumbers { first, step } = self.numbers?;
        (index.checked_rem(step as usize)? == 0).then_some(index.saturating_add(first as usize))
    }
}

/// The text of `node`, if it is a part of a verbatim argument.
pub fn source_of<'a>(node: &Node<'a>) -> Option<&'a str> {
    match node.kind {
        Kind::Text(text) | Kind::Verbatim(text) | Kind::Error(text) => Some(text),
        Kind::Command(command) => Some(command.name),
        _ => None,
    }
}
