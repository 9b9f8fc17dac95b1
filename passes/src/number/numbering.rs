//! The numbers of a whole document, and the answers to its blocks.

use std::collections::BTreeMap;
use std::sync::Arc;

use mathc_ir::document::{Metadata, SharedTarget, Target};
use mathc_ir::{Code, Diagnostic, Site, Span};
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::citations::{History, Works};
use super::event::{Answer, BlockEvents, Event, LocatedEvent};
use super::references::Referrer;

/// What a label stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Found {
    /// What `\ref` shows.
    pub text: String,
    pub(super) kind: String,
    /// Its own title, if it is no section.
    pub(super) title: Option<Box<str>>,
    /// The section that it is in.
    pub(super) section: Arc<Section>,
    /// The name of its page, unless that is the first.
    pub(super) page: Option<Arc<str>>,
    pub(super) anchor: String,
}

impl Found {
    /// The target of a link to it. `document` is the path of its output, unless the link is in that too.
    pub(super) fn target_in(&self, document: Option<String>) -> SharedTarget {
        SharedTarget::new(Target {
            document: document.map(Box::from),
            page: self.page.as_deref().map(Box::from),
            anchor: self.anchor.as_str().into(),
        })
    }
}

/// An image that has been found.
pub struct FoundImage {
    /// Where the output finds it: from the top of the site, or without a site from the document's folder.
    pub path: String,
    /// Its width and height in points, if they were asked for and its file tells them.
    pub size: Option<[f64; 2]>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Section {
    pub title: String,
    pub number: String,
}

/// The labels of a document.
pub type Labels = BTreeMap<String, Found>;

/// What the numbering of one document cannot know by itself.
pub trait Outside {
    /// What `label` stands for in the document that this one calls `document`.
    fn label(&self, document: &str, label: &str) -> Option<Found>;

    /// The path of that document's output in the site, without an extension, if it is written at all.
    fn output_path(&self, document: &str) -> Option<String>;

    /// Whether references are links.
    fn has_links(&self) -> bool {
        true
    }

    /// The image at the first of `paths` that has one.
    ///
    /// # Errors
    ///
    /// With the reason and its code, if none has.
    fn image(&self, paths: &[String], needs_size: bool) -> Result<FoundImage, (Code, String)>;
}

/// The outside of a lone formula.
pub(super) struct Nothing;

impl Outside for Nothing {
    fn label(&self, _: &str, _: &str) -> Option<Found> {
        None
    }

    fn output_path(&self, _: &str) -> Option<String> {
        None
    }

    fn has_links(&self) -> bool {
        false
    }

    fn image(&self, _: &[String], _: bool) -> Result<FoundImage, (Code, String)> {
        Err((Code::MissingFile, "a formula includes no files".to_owned()))
    }
}

/// A diagnostic in one of the blocks.
#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    /// The index of the block.
    pub block: usize,
    /// What is wrong there.
    pub diagnostic: Diagnostic,
    /// For something that is repeated, the block and the place of the first.
    pub earlier: Option<(usize, Site, Span)>,
}

impl Remark {
    /// What to say at the earlier place.
    pub const EARLIER: &str = "first used here";

    pub(super) fn new(block: usize, located: &LocatedEvent, code: Code, message: String) -> Self {
        let diagnostic = Diagnostic {
            site: located.site.clone(),
            ..Diagnostic::warning(code, located.span, message)
        };
        Self {
            block,
            diagnostic,
            earlier: None,
        }
    }
}

/// The numbers and labels of a document.
#[derive(Debug, Default, PartialEq)]
pub struct Numbering {
    /// Its labels.
    pub labels: Arc<Labels>,
    /// What it says about itself.
    pub metadata: Metadata,
    /// For each event of each block, the answer if it needs nothing that comes later.
    pub(super) known: Vec<Vec<Answer>>,
    pub(super) remarks: Vec<Remark>,
    pub(super) works: Works,
    /// The word for each kind of thing and each use.
    pub(super) words: FxHashMap<(String, String), String>,
    pub(super) settings: FxHashMap<String, String>,
    /// The prefix of each other document's labels, longest first, and its name.
    pub(super) externals: Vec<(String, String)>,
}

impl Numbering {
    /// Works through the events of `blocks`. A heading of the level `split`, or a higher one, starts a page.
    pub fn new(blocks: &[BlockEvents<'_>], split: Option<u32>) -> Self {
        let mut builder = Builder::new(blocks, split);
        for &block in blocks {
            builder.add_block(block);
        }
        builder.finish()
    }

    /// The answers for the same `blocks`, and what is wrong in them.
    pub fn answers(
        &self,
        blocks: &[BlockEvents<'_>],
        outside: &dyn Outside,
    ) -> (Vec<Vec<Answer>>, Vec<Remark>) {
        let mut answers = self.known.clone();
        let mut remarks = self.remarks.clone();
        let mut history = History::default();

        for (block, (BlockEvents { events, .. }, answers)) in
            blocks.iter().zip(&mut answers).enumerate()
        {
            for (located, answer) in events.iter().zip(answers) {
                let mut referrer = Referrer {
                    numbering: self,
                    outside,
                    report: &mut |code, message| {
                        remarks.push(Remark::new(block, located, code, message));
                    },
                };
                *answer = match &located.event {
                    Event::Reference(style, names) => referrer.reference(*style, names),
                    Event::LabelLink(name) => referrer.label_link(name),
                    Event::Citation(citation) => referrer.citation(citation, &mut history),
                    Event::Item(item) => {
                        answer.extend(referrer.heading_of(item));
                        continue;
                    }
                    Event::CleverReference { form, names } => referrer.clever_form(form, names),
                    Event::Image { name, needs_size } => referrer.image(name, *needs_size),
                    _ => continue,
                };
            }
        }
        (answers, remarks)
    }
}
