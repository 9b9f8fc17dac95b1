//! The stack machine that runs a compiled style.
//!
//! As in BibTeX, a value of the wrong type is an error after which the run goes on. Only a limit stops it.

use std::ops::Range;

use mathc_ir::{Code, Diagnostic, Site, Span};

use super::pool::{Pool, Text};
use super::program::{Function, Instruction, Program, Storage, Variable};
use super::read::Entry;
use crate::bibliography::lines::Lines;
use crate::bibliography::text::Mode;

/// `entry.max$` and `global.max$`, as TeX Live has them.
const MAX_ENTRY_TEXT: usize = 500;
const MAX_GLOBAL_TEXT: usize = 200_000;

const MAX_STACK: usize = 100_000;
const MAX_CALL_DEPTH: usize = 200;
/// What a message counts as against the limit on steps, besides its text.
const STEPS_PER_MESSAGE: usize = 2_000;

#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    Integer(i32),
    Text(Text),
    Function(Function),
    /// The field with this number, which the entry lacks.
    Missing(u32),
    /// What is popped from an empty stack.
    Nothing,
}

/// A limit has been passed, and has been reported.
pub(super) struct Stopped;

pub(super) type Outcome = Result<(), Stopped>;

pub(super) struct Machine<'a> {
    pub mode: Mode,
    pub pool: Pool,
    pub stack: Vec<Value>,
    pub integers: Vec<i32>,
    pub texts: Vec<Text>,
    pub entries: Vec<Entry<'a>>,
    /// The entry at hand, during `ITERATE` and `REVERSE`.
    pub current: Option<usize>,
    pub preamble: Text,
    /// The list of names that was split last, and where its names are. Styles ask for one name at a time.
    pub last_names: (Text, Vec<Range<usize>>),
    /// Where a new string is put together.
    pub buffer: Vec<u8>,
    pub lines: Lines,
    pub diagnostics: Vec<Diagnostic>,
    /// How many more steps may be taken.
    pub allowance: isize,
    /// The address of the instruction at hand.
    address: usize,
    depth: usize,
}

impl Machine<'_> {
    pub fn new(mode: Mode, allowance: isize) -> Self {
        Self {
            mode,
            pool: Pool::default(),
            stack: Vec::new(),
            integers: vec![MAX_ENTRY_TEXT as i32, MAX_GLOBAL_TEXT as i32],
            texts: Vec::new(),
            entries: Vec::new(),
            current: None,
            preamble: Text::default(),
            last_names: Default::default(),
            buffer: Vec::new(),
            lines: Lines::default(),
            diagnostics: Vec::new(),
            allowance,
            address: 0,
            depth: 0,
        }
    }

    /// Runs `function` for the command at `span`, after which the stack must be empty.
    pub fn execute(&mut self, program: &Program, function: Function, span: Span) -> Outcome {
        let known = self.diagnostics.len();
        self.address = usize::MAX;
        let outcome = self.call(program, function);

        if outcome.is_ok() && !self.stack.is_empty() {
            let top = self.pop(program);
            let message = format!("{} is left on the stack", self.describe(program, top));
            self.address = usize::MAX;
            self.fault(program, &message);
            self.stack.clear();
        }

        // What concerns no single word points at the command.
        for diagnostic in &mut self.diagnostics[known..] {
            if diagnostic.span == Span::default() && diagnostic.site == Site::Here {
                diagnostic.span = span;
            }
        }
        outcome
    }

    pub fn call(&mut self, program: &Program, function: Function) -> Outcome {
        if self.depth == MAX_CALL_DEPTH {
            return self.stop(program, "its functions call each other without end");
        }

        self.depth += 1;
        self.allowance -= 1;
        let outcome = match function {
            Function::Builtin(builtin) => self.builtin(program, builtin),
            Function::Defined(address) => self.run(program, address as usize),
            Function::Variable(variable) => {
                self.load(program, variable);
                Ok(())
            }
        };
        self.depth -= 1;
        outcome.and_then(|()| self.check_limits(program))
    }

    fn run(&mut self, program: &Program, mut address: usize) -> Outcome {
        loop {
            self.address = address;
            self.allowance -= 1;
            address += 1;

            match program.code[self.address] {
                Instruction::Push(value) => self.stack.push(value),
                Instruction::Load(variable) => self.load(program, variable),
                Instruction::Store(variable) => self.store(program, variable),
                Instruction::Builtin(builtin) => self.builtin(program, builtin)?,
                Instruction::Call(target) => self.call(program, Function::Defined(target))?,
                Instruction::Return => return Ok(()),
                Instruction::Jump(target) => {
                    self.check_limits(program)?;
                    address = target as usize;
                }
                Instruction::JumpUnless(target) => match self.pop_integer(program) {
                    Some(1..) => {}
                    Some(_) => address = target as usize,
                    None => address = end_of_branches(program, target as usize),
                },
            }
        }
    }

    #[inline]
    pub fn check_limits(&mut self, program: &Program) -> Outcome {
        if self.allowance < 0 {
            return self.stop(program, "it has taken too many steps");
        }
        if self.stack.len() > MAX_STACK {
            return self.stop(program, "its stack has grown too high");
        }
        Ok(())
    }

    /// To be called before a string is made, while all that are in use are on the stack or in variables.
    #[inline]
    pub fn make_room(&mut self, program: &Program) -> Outcome {
        if self.pool.needs_sweeping() {
            self.sweep(program)?;
        }
        Ok(())
    }

    #[cold]
    fn sweep(&mut self, program: &Program) -> Outcome {
        self.last_names = Default::default();
        let on_stack = self.stack.iter_mut().filter_map(|value| match value {
            Value::Text(text) => Some(text),
            _ => None,
        });
        let of_entries = self.entries.iter_mut().flat_map(|entry| &mut entry.texts);

        if !self
            .pool
            .sweep(on_stack.chain(&mut self.texts).chain(of_entries))
        {
            return self.stop(program, "its strings take too much memory");
        }
        self.check_limits(program)
    }

    /// Counts the work on so many bytes as steps.
    #[inline]
    pub fn charge(&mut self, bytes: usize) {
        self.allowance -= (bytes / 4) as isize;
    }

    /// The index of the entry at hand. It is an error if there is none.
    #[inline]
    pub fn entry(&mut self, program: &Program) -> Option<usize> {
        if self.current.is_none() {
            self.fault(program, "this needs an entry, and `EXECUTE` has none");
        }
        self.current
    }

    #[inline(always)]
    fn load(&mut self, program: &Program, Variable(storage, number): Variable) {
        let index = number as usize;
        let value = match storage {
            Storage::GlobalInteger => Value::Integer(self.integers[index]),
            Storage::GlobalText => Value::Text(self.texts[index]),
            _ => {
                let Some(at) = self.entry(program) else {
                    return;
                };
                let entry = &self.entries[at];
                match storage {
                    Storage::EntryInteger => Value::Integer(entry.integers[index]),
                    Storage::EntryText => Value::Text(entry.texts[index]),
                    _ => entry.fields[index].map_or(Value::Missing(number), Value::Text),
                }
            }
        };
        self.stack.push(value);
    }

    /// Pops a value into a variable.
    #[inline(always)]
    pub fn store(&mut self, program: &Program, Variable(storage, number): Variable) {
        let index = number as usize;
        match storage {
            Storage::GlobalInteger => {
                if let Some(integer) = self.pop_integer(program) {
                    self.integers[index] = integer;
                }
            }
            Storage::GlobalText => {
                if let Some(text) = self.pop_text(program) {
                    self.texts[index] = self.cut(program, text, MAX_GLOBAL_TEXT);
                }
            }
            Storage::EntryInteger => {
                if let (Some(integer), Some(at)) = (self.pop_integer(program), self.entry(program))
                {
                    self.entries[at].integers[index] = integer;
                }
            }
            Storage::EntryText => {
                if let (Some(text), Some(at)) = (self.pop_text(program), self.entry(program)) {
                    // BibTeX marks the end of an entry's string with the character 127.
                    let length = memchr::memchr(127, &self.pool[text]).unwrap_or(text.len());
                    let text = text.slice(0..length);
                    self.charge(length / 16);
                    self.entries[at].texts[index] = self.cut(program, text, MAX_ENTRY_TEXT);
                }
            }
            Storage::Field => {
                self.pop(program);
                self.fault(program, "a field cannot be assigned to");
            }
        }
    }

    fn cut(&mut self, program: &Program, text: Text, length: usize) -> Text {
        if text.len() <= length {
            return text;
        }
        self.warn(
            program,
            format!("a string is cut to the {length} bytes that its variable holds"),
        );
        text.slice(0..length)
    }

    #[inline(always)]
    pub fn pop(&mut self, program: &Program) -> Value {
        self.stack.pop().unwrap_or_else(|| {
            self.fault(program, "the stack is empty");
            Value::Nothing
        })
    }

    #[inline(always)]
    pub fn pop_integer(&mut self, program: &Program) -> Option<i32> {
        let Some(&Value::Integer(integer)) = self.stack.last() else {
            return self.pop_wrong_type(program, "an integer");
        };
        self.stack.pop();
        Some(integer)
    }

    #[inline(always)]
    pub fn pop_text(&mut self, program: &Program) -> Option<Text> {
        let Some(&Value::Text(text)) = self.stack.last() else {
            return self.pop_wrong_type(program, "a string");
        };
        self.stack.pop();
        Some(text)
    }

    pub fn pop_function(&mut self, program: &Program) -> Option<Function> {
        match self.pop(program) {
            Value::Function(function) => Some(function),
            other => self.wrong_type(program, other, "a function"),
        }
    }

    #[cold]
    fn pop_wrong_type<T>(&mut self, program: &Program, wanted: &str) -> Option<T> {
        let found = self.pop(program);
        self.wrong_type(program, found, wanted)
    }

    #[cold]
    pub fn wrong_type<T>(&mut self, program: &Program, found: Value, wanted: &str) -> Option<T> {
        if !matches!(found, Value::Nothing) {
            let message = format!(
                "expected {wanted}, and found {}",
                self.describe(program, found)
            );
            self.fault(program, &message);
        }
        None
    }

    pub fn describe(&self, program: &Program, value: Value) -> String {
        match value {
            Value::Integer(integer) => format!("the integer {integer}"),
            Value::Text(text) => format!("the string \"{}\"", self.shown(text)),
            Value::Function(_) => "a function".to_owned(),
            Value::Missing(number) => {
                let name = &program.variables(Storage::Field)[number as usize];
                format!("the missing field `{name}`")
            }
            Value::Nothing => "nothing".to_owned(),
        }
    }

    /// As much of `text` as suits a message.
    pub fn shown(&self, text: Text) -> String {
        String::from_utf8_lossy(&self.pool[text.slice(0..text.len().min(1000))]).into_owned()
    }

    /// Where the word at hand is.
    pub fn span(&self, program: &Program) -> Span {
        program.spans.get(self.address).copied().unwrap_or_default()
    }

    /// Records `diagnostic`, which also points at the entry at hand.
    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        self.allowance -= (STEPS_PER_MESSAGE + diagnostic.message.len()) as isize;
        if let Some(at) = self.current {
            let Entry { file, span, .. } = self.entries[at];
            let site = Site::File(file.to_owned());
            diagnostic
                .related
                .push((site, span, "for this entry".to_owned()));
        }
        self.diagnostics.push(diagnostic);
    }

    #[cold]
    pub fn fault(&mut self, program: &Program, message: &str) {
        self.report(Diagnostic::error(
            Code::InvalidStyle,
            self.span(program),
            message,
        ));
    }

    #[cold]
    pub fn warn(&mut self, program: &Program, message: String) {
        self.report(Diagnostic::warning(
            Code::StyleWarning,
            self.span(program),
            message,
        ));
    }

    #[cold]
    pub fn stop(&mut self, program: &Program, reason: &str) -> Outcome {
        let message = format!("the style is stopped here, since {reason}");
        let error = Diagnostic::error(Code::Limit, self.span(program), message);
        self.report(error.note("look for a loop that does not end"));
        Err(Stopped)
    }
}

/// Where to go on if the test of an `if$` or a `while$` is no integer, so that neither branch is taken.
///
/// The instruction before the `target` of the test is a jump: past the second branch, or back to the test.
fn end_of_branches(program: &Program, target: usize) -> usize {
    match program.code[target - 1] {
        Instruction::Jump(end) => target.max(end as usize),
        _ => target,
    }
}
