//! Copies the faces that mathc embeds out of `typst-assets`, so that its other fonts stay out of the binary.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

const FACES: [&str; 5] =
    ["NewCMMath-Regular", "NewCM10-Regular", "NewCM10-Italic", "NewCM10-Bold", "NewCM10-BoldItalic"];

fn has_name(data: &[u8], wanted: &str) -> bool {
    ttf_parser::Face::parse(data, 0).is_ok_and(|face| {
        let mut names =
            face.names().into_iter().filter(|name| name.name_id == ttf_parser::name_id::POST_SCRIPT_NAME);
        names.any(|name| name.to_string().as_deref() == Some(wanted))
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    for name in FACES {
        let data = typst_assets::fonts().find(|data| has_name(data, name));
        fs::write(
            folder.join(format!("{name}.otf")),
            data.ok_or_else(|| format!("no font is called {name}"))?,
        )?;
    }
    Ok(())
}
