//! Deals lines onto pages, with their footnotes, and gives the contents their page numbers.

use crate::em::Em;
use crate::layout::flow::{Duty, Galley, Line};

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
    /// In the contents, the index of the heading whose page it shows.
    refers_to: Option<usize>,
}

fn height_of(notes: &[Line]) -> Em {
    notes
        .iter()
        .map(|line| line.space_before + line.extent())
        .sum()
}

/// All lines in order. `contents` has the lines that list each heading.
fn queue<'g>(galleys: &[&'g Galley], contents: &[&'g Galley], height: Em) -> Vec<Queued<'g>> {
    let (mut queued, mut space, mut has_contents) = (Vec::new(), Em::ZERO, false);
    for galley in galleys {
        for line in &galley.lines {
            queued.push(Queued {
                line,
                space: line.space_before.max(std::mem::take(&mut space)),
                refers_to: None,
            });
            // A note that would crowd out its own line runs on in the text.
            let long_notes = line
                .notes
                .iter()
                .filter(|_| !has_room_for_notes(line, height));
            queued.extend(long_notes.map(|line| Queued {
                line,
                space: line.space_before,
                refers_to: None,
            }));
            if line.duty == Duty::Contents && !std::mem::replace(&mut has_contents, true) {
                for (heading, Galley { lines: entry, .. }) in contents.iter().enumerate() {
                    let refers_to = |index: usize| (index + 1 == entry.len()).then_some(heading);
                    queued.extend(entry.iter().enumerate().map(|(index, line)| Queued {
                        line,
                        space: Em::ZERO,
                        refers_to: refers_to(index),
                    }));
                }
            }
        }
        space = space.max(galley.space_after);
    }
    queued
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
pub(super) fn paginate<'g>(
    galleys: &[&'g Galley],
    contents: &[&'g Galley],
    height: Em,
) -> Vec<Page<'g>> {
    let queued = queue(galleys, contents, height);
    let (mut pages, mut heading_pages) = (Vec::new(), Vec::new());
    let mut rest = &queued[..];
    while !rest.is_empty() {
        let (taken, later) = rest.split_at(page_length(rest, height));
        let (mut page, mut y) = (Page::default(), -taken[0].space);
        for &Queued {
            line,
            space,
            refers_to,
        } in taken
        {
            page.lines.push((y + space + line.height, line));
            page.references
                .extend(refers_to.map(|heading| (y + space + line.height, heading)));
            heading_pages
                .extend(matches!(line.duty, Duty::Heading { .. }).then_some(pages.len() + 1));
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
        rest = later;
    }
    for (_, target) in pages.iter_mut().flat_map(|page| &mut page.references) {
        *target = heading_pages.get(*target).copied().unwrap_or(0);
    }
    pages.resize_with(pages.len().max(1), Page::default);
    pages
}
