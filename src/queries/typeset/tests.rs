//! What an edit has read again, and what only the queries can see of a document.

use std::sync::atomic::{AtomicUsize, Ordering};

use mathc_ir::document::Author;
use salsa::Setter;

use super::outline::Outline;
use super::*;
use crate::queries::database::Database;
use crate::queries::{File, Origin, Settings};
use crate::{Format, Language, Options, Reading, Source};

/// How many blocks are read again, and how many rendered again, when `old` becomes `new` in `text`.
///
/// The output must then be that of a build from nothing.
fn work_after(text: &str, old: &str, new: &str) -> [usize; 2] {
    let renders = Arc::<AtomicUsize>::default();
    let count = Arc::clone(&renders);
    let mut db = Database::observed(move |query| {
        count.fetch_add(usize::from(query == "render"), Ordering::Relaxed);
    });
    let (settings, file) = inputs(&db, text);
    let (before, _) = build(&db, settings, file);

    let edited = text.replacen(old, new, 1);
    assert_ne!(edited, text);
    renders.store(0, Ordering::Relaxed);
    file.set_source(&mut db).to(Source::new("test", &edited));
    let (after, output) = build(&db, settings, file);

    let clean = Database::default();
    let (settings, file) = inputs(&clean, &edited);
    assert_eq!(output, build(&clean, settings, file).1);

    let is_new = |outline: &&Arc<Outline>| !before.iter().any(|old| Arc::ptr_eq(old, outline));
    [
        after.iter().filter(is_new).count(),
        renders.load(Ordering::Relaxed),
    ]
}

fn inputs(db: &Database, text: &str) -> (Settings, File) {
    let options = Options::new().to(Format::Html);
    let analysis = Arc::new(options.analysis());
    let settings = Settings::new(db, analysis, options.synthesis(), Arc::default());
    (
        settings,
        File::new(db, Source::new("test", text), Reading::Document),
    )
}

/// The outlines of a document, and its output.
fn build(db: &Database, settings: Settings, file: File) -> (Vec<Arc<Outline>>, String) {
    let document = Document::new(db, Origin::Given(file), Language::Tex, settings);
    let output = crate::queries::compile(db, document).text.clone();
    let blocks = walk(db, document).blocks.iter();
    (
        blocks.map(|placed| Arc::clone(&placed.outline)).collect(),
        output,
    )
}

/// `start`, and then 100 sections of one paragraph each, in which every tenth has `extra`.
fn sections(start: &str, extra: &str) -> String {
    let section = |index| {
        let extra = if index % 10 == 0 { extra } else { "" };
        format!("\\section{{S{index}}}\\label{{s{index}}}\n\nText {index}. {extra}\n\n")
    };
    format!(
        "{start}\n\nSee \\ref{{s99}}.\n\n{}",
        (0..100).map(section).collect::<String>()
    )
}

#[test]
fn a_draft_with_its_placeholders_filled_is_the_block_read_again() {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/paper.tex");
    let (mut db, options) = (Database::default(), Options::new().to(Format::Html));
    let settings = Settings::new(
        &db,
        Arc::new(options.analysis()),
        options.synthesis(),
        Arc::default(),
    );
    let page = |db: &Database| {
        let document = Document::new(db, Origin::Path(path.clone()), Language::Tex, settings);
        let drafts = walk(db, document)
            .blocks
            .iter()
            .filter(|placed| placed.outline.draft.is_some());
        (
            drafts.count(),
            crate::queries::compile(db, document).text.clone(),
        )
    };
    let (none, read_again) = page(&db);
    settings.set_inputs(&mut db).to([path.clone()].into());
    let (some, filled) = page(&db);
    assert!(none == 0 && some > 5, "{none}, {some}");
    assert_eq!(filled, read_again);
}

fn metadata_of(text: &str) -> Metadata {
    let (db, options) = (Database::default(), Options::new().to(Format::Text));
    let analysis = Arc::new(options.analysis());
    let settings = Settings::new(&db, analysis, options.synthesis(), Arc::default());
    let file = File::new(&db, Source::new("test", text), Reading::Document);
    let document = Document::new(&db, Origin::Given(file), Language::Tex, settings);

    typeset(&db, document).metadata.clone()
}

#[test]
fn fields_and_the_abstract_make_the_metadata() {
    let text = r"\makeatletter \mathc@field{title}{}{On  $x$}
        \mathc@field{author}{}{Ann\mathc@and Bob} \mathc@field{affiliation}{}{Pond}
        \mathc@field{author}{}{Cy} \mathc@field{email}{}{cy@hill} \mathc@field{note}{}{Funded}
        \mathc@field{keywords}{}{rings, free groups; fields} \mathc@field{date}{}{May}
        \mathc@titleblock{Shown}{}{} \begin{abstract}One \emph{two}.\par Three.\end{abstract}";

    let at_pond = |name: &str| Author {
        name: name.into(),
        affiliations: vec!["Pond".into()],
        ..Author::default()
    };
    let cy = Author {
        name: "Cy".into(),
        emails: vec!["cy@hill".into()],
        notes: vec!["Funded".into()],
        ..Author::default()
    };
    let expected = Metadata {
        title: Some("On x".into()),
        authors: vec![at_pond("Ann"), at_pond("Bob"), cy],
        abstract_text: Some("One two. Three.".into()),
        keywords: vec!["rings".into(), "free groups".into(), "fields".into()],
        date: Some("May".into()),
        ..Metadata::default()
    };
    assert_eq!(metadata_of(text), expected);
}

#[test]
fn names_and_affiliations_that_are_laid_out_by_hand_are_taken_apart() {
    let text = r"\title{T}\author{Ann Fox$^1$, Bob Gray, Jr.$^{1,2}$ and Cy Hall\textsuperscript{2} \\ $^1$Pond \\ $^2$Hill
        \and Di Ives\thanks{Funded.} \\ Lake \\ Town \\ \texttt{di@lake}}\maketitle";
    let authors = metadata_of(text).authors;

    let places: Vec<_> = authors
        .iter()
        .map(|author| (&*author.name, author.affiliations.join("; ")))
        .collect();
    let expected = [
        ("Ann Fox", "Pond"),
        ("Bob Gray, Jr.", "Pond; Hill"),
        ("Cy Hall", "Hill"),
        ("Di Ives", "Lake, Town"),
    ];
    assert_eq!(
        places,
        expected.map(|(name, places)| (name, places.to_owned()))
    );
    assert_eq!(
        (&authors[3].emails[..], &authors[3].notes[..]),
        (&["di@lake".to_owned()][..], &["Funded.".to_owned()][..])
    );
}

#[test]
fn an_edit_repeats_only_the_work_that_it_affects() {
    let text = sections(r"\def\x{y}", r"$\x$");
    assert_eq!(work_after(&text, "Text 50", "Words 50"), [1, 1]);
    assert_eq!(
        work_after(&text, r"\def", "Text before a definition.\n\n\\def"),
        [1, 1]
    );

    // The new heading, the two after it, and the reference to one of those.
    assert_eq!(
        work_after(&text, r"\section{S98}", "\\section{New}\n\n\\section{S98}"),
        [1, 4]
    );
}

#[test]
fn a_changed_macro_repeats_only_the_blocks_that_read_it() {
    let text = sections(r"\def\x{\y}\def\y{a}\def\unused{b}", r"$\x$");
    assert_eq!(work_after(&text, "{a}", "{c}"), [11, 11]);
    assert_eq!(work_after(&text, "{b}", "{c}"), [1, 1]);
}

#[test]
fn a_scratch_register_repeats_only_the_blocks_that_read_it() {
    let start = r"\makeatletter\@tempdima=1pt \dimen0=2pt \count255=3";
    let text = sections(start, r"\the\@tempdima");
    assert_eq!(work_after(&text, "=1pt", "=5pt"), [11, 11]);
    assert_eq!(work_after(&text, "=2pt", "=5pt"), [1, 1]);
    assert_eq!(work_after(&text, "Text 5.", r"Text 5. \count255=7"), [1, 1]);

    // A block that sets the register before it reads it does not depend on its earlier value.
    let text = sections(start, r"\@tempdima=4pt \the\@tempdima");
    assert_eq!(work_after(&text, "=1pt", "=5pt"), [1, 1]);
}

#[test]
fn a_block_that_tests_a_counter_depends_on_its_value() {
    let text = sections("", r"\ifodd\value{section}odd\else even\fi");
    let [read_again, _] = work_after(&text, r"\section{S75}", "\\section{New}\n\n\\section{S75}");
    assert_eq!(read_again, 3);
}
