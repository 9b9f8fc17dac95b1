//! The corpora and the reference programs, which only ignored tests use.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde::de::DeserializeOwned;

use crate::process::{LONG, Process};

/// The file at `path` in the folder that `MATHC_SHARED` names.
pub fn shared(path: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("MATHC_SHARED").expect("MATHC_SHARED should name the folder of corpora"),
    )
    .join(path)
}

/// The Python that has the references installed: `MATHC_PYTHON`, or else `python3`.
pub fn python() -> Command {
    Command::new(std::env::var_os("MATHC_PYTHON").unwrap_or_else(|| "python3".into()))
}

/// The values in JSON Lines.
pub fn json_lines<T: DeserializeOwned>(text: &str) -> Vec<T> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// Runs `command` to its end with `input` on standard input. It is killed if that takes too long.
pub fn pipe(command: &mut Command, input: &[u8]) -> Output {
    Process::start(command, LONG)
        .finish(input)
        .unwrap_or_else(|_| panic!("{:?} was killed after {LONG:?}", command.get_program()))
}

/// The standard output of `command`, which must succeed.
pub fn output_of(command: &mut Command, input: &str) -> String {
    let output = pipe(command, input.as_bytes());
    assert!(
        output.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// Chromium without a window, a network or a history. `profile` is a folder for it to write in.
pub fn chromium(profile: &Path) -> Command {
    let mut command = Command::new("chromium");
    command.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--no-first-run",
        "--disable-sync",
    ]);
    command.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-quic",
    ]);
    command.arg(format!("--user-data-dir={}", profile.display()));
    command
}

/// A new folder with a copy of the files in the shared folder `path`.
pub fn copy_of_shared(path: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for entry in std::fs::read_dir(shared(path)).unwrap().map(Result::unwrap) {
        std::fs::write(
            folder.path().join(entry.file_name()),
            std::fs::read(entry.path()).unwrap(),
        )
        .unwrap();
    }
    folder
}

/// Runs pdflatex on `name`.tex in `folder`, which must have no error.
pub fn pdflatex(folder: &Path, name: &str) {
    let run = pipe(
        Command::new("pdflatex").current_dir(folder).args([
            "-interaction=nonstopmode",
            "-halt-on-error",
            name,
        ]),
        b"",
    );
    let log = String::from_utf8_lossy(&run.stdout);
    assert!(
        run.status.success(),
        "pdflatex rejects {name}: {}",
        &log[log.find("\n!").unwrap_or(0)..]
    );
}

/// The text of `name`.pdf in `folder`.
pub fn pdf_text(folder: &Path, name: &str) -> String {
    output_of(
        Command::new("pdftotext")
            .arg(folder.join(format!("{name}.pdf")))
            .arg("-"),
        "",
    )
}

/// A copy of the HoTT book, with stand-ins for its images.
pub fn hott_book() -> tempfile::TempDir {
    let folder = copy_of_shared("corpus/hott");
    for name in ["cover-lores-front", "cover-lores-back", "torus-lores-bw"] {
        std::fs::write(
            folder.path().join(format!("{name}.png")),
            include_bytes!("../cases/files/dot.png"),
        )
        .unwrap();
    }
    folder
}
