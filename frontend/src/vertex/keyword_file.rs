//! The TOML file in which users add, change and remove keywords.

use std::collections::{BTreeMap, BTreeSet};

use mathc_ir::{Code, Diagnostic, Diagnostics, Span, TokenKind};
use serde::Deserialize;
use toml::Spanned;

use super::defaults::RANGE_SEPARATORS;
use super::keywords::{Keyword, Keywords, MAX_NAME, Role};
use crate::suggest::closest;
use crate::tex::lexer::lex_template;

type Section<T> = BTreeMap<Spanned<String>, Spanned<T>>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct File {
    remove: Vec<Spanned<String>>,
    built_in: Section<String>,
    letter: Section<String>,
    prefix: Section<String>,
    range: Section<String>,
    bracket: Section<Bracket>,
}

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = "expected TeX in quotes, or `{ tex = '…', separators = ['…'] }`")]
enum Bracket {
    OnePart(String),
    Parts {
        tex: String,
        #[serde(default)]
        separators: Vec<String>,
    },
}

impl Keywords {
    /// The default keywords with the changes that `source` describes.
    pub fn from_toml(source: &str) -> Result<Self, Diagnostics> {
        let mut loader = Loader::default();
        match toml::from_str(source) {
            Ok(file) => loader.load(&file),
            Err(error) => {
                let range = error.span().unwrap_or_default();
                let mut fault = fault(
                    Span::new(range.start, range.end),
                    error.message().to_owned(),
                );
                if error.message().contains("escape") {
                    fault = fault.note(r"put TeX in single quotes, as in '\alpha'");
                }
                loader.faults.push(fault);
            }
        }
        if loader.faults.has_errors() {
            Err(loader.faults)
        } else {
            Ok(loader.keywords)
        }
    }
}

#[derive(Default)]
struct Loader {
    keywords: Keywords,
    faults: Diagnostics,
}

impl Loader {
    fn load(&mut self, file: &File) {
        file.remove.iter().for_each(|name| self.remove(name));
        for (name, template) in &file.prefix {
            self.check(name, template.get_ref(), span(template), 1);
            self.keywords
                .prefixes
                .insert(name.get_ref().clone(), Some(template.get_ref().clone()));
        }
        for (section, role) in [
            (&file.built_in, Role::BuiltIn),
            (&file.letter, Role::Letter),
            (&file.range, Role::Range),
        ] {
            for (name, template) in section {
                self.check(name, template.get_ref(), span(template), 0);
                self.define(
                    name,
                    role,
                    template.get_ref(),
                    if role == Role::Range {
                        RANGE_SEPARATORS
                    } else {
                        ""
                    },
                );
            }
        }
        for (name, bracket) in &file.bracket {
            let (template, separators) = match bracket.get_ref() {
                Bracket::OnePart(tex) => (tex, &[][..]),
                Bracket::Parts { tex, separators } => (tex, &separators[..]),
            };
            separators
                .iter()
                .for_each(|separator| self.check_name(separator, span(bracket)));
            self.check(name, template, span(bracket), separators.len() + 1);
            self.define(name, Role::Bracket, template, &separators.join(" "));
        }
    }

    fn remove(&mut self, name: &Spanned<String>) {
        let (defaults, word) = (Keywords::default(), name.get_ref());
        if defaults.word(word).is_none() && defaults.prefix(word).is_none() {
            let fault = fault(
                span(name),
                format!("`{word}` is no keyword, so it cannot be removed"),
            );
            self.faults
                .push(fault.suggest(closest(word, defaults.names())));
        }
        self.keywords.words.insert(word.clone(), None);
        self.keywords.prefixes.insert(word.clone(), None);
    }

    fn define(&mut self, name: &Spanned<String>, role: Role, template: &str, separators: &str) {
        let keyword = Keyword {
            role,
            template: template.to_owned().into(),
            separators: separators.to_owned().into(),
        };
        if let Some(Some(_)) = self
            .keywords
            .words
            .insert(name.get_ref().clone(), Some(keyword))
        {
            self.faults.push(fault(
                span(name),
                format!("`{name}` is defined in two sections"),
            ));
        }
    }

    /// Checks a name, and that its template uses each of its `parts` and no other.
    fn check(&mut self, name: &Spanned<String>, template: &str, at: Span, parts: usize) {
        self.check_name(name.get_ref(), span(name));
        if template.contains(char::is_control) && !template.contains('\\') {
            let fault = fault(at, format!("the TeX of `{name}` holds a control character"));
            self.faults.push(
                fault.note(
                    r#"in double quotes, `\b`, `\f`, `\n`, `\r` and `\t` are escapes; use single quotes"#,
                ),
            );
        }
        let used: BTreeSet<_> = lex_template(template, at)
            .filter_map(|token| {
                if let TokenKind::Parameter(index) = token.kind {
                    Some(usize::from(index))
                } else {
                    None
                }
            })
            .collect();
        if let Some(extra) = used.range(parts..).next() {
            let fault = fault(at, format!("`{name}` has no part for `#{}`", extra + 1));
            self.faults.push(fault.note(
                "a prefix has one part, and a bracket word has one more than it has separators",
            ));
        } else if let Some(unused) = (0..parts).find(|part| !used.contains(part)) {
            self.faults.push(fault(
                at,
                format!(
                    "the TeX of `{name}` must use `#{}`, or that part would be lost",
                    unused + 1
                ),
            ));
        }
    }

    fn check_name(&mut self, name: &str, at: Span) {
        let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.bytes().all(|b| b.is_ascii_alphanumeric());
        if !is_word || name.len() > MAX_NAME {
            let rule = format!(
                "a keyword is up to {MAX_NAME} ASCII letters and digits, and starts with a letter"
            );
            self.faults
                .push(fault(at, format!("`{name}` cannot be a keyword")).note(rule));
        }
    }
}

fn span<T>(value: &Spanned<T>) -> Span {
    Span::new(value.span().start, value.span().end)
}

fn fault(span: Span, message: String) -> Diagnostic {
    Diagnostic::error(Code::InvalidKeywords, span, message)
}
