//! The style sheet and the fonts: files beside a site, or within a page that stands alone.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::Html;
use crate::document::File;
use crate::markup::Markup;
use crate::{FONT_LICENSES, Font, font};

const STYLE: &str = include_str!("style.css");

/// A font: its family and descriptors, the name of its file, and its data.
struct Face<'f>(&'static str, &'static str, &'f [u8]);

/// The built-in math font has the upright letters too. Browsers reject the upright text face.
fn faces(math: &Font) -> Vec<Face<'_>> {
    let own = (*math != Font::default()).then(|| Face("mathc-math;", "math", math.data()));
    let text = [
        Face("mathc;", "regular", font::math_data()),
        Face(
            "mathc;font-weight:bold;",
            "bold",
            font::text_data(true, false),
        ),
        Face(
            "mathc;font-style:italic;",
            "italic",
            font::text_data(false, true),
        ),
        Face(
            "mathc;font-weight:bold;font-style:italic;",
            "bold-italic",
            font::text_data(true, true),
        ),
    ];
    own.into_iter().chain(text).collect()
}

fn rule(face: &Face<'_>, address: &str) -> String {
    // The text faces have too wide a no-break space.
    let range = if face.0.contains("font-") {
        "unicode-range:U+0-9F,U+A1-10FFFF;"
    } else {
        ""
    };
    format!(
        "@font-face{{font-family:{}{range}font-display:swap;src:url({address})}}\n",
        face.0
    )
}

impl Html {
    fn settings(&self) -> String {
        let mut css = Markup::default();
        // Without a size of the user's, the style sheet's own stands.
        if self.font_size != crate::FontSize::default() {
            css.raw("html{font-size:")
                .decimal(self.font_size.amount)
                .raw(self.font_size.unit)
                .raw("}:root{--size:1rem}\n");
        }
        if let Some(color) = &self.color {
            css.raw("html:root{--ink:").raw(color.as_str()).raw("}\n");
        }
        css.finish()
    }

    /// The files that the pages of a site share.
    pub(super) fn assets<'f>(&self, math: &'f Font) -> Vec<File<'f>> {
        let faces = faces(math);
        let path = |face: &Face<'_>| format!("fonts/{}.otf", face.1);
        let css = faces
            .iter()
            .map(|face| rule(face, &path(face)))
            .collect::<String>()
            + STYLE
            + &self.settings();

        let file = |path: &str, bytes: Cow<'f, [u8]>| File {
            path: path.to_owned(),
            bytes,
        };
        let mut files = vec![
            file("mathc.css", css.into_bytes().into()),
            file("fonts/LICENSE.txt", FONT_LICENSES.as_bytes().into()),
        ];
        files.extend(faces.iter().map(|face| file(&path(face), face.2.into())));
        if !self.css.is_empty() {
            files.push(file("custom.css", self.css.as_bytes().to_vec().into()));
        }
        files
    }

    /// Links to those files, from a page that is `root` away from them.
    pub(super) fn linked_style(&self, root: &str) -> String {
        let names = ["mathc.css", "custom.css"]
            .into_iter()
            .take(1 + usize::from(!self.css.is_empty()));
        names
            .map(|name| format!("<link rel=\"stylesheet\" href=\"{root}{name}\">\n"))
            .collect()
    }

    /// The style of a page that stands alone, with the fonts that `body` needs. Many systems have no math font.
    pub(super) fn own_style(&self, math: &Font, body: &str, has_text: bool) -> String {
        let is_needed = |face: &&Face<'_>| match face.0.split_once(';') {
            Some(("mathc-math", _) | (_, "")) if !has_text => body.contains("<math"),
            Some((_, descriptors)) => {
                has_text || body.contains(&format!("<mtext style=\"{descriptors}\""))
            }
            None => false,
        };
        let embedded = |face: &Face<'_>| {
            rule(
                face,
                &format!("data:font/otf;base64,{}", STANDARD.encode(face.2)),
            )
        };
        let fonts: String = faces(math).iter().filter(is_needed).map(embedded).collect();
        let own = if self.css.is_empty() {
            String::new()
        } else {
            format!("<style>\n{}\n</style>\n", self.css.replace("</", "<\\/"))
        };
        format!("<style>\n{STYLE}{}{fonts}</style>\n{own}", self.settings())
    }

    pub(super) fn write_head(
        &self,
        page: &mut Markup,
        title: &str,
        language: Option<&str>,
        style: &str,
    ) {
        page.raw("<!DOCTYPE html>\n<html lang=\"")
            .text(language.unwrap_or("en"));
        page.raw("\">\n<head>\n<meta charset=\"utf-8\">\n");
        page.raw("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
        page.raw("<title>")
            .text(title)
            .raw("</title>\n")
            .raw(style)
            .raw("</head>\n");
    }
}
