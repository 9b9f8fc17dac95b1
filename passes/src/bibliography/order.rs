//! The orders of the built-in styles.

use super::entry::{Entry, Field};
use super::labels::{Origin, origin};
use super::text::{Rules, split_names, without_accents};

/// BibTeX compares only this much of a sort key.
const KEY_LENGTH: usize = 500;

/// How a list is sorted. Unless a variant says otherwise, that is by names, then by year, and then by title.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Order {
    /// As the entries are first cited.
    Cited,
    /// `plain`'s.
    FullNames,
    /// `abbrv`'s, which sees only the initials of given names.
    Initials,
    /// That of most styles made with custom-bib: as `Initials`, but "and others" comes after any name.
    Custom,
    /// The same with full names.
    CustomFull,
    /// As `Custom`, but titles do not count.
    Untitled,
    /// As `Custom`, but a particle such as "van" does not count.
    Family,
    /// The same with full names.
    FamilyFull,
    /// As `Family`, but works of three or more are sorted by year after their first author.
    FamilyThenYear,
    /// `plainnat`'s: by year after the first of three or more authors, and by key in place of title.
    YearAndKey,
    /// The same with initials.
    YearAndKeyInitials,
    /// As `YearAndKey`, but the year of one or two authors does not count.
    KeyAlone,
    /// `mnras`'s: by the names as they are cited, capitals first, and then by year, volume and page.
    ShortLabel,
}

use Order::*;

/// `text` as it is compared.
pub(super) fn sortable(text: &str, rules: Rules) -> String {
    let mut pure = rules.purify(text);
    if rules == Rules::Improved && !pure.is_ascii() {
        return without_accents(&pure);
    }
    pure.make_ascii_lowercase();
    pure
}

impl Order {
    fn names(self, list: &str, year: &str, rules: Rules) -> String {
        let pattern = match self {
            FullNames | CustomFull | YearAndKey | KeyAlone => "{vv{ } }{ll{ }}{  ff{ }}{  jj{ }}",
            Family | FamilyThenYear => "{ll{ }}{  f{ }}{  jj{ }}",
            FamilyFull => "{ll{ }}{  ff{ }}{  jj{ }}",
            _ => "{vv{ } }{ll{ }}{  f{ }}{  jj{ }}",
        };
        let names = split_names(list).into_iter();
        let mut names: Vec<_> = names.map(|name| rules.formatted(name, pattern)).collect();

        if let Some(last) = names.last_mut().filter(|last| *last == "others") {
            *last = if matches!(self, FullNames | Initials) {
                "et al"
            } else {
                "zzzzz"
            }
            .to_owned();
        }
        if names.len() > 2
            && matches!(
                self,
                FamilyThenYear | YearAndKey | YearAndKeyInitials | KeyAlone
            )
        {
            names.insert(1, format!("zz{year}"));
        }
        sortable(&names.join("   "), rules)
    }

    /// What `entry` is sorted by. That starts with its `label`, if it is given one, and `cited` is how its authors are cited.
    pub fn key(self, entry: &Entry<'_>, label: Option<&str>, cited: &str, rules: Rules) -> String {
        let year = sortable(&entry[Field::Year], rules);
        let who = match (self, origin(entry, false)) {
            (Cited, _) => return String::new(),
            (ShortLabel, _) => rules.purify(cited),
            (_, Some(Origin::People(list))) => self.names(list, &year, rules),
            (_, Some(Origin::Other(text))) => sortable(text, rules),
            (_, None) => String::new(),
        };

        let articles = ["The ", "An ", "A "].iter();
        let title = articles.fold(&entry[Field::Title], |title, article| {
            title.strip_prefix(article).unwrap_or(title)
        });
        let last = match self {
            KeyAlone => return format!("{who}    {}", entry.key),
            Untitled => String::new(),
            YearAndKey | YearAndKeyInitials => entry.key.to_owned(),
            ShortLabel => {
                let page = entry[Field::Pages].split('-').next().unwrap_or_default();
                format!(
                    "{:0>5}{page:0>10}{}",
                    &entry[Field::Volume],
                    sortable(title, rules)
                )
            }
            _ => sortable(title, rules),
        };

        let parts: Vec<_> = label.into_iter().chain([&*who, &year, &last]).collect();
        let mut key = parts.join("    ");
        key.truncate(key.floor_char_boundary(KEY_LENGTH));
        key
    }
}
