//! Input that is wrong or extreme ends in a diagnostic, and never in a panic.

use mathc::{Compiler, Font, Format, Language, Options, Reading, Source, Style};
use mathc_ir::command::{Command, Environment};
use mathc_testsuite::{cases, fuzz};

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
    let is_symbol =
        |command: &Command| matches!(command.meaning, mathc_ir::command::Meaning::Symbol(_));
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
                let output =
                    compiler.compile(&Source::new("soup", &text), Reading::Detect(Style::Display));
                assert!(output.text.is_some() || output.has_errors(), "{text:?}");
                assert!(
                    output.is_document || output.text.is_none() || !output.has_errors(),
                    "{text:?}"
                );
                for diagnostic in &output.diagnostics {
                    assert!(diagnostic.report(false).contains("soup:"), "{text:?}");
                    assert!(!diagnostic.notes.is_empty(), "{diagnostic} gives no advice");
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
        for &format in Format::ALL
            .iter()
            .filter(|&&format| !matches!(format, Format::Bibtex | Format::Json))
        {
            let nested = |depth| {
                mathc::render(
                    &format!("{}x{}", open.repeat(depth), close.repeat(depth)),
                    language,
                    format,
                )
            };
            let fits = |error: mathc::Error| {
                error
                    .diagnostics
                    .iter()
                    .all(|diagnostic| diagnostic.code == "overflow")
            };
            assert!(nested(150).err().is_none_or(fits), "{open}");
            assert!(
                nested(20_000)
                    .unwrap_err()
                    .diagnostics
                    .iter()
                    .any(|diagnostic| diagnostic.code == "limit"),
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

#[test]
fn damaged_cases_pass_the_checks_of_the_fuzzer() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in cases::load().into_iter().flat_map(|file| file.cases) {
        let named = case.arguments.windows(2).rfind(|pair| pair[0] == "--from");
        let language = named
            .and_then(|pair| Language::from_name(&pair[1]))
            .unwrap_or(Language::Tex);
        for _ in 0..8 {
            let mut bytes = case.input.join("\n").into_bytes();
            let start = random.usize(..=bytes.len());
            let end = bytes.len().min(start + random.usize(..4));
            bytes.splice(start..end, SYNTAX[random.usize(..SYNTAX.len())].bytes());
            bytes.insert(0, random.u8(..));
            fuzz::exercise(language, &bytes);
        }
    }
}

#[test]
fn damaged_styles_pass_the_checks_of_the_fuzzer() {
    let style = include_str!("../../cases/files/short.bst");
    let words: Vec<_> = style.split(' ').collect();
    let mut random = fastrand::Rng::with_seed(1);
    for choice in 0..=u8::MAX {
        let mut damaged = words.clone();
        damaged[random.usize(..words.len())] = words[random.usize(..words.len())];
        fuzz::exercise_style(&[&[choice], damaged.join(" ").as_bytes()].concat());
    }
}

#[test]
fn text_becomes_neither_markup_nor_a_command() {
    const TEXT: &str = r#""><script>x</script><a onclick="y" ;LBz;SP9;"#;
    let inputs = [
        (
            Language::Tex,
            r"\text{…}\operatorname{…}\verb|…|\tag{…}\label{…}\ref{…}",
        ),
        (Language::Tex, r"\color{…}x"),
        (Language::Tex, r"\xymatrix{\text{…} \ar[r]^{\text{…}} & B}"),
        (
            Language::Tex,
            r"\title{…}\maketitle\section{…}\label{…}$x$ \ref{…}\index{…}\cite{…}\footnote{…}",
        ),
        (
            Language::Tex,
            r"$x$ \url{…}\href{…}{…}\href{javascript:x}{…}\includegraphics[alt={…}]{…}",
        ),
        (
            Language::Tex,
            "$x$ \\begin{…}a\\end{…}\\begin{verbatim}\n…\n\\end{verbatim}",
        ),
        (Language::Vertex, "words …;"),
        (
            Language::Symachin,
            r#"print "<script>;LBz;" "<a onclick=y>";"#,
        ),
        (
            Language::Bibtex,
            "@misc{k, author = {…}, title = {…}, doi = {…}, url = {javascript:…}}",
        ),
    ];
    let mut checked = 0;
    for (language, input) in inputs {
        for format in [Format::Html, Format::Svg, Format::MathMl, Format::Hpgl] {
            let options = Options::new()
                .from(language)
                .to(format)
                .font_size("4pt".parse().unwrap());
            let source = Source::new("in", input.replace('…', TEXT));
            let output = Compiler::new(options).compile(&source, Reading::Detect(Style::Display));
            checked += output
                .text
                .iter()
                .map(|text| fuzz::assert_inert(text, format))
                .count();
        }
    }
    assert!(checked >= 24, "only {checked} gave output");
}

#[test]
fn a_damaged_font_is_refused_or_used() {
    let has_mathematics = |bytes: &&[u8]| Font::from_bytes(bytes.to_vec()).is_ok();
    let whole = typst_assets::fonts().find(has_mathematics).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for round in 0..60 {
        let mut bytes = whole.to_vec();
        if round % 2 == 0 {
            bytes.truncate(whole.len() * round / 60);
        } else {
            (0..2000).for_each(|_| bytes[random.usize(..whole.len())] = random.u8(..));
        }
        let Ok(font) = Font::from_bytes(bytes) else {
            refused += 1;
            continue;
        };
        let formula =
            r"\left(\sqrt{\frac{\sum_i^n x}{\widehat{abc}}}\rule{1pt}{9em}\right)\overbrace{f'}";
        assert!(
            Compiler::new(Options::new().font(font))
                .formula(formula, Style::Display)
                .text
                .is_some()
        );
    }
    assert!((1..60).contains(&refused), "{refused}");
}
