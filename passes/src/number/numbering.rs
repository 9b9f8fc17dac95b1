//! Works through the events of a whole document.

use std::collections::BTreeMap;
use std::sync::Arc;

use mathc_ir::command::Declaration;
use mathc_ir::{Code, Diagnostic, Site, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::citations::Item;
use super::counters::Counters;
use super::event::{Answer, Event, LocatedEvent, Part};

/// What a label stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Found {
    /// What `\ref` shows.
    pub text: String,
    pub(super) kind: String,
    /// The title and the number of the section that it is in.
    pub(super) section: Arc<(String, String)>,
    /// The name of its page, unless that is the first.
    pub(super) page: Option<Arc<str>>,
    pub(super) anchor: String,
}

/// The labels of a document.
pub type Labels = BTreeMap<String, Found>;

/// What a numbering cannot know by itself.
pub trait Outside {
    /// What `label` stands for in the document that this one calls `document`.
    fn label(&self, document: &str, label: &str) -> Option<Found>;

    /// The address of a page of that document, or of this one, if it is written at all.
    fn address(&self, document: Option<&str>, page: Option<&str>) -> Option<String>;

    /// The address of the image at the first of `paths` that has one.
    ///
    /// # Errors
    ///
    /// With the reason and its code, if none has.
    fn image(&self, paths: &[String]) -> Result<String, (Code, String)>;
}

/// The outside of a lone formula.
pub(super) struct Nothing;

impl Outside for Nothing {
    fn label(&self, _: &str, _: &str) -> Option<Found> {
        None
    }

    fn address(&self, _: Option<&str>, _: Option<&str>) -> Option<String> {
        None
    }

    fn image(&self, _: &[String]) -> Result<String, (Code, String)> {
        Err((Code::MissingFile, "a formula includes no files".to_owned()))
    }
}

/// A diagnostic in one of the blocks.
#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    /// The index of the block.
    pub block: usize,
    /// What is wrong there.
    pub diagnostic: Diagnostic,
    /// For something that is repeated, the block and the place of the first.
    pub earlier: Option<(usize, Site, Span)>,
}

impl Remark {
    /// What to say at the earlier place.
    pub const EARLIER: &str = "first used here";

    pub(super) fn new(block: usize, located: &LocatedEvent, code: Code, message: String) -> Self {
        let diagnostic = Diagnostic {
            site: located.site.clone(),
            ..Diagnostic::warning(code, located.span, message)
        };
        Self {
            block,
            diagnostic,
            earlier: None,
        }
    }
}

/// The numbers and labels of a document.
#[derive(Debug, Default, PartialEq)]
pub struct Numbering {
    /// Its labels.
    pub labels: Arc<Labels>,
    /// Its title, as plain text.
    pub title: String,
    /// For each event of each block, the answer if it needs nothing that comes later.
    known: Vec<Vec<Answer>>,
    remarks: Vec<Remark>,
    pub(super) items: FxHashMap<String, Item>,
    /// The word for each kind of thing and each use.
    pub(super) words: FxHashMap<(String, String), String>,
    pub(super) settings: FxHashMap<String, String>,
    /// The prefix of each other document's labels, longest first, and its name.
    pub(super) externals: Vec<(String, String)>,
}

/// A place that links can reach. It takes the name of the first label that refers to it.
struct Place<'e> {
    /// The block and the event whose answer it is.
    event: (usize, usize),
    label: Option<&'e str>,
    /// What to call it if it needs a name and no label gives one.
    fallback: Option<String>,
    starts_page: bool,
}

/// What a label would refer to.
#[derive(Clone, Default)]
struct Current<'e> {
    kind: &'e str,
    text: String,
    place: Option<usize>,
}

struct Builder<'e> {
    numbering: Numbering,
    counters: Counters<'e>,
    current: Current<'e>,
    outer: Vec<Current<'e>>,
    section: Arc<(String, String)>,
    places: Vec<Place<'e>>,
    /// The place at which the page at hand starts.
    page: Option<usize>,
    labels: FxHashMap<&'e str, Labelled<'e>>,
    items: Vec<(&'e str, Item, usize, Option<usize>)>,
    /// How many of those have a number, and no label of their own.
    numbered_items: usize,
    numbered: FxHashMap<&'static str, usize>,
}

/// What a label stands for, its place, its page, and the block and event that set it.
type Labelled<'e> = (Found, usize, Option<usize>, (usize, &'e LocatedEvent));

fn slug(text: &str) -> String {
    let words = text
        .split(|character: char| !character.is_alphanumeric() && character != '.')
        .filter(|word| !word.is_empty());
    words.take(8).collect::<Vec<_>>().join("-").to_lowercase()
}

impl<'e> Builder<'e> {
    fn place(&mut self, event: (usize, usize), fallback: Option<String>) -> usize {
        self.places.push(Place {
            event,
            label: None,
            fallback,
            starts_page: false,
        });
        self.places.len() - 1
    }

    fn numbered_place(&mut self, event: (usize, usize), prefix: &'static str) {
        let count = *self
            .numbered
            .entry(prefix)
            .and_modify(|count| *count += 1)
            .or_insert(1);
        self.place(event, Some(format!("{prefix}-{count}")));
    }

    fn declare(
        &mut self,
        declaration: Declaration,
        values: &'e [String; 2],
        argument: &'e super::event::Pattern,
    ) {
        let [first, second] = values.clone();
        match declaration {
            Declaration::Word => {
                _ = self
                    .numbering
                    .words
                    .insert((first, second), self.counters.show(argument, |_| None))
            }
            Declaration::External => self.numbering.externals.push((first, second)),
            Declaration::Setting => _ = self.numbering.settings.insert(first, second),
            _ => self.counters.declare(declaration, values, argument),
        }
    }

    fn note(
        &mut self,
        at: (usize, usize),
        located: &'e LocatedEvent,
        split: Option<u32>,
    ) -> Answer {
        let show = |pattern| {
            self.counters
                .show(pattern, |name| Some(self.labels.get(name)?.0.text.clone()))
        };
        match &located.event {
            Event::Show(pattern) => return vec![Part::Text(show(pattern))],
            Event::Target {
                kind,
                text,
                in_heading,
            } => {
                let text = show(text);
                if *in_heading {
                    self.section = Arc::new((self.section.0.clone(), text.clone()));
                }
                let place = if *in_heading {
                    self.current.place
                } else {
                    Some(self.place(at, None))
                };
                self.current = Current { kind, text, place };
            }
            Event::Declare(declaration, values, argument) => {
                self.declare(*declaration, values, argument)
            }
            Event::Enter => self.outer.push(self.current.clone()),
            Event::Leave => self.current = self.outer.pop().unwrap_or_default(),
            Event::Heading { level, title } => {
                let place = self.place(
                    at,
                    Some(
                        Some(slug(title))
                            .filter(|slug| !slug.is_empty())
                            .unwrap_or_else(|| "section".into()),
                    ),
                );
                if self.outer.is_empty() && split.is_some_and(|split| *level <= split) {
                    (self.places[place].starts_page, self.page) = (true, Some(place));
                }
                (self.current.place, self.section) = (
                    Some(place),
                    Arc::new((title.clone(), self.section.1.clone())),
                );
            }
            Event::Title(title) => self.numbering.title.clone_from(title),
            Event::Label(name) => self.label(name, at, located),
            Event::Anchor(prefix) => self.numbered_place(at, prefix),
            Event::IndexEntry if self.numbering.settings.contains_key("index") => {
                self.numbered_place(at, "index");
                return vec![Part::Text(self.section.1.clone())];
            }
            Event::Item {
                key,
                label,
                author,
                year,
            } => {
                let item = Item::new(
                    self.numbered_items + 1,
                    label,
                    author,
                    year,
                    &self.numbering,
                );
                self.numbered_items += usize::from(item.has_number(self.numbered_items + 1));
                let (shown, place) = (item.heading(), self.place(at, Some(format!("cite-{key}"))));
                self.items.push((key, item, place, self.page));
                return vec![Part::Text(shown)];
            }
            _ => {}
        }
        Vec::new()
    }

    fn label(&mut self, name: &'e str, at: (usize, usize), located: &'e LocatedEvent) {
        let mut earlier = None;
        if let Some((.., (block, first))) = self.labels.get(name) {
            let remark = Remark::new(
                at.0,
                located,
                Code::RepeatedLabel,
                format!("the label `{name}` is used twice"),
            );
            self.numbering.remarks.push(Remark {
                earlier: Some((*block, first.site.clone(), first.span)),
                ..remark
            });
            earlier = Some((*block, *first));
        }
        let place = self
            .current
            .place
            .filter(|&place| self.places[place].label.is_none())
            .unwrap_or_else(|| self.place(at, None));
        self.places[place].label = Some(name);
        let Current { kind, ref text, .. } = self.current;
        let found = Found {
            text: text.clone(),
            kind: kind.to_owned(),
            section: Arc::clone(&self.section),
            ..Found::default()
        };
        self.labels.insert(
            name,
            (found, place, self.page, earlier.unwrap_or((at.0, located))),
        );
    }

    /// Names the places, those with labels first, and tells each to its event.
    fn finish(mut self) -> Numbering {
        let (mut taken, mut taken_pages) = (Names::default(), Names::default());
        let mut names: Vec<_> = self
            .places
            .iter()
            .map(|place| {
                place
                    .label
                    .map(|label| taken.unique(label.replace(char::is_whitespace, "_")))
            })
            .collect();
        let mut pages = FxHashMap::<usize, Arc<str>>::default();
        for (index, (place, name)) in self.places.iter().zip(&mut names).enumerate() {
            *name = name.take().or_else(|| {
                Some(taken.unique(place.fallback.as_ref()?.replace(char::is_whitespace, "_")))
            });
            let answer = &mut self.numbering.known[place.event.0][place.event.1];
            answer.splice(..0, name.clone().map(Part::Anchor));
            if let (true, Some(name)) = (place.starts_page, name) {
                let page = taken_pages.unique(slug(name).chars().take(60).collect());
                pages.insert(index, page.as_str().into());
                answer.push(Part::Page(page));
            }
        }
        let locate = |place: usize, page: Option<usize>| {
            (
                names[place].clone().unwrap_or_default(),
                page.and_then(|page| pages.get(&page).cloned()),
            )
        };
        let labels = self
            .labels
            .into_iter()
            .map(|(name, (found, place, page, _))| {
                let (anchor, page) = locate(place, page);
                (
                    name.to_owned(),
                    Found {
                        anchor,
                        page,
                        ..found
                    },
                )
            });
        self.numbering.labels = Arc::new(labels.collect());
        for (key, mut item, place, page) in self.items {
            (item.place.anchor, item.place.page) = locate(place, page);
            self.numbering.items.insert(key.to_ascii_lowercase(), item);
        }
        if let Some(title) = self
            .numbering
            .words
            .get(&("document".to_owned(), "title".to_owned()))
        {
            self.numbering.title.clone_from(title);
        }
        self.numbering
            .externals
            .sort_by_key(|(prefix, _)| std::cmp::Reverse(prefix.len()));
        self.numbering
    }
}

/// Names that are in use.
#[derive(Default)]
struct Names {
    taken: FxHashSet<String>,
    /// How often each has been asked for.
    counts: FxHashMap<String, usize>,
}

impl Names {
    fn unique(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while name.is_empty() || !self.taken.insert(name.clone()) {
            name = format!(
                "{wanted}-{}",
                self.counts
                    .entry(wanted.clone())
                    .and_modify(|count| *count += 1)
                    .or_insert(2)
            );
        }
        name
    }
}

impl Numbering {
    /// Works through the events of `blocks`. A heading of the level `split`, or a higher one, starts a page.
    pub fn new(blocks: &[&[LocatedEvent]], split: Option<u32>) -> Self {
        let mut builder = Builder {
            numbering: Self::default(),
            counters: Counters::new(),
            current: Current::default(),
            outer: Vec::new(),
            section: Arc::default(),
            places: Vec::new(),
            page: None,
            labels: FxHashMap::default(),
            items: Vec::new(),
            numbered_items: 0,
            numbered: FxHashMap::default(),
        };
        for (block, events) in blocks.iter().enumerate() {
            let known = events
                .iter()
                .enumerate()
                .map(|(index, located)| builder.note((block, index), located, split))
                .collect();
            builder.numbering.known.push(known);
        }
        builder.finish()
    }

    /// The answers for the same `blocks`, and what is wrong in them.
    pub fn answers(
        &self,
        blocks: &[&[LocatedEvent]],
        outside: &dyn Outside,
    ) -> (Vec<Vec<Answer>>, Vec<Remark>) {
        let (mut answers, mut remarks, mut page) =
            (self.known.clone(), self.remarks.clone(), None::<String>);
        for (block, (events, answers)) in blocks.iter().zip(&mut answers).enumerate() {
            for (located, answer) in events.iter().zip(answers) {
                if let Some(Part::Page(name)) = answer.last() {
                    page = Some(name.clone());
                }
                let report =
                    &mut |code, message| remarks.push(Remark::new(block, located, code, message));
                let mut referrer = super::references::Referrer {
                    numbering: self,
                    outside,
                    page: page.as_deref(),
                    report,
                };
                match &located.event {
                    Event::Reference(style, names) => *answer = referrer.reference(*style, names),
                    Event::LabelLink(name) => *answer = referrer.label_link(name),
                    Event::Citation {
                        form,
                        keys,
                        has_notes,
                    } => *answer = referrer.citation(form, keys, *has_notes),
                    Event::Image(path) => *answer = referrer.image(path),
                    _ => {}
                }
            }
        }
        (answers, remarks)
    }
}
