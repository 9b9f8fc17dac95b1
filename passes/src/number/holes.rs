//! Answers with holes in them, so that a block can be written before its numbers are known.
//!
//! The shape of most answers can be told from the block alone: a `\ref` is one link, whatever it shows.
//! Where the real answers turn out to have that shape, their texts go into the holes of the output.

use mathc_ir::command::ReferenceStyle;
use mathc_ir::hole;

use super::event::{Answer, Event, LocatedEvent, Part};

/// The likely answers to `events`, with a hole for each text that depends on other blocks.
pub fn forecast(events: &[LocatedEvent]) -> Option<Vec<Answer>> {
    let mut numbers = 0..;
    let mut hole = || hole::numbered(numbers.next()?).map(String::from);
    let mut answers: Vec<Answer> = Vec::with_capacity(events.len());
    // For each open group, the target that a label would name, unless another has.
    let (mut targets, mut target) = (Vec::new(), None::<usize>);
    let text = |text: &str| Part::Text(text.to_owned());
    for (index, located) in events.iter().enumerate() {
        let mut answer = Vec::new();
        match &located.event {
            Event::Declare(..) => {}
            Event::Enter => targets.push(target),
            Event::Leave => target = targets.pop().flatten(),
            Event::Target {
                in_heading: false, ..
            } => target = Some(index),
            Event::Label(_) => {
                let named = target
                    .and_then(|target| answers.get_mut(target))
                    .filter(|named| named.is_empty());
                named.unwrap_or(&mut answer).push(Part::Anchor(hole()?));
            }
            Event::Show(_) => answer.push(Part::Text(hole()?)),
            Event::Anchor(_) => answer.push(Part::Anchor(hole()?)),
            Event::Item { .. } => answer.extend([Part::Anchor(hole()?), Part::Text(hole()?)]),
            Event::LabelLink(_) => answer.push(Part::Link(None, hole()?)),
            Event::Reference(ReferenceStyle::Parenthesized, _) => {
                answer.extend([text("("), Part::Link(Some(hole()?), hole()?), text(")")])
            }
            Event::Reference(ReferenceStyle::Plain, _) => {
                answer.push(Part::Link(Some(hole()?), hole()?))
            }
            Event::Citation {
                form,
                keys,
                has_notes: [false, has_note],
            } if form.is_empty() && !keys.contains(',') => {
                answer.extend([text("["), Part::Link(Some(hole()?), hole()?)]);
                answer.extend(
                    has_note
                        .then(|| [text(", "), Part::Argument(1)])
                        .into_iter()
                        .flatten(),
                );
                answer.push(text("]"));
            }
            _ => return None,
        }
        answers.push(answer);
    }
    Some(answers)
}

/// Whether `text` is written as it is wherever it stands: it needs no escape, and makes no ligature.
fn is_inert(text: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b".-_#/%[]+:".contains(&byte);
    !text.is_empty() && text.bytes().all(is_plain) && !text.contains("--")
}

/// What goes into each hole of the forecast for `events`, if the real `answers` bear it out.
pub fn fillings(events: &[LocatedEvent], answers: &[Answer]) -> Option<Vec<String>> {
    let mut fillings = Vec::new();
    let mut agrees =
        |expected: &String, real: &String| match expected.parse().ok().and_then(hole::number) {
            Some(number) => {
                fillings.resize(fillings.len().max(number + 1), String::new());
                fillings[number].clone_from(real);
                is_inert(real)
            }
            None => expected == real,
        };
    for (expected, real) in forecast(events)?.iter().zip(answers) {
        let is_alike = |parts: (&Part, &Part)| match parts {
            (Part::Text(expected), Part::Text(real))
            | (Part::Anchor(expected), Part::Anchor(real))
            | (Part::Link(None, expected), Part::Link(None, real)) => agrees(expected, real),
            (Part::Link(Some(text), address), Part::Link(Some(real_text), real_address)) => {
                agrees(text, real_text) && agrees(address, real_address)
            }
            (expected, real) => expected == real,
        };
        (expected.len() == real.len() && expected.iter().zip(real).all(is_alike)).then_some(())?;
    }
    Some(fillings)
}
