//! The list of a database by itself: as a `.bbl` file, or as a document.

use mathc_ir::{Code, Span};
use mathc_passes::bibliography::Design;

use super::lists::{List, Order, Purpose, Style, list};
use super::{ChosenStyle, Settings};
use crate::queries::database::Db;
use crate::queries::typeset::walker::Walker;
use crate::{Diagnostic, Source};

impl Settings {
    /// `first` and the databases that follow it.
    pub fn databases(&self, first: &Source) -> Vec<Source> {
        [first]
            .into_iter()
            .chain(&self.more_databases)
            .cloned()
            .collect()
    }

    /// The keys to list, where `*` stands for all.
    pub fn listed_keys(&self) -> Vec<String> {
        if self.keys.is_empty() {
            vec!["*".to_owned()]
        } else {
            self.keys.clone()
        }
    }

    /// The built-in style that is chosen, or that is most like the chosen file.
    fn design(&self) -> &'static Design {
        match &self.style {
            Some(ChosenStyle::File(file)) => Design::nearest(file.name(), true),
            Some(ChosenStyle::Named(name)) => Design::nearest(name, false),
            None => Design::nearest("plain", false),
        }
    }

    /// The list of `source`, and all that is wrong with it.
    fn list<'db>(
        &self,
        db: &'db dyn Db,
        source: &Source,
        purpose: Purpose,
    ) -> (&'db List, Vec<Diagnostic>) {
        let style = match &self.style {
            Some(ChosenStyle::File(file)) => Style::File(file.clone()),
            _ => Style::BuiltIn(*self.design()),
        };
        let list = list(
            db,
            Order::new(
                db,
                self.databases(source),
                self.listed_keys(),
                style,
                self.rules,
                purpose,
            ),
        );
        (
            list,
            [
                list.diagnostics.clone(),
                missing_keys(source, &list.missing),
            ]
            .concat(),
        )
    }
}

/// A warning for each of the `keys` that were to be listed, and that no database has.
pub(super) fn missing_keys(source: &Source, keys: &[String]) -> Vec<Diagnostic> {
    source.locate(keys.iter().map(|key| {
        let message = format!("the database has no entry `{key}`");
        mathc_ir::Diagnostic::warning(Code::UndefinedCitation, Span::default(), message)
    }))
}

/// What BibTeX would write for `source`.
pub(crate) fn bbl_file(
    db: &dyn Db,
    source: &Source,
    settings: &Settings,
) -> (String, Vec<Diagnostic>) {
    let (list, diagnostics) = settings.list(db, source, Purpose::File);
    (list.generated.text.clone(), diagnostics)
}

impl Walker<'_> {
    /// Reads the list of `source` as a whole document.
    pub(in crate::queries::typeset) fn database(&mut self, source: &Source) {
        let settings = self.bibliography_settings();
        let (list, diagnostics) = settings.list(self.db, source, Purpose::Alone);
        self.walk.diagnostics.extend(diagnostics);
        self.add_files(settings.databases(source));

        let start = match (&settings.style, settings.design()) {
            (Some(ChosenStyle::File(_)), design) | (_, design) if design.is_by_author() => {
                r"\usepackage{natbib}"
            }
            (Some(ChosenStyle::File(_)), _) => r"\usepackage[numbers]{natbib}",
            (_, design) if !Design::is_exact(design.name()) => r"\usepackage[numbers]{natbib}",
            _ => "",
        };
        let start = &format!(r"{start}\csname mathc@providesigns\endcsname");
        match settings.style {
            // A style's own definitions are local to its list, so that is read as one block.
            Some(ChosenStyle::File(_)) => {
                self.supply("list|", list.generated.clone().into());
                self.made_block(
                    &format!(r"{start}\csname mathc@lonelist\endcsname"),
                    source,
                    Span::default(),
                );
            }
            _ => self.made_blocks(start, &list.generated, source),
        }
    }
}
