//! Lists the fields of the front matter in order, those within other fields too.

use bumpalo::Bump;
use mathc_ir::command::{Command, Declaration, Role};
use mathc_ir::document::{Field, Inline};
use mathc_ir::{Call, Kind, List, Node, Rewrite};

use crate::structure::is_visible;

/// The key of affiliations that are numbered in their order.
const COUNTED: &str = "in order";

/// One field with one text. `T` is that text, as nodes or plain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry<T> {
    pub field: Field,
    /// What ties it to others. It may be empty.
    pub key: String,
    pub text: T,
    /// Whether it was typed within the same command as the author before it.
    pub shares_command: bool,
    /// Whether it is a name that starts with its own comma or space.
    pub continues: bool,
}

impl<T> Entry<T> {
    pub fn new(field: Field, key: &str, text: T) -> Self {
        Self {
            field,
            key: key.trim().to_owned(),
            text,
            shares_command: false,
            continues: false,
        }
    }
}

/// The field that `node` is the marker of.
fn field_of<'a>(node: &Node<'a>) -> Option<(Field, Call<'a>)> {
    if node.role()? != Role::Declaration(Declaration::Field) {
        return None;
    }
    let call = node.call()?;
    Some((Field::named(call.name(0))?, call))
}

/// The entries of the markers in `list`. Any other text in it names authors.
pub fn entries<'a>(list: List<'a>, arena: &'a Bump) -> Vec<Entry<List<'a>>> {
    let mut lister = Lister {
        arena,
        entries: Vec::new(),
        counted: 0,
    };
    for run in
        list.chunk_by(|first, second| field_of(first).is_none() && field_of(second).is_none())
    {
        match field_of(&run[0]) {
            Some((field, call)) => lister.add(field, call.name(1), call.argument(0)),
            None => lister.add(Field::Author, "", run),
        }
    }
    lister.entries
}

/// The stretches of `list` between each `\and` and the next that show anything.
fn parts(list: List<'_>) -> impl Iterator<Item = List<'_>> {
    list.split(|node| node.kind == Kind::Command(Command::AND))
        .filter(|part| {
            part.iter()
                .any(|node| is_visible(node) || field_of(node).is_some())
        })
}

/// The affiliations in `list`. In `\inst{1} Bonn \\ \inst{2} Pisa`, each key starts one.
fn split_at_keys<'a>(list: List<'a>, arena: &'a Bump) -> Vec<List<'a>> {
    let has_key = |node: &Node<'a>| {
        let mut inner = Inner::new(arena, false);
        inner.node(*node);
        !inner.found.is_empty()
    };
    let first = list.iter().find(|node| has_key(node) || is_visible(node));
    if !first.is_some_and(has_key) {
        return vec![list];
    }

    let stretches = list.chunk_by(|_, next| !has_key(next));
    stretches.filter(|stretch| has_key(&stretch[0])).collect()
}

struct Lister<'a> {
    arena: &'a Bump,
    entries: Vec<Entry<List<'a>>>,
    /// How many affiliations have been numbered in their order.
    counted: usize,
}

impl<'a> Lister<'a> {
    fn add(&mut self, field: Field, key: &str, text: List<'a>) {
        match field {
            Field::Ties => self.entries.push(Entry::new(field, key, &[])),
            Field::Author => {
                let start = self.entries.len();
                parts(text).for_each(|part| self.add_authors(part));
                for entry in self.entries.iter_mut().skip(start + 1) {
                    entry.shares_command = true;
                }
            }
            // One without a text only ends a group of authors.
            Field::Affiliation if parts(text).next().is_none() => {
                self.entries.push(Entry::new(field, key, &[]))
            }
            Field::Affiliation => {
                for part in parts(text).flat_map(|part| split_at_keys(part, self.arena)) {
                    self.add_other(field, key, part);
                }
            }
            Field::Title | Field::Date => self.add_other(field, key, text),
            _ => parts(text).for_each(|part| self.add_other(field, key, part)),
        }
    }

    /// Adds a name and the fields within it. In `Ann\inst{1}, Bob\inst{2}`, another name follows each run of fields.
    fn add_authors(&mut self, text: List<'a>) {
        let (mut name, mut inner) = (Vec::new(), Inner::new(self.arena, true));
        let mut continues = false;

        for &node in text {
            let is_tied = inner.found.iter().any(|(field, _)| *field == Field::Ties);
            if (is_tied && starts_another_name(&node))
                || (!inner.found.is_empty() && joins_names(&node))
            {
                self.add_author(
                    &std::mem::take(&mut name),
                    continues,
                    std::mem::take(&mut inner.found),
                );
                continues = true;
            }
            name.push(inner.node(node));
        }
        self.add_author(&name, continues, inner.found);
    }

    fn add_author(&mut self, name: &[Node<'a>], continues: bool, inner: Vec<(Field, Call<'a>)>) {
        if name.iter().any(is_visible) {
            let name = trimmed(name, !continues, self.arena);
            self.entries.push(Entry {
                continues,
                ..Entry::new(Field::Author, "", name)
            });
        }
        for (field, call) in inner {
            let start = self.entries.len();
            self.add(field, call.name(1), call.argument(0));
            for entry in &mut self.entries[start..] {
                entry.shares_command = true;
            }
        }
    }

    fn add_other(&mut self, field: Field, key: &str, text: List<'a>) {
        // An address within an affiliation stays where it is typed. One within a title belongs to the document.
        let mut inner = Inner::new(self.arena, field == Field::Title);
        let text = trimmed(inner.list(text), true, self.arena);

        // beamer gives an affiliation its key with the same command that ties an author to it.
        let own_key = inner.found.iter().find(|(field, _)| *field == Field::Ties);
        let key = match own_key {
            Some((_, call)) => call.name(1).to_owned(),
            None if key == COUNTED && field == Field::Affiliation => {
                self.counted += 1;
                self.counted.to_string()
            }
            None => key.to_owned(),
        };
        self.entries.push(Entry::new(field, &key, text));

        for (field, call) in inner
            .found
            .into_iter()
            .filter(|(field, _)| *field != Field::Ties)
        {
            self.add(field, call.name(1), call.argument(0));
        }
    }
}

/// Whether `node`, which follows the marks of a name, is no more of those.
fn starts_another_name(node: &Node<'_>) -> bool {
    match node.kind {
        Kind::Text(text) => !text.trim().is_empty(),
        Kind::Inline(_) | Kind::Math(_) => false,
        _ => {
            super::names::separates(node)
                || (is_visible(node) && super::names::raised_text(node).is_none())
        }
    }
}

fn joins_names(node: &Node<'_>) -> bool {
    matches!(node.kind, Kind::Text(text) if text.trim_start().starts_with(',') || text.trim_start().starts_with("and "))
}

/// `list` without spaces and line breaks at its end, and perhaps at its start.
fn trimmed<'a>(list: &[Node<'a>], trims_start: bool, arena: &'a Bump) -> List<'a> {
    let list = arena.alloc_slice_copy(list);
    let trim = |node: &mut Node<'a>, trim_text: fn(&str) -> &str| {
        if let Kind::Text(text) = &mut node.kind {
            *text = trim_text(text);
        } else if super::names::separates(node) {
            node.kind = Kind::Text("");
        }
        is_visible(node)
    };

    // Each end is trimmed up to its first node that shows.
    list.iter_mut()
        .rev()
        .any(|node| trim(node, str::trim_ascii_end));
    if trims_start {
        list.iter_mut()
            .any(|node| trim(node, str::trim_ascii_start));
    }
    list
}

/// Takes the markers of fields out of a text.
struct Inner<'a> {
    arena: &'a Bump,
    /// Whether they become entries of their own. If not, their texts stay in their places.
    takes_texts: bool,
    found: Vec<(Field, Call<'a>)>,
}

impl<'a> Inner<'a> {
    fn new(arena: &'a Bump, takes_texts: bool) -> Self {
        Self {
            arena,
            takes_texts,
            found: Vec::new(),
        }
    }
}

impl<'a> Rewrite<'a> for Inner<'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        match (field_of(&node), node.kind) {
            (Some((field, call)), _) if self.takes_texts || field == Field::Ties => {
                self.found.push((field, call));
                Node::new(Kind::Text(""), node.span)
            }
            (Some((_, call)), _) => Node::new(Kind::Group(self.list(call.argument(0))), node.span),
            (None, Kind::Inline(Inline::Footnote(_))) => {
                Self::new(self.arena, false).children(node)
            }
            // What is drawn of such a command is its definition.
            (None, Kind::Call(call)) if !call.body.is_empty() => {
                let call = Call {
                    body: self.list(call.body),
                    ..*call
                };
                Node::new(Kind::Call(self.arena.alloc(call)), node.span)
            }
            (None, _) => self.children(node),
        }
    }
}
