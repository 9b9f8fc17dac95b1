//! Displayed formulas with their numbers, and tables that pages may cut between rows or columns.

use mathc_ir::command::{Environment, Style};
use mathc_ir::{Align, Code, Diagnostic, Diagnostics, Kind, List, Node, Row, Span, Table};

use super::blocks::BLOCK_SPACE;
use super::breaking::{Setting, break_lines};
use super::pieces::{Piece, Pieces};
use super::{Flow, LEAST_SCALE};
use crate::em::Em;
use crate::layout::Frame;
use crate::layout::context::Context;
use crate::layout::table::{LooseRow, layout_parts, layout_rows, layout_tag};

const SPACE_AROUND: Em = Em(0.6);
const SPACE_BETWEEN: Em = Em(0.3);
/// The least space between a formula and its number.
const TAG_GAP: Em = Em(1.0);
const CONTINUATION_INDENT: Em = Em(2.0);

/// The lines of `list`, if it is nothing but a stack of formulas that owe each other no alignment.
pub(crate) fn separate_lines<'a>(list: List<'a>) -> Option<Vec<List<'a>>> {
    let [
        Node {
            kind: Kind::Table(table),
            ..
        },
    ] = list
    else {
        return None;
    };
    let line = |row: &Row<'a>| {
        if let Row {
            cells: [only],
            tag: None,
            ..
        } = *row
        {
            Some(*only)
        } else {
            None
        }
    };
    let is_stack = [Environment::LINES, Environment::GATHERED].contains(table.environment);
    table
        .rows
        .iter()
        .map(line)
        .collect::<Option<_>>()
        .filter(|_| is_stack)
}

impl<'a> Flow<'a> {
    pub(super) fn display(&mut self, cx: Context<'a>, list: List<'a>, span: Span) {
        self.keep_with_next();
        self.skip(SPACE_AROUND);
        match *list {
            [
                Node {
                    kind:
                        Kind::Table(&Table {
                            rows:
                                &[
                                    Row {
                                        cells: &[only],
                                        tag,
                                        ..
                                    },
                                ],
                            environment,
                            ..
                        }),
                    ..
                },
            ] if environment.is_display => {
                self.equation(cx, only, tag.map(|tag| layout_tag(cx, tag)), span)
            }
            [
                Node {
                    kind: Kind::Table(table),
                    ..
                },
            ] if table.environment.is_display => self.rows(cx, table, Align::Center, span),
            _ => self.equation(cx, list, None, span),
        }
        self.add_notes(cx, list, span);
        self.skip(SPACE_AROUND);
    }

    /// Gives the last line the footnotes within `list`.
    pub(super) fn add_notes(&mut self, cx: Context<'a>, list: List<'a>, span: Span) {
        let mut pieces = Pieces::new(cx);
        pieces.notes_in(cx, list);
        let notes = pieces.finish().into_iter().filter_map(|piece| match piece {
            Piece::Note(note) => Some(note),
            _ => None,
        });

        let mut lines = self.notes(cx, &notes.collect::<Vec<_>>(), span);
        if let Some(line) = self.lines.last_mut() {
            line.notes.append(&mut lines);
        }
    }

    /// One formula, broken at its signs if it is too long.
    fn equation(&mut self, cx: Context<'a>, list: List<'a>, tag: Option<Frame<'a>>, span: Span) {
        let mut pieces = Pieces::new(cx);
        pieces.formula(cx.formula(Style::Display), list, true);
        let setting = Setting {
            hang: CONTINUATION_INDENT,
            ..Setting::aligned(self.width, Some(Align::Left))
        };
        let lines = break_lines(cx, &pieces.finish(), setting);
        let width = lines
            .iter()
            .fold(Em::ZERO, |width, line| width.max(line.frame.width));
        let count = lines.len();
        let row = |(index, line): (usize, super::breaking::Broken<'a>)| LooseRow {
            texts: Vec::new(),
            frame: line.frame.with_width(width).at_least(Em(0.84), Em(0.36)),
            tag: tag.filter(|_| index + 1 == count),
        };
        self.place_rows(
            cx,
            lines.into_iter().enumerate().map(row).collect(),
            Align::Center,
            SPACE_BETWEEN,
            span,
        );
    }

    pub(super) fn rows(&mut self, cx: Context<'a>, table: &Table<'a>, align: Align, span: Span) {
        let between = if table.environment.is_display {
            SPACE_BETWEEN
        } else {
            Em::ZERO
        };
        let rows = layout_rows(cx, table, span);

        if table.environment.is_text
            && self.are_too_wide(&rows)
            && let Some(parts) = self.parts(cx, table, span)
        {
            for part in parts {
                self.place_rows(cx, part, align, between, span);
                self.skip(BLOCK_SPACE);
            }
        } else {
            self.place_rows(cx, rows, align, between, span);
        }
    }

    /// Whether `rows` would be illegible if they were scaled to fit.
    fn are_too_wide(&self, rows: &[LooseRow<'a>]) -> bool {
        rows.iter()
            .any(|row| row.frame.width * LEAST_SCALE > self.width)
    }

    /// The parts of a `table` that is too wide, if cutting it between its columns makes it fit. Tells the user if so.
    fn parts(
        &self,
        cx: Context<'a>,
        table: &Table<'a>,
        span: Span,
    ) -> Option<Vec<Vec<LooseRow<'a>>>> {
        // The cells have been set once, so what is wrong in them has been said.
        let diagnostics = &cx.engine.diagnostics;
        let said = diagnostics.replace(Diagnostics::muted());
        let parts = layout_parts(cx, table, self.width, span);
        diagnostics.replace(said);

        let parts = parts.filter(|parts| !parts.iter().any(|part| self.are_too_wide(part)))?;

        let count = parts.len();
        let message =
            format!("this table is cut between its columns into {count} parts, to fit the page");
        diagnostics
            .borrow_mut()
            .push(Diagnostic::warning(Code::Overflow, span, message));
        self.has_shrunk.set(true);
        Some(parts)
    }

    fn place_rows(
        &mut self,
        cx: Context<'a>,
        rows: Vec<LooseRow<'a>>,
        align: Align,
        between: Em,
        span: Span,
    ) {
        let most =
            |measure: fn(&LooseRow<'a>) -> Em| rows.iter().map(measure).fold(Em::ZERO, Em::max);
        let (width, tags) = (
            most(|row| row.frame.width),
            most(|row| row.tag.map_or(Em::ZERO, |tag| tag.width + TAG_GAP)),
        );
        let scale = self.scale_for(cx, width, most(|row| row.frame.extent()), span);
        let room = self.width / scale;
        // The formula gives way to its number, and if that is not enough, the number goes below.
        let has_room = width + tags <= room;
        let x = Frame::space(width).offset_in(room, align).min(if has_room {
            room - width - tags
        } else {
            room
        });
        for (index, LooseRow { texts, frame, tag }) in rows.into_iter().enumerate() {
            for text in texts {
                self.paragraph(
                    cx,
                    Pieces::of(cx, text),
                    Setting::aligned(self.width, None),
                    span,
                );
            }
            self.skip(if index == 0 { Em::ZERO } else { between });
            let at_right = |tag: Frame<'a>| cx.canvas().skip(room - tag.width).append(tag).finish();
            let beside = tag.filter(|_| has_room).map(at_right).unwrap_or_default();
            self.push(
                cx.canvas().put(x, Em::ZERO, frame).append(beside).finish(),
                Em::ZERO,
                scale,
            )
            .keeps_next = tag.is_some() && !has_room;
            if let Some(tag) = tag.filter(|_| !has_room) {
                self.push(at_right(tag), Em::ZERO, scale);
            }
        }
    }
}
