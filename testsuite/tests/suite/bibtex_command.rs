//! `mathc bibtex`: the files that it finds and writes, and how it ends.

use std::fs;
use std::path::Path;

use mathc_testsuite::reference::pipe;

use crate::{command, run_in};

/// A style that writes each key, its `crossref` and its title.
const STYLE: &str = r#"ENTRY {title} {} {}
FUNCTION {shown} { duplicate$ missing$ { pop$ "-" } 'skip$ if$ write$ }
FUNCTION {misc} { cite$ " " * write$ crossref shown " " write$ title shown newline$ }
READ ITERATE {call.type$}"#;

fn folder_with(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    folder
}

fn job(citations: &str, style: &str, database: &[u8]) -> tempfile::TempDir {
    let aux = format!("{citations}\n\\bibstyle{{own}}\n\\bibdata{{works}}\n");
    folder_with(&[
        ("job.aux", aux.as_bytes()),
        ("own.bst", style.as_bytes()),
        ("works.bib", database),
    ])
}

fn text_of(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

/// What `steps` leave on the stack, a line for each value from the top, and whether they ran without an error.
fn results(steps: &str) -> (String, bool) {
    let style = format!(
        "ENTRY {{}} {{}} {{}} INTEGERS {{n}} STRINGS {{s}} FUNCTION {{misc}} {{ {steps} stack$ }} READ EXECUTE {{misc}}"
    );
    let folder = job(r"\citation{*}", &style, b"");
    let run = run_in(folder.path(), &["bibtex", "-terse", "job"], "");
    (run.stdout, run.status == 0)
}

#[test]
fn the_built_in_functions() {
    let cases = [
        ("#7 #2 - #1 + #2 #1 > #2 #1 <", "0\n1\n6\n"),
        (r#""a" "b" * "ab" = "a" add.period$"#, "a.\n1\n"),
        (
            r#""abcde" #2 #2 substring$ "abcde" #-2 #3 substring$ "a" #2 #1 substring$"#,
            "\nbcd\nbc\n",
        ),
        (
            r#""A" chr.to.int$ #66 int.to.chr$ #-3 int.to.str$ quote$"#,
            "\"\n-3\nB\n65\n",
        ),
        (r#"" " empty$ "a" empty$ "a" missing$"#, "0\n0\n1\n"),
        (r#""a" "b" swap$ duplicate$ "c" pop$"#, "a\na\nb\n"),
        (
            r#""A and B C" num.names$ "A and B C" #2 "{ll}, {f.}" format.name$"#,
            "C, B.\n2\n",
        ),
        (
            r#""{\ss}a" text.length$ "{ab}c" #1 text.prefix$ "a-{\o}" purify$ "Ab" "u" change.case$"#,
            "AB\na o\n{a}\n2\n",
        ),
        (r#""Ai{\oe}" width$ entry.max$"#, "500\n1806\n"),
        (
            r#"#3 'n := "" 's := { n } { s "x" * 's := n #1 - 'n := } while$ s"#,
            "xxx\n",
        ),
        // The functions of `if$`, `while$` and `:=` need not stand right before them.
        (
            r#"#0 { "yes" } { "no" } swap$ if$ #5 'n skip$ := { #0 } 'n skip$ while$ n"#,
            "5\nyes\n",
        ),
    ];
    for (steps, expected) in cases {
        assert_eq!(results(steps), (expected.to_owned(), true), "{steps}");
    }
}

#[test]
fn a_wrong_type_is_an_error_and_the_run_goes_on() {
    let (log, is_sound) = results(r#""a" { "then" } { "else" } if$ #1 "b" +"#);
    let lines: Vec<_> = log
        .lines()
        .filter(|line| !line.starts_with("---line 1 of file own.bst"))
        .collect();
    assert!(!is_sound);
    assert_eq!(
        lines,
        [
            "expected an integer, and found the string \"a\"",
            "expected an integer, and found the string \"b\"",
            "0",
            "(There were 2 error messages)"
        ]
    );
}

#[test]
fn what_does_not_end_is_stopped() {
    let endless = [
        ("{ #1 } 'skip$ while$", "too many steps"),
        ("{ #1 } { #1 } while$", "stack has grown"),
        (r#""x" { #1 } { duplicate$ * } while$"#, "stopped here"),
        ("call.type$", "call each other"),
    ];
    for (steps, reason) in endless {
        let style =
            format!("ENTRY {{}} {{}} {{}} FUNCTION {{misc}} {{ {steps} }} READ ITERATE {{misc}}");
        let folder = job(r"\citation{a}", &style, b"@misc{a,}");
        let run = run_in(folder.path(), &["bibtex", "job"], "");
        assert_eq!(run.status, 2);
        assert!(
            run.stderr.contains("error[limit]") && run.stderr.contains(reason),
            "{steps}: {}",
            run.stderr
        );
    }
}

#[test]
fn included_files_and_cross_references() {
    let database = b"@misc{a, crossref={p}} @misc{b, title={B}} @misc{p, title={Parent}}";
    let folder = job("\\citation{b}\n\\@input{part.aux}", STYLE, database);
    fs::write(
        folder.path().join("part.aux"),
        "\\relax\n\\citation{a,absent}\n",
    )
    .unwrap();

    let run = run_in(folder.path(), &["bibtex", "job.aux"], "");
    assert_eq!(
        (run.status, &*text_of(folder.path(), "job.bbl")),
        (0, "b - B\na - Parent\n")
    );
    assert_eq!(run.stdout, text_of(folder.path(), "job.blg"));
    assert_eq!(
        run.stdout.lines().skip(1).collect::<Vec<_>>(),
        [
            "The top-level auxiliary file: job.aux",
            "A level-1 auxiliary file: part.aux",
            "The style file: own.bst",
            "Database file #1: works.bib",
            "Warning--I didn't find a database entry for \"absent\"",
            "(There was 1 warning)",
        ]
    );

    for option in ["-min-crossrefs=1", "--min-crossrefs=1"] {
        let run = run_in(folder.path(), &["bibtex", option, "-terse", "job"], "");
        assert!(run.stdout.starts_with("Warning--"), "{}", run.stdout);
        assert_eq!(
            text_of(folder.path(), "job.bbl"),
            "b - B\na p Parent\np - Parent\n"
        );
    }
}

#[test]
fn bytes_pass_through_and_long_lines_are_broken() {
    let title = [
        b"G\xf6del \xf4\x8f\xbe\x80 ".as_slice(),
        &[b'x'; 70],
        b" end",
    ]
    .concat();
    let folder = job(
        r"\citation{a}",
        STYLE,
        &[b"@misc{a, title={".as_slice(), &title, b"}}"].concat(),
    );

    assert_eq!(run_in(folder.path(), &["bibtex", "job"], "").status, 0);
    let expected = [
        b"a - G\xf6del \xf4\x8f\xbe\x80\n  ".as_slice(),
        &[b'x'; 70],
        b" end\n",
    ]
    .concat();
    assert_eq!(fs::read(folder.path().join("job.bbl")).unwrap(), expected);
}

#[test]
fn a_database_is_read_as_bibtex_reads_it() {
    let database = b"% @misc{a, title={Seen}}\n@comment{@misc{b, title={Kept} note={Lost}}}\n@misc{c, % title={Lost}\n}";
    let folder = job(r"\citation{*}", STYLE, database);
    let run = run_in(folder.path(), &["bibtex", "job"], "");

    assert_eq!(
        (run.status, &*text_of(folder.path(), "job.bbl")),
        (2, "a - Seen\nb - Kept\nc - -\n")
    );
    assert!(run.stderr.contains("works.bib:2:32"), "{}", run.stderr);
    assert!(
        run.stdout.ends_with("(There were 2 error messages)\n"),
        "{}",
        run.stdout
    );
}

#[test]
fn files_are_found_along_the_search_paths() {
    let folder = folder_with(&[
        (
            "job.aux",
            b"\\citation{*}\n\\bibstyle{own}\n\\bibdata{near,far.bib,home}\n",
        ),
        ("tree/bibtex/bst/own/own.bst", STYLE.as_bytes()),
        ("near.bib", b"@misc{near,}"),
        ("shelf/deep/far.bib", b"@misc{far,}"),
        ("home/bibtex/bib/mine/home.bib", b"@misc{home,}"),
    ]);
    let run = |search_path: &str| {
        let mut command = command();
        command
            .current_dir(folder.path())
            .args(["bibtex", "job", "--texmf", "tree"]);
        command
            .env("BIBINPUTS", search_path)
            .env_remove("BSTINPUTS")
            .env("TEXMFHOME", "home");
        (
            pipe(&mut command, b"").status.code(),
            text_of(folder.path(), "job.bbl"),
        )
    };

    // An empty element stands for the usual places.
    assert_eq!(
        run("shelf//:"),
        (Some(0), "near - -\nfar - -\nhome - -\n".to_owned())
    );
    assert_eq!(run(".:shelf"), (Some(2), "near - -\n".to_owned()));
    assert!(
        text_of(folder.path(), "job.blg").contains("\nI couldn't open database file far.bib\n")
    );
}

#[test]
fn the_exit_statuses_are_those_of_bibtex() {
    let folder = folder_with(&[
        ("empty.aux", b"\\relax\n"),
        ("spaced.aux", b"\\citation{a, b}\n"),
    ]);
    let run = |job| run_in(folder.path(), &["bibtex", job], "");

    assert_eq!(run("absent").status, 1);
    assert_eq!(run("empty").status, 2);
    assert!(
        text_of(folder.path(), "empty.blg")
            .contains("\nI found no \\citation commands---while reading file empty.aux\n")
    );
    assert!(run("spaced").stderr.contains("spaced.aux:1:13"));
}

#[test]
fn a_style_or_a_list_that_cannot_be_read_is_reported() {
    let damaged = b"% G\xc3\xb6del \xc3\xa9t\xc3\xa9 \xc3\xa0 \xc3\xbc\xc3\x9f\xc3\xa4\xc3\xa4\xc3\xa4\xc3\xa4\xc3\xa4 \xff\x00\x01\n";
    let folder = folder_with(&[
        (
            "t.tex",
            br"\cite{a}\bibliographystyle{own}\bibliography{works}",
        ),
        ("works.bib", b"@misc{a, title={A}}"),
        ("own.bst", damaged),
        ("t.bbl", damaged),
        ("CUT.BST", b"ENTRY {} {} {}"),
    ]);

    let run = run_in(folder.path(), &["t.tex", "--to", "text"], "");
    assert!(run.stdout.contains("[1] A."), "{}", run.stdout);
    for name in ["own.bst", "t.bbl"] {
        assert!(
            run.stderr.contains(&format!("cannot read `{name}`")),
            "{}",
            run.stderr
        );
    }

    let run = run_in(folder.path(), &["works.bib", "--style", "CUT.BST"], "");
    assert!(
        run.status == 1 && run.stderr.contains("never reads"),
        "{}",
        run.stderr
    );
}
