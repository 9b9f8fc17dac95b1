//! What a column's template puts before the content of a cell.

use mathc_ir::command::Columns;
use mathc_ir::{Token, TokenKind};

use crate::expand::engine::tokens::{braced, command, items, letters, name_of, nesting, trim};
use crate::expand::engine::{Meaning, Outcome, Tokens};
use crate::expand::reader::columns::Template;
use crate::expand::reader::{Purpose, Reader};

/// A macro in a template whose last parameter ends with this is given the content of the cell.
pub(super) const END_OF_CELL: &str = r"\mathc@endofcell";
/// The macro that starts each row of a `tabular` or an `array`, and is given its number.
const ROW_HOOK: &str = r"\mathc@rowhook";

impl<'a> Template<'a> {
    /// What is read first in a cell, which `maker` starts.
    pub(super) fn opening(&self, maker: Token<'a>) -> Tokens<'a> {
        if self.width.is_empty() {
            return self.before.clone();
        }
        let set_width = vec![command(maker, r"\mathc@paragraphcell")];
        [set_width, braced(maker, &self.width), self.before.clone()].concat()
    }
}

impl<'a> Reader<'a> {
    /// `opening`, which starts the first cell of a row, after any hook. A table within a table has none.
    pub(super) fn with_row_hook(&mut self, maker: Token<'a>, opening: Tokens<'a>) -> Tokens<'a> {
        match &self.alignments[..] {
            [table]
                if table.environment.columns == Columns::Specified
                    && self.purpose == Purpose::Document
                    && self.engine.is_nonempty(ROW_HOOK) =>
            {
                let number = braced(maker, &letters(maker, &table.row.to_string()));
                [vec![command(maker, ROW_HOOK)], number, opening].concat()
            }
            _ => opening,
        }
    }

    /// Whether the template of the next cell is to be read before a protected macro with this `body` is expanded.
    ///
    /// At the start of a row the macro may be a rule, so there that is only done if it asks for the mode.
    pub fn needs_template_before(&self, body: &[Token<'a>]) -> bool {
        self.alignments.last().is_some_and(|table| {
            let template = table.templates.get(table.column);
            template.is_some_and(|template| !template.before.is_empty())
                && (table.column > 0
                    || body.iter().any(|token| name_of(token) == Some(r"\ifmmode")))
        })
    }

    /// Reads what a template puts `before` the content of a cell. That is next in the input, if it `has_content`.
    pub(super) fn read_template(
        &mut self,
        maker: Token<'a>,
        mut before: Tokens<'a>,
        has_content: bool,
    ) -> Outcome {
        let count = self.alignments.len();
        let mut later = Vec::new();
        if self.collects(&before) {
            if has_content {
                before.extend(trim(&self.collect_cell()?));
            }
            before.push(command(maker, END_OF_CELL));
        } else {
            // A rule at the end takes its size from the start of the cell.
            later.extend(before.pop_if(|last| last.kind == TokenKind::Command(r"\vrule")));
        }
        self.read_isolated(&before)?;
        self.engine.input.push(&later);

        if let Some(table) = self.alignments.get_mut(count.wrapping_sub(1)) {
            table.content_depth = self.outer.len();
        }
        Ok(())
    }

    /// Whether a macro of `template` takes the content of the cell as an argument.
    pub(super) fn collects(&mut self, template: &[Token<'a>]) -> bool {
        template.iter().any(|&token| {
            matches!(self.engine.meaning_of(token), Meaning::Macro(found) if found.parameters.last().and_then(name_of) == Some(END_OF_CELL))
        })
    }

    /// Takes the tokens up to the end of the cell, without expanding them.
    fn collect_cell(&mut self) -> Outcome<Tokens<'a>> {
        let (mut content, mut depth) = (Vec::new(), 0);
        while let Some(token) = self.engine.next() {
            let meaning = self.engine.meaning_of(token);
            let (change, ends_cell) = match (name_of(&token), meaning) {
                (Some(r"\begin"), _) => (1, false),
                (Some(r"\end"), _) => (-1, false),
                (_, Meaning::Grammar(r"\\" | r"\cr" | r"\crcr")) => (0, true),
                (_, Meaning::Macro(found)) => (0, ends_cell(found.body)),
                _ => (nesting(token.kind), ends_cell(&[token])),
            };
            depth += change;
            if depth < 0 || (depth == 0 && ends_cell) {
                self.engine.input.unread(token);
                return Ok(content);
            }
            content.push(token);
            self.engine.check_size(content.len())?;
        }
        self.engine.note_end_of_input();
        Ok(content)
    }
}

/// Whether `tokens`, which may be the body of a macro, end the cell that they stand in.
fn ends_cell(tokens: &[Token<'_>]) -> bool {
    let mut kinds = items(tokens)
        .map(|item| item[0].kind.usual())
        .take_while(|&kind| kind != TokenKind::Command(r"\begin"));
    kinds.any(|kind| {
        matches!(
            kind,
            TokenKind::Tab
                | TokenKind::Command(
                    r"\\"
                        | r"\cr"
                        | r"\crcr"
                        | r"\tabularnewline"
                        | r"\mathc@endofrow"
                        | r"\endtabular"
                        | r"\endarray"
                )
        )
    })
}
