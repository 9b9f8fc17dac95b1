//! A BibTeX style, as it is written in a `.bst` file.

use crate::Span;

/// One thing at the top level of a style.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statement<'a> {
    /// What it does.
    pub command: Command<'a>,
    /// Where its keyword is.
    pub span: Span,
}

/// The ten commands of the language.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command<'a> {
    /// `ENTRY` declares what each entry has.
    Entry {
        /// The fields that are read from the databases.
        fields: &'a [Name<'a>],
        /// The integer variables of each entry.
        integers: &'a [Name<'a>],
        /// Its string variables.
        strings: &'a [Name<'a>],
    },
    /// `INTEGERS` declares global variables.
    Integers(&'a [Name<'a>]),
    /// `STRINGS` does too.
    Strings(&'a [Name<'a>]),
    /// `MACRO` defines an abbreviation for the databases.
    Macro(Name<'a>, &'a str),
    /// `FUNCTION`
    Function(Name<'a>, &'a [Step<'a>]),
    /// `READ` takes the cited entries from the databases.
    Read,
    /// `EXECUTE` calls a function once.
    Execute(Name<'a>),
    /// `ITERATE` calls it for each entry.
    Iterate(Name<'a>),
    /// `REVERSE` does that from the last to the first.
    Reverse(Name<'a>),
    /// `SORT` orders the entries by `sort.key$`.
    Sort,
}

/// The name of a function, a variable, a field or an abbreviation, in any letter case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Name<'a> {
    /// How it is spelled.
    pub text: &'a str,
    /// Where it is.
    pub span: Span,
}

/// One word of a function.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step<'a> {
    /// What it does.
    pub action: Action<'a>,
    /// Where it is.
    pub span: Span,
}

/// What a word does with the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action<'a> {
    /// `#12` pushes the number.
    Integer(i32),
    /// `"text"` pushes the text.
    Text(&'a str),
    /// `name` calls a function, or pushes the value of a variable or a field.
    Call(&'a str),
    /// `'name` pushes the function or the variable itself.
    Quote(&'a str),
    /// `{ … }` pushes a function that has no name.
    Block(&'a [Step<'a>]),
}
