//! Makes a list in a built-in style: finds the entries, sorts and labels them, and sets each.

use mathc_ir::Diagnostic;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::catalog::{Design, Labels};
use super::entry::{Entry, Field};
use super::labels::{self, suffix};
use super::list::{Reference, References};

use super::select::{Manner, select};
use super::template::{Setter, Words};
use super::text::{Rules, add_period};
use super::{Database, biblatex, layout, links};

/// Fewer are not worth another thread.
const ENTRIES_PER_TASK: usize = 256;

/// No citation names all of a larger collaboration.
const MOST_CITED: usize = 100;

/// An entry with its place in the list.
struct Ranked<'a> {
    entry: Entry<'a>,
    sort_key: String,
    /// Its label in the style `alpha`, or else how its authors are cited.
    label: String,
    /// Entries of one group would have the same label, and so each gets a letter.
    group: String,
    letter: String,
}

/// The list of the entries that `keys` cite. Keys that no database has are left out, for the caller to report.
pub fn format(
    databases: &[Database<'_>],
    keys: &[String],
    design: &Design,
    rules: Rules,
    diagnostics: &mut Vec<Diagnostic>,
) -> References {
    let is_short = design.is_short();
    let (mut entries, preamble) = select(
        databases,
        keys,
        Manner::Bibtex { rules, is_short },
        diagnostics,
    );

    // An entry that only steers a `.bst` file is no work.
    let words = Words::new("english", []);
    if rules == Rules::Improved {
        entries.retain(|entry| !matches!(&*entry.kind, "ieeetranbstctl" | "control"));
    }
    for entry in &mut entries {
        if rules == Rules::Improved {
            biblatex::translate(entry, is_short, &words);
            entry
                .members
                .iter_mut()
                .for_each(|member| biblatex::translate(member, is_short, &words));
        }
        layout::check_fields(entry, diagnostics);
    }

    let setting = |name| design.templates()?.setting(name);
    let formatter = Formatter {
        design,
        rules,
        setter: design
            .templates()
            .map(|layout| Setter::new(layout, &words, rules)),
        and: setting("cited and").unwrap_or("and"),
        most_cited: setting("most cited names")
            .and_then(|most| most.parse().ok())
            .unwrap_or(MOST_CITED),
    };
    let in_parallel = entries.into_par_iter().with_min_len(ENTRIES_PER_TASK);
    let mut ranked: Vec<_> = in_parallel.map(|entry| formatter.rank(entry)).collect();
    ranked.sort_by(|first, second| first.sort_key.cmp(&second.sort_key));
    formatter.give_letters(&mut ranked);

    let indexes = (0..ranked.len())
        .into_par_iter()
        .with_min_len(ENTRIES_PER_TASK);
    let items = indexes.map(|index| formatter.reference(&ranked[index], ranked[..index].last()));
    References::new(items.collect(), preamble, design, rules)
}

struct Formatter<'f> {
    design: &'f Design,
    rules: Rules,
    /// What sets entries, unless they have the standard layout.
    setter: Option<Setter<'f>>,
    /// The word between two authors in a citation.
    and: &'f str,
    /// The most authors that a citation ever names.
    most_cited: usize,
}

impl Formatter<'_> {
    fn rank<'a>(&self, entry: Entry<'a>) -> Ranked<'a> {
        let (order, rules) = (self.design.order, self.rules);
        let (sort_key, label, group) = if self.design.labels == Labels::Alpha {
            let (label, sorted) = labels::alphabetic(&entry, rules);
            (order.key(&entry, Some(&sorted), "", rules), label, sorted)
        } else {
            let names = labels::cited_names(&entry, self.and, rules);
            let group = format!("{names}({})", &entry[Field::Year]);
            (order.key(&entry, None, &names, rules), names, group)
        };
        Ranked {
            entry,
            sort_key,
            label,
            group,
            letter: String::new(),
        }
    }

    fn give_letters(&self, ranked: &mut [Ranked<'_>]) {
        let groups: Vec<Vec<&mut Ranked<'_>>> = match self.design.labels {
            Labels::Numbers => return,
            // As in `alpha`, only neighbours are compared.
            Labels::Alpha => {
                let runs = ranked.chunk_by_mut(|first, second| first.group == second.group);
                runs.map(|run| run.iter_mut().collect()).collect()
            }
            _ => {
                let mut groups = FxHashMap::<_, Vec<_>>::default();
                for item in ranked {
                    groups.entry(item.group.clone()).or_default().push(item);
                }
                groups.into_values().collect()
            }
        };

        for group in groups.into_iter().filter(|group| group.len() > 1) {
            for (index, item) in group.into_iter().enumerate() {
                item.letter = suffix(index, self.rules);
            }
        }
    }

    fn reference(&self, ranked: &Ranked<'_>, previous: Option<&Ranked<'_>>) -> Reference {
        let Ranked {
            entry,
            label,
            letter,
            ..
        } = ranked;
        let year = match (self.design.labels, &entry[Field::Year]) {
            (Labels::Natbib, year) if !letter.is_empty() => {
                format!(r"{year}{{\natexlab{{{letter}}}}}")
            }
            (Labels::Comma | Labels::Command, year) => format!("{year}{letter}"),
            (_, year) => year.to_owned(),
        };

        // natbib's styles give no year to an entry that is cited by its `key` field.
        let cited_year = if self.setter.is_none() && *label == entry[Field::Key] {
            ""
        } else {
            &year
        };

        // Braces keep a parenthesis or a comma in a name from ending it.
        let all = || labels::all_names(entry, self.and, self.most_cited, self.rules);
        let braced = || {
            if label.contains(['(', ',']) {
                format!("{{{label}}}")
            } else {
                label.clone()
            }
        };
        let (label, names) = match self.design.labels {
            Labels::Numbers | Labels::Alpha if entry.has(Field::LabelAlpha) => (
                Some(entry[Field::LabelAlpha].to_owned()),
                labels::cited_names(entry, self.and, self.rules),
            ),
            Labels::Numbers => (None, label.clone()),
            Labels::Alpha => (
                Some(format!("{label}{letter}")),
                labels::cited_names(entry, self.and, self.rules),
            ),
            Labels::Natbib => (
                Some(format!(
                    "{{{}({cited_year}){}}}",
                    braced(),
                    all().unwrap_or_default()
                )),
                String::new(),
            ),
            Labels::Comma => (Some(format!("{}, {year}", braced())), label.clone()),
            Labels::Command => {
                let all = all().unwrap_or_else(|| label.clone());
                (
                    Some(format!(
                        r"\protect\citeauthoryear{{{all}}}{{{label}}}{{{year}}}"
                    )),
                    String::new(),
                )
            }
        };

        let works = if entry.members.is_empty() {
            std::slice::from_ref(entry)
        } else {
            &entry.members
        };
        let previous = previous.map(|previous| &previous.entry);
        let mut blocks = self.blocks(&works[0], &year, previous);
        for member in &works[1..] {
            let text = self.blocks(member, &member[Field::Year], None).join(" ");
            if let Some(last) = blocks.last_mut() {
                *last = add_period(&format!("{}; {text}", last.trim_end_matches('.')));
            }
        }

        Reference {
            key: entry.key.to_owned(),
            aliases: entry.aliases().map(str::to_owned).collect(),
            file: entry.file.to_owned(),
            span: entry.span,
            label,
            blocks,
            names,
            year,
            links: works.iter().flat_map(links::links).collect(),
        }
    }

    /// The text of `entry`, which is to show this `year`.
    fn blocks(&self, entry: &Entry<'_>, year: &str, previous: Option<&Entry<'_>>) -> Vec<String> {
        if self.setter.is_none() && year == &entry[Field::Year] {
            return layout::blocks(entry, self.design, self.rules);
        }

        let mut entry = entry.clone();
        entry.set(
            Field::Date,
            [&entry[Field::Month], year].join(" ").trim().to_owned(),
        );
        entry.set(Field::Year, year.to_owned());
        match &self.setter {
            Some(setter) => vec![setter.set(&entry, previous)],
            None => layout::blocks(&entry, self.design, self.rules),
        }
    }
}
