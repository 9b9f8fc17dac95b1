//! Assignments to registers, parameters and tables.

use mathc_ir::{Category, Code, Diagnostic, Token, TokenKind};

use super::expression::in_range;
use super::{
    Action, BoxRegister, Engine, Glue, Meaning, Outcome, Prefixes, Quantity, RegisterKind, Value,
    Variable, missing,
};

/// The code with which a character is active in formulas only.
const MATH_ACTIVE: i32 = 0x8000;

impl<'a> Engine<'a> {
    /// Reads the prefixes after `first`. Gives them all, and the command that they apply to.
    pub fn prefixed(
        &mut self,
        first: Token<'a>,
        mut prefixes: Prefixes,
    ) -> Outcome<(Token<'a>, Meaning<'a>, Prefixes)> {
        loop {
            let token = self.needed(first)?;
            let meaning = self.meaning_of(token);
            match meaning.action() {
                Some(&Action::Prefix(more)) => prefixes = prefixes.and(more),
                _ if meaning.is_relax() || meaning.acts_as(TokenKind::Space) => {}
                _ if meaning.is_expandable() => {
                    // What it expands to is a part of the assignment in its place.
                    let mut record = self.input.record.take();
                    if let Some(record) = &mut record {
                        record.pop();
                    }
                    let expanded = self.expand_as(token, meaning);
                    self.input.record = record;
                    expanded?;
                }
                _ => return Ok((token, meaning, prefixes)),
            }
        }
    }

    /// Whether an assignment with these `prefixes` is global, by them or by `\globaldefs`.
    pub fn is_global(&mut self, prefixes: Prefixes) -> bool {
        match self.scope.get("globaldefs") {
            Value::Integer(setting) if setting != 0 => setting > 0,
            _ => prefixes.is_global,
        }
    }

    pub(super) fn after_assignment(&mut self, token: Token<'a>) -> Outcome {
        self.after_assignment = Some(self.needed(token)?);
        Ok(())
    }

    /// Inserts the token that `\afterassignment` has saved, if any.
    #[inline]
    pub fn finish_assignment(&mut self) {
        if let Some(token) = self.after_assignment.take() {
            self.input.push_one(token);
        }
    }

    /// Reads a value for `variable`, which `token` has started, and assigns it.
    pub fn assign(
        &mut self,
        token: Token<'a>,
        variable: Variable<'a>,
        prefixes: Prefixes,
    ) -> Outcome {
        self.optional_equals(token)?;
        let is_global = self.is_global(prefixes);
        match variable {
            Variable::Register(RegisterKind::Toks, name) => {
                let tokens = self.token_list(token)?;
                self.scope.assign(name, Value::Tokens(tokens), is_global);
                Ok(())
            }
            _ => {
                let earlier_faults = self.faults.len();
                let value = self.value_of_kind(token, variable.kind())?;

                // After an unknown command, a register may be an operand that only looks like an assignment.
                if self.faults.len() > earlier_faults {
                    return Ok(());
                }
                self.set(token, variable, value, is_global)
            }
        }
    }

    /// Reads a group, or a register that holds tokens.
    fn token_list(&mut self, owner: Token<'a>) -> Outcome<&'a [Token<'a>]> {
        let (token, meaning) = self.next_significant(owner)?;
        if meaning.acts_as(TokenKind::BeginGroup) {
            let tokens = self.rest_of_group(token)?;
            self.charge(4 * tokens.len())?;
            self.note_stored(owner, &tokens);
            return Ok(self.stored(&tokens));
        }
        match self.quantity(token, meaning)? {
            Some(Quantity::Tokens(tokens)) => Ok(tokens),
            _ => Err(missing(owner, "needs an argument in braces").into()),
        }
    }

    /// `tokens` as a register keeps them. It may outlive their text, so they lose their spans.
    pub fn stored(&self, tokens: &[Token<'a>]) -> &'a [Token<'a>] {
        let without_span = |token: &Token<'a>| Token {
            span: mathc_ir::Span::default(),
            ..*token
        };
        self.arena
            .alloc_slice_fill_iter(tokens.iter().map(without_span))
    }

    /// Gives `variable` a number, a length or glue.
    pub fn set(
        &mut self,
        owner: Token<'a>,
        variable: Variable<'a>,
        value: Glue,
        is_global: bool,
    ) -> Outcome {
        match variable {
            Variable::Register(RegisterKind::Skip | RegisterKind::MuSkip, name) => {
                // Glue that is all zero forgets its orders of infinity.
                let is_zero = [value.width, value.stretch.amount, value.shrink.amount] == [0; 3];
                let value = if is_zero { Glue::default() } else { value };
                self.scope.assign(name, Value::Glue(value), is_global);
            }
            Variable::Register(_, name) => {
                self.scope
                    .assign(name, Value::Integer(value.width), is_global);
                if value.width == MATH_ACTIVE && name.starts_with("mathcode") {
                    self.scope
                        .assign(Self::HAS_MATH_ACTIVE, Value::Integer(1), true);
                }
            }
            Variable::Catcode(character) => {
                let Some(category) = Category::from_code(value.width) else {
                    return Err(missing(owner, "needs a character, and a code from 0 to 15").into());
                };
                self.scope.assign_category(character, category, is_global);
            }
            Variable::BoxSize(name, part) => {
                if let Some(&found) = self.box_named(name)? {
                    let mut size = found.size;
                    size[part] = value.width;
                    let changed = self.arena.alloc(BoxRegister { size, ..found });
                    self.scope.replace(name, Value::Box(changed));
                }
            }
        }
        Ok(())
    }

    /// The variable that is set once any character has been active in formulas.
    const HAS_MATH_ACTIVE: &'static str = "mathactive";

    /// Whether any character may be active in formulas, so that each must be looked at.
    pub fn may_have_math_active(&mut self) -> bool {
        matches!(self.scope.get(Self::HAS_MATH_ACTIVE), Value::Integer(1))
    }

    pub fn is_math_active(&mut self, character: char) -> bool {
        matches!(
            self.scope.get(self.indexed("mathcode", character as i32)),
            Value::Integer(MATH_ACTIVE)
        )
    }

    /// Reads the register of `\advance`, `\multiply` or `\divide`, and the `by` after it.
    fn operand(&mut self, owner: Token<'a>) -> Outcome<Variable<'a>> {
        let (token, meaning) = self.next_nonblank(owner)?;
        let variable = match self.variable(token, meaning)? {
            Some(variable) => variable,
            None if matches!(meaning, Meaning::Undefined) => self.invent_register(token)?,
            None => {
                self.input.unread(token);
                return Err(missing(owner, "needs a register")
                    .related(token.span, "this is none")
                    .into());
            }
        };
        self.keyword("by")?;
        Ok(variable)
    }

    /// A register for the undefined command `token`, which is used as one. It takes any number or length.
    pub fn invent_register(&mut self, token: Token<'a>) -> Outcome<Variable<'a>> {
        let message = format!("unknown command `{}`", token.kind);
        let warning = Diagnostic::warning(Code::UnknownCommand, token.span, message);
        self.recover(
            warning.note(r"it is used as a register; `\newlength` or `\newcount` makes one"),
        )?;

        let name = super::tokens::name_of(&token).unwrap_or("");
        let variable = self.joined(["register", name]);
        self.scope
            .define(name, Meaning::Register(RegisterKind::Skip, variable), true);
        Ok(Variable::Register(RegisterKind::Skip, variable))
    }

    pub(super) fn advance(&mut self, token: Token<'a>, prefixes: Prefixes) -> Outcome {
        let variable = self.operand(token)?;
        let amount = self.value_of_kind(token, variable.kind())?;
        let is_global = self.is_global(prefixes);
        self.add_to(token, variable, amount, is_global)
    }

    pub fn add_to(
        &mut self,
        owner: Token<'a>,
        variable: Variable<'a>,
        amount: Glue,
        is_global: bool,
    ) -> Outcome {
        if let Variable::Register(RegisterKind::Count, name) = variable
            && self.scope.advance_unread(name, amount.width, is_global)
        {
            return Ok(());
        }
        let sum = amount.plus(self.value(variable)?.as_glue());
        self.set(owner, variable, sum, is_global)
    }

    /// `\multiply` or `\divide`.
    pub(super) fn rescale(
        &mut self,
        token: Token<'a>,
        prefixes: Prefixes,
        operation: fn(i32, i32) -> Option<i32>,
    ) -> Outcome {
        let variable = self.operand(token)?;
        let operand = self.integer(token)?;
        let result = self
            .value(variable)?
            .as_glue()
            .map(|part| operation(part, operand));

        let result = in_range(token, variable.kind(), result)?;
        let is_global = self.is_global(prefixes);
        self.set(token, variable, result, is_global)
    }

    /// `\textfont 1 = \font` or the like, which has no effect: formulas have their own font.
    pub(super) fn assign_family(&mut self, token: Token<'a>) -> Outcome {
        self.integer(token)?;
        self.optional_equals(token)?;
        self.font(token).map(drop)
    }

    /// `\parshape`, which has no effect: there are no lines yet.
    pub(super) fn assign_paragraph_shape(&mut self, token: Token<'a>) -> Outcome {
        self.optional_equals(token)?;
        for _ in 0..self.integer(token)? {
            self.dimension(token)?;
            self.dimension(token)?;
        }
        Ok(())
    }
}

impl Variable<'_> {
    /// What it holds.
    pub fn kind(&self) -> RegisterKind {
        match *self {
            Self::Register(kind, _) => kind,
            Self::Catcode(_) => RegisterKind::Count,
            Self::BoxSize(..) => RegisterKind::Dimen,
        }
    }
}
