//! The primitives that the remover carries out, where their effect can be known ahead of TeX.

use super::Remover;
use super::context::{Opener, TextOrMath};
use super::format::Own;
use crate::expand::engine::tokens::{command, made, name_of};
use crate::expand::engine::{
    Action, Assignments, Branch, Engine, Meaning, Outcome, Prefixes, Primitive, Stop, Test,
};
use crate::expand::latex::is_spaced_by_xspace;
use mathc_ir::{Category, Span, Token, TokenKind};

impl<'a> Remover<'a> {
    /// Deals with a primitive, which `token` stands for under its own name.
    pub fn primitive(
        &mut self,
        token: Token<'a>,
        primitive: &'static Primitive,
        is_private: bool,
    ) -> Outcome {
        let (name, meaning) = (primitive.name, Meaning::Primitive(primitive));
        // The author has typed it as it is, so it may have nothing to do with the author's macros.
        let is_standard = token.span.is_typed() && !is_private;
        let is_left_open = self
            .engine
            .conditionals
            .last()
            .is_none_or(|open| open.branch == Branch::Unknown);

        match primitive.action {
            Action::Or | Action::Else | Action::Fi if is_left_open => {
                let closed = usize::from(matches!(primitive.action, Action::Fi))
                    + usize::from(name == r"\repeat");
                self.engine
                    .conditionals
                    .truncate(self.engine.conditionals.len().saturating_sub(closed));
                self.pass(token);
                Ok(())
            }
            Action::If(Test::MathMode) if !self.context.level.is_mode_known => {
                self.leave(token, name, meaning)
            }
            Action::If(Test::Constant(_) | Test::MathMode) if is_standard => {
                self.leave(token, name, meaning)
            }
            Action::Expand(_) if name == r"\csname" => self.built_name(token),
            Action::Expand(_) if name == r"\expandafter" && is_standard => {
                self.typed_expand_after(token, primitive)
            }

            Action::Or | Action::Else | Action::Fi => self.silent_command(token, primitive),
            _ if is_standard && (meaning.is_expandable() || name.ends_with("ifnextchar")) => {
                let before = self.count_touches();
                self.silent_command(token, primitive)?;
                if self.count_touches() == before {
                    self.blame(token);
                }
                Ok(())
            }
            Action::If(_) => self.silent_command(token, primitive),
            _ => self.carry_out(token, primitive),
        }
    }

    /// Carries out a command that prints nothing itself.
    fn silent_command(&mut self, token: Token<'a>, primitive: &'static Primitive) -> Outcome {
        self.printer.state.after_statement |= token.span.is_typed();
        self.carry_out(token, primitive)
    }

    fn carry_out(&mut self, token: Token<'a>, primitive: &'static Primitive) -> Outcome {
        match primitive.action {
            Action::Prefix(_) | Action::Define(_) => self.definition(token, primitive),
            Action::Execute(code) => code(&mut self.engine, token),
            Action::Table(_) => self.catcode(token, Meaning::Primitive(primitive)),
            Action::Client(number) => self.own_command(token, Own::numbered(number)),
            action if action.is_expandable() => {
                self.engine.expand_primitive(token, &primitive.action)
            }
            _ => {
                self.pass(token);
                Ok(())
            }
        }
    }

    /// Reads the definition that `token` starts. Prefixes before anything else are left to TeX.
    fn definition(&mut self, token: Token<'a>, primitive: &'static Primitive) -> Outcome {
        let read = |engine: &mut Engine<'a>| -> Outcome<Option<Assignments<'a>>> {
            let (definer, meaning, prefixes) = match primitive.action {
                Action::Prefix(first) => engine.prefixed(token, first)?,
                _ => (token, Meaning::Primitive(primitive), Prefixes::NONE),
            };
            match meaning.action() {
                Some(Action::Define(read)) => read(engine, definer, prefixes).map(Some),
                _ => {
                    engine.input.unread(definer);
                    Ok(None)
                }
            }
        };
        self.engine.input.in_definition = true;
        let (definition, record) = self.engine.recorded(vec![token], read);
        self.engine.input.in_definition = false;

        match definition? {
            Some(definition) => self.define(&definition, &record),
            None => record.into_iter().for_each(|prefix| self.pass(prefix)),
        }
        Ok(())
    }

    /// Follows a `\catcode`, which stays.
    fn catcode(&mut self, token: Token<'a>, meaning: Meaning<'a>) -> Outcome {
        let categories = self.engine.scope.categories;
        let (outcome, record) = self.engine.recorded(vec![token], |engine| {
            match engine.variable(token, meaning)? {
                Some(variable) => engine.assign(token, variable, Prefixes::NONE),
                None => Ok(()),
            }
        });
        outcome.map_err(|stop| {
            if matches!(stop, Stop::Runaway) {
                stop
            } else {
                Stop::Unknowable
            }
        })?;

        // It is itself read under the old categories.
        let changed = std::mem::replace(&mut self.engine.scope.categories, categories);
        self.print_as_typed(&record);
        self.engine.scope.categories = changed;
        Ok(())
    }

    fn own_command(&mut self, token: Token<'a>, own: Own) -> Outcome {
        match own {
            Own::Begin => return self.begin(token),
            Own::End => return self.end(token),
            Own::Ended => self.ended(token),
            Own::BeginGroup => self.begin_group(token),
            Own::EndGroup => self.end_group(token),
            Own::MakeAtLetter | Own::MakeAtOther => {
                let category = if own == Own::MakeAtLetter {
                    Category::Letter
                } else {
                    Category::Other
                };
                self.engine.scope.assign_category('@', category, false);
                self.pass(token);
            }
            Own::EnsureMath => return self.ensure_math(token),
            Own::Xspace => self.xspace(token),
            Own::IncludeOnly => return self.include_only(token),
            Own::IfFileExists => return self.if_file_exists(token),
            Own::EndInput => self.end_input(token),
            Own::Input | Own::Include | Own::Import | Own::SubImport | Own::UsePackage => {
                return self.include(token, own);
            }
        }
        Ok(())
    }

    pub fn begin_group(&mut self, token: Token<'a>) {
        let is_named = self.context.names > 0;
        self.pass(token);
        if !is_named {
            self.open_group(Opener::Invisible);
        }
    }

    pub fn end_group(&mut self, token: Token<'a>) {
        if self.context.level.opener == Opener::Invisible && self.context.names == 0 {
            self.close_group(|_| true);
        }
        self.pass(token);
    }

    /// Writes out an `\ensuremath` that comes from a macro, where the mode is known.
    fn ensure_math(&mut self, token: Token<'a>) -> Outcome {
        let level = self.context.level;
        if !level.is_mode_known || token.span.is_typed() || self.context.awaits_argument() {
            self.pass(token);
            return Ok(());
        }

        let (formula, dollar) = (
            self.engine.argument(token)?,
            made(token, TokenKind::MathShift),
        );
        match level.mode {
            TextOrMath::Text if !formula.is_empty() => self
                .engine
                .insert(&[&[dollar], &formula[..], &[dollar]].concat()),
            _ => self.engine.insert(&formula),
        }
    }

    /// Writes out an `\xspace` that comes from a macro, where it is clear what follows.
    fn xspace(&mut self, token: Token<'a>) {
        let level = self.context.level;
        let next = self
            .engine
            .peek()
            .map_or(TokenKind::Space, |next| next.kind);
        // A `]` may end the argument that this is in.
        let is_clear = level.mode == TextOrMath::Math
            || (next != TokenKind::Character(']')
                && matches!(
                    next,
                    TokenKind::Character(_) | TokenKind::Space | TokenKind::MathShift
                ));

        if !is_clear || !level.is_mode_known || token.span.is_typed() {
            self.pass(token);
        } else if level.mode == TextOrMath::Text && is_spaced_by_xspace(next) {
            let span = self.take_blank().unwrap_or(token.span);
            self.pass(Token {
                kind: TokenKind::Space,
                span,
            });
        }
    }

    /// Carries out an `\expandafter` only if it uses a macro of the author's, or leads to a definition.
    fn typed_expand_after(&mut self, token: Token<'a>, primitive: &'static Primitive) -> Outcome {
        let before = self.count_touches();
        self.engine.expand_primitive(token, &primitive.action)?;

        let next = self.engine.peek().map(|next| self.engine.meaning_of(next));
        let defines = next.is_some_and(|next| {
            matches!(next.action(), Some(Action::Define(_) | Action::Prefix(_)))
        });
        if self.count_touches() == before && !defines {
            self.blame(token);
        }
        self.rearranged = Span::new(token.span.start(), self.engine.input.last_gap().start());
        Ok(())
    }

    /// `\csname`. A name that is not the author's stays in this form, in which any name can be written.
    fn built_name(&mut self, token: Token<'a>) -> Outcome {
        let (name, written) = self
            .engine
            .recorded(Vec::new(), |engine| engine.cs_name(token));
        let name = name?;
        let is_readable = name[1..].bytes().all(|byte| byte.is_ascii_alphabetic())
            && self.knowledge.is_standard(name);
        if self.is_private(name) || (is_readable && !token.span.is_typed()) {
            return self.engine.insert(&[command(token, name)]);
        }
        if let Some(done) = self.as_environment(token, name) {
            return done;
        }

        // What was written serves as long as no macro had a part in it.
        let (end, inside) = written
            .split_last()
            .map_or((token, &[][..]), |(end, inside)| (*end, inside));
        let spelled = match inside.iter().any(|token| name_of(token).is_some()) {
            true => {
                crate::expand::engine::tokens::letters(self.engine.inner_token(token), &name[1..])
            }
            false => inside.to_vec(),
        };
        self.print_as_typed(&[&[token], &spelled[..], &[end]].concat());
        self.context.level.shape = self.shape_of(name);
        Ok(())
    }
}
