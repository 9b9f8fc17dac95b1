//! The options of tikz-cd's arrows and labels, and those that the quiver editor adds.

use mathc_ir::diagram::{Anchor, Arrow, End, Flank, Label, Pattern, Placement, Position, Tip, Way};
use mathc_ir::{Color, Length, TokenKind};

use super::tikz::swap;
use super::{Sketch, Tokens, between, length, options, unbraced, until};
use crate::tex::cursor::Cursor;

/// A unit of `shift left`.
const SHIFT: f64 = 0.56 * Length::EX_PER_EM;
const LOOP_REACH: Length = Length::points(22.0);

/// `key` or `key=value`.
#[derive(Clone, Copy)]
pub(super) struct Setting<'t, 'a> {
    pub key: &'a str,
    pub value: Tokens<'t, 'a>,
    /// The value, spelled.
    pub text: &'a str,
}

impl<'t, 'a> Setting<'t, 'a> {
    pub fn new(sketch: &Sketch<'_, 'a>, option: Tokens<'t, 'a>) -> Self {
        let mut cursor = Cursor(option);
        let key = sketch.text(until(&mut cursor, |kind| kind == TokenKind::Character('=')));
        cursor.advance();
        Self {
            key,
            value: unbraced(cursor.0),
            text: sketch.text(unbraced(cursor.0)),
        }
    }

    fn number(self, usual: Option<f64>) -> Option<f64> {
        if self.text.is_empty() {
            usual
        } else {
            number(self.text)
        }
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.abs() < 1000.0)
}

/// A colour of xcolor, or `rgb,255:red,214;green,92;blue,92`.
fn color(sketch: &Sketch<'_, '_>, text: &str) -> Option<Color> {
    let Some(parts) = text.strip_prefix("rgb,255:") else {
        return Color::mixed(text, |name| sketch.reader.color(name));
    };
    let values: Vec<_> = parts
        .split(';')
        .map(|part| part.split_once(',')?.1.trim().parse().ok())
        .collect::<Option<_>>()?;
    values.try_into().ok().map(Color)
}

/// The lines, pattern, tail and head of an arrow that is named after LaTeX's.
fn named(name: &str) -> Option<(u8, Pattern, [Tip; 2])> {
    use Flank::{Left, Right};
    use Tip::{Bar, Fork, Harpoon, Head, Hook, TwoHeads};
    let lines = if name.starts_with(char::is_uppercase) || name.starts_with("equal") {
        2
    } else {
        1
    };
    let pattern = [("dash", Pattern::Dashed), ("squig", Pattern::Wavy)]
        .into_iter()
        .find(|(word, _)| name.contains(word) && name != "dash");
    let tips = match name
        .to_lowercase()
        .replace("squig", "")
        .trim_start_matches("dash")
    {
        "rightarrow" => [Tip::None, Head],
        "leftarrow" => [Head, Tip::None],
        "leftrightarrow" => [Head, Head],
        "equal" | "equals" | "" => [Tip::None; 2],
        "mapsto" => [Bar, Head],
        "mapsfrom" => [Head, Bar],
        "hookrightarrow" => [Hook(Left), Head],
        "hookleftarrow" => [Head, Hook(Left)],
        "rightarrowtail" => [Fork, Head],
        "leftarrowtail" => [Head, Fork],
        "twoheadrightarrow" => [Tip::None, TwoHeads],
        "twoheadleftarrow" => [TwoHeads, Tip::None],
        "rightharpoonup" => [Tip::None, Harpoon(Left)],
        "rightharpoondown" => [Tip::None, Harpoon(Right)],
        "leftharpoonup" => [Harpoon(Left), Tip::None],
        "leftharpoondown" => [Harpoon(Right), Tip::None],
        _ => return None,
    };
    Some((
        lines,
        pattern.map_or(Pattern::Solid, |(_, pattern)| pattern),
        tips,
    ))
}

/// The tips of an arrow that is drawn in signs, such as `>->` or `|->`.
fn drawn_tips(signs: &str) -> Option<[Tip; 2]> {
    let tip = |signs: &str, [outward, inward]: [char; 2]| match signs.chars().collect::<Vec<_>>()[..]
    {
        [] => Some(Tip::None),
        ['|'] => Some(Tip::Bar),
        [only] if only == outward => Some(Tip::Head),
        [only] if only == inward => Some(Tip::Fork),
        [first, second] if [first, second] == [outward; 2] => Some(Tip::TwoHeads),
        _ => None,
    };
    let named = |name: &str| match name.to_lowercase().as_str() {
        "latex" | "stealth" | "to" | "implies" => Some(Tip::Head),
        "right hook" => Some(Tip::Hook(Flank::Left)),
        "left hook" => Some(Tip::Hook(Flank::Right)),
        "o" => Some(Tip::Ring),
        _ => None,
    };
    let (tail, head) = signs.split_once('-')?;
    Some([
        named(tail).or_else(|| tip(tail, ['<', '>']))?,
        named(head).or_else(|| tip(head, ['>', '<']))?,
    ])
}

/// The place on a cell that TikZ calls `north east` or the like, or that is at an angle.
pub(super) fn side_named(name: &str) -> Option<[f64; 2]> {
    if let Some(angle) = number(name) {
        let (up, across) = angle.to_radians().sin_cos();
        return Some([across, up].map(|part| part / across.abs().max(up.abs())));
    }
    let mut words = name.split_whitespace().peekable();
    words.peek()?;
    words.try_fold([0.0; 2], |[x, y], word| match word {
        "east" => Some([1.0, y]),
        "west" => Some([-1.0, y]),
        "north" => Some([x, 1.0]),
        "south" => Some([x, -1.0]),
        "center" | "real" | "mid" | "base" => Some([x, y]),
        _ => None,
    })
}

/// `[xshift=1ex]east`, which adds to any `earlier` anchor.
fn anchor<'a>(
    sketch: &Sketch<'_, 'a>,
    value: Tokens<'_, 'a>,
    earlier: Option<Anchor>,
) -> Option<Anchor> {
    let mut cursor = Cursor(value);
    let mut anchor = earlier.unwrap_or(Anchor::CENTER);
    for option in options(between(&mut cursor, ['[', ']']).unwrap_or_default()) {
        let Setting { key, value, .. } = Setting::new(sketch, option);
        let axis = ["xshift", "yshift"].iter().position(|&name| name == key)?;
        anchor.shift[axis] = length(value)?;
    }
    match sketch.text(cursor.0) {
        "" => Some(anchor),
        name => side_named(name).map(|side| Anchor { side, ..anchor }),
    }
}

/// An arrow whose options are being read.
pub(super) struct Styled<'a> {
    pub arrow: Arrow<'a>,
    /// What its labels start as.
    label: Label<'a>,
    angles: [Option<f64>; 2],
    looseness: Option<f64>,
    reach: Option<Length>,
}

impl<'a> Styled<'a> {
    pub fn new(arrow: Arrow<'a>) -> Self {
        Self {
            arrow,
            label: Label::new(&[], Placement::Beside(Flank::Left)),
            angles: [None; 2],
            looseness: None,
            reach: None,
        }
    }

    pub fn finish(mut self) -> (Arrow<'a>, Label<'a>) {
        let (looseness, is_loop) = (
            self.looseness.unwrap_or(1.0),
            self.arrow.ends[0] == self.arrow.ends[1],
        );
        let reach = self
            .reach
            .unwrap_or(if is_loop { LOOP_REACH } else { Length::ZERO });
        self.arrow.way = match (self.angles, self.arrow.way) {
            ([None, None], Way::Bent(angle, _)) => Way::Bent(angle, looseness),
            ([None, None], way) => way,
            ([out, into], _) => Way::Directed {
                angles: [out.unwrap_or(45.0), into.unwrap_or(135.0)],
                looseness,
                reach,
            },
        };
        (self.arrow, self.label)
    }

    pub fn set(&mut self, sketch: &Sketch<'_, 'a>, setting: Setting<'_, 'a>) -> Option<()> {
        let (arrow, Setting { key, value, text }) = (&mut self.arrow, setting);
        let sign = if key.ends_with("right") { -1.0 } else { 1.0 };
        let side = if key.ends_with('\'') {
            Flank::Right
        } else {
            Flank::Left
        };
        match key {
            "dashed" | "densely dashed" | "loosely dashed" => arrow.pattern = Pattern::Dashed,
            "dotted" | "densely dotted" | "loosely dotted" => arrow.pattern = Pattern::Dotted,
            "squiggly" => arrow.pattern = Pattern::Wavy,
            "solid" => arrow.pattern = Pattern::Solid,
            "hook" | "hook'" => arrow.tips[0] = Tip::Hook(side),
            "tail" | "2tail" => arrow.tips[0] = Tip::Fork,
            "tail reversed" | "2tail reversed" => arrow.tips[0] = Tip::Head,
            "maps to" => arrow.tips[0] = Tip::Bar,
            "no tail" => arrow.tips[0] = Tip::None,
            "harpoon" | "harpoon'" => arrow.tips[1] = Tip::Harpoon(side),
            "two heads" => arrow.tips[1] = Tip::TwoHeads,
            "to head" => arrow.tips[1] = Tip::Head,
            "no head" => arrow.tips[1] = Tip::None,
            _ if let Some(tips) = drawn_tips(key) => arrow.tips = tips,
            "no body" => arrow.lines = 0,
            "double line" | "double" => arrow.lines = 2,
            "nfold" | "scaling nfold" => {
                arrow.lines = setting.number(Some(2.0))?.clamp(1.0, 3.0) as u8
            }
            "draw" if text == "none" => (arrow.lines, arrow.tips) = (0, [Tip::None; 2]),
            "phantom" => {
                (
                    arrow.lines,
                    arrow.tips,
                    self.label.placement,
                    self.label.is_large,
                ) = (0, [Tip::None; 2], Placement::Upon, true)
            }
            "start anchor" | "end anchor" => {
                let own = &mut arrow.anchors[usize::from(key == "end anchor")];
                *own = Some(anchor(sketch, value, *own)?);
            }
            "labels" => {
                for option in options(value) {
                    set_for_label(sketch, &mut self.label, arrow, Setting::new(sketch, option))?;
                }
            }
            ">" | "line cap" | "line join" => {}
            "crossing over" => arrow.crosses_over = true,
            "color" | "draw" => arrow.color = Some(color(sketch, text)?),
            "bend left" | "bend right" => {
                arrow.way = Way::Bent(sign * setting.number(Some(30.0))?, 1.0)
            }
            // quiver's height is that of the control points, and a curve gets three quarters as far.
            "curve" => {
                arrow.way = Way::Bowed(length(Setting::new(sketch, value).value)?.times(-0.75)?)
            }
            "shift left" | "shift right" => {
                arrow.shift = setting
                    .number(Some(1.0))
                    .map(|units| Length::em(units * SHIFT))
                    .or_else(|| length(value))?
                    .times(sign)?;
            }
            "xshift" | "yshift" => {
                let [x, y] = heading(arrow)?;
                arrow.shift = length(value)?.times(if key == "xshift" { -y } else { x })?;
            }
            "shorten <" => arrow.shortening[0] = length(value)?,
            "shorten >" => arrow.shortening[1] = length(value)?,
            "shorten" => arrow.shortening = [length(value)?; 2],
            "between" => {
                arrow.stretch = text
                    .trim_matches(['{', '}'])
                    .split_once("}{")
                    .and_then(|(from, to)| Some([number(from)?, number(to)?]))?
            }
            "out" | "in" => self.angles[usize::from(key == "in")] = Some(setting.number(None)?),
            "looseness" => self.looseness = Some(setting.number(None)?),
            "distance" | "min distance" => self.reach = Some(length(value)?),
            "loop" => {
                self.angles = [
                    self.angles[0].or(Some(45.0)),
                    self.angles[1].or(Some(135.0)),
                ]
            }
            "loop right" | "loop above" | "loop left" | "loop below" => {
                let quarters = ["right", "above", "left", "below"]
                    .iter()
                    .position(|name| key.ends_with(name))?;
                self.angles = [15.0, -15.0].map(|angle| Some(90.0 * quarters as f64 + angle));
            }
            _ if let Some(looks) = named(key) => (arrow.lines, arrow.pattern, arrow.tips) = looks,
            _ if let Some(color) = color(sketch, key) => arrow.color = Some(color),
            _ => return set_for_label(sketch, &mut self.label, arrow, setting),
        }
        Some(())
    }
}

/// Roughly where `arrow` points, with y upward.
fn heading(arrow: &Arrow<'_>) -> Option<[f64; 2]> {
    let [End::Cell(from), End::Cell(to)] = arrow.ends else {
        return None;
    };
    let (x, y) = (
        f64::from(to[0]) - f64::from(from[0]),
        f64::from(from[1]) - f64::from(to[1]),
    );
    (from != to).then(|| [x / x.hypot(y), y / x.hypot(y)])
}

pub(super) fn set_for_label<'a>(
    sketch: &Sketch<'_, 'a>,
    label: &mut Label<'a>,
    arrow: &Arrow<'a>,
    setting: Setting<'_, 'a>,
) -> Option<()> {
    const PLACES: [&str; 7] = [
        "at start",
        "very near start",
        "near start",
        "midway",
        "near end",
        "very near end",
        "at end",
    ];
    const SHARES: [f64; 7] = [0.0, 0.125, 0.25, 0.5, 0.75, 0.875, 1.0];
    match setting.key {
        "swap" | "'" => swap(label),
        "description" => label.placement = Placement::Within,
        "marking" => {
            (label.placement, label.is_sloped, label.is_large) = (Placement::Upon, true, true)
        }
        "anchor" if setting.text == "center" => label.placement = Placement::Upon,
        "sloped" => label.is_sloped = true,
        "rotate" => label.rotation = setting.number(None)?,
        "pos" => label.position = Position::Shaft(setting.number(None)?, Length::ZERO),
        "color" | "text" => label.color = Some(color(sketch, setting.text)?),
        "auto" if setting.text == "false" => {
            (label.placement, label.is_large) = (Placement::Upon, true)
        }
        "font" => {
            label.is_large = [r"\normalsize", r"\small", r"\large", r"\displaystyle"]
                .iter()
                .any(|size| setting.text.contains(size))
        }
        key @ ("xshift" | "yshift") => {
            label.shift[usize::from(key == "yshift")] = length(setting.value)?
        }
        "inner sep" | "outer sep" | "allow upside down" | "auto" | "dashed" | "dotted"
        | "solid" => {}
        "above" | "below" | "left" | "right" => {
            let [x, y] = heading(arrow).unwrap_or([1.0, 0.0]);
            let leftward = match setting.key {
                "above" => x,
                "below" => -x,
                "left" => y,
                _ => -y,
            };
            label.placement = Placement::Beside(if leftward >= 0.0 {
                Flank::Left
            } else {
                Flank::Right
            });
        }
        key if let Some(place) = PLACES.iter().position(|&name| name == key) => {
            label.position = Position::Shaft(SHARES[place], Length::ZERO)
        }
        key => label.color = Some(color(sketch, key)?),
    }
    Some(())
}
