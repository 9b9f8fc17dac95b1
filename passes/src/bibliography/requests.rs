//! What a document asks of its bibliographies. LaTeX writes this into `.aux` files; here it is among the blocks' events.
//!
//! `kernel/bibliography.tex` tells each thing with `\mathc@forlists{what scope}{value}`. A *scope* is a part of the
//! document with a list of its own, such as a `refsection`. That of the whole document has no name.

use mathc_ir::command::Declaration;
use mathc_ir::{Site, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::biblatex::{Citation, Section, Setup};
use super::entry::listed;
use crate::keys::group;
use crate::number::{Event, LocatedEvent};

/// Something that a document has said, and where.
#[derive(Clone, Debug)]
pub struct Said {
    /// What it said.
    pub value: String,
    /// The index of the block.
    pub block: usize,
    /// The text that `span` is counted in.
    pub site: Site,
    /// Where it said it.
    pub span: Span,
}

/// A text that a block waits for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Wanted {
    /// BibTeX's list.
    List,
    /// Only the labels of that list, for a document that does not print it.
    Labels,
    /// A list of biblatex, with its options.
    Filtered(String),
    /// The list of these entries of amsrefs.
    Entries(String),
    /// Whether the list has the note with this key.
    Note(String),
    /// One field of an entry, or all of it if the field has no name.
    Excerpt {
        /// The key of the entry.
        key: String,
        /// The name of the field.
        field: String,
    },
}

/// What one scope asks for.
#[derive(Debug, Default)]
pub struct Scope {
    /// Its name. Unless it is the whole document, its `.bbl` file has that name too, or its `refsection` that number.
    pub name: String,
    /// The names of its databases.
    pub databases: Vec<Said>,
    /// The name of its `.bst` file.
    pub style: Option<Said>,
    /// Its citations, in order.
    pub citations: Vec<Citation>,
    /// The keys of entries that only steer a `.bst` file.
    pub controls: Vec<String>,
    /// The texts that it waits for, each with the name of its request.
    pub wanted: Vec<(String, Wanted)>,
}

/// All that a document asks for.
#[derive(Debug, Default)]
pub struct Requests {
    /// The first is the whole document.
    pub scopes: Vec<Scope>,
    /// A database of the entries that the class makes, such as REVTeX's notes.
    pub own_entries: String,
    /// Whether natbib is loaded.
    pub has_natbib: bool,
    /// Whether it is set to cite by author and year.
    pub cites_by_author: bool,
    /// What it has set up for biblatex, and where it loads that.
    pub biblatex: Option<(Setup, Said)>,
    /// The commands of biblatex that would change its style, and that are not carried out.
    pub ignored: Vec<Said>,
    /// The first block that waits for a text.
    pub first_asker: Option<usize>,
}

/// The first group of `text`, and what follows it.
fn pair(text: &str) -> (String, String) {
    let (first, rest) = group(text).unwrap_or((text, ""));
    (first.trim().to_owned(), rest.trim().to_owned())
}

impl Requests {
    /// Gathers them from the events of each block.
    pub fn gather<'e>(blocks: impl Iterator<Item = &'e [LocatedEvent]>) -> Self {
        let mut requests = Self {
            scopes: vec![Scope::default()],
            ..Self::default()
        };
        let mut indexes = FxHashMap::from_iter([("", 0)]);
        let (mut citations, mut asked) = (Vec::new(), FxHashSet::default());

        for (block, events) in blocks.enumerate() {
            for LocatedEvent { event, site, span } in events {
                match event {
                    Event::Citation(citation) => {
                        let (segment, is_shown) = (citation.segment(), citation.form != "no");
                        citations.extend(
                            citation
                                .keys()
                                .map(|key| (&*citation.scope, key, segment, is_shown)),
                        );
                    }
                    Event::Declare(Declaration::Bibliography, [name, value], _) => {
                        let (what, scope) = name.split_once(' ').unwrap_or((name, ""));
                        let index = *indexes
                            .entry(scope)
                            .or_insert_with(|| requests.add_scope(scope));
                        let said = Said {
                            value: value.clone(),
                            block,
                            site: site.clone(),
                            span: *span,
                        };

                        if let ("note", Some((key, entry))) = (what, group(value)) {
                            requests.own_entries.extend([entry, "\n"]);
                            citations.push((scope, key, "0", true));
                        }
                        match Wanted::read(what, value) {
                            None => requests.note(what, index, said),
                            Some(wanted) => {
                                requests.first_asker.get_or_insert(block);
                                if asked.insert((name, value)) {
                                    requests.scopes[index].wanted.push((
                                        format!("{}|{}", name.trim(), value.trim()),
                                        wanted,
                                    ));
                                }
                            }
                        }
                    }
                    _ => {}
                }
            }
        }

        let mut seen = FxHashSet::default();
        for (scope, key, segment, is_shown) in citations {
            // With BibTeX, a part that has no list of its own cites from that of the whole.
            let mut index = *indexes
                .entry(scope)
                .or_insert_with(|| requests.add_scope(scope));
            if index > 0 && requests.biblatex.is_none() && !requests.scopes[index].has_list() {
                index = 0;
            }
            if seen.insert((index, key, segment, is_shown)) {
                let citation = Citation {
                    key: key.to_owned(),
                    segment: segment.to_owned(),
                    is_shown,
                };
                requests.scopes[index].citations.push(citation);
            }
        }
        requests
    }

    fn add_scope(&mut self, name: &str) -> usize {
        self.scopes.push(Scope {
            name: name.to_owned(),
            ..Scope::default()
        });
        self.scopes.len() - 1
    }

    /// Takes in what has been `said` of the scope at `index`.
    fn note(&mut self, what: &str, index: usize, said: Said) {
        let (scope, value) = (&mut self.scopes[index], &said.value);
        match (what, &mut self.biblatex) {
            ("databases", _) => {
                let names = listed(value).map(|name| Said {
                    value: name.to_owned(),
                    ..said.clone()
                });
                scope.databases.extend(names);
            }
            // BibTeX takes the first style, and so one that a class has named.
            ("style", _) => _ = scope.style.get_or_insert(said),
            ("control", _) => scope.controls.extend(listed(value).map(str::to_owned)),
            ("entry", _) => self.own_entries.extend([value, "\n"]),
            ("natbib", _) => {
                (self.has_natbib, self.cites_by_author) = (true, value == "authoryear")
            }
            ("ignored", _) => self.ignored.push(said),

            ("options", None) => {
                self.biblatex = Some((
                    Setup {
                        options: value.clone(),
                        ..Setup::default()
                    },
                    said,
                ))
            }
            ("options", Some((setup, _))) => setup.options.extend([",", value]),
            ("language", Some((setup, _))) => setup.language = said.value,
            ("words", Some((setup, _))) => setup.words.push(pair(value)),
            ("filter", Some((setup, _))) => setup.filters.push(pair(value)),
            ("clear", Some((setup, _))) => setup.cleared.push(pair(value)),
            ("category", Some((setup, _))) => {
                let (category, keys) = pair(value);
                setup
                    .categories
                    .extend(listed(&keys).map(|key| (category.clone(), key.to_owned())));
            }
            _ => {}
        }
    }
}

impl Wanted {
    fn read(what: &str, value: &str) -> Option<Self> {
        Some(match what {
            "list" => Self::List,
            "labels" => Self::Labels,
            "entries" => Self::Entries(value.to_owned()),
            "note" => Self::Note(pair(value).0),
            "print" => Self::Filtered(value.to_owned()),
            "excerpt" => {
                let (key, field) = pair(value);
                Self::Excerpt { key, field }
            }
            _ => return None,
        })
    }
}

impl Scope {
    /// Whether it has a list that is made from databases.
    pub fn has_list(&self) -> bool {
        let mut wanted = self.wanted.iter();
        wanted.any(|(_, wanted)| {
            matches!(wanted, Wanted::List | Wanted::Labels | Wanted::Filtered(_))
        })
    }

    /// Its keys, each once, in the order of citation.
    pub fn keys(&self) -> Vec<String> {
        let mut seen = FxHashSet::default();
        let keys = self.citations.iter().map(|citation| &citation.key);
        keys.filter(|key| seen.insert(*key)).cloned().collect()
    }

    /// What it asks of biblatex. The lists, and then the excerpts, keep the order that they have in `wanted`.
    pub fn section(&self) -> Section {
        let mut section = Section {
            citations: self.citations.clone(),
            ..Section::default()
        };
        for (_, wanted) in &self.wanted {
            match wanted {
                Wanted::List | Wanted::Labels => section.lists.push(String::new()),
                Wanted::Filtered(options) => section.lists.push(options.clone()),
                Wanted::Excerpt { key, field } => {
                    section.excerpts.push((key.clone(), field.clone()))
                }
                Wanted::Entries(_) | Wanted::Note(_) => {}
            }
        }
        section
    }
}
