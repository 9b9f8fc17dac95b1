//! The labels of lists, with the options of enumitem and enumerate.

use mathc_ir::{Token, TokenKind, spell};

use crate::expand::engine::{Expander, Flow};
use crate::expand::reading::{Tokens, items, split, without_braces};
use crate::expand::scope::Meaning;

const COUNTERS: [&str; 4] = ["enumi", "enumii", "enumiii", "enumiv"];

/// The options of enumitem that have no value.
const FLAGS: &[&str] = &[
    "resume",
    "resume*",
    "nosep",
    "noitemsep",
    "nolistsep",
    "wide",
    "fullwidth",
    "style",
    "series",
];

fn is_style(token: &Token<'_>) -> bool {
    matches!(
        token.kind,
        TokenKind::Command(r"\arabic" | r"\alph" | r"\Alph" | r"\roman" | r"\Roman")
    )
}

impl<'a> Expander<'a> {
    /// The body of the macro `name`, as if typed at `token`.
    pub(super) fn body_of(&mut self, token: Token<'a>, name: &str) -> Tokens<'a> {
        match self.meaning(self.arena.alloc_str(name)) {
            Meaning::Macro(found) => found
                .body
                .iter()
                .map(|own| self.made(token, own.kind))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// `\setlist[enumerate,2]{options}`
    pub(super) fn set_list(&mut self, token: Token<'a>) -> Flow {
        self.eat(TokenKind::Character('*'));
        let (scope, options) = (
            self.optional(token)?.unwrap_or_default(),
            self.argument(token)?,
        );
        let scope = spell(&scope, self.arena)
            .split(',')
            .map(str::trim)
            .filter(|word| !word.is_empty());
        let (mut levels, mut kinds): (Vec<_>, Vec<_>) =
            scope.partition(|word| word.parse::<u8>().is_ok());
        levels.extend(levels.is_empty().then_some(""));
        kinds.extend(
            kinds
                .is_empty()
                .then_some(["enumerate", "itemize"])
                .into_iter()
                .flatten(),
        );
        for name in kinds.iter().flat_map(|kind| {
            levels
                .iter()
                .map(move |level| format!("list@{kind}{level}"))
        }) {
            self.continue_with(
                token,
                r"\@namedef{#1}{#2}",
                &[self.characters(token, &name), options.clone()],
            )?;
        }
        Ok(())
    }

    /// Sets up the list that has just begun.
    pub(super) fn list_options(&mut self, token: Token<'a>) -> Flow {
        let (kind, own) = (self.argument(token)?, self.argument(token)?);
        let (kind, depth) = (
            spell(&kind, self.arena),
            self.body_of(token, r"\@enumdepth").len(),
        );
        let comma = self.characters(token, ",");
        // A list made with `\newlist` gives its options as macros.
        let own = if own
            .first()
            .is_some_and(|first| first.kind == TokenKind::Command(r"\@nameuse"))
        {
            self.stored_options(token, &own)
        } else {
            own
        };
        let (own, series) = self.resumed(token, kind, depth, own)?;
        let stored = [String::new(), (depth + 1).to_string()]
            .map(|level| self.body_of(token, &format!(r"\list@{kind}{level}")));
        let options = self.options(&[&stored[0][..], &comma, &stored[1], &comma, &own].concat());
        let value = |key: &str| {
            options
                .iter()
                .rfind(|(name, _)| *name == key)
                .and_then(|(_, value)| value.clone())
        };
        let short = split(&own, TokenKind::Character(','))
            .into_iter()
            .next()
            .filter(
                |first| matches!(&self.options(first)[..], [(key, None)] if !FLAGS.contains(key)),
            );
        if kind == "itemize" {
            return self.continue_with(
                token,
                r"\def\@itemlabel{#1}",
                &[value("label").or(short).unwrap_or_default()],
            );
        }

        let name = COUNTERS[depth.min(COUNTERS.len() - 1)];
        let counter = self.characters(token, name);
        let form = self.body_of(token, &format!(r"\the{name}"));
        let example = short
            .filter(|_| value("label").is_none())
            .map(|short| self.short_label(&short, &counter));
        let label = value("label")
            .map(|label| self.starred(&label, &counter))
            .or(example.clone())
            .or_else(|| {
                let outer = self.body_of(
                    token,
                    &format!(r"\label{}", COUNTERS[depth.checked_sub(1)?.min(2)]),
                );
                Some([outer, self.starred(&value("label*")?, &counter)].concat())
            });
        let reference = value("ref").map(|reference| self.starred(&reference, &counter));
        // Both may be made of the `\theenumi` that they replace.
        let is_own_form = |token: &Token<'_>| matches!(token.kind, TokenKind::Command(own) if own.strip_prefix(r"\the") == Some(name));
        let [label, reference] = [label, reference].map(|tokens| {
            let replace = |token| {
                if is_own_form(&token) {
                    form.clone()
                } else {
                    vec![token]
                }
            };
            Some(
                tokens?
                    .into_iter()
                    .flat_map(replace)
                    .collect::<Tokens<'a>>(),
            )
        });
        let series = self.characters(
            token,
            &series.map_or(String::new(), |series| format!("series@{series}")),
        );
        let template = if series.is_empty() {
            r"\edef\@enumdepth{\@enumdepth i}\def\@itemlabel{\@refstep{#1}{item}\@nameuse{label#1}}"
        } else {
            r"\edef\@enumdepth{\@enumdepth i}\def\@itemlabel{\@refstep{#1}{item}\@setcounter{#2}{#1}\@nameuse{label#1}}"
        };
        self.continue_with(token, template, &[counter.clone(), series.clone()])?;
        match (
            example.filter(|_| self.has_bare_references()),
            reference.or(label.clone()),
        ) {
            (Some(example), _) => {
                let style = example.into_iter().rfind(is_style).map_or(form, |style| {
                    [vec![style], self.braced(token, &counter)].concat()
                });
                self.continue_with(token, r"\@namedef{the#1}{#2}", &[counter.clone(), style])?;
            }
            (_, Some(reference)) => self.continue_with(
                token,
                r"\@namedef{p@#1}{}\@namedef{the#1}{#2}",
                &[counter.clone(), reference],
            )?,
            _ => {}
        }
        if let Some(label) = label {
            self.continue_with(token, r"\@namedef{label#1}{#2}", &[counter.clone(), label])?;
        }
        let resumes = options.iter().any(|(key, _)| key.starts_with("resume"));
        let (template, start) = match value("start") {
            Some(start) => (r"\setcounter{#1}{#2-1}", start),
            None if !resumes => (r"\setcounter{#1}0", Vec::new()),
            None if value("resume").or(value("resume*")).is_some() => {
                (r"\@setcounter{#1}{#2}", series)
            }
            None => return Ok(()),
        };
        self.continue_with(token, template, &[counter, start])
    }

    /// Whether a reference shows only the number of a label by example, as with the packages enumerate and paralist.
    fn has_bare_references(&mut self) -> bool {
        let mut is_loaded = |mark| matches!(self.meaning(mark), Meaning::Count(_));
        (is_loaded(r"\ver@enumerate.sty") || is_loaded(r"\ver@paralist.sty"))
            && !is_loaded(r"\ver@enumitem.sty")
    }

    /// The options `own`, after those of the list that they continue with `resume*`; and the name of their series.
    fn resumed(
        &mut self,
        token: Token<'a>,
        kind: &str,
        depth: usize,
        own: Tokens<'a>,
    ) -> Flow<(Tokens<'a>, Option<&'a str>)> {
        let options = self.options(&own);
        let names_series = |key: &str| key == "series" || key.starts_with("resume");
        let series = options
            .iter()
            .filter(|(key, _)| names_series(key))
            .find_map(|(_, value)| value.as_ref());
        let series = series.map(|name| spell(name, self.arena));
        // A list within another leaves the options of that alone.
        let depth = depth.to_string();
        let name = self.joined([r"\last@", kind, "@", series.unwrap_or(&depth)]);
        let (earlier, comma) = (self.body_of(token, name), TokenKind::Character(','));
        if options.iter().any(|(key, _)| *key == "resume*") {
            let carries_over =
                |option: &Tokens<'a>| !matches!(self.options(option)[..], [("start", _)]);
            let earlier: Vec<_> = split(&earlier, comma)
                .into_iter()
                .filter(carries_over)
                .chain([own])
                .collect();
            return Ok((earlier.join(&self.made(token, comma)), series));
        }
        if !(own.is_empty() && earlier.is_empty())
            && options.iter().all(|(key, _)| *key != "resume")
        {
            self.store(token, name, &own)?;
        }
        Ok((own, series))
    }

    /// `options` with each `\@nameuse{name}` replaced by that macro's body.
    fn stored_options(&mut self, token: Token<'a>, options: &[Token<'a>]) -> Tokens<'a> {
        let (mut result, mut items) = (Vec::new(), items(options));
        while let Some(item) = items.next() {
            match (item[0].kind == TokenKind::Command(r"\@nameuse"))
                .then(|| items.next())
                .flatten()
            {
                Some(name) => result.extend(self.body_of(
                    token,
                    &format!("\\{}", spell(without_braces(name), self.arena)),
                )),
                None => result.extend(item),
            }
        }
        result
    }

    /// `label` with the list's `counter` for the star of each `\alph*`.
    fn starred(&self, label: &[Token<'a>], counter: &[Token<'a>]) -> Tokens<'a> {
        let replace = |(index, &token): (usize, &Token<'a>)| match token.kind {
            TokenKind::Character('*') if label[..index].last().is_some_and(is_style) => {
                self.braced(token, counter)
            }
            _ => vec![token],
        };
        label.iter().enumerate().flat_map(replace).collect()
    }

    /// A label by example, such as `(a)`.
    fn short_label(&self, example: &[Token<'a>], counter: &[Token<'a>]) -> Tokens<'a> {
        let styles = [
            ('1', r"\arabic"),
            ('a', r"\alph"),
            ('A', r"\Alph"),
            ('i', r"\roman"),
            ('I', r"\Roman"),
        ];
        let replace = |item: &[Token<'a>]| match styles
            .iter()
            .find(|&&(sign, _)| item[0].kind == TokenKind::Character(sign))
        {
            Some(&(_, style)) => [
                vec![self.made(item[0], TokenKind::Command(style))],
                self.braced(item[0], counter),
            ]
            .concat(),
            None => item.to_vec(),
        };
        items(example).flat_map(replace).collect()
    }
}
