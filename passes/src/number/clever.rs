//! cleveref's references, which say what kind of thing they refer to.

use mathc_ir::command::NUMBER_SIGN;

use super::event::Answer;
use super::references::{Referrer, Resolved, link, text, with_initial};

/// How many times one kind may stand for another. It ends a circle of them.
const MAX_ALIASES: usize = 8;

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

/// A number as what comes before its last digits, and those.
fn split_number(text: &str) -> (&str, Option<u32>) {
    let stem = text.trim_end_matches(|last: char| last.is_ascii_digit());
    (stem, text[stem.len()..].parse().ok())
}

/// The kind whose words a `kind` has if it has none of its own.
fn parent_kind(kind: &str) -> Option<&str> {
    match kind {
        "subsection" | "subsubsection" => Some("section"),
        "subfigure" | "subtable" | "subequation" | "subappendix" => Some(&kind["sub".len()..]),
        _ => None,
    }
}

impl Referrer<'_> {
    /// `\cref`, `\Cref`, or the same for a range.
    pub(super) fn clever(&mut self, names: &str, capital: bool, is_range: bool) -> Answer {
        let groups = self.groups(names);
        let group = |(index, (kind, group)): (usize, (String, Vec<Resolved>))| {
            self.clever_group(&kind, group, capital && index == 0, is_range)
        };
        self.listed(groups.into_iter().enumerate().map(group).collect(), "group")
    }

    /// `\labelcref`, `\namecref` or a similar command, whose name without a backslash is `form`.
    pub(super) fn clever_form(&mut self, form: &str, names: &str) -> Answer {
        let groups = self.groups(names);
        if form == "labelcref" {
            let numbers = groups
                .into_iter()
                .map(|(kind, mut group)| self.numbers(&kind, &runs(&mut group, false)));
            return self.listed(numbers.collect(), "group");
        }

        let Some((kind, _)) = groups.first() else {
            return Vec::new();
        };
        let word = self.clever_word(kind, form.contains("Cref"), form.ends_with('s'));
        vec![text(if form.starts_with("lc") {
            with_initial(&word, false)
        } else {
            word
        })]
    }

    /// What `names` stand for. Things of one kind share a word, in the order in which the kinds first appear.
    fn groups(&mut self, names: &str) -> Vec<(String, Vec<Resolved>)> {
        let mut groups: Vec<(String, Vec<Resolved>)> = Vec::new();
        for name in names
            .split(',')
            .map(|name| name.trim().trim_matches(['{', '}']))
        {
            // An empty name only keeps its neighbours from becoming a range.
            if name.is_empty() && names.contains(',') {
                continue;
            }
            let resolved = self.resolve_number(name);
            let kind = self.clever_kind(&resolved.0.kind);
            match groups.iter_mut().find(|(known, _)| *known == kind) {
                Some((_, group)) => group.push(resolved),
                None => groups.push((kind, vec![resolved])),
            }
        }
        groups
    }

    /// The kind whose words and formats `kind` has.
    fn clever_kind(&self, kind: &str) -> String {
        let aliases = std::iter::successors(Some(kind), |kind| self.declared(kind, "alias"));
        let kind = aliases.take(MAX_ALIASES).last().unwrap_or(kind);

        let has_own_words = ["cref", "Cref", "crefformat"]
            .iter()
            .any(|usage| self.declared(kind, usage).is_some());
        parent_kind(kind)
            .filter(|_| !has_own_words)
            .unwrap_or(kind)
            .to_owned()
    }

    /// What joins two items, such as `\creflastconjunction` for "last".
    fn conjunction(&self, place: &str) -> &str {
        self.declared("conjunction", place).unwrap_or(match place {
            "pair" | "pairgroup" | "last" => " and\u{a0}",
            "lastgroup" => ", and\u{a0}",
            "range" => " to\u{a0}",
            _ => ", ",
        })
    }

    /// `a`, `a and b`, or `a, b and c`. `level` is "group" if the items are of different kinds.
    fn listed(&self, items: Vec<Answer>, level: &str) -> Answer {
        let (count, mut answer) = (items.len(), Vec::new());
        for (index, item) in items.into_iter().enumerate() {
            let place = match index + 1 {
                1 => None,
                _ if count == 2 => Some("pair"),
                number if number == count => Some("last"),
                _ => Some("middle"),
            };
            answer.extend(place.map(|place| text(self.conjunction(&format!("{place}{level}")))));
            answer.extend(item);
        }
        answer
    }

    /// The word of `\cref`, or of `\Cref` if `capital`.
    fn clever_word(&self, kind: &str, capital: bool, is_plural: bool) -> String {
        let options = self.numbering.settings.get("cleveref");
        let has = |option| options.is_some_and(|options| options.contains(option));
        let ending = if is_plural { "s" } else { "" };

        let commands = if capital {
            ["Cref", "cref"]
        } else {
            ["cref", "Cref"]
        };
        let [own, other] =
            commands.map(|command| self.declared(kind, &format!("{command}{ending}")));
        let word = match (own, other, kind) {
            (Some(word), ..) => return word.to_owned(),
            (_, Some(word), _) => word.to_owned(),
            (.., "equation") if !capital && !has("noabbrev") => format!("eq{ending}."),
            (.., "figure") if !capital && !has("noabbrev") => format!("fig{ending}."),
            _ => {
                let word = self.declared(kind, "title").unwrap_or(kind);
                if is_plural {
                    plural(word)
                } else {
                    word.to_owned()
                }
            }
        };
        with_initial(&word, capital || has("capitali"))
    }

    fn clever_group(
        &self,
        kind: &str,
        mut group: Vec<Resolved>,
        capital: bool,
        is_range: bool,
    ) -> Answer {
        let is_plural = group.len() > 1;
        let runs = runs(&mut group, is_range);
        if let Some(formatted) = self.formatted_runs(kind, &runs, capital) {
            return formatted;
        }

        let word =
            (!kind.is_empty()).then(|| text(self.clever_word(kind, capital, is_plural) + "\u{a0}"));
        word.into_iter().chain(self.numbers(kind, &runs)).collect()
    }

    /// The numbers of `runs`, without a word before them.
    fn numbers(&self, kind: &str, runs: &[&[Resolved]]) -> Answer {
        let number = |(found, target): &Resolved| {
            let shown = match self.declared(kind, "labelformat") {
                Some(format) => format.replace(NUMBER_SIGN, &found.text),
                None if kind == "equation" => format!("({})", found.text),
                None => found.text.clone(),
            };
            link(shown, target.clone())
        };
        let runs = runs.iter().map(|run| match run {
            [first, .., last] => vec![number(first), text(self.conjunction("range")), number(last)],
            _ => run.iter().map(number).collect(),
        });
        self.listed(runs.collect(), "")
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
                format.split_at(format.find(NUMBER_SIGN).filter(|_| index > 0).unwrap_or(0));
            let shown = format
                .replacen(NUMBER_SIGN, &first.text, 1)
                .replace(NUMBER_SIGN, &last.text);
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
}

/// `group` in order, as single numbers and ranges. Three or more numbers in a row become a range.
fn runs(group: &mut [Resolved], is_range: bool) -> Vec<&[Resolved]> {
    if is_range {
        return vec![group];
    }
    group.sort_by_key(|(found, _)| {
        let parts = found.text.split('.');
        parts
            .map(|part| (part.len(), part.to_owned()))
            .collect::<Vec<_>>()
    });

    let follows = |(first, _): &Resolved, (second, _): &Resolved| {
        let ((stem, first), (same, second)) =
            (split_number(&first.text), split_number(&second.text));
        stem == same && first.is_some() && first.and_then(|first| first.checked_add(1)) == second
    };
    let in_a_row = group.chunk_by(follows);
    in_a_row
        .flat_map(|run| run.chunks(if run.len() > 2 { run.len() } else { 1 }))
        .collect()
}
