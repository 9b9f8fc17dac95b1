//! Reads plots back, as strokes in millimetres from the bottom left corner. Anything unexpected is a panic.

/// The points that the pen passes while it is down.
pub type Stroke = Vec<[f64; 2]>;

fn points(numbers: &str, separators: &[char]) -> Stroke {
    let numbers: Vec<f64> = numbers
        .split(separators)
        .filter(|part| !part.is_empty())
        .map(|part| part.parse().unwrap())
        .collect();
    assert!(numbers.len().is_multiple_of(2));
    numbers.as_chunks().0.to_vec()
}

/// The pages of HP-GL in units of 1/40 mm.
pub fn hpgl(text: &str) -> Vec<Vec<Stroke>> {
    let mut pages = vec![Vec::<Stroke>::new()];
    for command in text.split_terminator(";\n") {
        let (name, rest) = command.split_at(2);
        let (page, scaled) = (pages.last_mut().unwrap(), || {
            points(rest, &[','])
                .into_iter()
                .map(|point| point.map(|units| units / 40.0))
        });
        match name {
            "PU" => page.extend(scaled().map(|point| vec![point])),
            "PD" => page.last_mut().unwrap().extend(scaled()),
            "PG" => pages.push(Vec::new()),
            _ => assert!(["IN", "PA", "SP", "VS"].contains(&name), "{command}"),
        }
    }
    pages
}

/// The pages of Calcomp's calls.
pub fn calcomp(text: &str) -> Vec<Vec<Stroke>> {
    let mut pages = vec![Vec::<Stroke>::new()];
    for line in text.strip_suffix("0.00 0.00 999\n").unwrap().lines() {
        let (place, pen) = line.rsplit_once(' ').unwrap();
        let (page, point) = (
            pages.last_mut().unwrap(),
            points(place, &[' '])[0].map(|inches| inches * 25.4),
        );
        match pen {
            "3" => page.push(vec![point]),
            "2" => page.last_mut().unwrap().push(point),
            "-3" => pages.push(Vec::new()),
            _ => panic!("{line}"),
        }
    }
    pages
}

/// The pages of an SVG of strokes, each of which is `height` high.
pub fn svg(text: &str, height: f64) -> Vec<Vec<Stroke>> {
    let mut pages = Vec::new();
    for path in text.split(r#"<path d=""#).skip(1) {
        let stroke = points(path.split('"').next().unwrap(), &['M', 'L', ' ']);
        let page = (stroke[0][1] / height) as usize;
        pages.resize_with(pages.len().max(page + 1), Vec::new);
        pages[page].push(
            stroke
                .into_iter()
                .map(|[x, y]| [x, (page + 1) as f64 * height - y])
                .collect(),
        );
    }
    pages
}

/// The distance between two points.
pub fn distance(from: [f64; 2], to: [f64; 2]) -> f64 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}

/// How far the pen moves between `strokes`.
pub fn pen_up(strokes: &[Stroke]) -> f64 {
    strokes
        .array_windows()
        .map(|[first, second]| distance(first[first.len() - 1], second[0]))
        .sum()
}

/// How far the points of either stroke are from the other, at most.
pub fn deviation(first: &Stroke, second: &Stroke) -> f64 {
    let to_segment = |point: [f64; 2], [from, to]: [[f64; 2]; 2]| {
        let along: f64 = (0..2)
            .map(|axis| (point[axis] - from[axis]) * (to[axis] - from[axis]))
            .sum();
        let share = (along / distance(from, to).powi(2).max(1e-12)).clamp(0.0, 1.0);
        distance(
            point,
            [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])),
        )
    };
    let one_way = |points: &Stroke, other: &Stroke| {
        let nearest = |&point| {
            other
                .array_windows()
                .map(|&segment| to_segment(point, segment))
                .fold(f64::INFINITY, f64::min)
        };
        points.iter().map(nearest).fold(0.0, f64::max)
    };
    one_way(first, second).max(one_way(second, first))
}
