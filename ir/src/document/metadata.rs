//! What a document says about itself.

/// The front matter of a document, as plain text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Metadata {
    /// The title.
    pub title: Option<String>,
    /// The authors, in order.
    pub authors: Vec<Author>,
    /// The text of the first abstract.
    pub abstract_text: Option<String>,
    /// Each keyword or key phrase.
    pub keywords: Vec<String>,
    /// The date, as the author wrote it.
    pub date: Option<String>,
    /// The language, as a tag such as `de` or `pt-BR`.
    pub language: Option<String>,
}

/// An author of a document.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Author {
    /// The name. It is empty if the document gives the other fields before any name.
    pub name: String,
    /// The institutions.
    pub affiliations: Vec<String>,
    /// The postal addresses.
    pub addresses: Vec<String>,
    /// The e-mail addresses.
    pub emails: Vec<String>,
    /// Thanks, funding and similar remarks.
    pub notes: Vec<String>,
}

/// What a `\mathc@field` tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// The title. A later one replaces it.
    Title,
    /// New authors, with `\mathc@and` between them. The next four kinds apply to all of these.
    Author,
    /// An institution.
    Affiliation,
    /// A postal address.
    Address,
    /// An e-mail address.
    Email,
    /// A remark.
    Note,
    /// Keywords, separated by commas or semicolons.
    Keywords,
    /// The date.
    Date,
    /// The language.
    Language,
}

impl Field {
    /// The kind that `\mathc@field` calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "title" => Self::Title,
            "author" => Self::Author,
            "affiliation" => Self::Affiliation,
            "address" => Self::Address,
            "email" => Self::Email,
            "note" => Self::Note,
            "keywords" => Self::Keywords,
            "date" => Self::Date,
            "language" => Self::Language,
            _ => return None,
        })
    }
}
