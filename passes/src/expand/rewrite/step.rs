//! Deciding, for each command, whether to carry it out or leave it to TeX.

use mathc_ir::{Span, Token, TokenKind, spell};

use super::keep::Reason;
use crate::expand::builtin::Builtin;
use crate::expand::conditional::{Branch, Test};
use crate::expand::context::Opener;
use crate::expand::engine::{Expander, Flow, Stop};
use crate::expand::reading::items;
use crate::expand::scope::{Macro, Meaning};
use crate::expand::shape::Argument;

/// Environments of LaTeX and its classes whose content is text.
const TEXT_ENVIRONMENTS: &[&str] = &[
    "abstract",
    "center",
    "description",
    "enumerate",
    "figure",
    "figure*",
    "flushleft",
    "flushright",
    "itemize",
    "minipage",
    "multicols",
    "proof",
    "quotation",
    "quote",
    "table",
    "table*",
    "tabular",
    "thebibliography",
    "titlepage",
    "verse",
];

impl<'a> Expander<'a> {
    pub fn rewrite_step(&mut self, token: Token<'a>, name: &'a str, meaning: Meaning<'a>) -> Flow {
        self.print_gap_before(token);
        let is_private = self.is_private(name);
        let is_left = self
            .rewriter
            .as_ref()
            .is_some_and(|rewriter| match meaning {
                _ if is_private => rewriter.plan.reason(name).is_some(),
                Meaning::Foreign | Meaning::Kept(_) => false,
                _ if !token.span.is_typed() => false,
                _ => {
                    let (site, span) = self.trail.place(token.span);
                    rewriter.plan.places.contains(&(site, span.start()))
                }
            });
        if is_private
            && !is_left
            && let Some(user) = self.namer(token, meaning)
        {
            self.keep(name, Reason::NamedBy(user.into()));
            return self.leave(token, name, meaning);
        }
        match meaning {
            Meaning::Builtin(own, builtin @ (Builtin::Or | Builtin::Else | Builtin::Fi)) => {
                self.builtin(token, own, builtin, is_private)
            }
            _ if is_left || self.context.names > 0 => self.leave(token, name, meaning),
            Meaning::Foreign | Meaning::Kept(_) => self.foreign(token, name),
            Meaning::Alias(TokenKind::Command(other))
                if matches!(self.scope.get(other), Some(Meaning::Kept(_))) =>
            {
                Err(Stop::Unknowable)
            }
            Meaning::Macro(Macro { digest: None, .. })
                if !is_private && !is_carried_out(token, name) =>
            {
                self.leave(token, name, meaning)
            }
            Meaning::Builtin(own, builtin) => self.builtin(
                self.made(token, TokenKind::Command(own)),
                own,
                builtin,
                is_private,
            ),
            _ => self.carry_out(token, name, meaning),
        }
    }

    /// What needs the name of the macro at hand, if anything does.
    fn namer(&mut self, token: Token<'a>, meaning: Meaning<'a>) -> Option<&'static str> {
        let level = self.context.level;
        if self.context.names > 0 || level.within == Some(Argument::Unexpanded) {
            return Some("the command before it");
        }
        let printed = self.rewriter.as_ref()?.printer.text.trim_end();
        let recent = &printed[printed.floor_char_boundary(printed.len().saturating_sub(100))..];
        if recent
            .strip_suffix("in")
            .is_some_and(|before| before.contains(r"\foreach"))
        {
            return Some(r"`\foreach`");
        }
        // TikZ gives these names meanings of its own.
        if matches!(
            token.kind,
            TokenKind::Command(r"\x" | r"\y" | r"\t" | r"\n" | r"\p")
        ) && self
            .context
            .distance_to(|opener| opener == Opener::Environment("tikzpicture"))
            .is_some()
        {
            return Some("TikZ perhaps");
        }
        let is_in_list = self.context.is_in_unknown_option()
            || (level.within == Some(Argument::Unknown) && recent.ends_with('='));
        if let (true, Meaning::Macro(called)) = (is_in_list, meaning)
            && self.brings_comma(token, called)
        {
            return Some("a list of options");
        }
        let may_be_argument =
            level.shape.is_unknown && self.context.follows_command && !level.awaits_label;
        (may_be_argument && matches!(meaning, Meaning::Macro(called) if called.parameters.is_empty() && !self.is_one_token(called)))
            .then_some("the unknown command before it perhaps")
    }

    /// Whether the call at `token` may put a comma outside braces. Its arguments stay unread.
    fn brings_comma(&mut self, token: Token<'a>, called: &'a Macro<'a>) -> bool {
        let arguments = self
            .looking_ahead(|this| this.arguments_of(token, called))
            .unwrap_or_default();
        let has_comma = |tokens: &[Token<'a>]| {
            items(tokens).any(|item| item[0].kind == TokenKind::Character(','))
        };
        has_comma(called.body) || arguments.iter().any(|argument| has_comma(argument))
    }

    /// Passes on a command that the engine knows, for TeX to carry out.
    fn leave(&mut self, token: Token<'a>, name: &str, meaning: Meaning<'a>) -> Flow {
        match meaning {
            Meaning::Builtin(r"\iffalse", _) if name == r"\iffalse" && self.context.names == 0 => {
                return self.copy_skipped(token);
            }
            Meaning::Builtin(_, Builtin::If(_)) => {
                self.conditionals.push((Branch::Unknown, token.span))
            }
            _ => {}
        }
        self.pass(token)
    }

    /// Copies the text that an `\iffalse` hides, which need not be valid TeX.
    fn copy_skipped(&mut self, token: Token<'a>) -> Flow {
        let (end, record) = self.recorded(vec![token], |this| this.skip_branch(token));
        for token in &record {
            // TeX counts the conditionals in it, so they must stay conditionals.
            if let TokenKind::Command(name) = token.kind
                && matches!(
                    self.quiet_meaning(name),
                    Meaning::Builtin(_, Builtin::If(_))
                )
                && self.is_private(name)
            {
                self.keep(name, Reason::NamedBy(r"text behind `\iffalse`".into()));
            }
        }
        self.keep_as_typed(&record);
        if *end? != Builtin::Fi {
            self.conditionals.push((Branch::Unknown, token.span));
        }
        Ok(())
    }

    fn builtin(
        &mut self,
        token: Token<'a>,
        name: &'static str,
        builtin: &'static Builtin,
        is_private: bool,
    ) -> Flow {
        let is_left_open = self
            .conditionals
            .last()
            .is_none_or(|&(branch, _)| branch == Branch::Unknown);
        let is_standard = token.span.is_typed() && !is_private;
        match builtin {
            Builtin::Or | Builtin::Else | Builtin::Fi if is_left_open => {
                let closed = usize::from(*builtin == Builtin::Fi) + usize::from(name == r"\repeat");
                self.conditionals
                    .truncate(self.conditionals.len().saturating_sub(closed));
                self.pass(token)
            }
            Builtin::If(Test::InMath) if !self.context.level.is_mode_known => {
                self.leave(token, name, Meaning::Builtin(name, builtin))
            }
            Builtin::If(Test::Constant(_) | Test::InMath | Test::State(_)) if is_standard => {
                self.leave(token, name, Meaning::Builtin(name, builtin))
            }
            Builtin::CsName => self.built_name(token),
            Builtin::Or | Builtin::Else | Builtin::Fi => {
                self.statement_of_users(token, name, builtin)
            }
            Builtin::ExpandAfter if is_standard => self.typed_expand_after(token, builtin),
            _ if is_standard
                && (builtin.is_expandable() || matches!(builtin, Builtin::IfNextChar)) =>
            {
                let before = self.touches();
                self.statement_of_users(token, name, builtin)?;
                if self.touches() == before {
                    self.blame(token);
                }
                Ok(())
            }
            Builtin::If(_) | Builtin::EndInput => self.statement_of_users(token, name, builtin),
            _ => self.execute(token, name, builtin),
        }
    }

    /// Carries out an `\expandafter` only if it uses a macro of the user's, or leads to a definition.
    fn typed_expand_after(&mut self, token: Token<'a>, builtin: &'static Builtin) -> Flow {
        let before = self.touches();
        self.expand_builtin(token, builtin)?;
        let defines = self.peek().is_some_and(
            |next| matches!(self.meaning_of(next), Meaning::Builtin(_, next) if next.defines()),
        );
        if self.touches() == before && !defines {
            self.blame(token);
        }
        let end = self.input.last_gap().start();
        self.rewriter
            .iter_mut()
            .for_each(|rewriter| rewriter.rearranged = Span::new(token.span.start(), end));
        Ok(())
    }

    fn touches(&self) -> usize {
        self.rewriter
            .as_ref()
            .map_or(0, |rewriter| rewriter.touches)
    }

    /// Carries out a command that prints nothing itself.
    fn statement_of_users(
        &mut self,
        token: Token<'a>,
        name: &'static str,
        builtin: &'static Builtin,
    ) -> Flow {
        if let Some(rewriter) = &mut self.rewriter {
            rewriter.printer.state.after_statement |= token.span.is_typed();
        }
        self.execute(token, name, builtin)
    }

    /// `\csname`. A name that is not the user's stays in this form, in which any name can be written.
    fn built_name(&mut self, token: Token<'a>) -> Flow {
        let (name, tokens) = self.cs_name(token)?;
        let is_readable = name[1..].bytes().all(|byte| byte.is_ascii_alphabetic())
            && crate::expand::shape::is_standard(name);
        if self.is_private(name) || (is_readable && !token.span.is_typed()) {
            return self.continue_at(&[self.made(token, TokenKind::Command(name))]);
        }
        self.as_environment(token, name).unwrap_or_else(|| {
            self.keep_as_typed(&[&[token], &tokens[..]].concat());
            self.context.level.shape = self.shape_of(name);
            Ok(())
        })
    }

    fn foreign(&mut self, token: Token<'a>, name: &'a str) -> Flow {
        if let Some(done) = self.as_environment(token, name) {
            return done;
        }
        if name == r"\loop" || self.is_unknown_conditional(name) {
            if !token.span.is_typed() {
                return Err(Stop::Unknowable);
            }
            self.conditionals.push((Branch::Unknown, token.span));
        }
        match name {
            r"\ProvidesPackage" | r"\NeedsTeXFormat" if !self.included.is_empty() => {
                self.argument(token)?;
                return self.optional(token).map(|_| ());
            }
            r"\includegraphics" | r"\lstinputlisting" | r"\verbatiminput"
                if !self.folder().is_empty() =>
            {
                return self.imported_path(token);
            }
            r"\bibliography" => return self.bibliography(token),
            r"\documentclass" => self.document_class(token)?,
            r"\newtheorem"
            | r"\newcounter"
            | r"\declaretheorem"
            | r"\lstnewenvironment"
            | r"\DefineVerbatimEnvironment"
            | r"\excludecomment" => {
                let declared = self.first_argument(token)?;
                if let Some(rewriter) = &mut self.rewriter {
                    let is_counted = name.ends_with("theorem") || name == r"\newcounter";
                    if is_counted {
                        &mut rewriter.theorems
                    } else {
                        &mut rewriter.verbatim_environments
                    }
                    .insert(declared);
                }
            }
            _ => {}
        }
        if let Some(rewriter) = &mut self.rewriter {
            rewriter.passed.insert(name);
        }
        self.pass(token)
    }

    /// The first mandatory argument of `token`, which stays unread.
    pub(super) fn first_argument(&mut self, token: Token<'a>) -> Flow<&'a str> {
        let argument = self.looking_ahead(|this| {
            this.eat(TokenKind::Character('*'));
            this.optional(token).and_then(|_| this.argument(token))
        });
        Ok(spell(&argument?, self.arena).trim())
    }

    pub fn is_text_environment(&self, name: &str) -> bool {
        self.rewriter.as_ref().is_some_and(|rewriter| {
            rewriter.theorems.contains(name) || TEXT_ENVIRONMENTS.contains(&name)
        })
    }

    /// Whether `name` is a package's environment for mathematics.
    pub fn is_math_environment(&self, name: &str) -> bool {
        [
            "mathpar",
            "tikzcd",
            "CD",
            "IEEEeqnarray",
            "dmath",
            "empheq",
            "xy",
        ]
        .iter()
        .any(|start| name.starts_with(start))
    }

    pub fn is_kept_verbatim(&self, name: &str) -> bool {
        self.rewriter
            .as_ref()
            .is_some_and(|rewriter| rewriter.verbatim_environments.contains(name))
    }
}

/// Whether LaTeX's macro `name` is expanded ahead of time. A user's macro may be made of any of them.
fn is_carried_out(token: Token<'_>, name: &str) -> bool {
    if token.span.is_typed() {
        matches!(name, r"\@namedef" | r"\@nameuse" | r"\InputIfFileExists")
    } else {
        name.contains('@')
    }
}
