//! Boxes, rules and vertical glue.
//!
//! Nothing is laid out here. A box holds the output that its content made, and has a size that is estimated from the
//! number of its glyphs. Space between paragraphs and penalties are read, and leave nothing.

use mathc_ir::{Token, TokenKind};

use super::commands::Use;
use super::frames::{Frame, Opener};
use super::{Purpose, Reader};
use crate::expand::engine::tokens::{braced, command, letters, made, respanned};
use crate::expand::engine::{
    BoxRegister, Meaning, Mode, Origin, Outcome, POINT, Units, Value, missing, points,
};

/// The thickness of a rule that is given none: 0.4 pt.
pub(super) const USUAL_THICKNESS: i32 = 2 * POINT / 5;

/// The usual width, height and depth of a glyph, and the distance between lines.
const GLYPH_SIZE: [i32; 3] = [5 * POINT, 7 * POINT, 2 * POINT];
const LINE_HEIGHT: i32 = 12 * POINT;
/// No estimate is larger, so that sums of them stay within TeX's range.
const MAX_SIZE: i32 = 4000 * POINT;

/// Where a box goes.
#[derive(Clone, Copy, PartialEq)]
enum Destination<'a> {
    Output,
    Register {
        name: &'a str,
        is_global: bool,
    },
    /// Nowhere: it fills leaders, or is a page.
    Dropped,
}

/// A box whose content is being read.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct BoxGroup<'a> {
    destination: Destination<'a>,
    is_vertical: bool,
    /// Whether it is a `\vtop`, whose lines after the first hang below the baseline.
    hangs: bool,
    /// The size that `to` has asked for.
    size: Option<i32>,
}

impl<'a> Reader<'a> {
    /// `\hbox`, `\box` or the like, where it is set.
    pub fn set_box(&mut self, used: Use<'a>) -> Outcome {
        self.start_box(used.token, used.name, Destination::Output)
    }

    /// `\setbox`
    pub fn assign_box(
        &mut self,
        Use {
            token, prefixes, ..
        }: Use<'a>,
    ) -> Outcome {
        let name = self.engine.box_name(token)?;
        self.engine.optional_equals(token)?;
        let is_global = self.engine.is_global(prefixes);
        self.scan_box(token, Destination::Register { name, is_global })?;
        self.engine.finish_assignment();
        Ok(())
    }

    /// `\moveleft`, `\moveright` or `\shipout`.
    pub fn move_box(&mut self, Use { token, name, .. }: Use<'a>) -> Outcome {
        if name != r"\shipout" {
            self.engine.dimension(token)?;
        }
        self.scan_box(token, Destination::Output)
    }

    /// `\leaders`, of which only the glue after the box or rule has any effect.
    pub fn leaders(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let (next, meaning) = self.engine.next_significant(token)?;
        if matches!(meaning, Meaning::Primitive(found) if matches!(found.name, r"\hrule" | r"\vrule"))
        {
            return self.rule_size(next).map(drop);
        }
        self.engine.input.unread(next);
        self.scan_box(token, Destination::Dropped)
    }

    /// Reads the box that `owner` needs.
    fn scan_box(&mut self, owner: Token<'a>, destination: Destination<'a>) -> Outcome {
        let (token, meaning) = self.engine.next_significant(owner)?;
        match meaning {
            Meaning::Primitive(found)
                if matches!(
                    found.name,
                    r"\hbox" | r"\vbox" | r"\vtop" | r"\box" | r"\copy" | r"\lastbox" | r"\vsplit"
                ) =>
            {
                self.start_box(token, found.name, destination)
            }
            _ => {
                self.engine.input.unread(token);
                self.engine
                    .recover(missing(owner, "needs a box").related(token.span, "this is none"))
            }
        }
    }

    /// Reads the rest of the box that the primitive `name` starts, as far as its content if it has any.
    fn start_box(
        &mut self,
        token: Token<'a>,
        name: &'static str,
        destination: Destination<'a>,
    ) -> Outcome {
        let found = match name {
            r"\lastbox" => None,
            r"\box" | r"\copy" | r"\vsplit" => {
                let found = self.take_box(token, name != r"\copy")?;
                if name == r"\vsplit" && self.engine.keyword("to")? {
                    self.engine.dimension(token)?;
                }
                found
            }
            _ => return self.open_box(token, name, destination),
        };

        match destination {
            Destination::Register { name, is_global } => {
                self.engine
                    .scope
                    .assign(name, found.map_or(Value::Unset, Value::Box), is_global)
            }
            Destination::Dropped => {}
            Destination::Output => {
                self.frame.awaited.take_one();
                self.emit(command(token, r"\mbox"));
                self.emit_content(token, found)?;
            }
        }
        Ok(())
    }

    /// Reads the number of a register, and gives its box. If the box is `used_up`, the register is void afterwards.
    fn take_box(
        &mut self,
        token: Token<'a>,
        used_up: bool,
    ) -> Outcome<Option<&'a BoxRegister<'a>>> {
        let name = self.engine.box_name(token)?;
        let found = self.engine.box_named(name)?;
        if used_up && found.is_some() {
            self.engine.scope.replace(name, Value::Unset);
        }
        Ok(found)
    }

    /// Puts what a register holds in the output, in braces.
    pub fn emit_content(&mut self, maker: Token<'a>, found: Option<&BoxRegister<'a>>) -> Outcome {
        let content = found.map_or(&[][..], |found| found.content);
        self.glyphs += found.map_or(0, |found| {
            (found.size[0] / GLYPH_SIZE[0]).unsigned_abs() as usize
        });
        self.output
            .extend(braced(maker, &respanned(maker, content)));
        self.engine.set_output_length(self.output.len());
        self.engine.charge(content.len())
    }

    /// `\unhbox` or the like.
    pub fn unpack_box(&mut self, Use { token, name, .. }: Use<'a>) -> Outcome {
        let found = self.take_box(token, name.ends_with("box"))?;
        if name.starts_with(r"\unh") {
            self.start_paragraph(token)?;
        }
        if found.is_some_and(|found| !found.content.is_empty()) {
            if self.engine.mode.is_math() {
                self.emit(command(token, r"\mbox"));
            }
            self.emit_content(token, found)?;
        }
        Ok(())
    }

    fn open_box(
        &mut self,
        token: Token<'a>,
        name: &'static str,
        destination: Destination<'a>,
    ) -> Outcome {
        let size = self.box_specification(token)?;
        let brace = self.engine.left_brace(token)?;

        if destination == Destination::Output {
            // A formula that is written back keeps the primitive that the grammar knows.
            let is_kept = self.purpose == Purpose::Formula && name == r"\hbox";
            self.frame.awaited.take_one();
            self.output.extend([
                command(token, if is_kept { name } else { r"\mbox" }),
                made(brace, TokenKind::BeginGroup),
            ]);
        } else {
            self.captures += 1;
        }

        let is_vertical = name != r"\hbox";
        let (mode, variable) = match is_vertical {
            true => (Mode::InternalVertical, "everyvbox"),
            false => (Mode::RestrictedHorizontal, "everyhbox"),
        };
        self.open(
            Opener::Box(BoxGroup {
                destination,
                is_vertical,
                hangs: name == r"\vtop",
                size,
            }),
            brace.span,
            Some(mode),
        );
        self.engine.insert_variable(token, variable)
    }

    /// Reads any `to` or `spread`, and gives the size if that is fixed.
    pub fn box_specification(&mut self, token: Token<'a>) -> Outcome<Option<i32>> {
        if self.engine.keyword("to")? {
            return self.engine.dimension(token).map(Some);
        }
        if self.engine.keyword("spread")? {
            self.engine.dimension(token)?;
        }
        Ok(None)
    }

    /// Ends the box that `frame` was.
    pub fn finish_box(&mut self, closer: Token<'a>, group: BoxGroup<'a>, frame: &Frame<'a>) {
        if group.destination == Destination::Output {
            return self.emit(made(closer, TokenKind::EndGroup));
        }
        self.captures -= 1;
        let content = self.output.split_off(frame.start.min(self.output.len()));
        let glyphs = std::mem::replace(&mut self.glyphs, frame.glyphs).saturating_sub(frame.glyphs);
        self.end_without_option = usize::MAX;

        if let Destination::Register { name, is_global } = group.destination {
            let size = self.estimated_size(group, glyphs);
            let register = BoxRegister {
                is_vertical: group.is_vertical,
                size,
                content: self.engine.stored(&content),
            };
            self.engine.scope.assign(
                name,
                Value::Box(self.engine.arena.alloc(register)),
                is_global,
            );
            self.collect_box(frame.span, name, &content);
        }
    }

    fn estimated_size(&mut self, group: BoxGroup<'a>, glyphs: usize) -> [i32; 3] {
        let length = i64::from(GLYPH_SIZE[0]) * glyphs.min(1 << 24) as i64;
        let bounded = |size: i64| size.min(MAX_SIZE.into()) as i32;
        let [height, depth] = if glyphs == 0 {
            [0, 0]
        } else {
            [GLYPH_SIZE[1], GLYPH_SIZE[2]]
        };
        if !group.is_vertical {
            return [group.size.unwrap_or(bounded(length)), height, depth];
        }

        let width = self
            .engine
            .integer_variable("hsize")
            .unwrap_or(0)
            .max(GLYPH_SIZE[0]);
        let more_lines = length / i64::from(width);
        let natural = bounded(i64::from(height) + more_lines * i64::from(LINE_HEIGHT));
        let (width, total) = (
            if glyphs == 0 { 0 } else { width },
            group.size.unwrap_or(natural),
        );
        match group.hangs {
            true => [width, height, total - height + depth],
            false => [width, total, depth],
        }
    }

    /// Reads the width, height and depth that a rule may be given.
    fn rule_size(&mut self, token: Token<'a>) -> Outcome<[Option<i32>; 3]> {
        let mut size = [None; 3];
        'keywords: loop {
            for (keyword, part) in ["width", "height", "depth"].into_iter().zip(&mut size) {
                if self.engine.keyword(keyword)? {
                    *part = Some(self.engine.dimension(token)?);
                    continue 'keywords;
                }
            }
            return Ok(size);
        }
    }

    /// `\hrule`, which ends a paragraph, or `\vrule`, which is drawn if its size does not depend on what is around it.
    pub fn rule(&mut self, used: Use<'a>) -> Outcome {
        let token = used.token;
        match (used.name, self.rule_size(token)?) {
            (r"\hrule", [_, height, _]) if self.frame.opener == Opener::BetweenRows => {
                self.note_rule_between_rows(height)
            }
            (r"\hrule", size) if self.is_authors_rule_in_text(token) => {
                return self.rule_across(used, size);
            }
            (r"\hrule", _) => return self.end_paragraph(used),
            (_, [Some(width @ 1..), Some(height), depth]) => {
                let depth = depth.unwrap_or(0);
                let length = |length: i32| points(length) + "pt";
                self.start_paragraph(token)?;
                self.glyphs += 1;
                self.emit(command(token, r"\rule"));
                self.output
                    .extend(letters(token, &format!("[{}]", length(-depth))));
                self.emit_name(token, &length(width));
                self.emit_name(token, &length(height.saturating_add(depth)));
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether the `\hrule` at `token` parts the author's paragraphs. Any other is a side of a box, or page design.
    fn is_authors_rule_in_text(&mut self, token: Token<'a>) -> bool {
        self.purpose == Purpose::Document
            && !self.in_setup()
            && self.vertical_mode() == Mode::Vertical
            && self.engine.trail.origin(token.span) == Origin::Author
    }

    /// Sets an `\hrule` as a paragraph by itself.
    fn rule_across(&mut self, used: Use<'a>, [width, height, depth]: [Option<i32>; 3]) -> Outcome {
        let token = used.token;
        let width = width.unwrap_or(self.engine.integer_variable("hsize")?);
        let thickness = height
            .unwrap_or(USUAL_THICKNESS)
            .saturating_add(depth.unwrap_or(0));
        self.end_paragraph(used)?;
        if width > 0 && thickness > 0 {
            self.emit(command(token, r"\rule"));
            self.emit_points(token, width);
            self.emit_points(token, thickness);
            self.emit(made(token, TokenKind::PAR));
        }
        Ok(())
    }

    fn end_paragraph(&mut self, used: Use<'a>) -> Outcome {
        if self.engine.mode == Mode::Horizontal {
            self.paragraph(used)
        } else {
            Ok(())
        }
    }

    /// `\vskip`, `\vfil` or the like.
    pub fn vertical_skip(&mut self, used: Use<'a>) -> Outcome {
        if used.name == r"\vskip" {
            let glue = self
                .engine
                .leniently(|engine| engine.glue(used.token, Units::Points))?;
            self.note_skip_between_rows(used.token, glue.width);
        }
        self.end_paragraph(used)
    }

    pub fn penalty(&mut self, used: Use<'a>) -> Outcome {
        self.engine
            .leniently(|engine| engine.integer(used.token))
            .map(drop)
    }

    /// `\discretionary`, of which what stands without a break is set.
    pub fn discretionary(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        self.engine.general_text(token)?;
        self.engine.general_text(token)?;
        let unbroken = self.engine.general_text(token)?;
        self.engine.insert(&braced(token, &unbroken))
    }

    /// `\vadjust` or `\insert`, whose content is set where it stands.
    pub fn adjustment(&mut self, Use { token, name, .. }: Use<'a>) -> Outcome {
        if name == r"\insert" {
            self.engine.integer(token)?;
        } else {
            self.engine.keyword("pre")?;
        }
        self.open_box(token, r"\vbox", Destination::Output)
    }
}
