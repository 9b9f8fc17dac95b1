//! Listings: verbatim text with a language, line numbers, and parts that are read as TeX.
//!
//! The files of listings, fancyvrb and minted turn their options into the settings `\mathc@code@…`, which
//! `kernel/verbatim.tex` lists. This reads those, cuts the text accordingly, and gives the marker `\mathc@code`.

use std::ops::Range;

use mathc_ir::{Categories, Code, Diagnostic, Token, TokenKind, spell};

use super::without_blank_first_line;
use crate::expand::engine::tokens::{
    braced, command, is_balanced, items, letters, made, without_braces,
};
use crate::expand::engine::{Outcome, Tokens};
use crate::expand::reader::Reader;
use crate::expand::reader::commands::Use;

/// How many characters of a line `gobble` may take.
const MAX_GOBBLED: usize = 100;

/// What sets a part of a listing apart as TeX.
struct Escape<'a> {
    open: &'a str,
    close: &'a str,
    /// Whether those signs are TeX too, as the dollars around a formula are.
    keeps_signs: bool,
}

/// How the text of a listing is cut into source and TeX.
struct Syntax<'a> {
    escapes: Vec<Escape<'a>>,
    /// Texts that are shown as something else.
    replacements: Vec<(&'a str, Tokens<'a>)>,
    /// The signs that start a command, and begin and end its arguments.
    command_signs: Option<[char; 3]>,
}

impl<'a> Reader<'a> {
    /// `\mathc@listing` sets the body of its environment, and `\mathc@listinginput{name}` a file.
    pub fn listing(&mut self, Use { token, name, .. }: Use<'a>) -> Outcome {
        let text = match name {
            r"\mathc@listinginput" => {
                let name = self.engine.name_argument(token)?;
                self.file_to_show(token, name)?
            }
            _ => {
                let body = self.verbatim_body(token, false)?;
                // A comment may follow the options.
                match body.split_once('\n') {
                    Some((first, lines)) if first.trim_start().starts_with('%') => lines,
                    _ => without_blank_first_line(body),
                }
            }
        };

        let (lines, skipped) = self.chosen_lines(token, text.trim_end())?;
        let text = self.without_indentation(token, &lines)?;
        if self.engine.mode.is_math() {
            self.show_source(token, r"\mathc@code", text);
            return Ok(());
        }

        let first = self
            .code_setting(token, "firstnumber")?
            .parse()
            .unwrap_or(skipped + 1);
        let step = self.code_setting(token, "step")?;
        let language = self.code_setting(token, "language")?;
        let next = first.saturating_add(lines.len());
        self.engine
            .store(r"\mathc@nextline", &letters(token, &next.to_string()), true);

        self.glyphs += text.len();
        let body = self.listing_body(token, text, first)?;
        let values = [language, &first.to_string(), step].map(|value| letters(token, value));
        self.engine.insert_call(
            token,
            r"\mathc@code",
            &[&values[0], &values[1], &values[2], &body],
        )
    }

    /// `\mathc@listingoptions\action` gives `\action{options}`. Only a `[` on the same line starts those.
    pub fn listing_options(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let action = self.engine.argument(token)?;
        let may_follow = self.engine.input.has_pending() || {
            let line = self.engine.input.rest().trim_start_matches([' ', '\t']);
            line.starts_with('[')
                || line
                    .strip_prefix('%')
                    .and_then(|rest| rest.split_once('\n'))
                    .is_some_and(|(_, next)| next.trim_start().starts_with('['))
        };

        let options = if may_follow {
            self.engine.optional(token)?
        } else {
            None
        };
        self.engine
            .insert(&[action, braced(token, &options.unwrap_or_default())].concat())
    }

    fn code_setting(&mut self, token: Token<'a>, name: &str) -> Outcome<&'a str> {
        let body = self
            .engine
            .body_of(token, self.engine.joined([r"\mathc@code@", name]));
        self.engine.expand_to_text(&body)
    }

    /// A setting that is made of signs, each of which may have a backslash before it.
    fn code_signs(&mut self, token: Token<'a>, name: &str) -> Vec<&'a str> {
        let body = self
            .engine
            .body_of(token, self.engine.joined([r"\mathc@code@", name]));
        let signs = items(&body).filter(|item| item[0].kind != TokenKind::Space);
        signs
            .map(|item| self.as_signs(without_braces(item)))
            .collect()
    }

    fn as_signs(&self, tokens: &[Token<'a>]) -> &'a str {
        let sign = |token: &Token<'a>| match token.kind {
            TokenKind::Command(name) if name.len() > 1 => name.strip_prefix('\\').unwrap_or(name),
            _ => spell(&[*token], self.engine.arena),
        };
        self.engine
            .arena
            .alloc_str(&tokens.iter().map(sign).collect::<String>())
    }

    /// The lines of `text` that are to be shown, and how many come before the first.
    fn chosen_lines(&mut self, token: Token<'a>, text: &'a str) -> Outcome<(Vec<&'a str>, usize)> {
        let lines: Vec<_> = text.lines().collect();
        let (first, last) = (
            self.code_setting(token, "firstline")?,
            self.code_setting(token, "lastline")?,
        );
        let ranges = match self.code_setting(token, "ranges")? {
            "" => self.engine.joined([first, "-", last]),
            ranges => ranges,
        };

        let (mut chosen, mut skipped) = (Vec::new(), None);
        for range in ranges.split(',') {
            let Some(range) = line_range(range, &lines) else {
                let warning = Diagnostic::warning(
                    Code::InvalidArgument,
                    token.span,
                    format!("the listing has no lines `{}`", range.trim()),
                );
                self.report(warning.note("all its lines are shown"));
                return Ok((lines, 0));
            };
            self.engine.charge(range.len())?;
            skipped.get_or_insert(range.start);
            chosen.extend(&lines[range]);
        }
        Ok((chosen, skipped.unwrap_or(0)))
    }

    /// `lines` as one text, without as many first characters as are to be gobbled.
    fn without_indentation(&mut self, token: Token<'a>, lines: &[&str]) -> Outcome<&'a str> {
        let indentation = |line: &&str| line.len() - line.trim_ascii_start().len();
        let count = match self.code_setting(token, "gobble")? {
            "auto" => lines
                .iter()
                .filter(|line| !line.trim().is_empty())
                .map(indentation)
                .min()
                .unwrap_or(0),
            count => count.parse().unwrap_or(0).min(MAX_GOBBLED),
        };

        let rest = |line: &&str| line.chars().skip(count).collect::<String>();
        let lines: Vec<_> = lines.iter().map(rest).collect();
        Ok(self.engine.arena.alloc_str(&lines.join("\n")))
    }

    fn code_syntax(&mut self, token: Token<'a>) -> Outcome<Syntax<'a>> {
        let mut escapes = Vec::new();
        for name in ["escapes", "escapechar"] {
            let signs = self.code_signs(token, name);
            if let (Some(&open), Some(&close)) = (signs.first(), signs.last()) {
                escapes.push(Escape {
                    open,
                    close,
                    keeps_signs: false,
                });
            }
        }
        if self.code_setting(token, "math")? == "true" {
            escapes.push(Escape {
                open: "$",
                close: "$",
                keeps_signs: true,
            });
        }
        escapes.retain(|escape| !escape.open.is_empty() && !escape.close.is_empty());

        // Each replacement is a text, what stands for it, and a width.
        let list = self.engine.body_of(token, r"\mathc@code@replacements");
        let parts: Vec<_> = items(&list)
            .filter(|item| item[0].kind != TokenKind::Space)
            .collect();
        let starred = parts
            .first()
            .is_some_and(|first| first[0].kind == TokenKind::Character('*'));
        let mut replacements: Vec<_> = parts[usize::from(starred)..]
            .chunks_exact(3)
            .map(|parts| (self.as_signs(without_braces(parts[0])), parts[1].to_vec()))
            .filter(|(text, _)| text.is_ascii() && !text.is_empty())
            .collect();
        replacements.sort_by_key(|(text, _)| std::cmp::Reverse(text.len()));

        let signs: Vec<_> = self
            .code_signs(token, "commandchars")
            .concat()
            .chars()
            .collect();
        Ok(Syntax {
            escapes,
            replacements,
            command_signs: signs.try_into().ok(),
        })
    }

    /// The tokens of `text`, whose first line has the number `first`.
    fn listing_body(
        &mut self,
        token: Token<'a>,
        text: &'a str,
        first: usize,
    ) -> Outcome<Tokens<'a>> {
        let syntax = self.code_syntax(token)?;
        let (mut body, mut line) = (Vec::new(), first);
        let (mut start, mut at) = (0, 0);

        while let Some(next) = text[at..].chars().next() {
            let Some((length, tex)) = self.typeset_part(token, &syntax, &text[at..])? else {
                line = line.saturating_add(usize::from(next == '\n'));
                at += next.len_utf8();
                continue;
            };
            body.push(made(token, TokenKind::Verbatim(&text[start..at])));
            body.push(command(token, r"\mathc@escaped"));
            body.extend(braced(token, &letters(token, &line.to_string())));
            body.extend(braced(token, &tex));

            line = line.saturating_add(text[at..at + length].matches('\n').count());
            at += length;
            start = at;
        }
        body.push(made(token, TokenKind::Verbatim(&text[start..])));
        Ok(body)
    }

    /// If `text` starts with a part that is typeset, its length and its tokens.
    fn typeset_part(
        &mut self,
        token: Token<'a>,
        syntax: &Syntax<'a>,
        text: &'a str,
    ) -> Outcome<Option<(usize, Tokens<'a>)>> {
        for Escape {
            open,
            close,
            keeps_signs,
        } in &syntax.escapes
        {
            let Some(rest) = text.strip_prefix(open) else {
                continue;
            };
            self.engine
                .charge(rest.find(close).unwrap_or(rest.len()) / 16)?;
            if let Some((inside, after)) = rest.split_once(close) {
                let length = text.len() - after.len();
                let tex = if *keeps_signs {
                    &text[..length]
                } else {
                    inside
                };
                return Ok(Some((length, self.lexed(token, tex))));
            }
        }

        if let Some(signs) = syntax.command_signs
            && let Some((length, tex)) = command_at(text, signs)
        {
            return Ok(Some((
                length,
                self.lexed(token, self.engine.arena.alloc_str(&tex)),
            )));
        }

        self.engine.charge(syntax.replacements.len() / 16)?;
        let found = syntax
            .replacements
            .iter()
            .find(|(source, _)| text.starts_with(source));
        Ok(found.map(|(source, shown)| (source.len(), shown.clone())))
    }

    /// The tokens of `text`. If its braces do not match, it is shown as it is.
    fn lexed(&mut self, token: Token<'a>, text: &'a str) -> Tokens<'a> {
        let mut lexer = self.engine.host.lexer(text, 0, self.engine.arena);
        let lexed = std::iter::from_fn(|| lexer.token(&Categories::USUAL));
        let tokens: Tokens<'a> = lexed.map(|lexed| made(token, lexed.kind)).collect();
        match is_balanced(&tokens) {
            true => tokens,
            false => vec![made(token, TokenKind::Verbatim(text))],
        }
    }
}

/// The indexes of the `lines` that a range such as `3-7`, `3-` or `3` names. Its ends may also be texts that mark them.
fn line_range(range: &str, lines: &[&str]) -> Option<Range<usize>> {
    let (first, last) = range.split_once('-').unwrap_or((range, range));
    let number = |end: &str, from: usize, default: usize| match end.trim() {
        "" => Some(default),
        end => end.parse().ok().or_else(|| {
            Some(
                from + 1
                    + lines
                        .get(from..)?
                        .iter()
                        .position(|line| line.contains(end))?,
            )
        }),
    };
    let start = number(first, 0, 1)?.saturating_sub(1).min(lines.len());
    Some(start..number(last, start, lines.len())?.clamp(start, lines.len()))
}

/// If `text` starts with a command, the length of that with its arguments, and the same in TeX's usual signs.
fn command_at(text: &str, [escape, open, close]: [char; 3]) -> Option<(usize, String)> {
    let name = text.strip_prefix(escape)?;
    let letters = name.bytes().take_while(u8::is_ascii_alphabetic).count();
    let name = &name[..letters.max(
        name.chars()
            .next()
            .filter(|&first| first != '\n')?
            .len_utf8(),
    )];

    let (mut tex, mut length, mut depth) =
        (format!("\\{name}"), escape.len_utf8() + name.len(), 0_usize);
    let mut follows_escape = false;
    for character in text[length..].chars() {
        match character {
            '\n' => break,
            _ if follows_escape => tex.push(character),
            _ if character == open => {
                depth += 1;
                tex.push('{');
            }
            _ if depth == 0 => break,
            _ if character == close => {
                depth -= 1;
                tex.push('}');
            }
            _ if character == escape => tex.push('\\'),
            // Any other sign is verbatim here too.
            '{' | '}' | '$' | '&' | '#' | '%' | '_' | '^' | '~' | '\\' => {
                tex += &format!(r"\char{} ", u32::from(character))
            }
            _ => tex.push(character),
        }
        follows_escape = !follows_escape && character == escape;
        length += character.len_utf8();
    }
    Some((length, tex))
}
