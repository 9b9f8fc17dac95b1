//! Input that is wrong or extreme ends in a diagnostic, and never in a panic.

use mathc::{Compiler, Format, Language, Options, Reading, Source, Style};
use mathc_ir::command::{Command, Environment};

const SYNTAX: &[&str] = &[
    "{",
    "}",
    "{",
    "}",
    "[",
    "]",
    "^",
    "_",
    "'",
    "&",
    r"\\",
    "$",
    "$$",
    "#1",
    "%",
    "\n",
    "\n\n",
    " ",
    " ",
    "(",
    ".",
    "*",
    "@",
    "x",
    "2",
    "é",
    "速",
    "\u{301}",
    "\0",
    "\\",
    "1em",
    "{red}",
    "{c|l}",
    r"\left(",
    r"\right)",
    r"\[",
    r"\]",
    r"\(",
    r"\)",
    " frac ",
    " over ",
    ";",
    " sum ",
    " to ",
    " matrix 2 cols ",
    " endmatrix ",
    " words ",
    " padsp ",
    " an ",
    "vv",
    "UU",
    "&lt;",
];

/// A random run of syntax, commands and environments.
pub(crate) fn soup(random: &mut fastrand::Rng, commands: &[&str], environments: &[&str]) -> String {
    let piece = |_| match random.u8(..10) {
        0..6 => SYNTAX[random.usize(..SYNTAX.len())].to_owned(),
        6..9 => format!("{} ", commands[random.usize(..commands.len())]),
        _ => format!(
            r"\{}{{{}}}",
            ["begin", "end"][usize::from(random.bool())],
            environments[random.usize(..environments.len())]
        ),
    };
    (0..12).map(piece).collect::<Vec<_>>().concat()
}

#[test]
fn random_input_gives_output_or_an_error_in_the_right_place() {
    let is_symbol = |command: &Command| matches!(command.meaning, mathc_ir::command::Meaning::Symbol(_));
    let commands: Vec<_> = Command::all_in_math()
        .chain(Command::all_in_text())
        .filter(|c| !is_symbol(c))
        .map(|c| c.name)
        .collect();
    let environments: Vec<_> = Environment::names().collect();
    let mut random = fastrand::Rng::with_seed(1);
    for &language in Language::ALL {
        for &format in Format::ALL {
            let mut compiler = Compiler::new(Options::new().from(language).to(format));
            for _ in 0..500 {
                let text = soup(&mut random, &commands, &environments);
                let output = compiler.compile(&Source::new("soup", &text), Reading::Detect(Style::Display));
                assert!(output.text.is_some() || output.has_errors(), "{text:?}");
                assert!(output.is_document || output.text.is_none() || !output.has_errors(), "{text:?}");
                for diagnostic in &output.diagnostics {
                    assert!(diagnostic.report(false).contains("soup:"), "{text:?}");
                    assert_ne!(diagnostic.code, "limit", "{text:?}");
                }
            }
        }
    }
}

#[test]
fn deep_nesting_works_up_to_the_limit_and_is_an_error_past_it() {
    let nestings = [
        (Language::Tex, "{", "}"),
        (Language::Tex, r"\sqrt ", ""),
        (Language::Tex, r"\frac1{", "}"),
        (Language::Tex, "x^{", "}"),
        (Language::Tex, r"\left(", r"\right)"),
        (Language::Tex, r"\boxed{", "}"),
        (Language::Tex, r"\begin{pmatrix}", r"\end{pmatrix}"),
        (Language::Vertex, "abs ", ""),
    ];
    for (language, open, close) in nestings {
        for &format in Format::ALL.iter().filter(|&&format| format != Format::Bibtex) {
            let nested = |depth| {
                mathc::render(&format!("{}x{}", open.repeat(depth), close.repeat(depth)), language, format)
            };
            let fits = |error: mathc::Error| {
                error.diagnostics.iter().all(|diagnostic| diagnostic.code == "overflow")
            };
            assert!(nested(150).err().is_none_or(fits), "{open}");
            assert!(
                nested(20_000).unwrap_err().diagnostics.iter().any(|diagnostic| diagnostic.code == "limit"),
                "{open}"
            );
        }
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let error = mathc::render(&"}".repeat(5000), Language::Tex, Format::Tex).unwrap_err();
    assert_eq!(error.diagnostics.len(), 101);
}
