//! Finding the file for a class or package. Its options, and what is loaded already, are the kernel's `options.tex`.
//!
//! | The name is | What is read |
//! |---|---|
//! | one of ours | Our file, even if a copy of the real one lies beside the document. What was added to that copy is defined too. |
//! | one of ours, but the file beside the document is something else | That file. |
//! | another, found beside the document or in a TeX tree | That file, on our kernel. |
//! | another, not found | Nothing. It is reported if the document then uses something unknown. |

use mathc_ir::{Categories, Code, Diagnostic, Site, Span, Token, TokenKind};
use rustc_hash::FxHashSet;

use super::commands::Use;
use super::definitions::is_internal;
use super::{Purpose, Reader};
use crate::expand::engine::tokens::{command, is_balanced, items, letters, name_of, nesting};
use crate::expand::engine::{Action, Meaning, Origin, Outcome, Tokens};
use crate::expand::latex::{self, LibraryFile, LibraryKind};
use crate::expand::{File, Refusal};

/// The macro that is not empty once any class or package has not been found.
pub(super) const HAS_MISSING: &str = r"\mathc@hasmissing";

/// A file with internals of its own is a copy if it defines this many commands that ours has too.
const MIN_SHARED_NAMES: usize = 5;

/// A class or package that mathc does not have, and that was not found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MissingPackage {
    /// The name of its file.
    pub name: String,
    /// The text that asks for it.
    pub site: Site,
    /// Where it does.
    pub span: Span,
}

/// One definition of a file, or one line that loads packages.
struct Statement<'a> {
    /// What it defines.
    name: Option<&'a str>,
    tokens: Tokens<'a>,
}

fn public_names<'a>(statements: &[Statement<'a>]) -> FxHashSet<&'a str> {
    statements
        .iter()
        .filter_map(|statement| statement.name)
        .filter(|name| !is_internal(name))
        .collect()
}

impl<'a> Reader<'a> {
    /// `\mathc@loadfile{name}{extension}`
    pub fn load_file(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let (name, extension) = (
            self.engine.name_argument(token)?,
            self.engine.name_argument(token)?,
        );
        let kind = if extension == "cls" {
            LibraryKind::Class
        } else {
            LibraryKind::Package
        };
        let file_name = self.engine.joined([name, ".", extension]);

        let ours = latex::find(kind, name.rsplit('/').next().unwrap_or(name));
        let found = self.engine.find(self.engine.folder(), file_name, &[""]);
        match (ours, found) {
            (Some(ours), Ok(file)) if !file.is_distributed => {
                self.load_ours_or_namesake(token, ours, file, file_name)
            }
            (Some(ours), _) => self.load_ours(token, ours),
            (None, Ok(file)) => self.load_found(token, file),
            (
                None,
                Err(Refusal {
                    code: Code::MissingFile,
                    ..
                }),
            ) => {
                self.note_missing(token, file_name);
                match latex::library()
                    .iter()
                    .find(|file| file.kind == kind && file.is_guessed_for(name))
                {
                    Some(guess) => self.load_ours(token, guess),
                    None => Ok(()),
                }
            }
            (None, Err(refusal)) => Err(refusal.at(token.span).into()),
        }
    }

    fn load_ours(&mut self, token: Token<'a>, ours: &'static LibraryFile) -> Outcome {
        // What formulas need of our files is preloaded, and the rest needs the kernel of documents.
        if self.purpose == Purpose::Formula && !latex::serves_formulas(ours) {
            return Ok(());
        }
        self.engine.open_file(
            token,
            File::in_memory(ours.name, ours.text),
            self.engine.folder(),
            Origin::Library,
        )
    }

    fn load_found(&mut self, token: Token<'a>, file: File<'a>) -> Outcome {
        self.engine
            .open_file(token, file, self.engine.folder(), Origin::Package)
    }

    pub fn note_missing(&mut self, token: Token<'a>, name: &str) {
        let (site, span) = self.engine.trail.place(token.span);
        self.block.missing.push(MissingPackage {
            name: name.to_owned(),
            site,
            span,
        });
        self.engine.store(HAS_MISSING, &letters(token, "1"), true);
    }

    /// Loads `ours` if `file` is a copy of the package that ours stands for, and else that file.
    fn load_ours_or_namesake(
        &mut self,
        token: Token<'a>,
        ours: &'static LibraryFile,
        file: File<'a>,
        file_name: &str,
    ) -> Outcome {
        if !self.is_copy(token, ours, file)? {
            return self.load_found(token, file);
        }
        // This waits in the input until our file has been read.
        self.engine
            .insert_call(token, r"\mathc@addfromcopy", &[&letters(token, file_name)])?;
        self.load_ours(token, ours)
    }

    /// Whether `file` is the real class or package that `ours` stands for, and does not only share its name.
    fn is_copy(
        &mut self,
        token: Token<'a>,
        ours: &'static LibraryFile,
        file: File<'a>,
    ) -> Outcome<bool> {
        let has_any = |marks: &[&str]| marks.iter().any(|mark| file.text.contains(mark));
        let is_declared = has_any(&[r"\ProvidesPackage", r"\ProvidesClass", r"\DeclareOption"]);
        if has_any(&[r"\@startsection", r"\@maketitle"]) {
            return Ok(true);
        }

        let own = self.statements(token, File::in_memory(ours.name, ours.text))?;
        let theirs = self.statements(token, file)?;
        let (own, has_internals) = (
            public_names(&own),
            theirs
                .iter()
                .filter_map(|statement| statement.name)
                .any(is_internal),
        );

        // A package that mathc defines by lists, or with others in one file, is told by what of it ours mentions.
        let theirs = public_names(&theirs);
        let known = theirs.iter().filter(|name| ours.mentions(name)).count();
        if has_internals && known >= MIN_SHARED_NAMES {
            return Ok(true);
        }

        // A real package says what it is, and has at least some of the commands that ours has.
        let shared = own
            .iter()
            .filter(|name| file.text.contains(&name[1..]))
            .count();
        Ok(match own.len() {
            0 => is_declared && has_internals,
            count => 2 * shared >= count || (is_declared && 5 * shared >= count),
        })
    }

    /// `\mathc@addfromcopy{file}` runs the definitions of a copy that ours has not made, and loads the packages of a style.
    pub fn add_from_copy(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let file_name = self.engine.name_argument(token)?;
        let Ok(file) = self.engine.find(self.engine.folder(), file_name, &[""]) else {
            return Ok(());
        };

        let mut added = Vec::new();
        for statement in self.statements(token, file)? {
            let is_wanted = match statement.name {
                // A class's internals serve its design of pages, which ours stands in for.
                Some(name) if is_internal(name) && file_name.ends_with(".cls") => false,
                // The end of an environment goes with its start.
                Some(name) => {
                    let start = name
                        .strip_prefix(r"\end")
                        .map(|bare| self.engine.joined(["\\", bare]));
                    [name]
                        .into_iter()
                        .chain(start)
                        .all(|name| matches!(self.engine.scope.meaning(name), Meaning::Undefined))
                }
                None => file_name.ends_with(".sty"),
            };
            if is_wanted && is_balanced(&statement.tokens) {
                added.extend(statement.tokens);
            }
        }
        self.engine.insert_call(token, r"\mathc@quietly", &[&added])
    }

    /// The statements that start a line of `file` outside all braces, found without running it.
    fn statements(&mut self, opener: Token<'a>, file: File<'a>) -> Outcome<Vec<Statement<'a>>> {
        let span = self.engine.trail.stand_in_for_file(opener, Origin::Package);
        self.engine.charge(file.text.len() / 4)?;
        let mut lexer = self.engine.host.lexer(file.text, 0, self.engine.arena);
        let tokens: Tokens<'a> = std::iter::from_fn(|| lexer.token(&Categories::PACKAGE)).collect();
        let items: Vec<_> = items(&tokens).collect();

        let starts_line = |item: &[Token<'_>]| {
            file.text[..item[0].span.start()]
                .trim_end_matches([' ', '\t'])
                .ends_with('\n')
                || item[0].span.start() == 0
        };
        let mut statements = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let is_definer = matches!(
                self.engine.meaning_of(item[0]).action(),
                Some(Action::Define(_) | Action::Prefix(_))
            ) || matches!(name_of(&item[0]), Some(r"\newtheorem"));
            // One that is indented mostly depends on an option.
            let loads = matches!(name_of(&item[0]), Some(r"\RequirePackage" | r"\usepackage"))
                && file.text[..item[0].span.start()].ends_with('\n');
            if !(is_definer || loads) || !starts_line(item) {
                continue;
            }

            // It reaches to the next line that starts with anything but a group.
            let goes_on = |item: &&&[Token<'_>]| !starts_line(item) || nesting(item[0].kind) > 0;
            let length = 1 + items[index + 1..].iter().take_while(goes_on).count();
            let tokens: Tokens<'a> = items[index..index + length]
                .concat()
                .into_iter()
                .map(|token| Token { span, ..token })
                .collect();
            let name = self.name_defined_by(&tokens).filter(|_| !loads);
            if loads || name.is_some() {
                statements.push(Statement {
                    name,
                    tokens: [tokens, vec![command(opener, r"\relax")]].concat(),
                });
            }
        }
        Ok(statements)
    }

    /// The command that the definition `tokens` defines.
    fn name_defined_by(&mut self, tokens: &[Token<'a>]) -> Option<&'a str> {
        let is_subject = |token: &Token<'a>| {
            !matches!(
                token.kind,
                TokenKind::Space | TokenKind::BeginGroup | TokenKind::Character('*')
            )
        };
        let mut rest = tokens
            .iter()
            .copied()
            .filter(is_subject)
            .skip_while(|&token| {
                matches!(
                    self.engine.meaning_of(token).action(),
                    Some(Action::Prefix(_))
                )
            });
        let first = rest.nth(1)?;
        match name_of(&first) {
            Some(name) => Some(name),
            // That of an environment or a theorem is spelled out.
            None => {
                let name: Tokens<'a> = [first]
                    .into_iter()
                    .chain(rest)
                    .take_while(|token| token.kind != TokenKind::EndGroup)
                    .collect();
                Some(
                    self.engine
                        .joined(["\\", mathc_ir::spell(&name, self.engine.arena)]),
                )
            }
        }
    }

    /// `\ExplSyntaxOn` passes over all up to `\ExplSyntaxOff`, and `\mathc@skipexpl` over the rest of a file.
    pub fn skip_expl3(&mut self, Use { token, name, .. }: Use<'a>) -> Outcome {
        const END: &str = r"\ExplSyntaxOff";
        let warning =
            Diagnostic::warning(Code::Unsupported, token.span, "code in expl3 is not run");
        self.report(warning.note("what it defines is unknown; a file for `--macros` can define that in LaTeX's own terms"));

        // Within an argument it has been lexed already.
        while self.engine.input.has_pending() && name != r"\mathc@skipexpl" {
            if self
                .engine
                .next()
                .is_some_and(|next| next.kind == TokenKind::Command(END))
            {
                return Ok(());
            }
        }
        let rest = self.engine.input.rest();
        let is_end = |&(at, _): &(usize, &str)| {
            !rest[..at]
                .rsplit('\n')
                .next()
                .is_some_and(|line| line.contains('%'))
        };
        let length = match rest.match_indices(END).find(is_end) {
            Some((at, _)) if name != r"\mathc@skipexpl" => at + END.len(),
            // In the document itself, the section can last no longer than the preamble.
            _ => rest.find(r"\begin{document}").unwrap_or_else(|| {
                self.engine.note_end_of_input();
                rest.len()
            }),
        };
        self.engine.input.verbatim(length);
        Ok(())
    }
}
