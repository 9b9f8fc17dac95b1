//! TeX's category codes, through which macros steer the lexer.

use crate::Token;

/// What a character is to the lexer, in the order of TeX's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Category {
    /// `\`
    Escape,
    /// `{`
    BeginGroup,
    /// `}`
    EndGroup,
    /// `$`
    MathShift,
    /// `&`
    Tab,
    /// A line end.
    EndOfLine,
    /// `#`
    Parameter,
    /// `^`
    Superscript,
    /// `_`
    Subscript,
    /// A character that is passed over.
    Ignored,
    /// A blank.
    Space,
    /// A part of a command's name.
    Letter,
    /// Any other character.
    Other,
    /// A character that is a command, like `~`.
    Active,
    /// `%`
    Comment,
    /// A character that must not be in a file.
    Invalid,
}

impl Category {
    /// The category that TeX calls `code`.
    pub fn from_code(code: i32) -> Option<Self> {
        use Category::*;
        const ALL: [Category; 16] = [
            Escape,
            BeginGroup,
            EndGroup,
            MathShift,
            Tab,
            EndOfLine,
            Parameter,
            Superscript,
            Subscript,
            Ignored,
            Space,
            Letter,
            Other,
            Active,
            Comment,
            Invalid,
        ];
        ALL.get(usize::try_from(code).ok()?).copied()
    }
}

/// All that steers the lexer: the category of each ASCII character, and `\endlinechar`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Categories {
    table: [Category; 128],
    /// The character that TeX sees at the end of each line, if any.
    pub line_end: Option<char>,
}

impl Categories {
    /// Those of a LaTeX document.
    pub const USUAL: Self = {
        let mut table = [Category::Other; 128];
        let mut code = 0;
        while code < table.len() {
            table[code] = match code as u8 {
                b'\\' => Category::Escape,
                b'{' => Category::BeginGroup,
                b'}' => Category::EndGroup,
                b'$' => Category::MathShift,
                b'&' => Category::Tab,
                b'\r' => Category::EndOfLine,
                b'#' => Category::Parameter,
                b'^' => Category::Superscript,
                b'_' => Category::Subscript,
                b' ' | b'\t' | b'\x0b' | b'\x0c' => Category::Space,
                b'a'..=b'z' | b'A'..=b'Z' => Category::Letter,
                b'~' => Category::Active,
                b'%' => Category::Comment,
                _ => Category::Other,
            };
            code += 1;
        }
        Self {
            table,
            line_end: Some('\r'),
        }
    };

    /// Those of a package, in which `@` is a letter.
    pub const PACKAGE: Self = Self::USUAL.with('@', Category::Letter);

    /// The category of `character`.
    #[inline]
    pub fn of(&self, character: char) -> Category {
        match self.table.get(character as usize) {
            Some(&category) => category,
            None if character.is_whitespace() => Category::Space,
            None => Category::Other,
        }
    }

    /// These, with one changed. Only ASCII characters can be.
    pub const fn with(mut self, character: char, category: Category) -> Self {
        if character.is_ascii() {
            self.table[character as usize] = category;
        }
        self
    }
}

impl Default for Categories {
    fn default() -> Self {
        Self::USUAL
    }
}

/// A lexer that makes one token at a time, since each may change how the next is read.
pub trait Lex<'a> {
    /// The next token.
    fn token(&mut self, categories: &Categories) -> Option<Token<'a>>;

    /// A run of letters, digits, punctuation and single spaces as one token, if one is next.
    fn run(&mut self, categories: &Categories) -> Option<Token<'a>>;

    /// Appends the next tokens to `output`, as long as they are letters, signs, script marks or blanks.
    fn characters(&mut self, _: &Categories, _output: &mut Vec<Token<'a>>) {}

    /// The next `length` bytes as one token, in which nothing is special.
    fn verbatim(&mut self, length: usize) -> Token<'a>;

    /// Ends the input with the current line.
    fn stop_after_line(&mut self);

    /// The text that is still to be read.
    fn rest(&self) -> &'a str;

    /// Whether that text is all plain TeX, so that it can be judged without being lexed.
    fn is_plain_tex(&self) -> bool {
        true
    }

    /// How many bytes have been read.
    fn offset(&self) -> usize;
}
