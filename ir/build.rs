//! Turns `data/symbols.tsv` into perfect hash maps.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

const TABLE: &str = "data/symbols.tsv";

fn class_variant(name: &str) -> Option<&'static str> {
    Some(match name {
        "ord" => "Class::Ordinary",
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
        symbols.entry(name, format!("named({name:?}, symbol({character:?}, {class}))"));
        first_classes.entry(character).or_insert(class);
    }
    let mut classes = phf_codegen::Map::new();
    for (character, class) in first_classes {
        classes.entry(character, class);
    }

    let folder = PathBuf::from(env::var("OUT_DIR")?);
    let symbols = format!("static SYMBOLS: phf::Map<&str, Command> = {};", symbols.build());
    let classes = format!("static CLASSES: phf::Map<char, Class> = {};", classes.build());
    fs::write(folder.join("symbols.rs"), symbols)?;
    fs::write(folder.join("classes.rs"), classes)?;
    Ok(())
}
