//! Joins the parts of an entry with commas, periods and breaks between blocks.

use super::text::needs_period;

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Break {
    #[default]
    Comma,
    Sentence,
    Block,
}

#[derive(Default)]
pub(super) struct Sentences {
    blocks: Vec<String>,
    /// What goes before the next part.
    pending: Break,
    /// Whether the last part lacks a period of its own.
    is_open: bool,
}

impl Sentences {
    /// Adds `part`, unless it is empty.
    pub fn add(&mut self, part: &str) -> &mut Self {
        if part.is_empty() {
            return self;
        }
        let period = if self.is_open { "." } else { "" };
        match (self.blocks.last_mut(), std::mem::take(&mut self.pending)) {
            (Some(block), Break::Comma) => block.extend([", ", part]),
            (Some(block), Break::Sentence) => block.extend([period, " ", part]),
            (last, _) => {
                last.into_iter().for_each(|block| *block += period);
                // Most blocks grow by a few short parts.
                self.blocks
                    .push(String::with_capacity(part.len() + 32) + part);
            }
        }
        self.is_open = needs_period(part.as_bytes());
        self
    }

    pub fn new_block(&mut self) -> &mut Self {
        self.pending = Break::Block;
        self
    }

    pub fn new_sentence(&mut self) -> &mut Self {
        self.pending = if self.pending == Break::Block {
            Break::Block
        } else {
            Break::Sentence
        };
        self
    }

    pub fn is_within_sentence(&self) -> bool {
        !self.blocks.is_empty() && self.pending == Break::Comma
    }

    pub fn finish(mut self) -> Vec<String> {
        self.blocks
            .last_mut()
            .into_iter()
            .filter(|_| self.is_open)
            .for_each(|block| block.push('.'));
        self.blocks
    }
}
