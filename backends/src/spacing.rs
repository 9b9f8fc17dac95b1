//! The space between atoms: chapter 18 of the TeXbook.

use mathc_ir::Class;
use mathc_ir::command::Style;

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

/// The space between two atoms, in mu.
pub(crate) fn space_between(left: Class, right: Class, style: Style) -> u8 {
    let mu = SPACES[left as usize][right as usize];
    if style >= Style::Script {
        mu.max(0)
    } else {
        mu
    }
    .unsigned_abs()
}

/// Makes ordinary each binary operation that lacks an operand on one side, like the minus of `-x`.
///
/// `None` stands for a `\middle`, which ends one list and starts another.
pub(crate) fn demote_binaries<'c>(classes: impl Iterator<Item = Option<&'c mut Class>>) {
    use Class::{Binary, Close, Open, Operator, Ordinary, Punctuation, Relation};
    let mut previous: Option<&mut Class> = None;
    for mut class in classes.chain([None]) {
        match (previous, class.as_deref_mut()) {
            (
                None | Some(Binary | Operator | Relation | Open | Punctuation),
                Some(class @ Binary),
            ) => *class = Ordinary,
            (Some(previous @ Binary), None | Some(Relation | Close | Punctuation)) => {
                *previous = Ordinary
            }
            _ => {}
        }
        previous = class;
    }
}
