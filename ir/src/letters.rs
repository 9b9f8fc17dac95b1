//! What the SSS pass needs to know of VerTeX's keywords.

use bumpalo::Bump;

use crate::{Diagnostics, Node, Span};

/// The names of letters: `x`, `alpha`, `bbZ`.
pub trait Letters {
    /// The longest name that `text` starts with, as its length in bytes and the letter it names.
    ///
    /// `span` is where `text` was typed.
    fn first_letter<'a>(
        &'a self,
        text: &'a str,
        span: Span,
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
    ) -> Option<(usize, Node<'a>)>;
}
