//! Getting tokens, and the comments between them, to the printer.

use mathc_ir::{Category, Span, Token, TokenKind};

use super::Remover;
use super::context::{Opener, TextOrMath};
use super::keep::Reason;
use super::printer::{Position, Printer};
use super::shape::Shape;

/// An entry of the index that is being printed.
#[derive(Clone, Copy)]
pub(super) struct IndexEntry {
    /// Where it starts in the output.
    start: usize,
    /// How many groups are open in it.
    depth: usize,
    /// How many macros were called before it.
    earlier_calls: usize,
}

impl<'a> Remover<'a> {
    pub fn with_printer(&mut self, act: impl FnOnce(&mut Printer, Position<'_>)) {
        let ignores_paragraphs = self.in_preamble && self.context.depth() == 0;
        let ignores_spaces = ignores_paragraphs || self.context.level.mode == TextOrMath::Math;
        act(
            &mut self.printer,
            Position {
                categories: &self.engine.scope.categories,
                ignores_spaces,
                ignores_paragraphs,
            },
        );
    }

    pub fn print_gap(&mut self, span: Span) {
        let gap = self.engine.trail.text(span);
        let follows_on =
            self.printed_to == span.start() || self.engine.trail.within_file(span).start() == 0;

        // Blanks that belong to something gone are of use only to set tokens apart.
        self.with_printer(|printer, position| {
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
                position,
            );
        });
    }

    /// Takes the first blank from before the next token, to stand for a space.
    pub fn take_blank(&mut self) -> Option<Span> {
        let next = self.engine.peek()?.span.start();
        let start = self.engine.input.gaps.as_mut()?.get_mut(&next)?;
        let blank = Span::new(*start, *start + 1);
        if !matches!(self.engine.trail.text(blank), " " | "\n") {
            return None;
        }
        *start += 1;
        Some(blank)
    }

    /// Prints the comments and blanks that were typed before `token`, unless that has been done.
    pub fn print_gap_before(&mut self, token: Token<'a>) {
        if let Some(gaps) = &mut self.engine.input.gaps
            && let Some(start) = gaps.remove(&token.span.start())
        {
            self.print_gap(Span::new(start, token.span.start()));
        }
    }

    /// Prints `tokens` as they are, with no regard to what they mean.
    pub fn print_as_typed(&mut self, tokens: &[Token<'a>]) {
        for &token in tokens {
            self.print(token);
        }
        self.context.level.shape = Shape::NONE;
    }

    /// Whether TeX would read the spelling of `kind` as that token here.
    fn can_be_typed(&self, kind: TokenKind<'_>) -> bool {
        let category = |character| self.engine.scope.categories.of(character);
        match kind.usual() {
            TokenKind::Character(character) => {
                matches!(category(character), Category::Letter | Category::Other)
                    && !character.is_control()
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

    /// Prints `token`, with no regard to what it means.
    pub fn print(&mut self, token: Token<'a>) {
        self.printed += 1;
        self.engine.set_output_length(self.printed);
        if token.kind != TokenKind::Space {
            self.context.follows_command = matches!(token.kind, TokenKind::Command(_));
        }
        self.print_gap_before(token);
        self.printed_to = token.span.end();

        let typed = if token.span.is_typed() {
            self.engine.trail.text(token.span)
        } else {
            ""
        };
        let is_blank = !typed.is_empty() && typed.trim().is_empty();
        match token.kind {
            TokenKind::Space => {
                let is_skipped = self.context.level.shape.next().is_some();
                self.with_printer(|printer, position| {
                    let ignores_spaces = position.ignores_spaces || is_skipped;
                    printer.space(
                        if is_blank { typed } else { " " },
                        Position {
                            ignores_spaces,
                            ..position
                        },
                    );
                });
            }
            TokenKind::PAR if is_blank => self.printer.blank_line(typed),
            TokenKind::Verbatim(_) if !typed.is_empty() => self.print_text(token, typed),
            TokenKind::Command(r"\ ") if typed.ends_with(char::is_whitespace) => {
                self.print_text(token, typed)
            }
            // It may have been typed with `^^`, or as another character of this category.
            _ if self.is_spelled_by(typed, token.kind) => self.print_text(token, typed),
            kind if !self.can_be_typed(kind) => self.blame(token),
            TokenKind::Command(name) => self.print_text(token, name),
            kind => self.print_text(token, &kind.to_string()),
        }
    }

    /// Whether `typed`, which is not how `kind` is usually spelled, is that token here.
    fn is_spelled_by(&self, typed: &'a str, kind: TokenKind<'_>) -> bool {
        let is_unusual = typed.contains("^^") || (typed == "\n" && kind != TokenKind::PAR);
        is_unusual && {
            let mut lexer = self.engine.host.lexer(typed, 0, self.engine.arena);
            lexer
                .token(&self.engine.scope.categories)
                .is_some_and(|token| token.kind == kind)
        }
    }

    fn print_text(&mut self, token: Token<'a>, text: &str) {
        let text = self.quoted_for_index(token, text).unwrap_or(text);
        let is_spaced = token.kind.is_control_word() && self.engine.trail.was_spaced(token);
        let closes_formula =
            token.kind == TokenKind::MathShift && self.context.level.opener == Opener::Formula("$");

        self.with_printer(|printer, position| {
            // Two dollar signs that were not side by side would open a display.
            if closes_formula && printer.text.ends_with('$') && !printer.text.ends_with("\\$") {
                printer.gap(" ", position);
            }
            printer.token(token.kind.usual(), text, position);
            if is_spaced {
                printer.gap(" ", position);
            }
        });
    }

    /// What to print for `text`, if a macro has put it in the entry of an index and makeindex would take it for a sign.
    fn quoted_for_index(&self, token: Token<'a>, text: &str) -> Option<&'static str> {
        let (call, _) = token.span.expansion()?;
        if call < self.index_entry?.earlier_calls {
            return None;
        }
        match text {
            "!" => Some("\"!"),
            "@" => Some("\"@"),
            "|" => Some("\"|"),
            "\"" => Some("\"\""),
            r"\!" => Some(r"\negthinspace{}"),
            r"\|" => Some(r"\Vert{}"),
            _ => None,
        }
    }

    pub fn open_index_entry(&mut self) {
        let (start, depth) = (self.printer.text.len(), self.context.depth());
        self.index_entry = Some(IndexEntry {
            start,
            depth,
            earlier_calls: self.engine.trail.call_count(),
        });
    }

    /// At the end of an index's entry, keeps the macro that is named after its `|`.
    pub fn close_index_entry(&mut self) {
        let Some(IndexEntry { start, .. }) = self
            .index_entry
            .take_if(|entry| entry.depth >= self.context.depth())
        else {
            return;
        };
        if let Some((before, style)) = self
            .printer
            .text
            .get(start..)
            .and_then(|entry| entry.rsplit_once('|'))
            && !before.ends_with('"')
        {
            let name: String = style
                .trim_start_matches('(')
                .chars()
                .take_while(char::is_ascii_alphabetic)
                .collect();
            self.keep(&format!("\\{name}"), Reason::NamedBy("the index".into()));
        }
    }

    /// TeX reads nothing after `\end{document}`, so the rest is copied, or dropped like a comment.
    pub fn end_document(&mut self) {
        self.is_done = true;
        let rest = self
            .engine
            .trail
            .text(Span::new(self.engine.input.last_gap().start(), usize::MAX));
        let is_dropped = self.options.strips_comments && !rest.trim().is_empty();
        self.printer.text += if is_dropped { "\n" } else { rest };
    }
}
