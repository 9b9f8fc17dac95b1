//! Citations as biblatex's standard styles write them.

use super::works::Works;
use super::{Cited, NOTE_AFTER, joined, labels};
use crate::bibliography::biblatex::{CitationStyle, Family};
use crate::number::event::{Answer, Citation, Part};
use crate::number::references::text;

pub(super) struct Style<'s> {
    works: &'s Works,
    style: CitationStyle<'s>,
}

impl<'s> Style<'s> {
    pub fn new(works: &'s Works) -> Self {
        let name = works.biblatex.get("style").map_or("", String::as_str);
        Self {
            works,
            style: CitationStyle::named(name),
        }
    }

    /// A fixed word or a setting.
    fn word(&self, name: &str) -> &'s str {
        self.works.biblatex.get(name).map_or("", String::as_str)
    }

    fn has_labels(&self) -> bool {
        matches!(self.style.family, Family::Numeric | Family::Alphabetic)
    }

    /// Whether each label has brackets of its own.
    fn is_verbose(&self) -> bool {
        matches!(self.style.variant, "verb" | "ieee")
    }

    fn between(&self) -> &'static str {
        if self.style.family == Family::Numeric {
            ", "
        } else {
            "; "
        }
    }

    fn brackets(&self) -> [&'static str; 2] {
        if self.has_labels() {
            ["[", "]"]
        } else {
            ["(", ")"]
        }
    }

    pub fn citation(&self, citation: &Citation, mut cited: Vec<Cited<'_>>) -> Answer {
        if !self.word("sorts").is_empty() {
            cited.sort_by_key(|one| {
                one.number()
                    .map_or((1, one.work.rank), |number| (0, number as usize))
            });
        }

        let (form, has_star) = (
            citation.form.trim_end_matches('*'),
            citation.form.ends_with('*'),
        );
        let [open, close] = self.brackets();
        let (inside, has_brackets) = match form {
            "open" => return vec![text(open)],
            "close" => return vec![text(close)],
            "between" => return vec![text(self.between())],
            "and" => return vec![text(format!(" {} ", self.word("and")))],
            "t" => return self.textual(citation, &cited),
            "super" | "num" if self.has_labels() => {
                return labels(&cited, self.style.compresses(), &text(","), &text("–"));
            }
            "author" | "year" | "title" | "date" => (self.parts(form, has_star, &cited), false),
            "yearpar" => (self.parts("year", true, &cited), true),
            "alt" if self.has_labels() => (
                joined(
                    [
                        self.parts("author", false, &cited),
                        self.labels(&cited, false),
                    ],
                    " ",
                ),
                false,
            ),
            "" | "p" if self.has_labels() => {
                let are_apart =
                    self.style.variant == "ieee" || (self.is_verbose() && form.is_empty());
                (self.labels(&cited, are_apart), true)
            }
            _ if self.has_labels() => (self.labels(&cited, false), false),
            _ => {
                let before_year = if form == "alt" || self.word("like natbib").is_empty() {
                    " "
                } else {
                    ", "
                };
                let groups = self
                    .groups(&cited)
                    .map(|group| self.named(group, cited.len(), has_star, before_year));
                (joined(groups, self.between()), form == "p")
            }
        };

        let inside = [citation.note_before(), self.noted(citation, inside)].concat();
        match has_brackets {
            true => [vec![text(open)], inside, vec![text(close)]].concat(),
            false => inside,
        }
    }

    /// `answer` with the note after it. A number there is one of a page.
    fn noted(&self, citation: &Citation, mut answer: Answer) -> Answer {
        let Some(note) = citation.argument(NOTE_AFTER) else {
            return answer;
        };
        if !answer.is_empty() {
            answer.push(text(", "));
        }

        let is_numeral = |word: &str| {
            word.bytes().all(|byte| byte.is_ascii_digit())
                || word.bytes().all(|byte| b"ivxlcdm".contains(&byte))
                || word.bytes().all(|byte| b"IVXLCDM".contains(&byte))
        };
        let numerals: Vec<_> = citation
            .note
            .split(['-', '–', ',', ';', '+', '/'])
            .map(str::trim)
            .collect();
        if citation.note.is_empty() || !numerals.iter().all(|word| is_numeral(word)) {
            answer.push(note);
            return answer;
        }

        let word = self.word(if numerals.len() > 1 { "pages" } else { "page" });
        let pages = citation.note.replace("--", "-").replace('-', "–");
        answer.push(text(format!("{word}\u{a0}{pages}")));
        answer
    }

    fn labels(&self, cited: &[Cited<'_>], are_apart: bool) -> Answer {
        let [between, dash] = match are_apart {
            true => [format!("]{}[", self.between()), "]–[".to_owned()],
            false => [self.between().to_owned(), "–".to_owned()],
        };
        labels(cited, self.style.compresses(), &text(between), &text(dash))
    }

    /// The runs of works whose authors are named once.
    fn groups<'c>(&self, cited: &'c [Cited<'c>]) -> impl Iterator<Item = &'c [Cited<'c>]> {
        let merges = self.style.compresses() || (self.has_labels() && !self.is_verbose());
        cited.chunk_by(move |first, second| {
            merges && !first.work.authors.is_empty() && first.work.authors == second.work.authors
        })
    }

    fn title(&self, one: &Cited<'_>) -> Answer {
        let title = one.link(&one.work.title);
        match one.work.has_quoted_title {
            _ if one.work.title.is_empty() => Vec::new(),
            true => vec![
                text(self.word("openquote")),
                title,
                text(self.word("closequote")),
            ],
            false => vec![Part::Emphasis(Box::new(title))],
        }
    }

    /// What names `one` in a sentence: its authors, or else its title.
    fn who(&self, one: &Cited<'_>) -> Answer {
        match &*one.work.authors {
            "" => self.title(one),
            authors => vec![text(authors)],
        }
    }

    /// Whether "ibid." stands for `one`, which is among `count` works.
    fn is_ibidem(&self, one: &Cited<'_>, count: usize) -> bool {
        one.is_repeated && count == 1 && ["ibid", "icomp", "ticomp"].contains(&self.style.variant)
    }

    /// The years or the titles of `group`. Unless they stand alone, a terse style leaves out the title of an only work.
    fn what(&self, group: &[Cited<'_>], is_alone: bool) -> Answer {
        let is_terse = !is_alone && ["terse", "tcomp", "ticomp"].contains(&self.style.variant);
        if self.style.family == Family::AuthorTitle {
            let is_needed = |one: &&Cited<'_>| {
                let name_is_enough = is_terse && one.work.is_only_work;
                !one.work.authors.is_empty() && !name_is_enough
            };
            return joined(
                group.iter().filter(is_needed).map(|one| self.title(one)),
                ", ",
            );
        }

        let mut answer = Vec::new();
        for (index, one) in group.iter().enumerate() {
            let (year, letter) = (&one.work.year, &one.work.letter);
            match index.checked_sub(1).map(|before| &group[before].work.year) {
                Some(before) if before == year => answer.extend([text(","), one.link(letter)]),
                Some(_) => answer.extend([text(", "), one.link(format!("{year}{letter}"))]),
                None if year.is_empty() => {}
                None => answer.push(one.link(format!("{year}{letter}"))),
            }
        }
        answer
    }

    /// `group` in a style without labels. A star leaves the authors out.
    fn named(
        &self,
        group: &[Cited<'_>],
        count: usize,
        has_star: bool,
        before_year: &str,
    ) -> Answer {
        let first = &group[0];
        match (self.style.family, &*first.work.label) {
            _ if self.is_ibidem(first, count) => vec![first.link(self.word("ibidem"))],
            (_, "") if has_star => self.what(group, true),
            (Family::AuthorYear, "") => {
                joined([self.who(first), self.what(group, false)], before_year)
            }
            (_, "") => joined([self.who(first), self.what(group, false)], ", "),
            (_, shorthand) => vec![first.link(shorthand)],
        }
    }

    fn textual(&self, citation: &Citation, cited: &[Cited<'_>]) -> Answer {
        let groups: Vec<_> = self.groups(cited).collect();
        let [open, close] = self.brackets();

        let mut answer = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            let is_last = index + 1 == groups.len();
            let mut inside = match &*group[0].work.label {
                _ if self.has_labels() => self.labels(group, self.is_verbose()),
                _ if self.is_ibidem(&group[0], cited.len()) => {
                    vec![group[0].link(self.word("ibidem"))]
                }
                "" => self.what(group, false),
                shorthand => vec![group[0].link(shorthand)],
            };
            if index == 0 {
                inside.splice(..0, citation.note_before());
            }
            if is_last {
                inside = self.noted(citation, inside);
            }

            let comma = if index > 1 {
                self.word("finalandcomma")
            } else {
                ""
            };
            match index {
                0 => {}
                _ if is_last => answer.push(text(format!("{comma} {} ", self.word("and")))),
                _ => answer.push(text(", ")),
            }
            match &*group[0].work.all_authors {
                all if citation.form.ends_with('*')
                    && !all.is_empty()
                    && !self.word("like natbib").is_empty() =>
                {
                    answer.push(text(all))
                }
                _ => answer.extend(self.who(&group[0])),
            }
            if !inside.is_empty() {
                answer.extend(
                    [
                        vec![text(format!("\u{a0}{open}"))],
                        inside,
                        vec![text(close)],
                    ]
                    .concat(),
                );
            }
        }
        answer
    }

    /// One part of each work.
    fn parts(&self, form: &str, has_star: bool, cited: &[Cited<'_>]) -> Answer {
        let part = |one: &Cited<'_>| {
            let work = &one.work;
            let shown = match (form, has_star) {
                ("title", _) => return self.title(one),
                ("author", true) => work.all_authors.clone(),
                ("author", false) => work.authors.clone(),
                ("date", _) => work.date.clone(),
                (_, true) if self.style.family == Family::AuthorYear => {
                    format!("{}{}", work.year, work.letter)
                }
                _ => work.year.clone(),
            };
            if shown.is_empty() {
                Vec::new()
            } else {
                vec![one.link(shown)]
            }
        };
        joined(cited.iter().map(part), self.between())
    }
}
