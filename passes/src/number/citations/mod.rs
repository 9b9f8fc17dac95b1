//! The text of citations.
//!
//! A command has a *form*, which is what follows `\cite` in natbib's name for it: `p` is in parentheses, `t` is part of
//! the sentence, and `author` is the names alone. A `*` after the form stands for the command's star. `natbib` gives the
//! text for LaTeX itself and for all packages but one, and `biblatex` for that.

mod biblatex;
mod natbib;
mod works;

use std::borrow::Cow;

use mathc_ir::Code;
use mathc_ir::document::SharedTarget;
use rustc_hash::FxHashSet;

use self::works::Work;
pub(super) use self::works::Works;
use super::event::{Answer, Citation, Item, Part};
use super::references::{Referrer, link, text, with_initial};

/// The arguments of the marker `\mathc@citation`.
const NOTE_BEFORE: usize = 0;
const NOTE_AFTER: usize = 1;
const BETWEEN: usize = 2;
const DASH: usize = 3;
/// The argument of `\mathc@bibitem` that stands before its entry.
pub(super) const HEADING: usize = 3;

/// What the citations so far tell those that follow.
#[derive(Default)]
pub(super) struct History {
    /// The indexes of the works that have been cited.
    seen: FxHashSet<usize>,
    /// The work of the last citation, if that had only one.
    last: Option<usize>,
}

/// One work of a citation.
struct Cited<'c> {
    work: Cow<'c, Work>,
    target: Option<SharedTarget>,
    is_first_citation: bool,
    /// Whether the citation before had it alone.
    is_repeated: bool,
}

impl Cited<'_> {
    fn link(&self, shown: impl Into<String>) -> Part {
        link(shown.into(), self.target.clone())
    }

    fn number(&self) -> Option<u32> {
        self.work.label.parse().ok()
    }
}

impl Citation {
    /// Its keys. A `*` before one merges its entry with the one before, and is no part of it.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        let keys = self
            .keys
            .split(',')
            .map(str::trim)
            .filter(|key| !key.is_empty());
        keys.map(|key| {
            key.strip_prefix('*')
                .filter(|rest| !rest.is_empty())
                .unwrap_or(key)
        })
    }

    /// The number of biblatex's `refsegment` that it is in.
    pub fn segment(&self) -> &str {
        crate::keys::value_of(&self.style, "segment").unwrap_or("0")
    }

    /// The argument at `index`, unless that is empty.
    fn argument(&self, index: usize) -> Option<Part> {
        self.has_argument[index].then_some(Part::Argument(index))
    }

    /// The note that goes before it, and a space.
    fn note_before(&self) -> Vec<Part> {
        self.argument(NOTE_BEFORE)
            .map_or_else(Vec::new, |note| vec![note, text(" ")])
    }
}

/// The labels of `cited`. If it `compresses`, three or more numbers in a row are written as a range.
fn labels(cited: &[Cited<'_>], compresses: bool, between: &Part, dash: &Part) -> Answer {
    let follows = |index: usize| {
        let before = cited.get(index.checked_sub(1)?)?.number()?;
        Some(before.checked_add(1) == Some(cited.get(index)?.number()?))
    };
    let is_within_range =
        |index| compresses && follows(index) == Some(true) && follows(index + 1) == Some(true);

    let mut answer = Vec::new();
    for (index, one) in cited
        .iter()
        .enumerate()
        .filter(|(index, _)| !is_within_range(*index))
    {
        match index.checked_sub(1) {
            Some(before) if is_within_range(before) => answer.push(dash.clone()),
            Some(_) => answer.push(between.clone()),
            None => {}
        }
        answer.push(one.link(&one.work.label));
    }
    answer
}

/// `lists` one after the other, with `between` between each two.
fn joined(lists: impl IntoIterator<Item = Answer>, between: &str) -> Answer {
    let lists: Vec<_> = lists.into_iter().filter(|list| !list.is_empty()).collect();
    lists.join(&text(between))
}

impl Referrer<'_> {
    /// The works that `citation` names. Each that is not known is reported.
    fn cited<'w>(
        &mut self,
        works: &'w Works,
        citation: &Citation,
        history: &mut History,
    ) -> Vec<Cited<'w>> {
        let (mut cited, mut indexes) = (Vec::new(), Vec::new());
        for key in citation.keys().filter(|key| *key != "*") {
            let Some((index, work)) = works.find(&citation.scope, key) else {
                (self.report)(
                    Code::UndefinedCitation,
                    format!("the bibliography has no entry `{key}`"),
                );
                let work = Cow::Owned(Work::unknown(key));
                cited.push(Cited {
                    work,
                    target: None,
                    is_first_citation: false,
                    is_repeated: false,
                });
                continue;
            };

            // Entries that are merged, or are members of one set, are cited once.
            let is_merged = |earlier: &Cited<'_>| {
                citation.keys.contains('*') && earlier.work.label == work.label
            };
            if indexes.last() == Some(&index) || cited.last().is_some_and(is_merged) {
                continue;
            }
            indexes.push(index);
            cited.push(Cited {
                work: Cow::Borrowed(work),
                target: work
                    .place
                    .as_ref()
                    .and_then(|place| self.target(None, place)),
                is_first_citation: !history.seen.contains(&index),
                is_repeated: history.last == Some(index),
            });
        }

        if citation.form != "no" && !indexes.is_empty() {
            history.last = indexes.first().copied().filter(|_| indexes.len() == 1);
            history.seen.extend(indexes);
        }
        cited
    }

    pub(super) fn citation(&mut self, citation: &Citation, history: &mut History) -> Answer {
        let numbering = self.numbering;
        let cited = self.cited(&numbering.works, citation, history);
        let mut answer = match numbering.works.biblatex.is_empty() {
            _ if matches!(&*citation.form, "no" | "short") => return Vec::new(),
            true => natbib::Style::read(&citation.style, numbering).citation(citation, cited),
            false => biblatex::Style::new(&numbering.works).citation(citation, cited),
        };

        answer.retain(|part| !matches!(part, Part::Text(text) if text.is_empty()));
        if citation.style.contains(",capital") {
            capitalize(&mut answer);
        }
        answer
    }

    /// What stands before `item` in its list: nothing if it is cited by author and year.
    pub(super) fn heading_of(&self, item: &Item) -> Option<Part> {
        let is_by_author = !item.authors.is_empty()
            && natbib::Style::read(&item.style, self.numbering).is_by_author;
        (!is_by_author).then_some(Part::Argument(HEADING))
    }
}

/// Gives the first word of `answer` a capital, as "Van Dam" has at the start of a sentence.
fn capitalize(answer: &mut Answer) {
    use mathc_ir::document::Deferred::Known;

    let mut texts = answer.iter_mut().filter_map(|part| match part {
        Part::Text(text)
        | Part::Link {
            text: Some(Known(text)),
            ..
        } => Some(text),
        _ => None,
    });
    if let Some(first) = texts.find(|text| text.starts_with(char::is_alphanumeric)) {
        *first = with_initial(first, true);
    }
}
