//! What each kind of phrase stands for, and how phrases become tokens.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::command::Command;
use mathc_ir::{Code, Diagnostic, MAX_COLUMNS, Span, Token, TokenKind};

use super::keywords::Keyword;
use crate::tex::cursor::{Cursor, span_of};
use crate::tex::lexer::lex_template;
use crate::tex::reader::Reader;

pub(crate) type Phrases<'a> = &'a [Phrase<'a>];

#[derive(Clone, Copy)]
pub(crate) enum Phrase<'a> {
    Tokens(&'a [Token<'a>]),
    /// A template with `parts` for its parameters, called by the keyword `at` a place.
    Template {
        template: &'a str,
        parts: &'a [Phrases<'a>],
        at: Span,
        end: Span,
    },
}

fn fixed(template: &str, at: Span) -> Phrase<'_> {
    Phrase::Template {
        template,
        parts: &[],
        at,
        end: at,
    }
}

/// The span of the first thing in `phrases` that is not white space.
fn first_content(phrases: Phrases<'_>) -> Option<Span> {
    phrases.iter().find_map(|phrase| match *phrase {
        Phrase::Tokens(
            [
                Token {
                    kind: TokenKind::Space,
                    ..
                },
            ],
        ) => None,
        Phrase::Tokens(tokens) => span_of(tokens),
        Phrase::Template { at, .. } => Some(at),
    })
}

pub(super) fn bracket<'a>(
    reader: &Reader<'a>,
    source: &str,
    keyword: &'a Keyword,
    parts: Vec<'a, Phrases<'a>>,
    at: Span,
    end: Span,
) -> Phrase<'a> {
    if let Some(missing) = keyword.separators().nth(parts.len() - 1) {
        let message = format!("`{}` ends before its `{missing}`", &source[at.range()]);
        let warning = Diagnostic::warning(Code::MissingPart, at, message);
        reader.report(warning.related(end, "it ends here, so that part is empty"));
    }
    Phrase::Template {
        template: &keyword.template,
        parts: parts.into_bump_slice(),
        at,
        end,
    }
}

/// A large operator, given what follows `over`, `from` and `to`. `lead` is what comes before those.
pub(super) fn range<'a>(
    reader: &Reader<'a>,
    operator: &'a str,
    lead: Phrases<'a>,
    bounds: [Option<Phrases<'a>>; 3],
    at: Span,
    end: Span,
) -> Phrase<'a> {
    let template = match bounds.map(|bound| bound.is_some()) {
        [false, false, false] => "#1#5",
        [true, false, false] => "#1_{#2}#5",
        [true, true, false] => "#1_{#2=#3}#5",
        [true, true, true] => "#1_{#2=#3}^{#4}#5",
        [true, false, true] => r"#1_{#2\rightarrow#4}#5",
        [false, true, false] => "#1_{#3}#5",
        [false, true, true] => "#1_{#3}^{#4}#5",
        [false, false, true] => "#1^{#4}#5",
    };
    if let Some(stray) = first_content(lead).filter(|_| bounds.iter().any(Option::is_some)) {
        reader.report(
            Diagnostic::error(
                Code::MisplacedWord,
                stray,
                "a range word is followed directly by `over`, `from`, `to` or `;`",
            )
            .related(at, "after this")
            .note("end the range before its terms, as in `sum over n; an` or `sum; an`"),
        );
    }
    let [over, from, to] = bounds.map(Option::unwrap_or_default);
    let parts = reader.arena.alloc([
        &reader.arena.alloc([fixed(operator, at)])[..],
        over,
        from,
        to,
        lead,
    ]);
    Phrase::Template {
        template,
        parts,
        at,
        end,
    }
}

/// A centred array of `items`. `count` is the text before `cols`.
pub(super) fn matrix<'a>(
    reader: &Reader<'a>,
    count: Option<&str>,
    items: Vec<'a, Phrases<'a>>,
    at: Span,
    end: Span,
) -> Phrase<'a> {
    let columns = count
        .and_then(|count| count.trim().parse().ok())
        .filter(|count| (1..=MAX_COLUMNS).contains(count));
    let columns = columns.unwrap_or_else(|| {
        let message = format!("`matrix` needs a number of columns from 1 to {MAX_COLUMNS}");
        let advice = "write `matrix 2 cols a; b; c; d endmatrix`";
        reader.report(Diagnostic::error(Code::MisplacedWord, at, message).note(advice));
        1
    });
    let cells = join(reader, items, |index, item| {
        let starts_like_an_option = item
            .iter()
            .find(|&&phrase| first_content(&[phrase]).is_some())
            .is_some_and(|phrase| {
                matches!(
                    phrase,
                    Phrase::Tokens([Token {
                        kind: TokenKind::Character('[' | '*'),
                        ..
                    }])
                )
            });
        let separator = match index % columns {
            // LaTeX would take `[` or `*` for a part of the `\\`.
            0 if starts_like_an_option => r"\\{}",
            0 => r"\\ ",
            _ => "&",
        };
        fixed(separator, at)
    });
    let specification = reader.arena.alloc_slice_fill_copy(columns, fixed("c", at));
    let parts = reader.arena.alloc([&*specification, cells]);
    Phrase::Template {
        template: r"\begin{array}{#1}#2\end{array}",
        parts,
        at,
        end,
    }
}

/// `items` with space between them.
pub(super) fn padded<'a>(reader: &Reader<'a>, items: Vec<'a, Phrases<'a>>, at: Span) -> Phrase<'a> {
    let parts = reader
        .arena
        .alloc([join(reader, items, |_, _| fixed(r"\:", at))]);
    Phrase::Template {
        template: "#1",
        parts,
        at,
        end: at,
    }
}

/// `items`, each but the first after its `separator`. A `;` directly before the end starts no item.
fn join<'a>(
    reader: &Reader<'a>,
    mut items: Vec<'a, Phrases<'a>>,
    separator: impl Fn(usize, Phrases<'a>) -> Phrase<'a>,
) -> Phrases<'a> {
    if items.last().is_some_and(|last| last.is_empty()) {
        items.pop();
    }
    let mut joined = Vec::new_in(reader.arena);
    for (index, item) in items.into_iter().enumerate() {
        joined.extend((index > 0).then(|| separator(index, item)));
        joined.extend_from_slice(item);
    }
    joined.into_bump_slice()
}

/// The tokens that `phrases`, typed at `span`, stand for.
pub(super) fn lower<'a>(
    phrases: Phrases<'a>,
    span: Span,
    arena: &'a Bump,
) -> Result<&'a [Token<'a>], Box<Diagnostic>> {
    // A user's keyword may repeat a part, so nesting it can double the length at each level.
    let limit = 1_000_000 + 64 * span.range().len();
    let mut tokens = Vec::new_in(arena);
    let mut budget = limit;
    match push_tokens(phrases, &mut budget, &mut tokens) {
        Some(()) => Ok(tokens.into_bump_slice()),
        None => Err(Diagnostic::error(
            Code::Limit,
            span,
            format!("this stands for more than {limit} tokens"),
        )
        .into()),
    }
}

fn push_tokens<'a>(
    phrases: Phrases<'a>,
    budget: &mut usize,
    tokens: &mut Vec<'a, Token<'a>>,
) -> Option<()> {
    for phrase in phrases {
        match *phrase {
            Phrase::Tokens(passed) => {
                *budget = budget.checked_sub(passed.len())?;
                tokens.extend_from_slice(passed);
            }
            Phrase::Template {
                template,
                parts,
                at,
                end,
            } => {
                let mut template = lex_template(template, at).peekable();
                while let Some(token) = template.next() {
                    *budget = budget.checked_sub(1)?;
                    match token.kind {
                        TokenKind::Parameter(index) => {
                            let start = tokens.len();
                            push_tokens(
                                parts.get(usize::from(index)).copied().unwrap_or_default(),
                                budget,
                                tokens,
                            )?;
                            protect_optional(tokens, start);
                        }
                        // The last token reaches to the end of the phrase, so that the node it completes does.
                        _ if template.peek().is_none() => tokens.push(Token {
                            span: at.to(end),
                            ..token
                        }),
                        _ => tokens.push(token),
                    }
                }
            }
        }
    }
    Some(())
}

/// Puts braces round the part from `start`, if it is an optional argument that a `]` in it would cut short.
fn protect_optional(tokens: &mut Vec<'_, Token<'_>>, start: usize) {
    let [
        ..,
        Token {
            kind: TokenKind::Command(name),
            ..
        },
        bracket,
    ] = tokens[..start]
    else {
        return;
    };
    let is_optional = bracket.kind == TokenKind::Character('[')
        && Command::in_math(name).is_some_and(|command| command.signature.optional);
    let mut cursor = Cursor(&tokens[start..]);
    let mut pieces = std::iter::from_fn(|| cursor.argument());
    if is_optional && pieces.any(|piece| piece.whole[0].kind == TokenKind::Character(']')) {
        tokens.insert(
            start,
            Token {
                kind: TokenKind::BeginGroup,
                ..bracket
            },
        );
        tokens.push(Token {
            kind: TokenKind::EndGroup,
            ..bracket
        });
    }
}
