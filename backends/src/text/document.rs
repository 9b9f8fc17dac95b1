//! The blocks, footnotes and images of a document, as text.

use bumpalo::Bump;
use mathc_ir::document::{Block, Inline, TitleBlock};

use super::Writer;

impl Writer {
    pub(super) fn block(&mut self, block: &Block<'_>) {
        match *block {
            Block::Title(block) => self.title_block(&block),
            Block::Code(text) | Block::Picture { source: text } => self.out += text,
            Block::Item { label: [], body } => {
                self.push(" • ");
                self.list(body);
            }
            Block::Slide { title, body } => {
                if !title.is_empty() {
                    self.list(title);
                    self.end_block();
                }
                self.list(body);
            }
            // A number, a label or a head runs into what follows it.
            _ => block.for_each_list(|list| {
                self.push(" ");
                self.list(list);
            }),
        }
        self.end_block();
    }

    /// Writes the notes of the paragraph at hand, and a blank line.
    pub(super) fn end_block(&mut self) {
        self.out.truncate(self.out.trim_end().len());
        self.out.extend(self.notes.drain(..));
        self.out += "\n\n";
    }

    fn title_block(&mut self, block: &TitleBlock<'_>) {
        let arena = Bump::new();
        let authors = block.author_units(&arena);
        // Authors who have several lines each stand apart, as paragraphs do.
        let separator = if authors.len() > 1 { "\n\n" } else { "\n" };

        self.push("\n");
        self.list(block.title);
        if authors.is_empty() {
            self.push("\n");
        }
        for author in authors {
            self.push(separator);
            self.list(author);
        }
        self.push(separator);
        self.list(block.date);
    }

    pub(super) fn inline(&mut self, inline: &Inline<'_>) {
        match inline {
            Inline::Link(link) => self.list(link.body),
            Inline::Footnote(note) => {
                let (mark, body) = (self.part(note.mark), self.part(note.body));
                self.push(&format!("[{mark}]"));
                self.notes.push(format!("\n[{mark}] {body}"));
            }
            Inline::Image(image) => self.push(&format!("[{}]", image.name)),
            Inline::Placeholder(_) => self.met_placeholder = true,
            // Text has no links and no index.
            Inline::Anchor(_) | Inline::IndexEntry(_) => {}
        }
    }
}
