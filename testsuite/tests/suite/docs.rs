//! The parts of the manual that mathc makes are up to date. `MATHC_UPDATE_DOCS=1` rewrites them.

use std::fs;
use std::path::Path;

use mathc_ir::Code;

use crate::run;

fn check(path: &str, update: impl FnOnce(&str) -> String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path);
    let current = fs::read_to_string(&path).unwrap_or_default().replace("\r\n", "\n");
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
    const MARKER: &str = "<!-- The rest of this page is generated from the tables in the source. -->\n";
    check(path, |page| format!("{}{MARKER}\n{generated}", page.split_once(MARKER).expect("no marker").0));
}

#[test]
fn the_picture_in_the_readme() {
    let arguments = ["../../examples/basel.vtx", "--font-size", "28px", "--color", "#3b82c4"];
    check("docs/basel.svg", |_| run(&arguments, "").stdout);
}

#[test]
fn the_table_of_diagnostics() {
    let rows: String =
        Code::ALL.iter().map(|(code, meaning)| format!("| `{}` | {meaning} |\n", code.name())).collect();
    check_generated("docs/diagnostics.md", &format!("| Code | Meaning |\n|---|---|\n{rows}"));
}
