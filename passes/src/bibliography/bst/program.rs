//! Compiles the functions of a style to instructions.
//!
//! Names are looked up once, here. The language has no jumps: `if$` and `while$` take functions from the stack. But
//! those nearly always stand right before them, and then become jumps, as `'x :=` becomes one store:
//!
//! ```text
//! n #0 > { "yes" 's := } 'skip$ if$
//!
//! 0  Load n          3  JumpUnless 7     6  Jump 7
//! 1  Push 0          4  Push "yes"       7  Return
//! 2  Builtin >       5  Store s
//! ```

use mathc_ir::bst::{Action, Name, Step};
use mathc_ir::{Code, Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::builtins::Builtin;
use super::machine::Value;
use super::pool::Pool;
use crate::bibliography::values::lower_case;

/// A function with no more instructions than this, such as `not`, is copied to where it is called.
const MAX_INLINED: usize = 12;

/// The kinds of places that hold a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Storage {
    Field,
    EntryInteger,
    EntryText,
    GlobalInteger,
    GlobalText,
}

/// A variable or a field, by its number among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Variable(pub Storage, pub u32);

/// What a name stands for. To BibTeX, a variable is a function that pushes its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Builtin(Builtin),
    Variable(Variable),
    /// One of the style's own, by the address of its first instruction.
    Defined(u32),
}

// A tag of its own is quicker to branch on than one that is shared with `Value`.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Instruction {
    Push(Value),
    Load(Variable),
    Store(Variable),
    Builtin(Builtin),
    Call(u32),
    Jump(u32),
    /// Pops an integer, and jumps if that is not positive.
    JumpUnless(u32),
    Return,
}

/// The variables that every style has.
pub(super) const CROSSREF: Variable = Variable(Storage::Field, 0);
pub(super) const SORT_KEY: Variable = Variable(Storage::EntryText, 0);
const PREDEFINED: [(&str, Storage); 4] = [
    ("crossref", Storage::Field),
    ("sort.key$", Storage::EntryText),
    ("entry.max$", Storage::GlobalInteger),
    ("global.max$", Storage::GlobalInteger),
];

pub(super) struct Program {
    pub code: Vec<Instruction>,
    /// Where the word is that each instruction comes from.
    pub spans: Vec<Span>,
    /// By their names in lower case.
    names: FxHashMap<String, Function>,
    /// The names of the variables of each kind.
    variables: [Vec<String>; 5],
}

impl Program {
    pub fn new() -> Self {
        let builtins = Builtin::ALL.iter();
        let mut program = Self {
            code: Vec::new(),
            spans: Vec::new(),
            names: builtins
                .map(|&(name, builtin)| (name.to_owned(), Function::Builtin(builtin)))
                .collect(),
            variables: Default::default(),
        };
        for (name, storage) in PREDEFINED {
            program.add_variable(name.to_owned(), storage);
        }
        program
    }

    pub fn function(&self, name: &str) -> Option<Function> {
        self.names.get(&*lower_case(name)).copied()
    }

    /// The names of the variables of one kind, in the order of their numbers.
    pub fn variables(&self, storage: Storage) -> &[String] {
        &self.variables[storage as usize]
    }

    fn add_variable(&mut self, name: String, storage: Storage) {
        let variable = Variable(storage, self.variables(storage).len() as u32);
        self.variables[storage as usize].push(name.clone());
        self.names.insert(name, Function::Variable(variable));
    }

    fn new_name(&self, Name { text, span }: Name<'_>) -> Result<String, Box<Diagnostic>> {
        if self.function(text).is_none() {
            return Ok(text.to_ascii_lowercase());
        }
        let error = Diagnostic::error(
            Code::InvalidStyle,
            span,
            format!("`{text}` is defined twice"),
        );
        Err(error.note("the rest of this command is left out").into())
    }

    pub fn declare(&mut self, names: &[Name<'_>], storage: Storage) -> Result<(), Box<Diagnostic>> {
        for &name in names {
            self.add_variable(self.new_name(name)?, storage);
        }
        Ok(())
    }

    /// Compiles a `FUNCTION`. A word that is not known is reported and left out.
    pub fn define(
        &mut self,
        name: Name<'_>,
        body: &[Step<'_>],
        pool: &mut Pool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Box<Diagnostic>> {
        let key = self.new_name(name)?;
        let address = self.code.len() as u32;

        let mut compiler = Compiler {
            program: self,
            pool,
            diagnostics,
        };
        compiler.steps(body);
        compiler.emit(Instruction::Return, name.span);

        self.names.insert(key, Function::Defined(address));
        Ok(())
    }
}

/// The error that nothing before `span` has defined `name`.
pub(super) fn unknown_function(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::InvalidStyle,
        span,
        format!("`{name}` is an unknown function"),
    )
    .note("a function must be defined before it is used, and cannot call itself")
}

struct Compiler<'c> {
    program: &'c mut Program,
    pool: &'c mut Pool,
    diagnostics: &'c mut Vec<Diagnostic>,
}

impl Compiler<'_> {
    fn address(&self) -> u32 {
        self.program.code.len() as u32
    }

    /// Adds an instruction, and gives its address.
    fn emit(&mut self, instruction: Instruction, span: Span) -> u32 {
        self.program.code.push(instruction);
        self.program.spans.push(span);
        self.address() - 1
    }

    /// Has the jump at `address` go to the next instruction.
    fn land(&mut self, address: u32) {
        let here = self.address();
        if let Instruction::Jump(target) | Instruction::JumpUnless(target) =
            &mut self.program.code[address as usize]
        {
            *target = here;
        }
    }

    fn is_function(&self, step: &Step<'_>) -> bool {
        match step.action {
            Action::Quote(name) => self.program.function(name).is_some(),
            Action::Block(_) => true,
            _ => false,
        }
    }

    fn calls(&self, step: &Step<'_>, builtin: Builtin) -> bool {
        matches!(step.action, Action::Call(name) if self.program.function(name) == Some(Function::Builtin(builtin)))
    }

    fn steps(&mut self, mut steps: &[Step<'_>]) {
        while let [first, rest @ ..] = steps {
            steps = match rest {
                [second, third, rest @ ..]
                    if self.is_function(first)
                        && self.is_function(second)
                        && self.control(first, second, third) =>
                {
                    rest
                }
                [second, rest @ ..]
                    if let Action::Quote(name) = first.action
                        && let Some(Function::Variable(variable)) = self.program.function(name)
                        && self.calls(second, Builtin::Assign) =>
                {
                    self.emit(Instruction::Store(variable), second.span);
                    rest
                }
                _ => {
                    self.step(first);
                    rest
                }
            };
        }
    }

    /// Compiles two functions and the word after them to jumps, if that word is `if$` or `while$`.
    fn control(&mut self, first: &Step<'_>, second: &Step<'_>, word: &Step<'_>) -> bool {
        if self.calls(word, Builtin::If) {
            let to_else = self.emit(Instruction::JumpUnless(0), word.span);
            self.run(first);
            let to_end = self.emit(Instruction::Jump(0), word.span);
            self.land(to_else);
            self.run(second);
            self.land(to_end);
            true
        } else if self.calls(word, Builtin::While) {
            let start = self.address();
            self.run(first);
            let to_end = self.emit(Instruction::JumpUnless(0), word.span);
            self.run(second);
            self.emit(Instruction::Jump(start), word.span);
            self.land(to_end);
            true
        } else {
            false
        }
    }

    /// Compiles running the function that `step` would push.
    fn run(&mut self, step: &Step<'_>) {
        match step.action {
            Action::Block(body) => self.steps(body),
            Action::Quote(name) => self.step(&Step {
                action: Action::Call(name),
                ..*step
            }),
            _ => {}
        }
    }

    fn step(&mut self, &Step { action, span }: &Step<'_>) {
        let value = match action {
            Action::Integer(number) => Value::Integer(number),
            Action::Text(text) => Value::Text(self.pool.add_fixed(text)),
            Action::Block(body) => {
                let over = self.emit(Instruction::Jump(0), span);
                self.steps(body);
                self.emit(Instruction::Return, span);
                self.land(over);
                Value::Function(Function::Defined(over + 1))
            }
            Action::Quote(name) | Action::Call(name) => match self.program.function(name) {
                Some(function) if action == Action::Quote(name) => Value::Function(function),
                Some(function) => return self.call(function, span),
                None => return self.diagnostics.push(unknown_function(name, span)),
            },
        };
        self.emit(Instruction::Push(value), span);
    }

    fn call(&mut self, function: Function, span: Span) {
        let instruction = match function {
            Function::Builtin(Builtin::Skip) => return,
            Function::Builtin(builtin) => Instruction::Builtin(builtin),
            Function::Variable(variable) => Instruction::Load(variable),
            Function::Defined(address) => match self.inlined_length(address) {
                Some(length) => return self.inline(address, length),
                None => Instruction::Call(address),
            },
        };
        self.emit(instruction, span);
    }

    /// How many instructions the function at `address` has before its `Return`, if it is short and holds no other.
    fn inlined_length(&self, address: u32) -> Option<u32> {
        let code = self.program.code[address as usize..].iter();
        let length = code
            .take(MAX_INLINED + 1)
            .position(|instruction| matches!(instruction, Instruction::Return))?;

        // The `Return` of an inner function has a jump that goes past it.
        let end = address + length as u32;
        let leaves = |instruction: &Instruction| matches!(*instruction, Instruction::Jump(target) if target > end);
        let body = &self.program.code[address as usize..end as usize];
        (!body.iter().any(leaves)).then_some(length as u32)
    }

    fn inline(&mut self, address: u32, length: u32) {
        let shift = self.address() - address;
        for at in address as usize..(address + length) as usize {
            let instruction = match self.program.code[at] {
                Instruction::Jump(target) => Instruction::Jump(target + shift),
                Instruction::JumpUnless(target) => Instruction::JumpUnless(target + shift),
                other => other,
            };
            self.emit(instruction, self.program.spans[at]);
        }
    }
}
