//! What must hold for any input. The fuzzers and the seeded tests share it.

use mathc::{Compiler, Format, Language, Options, Reading, Source, Stage, Style, bibtex};

use crate::plot;

/// Compiles `bytes` after the first, which chooses the format and the options. Anything wrong is a panic.
pub fn exercise(language: Language, bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else {
        return;
    };
    let source = match Source::decode("fuzz", bytes) {
        Ok(source) => source,
        Err(error) => return assert!(error.diagnostics[0].report(false).contains("fuzz:")),
    };
    let (format, is_set) = (
        Format::ALL[usize::from(choice) % Format::ALL.len()],
        |bit: u8| choice >> bit & 1 == 1,
    );
    // The usual limits of algebra allow work of many seconds.
    let options = Options::new()
        .from(language)
        .to(format)
        .max_terms(20_000)
        .max_work(2_000_000)
        .max_digits(1000);
    let options = options
        .fragment(true)
        .svg_math(is_set(5))
        .expand(is_set(5))
        .normalize(is_set(6));
    let styles = [
        "plain", "unsrt", "alpha", "abbrv", "plainnat", "IEEEtran", "amsalpha", "mnras",
    ];
    let options = match language {
        Language::Bibtex => {
            options.bibliography_style_named(styles[usize::from(choice >> 2) % styles.len()])
        }
        _ => options,
    };
    let options = options.bibliography_rules(if is_set(6) {
        bibtex::Rules::Pedantic
    } else {
        bibtex::Rules::Improved
    });
    let options = match format {
        Format::Bibtex if language != Language::Bibtex => {
            options.emit(Stage::ALL[usize::from(choice >> 5) % Stage::ALL.len()])
        }
        _ => options.strokes(is_set(7)),
    };
    let readings = [
        Reading::Detect(Style::Display),
        Reading::Document,
        Reading::Formula(Style::Inline),
        Reading::Formula(Style::Display),
    ];
    let output = Compiler::new(options)
        .compile(&source, readings[usize::from(choice >> 3) % readings.len()]);
    for diagnostic in &output.diagnostics {
        // The place is in the input, or in a file that the input writes with `filecontents`.
        let report = diagnostic.report(false);
        assert!(
            report.contains("fuzz") || report.contains("┌─ "),
            "{diagnostic:?} has no place"
        );
    }
    match &output.text {
        Some(text) => assert_inert(text, format),
        None => assert!(output.has_errors(), "there is neither output nor an error"),
    }
}

/// Works that a style is run on.
const WORKS: &str = include_str!("../cases/files/works.bib");

/// Runs `bytes` after the first as a `.bst` file. That byte chooses what is made of the list.
pub fn exercise_style(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else {
        return;
    };
    let Ok(style) = Source::decode("fuzz.bst", bytes) else {
        return;
    };

    let format = [Format::Tex, Format::Tex, Format::Text, Format::Html][usize::from(choice % 4)];
    let options = Options::new()
        .from(Language::Bibtex)
        .to(format)
        .fragment(true)
        .bibliography_style_file(&style);
    let output = Compiler::new(options).compile(&Source::new("fuzz.bib", WORKS), Reading::Document);
    for diagnostic in &output.diagnostics {
        assert!(
            diagnostic.report(false).contains("fuzz"),
            "{diagnostic:?} has no place"
        );
    }
    assert_inert(&output.text.expect("a list always has output"), format);
}

/// Checks that nothing in the input has become markup or a command in `text`.
pub fn assert_inert(text: &str, format: Format) {
    match format {
        Format::Svg | Format::MathMl => assert_inert_markup(text),
        Format::Html => assert_inert_tags(text),
        Format::Hpgl => drop(plot::hpgl(text)),
        Format::Calcomp if !text.is_empty() => drop(plot::calcomp(text)),
        _ => {}
    }
}

fn assert_inert_markup(text: &str) {
    roxmltree::Document::parse(text).unwrap_or_else(|error| panic!("{error}: {text}"));
    assert_inert_tags(text);
}

/// Since `<`, `>` and `"` of the input are always escaped, those that are left delimit tags and values.
fn assert_inert_tags(text: &str) {
    for tag in text
        .split('<')
        .skip(1)
        .map(|rest| rest.split_once('>').expect("a tag is not closed").0)
    {
        assert!(
            !["script", "iframe", "object", "embed"]
                .iter()
                .any(|name| tag.starts_with(name)),
            "{tag}"
        );
        let parts: Vec<_> = tag.split('"').collect();
        assert!(parts.len() % 2 == 1, "{tag}");
        for [before, value] in parts.as_chunks().0 {
            let name = before.rsplit(' ').next().unwrap_or_default();
            assert!(name.ends_with('=') && !name.starts_with("on"), "{tag}");
            assert!(
                !(name.ends_with("href=")
                    && value.trim_start().to_lowercase().starts_with("javascript:")),
                "{tag}"
            );
        }
    }
}
