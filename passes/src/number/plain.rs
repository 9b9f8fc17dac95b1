//! Nodes as plain text, for what is shown far from where it was typed.

use mathc_ir::command::{Meaning, Role};
use mathc_ir::{Call, Kind, List, Math, Node, Suffix};

use super::event::{Pattern, Piece};

pub(super) fn pattern(list: List<'_>) -> Pattern {
    let mut pattern = Vec::new();
    push_list(&mut pattern, list);
    pattern
}

/// What the mark of a footnote shows.
pub(super) fn mark(list: List<'_>) -> Pattern {
    let mut shown = pattern(list);
    shown.retain(|piece| !matches!(piece, Piece::Text(text) if text.trim().is_empty()));
    shown
}

/// `list` without what depends on counters.
pub(crate) fn text(list: List<'_>) -> String {
    let mut text = String::new();
    push_fixed_text(&mut text, list);
    shortened(text.trim().to_owned())
}

/// The whole text of the blocks in `list`, with a space after each.
pub(crate) fn prose(list: List<'_>) -> String {
    let mut text = String::new();
    for node in list {
        match node.block() {
            Some(block) => block.for_each_list(|inner| text.extend([&prose(inner), " "])),
            None => push_prose(&mut text, node),
        }
    }
    text
}

/// Adds `node`, with the scripts and fractions of formulas written so that they keep their meaning.
fn push_prose(text: &mut String, node: &Node<'_>) {
    let part = |list: List<'_>| match prose(list) {
        short
            if short.chars().count() == 1 || short.chars().all(|digit| digit.is_ascii_digit()) =>
        {
            short
        }
        long => format!("({long})"),
    };
    match (node.kind, node.call()) {
        (Kind::Group(list) | Kind::Math(&Math { body: list, .. }), _) => *text += &prose(list),
        (Kind::Scripts(scripts), _) => {
            *text += &prose(scripts.base.as_slice());
            *text += &"′".repeat(scripts.primes as usize);
            for (sign, script) in [("_", scripts.sub), ("^", scripts.sup)] {
                text.extend(
                    script
                        .filter(|script| !script.list.is_empty())
                        .map(|script| sign.to_owned() + &part(script.list)),
                );
            }
        }
        (_, Some(call)) if matches!(call.command.meaning, Meaning::Fraction(_)) => {
            *text += &format!("{}/{}", part(call.argument(0)), part(call.argument(1)));
        }
        (_, Some(call)) if call.command.meaning == Meaning::EnsureMath => {
            *text += &prose(call.argument(0))
        }
        _ => push_fixed_text(text, std::slice::from_ref(node)),
    }
}

fn push_fixed_text(text: &mut String, list: List<'_>) {
    for piece in pattern(list) {
        if let Piece::Text(piece) = piece {
            text.push_str(&piece);
        }
    }
}

/// `text` cut to a length that may be quoted any number of times, even by what is quoted itself.
pub(super) fn shortened(mut text: String) -> String {
    text.truncate(text.floor_char_boundary(1000));
    text
}

/// The piece that the marker `\mathc@counter` stands for.
pub(super) fn counter(marker: &Call<'_>) -> Piece {
    Piece::Counter {
        style: marker.name(0).to_owned(),
        is_equation: marker.name(1) == "equation",
        index: marker
            .literal(2)
            .integer()
            .map_or(usize::MAX, |index| index as usize),
    }
}

fn push_text(pattern: &mut Pattern, text: &str) {
    match pattern.last_mut() {
        Some(Piece::Text(last)) => *last += text,
        _ => pattern.push(Piece::Text(text.to_owned())),
    }
}

fn push_list(pattern: &mut Pattern, list: List<'_>) {
    for node in list {
        match (node.kind, node.symbol(), node.call()) {
            (_, Some(symbol), _) => push_text(pattern, symbol.character.encode_utf8(&mut [0; 4])),
            (Kind::Text(text) | Kind::Error(text), ..) => push_text(pattern, text),
            // Footnotes and entries of the index stay where they were typed.
            (Kind::Block(_) | Kind::Inline(_), ..) => {}
            (Kind::Scripts(scripts), ..) => {
                push_list(pattern, scripts.base.as_slice());
                push_text(pattern, &"′".repeat(scripts.primes as usize));
                for suffix in scripts.suffixes() {
                    if let Suffix::Sub(script) | Suffix::Sup(script) | Suffix::Primes(_, script) =
                        suffix
                    {
                        push_list(pattern, script.list);
                    }
                }
            }
            (.., Some(call)) => match call.command.meaning {
                Meaning::Document(Role::Counter) => pattern.push(counter(&call)),
                Meaning::Reference(_) => pattern.push(Piece::Label(call.name(1).to_owned())),
                Meaning::Link | Meaning::Verbatim if call.arguments.is_empty() => {
                    push_text(pattern, call.name(0))
                }
                Meaning::Document(_) | Meaning::Phantom { .. } => {}
                Meaning::Defined(_) | Meaning::Barred(..) => push_list(pattern, call.body),
                Meaning::Choice | Meaning::TextOrMath => push_list(pattern, call.argument(0)),
                Meaning::Function(_) => push_text(pattern, &call.command.name[1..]),
                Meaning::WordSpace => push_text(pattern, "\u{a0}"),
                Meaning::NewRow | Meaning::Space(_) => push_text(pattern, " "),
                Meaning::TextAccent(mark) => {
                    push_text(pattern, &text(call.argument(0)).replace('ı', "i"));
                    push_text(pattern, mark.encode_utf8(&mut [0; 4]));
                }
                _ => node.for_each_list(|inner| push_list(pattern, inner)),
            },
            _ => node.for_each_list(|inner| push_list(pattern, inner)),
        }
    }
}
