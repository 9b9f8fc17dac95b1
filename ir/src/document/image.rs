//! Images, and the size at which they are shown.

/// An image from a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Image<'a> {
    /// What the author called it.
    pub name: &'a str,
    /// The options of `\includegraphics`, as typed.
    pub options: &'a str,
    /// What those options do to its size, in order.
    pub sizing: &'a [Sizing],
    /// Its file, once that is found: from the top of the site, or else from the document's folder.
    pub path: Option<&'a str>,
    /// Its own width and height in points, if its file has been read for them.
    pub natural_size: Option<[f64; 2]>,
}

/// An option that changes the size or shape of an image. Lengths are in points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sizing {
    /// Makes it this wide.
    Width(f64),
    /// The width of the line, if its own width has been given as a part of that.
    Line(f64),
    /// Makes it this high.
    Height(f64),
    /// Keeps its shape if it has both a width and a height.
    KeepsShape,
    /// Scales it by this factor.
    Scale(f64),
    /// Turns it counterclockwise by this many degrees.
    Angle(f64),
    /// Takes this much off its left, bottom, right and top.
    Trim([f64; 4]),
    /// Shows what is between these left, bottom, right and top edges.
    Viewport([f64; 4]),
}

impl Sizing {
    /// The option that the marker of an image writes as a name and its numbers, such as `trim 1 0 1 0`.
    pub fn parse(text: &str) -> Option<Self> {
        let mut words = text.split_whitespace();
        let name = words.next()?;
        let finite = |word: &str| word.parse().ok().filter(|number: &f64| number.is_finite());
        let numbers: Vec<f64> = words.map(finite).collect::<Option<_>>()?;

        Some(match (name, &numbers[..]) {
            ("width", &[width]) => Self::Width(width),
            ("line", &[width]) => Self::Line(width),
            ("height", &[height]) => Self::Height(height),
            ("keepaspectratio", []) => Self::KeepsShape,
            ("scale", &[factor]) => Self::Scale(factor),
            ("angle", &[degrees]) => Self::Angle(degrees),
            ("trim", &[left, bottom, right, top]) => Self::Trim([left, bottom, right, top]),
            ("viewport", &[left, bottom, right, top]) => Self::Viewport([left, bottom, right, top]),
            _ => return None,
        })
    }
}

impl Image<'_> {
    /// Whether its size on the page depends on its own size in more than the ratio of its sides.
    pub fn needs_natural_size(&self) -> bool {
        let is_simple = |option: &Sizing| matches!(option, Sizing::Width(_) | Sizing::Line(_));
        !self.sizing.iter().all(is_simple)
    }
}
