//! The values of registers, parameters and tables: what TeX calls internal quantities.

use mathc_ir::{Code, Diagnostic, Token};

use super::{
    Action, BoxRegister, Engine, Glue, Meaning, Opacity, Outcome, RegisterKind, Stop, Units, Value,
    missing,
};

/// What `\the` shows.
#[derive(Clone, Copy)]
pub(in crate::expand) enum Quantity<'a> {
    Integer(i32),
    Dimension(i32),
    Glue(Glue),
    MuGlue(Glue),
    Tokens(&'a [Token<'a>]),
    /// A font, by a command that selects it.
    Font(&'a str),
}

impl Quantity<'_> {
    pub fn of_kind(kind: RegisterKind, value: Glue) -> Self {
        match kind {
            RegisterKind::Count | RegisterKind::Toks => Self::Integer(value.width),
            RegisterKind::Dimen => Self::Dimension(value.width),
            RegisterKind::Skip => Self::Glue(value),
            RegisterKind::MuSkip => Self::MuGlue(value),
        }
    }

    /// This as glue. An integer or a dimension is its width.
    pub fn as_glue(self) -> Glue {
        match self {
            Self::Integer(number) | Self::Dimension(number) => Glue::rigid(number),
            Self::Glue(glue) | Self::MuGlue(glue) => glue,
            Self::Tokens(_) | Self::Font(_) => Glue::default(),
        }
    }

    /// This as a number. A length counts in scaled points.
    pub fn as_integer(self) -> i32 {
        self.as_glue().width
    }
}

/// A primitive that takes an index, and is then a variable.
#[derive(Clone, Copy)]
pub(in crate::expand) enum Table {
    Registers(RegisterKind),
    Catcode,
    /// A number for each character, in variables of this name.
    Code(&'static str),
    /// The width, height or depth of a box.
    BoxSize(usize),
    /// All fonts share their dimensions and their other numbers here.
    FontDimension,
    FontInteger(&'static str),
}

/// Something that has a value, and can be assigned another.
#[derive(Clone, Copy)]
pub(in crate::expand) enum Variable<'a> {
    Register(RegisterKind, &'a str),
    Catcode(char),
    BoxSize(&'a str, usize),
}

#[derive(Clone, Copy)]
pub(super) enum GluePart {
    Stretch,
    Shrink,
    StretchOrder,
    ShrinkOrder,
}

/// What `\the\font` gives.
const CURRENT_FONT: &str = r"\mathc@relax";

impl<'a> Engine<'a> {
    /// The name of the variable at `index` in `table`.
    pub fn indexed(&self, table: &str, index: i32) -> &'a str {
        self.joined([table, itoa::Buffer::new().format(index)])
    }

    /// Reads the rest of the variable that `token`, with this `meaning`, starts, if it starts one.
    pub fn variable(
        &mut self,
        token: Token<'a>,
        meaning: Meaning<'a>,
    ) -> Outcome<Option<Variable<'a>>> {
        let table = match (meaning, meaning.action()) {
            (Meaning::Register(kind, name), _) => return Ok(Some(Variable::Register(kind, name))),
            (_, Some(&Action::Table(table))) => table,
            _ => return Ok(None),
        };
        if let Table::FontInteger(name) = table {
            self.font(token)?;
            return Ok(Some(Variable::Register(RegisterKind::Count, name)));
        }

        let index = self.nested(|engine| engine.integer(token))?;
        Ok(Some(match table {
            Table::Registers(kind) => Variable::Register(kind, self.indexed(kind.name(), index)),
            Table::Code(name) | Table::FontInteger(name) => {
                Variable::Register(RegisterKind::Count, self.indexed(name, index))
            }
            Table::BoxSize(part) => Variable::BoxSize(self.indexed("box", index), part),
            Table::Catcode => match u32::try_from(index).ok().and_then(char::from_u32) {
                Some(character) => Variable::Catcode(character),
                None => return Err(missing(token, "needs the code of a character").into()),
            },
            Table::FontDimension => {
                self.font(token)?;
                Variable::Register(RegisterKind::Dimen, self.indexed("fontdimen", index))
            }
        }))
    }

    /// Reads the rest of the quantity that `token`, with this `meaning`, starts, if it starts one.
    #[inline]
    pub fn quantity(
        &mut self,
        token: Token<'a>,
        meaning: Meaning<'a>,
    ) -> Outcome<Option<Quantity<'a>>> {
        match (meaning, meaning.action()) {
            (Meaning::Character(_), _) => Ok(None),
            (Meaning::CharCode(code) | Meaning::MathCode(code), _) => {
                Ok(Some(Quantity::Integer(code)))
            }
            (_, Some(Action::Quantity(code))) => {
                self.nested(|engine| code(engine, token)).map(Some)
            }
            (Meaning::Opaque(_, opacity), _) if opacity != Opacity::Constant => {
                Err(Stop::Unknowable)
            }
            (Meaning::Undefined, _) => {
                // It is most likely a register of a package that mathc does not have.
                let message = format!(
                    "the value of `{}` is known only to TeX, and is taken as 0",
                    token.kind
                );
                self.recover(
                    Diagnostic::warning(Code::Unsupported, token.span, message)
                        .note("check its spelling, or define it"),
                )?;
                Ok(Some(Quantity::Dimension(0)))
            }
            _ => match self.variable(token, meaning)? {
                Some(variable) => self.value(variable).map(Some),
                None => Ok(None),
            },
        }
    }

    pub fn value(&mut self, variable: Variable<'a>) -> Outcome<Quantity<'a>> {
        let (kind, name) = match variable {
            Variable::Register(kind, name) => (kind, name),
            Variable::Catcode(character) => {
                return Ok(Quantity::Integer(self.scope.categories.of(character) as i32));
            }
            Variable::BoxSize(name, part) => {
                let size = self.box_named(name)?.map_or(0, |found| found.size[part]);
                return Ok(Quantity::Dimension(size));
            }
        };
        Ok(match (kind, self.scope.get(name)) {
            (_, Value::Unknown) => return Err(Stop::Unknowable),
            (RegisterKind::Toks, Value::Tokens(tokens)) => Quantity::Tokens(tokens),
            (RegisterKind::Toks, _) => Quantity::Tokens(&[]),
            (_, Value::Integer(number)) => Quantity::of_kind(kind, Glue::rigid(number)),
            (_, Value::Glue(glue)) => Quantity::of_kind(kind, glue),
            _ => Quantity::of_kind(kind, Glue::rigid(self.initial_value(name))),
        })
    }

    /// The value of the count or dimension whose variable is called `name`.
    pub fn integer_variable(&mut self, name: &'a str) -> Outcome<i32> {
        Ok(self
            .value(Variable::Register(RegisterKind::Count, name))?
            .as_integer())
    }

    /// Reads the number of a box register, and gives the name of its variable.
    pub fn box_name(&mut self, owner: Token<'a>) -> Outcome<&'a str> {
        let number = self.integer(owner)?;
        Ok(self.indexed("box", number))
    }

    /// Reads the number of a box register, and gives its box unless it is void.
    pub fn box_register(&mut self, owner: Token<'a>) -> Outcome<Option<&'a BoxRegister<'a>>> {
        let name = self.box_name(owner)?;
        self.box_named(name)
    }

    pub fn box_named(&mut self, name: &'a str) -> Outcome<Option<&'a BoxRegister<'a>>> {
        match self.scope.get(name) {
            Value::Box(found) => Ok(Some(found)),
            Value::Unknown => Err(Stop::Unknowable),
            _ => Ok(None),
        }
    }

    /// Reads a font, and gives a command that selects it.
    pub(super) fn font(&mut self, owner: Token<'a>) -> Outcome<&'a str> {
        let (token, meaning) = self.next_nonblank(owner)?;
        self.font_from(token, meaning)
            .map(|font| font.unwrap_or(CURRENT_FONT))
    }

    /// The same, if `token`, with this `meaning`, starts a font.
    pub(super) fn font_from(
        &mut self,
        token: Token<'a>,
        meaning: Meaning<'a>,
    ) -> Outcome<Option<&'a str>> {
        Ok(match meaning {
            Meaning::Font(_) => super::tokens::name_of(&token),
            Meaning::Primitive(found) if found.name == r"\font" => Some(CURRENT_FONT),
            Meaning::Primitive(found)
                if matches!(
                    found.name,
                    r"\textfont" | r"\scriptfont" | r"\scriptscriptfont"
                ) =>
            {
                self.integer(token)?;
                Some(CURRENT_FONT)
            }
            _ => None,
        })
    }

    /// `\fontcharwd` or the like. Every character has the same `size` here.
    pub(super) fn character_size(&mut self, token: Token<'a>, size: i32) -> Outcome<Quantity<'a>> {
        self.font(token)?;
        self.integer(token)?;
        Ok(Quantity::Dimension(size))
    }

    pub(super) fn glue_part(&mut self, token: Token<'a>, part: GluePart) -> Outcome<Quantity<'a>> {
        let glue = self.glue(token, Units::Points)?;
        Ok(match part {
            GluePart::Stretch => Quantity::Dimension(glue.stretch.amount),
            GluePart::Shrink => Quantity::Dimension(glue.shrink.amount),
            GluePart::StretchOrder => Quantity::Integer(glue.stretch.order.into()),
            GluePart::ShrinkOrder => Quantity::Integer(glue.shrink.order.into()),
        })
    }
}
