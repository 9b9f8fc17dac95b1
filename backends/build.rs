//! Copies the faces that mathc embeds out of `typst-assets`, so that its other fonts stay out of the binary.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

const FACES: [&str; 5] = [
    "NewCMMath-Regular",
    "NewCM10-Regular",
    "NewCM10-Italic",
    "NewCM10-Bold",
    "NewCM10-BoldItalic",
];

fn has_name(data: &[u8], wanted: &str) -> bool {
    ttf_parser::Face::parse(data, 0).is_ok_and(|face| {
        let mut names = face
            .names()
            .into_iter()
            .filter(|name| name.name_id == ttf_parser::name_id::POST_SCRIPT_NAME);
        names.any(|name| name.to_string().as_deref() == Some(wanted))
    })
}

/// The italic face without the empty `cntrmask` in its glyph for U+1D50, for which browsers reject the whole file.
fn mended(data: &[u8]) -> Result<Vec<u8>, &'static str> {
    // The glyph's width and that operator, and then the same width in a form that is one byte longer.
    const FAULTY: [u8; 8] = [0xfb, 0x0b, 0x14, 0xf8, 0x7b, 0xf7, 0xb5, 0x15];
    const WIDTH: [u8; 3] = [0x1c, 0xff, 0x89];
    let at = data
        .windows(FAULTY.len())
        .position(|bytes| bytes == FAULTY)
        .ok_or("the italic face has changed")?;
    Ok([&data[..at], &WIDTH, &data[at + WIDTH.len()..]].concat())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    for name in FACES {
        let data = typst_assets::fonts().find(|data| has_name(data, name));
        let data = data.ok_or_else(|| format!("no font is called {name}"))?;
        fs::write(
            folder.join(format!("{name}.otf")),
            if name == "NewCM10-Italic" {
                mended(data)?
            } else {
                data.to_vec()
            },
        )?;
    }
    Ok(())
}
