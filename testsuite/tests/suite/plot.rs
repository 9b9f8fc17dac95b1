//! Plots and pages.

use std::fs;

use mathc_testsuite::plot::{self, Stroke, deviation, pen_up};

use crate::{run, run_in};

const PAPER: &str = "../../examples/paper.tex";

fn hpgl(formula: &str, options: &[&str]) -> String {
    let result = run(&[&["--to", "hpgl", "-e", formula], options].concat(), "");
    assert_eq!((result.status, &*result.stderr), (0, ""));
    result.stdout
}

fn strokes(formula: &str, options: &[&str]) -> Vec<Stroke> {
    plot::hpgl(&hpgl(formula, options)).remove(0)
}

/// The least and the greatest coordinate along `axis`.
fn range(strokes: &[Stroke], axis: usize) -> [f64; 2] {
    let all = || strokes.iter().flatten().map(|point| point[axis]);
    [
        all().fold(f64::MAX, f64::min),
        all().fold(f64::MIN, f64::max),
    ]
}

#[test]
fn the_three_formats_hold_the_same_drawing() {
    let output =
        |format: &[&str]| run(&[&[PAPER, "--paper", "a5", "--to"], format].concat(), "").stdout;
    let exact = plot::svg(&output(&["svg", "--strokes"]), 210.0);
    assert!(exact.len() > 1 && exact[0].len() > 1000);
    // Half the diagonal of each grid.
    for (pages, tolerance) in [
        (plot::hpgl(&output(&["hpgl"])), 0.019),
        (plot::calcomp(&output(&["calcomp"])), 0.181),
    ] {
        assert!(pages.iter().map(Vec::len).eq(exact.iter().map(Vec::len)));
        let worst = pages
            .iter()
            .flatten()
            .zip(exact.iter().flatten())
            .map(|(a, b)| deviation(a, b))
            .fold(0.0, f64::max);
        assert!(worst < tolerance, "{worst}");
    }
    for page in &exact {
        let ([left, right], [bottom, top]) = (range(page, 0), range(page, 1));
        assert!(left > 14.0 && right < 134.0 && bottom > 14.0 && top < 196.0);
    }
}

#[test]
fn a_fraction_bar_is_one_line() {
    assert_eq!(
        strokes(r"\frac{\phantom x}{\phantom x}", &[])
            .iter()
            .map(Vec::len)
            .collect::<Vec<_>>(),
        [2]
    );
}

#[test]
fn a_millimetre_is_one_on_each_device_at_any_size() {
    for (device, units) in [
        ("generic", 10_000.0),
        ("hp7550a", 10_000.0),
        ("hp7475a", 10_048.0),
    ] {
        let [left, right] = range(
            &strokes(
                r"\rule{250mm}{.4pt}",
                &["--device", device, "--landscape", "--font-size", "1cm"],
            ),
            0,
        );
        assert_eq!(((right - left) * 40.0).round(), units);
    }
}

#[test]
fn an_upright_page_lies_on_its_side_within_a_device_s_reach() {
    let rule = strokes(
        r"\rule{180mm}{.4pt}",
        &["--device", "hp7475a", "--margin", "0"],
    );
    assert_eq!(rule[0][0][0], rule[0][1][0]);
    assert!(range(&rule, 1)[0] == 0.0 && range(&rule, 0)[0] < 1.0);
}

#[test]
fn the_top_of_a_letter_is_at_the_margin() {
    let letter = strokes(r"\mathsf F", &["--landscape", "--margin", "10mm"]);
    let top: Vec<_> = letter
        .iter()
        .flatten()
        .filter(|point| point[1] == 200.0)
        .collect();
    assert_eq!((range(&letter, 1)[1], top.len()), (200.0, 2));
    assert_eq!(top[0][0].max(top[1][0]), range(&letter, 0)[1]);
}

#[test]
fn strokes_are_ordered_and_joined() {
    let rules = r"\rlap{\rule{10mm}{1pt}}\rlap{\hspace{200mm}\rule{10mm}{1pt}}\hspace{20mm}\rule{5mm}{1pt}\rule{5mm}{1pt}";
    let drawn = strokes(rules, &["--landscape"]);
    assert_eq!((drawn.concat().len(), pen_up(&drawn).round()), (6, 180.0));
    let stats = run(&["--to", "hpgl", "--landscape", "--stats", "-e", rules], "").stderr;
    assert_eq!(stats, "pen down: 30.0 mm\npen up: 180.0 mm\nstrokes: 3\n");
}

#[test]
fn small_steps_do_not_drift() {
    let [left, right] = range(
        &strokes(
            &format!(
                r"\rule{{1mm}}{{1pt}}{}\rule{{1mm}}{{1pt}}",
                r"\hspace{.06mm}".repeat(400)
            ),
            &[],
        ),
        0,
    );
    assert_eq!(((right - left) * 40.0).round(), 960.0 + 80.0);
}

#[test]
fn dots_survive_rounding() {
    let calls = |formula| {
        plot::calcomp(
            &run(
                &["--to", "calcomp", "--font-size", "2mm", "-e", formula],
                "",
            )
            .stdout,
        )
        .remove(0)
    };
    let (dotted, bare) = (
        calls(r"\dot y\quad.\quad\cdot\quad j"),
        calls(r"y\quad\quad\quad\jmath"),
    );
    assert_eq!(dotted.len(), bare.len() + 4);
    assert!(dotted.iter().all(|stroke| stroke.len() >= 2));
}

#[test]
fn a_long_stroke_is_several_short_commands() {
    let zigzag =
        r"\rule{1mm}{.1pt}\rlap{\rule{.1pt}{1mm}}\rule[1mm]{1mm}{.1pt}\rlap{\rule{.1pt}{1mm}}"
            .repeat(80);
    let text = hpgl(&zigzag, &[]);
    assert_eq!(plot::hpgl(&text)[0].len(), 1);
    assert!(text.matches("PD").count() > 20 && text.lines().all(|line| line.len() < 256));
}

#[test]
fn each_pen_is_taken_once_and_put_away() {
    let text = hpgl(r"a+\textcolor{red}{b}+c\color{red}d", &["--speed", "10"]);
    let lines: Vec<_> = text.lines().collect();
    let changes: Vec<_> = lines
        .array_windows()
        .filter(|[_, line]| line.starts_with("SP"))
        .map(|pair| pair.concat())
        .collect();
    assert_eq!(changes, ["PU;SP1;", "PU;SP2;", "PU;SP0;"]);
    assert!(text.starts_with("IN;\nVS10;\n") && text.ends_with("SP0;\n"));
}

#[test]
fn text_cannot_become_a_command() {
    assert_eq!(
        plot::hpgl(&hpgl(r"\text{;PG;LB Café Köln}\aleph_0", &[])).len(),
        1
    );
}

#[test]
fn pages_go_to_numbered_files_and_lose_no_line() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("tape.mc"), "-{};".repeat(120)).unwrap();
    let result = run_in(folder.path(), &["tape.mc", "-o", "out.hpgl"], "");
    assert_eq!(result.stderr, "Wrote 3 pages, out-1.hpgl to out-3.hpgl\n");
    let page = |number| {
        plot::hpgl(&fs::read_to_string(folder.path().join(format!("out-{number}.hpgl"))).unwrap())
            .remove(0)
    };
    assert_eq!((1..=3).flat_map(page).count(), 120);
}

#[test]
fn white_text_shows_where_its_background_is_left_out() {
    let on_blue = r"\colorbox{blue}{\parbox{5cm}{\textcolor{white}{x}}}";
    let page = run(&["--document", "--to", "svg"], on_blue).stdout;
    assert!(
        page.contains("<path") && !page.contains("#ffffff"),
        "{page}"
    );
}

#[test]
fn a_box_of_lines_wraps_in_a_cell() {
    let words = "word ".repeat(60);
    let table = format!(r"\begin{{tabular}}{{ll}}a&\parbox{{6cm}}{{{words}}}\end{{tabular}}");
    let result = run(&["--document", "--to", "svg"], table);
    assert_eq!((result.status, &*result.stderr), (0, ""));
}

#[test]
fn a_table_that_is_too_wide_is_cut_between_its_columns() {
    let document = |tables: String| run(&["--document", "--to", "hpgl"], tables);
    let table = |cells: &[&str]| {
        let (count, row) = (cells.len(), cells.join("&"));
        let head = format!(r"\multicolumn{{{count}}}{{c}}{{head}}\\\cline{{1-{count}}}");
        format!("\\begin{{tabular}}{{*{{{count}}}{{p{{7cm}}}}}}{head}{row}\\end{{tabular}}\n\n")
    };

    let whole = document(table(&["a", "b", "c", "d", "e", "f"]));
    assert_eq!(whole.status, 0);
    assert!(whole.stderr.contains("into 3 parts"), "{}", whole.stderr);

    let by_hand = document(table(&["a", "b"]) + &table(&["c", "d"]) + &table(&["e", "f"]));
    assert_eq!(whole.stdout, by_hand.stdout);

    assert_eq!(document(table(&["a"; 20])).status, 0);
    assert_eq!(document(table(&["a"; 21])).status, 1);

    // Cutting does not help a column that is too wide by itself.
    let result = document(r"\begin{tabular}{ll}a&\rule{900mm}{1pt}\end{tabular}".into());
    assert_eq!(result.status, 1);
}

#[test]
fn every_kind_of_block_leaves_its_ink() {
    let places = [
        "X",
        r"\section{X}",
        r"\title{X}\maketitle",
        r"a\footnote{X}",
        r"b\[a\footnote{X}\]",
        r"\begin{itemize}\item[X]\end{itemize}",
        r"\begin{proof}[X]\[a\]\end{proof}",
        r"\begin{tabular}{p{2cm}}a\par X\end{tabular}",
        r"\begin{tabular}{p{2cm}}\begin{itemize}\item[X]a\end{itemize}\end{tabular}",
        r"\rotatebox{90}{X}",
        r"\begin{figure}\caption{X}\end{figure}",
        r"\begin{align}a\tag{X}\\b\end{align}",
        r"\begin{align}a\\\intertext{X}b\end{align}",
        r"\fbox{\parbox{1cm}{a\par X}}",
        r"\odd{X}",
        r"\begin{quote}\emph{a {\bf X}}\end{quote}",
        r"\href{https://a.test}{X}",
    ];
    for place in places {
        let text = place.replace('X', r"\textcolor{red}{x}");
        assert!(
            run(&["--document", "--to", "svg"], &text)
                .stdout
                .contains("#ff0000"),
            "{place}"
        );
    }
}

#[test]
fn a_bibliography_is_set_as_pages() {
    let result = run(&["../../examples/references.bib", "--to", "svg"], "");
    let picture = roxmltree::Document::parse(&result.stdout).unwrap();
    assert_eq!(
        picture
            .root_element()
            .attribute("viewBox")
            .map(|view| view.starts_with("0 ")),
        Some(true)
    );
    assert!(picture.descendants().count() > 100 && result.status == 0);
}
