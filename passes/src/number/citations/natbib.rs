//! Citations as natbib writes them. LaTeX's own are its numbered ones.

use super::{BETWEEN, Cited, DASH, NOTE_AFTER, NOTE_BEFORE, joined, labels};
use crate::bibliography::text::unicode;
use crate::keys::key_values;
use crate::number::event::{Answer, Citation};
use crate::number::numbering::Numbering;
use crate::number::references::text;

/// What `\setcitestyle` and the options of packages set.
pub(super) struct Style {
    pub is_by_author: bool,
    open: String,
    close: String,
    /// What goes between works, between authors and year, between the years of the same authors, and before a note.
    between: String,
    before_year: String,
    between_years: String,
    before_note: String,
    /// Whether numbers are raised, and so have no spaces between them.
    is_raised: bool,
    sorts: bool,
    compresses: bool,
    names_all_at_first: bool,
    /// These are no keys of natbib's, but serve the packages that are built on it: whether each work has its authors
    /// and its whole year even after another by the same, and the word that stands for `&` within a sentence.
    repeats_names: bool,
    repeats_years: bool,
    and_in_text: Option<String>,
    /// Whether the author has chosen the punctuation, so that the style of the bibliography cannot.
    is_fixed: bool,
}

impl Style {
    /// Reads the keys of `\setcitestyle`. Those that follow the key `body` were set after the preamble.
    pub fn read(keys: &str, numbering: &Numbering) -> Self {
        let mut style = Self {
            is_by_author: false,
            open: "[".into(),
            close: "]".into(),
            between: ",".into(),
            before_year: ",".into(),
            between_years: ",".into(),
            before_note: ", ".into(),
            is_raised: false,
            sorts: false,
            compresses: false,
            names_all_at_first: false,
            repeats_names: false,
            repeats_years: false,
            and_in_text: None,
            is_fixed: false,
        };

        let (preamble, body) = keys.split_once(",body,").unwrap_or((keys, ""));
        style.apply(preamble);
        if let Some(of_bibliography) = numbering
            .settings
            .get("citation style")
            .filter(|_| !style.is_fixed)
        {
            style.apply(of_bibliography);
        }
        style.apply(body);
        style
    }

    fn apply(&mut self, keys: &str) {
        for (key, value) in key_values(keys) {
            let sign = unicode(value.unwrap_or_default());
            let mut enclose =
                |open: &str, close: &str| (self.open, self.close) = (open.into(), close.into());
            match key {
                "round" => enclose("(", ")"),
                "square" => enclose("[", "]"),
                "angle" => enclose("<", ">"),
                "curly" => enclose("{", "}"),
                "open" => self.open = sign,
                "close" => self.close = sign,
                "comma" => self.between = ",".into(),
                "semicolon" | "colon" => self.between = ";".into(),
                "citesep" => self.between = sign,
                "aysep" => self.before_year = sign,
                "yysep" => self.between_years = sign,
                "notesep" => self.before_note = sign,
                "authoryear" => (self.is_by_author, self.is_raised) = (true, false),
                "numbers" => (self.is_by_author, self.is_raised) = (false, false),
                "super" => {
                    enclose("", "");
                    (self.is_by_author, self.is_raised) = (false, true);
                }
                "repeatnames" => self.repeats_names = true,
                "wholeyears" => self.repeats_years = true,
                "textand" => self.and_in_text = Some(sign),
                "sort" => self.sorts = true,
                "compress" => self.compresses = true,
                "longnamesfirst" => self.names_all_at_first = true,
                "fixed" => self.is_fixed = value != Some("false"),
                _ => {}
            }
        }
    }

    pub fn citation(mut self, citation: &Citation, mut cited: Vec<Cited<'_>>) -> Answer {
        // A list without authors and years can only be cited by number.
        if self.is_by_author && !cited.iter().any(|one| one.work.has_author_year_label) {
            self.is_by_author = false;
            if !self.is_fixed {
                self.apply("square, comma");
            }
        }
        if self.sorts {
            cited.sort_by_key(|one| (one.number(), one.number().map(|_| one.work.rank)));
        }

        let form = citation.form.trim_end_matches('*');
        let has_notes = citation.has_argument[..=NOTE_AFTER].contains(&true);
        let writer = Writer {
            style: &self,
            citation,
            cited: &cited,
        };
        match form {
            "author" | "year" | "title" | "date" => writer.noted(writer.parts(form), false),
            "yearpar" => writer.enclosed(writer.parts("year"), true),
            "num" | "super" => writer.numbers(&cited),
            "open" => vec![text(&self.open)],
            "close" => vec![text(&self.close)],
            "between" => vec![text(writer.between())],
            "t" | "alt" => writer.textual(form == "t"),
            "" if self.is_by_author && !has_notes => writer.textual(true),
            _ => writer.enclosed(writer.parenthetical(), matches!(form, "" | "p")),
        }
    }
}

struct Writer<'w> {
    style: &'w Style,
    citation: &'w Citation,
    cited: &'w [Cited<'w>],
}

impl Writer<'_> {
    fn between(&self) -> String {
        let space = if self.style.is_raised { "" } else { " " };
        format!("{}{space}", self.style.between.trim_end())
    }

    fn names<'c>(&self, one: &'c Cited<'_>) -> &'c str {
        let wants_all = self.citation.form.ends_with('*')
            || (self.style.names_all_at_first && one.is_first_citation);
        match &one.work.all_authors {
            all if wants_all && !all.is_empty() => all,
            _ => &one.work.authors,
        }
    }

    /// The runs of works that have the same authors.
    fn groups(&self) -> impl Iterator<Item = &[Cited<'_>]> {
        self.cited.chunk_by(|first, second| {
            !self.style.repeats_names
                && !first.work.authors.is_empty()
                && first.work.authors == second.work.authors
        })
    }

    fn numbers(&self, cited: &[Cited<'_>]) -> Answer {
        let between = self
            .citation
            .argument(BETWEEN)
            .unwrap_or_else(|| text(self.between()));
        let dash = self.citation.argument(DASH).unwrap_or_else(|| text("–"));
        labels(cited, self.style.compresses, &between, &dash)
    }

    /// The years of `group`, such as `2010a,b, 2011`. The first link starts with `lead`.
    fn years(&self, group: &[Cited<'_>], lead: &str) -> Answer {
        let mut answer = Vec::new();
        for (index, one) in group.iter().enumerate() {
            let (year, letter, between) =
                (&one.work.year, &one.work.letter, &self.style.between_years);
            match index.checked_sub(1).map(|before| &group[before].work.year) {
                None => answer.push(one.link(format!("{lead}{year}{letter}"))),
                Some(before)
                    if before == year && !letter.is_empty() && !self.style.repeats_years =>
                {
                    answer.extend([text(between), one.link(letter)])
                }
                Some(_) => answer.extend([
                    text(format!("{} ", between.trim_end())),
                    one.link(format!("{year}{letter}")),
                ]),
            }
        }
        answer
    }

    fn parenthetical(&self) -> Answer {
        if !self.style.is_by_author {
            return self.numbers(self.cited);
        }

        let group = |group: &[Cited<'_>]| match (self.names(&group[0]), &*group[0].work.year) {
            ("", _) => self.numbers(group),
            (names, "") => vec![group[0].link(names)],
            (names, _) => self.years(
                group,
                &format!("{names}{} ", self.style.before_year.trim_end()),
            ),
        };
        joined(self.groups().map(group), &self.between())
    }

    /// The names in the sentence, each with its years or numbers after it.
    fn textual(&self, has_brackets: bool) -> Answer {
        let count = self.groups().count();
        let group = |(index, group): (usize, &[Cited<'_>])| {
            let (names, is_last) = (self.names(&group[0]), index + 1 == count);
            let inside = match (
                self.style.is_by_author && !names.is_empty(),
                &*group[0].work.year,
            ) {
                (true, "") => return self.noted(vec![group[0].link(names)], !is_last),
                (true, _) => self.years(group, ""),
                // natbib repeats the note before each number.
                (false, _) if self.citation.has_argument[NOTE_BEFORE] => {
                    let numbers = group.chunks(1).map(|one| self.numbers(one));
                    let between =
                        [vec![text(self.between())], self.citation.note_before()].concat();
                    numbers.collect::<Vec<_>>().join(&between[..])
                }
                (false, _) => self.numbers(group),
            };

            let names = match &self.style.and_in_text {
                _ if names.is_empty() => String::new(),
                Some(and) => format!("{}\u{a0}", names.replace('&', and)),
                None => format!("{names}\u{a0}"),
            };
            let inside = [self.citation.note_before(), self.noted(inside, !is_last)].concat();
            [vec![text(names)], self.bracketed(inside, has_brackets)].concat()
        };
        joined(self.groups().enumerate().map(group), &self.between())
    }

    /// One part of each work.
    fn parts(&self, form: &str) -> Answer {
        let part = |one: &Cited<'_>| {
            let work = &one.work;
            let shown = match form {
                "author" => self.names(one).to_owned(),
                "year" | "date" if self.style.is_by_author => {
                    format!("{}{}", work.year, work.letter)
                }
                "year" | "date" => work.year.clone(),
                _ => String::new(),
            };
            vec![one.link(if shown.is_empty() {
                format!("[{}]", work.label)
            } else {
                shown
            })]
        };
        joined(self.cited.iter().map(part), &self.between())
    }

    /// `answer` with the note after it, unless that is `put_off`.
    fn noted(&self, mut answer: Answer, put_off: bool) -> Answer {
        if let Some(note) = self.citation.argument(NOTE_AFTER).filter(|_| !put_off) {
            answer.extend([text(&self.style.before_note), note]);
        }
        answer
    }

    fn bracketed(&self, inside: Answer, has_brackets: bool) -> Answer {
        match has_brackets {
            true => [
                vec![text(&self.style.open)],
                inside,
                vec![text(&self.style.close)],
            ]
            .concat(),
            false => inside,
        }
    }

    /// `inside` with both notes.
    fn enclosed(&self, inside: Answer, has_brackets: bool) -> Answer {
        self.bracketed(
            [self.citation.note_before(), self.noted(inside, false)].concat(),
            has_brackets,
        )
    }
}
