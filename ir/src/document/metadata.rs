//! What a document says about itself.

/// The front matter of a document, as plain text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Metadata {
    /// The title.
    pub title: Option<String>,
    /// What stands below it.
    pub subtitle: Option<String>,
    /// The authors, in order.
    pub authors: Vec<Author>,
    /// The text of the first abstract.
    pub abstract_text: Option<String>,
    /// Each keyword or key phrase.
    pub keywords: Vec<String>,
    /// Remarks and addresses that belong to no one author.
    pub notes: Vec<String>,
    /// The date, as the author wrote it.
    pub date: Option<String>,
    /// The language, as a tag such as `de` or `pt-BR`.
    pub language: Option<String>,
    /// The word for the table of contents in that language.
    pub contents_title: Option<String>,
}

/// An author of a document.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Author {
    /// The name.
    pub name: String,
    /// The institutions, with any postal addresses.
    pub affiliations: Vec<String>,
    /// The e-mail addresses.
    pub emails: Vec<String>,
    /// The ORCID identifiers.
    pub orcids: Vec<String>,
    /// The home pages.
    pub urls: Vec<String>,
    /// Thanks, funding and similar remarks.
    pub notes: Vec<String>,
}

/// What a `\mathc@field` tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// The title. A later one replaces it.
    Title,
    /// What stands below the title.
    Subtitle,
    /// New authors, with `\mathc@and` between them.
    Author,
    /// Ties the latest author to the fields with these keys, which are separated by commas.
    Ties,
    /// An institution. Without a key it is that of all authors since the last one.
    Affiliation,
    /// The address of one author.
    Address,
    /// An e-mail address.
    Email,
    /// An ORCID identifier.
    Orcid,
    /// A home page.
    Url,
    /// A remark about an author.
    Note,
    /// A remark about the document.
    Remark,
    /// Keywords, separated by commas or semicolons.
    Keywords,
    /// The date.
    Date,
    /// The language.
    Language,
    /// The word for the table of contents.
    ContentsTitle,
}

impl Field {
    /// The kind that `\mathc@field` calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "title" => Self::Title,
            "subtitle" => Self::Subtitle,
            "ties" => Self::Ties,
            "orcid" => Self::Orcid,
            "url" => Self::Url,
            "remark" => Self::Remark,
            "contents" => Self::ContentsTitle,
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
