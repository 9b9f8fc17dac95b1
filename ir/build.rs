//! Turns `data/symbols.tsv` into static tables.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

const TABLE: &str = "data/symbols.tsv";
const ORDINARY: &str = "Class::Ordinary";

fn class_variant(name: &str) -> Option<&'static str> {
    Some(match name {
        "ord" => ORDINARY,
        "op" => "Class::Operator",
        "bin" => "Class::Binary",
        "rel" => "Class::Relation",
        "open" => "Class::Open",
        "close" => "Class::Close",
        "punct" => "Class::Punctuation",
        "inner" => "Class::Inner",
        _ => return None,
    })
}

fn parse_row(line: &str) -> Option<(&str, char, &'static str)> {
    let mut fields = line.split('\t');
    let name = fields.next()?;
    let character = char::from_u32(u32::from_str_radix(fields.next()?, 16).ok()?)?;
    Some((name, character, class_variant(fields.next()?)?))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={TABLE}");
    let table = fs::read_to_string(TABLE)?;
    let mut symbols = phf_codegen::Map::new();
    let mut first_classes = BTreeMap::new();
    for line in table.lines().filter(|line| !line.starts_with('#')) {
        let (name, character, class) = parse_row(line).ok_or_else(|| format!("bad row: {line}"))?;
        symbols.entry(
            name,
            format!("named({name:?}, symbol({character:?}, {class}))"),
        );
        first_classes.entry(character).or_insert(class);
    }
    // Ordinary characters need no row, which leaves a short table to index by code.
    first_classes.retain(|_, class| *class != ORDINARY);
    let last = first_classes
        .keys()
        .next_back()
        .map_or(0, |&last| u32::from(last));
    let class_of = |code| {
        char::from_u32(code)
            .and_then(|character| first_classes.get(&character).copied())
            .unwrap_or(ORDINARY)
    };
    let classes: Vec<_> = (0..=last).map(class_of).collect();

    let folder = PathBuf::from(env::var("OUT_DIR")?);
    let symbols = format!(
        "static SYMBOLS: phf::Map<&str, Command> = {};",
        symbols.build()
    );
    let classes = format!(
        "static CLASSES: [Class; {}] = [{}];",
        classes.len(),
        classes.join(",")
    );
    fs::write(folder.join("symbols.rs"), symbols)?;
    fs::write(folder.join("classes.rs"), classes)?;
    Ok(())
}
