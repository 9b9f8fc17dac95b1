//! The element for each node that has one.

use mathc_ir::command::{Accent, Fraction, Meaning, Side, Style};
use mathc_ir::document::Inline;
use mathc_ir::{
    Call, Class, Kind, Length, List, MathFont, Node, Scripts, Shape, Span, TextFont, Tree,
};

use super::Writer;
use super::item::{Run, items_of};
use super::row;
use super::state::State;
use crate::backend::unfillable;
use crate::markup::Gap;

impl<'a> Writer<'a> {
    pub(super) fn node(&mut self, state: State<'a>, node: &'a Node<'a>) {
        match (node.kind, node.call()) {
            (_, Some(call)) => self.call(state, &call),
            (Kind::Group(list), _) => self.row(state, list),
            (Kind::Math(math), _) => self.row_after(
                state,
                state.formula(state.style.max(Style::Text)),
                math.body,
            ),
            (Kind::Diagram(_), _) => self.element("mtext", |writer| {
                writer.inline_svg.draw(
                    &mut writer.out,
                    Tree {
                        shape: Shape::Inline,
                        nodes: std::slice::from_ref(node),
                    },
                )
            }),
            (Kind::Inline(Inline::Link(link)), _) => self.element("mtext", |writer| {
                writer
                    .out
                    .raw(r#"<a href=""#)
                    .target(link.target)
                    .raw(r#"">"#);
                writer.link_text(link.body);
                writer.out.raw("</a>");
            }),
            (Kind::Inline(Inline::Image(image)), _) => self.element("mtext", |writer| {
                crate::html::write_image(&mut writer.out, image);
            }),
            (Kind::Table(table), _) => self.table(state, table),
            (Kind::Fenced(fenced), _) => {
                let delimiters = [fenced.open, fenced.close].map(|value| value.literal.delimiter());
                self.fenced(delimiters, |writer| writer.children(state, fenced.body));
            }
            _ => self.element("mrow", |_| {}),
        }
    }

    /// Writes `list` within a link, where there can be no MathML.
    fn link_text(&mut self, list: List<'a>) {
        if let [only] = list
            && let Kind::Inline(Inline::Placeholder(placeholder)) = only.kind
        {
            self.out.gap(Gap::Placeholder(*placeholder));
        } else if let Some(text) = crate::text::plain_if_known(list) {
            self.out.text(&text);
        } else {
            let mut diagnostics = self.inline_svg.diagnostics.borrow_mut();
            diagnostics.push(unfillable(Span::default()));
        }
    }

    pub(super) fn fenced(
        &mut self,
        [open, close]: [Option<char>; 2],
        body: impl FnOnce(&mut Self),
    ) {
        self.element("mrow", |writer| {
            writer.delimiter(open, "prefix");
            body(writer);
            writer.delimiter(close, "postfix");
        });
    }

    fn call(&mut self, state: State<'a>, call: &Call<'a>) {
        let argument = call.argument(0);
        let name = State {
            math_font: MathFont::Text(TextFont::ROMAN),
            in_name: true,
            ..state
        };
        match call.command.meaning {
            Meaning::Function(_) => self.run(name, Run::Name, &call.command.name[1..]),
            Meaning::OperatorName => self.row(name, argument),
            Meaning::Class(_) => self.row(
                State {
                    is_base: true,
                    ..state
                },
                argument,
            ),
            Meaning::Font(math_font) => self.row(State { math_font, ..state }, argument),
            Meaning::EnsureMath => {
                self.row_after(state, state.formula(state.style.max(Style::Text)), argument)
            }
            Meaning::Text { change, scales } => {
                let style = if scales {
                    state.style
                } else {
                    state.style.min(Style::Text)
                };
                self.row_after(
                    state,
                    State {
                        style,
                        text_font: state.text_font.with(change),
                        ..state.text()
                    },
                    argument,
                );
            }
            Meaning::Link => self.element("mtext", |writer| {
                let is_link = crate::html::open_link(&mut writer.out, call.name(0));
                writer.link_text(argument);
                if is_link {
                    writer.out.raw("</a>");
                }
            }),
            Meaning::InterText => self.row(state.text(), argument),
            Meaning::Fraction(looks) | Meaning::Infix(looks) => {
                self.fraction(state, call, looks.with_values(call))
            }
            Meaning::ContinuedFraction => self.fraction(
                state,
                call,
                Fraction {
                    style: Some(Style::Display),
                    ..Fraction::PLAIN
                },
            ),
            Meaning::Radical => match call.optional {
                None => self.element("msqrt", |writer| writer.children(state, argument)),
                Some(degree) => self.element("mroot", |writer| {
                    writer.row(state, argument);
                    writer.row(
                        State {
                            style: Style::ScriptScript,
                            ..state
                        },
                        degree,
                    );
                }),
            },
            Meaning::Accent(accent) => self.accent(state, accent, argument),
            Meaning::Brace(mark, side) | Meaning::Stretched(mark, side) => self.accent(
                state,
                Accent {
                    mark,
                    side,
                    wide: true,
                },
                argument,
            ),
            Meaning::Arrow {
                character, padding, ..
            } => self.arrow(state, call, character, padding),
            Meaning::Stack(sides) => self.stack(state, call, sides),
            Meaning::SideScripts => self.side_scripts(state, call),
            Meaning::Sized(class, multiple) => {
                self.sized(call.literal(0).delimiter(), class, multiple)
            }
            Meaning::Not => match argument {
                [only]
                    if let Some(symbol) = only
                        .symbol()
                        .filter(|symbol| symbol.class == Class::Relation) =>
                {
                    self.element(r#"mo lspace="0" rspace="0" stretchy="false""#, |writer| {
                        _ = writer.out.character(symbol.character).raw("\u{338}")
                    });
                }
                _ => self.cancelled(state, argument, true, false),
            },
            _ => self.boxed(state, call),
        }
    }

    fn fraction(&mut self, outer: State<'a>, call: &Call<'a>, looks: Fraction) {
        let state = State {
            style: looks.style.unwrap_or(outer.style),
            ..outer
        };
        let part = State {
            style: state.style.fraction(),
            ..state
        };
        let thickness = looks
            .thickness
            .map(|thickness| format!(r#" linethickness="{:.3}em""#, state.em(thickness).max(0.0)));
        let start = format!("mfrac{}", thickness.unwrap_or_default());
        let bare = |writer: &mut Self| {
            writer.element(&start, |writer| {
                if call.command.meaning == Meaning::ContinuedFraction {
                    writer.element("mrow", |writer| {
                        writer
                            .out
                            .raw(r#"<mspace height="0.84em" depth="0.36em"></mspace>"#);
                        writer.children(part, call.argument(0));
                    });
                } else {
                    writer.row(part, call.argument(0));
                }
                writer.row(part, call.argument(1));
            });
        };
        let whole = |writer: &mut Self| {
            if looks.delimiters == [None; 2] {
                bare(writer)
            } else {
                writer.fenced(looks.delimiters, bare)
            }
        };
        self.styled(outer, state, whole);
    }

    fn arrow(&mut self, state: State<'a>, call: &Call<'a>, character: char, padding: [u8; 2]) {
        let label = |writer: &mut Self, list| {
            writer.element("mrow", |writer| {
                writer.space(state, Length::mu(padding[0].into()));
                writer.children(state.script(), list);
                writer.space(state, Length::mu(padding[1].into()));
            });
        };
        self.element(
            if call.optional.is_some() {
                "munderover"
            } else {
                "mover"
            },
            |writer| {
                writer.element(r#"mo lspace="0" rspace="0" stretchy="true""#, |writer| {
                    _ = writer.out.character(character)
                });
                call.optional
                    .into_iter()
                    .chain([call.argument(0)])
                    .for_each(|list| label(writer, list));
            },
        );
    }

    fn stack(&mut self, state: State<'a>, call: &Call<'a>, sides: &[Side]) {
        let name = match sides {
            [Side::Over] => "mover",
            [Side::Under] => "munder",
            _ => "munderover",
        };
        self.element(name, |writer| {
            writer.row(
                State {
                    is_base: true,
                    ..state
                },
                call.argument(sides.len()),
            );
            (0..sides.len())
                .rev()
                .for_each(|index| writer.row(state.script(), call.argument(index)));
        });
    }

    fn side_scripts(&mut self, state: State<'a>, call: &Call<'a>) {
        let side = |writer: &mut Self, list: List<'a>| {
            let scripts = list.iter().find_map(|node| {
                if let Kind::Scripts(scripts) = node.kind {
                    Some(*scripts)
                } else {
                    None
                }
            });
            let Scripts {
                sub, sup, primes, ..
            } = scripts.unwrap_or_default();
            writer.row(state.script(), sub.map_or(&[], |script| script.list));
            writer.superscript(
                state.script(),
                primes,
                sup.map_or(&[], |script| script.list),
            );
        };
        self.element("mmultiscripts", |writer| {
            let mut items = items_of(
                State {
                    is_base: true,
                    ..state
                },
                &[call.argument(2)],
                writer.arena,
            );
            row::space(&mut items);
            writer.element("mrow", |writer| writer.items(state, &items));
            side(writer, call.argument(1));
            writer.element("mprescripts", |_| {});
            side(writer, call.argument(0));
        });
    }

    fn sized(&mut self, delimiter: Option<char>, class: Class, multiple: f64) {
        let form = match class {
            Class::Open => "prefix",
            Class::Close => "postfix",
            _ => "infix",
        };
        // As much of 1.2 parentheses as TeX's delimiters cover.
        let size = multiple * 1.08;
        let start = format!(
            r#"mo form="{form}" lspace="0" rspace="0" stretchy="true" symmetric="true" minsize="{size:.2}em" maxsize="{size:.2}em""#
        );
        self.element(&start, |writer| {
            delimiter
                .into_iter()
                .for_each(|character| _ = writer.out.character(character))
        });
    }
}
