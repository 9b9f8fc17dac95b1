//! An entry with its values worked out.

use std::borrow::Cow;
use std::ops::Index;

use mathc_ir::{Recent, Span};

macro_rules! fields {
    ($($variant:ident $name:literal)*) => {
        /// The fields that a style reads.
        #[derive(Clone, Copy, PartialEq)]
        pub(super) enum Field { $($variant,)* }

        impl Field {
            const ALL: &[(Self, &str)] = &[$((Self::$variant, $name),)*];
        }
    };
}

fields! {
    Address "address" Author "author" BookTitle "booktitle" Chapter "chapter" Crossref "crossref" Edition "edition"
    Editor "editor" HowPublished "howpublished" Institution "institution" Journal "journal" Key "key" Month "month"
    Note "note" Number "number" Organization "organization" Pages "pages" Publisher "publisher" School "school"
    Series "series" Title "title" Type "type" Volume "volume" Year "year"
    Date "date" JournalTitle "journaltitle" Location "location" Subtitle "subtitle" Issue "issue"
    Doi "doi" Url "url" Eprint "eprint" EprintType "eprinttype" ArchivePrefix "archiveprefix"
}

impl Field {
    pub fn named(name: &str) -> Option<Self> {
        thread_local!(static RECENT: Recent<Field> = const { Recent::new() });
        let find = || {
            Some(
                Self::ALL
                    .iter()
                    .find(|(_, known)| known.eq_ignore_ascii_case(name))?
                    .0,
            )
        };
        RECENT.with(|recent| recent.get(name, find))
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

#[derive(Clone)]
pub(super) struct Entry<'a> {
    /// Its type, in lower case.
    pub kind: String,
    pub key: &'a str,
    pub database: usize,
    pub span: Span,
    /// The fields that it has, which may be empty.
    pub values: Vec<(Field, Cow<'a, str>)>,
}

impl<'a> Entry<'a> {
    pub fn has(&self, field: Field) -> bool {
        !self[field].is_empty()
    }

    pub fn set(&mut self, field: Field, value: impl Into<Cow<'a, str>>) {
        self.values.retain(|&(other, _)| other != field);
        self.values.push((field, value.into()));
    }
}

impl Index<Field> for Entry<'_> {
    type Output = str;

    fn index(&self, field: Field) -> &str {
        self.values
            .iter()
            .find(|&&(other, _)| other == field)
            .map_or("", |(_, value)| value)
    }
}
