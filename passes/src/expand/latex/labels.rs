//! The forms in which styles write the authors and the year of an entry into the label of its `\bibitem`.

use mathc_ir::{Token, TokenKind};

use crate::expand::engine::tokens::{braced, items, name_of, trim, without_braces};
use crate::expand::engine::{Engine, Outcome, Tokens};

/// `\mathc@splitlabel{label}{yes}{no}` gives `yes{authors}{year}{all authors}`, if the label has those.
pub(super) fn split<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let label = engine.argument(token)?;
    let (mut yes, no) = (engine.argument(token)?, engine.argument(token)?);

    let Some(parts) = parts(without_braces(trim(&label))) else {
        return engine.insert(&no);
    };
    for part in parts {
        yes.extend(braced(token, trim(&part)));
    }
    engine.insert(&yes)
}

fn parts<'a>(label: &[Token<'a>]) -> Option<[Tokens<'a>; 3]> {
    let all: Vec<_> = items(label).collect();
    let is_idle = |item: &&[Token<'a>]| {
        item[0].kind == TokenKind::Space || name_of(&item[0]) == Some(r"\protect")
    };
    let marked: Vec<_> = all.iter().copied().filter(|item| !is_idle(item)).collect();
    let inside = |item: &[Token<'a>]| without_braces(item).to_vec();

    match (name_of(&marked.first()?[0]), &marked[1..]) {
        (Some(r"\citeauthoryear"), [full, short, year, ..]) => {
            return Some([inside(short), inside(year), inside(full)]);
        }
        (Some(r"\citeauthoryear" | r"\astroncite"), [names, year]) => {
            return Some([inside(names), inside(year), Vec::new()]);
        }
        (Some(r"\citename"), [names, year @ ..]) => {
            let mut names = trim(without_braces(names)).to_vec();
            names.pop_if(|last| last.kind == TokenKind::Character(','));
            return Some([names, year.concat(), Vec::new()]);
        }
        _ => {}
    }

    // `Moss et al.(1999)Moss, Wal, and Hall`, or else `Moss et al., 1999`
    let position = |sign| {
        all.iter()
            .position(|item| item[0].kind == TokenKind::Character(sign))
    };
    if let (Some(open), Some(close)) = (position('('), position(')'))
        && open < close
    {
        return Some([
            all[..open].concat(),
            all[open + 1..close].concat(),
            all[close + 1..].concat(),
        ]);
    }
    let comma = all
        .iter()
        .rposition(|item| item[0].kind == TokenKind::Character(','))?;
    Some([all[..comma].concat(), all[comma + 1..].concat(), Vec::new()])
}
