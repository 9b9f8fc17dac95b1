//! The text within a block.

use mathc_ir::command::{DECORATIONS, Enclosure, Meaning, QED_SIGN, Role};
use mathc_ir::document::Block;
use mathc_ir::{
    Call, Color, Family, FontChange, Kind, Length, List, Literal, Shape, Span, TextFont,
};
use unicode_normalization::UnicodeNormalization;

use super::writer::Writer;
use crate::backend::unfillable;
use crate::ligature::ligature_at;

/// The name and attributes of the element for `change`.
fn font_element(change: FontChange) -> Option<&'static str> {
    Some(match change {
        FontChange::None => return None,
        FontChange::Emphasis => "em",
        FontChange::Bold(true) => "b",
        FontChange::Italic(true) => "i",
        FontChange::Family(Family::Mono) => "code",
        FontChange::Family(Family::Sans) => r#"span class="sans""#,
        FontChange::Family(Family::Roman) => r#"span class="roman""#,
        FontChange::SmallCaps => r#"span class="caps""#,
        FontChange::Bold(false) => r#"span class="medium""#,
        FontChange::Italic(false) => r#"span class="upright""#,
        FontChange::Reset => r#"span class="roman medium upright""#,
    })
}

/// Where the first ligature of signs in `text` may start.
fn ligature_start(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    (0..bytes.len()).find(|&at| match bytes[at] {
        b'-' | b'`' | b'\'' | b'"' => true,
        sign @ (b'<' | b'>' | b',') => bytes.get(at + 1) == Some(&sign),
        _ => false,
    })
}

impl<'a> Writer<'_, 'a> {
    /// Writes `list` as a group: what its switches open is closed after it.
    pub fn inline(&mut self, list: List<'a>) {
        self.scoped(|writer| writer.nodes(list));
    }

    pub fn scoped(&mut self, write: impl FnOnce(&mut Self)) {
        let (height, is_mono) = (self.open.len(), self.is_mono);
        write(self);
        for name in self.open.drain(height..).rev() {
            self.out.raw("</").raw(name).raw(">");
        }
        self.is_mono = is_mono;
    }

    fn open(&mut self, start: &'static str) {
        self.out.raw("<").raw(start).raw(">");
        self.open.push(start.split(' ').next().unwrap_or(start));
    }

    fn open_styled(&mut self, style: &str) {
        self.out.raw(r#"<span style=""#).raw(style).raw(r#"">"#);
        self.open.push("span");
    }

    pub fn nodes(&mut self, list: List<'a>) {
        let mut after_unknown = false;
        for node in list {
            match (node.kind, node.symbol(), node.call()) {
                (_, Some(symbol), _) => _ = self.out.character(symbol.character),
                (.., Some(call)) => self.call(&call, node.span),
                (Kind::Text(text) | Kind::Verbatim(text), ..) => self.text(text),
                (Kind::Inline(inline), ..) => self.mark(inline),
                (Kind::Block(block), ..) => self.block_within_line(block, node.span),
                (Kind::Error(source), ..) => {
                    _ = self
                        .out
                        .raw(r#"<code class="unknown">"#)
                        .text(source)
                        .raw("</code>")
                }
                (Kind::Group(inner), ..) if after_unknown => {
                    self.element(r#"<span class="unknown">{"#, inner, "}</span>")
                }
                (Kind::Table(table), ..) if table.environment.is_text => self.tabular(table),
                (Kind::Math(math), ..) => self.formula(math.body, Shape::Inline),
                (Kind::Table(_), ..) => self.formula(std::slice::from_ref(node), Shape::Inline),
                _ => node.for_each_list(|inner| self.inline(inner)),
            }
            after_unknown =
                node.is_unknown_command() || (after_unknown && matches!(node.kind, Kind::Group(_)));
        }
    }

    /// Where no block can stand, its content does.
    fn block_within_line(&mut self, block: &Block<'a>, span: Span) {
        let content = block.inline_content(span, self.input.context.arena);
        if content.is_empty() {
            self.out.raw(" ");
        }
        for list in content {
            self.element("", list, " ");
        }
    }

    fn text(&mut self, mut text: &str) {
        while let Some(at) = ligature_start(text).filter(|_| !self.is_mono) {
            let at = if text[at..].starts_with('`') && text[..at].ends_with(['!', '?']) {
                at - 1
            } else {
                at
            };
            let (length, character) = ligature_at(&text[at..], TextFont::ROMAN, false)
                .unwrap_or((1, char::from(text.as_bytes()[at])));
            self.composed(&text[..at]);
            self.out.character(character);
            text = &text[at + length..];
        }
        self.composed(text);
    }

    fn composed(&mut self, text: &str) {
        if text.is_ascii() {
            self.out.text(text)
        } else {
            self.out.text(&text.nfc().collect::<String>())
        };
    }

    fn space(&mut self, width: Length) {
        match width.in_em() {
            0.0 => &mut self.out,
            width @ 0.0..0.25 if width > 0.1 => self.out.raw("\u{202f}"),
            // A wide space may end a line.
            width => self
                .out
                .raw(r#"<span style="margin-left:"#)
                .fixed(width.min(20.0), 100)
                .raw(r#"em"></span>"#)
                .raw(if width >= 1.0 { "<wbr>" } else { "" }),
        };
    }

    /// Opens the element of a command that changes the looks of its argument, or of the rest of its group.
    fn open_looks(&mut self, call: &Call<'a>) {
        match call.command.meaning {
            Meaning::Text { change, .. } | Meaning::TextSwitch(change) => {
                if let FontChange::Family(_) | FontChange::Reset = change {
                    self.is_mono = change == FontChange::Family(Family::Mono);
                }
                if let Some(start) = font_element(change) {
                    self.open(start);
                }
            }
            // Black is the colour of the text, whatever that is here.
            Meaning::Color | Meaning::ColorSwitch if let Some(color) = call.literal(0).color() => {
                match color.0 {
                    [0, 0, 0] => self.open_styled("color:var(--ink)"),
                    [255, 255, 255] if call.arguments.is_empty() => {}
                    _ => self.open_styled(&format!("color:{color}")),
                }
            }
            Meaning::Size(factor) => {
                self.open_styled(&format!("font-size:calc({factor}*var(--size))"))
            }
            Meaning::Line(_) => self.open("u"),
            Meaning::Enclose(Enclosure::Strike | Enclosure::Cancel { .. }) => self.open("s"),
            Meaning::Enclose(_) => self.open(r#"span class="framed round""#),
            Meaning::Phantom { .. } => self.open_styled("visibility:hidden"),
            // A browser makes room only for text that runs straight up or down, so a gentle slope stays level.
            Meaning::Turned => match call.literal(0).integer() {
                Some(45..=135) => self.open(r#"span class="upward""#),
                Some(136..=224) => self.open(r#"span class="overturned""#),
                Some(225..=315) => self.open(r#"span class="downward""#),
                _ => {}
            },
            Meaning::Reflected => self.open(r#"span class="mirrored""#),
            Meaning::Raise(factor) => self.open_styled(&format!(
                "position:relative;top:{:.2}em",
                -factor * call.literal(0).length().map_or(0.0, Length::in_em)
            )),
            Meaning::Framed => match call.literals().last().and_then(Literal::color) {
                Some(fill) => {
                    self.open_styled(&format!("padding:.1em .3em;color:#000;background:{fill}"))
                }
                None => self.open(r#"span class="framed""#),
            },
            _ => {}
        }
    }

    /// Writes text with a line under it, or with another decoration. Its style is a class of the style sheet.
    fn decorated(&mut self, call: &Call<'a>) {
        self.out.raw(r#"<span class=""#).text(call.name(0));
        if let Some(color) = call
            .literal(1)
            .color()
            .filter(|&color| color != Color::BLACK)
        {
            self.out.raw(&format!(r#"" style="--decoration:{color}"#));
        }
        self.element(r#"">"#, call.body, "</span>");
    }

    fn call(&mut self, call: &Call<'a>, span: Span) {
        let argument = call.argument(0);
        match call.command.meaning {
            // `\textsuperscript` and `\textsubscript`, which are defined as formulas.
            Meaning::Defined(_)
                if let [only] = call.body
                    && let Some(Call {
                        arguments: [[.., script]],
                        ..
                    }) = only.call()
                    && let Kind::Scripts(scripts) = script.kind =>
            {
                // Only the definition has the numbers and references of the argument.
                match (scripts.sup, scripts.sub) {
                    (Some(sup), _) => self.element("<sup>", sup.list, "</sup>"),
                    (None, Some(sub)) => self.element("<sub>", sub.list, "</sub>"),
                    (None, None) => self.nodes(call.body),
                }
            }
            Meaning::Defined(_) if call.command.name == QED_SIGN => {
                self.element(r#"<span class="qed">"#, call.body, "</span>")
            }
            Meaning::Defined(_) if DECORATIONS.contains(&call.command.name) => self.decorated(call),
            Meaning::Document(Role::Language { is_main: false }) => {
                self.out
                    .raw(r#"<span lang=""#)
                    .text(call.name(0))
                    .raw(r#"">"#);
                self.open.push("span");
            }
            Meaning::Defined(_) | Meaning::Reference(_) | Meaning::Label | Meaning::Document(_) => {
                self.nodes(call.body)
            }
            Meaning::TextSwitch(_) | Meaning::ColorSwitch | Meaning::Size(_) => {
                self.open_looks(call)
            }
            Meaning::TextAccent(mark) => {
                let Some(base) = crate::text::plain_if_known(argument) else {
                    return self.input.report(unfillable(span));
                };
                let base = base.replace('ı', "i").replace('ȷ', "j");
                let (first, rest) = base.split_at(base.chars().next().map_or(0, char::len_utf8));
                self.composed(&format!(
                    "{}{mark}{rest}",
                    if first.is_empty() { "\u{a0}" } else { first }
                ));
            }
            Meaning::EnsureMath => self.formula(argument, Shape::Inline),
            Meaning::TextOrMath => self.inline(argument),
            Meaning::Verbatim => _ = self.out.raw("<code>").text(call.name(0)).raw("</code>"),
            Meaning::Link => self.external_link(call, span),
            Meaning::Character => {
                if let Some(character) = call.literal(0).integer().and_then(char::from_u32) {
                    self.out.character(character);
                }
            }
            Meaning::WordSpace => {
                _ = self
                    .out
                    .raw(if matches!(call.command.name, r"\ " | r"\space") {
                        " "
                    } else {
                        "\u{a0}"
                    })
            }
            Meaning::Space(width) => self.space(width),
            Meaning::Skip => self.space(
                call.literals()
                    .find_map(Literal::length)
                    .unwrap_or(Length::ZERO),
            ),
            Meaning::Invisible if self.in_step && call.command.name == r"\hfill" => {
                self.out.raw(" ");
                self.open(r#"span class="aside""#);
            }
            Meaning::Invisible
                if matches!(call.command.name, r"\hfill" | r"\hfil" | r"\linebreak") =>
            {
                _ = self.out.raw(" ")
            }
            Meaning::NewRow => _ = self.out.raw("<br>"),
            Meaning::Rule => {
                let [width, height] =
                    [1, 2].map(|index| call.literal(index).length().map_or(0.0, Length::in_em));
                self.out.raw(&format!(
                    r#"<span class="rule" style="width:{width:.2}em;height:{height:.2}em"></span>"#
                ));
            }
            _ => self.scoped(|writer| {
                writer.open_looks(call);
                writer.nodes(argument);
            }),
        }
    }
}
