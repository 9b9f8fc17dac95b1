//! `\includegraphics`, and the options that give an image its size.

use mathc_ir::{Token, TokenKind, spell};

use crate::expand::engine::tokens::{
    command, items, letters, name_of, split, trim, without_braces,
};
use crate::expand::engine::{Outcome, POINT, RegisterKind, Tokens};
use crate::expand::reader::Reader;
use crate::expand::reader::commands::Use;

/// The registers that make a width a part of the line's.
const LINE_WIDTHS: [&str; 5] = [
    r"\linewidth",
    r"\textwidth",
    r"\columnwidth",
    r"\hsize",
    r"\paperwidth",
];
/// The width of a line in points under the standard classes, which is about that of our pages.
const USUAL_LINE: f64 = 345.0;
/// The unit of the edges of an image, unless they name another.
const POINTS_PER_BIG_POINT: f64 = 72.27 / 72.0;

impl<'a> Reader<'a> {
    /// `\mathc@includegraphics{options}{name}` sets an image, whose name counts from the folder of an imported file.
    pub fn include_graphics(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let options = self.engine.argument(token)?;
        // Braces and quotes hide the dots and spaces of a name from LaTeX.
        let name = self
            .engine
            .name_argument(token)?
            .replace(['{', '}', '"'], "");
        let path = letters(token, &[self.engine.folder(), &name].concat());

        let mut sizing = Vec::new();
        for option in split(&options, TokenKind::Character(',')) {
            if let [key, value @ ..] = &split(&option, TokenKind::Character('='))[..] {
                let value = value
                    .first()
                    .map_or(&[][..], |value| without_braces(trim(value)));
                sizing.extend(self.sizing(token, spell(key, self.engine.arena).trim(), value)?);
            }
        }
        let sizing = letters(token, &sizing.join(","));
        self.engine
            .insert_call(token, r"\mathc@image", &[&options, &path, &sizing])
    }

    /// The option `key` with its `value` in points or as a number, as [`Sizing`](mathc_ir::document::Sizing) reads it.
    fn sizing(
        &mut self,
        owner: Token<'a>,
        key: &str,
        value: &[Token<'a>],
    ) -> Outcome<Option<String>> {
        Ok(match key {
            "width" => {
                let value = self.engine.expand_fully(value)?;
                // The image's own width is not known yet, and `\Gin@nat@width` gives 0 for it.
                let width = self
                    .length_in_points(owner, &value)?
                    .filter(|&width| width > 0.0);

                let line = self.length_in_points(owner, &[command(owner, r"\linewidth")])?;
                let is_relative = value
                    .iter()
                    .filter_map(name_of)
                    .any(|name| LINE_WIDTHS.contains(&name));

                // A cell, or a panel that is as wide as its content, has no width to take a part of.
                let is_fitted =
                    !self.alignments.is_empty() || self.engine.is_nonempty(r"\mathc@isfitted");
                width.map(|width| match line.filter(|_| is_relative) {
                    Some(line) if is_fitted => {
                        format!("width {}", width * USUAL_LINE / line.max(USUAL_LINE))
                    }
                    Some(line) => format!("width {width},line {line}"),
                    None => format!("width {width}"),
                })
            }
            "height" | "totalheight" => self
                .length_in_points(owner, value)?
                .filter(|&height| height > 0.0)
                .map(|height| format!("height {height}")),
            "keepaspectratio" if self.engine.expand_to_text(value)? != "false" => {
                Some(key.to_owned())
            }
            "scale" | "angle" => Some(format!("{key} {}", self.engine.expand_to_text(value)?)),
            "trim" | "viewport" => {
                let mut option = key.to_owned();
                for edge in edges(&self.engine.expand_fully(value)?) {
                    let bare = spell(&edge, self.engine.arena).trim().parse::<f64>();
                    let length = match bare {
                        Ok(number) => Some(number * POINTS_PER_BIG_POINT),
                        Err(_) => self.length_in_points(owner, &edge)?,
                    };
                    option.extend(length.map(|length| format!(" {length}")));
                }
                Some(option)
            }
            _ => None,
        })
    }

    fn length_in_points(&mut self, owner: Token<'a>, tokens: &[Token<'a>]) -> Outcome<Option<f64>> {
        let length = self.try_evaluate(owner, tokens, RegisterKind::Skip)?;
        Ok(length.map(|length| f64::from(length) / f64::from(POINT)))
    }
}

/// The lengths in `value`, which spaces or braces separate.
fn edges<'a>(value: &[Token<'a>]) -> Vec<Tokens<'a>> {
    let mut edges = vec![Vec::new()];
    for item in items(value) {
        match (item[0].kind, edges.last_mut()) {
            (TokenKind::Space, _) => edges.push(Vec::new()),
            (TokenKind::BeginGroup, _) => edges.extend([without_braces(item).to_vec(), Vec::new()]),
            (_, Some(edge)) => edge.extend(item),
            (_, None) => {}
        }
    }
    edges.retain(|edge| !edge.is_empty());
    edges
}
