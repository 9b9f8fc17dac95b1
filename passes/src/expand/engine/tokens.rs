//! Making, comparing and cutting lists of tokens.

use mathc_ir::{Category, Token, TokenKind};

use super::Tokens;

/// A token that the command `maker` stands for.
#[inline]
pub fn made<'a>(maker: Token<'_>, kind: TokenKind<'a>) -> Token<'a> {
    Token {
        kind,
        span: maker.span,
    }
}

/// The command `name`, as a token that `maker` stands for.
#[inline]
pub fn command<'a>(maker: Token<'_>, name: &'a str) -> Token<'a> {
    made(maker, TokenKind::Command(name))
}

/// `tokens`, as if `maker` stood for them.
pub fn respanned<'a>(maker: Token<'_>, tokens: &[Token<'a>]) -> Tokens<'a> {
    tokens.iter().map(|token| made(maker, token.kind)).collect()
}

/// `text` as it would be typed: letters are letters, and nothing else is special.
pub fn letters<'a>(maker: Token<'_>, text: &str) -> Tokens<'a> {
    let kind = |character| match character {
        ' ' => TokenKind::Space,
        _ => TokenKind::Character(character),
    };
    text.chars().map(|next| made(maker, kind(next))).collect()
}

/// `text` as `\string` and `\the` make it: all "other" characters, but for spaces.
pub fn others<'a>(maker: Token<'_>, text: &str) -> Tokens<'a> {
    let kind = |character| match character {
        ' ' => TokenKind::Space,
        _ => TokenKind::of(character, Category::Other),
    };
    text.chars().map(|next| made(maker, kind(next))).collect()
}

/// `tokens` in braces that `maker` stands for.
pub fn braced<'a>(maker: Token<'_>, tokens: &[Token<'a>]) -> Tokens<'a> {
    let [open, close] = [TokenKind::BeginGroup, TokenKind::EndGroup].map(|kind| made(maker, kind));
    [&[open], tokens, &[close]].concat()
}

/// The name of `token`, if it is a command.
#[inline]
pub fn name_of<'a>(token: &Token<'a>) -> Option<&'a str> {
    match token.kind {
        TokenKind::Command(name) => Some(name),
        _ => None,
    }
}

/// The character that `token` is, if it is an active one.
pub fn active_character(token: &Token<'_>) -> Option<char> {
    name_of(token)?.parse().ok().filter(|&sign| sign != '\\')
}

/// The name of the one command that `tokens` are, apart from spaces.
pub fn sole_name<'a>(tokens: &[Token<'a>]) -> Option<&'a str> {
    match trim(tokens) {
        [only] => name_of(only),
        _ => None,
    }
}

pub fn has_commands(tokens: &[Token<'_>]) -> bool {
    tokens.iter().any(|token| name_of(token).is_some())
}

pub fn same_kinds(first: &[Token<'_>], second: &[Token<'_>]) -> bool {
    first.len() == second.len() && first.iter().zip(second).all(|(a, b)| a.kind == b.kind)
}

/// How `kind` changes the number of open braces.
#[inline]
pub fn nesting(kind: TokenKind<'_>) -> isize {
    match kind {
        TokenKind::BeginGroup | TokenKind::Recategorized(_, Category::BeginGroup) => 1,
        TokenKind::EndGroup | TokenKind::Recategorized(_, Category::EndGroup) => -1,
        _ => 0,
    }
}

/// `tokens` without one pair of braces around the whole.
pub fn without_braces<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    match tokens {
        [first, inside @ .., _] if nesting(first.kind) > 0 && items(tokens).nth(1).is_none() => {
            inside
        }
        _ => tokens,
    }
}

/// `tokens` without the spaces at either end.
pub fn trim<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let is_solid = |token: &Token<'_>| token.kind != TokenKind::Space;
    match (
        tokens.iter().position(is_solid),
        tokens.iter().rposition(is_solid),
    ) {
        (Some(first), Some(last)) => &tokens[first..=last],
        _ => &[],
    }
}

/// Each token of `tokens`, where a group counts as one.
pub fn items<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut depth = 0_usize;
    tokens.split_inclusive(move |token| {
        depth = depth.saturating_add_signed(nesting(token.kind));
        depth == 0
    })
}

/// The parts of `tokens` between each `separator` outside braces.
pub fn split<'a>(tokens: &[Token<'a>], separator: TokenKind<'_>) -> Vec<Tokens<'a>> {
    let items: Vec<_> = items(tokens).collect();
    items
        .split(|item| item[0].kind == separator)
        .map(<[_]>::concat)
        .collect()
}

/// `tokens` with each `##` as `#`. That becomes of the branches of a test that LaTeX keeps in macros while it decides.
pub(in crate::expand) fn with_hashes_halved(mut tokens: Tokens<'_>) -> Tokens<'_> {
    let mut follows_kept_hash = false;
    tokens.retain(|token| {
        let is_hash = token.kind == TokenKind::Hash;
        let is_second = is_hash && follows_kept_hash;
        follows_kept_hash = is_hash && !is_second;
        !is_second
    });
    tokens
}

/// Whether each brace in `tokens` has its partner there.
pub fn is_balanced(tokens: &[Token<'_>]) -> bool {
    let step = |depth: isize, token: &Token<'_>| {
        Some(depth + nesting(token.kind)).filter(|&depth| depth >= 0)
    };
    tokens.iter().try_fold(0, step) == Some(0)
}
