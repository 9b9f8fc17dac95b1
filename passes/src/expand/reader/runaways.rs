//! Going on after an expansion that does not end.
//!
//! The engine's limits stop it. The reader then takes back all that the command which started it has made, and
//! disables that command, so that the rest of the document is read and its other uses cost nothing.

use mathc_ir::{Code, Diagnostic, Span, Token, TokenKind};

use super::frames::Opener;
use super::{Purpose, Reader};
use crate::expand::engine::tokens::{braced, command, letters};
use crate::expand::engine::{Meaning, Origin, Outcome, Stop};

/// After this many endless macros, the rest of a block is not read.
const MAX_RUNAWAYS: usize = 4;

#[derive(Default)]
pub(super) struct Runaways {
    count: usize,
    /// What they have used up.
    pub wasted_work: usize,
    /// The token at which something last went wrong.
    pub last_step: Span,
    checkpoint: Checkpoint,
}

/// How things stood before the last command that was typed.
#[derive(Clone, Copy, Default)]
struct Checkpoint {
    span: Span,
    output: usize,
    groups: usize,
    conditionals: usize,
    setups: usize,
    input: usize,
}

impl<'a> Reader<'a> {
    /// Notes a command that was typed, in case its expansion does not end.
    #[inline]
    pub fn note_typed(&mut self, token: Token<'a>) {
        self.engine.last_typed = token.span;
        // A typed argument of an endless macro is read again and again.
        if token.span.end() >= self.engine.input.position() || !self.engine.input.has_pending() {
            self.runaways.checkpoint = Checkpoint {
                span: token.span,
                output: self.output.len(),
                groups: self.depth(),
                conditionals: self.engine.conditionals.len(),
                setups: self.block.surroundings.setups,
                input: self.engine.files.last().map_or(0, |open| open.depth + 1),
            };
        }
    }

    /// Goes on without some code of a class or package that `token` has run, and that does not end.
    pub fn abandon_class_code(&mut self, token: Token<'a>, stop: Stop) -> Outcome {
        if self.runaways.count + 1 >= MAX_RUNAWAYS {
            return Err(stop);
        }
        self.runaways.count += 1;
        self.runaways.wasted_work += self.engine.reset_work();
        self.engine.faults.clear();

        let message = "some code of a class or package does not end here, and is left out";
        self.report(
            Diagnostic::warning(Code::RunawayExpansion, token.span, message)
                .note("it may need a part of TeX that mathc lacks"),
        );
        Ok(())
    }

    /// Reports an expansion that does not end, and goes on after the command that started it.
    pub fn recover_from_runaway(&mut self) {
        let checkpoint = self.runaways.checkpoint;
        let root = self.engine.trail.root(checkpoint.span);
        self.report_runaway(root);

        // An environment that has just begun stays open, for its `\end`.
        let (mut begun, mut resume_at) = (None, root.end());
        while self.depth() > checkpoint.groups {
            if let Opener::Environment(name) = self.frame.opener
                && self.frame.span.start() == root.start()
            {
                (begun, resume_at) = (Some(name), self.frame.span.end());
                break;
            }
            self.frame.is_dropped = true;
            self.close(Token {
                kind: TokenKind::EndGroup,
                span: root,
            });
        }
        self.take_back_to(checkpoint);
        self.read_again_from(resume_at, root);

        self.runaways.wasted_work += self.engine.reset_work();
        self.runaways.count += 1;
        if self.purpose == Purpose::Formula {
            self.output.clear();
        }
        self.block.is_done |=
            self.purpose == Purpose::Formula || self.runaways.count == MAX_RUNAWAYS;

        match begun {
            Some(name) => {
                self.disable(self.engine.joined(["\\", name]));
                self.engine
                    .store(self.engine.joined([r"\end", name]), &[], true);
            }
            None => self.disable(self.engine.trail.text(root)),
        }
    }

    fn report_runaway(&mut self, root: Span) {
        // The last step shows the definition that goes round in circles.
        let last_step = self.runaways.last_step;
        let is_related = self.engine.trail.root(last_step).start() == root.start();
        let span = if is_related { last_step } else { root };

        let name = self.engine.trail.text(self.engine.trail.root(span));
        let error = Diagnostic::error(
            Code::RunawayExpansion,
            span,
            format!("the expansion of `{name}` does not end"),
        );
        self.faults.muted = 0;
        self.report(error.note(
            "look for a macro that calls itself with nothing to stop it, or that doubles its text",
        ));
    }

    /// Drops the output and the input that have been made since `checkpoint`.
    fn take_back_to(&mut self, checkpoint: Checkpoint) {
        let kept = checkpoint
            .output
            .max(self.frame.start)
            .min(self.output.len());
        self.forget_openers(kept);
        self.output.truncate(kept);
        self.engine.set_output_length(kept);

        self.engine.close_input_to(checkpoint.input);
        self.engine.input.drop_pending();
        self.engine.input.record = None;
        self.engine.faults.clear();
        self.engine.conditionals.truncate(checkpoint.conditionals);
        self.block.surroundings.setups = checkpoint.setups;
    }

    /// Has the text from `offset` on read again, as far as the command at `root` has taken it for its arguments.
    fn read_again_from(&mut self, offset: usize, root: Span) {
        let end = self.engine.input.position();
        if offset < end {
            let text = self.engine.trail.text(Span::new(offset, end));
            let lexer = self.engine.host.lexer(text, 0, self.engine.arena);
            self.engine.input.open_transparent(lexer, root);
        }
    }

    /// Has the macro `name` only warn from now on, unless it is the library's.
    fn disable(&mut self, name: &'a str) {
        if matches!(self.engine.scope.meaning(name), Meaning::Macro(found) if found.origin != Origin::Library)
        {
            let maker = Token {
                kind: TokenKind::Space,
                span: Span::default(),
            };
            let call = [
                vec![command(maker, r"\mathc@disabled")],
                braced(maker, &letters(maker, name)),
            ];
            self.engine.store(name, &call.concat(), true);
        }
    }
}
