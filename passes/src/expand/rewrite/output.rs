//! Getting tokens, and the comments between them, to the printer.

use mathc_ir::{Category, Span, Token, TokenKind};

use super::keep::Reason;
use super::printer::{Place, Printer};
use crate::expand::context::Mode;
use crate::expand::engine::Expander;
use crate::expand::shape::Argument;

impl<'a> Expander<'a> {
    pub(super) fn with_printer(&mut self, act: impl FnOnce(&mut Printer, Place<'_>)) {
        let Some(rewriter) = &mut self.rewriter else {
            return;
        };
        let ignores_paragraphs = rewriter.in_preamble && self.context.depth() == 0;
        let ignores_spaces = ignores_paragraphs || self.context.level.mode == Mode::Math;
        act(
            &mut rewriter.printer,
            Place {
                categories: &self.scope.categories,
                ignores_spaces,
                ignores_paragraphs,
            },
        );
    }

    fn print_gap(&mut self, span: Span) {
        let gap = self.trail.text(span);
        let follows_on = self.rewriter.as_ref().is_some_and(|rewriter| {
            rewriter.printed_to == span.start() || self.trail.file_of(span).2.start() == 0
        });
        // Blanks that belong to something gone are of use only to set tokens apart.
        self.with_printer(|printer, place| {
            let is_needless = !follows_on
                && printer
                    .text
                    .chars()
                    .next_back()
                    .is_none_or(char::is_whitespace);
            printer.gap(
                if is_needless {
                    gap.trim_start_matches(' ')
                } else {
                    gap
                },
                place,
            );
        });
    }

    /// Takes the first blank from before the next token, to stand for a space.
    pub fn take_blank(&mut self) -> Option<Span> {
        let next = self.peek()?.span.start();
        let start = self.input.gaps.as_mut()?.get_mut(&next)?;
        let blank = Some(Span::new(*start, *start + 1))
            .filter(|&span| matches!(self.trail.text(span), " " | "\n"))?;
        *start += 1;
        Some(blank)
    }

    /// Prints the comments and blanks that were typed before `token`, unless that has been done.
    pub(super) fn print_gap_before(&mut self, token: Token<'a>) {
        if let Some(start) = self
            .input
            .gaps
            .as_mut()
            .and_then(|gaps| gaps.remove(&token.span.start()))
        {
            self.print_gap(Span::new(start, token.span.start()));
        }
    }

    /// Prints what follows the last token of a file.
    pub fn print_last_gap(&mut self) {
        if self.rewriter.is_some() {
            self.print_gap(self.input.last_gap());
        }
    }

    /// Whether TeX would read the spelling of `kind` as that token here.
    fn can_be_typed(&self, kind: TokenKind<'_>) -> bool {
        let category = |character| self.scope.categories.of(character);
        match kind {
            TokenKind::Character(character) => {
                matches!(category(character), Category::Letter | Category::Other)
            }
            TokenKind::Command(name) => name.strip_prefix('\\').is_none_or(|name| {
                name.chars().count() == 1
                    || (!name.is_empty()
                        && name
                            .chars()
                            .all(|letter| category(letter) == Category::Letter))
            }),
            _ => true,
        }
    }

    pub fn print(&mut self, token: Token<'a>) {
        self.print_gap_before(token);
        let typed = if token.span.is_typed() {
            self.trail.text(token.span)
        } else {
            ""
        };
        self.rewriter
            .iter_mut()
            .for_each(|rewriter| rewriter.printed_to = token.span.end());
        let is_blank = !typed.is_empty() && typed.trim().is_empty();
        let spelled;
        let text = match token.kind {
            TokenKind::Space => {
                let is_skipped = self.context.level.shape.next().is_some();
                let blank = if is_blank { typed } else { " " };
                return self.with_printer(|printer, place| {
                    printer.space(
                        blank,
                        Place {
                            ignores_spaces: place.ignores_spaces || is_skipped,
                            ..place
                        },
                    )
                });
            }
            TokenKind::PAR if is_blank => {
                return self.with_printer(|printer, _| printer.blank_line(typed));
            }
            TokenKind::Verbatim(_) if !typed.is_empty() => typed,
            TokenKind::Command(r"\ ") if typed.ends_with(char::is_whitespace) => typed,
            TokenKind::Command(_) | TokenKind::Character(_) if !self.can_be_typed(token.kind) => {
                return self.blame(token);
            }
            TokenKind::Command(name) => name,
            // The user may have given another character this category.
            _ if typed.chars().count() == 1 && self.is_of_kind(typed, token.kind) => typed,
            kind => {
                spelled = kind.to_string();
                &spelled
            }
        };
        let text = self.quoted_for_index(token, text).unwrap_or(text);
        let is_spaced = token.kind.is_control_word() && self.trail.was_spaced(token);
        // Two dollar signs that were not side by side would open a display.
        let is_empty_formula = token.kind == TokenKind::MathShift
            && self.context.level.opener == crate::expand::context::Opener::Formula("$");
        self.with_printer(|printer, place| {
            if is_empty_formula && printer.text.ends_with('$') && !printer.text.ends_with("\\$") {
                printer.gap(" ", place);
            }
            printer.token(token.kind, text, place);
            if is_spaced {
                printer.gap(" ", place);
            }
        });
    }

    fn is_of_kind(&self, typed: &'a str, kind: TokenKind<'_>) -> bool {
        match kind {
            TokenKind::Character(character) => typed.starts_with(character),
            _ => self
                .host
                .lexer(typed, 0)
                .token(&self.scope.categories, false)
                .is_some_and(|token| token.kind == kind),
        }
    }

    /// What to print for `text`, if a macro has put it in the entry of an index and makeindex would take it for a sign.
    fn quoted_for_index(&self, token: Token<'a>, text: &str) -> Option<&'static str> {
        let (.., earlier_calls) = self.rewriter.as_ref()?.index?;
        token
            .span
            .expansion()
            .filter(|&(call, _)| call >= earlier_calls)?;
        let signs = [
            ("!", "\"!"),
            ("@", "\"@"),
            ("|", "\"|"),
            ("\"", "\"\""),
            (r"\!", r"\negthinspace{}"),
            (r"\|", r"\Vert{}"),
        ];
        signs
            .into_iter()
            .find(|&(sign, _)| sign == text)
            .map(|(_, quoted)| quoted)
    }

    pub fn open_argument(&mut self, argument: Argument) {
        if let (Argument::Index, Some(rewriter)) = (argument, &mut self.rewriter) {
            rewriter.index = Some((
                rewriter.printer.text.len(),
                self.context.depth(),
                self.trail.call_count(),
            ));
        }
    }

    /// At the end of an index's entry, keeps the macro that is named after its `|`.
    pub fn close_argument(&mut self) {
        let Some(rewriter) = &mut self.rewriter else {
            return;
        };
        let Some((start, ..)) = rewriter
            .index
            .take_if(|&mut (_, depth, _)| depth >= self.context.depth())
        else {
            return;
        };
        let entry = rewriter.printer.text.get(start..).unwrap_or_default();
        if let Some((_, style)) = entry
            .rsplit_once('|')
            .filter(|(before, _)| !before.ends_with('"'))
        {
            let name: String = style
                .trim_start_matches('(')
                .chars()
                .take_while(char::is_ascii_alphabetic)
                .collect();
            self.keep(&format!("\\{name}"), Reason::NamedBy("the index".into()));
        }
    }

    pub fn output_length(&self) -> usize {
        self.rewriter
            .as_ref()
            .map_or(self.tokens.len(), |rewriter| rewriter.printer.text.len())
    }

    /// Puts a `{` at an earlier place in the output.
    pub fn insert_brace(&mut self, at: usize, maker: Token<'a>) {
        match &mut self.rewriter {
            Some(rewriter) if rewriter.printer.text.is_char_boundary(at) => {
                rewriter.printer.text.insert(at, '{')
            }
            Some(_) => {}
            None => self.tokens.insert(
                at.min(self.tokens.len()),
                Token {
                    kind: TokenKind::BeginGroup,
                    ..maker
                },
            ),
        }
    }

    pub fn begin_document(&mut self) {
        if let Some(rewriter) = &mut self.rewriter {
            rewriter.in_preamble = false;
        }
    }

    /// TeX reads nothing after `\end{document}`, so the rest is copied, or dropped like a comment.
    pub fn end_document(&mut self) {
        self.is_done = true;
        self.end_block(crate::expand::Ending::Document);
        let Some(rewriter) = &mut self.rewriter else {
            return;
        };
        let rest = self
            .trail
            .text(Span::new(self.input.last_gap().start(), usize::MAX));
        let is_dropped = rewriter.options.strips_comments && !rest.trim().is_empty();
        rewriter.printer.text += if is_dropped { "\n" } else { rest };
    }
}
