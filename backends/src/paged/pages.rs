//! Deals lines onto pages, with their footnotes, and gives the contents and other lists their page numbers.

use rustc_hash::FxHashMap;

use crate::document::{Assembly, Filled, PageItem};
use crate::em::Em;
use crate::layout::flow::{Duty, Galley, Line, height_of};

/// The room for the rule above the footnotes.
pub(super) const NOTE_GAP: Em = Em(1.0);
/// How many lines may go to the next page for the sake of staying together.
const MAX_KEPT: usize = 6;

/// Lines, each with how far its baseline is below the top.
#[derive(Default)]
pub(super) struct Page<'g> {
    pub lines: Vec<(Em, &'g Line)>,
    /// Where the footnotes start, if there are any.
    pub note_rule: Option<Em>,
    /// The entries of the contents on it: their baselines, and the pages that they refer to.
    pub references: Vec<(Em, usize)>,
}

#[derive(Clone, Copy)]
struct Queued<'g> {
    line: &'g Line,
    space: Em,
    /// In the contents or another list, whose page it shows.
    refers_to: Option<Place>,
}

/// Something that is listed with the number of its page, by its index among its kind.
#[derive(Clone, Copy)]
enum Place {
    Heading(usize),
    Entry(usize),
}

/// All lines in order.
#[derive(Default)]
struct Queue<'g> {
    lines: Vec<Queued<'g>>,
    /// For each entry of a gathered list, the index of the line that it stands on.
    entry_lines: FxHashMap<usize, usize>,
}

impl<'g> Queue<'g> {
    fn new(assembly: &Assembly<'g, Galley>, height: Em) -> Self {
        let (mut queue, mut space, mut has_contents) = (Self::default(), Em::ZERO, false);
        for item in assembly.pages.iter().flat_map(|page| &page.body) {
            match *item {
                PageItem::Content(Filled {
                    content: galley, ..
                }) => {
                    for line in &galley.lines {
                        queue.add_line(line, std::mem::take(&mut space), height);
                        if line.duty == Duty::Contents
                            && !std::mem::replace(&mut has_contents, true)
                        {
                            for (index, heading) in assembly.headings.iter().enumerate() {
                                queue.add_listed(&heading.entry.label, Some(Place::Heading(index)));
                            }
                        }
                    }
                    space = space.max(galley.space_after);
                }
                PageItem::Entry(index) => _ = queue.entry_lines.insert(index, queue.lines.len()),
                PageItem::Gathered(names) => {
                    for index in assembly.gathered(names) {
                        let entry = assembly.index_entries[index].entry;
                        for (_, lines) in &entry.levels {
                            queue.add_listed(
                                lines,
                                (!entry.is_term()).then_some(Place::Entry(index)),
                            );
                        }
                    }
                }
                PageItem::Contents { .. } | PageItem::Index => {}
            }
        }
        queue
    }

    fn add_line(&mut self, line: &'g Line, space: Em, height: Em) {
        self.lines.push(Queued {
            line,
            space: line.space_before.max(space),
            refers_to: None,
        });

        // A note that would crowd out its own line runs on in the text.
        if !has_room_for_notes(line, height) {
            self.lines.extend(line.notes.iter().map(|line| Queued {
                line,
                space: line.space_before,
                refers_to: None,
            }));
        }
    }

    /// Adds the lines of an entry. The last of them shows the page of any `place`.
    fn add_listed(&mut self, Galley { lines, .. }: &'g Galley, place: Option<Place>) {
        let queued = |(index, line)| Queued {
            line,
            space: Em::ZERO,
            refers_to: place.filter(|_| index + 1 == lines.len()),
        };
        self.lines.extend(lines.iter().enumerate().map(queued));
    }
}

fn has_room_for_notes(line: &Line, height: Em) -> bool {
    line.extent() + NOTE_GAP + height_of(&line.notes) <= height
}

/// How many of `queued` go on the next page: at least one.
fn page_length(queued: &[Queued<'_>], height: Em) -> usize {
    let (mut used, mut has_notes) = (-queued[0].space, false);
    for (index, Queued { line, space, .. }) in queued.iter().enumerate() {
        used += *space + line.extent();
        if !line.notes.is_empty() && has_room_for_notes(line, height) {
            used += height_of(&line.notes)
                + if std::mem::replace(&mut has_notes, true) {
                    Em::ZERO
                } else {
                    NOTE_GAP
                };
        }
        if index > 0 && matches!(line.duty, Duty::Heading { starts_page: true }) {
            return index;
        }
        if index > 0 && used > height + Em(1e-6) {
            return (1..=index)
                .rev()
                .take(MAX_KEPT)
                .find(|&end| !queued[end - 1].line.keeps_next)
                .unwrap_or(index);
        }
    }
    queued.len()
}

/// At least one page.
pub(super) fn paginate<'g>(assembly: &Assembly<'g, Galley>, height: Em) -> Vec<Page<'g>> {
    let queue = Queue::new(assembly, height);

    // The pages are cut first, since a list may come before what it refers to.
    let (mut cuts, mut line_pages) = (Vec::new(), Vec::new());
    let mut rest = &queue.lines[..];
    while !rest.is_empty() {
        let (taken, later) = rest.split_at(page_length(rest, height));
        cuts.push(taken);
        line_pages.extend(std::iter::repeat_n(cuts.len(), taken.len()));
        rest = later;
    }

    let is_heading = |&index: &usize| matches!(queue.lines[index].line.duty, Duty::Heading { .. });
    let heading_lines: Vec<_> = (0..queue.lines.len()).filter(is_heading).collect();
    let page_of = |place| {
        let line = match place {
            Place::Heading(index) => heading_lines.get(index),
            Place::Entry(index) => queue.entry_lines.get(&index),
        };
        line.and_then(|&line| line_pages.get(line).copied())
            .unwrap_or(cuts.len())
    };

    let mut pages = Vec::new();
    for &taken in &cuts {
        let (mut page, mut y) = (Page::default(), -taken[0].space);
        for &Queued {
            line,
            space,
            refers_to,
        } in taken
        {
            let baseline = y + space + line.height;
            page.lines.push((baseline, line));
            page.references
                .extend(refers_to.map(|place| (baseline, page_of(place))));
            y += space + line.extent();
        }

        let notes = || {
            taken
                .iter()
                .filter(|queued| has_room_for_notes(queued.line, height))
                .map(|queued| &queued.line.notes)
        };
        let mut y = height - notes().map(|notes| height_of(notes)).sum();
        for line in notes().flatten() {
            page.note_rule.get_or_insert(y - NOTE_GAP / 4.0);
            page.lines.push((y + line.space_before + line.height, line));
            y += line.space_before + line.extent();
        }
        pages.push(page);
    }
    pages.resize_with(pages.len().max(1), Page::default);
    pages
}
