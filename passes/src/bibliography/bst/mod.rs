//! Runs a `.bst` file, as BibTeX 0.99d does.
//!
//! The commands are carried out in order. `program` compiles each function as it comes, `read` takes the entries from the
//! databases, and `machine` runs the functions, with the `builtins` and the strings of the `pool`.

mod builtins;
mod bytes;
mod machine;
mod messages;
mod pool;
mod program;
mod read;

use mathc_ir::bst::{Command, Name, Statement};
use mathc_ir::{Code, Diagnostic, Span};
use rustc_hash::FxHashSet;

pub use self::bytes::lossless_text;
use self::machine::{Machine, Stopped};
pub use self::messages::for_readers;
use self::pool::Text;
use self::program::{Program, SORT_KEY, Storage, unknown_function};
use super::text::Mode;
use super::values::{Evaluator, lower_case};
use super::{Database, Origin};

/// How many steps a style may take in all, and besides for each byte of the fields that it reads.
const STEPS: isize = 50_000_000;
const STEPS_PER_BYTE: isize = 2_000;

/// How many bytes are set aside for the strings of each record, and for all.
const ROOM_PER_RECORD: usize = 1 << 10;
const MAX_ROOM: usize = 32 << 20;

/// What a style is run on.
pub struct Job<'a> {
    /// The databases, in order.
    pub databases: &'a [Database<'a>],
    /// The keys in the order of citation, where `*` stands for all.
    pub keys: &'a [String],
    /// An entry that this many others refer to is listed even if it is not cited.
    pub min_crossrefs: usize,
    /// Whose string functions it uses.
    pub mode: Mode,
}

/// What a style has done.
#[derive(Default)]
pub struct Run {
    /// The `.bbl` file.
    pub output: Vec<u8>,
    /// Where the entries start in that, in order.
    pub origins: Vec<Origin>,
    /// The cited keys that no database has.
    pub missing: Vec<String>,
    /// What was wrong. A place that names no file is in the style.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the style has come to its `READ`.
    pub has_read: bool,
    /// Whether the style was stopped at a limit.
    pub is_stopped: bool,
}

/// The fields that a style reads. No others need be kept.
pub struct Fields(FxHashSet<String>);

impl Fields {
    /// Those of `style`.
    pub fn of(style: &[Statement<'_>]) -> Self {
        let declared = style.iter().flat_map(|statement| match statement.command {
            Command::Entry { fields, .. } => fields,
            _ => &[],
        });
        let names = declared.map(|name| name.text).chain(["crossref"]);
        Self(names.map(str::to_ascii_lowercase).collect())
    }

    /// Whether the field `name` is to be kept.
    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(&*lower_case(name))
    }
}

/// Runs `style`.
pub fn run<'a>(style: &[Statement<'a>], job: &Job<'a>) -> Run {
    let mut interpreter = Interpreter {
        job,
        program: Program::new(),
        machine: Machine::new(job.mode, STEPS),
        evaluator: Evaluator::default(),
        phase: Phase::Start,
        order: Vec::new(),
        run: Run::default(),
    };

    for statement in style {
        match interpreter.carry_out(statement) {
            Ok(()) => {}
            Err(Failure::Fault(error)) => interpreter.machine.diagnostics.push(*error),
            Err(Failure::Stopped) => {
                interpreter.run.is_stopped = true;
                break;
            }
        }
    }
    Run {
        output: interpreter.machine.lines.bytes,
        diagnostics: interpreter.machine.diagnostics,
        has_read: interpreter.phase == Phase::AfterRead,
        ..interpreter.run
    }
}

/// How far a style has got.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Start,
    AfterEntry,
    AfterRead,
}

enum Failure {
    /// The command is left out, and the next one is carried out.
    Fault(Box<Diagnostic>),
    Stopped,
}

impl From<Box<Diagnostic>> for Failure {
    fn from(error: Box<Diagnostic>) -> Self {
        Self::Fault(error)
    }
}

impl From<Stopped> for Failure {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

fn fault(span: Span, message: impl Into<String>) -> Failure {
    Failure::Fault(Diagnostic::error(Code::InvalidStyle, span, message).into())
}

struct Interpreter<'a, 'j> {
    job: &'j Job<'a>,
    program: Program,
    machine: Machine<'a>,
    /// It holds the style's abbreviations until `READ`.
    evaluator: Evaluator<'a>,
    phase: Phase,
    /// The indexes of the entries, as they were last sorted.
    order: Vec<usize>,
    run: Run,
}

impl<'a> Interpreter<'a, '_> {
    fn carry_out(&mut self, &Statement { command, span }: &Statement<'a>) -> Result<(), Failure> {
        let (program, machine) = (&mut self.program, &mut self.machine);
        match (command, self.phase) {
            (Command::Integers(names), _) => program.declare(names, Storage::GlobalInteger)?,
            (Command::Strings(names), _) => program.declare(names, Storage::GlobalText)?,
            (Command::Function(name, body), _) => {
                program.define(name, body, &mut machine.pool, &mut machine.diagnostics)?;
            }

            (
                Command::Entry {
                    fields,
                    integers,
                    strings,
                },
                Phase::Start,
            ) => {
                self.phase = Phase::AfterEntry;
                program.declare(fields, Storage::Field)?;
                program.declare(integers, Storage::EntryInteger)?;
                program.declare(strings, Storage::EntryText)?;
            }
            (Command::Entry { .. }, _) => return Err(fault(span, "a style has only one `ENTRY`")),

            (Command::Macro(..), Phase::AfterRead) => {
                return Err(fault(span, "`MACRO` must come before `READ`"));
            }
            (Command::Macro(name, text), _) => {
                if !self.evaluator.define(name.text, text) {
                    return Err(fault(
                        name.span,
                        format!("`{}` is defined twice", name.text),
                    ));
                }
            }

            (Command::Read, Phase::AfterEntry) => self.read(),
            (Command::Read, _) => {
                return Err(fault(span, "a style has one `READ`, after its `ENTRY`"));
            }

            (_, Phase::Start | Phase::AfterEntry) => {
                return Err(fault(span, "this must come after `READ`"));
            }
            (Command::Execute(name), _) => self.execute(name, [None])?,
            (Command::Iterate(name), _) => {
                self.execute(name, self.order.clone().into_iter().map(Some))?
            }
            (Command::Reverse(name), _) => {
                self.execute(name, self.order.clone().into_iter().rev().map(Some))?
            }
            (Command::Sort, _) => self.sort()?,
        }
        Ok(())
    }

    fn read(&mut self) {
        // Room that is not used costs nothing, while growing would copy the strings again and again.
        let machine = &mut self.machine;
        let databases = self.job.databases.iter();
        let records: usize = databases.map(|database| database.records.len()).sum();
        let room = records.saturating_mul(ROOM_PER_RECORD).min(MAX_ROOM);
        machine.pool.reserve(room);
        machine.lines.bytes.reserve(room);

        let reading = read::read(
            self.job,
            &self.program,
            &mut machine.pool,
            &mut self.evaluator,
        );
        machine.diagnostics.append(&mut self.evaluator.diagnostics);

        let fields = reading
            .entries
            .iter()
            .flat_map(|entry| entry.fields.iter().flatten().chain([&entry.key]));
        let bytes: usize = fields.map(|text| text.len()).sum();
        machine.allowance = machine
            .allowance
            .saturating_add(STEPS_PER_BYTE.saturating_mul(bytes as isize));

        self.phase = Phase::AfterRead;
        self.order = (0..reading.entries.len()).collect();
        self.run.missing = reading.missing;
        machine.preamble = machine.pool.add_fixed(&reading.preamble);
        machine.entries = reading.entries;
    }

    /// Runs the function `name` with each of `entries` at hand.
    fn execute(
        &mut self,
        name: Name<'_>,
        entries: impl IntoIterator<Item = Option<usize>>,
    ) -> Result<(), Failure> {
        let (program, machine) = (&self.program, &mut self.machine);
        let function = program.function(name.text);
        let function = function.ok_or_else(|| Box::new(unknown_function(name.text, name.span)))?;

        // Variables may be declared at any point.
        machine
            .integers
            .resize(program.variables(Storage::GlobalInteger).len(), 0);
        machine.texts.resize(
            program.variables(Storage::GlobalText).len(),
            Text::default(),
        );

        for current in entries {
            let (offset, written) = (machine.lines.bytes.len(), machine.lines.len());
            machine.current = current;
            machine.execute(program, function, name.span)?;

            if let Some(entry) = current.map(|at| &machine.entries[at])
                && machine.lines.len() > written
            {
                self.run.origins.push(Origin {
                    offset,
                    file: entry.file.to_owned(),
                    span: entry.span,
                });
            }
        }
        Ok(())
    }

    /// Entries with the same key go back to the order in which they were read.
    fn sort(&mut self) -> Result<(), Stopped> {
        let Machine { pool, entries, .. } = &self.machine;
        let key = |index: usize| (&pool[entries[index].texts[SORT_KEY.1 as usize]], index);
        self.order.sort_by_key(|&index| key(index));

        self.machine.charge(256 * self.order.len());
        self.machine.check_limits(&self.program)
    }
}
