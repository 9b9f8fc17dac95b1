//! amsmath's dots, which look at what follows them.

use mathc_ir::command::{Dots, Meaning};
use mathc_ir::{Class, Kind, Node, Symbol};

/// The dots to set before `next`, between the spaces before and after them, in mu.
pub(crate) fn choose(dots: Dots, next: Option<&Node<'_>>) -> (f64, Symbol, f64) {
    let next = next.and_then(leading_symbol);
    let class = next.map(|symbol| symbol.class);
    let is_centered = matches!(
        (dots, class),
        (Dots::Centered, _)
            | (
                Dots::Automatic,
                Some(Class::Binary | Class::Relation | Class::Operator)
            )
    );
    let before = if dots == Dots::Automatic && next.is_some_and(Symbol::is_integral) {
        -3.0
    } else {
        0.0
    };
    let after = if !is_centered && class == Some(Class::Close) {
        3.0
    } else {
        0.0
    };
    (
        before,
        Symbol {
            character: if is_centered { '⋯' } else { '…' },
            class: Class::Inner,
        },
        after,
    )
}

/// The symbol that `node` starts with, for its class.
pub(crate) fn leading_symbol(node: &Node<'_>) -> Option<Symbol> {
    match (node.kind, node.meaning()) {
        (Kind::Scripts(scripts), _) => leading_symbol(scripts.base.as_ref()?),
        (Kind::Call(call), Some(Meaning::Defined(_))) => call.body.iter().find_map(leading_symbol),
        (Kind::Call(call), Some(Meaning::Not | Meaning::Bold | Meaning::Overstruck)) => {
            leading_symbol(call.argument(0).first()?)
        }
        (
            _,
            Some(
                &(Meaning::Class(class @ (Class::Binary | Class::Relation))
                | Meaning::Sized(class, _)),
            ),
        ) => Some(Symbol {
            character: ' ',
            class,
        }),
        _ => node.symbol(),
    }
}
