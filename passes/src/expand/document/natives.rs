//! The document commands that cannot be written as macros.

use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use crate::expand::builtin::Builtin;
use crate::expand::engine::{Expander, Flow};
use crate::expand::reading::{Tokens, items, split, trim, without_braces};
use crate::expand::scope::Meaning;
use crate::expand::shape::Argument;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::expand) enum Native {
    Class,
    ConfineLabel,
    DeclareOption,
    ExecuteOptions,
    ProcessOptions,
    LongTable,
    NewColumnType,
    TheoremNote,
    /// Drops any text in the rest of the block.
    DefinitionsOnly,
    EndPreamble,
    Today,
    /// Sets a counter, adds to it or steps it: `=`, `+` or `1`.
    Counter(char),
    Untrack,
    DeclareTheorem,
    ListOptions,
    SetList,
    Index,
    Image,
    /// Defines a colour, with this many arguments.
    Color(u8),
    /// A length or a penalty, whose assignment has no effect.
    Register,
}

/// Environments that draw, in languages of their own.
const PICTURES: &[&str] = &[
    "tikzpicture",
    "picture",
    "pspicture",
    "pgfpicture",
    "circuitikz",
    "forest",
    "asy",
];

/// A key of an option, and its value if it has one.
pub(super) type Options<'a> = Vec<(&'a str, Option<Tokens<'a>>)>;

impl<'a> Expander<'a> {
    pub fn native(&mut self, token: Token<'a>, name: &'static str, native: Native) -> Flow {
        match native {
            Native::Class => self.class(token),
            Native::ConfineLabel => self.confine_label(token),
            Native::DeclareOption => self.declare_option(token),
            Native::ExecuteOptions => self
                .argument(token)
                .and_then(|options| self.run_options(token, &options, false)),
            Native::ProcessOptions => self.process_options(token),
            Native::LongTable => self.long_table(token),
            Native::NewColumnType => self.new_column_type(token),
            Native::TheoremNote => self.theorem_note(token),
            Native::DefinitionsOnly => {
                self.start_preamble();
                let rest: Tokens<'a> = std::iter::from_fn(|| self.next()).collect();
                self.continue_with(token, r"#1\@endpreamble", &[rest])
            }
            Native::EndPreamble => {
                self.finish_preamble();
                Ok(())
            }
            Native::Today => self.continue_at(&self.characters(token, &self.host.today())),
            Native::Counter(operation) => self.change_counter(token, operation),
            Native::Untrack => self.untrack(token),
            Native::DeclareTheorem => self.declare_theorem(token),
            Native::ListOptions => self.list_options(token),
            Native::SetList => self.set_list(token),
            Native::Index => self.index_entry(token),
            Native::Image => {
                self.eat(TokenKind::Character('*'));
                let (options, path) = (
                    self.optional(token)?.unwrap_or_default(),
                    self.argument(token)?,
                );
                self.continue_with(
                    token,
                    r"\mathc@image{#1}{#2#3}",
                    &[options, self.characters(token, self.folder()), path],
                )
            }
            Native::Color(count) => self.define_color(token, name, count),
            Native::Register => self.register(token, name),
        }
    }

    /// `key=value, key, …`
    pub(super) fn options(&self, tokens: &[Token<'a>]) -> Options<'a> {
        let option = |option: Tokens<'a>| {
            let length = items(&option)
                .take_while(|item| item[0].kind != TokenKind::Character('='))
                .map(<[_]>::len)
                .sum();
            let value = option
                .get(length + 1..)
                .map(|value| without_braces(trim(value)).to_vec());
            (spell(&option[..length], self.arena).trim(), value)
        };
        split(tokens, TokenKind::Character(','))
            .into_iter()
            .map(option)
            .filter(|(key, _)| !key.is_empty())
            .collect()
    }

    /// The grammar reads each block by itself, so the definitions of colours are kept in a macro.
    fn define_color(&mut self, token: Token<'a>, name: &'static str, count: u8) -> Flow {
        let mut all = self.body_of(token, r"\@colors");
        all.push(self.made(token, TokenKind::Command(name)));
        self.optional(token)?;
        for _ in 0..count {
            let argument = self.argument(token)?;
            let argument = self.expand_fully(&argument)?;
            all.extend(self.braced(token, &argument));
        }
        self.store(token, r"\@colors", &all)?;
        self.typesetter
            .iter_mut()
            .for_each(|typesetter| typesetter.has_colors = false);
        Ok(())
    }

    /// Tells the grammar of those colours before the command `name`, if that is the first to need them.
    #[inline]
    pub fn recall_colors(&mut self, token: Token<'a>, name: &str) {
        let needs_colors = matches!(
            name,
            r"\color" | r"\textcolor" | r"\colorbox" | r"\fcolorbox"
        );
        if needs_colors
            && self
                .typesetter
                .as_mut()
                .is_some_and(|typesetter| !std::mem::replace(&mut typesetter.has_colors, true))
        {
            let definitions = self.body_of(token, r"\@colors");
            self.tokens.extend(definitions);
        }
    }

    /// thmtools' form of `\newtheorem`.
    fn declare_theorem(&mut self, token: Token<'a>) -> Flow {
        let mut options = self.optional(token)?.unwrap_or_default();
        let name = self.argument(token)?;
        options.extend(self.optional(token)?.unwrap_or_default());
        let options = self.options(&options);
        let value = |keys: &[&str]| {
            options
                .iter()
                .find(|(key, _)| keys.contains(key))
                .and_then(|(_, value)| value.clone())
        };
        let (shared, within) = (
            value(&["sibling", "numberlike", "sharenumber"]),
            value(&["within", "numberwithin", "parent"]),
        );
        let template = match (&shared, &within) {
            _ if value(&["numbered"]).is_some_and(|value| spell(&value, self.arena) == "no") => {
                r"\theoremstyle{#4}\newtheorem*{#1}{#2}"
            }
            (Some(_), _) => r"\theoremstyle{#4}\newtheorem{#1}[#3]{#2}\relax",
            (_, Some(_)) => r"\theoremstyle{#4}\newtheorem{#1}{#2}[#3]",
            _ => r"\theoremstyle{#4}\newtheorem{#1}{#2}\relax",
        };
        let spelled = spell(&name, self.arena);
        let capitalized: String = spelled
            .chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(spelled.chars().skip(1))
            .collect();
        let title =
            value(&["name", "title"]).unwrap_or_else(|| self.characters(token, &capitalized));
        let style = value(&["style"]).unwrap_or_else(|| self.characters(token, "plain"));
        self.continue_with(
            token,
            template,
            &[name, title, shared.or(within).unwrap_or_default(), style],
        )
    }

    /// The optional argument of a theorem: its name, or thmtools' `name=…, label=…`.
    fn theorem_note(&mut self, token: Token<'a>) -> Flow {
        let note = self.argument(token)?;
        let options = self.options(&note);
        let value = |keys: &[&str]| {
            options
                .iter()
                .find(|(key, _)| keys.contains(key))?
                .1
                .clone()
        };
        let label = value(&["label"]);
        let name = value(&["name", "note"]).or_else(|| label.is_none().then_some(note));
        name.map_or(Ok(()), |name| {
            self.continue_with(token, r" {\normalfont(#1)}", &[name])
        })?;
        label.map_or(Ok(()), |label| {
            self.continue_with(token, r"\label{#1}", &[label])
        })
    }

    /// `\index{key@entry!subentry|see{other}}`, in makeindex's syntax.
    fn index_entry(&mut self, token: Token<'a>) -> Flow {
        self.optional(token)?;
        let mut entry = self.argument(token)?;
        // A quoted sign is hidden in a group, where it separates nothing.
        while let Some(at) = entry
            .iter()
            .position(|token| token.kind == TokenKind::Character('"'))
            .filter(|at| at + 1 < entry.len())
        {
            let quoted = self.made(
                token,
                if entry[at + 1].kind == TokenKind::Character('"') {
                    TokenKind::Character('”')
                } else {
                    entry[at + 1].kind
                },
            );
            entry.splice(at..at + 2, self.braced(token, &[quoted]));
        }
        let parts = split(&entry, TokenKind::Character('|'));
        let style = parts.get(1).map_or(&[][..], Vec::as_slice);
        if style
            .first()
            .is_some_and(|first| first.kind == TokenKind::Character(')'))
        {
            return Ok(());
        }
        let (mut arguments, mut keys) = (vec![Vec::new(); 5], Vec::new());
        for (level, shown) in split(&parts[0], TokenKind::Character('!'))
            .iter()
            .zip(&mut arguments[1..4])
        {
            let mut forms = split(level, TokenKind::Character('@'));
            keys.push(
                forms[0]
                    .iter()
                    .filter(|token| {
                        !matches!(
                            token.kind,
                            TokenKind::BeginGroup | TokenKind::EndGroup | TokenKind::MathShift
                        )
                    })
                    .map(|token| token.kind.to_string())
                    .collect::<String>()
                    .trim()
                    .to_owned(),
            );
            *shown = forms.pop().unwrap_or_default();
        }
        arguments[0] = self.characters(token, &keys.join("!"));
        let other = style
            .iter()
            .position(|token| token.kind == TokenKind::BeginGroup)
            .map(|start| style.split_at(start));
        if let Some((_, other)) = other {
            arguments[4] = other.to_vec();
        }
        let template = match other.map(|(name, _)| spell(name, self.arena)) {
            Some("see") => r"\mathc@indexentry{#1}{#2}{#3}{#4}{\emph\seename\ #5}",
            Some("seealso") => r"\mathc@indexentry{#1}{#2}{#3}{#4}{\emph\alsoname\ #5}",
            _ => r"\mathc@indexentry{#1}{#2}{#3}{#4}{}",
        };
        self.continue_with(token, template, &arguments)
    }

    /// Passes on a register that is a part of a length, and drops an assignment to one.
    fn register(&mut self, token: Token<'a>, name: &'static str) -> Flow {
        let is_operand = self.context.level.within == Some(Argument::Data)
            || self.context.in_option()
            || self.context.awaits_argument()
            || self
                .typesetter
                .as_ref()
                .is_some_and(|typesetter| typesetter.in_quantity);
        if is_operand {
            return self.pass(self.made(token, TokenKind::Command(name)));
        }
        self.eat_after_spaces(TokenKind::Character('='));
        self.skip_quantity(token)?;
        for keyword in ["plus", "minus"] {
            self.skip_spaces();
            let found: Tokens<'a> = keyword
                .chars()
                .map_while(|letter| self.eat(TokenKind::Character(letter)))
                .collect();
            if found.len() == keyword.len() {
                self.skip_quantity(token)?
            } else {
                self.input.push(&found)
            }
        }
        Ok(())
    }

    /// Reads a number with any unit, or a register with any factor.
    fn skip_quantity(&mut self, owner: Token<'a>) -> Flow {
        self.skip_spaces();
        let mut has_digits = false;
        while let Some(next) = self.peek() {
            match (next.kind, self.meaning_of(next)) {
                (TokenKind::Character(sign @ ('0'..='9' | '.' | '-' | '+')), _) => {
                    has_digits |= sign.is_ascii_digit()
                }
                (_, Meaning::Macro(called)) if called.digest.is_some() && !has_digits => {
                    self.next();
                    self.call(next, called)?;
                    continue;
                }
                (TokenKind::Command(name), meaning) => {
                    let is_register = matches!(
                        meaning,
                        Meaning::Builtin(_, Builtin::Document(Native::Register))
                            | Meaning::Count(_)
                    ) || name.ends_with("amount")
                        || name.contains('@');
                    return if is_register {
                        self.needed(owner).map(|_| ())
                    } else {
                        Ok(())
                    };
                }
                _ => break,
            }
            self.next();
        }
        self.skip_spaces();
        let unit: Tokens<'a> = (0..2).map_while(|_| self.next()).collect();
        match spell(&unit, self.arena) {
            "fi" => while self.eat(TokenKind::Character('l')).is_some() {},
            name if mathc_ir::Length::with_unit(0.0, name).is_some() => {}
            _ => self.input.push(&unit),
        }
        Ok(())
    }

    /// Sets the environment `name`, which `begin` opens, as its source, if it is verbatim text or a picture.
    pub fn source_environment(&mut self, begin: &[Token<'a>], name: &'a str) -> Option<Flow> {
        let (token, is_picture) = (begin[0], PICTURES.contains(&name));
        if !is_picture && !crate::expand::environment::is_verbatim(name) {
            return None;
        }
        let mut read = || {
            let text = match self.verbatim_body(name) {
                Some(Token {
                    kind: TokenKind::Verbatim(text),
                    ..
                }) => text,
                _ => spell(&self.environment_body(token)?, self.arena),
            };
            self.next().map(|end| self.argument(end)).transpose()?;
            if !is_picture {
                self.show_source(token, name, text);
                return Ok(());
            }
            let warning = Diagnostic::warning(
                Code::UnknownEnvironment,
                token.span.to(begin[begin.len() - 1].span),
                format!("`{name}` is not drawn"),
            );
            self.report(warning.note(
                r"its source is shown; to show a picture, make it a file for `\includegraphics`",
            ));
            self.show_source(
                token,
                "unknown",
                self.arena
                    .alloc_str(&format!(r"\begin{{{name}}}{text}\end{{{name}}}")),
            );
            Ok(())
        };
        Some(read())
    }

    /// Sets `text`, the body of the verbatim environment `name`.
    pub fn show_source(&mut self, token: Token<'a>, name: &str, text: &'a str) {
        let (marker, text) = match name {
            "comment" | "filecontents" | "filecontents*" => return,
            "unknown" => (r"\mathc@picture", text),
            // The rest of the first line holds options.
            _ => (
                r"\mathc@code",
                text.split_once('\n')
                    .filter(|(first, _)| first.trim().is_empty() || !name.starts_with('v'))
                    .map_or(text, |(_, lines)| lines),
            ),
        };
        let text = [self.made(token, TokenKind::Verbatim(text.trim_end()))];
        self.emit(self.made(token, TokenKind::Command(marker)));
        for token in self.braced(token, &text) {
            self.emit(token);
        }
    }
}
