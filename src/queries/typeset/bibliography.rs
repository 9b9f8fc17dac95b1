//! A list of references, as blocks of a document.

use std::sync::Arc;

use mathc_ir::command::Declaration;
use mathc_ir::database::{Reference, References};
use mathc_ir::{Code, Site, Span};
use mathc_passes::bibliography::{Request, Style, missing_keys};
use mathc_passes::expand::Continuation;
use mathc_passes::number::{Event, LocatedEvent, cites_by_author};

use super::databases::references;
use super::walker::{Walker, job_name};
use crate::Source;
use crate::diagnostics::source_map::{Place, SourceMap};

/// The TeX of `item`. In a database, `%`, `#` and `&` are meant as signs.
fn item_text(
    Reference {
        key,
        label,
        blocks,
        author_and_year: (author, year),
        links,
        ..
    }: &Reference,
) -> String {
    let link = |(text, address): &(String, String)| {
        if text == address {
            format!(r" \url{{{address}}}")
        } else {
            format!(r" \href{{{address}}}{{\detokenize{{{text}}}}}")
        }
    };
    let (key, label) = (
        key.replace(['\\', '{', '}'], ""),
        label.as_deref().unwrap_or_default(),
    );
    let (body, links) = (blocks.join(" "), links.iter().map(link).collect::<String>());
    format!(
        r"\begin{{formatted reference}}{{{key}}}{{{label}}}{{{author}}}{{{year}}}{body}{links}\end{{formatted reference}}"
    )
}

impl<'db> Walker<'db> {
    fn made_block(&mut self, text: &str, source: &Source, entry: Span) {
        let continuation = Continuation {
            is_last: true,
            may_pause: false,
        };
        self.accept(
            self.read(text, continuation),
            Place::new(source, 0),
            Some(entry),
        );
    }

    fn list(&mut self, sources: &[Source], request: &Request) -> References {
        let (list, diagnostics) = references(self.db, sources, request);
        self.walk.diagnostics.extend(diagnostics);
        self.walk.source_map.add_files(sources.iter().cloned());
        let Some(first) = sources.first() else {
            return list;
        };
        self.made_block(
            &format!(
                r"\csname mathc@beginsetup\endcsname {}\csname mathc@endsetup\endcsname",
                list.preamble.join(" ")
            ),
            first,
            Span::default(),
        );
        list.items.iter().for_each(|item| {
            self.made_block(&item_text(item), &sources[item.origin.0], item.origin.1)
        });
        list
    }

    /// A database by itself, as a document.
    pub(super) fn database(&mut self, source: &Source) {
        let request = &self.document.settings(self.db).analysis(self.db).request;
        let list = self.list(std::slice::from_ref(source), request);
        self.walk
            .diagnostics
            .extend(source.locate(missing_keys(request, &list)));
    }

    fn open(&self, root: &Source, name: &str) -> Result<Option<Source>, (Code, String)> {
        let access = &self.document.settings(self.db).analysis(self.db).access;
        let paths = access
            .candidates(root.folder(), name)
            .map_err(|refusal| (refusal.code, refusal.message))?;
        paths
            .iter()
            .find_map(|path| {
                self.db
                    .read(path, root.form().inherited)
                    .map_err(|cause| (Code::Encoding, format!("cannot read `{name}`: {cause}")))
                    .transpose()
            })
            .transpose()
    }

    fn remark(
        &mut self,
        (block, located): (usize, &LocatedEvent),
        diagnostic: impl FnOnce(Span) -> mathc_ir::Diagnostic,
    ) {
        let diagnostic = mathc_ir::Diagnostic {
            site: Site::clone(&located.site),
            ..diagnostic(located.span)
        };
        self.walk.diagnostics.extend(self.walk.source_map.locate(
            &SourceMap::default(),
            [diagnostic],
            &self.walk.blocks[block].place,
        ));
    }

    /// Puts the cited entries after the block that asks for them.
    pub(super) fn bibliography(&mut self, root: &Source) {
        let given = &self.document.settings(self.db).analysis(self.db).request;
        let (mut request, mut names, mut place) = (
            Request {
                keys: Vec::new(),
                ..given.clone()
            },
            Vec::new(),
            None,
        );
        let (mut style, mut natbib) = (None, None);
        let outlines: Vec<_> = self
            .walk
            .blocks
            .iter()
            .map(|placed| Arc::clone(&placed.outline))
            .collect();
        for at in outlines
            .iter()
            .enumerate()
            .flat_map(|(index, outline)| outline.events.iter().map(move |located| (index, located)))
        {
            match &at.1.event {
                Event::Citation { keys, .. } => request
                    .keys
                    .extend(keys.split(',').map(|key| key.trim().to_owned())),
                Event::Declare(Declaration::Setting, [name, value], _) => match name.as_str() {
                    "databases" => names.extend(
                        value
                            .split(',')
                            .map(|name| (name.trim().trim_end_matches(".bib"), at)),
                    ),
                    "bibliography" => place = place.or(Some(at.0)),
                    "natbib" => natbib = Some(value.as_str()),
                    "style" => {
                        style = Some(value.as_str());
                        if self.document.settings(self.db).analysis(self.db).has_style {
                            continue;
                        }
                        request.style = Style::nearest(value);
                        let message =
                            format!("the style `{value}` is set as `{}`", request.style.name());
                        if request.style.name() != value {
                            self.remark(at, |span| {
                                mathc_ir::Diagnostic::remark(Code::OtherStyle, span, message)
                            });
                        }
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        let Some(place) = place else { return };
        request.is_by_author = cites_by_author(style, natbib);
        let opened: Vec<_> = names
            .iter()
            .map(|(name, _)| self.open(root, &format!("{name}.bib")))
            .collect();
        // A paper often comes with its .bbl file, and without its databases.
        let job = job_name(root);
        let formatted = opened
            .iter()
            .all(|found| matches!(found, Ok(None)))
            .then(|| self.open(root, &format!("{job}.bbl")).ok().flatten())
            .flatten();
        let mut sources = Vec::new();
        for ((name, at), found) in names
            .into_iter()
            .zip(opened)
            .filter(|_| formatted.is_none())
        {
            match found.and_then(|source| {
                source.ok_or_else(|| (Code::MissingFile, format!("cannot find `{name}.bib`")))
            }) {
                Ok(source) => sources.push(source),
                Err((code, message)) => self.remark(at, |span| {
                    mathc_ir::Diagnostic::warning(code, span, message)
                }),
            }
        }

        // The entries are read with the macros that are in force where they stand.
        let mut later = self.take_back(place).into_iter();
        if let Some(asker) = later.next() {
            self.accept((asker.block, asker.outline), asker.place, asker.entry);
        }
        match formatted {
            Some(file) => _ = self.file(&file, true),
            None => _ = self.list(&sources, &request),
        }
        self.walk.blocks.extend(later);
    }
}
