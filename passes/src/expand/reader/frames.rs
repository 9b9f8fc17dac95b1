//! The open groups, and what the output needs when each ends.
//!
//! The grammar knows only one kind of group, and to a formula its braces make an atom. So `\begingroup` and an
//! environment put braces in the output only once something in them needs a scope: a switch such as `\bfseries`, or a
//! block such as a list, which lasts to the end of the group.

use mathc_ir::{Code, Diagnostic, Span, Token, TokenKind};

use super::boxes::BoxGroup;
use super::commands::Use;
use super::formulas::Delimiter;
use super::grammar::{Argument, Awaited};
use super::{Purpose, Reader};
use crate::expand::engine::tokens::{command, made};
use crate::expand::engine::{Mode, Outcome, Value};

/// How far out to look for the group that a closer closes.
const MAX_UNCLOSED: usize = 100;

/// What has opened a group.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Opener<'a> {
    Start,
    Brace,
    /// `\begingroup`
    Group,
    Environment(&'a str),
    /// An environment that is not known, which the grammar is to show.
    Unknown(&'a str),
    Formula(Delimiter),
    /// A `$` in a cell of an `array`, which leaves the formula.
    TextInCell,
    /// `\left`
    Fence,
    /// An optional argument, or the material of `@{…}`.
    Part,
    Box(BoxGroup<'a>),
    /// A table, between its cells.
    Table,
    Cell,
    /// A diagram, whose cells the grammar finds.
    Diagram(&'static str),
    /// `\noalign`
    BetweenRows,
}

impl Opener<'_> {
    /// What `\currentgrouptype` gives within its group.
    #[inline]
    fn group_type(self) -> i32 {
        match self {
            Self::Start => 0,
            Self::Brace | Self::Part => 1,
            Self::Box(_) | Self::TextInCell => 2,
            Self::Table | Self::Cell | Self::Diagram(_) => 6,
            Self::BetweenRows => 7,
            Self::Group | Self::Environment(_) | Self::Unknown(_) => 14,
            Self::Formula(_) => 15,
            Self::Fence => 16,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub opener: Opener<'a>,
    pub span: Span,
    /// The mode to go back to, if the group has one of its own.
    outer_mode: Option<Mode>,
    /// What the last command in it still awaits.
    pub awaited: Awaited,
    /// Where its content starts in the output.
    pub start: usize,
    /// How many closers belong to the groups around it.
    closers: usize,
    /// How many glyphs had been set before it.
    pub glyphs: usize,
    /// Whether what opened it has been dropped from the output, so that nothing must close it there.
    pub is_dropped: bool,
}

impl Frame<'_> {
    pub fn outermost() -> Self {
        Self {
            opener: Opener::Start,
            span: Span::default(),
            outer_mode: None,
            awaited: Awaited::NOTHING,
            start: 0,
            closers: 0,
            glyphs: 0,
            is_dropped: false,
        }
    }
}

/// Something that the output needs at the end of a group.
#[derive(Clone, Copy)]
pub(super) struct Closer {
    kind: CloserKind,
    /// How long the output was after what it closes.
    position: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum CloserKind {
    /// The `}` of the braces around switches.
    Switches,
    /// The `}` of a list or another container, and the mode after it.
    Container(Mode),
    /// `\mathc@leave`, after which a label refers to what it did before.
    Label,
}

impl<'a> Reader<'a> {
    /// How many groups are open.
    pub fn depth(&self) -> usize {
        self.outer.len()
    }

    /// Opens a group, whose opener is in the output already. It may have a `mode` of its own.
    #[inline]
    pub fn open(&mut self, opener: Opener<'a>, span: Span, mode: Option<Mode>) {
        let frame = Frame {
            opener,
            span,
            outer_mode: mode.map(|mode| std::mem::replace(&mut self.engine.mode, mode)),
            awaited: Awaited::NOTHING,
            start: self.output.len(),
            closers: self.closers.len(),
            glyphs: self.glyphs,
            is_dropped: false,
        };
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        self.engine.group_type = opener.group_type();
        self.engine.scope.open_group();
    }

    /// Ends the innermost group, and gives its frame. Its own closer is the caller's to put in the output.
    #[inline]
    pub fn pop_frame(&mut self, closer: Token<'a>) -> Frame<'a> {
        self.run_closers(self.frame.closers, closer);
        let Some(outer) = self.outer.pop() else {
            return self.frame;
        };
        let frame = std::mem::replace(&mut self.frame, outer);
        if let Some(mode) = frame.outer_mode {
            self.engine.mode = mode;
        }
        self.engine.group_type = self.frame.opener.group_type();
        self.engine.close_group();
        frame
    }

    /// Ends the innermost group, with all that this needs in the output.
    pub fn close(&mut self, closer: Token<'a>) {
        let frame = self.pop_frame(closer);
        let length = self.output.len();
        match frame.opener {
            Opener::Brace | Opener::TextInCell => self.emit(made(closer, TokenKind::EndGroup)),
            Opener::Formula(delimiter) => self.emit_end_of_formula(closer, delimiter, frame.start),
            Opener::Box(group) => self.finish_box(closer, group, &frame),
            Opener::BetweenRows => self.finish_between_rows(closer, &frame),
            Opener::Table => self.finish_table(closer),
            Opener::Unknown(name) | Opener::Diagram(name) => {
                self.emit_environment(closer, r"\end", name)
            }
            Opener::Environment(_) => _ = self.environments.pop(),
            Opener::Start | Opener::Group | Opener::Fence | Opener::Part | Opener::Cell => {}
        }
        if frame.is_dropped {
            self.output.truncate(length);
        }
    }

    /// Puts `\begin{name}` or `\end{name}` in the output.
    pub fn emit_environment(&mut self, maker: Token<'a>, which: &'static str, name: &str) {
        self.emit(command(maker, which));
        self.emit_name(maker, name);
    }

    /// The open groups, innermost first, as far out as is worth looking.
    pub fn frames(&self) -> impl Iterator<Item = &Frame<'a>> {
        [&self.frame]
            .into_iter()
            .chain(self.outer.iter().rev())
            .take(MAX_UNCLOSED)
    }

    /// How many groups are open within the innermost that `is_wanted`.
    pub fn distance_to(&self, is_wanted: impl Fn(Opener<'a>) -> bool) -> Option<usize> {
        self.frames().position(|frame| is_wanted(frame.opener))
    }

    /// Closes `count` groups that `closer` shows never to be closed, and reports them.
    pub fn close_unclosed(&mut self, count: usize, closer: Option<Token<'a>>) {
        for _ in 0..count {
            self.report_unclosed(closer);
            self.close(Token {
                kind: TokenKind::EndGroup,
                span: self.frame.span,
            });
        }
    }

    /// Reports what is still open, and closes it, so that the grammar sees balanced groups.
    pub fn close_all(&mut self) {
        if self.purpose == Purpose::Formula {
            // The grammar reports these with more to say.
            while self.depth() > 0 {
                self.frame.is_dropped |= matches!(
                    self.frame.opener,
                    Opener::Brace | Opener::Table | Opener::Unknown(_) | Opener::Formula(_)
                );
                self.close(Token {
                    kind: TokenKind::EndGroup,
                    span: self.frame.span,
                });
            }
        }
        self.close_unclosed(self.depth(), None);
        self.run_closers(
            0,
            Token {
                kind: TokenKind::EndGroup,
                span: self.output.last().map_or(Span::default(), |last| last.span),
            },
        );
    }

    /// Whether a group, or a container outside all groups, is open.
    pub fn has_open_group(&self) -> bool {
        self.depth() > 0 || !self.closers.is_empty()
    }

    pub fn open_brace(&mut self, token: Token<'a>) {
        let mode = match (self.frame.awaited.take_group(), self.engine.mode) {
            (Argument::Same, _) => None,
            (Argument::Math, _) => Some(Mode::Math),
            (Argument::Text, outer) if !outer.is_math() => None,
            (Argument::Text | Argument::Line, _) => Some(Mode::RestrictedHorizontal),
            (Argument::Paragraphs, _) => Some(Mode::InternalVertical),
        };
        self.emit(token);
        self.open(Opener::Brace, token.span, mode);

        // A heading or a note starts no paragraph of the text around it.
        if mode == Some(Mode::InternalVertical)
            && matches!(self.engine.scope.get("everypar"), Value::Tokens([_, ..]))
        {
            self.engine.scope.assign("everypar", Value::Unset, false);
        }
    }

    pub fn close_brace(&mut self, token: Token<'a>) -> Outcome {
        if self.ends_halign() {
            return self.end_alignment(token);
        }
        // A stray brace must not close what stands around an environment or a table.
        // One of the library's is never stray, and keeps a fault in a title or a caption from swallowing the document.
        let is_sure =
            token.span.expansion().is_some() && self.engine.trail.is_in_library(token.span);
        let is_barrier = |opener| match opener {
            Opener::Group | Opener::Fence | Opener::Formula(_) | Opener::TextInCell => false,
            Opener::Environment(_) | Opener::Unknown(_) | Opener::Table | Opener::Cell => !is_sure,
            _ => true,
        };
        let found = self
            .frames()
            .enumerate()
            .find(|(_, frame)| is_barrier(frame.opener));

        match found.map(|(distance, frame)| (distance, frame.opener)) {
            Some((distance, Opener::Brace | Opener::Box(_) | Opener::BetweenRows)) => {
                self.close_unclosed(distance, Some(token));
                self.close(token);
                Ok(())
            }
            _ if self.purpose == Purpose::Formula => {
                self.emit(token);
                Ok(())
            }
            _ => {
                let error = Diagnostic::error(Code::Unmatched, token.span, "`}` closes nothing");
                Err(error.note("remove it, or add `{` before it").into())
            }
        }
    }

    /// `\begingroup`
    pub fn begin_group(&mut self, used: Use<'a>) -> Outcome {
        self.open(Opener::Group, used.token.span, None);
        Ok(())
    }

    /// `\endgroup`, which some macros also use to end an environment's group.
    pub fn end_group(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let found = self
            .frames()
            .enumerate()
            .find(|(_, frame)| frame.opener != Opener::Fence);
        match found.map(|(distance, frame)| (distance, frame.opener)) {
            Some((distance, Opener::Group | Opener::Environment(_) | Opener::Unknown(_))) => {
                self.close_unclosed(distance, Some(token));
                self.close(token);
                Ok(())
            }
            _ => Err(
                Diagnostic::error(Code::Unmatched, token.span, r"`\endgroup` closes nothing")
                    .into(),
            ),
        }
    }

    /// The mode between paragraphs here.
    pub fn vertical_mode(&self) -> Mode {
        let is_box = |frame: &Frame<'_>| frame.outer_mode.is_some();
        if self.frames().any(is_box) {
            Mode::InternalVertical
        } else {
            Mode::Vertical
        }
    }

    /// The length below which the output must not be taken back, since open groups count from there.
    pub fn output_floor(&self) -> usize {
        self.frame
            .start
            .max(self.closers.last().map_or(0, |closer| closer.position))
    }

    fn own_closers(&self) -> &[Closer] {
        &self.closers[self.frame.closers..]
    }

    fn push_closer(&mut self, kind: CloserKind) {
        self.closers.push(Closer {
            kind,
            position: self.output.len(),
        });
    }

    /// Puts in the output what the closers above the first `kept` stand for.
    #[inline]
    fn run_closers(&mut self, kept: usize, maker: Token<'a>) {
        while self.closers.len() > kept
            && let Some(closer) = self.closers.pop()
        {
            match closer.kind {
                CloserKind::Label => self.emit_empty_call(maker, r"\mathc@leave"),
                CloserKind::Switches => self.emit(made(maker, TokenKind::EndGroup)),
                CloserKind::Container(mode) => {
                    self.emit(made(maker, TokenKind::EndGroup));
                    self.engine.mode = mode;
                }
            }
        }
    }

    fn emit_empty_call(&mut self, maker: Token<'a>, name: &'static str) {
        self.emit(command(maker, name));
        self.emit_name(maker, "");
    }

    /// Gives the switch that `maker` is about to set a scope in the output, if its group has none there.
    pub fn confine_switch(&mut self, maker: Token<'a>) {
        let has_braces = |closer: &Closer| closer.kind != CloserKind::Label;
        if matches!(self.frame.opener, Opener::Group | Opener::Environment(_))
            && !self.own_closers().iter().any(has_braces)
        {
            self.emit(made(maker, TokenKind::BeginGroup));
            self.push_closer(CloserKind::Switches);
        }
    }

    /// `\mathc@open`, before the marker of a container. That lasts until `\mathc@close`, or the end of the group.
    pub fn open_container(&mut self, used: Use<'a>) -> Outcome {
        let (inside, after) = match self.engine.mode {
            Mode::Horizontal | Mode::Vertical | Mode::InternalVertical => {
                (self.vertical_mode(), self.vertical_mode())
            }
            Mode::RestrictedHorizontal => (Mode::InternalVertical, Mode::RestrictedHorizontal),
            math => (math, math),
        };
        self.engine.mode = inside;
        self.frame.awaited.take_one();
        self.emit(made(used.token, TokenKind::BeginGroup));
        self.push_closer(CloserKind::Container(after));
        Ok(())
    }

    /// `\mathc@close`, which ends the last container of this group, if there is one.
    pub fn close_container(&mut self, used: Use<'a>) -> Outcome {
        let is_container = |closer: &Closer| matches!(closer.kind, CloserKind::Container(_));
        if let Some(index) = self.own_closers().iter().rposition(is_container) {
            self.run_closers(self.frame.closers + index, used.token);
        }
        Ok(())
    }

    /// `\mathc@confinelabel` has what a label refers to go back, at the end of this group, to what it is now.
    pub fn confine_label(&mut self, used: Use<'a>) -> Outcome {
        // A container is a scope for labels by itself.
        let is_scope = |closer: &Closer| closer.kind != CloserKind::Switches;
        if self.depth() > 0 && !self.own_closers().iter().any(is_scope) {
            self.emit_empty_call(used.token, r"\mathc@enter");
            self.push_closer(CloserKind::Label);
        }
        Ok(())
    }

    /// Notes that the output from `start` on is dropped, so that nothing closes what was opened there.
    pub fn forget_openers(&mut self, start: usize) {
        let kept = self
            .closers
            .partition_point(|closer| closer.position <= start);
        self.closers.truncate(kept);
        for frame in self
            .outer
            .iter_mut()
            .chain([&mut self.frame])
            .rev()
            .take_while(|frame| frame.start > start)
        {
            (frame.is_dropped, frame.start) = (true, start);
        }
        for frame in self
            .outer
            .iter_mut()
            .chain([&mut self.frame])
            .rev()
            .take_while(|frame| frame.closers > kept)
        {
            frame.closers = kept;
        }
        self.end_without_option = usize::MAX;
    }
}
