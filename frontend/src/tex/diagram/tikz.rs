//! The environment `tikzcd`: its options, its cells, and the targets and labels of its arrows.

use std::collections::HashMap;

use mathc_ir::command::Style;
use mathc_ir::diagram::{
    Anchor, Arrow, Border, Cell, End, Flank, Grid, Label, Pattern, Placement, Shape, Sizing,
};
use mathc_ir::{Length, Span, Token, TokenKind};

use super::tikz_options::{Setting, Styled, side_named};
use super::{
    MAX_NESTING, Sketch, Tokens, between, eat, length, moved, offset, options, trim, unbraced,
    until,
};
use crate::tex::cursor::{Cursor, span_of};

/// The named gaps, as multiples of the usual.
const GAPS: [(&str, f64); 6] = [
    ("tiny", 0.25),
    ("small", 0.5),
    ("scriptsize", 0.75),
    ("normal", 1.0),
    ("large", 1.5),
    ("huge", 2.0),
];
const USUAL_GAPS: [f64; 2] = [2.4, 1.8];

/// An arrow as it was typed. Arrows are made at the end, since one may name a later cell.
struct Typed<'t, 'a> {
    cell: Cell,
    span: Span,
    options: Vec<Tokens<'t, 'a>>,
    /// In the older syntax, the letters of its direction, and its labels with their options.
    letters: Option<&'a str>,
    labels: Vec<(Tokens<'t, 'a>, Tokens<'t, 'a>)>,
}

struct Picture<'t, 'a> {
    grid: Grid<'a>,
    tab: TokenKind<'a>,
    /// The options that every arrow starts with.
    for_all: Vec<Tokens<'t, 'a>>,
    /// Those that every cell starts with.
    for_cells: Vec<Tokens<'t, 'a>>,
    arrows: Vec<Typed<'t, 'a>>,
    names: HashMap<&'a str, End>,
}

pub(super) fn read<'a>(sketch: &mut Sketch<'_, 'a>, mut cursor: Cursor<'_, 'a>) -> Grid<'a> {
    let margins = [1.0, 0.85].map(|ex| Length::em(ex * Length::EX_PER_EM));
    let grid = Grid {
        gaps: USUAL_GAPS.map(Length::em),
        extra_gaps: [&[]; 2],
        borders: &[],
        rotation: 0.0,
        margins,
        sizing: [Sizing::Own; 2],
        style: Style::Text,
        is_centered: true,
    };
    let mut picture = Picture {
        grid,
        tab: TokenKind::Tab,
        for_all: Vec::new(),
        for_cells: Vec::new(),
        arrows: Vec::new(),
        names: HashMap::new(),
    };
    for option in options(between(&mut cursor, ['[', ']']).unwrap_or_default()) {
        picture
            .set_option(sketch, option, 0)
            .unwrap_or_else(|| sketch.ignore(option));
    }
    sketch.read_cells(cursor, picture.tab, |sketch, cell| {
        picture.cell(sketch, cell)
    });
    for typed in std::mem::take(&mut picture.arrows) {
        picture.add_arrow(sketch, &typed);
    }
    picture.grid
}

/// The letters of `\rar`, `\dlar` and their kin; none for `\arrow`.
fn arrow_command(kind: TokenKind<'_>) -> Option<&str> {
    let TokenKind::Command(name) = kind else {
        return None;
    };
    let letters = if name == r"\arrow" {
        ""
    } else {
        name.get(1..)?.strip_suffix("ar")?
    };
    matches!(
        letters,
        "" | "r" | "l" | "d" | "u" | "ur" | "ul" | "dr" | "dl"
    )
    .then_some(letters)
}

impl<'t, 'a> Picture<'t, 'a> {
    fn set_option(
        &mut self,
        sketch: &Sketch<'_, 'a>,
        option: Tokens<'t, 'a>,
        depth: usize,
    ) -> Option<()> {
        let Setting { key, value, .. } = Setting::new(sketch, option);
        let axes = match key {
            "column sep" | "column sep/normal" => 0..1,
            "row sep" | "row sep/normal" => 1..2,
            "sep" => 0..2,
            _ => {
                match key {
                    "cramped" => self.grid.margins = [Length::em(0.3); 2],
                    "ampersand replacement" => self.tab = value.first()?.kind,
                    "arrows" | "labels" => self.for_all.extend(options(value)),
                    _ if is_style_of(key, "every arrow") || is_style_of(key, "every label") => {
                        self.for_all.extend(options(value))
                    }
                    "nodes" => self.for_cells.extend(options(value)),
                    _ if matches!(key, "diagrams" | "cells")
                        || is_style_of(key, "every diagram")
                        || is_style_of(key, "every cell") =>
                    {
                        for inner in options(value).into_iter().filter(|_| depth < MAX_NESTING) {
                            self.set_option(sketch, inner, depth + 1)
                                .unwrap_or_else(|| sketch.ignore(inner));
                        }
                    }
                    // These choose among looks of which mathc has one.
                    ">" | "arrow style" | "baseline" | "background color" | "math mode"
                    | "font" => {}
                    _ => return None,
                }
                return Some(());
            }
        };
        for (axis, part) in
            axes.flat_map(|axis| options(value).into_iter().map(move |part| (axis, part)))
        {
            match sketch.text(part) {
                "between origins" => self.grid.sizing[axis] = Sizing::None,
                "between borders" => {}
                text => {
                    let named = GAPS
                        .iter()
                        .find(|(name, _)| *name == text)
                        .map(|(_, share)| Length::em(share * USUAL_GAPS[axis]));
                    self.grid.gaps[axis] = named.or_else(|| length(part))?;
                }
            }
        }
        Some(())
    }

    /// Takes the arrows out of a cell, and gives its formula.
    fn cell(&mut self, sketch: &mut Sketch<'_, 'a>, mut cursor: Cursor<'t, 'a>) -> Vec<Token<'a>> {
        let (mut ahead, mut formula) = (cursor, Vec::new());
        let mut own = Vec::new();
        if eat(&mut ahead, '|')
            && let Some(given) = between(&mut ahead, ['[', ']'])
            && eat(&mut ahead, '|')
        {
            (cursor, own) = (ahead, options(given));
        }
        if !trim(cursor.0).is_empty() {
            own.splice(..0, self.for_cells.iter().copied());
        }
        self.style_cell(sketch, &own);
        loop {
            formula.extend(until(&mut cursor, |kind| arrow_command(kind).is_some()));
            let start = cursor;
            let Some(token) = cursor.advance() else {
                return formula;
            };
            let given = between(&mut cursor, ['[', ']']);
            let mut letters = arrow_command(token.kind).filter(|letters| !letters.is_empty());
            if letters.is_none() && cursor.peek() == Some(TokenKind::BeginGroup) {
                letters = cursor.argument().map(|group| sketch.text(group.inside));
            }
            let mut labels = Vec::new();
            while letters.is_some()
                && matches!(
                    cursor.peek(),
                    Some(TokenKind::BeginGroup | TokenKind::Character('['))
                )
            {
                let own = between(&mut cursor, ['[', ']']).unwrap_or_default();
                labels.extend(cursor.argument().map(|group| (group.inside, own)));
            }
            let span = span_of(cursor.since(start)).unwrap_or(token.span);
            self.arrows.push(Typed {
                cell: sketch.cell(),
                span,
                options: options(given.unwrap_or_default()),
                letters,
                labels,
            });
        }
    }

    /// Gives the cell that is being read its name and its frame.
    fn style_cell(&mut self, sketch: &mut Sketch<'_, 'a>, options: &[Tokens<'t, 'a>]) {
        let (mut border, mut is_drawn) = (Border::around(sketch.cell()), false);
        for &option in options {
            let Setting { key, text, .. } = Setting::new(sketch, option);
            match key {
                "alias" | "name" => _ = self.names.insert(text, End::Cell(sketch.cell())),
                "draw" if text.is_empty() || text == "none" => is_drawn = text.is_empty(),
                "rectangle" => border.shape = Shape::Rectangle,
                "rounded corners" => border.shape = Shape::Rounded,
                "circle" | "ellipse" => border.shape = Shape::Round,
                "double" => border.lines = 2,
                "dashed" => border.pattern = Pattern::Dashed,
                "dotted" => border.pattern = Pattern::Dotted,
                "inner sep" | "outer sep" | "font" => {}
                _ => sketch.ignore(option),
            }
        }
        sketch.borders.extend(is_drawn.then_some(border));
    }

    /// `2-3`, `rd`, or a name.
    fn end(&self, text: &str, cell: Cell) -> Option<End> {
        let numbered = || {
            text.split_once('-').and_then(|(row, column)| {
                Some(moved([column.parse().ok()?, row.parse().ok()?], [-1, -1]))
            })
        };
        self.names.get(text).copied().or_else(|| {
            numbered()
                .or_else(|| Some(moved(cell, offset(text)?)))
                .map(End::Cell)
        })
    }

    fn add_arrow(&mut self, sketch: &mut Sketch<'_, 'a>, typed: &Typed<'t, 'a>) {
        let mut styled = Styled::new(Arrow::at(typed.cell, typed.span));
        styled.arrow.ends[1] = typed
            .letters
            .and_then(|letters| self.end(letters, typed.cell))
            .unwrap_or(styled.arrow.ends[1]);
        let mut labels = typed
            .labels
            .iter()
            .map(|&(text, own)| (text, false, own))
            .collect::<Vec<_>>();
        for &option in self.for_all.iter().chain(&typed.options) {
            let mut cursor = Cursor(option);
            if let Some(text) = between(&mut cursor, ['"'; 2]) {
                labels.push((text, eat(&mut cursor, '\''), unbraced(cursor.0)));
                continue;
            }
            let known = match Setting::new(sketch, option) {
                Setting {
                    key: key @ ("from" | "to"),
                    text,
                    ..
                } => {
                    let (index, (name, side)) = (
                        usize::from(key == "to"),
                        text.split_once('.').unwrap_or((text, "")),
                    );
                    styled.arrow.anchors[index] = side_named(side)
                        .map(|side| Anchor {
                            side,
                            ..Anchor::CENTER
                        })
                        .or(styled.arrow.anchors[index]);
                    self.end(name, typed.cell)
                        .map(|end| styled.arrow.ends[index] = end)
                }
                setting if let Some((text, own)) = edge_node(sketch, setting) => {
                    labels.push((text, false, own));
                    Some(())
                }
                Setting { key, value: [], .. } if let Some(by) = offset(key) => {
                    styled.arrow.ends[1] = End::Cell(moved(typed.cell, by));
                    Some(())
                }
                setting => styled.set(sketch, setting),
            };
            known.unwrap_or_else(|| sketch.ignore(option));
        }
        let (arrow, usual) = styled.finish();
        let labels = labels
            .into_iter()
            .enumerate()
            .map(|(index, (text, is_swapped, own))| {
                let mut label = Label {
                    list: sketch.formula(unbraced(text)),
                    ..usual
                };
                if is_swapped {
                    swap(&mut label);
                }
                for option in options(trim(own)) {
                    match Setting::new(sketch, option) {
                        Setting {
                            key: "name" | "alias",
                            text,
                            ..
                        } => {
                            _ = self
                                .names
                                .insert(text, End::Label(sketch.arrows.len(), index))
                        }
                        setting => {
                            super::tikz_options::set_for_label(sketch, &mut label, &arrow, setting)
                                .unwrap_or_else(|| sketch.ignore(option))
                        }
                    }
                }
                label
            });
        let labels = sketch.reader.arena.alloc_slice_fill_iter(labels);
        sketch.arrows.push(Arrow { labels, ..arrow });
    }
}

/// Whether `key` sets or extends the style `name`.
fn is_style_of(key: &str, name: &str) -> bool {
    matches!(key.strip_prefix(name), Some("/.style" | "/.append style"))
}

/// The formula and the options of `edge node={node[options]{$formula$}}`, with which a style adds a label.
fn edge_node<'t, 'a>(
    sketch: &Sketch<'_, 'a>,
    mut setting: Setting<'t, 'a>,
) -> Option<(Tokens<'t, 'a>, Tokens<'t, 'a>)> {
    if is_style_of(setting.key, "every to") {
        setting = Setting::new(sketch, trim(setting.value));
    }
    let mut cursor = Cursor(setting.value);
    let word = until(&mut cursor, |kind| {
        matches!(kind, TokenKind::Character('[') | TokenKind::BeginGroup)
    });
    (setting.key == "edge node" && sketch.text(word) == "node").then_some(())?;

    let own = between(&mut cursor, ['[', ']']).unwrap_or_default();
    match unbraced(cursor.0) {
        [open, formula @ .., close] if [open.kind, close.kind] == [TokenKind::MathShift; 2] => {
            Some((formula, own))
        }
        formula => Some((formula, own)),
    }
}

pub(super) fn swap(label: &mut Label<'_>) {
    if let Placement::Beside(side) = &mut label.placement {
        *side = if *side == Flank::Left {
            Flank::Right
        } else {
            Flank::Left
        };
    }
}
