//! Nodes as plain text, for what is shown far from where it was typed.

use mathc_ir::command::{Meaning, Role};
use mathc_ir::{Kind, List, Suffix};

use super::event::{Pattern, Piece};

pub(super) fn pattern(list: List<'_>) -> Pattern {
    let mut pattern = Vec::new();
    push_list(&mut pattern, list);
    pattern
}

/// `list` without what depends on counters.
pub(super) fn text(list: List<'_>) -> String {
    let texts = pattern(list).into_iter().filter_map(|piece| {
        if let Piece::Text(text) = piece {
            Some(text)
        } else {
            None
        }
    });
    shortened(texts.collect::<String>().trim().to_owned())
}

/// `text` cut to a length that may be quoted any number of times, even by what is quoted itself.
pub(super) fn shortened(mut text: String) -> String {
    text.truncate(text.floor_char_boundary(1000));
    text
}

fn push_text(pattern: &mut Pattern, text: &str) {
    match pattern.last_mut() {
        Some(Piece::Text(last)) => *last += text,
        _ => pattern.push(Piece::Text(text.to_owned())),
    }
}

fn push_list(pattern: &mut Pattern, list: List<'_>) {
    for node in list {
        let name = |index| {
            node.call()
                .and_then(|call| call.literal(index).name())
                .unwrap_or_default()
                .to_owned()
        };
        match (node.kind, node.symbol(), node.call()) {
            (_, Some(symbol), _) => push_text(pattern, symbol.character.encode_utf8(&mut [0; 4])),
            (Kind::Text(text) | Kind::Error(text), ..) => push_text(pattern, text),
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
                Meaning::Document(Role::Counter) => pattern.push(Piece::Counter {
                    style: name(0),
                    name: name(1),
                }),
                Meaning::Reference(_) => pattern.push(Piece::Label(name(1))),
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
