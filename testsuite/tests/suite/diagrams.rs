//! Diagrams, as far as a program can judge them.

use mathc::{Format, Language};
use mathc_testsuite::plot::{self, Stroke, distance};

use crate::run;

/// The plotted strokes of `diagram`, in millimetres at 10 mm to the em, the longest first.
fn strokes(diagram: &str) -> Vec<Stroke> {
    let result = run(&["--to", "hpgl", "--font-size", "10mm", "-e", diagram], "");
    assert_eq!(result.stderr, "");
    let mut strokes = plot::hpgl(&result.stdout).remove(0);
    strokes.sort_by(|first, second| length(second).total_cmp(&length(first)));
    strokes
}

fn length(stroke: &Stroke) -> f64 {
    stroke
        .array_windows()
        .map(|&[from, to]| distance(from, to))
        .sum()
}

fn x_range(stroke: &Stroke) -> [f64; 2] {
    [
        stroke.iter().map(|point| point[0]).fold(f64::MAX, f64::min),
        stroke.iter().map(|point| point[0]).fold(f64::MIN, f64::max),
    ]
}

#[test]
fn the_samples_reach_every_format_and_keep_their_source() {
    for diagram in include_str!("../../cases/files/diagrams.tex").split("\n\n") {
        for format in [Format::Svg, Format::MathMl] {
            let xml = mathc::render(diagram, Language::Tex, format).unwrap();
            assert!(
                roxmltree::Document::parse(&xml).is_ok()
                    && (xml.contains("stroke=") || diagram.contains("inferrule"))
            );
        }
        let without_blanks = |text: &str| text.split_whitespace().collect::<String>();
        assert_eq!(
            without_blanks(&mathc::render(diagram, Language::Tex, Format::Tex).unwrap()),
            without_blanks(diagram)
        );
        assert_eq!(
            run(&["--to", "calcomp", "--strict", "-e", diagram], "").status,
            0,
            "{diagram}"
        );
    }
}

#[test]
fn an_arrow_stops_short_of_its_cells_in_each_syntax() {
    for (diagram, margin) in [
        (r"\xymatrix{X\ar[r]&X}", 3.0),
        (r"\begin{tikzcd}X\rar&X\end{tikzcd}", 4.31),
        (r"\begin{CD}X@>>>X\end{CD}", 3.0),
    ] {
        let drawn = strokes(&diagram.replace('X', r"\rule{5mm}{.4pt}"));
        let mut lines: Vec<_> = drawn
            .iter()
            .filter(|stroke| stroke.len() == 2)
            .map(x_range)
            .collect();
        lines.sort_by(|first, second| first[0].total_cmp(&second[0]));
        let [left, shaft, right] = lines[..] else {
            panic!("{drawn:?}")
        };
        assert!(
            (shaft[0] - left[1] - margin).abs() < 0.05
                && (right[0] - shaft[1] - margin).abs() < 0.05,
            "{lines:?}"
        );
    }
}

#[test]
fn a_hole_and_a_crossing_cut_one_line_in_two() {
    assert_eq!(
        strokes(r"\xymatrix{\ar@{-}[dr]|\hole&\ar@{-}[dl]\\&}").len(),
        3
    );
    assert_eq!(
        strokes(r"\begin{tikzcd}\ar[dr,dash]&\ar[dl,dash,crossing over]\\&\end{tikzcd}").len(),
        3
    );
    assert_eq!(
        strokes(r"\begin{tikzcd}\ar[dr,dash]&\ar[dl,dash]\\&\end{tikzcd}").len(),
        2
    );
}

#[test]
fn labels_shifts_and_curves_go_to_the_side_that_is_named() {
    // How far the rule is above the middle of the arrow.
    let rise = |diagram: &str| {
        let drawn = strokes(&diagram.replace('X', r"\rule{2mm}{.1pt}"));
        let middle = |stroke: &Stroke| stroke[stroke.len() / 2][1];
        middle(&drawn[drawn.len() - 1]) - middle(&drawn[0])
    };
    let above = [
        r"\xymatrix{\ar@{-}[r]^{X}&}",
        r"\xymatrix{&\ar@{-}[l]_{X}}",
        r#"\begin{tikzcd}\ar[r,dash,"X"]&\end{tikzcd}"#,
        r"\xymatrix{X\ar@{-}@<-2ex>[r]&}",
        r"\xymatrix{X\ar@{-}@/_1pc/[r]&}",
    ];
    let below = [
        r"\xymatrix{\ar@{-}[r]_{X}&}",
        r#"\begin{tikzcd}\ar[r,dash,"X"']&\end{tikzcd}"#,
        r"\begin{tikzcd}X\ar[r,dash,bend left=60]&\end{tikzcd}",
    ];
    above
        .into_iter()
        .for_each(|diagram| assert!(rise(diagram) > 2.0, "{diagram}"));
    below
        .into_iter()
        .for_each(|diagram| assert!(rise(diagram) < -2.0, "{diagram}"));
}

#[test]
fn a_page_embeds_a_diagram_in_the_colour_of_its_text() {
    let text = r"\newcommand\U{\ensuremath{U}}\section{S}\label{s}\centerline{\xymatrix@C=1pc{\U\ar[r]^{\ref{s}}&\U}}";
    let result = run(&["--document", "--to", "html", "--fragment"], text);
    assert_eq!(result.stderr, "");
    assert!(
        result.stdout.contains(r#"stroke="currentColor""#)
            && result.stdout.contains("arrow 1 from U to U"),
        "{}",
        result.stdout
    );
    assert_eq!(
        (
            result.stdout.matches("<use ").count(),
            result.stdout.matches("<path id=").count()
        ),
        (3, 2)
    );
}
