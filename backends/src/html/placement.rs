//! Floats, frames, panels, and the lines of algorithms.

use mathc_ir::document::{Block, FloatKind, Frame, Panel, Sides, Wrap, anchor_in};
use mathc_ir::{CellPosition, Color, List, Node};

use super::writer::Writer;

fn is_caption(node: &Node<'_>) -> bool {
    matches!(node.block(), Some(Block::Caption { .. }))
}

/// `fill`, or a tint of it if text could not be read on it.
fn light(fill: Color) -> Color {
    let [red, green, blue] = fill.0.map(f64::from);
    match 0.299 * red + 0.587 * green + 0.114 * blue {
        160.0.. => fill,
        _ => Color(fill.0.map(|part| 255 - (255 - part) / 5)),
    }
}

impl<'a> Writer<'_, 'a> {
    pub fn float(&mut self, kind: FloatKind, wrap: Option<Wrap>, head: List<'a>, body: List<'a>) {
        match (kind, wrap) {
            (_, Some(Wrap { is_left, share })) => {
                let side = if is_left { "left" } else { "right" };
                let fit = if share > 0.0 { "" } else { " fitted" };
                let width = if share > 0.0 {
                    format!("{:.0}%", 100.0 * share)
                } else {
                    "min-content".to_owned()
                };
                self.container(
                    &format!(r#"figure class="wrapped at-{side}{fit}" style="--width:{width}""#),
                    head,
                    body,
                );
            }
            // The caption of an algorithm stands above it, wherever it is typed.
            (FloatKind::Algorithm, None)
                if body.iter().filter(|node| is_caption(node)).count() == 1 =>
            {
                let (mut blocks, others): (Vec<_>, Vec<_>) =
                    body.iter().copied().partition(is_caption);
                blocks.extend(others);
                let blocks = self.input.context.arena.alloc_slice_copy(&blocks);
                self.container(r#"figure class="algorithm""#, head, blocks);
            }
            (FloatKind::Algorithm, None) => {
                self.container(r#"figure class="algorithm""#, head, body)
            }
            (FloatKind::Figure | FloatKind::Table, None) => self.container("figure", head, body),
        }
    }

    pub fn frame(&mut self, frame: &Frame<'a>) {
        let sides = match frame.sides {
            Sides::All => "",
            Sides::Left => " left-rule",
            Sides::Horizontal => " level-rules",
            Sides::None => " no-rules",
        };
        let mut style = String::new();
        style.extend(frame.rule.map(|color| format!("--rule:{color};")));
        style.extend(frame.fill.map(|color| format!("--fill:{};", light(color))));
        if !style.is_empty() {
            style = format!(r#" style="{style}""#);
        }

        self.open_element(
            &format!(r#"div class="frame{sides}"{style}"#),
            anchor_in(frame.title),
        );
        if !frame.title.is_empty() {
            self.element(r#"<p class="frame-title">"#, frame.title, "</p>\n");
        }
        self.close_container("div", frame.body);
    }

    pub fn panel(&mut self, panel: &Panel<'a>) {
        let level = match panel.level {
            CellPosition::Top => " at-top",
            CellPosition::Middle => "",
            CellPosition::Bottom => " at-bottom",
        };
        // Only a figure may have a caption.
        let name = if panel.body.iter().any(is_caption) {
            "figure"
        } else {
            "div"
        };
        let start = match panel.share {
            0.0 => format!(r#"{name} class="fitted{level}""#),
            share => format!(r#"{name} class="panel{level}" style="--share:{share:.3}""#),
        };
        self.container(&start, &[], panel.body);
    }

    pub fn steps(&mut self, body: List<'a>) {
        let is_numbered = |node: &Node<'_>| {
            matches!(
                node.block(),
                Some(Block::Step {
                    number: [_, ..],
                    ..
                })
            )
        };
        let class = if body.iter().any(is_numbered) {
            "steps with-numbers"
        } else {
            "steps"
        };
        self.container(&format!(r#"div class="{class}""#), &[], body);
    }

    pub fn step(&mut self, depth: u32, has_rules: bool, number: List<'a>, body: List<'a>) {
        let class = if has_rules { "step ruled" } else { "step" };
        let start = format!(r#"div class="{class}" style="--depth:{depth}""#);
        self.open_element(&start, anchor_in(number));
        if !number.is_empty() {
            self.element(r#"<span class="line-number">"#, number, "</span> ");
        }

        let outer = std::mem::replace(&mut self.in_step, true);
        self.close_container("div", body);
        self.in_step = outer;
    }
}
