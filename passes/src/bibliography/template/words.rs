//! The fixed words of a list, such as "and" and "p.", in the document's language.
//!
//! `styles/words.tsv` has a row for each of biblatex's names for them, and a column for each language. A `-` is no text.

use rustc_hash::FxHashMap;

static TABLE: &str = include_str!("../../../styles/words.tsv");

/// babel's other names for the languages of the table.
const DIALECTS: [(&str, &str); 8] = [
    ("austrian", "german"),
    ("naustrian", "german"),
    ("ngerman", "german"),
    ("nswissgerman", "german"),
    ("francais", "french"),
    ("brazil", "portuguese"),
    ("brazilian", "portuguese"),
    ("portuges", "portuguese"),
];

pub(in crate::bibliography) struct Words<'w>(FxHashMap<&'w str, &'w str>);

impl<'w> Words<'w> {
    /// The words of `language`, or else of English, with the author's `own`.
    pub fn new(language: &str, own: impl IntoIterator<Item = (&'w str, &'w str)>) -> Self {
        let dialect = DIALECTS.iter().find(|(name, _)| *name == language);
        let parent = dialect.map_or(language, |(_, parent)| parent);

        let mut rows = TABLE.lines().map(|row| row.split('\t').collect::<Vec<_>>());
        let head = rows.next().unwrap_or_default();
        let column = head.iter().position(|name| *name == parent).unwrap_or(1);
        let text = |cell: &'static str| if cell == "-" { "" } else { cell };
        let mut words: FxHashMap<_, _> = rows.map(|row| (row[0], text(row[column]))).collect();

        if matches!(
            language,
            "british" | "UKenglish" | "australian" | "newzealand"
        ) {
            let changes = [
                ("finalandcomma", ""),
                ("longdate", "D M Y"),
                ("shortdate", "D/M/Y"),
            ];
            words.extend(
                changes
                    .into_iter()
                    .chain([("openquote", "‘"), ("closequote", "’")]),
            );
        }
        words.extend(own);
        Self(words)
    }

    pub fn find(&self, name: &str) -> Option<&'w str> {
        self.0.get(name).copied()
    }

    /// The word called `name`, or else that name.
    pub fn get<'n>(&self, name: &'n str) -> &'n str
    where
        'w: 'n,
    {
        self.find(name).unwrap_or(name)
    }

    /// The ordinal of `text`, if that is a number.
    pub fn ordinal(&self, text: &str) -> Option<String> {
        let number = text.parse().ok()?;
        Some(match self.get("ordinal") {
            "" => ordinal(number),
            ending => format!("{number}{ending}"),
        })
    }
}

/// `1st`, `2nd` and so on.
pub(in crate::bibliography) fn ordinal(number: u32) -> String {
    let ending = match (number / 10 % 10, number % 10) {
        (1, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{ending}")
}
