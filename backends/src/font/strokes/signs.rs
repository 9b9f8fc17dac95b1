//! Reads the signs of `data/signs.txt`, which explains its own format.

use super::glyph::{AXIS, StrokeGlyph};
use crate::curve;
use crate::font::Axis;

const TABLE: &str = include_str!("../../../data/signs.txt");
/// How much longer than an arrow its long form is.
const LENGTHENING: f64 = 16.0;

fn characters(name: &str) -> Vec<char> {
    let code = name
        .strip_prefix("U+")
        .and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
    code.map_or_else(|| name.chars().collect(), |character| vec![character])
}

/// The characters of each line, and the rest of it.
fn rows() -> impl Iterator<Item = (Vec<char>, &'static str)> {
    let lines = TABLE
        .lines()
        .filter(|line| !line.starts_with("// ") && *line != "//");
    lines
        .filter_map(|line| line.split_once(' '))
        .map(|(name, rest)| (characters(name), rest))
}

pub(super) fn sign(character: char) -> Option<StrokeGlyph> {
    let (width, parts) = rows()
        .find(|(all, _)| all.contains(&character))?
        .1
        .split_once(' ')?;
    let whole = StrokeGlyph {
        width: width.parse().ok()?,
        strokes: Vec::new(),
    };
    parts
        .split("; ")
        .try_fold(whole, |whole, text| Some(whole.with(part(text)?)))
}

/// `x,y`, or one number for both.
fn pair(text: &str) -> Option<[f64; 2]> {
    let (x, y) = text.split_once(',').unwrap_or((text, text));
    Some([x.parse().ok()?, y.parse().ok()?])
}

fn part(text: &str) -> Option<StrokeGlyph> {
    let mut words = text.split(' ');
    let stroke = match words.next()? {
        "use" => {
            return words
                .next()
                .and_then(|name| super::alphabets::math(*characters(name).first()?))
                .and_then(|used| words.try_fold(used, step));
        }
        "circle" => {
            let ([x, y], radius) = (pair(words.next()?)?, words.next()?.parse::<f64>().ok()?);
            let sides = if radius < 2.0 { 4 } else { 24 };
            let angles = (0..=sides)
                .map(|corner| std::f64::consts::TAU * f64::from(corner) / f64::from(sides));
            angles
                .map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()])
                .collect()
        }
        first => {
            let mut points = vec![pair(first)?];
            while let Some(word) = words.next() {
                match word.strip_prefix('~') {
                    Some(control) => points.extend(curve::flatten(
                        curve::quadratic(*points.last()?, pair(control)?, pair(words.next()?)?),
                        6,
                    )),
                    None => points.push(pair(word)?),
                }
            }
            points
        }
    };
    Some(StrokeGlyph {
        width: 0.0,
        strokes: vec![stroke],
    })
}

fn step(shape: StrokeGlyph, word: &str) -> Option<StrokeGlyph> {
    Some(match word.split_at_checked(1)? {
        ("*", factors) => shape.scaled(pair(factors)?, AXIS),
        ("+", offset) => pair(offset).map(|[x, y]| shape.moved(x, y))?,
        _ => match word {
            "mirror" => shape.scaled([-1.0, 1.0], AXIS),
            "flip" => shape.scaled([1.0, -1.0], AXIS),
            "turn" => shape.map(|[x, y]| [AXIS - y, x + AXIS]),
            "long" => shape.pulled(Axis::Horizontal, &[0.0], LENGTHENING),
            "dotless" => shape.dotless(),
            _ => return None,
        },
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_row_can_be_read() {
        let all = super::rows().flat_map(|(characters, _)| characters);
        assert_eq!(
            all.filter(|&character| super::sign(character).is_none())
                .collect::<String>(),
            ""
        );
    }
}
