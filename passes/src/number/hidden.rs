//! mathtools' `showonlyrefs`: only the equations that something refers to have numbers.
//!
//! The reader has counted every equation, since it cannot see the references that follow. So each number is lowered
//! here by how many have been hidden since its counter last started again.

use mathc_ir::command::ReferenceStyle;
use rustc_hash::{FxHashMap, FxHashSet};

use super::event::{BlockEvents, Event, LocatedEvent, leading_labels};

#[derive(Default)]
pub(super) struct HiddenNumbers<'e> {
    /// The labels that references name, once the option has been met.
    referenced: Option<FxHashSet<&'e str>>,
    /// The counts of equations and of subequations, which their styles tell apart.
    counts: FxHashMap<&'e str, Count>,
}

#[derive(Clone, Copy, Default)]
struct Count {
    latest: i32,
    hidden: i32,
}

impl<'e> HiddenNumbers<'e> {
    /// Whether the equation whose target and labels start `events`, which are among `blocks`, is referred to.
    pub fn is_referenced(&mut self, events: &[LocatedEvent], blocks: &[BlockEvents<'e>]) -> bool {
        let referenced = self
            .referenced
            .get_or_insert_with(|| referenced_labels(blocks));
        leading_labels(events.get(1..).unwrap_or(&[])).any(|name| referenced.contains(name))
    }

    /// Notes an equation whose counter has this `value`, in this `style`.
    pub fn count(&mut self, style: &'e str, value: i32, is_hidden: bool) {
        let hidden = self.hidden_before(style, value.saturating_sub(1)) + i32::from(is_hidden);
        self.counts.insert(
            style,
            Count {
                latest: value,
                hidden,
            },
        );
    }

    /// How many equations up to the one with this `value` have been hidden.
    pub fn hidden_before(&self, style: &str, value: i32) -> i32 {
        let count = self.counts.get(style).filter(|count| value >= count.latest);
        count.map_or(0, |count| count.hidden)
    }
}

/// As in mathtools, a plain `\ref` does not count.
fn referenced_labels<'e>(blocks: &[BlockEvents<'e>]) -> FxHashSet<&'e str> {
    let lists = blocks
        .iter()
        .flat_map(|block| block.events)
        .filter_map(|located| match &located.event {
            Event::Reference(
                ReferenceStyle::Parenthesized | ReferenceStyle::Clever { .. },
                names,
            )
            | Event::CleverReference { names, .. } => Some(names),
            _ => None,
        });
    lists
        .flat_map(|names| names.split(',').map(str::trim).chain([names.as_str()]))
        .collect()
}
