//! The output of one block of a document, and the joining of all of them.

use std::sync::Arc;

use bumpalo::Bump;
use mathc_backends::Emitted;
use mathc_backends::html::Fragment;
use mathc_backends::paged::{Galley, Sheets};
use mathc_ir::{Diagnostic, Diagnostics, Tree};

use crate::queries::pipeline::Synthesis;

#[derive(PartialEq)]
pub(crate) enum Body {
    Html(Fragment),
    Lines(Galley),
    Text(String),
    /// A line of a script, to be kept exactly.
    Printed(String),
}

#[derive(PartialEq)]
pub(crate) struct Rendered {
    pub body: Body,
    pub diagnostics: Vec<Diagnostic>,
}

impl Body {
    pub fn new(
        tree: Tree<'_>,
        synthesis: &Synthesis,
        arena: &Bump,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        match (&synthesis.html, &synthesis.paged) {
            (Some(html), _) => {
                Self::Html(html.fragment_of(tree, &synthesis.font, arena, diagnostics))
            }
            (_, Some(paged)) => {
                Self::Lines(paged.galley_of(tree, &synthesis.font, arena, diagnostics))
            }
            _ => {
                let Emitted {
                    text,
                    diagnostics: more,
                    ..
                } = synthesis.run(tree, arena);
                diagnostics.extend(more);
                Self::Text(text)
            }
        }
    }
}

pub(crate) fn fragments(blocks: &[Arc<Rendered>]) -> Vec<&Fragment> {
    blocks
        .iter()
        .filter_map(|block| {
            if let Body::Html(fragment) = &block.body {
                Some(fragment)
            } else {
                None
            }
        })
        .collect()
}

/// The document `title` that `blocks` make, standing alone.
pub(crate) fn join(
    blocks: &[Arc<Rendered>],
    title: &str,
    synthesis: &Synthesis,
    diagnostics: &mut Diagnostics,
) -> (String, Sheets) {
    let bodies = blocks.iter().map(|block| &block.body);
    if let Some(paged) = &synthesis.paged {
        let galleys = bodies.filter_map(|body| {
            if let Body::Lines(galley) = body {
                Some(galley)
            } else {
                None
            }
        });
        return paged.print(galleys, title, &synthesis.font, diagnostics);
    }
    let mut text: String = match &synthesis.html {
        Some(html) => html
            .pages(&fragments(blocks), title, None, &synthesis.font)
            .into_iter()
            .map(|page| page.html)
            .collect(),
        None => bodies
            .filter_map(|body| {
                if let Body::Text(text) | Body::Printed(text) = body {
                    Some(text.as_str())
                } else {
                    None
                }
            })
            .collect(),
    };
    // The last block has no other to stand apart from.
    text.truncate(
        text.len()
            - usize::from(
                text.ends_with("\n\n")
                    && blocks
                        .last()
                        .is_some_and(|last| matches!(last.body, Body::Text(_))),
            ),
    );
    (text, Sheets::default())
}
