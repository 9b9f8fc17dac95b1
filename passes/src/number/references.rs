//! The text of `\ref` and similar commands, and the paths of images.

use mathc_ir::Code;
use mathc_ir::command::{NUMBER_SIGN, ReferenceStyle};
use mathc_ir::document::{Deferred, SharedTarget};

use super::event::{Answer, Part};
use super::numbering::{Found, FoundImage, Numbering, Outside};

/// The kind of a target that stands for an unknown command or environment, which may have numbered something.
const UNKNOWN_KIND: &str = "?";
/// The kind of an equation that `showonlyrefs` leaves without a number.
pub(super) const HIDDEN_KIND: &str = "hidden equation";

pub(super) struct Referrer<'r> {
    pub numbering: &'r Numbering,
    pub outside: &'r dyn Outside,
    pub report: &'r mut dyn FnMut(Code, String),
}

/// What a label stands for, and where a link to it leads, if there can be one.
pub(super) type Resolved = (Found, Option<SharedTarget>);

pub(super) fn text(text: impl Into<String>) -> Part {
    Part::Text(text.into())
}

pub(super) fn link(shown: String, target: Option<SharedTarget>) -> Part {
    match target {
        Some(target) => Part::Link {
            text: Some(Deferred::Known(shown)),
            target: Deferred::Known(target),
        },
        None => Part::Text(shown),
    }
}

pub(super) fn with_initial(word: &str, is_capital: bool) -> String {
    let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
    (if is_capital {
        first.to_uppercase()
    } else {
        first.to_lowercase()
    }) + rest
}

impl Referrer<'_> {
    /// The target of a link to `found`, which is in `document` or else in this one.
    pub fn target(&self, document: Option<&str>, found: &Found) -> Option<SharedTarget> {
        if !self.outside.has_links() {
            return None;
        }
        let document = match document {
            Some(name) => Some(self.outside.output_path(name)?),
            None => None,
        };
        Some(found.target_in(document))
    }

    /// Like [`Self::resolve`], for a reference that shows the number.
    pub(super) fn resolve_number(&mut self, name: &str) -> Resolved {
        let (found, target) = self.resolve(name);
        let problem = match found.kind.as_str() {
            UNKNOWN_KIND => "belongs to something that mathc does not know, so it has no number",
            HIDDEN_KIND => "has no number, since `showonlyrefs` counts only `\\eqref`",
            "" if found.text.is_empty() => "follows nothing that has a number",
            _ => return (found, target),
        };
        (self.report)(
            Code::UnnumberedLabel,
            format!("the label `{name}` {problem}"),
        );
        (
            Found {
                kind: String::new(),
                ..found
            },
            target,
        )
    }

    /// Finds the label `name` in this document, or else in one of its external documents.
    pub(super) fn resolve(&mut self, name: &str) -> Resolved {
        if let Some(found) = self.numbering.labels.get(name) {
            return (found.clone(), self.target(None, found));
        }

        for (prefix, document) in &self.numbering.externals {
            if let Some(label) = name.strip_prefix(prefix)
                && let Some(found) = self.outside.label(document, label)
            {
                let target = self.target(Some(document), &found);
                return (found, target);
            }
        }

        let message = format!("nothing has the label `{name}`");
        (self.report)(Code::UndefinedLabel, message);
        let unknown = Found {
            text: "??".into(),
            ..Found::default()
        };
        (unknown, None)
    }

    pub fn label_link(&mut self, name: &str) -> Answer {
        // Another document need not be read for a link that could not be made.
        let mut others = self
            .numbering
            .externals
            .iter()
            .filter(|(prefix, _)| name.starts_with(prefix))
            .peekable();
        if !self.numbering.labels.contains_key(name)
            && others.peek().is_some()
            && others.all(|(_, other)| self.outside.output_path(other).is_none())
        {
            return vec![Part::Argument(0)];
        }

        let (_, target) = self.resolve(name);
        vec![match target {
            Some(target) => Part::Link {
                text: None,
                target: Deferred::Known(target),
            },
            None => Part::Argument(0),
        }]
    }

    pub fn reference(&mut self, style: ReferenceStyle, names: &str) -> Answer {
        let (found, target) = match style {
            ReferenceStyle::Clever { capital, is_range } => {
                return self.clever(names, capital, is_range);
            }
            ReferenceStyle::Title | ReferenceStyle::Page => self.resolve(names),
            _ => self.resolve_number(names),
        };
        let shown = match style {
            ReferenceStyle::Parenthesized => {
                return vec![text("("), link(found.text, target), text(")")];
            }
            _ if found.kind.is_empty() && found.text == "??" => found.text,
            ReferenceStyle::Named => {
                let word = self.automatic_word(&found.kind);
                match word.contains(NUMBER_SIGN) {
                    true => word.replace(NUMBER_SIGN, &found.text),
                    false => format!("{word}\u{a0}{}", found.text),
                }
            }
            ReferenceStyle::Title => found
                .title
                .as_deref()
                .unwrap_or(&found.section.title)
                .to_owned(),
            // There are no pages, so the section must do.
            ReferenceStyle::Page => format!("§{}", found.section.number),
            _ => found.text,
        };
        vec![link(shown, target)]
    }

    pub(super) fn declared(&self, kind: &str, usage: &str) -> Option<&str> {
        self.numbering
            .words
            .get(&(kind.to_owned(), usage.to_owned()))
            .map(String::as_str)
    }

    /// The word of `\autoref`.
    fn automatic_word(&self, kind: &str) -> String {
        let is_small = kind.contains("section")
            || matches!(kind, "chapter" | "item" | "footnote" | "paragraph");
        self.declared(kind, "auto")
            .or(self.declared(kind, "title"))
            .map_or_else(|| with_initial(kind, !is_small), str::to_owned)
    }

    pub fn image(&mut self, path: &str, needs_size: bool) -> Answer {
        let folders = self
            .numbering
            .settings
            .get("graphicspath")
            .map_or("", String::as_str)
            .split(['{', '}'])
            .filter(|folder| !folder.trim().is_empty());
        let paths: Vec<_> = [""]
            .into_iter()
            .chain(folders)
            .map(|folder| format!("{folder}{path}"))
            .collect();

        match self.outside.image(&paths, needs_size) {
            Ok(FoundImage { path, size }) => {
                let size = size.map(|size| Part::Size(size.map(|points| (points * 1000.0) as u32)));
                [Part::Text(path)].into_iter().chain(size).collect()
            }
            Err((code, message)) => {
                (self.report)(code, message);
                Vec::new()
            }
        }
    }
}
