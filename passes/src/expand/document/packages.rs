//! Classes and packages: what the common ones change, and the options of the user's own.

use mathc_ir::{Token, TokenKind, spell};

use crate::expand::engine::{Expander, Flow};
use crate::expand::include::Inclusion;
use crate::expand::reading::Tokens;
use crate::expand::scope::Meaning;

/// The macro that holds the options of the document's class, which every package sees.
const CLASS_OPTIONS: &str = r"\@classoptionslist";

impl<'a> Expander<'a> {
    pub(super) fn class(&mut self, token: Token<'a>) -> Flow {
        let (options, name) = (
            self.optional(token)?.unwrap_or_default(),
            self.argument(token)?,
        );
        let name = self.expand_to_text(&name)?;
        self.optional(token)?;
        self.start_preamble();
        self.scope.assign(
            self.joined([r"\ver@", name, ".cls"]),
            Meaning::Count(0),
            true,
        );
        if token.kind != TokenKind::Command(r"\LoadClass") {
            self.store(token, CLASS_OPTIONS, &options)?;
        }
        let has_any = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        let template = match name {
            "amsbook" => r"\class@ams\class@amsbook",
            "amsart" | "amsproc" => r"\class@ams",
            _ if has_any(&["book", "report", "reprt", "memoir", "thesis"]) => r"\class@book",
            _ if has_any(&["elsarticle", "revtex", "acmart"]) => r"\@listsauthors",
            _ => "",
        };
        self.continue_with(token, template, &[])?;
        // A class of the user's own may define macros, and names the class that it builds on.
        let Ok(file) = self.find("", &format!("{name}.cls"), &[""]) else {
            return Ok(());
        };
        self.give_options(token, file.name, &options)?;
        self.read_file(file, "", Inclusion::Packages, Vec::new())
    }

    /// Does what the package `name` changes in numbers, citations or the title.
    pub fn note_package(
        &mut self,
        token: Token<'a>,
        name: &str,
        options: Option<&Tokens<'a>>,
    ) -> Flow {
        let template = match name {
            _ if self.typesetter.is_none() => return Ok(()),
            "natbib" | "cleveref" | "cite" => r"\mathc@setting{#1}{#2}",
            "authblk" => r"\@listsauthors",
            _ => return Ok(()),
        };
        self.continue_with(
            token,
            template,
            &[
                self.characters(token, name),
                options.cloned().unwrap_or_default(),
            ],
        )
    }

    /// Notes the `options` with which `file` is about to be read.
    pub fn give_options(&mut self, token: Token<'a>, file: &str, options: &[Token<'a>]) -> Flow {
        if self.typesetter.is_none() {
            return Ok(());
        }
        self.store(token, self.joined([r"\opt@", file]), options)
    }

    fn current_file(&self) -> &'a str {
        self.included
            .last()
            .map_or("", |included| included.file.name)
    }

    /// The macro that holds the code of `option` in the file at hand. That of `*` serves for all others.
    fn code_of_option(&self, option: &str) -> &'a str {
        self.joined([r"\ds@", option.trim(), "@", self.current_file()])
    }

    /// `\DeclareOption`
    pub(super) fn declare_option(&mut self, token: Token<'a>) -> Flow {
        let (name, code) = (self.argument(token)?, self.argument(token)?);
        self.store(token, self.code_of_option(spell(&name, self.arena)), &code)
    }

    /// `\ProcessOptions`
    pub(super) fn process_options(&mut self, token: Token<'a>) -> Flow {
        self.eat(TokenKind::Character('*'));
        let (own, shared) = (
            self.joined([r"\opt@", self.current_file()]),
            self.body_of(token, CLASS_OPTIONS),
        );
        let own = self.body_of(token, own);
        self.run_options(token, &own, true)?;
        if self.current_file().ends_with(".cls") {
            Ok(())
        } else {
            self.run_options(token, &shared, false)
        }
    }

    /// Makes the code of each of `options` the next to be read. If it `has_default`, one that is not declared gets that.
    pub(super) fn run_options(
        &mut self,
        token: Token<'a>,
        options: &[Token<'a>],
        has_default: bool,
    ) -> Flow {
        for option in spell(options, self.arena)
            .rsplit(',')
            .map(str::trim)
            .filter(|option| !option.is_empty())
        {
            let names = [option].into_iter().chain(has_default.then_some("*"));
            let names: Vec<_> = names.map(|name| self.code_of_option(name)).collect();
            if let Some(&code) = names
                .iter()
                .find(|name| matches!(self.meaning(name), Meaning::Macro(_)))
            {
                let arguments = [
                    self.characters(token, option),
                    vec![self.made(token, TokenKind::Command(code))],
                ];
                self.continue_with(token, r"\def\CurrentOption{#1}#2", &arguments)?;
            }
        }
        Ok(())
    }

    /// The macro that holds what etoolbox has added at the `place` of the environment `name`, if anything.
    pub fn hook(&mut self, token: Token<'a>, place: &str, name: &str) -> Option<Token<'a>> {
        self.typesetter.as_ref()?;
        let hook = self.joined([r"\hook@", place, "@", name]);
        matches!(self.meaning(hook), Meaning::Macro(_))
            .then(|| self.made(token, TokenKind::Command(hook)))
    }
}
