//! Tables, matrices and displays of several lines.
//!
//! As in TeX, each cell is a group, and it does not start until something comes that belongs in it. Until then the
//! innermost group is the table itself, where `\hline`, `\noalign` and `\multicolumn` can stand.

mod between_rows;
mod cells;
mod equations;
mod halign;
mod long;
mod templates;

use mathc_ir::command::{Columns, Command, Environment, RowSpacing, Slot};
use mathc_ir::{Token, TokenKind, spell};

use self::long::LongTable;
use super::columns::Template;
use super::commands::Use;
use super::frames::Opener;
use super::{Purpose, Reader};
use crate::expand::engine::tokens::{braced, command, letters, nesting};
use crate::expand::engine::{Meaning, Mode, Outcome, POINT, points};

/// The environments whose cells the grammar finds by itself.
pub(in crate::expand) const DIAGRAM_ENVIRONMENTS: &[&str] =
    &["tikzcd", "CD", "mathpar", "mathparpagebreakable"];

const NEW_ROW: &str = r"\\";
const STRETCH: &str = r"\arraystretch";
/// LaTeX's `\tabcolsep`.
const USUAL_SEPARATION: i32 = 6 * POINT;
/// The macro that is read above the first row of a `tabular` or an `array`.
const TABLE_HOOK: &str = r"\mathc@tablehook";

/// A table that is being read.
pub(super) struct Alignment<'a> {
    name: &'static str,
    environment: &'static Environment,
    templates: Vec<Template<'a>>,
    /// The column at hand, from 0.
    column: usize,
    /// Whether the cell at hand has what its template puts around it.
    has_template: bool,
    /// How many groups are open where the content of the cell at hand stands: the cell's own, and any of its template.
    content_depth: usize,
    /// Whether it is a `\halign`, which a `}` ends.
    is_primitive: bool,
    /// Where the row at hand starts in the output.
    row_start: usize,
    /// The number of the row at hand, from 1.
    row: usize,
    /// The thickness of a rule that the `\noalign` at hand has drawn.
    rule_between_rows: Option<i32>,
    long: Option<Box<LongTable<'a>>>,
    number: Number,
}

/// Where the equation at hand stands with its number.
#[derive(Clone, Copy, PartialEq)]
enum Number {
    /// The counter is stepped at its end, as in `align`.
    Due,
    /// The counter has been stepped, as in `equation`.
    Stepped,
    /// It gets none.
    Withdrawn,
}

impl<'a> Reader<'a> {
    /// `\align`, `\tabular` or the like, which `\begin` has found or a macro calls by itself.
    pub fn begin_table(
        &mut self,
        Use {
            token, name: own, ..
        }: Use<'a>,
    ) -> Outcome {
        let name = &own[1..];
        let is_begun = self.frame.opener == Opener::Environment(name)
            && self
                .environments
                .last_mut()
                .is_some_and(|begun| std::mem::take(&mut begun.is_fresh));
        if let Some(plain) = Command::in_math(own)
            && !is_begun
            && self
                .engine
                .peek()
                .is_some_and(|next| nesting(next.kind) > 0)
        {
            // This is plain TeX's `\matrix{…}` or its kin.
            return self.command_with_effect(command(token, own), plain);
        }

        let Some(environment) = Environment::named(name) else {
            self.faults.has_met_unknown = true;
            self.frame.awaited.take_one();
            self.emit_environment(token, r"\begin", name);
            self.open(Opener::Diagram(name), token.span, Some(Mode::Math));
            return Ok(());
        };
        self.start_paragraph(token)?;
        self.emit_settings(token, environment)?;
        self.frame.awaited.take_one();
        let begin = self.output.len();
        self.emit_environment(token, r"\begin", name);

        let templates = self.emit_table_values(token, environment);
        self.open_table(token, name, environment, Vec::new());
        // Whatever the text around it has made of `\\`, here it ends a row.
        if !matches!(
            self.engine.scope.meaning(NEW_ROW),
            Meaning::Grammar(NEW_ROW)
        ) {
            self.engine
                .scope
                .define(NEW_ROW, Meaning::Grammar(NEW_ROW), false);
        }
        self.start_rows(token, environment)?;
        if let Some(table) = self.alignments.last_mut() {
            table.row_start = self.output.len();
            table.long =
                (name == "longtable").then(|| Box::new(LongTable::new(begin, table.row_start)));
            table.templates = templates?;
        }
        self.start_equation(token)
    }

    fn open_table(
        &mut self,
        token: Token<'a>,
        name: &'static str,
        environment: &'static Environment,
        templates: Vec<Template<'a>>,
    ) {
        self.glyphs += 1;
        self.alignments.push(Alignment {
            name,
            environment,
            templates,
            column: 0,
            has_template: false,
            content_depth: usize::MAX,
            is_primitive: false,
            row_start: self.output.len(),
            row: 1,
            rule_between_rows: None,
            long: None,
            number: Number::Withdrawn,
        });
        self.open(Opener::Table, token.span, Some(cell_mode(environment)));
    }

    /// Tells the grammar of `\arraystretch`, and in a lone formula of `\arraycolsep`, if they have been changed.
    fn emit_settings(&mut self, token: Token<'a>, environment: &Environment) -> Outcome {
        let has_own_spacing = environment.is_text && self.purpose == Purpose::Document;
        if environment.spacing != RowSpacing::Array(None) || has_own_spacing {
            return Ok(());
        }
        if matches!(self.engine.scope.meaning(STRETCH), Meaning::Macro(_))
            && self.engine.scope.is_assigned(STRETCH)
        {
            let value = self.engine.expand_to_text(&[command(token, STRETCH)])?;
            // At the top of a lone formula it needs no scope, and one that is written back gets no braces.
            if self.purpose == Purpose::Document || self.depth() > 1 {
                self.confine_switch(token);
            }
            self.output
                .extend([command(token, r"\def"), command(token, STRETCH)]);
            self.emit_name(token, value);
        }

        if self.purpose == Purpose::Formula
            && let Meaning::Register(_, register) = self.engine.scope.meaning(r"\arraycolsep")
            && self.engine.scope.is_assigned(register)
        {
            let separation = points(self.engine.integer_variable(register)?) + "pt";
            self.output.extend([
                command(token, r"\setlength"),
                command(token, r"\arraycolsep"),
            ]);
            self.emit_name(token, &separation);
        }
        Ok(())
    }

    /// Puts the markers that concern a whole table of a document above its first row.
    fn start_rows(&mut self, token: Token<'a>, environment: &Environment) -> Outcome {
        if self.purpose != Purpose::Document || environment.columns != Columns::Specified {
            return Ok(());
        }
        if environment.is_text {
            self.emit_spacing(token)?;
        }
        let hook = self.engine.body_of(token, TABLE_HOOK);
        self.read_isolated(&hook)
    }

    /// Tells a table of text of `\tabcolsep` and `\arraystretch`, unless both are as usual.
    fn emit_spacing(&mut self, token: Token<'a>) -> Outcome {
        let separation = match self.engine.scope.meaning(r"\tabcolsep") {
            Meaning::Register(_, register) => self.engine.integer_variable(register)?,
            _ => USUAL_SEPARATION,
        };
        let stretch = match self.engine.is_nonempty(STRETCH) {
            true => self.engine.expand_to_text(&[command(token, STRETCH)])?,
            false => "1",
        };
        if (separation, stretch) != (USUAL_SEPARATION, "1") {
            self.emit(command(token, r"\mathc@tablespacing"));
            self.emit_points(token, separation);
            self.emit_name(token, stretch);
        }
        Ok(())
    }

    /// Reads what follows `\begin{name}`, and gives the templates of its columns.
    fn emit_table_values(
        &mut self,
        token: Token<'a>,
        environment: &'static Environment,
    ) -> Outcome<Vec<Template<'a>>> {
        let mut templates = Vec::new();
        for (index, &slot) in environment.slots.iter().enumerate() {
            match slot {
                Slot::Position => self.emit_position(token, index + 1 < environment.slots.len())?,
                Slot::Columns => templates = self.emit_columns(token, cell_mode(environment))?,
                // The width of the table
                Slot::Name if environment.is_text => self.emit_width(token)?,
                _ => self.emit_value(token, slot)?,
            }
        }
        Ok(templates)
    }

    /// Reads the width of a `tabular*` or the like, and gives it to the grammar in points.
    fn emit_width(&mut self, token: Token<'a>) -> Outcome {
        let Some(mut width) = self.enclosed(token)? else {
            return Ok(());
        };
        if self.purpose == Purpose::Document {
            width.inside.extend(letters(token, "*1"));
        }
        self.emit_length(token, width)
    }

    /// Reads `[t]`, `[c]` or `[b]`. If more values follow, any other option is dropped; otherwise it starts the content.
    fn emit_position(&mut self, token: Token<'a>, precedes_values: bool) -> Outcome {
        if precedes_values {
            self.engine.skip_spaces();
        }
        let Some(opener) = self
            .engine
            .peek()
            .filter(|next| next.kind == TokenKind::Character('['))
        else {
            return Ok(());
        };
        let (option, written) = self
            .engine
            .recorded(Vec::new(), |engine| engine.optional(token));
        let Ok(option) = option else {
            self.engine.input.push_one(opener);
            return Ok(());
        };

        match spell(&option.unwrap_or_default(), self.engine.arena) {
            position @ ("t" | "c" | "b") => self
                .output
                .extend(letters(opener, &format!("[{position}]"))),
            _ if precedes_values => {}
            _ => self.engine.input.push(&written),
        }
        Ok(())
    }

    fn emit_columns(&mut self, owner: Token<'a>, mode: Mode) -> Outcome<Vec<Template<'a>>> {
        if self.purpose == Purpose::Formula {
            // The grammar reads all that a lone formula can specify, and a formula that is written back keeps it.
            return self.emit_value(owner, Slot::Name).map(|()| Vec::new());
        }
        let Some(specification) = self.enclosed(owner)? else {
            return Ok(Vec::new());
        };
        let columns = self
            .columns(owner, &specification.inside, mode)
            .inspect_err(|_| self.emit_name(owner, "l"))?;
        self.output.extend(braced(owner, &columns.plain));
        Ok(columns.templates)
    }

    /// Whether a `$` can leave the formula of the cell at hand.
    pub fn is_in_array(&self) -> bool {
        self.alignments
            .last()
            .is_some_and(|table| !table.environment.is_display || !table.has_template)
    }

    pub fn is_in_one_line_display(&self) -> bool {
        let innermost = self.alignments.last();
        innermost
            .is_some_and(|table| matches!(table.name, "equation" | "equation*" | "displaymath"))
    }

    /// `\endalign`, `\endtabular` or the like.
    pub fn end_table(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let mut openers = self.frames().map(|frame| frame.opener).enumerate();
        let found = openers.find(|(_, opener)| {
            matches!(
                opener,
                Opener::Table | Opener::Diagram(_) | Opener::Environment(_)
            )
        });
        drop(openers);
        match found {
            Some((distance, Opener::Diagram(_))) => {
                self.close_unclosed(distance, Some(token));
                self.close(token);
                Ok(())
            }
            Some((_, Opener::Table)) => self.end_alignment(token),
            // Something has redefined the start of the environment, or an inner one is open, which `\end` reports.
            _ => Ok(()),
        }
    }

    pub fn end_alignment(&mut self, token: Token<'a>) -> Outcome {
        // After a last `&`, there is an empty cell.
        if self.is_between_cells() && !self.is_at_row_start() {
            let before = self.open_cell(token, true);
            self.read_template(token, before, false)?;
        }

        // An `equation` is one group, so what it has defined holds for its number.
        if self.is_in_one_line_display() && self.frame.opener == Opener::Cell {
            self.finish_equation(token)?;
        }
        self.close_cell(token)?;
        self.finish_equation(token)?;
        if self.is_between_cells() {
            self.close(token);
        }
        Ok(())
    }

    /// Puts the end of the innermost table in the output.
    pub fn finish_table(&mut self, closer: Token<'a>) {
        if let Some(table) = self.alignments.pop() {
            let after = table.long.map(|long| long.arrange(&mut self.output));
            self.emit_environment(closer, r"\end", table.name);
            self.output.extend(after.into_iter().flatten());
        }
    }
}

/// The mode of the cells of `environment`, unless their column says otherwise.
fn cell_mode(environment: &Environment) -> Mode {
    match (environment.is_text, environment.is_display) {
        (true, _) => Mode::RestrictedHorizontal,
        (_, true) => Mode::DisplayMath,
        _ => Mode::Math,
    }
}
