//! Looks into the TeX of a list that BibTeX has written, or a built-in style in its place.

use rustc_hash::FxHashSet;

use super::entry::listed;
use super::list::{Generated, Origin};
use crate::keys::group;

/// The keys that the entries of the list `text` themselves cite.
pub fn cited_in(text: &str) -> impl Iterator<Item = &str> {
    const COMMANDS: [&str; 9] = [
        "cite",
        "citenum",
        "onlinecite",
        "citet",
        "citep",
        "citealt",
        "citealp",
        "textcite",
        "parencite",
    ];

    let lists = text.split('\\').filter_map(|after| {
        let (name, mut rest) =
            after.split_at(after.bytes().take_while(u8::is_ascii_alphabetic).count());
        if !COMMANDS.contains(&name) {
            return None;
        }
        while let Some(note) = rest.trim_start().strip_prefix('[') {
            rest = note.split_once(']')?.1;
        }
        Some(group(rest.trim_start())?.0)
    });
    lists.flat_map(listed).filter(|key| !key.starts_with('#'))
}

/// What stands in each innermost pair of braces of the `.bbl` file `text`, in lower case. The key of each entry is among these.
pub fn braced_words(text: &str) -> FxHashSet<String> {
    let insides = text
        .split('{')
        .filter_map(|after| Some(after.split_once('}')?.0));
    insides
        .map(|inside| inside.trim_start_matches('%').trim().to_ascii_lowercase())
        .collect()
}

/// One `\bibitem` of a list.
struct Item<'t> {
    /// The command with its label and key, and where that starts.
    head: &'t str,
    offset: usize,
    key: &'t str,
    body: &'t str,
}

impl<'t> Item<'t> {
    /// Reads `text`, which is at `offset` and reaches from one `\bibitem` to the next.
    fn read(text: &'t str, offset: usize) -> Option<Self> {
        let skip = |text: &'t str| {
            text.trim_start_matches(|next: char| next.is_whitespace() || next == '%')
        };
        let mut rest = skip(text.strip_prefix(r"\bibitem")?);
        if let Some(mut label) = rest.strip_prefix('[') {
            while !label.starts_with(']') {
                label = group(label)
                    .map_or(label.get(label.ceil_char_boundary(1)..), |(_, after)| {
                        Some(after)
                    })
                    .filter(|left| !left.is_empty())?;
            }
            rest = skip(&label[1..]);
        }

        let (key, body) = group(rest)?;
        Some(Self {
            head: &text[..text.len() - body.len()],
            offset,
            key: key.trim(),
            body,
        })
    }
}

impl Generated {
    /// What comes before the entries, without the start of the environment, and the entries.
    fn items(&self) -> (String, Vec<Item<'_>>) {
        let text = self
            .text
            .rsplit_once(r"\end{thebibliography}")
            .map_or(&*self.text, |(text, _)| text);
        let starts_item = |&(at, name): &(usize, &str)| {
            let is_whole_name = !text[at + name.len()..]
                .starts_with(|next: char| next.is_ascii_alphabetic() || next == '@');
            is_whole_name && text[..at].trim_end_matches(' ').ends_with('\n')
        };
        let starts: Vec<_> = text
            .match_indices(r"\bibitem")
            .filter(starts_item)
            .map(|(at, _)| at)
            .collect();
        let ends = starts.iter().skip(1).copied().chain([text.len()]);
        let items = starts
            .iter()
            .zip(ends)
            .filter_map(|(&start, end)| Item::read(&text[start..end], start));

        let before = &text[..starts.first().copied().unwrap_or(text.len())];
        let preamble = match before.split_once(r"\begin{thebibliography}") {
            Some((outside, inside)) => [
                outside,
                group(inside.trim_start()).map_or(inside, |(_, rest)| rest),
            ]
            .concat(),
            None => before.to_owned(),
        };
        (preamble, items.collect())
    }

    /// The entry `key` of this list, for use within a line.
    pub fn entry(&self, key: &str) -> Self {
        let (preamble, items) = self.items();
        let Some(item) = items.iter().find(|item| item.key.eq_ignore_ascii_case(key)) else {
            return Self::default();
        };

        // As with the package bibentry, its last period is left to the sentence that it is in.
        let start = Self::with_preamble(&preamble.replace("\n\n", "\n")).text;
        let origin = self
            .origins
            .iter()
            .rfind(|origin| origin.offset <= item.offset);
        Self {
            text: format!(
                "{{{start}{}\n\\unskip}}\\relax\n",
                item.body.trim().trim_end_matches('.')
            ),
            origins: origin
                .iter()
                .map(|&origin| Origin {
                    offset: 0,
                    ..origin.clone()
                })
                .collect(),
        }
    }

    /// This list with nothing but the labels of its entries.
    pub fn labels(&self) -> Self {
        let (preamble, items) = self.items();
        let mut labels = Self::with_preamble(&preamble);
        labels
            .text
            .extend(items.iter().flat_map(|item| [item.head, "\n"]));
        labels
    }
}
