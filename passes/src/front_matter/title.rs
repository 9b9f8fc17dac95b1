//! Arranges the fields of the front matter as a title block, with marks that tie them to the authors.

use bumpalo::Bump;
use mathc_ir::document::{Credit, Field, Inline, TitleBlock};
use mathc_ir::{Kind, List, Node};

use super::names::{raised_text, shown_key};
use super::ties::Person;
use super::{Entry, entries, tie};
use crate::number::plain;
use crate::structure::is_visible;

type Entries<'e, 'a> = &'e [Entry<List<'a>>];

/// The block for a `title` and a `date`, and the other `fields`.
pub fn title_block<'a>(
    title: List<'a>,
    fields: List<'a>,
    date: List<'a>,
    arena: &'a Bump,
) -> TitleBlock<'a> {
    let entries = entries(fields, arena);
    let people = tie(&entries);
    let affiliations = Marked::affiliations(&entries, &people);
    let notes = Marked::notes(&entries, &people);

    let author = |person: &Person| {
        let mut marks = affiliations.marks_of(person);
        marks.extend(notes.marks_of(person));
        marks.extend(
            person
                .loose_keys
                .iter()
                .map(|key| shown_key(key))
                .filter(|key| is_printed(key)),
        );

        // The mark of a footnote must not run into these.
        let name = &entries[person.name];
        let last = name.text.iter().rfind(|node| is_visible(node));
        if !marks.is_empty()
            && last.is_some_and(|last| matches!(last.kind, Kind::Inline(Inline::Footnote(_))))
        {
            marks.insert(0, String::new());
        }
        Credit {
            text: name.text,
            marks: arena.alloc_str(&marks.join(",")),
            continues: name.continues,
        }
    };
    let authors = arena.alloc_slice_fill_iter(people.iter().map(author));

    let mut below = contacts(&entries, &people, arena);
    below.extend(notes.credits(&entries, arena));

    let subtitles = entries
        .iter()
        .filter(|entry| entry.field == Field::Subtitle);
    TitleBlock {
        title,
        subtitle: joined(subtitles.map(|entry| entry.text), " — ", arena),
        lists_authors: !affiliations.items.is_empty(),
        authors,
        affiliations: arena.alloc_slice_copy(&affiliations.credits(&entries, arena)),
        notes: arena.alloc_slice_copy(&below),
        date,
    }
}

/// Whether `key` is a number or one sign, and not a label that only the source has.
fn is_mark(key: &str) -> bool {
    key.chars().count() == 1 || key.parse::<u8>().is_ok()
}

/// Whether `key`, which no field has, is meant to be seen. A label or a short name for running heads is not.
fn is_printed(key: &str) -> bool {
    is_mark(key) || key.contains('@') || !key.contains(char::is_alphabetic)
}

/// Affiliations or notes, each shown once.
#[derive(Default)]
struct Marked {
    items: Vec<Item>,
}

struct Item {
    /// The indexes of the entries that have its text.
    entries: Vec<usize>,
    mark: String,
}

impl Item {
    fn belongs_to(&self, person: &Person) -> bool {
        self.entries
            .iter()
            .any(|index| person.fields.contains(index))
    }
}

impl Marked {
    /// The entries of these `fields`, without marks.
    fn of(entries: Entries<'_, '_>, fields: &[Field]) -> Self {
        let (mut items, mut texts) = (Vec::<Item>::new(), Vec::new());
        for (index, entry) in entries.iter().enumerate() {
            if !fields.contains(&entry.field) || entry.text.is_empty() {
                continue;
            }
            // Plain text lacks footnotes and images, so a text that has any is like no other.
            let text = Some(plain::prose(entry.text)).filter(|_| !has_inline_part(entry.text));
            match texts
                .iter()
                .position(|earlier| text.is_some() && *earlier == text)
            {
                Some(earlier) => items[earlier].entries.push(index),
                None => {
                    texts.push(text);
                    items.push(Item {
                        entries: vec![index],
                        mark: String::new(),
                    });
                }
            }
        }
        Self { items }
    }

    fn affiliations(entries: Entries<'_, '_>, people: &[Person]) -> Self {
        let mut marked = Self::of(entries, &[Field::Affiliation, Field::Address]);
        let first = |item: &Item| &entries[item.entries[0]];

        // No marks are needed if the author has typed some, or if everyone is everywhere.
        let has_own_mark = |item: &Item| {
            let start = first(item).text.iter().find(|node| is_visible(node));
            first(item).key.is_empty() && start.and_then(raised_text).is_some()
        };
        let is_everyones = |item: &Item| people.iter().all(|person| item.belongs_to(person));
        if marked.items.iter().any(has_own_mark) || marked.items.iter().all(is_everyones) {
            return marked;
        }

        // Keys that look like marks are what the author expects to see, and may have typed elsewhere.
        let keeps_keys = marked
            .items
            .iter()
            .all(|item| is_mark(&shown_key(&first(item).key)));
        let mut count = 0;
        for item in &mut marked.items {
            if keeps_keys {
                item.mark = shown_key(&first(item).key);
            } else if !first(item).key.is_empty()
                || people.iter().any(|person| item.belongs_to(person))
            {
                count += 1;
                item.mark = count.to_string();
            }
        }
        marked
    }

    fn notes(entries: Entries<'_, '_>, people: &[Person]) -> Self {
        let mut marked = Self::of(entries, &[Field::Note, Field::Remark]);
        let is_tied = |item: &&mut Item| people.iter().any(|person| item.belongs_to(person));

        // Letters tell these from the signs of `\thanks`, but affiliations may have taken them.
        let keys_are_letters = entries
            .iter()
            .any(|entry| entry.field == Field::Affiliation && entry.key == "a");
        for (index, item) in marked.items.iter_mut().filter(is_tied).enumerate() {
            item.mark = match keys_are_letters {
                true => (index + 1).to_string(),
                false => char::from(b'a' + (index % 26) as u8)
                    .to_string()
                    .repeat(1 + index / 26),
            };
        }
        marked
    }

    fn marks_of(&self, person: &Person) -> Vec<String> {
        let own = self
            .items
            .iter()
            .filter(|item| !item.mark.is_empty() && item.belongs_to(person));
        own.map(|item| item.mark.clone()).collect()
    }

    fn credits<'a>(&self, entries: Entries<'_, 'a>, arena: &'a Bump) -> Vec<Credit<'a>> {
        let credit = |item: &Item| Credit {
            text: entries[item.entries[0]].text,
            marks: arena.alloc_str(&item.mark),
            continues: false,
        };
        self.items.iter().map(credit).collect()
    }
}

fn has_inline_part(list: List<'_>) -> bool {
    list.iter()
        .any(|node| node.contains(|node| matches!(node.kind, Kind::Inline(_))))
}

/// A line for the addresses on the net of each author who has any, and one for those of no one author.
fn contacts<'a>(entries: Entries<'_, 'a>, people: &[Person], arena: &'a Bump) -> Vec<Credit<'a>> {
    let is_contact = |&index: &usize| {
        matches!(
            entries[index].field,
            Field::Email | Field::Orcid | Field::Url
        )
    };
    let line = |indexes: Vec<usize>| {
        joined(
            indexes.iter().map(|&index| entries[index].text),
            " · ",
            arena,
        )
    };

    let mut lines = Vec::new();
    for person in people {
        let own = line(person.fields.iter().copied().filter(is_contact).collect());
        match own.first() {
            Some(first) if people.len() > 1 => {
                let name = super::plain_entries(&entries[person.name]);
                let names: Vec<_> = name
                    .iter()
                    .filter(|entry| entry.field == Field::Author)
                    .map(|entry| &*entry.text)
                    .collect();
                let label = Node::new(Kind::Text(arena.alloc_str(&names.join(", "))), first.span);
                lines.push(joined(
                    [&*arena.alloc_slice_copy(&[label]), own],
                    ": ",
                    arena,
                ));
            }
            _ => lines.push(own),
        }
    }

    let is_nobodys = |index: &usize| people.iter().all(|person| !person.fields.contains(index));
    lines.push(line(
        (0..entries.len())
            .filter(is_contact)
            .filter(is_nobodys)
            .collect(),
    ));

    lines.retain(|line| !line.is_empty());
    lines
        .into_iter()
        .map(|text| Credit {
            text,
            marks: "",
            continues: false,
        })
        .collect()
}

/// `lists`, each in a group, with `separator` between them.
fn joined<'a>(
    lists: impl IntoIterator<Item = List<'a>>,
    separator: &'static str,
    arena: &'a Bump,
) -> List<'a> {
    let mut nodes = Vec::new();
    for list in lists {
        let Some(first) = list.first() else { continue };
        if !nodes.is_empty() {
            nodes.push(Node::new(Kind::Text(separator), first.span));
        }
        nodes.push(Node::new(Kind::Group(list), first.span));
    }
    arena.alloc_slice_copy(&nodes)
}
