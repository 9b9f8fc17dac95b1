//! The way back from a token to what the user typed: the files read, and the macros called.

use mathc_ir::{Diagnostic, Site, Span, Token, TokenKind};
use rustc_hash::FxHashSet;

use super::File;
use super::value::{Macro, Origin};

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
pub(in crate::expand) struct Call<'a> {
    pub name: &'a str,
    pub span: Span,
    called: &'a Macro<'a>,
    /// Among this call and those that led to it: the one that was typed, and the last of a macro that is not the
    /// library's. In a loop there are millions, too many to search.
    typed: u32,
    latest_own: Option<u32>,
    /// On whose behalf the macro runs. The library's macros act for whoever called them.
    origin: Origin,
    /// Whether what it makes is the library's own code.
    is_library: bool,
}

impl Call<'_> {
    /// Whether this is one of the macros in which the kernel keeps text of the author's, such as the title.
    fn is_kernels(&self) -> bool {
        self.name.starts_with(r"\mathc@")
    }
}

/// A text that has been read.
struct Text<'a> {
    /// The offset at which its spans start.
    base: usize,
    file: File<'a>,
    origin: Origin,
}

/// What the spans of an expansion refer to.
#[derive(Default)]
pub struct Trail<'a> {
    /// The first is the text that was given.
    texts: Vec<Text<'a>>,
    names: FxHashSet<&'a str>,
    calls: Vec<Call<'a>>,
    /// The macros that were defined.
    pub definitions: Vec<Definition>,
    digests: FxHashSet<u64>,
}

/// The body of a file of the library, as far as the trail is concerned.
static NO_MACRO: Macro<'static> = Macro::plain(&[]);

impl<'a> Trail<'a> {
    /// A report names at most this many definitions.
    const MAX_SHOWN: usize = 4;

    /// Notes that `file` is read, and gives the offset at which its spans start.
    pub(super) fn add_file(&mut self, file: File<'a>, origin: Origin) -> usize {
        let base = self
            .texts
            .last()
            .map_or(0, |last| last.base + last.file.text.len() + 1);
        self.texts.push(Text { base, file, origin });
        base
    }

    pub(super) fn has_read(&mut self, file: File<'a>) -> bool {
        !self.names.insert(file.name)
    }

    /// Notes where a macro is defined. A loop may define the same one in each round.
    pub(super) fn add_definition(&mut self, definition: Definition) {
        if self.digests.insert(definition.digest) {
            self.definitions.push(definition);
        }
    }

    pub(in crate::expand) fn call_count(&self) -> usize {
        self.calls.len()
    }

    /// Notes a call by `name` at `span`, and gives its number.
    #[inline]
    pub(super) fn add_call(&mut self, name: &'a str, span: Span, called: &'a Macro<'a>) -> usize {
        let origin = match called.origin {
            Origin::Library => self.origin(span),
            origin => origin,
        };
        self.push_call(name, span, called, origin)
    }

    /// A span for all the tokens of a text that `opener` has brought in, and that diagnostics cannot point into.
    pub(in crate::expand) fn stand_in(&mut self, opener: Token<'a>, origin: Origin) -> Span {
        let name = super::tokens::name_of(&opener).unwrap_or("");
        Span::expanded(self.push_call(name, opener.span, &NO_MACRO, origin), 0)
    }

    /// Such a span for a whole file, which is the library's only if its `origin` says so.
    pub(in crate::expand) fn stand_in_for_file(
        &mut self,
        opener: Token<'a>,
        origin: Origin,
    ) -> Span {
        let span = self.stand_in(opener, origin);
        if let Some(call) = self.calls.last_mut() {
            call.is_library = origin.is_library();
        }
        span
    }

    #[inline]
    fn push_call(
        &mut self,
        name: &'a str,
        span: Span,
        called: &'a Macro<'a>,
        origin: Origin,
    ) -> usize {
        let (number, outer) = (self.calls.len() as u32, self.maker(span));
        let typed = outer.map_or(number, |outer| outer.typed);
        let latest_own = match called.origin {
            Origin::Library => outer.and_then(|outer| outer.latest_own),
            _ => Some(number),
        };
        self.calls.push(Call {
            name,
            span,
            called,
            typed,
            latest_own,
            origin,
            is_library: called.origin.is_library(),
        });
        self.calls.len() - 1
    }

    /// On whose behalf the token at `span` acts.
    #[inline]
    pub(in crate::expand) fn origin(&self, span: Span) -> Origin {
        match self.maker(span) {
            Some(call) => call.origin,
            None => self.texts[self.text_index(span)].origin,
        }
    }

    /// Whether the token at `span` stands in the body of one of the library's macros, or in one of its files.
    pub(in crate::expand) fn is_in_library(&self, span: Span) -> bool {
        self.maker(span).is_some_and(|call| call.is_library)
    }

    /// The calls that made what is at `span`, innermost first, each with the index in its body.
    fn calls(&self, span: Span) -> impl Iterator<Item = (Call<'a>, usize)> {
        let lookup = |span: Span| {
            span.expansion()
                .map(|(call, index)| (self.calls[call], index))
        };
        std::iter::successors(lookup(span), move |(call, _)| lookup(call.span))
    }

    #[inline]
    fn maker(&self, span: Span) -> Option<&Call<'a>> {
        span.expansion().map(|(call, _)| &self.calls[call])
    }

    /// The call that the user typed to bring about what is at `span`, unless that was itself typed.
    pub(in crate::expand) fn typed_call(&self, span: Span) -> Option<Call<'a>> {
        Some(self.calls[self.maker(span)?.typed as usize])
    }

    /// The innermost call of a macro that is not the library's, among those that made what is at `span`.
    pub(in crate::expand) fn own_call(&self, span: Span) -> Option<Call<'a>> {
        Some(self.calls[self.maker(span)?.latest_own? as usize])
    }

    /// What the user typed to bring about what is at `span`.
    pub(in crate::expand) fn root(&self, span: Span) -> Span {
        self.typed_call(span).map_or(span, |call| call.span)
    }

    #[inline]
    fn text_index(&self, span: Span) -> usize {
        self.texts
            .partition_point(|text| text.base <= span.start())
            .saturating_sub(1)
    }

    /// The typed `span`, counted from the start of its own file.
    pub(in crate::expand) fn within_file(&self, span: Span) -> Span {
        let Text { base, file, .. } = &self.texts[self.text_index(span)];
        Span::new(
            span.start() - base,
            (span.end() - base).min(file.text.len()),
        )
    }

    /// The text of the typed `span`. A span that VerTeX has made may have none.
    pub(in crate::expand) fn text(&self, span: Span) -> &'a str {
        let file = self.texts[self.text_index(span)].file;
        file.text.get(self.within_file(span).range()).unwrap_or("")
    }

    /// Whether the control word `token`, out of a macro, had a blank after it there.
    pub(in crate::expand) fn was_spaced(&self, token: Token<'_>) -> bool {
        let Some((call, index)) = self.calls(token.span).next() else {
            return false;
        };
        match call.called.body.get(index..) {
            Some([this, next, ..]) => {
                this.kind == token.kind
                    && next.span.start() > this.span.end()
                    && next.kind != TokenKind::Space
            }
            _ => false,
        }
    }

    /// Whether what is at `span` was made by the code of a class or package that was found.
    pub fn is_from_package(&self, span: Span) -> bool {
        self.origin(span) == Origin::Package
    }

    /// Where the user typed what is at `span`, or what made it.
    pub fn place(&self, span: Span) -> (Site, Span) {
        if self.texts.is_empty() {
            return (Site::Here, span);
        }
        let typed = self.root(span);
        let site = match self.text_index(typed) {
            0 => Site::Here,
            index => Site::File(self.texts[index].file.name.to_owned()),
        };
        (site, self.within_file(typed))
    }

    /// `diagnostic` at the call that the user typed, with the definitions that lead to its cause.
    pub fn trace(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        if self.texts.is_empty() || diagnostic.site != Site::Here {
            return diagnostic;
        }
        let definitions = self.definitions_behind(&diagnostic);

        let own_calls = std::iter::successors(self.own_call(diagnostic.span), |call| {
            self.own_call(call.span)
        });
        if let Some(call) = own_calls.filter(|call| !call.is_kernels()).last() {
            diagnostic.label = format!("in this call of `{}`", call.name);
        }

        (diagnostic.site, diagnostic.span) = self.place(diagnostic.span);
        for (site, span, _) in &mut diagnostic.related {
            if *site == Site::Here {
                (*site, *span) = self.place(*span);
            }
        }
        diagnostic
            .related
            .retain(|(site, span, _)| (site, *span) != (&diagnostic.site, diagnostic.span));
        diagnostic.related.extend(definitions);
        diagnostic
    }

    /// The places in the user's definitions through which the spans of `diagnostic` came about.
    fn definitions_behind(&self, diagnostic: &Diagnostic) -> Vec<(Site, Span, String)> {
        // A loop leaves a long chain of calls, of the same few macros.
        const MAX_SEARCHED: usize = 1000;

        let related = diagnostic
            .related
            .iter()
            .filter(|(site, ..)| *site == Site::Here);
        let spans = [diagnostic.span]
            .into_iter()
            .chain(related.map(|(_, span, _)| *span));

        let mut labels = Vec::new();
        for (call, index) in spans.flat_map(|span| self.calls(span).take(MAX_SEARCHED)) {
            let Some(token) = call
                .called
                .body
                .get(index)
                .filter(|_| call.called.origin != Origin::Library)
            else {
                continue;
            };
            let message = match call.is_kernels() {
                true => "given here".to_owned(),
                false => format!("in the definition of `{}`", call.name),
            };
            let label = (Site::Definition(call.called.digest), token.span, message);
            if labels.len() < Self::MAX_SHOWN && !labels.contains(&label) {
                labels.push(label);
            }
        }
        labels
    }
}
