//! The tokens of a VerTeX document: TeX's, with those of each marked formula translated.

use std::collections::VecDeque;

use bumpalo::Bump;
use mathc_ir::command::{Environment, Mode};
use mathc_ir::{Categories, Diagnostics, Lex, Token};

use super::Dialect;
use crate::tex::Lexer;
use crate::tex::document::{Event, Scanner};
use crate::tex::reader::{Reader, Root};

/// A lexer for a VerTeX document.
pub struct DocumentLexer<'a> {
    tex: Lexer<'a>,
    base: usize,
    /// For each formula to come: where its body starts and ends, and its tokens.
    formulas: VecDeque<(usize, usize, &'a [Token<'a>])>,
    /// What is left of the formula at hand.
    pending: &'a [Token<'a>],
}

impl Dialect {
    /// A lexer for `source`, whose spans start at `base`.
    pub fn document_lexer<'a>(
        &'a self,
        source: &'a str,
        base: usize,
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
    ) -> DocumentLexer<'a> {
        let (mut formulas, mut found) = (VecDeque::new(), Diagnostics::default());
        for event in Scanner::new(source) {
            let Event::Formula(formula) = event else {
                continue;
            };
            if let Some(body) = self.without_key(source, formula.body.clone()) {
                let root = Root {
                    mode: Mode::Rows(formula.environment.unwrap_or(&Environment::LINES)),
                    in_document: true,
                };
                formulas.push_back((
                    formula.body.start,
                    formula.body.end,
                    Reader::run(arena, &mut found, |reader| {
                        self.tokens(source, body, root, reader)
                    }),
                ));
            } else {
                found.extend(self.stray_key(source, formula.body));
            }
        }
        diagnostics.extend(found.into_iter().map(|diagnostic| diagnostic.shifted(base)));
        DocumentLexer {
            tex: Lexer::new(source, base).for_macros(arena),
            base,
            formulas,
            pending: &[],
        }
    }
}

impl<'a> Lex<'a> for DocumentLexer<'a> {
    fn token(&mut self, categories: &Categories) -> Option<Token<'a>> {
        while let Some((start, end, tokens)) = self
            .formulas
            .pop_front_if(|&mut (start, ..)| self.pending.is_empty() && start <= self.tex.offset())
        {
            if start == self.tex.offset() {
                self.pending = tokens;
                self.tex.verbatim(end - start);
            }
        }
        let translated = self.pending.split_off_first().map(|token| Token {
            span: token.span.shifted(self.base),
            ..*token
        });
        translated.or_else(|| self.tex.token(categories))
    }

    /// A run could reach into a formula.
    fn run(&mut self, _: &Categories) -> Option<Token<'a>> {
        None
    }

    fn verbatim(&mut self, length: usize) -> Token<'a> {
        self.tex.verbatim(length)
    }

    fn stop_after_line(&mut self) {
        self.tex.stop_after_line();
    }

    fn rest(&self) -> &'a str {
        // What follows a translated formula is not next while that lasts.
        if self.pending.is_empty() {
            self.tex.rest()
        } else {
            ""
        }
    }

    fn is_plain_tex(&self) -> bool {
        false
    }

    fn offset(&self) -> usize {
        self.tex.offset()
    }
}
