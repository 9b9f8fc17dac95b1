//! The units of a formula, and the part that each plays in a polynomial.

use mathc_ir::command::Meaning;
use mathc_ir::{Class, Kind, List, Node, Scripts};

/// The node itself, or the base of its scripts.
pub(super) fn bare<'a>(node: &Node<'a>) -> Node<'a> {
    if let Kind::Scripts(&Scripts {
        base: Some(base), ..
    }) = node.kind
    {
        base
    } else {
        *node
    }
}

pub(super) fn character(node: &Node<'_>) -> Option<char> {
    let node = bare(node);
    node.symbol().map(|symbol| symbol.character).or_else(|| {
        node.call()
            .filter(|call| matches!(call.command.meaning, Meaning::Sized(..)))?
            .literal(0)
            .delimiter()
    })
}

pub(super) fn class(node: &Node<'_>) -> Class {
    match (bare(node).meaning(), character(node)) {
        (Some(Meaning::Function(_) | Meaning::OperatorName), _) => Class::Operator,
        (Some(Meaning::Not | Meaning::Arrow { .. } | Meaning::Stack(_)), _) => Class::Relation,
        (Some(Meaning::Class(class)), _) => *class,
        (_, Some('!' | '?')) | (_, None) => Class::Ordinary,
        (_, Some(character)) => {
            bare(node)
                .symbol()
                .unwrap_or(mathc_ir::Symbol::typed(character))
                .class
        }
    }
}

/// `list` in units: single nodes, and all from a bracket or bar through its match. `None` if they do not match.
pub(super) fn units(list: List<'_>) -> Option<Vec<List<'_>>> {
    let (mut units, mut open, mut start) = (Vec::new(), Vec::new(), 0);
    for (index, node) in list.iter().enumerate() {
        match (class(node), character(node)) {
            (_, bar @ Some('|' | '‖')) if open.last() == Some(&bar) => _ = open.pop(),
            (_, bar @ Some('|' | '‖')) => open.push(bar),
            (Class::Open, _) => open.push(None),
            (Class::Close, _) => open.pop().filter(Option::is_none).map(drop)?,
            _ => {}
        }
        if open.is_empty() {
            units.push(&list[std::mem::replace(&mut start, index + 1)..=index]);
        }
    }
    open.is_empty().then_some(units)
}

/// Whether `unit` stands between expressions.
pub(super) fn separates(unit: List<'_>) -> bool {
    use Meaning::{Document, HorizontalRule, InterText, Label, NoTag, Space, Style, Tag, Text};
    let [node] = unit else { return false };
    matches!(class(node), Class::Relation | Class::Punctuation)
        || matches!(
            node.meaning(),
            Some(
                Text { .. }
                    | Label
                    | Tag
                    | NoTag
                    | Document(_)
                    | Style(_)
                    | HorizontalRule { .. }
                    | InterText
            )
        )
        || matches!(node.meaning(), Some(Space(width)) if width.in_em() >= 1.0)
}

pub(super) fn is_times(unit: List<'_>) -> bool {
    matches!(unit, [node] if matches!(node.symbol().map(|symbol| symbol.character), Some('⋅' | '·' | '×' | '∗')))
}

/// For `+` or `-`, whether it is the minus.
pub(super) fn sign(unit: List<'_>) -> Option<bool> {
    let [node] = unit else { return None };
    node.symbol()
        .filter(|symbol| matches!(symbol.character, '+' | '−'))
        .map(|symbol| symbol.character == '−')
}

/// Whether `unit` would change its meaning, or that of its neighbours, if terms were moved.
pub(super) fn forbids_moving(unit: List<'_>) -> bool {
    use Meaning::{ColorSwitch, Dots, FontSwitch, Middle, MultiColumn};
    let [node] = unit else { return false };
    (class(node) == Class::Binary && sign(unit).is_none() && !is_times(unit))
        || class(node) == Class::Inner
        || character(node).is_some_and(|character| "…⋯∂∇∀∃∄¬ℜℑ".contains(character))
        || is_derivative(node)
        || matches!(
            node.kind,
            Kind::Scripts(Scripts {
                base: Some(Node {
                    kind: Kind::Group([]),
                    ..
                }),
                ..
            })
        )
        || matches!(
            node.kind,
            Kind::Error(_) | Kind::Scripts(Scripts { base: None, .. })
        )
        || matches!(
            node.meaning(),
            Some(Dots(_) | FontSwitch(_) | ColorSwitch | Middle | MultiColumn)
        )
        || node.call().is_some_and(|call| {
            call.command.name.ends_with("mod") || call.command.name.ends_with("dots")
        })
}

/// Whether `node` is a fraction such as `\frac{d}{dx}`, which acts on what follows.
fn is_derivative(node: &Node<'_>) -> bool {
    let is_differential = |node: &Node<'_>| {
        let letter = bare(node)
            .call()
            .and_then(|call| call.argument(0).first().copied())
            .unwrap_or(*node);
        matches!(character(&letter), Some('d' | '∂'))
    };
    bare(node).call().is_some_and(|call| {
        match (call.command.meaning, call.argument(0), call.argument(1)) {
            (Meaning::Fraction(_), [above], [below, _, ..]) => {
                is_differential(above) && is_differential(below)
            }
            _ => false,
        }
    })
}

pub(super) fn is_space(unit: List<'_>) -> bool {
    matches!(unit, [node] if matches!(node.meaning(), Some(Meaning::Space(_) | Meaning::WordSpace | Meaning::Invisible)))
}

/// Whether the unit `at` this place parts the digits of one number, as in `1\,000`, `3{,}14` or `0,5`.
pub(super) fn is_within_number(units: &[List<'_>], at: usize) -> bool {
    let Some(&[before, unit, after]) = at.checked_sub(1).and_then(|start| units.get(start..at + 2))
    else {
        return false;
    };
    is_digit(before)
        && is_digit(after)
        && match unit {
            [
                Node {
                    kind: Kind::Group([mark]),
                    ..
                },
            ] => matches!(character(mark), Some(',' | '.')),
            [mark] if character(mark) == Some(',') => mark.span.end() == after[0].span.start(),
            _ => is_space(unit) && !separates(unit),
        }
}

/// Whether `units` start with a function and its arguments, as in `f(x)` or `g(x,y)`, where nothing is to be multiplied out.
pub(super) fn is_application(all: &[List<'_>]) -> bool {
    let [[name], brackets, ..] = all else {
        return false;
    };
    let inner = match **brackets {
        [ref open, ref inner @ .., _] if character(open) == Some('(') => inner,
        [only] if let Kind::Fenced(fenced) = bare(&only).kind => fenced.body,
        _ => return false,
    };
    character(name).is_some_and(char::is_alphabetic)
        && units(inner)
            .is_some_and(|inner| inner.len() == 1 || inner.iter().any(|unit| separates(unit)))
}

pub(super) fn is_digit(unit: List<'_>) -> bool {
    matches!(unit, [node] if character(node).is_some_and(|character| character.is_ascii_digit() || character == '.'))
}
