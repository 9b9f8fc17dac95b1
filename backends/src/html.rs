//! A formula as a web page.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::markup::Markup;
use crate::{Backend, FontSize, Input, TextColor, font, mathml, speech};

/// The HTML backend.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Html {
    /// The colour of the text. By default it follows the reader's light or dark theme.
    pub color: Option<TextColor>,
    /// The size of the text.
    pub font_size: FontSize,
    /// Whether to write only the formula, for a page of the user's own.
    pub fragment: bool,
}

const STYLE: &str = "\
:root{color-scheme:light dark}
body{margin:1em}
math{font-family:mathc,math}
.display{overflow:auto hidden;padding:.2em 0}
";

impl Backend for Html {
    fn write(&self, input: &Input<'_>) -> String {
        let math = mathml::write_math(input, true);
        if self.fragment {
            return math;
        }
        let mut page = Markup::with_capacity(input.font.data().len() * 3 / 2);
        page.raw("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n");
        page.raw("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
        page.raw("<title>")
            .text(&speech::describe(input.tree.nodes).chars().take(80).collect::<String>())
            .raw("</title>\n");
        page.raw("<style>\n")
            .raw(STYLE)
            .raw("body{font-size:")
            .decimal(self.font_size.amount)
            .raw(self.font_size.unit);
        if let Some(color) = &self.color {
            page.raw(";color:").raw(color.as_str());
        }
        page.raw("}\n");

        // The page carries its fonts, since many systems have no math font.
        let mut embed = |descriptors: &str, data: &[u8]| {
            page.raw("@font-face{font-family:mathc;").raw(descriptors).raw("src:url(data:font/otf;base64,");
            page.raw(&STANDARD.encode(data)).raw(")}\n");
        };
        embed("", input.font.data());
        for (bold, italic, descriptors) in [
            (true, false, "font-weight:bold;"),
            (false, true, "font-style:italic;"),
            (true, true, "font-weight:bold;font-style:italic;"),
        ] {
            if math.contains(&format!("<mtext style=\"{descriptors}\"")) {
                embed(descriptors, font::text_data(bold, italic));
            }
        }

        page.raw("</style>\n</head>\n<body>\n");
        let (open, close) =
            if input.is_display() { (r#"<div class="display">"#, "</div>") } else { ("<p>", "</p>") };
        page.raw(open).raw(&math).raw(close).raw("\n</body>\n</html>");
        page.finish()
    }
}
