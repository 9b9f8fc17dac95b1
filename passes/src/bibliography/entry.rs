//! An entry with its values worked out.

use std::borrow::Cow;
use std::ops::Index;

use mathc_ir::Span;

macro_rules! fields {
    ($($variant:ident $name:literal)*) => {
        /// The fields that a style reads.
        #[derive(Clone, Copy, PartialEq)]
        pub(super) enum Field { $($variant,)* }

        impl Field {
            const NAMES: &[&str] = &[$($name,)*];

            /// The field of this name, in lower case.
            fn in_lower_case(name: &[u8]) -> Option<Self> {
                $(if name == $name.as_bytes() { return Some(Self::$variant); })*
                None
            }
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
        let mut buffer = [0; 16];
        let lower = buffer.get_mut(..name.len())?;
        lower.copy_from_slice(name.as_bytes());
        lower.make_ascii_lowercase();
        Self::in_lower_case(lower)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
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
        self.values.iter().find(|&&(other, _)| other == field).map_or("", |(_, value)| value)
    }
}
