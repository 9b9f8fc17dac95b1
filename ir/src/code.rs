//! The kinds of diagnostics.

macro_rules! codes {
    ($($variant:ident $name:literal $meaning:literal $advice:literal,)*) => {
        /// The kind of a diagnostic. Its name is stable, and tools may match on it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $(#[doc = $meaning] $variant,)*
        }

        impl Code {
            /// Every code, with what it means.
            pub const ALL: &[(Self, &str)] = &[$((Self::$variant, $meaning),)*];

            /// The name that users see.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// What to try, where a diagnostic has no advice of its own.
            pub fn advice(self) -> &'static str {
                match self {
                    $(Self::$variant => $advice,)*
                }
            }
        }
    };
}

codes! {
    UnknownCommand "unknown-command" "A command is not defined."
        "check its spelling; or define it, here or in a file for `--macros`",
    UnknownEnvironment "unknown-environment" "An environment is not defined."
        "check its spelling; or define it, here or in a file for `--macros`",
    Unclosed "unclosed" "A group, `\\left`, environment or formula is never closed."
        "close it, or remove what opens it",
    Unmatched "unmatched" "A `}`, `\\right` or `\\end` closes nothing."
        "remove it, or add what it should close",
    MissingArgument "missing-argument" "A command or script lacks an argument."
        "add the missing part",
    InvalidArgument "invalid-argument" "A length, colour, delimiter or column specification cannot be read."
        "check its spelling, and any unit",
    DoubleScript "double-script" "One base has two subscripts or two superscripts."
        "group them with braces",
    AmbiguousFraction "ambiguous-fraction" "One group has two commands like `\\over`."
        "put braces round one of the fractions",
    Misplaced "misplaced" "A character or command cannot stand where it is."
        "move it, or remove it",
    UnknownOption "unknown-option" "An option of a diagram is not known, and is left out."
        "check its spelling, or remove it",
    ExtraCell "extra-cell" "A row has more cells than its array has columns."
        "add a column, or end the row sooner",
    UndefinedLabel "undefined-label" "A reference names a label that does not exist."
        "check its spelling, or add the label",
    UnnumberedLabel "unnumbered-label" "A reference asks for the number of something that mathc could not number."
        "put the label after the `\\caption` or heading that it names, or define what is unknown before it",
    RepeatedLabel "repeated-label" "Two labels have the same name."
        "rename one of them",
    InvalidDefinition "invalid-definition" "A macro's definition cannot be read."
        "check the name, the parameters and the braces",
    Redefinition "redefinition" "`\\newcommand` names a macro that exists."
        "use `\\renewcommand`, or another name",
    KeptDefinition "kept-definition" "A definition stays in TeX output, since it cannot be expanded ahead of time."
        "nothing need be done: the definition is in the output",
    RunawayExpansion "runaway-expansion" "A macro calls itself, or grows, without end."
        "give the macro a way to stop",
    UserError "user-error" "The document raised an error of its own, as with `\\errmessage`."
        "the message is that of the macro, so see its definition",
    MissingFile "missing-file" "An included file cannot be found or read."
        "check the name, or add its folder with `-I DIR`",
    ForbiddenFile "forbidden-file" "An included file is outside the folders that may be read."
        "allow its folder with `--root DIR`",
    IncludeCycle "include-cycle" "A file includes itself, directly or through others."
        "remove one of these inclusions",
    InvalidEntry "invalid-entry" "An entry of a database cannot be read."
        "check its braces, quotes and commas",
    RepeatedKey "repeated-key" "Two entries have the same key, or one has a field twice."
        "rename or remove one of them",
    UndefinedString "undefined-string" "A value names an abbreviation that no `@string` defines."
        "define it with `@string`, or put the value in braces",
    MissingField "missing-field" "An entry lacks a field that its type needs."
        "add the field, or use a type such as `@misc`",
    SuspectName "suspect-name" "A list of names seems to be separated by commas."
        "separate names with `and`",
    UndefinedCitation "undefined-citation" "A citation or `crossref` names no entry."
        "check the key, or add the entry",
    OtherStyle "other-style" "A bibliography's style is not at hand, so a `.bbl` file or a built-in style stands in for it."
        "put the style beside the document, or name a TeX tree with `--texmf DIR`",
    InvalidStyle "invalid-style" "A `.bst` file cannot be read, or does something wrong when it runs."
        "correct the style, or get a fresh copy of it",
    StyleWarning "style-warning" "A `.bst` file has warned of something, mostly a field that an entry lacks."
        "the message is that of the style",
    MissingPackage "missing-package" "A class or package is neither mathc's own nor found, and the document uses something unknown."
        "put its file beside the document, or name a TeX tree with `--texmf DIR`",
    UnsafeLink "unsafe-link" "An address has a scheme that could run a script or a program."
        "use an address with `https`",
    MisplacedWord "misplaced-word" "A VerTeX separator, or `UU`, is out of place."
        "move it, or remove it",
    MissingPart "missing-part" "A VerTeX bracket word ends before its last part."
        "add the missing part",
    SuspectWord "suspect-word" "A word of VerTeX or of a script is read in a way that was probably not meant."
        "separate its parts with spaces",
    InvalidKeywords "invalid-keywords" "A keywords file has a fault."
        "correct or remove this keyword",
    InvalidStatement "invalid-statement" "A statement of a script, or a line of an `.aux` file, cannot be carried out."
        "check the form of the statement, and the `;` before it",
    WrongKind "wrong-kind" "A script uses a rule as an expression, or an expression as a rule."
        "use another label",
    FailedAssertion "failed-assertion" "What a script asserts is not so."
        "`print` each side to see where they part",
    MissingGlyph "missing-glyph" "No font has a character."
        "use another character, or give a font that has it with `--font`",
    NoStrokes "no-strokes" "A character has no form for a pen, so its outline is traced."
        "use another character, if the outline plots badly",
    Overflow "overflow" "Something does not fit the paper, or the paper does not fit the plotter."
        "try larger paper, `--landscape` or a smaller `--font-size`",
    TooManyColors "too-many-colors" "A plot has more colours than the plotter has pens."
        "use fewer colours",
    Unsupported "unsupported" "The output format cannot hold this input."
        "choose another format with `--to`",
    Encoding "encoding" "A file is not valid text."
        "save it as UTF-8, or name its encoding with `--encoding`",
    Limit "limit" "The input is past one of mathc's limits."
        "make it smaller, or split it into parts",
}
