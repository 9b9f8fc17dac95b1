//! The string functions, and what a rewritten database keeps.

use mathc::bibtex::{Case, Rules, add_period, split_names};

use crate::run;

const BOTH: [Rules; 2] = [Rules::Improved, Rules::Pedantic];

#[test]
fn a_period_is_added_unless_a_sentence_ends() {
    assert_eq!(
        ["a", "a?", "{a.}}", ".{}", ""].map(add_period),
        ["a.", "a?", "{a.}}", ".{}.", ""]
    );
}

#[test]
fn case_changes_outside_braces_and_in_special_characters() {
    let cases = [
        (r"A: {}B", Case::Title, r"A: {}b", r"A: {}b"),
        (
            r"{\AE\OE} {\AE\OE}: The {B}:C",
            Case::Title,
            r"{\AE\OE} {\ae\oe}: The {B}:c",
            r"{\AE\OE} {\ae\oe}: The {B}:c",
        ),
        (r"{\ss}", Case::Upper, r"{\relax SS}", "{SS}"),
        (r"{\ae\ss}", Case::Upper, r"{\AE SS}", r"{\AESS}"),
        (r#"{\"\i \j}"#, Case::Upper, r#"{\"IJ}"#, r#"{\"IJ}"#),
        (
            r"É{\L}{\TeX A}",
            Case::Lower,
            r"é{\l}{\TeX a}",
            r"É{\l}{\TeX a}",
        ),
    ];
    for (text, case, improved, pedantic) in cases {
        assert_eq!(
            BOTH.map(|rules| rules.change_case(text, case)),
            [improved, pedantic]
        );
    }
}

#[test]
fn purity_length_and_prefix() {
    assert_eq!(
        BOTH.map(|rules| rules.purify(r"{\AA}-{\ss \TeX x}~{y z}, é–")),
        ["A ssx y z é", "A ssx y z é–"]
    );
    assert_eq!(
        BOTH.map(|rules| rules.text_length(r"c{\~ab}{{\LaTeX}}é")),
        [9, 10]
    );
    assert_eq!(
        BOTH.map(|rules| rules.text_prefix(r"c{\~ab}{{\LaTeX}}", 4)),
        [r"c{\~ab}{{\L}}"; 2]
    );
}

#[test]
fn names_fall_into_four_parts() {
    let parts = |text| {
        let name = Rules::Improved.name(text);
        [name.first(), name.von(), name.last(), name.jr()].join("|")
    };
    assert_eq!(parts(r"{\v S}imon van der Wal"), r"{\v S}imon|van der|Wal|");
    assert_eq!(parts("Okoro, III, Sam"), "Sam||Okoro|III");
    assert_eq!(parts("Anne{-}Lise {Le Roy}"), "Anne{-}Lise||{Le Roy}|");
    assert_eq!(
        parts("family=Berg, given=Ida, prefix=ten, useprefix=true"),
        "Ida|ten|Berg|"
    );
    assert_eq!(parts("Émile Picard-Roy"), "Émile||Picard-Roy|");
    assert_eq!(
        split_names("Sandor, Mia A and\n {Rope and Sail Ltd} AND others"),
        ["Sandor, Mia A", "{Rope and Sail Ltd}", "others"]
    );
}

#[test]
fn a_faulty_pattern_is_located() {
    let name = Rules::Improved.name("Al Fox");
    assert_eq!(
        ["{ll} {x}", "{ll", "a}", "{ff ll}"]
            .map(|pattern| name.format(pattern).unwrap_err().offset),
        [5, 0, 1, 0]
    );
}

#[test]
fn a_tidy_database_is_stable_and_gives_the_same_list() {
    let messy = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/cases/files/messy.bib"
    ))
    .unwrap();
    let convert = |text: &str, format| run(&["--from", "bibtex", "--to", format], text).stdout;
    let tidy = convert(&messy, "bibtex");
    assert_eq!(convert(&tidy, "bibtex"), tidy);
    assert_eq!(convert(&tidy, "tex"), convert(&messy, "tex"));
    insta::assert_snapshot!(tidy);
}
