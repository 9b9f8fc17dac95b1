//! The blocks, footnotes and images of a document, as text.

use mathc_ir::List;
use mathc_ir::document::{Block, Code, CodePart, Frame, Inline, TitleBlock};

use super::Writer;

impl Writer {
    pub(super) fn block(&mut self, block: &Block<'_>) {
        match *block {
            Block::Title(block) => self.title_block(block),
            Block::Code(code) => self.code(&code),
            Block::Picture { source } => self.out += source,
            Block::Step {
                depth,
                number,
                body,
                ..
            } => return self.step(depth, number, body),
            Block::Contents { .. } => {}
            Block::Item { label: [], body } => {
                self.push(" • ");
                self.list(body);
            }
            Block::Slide { title, body } | Block::Frame(Frame { title, body, .. }) => {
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
        let units: Vec<_> = block.author_units().collect();
        // Authors who have several lines each stand apart, as paragraphs do.
        let separator = if units.len() > 1 { "\n\n" } else { "\n" };

        self.push("\n");
        self.list(block.title);
        if !block.subtitle.is_empty() {
            self.push("\n");
            self.list(block.subtitle);
        }
        if units.is_empty() {
            self.push("\n");
        }

        for authors in units {
            self.push(separator);
            for (index, author) in authors.iter().enumerate() {
                self.list(
                    block
                        .separator_before(author)
                        .filter(|_| index > 0)
                        .as_slice(),
                );
                self.list(author.text);
                self.marks(author.marks, "");
            }
        }
        for credit in block.affiliations.iter().chain(block.notes) {
            self.push(separator);
            self.marks(credit.marks, " ");
            self.list(credit.text);
        }
        self.push(separator);
        self.list(block.date);
    }

    /// Writes the `marks` of a name or an affiliation, if it has any, and then `after`.
    fn marks(&mut self, marks: &str, after: &str) {
        if !marks.is_empty() {
            self.push(&format!("({}){after}", marks.trim_start_matches(',')));
        }
    }

    fn code(&mut self, code: &Code<'_>) {
        for (index, line) in code.lines().iter().enumerate() {
            self.out += if index > 0 { "\n" } else { "" };
            self.out
                .extend(code.number_at(index).map(|number| format!("{number} ")));
            for part in line {
                match *part {
                    CodePart::Source(text) => self.out += text,
                    CodePart::Typeset(list) => {
                        let text = self.part(list);
                        self.out += &text;
                    }
                }
            }
        }
    }

    /// Writes a line of an algorithm, with a dot for each level, since spaces could not tell those from its number.
    fn step(&mut self, depth: u32, number: List<'_>, body: List<'_>) {
        let (number, body) = (self.part(number), self.part(body));
        let indentation = "· ".repeat(depth as usize);
        self.out += format!("{number} {indentation}{body}").trim();
        self.out += "\n";
    }

    pub(super) fn inline(&mut self, inline: &Inline<'_>) {
        match inline {
            Inline::Link(link) => self.list(link.body),
            Inline::Footnote(note) => {
                let (mark, body) = (self.part(note.mark), self.part(note.body));
                if note.shows_mark {
                    self.push(&format!("[{mark}]"));
                }
                self.notes.push(format!("\n[{mark}] {body}"));
            }
            Inline::Image(image) => self.push(&format!("[{}]", image.name)),
            Inline::Placeholder(_) => self.met_placeholder = true,
            // Text has no links and no index.
            Inline::Anchor(_) | Inline::IndexEntry(_) => {}
        }
    }
}
