//! The parts of the manual that mathc makes are up to date. `MATHC_UPDATE_DOCS=1` rewrites them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use mathc_ir::command::{Command, Environment, Meaning, Slot};
use mathc_ir::{Code, Symbol};
use mathc_passes::expand::{LibraryKind, library};

use crate::run;

fn check(path: &str, update: impl FnOnce(&str) -> String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path);
    let current = fs::read_to_string(&path)
        .unwrap_or_default()
        .replace("\r\n", "\n");
    let wanted = update(&current);
    if std::env::var_os("MATHC_UPDATE_DOCS").is_some() {
        fs::write(&path, &wanted).unwrap();
    } else {
        assert!(
            current == wanted,
            "{} is out of date; run the tests with MATHC_UPDATE_DOCS=1",
            path.display()
        );
    }
}

/// Checks what follows the marker in the page at `path`.
fn check_generated(path: &str, generated: &str) {
    const MARKER: &str =
        "<!-- The rest of this page is generated from the tables in the source. -->\n";
    check(path, |page| {
        format!(
            "{}{MARKER}\n{generated}",
            page.split_once(MARKER).expect("no marker").0
        )
    });
}

#[test]
fn the_picture_in_the_readme() {
    let arguments = [
        "../../examples/basel.vtx",
        "--font-size",
        "28px",
        "--color",
        "#3b82c4",
    ];
    check("docs/basel.svg", |_| run(&arguments, "").stdout);
}

#[test]
fn the_table_of_diagnostics() {
    let rows: String = Code::ALL
        .iter()
        .map(|(code, meaning)| format!("| `{}` | {meaning} |\n", code.name()))
        .collect();
    check_generated(
        "docs/diagnostics.md",
        &format!("| Code | Meaning |\n|---|---|\n{rows}"),
    );
}

/// A command with the shape of its arguments.
fn usage(command: &Command) -> String {
    let slots = command.signature.slots.iter().map(|slot| match slot {
        Slot::Star => "(*)",
        Slot::OptionalName | Slot::OptionalLength | Slot::Position => "[]",
        Slot::Dimension | Slot::Number | Slot::Delimiter | Slot::Verbatim => "…",
        Slot::ModelAndColor => "{}{}",
        _ => "{}",
    });
    let optional = if command.signature.optional { "[]" } else { "" };
    let arguments = "{}".repeat(command.signature.arguments.into());
    format!(
        "`` {}{}{optional}{arguments} ``",
        command.name,
        slots.collect::<String>()
    )
    .replace('|', r"\|")
}

#[test]
fn the_table_of_commands() {
    let mut groups = BTreeMap::<String, BTreeSet<String>>::new();
    let mut add = |group: &str, entry| groups.entry(group.to_owned()).or_default().insert(entry);
    let is_public = |command: &&Command| command.name == r"\@" || !command.name.contains('@');
    for command in Command::all_in_math().filter(is_public) {
        match command.meaning {
            Meaning::Symbol(Symbol { character, class }) if !character.is_ascii() => add(
                &format!("Symbols: {class:?}"),
                format!("{}&nbsp;{character}", usage(command)),
            ),
            Meaning::Symbol(Symbol { class, .. }) => {
                add(&format!("Symbols: {class:?}"), usage(command))
            }
            _ if Command::in_text(command.name) == Some(command) => {
                add("Formulas and text", usage(command))
            }
            _ => add("Formulas", usage(command)),
        };
    }
    for command in Command::all_in_text()
        .filter(is_public)
        .filter(|&command| Command::in_math(command.name) != Some(command))
    {
        add("Only text", usage(command));
    }
    Environment::names()
        .filter(|name| !name.contains('@'))
        .for_each(|name| _ = add("Environments", format!("`{name}`")));
    let rows: String = groups
        .into_iter()
        .map(|(group, entries)| format!("| {group} | {} |\n", Vec::from_iter(entries).join(", ")))
        .collect();
    check_generated(
        "docs/commands.md",
        &format!("| Group | Commands |\n|---|---|\n{rows}"),
    );
}

#[test]
fn the_tables_of_classes_and_packages() {
    let listed = |names: &[&str]| {
        let names: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
        names.join(", ")
    };

    let mut tables = Vec::new();
    for (kind, title) in [
        (LibraryKind::Class, "Classes"),
        (LibraryKind::Package, "Packages"),
    ] {
        let mut table = format!(
            "## {title}\n\n| Loaded as | Stands in for | Always there | What it has | Left out |\n"
        );
        table += "|---|---|---|---|---|\n";
        for file in library().iter().filter(|file| file.kind == kind) {
            let own = file.has_own_name.then_some(file.name);
            let names = listed(&[own.as_slice(), file.aliases].concat());
            let guessed = listed(file.guessed);
            let is_there = if file.is_preloaded() { "yes" } else { "" };

            // A part that other files share has no name to load it by, but may leave something out.
            if names.is_empty() && guessed.is_empty() && file.left_out.is_empty() {
                continue;
            }
            table += &format!(
                "| {names} | {guessed} | {is_there} | {} | {} |\n",
                file.summary, file.left_out
            );
        }
        tables.push(table);
    }
    check_generated("docs/packages.md", &tables.join("\n"));
}
