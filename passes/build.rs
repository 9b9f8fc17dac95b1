//! Embeds the files of `latex/`, with what the lines at the top of each say about it.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

const FOLDERS: [(&str, &str); 3] = [
    ("kernel", "Kernel"),
    ("classes", "Class"),
    ("packages", "Package"),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=latex");
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("latex");

    let mut table = String::from("&[\n");
    for (folder, kind) in FOLDERS {
        let entries = fs::read_dir(root.join(folder))?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<std::io::Result<Vec<PathBuf>>>()?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "tex"));
        paths.sort();

        for path in paths {
            writeln!(table, "{},", row(kind, &path)?)?;
        }
    }
    table.push(']');

    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("library.rs"),
        table,
    )?)
}

/// The `LibraryFile` for the file at `path`, as Rust.
fn row(kind: &str, path: &Path) -> Result<String, Box<dyn Error>> {
    let text = fs::read_to_string(path)?;
    let header: Vec<_> = text
        .lines()
        .map_while(|line| line.strip_prefix('%'))
        .map(str::trim)
        .collect();
    let summary = header
        .first()
        .ok_or_else(|| format!("{} must start with a comment", path.display()))?;
    let words = |key: &str| -> Vec<&str> {
        let values = header.iter().filter_map(|line| line.strip_prefix(key));
        values.flat_map(str::split_whitespace).collect()
    };

    let preload = match words("Preloaded:")[..] {
        [] => "Nowhere",
        ["formulas"] => "Formulas",
        ["documents"] => "Documents",
        _ => {
            return Err(format!(
                "{} is preloaded neither in formulas nor in documents",
                path.display()
            )
            .into());
        }
    };
    let name = path
        .file_stem()
        .ok_or("a file has no name")?
        .to_string_lossy();
    let left_out: Vec<_> = header
        .iter()
        .filter_map(|line| line.strip_prefix("Left out:"))
        .map(str::trim)
        .collect();
    let left_out = left_out.join(" ");
    let has_own_name = words("Own name:") != ["no"];
    let [aliases, guessed, inputs, complete] =
        ["Names:", "Guessed:", "Inputs:", "Complete:"].map(words);
    Ok(format!(
        "LibraryFile {{ kind: LibraryKind::{kind}, name: {name:?}, summary: {summary:?}, left_out: {left_out:?}, \
         aliases: &{aliases:?}, guessed: &{guessed:?}, inputs: &{inputs:?}, complete: &{complete:?}, \
         has_own_name: {has_own_name}, preload: Preload::{preload}, text: include_str!({path:?}) }}"
    ))
}
