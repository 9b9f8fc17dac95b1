//! End-to-end tests. They are one program, so that mathc is linked once.

mod algebra;
mod batch;
mod bibtex;
mod bibtex_command;
mod bibtex_reference;
mod books;
mod boxes;
mod browser;
mod build;
mod cases;
mod citations_reference;
mod command;
mod corpus;
mod diagrams;
mod docs;
mod engine_reference;
mod expansion_reference;
#[cfg(unix)]
mod extremes;
mod files;
mod katex;
mod library;
mod packages;
mod papers;
mod plot;
mod plot_reference;
mod provider;
mod robustness;
mod round_trip;
mod site;
mod styles_reference;
mod svg;
mod tex_programs;
mod texmf;
mod vertex_reference;

use std::path::Path;
use std::process::Command;

use mathc_testsuite::reference::pipe;

/// What a run of the command gave.
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

fn command() -> Command {
    Command::new(env!("CARGO_BIN_EXE_mathc-under-test"))
}

fn run_in(folder: &Path, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let output = pipe(
        command().current_dir(folder).args(arguments),
        input.as_ref(),
    );
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().expect("mathc was killed"),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// Runs the command in `cases/`.
fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    run_in(&mathc_testsuite::cases::folder(), arguments, input)
}
