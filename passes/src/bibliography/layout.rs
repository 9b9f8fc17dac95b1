//! The layout of BibTeX's standard styles, and of natbib's: what each type of entry shows, and in which order.

use mathc_ir::{Code, Diagnostic};

use super::catalog::{ABBREVIATED, Design, Labels};
use super::entry::Entry;
use super::entry::Field::{self, *};
use super::labels::family_names;
use super::sentences::Sentences;
use super::text::{Case, Rules, split_names};
use super::values::in_file;

/// The blocks of `entry`.
pub(super) fn blocks(entry: &Entry<'_>, design: &Design, rules: Rules) -> Vec<String> {
    let mut layout = Layout {
        entry,
        rules,
        has_initials: design.layout == ABBREVIATED,
        is_of_natbib: design.labels == Labels::Natbib,
        out: Sentences::default(),
    };
    layout.entry();
    layout.out.finish()
}

/// Warns of each field that `entry` should have.
pub(super) fn check_fields(entry: &Entry<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let mut warn = |warning| diagnostics.push(in_file(warning, entry.file));
    if required(&entry.kind).is_empty()
        && !matches!(&*entry.kind, "misc" | "online" | "set" | "footnote")
    {
        warn(unknown_type(entry));
    }

    let is_lacking =
        |choices: &&&[Field]| !entry.has(Crossref) && entry.first_of(choices).is_none();
    for choices in required(&entry.kind).iter().filter(is_lacking) {
        let message = format!("`{}` has no `{}`", entry.key, choices[0].name());
        warn(Diagnostic::warning(Code::MissingField, entry.span, message));
    }
}

pub(super) fn unknown_type(entry: &Entry<'_>) -> Diagnostic {
    let Entry {
        kind, key, span, ..
    } = entry;
    let message = format!("the type `@{kind}` is not known, so `{key}` is set as `@misc`");
    Diagnostic::warning(Code::InvalidEntry, *span, message)
        .note("check its spelling, or use a standard type such as `@article`")
}

/// For each thing that an entry of `kind` must have, the fields that can give it.
fn required(kind: &str) -> &'static [&'static [Field]] {
    match kind {
        "article" => &[&[Author], &[Title], &[Journal], &[Year]],
        "book" | "inbook" => &[&[Author, Editor], &[Title], &[Publisher], &[Year]],
        "incollection" | "inproceedings" | "conference" => {
            &[&[Author], &[Title], &[BookTitle], &[Year]]
        }
        "mastersthesis" | "phdthesis" => &[&[Author], &[Title], &[School], &[Year]],
        "techreport" => &[&[Author], &[Title], &[Institution], &[Year]],
        "unpublished" => &[&[Author], &[Title]],
        "booklet" | "manual" | "proceedings" => &[&[Title]],
        _ => &[],
    }
}

fn emphasized(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!(r"{{\em {text}}}")
    }
}

/// `text` with each lone hyphen doubled.
pub(super) fn with_dashes(text: &str) -> String {
    let runs = text
        .as_bytes()
        .chunk_by(|first, second| (*first == b'-') == (*second == b'-'));
    runs.map(|run| {
        if run == b"-" {
            "--".into()
        } else {
            String::from_utf8_lossy(run)
        }
    })
    .collect()
}

struct Layout<'e> {
    entry: &'e Entry<'e>,
    rules: Rules,
    has_initials: bool,
    is_of_natbib: bool,
    out: Sentences,
}

impl Layout<'_> {
    fn entry(&mut self) {
        let has_parent = self.has(&[Crossref]);
        match self.entry.kind.as_str() {
            "article" if has_parent => self
                .authors_and_title()
                .parent("In ", Journal, false)
                .pages(),
            "article" => self.authors_and_title().emphasized(Journal).issue().date(),
            "book" => self.book(false),
            "inbook" => self.book(true),
            "booklet" => self
                .authors()
                .block()
                .title()
                .block_for(&[HowPublished, Address])
                .fields(&[HowPublished, Address])
                .date(),
            "incollection" if has_parent => self
                .authors_and_title()
                .parent("In ", BookTitle, true)
                .chapter(),
            "incollection" => self
                .authors_and_title()
                .collection()
                .chapter()
                .sentence()
                .fields(&[Publisher, Address])
                .edition()
                .date(),
            "inproceedings" | "conference" if has_parent => self
                .authors_and_title()
                .parent("In ", BookTitle, true)
                .pages(),
            "inproceedings" | "conference" => self
                .authors_and_title()
                .collection()
                .pages()
                .meeting(&[Organization, Publisher]),
            "manual" => self.manual(),
            "mastersthesis" => self.authors_and_title().thesis("Master's thesis"),
            "phdthesis" => self
                .authors()
                .block()
                .emphasized(Title)
                .block()
                .thesis("PhD thesis"),
            "proceedings" if self.has(&[Editor]) => self
                .editors()
                .block()
                .emphasized(Title)
                .volume()
                .series()
                .meeting(&[Organization, Publisher]),
            "proceedings" => self
                .fields(&[Organization])
                .block()
                .emphasized(Title)
                .volume()
                .series()
                .meeting(&[Publisher]),
            "techreport" => self
                .authors_and_title()
                .report()
                .fields(&[Institution, Address])
                .date(),
            "unpublished" => {
                self.authors_and_title().fields(&[Note]).date();
                return;
            }
            _ => self
                .authors()
                .block_for(&[Title, HowPublished])
                .title()
                .block_for(&[HowPublished])
                .fields(&[HowPublished])
                .date(),
        }
        .standard_numbers()
        .block()
        .fields(&[Note]);
    }

    fn standard_numbers(&mut self) -> &mut Self {
        for (field, word) in [(Isbn, "ISBN"), (Issn, "ISSN")] {
            if self.is_of_natbib && self.has(&[field]) {
                self.block();
                self.add(&format!("{word} {}", &self.entry[field]));
            }
        }
        self
    }

    fn book(&mut self, is_part: bool) -> &mut Self {
        if self.has(&[Author]) {
            self.authors()
        } else {
            self.editors()
        }
        .block()
        .emphasized(Title);
        if !self.has(&[Crossref]) {
            self.volume();
        }
        if is_part {
            self.chapter();
        }
        self.block();
        if self.has(&[Crossref]) {
            let lead = if self.has(&[Volume]) {
                self.tied("Volume", &self.entry[Volume]) + " of "
            } else {
                "In ".to_owned()
            };
            self.parent(&lead, Series, true);
        } else {
            self.series().sentence().fields(&[Publisher, Address]);
        }
        self.edition().date()
    }

    fn manual(&mut self) -> &mut Self {
        let place: &[_] = &[Organization, Address];
        let leads = !self.has(&[Author]) && self.has(&[Organization]);
        self.authors()
            .fields(if leads { place } else { &[] })
            .block()
            .emphasized(Title);
        let rest = if leads { &[] } else { place };
        self.block_for(rest).fields(rest).edition().date()
    }

    /// Where and when a meeting was, and who held it.
    fn meeting(&mut self, holders: &[Field]) -> &mut Self {
        match (self.has(&[Address]), self.has(holders)) {
            (true, _) => self.fields(&[Address]).date().sentence().fields(holders),
            (false, true) => self.sentence().fields(holders).date(),
            (false, false) => self.date(),
        }
    }

    fn has(&self, fields: &[Field]) -> bool {
        fields.iter().any(|&field| self.entry.has(field))
    }

    fn add(&mut self, part: &str) -> &mut Self {
        self.out.add(part);
        self
    }

    fn fields(&mut self, fields: &[Field]) -> &mut Self {
        fields
            .iter()
            .for_each(|&field| _ = self.out.add(&self.entry[field]));
        self
    }

    fn emphasized(&mut self, field: Field) -> &mut Self {
        self.add(&emphasized(&self.entry[field]))
    }

    fn block(&mut self) -> &mut Self {
        self.out.new_block();
        self
    }

    /// Starts a block if any of `fields` is there to fill it.
    fn block_for(&mut self, fields: &[Field]) -> &mut Self {
        if self.has(fields) { self.block() } else { self }
    }

    fn sentence(&mut self) -> &mut Self {
        self.out.new_sentence();
        self
    }

    /// Two words, tied together if the second is short.
    fn tied(&self, first: &str, second: &str) -> String {
        [
            first,
            if self.rules.text_length(second) < 3 {
                "~"
            } else {
                " "
            },
            second,
        ]
        .concat()
    }

    fn names(&self, field: Field) -> String {
        let pattern = if self.has_initials {
            "{f.~}{vv~}{ll}{, jj}"
        } else {
            "{ff~}{vv~}{ll}{, jj}"
        };
        let names: Vec<_> = split_names(&self.entry[field])
            .into_iter()
            .map(|name| self.rules.formatted(name, pattern))
            .collect();
        let comma = if names.len() > 2 { "," } else { "" };
        match &names[..] {
            [] | [_] => names.concat(),
            [others @ .., last] if last == "others" => {
                format!("{}{comma} et~al.", others.join(", "))
            }
            [others @ .., last] => format!("{}{comma} and {last}", others.join(", ")),
        }
    }

    fn authors(&mut self) -> &mut Self {
        self.add(&self.names(Author))
    }

    fn editor_names(&self) -> String {
        self.names(Editor)
            + ["", ", editor", ", editors"][split_names(&self.entry[Editor]).len().min(2)]
    }

    fn editors(&mut self) -> &mut Self {
        self.add(&self.editor_names())
    }

    fn title(&mut self) -> &mut Self {
        self.add(&self.entry.sentence_title(self.rules))
    }

    fn authors_and_title(&mut self) -> &mut Self {
        self.authors().block().title().block()
    }

    fn date(&mut self) -> &mut Self {
        self.add(
            [&self.entry[Month], &self.entry[Year]]
                .join(" ")
                .trim_matches(' '),
        )
    }

    fn volume(&mut self) -> &mut Self {
        let series = if self.has(&[Series]) {
            format!(" of {}", emphasized(&self.entry[Series]))
        } else {
            String::new()
        };
        if self.has(&[Volume]) {
            self.add(&(self.tied("volume", &self.entry[Volume]) + &series))
        } else {
            self
        }
    }

    /// The series and the number in it, unless the volume has told them.
    fn series(&mut self) -> &mut Self {
        let series = if self.has(&[Series]) {
            format!(" in {}", &self.entry[Series])
        } else {
            String::new()
        };
        match (self.has(&[Volume]), self.has(&[Number])) {
            (true, _) => self,
            (false, false) => self.fields(&[Series]),
            (false, true) => {
                let word = if self.out.is_within_sentence() {
                    "number"
                } else {
                    "Number"
                };
                self.add(&(self.tied(word, &self.entry[Number]) + &series))
            }
        }
    }

    fn edition(&mut self) -> &mut Self {
        let case = if self.out.is_within_sentence() {
            Case::Lower
        } else {
            Case::Title
        };
        if self.has(&[Edition]) {
            self.add(&(self.rules.change_case(&self.entry[Edition], case) + " edition"))
        } else {
            self
        }
    }

    fn page_range(&self) -> String {
        match &self.entry[Pages] {
            "" => String::new(),
            pages
                if pages.contains(['-', ',', '+'])
                    || (pages.contains('–') && self.rules == Rules::Improved) =>
            {
                self.tied("pages", &with_dashes(pages))
            }
            page => self.tied("page", page),
        }
    }

    fn pages(&mut self) -> &mut Self {
        self.add(&self.page_range())
    }

    /// `12(3):45--67`
    fn issue(&mut self) -> &mut Self {
        let number = if self.has(&[Number]) {
            format!("({})", &self.entry[Number])
        } else {
            String::new()
        };
        let pages = if self.has(&[Pages]) {
            format!(":{}", with_dashes(&self.entry[Pages]))
        } else {
            String::new()
        };
        if self.has(&[Volume, Number]) {
            self.add(&[&self.entry[Volume], &number, &pages].concat())
        } else {
            self.pages()
        }
    }

    fn chapter(&mut self) -> &mut Self {
        if self.has(&[Chapter]) {
            let word = if self.has(&[Type]) {
                self.rules.change_case(&self.entry[Type], Case::Lower)
            } else {
                "chapter".to_owned()
            };
            self.add(&self.tied(&word, &self.entry[Chapter]));
        }
        self.pages()
    }

    fn collection(&mut self) -> &mut Self {
        if self.has(&[BookTitle]) {
            let editors = if self.has(&[Editor]) {
                self.editor_names() + ", "
            } else {
                String::new()
            };
            self.add(&format!(
                "In {editors}{}",
                emphasized(&self.entry[BookTitle])
            ));
        }
        self.volume().series()
    }

    fn thesis(&mut self, usual: &str) -> &mut Self {
        let kind = if self.has(&[Type]) {
            self.rules.change_case(&self.entry[Type], Case::Title)
        } else {
            usual.to_owned()
        };
        self.add(&kind).fields(&[School, Address]).date()
    }

    fn report(&mut self) -> &mut Self {
        let kind = if self.has(&[Type]) {
            &self.entry[Type]
        } else {
            "Technical Report"
        };
        self.add(&if self.has(&[Number]) {
            self.tied(kind, &self.entry[Number])
        } else {
            self.rules.change_case(kind, Case::Title)
        })
    }

    /// Names the entry that this is a part of: by its editors, its `key` field, or else its `title` field.
    fn parent(&mut self, lead: &str, title: Field, may_name_editors: bool) -> &mut Self {
        let entry = self.entry;
        if self.is_of_natbib {
            return self.add(&format!(r"{lead}\citet{{{}}}", &entry[Crossref]));
        }

        let name = match () {
            () if may_name_editors && entry.has(Editor) && entry[Editor] != entry[Author] => {
                family_names(&entry[Editor], "and", self.rules)
            }
            () if entry.has(Key) => entry[Key].to_owned(),
            () if entry.has(title) => format!(r"{{\em {}\/}}", &entry[title]),
            () => String::new(),
        };
        let lead = if name.is_empty() && title != Series {
            ""
        } else {
            lead
        };
        self.add(&format!(r"{lead}{name} \cite{{{}}}", &entry[Crossref]))
    }
}
