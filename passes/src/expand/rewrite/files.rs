//! Included files in rewritten TeX. One that changes is put in; one that does not stays a file.

use mathc_ir::{Categories, Code, Diagnostic, Token, TokenKind};

use super::keep::Reason;
use super::printer::State;
use crate::expand::File;
use crate::expand::engine::{Expander, Flow};
use crate::expand::include::Inclusion;
use crate::expand::reading::Tokens;

/// A file being printed, and what is needed to take that back.
pub(in crate::expand) struct Inlining<'a> {
    statement: Tokens<'a>,
    inclusion: Inclusion,
    /// The printer before the statement.
    before: (usize, State),
    /// Where the file's own text starts.
    start: usize,
    touches: usize,
}

/// What marks a package as a style of a publisher's, which is left as it is.
const STYLE_MARKS: &[&str] = &[
    r"\DeclareOption",
    r"\Process",
    r"\@maketitle",
    r"\@startsection",
    r"\ExplSyntaxOn",
];

/// Classes and packages for which the command tables hold every name that an author might provide.
const FAMILIAR: &str =
    "article report book amsart amsbook amsmath amssymb amsfonts amsthm bm booktabs cancel enumitem
    fontenc geometry graphicx ifthen inputenc lmodern mathrsfs microtype stmaryrd xcolor xspace";

impl<'a> Expander<'a> {
    fn print_command(&mut self, name: &'static str) {
        self.with_printer(|printer, place| {
            printer.token(TokenKind::Command(name), name, place);
            printer.new_line(place);
        });
    }

    pub fn start_inlining(
        &mut self,
        inclusion: Inclusion,
        statement: Tokens<'a>,
    ) -> Option<Inlining<'a>> {
        let rewriter = self.rewriter.as_ref()?;
        let (before, touches) = (
            (rewriter.printer.text.len(), rewriter.printer.state),
            rewriter.touches,
        );
        match inclusion {
            Inclusion::Pages => self.print_command(r"\clearpage"),
            Inclusion::Packages => self.print_command(r"\makeatletter"),
            _ => {}
        }
        Some(Inlining {
            statement,
            inclusion,
            before,
            start: self.output_length(),
            touches,
        })
    }

    pub fn finish_inlining(
        &mut self,
        inlining: Inlining<'a>,
        file: File<'a>,
        folder: &str,
        stays_apart: bool,
    ) {
        let Inlining {
            statement,
            inclusion,
            before: (length, state),
            start,
            touches,
        } = inlining;
        let Some(rewriter) = &mut self.rewriter else {
            return;
        };
        let printed = rewriter.printer.text.get(start..).unwrap_or_default();
        let is_unchanged =
            rewriter.touches == touches && folder.is_empty() && !rewriter.options.flattens;
        if is_unchanged || stays_apart {
            if stays_apart {
                self.keep_named_in(file);
            }
            self.with_printer(|printer, _| printer.rewind(length, state));
            self.keep_named(&statement, &format!("`{}`", statement[0].kind));
            return self.keep_as_typed(&statement);
        }
        let has_code = printed
            .lines()
            .any(|line| !line.trim().is_empty() && !line.trim_start().starts_with('%'));
        match inclusion {
            Inclusion::Pages => self.print_command(r"\clearpage"),
            Inclusion::Packages if !has_code => rewriter.printer.rewind(length, state),
            Inclusion::Packages if self.scope.categories != Categories::PACKAGE => {
                self.print_command(r"\makeatother")
            }
            _ => {}
        }
        self.with_printer(|printer, _| printer.state.after_statement = true);
    }

    /// Keeps the definitions that `file` names, since TeX will read it as it is.
    fn keep_named_in(&mut self, file: File<'a>) {
        let mut lexer = self.host.lexer(file.text, 0);
        let tokens = std::iter::from_fn(|| lexer.token(&Categories::PACKAGE, true));
        let commands: Vec<_> = tokens
            .filter(|token| matches!(token.kind, TokenKind::Command(_)))
            .collect();
        self.keep_named(&commands, file.name);
    }

    pub fn is_left_as_package(&mut self, file: File<'a>) -> bool {
        let is_left =
            self.rewriter.is_some() && STYLE_MARKS.iter().any(|mark| file.text.contains(mark));
        if is_left {
            self.keep_named_in(file);
        }
        is_left
    }

    /// Keeps the definitions that a listing names in its options, or that it may escape to.
    pub fn keep_named_in_listing(&mut self, name: &'a str, text: Token<'a>) {
        let (Some(rewriter), TokenKind::Verbatim(text)) = (&self.rewriter, text.kind) else {
            return;
        };
        let setups = [r"\lstset", r"\lstdefinestyle", r"\fvset", r"\setminted"];
        let has_options =
            text.starts_with('[') || setups.iter().any(|setup| rewriter.passed.contains(setup));
        if has_options && !name.starts_with("verbatim") && name != "comment" {
            self.keep_named_in(File {
                is_distributed: false,
                name: self.joined(["`", name, "`"]),
                text,
            });
        }
    }

    fn note_loading(&mut self, names: &str) {
        let is_familiar = |name: &str| {
            FAMILIAR
                .split_whitespace()
                .any(|known| known == name.trim())
        };
        self.rewriter
            .iter_mut()
            .for_each(|rewriter| rewriter.has_strangers |= !names.split(',').all(is_familiar));
    }

    /// Keeps each `\let\name\relax` before the packages in `list`, which may be there to let one define the name.
    pub fn before_packages(&mut self, list: &str) {
        self.note_loading(list);
        let Some(rewriter) = &self.rewriter else {
            return;
        };
        let names: Vec<_> = rewriter
            .private
            .iter()
            .filter(|(_, private)| private.is_alias)
            .map(|(&name, _)| name)
            .collect();
        names
            .into_iter()
            .for_each(|name| self.keep(name, Reason::ReadByPackages));
    }

    pub(super) fn document_class(&mut self, token: Token<'a>) -> Flow {
        self.rewriter
            .iter_mut()
            .for_each(|rewriter| rewriter.in_preamble = true);
        let name = self.first_argument(token)?;
        self.note_loading(name);
        if let Ok(class) = self.find("", &format!("{name}.cls"), &[""]) {
            self.keep_named_in(class);
        }
        Ok(())
    }

    /// Flattening puts in the `.bbl` file. Otherwise TeX will read macros from the databases.
    pub(super) fn bibliography(&mut self, token: Token<'a>) -> Flow {
        let flattens = self
            .rewriter
            .as_ref()
            .is_some_and(|rewriter| rewriter.options.flattens);
        if let (true, Some(job)) = (
            flattens,
            self.rewriter.as_ref().map(|rewriter| rewriter.job),
        ) {
            if let Ok(list) = self.find("", &format!("{}.bbl", job), &[""]) {
                let databases = self.argument(token)?;
                return self.read_file(
                    list,
                    "",
                    Inclusion::Input,
                    [vec![token], self.braced(token, &databases)].concat(),
                );
            }
            let message = format!(
                "the bibliography is not put in, since there is no `{}.bbl`",
                job
            );
            self.diagnostics
                .push(Diagnostic::remark(Code::MissingFile, token.span, message));
        }
        for name in self.first_argument(token)?.split(',') {
            if let Ok(database) = self.find("", name.trim(), &[".bib", ""]) {
                self.keep_named_in(database);
            }
        }
        self.pass(token)
    }

    /// Puts the folder of an imported file before the path that `token` takes.
    pub(super) fn imported_path(&mut self, token: Token<'a>) -> Flow {
        let (opened, mut tokens) = self.recorded(Vec::new(), |this| {
            this.eat(TokenKind::Character('*'));
            this.optional(token)
                .map(|_| this.eat_after_spaces(TokenKind::BeginGroup))
        });
        if let Some(brace) = opened?
            && self
                .peek()
                .is_some_and(|first| first.kind != TokenKind::Character('/'))
        {
            tokens.extend(self.characters(brace, self.folder()));
        }
        self.input.push(&tokens);
        self.pass(token)
    }
}
