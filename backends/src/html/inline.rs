//! The text within a block.

use mathc_ir::command::{Enclosure, Meaning, Role};
use mathc_ir::{
    Call, Code, Diagnostic, Family, FontChange, Kind, Length, List, Literal, Node, Span, TextFont,
};
use unicode_normalization::UnicodeNormalization;

use super::block::{Writer, answer};
use super::{IndexEntry, Part, Stencil, open_link};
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

/// The width that the options of `\includegraphics` give, in CSS.
fn image_width(options: &str) -> Option<String> {
    let width = options
        .split(',')
        .find_map(|option| {
            option
                .trim()
                .strip_prefix("width")?
                .trim()
                .strip_prefix('=')
        })?
        .trim();
    let (number, unit) = width
        .split_at(width.find(|character: char| !character.is_ascii_digit() && character != '.')?);
    let number = if number.is_empty() {
        1.0
    } else {
        number.parse().ok()?
    };
    if unit.starts_with('\\') {
        return unit
            .contains("width")
            .then(|| format!("{:.0}%", 100.0 * number));
    }
    Some(format!(
        "{:.1}em",
        Length::with_unit(number, unit.trim())?.in_em()
    ))
}

impl<'a> Writer<'a> {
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
                (Kind::Math(math), ..) => self.formula(math.body, false),
                (Kind::Table(_), ..) => self.formula(std::slice::from_ref(node), false),
                _ => node.for_each_list(|inner| self.inline(inner)),
            }
            after_unknown =
                node.is_unknown_command() || (after_unknown && matches!(node.kind, Kind::Group(_)));
        }
    }

    fn text(&mut self, mut text: &str) {
        while let Some(at) = text
            .bytes()
            .position(|byte| matches!(byte, b'-' | b'`' | b'\'' | b'"'))
            .filter(|_| !self.is_mono)
        {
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
                font_element(change)
                    .into_iter()
                    .for_each(|start| self.open(start));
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

    fn call(&mut self, call: &Call<'a>, span: Span) {
        let (argument, name) = (call.argument(0), call.literal(0).name().unwrap_or_default());
        match call.command.meaning {
            Meaning::Document(role) => self.document(call, role),
            Meaning::Defined(_)
                if let [only] = call.body
                    && let Some(Call {
                        arguments: [[.., script]],
                        ..
                    }) = only.call()
                    && let Kind::Scripts(scripts) = script.kind =>
            {
                let [open, close] = if scripts.sup.is_some() {
                    ["<sup>", "</sup>"]
                } else {
                    ["<sub>", "</sub>"]
                };
                self.element(open, argument, close);
            }
            Meaning::Defined(_) | Meaning::Reference(_) | Meaning::Label => self.nodes(call.body),
            Meaning::TextSwitch(_) | Meaning::ColorSwitch | Meaning::Size(_) => {
                self.open_looks(call)
            }
            Meaning::TextAccent(mark) => {
                let base = crate::text::plain(argument)
                    .replace('ı', "i")
                    .replace('ȷ', "j");
                let (first, rest) = base.split_at(base.chars().next().map_or(0, char::len_utf8));
                self.composed(&format!(
                    "{}{mark}{rest}",
                    if first.is_empty() { "\u{a0}" } else { first }
                ));
            }
            Meaning::EnsureMath => self.formula(argument, false),
            Meaning::TextOrMath => self.inline(argument),
            Meaning::Verbatim => _ = self.out.raw("<code>").text(name).raw("</code>"),
            Meaning::Link => self.link(call, name, span),
            Meaning::Character => call
                .literal(0)
                .integer()
                .and_then(char::from_u32)
                .into_iter()
                .for_each(|character| _ = self.out.character(character)),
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

    fn link(&mut self, call: &Call<'a>, address: &str, span: Span) {
        let was_inert = std::mem::replace(&mut self.is_inert, true);
        let is_link = !was_inert && open_link(&mut self.out, address);
        if !is_link && !was_inert {
            let warning = Diagnostic::warning(Code::UnsafeLink, span, "this address is not linked");
            self.diagnostics.borrow_mut().push(
                warning.note("a link may be relative, or start with http, https, ftp or mailto"),
            );
        }
        match call.arguments {
            [] => {
                _ = self
                    .out
                    .raw("<code>")
                    .text(&address.replace('\\', ""))
                    .raw("</code>")
            }
            _ => self.inline(call.argument(0)),
        }
        self.out.raw(if is_link { "</a>" } else { "" });
        self.is_inert = was_inert;
    }

    pub fn document(&mut self, call: &Call<'a>, role: Role) {
        let name = call.literal(0).name().unwrap_or_default();
        match role {
            Role::Anchor | Role::Footnote | Role::IndexEntry if self.is_inert => {}
            Role::Anchor if name != self.taken_anchor => {
                _ = self.out.raw(r#"<span id=""#).text(name).raw(r#""></span>"#)
            }
            Role::Footnote => self.footnote(call),
            Role::IndexEntry => self.index_entry(call, name),
            Role::Image => self.image(call, name),
            // Where no block can stand, its content does.
            _ if role.is_block() => call
                .arguments
                .iter()
                .for_each(|argument| self.element("", argument, " ")),
            _ => self.nodes(call.body),
        }
    }

    fn footnote(&mut self, call: &Call<'a>) {
        let anchor = answer(call.body, Role::Anchor).unwrap_or_default();
        let mark = self.apart(true, |writer| writer.inline(call.argument(0)));
        let note = self.apart(false, |writer| {
            writer
                .out
                .raw(r#"<li id=""#)
                .text(anchor)
                .raw(r##""><a class="head" role="doc-backlink" href="#"##)
                .text(anchor)
                .raw(r#"-mark">"#)
                .raw(&mark)
                .raw("</a>");
            writer.inline(
                &call.argument(0)[..usize::from(answer(call.argument(0), Role::Anchor).is_some())],
            );
            writer.blocks(call.argument(1));
            writer.out.raw("</li>\n");
        });
        self.fragment.parts.push(Part::Note(Stencil::new(&note)));
        self.out
            .raw(r#"<sup><a role="doc-noteref" id=""#)
            .text(anchor)
            .raw(r##"-mark" href="#"##)
            .text(anchor)
            .raw(r#"">"#)
            .raw(&mark)
            .raw("</a></sup>");
    }

    fn index_entry(&mut self, call: &Call<'a>, keys: &str) {
        let Some(anchor) = answer(call.body, Role::Anchor) else {
            return;
        };
        let mut html = |index| self.apart(true, |writer| writer.inline(call.argument(index)));
        let levels = keys
            .split('!')
            .take(3)
            .enumerate()
            .map(|(index, key)| (key.to_owned(), html(index)))
            .collect();
        let entry = IndexEntry {
            levels,
            see: html(3),
            section: crate::text::plain(call.body),
            anchor: anchor.to_owned(),
        };
        self.fragment.parts.push(Part::IndexEntry(entry));
        self.nodes(&call.body[..1]);
    }

    fn image(&mut self, call: &Call<'a>, options: &str) {
        let path = call.literal(1).name().unwrap_or_default();
        let [
            Node {
                kind: Kind::Text(address),
                ..
            },
        ] = call.body
        else {
            self.out
                .raw(r#"<code class="unknown">\includegraphics{"#)
                .text(path)
                .raw("}</code>");
            return;
        };
        // Few browsers show these as images.
        if [".pdf", ".eps"]
            .iter()
            .any(|extension| address.to_ascii_lowercase().ends_with(extension))
        {
            self.out
                .raw(r#"<a class="framed" href=""#)
                .text(address)
                .raw(r#"">"#)
                .text(path)
                .raw("</a>");
            return;
        }
        let described = options.split_once("alt=").and_then(|(_, rest)| {
            rest.strip_prefix('{')
                .map_or(rest.split(',').next(), |rest| rest.split('}').next())
        });
        self.out
            .raw(r#"<img src=""#)
            .text(address)
            .raw(r#"" alt=""#)
            .text(described.unwrap_or(path));
        image_width(options)
            .into_iter()
            .for_each(|width| _ = self.out.raw(r#"" style="width:"#).raw(&width));
        self.out.raw(r#"">"#);
    }
}
