//! What surrounds a token in the output: the open groups, the mode, and the command that awaits it.
//!
//! A macro means something else in a formula than in text, and as another command's argument it
//! stands for all of its body. So the engine follows what it passes on, without parsing it.

use mathc_ir::{Code, Diagnostic, Span, Token, TokenKind};

use super::engine::{Expander, Flow};
use super::shape::{Argument, Shape};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Text,
    Math,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Opener<'a> {
    Start,
    Brace,
    /// `\begingroup`
    Invisible,
    /// A formula, with what closes it.
    Formula(&'static str),
    Environment(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Level<'a> {
    pub opener: Opener<'a>,
    pub span: Span,
    pub mode: Mode,
    /// False within what we do not know, which may have changed the mode.
    pub is_mode_known: bool,
    /// The argument that this is, or is within, if that is of a special kind.
    pub within: Option<Argument>,
    /// What the last command still awaits.
    pub shape: Shape,
    /// Whether a macro was called since that command, which hid from it what follows.
    is_shielded: bool,
    /// Whether this is within an `\ar` of Xy-pic, and whether a label of it may come next.
    pub in_arrow: bool,
    pub awaits_label: bool,
    /// Whether the next group is that of an `\xymatrix`, whose options have no fixed shape.
    awaits_matrix: bool,
}

/// An optional argument being passed on.
struct Bracket {
    closer: Span,
    /// How many groups are open round it.
    depth: usize,
    /// Where its content starts in the output.
    start: usize,
    /// Whether a macro has put a `]` in it, which would end it early.
    needs_braces: bool,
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
    /// Whether the last command takes an address.
    follows_link: bool,
}

/// How far to look for the end of an optional argument.
const MAX_OPTIONAL: usize = 500;
/// How far out to look for the group that a closer closes.
const MAX_UNCLOSED: usize = 100;

impl<'a> Context<'a> {
    pub fn new(mode: Mode) -> Self {
        let level = Level {
            opener: Opener::Start,
            span: Span::default(),
            mode,
            is_mode_known: true,
            within: None,
            shape: Shape::NONE,
            is_shielded: false,
            in_arrow: false,
            awaits_label: false,
            awaits_matrix: false,
        };
        Self {
            level,
            outer: Vec::new(),
            brackets: Vec::new(),
            names: 0,
            follows_command: false,
            follows_link: false,
        }
    }

    pub fn depth(&self) -> usize {
        self.outer.len()
    }

    pub fn awaits_argument(&self) -> bool {
        self.level.shape.next().is_some() || self.level.awaits_label
    }

    pub fn in_option(&self) -> bool {
        !self.brackets.is_empty()
    }

    /// Whether this is directly within the optional argument of what may take a list of options.
    pub fn is_in_unknown_option(&self) -> bool {
        self.brackets
            .last()
            .is_some_and(|bracket| bracket.shape.is_unknown && bracket.depth == self.depth())
    }

    /// Whether no command is waiting for anything.
    pub fn is_at_rest(&self) -> bool {
        !self.level.shape.takes_option && !self.awaits_argument() && !self.in_option()
    }

    pub fn note_call(&mut self) {
        (self.level.is_shielded, self.follows_command) = (true, false);
    }

    pub fn open(&mut self, opener: Opener<'a>, span: Span) {
        let inner = Level {
            opener,
            span,
            shape: Shape::NONE,
            is_shielded: false,
            in_arrow: false,
            awaits_label: false,
            awaits_matrix: false,
            ..self.level
        };
        self.outer.push(std::mem::replace(&mut self.level, inner));
    }

    pub fn close(&mut self) {
        self.level = self.outer.pop().unwrap_or(self.level);
        self.level.is_shielded = false;
        while self
            .brackets
            .pop_if(|bracket| bracket.depth > self.outer.len())
            .is_some()
        {}
    }

    /// How many groups are open within the innermost that `is_wanted`.
    pub fn distance_to(&self, is_wanted: impl Fn(Opener<'a>) -> bool) -> Option<usize> {
        [&self.level]
            .into_iter()
            .chain(self.outer.iter().rev())
            .take(MAX_UNCLOSED)
            .position(|level| is_wanted(level.opener))
    }

    fn is_in_formula(&self) -> bool {
        self.distance_to(|opener| matches!(opener, Opener::Formula(_)))
            .is_some()
    }

    pub fn enter(&mut self, mode: Mode) {
        (self.level.mode, self.level.is_mode_known) = (mode, true);
    }

    /// Notes a token that is no command and no group.
    fn plain(&mut self, kind: TokenKind<'_>) {
        let level = &mut self.level;
        level.shape = level.shape.after_token();
        level.in_arrow &= !matches!(kind, TokenKind::Tab);
        level.awaits_label = level.in_arrow
            && match kind {
                TokenKind::Superscript | TokenKind::Subscript | TokenKind::Character('|') => true,
                TokenKind::Character('-' | '<' | '>' | '(' | ')' | '.' | '0'..='9') => {
                    level.awaits_label
                }
                _ => false,
            };
        self.names = if matches!(kind, TokenKind::Character('/')) {
            self.names
        } else {
            0
        };
    }
}

impl<'a> Expander<'a> {
    /// Puts `token` in the output, and follows its effect.
    #[inline]
    pub fn pass(&mut self, token: Token<'a>) -> Flow {
        match token.kind {
            TokenKind::Space => self.emit(token),
            TokenKind::Command(name) => self.pass_command(token, name),
            TokenKind::BeginGroup => self.pass_open_brace(token),
            TokenKind::EndGroup => {
                self.close_argument();
                // In a document, a stray brace must not close the group that stands for an environment.
                let is_barrier = |opener| {
                    opener == Opener::Brace
                        || (self.typesetter.is_some() && matches!(opener, Opener::Environment(_)))
                };
                let is_stray = self.context.distance_to(is_barrier)
                    != self.context.distance_to(|opener| opener == Opener::Brace);
                if is_stray
                    || (!self.close_group(token, |opener| opener == Opener::Brace)
                        && self.typesetter.is_some())
                {
                    return Err(Diagnostic::error(
                        Code::Unmatched,
                        token.span,
                        "`}` closes nothing",
                    )
                    .note("remove it, or add `{` before it")
                    .into());
                }
                self.emit(token);
            }
            // In a column specification, as in `>{$}`, it opens nothing yet.
            TokenKind::MathShift
                if self.typesetter.is_some()
                    && self.context.level.within == Some(Argument::Data) =>
            {
                self.emit(token)
            }
            TokenKind::MathShift
                if self.context.level.mode == Mode::Text
                    && self.context.level.is_mode_known
                    && self.skim_formula(token) => {}
            TokenKind::MathShift => self.pass_dollar(token),
            TokenKind::Character('[' | '*') if self.context.level.shape.takes_option => {
                self.pass_option(token)
            }
            TokenKind::Character(']') if !self.context.brackets.is_empty() => {
                self.pass_close_bracket(token)
            }
            TokenKind::Verbatim(address) if self.context.follows_link && address.contains('\\') => {
                let address = self.with_macros_in_address(token, address)?;
                self.emit(Token {
                    kind: TokenKind::Verbatim(address),
                    ..token
                });
                self.context.plain(token.kind);
            }
            kind => {
                self.emit(token);
                self.context.plain(kind);
            }
        }
        Ok(())
    }

    fn pass_command(&mut self, token: Token<'a>, name: &'a str) {
        match name {
            _ if self.context.names > 0 => {}
            r"\)" | r"\]" => {
                _ = self.close_group(
                    token,
                    |opener| matches!(opener, Opener::Formula(closer) if closer == name),
                )
            }
            // No formula reaches past its paragraph.
            r"\par" if self.context.level.mode == Mode::Math && self.typesetter.is_some() => {
                while self.context.level.mode == Mode::Math && self.context.is_in_formula() {
                    self.force_close(Some(token));
                }
            }
            r"\par" if matches!(self.context.level.opener, Opener::Formula(_)) => {
                _ = self.close_group(token, |_| true)
            }
            _ => {}
        }
        self.recall_colors(token, name);
        self.context.follows_link = matches!(name, r"\url" | r"\href");
        self.emit(token);
        let own = self.shape_of(name);
        self.typesetter
            .iter_mut()
            .for_each(|typesetter| typesetter.in_quantity = own.takes_quantity);
        let (names, level) = (self.context.names, &mut self.context.level);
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
            r"\(" => self.open_formula(r"\)", token.span),
            r"\[" => self.open_formula(r"\]", token.span),
            _ => {}
        }
    }

    fn open_formula(&mut self, closer: &'static str, span: Span) {
        self.context.level.shape = Shape::NONE;
        self.open_group(Opener::Formula(closer), span);
        self.context.enter(Mode::Math);
    }

    fn pass_dollar(&mut self, token: Token<'a>) {
        // The dollar sign that ends a formula also ends any brace left open in it.
        while self.typesetter.is_some()
            && self.context.level.mode == Mode::Math
            && self.context.level.opener == Opener::Brace
            && self.context.is_in_formula()
        {
            self.force_close(Some(token));
        }
        let opener = self.context.level.opener;
        // A formula that only defined things must not leave two dollar signs side by side.
        if self
            .tokens
            .last()
            .is_some_and(|last| last.kind == TokenKind::MathShift)
            && opener == Opener::Formula("$")
        {
            self.emit(self.made(token, TokenKind::Space));
        }
        self.emit(token);
        let second = if opener == Opener::Formula("$") {
            None
        } else {
            self.eat(TokenKind::MathShift)
        };
        second.into_iter().for_each(|second| self.emit(second));
        match opener {
            Opener::Formula("$" | "$$") => _ = self.close_group(token, |_| true),
            _ => self.open_formula(
                if second.is_some() { "$$" } else { "$" },
                second.map_or(token.span, |second| token.span.to(second.span)),
            ),
        }
    }

    fn pass_open_brace(&mut self, token: Token<'a>) {
        self.emit(token);
        let level = &mut self.context.level;
        let argument = std::mem::take(&mut level.awaits_matrix)
            .then_some(Argument::Math)
            .or(level.shape.next())
            .or(level.shape.is_unknown.then_some(Argument::Unknown));
        level.shape = level.shape.after_group();
        level.awaits_label = false;
        self.open_group(Opener::Brace, token.span);
        match argument {
            None | Some(Argument::Same) => {}
            Some(Argument::Text) => self.context.enter(Mode::Text),
            Some(Argument::Math) => self.context.enter(Mode::Math),
            Some(special) => {
                let level = &mut self.context.level;
                level.is_mode_known = false;
                level.mode = if special == Argument::Unknown {
                    level.mode
                } else {
                    Mode::Text
                };
                level.within = level.within.max(Some(special));
                self.open_argument(special);
            }
        }
    }

    /// Passes on a `[` or `*` that the command before it may take.
    fn pass_option(&mut self, token: Token<'a>) {
        if self.context.level.is_shielded {
            self.pass_command(self.made(token, TokenKind::Command(r"\relax")), r"\relax");
            return self.emit(token);
        }
        let follows_command = self.context.follows_command;
        self.emit(token);
        self.context.follows_command = follows_command && token.kind == TokenKind::Character('*');
        if token.kind == TokenKind::Character('[') {
            let shape = std::mem::replace(&mut self.context.level.shape, Shape::NONE);
            if let Some(closer) = self.closing_bracket() {
                let (depth, start) = (self.context.depth(), self.output_length());
                let is_mode_known = self.context.level.is_mode_known;
                self.context.level.is_mode_known &= !shape.is_unknown;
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
    }

    /// Looks ahead for the `]` at which TeX would end an optional argument.
    fn closing_bracket(&mut self) -> Option<Span> {
        let (mut ahead, mut depth, mut closer) = (Vec::new(), 0_usize, None);
        while closer.is_none()
            && ahead.len() < MAX_OPTIONAL
            && let Some(token) = self.next()
        {
            ahead.push(token);
            match token.kind {
                TokenKind::Character(']') if depth == 0 => closer = Some(token.span),
                TokenKind::BeginGroup => depth += 1,
                TokenKind::EndGroup if depth > 0 => depth -= 1,
                TokenKind::EndGroup | TokenKind::PAR | TokenKind::Command(r"\end") => break,
                _ => {}
            }
        }
        self.input.push(&ahead);
        closer
    }

    fn pass_close_bracket(&mut self, token: Token<'a>) {
        let within = self
            .context
            .distance_to(|opener| opener == Opener::Brace)
            .unwrap_or(usize::MAX);
        let depth = self.context.depth();
        let closed = self
            .context
            .brackets
            .iter()
            .rposition(|bracket| bracket.closer == token.span);
        let closed = closed.and_then(|index| self.context.brackets.drain(index..).next());
        for bracket in self
            .context
            .brackets
            .iter_mut()
            .rev()
            .take_while(|bracket| depth - bracket.depth <= within)
        {
            bracket.needs_braces = true;
        }
        if let Some(bracket) = closed.as_ref().filter(|bracket| bracket.needs_braces) {
            self.insert_brace(bracket.start, token);
            self.emit(self.made(token, TokenKind::EndGroup));
        }
        self.emit(token);
        self.context.plain(token.kind);
        if let Some(bracket) = closed {
            (self.context.level.shape, self.context.level.is_shielded) = (bracket.shape, false);
            self.context.follows_command = bracket.follows_command;
            self.context.level.is_mode_known = bracket.is_mode_known;
        }
    }
}
