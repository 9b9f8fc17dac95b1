//! The way back from a token to what the user typed: the files read, and the macros called.

use mathc_ir::{Diagnostic, Site, Span, Token, TokenKind};
use rustc_hash::FxHashSet;

use super::File;
use super::scope::Macro;

/// Where a macro was defined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// What a [`Site::Definition`] calls it.
    pub digest: u64,
    /// The text that holds it.
    pub site: Site,
    /// Where it starts there.
    pub offset: usize,
}

/// One call of a macro.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub name: &'a str,
    span: Span,
    called: &'a Macro<'a>,
    /// Among this call and those that led to it: the one that was typed, and the last of a macro of the user's.
    /// In a loop there are millions, too many to search.
    typed: u32,
    latest_own: Option<u32>,
}

/// What the spans of an expansion refer to.
#[derive(Default)]
pub struct Trail<'a> {
    /// The texts read, each with the offset at which its spans start. The first is the one given.
    files: Vec<(usize, File<'a>)>,
    names: FxHashSet<&'a str>,
    calls: Vec<Call<'a>>,
    /// The macros that were defined.
    pub definitions: Vec<Definition>,
}

impl<'a> Trail<'a> {
    /// A report names at most this many definitions.
    const MAX_SHOWN: usize = 4;

    /// Notes that `file` is read, and gives the offset at which its spans start.
    pub(super) fn add_file(&mut self, file: File<'a>) -> usize {
        let base = self
            .files
            .last()
            .map_or(0, |(base, last)| base + last.text.len() + 1);
        self.files.push((base, file));
        base
    }

    pub(super) fn has_read(&mut self, file: File<'a>) -> bool {
        !self.names.insert(file.name)
    }

    pub(super) fn call_count(&self) -> usize {
        self.calls.len()
    }

    /// Notes a call by `name` at `span`, and gives its number.
    pub(super) fn add_call(&mut self, name: &'a str, span: Span, called: &'a Macro<'a>) -> usize {
        let (number, outer) = (self.calls.len() as u32, self.maker(span));
        let typed = outer.map_or(number, |outer| outer.typed);
        let latest_own = called.digest.map(|_| number).or_else(|| outer?.latest_own);
        self.calls.push(Call {
            name,
            span,
            called,
            typed,
            latest_own,
        });
        self.calls.len() - 1
    }

    /// The calls that made what is at `span`, innermost first, each with the index in its body.
    fn calls(&self, span: Span) -> impl Iterator<Item = (Call<'a>, usize)> {
        let lookup = |span: Span| {
            span.expansion()
                .map(|(call, index)| (self.calls[call], index))
        };
        std::iter::successors(lookup(span), move |(call, _)| lookup(call.span))
    }

    fn maker(&self, span: Span) -> Option<&Call<'a>> {
        span.expansion().map(|(call, _)| &self.calls[call])
    }

    /// The call that the user typed to bring about what is at `span`, unless that was itself typed.
    pub(super) fn typed_call(&self, span: Span) -> Option<Call<'a>> {
        Some(self.calls[self.maker(span)?.typed as usize])
    }

    /// The innermost call of a macro of the user's, among those that made what is at `span`.
    pub(super) fn own_call(&self, span: Span) -> Option<Call<'a>> {
        Some(self.calls[self.maker(span)?.latest_own? as usize])
    }

    /// What the user typed to bring about what is at `span`.
    pub(super) fn root(&self, span: Span) -> Span {
        self.typed_call(span).map_or(span, |call| call.span)
    }

    /// The file of the typed `span`, its place among the files, and the span within it.
    pub(super) fn file_of(&self, span: Span) -> (usize, File<'a>, Span) {
        let index = self
            .files
            .partition_point(|&(base, _)| base <= span.start())
            .saturating_sub(1);
        let (base, file) = self.files[index];
        (
            index,
            file,
            Span::new(
                span.start() - base,
                (span.end() - base).min(file.text.len()),
            ),
        )
    }

    /// The text of the typed `span`.
    pub(super) fn text(&self, span: Span) -> &'a str {
        let (_, file, span) = self.file_of(span);
        file.text.get(span.range()).unwrap_or_default()
    }

    /// Whether the control word `token`, out of a macro, had a blank after it there.
    pub(super) fn was_spaced(&self, token: Token<'_>) -> bool {
        self.calls(token.span).next().is_some_and(|(call, index)| {
            match call.called.body.get(index..) {
                Some([this, next, ..]) => {
                    this.kind == token.kind
                        && next.span.start() > this.span.end()
                        && next.kind != TokenKind::Space
                }
                _ => false,
            }
        })
    }

    /// Where the user typed what is at `span`, or what made it.
    pub fn place(&self, span: Span) -> (Site, Span) {
        match self.file_of(self.root(span)) {
            (0, _, span) => (Site::Here, span),
            (_, file, span) => (Site::File(file.name.to_owned()), span),
        }
    }

    /// `diagnostic` at the call that the user typed, with the definitions that lead to its cause.
    pub fn trace(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        if self.files.is_empty() || diagnostic.site != Site::Here {
            return diagnostic;
        }
        let mut within = Vec::new();
        let related = diagnostic
            .related
            .iter()
            .filter(|(site, ..)| *site == Site::Here)
            .map(|(_, span, _)| *span);
        for (call, index) in [diagnostic.span]
            .into_iter()
            .chain(related)
            .flat_map(|span| self.calls(span).take(1000))
        {
            let (Some(digest), Some(token)) = (call.called.digest, call.called.body.get(index))
            else {
                continue;
            };
            let label = (
                Site::Definition(digest),
                token.span,
                format!("in the definition of `{}`", call.name),
            );
            if within.len() < Self::MAX_SHOWN && !within.contains(&label) {
                within.push(label);
            }
        }
        for (site, span, _) in diagnostic
            .related
            .iter_mut()
            .filter(|(site, ..)| *site == Site::Here)
        {
            (*site, *span) = self.place(*span);
        }
        let own_calls = std::iter::successors(self.own_call(diagnostic.span), |call| {
            self.own_call(call.span)
        });
        if let Some(call) = own_calls.last() {
            diagnostic.label = format!("in this call of `{}`", call.name);
        }
        (diagnostic.site, diagnostic.span) = self.place(diagnostic.span);
        diagnostic
            .related
            .retain(|(site, span, _)| (site, *span) != (&diagnostic.site, diagnostic.span));
        diagnostic.related.extend(within);
        diagnostic
    }
}
