//! Lines, frames and changes of size, which Core leaves to CSS and `mpadded`.

use mathc_ir::command::{Enclosure, Meaning, Mode, Side, Style};
use mathc_ir::{Align, Call, List};

use super::Writer;
use super::state::State;

const RULE: &str = "0.05em solid";

impl<'a> Writer<'a> {
    pub(super) fn boxed(&mut self, outer: State<'a>, call: &Call<'a>) {
        let state = if call.command.signature.mode == Mode::Text {
            outer.text()
        } else {
            outer
        };
        let list = call.argument(0);
        let length = |index| call.literal(index).length().map(|length| outer.em(length));
        let start = match call.command.meaning {
            Meaning::Line(Side::Over) => styled(&format!("border-top:{RULE};padding-top:0.12em")),
            Meaning::Line(Side::Under) => {
                styled(&format!("border-bottom:{RULE};padding-bottom:0.12em"))
            }
            Meaning::Enclose(enclosure) => return self.enclosed(state, enclosure, list),
            Meaning::Framed => {
                let fill = call
                    .literals()
                    .last()
                    .and_then(|literal| literal.color())
                    .map(|fill| format!(";background:{fill}"));
                let color = call
                    .literal(0)
                    .color()
                    .map(|color| format!(" {color}"))
                    .unwrap_or_default();
                let border = (call.values.len() != 1).then(|| format!(";border:{RULE}{color}"));
                styled(&format!(
                    "padding:0.3em{}{}",
                    border.unwrap_or_default(),
                    fill.unwrap_or_default()
                ))
            }
            Meaning::Reflected => styled("transform:scaleX(-1)"),
            Meaning::Turned => {
                let degrees = call.literal(0).integer().unwrap_or(0);
                styled(&format!("transform:rotate(-{degrees}deg)"))
            }
            Meaning::Phantom { width, height } => {
                let start = format!(
                    "mpadded{}{}",
                    if width { "" } else { r#" width="0""# },
                    if height {
                        ""
                    } else {
                        r#" height="0" depth="0""#
                    }
                );
                return self.element(&start, |writer| {
                    writer.element("mphantom", |writer| writer.children(state, list))
                });
            }
            Meaning::Smash => {
                let sides = call.literal(0).name().unwrap_or("tb");
                let zero = |side, attribute| if sides.contains(side) { attribute } else { "" };
                format!(
                    "mpadded{}{}",
                    zero('t', r#" height="0""#),
                    zero('b', r#" depth="0""#)
                )
            }
            Meaning::Lap(align) => return self.aligned(state, list, 0.0, align),
            Meaning::FixedWidth if let Some(width) = length(0) => {
                let align = call
                    .literal(1)
                    .name()
                    .and_then(|name| Align::from_letter(name.chars().next()?));
                return self.aligned(state, list, width, align.unwrap_or(Align::Center));
            }
            Meaning::Raise(factor) => {
                let rise = length(0).unwrap_or_default() * factor;
                format!(
                    r#"mpadded voffset="{rise:.3}em" style="padding-{}:{:.3}em""#,
                    if rise > 0.0 { "top" } else { "bottom" },
                    rise.abs()
                )
            }
            Meaning::Centered => {
                let cell = |writer: &mut Self| {
                    writer.element(r#"mtd style="padding:0""#, |writer| {
                        writer.children(state, list)
                    })
                };
                let start = format!(r#"mtable displaystyle="{}""#, state.style == Style::Display);
                return self.element(&start, |writer| writer.element("mtr", cell));
            }
            Meaning::Hanging => return self.hanging(state, list, call.argument(1)),
            Meaning::Rule => {
                let [rise, width, height] =
                    [0, 1, 2].map(|index| length(index).unwrap_or_default());
                let (above, below) = ((rise + height).max(0.0), (-rise).max(0.0));
                self.out.raw(&format!(
                    r#"<mpadded height="{above:.3}em" depth="{below:.3}em" voffset="{rise:.3}em"><mspace width="{width:.3}em" height="{height:.3}em" style="background:currentColor"></mspace></mpadded>"#
                ));
                return;
            }
            Meaning::Cramped => styled("math-shift:compact"),
            _ => "mrow".to_owned(),
        };
        self.element(&start, |writer| writer.children(state, list));
    }

    /// `list` with its top at that of `phantom`. MathML cannot measure either, so it is set under a point over the phantom.
    fn hanging(&mut self, state: State<'a>, list: List<'a>, phantom: List<'a>) {
        const FLAT: &str = r#"<mpadded height="0" depth="0""#;
        self.out.raw(FLAT).raw("><mover>");
        self.element("mrow", |writer| writer.children(state, phantom));
        self.out
            .raw(FLAT)
            .raw(r#" voffset="0.1em"><munder><mrow></mrow>"#);
        let start = format!(
            r#"mrow scriptlevel="0" displaystyle="{}""#,
            state.style == Style::Display
        );
        self.element(&start, |writer| writer.children(state, list));
        self.out.raw("</munder></mpadded></mover></mpadded>");
    }

    /// `list` aligned in `width`. `mpadded` cannot measure its content, but a CSS transform can.
    fn aligned(&mut self, state: State<'a>, list: List<'a>, width: f64, align: Align) {
        let share = match align {
            Align::Left => 0.0,
            Align::Center => 0.5,
            Align::Right => 1.0,
        };
        let inner = styled(&format!(
            "transform:translateX(calc({:.3}em - {}%))",
            width * share,
            share * 100.0
        ));
        self.element(&format!(r#"mpadded width="{width:.3}em""#), |writer| {
            writer.element(&inner, |writer| writer.children(state, list))
        });
    }

    fn enclosed(&mut self, state: State<'a>, enclosure: Enclosure, list: List<'a>) {
        let css = match enclosure {
            Enclosure::Cancel { up, down } => return self.cancelled(state, list, up, down),
            Enclosure::Strike => format!("background:{}", line_across("top")),
            Enclosure::Phase => format!(
                "border-bottom:{RULE};padding:0.15em 0.15em 0.15em 0.55em;background:{} left/0.55em 100% no-repeat",
                line_across("top left")
            ),
            Enclosure::Annuity => format!(
                "border-top:{RULE};border-right:{RULE};padding:0.15em 0.08em 0 0.05em;margin-right:0.05em"
            ),
            Enclosure::Circle => format!("border:{RULE};border-radius:50%;padding:0.2em"),
            Enclosure::Segment(side) => {
                let edge = if side == Side::Over { "top" } else { "bottom" };
                let ink = "linear-gradient(currentColor,currentColor)";
                format!(
                    "padding-{edge}:0.38em;background:{ink} left {edge}/0.05em 0.25em no-repeat,{ink} right {edge}/0.05em 0.25em no-repeat,{ink} left 0 {edge} 0.1em/100% 0.05em no-repeat"
                )
            }
        };
        self.element(&styled(&css), |writer| writer.children(state, list));
    }

    pub(super) fn cancelled(&mut self, state: State<'a>, list: List<'a>, up: bool, down: bool) {
        let lines: Vec<_> = [(up, "top left"), (down, "top right")]
            .into_iter()
            .filter(|line| line.0)
            .map(|line| line_across(line.1))
            .collect();
        let css = format!(
            "padding:0.1em;margin:0 -0.1em;background:{}",
            lines.join(",")
        );
        self.element(&styled(&css), |writer| writer.children(state, list));
    }
}

fn styled(css: &str) -> String {
    format!(r#"mrow style="{css}""#)
}

/// A background that is one line through the middle, square to the direction `toward`.
fn line_across(toward: &str) -> String {
    format!(
        "linear-gradient(to {toward},transparent calc(50% - 0.04em),currentColor 50%,transparent calc(50% + 0.04em))"
    )
}
