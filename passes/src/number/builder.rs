//! The first pass over the events of a document, in order: it finds what each label stands for.
//! References are answered afterwards, since they may point forward.

use std::collections::BTreeMap;
use std::sync::Arc;

use mathc_ir::Code;
use mathc_ir::command::Declaration;
use mathc_ir::document::Deferred;
use rustc_hash::{FxHashMap, FxHashSet};

use super::event::{
    Answer, BlockEvents, Event, LocatedEvent, Part, Pattern, Piece, leading_labels,
};
use super::hidden::HiddenNumbers;
use super::metadata::MetadataBuilder;
use super::notes::NoteMarks;
use super::numbering::{Found, Numbering, Remark, Section};
use super::plain;
use super::references::HIDDEN_KIND;
use crate::expand::styled;

/// The name of a page is cut to this many characters, since it becomes part of a file's name.
const MAX_PAGE_NAME: usize = 60;

/// Which event of which block.
#[derive(Clone, Copy)]
struct Position {
    block: usize,
    event: usize,
}

/// A place that links can reach. It takes the name of the first label that refers to it.
struct Place<'e> {
    /// The event whose answer gets its anchor.
    position: Position,
    label: Option<&'e str>,
    /// What to call it if it needs a name and no label gives one.
    fallback: Option<String>,
    starts_page: bool,
}

/// Where a label or an entry of the bibliography is, by indexes into the places, which have no names yet.
#[derive(Clone, Copy)]
struct Location {
    place: usize,
    /// The place at which its page starts, unless that is the first.
    page: Option<usize>,
}

struct Label<'e> {
    found: Found,
    location: Location,
    /// The block and the event that first used its name.
    first_use: (usize, &'e LocatedEvent),
}

/// What a label would refer to.
#[derive(Clone, Default)]
struct Current<'e> {
    kind: &'e str,
    text: String,
    /// Its own title, if it has one, as a theorem or a figure may.
    title: Option<Box<str>>,
    place: Option<usize>,
}

pub(super) struct Builder<'e> {
    numbering: Numbering,
    metadata: MetadataBuilder,
    blocks: &'e [BlockEvents<'e>],
    /// The values of the counters that the block at hand shows.
    counters: &'e [i32],
    /// The lowest level of heading that starts a page.
    split: Option<u32>,
    current: Current<'e>,
    /// What was current outside each open group.
    outer: Vec<Current<'e>>,
    section: Arc<Section>,
    places: Vec<Place<'e>>,
    /// The place at which the page at hand starts.
    page: Option<usize>,
    labels: FxHashMap<&'e str, Label<'e>>,
    /// The entries of the bibliography, by the indexes of their works.
    items: Vec<(usize, Location)>,
    footnotes: usize,
    note_marks: NoteMarks<Position, Location>,
    hidden_numbers: HiddenNumbers<'e>,
    /// Whether the next target is an equation whose number is hidden.
    follows_hidden_number: bool,
    index_entries: usize,
    /// The entries of each gathered list. They get places only if the list is shown.
    list_entries: BTreeMap<&'e str, Vec<Position>>,
    shown_lists: FxHashSet<&'e str>,
    /// The labels of displays without numbers. As in LaTeX, they get the number of the next equation.
    waiting_labels: Vec<&'e str>,
    /// The kind that the next label is to have, whatever it refers to.
    next_kind: Option<&'e str>,
}

impl<'e> Builder<'e> {
    pub fn new(blocks: &'e [BlockEvents<'e>], split: Option<u32>) -> Self {
        Self {
            numbering: Numbering::default(),
            metadata: MetadataBuilder::default(),
            blocks,
            counters: &[],
            split,
            current: Current::default(),
            outer: Vec::new(),
            section: Arc::default(),
            places: Vec::new(),
            page: None,
            labels: FxHashMap::default(),
            items: Vec::new(),
            footnotes: 0,
            note_marks: NoteMarks::new(),
            hidden_numbers: HiddenNumbers::default(),
            follows_hidden_number: false,
            index_entries: 0,
            list_entries: BTreeMap::new(),
            shown_lists: FxHashSet::default(),
            waiting_labels: Vec::new(),
            next_kind: None,
        }
    }

    /// Works through the events of the next block.
    pub fn add_block(&mut self, BlockEvents { events, counters }: BlockEvents<'e>) {
        self.counters = counters;
        let block = self.numbering.known.len();
        let answers = events
            .iter()
            .enumerate()
            .map(|(event, located)| self.add_event(Position { block, event }, located))
            .collect();
        self.numbering.known.push(answers);
    }

    /// Gives as much of the answer to an event as is known by now.
    fn add_event(&mut self, at: Position, located: &'e LocatedEvent) -> Answer {
        match &located.event {
            Event::Show(pattern) => return vec![Part::Text(self.show(pattern))],
            Event::EquationNumber(pattern) => return self.equation_number(at, pattern),
            Event::Target {
                kind,
                text,
                in_heading,
            } => self.target(at, kind, self.show(text), *in_heading),
            Event::Declare(declaration, values, argument) => {
                self.declare(*declaration, values, argument);
            }
            Event::Enter => self.outer.push(self.current.clone()),
            // After more ends than starts, labels refer to nothing.
            Event::Leave => self.current = self.outer.pop().unwrap_or_default(),
            Event::Heading { level, title } => self.heading(at, *level, title),
            Event::Unnumbered => {
                let after = &self.blocks[at.block].events[at.event + 1..];
                self.waiting_labels.extend(leading_labels(after));
            }
            Event::Label(name) => self.label(at, name, located),

            Event::Title(title) => self.metadata.shown_title(title),
            Event::Abstract(text) => self.metadata.abstract_text(text),
            Event::Field(entry) => self.metadata.field(entry),

            Event::Footnote { mark, shows_mark } => {
                self.footnotes += 1;
                let place = self.place(at, Some(format!("note-{}", self.footnotes)));
                self.note_marks
                    .add_note(self.show(mark), self.location(place), *shows_mark);
            }
            Event::NoteMark(mark) => {
                self.note_marks.add_mark(self.show(mark), at);
                return vec![Part::Argument(0)];
            }
            Event::ListEntry(list) => self.list_entries.entry(list).or_default().push(at),
            Event::Gathered(lists) => self.shown_lists.extend(lists.split(',').map(str::trim)),
            Event::IndexEntry if self.numbering.settings.contains_key("index") => {
                self.index_entries += 1;
                self.place(at, Some(format!("index-{}", self.index_entries)));
                return vec![Part::Text(self.section.number.clone())];
            }
            Event::Item(item) => {
                let work = self.numbering.works.add_item(item);
                let place = self.place(at, Some(format!("cite-{}", item.key)));
                self.items.push((work, self.location(place)));
            }
            Event::Work(part) => self.numbering.works.add_part(part),

            Event::IndexEntry
            | Event::Reference(..)
            | Event::LabelLink(_)
            | Event::Citation(_)
            | Event::CleverReference { .. }
            | Event::Image { .. } => {}
        }
        Vec::new()
    }

    /// `pattern` as it reads now.
    fn show(&self, pattern: &'e Pattern) -> String {
        let mut shown = String::new();
        for piece in pattern {
            match piece {
                Piece::Text(text) => shown += text,
                Piece::Counter {
                    style,
                    index,
                    is_equation,
                } => {
                    let Some(&value) = self.counters.get(*index) else {
                        continue;
                    };
                    let hidden = if *is_equation {
                        self.hidden_numbers.hidden_before(style, value)
                    } else {
                        0
                    };
                    shown += &styled(value.saturating_sub(hidden), style);
                }
                Piece::Label(name) => match self.labels.get(name.as_str()) {
                    Some(label) => shown += &label.found.text,
                    None => shown += "??",
                },
            }
        }
        plain::shortened(shown)
    }

    /// The number of the equation `at`, unless only those that are referred to have one, and it is not.
    fn equation_number(&mut self, at: Position, pattern: &'e Pattern) -> Answer {
        let own_counter = pattern.iter().rev().find_map(|piece| match piece {
            Piece::Counter {
                style,
                index,
                is_equation: true,
            } => Some((style, *self.counters.get(*index)?)),
            _ => None,
        });
        let hides_numbers = self
            .numbering
            .settings
            .get("showonlyrefs")
            .map(|value| value == "true");

        if let (Some(hides_numbers), Some((style, value))) = (hides_numbers, own_counter) {
            let after = &self.blocks[at.block].events[at.event + 1..];
            let is_hidden = hides_numbers && !self.hidden_numbers.is_referenced(after, self.blocks);
            self.hidden_numbers.count(style, value, is_hidden);
            if is_hidden {
                self.follows_hidden_number = true;
                return Vec::new();
            }
        }
        vec![Part::Text(self.show(pattern))]
    }

    /// Adds a place, and gives its index.
    fn place(&mut self, position: Position, fallback: Option<String>) -> usize {
        self.places.push(Place {
            position,
            label: None,
            fallback,
            starts_page: false,
        });
        self.places.len() - 1
    }

    fn location(&self, place: usize) -> Location {
        let page = self.page;
        Location { place, page }
    }

    fn declare(&mut self, which: Declaration, values: &'e [String; 2], argument: &'e Pattern) {
        let owned = || (values[0].clone(), values[1].clone());
        match which {
            Declaration::Word => {
                let word = self.show(argument);
                self.numbering.words.insert(owned(), word);
            }
            Declaration::External => self.numbering.externals.push(owned()),
            Declaration::Setting => self.numbering.settings.extend([owned()]),
            Declaration::Kind => self.next_kind = Some(&values[0]),
            Declaration::LabelTitle => self.current.title = Some(self.show(argument).trim().into()),
            // These have events of their own.
            Declaration::Enter
            | Declaration::Leave
            | Declaration::EquationNumber
            | Declaration::TagForm
            | Declaration::Field
            | Declaration::Work => {}
            // Those who make bibliographies read these from the events.
            Declaration::Bibliography => {}
        }
    }

    fn target(&mut self, at: Position, kind: &'e str, text: String, in_heading: bool) {
        let (kind, text) = match std::mem::take(&mut self.follows_hidden_number) {
            true => (HIDDEN_KIND, "??".to_owned()),
            false => (kind, text),
        };
        if kind == "equation" {
            for name in self.waiting_labels.drain(..) {
                if let Some(Label { found, .. }) = self.labels.get_mut(name) {
                    (found.kind, found.text) = (kind.to_owned(), text.clone());
                }
            }
        }

        // The number of a heading shares the heading's anchor.
        let place = if in_heading {
            self.section = Arc::new(Section {
                title: self.section.title.clone(),
                number: text.clone(),
            });
            self.current.place
        } else {
            Some(self.place(at, None))
        };
        self.current = Current {
            kind,
            text,
            title: None,
            place,
        };
    }

    fn heading(&mut self, at: Position, level: u32, title: &str) {
        let mut name = slug(title);
        if name.is_empty() {
            name = "section".to_owned();
        }
        let place = self.place(at, Some(name));

        // A page cannot start within a container.
        if self.outer.is_empty() && self.split.is_some_and(|split| level <= split) {
            self.places[place].starts_page = true;
            self.page = Some(place);
        }

        self.current.place = Some(place);
        self.current.title = None;
        self.section = Arc::new(Section {
            title: title.to_owned(),
            number: self.section.number.clone(),
        });
    }

    fn label(&mut self, at: Position, name: &'e str, located: &'e LocatedEvent) {
        let earlier = self.labels.get(name).map(|label| label.first_use);
        if let Some((block, first)) = earlier {
            let message = format!("the label `{name}` is used twice");
            self.numbering.remarks.push(Remark {
                earlier: Some((block, first.site.clone(), first.span)),
                ..Remark::new(at.block, located, Code::RepeatedLabel, message)
            });
        }

        // A place has one name, so a second label for it gets a place of its own.
        let place = match self.current.place {
            Some(place) if self.places[place].label.is_none() => place,
            _ => self.place(at, None),
        };
        self.places[place].label = Some(name);

        let label = Label {
            found: Found {
                text: self.current.text.clone(),
                kind: self
                    .next_kind
                    .take()
                    .unwrap_or(self.current.kind)
                    .to_owned(),
                title: self.current.title.clone(),
                section: Arc::clone(&self.section),
                ..Found::default()
            },
            location: self.location(place),
            first_use: earlier.unwrap_or((at.block, located)),
        };
        self.labels.insert(name, label);
    }

    /// The anchor of each place that needs one. Those with labels choose first.
    fn name_places(&self) -> Vec<Option<String>> {
        let mut taken = Names::default();
        let mut unique = |wanted: &str| taken.unique(wanted.replace(char::is_whitespace, "_"));

        let mut names: Vec<_> = self
            .places
            .iter()
            .map(|place| place.label.map(&mut unique))
            .collect();
        for (place, name) in self.places.iter().zip(&mut names) {
            if name.is_none() {
                *name = place.fallback.as_deref().map(&mut unique);
            }
        }
        names
    }

    pub fn finish(mut self) -> Numbering {
        for (list, entries) in std::mem::take(&mut self.list_entries) {
            if self.shown_lists.contains(list) {
                for (number, at) in (1..).zip(entries) {
                    self.place(at, Some(format!("{list}-{number}")));
                }
            }
        }

        let anchors = self.name_places();
        let mut numbering = self.numbering;

        // Tell each event its anchor, and the name of any page that starts with it.
        let mut page_names = Names::default();
        let mut pages = FxHashMap::<usize, Arc<str>>::default();
        for (index, (place, anchor)) in self.places.iter().zip(&anchors).enumerate() {
            let Some(anchor) = anchor else { continue };
            let answer = &mut numbering.known[place.position.block][place.position.event];
            answer.reserve_exact(1 + usize::from(place.starts_page));
            answer.insert(0, Part::Anchor(Deferred::Known(anchor.clone())));
            if place.starts_page {
                let page = page_names.unique(slug(anchor).chars().take(MAX_PAGE_NAME).collect());
                pages.insert(index, page.as_str().into());
                answer.push(Part::Page(page));
            }
        }

        // Tell each label and each entry of the bibliography where it is.
        let locate = |found: &mut Found, Location { place, page }| {
            if let Some(anchor) = &anchors[place] {
                found.anchor.clone_from(anchor);
            }
            found.page = page.and_then(|page| pages.get(&page).cloned());
        };
        let labels = self.labels.into_iter().map(|(name, mut label)| {
            locate(&mut label.found, label.location);
            (name.to_owned(), label.found)
        });
        numbering.labels = Arc::new(labels.collect());
        for (work, location) in self.items {
            let mut place = Found::default();
            locate(&mut place, location);
            numbering.works.set_place(work, place);
        }

        for (mark, location) in self.note_marks.finish() {
            let mut note = Found::default();
            locate(&mut note, location);
            let target = Deferred::Known(note.target_in(None));
            numbering.known[mark.block][mark.event] = vec![Part::Link { text: None, target }];
        }

        numbering.metadata = self.metadata.finish();
        numbering
            .externals
            .sort_by_key(|(prefix, _)| std::cmp::Reverse(prefix.len()));
        numbering
    }
}

/// The first words of `text` in lower case, with hyphens between them.
fn slug(text: &str) -> String {
    let words = text
        .split(|character: char| !character.is_alphanumeric() && character != '.')
        .filter(|word| !word.is_empty());
    words.take(8).collect::<Vec<_>>().join("-").to_lowercase()
}

/// Names that are in use.
#[derive(Default)]
struct Names {
    taken: FxHashSet<String>,
    /// The last number that was tried after each name.
    counts: FxHashMap<String, usize>,
}

impl Names {
    /// `wanted`, or if that is taken, `wanted-2`, `wanted-3` and so on.
    fn unique(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while name.is_empty() || !self.taken.insert(name.clone()) {
            let count = self.counts.entry(wanted.clone()).or_insert(1);
            *count += 1;
            name = format!("{wanted}-{count}");
        }
        name
    }
}
