//! Numbers, labels, references, citations and metadata.
//!
//! A block's numbers depend on all before it, and its references on all after it. So the pass has
//! three steps: [`outline`] lists what a block says and asks; a [`Numbering`] works through the lists
//! of a whole document; and [`fill`] puts its answers into a block. An edit repeats the first and
//! the last only for the blocks that it touches.

mod answer;
mod builder;
mod citations;
mod clever;
mod copies;
mod drafts;
mod equations;
mod event;
mod hidden;
mod metadata;
mod notes;
mod numbering;
pub(crate) mod plain;
mod references;
mod walk;

use bumpalo::Bump;
use mathc_ir::{Diagnostics, List, Rewrite};

pub use self::drafts::{fillings, predict};
pub use self::event::{Answer, BlockEvents, Citation, Event, LocatedEvent, Part};
pub use self::numbering::{Found, FoundImage, Labels, Numbering, Outside, Remark};
use self::walk::Walker;

/// What `list` says about numbers, and asks of them, in order.
pub fn outline<'a>(list: List<'a>, arena: &'a Bump) -> Vec<LocatedEvent> {
    let mut diagnostics = Diagnostics::default();
    let mut walker = Walker::new(None, arena, &mut diagnostics);
    walker.list(list);
    walker.events
}

/// `list` with `answers`, one for each item of its outline.
pub fn fill<'a>(
    list: List<'a>,
    answers: &[Answer],
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> List<'a> {
    Walker::new(Some(answers), arena, diagnostics).list(list)
}

/// The lone formula `list`, with its lines numbered from 1 and its references to them resolved.
pub fn number_formula<'a>(
    list: List<'a>,
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> List<'a> {
    if !walk::concerns_numbers(list) {
        return list;
    }
    let list = equations::as_display(list, arena);
    let events = outline(list, arena);
    let blocks = [BlockEvents {
        events: &events,
        counters: &[],
    }];
    let (answers, remarks) = Numbering::new(&blocks, None).answers(&blocks, &numbering::Nothing);
    diagnostics.extend(remarks.into_iter().map(|remark| match remark.earlier {
        Some((_, _, span)) => remark.diagnostic.related(span, Remark::EARLIER),
        None => remark.diagnostic,
    }));
    fill(list, &answers[0], arena, diagnostics)
}
