//! The style sheet and the fonts: files beside a site, or within a page that stands alone.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::Html;
use crate::document::File;
use crate::markup::Markup;
use crate::{FONT_LICENSES, Font, font};

const STYLE: &str = concat!(include_str!("style.css"), include_str!("tables.css"));

const TEXT_FAMILY: &str = "mathc";
/// The family of a math font of the user's.
const MATH_FAMILY: &str = "mathc-math";

/// One font of a family.
struct Face<'f> {
    family: &'static str,
    /// Its weight and style in CSS. Empty for an upright face.
    descriptors: &'static str,
    /// The name of its file, without the extension.
    name: &'static str,
    data: &'f [u8],
}

fn faces(math: &Font) -> Vec<Face<'_>> {
    let mut faces = Vec::new();
    if *math != Font::default() {
        faces.push(Face {
            family: MATH_FAMILY,
            descriptors: "",
            name: "math",
            data: math.data(),
        });
    }

    // The built-in math font has the upright letters too. Browsers reject the upright text face.
    let bold_italic = "font-weight:bold;font-style:italic;";
    let text = [
        ("regular", "", font::math_data()),
        ("bold", "font-weight:bold;", font::text_data(true, false)),
        ("italic", "font-style:italic;", font::text_data(false, true)),
        ("bold-italic", bold_italic, font::text_data(true, true)),
    ];
    faces.extend(text.map(|(name, descriptors, data)| Face {
        family: TEXT_FAMILY,
        descriptors,
        name,
        data,
    }));
    faces
}

/// The CSS rule that loads `face` from `address`.
fn rule(face: &Face<'_>, address: &str) -> String {
    let Face {
        family,
        descriptors,
        ..
    } = *face;
    // The text faces have too wide a no-break space.
    let range = match descriptors {
        "" => "",
        _ => "unicode-range:U+0-9F,U+A1-10FFFF;",
    };
    format!(
        "@font-face{{font-family:{family};{descriptors}{range}font-display:swap;src:url({address})}}\n"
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
        let path = |face: &Face<'_>| format!("fonts/{}.otf", face.name);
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
        files.extend(faces.iter().map(|face| file(&path(face), face.data.into())));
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
        let is_needed = |face: &&Face<'_>| match face.descriptors {
            _ if has_text => true,
            "" => body.contains("<math"),
            descriptors => body.contains(&format!("<mtext style=\"{descriptors}\"")),
        };
        let embedded = |face: &Face<'_>| {
            rule(
                face,
                &format!("data:font/otf;base64,{}", STANDARD.encode(face.data)),
            )
        };
        let fonts: String = faces(math).iter().filter(is_needed).map(embedded).collect();

        // Nothing in the user's style sheet may end its element.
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
