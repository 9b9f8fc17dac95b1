//! `mathc build`, `mathc check`, and the watching and serving of a site.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::Path;

use fastrand::Rng;
use mathc::{Compiler, Format, Options, Reading, Source};
use mathc_testsuite::process::SHORT;
use tempfile::TempDir;

use crate::run_in;
use crate::site::{Watcher, check_links, files, pages, save};

/// A folder with two documents that refer to each other, and what they read.
fn project() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let main = r"\documentclass{article}\externaldocument[n-]{more/notes}\title{Main}\begin{document}\maketitle
        \section{Base}\label{s}\includegraphics{dot} \ref{n-far} \cite{k}\footnote{Low.} \input{part}
        \section{Top}$x\overset{\ref{s}}{=}y$ \bibliographystyle{plain}\bibliography{refs}\end{document}";
    let sources = [
        ("in/main.tex", main.as_bytes()),
        ("in/part.tex", b"A part."),
        ("in/refs.bib", b"@misc{k, title={Tides}}"),
        ("in/dot.png", include_bytes!("../../cases/files/dot.png")),
        (
            "in/more/notes.vtx",
            br"\section{One}\section{Far}\label{far} $alp squ@$",
        ),
    ];
    fs::create_dir_all(folder.path().join("in/more")).unwrap();
    sources
        .iter()
        .for_each(|(path, bytes)| fs::write(folder.path().join(path), bytes).unwrap());
    folder
}

fn build(folder: &Path, options: &[&str]) -> String {
    let run = run_in(
        folder,
        &[&["build", "in", "--out-dir"], options].concat(),
        "",
    );
    assert_eq!(run.status, 0, "{}", run.stderr);
    run.stderr
}

#[test]
fn a_folder_becomes_a_linked_site() {
    let folder = project();
    assert!(build(folder.path(), &["out", "--split", "section"]).contains("0 warnings"));
    let pages = pages(&folder.path().join("out"));
    let names: Vec<_> = pages.keys().map(|path| path.file_stem().unwrap()).collect();
    assert_eq!(
        names,
        [
            "index",
            "main--references",
            "main--s",
            "main--top",
            "main",
            "notes--far",
            "notes--one",
            "notes"
        ]
    );
    assert!(check_links(&pages) > 30);
    let all: String = pages.into_values().collect();
    for wanted in [
        r#"<a href="more/notes--far.html#far">2</a>"#,
        r#"<mtext><a href="main--s.html#s">1</a></mtext>"#,
        "A part.",
        "<msup><mi>α</mi>",
    ] {
        assert!(all.contains(wanted), "no page has {wanted}");
    }
}

#[test]
fn only_changed_files_are_written_and_threads_change_nothing() {
    let folder = project();
    build(folder.path(), &["one", "--jobs", "1"]);
    build(folder.path(), &["many", "--jobs", "8"]);
    assert_eq!(
        files(&folder.path().join("one")),
        files(&folder.path().join("many"))
    );
    assert!(build(folder.path(), &["one"]).contains(" 0 files written"));
    save(&folder.path().join("in/part.tex"), "Another.");
    assert!(build(folder.path(), &["one"]).contains(" 1 file written"));
}

#[test]
fn an_input_is_never_overwritten_and_check_writes_nothing() {
    let folder = project();
    let before = files(folder.path());
    assert_eq!(
        run_in(
            folder.path(),
            &["build", "in/main.tex", "--out-dir", "in", "--to", "tex"],
            ""
        )
        .status,
        2
    );
    assert_eq!(run_in(folder.path(), &["check", "in"], "").status, 0);
    assert_eq!(files(folder.path()), before);
}

#[test]
fn a_page_with_errors_is_still_written() {
    let folder = project();
    save(&folder.path().join("in/part.tex"), "fine\nso $y^2^3$");
    let run = run_in(
        folder.path(),
        &[
            "build",
            "in",
            "--out-dir",
            "out",
            "--message-format",
            "short",
        ],
        "",
    );
    assert!(
        run.status == 1
            && run
                .stderr
                .starts_with("in/part.tex:2:8: error[double-script]"),
        "{}",
        run.stderr
    );
    assert!(
        fs::read_to_string(folder.path().join("out/main.html"))
            .unwrap()
            .contains("Top")
    );
}

#[test]
fn tex_comes_with_the_files_that_it_still_reads() {
    let folder = project();
    build(folder.path(), &["out", "--to", "tex"]);
    for name in ["part.tex", "refs.bib"] {
        let [copy, original] =
            ["out", "in"].map(|place| fs::read(folder.path().join(place).join(name)).unwrap());
        assert_eq!(copy, original);
    }
}

#[test]
fn watching_follows_the_files_that_options_name() {
    let folder = project();
    let (macros, page) = (
        folder.path().join("macros.tex"),
        folder.path().join("out/main.html"),
    );
    save(&folder.path().join("in/part.tex"), r"\word");
    save(&macros, r"\def\word{Old.}");
    let mut watcher = Watcher::start(
        folder.path(),
        &[
            "in",
            "--out-dir",
            "out",
            "--watch",
            "--macros",
            "macros.tex",
        ],
    );
    watcher.wait_for("Built");
    assert!(fs::read_to_string(&page).unwrap().contains("Old."));
    save(&macros, r"\def\word{New.}");
    while !fs::read_to_string(&page).unwrap().contains("New.") {
        watcher.wait_for("Built");
    }
}

#[test]
fn watching_survives_saves_by_rename_and_finds_new_files() {
    let folder = project();
    let mut watcher = Watcher::start(folder.path(), &["in", "--out-dir", "out", "--watch"]);
    watcher.wait_for("Built");
    for (source, page, text) in [
        ("part.tex", "main", "First."),
        ("part.tex", "main", "Second."),
        ("new.tex", "new", "Third."),
    ] {
        save(&folder.path().join("in").join(source), text);
        while !fs::read_to_string(folder.path().join(format!("out/{page}.html")))
            .is_ok_and(|page| page.contains(text))
        {
            watcher.wait_for("Built");
        }
    }
}

#[test]
fn the_server_gives_only_the_output_and_only_to_this_computer() {
    let folder = project();
    let mut watcher = Watcher::start(
        folder.path(),
        &["in", "--out-dir", "out", "--serve", "--port", "0"],
    );
    let address = watcher
        .wait_for("Serving on http://")
        .trim_end_matches('/')
        .to_owned();
    assert!(address.starts_with("127.0.0.1:"));
    watcher.wait_for("Built");
    let status = |path: &str, host: &str| {
        let mut stream = TcpStream::connect_timeout(&address.parse().unwrap(), SHORT).unwrap();
        stream.set_read_timeout(Some(SHORT)).unwrap();
        stream.set_write_timeout(Some(SHORT)).unwrap();
        write!(
            stream,
            "GET {path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n"
        )
        .unwrap();

        let mut answer = Vec::new();
        stream.read_to_end(&mut answer).unwrap();
        String::from_utf8_lossy(&answer[9..12]).into_owned()
    };
    let paths = [
        "/",
        "/more/notes.html",
        "/../in/main.tex",
        "/%2e%2e/in/main.tex",
        "/nothing",
    ];
    assert_eq!(
        paths.map(|path| status(path, &address)),
        ["200", "200", "404", "404", "404"]
    );
    assert_eq!(status("/", "elsewhere.example"), "403");
}

#[test]
fn any_series_of_edits_gives_the_bytes_of_a_clean_build() {
    const PIECES: &[&str] = &[
        "\n\n",
        "\n\n",
        "\n\n",
        "\n\n",
        "Words. ",
        r"\section{A}",
        r"\subsection{B}",
        r"\appendix ",
        r"\label{a}",
        r"\label{b}",
        r"\ref{a}",
        r"\cref{a,b}",
        r"\def\x{1}",
        r"\def\x{\section{C}}",
        r"\x ",
        r"$\x^2$",
        r"\begin{equation}y\label{b}\end{equation}",
        r"\footnote{n}",
        r"\begin{enumerate}\item ",
        r"\end{enumerate}",
        r"\item ",
        "{",
        "}",
        "$",
        r"\iffalse ",
        r"\iftrue ",
        r"\fi ",
        "%",
        r"\tableofcontents ",
        r"\newtheorem{lem}{Lemma}[section]",
        r"\begin{lem}t\end{lem}",
        r"\begin{verbatim}",
        r"\end{verbatim}",
        r"\makeatletter ",
        r"\bfseries ",
    ];
    let options = || Options::new().to(Format::Html).fragment(true);
    let mut rng = Rng::with_seed(6);
    for _ in 0..40 {
        let (mut pieces, mut compiler) = (Vec::new(), Compiler::new(options()));
        for _ in 0..60 {
            let at = rng.usize(..=pieces.len());
            pieces.splice(
                at..pieces.len().min(at + rng.usize(..4) / 3),
                (0..rng.usize(..3)).map(|_| PIECES[rng.usize(..PIECES.len())]),
            );
            let source = Source::new("edited.tex", pieces.concat());
            let [edited, clean] = [&mut compiler, &mut Compiler::new(options())].map(|compiler| {
                let output = compiler.compile(&source, Reading::Document);
                (
                    output.text.unwrap(),
                    output
                        .diagnostics
                        .iter()
                        .map(|found| found.report(false))
                        .collect::<String>(),
                )
            });
            assert_eq!(edited, clean, "{}", source.text());
        }
    }
}
