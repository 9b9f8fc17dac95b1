//! The addresses of an entry.

use super::entry::{Entry, Field};

/// An address without the TeX that exporters put in it.
pub(super) fn unescaped(text: &str) -> String {
    if !text.contains(['\\', '{', '}', ' ']) {
        return text.to_owned();
    }
    let text = text
        .strip_prefix(r"\url")
        .unwrap_or(text)
        .replace(r"\textunderscore", "_")
        .replace(r"\textasciitilde", "~");
    text.chars()
        .filter(|character| !matches!(character, '\\' | '{' | '}' | ' '))
        .collect()
}

/// The TeX of a link. `text` is shown as it is written.
pub(super) fn link(text: &str, address: &str) -> String {
    if text == address {
        format!(r"\url{{{address}}}")
    } else {
        format!(r"\href{{{address}}}{{\detokenize{{{text}}}}}")
    }
}

/// The DOI of `entry`, and its address.
fn doi(entry: &Entry<'_>) -> Option<(String, String)> {
    let field = unescaped(&entry[Field::Doi]);
    let doi = &field[field.find("10.")?..];
    let escapes = [('#', "%23"), ('?', "%3F"), ('<', "%3C"), ('>', "%3E")];
    let escaped = escapes
        .iter()
        .fold(doi.to_owned(), |text, &(sign, escape)| {
            text.replace(sign, escape)
        });
    Some((doi.to_owned(), format!("https://doi.org/{escaped}")))
}

/// The number of `entry` in the arXiv, and its address.
fn arxiv(entry: &Entry<'_>) -> Option<(String, String)> {
    let eprint = unescaped(&entry[Field::Eprint]);
    let number = eprint.trim_start_matches("arXiv:");
    let is_arxiv = match entry.first_of(&[Field::EprintType, Field::ArchivePrefix]) {
        Some(archive) => !number.is_empty() && archive.to_ascii_lowercase().contains("arxiv"),
        None => {
            number.contains(['.', '/'])
                && !number.contains(':')
                && number.ends_with(|last: char| last.is_ascii_digit())
        }
    };
    is_arxiv.then(|| (number.to_owned(), format!("https://arxiv.org/abs/{number}")))
}

/// The text and the address of each link of `entry`.
pub(super) fn links(entry: &Entry<'_>) -> Vec<(String, String)> {
    let mut links = Vec::new();
    links.extend(doi(entry).map(|(doi, address)| (format!("doi:{doi}"), address)));
    links.extend(arxiv(entry).map(|(number, address)| (format!("arXiv:{number}"), address)));

    // Some databases give several addresses, and some give the one that is shown already.
    let urls = unescaped(&entry[Field::Url]);
    if entry[Field::HowPublished].contains(&urls) {
        return links;
    }
    for url in urls
        .replace(";http", " http")
        .replace(";ftp", " ftp")
        .split(' ')
    {
        let is_same = |(text, _): &(String, String)| {
            text.split_once(':')
                .is_some_and(|(_, number)| url.ends_with(number))
        };
        if !links.iter().any(is_same) {
            links.push((url.to_owned(), url.to_owned()));
        }
    }
    links
}

/// The `doi`, the `eprint` or the `url` of `entry`, as biblatex shows it.
pub(super) fn field_as_link(entry: &Entry<'_>, field: Field) -> String {
    let text = unescaped(&entry[field]);
    let archive = entry.first_of(&[Field::EprintType, Field::ArchivePrefix]);
    let class = entry.first_of(&[Field::EprintClass, Field::PrimaryClass]);

    match (field, doi(entry), arxiv(entry)) {
        (Field::Url, ..) => link(&text, &text),
        (Field::Doi, Some((doi, address)), _) => link(&doi, &address),
        (Field::Eprint, _, Some((number, address))) => {
            let name = if archive.is_some() { "arXiv" } else { "eprint" };
            let class = class.map(|class| format!(" [{class}]")).unwrap_or_default();
            format!("{name}: {}{class}", link(&number, &address))
        }
        (Field::Eprint, ..) => {
            let name = match archive {
                Some(name @ ("jstor" | "hdl")) => name.to_ascii_uppercase(),
                Some("pubmed") => "PMID".to_owned(),
                other => other.unwrap_or("eprint").to_owned(),
            };
            format!(r"{name}: \detokenize{{{text}}}")
        }
        _ => format!(r"\detokenize{{{text}}}"),
    }
}
