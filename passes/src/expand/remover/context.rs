//! What surrounds a token in the output: the open groups, the mode, and the command that awaits it.
//!
//! A macro means something else in a formula than in text, and as another command's argument it stands for all of its
//! body. So the remover follows what it passes on, without parsing it.

use mathc_ir::{Span, Token, TokenKind};

use super::Remover;
use super::shape::{Argument, Shape};
use crate::expand::engine::Mode;
use crate::expand::engine::tokens::{command, made};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TextOrMath {
    Text,
    Math,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Opener<'a> {
    Start,
    Brace,
    /// `\begingroup` or `\bgroup`
    Invisible,
    /// A formula, with what closes it.
    Formula(&'static str),
    Environment(&'a str),
}

/// An open group.
#[derive(Clone, Copy)]
pub(super) struct Level<'a> {
    pub opener: Opener<'a>,
    pub mode: TextOrMath,
    /// False within what we do not know, which may have changed the mode.
    pub is_mode_known: bool,
    /// The argument that this is, or is within, if that is of a special kind.
    pub within: Option<Argument>,
    /// What the last command still awaits.
    pub shape: Shape,
    /// Whether it is a table, each of whose cells is a group.
    pub has_cells: bool,
    /// How many `\left` are open in it, each of which is a group too.
    fences: usize,
    /// Whether a macro was called since that command, which hid from it what follows.
    is_shielded: bool,
    /// Whether this is within an `\ar` of Xy-pic, and whether a label of it may come next.
    in_arrow: bool,
    pub awaits_label: bool,
    /// Whether the next group is that of an `\xymatrix`, whose options have no fixed shape.
    awaits_matrix: bool,
}

impl<'a> Level<'a> {
    fn new(
        opener: Opener<'a>,
        mode: TextOrMath,
        is_mode_known: bool,
        within: Option<Argument>,
    ) -> Self {
        Self {
            opener,
            mode,
            is_mode_known,
            within,
            shape: Shape::NONE,
            has_cells: false,
            fences: 0,
            is_shielded: false,
            in_arrow: false,
            awaits_label: false,
            awaits_matrix: false,
        }
    }
}

/// An optional argument being passed on.
struct Bracket {
    closer: Span,
    /// How many groups are open around it.
    depth: usize,
    /// Where its content starts in the output.
    start: usize,
    /// Whether a macro has put a `]` in it, which would end it early.
    needs_braces: bool,
    /// How things stood before it.
    shape: Shape,
    follows_command: bool,
    is_mode_known: bool,
}

pub(super) struct Context<'a> {
    pub level: Level<'a>,
    outer: Vec<Level<'a>>,
    brackets: Vec<Bracket>,
    /// How many of the next commands are named, and not used.
    pub names: u8,
    /// Whether the last token was a command, or the star or option of one.
    pub follows_command: bool,
}

/// How far to look for the end of an optional argument.
const MAX_OPTIONAL: usize = 500;
/// How far out to look for the group that a closer closes.
const MAX_UNCLOSED: usize = 100;

impl<'a> Context<'a> {
    pub fn new() -> Self {
        Self {
            level: Level::new(Opener::Start, TextOrMath::Text, true, None),
            outer: Vec::new(),
            brackets: Vec::new(),
            names: 0,
            follows_command: false,
        }
    }

    pub fn depth(&self) -> usize {
        self.outer.len()
    }

    /// The mode, as far as the engine's tests can be told it.
    pub fn engine_mode(&self) -> Mode {
        match (self.level.is_mode_known, self.level.mode) {
            (false, _) => Mode::Unknown,
            (true, TextOrMath::Text) => Mode::UnknownText,
            (true, TextOrMath::Math) => Mode::UnknownMath,
        }
    }

    pub fn awaits_argument(&self) -> bool {
        self.level.shape.next().is_some() || self.level.awaits_label
    }

    /// Whether this is directly within the optional argument of what may take a list of options.
    pub fn is_in_option(&self) -> bool {
        self.brackets
            .last()
            .is_some_and(|bracket| bracket.shape.is_unknown && bracket.depth == self.depth())
    }

    pub fn note_call(&mut self) {
        (self.level.is_shielded, self.follows_command) = (true, false);
    }

    /// How many groups are open within the innermost that `is_wanted`.
    pub fn distance_to(&self, is_wanted: impl Fn(Opener<'a>) -> bool) -> Option<usize> {
        let levels = [&self.level].into_iter().chain(self.outer.iter().rev());
        levels
            .take(MAX_UNCLOSED)
            .position(|level| is_wanted(level.opener))
    }

    pub fn enter(&mut self, mode: TextOrMath) {
        (self.level.mode, self.level.is_mode_known) = (mode, true);
    }

    /// Notes a token that is no command and no group.
    fn note_sign(&mut self, kind: TokenKind<'_>) {
        let level = &mut self.level;
        level.shape = level.shape.after_token();
        level.in_arrow &= kind != TokenKind::Tab;
        level.awaits_label = level.in_arrow
            && match kind {
                TokenKind::Superscript | TokenKind::Subscript | TokenKind::Character('|') => true,
                TokenKind::Character('-' | '<' | '>' | '(' | ')' | '.' | '0'..='9') => {
                    level.awaits_label
                }
                _ => false,
            };
        // `\foreach` separates the names of its variables by slashes.
        if kind != TokenKind::Character('/') {
            self.names = 0;
        }
    }
}

impl<'a> Remover<'a> {
    pub fn open_group(&mut self, opener: Opener<'a>) {
        let outer = self.context.level;
        self.context.level = Level::new(opener, outer.mode, outer.is_mode_known, outer.within);
        self.context.outer.push(outer);
        self.engine.scope.open_group();
    }

    /// Closes the innermost group that `is_wanted`, and any within it. Tells whether there was one.
    pub fn close_group(&mut self, is_wanted: impl Fn(Opener<'a>) -> bool) -> bool {
        let Some(count) = self.context.distance_to(is_wanted) else {
            return false;
        };
        self.count_touches();
        for _ in 0..=count {
            self.close_fences();
            self.engine.close_group();

            let context = &mut self.context;
            context.level = Level {
                is_shielded: false,
                ..context.outer.pop().unwrap_or(context.level)
            };
            while context
                .brackets
                .pop_if(|bracket| bracket.depth > context.outer.len())
                .is_some()
            {}
        }
        true
    }

    fn close_fences(&mut self) {
        for _ in 0..std::mem::take(&mut self.context.level.fences) {
            self.engine.close_group();
        }
    }

    /// Undoes what a cell has defined, if a cell ends here.
    fn end_cell(&mut self) {
        if self.context.level.has_cells {
            self.count_touches();
            self.close_fences();
            self.engine.close_group();
            self.engine.scope.open_group();
        }
    }

    /// Prints `token`, and follows its effect.
    pub fn pass(&mut self, token: Token<'a>) {
        match token.kind.usual() {
            TokenKind::Space => self.print(token),
            TokenKind::Command(name) => self.pass_command(token, name),
            TokenKind::BeginGroup => self.pass_open_brace(token),
            TokenKind::EndGroup => {
                self.close_index_entry();
                self.close_group(|opener| opener == Opener::Brace);
                self.print(token);
            }
            TokenKind::MathShift => self.pass_dollar(token),
            TokenKind::Character('[' | '*') if self.context.level.shape.takes_option => {
                self.pass_option(token)
            }
            TokenKind::Character(']') if !self.context.brackets.is_empty() => {
                self.pass_close_bracket(token)
            }
            kind => {
                match kind {
                    TokenKind::Tab => self.end_cell(),
                    TokenKind::Verbatim(text) if self.follows_link() => {
                        self.keep_named_in_address(token, text)
                    }
                    _ => {}
                }
                self.print(token);
                self.context.note_sign(kind);
            }
        }
    }

    fn follows_link(&self) -> bool {
        let printed = self.printer.text.trim_end();
        printed.ends_with(r"\url") || printed.ends_with(r"\href")
    }

    fn pass_command(&mut self, token: Token<'a>, name: &'a str) {
        let names = self.context.names;
        if names == 0 {
            self.close_before_command(name);
        }
        self.print(token);

        let (own, level) = (self.shape_of(name), &mut self.context.level);
        let rest = level.shape.after_token();
        level.shape = if rest.next().is_some() || names > 0 {
            rest
        } else {
            own
        };
        level.in_arrow = name == r"\ar" || (level.in_arrow && name != r"\\");
        level.awaits_matrix |= name == r"\xymatrix";
        (level.is_shielded, level.awaits_label) = (false, false);
        self.context.names = own.names.max(names.saturating_sub(1));

        match name {
            _ if names > 0 => {}
            r"\(" => self.open_formula(r"\)"),
            r"\[" => self.open_formula(r"\]"),
            r"\left" => {
                self.context.level.fences += 1;
                self.engine.scope.open_group();
            }
            _ => {}
        }
    }

    /// Closes what the command `name` ends.
    fn close_before_command(&mut self, name: &str) {
        match name {
            r"\)" | r"\]" => {
                _ = self.close_group(
                    |opener| matches!(opener, Opener::Formula(closer) if closer == name),
                )
            }
            // No formula reaches past its paragraph.
            r"\par" if matches!(self.context.level.opener, Opener::Formula(_)) => {
                _ = self.close_group(|_| true)
            }
            r"\\" | r"\cr" | r"\tabularnewline" => self.end_cell(),
            r"\right" if self.context.level.fences > 0 => {
                self.count_touches();
                self.context.level.fences -= 1;
                self.engine.close_group();
            }
            _ => {}
        }
    }

    fn open_formula(&mut self, closer: &'static str) {
        self.context.level.shape = Shape::NONE;
        self.open_group(Opener::Formula(closer));
        self.context.enter(TextOrMath::Math);
    }

    fn pass_dollar(&mut self, token: Token<'a>) {
        let opener = self.context.level.opener;
        self.print(token);
        let second = if opener == Opener::Formula("$") {
            None
        } else {
            self.engine.eat(TokenKind::MathShift)
        };
        if let Some(second) = second {
            self.print(second);
        }

        match opener {
            Opener::Formula("$" | "$$") => _ = self.close_group(|_| true),
            _ => self.open_formula(if second.is_some() { "$$" } else { "$" }),
        }
    }

    fn pass_open_brace(&mut self, token: Token<'a>) {
        self.print(token);
        let level = &mut self.context.level;
        let argument = match level.shape.next() {
            _ if std::mem::take(&mut level.awaits_matrix) => Argument::Math,
            Some(argument) => argument,
            None if level.shape.is_unknown => Argument::Unknown,
            None => Argument::Same,
        };
        (level.shape, level.awaits_label) = (level.shape.after_group(), false);
        self.open_group(Opener::Brace);

        match argument {
            Argument::Same => {}
            Argument::Text => self.context.enter(TextOrMath::Text),
            Argument::Math => self.context.enter(TextOrMath::Math),
            special => {
                let level = &mut self.context.level;
                level.is_mode_known = false;
                level.within = level.within.max(Some(special));
                if special != Argument::Unknown {
                    level.mode = TextOrMath::Text;
                }
                if special == Argument::Index {
                    self.open_index_entry();
                }
            }
        }
    }

    /// Passes on a `[` or `*` that the command before it may take.
    fn pass_option(&mut self, token: Token<'a>) {
        if self.context.level.is_shielded {
            self.pass_command(command(token, r"\relax"), r"\relax");
            return self.print(token);
        }
        let follows_command = self.context.follows_command;
        self.print(token);
        if token.kind == TokenKind::Character('*') {
            self.context.follows_command = follows_command;
            return;
        }

        let mut shape = std::mem::replace(&mut self.context.level.shape, Shape::NONE);
        if shape.has_argument_after_option {
            shape = Shape::NONE.with([Argument::Math]);
        }
        if let Some(closer) = self.closing_bracket() {
            let is_mode_known = self.context.level.is_mode_known;
            self.context.level.is_mode_known &= !shape.is_unknown;
            let (depth, start) = (self.context.depth(), self.printer.text.len());
            self.context.brackets.push(Bracket {
                closer,
                depth,
                start,
                needs_braces: false,
                shape,
                follows_command,
                is_mode_known,
            });
        }
    }

    /// Looks ahead for the `]` at which TeX would end an optional argument.
    fn closing_bracket(&mut self) -> Option<Span> {
        let (mut ahead, mut depth, mut closer) = (Vec::new(), 0_usize, None);
        while closer.is_none()
            && ahead.len() < MAX_OPTIONAL
            && let Some(token) = self.engine.next()
        {
            ahead.push(token);
            ahead.extend(self.verbatim_argument(token));
            match token.kind {
                TokenKind::Character(']') if depth == 0 => closer = Some(token.span),
                TokenKind::BeginGroup => depth += 1,
                TokenKind::EndGroup if depth > 0 => depth -= 1,
                TokenKind::EndGroup | TokenKind::PAR | TokenKind::Command(r"\end") => break,
                _ => {}
            }
        }
        self.engine.input.push(&ahead);
        closer
    }

    fn pass_close_bracket(&mut self, token: Token<'a>) {
        let within = self
            .context
            .distance_to(|opener| opener == Opener::Brace)
            .unwrap_or(usize::MAX);
        let (depth, brackets) = (self.context.depth(), &mut self.context.brackets);
        let closed = brackets
            .iter()
            .rposition(|bracket| bracket.closer == token.span);
        let closed = closed.and_then(|index| brackets.drain(index..).next());

        // To the options that stay open, this bracket is one too many, unless braces hide it.
        for bracket in brackets
            .iter_mut()
            .rev()
            .take_while(|bracket| depth - bracket.depth <= within)
        {
            bracket.needs_braces = true;
        }
        if let Some(bracket) = &closed
            && bracket.needs_braces
            && self.printer.text.is_char_boundary(bracket.start)
        {
            self.printer.text.insert(bracket.start, '{');
            self.print(made(token, TokenKind::EndGroup));
        }

        self.print(token);
        self.context.note_sign(token.kind);
        if let Some(bracket) = closed {
            let level = &mut self.context.level;
            (level.shape, level.is_shielded, level.is_mode_known) =
                (bracket.shape, false, bracket.is_mode_known);
            self.context.follows_command = bracket.follows_command;
        }
    }
}
