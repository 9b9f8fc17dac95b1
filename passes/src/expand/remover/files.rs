//! Included files in rewritten TeX. One that changes is put in; one that does not stays a file.

use mathc_ir::{Categories, Code, Diagnostic, Severity, Token, TokenKind, spell};

use super::Remover;
use super::environments::VerbatimKind;
use super::format::Own;
use super::keep::Reason;
use super::printer::State;
use crate::expand::engine::tokens::{braced, letters, name_of};
use crate::expand::engine::{Engine, Meaning, Origin, Outcome, Stop, Tokens};
use crate::expand::{File, Refusal, library};

/// A file being printed, and what is needed to take that back.
pub(super) struct Inlining<'a> {
    /// The command that reads it, with its arguments.
    statement: Tokens<'a>,
    inclusion: Own,
    /// The length and the state of the output before the statement.
    before: (usize, State),
    /// Where the file's own text starts in the output.
    start: usize,
    touches: usize,
    /// For a package, the categories to go back to.
    categories: Option<Categories>,
    /// Whether it may end early, which it could not do within another file.
    pub stays_apart: bool,
}

/// What follows `\input` or the like.
struct Request<'a> {
    options: Option<Tokens<'a>>,
    folder: &'a str,
    name: &'a str,
}

/// What marks a package as a style of a publisher's, which is left as it is.
const STYLE_MARKS: &[&str] = &[
    r"\DeclareOption",
    r"\Process",
    r"\@maketitle",
    r"\@startsection",
    r"\ExplSyntaxOn",
];

/// The macro that holds the argument of `\includeonly`.
const PART_LIST: &str = r"\@partlist";

/// A name in braces, or else up to a space. Nothing after it is read, so that the statement can be printed as it was.
fn file_name<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome<&'a str> {
    engine.skip_spaces();
    let mut tokens = Vec::new();
    while let Some(next) = engine.peek() {
        match next.kind.usual() {
            TokenKind::BeginGroup | TokenKind::Command(_) if tokens.is_empty() => {
                tokens = engine.argument(token)?;
                break;
            }
            TokenKind::Character(_) | TokenKind::Subscript => tokens.extend(engine.next()),
            _ => break,
        }
    }
    Ok(engine.expand_to_text(&tokens)?.trim_matches('"'))
}

fn request<'a>(engine: &mut Engine<'a>, token: Token<'a>, inclusion: Own) -> Outcome<Request<'a>> {
    let options = if inclusion == Own::UsePackage {
        engine.optional(token)?
    } else {
        None
    };
    let mut folder = engine.folder();
    if let Own::Import | Own::SubImport = inclusion {
        engine.eat(TokenKind::Character('*'));
        let (outer, own) = (
            if inclusion == Own::Import { "" } else { folder },
            file_name(engine, token)?,
        );
        folder = engine.subfolder(outer, own);
    }
    Ok(Request {
        options,
        folder,
        name: file_name(engine, token)?,
    })
}

impl<'a> Remover<'a> {
    pub fn include(&mut self, token: Token<'a>, inclusion: Own) -> Outcome {
        let (request, statement) = self
            .engine
            .recorded(vec![token], |engine| request(engine, token, inclusion));
        let Request {
            options,
            folder,
            name,
        } = request?;
        if inclusion == Own::UsePackage {
            return self.packages(statement, options, name);
        }
        if inclusion == Own::Include && self.is_left_out(name) {
            return self.pass_statement(&statement);
        }

        match self.engine.find_input_in(folder, name) {
            Ok(file) => self.read_file(file, folder, inclusion, statement),
            // It comes with TeX.
            Err(_) if library().iter().any(|ours| ours.is_input_as(name)) => {
                self.pass_statement(&statement)
            }
            Err(Refusal {
                code,
                message,
                advice,
            }) => {
                let span = token.span.to(statement[statement.len() - 1].span);
                let error = Diagnostic::error(code, span, message).note(advice);
                if inclusion != Own::Include || code != Code::MissingFile {
                    return Err(error.into());
                }
                // LaTeX goes on without such a file.
                self.diagnostics.push(Diagnostic {
                    severity: Severity::Warning,
                    ..error
                });
                self.pass_statement(&statement)
            }
        }
    }

    /// Whether an `\includeonly` leaves out `name`.
    fn is_left_out(&mut self, name: &str) -> bool {
        match self.engine.scope.unwatched_meaning(PART_LIST) {
            Meaning::Macro(list) => !spell(list.body, self.engine.arena)
                .split(',')
                .any(|listed| listed.trim() == name),
            _ => false,
        }
    }

    pub fn include_only(&mut self, token: Token<'a>) -> Outcome {
        let list = self.engine.argument(token)?;
        self.engine.store(PART_LIST, &list, true);
        self.pass_statement(&[vec![token], braced(token, &list)].concat())
    }

    fn packages(
        &mut self,
        statement: Tokens<'a>,
        options: Option<Tokens<'a>>,
        list: &'a str,
    ) -> Outcome {
        let (token, folder) = (statement[0], self.engine.folder());
        let names: Vec<_> = list.split(',').map(str::trim).collect();
        let found: Vec<_> = names
            .iter()
            .map(|name| self.engine.find(folder, name, &[".sty"]))
            .collect();

        // Each of the author's own may be put in, so the list becomes a statement for each name.
        if names.len() > 1 && found.iter().any(Result::is_ok) {
            let maker = self.engine.inner_token(token);
            let options = options.map_or(Vec::new(), |options| {
                [letters(maker, "["), options, letters(maker, "]")].concat()
            });
            for name in names.iter().rev() {
                self.engine.insert(
                    &[
                        &[token],
                        &options[..],
                        &braced(maker, &letters(maker, name)),
                    ]
                    .concat(),
                )?;
            }
            return Ok(());
        }

        match found.into_iter().next() {
            Some(Ok(file)) if !self.is_left_as_package(file) => match self.loaded.insert(file.name)
            {
                true => self.read_file(file, folder, Own::UsePackage, statement),
                false => Ok(()),
            },
            Some(Err(Refusal {
                code: Code::ForbiddenFile,
                message,
                advice,
            })) => Err(Diagnostic::error(Code::ForbiddenFile, token.span, message)
                .note(advice)
                .into()),
            _ => {
                self.before_packages(list);
                self.pass_statement(&statement)
            }
        }
    }

    /// Passes on a statement that has been read.
    fn pass_statement(&mut self, statement: &[Token<'a>]) -> Outcome {
        self.engine.input.push(&statement[1..]);
        self.pass(statement[0]);
        Ok(())
    }

    fn print_line(&mut self, name: &'static str) {
        self.with_printer(|printer, position| {
            printer.token(TokenKind::Command(name), name, position);
            printer.new_line(position);
        });
    }

    fn read_file(
        &mut self,
        file: File<'a>,
        folder: &'a str,
        inclusion: Own,
        statement: Tokens<'a>,
    ) -> Outcome {
        self.engine
            .open_file(statement[0], file, folder, Origin::Author)?;
        let (before, touches) = (
            (self.printer.text.len(), self.printer.state),
            self.count_touches(),
        );
        let categories = match inclusion {
            Own::UsePackage => {
                self.print_line(r"\makeatletter");
                Some(std::mem::replace(
                    &mut self.engine.scope.categories,
                    Categories::PACKAGE,
                ))
            }
            Own::Include => {
                self.print_line(r"\clearpage");
                None
            }
            _ => None,
        };

        let stays_apart = self.inlinings.last().is_some_and(|outer| outer.stays_apart);
        self.inlinings.push(Inlining {
            statement,
            inclusion,
            before,
            start: self.printer.text.len(),
            touches,
            categories,
            stays_apart,
        });
        Ok(())
    }

    /// Goes back to the including file, if there is one.
    pub fn close_file(&mut self) -> bool {
        self.print_gap(self.engine.input.last_gap());
        let (Some(closed), Some(inlining)) = (self.engine.close_file(), self.inlinings.pop())
        else {
            return false;
        };
        if let Some(categories) = inlining.categories {
            self.engine.scope.categories = categories;
        }

        let is_unchanged =
            self.touches == inlining.touches && closed.folder.is_empty() && !self.options.flattens;
        if is_unchanged || inlining.stays_apart {
            self.take_back(&inlining, closed.file);
        } else {
            self.finish_inlining(&inlining);
        }
        true
    }

    /// Prints the statement that reads `file` in place of the file's text.
    fn take_back(&mut self, inlining: &Inlining<'a>, file: File<'a>) {
        if inlining.stays_apart {
            self.keep_named_in(file);
        }
        self.printer.rewind(inlining.before.0, inlining.before.1);
        self.keep_named(
            &inlining.statement,
            &format!("`{}`", inlining.statement[0].kind),
        );
        self.print_as_typed(&inlining.statement);
    }

    fn finish_inlining(&mut self, inlining: &Inlining<'a>) {
        let is_code = |line: &str| !line.trim().is_empty() && !line.trim_start().starts_with('%');
        let has_code = self
            .printer
            .text
            .get(inlining.start..)
            .is_some_and(|printed| printed.lines().any(is_code));
        match inlining.inclusion {
            Own::Include => self.print_line(r"\clearpage"),
            Own::UsePackage if !has_code => {
                self.printer.rewind(inlining.before.0, inlining.before.1)
            }
            Own::UsePackage if self.engine.scope.categories != Categories::PACKAGE => {
                self.print_line(r"\makeatother")
            }
            _ => {}
        }
        self.printer.state.after_statement = true;
    }

    pub fn if_file_exists(&mut self, token: Token<'a>) -> Outcome {
        let name = file_name(&mut self.engine, token)?;
        let (yes, _) = (self.engine.argument(token)?, self.engine.argument(token)?);
        // What is not here may come with TeX.
        self.engine.find_input(name).map_err(|_| Stop::Unknowable)?;
        self.engine.insert(&yes)
    }

    pub fn end_input(&mut self, token: Token<'a>) {
        let is_left = self.may_not_run();
        match self.inlinings.last_mut() {
            Some(_) if !is_left => {
                self.printer.state.after_statement |= token.span.is_typed();
                self.engine.input.stop_after_line();
            }
            inlining => {
                if let Some(inlining) = inlining {
                    inlining.stays_apart = true;
                }
                self.pass(token);
            }
        }
    }

    /// Keeps the definitions that `file` names, since TeX will read it as it is.
    fn keep_named_in(&mut self, file: File<'a>) {
        let mut lexer = self.engine.host.lexer(file.text, 0, self.engine.arena);
        let tokens = std::iter::from_fn(|| lexer.token(&Categories::PACKAGE));
        let commands: Vec<_> = tokens.filter(|token| name_of(token).is_some()).collect();
        self.keep_named(&commands, file.name);
    }

    fn is_left_as_package(&mut self, file: File<'a>) -> bool {
        let is_left = STYLE_MARKS.iter().any(|mark| file.text.contains(mark));
        if is_left {
            self.keep_named_in(file);
        }
        is_left
    }

    /// Keeps the definitions that a listing names in its options, or that it may escape to.
    pub fn keep_named_in_listing(&mut self, name: &'a str, kind: VerbatimKind, text: Token<'a>) {
        let (VerbatimKind::Listing, TokenKind::Verbatim(text)) = (kind, text.kind) else {
            return;
        };
        let setups = [r"\lstset", r"\lstdefinestyle", r"\fvset", r"\setminted"];
        if text.starts_with('[') || setups.iter().any(|setup| self.passed.contains(setup)) {
            self.keep_named_in(File::new(self.engine.joined(["`", name, "`"]), text));
        }
    }

    /// Notes that the classes or packages in `list` are loaded.
    fn note_loading(&mut self, list: &str) {
        let is_complete = |name: &str| {
            library()
                .iter()
                .any(|ours| ours.complete.contains(&name.trim()))
        };
        self.has_strangers |= !list.split(',').all(is_complete);
    }

    /// Keeps each `\let\name\relax` before the packages in `list`, which may be there to let one define the name.
    fn before_packages(&mut self, list: &str) {
        self.note_loading(list);
        let aliases: Vec<_> = self
            .private
            .iter()
            .filter(|(_, private)| private.is_alias)
            .map(|(&name, _)| name)
            .collect();
        for name in aliases {
            self.keep(name, Reason::ReadByPackages);
        }
    }

    pub fn document_class(&mut self, token: Token<'a>) -> Outcome {
        self.in_preamble = true;
        let name = self.first_argument(token)?;
        self.note_loading(name);
        if let Ok(class) = self.engine.find("", name, &[".cls"]) {
            self.keep_named_in(class);
        }
        Ok(())
    }

    /// Flattening puts in the `.bbl` file. Otherwise TeX will read macros from the databases.
    pub fn bibliography(&mut self, token: Token<'a>) -> Outcome {
        if self.options.flattens {
            if let Ok(list) = self.engine.find("", self.job, &[".bbl"]) {
                let databases = self.engine.argument(token)?;
                return self.read_file(
                    list,
                    "",
                    Own::Input,
                    [vec![token], braced(token, &databases)].concat(),
                );
            }
            let message = format!(
                "the bibliography is not put in, since there is no `{}.bbl`",
                self.job
            );
            self.diagnostics
                .push(Diagnostic::remark(Code::MissingFile, token.span, message));
        }

        for name in self.first_argument(token)?.split(',') {
            if let Ok(database) = self.engine.find("", name.trim(), &[".bib", ""]) {
                self.keep_named_in(database);
            }
        }
        self.pass(token);
        Ok(())
    }

    /// Puts the folder of an imported file before the path that `token` takes.
    pub fn imported_path(&mut self, token: Token<'a>) -> Outcome {
        let (brace, mut tokens) = self.engine.recorded(Vec::new(), |engine| {
            engine.eat(TokenKind::Character('*'));
            engine
                .optional(token)
                .map(|_| engine.eat_after_spaces(TokenKind::BeginGroup))
        });
        if let Some(brace) = brace?
            && self
                .engine
                .peek()
                .is_some_and(|first| first.kind != TokenKind::Character('/'))
        {
            tokens.extend(letters(brace, self.engine.folder()));
        }
        self.engine.input.push(&tokens);
        self.pass(token);
        Ok(())
    }
}
