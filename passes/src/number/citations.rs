//! The text of `\cite`, and of natbib's forms of it.

use mathc_ir::Code;
use mathc_ir::document::SharedTarget;

use super::event::{Answer, Part};
use super::numbering::{Found, Numbering};
use super::references::{Referrer, link, text};

/// An item of the bibliography.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Item {
    label: String,
    author: String,
    year: String,
    /// Whether it is cited by its author and year, and not by its label.
    is_by_author: bool,
    pub place: Found,
}

/// Whether a document with this bibliography `style`, and these options of `natbib`, cites by author and year.
pub fn cites_by_author(style: Option<&str>, natbib: Option<&str>) -> bool {
    let has_any = |text: &str, parts: &[&str]| parts.iter().any(|part| text.contains(part));
    style.is_some_and(|style| has_any(style, &["nat", "apa", "chicago", "harv", "agsm"]))
        && natbib.is_some_and(|options| !has_any(options, &["numbers", "super"]))
}

impl Item {
    pub fn new(
        number: usize,
        label: &str,
        author: &str,
        year: &str,
        numbering: &Numbering,
    ) -> Self {
        let setting = |name| numbering.settings.get(name).map(String::as_str);
        // natbib's styles write `Knuth(1984)` for the label, with all the authors after it.
        let from_label = label
            .split_once('(')
            .and_then(|(author, rest)| Some((author.trim(), rest.split_once(')')?.0)));
        let from_label = from_label.filter(|_| setting("natbib").is_some());
        let style = if from_label.is_some() {
            Some("plainnat")
        } else {
            setting("style")
        };
        let (author, year) = from_label.unwrap_or((author, year));
        Self {
            label: if label.is_empty() || from_label.is_some() {
                number.to_string()
            } else {
                label.to_owned()
            },
            author: author.to_owned(),
            year: year.to_owned(),
            is_by_author: !author.is_empty() && cites_by_author(style, setting("natbib")),
            place: Found::default(),
        }
    }

    pub fn has_number(&self, number: usize) -> bool {
        self.label == number.to_string()
    }

    /// What stands before it in the list.
    pub fn heading(&self) -> String {
        if self.is_by_author {
            String::new()
        } else {
            format!("[{}]", self.label)
        }
    }
}

impl Referrer<'_> {
    /// Sorts numbers if a package asks for that, and tells for each whether a range hides it.
    fn arrange(&self, cited: &mut [(Item, Option<SharedTarget>)]) -> Vec<bool> {
        let setting = |name| self.numbering.settings.get(name);
        let wants = |word: &str| {
            setting("natbib").is_some_and(|options| options.contains(word))
                || setting("cite").is_some_and(|options| !options.contains(&format!("no{word}")))
        };
        let number = |(item, _): &(Item, _)| {
            item.label
                .parse::<u64>()
                .ok()
                .filter(|&number| number < u64::MAX)
        };
        if wants("sort") {
            cited.sort_by_key(number);
        }
        let follows = |index: usize| {
            let pair = index
                .checked_sub(1)
                .and_then(|before| number(&cited[before]).zip(number(cited.get(index)?)));
            pair.is_some_and(|(first, second)| first + 1 == second)
        };
        (0..cited.len())
            .map(|index| wants("compress") && follows(index) && follows(index + 1))
            .collect()
    }

    /// `form` is what follows `\cite` in the command's name.
    pub fn citation(
        &mut self,
        form: &str,
        keys: &str,
        [has_before, has_after]: [bool; 2],
    ) -> Answer {
        let mut cited = Vec::new();
        for key in keys
            .split(',')
            .map(str::trim)
            .filter(|key| !key.is_empty() && *key != "*")
        {
            match self.numbering.items.get(&key.to_ascii_lowercase()) {
                Some(item) => cited.push((item.clone(), self.target(None, &item.place))),
                None => {
                    (self.report)(
                        Code::UndefinedCitation,
                        format!("the bibliography has no entry `{key}`"),
                    );
                    cited.push((
                        Item {
                            label: format!("{key}?"),
                            author: format!("{key}?"),
                            ..Item::default()
                        },
                        None,
                    ));
                }
            }
        }
        let is_by_author = cited.iter().any(|(item, _)| item.is_by_author);
        let [open, close] = match form {
            "no" => return Vec::new(),
            "alt" | "alp" | "author" | "year" | "num" => ["", ""],
            _ if is_by_author || form == "yearpar" => ["(", ")"],
            _ => ["[", "]"],
        };
        let is_textual =
            matches!(form, "t" | "alt") || (form.is_empty() && is_by_author && !has_after);
        let before = if has_before {
            vec![Part::Argument(0), text(" ")]
        } else {
            Vec::new()
        };
        let after = if has_after {
            vec![text(", "), Part::Argument(1)]
        } else {
            Vec::new()
        };
        let ranges = if is_by_author || is_textual {
            Vec::new()
        } else {
            self.arrange(&mut cited)
        };
        let (mut answer, count) = (Vec::new(), cited.len());
        for (index, (item, target)) in cited.into_iter().enumerate() {
            let is_within_range = |index: usize| ranges.get(index) == Some(&true);
            match index.checked_sub(1) {
                _ if is_within_range(index) => continue,
                Some(before) if is_within_range(before) => answer.push(text("–")),
                Some(_) => answer.push(text(if is_by_author { "; " } else { ", " })),
                None => {}
            }
            answer.extend(
                (is_textual && !item.author.is_empty())
                    .then(|| text(format!("{}\u{a0}", item.author))),
            );
            answer.extend((is_textual || index == 0).then(|| text(open)));
            answer.extend(before.iter().filter(|_| index == 0).cloned());
            let shown = match form {
                "author" => item.author,
                "year" | "yearpar" => item.year,
                _ if !item.is_by_author || form == "num" => item.label,
                _ if is_textual => item.year,
                _ => format!("{}, {}", item.author, item.year),
            };
            answer.push(link(shown, target));
            answer.extend(after.iter().filter(|_| index + 1 == count).cloned());
            answer.extend((is_textual || index + 1 == count).then(|| text(close)));
        }
        answer
    }
}
