//! The space between atoms: chapter 18 of the TeXbook.

use mathc_ir::Class;
use mathc_ir::command::Style;

use super::atom::Item;
use super::context::Context;
use crate::em::Em;

/// In mu, by left class and right class. A negative entry is a space that scripts leave out.
#[rustfmt::skip]
const SPACES: [[i8; 8]; 8] = [
    // Ord  Op Bin Rel Open Close Punct Inner
    [   0,   3, -4, -5,  0,   0,    0,   -3], // Ord
    [   3,   3,  0, -5,  0,   0,    0,   -3], // Op
    [  -4,  -4,  0,  0, -4,   0,    0,   -4], // Bin
    [  -5,  -5,  0,  0, -5,   0,    0,   -5], // Rel
    [   0,   0,  0,  0,  0,   0,    0,    0], // Open
    [   0,   3, -4, -5,  0,   0,    0,   -3], // Close
    [  -3,  -3,  0, -3, -3,  -3,   -3,   -3], // Punct
    [  -3,   3, -4, -5, -3,   0,   -3,   -3], // Inner
];

pub(super) fn space_between(left: Class, right: Class, cx: Context<'_>) -> Em {
    match SPACES[left as usize][right as usize] {
        0 => Em::ZERO,
        ..0 if cx.style >= Style::Script => Em::ZERO,
        mu => cx.mu(mu.abs().into()),
    }
}

/// Makes ordinary each binary operation that lacks an operand on one side, like the minus of `-x`.
pub(super) fn demote_binaries(items: &mut [Item<'_>]) {
    use Class::{Binary, Close, Open, Operator, Ordinary, Punctuation, Relation};
    let mut previous: Option<&mut Class> = None;
    for item in items {
        let mut class = match item {
            Item::Atom(atom) => Some(&mut atom.class),
            Item::Middle(..) => None,
            Item::Space(_) => continue,
        };
        match (previous, class.as_deref_mut()) {
            (None | Some(Binary | Operator | Relation | Open | Punctuation), Some(class @ Binary)) => {
                *class = Ordinary
            }
            (Some(previous @ Binary), None | Some(Relation | Close | Punctuation)) => *previous = Ordinary,
            _ => {}
        }
        previous = class;
    }
    if let Some(last @ Binary) = previous {
        *last = Ordinary;
    }
}
