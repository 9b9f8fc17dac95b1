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

pub(super) fn links(entry: &Entry<'_>) -> Vec<(String, String)> {
    let mut links = Vec::new();
    let [doi, eprint, url] =
        [Field::Doi, Field::Eprint, Field::Url].map(|field| unescaped(&entry[field]));
    if let Some(doi) = doi.find("10.").map(|start| &doi[start..]) {
        let escaped = doi
            .replace('#', "%23")
            .replace('?', "%3F")
            .replace('<', "%3C")
            .replace('>', "%3E");
        links.push((format!("doi:{doi}"), format!("https://doi.org/{escaped}")));
    }
    let archive = [&entry[Field::EprintType], &entry[Field::ArchivePrefix]]
        .concat()
        .to_ascii_lowercase();
    let number = eprint.trim_start_matches("arXiv:");
    let looks_like_arxiv = number.contains(['.', '/'])
        && !number.contains(':')
        && number.ends_with(|last: char| last.is_ascii_digit());
    if !number.is_empty() && (archive.contains("arxiv") || (archive.is_empty() && looks_like_arxiv))
    {
        links.push((
            format!("arXiv:{number}"),
            format!("https://arxiv.org/abs/{number}"),
        ));
    }
    // Some databases give several addresses, and some give the one that is shown already.
    if entry[Field::HowPublished].contains(&url) {
        return links;
    }
    for url in url
        .replace(";http", " http")
        .replace(";ftp", " ftp")
        .split(' ')
    {
        if links.iter().all(|(text, _)| {
            !text
                .split_once(':')
                .is_some_and(|(_, number)| url.ends_with(number))
        }) {
            links.push((url.to_owned(), url.to_owned()));
        }
    }
    links
}
