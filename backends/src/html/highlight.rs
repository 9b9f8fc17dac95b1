//! Tells the keywords, comments and strings of program code apart, through syntect.

use std::sync::LazyLock;

use two_face::re_exports::syntect::parsing::{
    ParseState, Scope, ScopeStack, SyntaxReference, SyntaxSet,
};

/// A longer line is data, on which some of the patterns would take very long.
const MAX_LINE: usize = 1000;

/// The scopes of a grammar that get a class, the more specific first.
const CLASSES: [(&str, Option<&str>); 9] = [
    ("comment", Some("comment")),
    ("string", Some("string")),
    ("constant", Some("constant")),
    ("keyword.operator.word", Some("keyword")),
    ("keyword.operator", None),
    ("keyword", Some("keyword")),
    ("storage", Some("keyword")),
    ("entity.name", Some("name")),
    ("support", Some("name")),
];

/// The names that listings or minted has for a language, and the grammars do not.
const OTHER_NAMES: [(&str, &str); 10] = [
    ("caml", "ocaml"),
    ("console", "sh"),
    ("csh", "sh"),
    ("cuda", "c++"),
    ("delphi", "pascal"),
    ("fortran", "f90"),
    ("latex", "tex"),
    ("octave", "matlab"),
    ("python3", "python"),
    ("shell", "sh"),
];

static SYNTAXES: LazyLock<SyntaxSet> = LazyLock::new(two_face::syntax::extra_newlines);

/// The licences of the embedded grammars that ask for their notices to be kept.
pub fn grammar_licenses() -> String {
    let listing = two_face::acknowledgement::listing();
    let notices = listing.for_syntaxes().iter().map(|license| {
        let source = license.rel_path.display();
        format!(
            "\nThe grammar for listings at {source}:\n\n{}\n",
            license.text.trim_end()
        )
    });
    notices.collect()
}
static SCOPES: LazyLock<Vec<(Scope, Option<&str>)>> = LazyLock::new(|| {
    let parsed = CLASSES
        .iter()
        .filter_map(|&(scope, class)| Some((Scope::new(scope).ok()?, class)));
    parsed.collect()
});

/// Reads the lines of one listing in order.
pub(super) struct Highlighter {
    /// There is none if the language is not known, or its grammar has failed.
    state: Option<(ParseState, ScopeStack)>,
}

fn syntax(language: &str) -> Option<&'static SyntaxReference> {
    // listings puts a dialect before the language, as in `[ANSI]C`.
    let name = language
        .rsplit(']')
        .next()?
        .trim_matches(['{', '}', ' '])
        .to_lowercase();
    if name.is_empty() {
        return None;
    }
    let other = OTHER_NAMES.iter().find(|(own, _)| *own == name);
    SYNTAXES.find_syntax_by_token(other.map_or(&name, |(_, theirs)| theirs))
}

impl Highlighter {
    pub fn new(language: &str) -> Self {
        Self {
            state: syntax(language).map(|syntax| (ParseState::new(syntax), ScopeStack::new())),
        }
    }

    /// The stretches of the next `line`: where each ends, and its class.
    pub fn classes(&mut self, line: &str) -> Vec<(usize, Option<&'static str>)> {
        let classes = self.parse(line);
        if classes.is_none() {
            self.state = None;
        }
        classes.unwrap_or_else(|| vec![(line.len(), None)])
    }

    fn parse(&mut self, line: &str) -> Option<Vec<(usize, Option<&'static str>)>> {
        let (parser, stack) = self.state.as_mut().filter(|_| line.len() <= MAX_LINE)?;
        let changes = parser.parse_line(&format!("{line}\n"), &SYNTAXES).ok()?;

        let mut classes = Vec::new();
        for (offset, change) in changes {
            extend(&mut classes, offset.min(line.len()), class_of(stack));
            stack.apply(&change).ok()?;
        }
        extend(&mut classes, line.len(), class_of(stack));
        Some(classes)
    }
}

/// The class of the innermost scope that has one.
fn class_of(stack: &ScopeStack) -> Option<&'static str> {
    let class = |scope: &Scope| {
        SCOPES
            .iter()
            .find(|(prefix, _)| prefix.is_prefix_of(*scope))
    };
    stack.as_slice().iter().rev().find_map(class)?.1
}

/// Gives the text up to `end` this `class`.
fn extend(
    classes: &mut Vec<(usize, Option<&'static str>)>,
    end: usize,
    class: Option<&'static str>,
) {
    match classes.last_mut() {
        Some((last_end, last)) if *last == class => *last_end = end,
        Some((last_end, _)) if *last_end >= end => {}
        _ => classes.push((end, class)),
    }
}
