//! The text of `\ref`, `\cref` and similar commands.

use mathc_ir::Code;
use mathc_ir::command::ReferenceStyle;
use mathc_ir::document::{Deferred, SharedTarget, Target};

use super::event::{Answer, Part};
use super::numbering::{Found, Numbering, Outside};

/// What stands for a number in a `\crefformat`.
const NUMBER: char = '\u{fffc}';

pub(super) struct Referrer<'r> {
    pub numbering: &'r Numbering,
    pub outside: &'r dyn Outside,
    pub report: &'r mut dyn FnMut(Code, String),
}

/// What a label stands for, and where a link to it leads, if there can be one.
type Resolved = (Found, Option<SharedTarget>);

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

fn with_initial(word: &str, is_capital: bool) -> String {
    let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
    (if is_capital {
        first.to_uppercase()
    } else {
        first.to_lowercase()
    }) + rest
}

fn plural(word: &str) -> String {
    match word
        .strip_suffix('y')
        .filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u']))
    {
        Some(stem) => format!("{stem}ies"),
        None if word.ends_with("ix") => format!("{}ces", &word[..word.len() - 1]),
        None if word.ends_with('s') => word.to_owned(),
        None => format!("{word}s"),
    }
}

/// `a`, `a and b`, or `a, b and c`.
fn listed(items: Vec<Answer>, before_last: &str) -> Answer {
    let count = items.len();
    let separator = |index: usize| {
        (index > 0).then(|| {
            text(if index + 1 < count {
                ", "
            } else if count == 2 {
                " and\u{a0}"
            } else {
                before_last
            })
        })
    };
    items
        .into_iter()
        .enumerate()
        .flat_map(|(index, item)| separator(index).into_iter().chain(item))
        .collect()
}

/// A number as what comes before its last digits, and those.
fn split_number(text: &str) -> (&str, Option<u32>) {
    let stem = text.trim_end_matches(|last: char| last.is_ascii_digit());
    (stem, text[stem.len()..].parse().ok())
}

impl Referrer<'_> {
    /// The target of a link to `found`, which is in `document` or else in this one.
    pub fn target(&self, document: Option<&str>, found: &Found) -> Option<SharedTarget> {
        if !self.outside.has_links() {
            return None;
        }
        let document = match document {
            Some(name) => Some(self.outside.output_path(name)?.into()),
            None => None,
        };
        Some(SharedTarget::new(Target {
            document,
            page: found.page.as_deref().map(Box::from),
            anchor: found.anchor.as_str().into(),
        }))
    }

    /// Finds the label `name` in this document, or else in one of its external documents.
    fn resolve(&mut self, name: &str) -> Resolved {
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
        if let ReferenceStyle::Clever { capital, is_range } = style {
            let all = names
                .split(',')
                .map(|name| self.resolve(name.trim().trim_matches(['{', '}'])))
                .collect();
            return self.clever(all, capital, is_range);
        }
        let (found, target) = self.resolve(names);
        let shown = match style {
            ReferenceStyle::Parenthesized => {
                return vec![text("("), link(found.text, target), text(")")];
            }
            _ if found.kind.is_empty() && found.text == "??" => found.text,
            ReferenceStyle::Named => {
                format!("{}\u{a0}{}", self.automatic_word(&found.kind), found.text)
            }
            ReferenceStyle::Title => found.section.title.clone(),
            // There are no pages, so the section must do.
            ReferenceStyle::Page => format!("§{}", found.section.number),
            _ => found.text,
        };
        vec![link(shown, target)]
    }

    fn declared(&self, kind: &str, usage: &str) -> Option<&str> {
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

    /// The word of `\cref`, or of `\Cref` if `capital`.
    fn clever_word(&self, kind: &str, capital: bool, is_plural: bool) -> String {
        let has = |option| {
            self.numbering
                .settings
                .get("cleveref")
                .is_some_and(|options| options.contains(option))
        };
        let is_capital = capital || has("capitali");
        let [own, other] = if capital {
            ["Cref", "cref"]
        } else {
            ["cref", "Cref"]
        }
        .map(|command| {
            self.declared(
                kind,
                &format!("{command}{}", if is_plural { "s" } else { "" }),
            )
        });
        let word = match (own, other, kind) {
            (Some(word), ..) => return word.to_owned(),
            (_, Some(word), _) => word.to_owned(),
            (.., "equation" | "figure") if !capital && !has("noabbrev") => {
                format!(
                    "{}{}.",
                    if kind == "figure" { "fig" } else { "eq" },
                    if is_plural { "s" } else { "" }
                )
            }
            _ => {
                let word = self.declared(kind, "title").unwrap_or(kind);
                if is_plural {
                    plural(word)
                } else {
                    word.to_owned()
                }
            }
        };
        with_initial(&word, is_capital)
    }

    fn clever(&self, all: Vec<Resolved>, capital: bool, is_range: bool) -> Answer {
        // Things of one kind share a word, in the order in which the kinds first appear.
        let mut groups: Vec<(String, Vec<Resolved>)> = Vec::new();
        for resolved in all {
            let kind = if resolved.0.kind.ends_with("subsection") {
                "section"
            } else {
                &resolved.0.kind
            }
            .to_owned();
            match groups.iter_mut().find(|(known, _)| *known == kind) {
                Some((_, group)) => group.push(resolved),
                None => groups.push((kind, vec![resolved])),
            }
        }

        let group = |(index, (kind, group)): (usize, (String, Vec<Resolved>))| {
            self.clever_group(&kind, group, capital && index == 0, is_range)
        };
        listed(
            groups.into_iter().enumerate().map(group).collect(),
            ", and\u{a0}",
        )
    }

    fn clever_group(
        &self,
        kind: &str,
        mut group: Vec<Resolved>,
        capital: bool,
        is_range: bool,
    ) -> Answer {
        if !is_range {
            group.sort_by_key(|(found, _)| {
                found
                    .text
                    .split('.')
                    .map(|part| (part.len(), part.to_owned()))
                    .collect::<Vec<_>>()
            });
        }

        // Three or more numbers in a row become a range.
        let number = |(found, target): &Resolved| {
            vec![link(
                if kind == "equation" {
                    format!("({})", found.text)
                } else {
                    found.text.clone()
                },
                target.clone(),
            )]
        };
        let follows = |(first, _): &Resolved, (second, _): &Resolved| {
            let ((stem, first), (same, second)) =
                (split_number(&first.text), split_number(&second.text));
            is_range
                || (stem == same
                    && first.is_some()
                    && first.and_then(|first| first.checked_add(1)) == second)
        };
        let mut runs: Vec<&[Resolved]> = Vec::new();
        for run in group.chunk_by(follows) {
            runs.extend(run.chunks(if is_range || run.len() > 2 {
                run.len()
            } else {
                1
            }));
        }
        if let Some(formatted) = self.formatted_runs(kind, &runs, capital) {
            return formatted;
        }

        let runs = runs.iter().map(|run| match run {
            [first, .., last] => [number(first), vec![text(" to\u{a0}")], number(last)].concat(),
            _ => run.iter().flat_map(number).collect(),
        });
        let word =
            Some(self.clever_word(kind, capital, group.len() > 1)).filter(|_| !kind.is_empty());
        word.map(|word| text(word + "\u{a0}"))
            .into_iter()
            .chain(listed(runs.collect(), " and\u{a0}"))
            .collect()
    }

    /// `runs`, each one number or a range, in the formats that the document has given, if it has given them all.
    fn formatted_runs(&self, kind: &str, runs: &[&[Resolved]], capital: bool) -> Option<Answer> {
        let formatted = |(index, run): (usize, &&[Resolved])| {
            let place = match (index, runs.len()) {
                (_, 1) => "",
                (0, _) => " first",
                (_, 2) => " second",
                (index, count) if index + 1 < count => " middle",
                _ => " last",
            };
            let shape = if run.len() > 1 {
                "rangeformat"
            } else {
                "format"
            };
            let declared = |command: &str| self.declared(kind, &format!("{command}{shape}{place}"));
            let format = declared("Cref").filter(|_| capital).or(declared("cref"))?;

            let ((first, target), (last, _)) = (run.first()?, run.last()?);

            // What joins an item to the one before is no part of its link.
            let (joint, format) =
                format.split_at(format.find(NUMBER).filter(|_| index > 0).unwrap_or(0));
            let shown = format
                .replacen(NUMBER, &first.text, 1)
                .replace(NUMBER, &last.text);
            let joint = (!joint.is_empty()).then(|| text(joint));
            Some(
                joint
                    .into_iter()
                    .chain([link(shown, target.clone())])
                    .collect(),
            )
        };
        let parts: Option<Vec<Answer>> = runs.iter().enumerate().map(formatted).collect();
        Some(parts?.concat())
    }

    pub fn image(&mut self, path: &str) -> Answer {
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

        match self.outside.image(&paths) {
            Ok(path) => vec![Part::Text(path)],
            Err((code, message)) => {
                (self.report)(code, message);
                Vec::new()
            }
        }
    }
}
