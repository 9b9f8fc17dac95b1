//! TeX's own tables, whose columns are given by templates.

use crate::expand::engine::tokens::{items, made, name_of, nesting, split, trim};
use crate::expand::engine::{Meaning, Outcome, Tokens};
use crate::expand::reader::Reader;
use crate::expand::reader::columns::Template;
use crate::expand::reader::commands::Use;
use mathc_ir::command::Environment;
use mathc_ir::{Token, TokenKind};

/// How many columns a `\halign` gets if its templates repeat.
const REPEATED_COLUMNS: usize = 50;

impl<'a> Reader<'a> {
    /// `\halign`, which is set as a `tabular` whose columns follow the `\hfil` of its templates.
    pub fn halign(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        self.box_specification(token)?;
        let brace = self.engine.left_brace(token)?;
        let preamble = self.halign_preamble(token)?;

        let (mut templates, mut repeats_from) = (Vec::new(), None);
        for column in split(&preamble, TokenKind::Tab) {
            let column = trim(&column);
            match column
                .iter()
                .position(|token| token.kind.usual() == TokenKind::Hash)
            {
                Some(hash) => templates.push(Template {
                    before: column[..hash].to_vec(),
                    after: column[hash + 1..].to_vec(),
                    ..Template::default()
                }),
                None => repeats_from = repeats_from.or(Some(templates.len())),
            }
        }
        if let Some(start) = repeats_from {
            let repeated = templates[start..].to_vec();
            templates.extend(repeated.into_iter().cycle().take(REPEATED_COLUMNS));
        }

        let Some(environment) = Environment::named("tabular") else {
            return Ok(());
        };
        let specification: String = templates.iter().map(alignment_letter).collect();
        self.frame.awaited.take_one();
        self.emit_environment(token, r"\begin", "tabular");
        self.emit_name(
            token,
            if specification.is_empty() {
                "l"
            } else {
                &specification
            },
        );
        self.open_table(brace, "tabular", environment, templates);
        if let Some(table) = self.alignments.last_mut() {
            table.is_primitive = true;
        }
        Ok(())
    }

    /// Reads the templates of a `\halign`, up to its first `\cr`.
    fn halign_preamble(&mut self, owner: Token<'a>) -> Outcome<Tokens<'a>> {
        let mut preamble = Vec::new();
        loop {
            let token = self.engine.needed(owner)?;
            match (token.kind, self.engine.meaning_of(token)) {
                (_, Meaning::Grammar(r"\cr" | r"\crcr")) => return Ok(preamble),
                (TokenKind::Command(r"\span"), _) => {
                    let next = self.engine.needed(owner)?;
                    if !self.engine.expand(next)? {
                        preamble.push(next);
                    }
                }
                (_, Meaning::Character(kind))
                    if name_of(&token).is_some() && nesting(kind) == 0 =>
                {
                    preamble.push(made(token, kind))
                }
                _ => preamble.push(token),
            }
            self.engine.check_size(preamble.len())?;
        }
    }

    pub fn ends_halign(&self) -> bool {
        self.alignments
            .last()
            .is_some_and(|table| table.is_primitive)
            && (self.is_between_cells() || self.is_directly_in_cell())
    }
}

/// `l`, `c` or `r`, by the sides on which `template` has glue that stretches.
fn alignment_letter(template: &Template<'_>) -> char {
    let stretches = |side: &[Token<'_>]| {
        items(side).any(|item| {
            matches!(
                name_of(&item[0]),
                Some(r"\hfil" | r"\hfill" | r"\hss" | r"\hidewidth")
            )
        })
    };
    match (stretches(&template.before), stretches(&template.after)) {
        (true, true) => 'c',
        (true, false) => 'r',
        (false, _) => 'l',
    }
}
