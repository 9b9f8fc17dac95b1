//! BibTeX's 37 built-in functions. One that is given the wrong types pushes 0 or the empty string.

use mathc_ir::{Code, Diagnostic};

use super::machine::{Machine, Outcome, Value};
use super::pool::{MAX_BYTES, Text};
use super::program::{Function, Program};
use crate::bibliography::text::{Case, is_balanced, name_ranges, needs_period, width};

macro_rules! builtins {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Builtin { $($variant,)* }

        impl Builtin {
            pub const ALL: &[(&str, Self)] = &[$(($name, Self::$variant),)*];
        }
    };
}

builtins! {
    Equal "=" Greater ">" Less "<" Add "+" Subtract "-" Join "*" Assign ":="
    AddPeriod "add.period$" CallType "call.type$" ChangeCase "change.case$" CharacterToInteger "chr.to.int$" Cite "cite$"
    Duplicate "duplicate$" IsEmpty "empty$" FormatName "format.name$" If "if$" IntegerToCharacter "int.to.chr$"
    IntegerToText "int.to.str$" IsMissing "missing$" Newline "newline$" CountNames "num.names$" Pop "pop$"
    Preamble "preamble$" Purify "purify$" Quote "quote$" Skip "skip$" ShowStack "stack$" Substring "substring$" Swap "swap$"
    TextLength "text.length$" TextPrefix "text.prefix$" ShowTop "top$" Type "type$" Warning "warning$" While "while$"
    Width "width$" Write "write$"
}

impl Machine<'_> {
    /// Runs `builtin`. Those that make up most steps of a style are here, where they are inlined into the machine's loop.
    #[inline(always)]
    pub fn builtin(&mut self, program: &Program, builtin: Builtin) -> Outcome {
        use Builtin::*;
        match builtin {
            Equal => {
                let answer = self.are_equal(program);
                self.stack.push(Value::Integer(answer.unwrap_or(0)));
            }
            Greater => self.arithmetic(program, |first, second| i32::from(first > second)),
            Less => self.arithmetic(program, |first, second| i32::from(first < second)),
            Add => self.arithmetic(program, i32::wrapping_add),
            Subtract => self.arithmetic(program, i32::wrapping_sub),
            IsEmpty => self.test_field(program, |text| text.trim_ascii_start().is_empty()),
            Join => {
                self.make_room(program)?;
                let joined = self.join(program);
                self.stack.push(Value::Text(joined.unwrap_or_default()));
            }
            Substring => {
                let part = self.substring(program);
                self.stack.push(Value::Text(part.unwrap_or_default()));
            }

            Duplicate => {
                let top = self.pop(program);
                self.stack.extend([top, top]);
            }
            Swap => {
                let (top, next) = (self.pop(program), self.pop(program));
                self.stack.extend([top, next]);
            }
            Pop => _ = self.pop(program),
            _ => self.rarer_builtin(program, builtin)?,
        }
        Ok(())
    }

    #[inline(never)]
    fn rarer_builtin(&mut self, program: &Program, builtin: Builtin) -> Outcome {
        use Builtin::*;
        match builtin {
            IsMissing => self.test_field(program, |_| false),
            CharacterToInteger => self.compute(program, Self::character_code),
            CountNames => self.compute(program, Self::count_names),
            TextLength => self.text_length(program),
            Width => self.compute(program, Self::width),

            AddPeriod => self.make(program, Self::add_period)?,
            ChangeCase => self.make(program, Self::change_case)?,
            FormatName => self.make(program, Self::format_name)?,
            IntegerToCharacter => self.make(program, Self::character)?,
            IntegerToText => self.make(program, Self::digits)?,
            Purify => self.make(program, Self::purify)?,
            Quote => self.make(program, |this, _| Some(this.pool.add(b"\"")))?,
            TextPrefix => self.make(program, Self::text_prefix)?,
            Preamble => self.stack.push(Value::Text(self.preamble)),
            Cite | Type => {
                if let Some(at) = self.entry(program) {
                    let entry = &self.entries[at];
                    let text = if builtin == Cite {
                        entry.key
                    } else {
                        entry.kind
                    };
                    self.stack.push(Value::Text(text));
                }
            }

            Assign => self.assign(program),
            If => self.choose(program)?,
            While => self.repeat(program)?,
            CallType => self.call_type(program)?,

            Write => self.write(program)?,
            Newline => self.lines.end_line(),
            Warning => {
                if let Some(text) = self.pop_text(program) {
                    self.warn(program, self.shown(text));
                }
            }
            ShowTop => self.show_top(program),
            ShowStack => (0..self.stack.len()).for_each(|_| self.show_top(program)),

            // `skip$` does nothing, and `builtin` has run the others.
            Skip | Equal | Greater | Less | Add | Subtract | IsEmpty | Join | Substring
            | Duplicate | Swap | Pop => {}
        }
        Ok(())
    }

    /// Pushes the integer that `function` gives.
    #[inline(always)]
    fn compute(
        &mut self,
        program: &Program,
        function: impl FnOnce(&mut Self, &Program) -> Option<i32>,
    ) {
        let integer = function(self, program);
        self.stack.push(Value::Integer(integer.unwrap_or(0)));
    }

    /// Pushes the string that `function` makes.
    #[inline(always)]
    fn make(
        &mut self,
        program: &Program,
        function: impl FnOnce(&mut Self, &Program) -> Option<Text>,
    ) -> Outcome {
        self.make_room(program)?;
        let text = function(self, program);
        self.stack.push(Value::Text(text.unwrap_or_default()));
        Ok(())
    }

    /// Pops a string that is then gone through.
    fn pop_to_read(&mut self, program: &Program) -> Option<Text> {
        let text = self.pop_text(program)?;
        self.charge(text.len());
        Some(text)
    }

    /// What has been put into the buffer, as a string.
    fn buffered(&mut self) -> Option<Text> {
        let text = self.pool.add(&self.buffer);
        self.charge(text.len());
        self.buffer.clear();
        Some(text)
    }

    #[inline(always)]
    fn arithmetic(&mut self, program: &Program, operation: impl FnOnce(i32, i32) -> i32) {
        self.compute(program, |this, program| {
            let (second, first) = (this.pop_integer(program), this.pop_integer(program));
            Some(operation(first?, second?))
        });
    }

    #[inline(always)]
    fn are_equal(&mut self, program: &Program) -> Option<i32> {
        let are_equal = match (self.pop(program), self.pop(program)) {
            (Value::Integer(second), Value::Integer(first)) => first == second,
            (Value::Text(second), Value::Text(first)) => {
                self.charge(first.len().min(second.len()) / 8);
                self.pool.are_equal(first, second)
            }
            (Value::Integer(_), other) => self.wrong_type(program, other, "an integer")?,
            (Value::Text(_), other) => self.wrong_type(program, other, "a string")?,
            (other, _) => self.wrong_type(program, other, "an integer or a string")?,
        };
        Some(i32::from(are_equal))
    }

    /// Pushes whether the top of the stack is a missing field, or a string that passes `test`.
    #[inline(always)]
    fn test_field(&mut self, program: &Program, test: impl FnOnce(&[u8]) -> bool) {
        self.compute(program, |this, program| match this.pop(program) {
            Value::Missing(_) => Some(1),
            Value::Text(text) => {
                this.charge(text.len() / 16);
                Some(i32::from(test(&this.pool[text])))
            }
            other => this.wrong_type(program, other, "a string or a missing field"),
        });
    }

    fn character_code(&mut self, program: &Program) -> Option<i32> {
        let text = self.pop_text(program)?;
        match self.pool[text] {
            [byte] => Some(i32::from(byte)),
            _ => self.wrong_type(program, Value::Text(text), "a single character"),
        }
    }

    fn character(&mut self, program: &Program) -> Option<Text> {
        match self.pop_integer(program)? {
            code @ 0..=127 => Some(self.pool.add(&[code as u8])),
            other => self.wrong_type(program, Value::Integer(other), "a code of ASCII"),
        }
    }

    fn digits(&mut self, program: &Program) -> Option<Text> {
        let integer = self.pop_integer(program)?;
        Some(
            self.pool
                .add(itoa::Buffer::new().format(integer).as_bytes()),
        )
    }

    #[inline(always)]
    fn join(&mut self, program: &Program) -> Option<Text> {
        let (second, first) = (self.pop_text(program), self.pop_text(program));
        let joined = self.pool.join(first?, second?);
        self.charge(joined.len() / 16);
        Some(joined)
    }

    fn add_period(&mut self, program: &Program) -> Option<Text> {
        let text = self.pop_to_read(program)?;
        if !needs_period(&self.pool[text]) {
            return Some(text);
        }
        self.buffer.extend_from_slice(&self.pool[text]);
        self.buffer.push(b'.');
        self.buffered()
    }

    /// A negative start counts from the end, and the substring then ends there.
    #[inline(always)]
    fn substring(&mut self, program: &Program) -> Option<Text> {
        let (length, start) = (self.pop_integer(program), self.pop_integer(program));
        let text = self.pop_text(program)?;

        let skipped = (start?.unsigned_abs() as usize).checked_sub(1)?;
        let left = text.len().checked_sub(skipped)?;
        let length = usize::try_from(length?).ok()?.min(left);
        Some(match start? {
            1.. => text.slice(skipped..skipped + length),
            _ => text.slice(left - length..left),
        })
    }

    fn text_length(&mut self, program: &Program) {
        // Given no string, BibTeX pushes an empty one.
        let value = match self.pop_to_read(program) {
            Some(text) => Value::Integer(self.mode.text_length(&self.pool[text]) as i32),
            None => Value::Text(Text::default()),
        };
        self.stack.push(value);
    }

    fn text_prefix(&mut self, program: &Program) -> Option<Text> {
        let (length, text) = (self.pop_integer(program), self.pop_text(program)?);
        let length = usize::try_from(length?).ok()?;
        self.mode
            .text_prefix(&self.pool[text], length, &mut self.buffer);
        self.buffered()
    }

    fn purify(&mut self, program: &Program) -> Option<Text> {
        let text = self.pop_to_read(program)?;
        self.mode.purify(&self.pool[text], &mut self.buffer);
        self.buffered()
    }

    fn check_braces(&mut self, program: &Program, text: Text) {
        if !is_balanced(&self.pool[text]) {
            let message = format!("the braces of \"{}\" are not balanced", self.shown(text));
            self.warn(program, message);
        }
    }

    fn width(&mut self, program: &Program) -> Option<i32> {
        let text = self.pop_to_read(program)?;
        self.check_braces(program, text);
        Some(width(&self.pool[text]))
    }

    fn change_case(&mut self, program: &Program) -> Option<Text> {
        let (letter, text) = (self.pop_text(program), self.pop_to_read(program)?);
        let case = match self.pool[letter?] {
            [b't' | b'T'] => Case::Title,
            [b'l' | b'L'] => Case::Lower,
            [b'u' | b'U'] => Case::Upper,
            _ => {
                self.wrong_type::<()>(program, Value::Text(letter?), r#""t", "l" or "u""#);
                return Some(text);
            }
        };

        self.check_braces(program, text);
        self.mode
            .change_case(&self.pool[text], case, &mut self.buffer);
        self.buffered()
    }

    fn split_names(&mut self, program: &Program, list: Text) {
        if self.last_names.0 != list {
            self.charge(list.len());
            self.check_braces(program, list);
            self.last_names.0 = list;
            self.last_names.1.clear();
            self.last_names.1.extend(name_ranges(&self.pool[list]));
        }
    }

    fn count_names(&mut self, program: &Program) -> Option<i32> {
        let list = self.pop_text(program)?;
        self.split_names(program, list);
        Some(self.last_names.1.len() as i32)
    }

    fn format_name(&mut self, program: &Program) -> Option<Text> {
        let (pattern, number) = (self.pop_to_read(program), self.pop_integer(program));
        let (list, pattern, number) = (self.pop_text(program)?, pattern?, number?.max(0) as usize);

        // Asked for a name past the last, BibTeX takes the last.
        self.split_names(program, list);
        let names = &self.last_names.1;
        let range = names[..number.min(names.len())].last().cloned();
        let text = list.slice(range.unwrap_or_default());
        if number > names.len() {
            self.fault(
                program,
                &format!("\"{}\" has no name {number}", self.shown(list)),
            );
        }

        // Each byte of the pattern may write the name once, or be written between any two of its words.
        self.charge(text.len() + text.len() * pattern.len() / 16);
        if text.len() * pattern.len() > MAX_BYTES {
            self.allowance = -1;
            return None;
        }

        let name = self.mode.name(&self.pool[text]);
        let has_stray_comma = name.commas > 2 || name.ends_with_comma;
        if name.write(&self.pool[pattern], &mut self.buffer).is_some() {
            match is_balanced(&self.pool[pattern]) {
                true => {
                    _ = self.wrong_type::<()>(program, Value::Text(pattern), "a pattern for a name")
                }
                false => self.check_braces(program, pattern),
            }
        }
        if has_stray_comma {
            let message = format!(
                "the name \"{}\" has too many commas",
                self.shown(text).trim()
            );
            self.report(Diagnostic::error(
                Code::SuspectName,
                self.span(program),
                message,
            ));
        }
        self.buffered()
    }

    fn assign(&mut self, program: &Program) {
        match self.pop(program) {
            Value::Function(Function::Variable(variable)) => self.store(program, variable),
            other => {
                self.wrong_type::<()>(program, other, "a variable, such as `'x`");
                self.pop(program);
            }
        }
    }

    fn choose(&mut self, program: &Program) -> Outcome {
        let (otherwise, then) = (self.pop_function(program), self.pop_function(program));
        match (self.pop_integer(program), then, otherwise) {
            (Some(1..), Some(function), Some(_)) | (Some(_), Some(_), Some(function)) => {
                self.call(program, function)
            }
            _ => Ok(()),
        }
    }

    fn repeat(&mut self, program: &Program) -> Outcome {
        let (Some(body), Some(test)) = (self.pop_function(program), self.pop_function(program))
        else {
            return Ok(());
        };
        loop {
            self.call(program, test)?;
            if !matches!(self.pop_integer(program), Some(1..)) {
                return Ok(());
            }
            self.call(program, body)?;
        }
    }

    fn call_type(&mut self, program: &Program) -> Outcome {
        let Some(at) = self.entry(program) else {
            return Ok(());
        };
        match self.entries[at]
            .function
            .or_else(|| program.function("default.type"))
        {
            Some(function) => self.call(program, function),
            None => Ok(()),
        }
    }

    fn write(&mut self, program: &Program) -> Outcome {
        if let Some(text) = self.pop_to_read(program) {
            self.lines.write(&self.pool[text]);
        }
        if self.lines.len() > MAX_BYTES {
            return self.stop(program, "it has written too much");
        }
        Ok(())
    }

    fn show_top(&mut self, program: &Program) {
        let shown = match self.pop(program) {
            Value::Integer(integer) => integer.to_string(),
            Value::Text(text) => self.shown(text),
            other => self.describe(program, other),
        };
        self.report(Diagnostic::remark(
            Code::StyleWarning,
            self.span(program),
            shown,
        ));
    }
}
