//! What makes the SVG stand alone.

use std::collections::HashSet;

use mathc::{Backend, Compiler, Input, Options, Segment, Style};
use roxmltree::Document;

fn svg_with(options: Options, formula: &str) -> String {
    Compiler::new(options)
        .formula(formula, Style::Inline)
        .into_result()
        .unwrap()
}

fn svg(formula: &str) -> String {
    svg_with(Options::new(), formula)
}

fn attributes(svg: &str, name: &str) -> Vec<String> {
    Document::parse(svg)
        .unwrap()
        .descendants()
        .filter_map(|node| node.attribute(name).map(str::to_owned))
        .collect()
}

#[test]
fn there_are_only_outlines_and_each_is_written_once() {
    let svg = svg(r"\frac{xx}{x_x} + \text{xx}");
    let document = Document::parse(&svg).unwrap();
    let names: HashSet<_> = document
        .descendants()
        .map(|node| node.tag_name().name())
        .collect();
    assert_eq!(
        names,
        HashSet::from(["", "svg", "defs", "path", "use", "rect"])
    );
    let outlines = attributes(&svg, "d");
    assert_eq!(
        outlines.len(),
        outlines.iter().collect::<HashSet<_>>().len()
    );
    let ids = attributes(&svg, "id");
    assert!(
        attributes(&svg, "href")
            .iter()
            .all(|href| ids.iter().any(|id| *href == format!("#{id}")))
    );
}

#[test]
fn pictures_in_one_page_do_not_share_ids() {
    let formulas = ["xx", "yy", "x+x", "xxyy", "xyxy", r"x\color{red}x"];
    let ids: Vec<_> = formulas
        .iter()
        .flat_map(|formula| attributes(&svg(formula), "id"))
        .collect();
    assert_eq!(
        (ids.len(), ids.iter().collect::<HashSet<_>>().len()),
        (8, 8)
    );
    assert_eq!(attributes(&svg("k^3"), "id"), [""; 0]);
    assert_eq!(
        attributes(&svg_with(Options::new().ids(false), "xx"), "id"),
        [""; 0]
    );
}

#[test]
fn ink_follows_the_text_colour_unless_it_has_its_own() {
    let formula = r"\boxed{\frac{u}{\sqrt{w}}}+\textcolor{red}{z}";
    assert_eq!(
        attributes(&svg(formula), "fill"),
        ["currentColor", "#ff0000"]
    );
    assert_eq!(
        attributes(
            &svg_with(Options::new().color("teal".parse().unwrap()), formula),
            "color"
        ),
        ["teal"]
    );
}

#[test]
fn the_size_and_the_baseline_are_in_the_chosen_unit() {
    let svg = svg_with(Options::new().font_size("20pt".parse().unwrap()), "(");
    let found = ["width", "height", "style"].map(|name| attributes(&svg, name).concat());
    assert_eq!(found, ["7.78pt", "19.92pt", "vertical-align:-4.96pt"]);
}

#[test]
fn the_name_tells_the_structure_and_cannot_become_markup() {
    let name = |formula| attributes(&svg(formula), "aria-label").concat();
    assert_eq!(
        name(r"\frac{n+1}{2}"),
        "fraction with numerator n plus 1 and denominator 2, end fraction"
    );
    assert_eq!(
        name(r"\sum_{i=10}^n \alpha_i^2"),
        "sum from i equals 10 to n of alpha sub i squared"
    );
    assert_eq!(name(r#"\text{"><script>\&}"#), r#""><script> &"#);
}

/// Lists the end point of every segment, in the SVG's coordinates.
struct Points;

impl Backend for Points {
    fn write(&self, input: &Input<'_>) -> String {
        let segments = input
            .drawing()
            .figures
            .into_iter()
            .flat_map(|figure| figure.path);
        let ends = segments.filter_map(|segment| match segment {
            Segment::Move([x, y]) | Segment::Line([x, y]) | Segment::Curve(_, _, [x, y]) => {
                Some([x * 1e3, y * -1e3])
            }
            _ => None,
        });
        serde_json::to_string(&ends.collect::<Vec<_>>()).unwrap()
    }
}

#[test]
fn the_view_box_holds_ink_that_leaves_the_tex_box() {
    for formula in [
        "f",
        r"\mathit{j}",
        r"\!\!x",
        r"\vec\imath",
        r"x\kern-3em",
        r"\begin{array}{|c|}a\end{array}",
    ] {
        let view: Vec<f64> = attributes(&svg(formula), "viewBox")[0]
            .split(' ')
            .map(|n| n.parse().unwrap())
            .collect();
        let points: Vec<[f64; 2]> =
            serde_json::from_str(&svg_with(Options::new().backend(Points), formula)).unwrap();
        let is_inside = |point: &[f64; 2]| {
            (0..2).all(|i| (view[i] - 0.01..=view[i] + view[i + 2] + 0.01).contains(&point[i]))
        };
        assert!(
            !points.is_empty() && points.iter().all(is_inside),
            "{formula}"
        );
    }
}

#[test]
fn a_tall_bracket_is_assembled_and_not_scaled() {
    let svg = svg(&format!(
        r"\left(\begin{{matrix}}{}\end{{matrix}}\right.",
        r"\\ ".repeat(8)
    ));
    let transforms = attributes(&svg, "transform");
    assert!(
        transforms.len() > 3
            && transforms
                .iter()
                .all(|transform| !transform.contains("scale"))
    );
}
