//! Single characters of a formula, and how they behave.

include!(concat!(env!("OUT_DIR"), "/classes.rs"));

/// TeX's classes of atom, which decide spacing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// A variable or number.
    Ordinary,
    /// A large operator or a function name.
    Operator,
    /// A binary operation.
    Binary,
    /// A relation.
    Relation,
    /// An opening bracket.
    Open,
    /// A closing bracket.
    Close,
    /// Punctuation.
    Punctuation,
    /// A delimited subformula, or dots.
    Inner,
}

/// A character and its class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The character, before any alphabet is applied.
    pub character: char,
    /// Its class.
    pub class: Class,
}

impl Symbol {
    /// What a character means when it is typed in a formula.
    #[inline]
    pub fn typed(character: char) -> Self {
        let (character, class) = match character {
            '-' => ('−', Class::Binary),
            '*' => ('∗', Class::Binary),
            ':' => ('∶', Class::Relation),
            _ => (
                character,
                CLASSES
                    .get(character as usize)
                    .copied()
                    .unwrap_or(Class::Ordinary),
            ),
        };
        Self { character, class }
    }

    /// The character that this symbol stands for after `\left` or `\big`, if it may stand there.
    pub fn delimiter(self) -> Option<char> {
        match (self.character, self.class) {
            ('<', _) => Some('⟨'),
            ('>', _) => Some('⟩'),
            ('∣', _) => Some('|'),
            ('∥', _) => Some('‖'),
            ('!' | '?', _) => None,
            (character, Class::Open | Class::Close) => Some(character),
            (
                character @ ('|' | '‖' | '⦀' | '/' | '\\' | '↑' | '↓' | '↕' | '⇑' | '⇓' | '⇕' | '⏐'
                | '⎪'),
                _,
            ) => Some(character),
            _ => None,
        }
    }

    /// This symbol in the name of an operator, where signs are spelling.
    pub fn within_name(self) -> Self {
        let character = match self.character {
            '−' => '-',
            '∗' => '*',
            '∶' => ':',
            _ => return self,
        };
        Self {
            character,
            class: Class::Ordinary,
        }
    }

    /// Whether this is an integral sign, whose limits stay at its side even in display style.
    pub fn is_integral(self) -> bool {
        matches!(self.character, '∫'..='∳' | '⨋'..='⨜')
    }
}
