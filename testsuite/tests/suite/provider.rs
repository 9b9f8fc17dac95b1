//! Files in memory, alone and laid over the disk.

use std::fs;
use std::path::Path;

use mathc::{Compiler, Format, Language, Options, Output, Reading, Source};

fn codes(output: &Output) -> Vec<&str> {
    output.diagnostics.iter().map(|found| found.code).collect()
}

fn text_of(compiler: &mut Compiler, source: &Source) -> String {
    let output = compiler.compile(source, Reading::Document);
    assert_eq!(codes(&output), [""; 0]);
    output.text.unwrap().trim().to_owned()
}

#[test]
fn a_project_may_be_wholly_in_memory() {
    let mut compiler = Compiler::new(Options::new().to(Format::Html).disk(false));
    compiler.set_file("paper/ours.sty", r"\def\word{Packaged}");
    compiler.set_file("paper/parts/one.tex", r"\word\ \cite{key} \ref{o-far}");
    compiler.set_file("paper/other.tex", r"\section{Far}\label{far}");
    compiler.set_file(
        "paper/refs.bib",
        "@misc{key, author = {A. Writer}, title = {Remembered}}",
    );
    compiler.set_file("paper/dot.png", include_bytes!("../../cases/files/dot.png"));
    compiler.set_file("paper/unused.tex", "");
    let text = r"\documentclass{article}\usepackage{ours}\externaldocument[o-]{other}
        \begin{document}\input{parts/one}\includegraphics{dot}
        \bibliographystyle{plain}\bibliography{refs}\end{document}";
    let main = Source::new("paper/main.tex", text).in_folder("paper");

    let page = text_of(&mut compiler, &main);
    for part in ["Packaged", "Remembered", r#"src="dot.png""#] {
        assert!(page.contains(part), "no {part} in {page}");
    }

    let needed = [
        "dot.png",
        "other.tex",
        "ours.sty",
        "parts/one.tex",
        "refs.bib",
    ];
    assert_eq!(
        compiler.dependencies(&main, Reading::Document),
        needed.map(|name| Path::new("paper").join(name))
    );

    compiler.remove_file("paper/dot.png");
    let output = compiler.compile(&main, Reading::Document);
    assert_eq!(codes(&output), ["missing-file"]);
}

#[test]
fn an_unsaved_buffer_overrides_the_disk_until_it_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let part = folder.path().join("part.tex");
    fs::write(&part, "Saved.").unwrap();
    let main = Source::new("main.tex", r"\input{part}").in_folder(folder.path());
    let mut compiler = Compiler::new(Options::new().to(Format::Text));
    assert_eq!(text_of(&mut compiler, &main), "Saved.");

    for typed in ["Typed.", "Again."] {
        compiler.set_file(folder.path().join("elsewhere/../part.tex"), typed);
        assert_eq!(text_of(&mut compiler, &main), typed);
    }

    compiler.set_options(Options::new().to(Format::Tex).flatten(true));
    assert!(text_of(&mut compiler, &main).starts_with("Again."));

    assert!(compiler.remove_file(&part));
    assert!(!compiler.remove_file(&part));
    assert!(text_of(&mut compiler, &main).starts_with("Saved."));
}

#[test]
fn the_disk_can_be_hidden() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("part.tex"), "Saved.").unwrap();
    let main = Source::new("main.tex", r"\input{part}").in_folder(folder.path());
    let options = Options::new().to(Format::Text);
    let mut compiler = Compiler::new(options.clone());
    assert_eq!(text_of(&mut compiler, &main), "Saved.");

    compiler.set_options(options.disk(false));
    let output = compiler.compile(&main, Reading::Document);
    assert_eq!(codes(&output), ["missing-file"]);
}

#[test]
fn the_rules_of_access_hold_in_memory() {
    let options = Options::new().to(Format::Text).disk(false);
    let main = Source::new("main.tex", r"\input{../common/part}").in_folder("paper");
    let mut compiler = Compiler::new(options.clone());
    compiler.set_file("common/part.tex", "Shared.");
    let output = compiler.compile(&main, Reading::Document);
    assert_eq!(codes(&output), ["forbidden-file"]);

    compiler.set_options(options.root("common"));
    assert_eq!(text_of(&mut compiler, &main), "Shared.");
}

#[test]
fn a_script_includes_files_in_memory() {
    let mut compiler = Compiler::new(Options::new().from(Language::Symachin).disk(false));
    compiler.set_file("scripts/a.sm", "[a]: x;");
    let main = Source::new("main.sm", "include a.sm print $a;").in_folder("scripts");

    assert_eq!(text_of(&mut compiler, &main), "x");
    assert_eq!(
        compiler.dependencies(&main, Reading::Document),
        [Path::new("scripts/a.sm")]
    );
}
