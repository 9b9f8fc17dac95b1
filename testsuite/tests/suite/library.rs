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
