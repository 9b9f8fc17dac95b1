//! The library as a program uses it.

use mathc::{Backend, Compiler, Element, Format, Input, Language, Options, Reading, Source, Style};

/// A backend from outside, which writes fractions with a slash.
struct Slashes;

impl Slashes {
    fn of(element: &Element) -> String {
        let parts: Vec<_> = element.children.iter().map(Self::of).collect();
        match (element.kind, element.text.as_str()) {
            ("command", r"\frac") => format!("({})/({})", parts[0], parts[1]),
            (_, text) => text.to_owned() + &parts.concat(),
        }
    }
}

impl Backend for Slashes {
    fn write(&self, input: &Input<'_>) -> String {
        Self::of(&input.tree())
    }
}

#[test]
fn a_backend_from_outside_sees_one_tree_for_every_language() {
    for (language, formula) in [
        (Language::Tex, r"\frac{a+1}{2}"),
        (Language::Vertex, "frac a + 1 over 2;"),
    ] {
        let output = Compiler::new(Options::new().from(language).backend(Slashes))
            .formula(formula, Style::Display);
        assert_eq!(output.text.as_deref(), Some("(a+1)/(2)"));
    }
}

#[test]
fn bytes_are_decoded_as_they_seem_or_as_named() {
    assert_eq!(Source::decode("a", b"\xb9\r\n").unwrap().text(), "¹\n");
    assert_eq!(
        Source::decode_as("a", b"\xb9", "latin2".parse().unwrap())
            .unwrap()
            .text(),
        "š"
    );
}

#[test]
fn an_error_displays_its_place() {
    let error = mathc::render(r"a + \foo", Language::Tex, Format::Svg).unwrap_err();
    assert_eq!(
        error.to_string(),
        r"<formula>:1:5: error[unknown-command]: unknown command `\foo`"
    );
}

#[test]
fn edits_and_new_options_give_what_a_fresh_compiler_gives() {
    let mut kept = Compiler::default();
    let vertex = Options::new().from(Language::Vertex);
    let steps = [
        (vertex.clone(), "$a1@$\n\n$b2$\n\n$@\\foo$"),
        (vertex.clone(), "New.\n\n$a1@$\n\n$b2$\n\n$@\\foo$"),
        (
            vertex.key_character(None),
            "New.\n\n$a1@$\n\n$b2$\n\n$@\\foo$",
        ),
        (Options::new(), "x^2"),
    ];
    for (options, text) in steps {
        kept.set_options(options.clone());
        let [kept, fresh] = [&mut kept, &mut Compiler::new(options)].map(|compiler| {
            format!(
                "{:?}",
                compiler.compile(&Source::new("a", text), Reading::Detect(Style::Display))
            )
        });
        assert_eq!(kept, fresh);
    }
}

#[test]
fn a_compiler_can_move_to_another_thread() {
    let mut compiler = Compiler::new(Options::new().to(Format::Tex));
    let output = std::thread::spawn(move || compiler.formula("x", Style::Inline))
        .join()
        .unwrap();
    assert_eq!(output.text.as_deref(), Some("x"));
}

/// A backend from outside, which lists each character and each `resolved` element with its span.
struct Listing;

impl Listing {
    fn text(element: &Element) -> String {
        match element.kind {
            "text" => element.text.clone(),
            _ => element.children.iter().map(Self::text).collect(),
        }
    }

    fn of(element: &Element) -> String {
        assert!(element.span.end < 1000, "{element:?}");
        match element.kind {
            "character" => format!("{}@{:?} ", element.text, element.span),
            "resolved" if !Self::text(element).is_empty() => format!("[{}] ", Self::text(element)),
            _ => element.children.iter().map(Self::of).collect(),
        }
    }
}

impl Backend for Listing {
    fn write(&self, input: &Input<'_>) -> String {
        Self::of(&input.tree())
    }

    fn writes_documents(&self) -> bool {
        true
    }
}

fn listing(text: &str, reading: Reading) -> String {
    let mut compiler = Compiler::new(Options::new().backend(Listing));
    let output = compiler.compile(&Source::new("a", text), reading);
    output.into_result().unwrap()
}

#[test]
fn an_element_out_of_a_macro_lies_at_its_call() {
    let formula = r"\def\m{x}a\m";
    let expected = "a@9..10 x@10..12 ";
    assert_eq!(listing(formula, Reading::Formula(Style::Inline)), expected);
    let alone = Compiler::new(Options::new().backend(Listing)).formula(formula, Style::Inline);
    assert_eq!(alone.text.unwrap(), expected);

    let document = r"\def\m{x}$a\m$";
    assert_eq!(listing(document, Reading::Document), "a@10..11 x@11..13 ");
}

#[test]
fn elements_have_their_numbers_and_references() {
    let formula = r"\begin{equation}\label{e}\text{\eqref{e}}\end{equation}";
    assert_eq!(
        listing(formula, Reading::Formula(Style::Display)),
        "[(1)] [(1)] "
    );

    let document = "\\ref{b}\n\n\\section{A}\\section{B}\\label{b}\\textsuperscript{\\ref{b}}";
    assert_eq!(listing(document, Reading::Document), "[2] [1] [2] [2] ");
}

fn page(text: &str) -> String {
    let mut compiler = Compiler::new(Options::new().to(Format::Html));
    let output = compiler.compile(&Source::new("notes.tex", text), Reading::Document);
    output.into_result().unwrap()
}

#[test]
fn a_page_has_the_title_and_the_language_of_its_metadata() {
    let plain = page("Text.");
    assert!(plain.contains(r#"<html lang="en">"#) && plain.contains("<title>notes</title>"));

    let german = page(r"\makeatletter\mathc@field{language}{}{de}\title{Über\\Ringe}Text.");
    assert!(german.contains(r#"<html lang="de">"#) && german.contains("<title>Über Ringe</title>"));
}

#[test]
fn a_page_names_its_authors_to_programs() {
    let html = page(
        r#"\documentclass{revtex4-2}\usepackage[ngerman]{babel}\begin{document}\title{T}
        \author{Ann}\email{a@pond}\affiliation{Pond \& Lake}\author{Bob}\affiliation{Hill}\keywords{frogs; toads}
        \begin{abstract}On $x^2+\frac{a}{b+1}$.\end{abstract}\maketitle\end{document}"#,
    );
    let tags = r#"<meta name="author" content="Ann">
<meta name="author" content="Bob">
<meta name="description" content="On x^2+a/(b+1).">
<meta name="keywords" content="frogs, toads">
<meta name="citation_title" content="T">
<meta name="citation_author" content="Ann">
<meta name="citation_author_institution" content="Pond &amp; Lake">
<meta name="citation_author_email" content="a@pond">
<meta name="citation_author" content="Bob">
<meta name="citation_author_institution" content="Hill">
"#;
    assert!(
        html.contains(tags) && html.contains(r#"<html lang="de">"#),
        "{}",
        &html[..900]
    );
}

#[test]
fn no_character_of_a_document_is_taken_for_a_placeholder() {
    let html = page("\\section{S}\\label{s}\n\n\u{100000} \\ref{s}");
    assert!(html.contains("<p>\u{100000} <a href=\"#s\">1</a></p>"));
}

#[test]
fn authors_with_several_lines_are_set_one_below_the_other_on_paper() {
    let sheet = |authors: &str| {
        let text = format!(r"\title{{T}}\author{{{authors}}}\maketitle");
        let mut compiler = Compiler::new(Options::new().to(Format::Svg));
        let output = compiler.compile(&Source::new("a", text), Reading::Document);
        output.into_result().unwrap()
    };
    assert_ne!(sheet(r"A\\P\and B\\H"), sheet(r"A\\P\quad B\\H"));
    assert_eq!(sheet(r"A\and B"), sheet(r"A\quad B"));
}
