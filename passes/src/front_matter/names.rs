//! Takes apart the names and affiliations that an author has laid out by hand, for the metadata.
//!
//! ```tex
//! \author{Ann Fox$^1$ and Bob Gray$^{1,2}$ \\ $^1$Pond College \\ $^2$Hill School \\ ann@pond.edu}
//! ```
//!
//! The first line has names, and so has any other with a raised mark after some text. A line that starts with a mark
//! is the affiliation with that key. Other lines are the address of the names above them.

use mathc_ir::command::{Command, Meaning, Role};
use mathc_ir::document::Field;
use mathc_ir::{Kind, List, Node};

use super::Entry;
use crate::number::plain;

/// Last words that show a phrase after a comma to be a part of the name before it.
const SUFFIXES: [&str; 8] = ["Jr.", "Sr.", "II", "III", "IV", "Member", "Fellow", "IEEE"];

enum Piece {
    Text(String),
    Mark(String),
}

type Line = Vec<Piece>;

/// `entry` as plain text. One that has several names or keyed affiliations becomes several.
pub fn plain_entries(entry: &Entry<List<'_>>) -> Vec<Entry<String>> {
    let mut plain = match entry.field {
        Field::Author => authors(&lines(entry.text)),
        Field::Affiliation | Field::Address => {
            affiliations(&lines(entry.text), entry.field, &entry.key)
        }
        field => vec![Entry::new(field, &entry.key, plain::prose(entry.text))],
    };
    if let Some(first) = plain.first_mut() {
        first.shares_command = entry.shares_command;
    }
    plain
}

/// Whether `node` is a line break or a space.
pub(super) fn separates(node: &Node<'_>) -> bool {
    matches!(
        node.meaning(),
        Some(Meaning::NewRow | Meaning::Space(_) | Meaning::Skip | Meaning::WordSpace)
    )
}

/// The text of `node`, if it is a superscript by itself.
pub(super) fn raised_text(node: &Node<'_>) -> Option<String> {
    match node.kind {
        Kind::Call(call) if call.command.name == r"\textsuperscript" => {
            Some(plain::text(call.argument(0)))
        }
        Kind::Call(call) if call.command.meaning == Meaning::EnsureMath => {
            raised_formula(call.argument(0))
        }
        Kind::Math(math) => raised_formula(math.body),
        _ => None,
    }
}

fn raised_formula(list: List<'_>) -> Option<String> {
    let Kind::Scripts(scripts) = list.last()?.kind else {
        return None;
    };
    let raised = plain::text(scripts.sup?.list);
    (plain::text(list) == raised).then_some(raised)
}

fn lines(list: List<'_>) -> Vec<Line> {
    let mut lines = vec![Line::new()];
    add_to_lines(&mut lines, list);
    lines.retain(|line| !line.is_empty());
    lines
}

fn add_to_lines(lines: &mut Vec<Line>, list: List<'_>) {
    for node in list {
        let piece = match (node.kind, node.meaning()) {
            _ if let Some(mark) = raised_text(node) => Piece::Mark(mark),
            (_, Some(Meaning::NewRow | Meaning::Document(Role::Break))) => {
                lines.push(Line::new());
                continue;
            }
            // A wide space stands between two names, as a comma would.
            (_, Some(Meaning::Space(width))) if width.in_em() >= 1.0 => Piece::Text(",".into()),
            (_, Some(Meaning::Skip)) => Piece::Text(",".into()),
            (Kind::Group(_) | Kind::Table(_) | Kind::Block(_), _)
            | (_, Some(Meaning::Text { .. })) => {
                node.for_each_list(|inner| {
                    add_to_lines(lines, inner);
                    lines.extend(matches!(node.kind, Kind::Table(_)).then(Line::new));
                });
                continue;
            }
            _ => Piece::Text(plain::prose(std::slice::from_ref(node))),
        };

        let Some(line) = lines.last_mut() else { return };
        match (line.last_mut(), piece) {
            (Some(Piece::Text(last)), Piece::Text(more)) => *last += &more,
            (None, Piece::Text(text)) if text.trim().is_empty() => {}
            (_, piece) => line.push(piece),
        }
    }
}

fn authors(lines: &[Line]) -> Vec<Entry<String>> {
    let has_names = |line: &&Line| matches!(line[..], [Piece::Text(_), Piece::Mark(_), ..]);
    let count = (1 + lines.iter().skip(1).take_while(has_names).count()).min(lines.len());
    let (name_lines, address_lines) = lines.split_at(count);

    let mut entries = Vec::new();
    for piece in name_lines.iter().flatten() {
        match piece {
            Piece::Text(text) => entries.extend(
                names(text)
                    .into_iter()
                    .map(|name| Entry::new(Field::Author, "", name)),
            ),
            Piece::Mark(keys) => entries.push(Entry::new(Field::Ties, keys, String::new())),
        }
    }
    for entry in entries.iter_mut().skip(1) {
        entry.shares_command = true;
    }
    if address_lines.is_empty() {
        return entries;
    }

    let is_one_author = entries
        .iter()
        .filter(|entry| entry.field == Field::Author)
        .count()
        == 1;
    for mut entry in affiliations(address_lines, Field::Affiliation, "") {
        entry.shares_command = is_one_author && entry.key.is_empty();
        entries.push(entry);
    }
    entries
}

/// The names in `text`, which commas or "and" separate.
fn names(text: &str) -> Vec<String> {
    let words: Vec<_> = text.split_whitespace().collect();
    let mut names = Vec::<String>::new();

    for phrase in words.split(|&word| matches!(word, "and" | "&")) {
        let start = names.len();
        for part in phrase
            .join(" ")
            .split(',')
            .map(str::trim)
            .filter(|part| !part.is_empty())
        {
            let is_suffix = part
                .rsplit(' ')
                .next()
                .is_some_and(|last| SUFFIXES.contains(&last));
            match names[start..].last_mut() {
                Some(name) if is_suffix => name.extend([", ", part]),
                _ => names.push(part.to_owned()),
            }
        }
    }
    names
}

/// The affiliations and e-mail addresses in `lines`. What comes before any mark has the `key`.
fn affiliations(lines: &[Line], field: Field, key: &str) -> Vec<Entry<String>> {
    let (mut places, mut emails) = (vec![Entry::new(field, key, String::new())], Vec::new());

    for piece in lines.iter().flatten() {
        match (piece, places.last_mut()) {
            (Piece::Mark(mark), _) => places.push(Entry::new(field, mark, String::new())),
            (Piece::Text(text), _) if text.contains('@') => emails.push(email(text)),
            (Piece::Text(text), Some(place)) => {
                let text = text.trim().trim_matches([',', ';']).trim();
                let comma = if place.text.is_empty() || text.is_empty() {
                    ""
                } else {
                    ", "
                };
                place.text.extend([comma, text]);
            }
            (Piece::Text(_), None) => {}
        }
    }

    // Below an affiliation that has a key, nothing tells whose an address is.
    if !key.is_empty() || places.len() > 1 {
        emails
            .iter_mut()
            .for_each(|email| email.field = Field::Remark);
    }
    places.retain(|place| !place.text.is_empty() || lines.is_empty());
    places.extend(emails);
    places
}

/// The entry for a `line` with an at sign. Unless that is one address, nothing tells whose each is.
fn email(line: &str) -> Entry<String> {
    let address = line
        .split_once(':')
        .filter(|(label, _)| !label.contains('@'))
        .map_or(line, |(_, rest)| rest)
        .trim();
    match address.contains([' ', ',', '{']) {
        true => Entry::new(Field::Remark, "", line.to_owned()),
        false => Entry::new(Field::Email, "", address.to_owned()),
    }
}

/// The key `key` as it is shown. One such as `$\dagger$` is the sign that it names.
pub(super) fn shown_key(key: &str) -> String {
    let bare = key.trim_matches(['$', '{', '}', ' ']);
    match Command::in_math(bare).map(|command| command.meaning) {
        Some(Meaning::Symbol(symbol)) => symbol.character.into(),
        _ => bare.to_owned(),
    }
}
