//! Real databases, against the real BibTeX.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use mathc::bibtex::{Case, Rules, Style, add_period, split_names};
use mathc_testsuite::reference::{output_of, pipe, shared};

use crate::run;

fn databases() -> [PathBuf; 4] {
    let installed = |name| {
        output_of(Command::new("kpsewhich").arg(name), "")
            .trim()
            .into()
    };
    [
        shared("corpus/stacks/my.bib"),
        shared("corpus/hott/references.bib"),
        installed("tugboat.bib"),
        installed("typeset.bib"),
    ]
}

/// The .bbl that BibTeX makes of all of `database`, in the style that is `name` or else `program`.
fn bibtex(database: &PathBuf, name: &str, program: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("all.bib"), fs::read(database).unwrap()).unwrap();
    fs::write(folder.path().join("own.bst"), program).unwrap();
    fs::write(
        folder.path().join("all.aux"),
        format!("\\citation{{*}}\n\\bibdata{{all}}\n\\bibstyle{{{name}}}\n"),
    )
    .unwrap();
    // It fails for faults in a database, and still writes its list.
    pipe(
        Command::new("bibtex").arg("all").current_dir(folder.path()),
        b"",
    );
    String::from_utf8_lossy(&fs::read(folder.path().join("all.bbl")).unwrap()).into_owned()
}

fn squeezed(text: &str) -> String {
    text.split_ascii_whitespace().collect()
}

#[test]
#[ignore = "needs MATHC_SHARED and BibTeX"]
fn the_four_styles() {
    let mut entries = 0;
    for (database, style) in databases()
        .iter()
        .flat_map(|database| Style::ALL.iter().map(move |style| (database, style.name())))
    {
        let ours = run(
            &[database.to_str().unwrap(), "--pedantic", "--style", style],
            "",
        )
        .stdout;
        let [ours, theirs] = [ours, bibtex(database, style, "")]
            .map(|list| list.split(r"\bibitem").map(squeezed).collect::<Vec<_>>());
        let different: Vec<_> = ours
            .iter()
            .zip(&theirs)
            .filter(|(ours, theirs)| ours != theirs)
            .collect();
        println!(
            "{:?} in {style}: {} of {} entries differ",
            database.file_name().unwrap(),
            different.len(),
            theirs.len() - 1
        );
        assert!(
            ours.len() == theirs.len() && different.is_empty(),
            "{:?}",
            different.first()
        );
        entries += theirs.len() - 1;
    }
    assert!(entries >= 6_550 * Style::ALL.len(), "{entries}");
}

const PATTERNS: [&str; 5] = [
    "{ff~}{vv~}{ll}{, jj}",
    "{f.~}{vv~}{ll}{, jj}",
    "{v{}}{l{}}",
    "<{ll{ }}{, f{.}.}{ vv~~}>",
    "{vv }{l.}{ j}",
];

/// A style that prints each title and name, and then what each function makes of it. A `␣` stands for a space,
/// so that BibTeX breaks no line.
fn program() -> String {
    let names: String = PATTERNS
        .iter()
        .map(|pattern| format!("list at \"{pattern}\" format.name$ show "))
        .collect();
    format!(
        r#"ENTRY {{ author editor title }} {{}} {{}}  INTEGERS {{ at }}  STRINGS {{ list rest }}
        FUNCTION {{show}} {{ 'rest := {{ rest "" = #0 = }} {{ rest #1 #1 substring$ duplicate$ " " = {{ pop$ "␣" }} 'skip$ if$ write$
            rest #2 global.max$ substring$ 'rest := }} while$ "¶" write$ newline$ }}
        FUNCTION {{names}} {{ duplicate$ empty$ 'pop$ {{ 'list := "names" show list show list num.names$ int.to.str$ show #1 'at :=
            {{ at list num.names$ > #0 = }} {{ {names} at #1 + 'at := }} while$ }} if$ }}
        FUNCTION {{default.type}} {{ author names editor names title empty$ 'skip$ {{ "title" show title show title add.period$ show
            title "t" change.case$ show title "l" change.case$ show title "u" change.case$ show title purify$ show
            title text.length$ int.to.str$ show title #12 text.prefix$ show }} if$ }}
        READ ITERATE {{default.type}}"#
    )
}

#[test]
#[ignore = "needs MATHC_SHARED and BibTeX"]
fn the_string_functions() {
    let (rules, mut count) = (Rules::Pedantic, 0);
    for database in databases() {
        let printed = bibtex(&database, "own", &program()).replace('␣', " ");
        let mut lines = printed.split_terminator("¶\n");
        while let (Some(kind), Some(text)) = (lines.next(), lines.next()) {
            let ours: Vec<_> = if kind == "title" {
                let cases = [Case::Title, Case::Lower, Case::Upper]
                    .map(|case| rules.change_case(text, case));
                [add_period(text)]
                    .into_iter()
                    .chain(cases)
                    .chain([
                        rules.purify(text),
                        rules.text_length(text).to_string(),
                        rules.text_prefix(text, 12),
                    ])
                    .collect()
            } else {
                let names = split_names(text);
                let formatted = names.iter().flat_map(|name| {
                    PATTERNS.map(|pattern| rules.name(name).format(pattern).unwrap())
                });
                [names.len().to_string()]
                    .into_iter()
                    .chain(formatted)
                    .collect()
            };
            for (ours, theirs) in ours.iter().zip(lines.by_ref()) {
                // BibTeX may cut a UTF-8 character in two, which no string of Rust can hold.
                assert!(
                    ours == theirs || (theirs.contains('\u{fffd}') && !text.is_ascii()),
                    "`{text}` gives `{ours}`, not `{theirs}`"
                );
                count += 1;
            }
        }
    }
    println!("{count} results agree");
    assert!(count >= 92_500);
}
