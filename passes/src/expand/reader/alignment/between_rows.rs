//! `\noalign`: what stands between the rows of a table.

use crate::expand::engine::tokens::{braced, command, items, name_of, trim};
use crate::expand::engine::{Mode, Outcome};
use crate::expand::reader::boxes::USUAL_THICKNESS;
use crate::expand::reader::commands::Use;
use crate::expand::reader::frames::{Frame, Opener};
use crate::expand::reader::{Purpose, Reader};
use mathc_ir::Token;
use mathc_ir::command::{Columns, Command, Meaning, Role};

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

    /// Keeps the space of a `\vskip`, if it stands between the rows of a `tabular` or an `array` in a document.
    pub fn note_skip_between_rows(&mut self, token: Token<'a>, length: i32) {
        let has_columns = self
            .alignments
            .last()
            .is_some_and(|table| table.environment.columns == Columns::Specified);
        if self.frame.opener == Opener::BetweenRows
            && self.purpose == Purpose::Document
            && has_columns
        {
            self.emit(command(token, r"\mathc@rowspace"));
            self.emit_points(token, length);
        }
    }

    /// Notes an `\hrule`, with its `thickness` if it has been given one.
    pub fn note_rule_between_rows(&mut self, thickness: Option<i32>) {
        if let Some(table) = self.alignments.last_mut() {
            table.rule_between_rows =
                Some(thickness.unwrap_or(USUAL_THICKNESS)).filter(|&thickness| thickness > 0);
        }
    }

    /// Ends the `\noalign` that `frame` was. Text in it becomes a row of its own, and a rule becomes `\hline`.
    pub fn finish_between_rows(&mut self, closer: Token<'a>, frame: &Frame<'a>) {
        let content = self.output.split_off(frame.start.min(self.output.len()));
        let shows_something = self.glyphs > frame.glyphs;
        let is_at_row_start = self.is_at_row_start();

        let table = self.alignments.last_mut().filter(|_| is_at_row_start);
        if let Some(thickness) = table.and_then(|table| table.rule_between_rows.take()) {
            if thickness != USUAL_THICKNESS {
                self.emit(command(closer, r"\mathc@rulelooks"));
                self.emit_name(closer, "");
                self.emit_points(closer, thickness);
            }
            self.emit(command(closer, r"\hline"));
        }
        if !shows_something {
            if is_at_row_start && are_markers(&content) {
                self.output.extend(trim(&content));
            }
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

/// Whether `tokens` are markers that stand between rows, with the definitions of any colours that they name.
fn are_markers(tokens: &[Token<'_>]) -> bool {
    let meanings: Vec<_> = items(tokens)
        .filter_map(|item| name_of(&item[0]))
        .map(|name| Command::in_math(name).map(|command| command.meaning))
        .collect();
    let is_marker = |meaning: &Option<Meaning>| matches!(meaning, Some(Meaning::Document(Role::Table(role))) if role.stands_between_rows());
    meanings.last().is_some_and(is_marker)
        && meanings
            .iter()
            .all(|meaning| is_marker(meaning) || *meaning == Some(Meaning::DefineColor))
}
