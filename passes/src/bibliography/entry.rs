//! An entry with its values worked out.

use std::borrow::Cow;
use std::ops::Index;

use mathc_ir::{Recent, Span};

use super::text::{Case, Rules};

macro_rules! fields {
    ($($variant:ident $name:literal)*) => {
        /// The fields that a built-in style reads.
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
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
    Doi "doi" Url "url" Eprint "eprint" EprintType "eprinttype" ArchivePrefix "archiveprefix"

    // Those of later styles
    PrimaryClass "primaryclass" Collaboration "collaboration" Isbn "isbn" Issn "issn"

    // biblatex's
    Date "date" JournalTitle "journaltitle" Location "location" Subtitle "subtitle" Issue "issue"
    Addendum "addendum" Afterword "afterword" Annotator "annotator" BookAuthor "bookauthor" BookSubtitle "booksubtitle"
    BookTitleAddon "booktitleaddon" Commentator "commentator" EditorA "editora" Eid "eid" EntrySet "entryset"
    EntrySubtype "entrysubtype" EprintClass "eprintclass" EventDate "eventdate" EventTitle "eventtitle"
    EventTitleAddon "eventtitleaddon" Foreword "foreword" Holder "holder" Hyphenation "hyphenation" Ids "ids"
    Introduction "introduction" Isrn "isrn" IssueSubtitle "issuesubtitle" IssueTitle "issuetitle"
    JournalSubtitle "journalsubtitle" Keywords "keywords" Label "label" LangId "langid" Language "language"
    MainSubtitle "mainsubtitle" MainTitle "maintitle" MainTitleAddon "maintitleaddon" Options "options" OrigDate "origdate"
    PageTotal "pagetotal" Part "part" Presort "presort" PubState "pubstate" ShortAuthor "shortauthor"
    ShortEditor "shorteditor" Shorthand "shorthand" ShortTitle "shorttitle" SortKey "sortkey" SortName "sortname"
    SortTitle "sorttitle" SortYear "sortyear" TitleAddon "titleaddon" Translator "translator" UrlDate "urldate"
    Venue "venue" Version "version" Volumes "volumes" XData "xdata"

    // What Biber works out, and writes into a `.bbl` file
    LabelAlpha "labelalpha" ExtraAlpha "extraalpha" LabelDate "labeldate" ExtraDate "extradate" UniqueList "uniquelist"
}

/// The types of BibTeX and of biblatex.
const TYPES: &str = "article book booklet conference inbook incollection inproceedings manual mastersthesis misc phdthesis \
    proceedings techreport unpublished artwork audio bookinbook collection commentary dataset electronic image inreference \
    jurisdiction legal legislation letter movie music mvbook mvcollection mvproceedings mvreference online patent \
    performance periodical reference report review set software standard suppbook suppcollection suppperiodical thesis \
    video www";

impl Field {
    pub fn named(name: &str) -> Option<Self> {
        thread_local!(static RECENT: Recent<Field> = const { Recent::new() });
        let find = || {
            let mut all = Self::ALL.iter();
            Some(all.find(|(_, known)| known.eq_ignore_ascii_case(name))?.0)
        };
        RECENT.with(|recent| recent.get(name, find))
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn is_of_biblatex(self) -> bool {
        self >= Self::Date
    }

    /// Whether it is a list of people.
    pub fn has_names(self) -> bool {
        use Field::*;
        [
            Author,
            Editor,
            Afterword,
            Annotator,
            BookAuthor,
            Commentator,
            EditorA,
            Foreword,
            Holder,
            Introduction,
            ShortAuthor,
            ShortEditor,
            SortName,
            Translator,
        ]
        .contains(&self)
    }
}

#[derive(Clone)]
pub(super) struct Entry<'a> {
    /// Its type, in lower case.
    pub kind: String,
    pub key: &'a str,
    /// The name of its database, and where its key is there.
    pub file: &'a str,
    pub span: Span,
    /// The fields that it has, which may be empty.
    pub values: Vec<(Field, Cow<'a, str>)>,
    /// The fields that no built-in style reads, if the front end has kept them, by their names in lower case.
    pub others: Vec<(String, Cow<'a, str>)>,
    /// The entries of a `@set`, which has the fields of the first.
    pub members: Vec<Entry<'a>>,
}

impl<'a> Entry<'a> {
    pub fn has(&self, field: Field) -> bool {
        !self[field].is_empty()
    }

    /// The first of `fields` that it has.
    pub fn first_of(&self, fields: &[Field]) -> Option<&str> {
        let mut values = fields.iter().map(|&field| &self[field]);
        values.find(|value| !value.is_empty())
    }

    pub fn set(&mut self, field: Field, value: impl Into<Cow<'a, str>>) {
        self.values.retain(|&(other, _)| other != field);
        self.values.push((field, value.into()));
    }

    /// Sets `field`, unless it has that.
    pub fn provide(&mut self, field: Field, value: impl Into<Cow<'a, str>>) {
        let value = value.into();
        if !self.has(field) && !value.is_empty() {
            self.set(field, value);
        }
    }

    pub fn has_known_type(&self) -> bool {
        TYPES.split(' ').any(|known| known == self.kind)
    }

    /// The people whose names it starts with.
    pub fn lead(&self) -> Option<&str> {
        self.first_of(&[Field::Author, Field::Editor])
    }

    /// The other keys that cite it.
    pub fn aliases(&self) -> impl Iterator<Item = &str> {
        listed(&self[Field::Ids]).chain(self.members.iter().map(|member| member.key))
    }

    /// Its title with only the first word in capitals, unless that is wrong in its language.
    pub fn sentence_title(&self, rules: Rules) -> String {
        let language = self.first_of(&[Field::LangId, Field::Hyphenation]);
        let english = [
            "english",
            "american",
            "british",
            "canadian",
            "australian",
            "newzealand",
        ];
        let is_english = |name: &str| {
            let name = name.to_ascii_lowercase();
            name == "en" || name.starts_with("en-") || english.iter().any(|own| name.ends_with(own))
        };

        match language.is_none_or(is_english) {
            true => rules.change_case(&self[Field::Title], Case::Title),
            false => self[Field::Title].to_owned(),
        }
    }
}

/// The items of a list such as `a, b`.
pub(super) fn listed(list: &str) -> impl Iterator<Item = &str> {
    list.split(',')
        .map(str::trim)
        .filter(|item| !item.is_empty())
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
