//! Where a document's list comes from: its own style, its `.bbl` file, or a built-in style.

use mathc_frontend::bibtex::biber::is_of_biblatex;
use mathc_ir::{Code, Diagnostic, Span};
use mathc_passes::bibliography::biblatex::Setup;
use mathc_passes::bibliography::requests::{Requests, Said, Scope, Wanted};
use mathc_passes::bibliography::{Design, Generated, braced_words};

use super::lists::{BiblatexOrder, List, Order, Purpose, Style, biblatex_lists, list};
use super::{ChosenStyle, Supplies, Supply};
use crate::Source;
use crate::queries::typeset::walker::{Walker, job_name};

/// The databases of a scope.
#[derive(Default)]
struct Opened {
    sources: Vec<Source>,
    /// A warning for each that cannot be read.
    faults: Vec<(Said, Diagnostic)>,
}

/// How a `.bbl` file compares with the databases.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Coverage {
    /// It lacks a cited key that they have.
    Less,
    Same,
    /// It has all those, and one that they lack.
    More,
}

fn coverage(bbl: &Source, keys: &[String], missing: &[String]) -> Coverage {
    let listed = braced_words(bbl.text());
    let has = |key: &String| key == "*" || listed.contains(&key.to_ascii_lowercase());
    match keys.iter().all(|key| has(key) || missing.contains(key)) {
        false => Coverage::Less,
        true if missing.iter().any(has) => Coverage::More,
        true => Coverage::Same,
    }
}

fn with_extension(name: &str, extension: &str) -> String {
    format!(
        "{}{extension}",
        name.strip_suffix(extension).unwrap_or(name)
    )
}

fn remark(message: String, advice: &str) -> Diagnostic {
    Diagnostic::remark(Code::OtherStyle, Span::default(), message).note(advice)
}

impl<'db> Walker<'db> {
    /// The file `name`: as the document has written it, beside the document, or in a TeX tree.
    fn open(&self, root: &Source, name: &str) -> Result<Option<Source>, (Code, String)> {
        if let Some(text) = self.state.written_file(name) {
            return Ok(Some(Source::new(name, text)));
        }

        let access = &self.document.settings(self.db).analysis(self.db).access;
        let paths = access
            .candidates(root.folder(), name)
            .map_err(|refusal| (refusal.code, refusal.message))?;
        let in_trees =
            std::iter::once_with(|| access.distributed(name).filter(|_| !name.ends_with(".bbl")))
                .flatten();

        for path in paths.into_iter().chain(in_trees) {
            let contents = self.db.read(&path, root.form().inherited);
            let found = contents
                .map_err(|cause| (Code::Encoding, format!("cannot read `{name}`: {cause}")))?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn open_databases<'s>(&self, root: &Source, names: impl Iterator<Item = &'s Said>) -> Opened {
        let mut opened = Opened::default();
        for said in names {
            let name = with_extension(&said.value, ".bib");
            let not_found = || (Code::MissingFile, format!("cannot find `{name}`"));
            match self
                .open(root, &name)
                .and_then(|source| source.ok_or_else(not_found))
            {
                Ok(source) if opened.sources.contains(&source) => {}
                Ok(source) => opened.sources.push(source),
                Err((code, message)) => opened
                    .faults
                    .push((said.clone(), Diagnostic::warning(code, said.span, message))),
            }
        }
        opened
    }

    /// Notes that the list is made of `opened`, and warns of those that are lacking.
    fn use_databases(&mut self, opened: Opened) {
        self.add_files(opened.sources);
        for (said, warning) in opened.faults {
            self.report_at(&said, warning);
        }
    }

    /// Like `open`, for a file that the document can do without. One that is there but cannot be read gets a warning.
    fn open_optional(&mut self, root: &Source, name: &str, said: Option<&Said>) -> Option<Source> {
        let opened = self.open(root, name);
        if let (Err((Code::Encoding, message)), Some(said)) = (&opened, said) {
            let warning = Diagnostic::warning(Code::Encoding, said.span, message.clone());
            self.report_at(
                said,
                warning.note("name its encoding with `--encoding`, or save it as UTF-8"),
            );
        }
        opened.ok().flatten()
    }

    /// The `.bbl` file called `stem`, if there is one, and it is biblatex's or BibTeX's as wanted.
    fn open_bbl(
        &mut self,
        root: &Source,
        stem: &str,
        of_biblatex: bool,
        said: Option<&Said>,
    ) -> Option<Source> {
        let found = self.open_optional(root, &format!("{stem}.bbl"), said);
        found.filter(|bbl| {
            is_of_biblatex(bbl.text()) == of_biblatex && !bbl.text().trim().is_empty()
        })
    }

    fn use_bbl(&mut self, bbl: Source) -> Supply {
        let generated = Generated {
            text: bbl.text().to_owned(),
            origins: Vec::new(),
        };
        let name = Some(bbl.name().to_owned());
        self.add_files([bbl]);
        Supply { name, generated }
    }

    fn made_list(&self, sources: &[Source], keys: Vec<String>, style: Style) -> &'db List {
        let rules = self.bibliography_settings().rules;
        list(
            self.db,
            Order::new(
                self.db,
                sources.to_vec(),
                keys,
                style,
                rules,
                Purpose::Cited,
            ),
        )
    }

    /// The `.bst` file of a document that has `said` which style it has, if it is to have one.
    fn style_file(&mut self, root: &Source, said: Option<&Said>) -> Option<Source> {
        let file = match &self.bibliography_settings().style {
            Some(ChosenStyle::File(file)) => file.clone(),
            Some(ChosenStyle::Named(_)) => return None,
            None => self.open_optional(root, &with_extension(&said?.value, ".bst"), said)?,
        };
        self.add_files([file.clone()]);
        Some(file)
    }

    /// The list of `scope`, in a document that BibTeX serves.
    pub(super) fn with_bibtex(
        &mut self,
        root: &Source,
        requests: &Requests,
        scope: &Scope,
    ) -> Supply {
        // A part that names no style or databases has those of the whole.
        let (whole, chosen) = (&requests.scopes[0], &self.bibliography_settings().style);
        let said = scope.style.as_ref().or(whole.style.as_ref());
        let names = if scope.databases.is_empty() {
            &whole.databases
        } else {
            &scope.databases
        };
        let mut opened = self.open_databases(root, names.iter());

        // A paper often comes with its `.bbl` file, and without its databases.
        let stem = if scope.name.is_empty() {
            job_name(root)
        } else {
            scope.name.clone()
        };
        let bbl = self.open_bbl(root, &stem, false, names.first().or(said));
        if let Some(bbl) = bbl.clone().filter(|_| opened.sources.is_empty()) {
            return self.use_bbl(bbl);
        }
        if !requests.own_entries.is_empty() {
            opened.sources.push(Source::new(
                format!("{stem}Notes.bib"),
                &requests.own_entries,
            ));
        }

        let name = match chosen {
            Some(ChosenStyle::Named(name)) => Some(name.as_str()),
            _ => said.map(|said| said.value.as_str()),
        };
        let design = Design::nearest(
            name.unwrap_or("plain"),
            requests.cites_by_author && name.is_some(),
        );
        let design = if requests.has_natbib {
            *design
        } else {
            design.without_natbib()
        };
        let keys = scope.keys();
        let run = self.style_file(root, said).map(|file| {
            let controlled = [&whole.controls[..], &keys].concat();
            self.made_list(&opened.sources, controlled, Style::File(file))
        });
        let own = run.filter(|run| !run.has_failed || keys.is_empty());
        let list = own.unwrap_or_else(|| {
            self.made_list(&opened.sources, keys.clone(), Style::BuiltIn(design))
        });

        let is_exact = own.is_some() || name.is_some_and(Design::is_exact);
        let needed = if is_exact {
            Coverage::More
        } else {
            Coverage::Same
        };
        if let Some(bbl) =
            bbl.filter(|bbl| chosen.is_none() && coverage(bbl, &keys, &list.missing) >= needed)
        {
            let reason = match name {
                _ if is_exact => "the databases lack an entry".to_owned(),
                Some(name) => format!("the style `{name}` is not at hand"),
                None => "no style is named".to_owned(),
            };
            let message = format!("the list is that of `{stem}.bbl`, since {reason}");
            if let Some(said) = said.or(names.first()) {
                self.report_at(
                    said,
                    remark(message, "after a change to a database, run BibTeX again"),
                );
            }
            return self.use_bbl(bbl);
        }

        self.use_databases(opened);
        for made in run.into_iter().chain([list]) {
            self.add_faults(&made.diagnostics);
        }
        if let Some(said) = said.filter(|_| !is_exact && chosen.is_none()) {
            self.report_at(said, approximated(&said.value, &design, &stem));
        }
        list.generated.clone().into()
    }

    /// The list of the entries of amsrefs in `source`.
    pub(super) fn with_amsrefs(&mut self, source: Source, requests: &Requests) -> Supply {
        let name = requests.scopes[0]
            .style
            .as_ref()
            .map_or("amsrn", |said| &said.value);
        let style = Style::Amsrefs(Design::nearest(name, false).unsorted());
        let list = self.made_list(std::slice::from_ref(&source), vec!["*".to_owned()], style);

        self.add_files([source]);
        self.add_faults(&list.diagnostics);
        list.generated.clone().into()
    }

    /// Adds to `supplies` all that `scope` needs, in a document that uses biblatex.
    pub(super) fn with_biblatex(
        &mut self,
        root: &Source,
        requests: &Requests,
        scope: &Scope,
        (setup, loaded): &(Setup, Said),
        supplies: &mut Supplies,
    ) {
        let whole = requests.scopes[0]
            .databases
            .iter()
            .filter(|_| !scope.name.is_empty());
        let opened = self.open_databases(root, whole.chain(&scope.databases));
        let db = self.db;
        let format = |sources: Vec<Source>, number: Option<String>| {
            biblatex_lists(
                db,
                BiblatexOrder::new(db, sources, number, setup.clone(), scope.section()),
            )
        };

        // Biber's file has the order and the labels of any style, and of one that the author has changed.
        let mut made = format(opened.sources.clone(), None);
        let foreign = setup.foreign_style();
        let needed = if foreign.is_some() || !requests.ignored.is_empty() {
            Coverage::Same
        } else {
            Coverage::More
        };
        let is_better = |bbl: &Source| {
            opened.sources.is_empty() || coverage(bbl, &scope.keys(), &made.0.missing) >= needed
        };
        match self
            .open_bbl(root, &job_name(root), true, Some(loaded))
            .filter(is_better)
        {
            Some(bbl) => {
                let number = if scope.name.is_empty() {
                    "0"
                } else {
                    &scope.name
                };
                made = format(vec![bbl.clone()], Some(number.to_owned()));
                self.add_files([bbl]);
            }
            None => self.use_databases(opened),
        }

        let (formatted, diagnostics) = made;
        self.add_faults(diagnostics);
        let advice = "a `.bbl` file that Biber has written gives the exact order and labels; the wording of entries may still differ";
        if let Some(name) = foreign {
            self.report_at(
                loaded,
                remark(
                    format!("the nearest standard style of biblatex stands in for `{name}`"),
                    advice,
                ),
            );
        }
        if let Some(first) = requests.ignored.first() {
            let mut names: Vec<_> = requests
                .ignored
                .iter()
                .map(|said| format!("`\\{}`", said.value))
                .collect();
            names.sort_unstable();
            names.dedup();
            let message = format!(
                "the style of biblatex is not changed by {}",
                names.join(", ")
            );
            self.report_at(first, remark(message, advice));
        }

        let (mut lists, mut excerpts) = (formatted.lists.iter(), formatted.excerpts.iter());
        for (request, wanted) in &scope.wanted {
            let text = match wanted {
                Wanted::Excerpt { .. } => excerpts.next().cloned(),
                Wanted::List | Wanted::Labels | Wanted::Filtered(_) => lists.next().cloned(),
                Wanted::Note(_) => Some(Generated::whether_listed(false)),
                Wanted::Entries(_) => None,
            };
            supplies
                .answers
                .extend(text.map(|text| (request.clone(), text.into())));
        }
        supplies
            .declarations
            .push((scope.name.clone(), formatted.declarations.clone()));
    }
}

/// Says that `design` stands in for the style `name`, and how to get the real one.
fn approximated(name: &str, design: &Design, stem: &str) -> Diagnostic {
    let (message, extent) = match Design::named(name) {
        Some(_) => (
            format!("the style `{name}` is not at hand, so mathc's own stands in for it"),
            "the order, the labels and the citations follow that style, but the wording of entries may differ",
        ),
        None => (
            format!("the style `{name}` is set as `{}`", design.name()),
            "that is a guess from its name, so the order and the labels may differ too",
        ),
    };
    let file = with_extension(name, ".bst");
    remark(message, extent).note(format!(
        "for the exact list, put `{file}` or BibTeX's `{stem}.bbl` beside the document, or name a TeX tree with `--texmf DIR`"
    ))
}
