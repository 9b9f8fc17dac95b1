//! Puts the texts of an entry together, with one separator between each two.

/// From the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Separator {
    Space,
    Comma,
    Semicolon,
    Colon,
    Period,
}

impl Separator {
    const SIGNS: [(Self, char); 4] = [
        (Self::Comma, ','),
        (Self::Semicolon, ';'),
        (Self::Colon, ':'),
        (Self::Period, '.'),
    ];

    pub fn of(sign: char) -> Option<Self> {
        let found = Self::SIGNS.iter().find(|&&(_, own)| own == sign);
        found.map(|&(separator, _)| separator)
    }

    fn sign(self) -> Option<char> {
        let found = Self::SIGNS.iter().find(|&&(own, _)| own == self);
        found.map(|&(_, sign)| sign)
    }
}

#[derive(Default)]
pub(super) struct Writer {
    text: String,
    /// What is to go before the next text.
    pending: Option<Separator>,
    /// Whether a comma or a period goes before a closing quotation mark, as in American usage.
    is_within_quotes: bool,
}

impl Writer {
    pub fn new(is_within_quotes: bool) -> Self {
        Self {
            is_within_quotes,
            ..Self::default()
        }
    }

    pub fn separate(&mut self, separator: Separator) {
        self.pending = self.pending.max(Some(separator));
    }

    /// Writes TeX of the template's own. Nothing is separated from a closing brace, and no comma goes before a parenthesis.
    pub fn markup(&mut self, text: &str) {
        if text.starts_with(['}', ')']) || text.starts_with("''") {
            self.pending = None;
        }
        if text.starts_with('(') && self.pending == Some(Separator::Comma) {
            self.pending = Some(Separator::Space);
        }
        self.write(text);
    }

    /// Writes a fixed word, with a capital if it starts a sentence.
    pub fn word(&mut self, word: &str) {
        if self.pending != Some(Separator::Period) && !self.text.is_empty() {
            return self.write(word);
        }
        let (first, rest) = word.split_at(word.ceil_char_boundary(1));
        self.write(&(first.to_uppercase() + rest));
    }

    /// Writes a closing quotation mark.
    pub fn close(&mut self, mark: &str) {
        self.pending = None;
        self.write(mark);
    }

    pub fn write(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        if self.punctuate() {
            self.text.push(' ');
        }
        self.text += text;
    }

    /// Writes the sign of any pending separator, and tells whether there was one.
    fn punctuate(&mut self) -> bool {
        let Some(separator) = self.pending.take() else {
            return false;
        };
        if self.text.is_empty() || self.text.ends_with(['{', '(']) {
            return false;
        }

        let is_quoted = self.is_within_quotes && self.text.ends_with("''");
        let last = self
            .text
            .trim_end_matches(['}', '\'', '”', '“', '’', '»', '~']);
        let is_needless = match separator {
            Separator::Period => last.ends_with(['.', '?', '!']) || last.ends_with("---"),
            _ => is_quoted && last.ends_with(['?', '!']),
        };
        if let Some(sign) = separator.sign().filter(|_| !is_needless) {
            self.text
                .insert(self.text.len() - if is_quoted { 2 } else { 0 }, sign);
        }
        true
    }

    /// The entry. Only a period can end it.
    pub fn finish(mut self, may_have_period: bool) -> String {
        if self.pending == Some(Separator::Period) && may_have_period {
            self.punctuate();
        }
        self.text
    }
}
