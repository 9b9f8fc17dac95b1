//! VerTeX: TeX as it is spoken.
//!
//! Its grammar finds the bracket words, ranges and matrices. A keyword stands for a template of
//! tokens, which need not be balanced TeX, and ordinary TeX may be mixed in anywhere; so phrases
//! lower to tokens, and those go through the math grammar. Words that are no keyword stay raw, for
//! the SSS pass.

mod defaults;
mod document;
mod keyword_file;
mod keywords;
mod lexer;
mod phrase;
mod suspects;
mod words;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/vertex/grammar.rs"
);

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::command::{Environment, Mode};
use mathc_ir::{
    Code, Diagnostic, Diagnostics, Kind, List, Math, Node, Severity, Span, Token, TokenKind,
};

pub use self::document::DocumentLexer;
pub use self::keywords::Keywords;
use crate::tex::document::{self as tex_document, Event, Scanner};
use crate::tex::reader::{Reader, Root};

/// The user's choices about the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// The keywords.
    pub keywords: Keywords,
    /// The character that marks a document's formula as VerTeX. With none, all are.
    pub key_character: Option<char>,
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            keywords: Keywords::default(),
            key_character: Some('@'),
        }
    }
}

impl Dialect {
    /// The tokens of a snippet. One pair of math delimiters round the whole is dropped, as is the key character.
    pub fn formula_tokens<'a>(
        &'a self,
        source: &'a str,
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
    ) -> &'a [Token<'a>] {
        let Some(tex_document::Formula {
            body,
            environment: Some(_),
            ..
        }) = tex_document::sole_formula(source)
        else {
            let body = tex_document::without_delimiters(source);
            let body = self.without_key(source, body.clone()).unwrap_or(body);
            return Reader::run(arena, diagnostics, |reader| {
                self.tokens(source, body, Root::FORMULA, reader)
            });
        };
        // The key character of an environment is inside it. Spaces in its place keep every offset.
        let inner = self
            .without_key(source, body.clone())
            .unwrap_or(body.clone());
        let (before, after) = (
            " ".repeat(inner.start - body.start),
            " ".repeat(body.end - inner.end),
        );
        let source = arena.alloc_str(
            &[
                &source[..body.start],
                &before,
                &source[inner],
                &after,
                &source[body.end..],
            ]
            .concat(),
        );
        Reader::run(arena, diagnostics, |reader| {
            self.tokens(source, 0..source.len(), Root::FORMULA, reader)
        })
    }

    /// Reads a block of a document. All but its VerTeX formulas is carried through unread.
    pub fn parse_block<'a>(
        &'a self,
        source: &'a str,
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
    ) -> List<'a> {
        let verbatim = |range: Range<usize>| {
            (!range.is_empty()).then(|| {
                Node::new(
                    Kind::Verbatim(&source[range.clone()]),
                    Span::new(range.start, range.end),
                )
            })
        };
        let mut nodes = Vec::new_in(arena);
        let mut copied = 0;
        for event in Scanner::new(source) {
            match event {
                Event::Formula(formula)
                    if let Some(body) = self.without_key(source, formula.body.clone()) =>
                {
                    let mode = Mode::Rows(formula.environment.unwrap_or(&Environment::LINES));
                    let root = Root {
                        mode,
                        in_document: true,
                    };
                    let math = Math {
                        open: &source[formula.whole.start..formula.body.start],
                        body: Reader::run(arena, diagnostics, |reader| {
                            reader.parse(self.tokens(source, body, root, reader), root)
                        }),
                        close: &source[formula.body.end..formula.whole.end],
                    };
                    nodes.extend(verbatim(copied..formula.whole.start));
                    nodes.push(Node::new(
                        Kind::Math(arena.alloc(math)),
                        Span::new(formula.whole.start, formula.whole.end),
                    ));
                    copied = formula.whole.end;
                }
                Event::Formula(formula) => diagnostics.extend(self.stray_key(source, formula.body)),
                Event::Unclosed(body, diagnostic) => {
                    let is_vertex = self
                        .key_character
                        .is_none_or(|key| source[body..].trim_start().starts_with(key));
                    let severity = if is_vertex {
                        Severity::Error
                    } else {
                        Severity::Warning
                    };
                    diagnostics.push(Diagnostic {
                        severity,
                        ..diagnostic
                    });
                }
                _ => {}
            }
        }
        nodes.extend(verbatim(copied..source.len()));
        nodes.into_bump_slice()
    }

    /// `body` without the key character at either end, if it is marked as VerTeX.
    pub fn without_key(&self, source: &str, body: Range<usize>) -> Option<Range<usize>> {
        let Some(key) = self.key_character else {
            return Some(body);
        };
        let text = source[body.clone()].trim();
        let after_key = text.trim_start_matches(key);
        let inner = after_key.trim_end_matches(key);
        let start = body.end - source[body].trim_start().len() + (text.len() - after_key.len());
        (inner.len() < text.len()).then_some(start..start + inner.len())
    }

    /// A warning if the key character would mark `body`, but for a label, a full stop or an inner environment.
    fn stray_key(&self, source: &str, body: Range<usize>) -> Option<Diagnostic> {
        let (key, text) = (self.key_character?, &source[body.clone()]);
        let is_frame = |part: &str| {
            let mut pieces = part.split('}').map(|piece| {
                piece.trim_matches(|sign: char| sign.is_whitespace() || ".,".contains(sign))
            });
            pieces.all(|piece| {
                piece.is_empty()
                    || [
                        r"\label{",
                        r"\begin{split",
                        r"\end{split",
                        r"\begin{aligned",
                        r"\end{aligned",
                    ]
                    .iter()
                    .any(|start| piece.starts_with(start))
            })
        };
        let first = text
            .find(key)
            .filter(|&at| is_frame(&text[..at]) && text[..at].trim_end().ends_with('}'));
        let at = first.or_else(|| {
            text.rfind(key)
                .filter(|&at| is_frame(&text[at + key.len_utf8()..]))
        })?;
        let span = Span::new(body.start + at, body.start + at + key.len_utf8());
        let warning = Diagnostic::warning(
            Code::SuspectWord,
            span,
            format!("this `{key}` does not make the formula VerTeX"),
        );
        Some(warning.note("it must be the very first or the very last character of the formula"))
    }

    fn tokens<'a>(
        &'a self,
        source: &'a str,
        body: Range<usize>,
        root: Root,
        reader: &Reader<'a>,
    ) -> &'a [Token<'a>] {
        let span = Span::new(body.start, body.end);
        let mut lexer = lexer::Lexer::new(source, body.clone(), &self.keywords, root, reader);
        let phrases = grammar::PhrasesParser::new().parse(reader, source, &mut lexer);
        let tokens = match (phrases, lexer.overflow()) {
            (Ok(phrases), None) => phrase::lower(phrases, span, reader.arena),
            (_, place) => Err(crate::tex::errors::too_deep(place.unwrap_or(span)).into()),
        };
        tokens.unwrap_or_else(|diagnostic| {
            reader.report(*diagnostic);
            reader.arena.alloc([Token {
                kind: TokenKind::Verbatim(&source[body]),
                span,
            }])
        })
    }
}
