//! Answers with placeholders, so that a block can be written before its numbers are known.
//!
//! The form of most answers can be told from the block alone: a `\ref` is one link, whatever it shows.
//! So a backend writes a draft of the block from such predicted answers. If the real answers have the
//! same form, they fill the draft's placeholders, and the block need not be read a second time.

use std::sync::Arc;

use mathc_ir::command::ReferenceStyle;
use mathc_ir::document::{Deferred, Filling, Placeholder};

use super::citations::HEADING;
use super::event::{Answer, Event, LocatedEvent, Part};

/// Hands out the placeholders of one block.
#[derive(Default)]
struct Placeholders {
    count: u32,
}

impl Placeholders {
    fn next(&mut self) -> Placeholder {
        self.count += 1;
        Placeholder(self.count - 1)
    }

    fn text(&mut self) -> Part {
        Part::Placeholder(self.next())
    }

    fn anchor(&mut self) -> Part {
        Part::Anchor(Deferred::Pending(self.next()))
    }

    fn link(&mut self) -> Part {
        Part::Link {
            text: Some(Deferred::Pending(self.next())),
            target: Deferred::Pending(self.next()),
        }
    }
}

/// The likely answers to `events`, with a placeholder for all that depends on other blocks.
///
/// There are none if the form of some answer cannot be told, as for a `\cref`.
pub fn predict(events: &[LocatedEvent]) -> Option<Vec<Answer>> {
    predict_with(events, &mut Placeholders::default())
}

fn predict_with(events: &[LocatedEvent], new: &mut Placeholders) -> Option<Vec<Answer>> {
    let text = |text: &str| Part::Text(text.to_owned());
    let mut answers: Vec<Answer> = Vec::with_capacity(events.len());
    // The event of the target that a label would name, here and outside each open group.
    let mut target = None::<usize>;
    let mut outer_targets = Vec::new();

    for (index, located) in events.iter().enumerate() {
        let mut answer = Vec::new();
        match &located.event {
            Event::Declare(..)
            | Event::Unnumbered
            | Event::Field(..)
            | Event::Abstract(_)
            | Event::Work(_) => {}
            // Few documents show a list of their figures.
            Event::ListEntry(_) => {}
            Event::Enter => outer_targets.push(target),
            Event::Leave => target = outer_targets.pop().flatten(),
            Event::Target {
                in_heading: false, ..
            } => target = Some(index),
            // The first label names the target's anchor. A later one gets an anchor of its own.
            Event::Label(_) => match target.and_then(|target| answers.get_mut(target)) {
                Some(unnamed) if unnamed.is_empty() => unnamed.push(new.anchor()),
                _ => answer.push(new.anchor()),
            },
            Event::Show(_) | Event::EquationNumber(_) => answer.push(new.text()),
            Event::Footnote { .. } => answer.push(new.anchor()),
            Event::Item(_) => answer.extend([new.anchor(), Part::Argument(HEADING)]),
            Event::LabelLink(_) => answer.push(Part::Link {
                text: None,
                target: Deferred::Pending(new.next()),
            }),
            Event::Reference(ReferenceStyle::Plain, _) => answer.push(new.link()),
            Event::Reference(ReferenceStyle::Parenthesized, _) => {
                answer.extend([text("("), new.link(), text(")")]);
            }
            Event::Citation(citation)
                if let [false, has_note, ..] = citation.has_argument
                    && citation.form.is_empty()
                    && !citation.keys.contains(',') =>
            {
                answer.extend([text("["), new.link()]);
                if has_note {
                    answer.extend([text(", "), Part::Argument(1)]);
                }
                answer.push(text("]"));
            }
            _ => return None,
        }
        answers.push(answer);
    }
    Some(answers)
}

/// What each placeholder of the prediction for `events` stands for, if the real `answers` bear it out.
pub fn fillings(events: &[LocatedEvent], answers: &[Answer]) -> Option<Vec<Filling>> {
    let mut placeholders = Placeholders::default();
    let predicted = predict_with(events, &mut placeholders)?;

    let mut fillings = Fillings(vec![None; placeholders.count as usize]);
    for (predicted, real) in predicted.iter().zip(answers) {
        let mut pairs = predicted.iter().zip(real);
        if predicted.len() != real.len() || !pairs.all(|(part, real)| fillings.fit(part, real)) {
            return None;
        }
    }
    fillings.0.into_iter().collect()
}

/// The fillings found so far, by the index of their placeholders.
struct Fillings(Vec<Option<Filling>>);

impl Fillings {
    /// Whether `real` has the form of `predicted`. If so, notes what its placeholders stand for.
    fn fit(&mut self, predicted: &Part, real: &Part) -> bool {
        use Deferred::{Known, Pending};
        match (predicted, real) {
            (Part::Placeholder(placeholder), Part::Text(text)) => self.fit_text(*placeholder, text),
            (Part::Anchor(Pending(placeholder)), Part::Anchor(Known(name))) => {
                self.set(*placeholder, Filling::Text(name.as_str().into()));
                true
            }
            (
                Part::Link {
                    text,
                    target: Pending(placeholder),
                },
                Part::Link {
                    text: real_text,
                    target: Known(target),
                },
            ) => {
                self.set(*placeholder, Filling::Target(Arc::clone(target)));
                match (text, real_text) {
                    (Some(Pending(shown)), Some(Known(text))) => self.fit_text(*shown, text),
                    _ => text == real_text,
                }
            }
            _ => predicted == real,
        }
    }

    /// Only a text that needs no typesetting will do: it has no spaces or accents, and makes no ligature.
    fn fit_text(&mut self, placeholder: Placeholder, text: &str) -> bool {
        self.set(placeholder, Filling::Text(text.into()));

        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b".-_#/%[]+:".contains(&byte);
        !text.is_empty() && text.bytes().all(is_plain) && !text.contains("--")
    }

    fn set(&mut self, Placeholder(index): Placeholder, filling: Filling) {
        if let Some(slot) = self.0.get_mut(index as usize) {
            *slot = Some(filling);
        }
    }
}
