//! `\noalign`: what stands between the rows of a table.

use crate::expand::engine::tokens::{braced, command};
use crate::expand::engine::{Mode, Outcome};
use crate::expand::reader::Reader;
use crate::expand::reader::commands::Use;
use crate::expand::reader::frames::{Frame, Opener};
use mathc_ir::Token;

impl<'a> Reader<'a> {
    /// `\noalign`
    pub fn no_align(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let brace = self.engine.left_brace(token)?;
        self.open(
            Opener::BetweenRows,
            brace.span,
            Some(Mode::InternalVertical),
        );
        Ok(())
    }

    pub fn note_rule_between_rows(&mut self) {
        if let Some(table) = self.alignments.last_mut() {
            table.has_rule_between_rows = true;
        }
    }

    /// Ends the `\noalign` that `frame` was. Text in it becomes a row of its own, and a rule becomes `\hline`.
    pub fn finish_between_rows(&mut self, closer: Token<'a>, frame: &Frame<'a>) {
        let content = self.output.split_off(frame.start.min(self.output.len()));
        let shows_something = self.glyphs > frame.glyphs;
        let is_at_row_start = self.is_at_row_start();

        let table = self.alignments.last_mut().filter(|_| is_at_row_start);
        let has_rule = table.is_some_and(|table| std::mem::take(&mut table.has_rule_between_rows));
        self.output
            .extend(has_rule.then(|| command(closer, r"\hline")));
        if !shows_something {
            return;
        }

        let text = [vec![command(closer, r"\mbox")], braced(closer, &content)].concat();
        match self.alignments.last().filter(|_| is_at_row_start) {
            Some(table) if table.environment.is_text => {
                let count = table
                    .templates
                    .len()
                    .clamp(1, if table.is_primitive { 1 } else { usize::MAX });
                self.emit(command(closer, r"\multicolumn"));
                self.emit_name(closer, &count.to_string());
                self.emit_name(closer, "l");
                self.output.extend(braced(closer, &text));
                self.emit(command(closer, r"\cr"));
            }
            Some(_) => self.output.extend(
                [
                    vec![command(closer, r"\intertext")],
                    braced(closer, &content),
                ]
                .concat(),
            ),
            None => self.output.extend(text),
        }
    }
}
