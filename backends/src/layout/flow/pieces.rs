//! Text and formulas as boxes, and the gaps at which a line may end.

use hypher::Lang;
use mathc_ir::command::{Meaning, QED_SIGN, Role, Style};
use mathc_ir::document::{Block, Footnote, Inline};
use mathc_ir::{Call, Class, Family, FontChange, Kind, List, Span};
use unicode_normalization::UnicodeNormalization;

use super::hyphenation::{break_points, patterns_for};
use crate::backend::unfillable;
use crate::em::Em;
use crate::layout::atom::{Atom, Item, Items, Nucleus};
use crate::layout::context::Context;
use crate::layout::list::{complete_atoms, items_of, layout_list, push_list};
use crate::layout::{Frame, text};
use crate::marks::marks_in;
use crate::spacing::space_between;

/// TeX's penalties, and one for cutting an address or other verbatim text.
const HYPHEN_PENALTY: f64 = 50.0;
const RELATION_PENALTY: f64 = 500.0;
const OPERATION_PENALTY: f64 = 700.0;
const PUNCTUATION_PENALTY: f64 = 2000.0;
const VERBATIM_PENALTY: f64 = 3000.0;

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Box(Frame<'a>),
    Gap(Gap<'a>),
    /// Takes up all the room that is left in its line.
    Fill,
    Note(&'a Footnote<'a>),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Gap<'a> {
    pub width: Em,
    pub stretch: Em,
    /// The cost of ending a line here, if that is allowed.
    pub penalty: Option<f64>,
    /// What such a line then ends with.
    pub hyphen: Option<&'a Frame<'a>>,
}

impl Gap<'_> {
    pub const FORCED: Self = Self {
        width: Em::ZERO,
        stretch: Em::ZERO,
        penalty: Some(f64::NEG_INFINITY),
        hyphen: None,
    };

    pub fn is_forced(&self) -> bool {
        self.penalty == Self::FORCED.penalty
    }
}

pub(super) struct Pieces<'a> {
    cx: Context<'a>,
    done: Vec<Piece<'a>>,
    /// The letters since the last gap.
    word: Items<'a>,
    /// The language of the text at hand, and that of the last letter of the word.
    language: Option<Lang>,
    word_language: Option<Lang>,
}

impl<'a> Pieces<'a> {
    pub fn new(cx: Context<'a>) -> Self {
        Self {
            cx,
            done: Vec::new(),
            word: items_of(cx, &[]),
            language: Some(Lang::English),
            word_language: None,
        }
    }

    pub fn of(mut cx: Context<'a>, list: List<'a>) -> Self {
        let mut pieces = Self::new(cx);
        pieces.list(&mut cx, list);
        pieces
    }

    pub fn finish(mut self) -> Vec<Piece<'a>> {
        self.end_word();
        while self
            .done
            .pop_if(|last| matches!(last, Piece::Gap(_)))
            .is_some()
        {}
        self.done
    }

    pub fn has_ink(self) -> bool {
        self.finish()
            .iter()
            .any(|piece| matches!(piece, Piece::Box(frame) if frame.extent() > Em::ZERO))
    }

    pub fn width(self) -> Em {
        let of = |piece| match piece {
            Piece::Box(Frame { width, .. }) | Piece::Gap(Gap { width, .. }) => width,
            Piece::Fill | Piece::Note(_) => Em::ZERO,
        };
        self.finish().into_iter().map(of).sum()
    }

    pub fn then(mut self, rest: Self) -> Self {
        self.end_word();
        self.done.extend(rest.finish());
        self
    }

    pub fn push(&mut self, piece: Piece<'a>) {
        self.end_word();
        self.done.push(piece);
    }

    fn allow_break(&mut self, penalty: f64) {
        self.push(Piece::Gap(Gap {
            penalty: Some(penalty),
            ..Gap::default()
        }));
    }

    pub fn space(&mut self, cx: Context<'a>, may_break: bool) {
        self.end_word();
        let last = self.done.last();
        if last.is_some_and(
            |last| !matches!(last, Piece::Gap(gap) if gap.width > Em::ZERO || gap.is_forced()),
        ) {
            let width = text::word_space(cx);
            self.done.push(Piece::Gap(Gap {
                width,
                stretch: width / 2.0,
                penalty: may_break.then_some(0.0),
                hyphen: None,
            }));
        }
    }

    /// Sets the word at hand, in syllables.
    fn end_word(&mut self) {
        let letter = |item: &Item<'a>| match item {
            Item::Atom(Atom {
                nucleus: Nucleus::Letter(letter),
                cx,
                ..
            }) if cx.text_font.family != Family::Mono => *letter,
            _ => ' ',
        };
        let spelling: Vec<_> = self.word.iter().map(letter).collect();
        let mut start = 0;
        for (end, needs_hyphen) in break_points(&spelling, self.word_language) {
            let cx = self.word[end - 1].atom().map_or(self.cx, |atom| atom.cx);
            let hyphen = needs_hyphen.then(|| {
                &*cx.arena()
                    .alloc(text::layout_letter(cx, '-', Span::default()).frame)
            });
            self.done
                .push(Piece::Box(text::pack_text(cx, &self.word[start..end])));
            self.done.push(Piece::Gap(Gap {
                penalty: Some(HYPHEN_PENALTY),
                hyphen,
                ..Gap::default()
            }));
            start = end;
        }
        if start < self.word.len() {
            self.done
                .push(Piece::Box(text::pack_text(self.cx, &self.word[start..])));
        }
        self.word.clear();
    }

    /// Adds `list`, which is text. A switch such as `\bf` changes `cx`.
    pub fn list(&mut self, cx: &mut Context<'a>, list: List<'a>) {
        let (mut after_unknown, outer_language) = (false, self.language);
        for node in list {
            let keeps_braces = after_unknown && matches!(node.kind, Kind::Group(_));
            match node.kind {
                Kind::Text(text) | Kind::Verbatim(text) => self.text(*cx, text, node.span),
                Kind::Error(source) => self.verbatim(*cx, source, node.span),
                Kind::Group(inner) => {
                    self.text(*cx, if keeps_braces { "{" } else { "" }, node.span);
                    self.list(&mut { *cx }, inner);
                    self.text(*cx, if keeps_braces { "}" } else { "" }, node.span);
                }
                Kind::Math(math) => self.formula(cx.formula(Style::Text), math.body, false),
                Kind::Inline(inline) => self.inline(*cx, inline, node.span),
                Kind::Block(block) => self.block(*cx, block, node.span),
                _ if let Some(call) = node.call()
                    && self.call(cx, call, node.span) => {}
                _ => {
                    push_list(cx, std::slice::from_ref(node), &mut self.word);
                    self.notes_in(*cx, std::slice::from_ref(node));
                }
            }
            after_unknown = keeps_braces || node.is_unknown_command();
        }
        self.language = outer_language;
    }

    /// Where no block can stand, as in a cell, its content ends a line.
    fn block(&mut self, cx: Context<'a>, block: &Block<'a>, span: Span) {
        if let Block::Item { label, body } = *block {
            match label {
                [] => self.text(cx, "•", span),
                _ => self.list(&mut { cx }, label),
            }
            self.space(cx, false);
            self.list(&mut { cx }, body);
        } else {
            for list in block.inline_content(span, cx.arena()) {
                self.list(&mut { cx }, list);
            }
        }

        self.end_word();
        if !matches!(self.done.last(), Some(Piece::Gap(gap)) if gap.is_forced()) {
            self.push(Piece::Gap(Gap::FORCED));
        }
    }

    fn text(&mut self, cx: Context<'a>, text: &str, span: Span) {
        let mut start = 0;
        for (index, word) in text.split([' ', '\n', '\t', '\r']).enumerate() {
            if index > 0 {
                self.space(cx, true);
            }
            if !word.is_empty() {
                self.word_language = self.language;
            }
            text::push_text(
                cx,
                word,
                span.part(start..start + word.len()),
                &mut self.word,
            );
            start += word.len() + 1;
        }
    }

    /// Adds `source` in typewriter type, with every space. It may be cut anywhere, but best after a sign.
    pub fn verbatim(&mut self, cx: Context<'a>, source: &str, span: Span) {
        for character in source.nfc().map(|character| {
            if character.is_whitespace() {
                ' '
            } else {
                character
            }
        }) {
            self.push(Piece::Box(text::layout_verbatim(
                cx,
                character.encode_utf8(&mut [0; 4]),
                span,
            )));
            self.allow_break(if character.is_alphanumeric() {
                VERBATIM_PENALTY
            } else {
                RELATION_PENALTY
            });
        }
    }

    /// Adds `call`, if it is one that may hold the end of a line.
    fn call(&mut self, cx: &mut Context<'a>, call: Call<'a>, span: Span) -> bool {
        let (argument, name) = (call.argument(0), call.name(0));
        match call.command.meaning {
            Meaning::Defined(_) if call.command.name == QED_SIGN => {
                self.push(Piece::Fill);
                self.list(&mut { *cx }, call.body);
            }
            Meaning::Document(Role::Language { .. }) => self.language = patterns_for(name),
            Meaning::Defined(_) | Meaning::Reference(_) => self.list(cx, call.body),
            Meaning::Text { change, .. } => self.list(
                &mut Context {
                    text_font: cx.text_font.with(change),
                    ..*cx
                },
                argument,
            ),
            Meaning::Color => self.list(&mut cx.colored(call.literal(0).color()), argument),
            Meaning::Link | Meaning::Verbatim if call.arguments.is_empty() => {
                self.verbatim(*cx, name, span)
            }
            Meaning::Link | Meaning::TextOrMath => self.list(&mut { *cx }, argument),
            Meaning::EnsureMath => self.formula(cx.formula(Style::Text), argument, false),
            Meaning::WordSpace => self.space(*cx, matches!(call.command.name, r"\ " | r"\space")),
            Meaning::Space(width) if width.in_em() >= 1.0 => self.push(Piece::Gap(Gap {
                width: cx.length(width),
                penalty: Some(0.0),
                ..Gap::default()
            })),
            Meaning::NewRow => self.push(Piece::Gap(Gap::FORCED)),
            Meaning::Invisible => match call.command.name {
                r"\hfill" | r"\hfil" => self.push(Piece::Fill),
                r"\linebreak" => self.push(Piece::Gap(Gap::FORCED)),
                r"\allowbreak" => self.allow_break(0.0),
                _ => {}
            },
            Meaning::Document(Role::Break) => self.push(Piece::Gap(Gap::FORCED)),
            Meaning::Document(_) => self.list(&mut { *cx }, call.body),
            _ => return false,
        }
        true
    }

    fn inline(&mut self, cx: Context<'a>, inline: &'a Inline<'a>, span: Span) {
        match inline {
            Inline::Link(link) => self.list(&mut { cx }, link.body),
            Inline::Footnote(note) => self.note(cx, note),
            Inline::Image(image) => self.verbatim(cx, &text::missing_image(cx, image, span), span),
            Inline::Placeholder(_) => cx.report(unfillable(span)),
            // Paper has no links and no index.
            Inline::Anchor(_) | Inline::IndexEntry(_) => {}
        }
    }

    pub fn note_mark(&mut self, cx: Context<'a>, mark: List<'a>) {
        let upright = Context {
            text_font: cx.text_font.with(FontChange::Reset),
            ..cx
        };
        let mark = layout_list(upright.superscript().text(true), mark);
        self.push(Piece::Box(
            cx.canvas()
                .append_raised(cx.constants().superscript_shift_up, mark)
                .finish(),
        ));
    }

    fn note(&mut self, cx: Context<'a>, note: &'a Footnote<'a>) {
        if note.shows_mark {
            self.note_mark(cx, note.mark);
        }
        self.push(Piece::Note(note));
    }

    /// Adds the footnotes within `list`, which has been set as a box.
    pub fn notes_in(&mut self, cx: Context<'a>, list: List<'a>) {
        for mark in marks_in(list) {
            if let Inline::Footnote(note) = mark {
                self.note(cx, note);
            }
        }
    }

    /// Adds a formula. As in TeX a line of text ends after a sign, and a line of a display before one.
    pub fn formula(&mut self, cx: Context<'a>, list: List<'a>, is_display: bool) {
        let mut items = items_of(cx, list);
        complete_atoms(&mut items);
        let (mut previous, mut depth) = (None, 0_u32);
        for item in &items {
            let atom = match *item {
                Item::Atom(atom) => atom,
                Item::Space(width) => {
                    self.push(Piece::Gap(Gap {
                        width,
                        penalty: (width.0 >= 1.0).then_some(0.0),
                        ..Gap::default()
                    }));
                    continue;
                }
                Item::Middle(..) => continue,
            };
            if let Some(previous) = previous.replace(atom.class) {
                let width = atom
                    .cx
                    .mu(space_between(previous, atom.class, atom.cx.style).into());
                let penalty = match if is_display { atom.class } else { previous } {
                    _ if previous == atom.class => None,
                    Class::Relation => Some(RELATION_PENALTY),
                    Class::Binary => Some(OPERATION_PENALTY),
                    _ => (previous == Class::Punctuation).then_some(PUNCTUATION_PENALTY),
                };
                let penalty = penalty.map(|penalty| penalty * f64::from(depth + 1));
                self.push(Piece::Gap(Gap {
                    width,
                    stretch: width / 2.0,
                    penalty,
                    hyphen: None,
                }));
            }
            depth = (depth + u32::from(atom.class == Class::Open))
                .saturating_sub(u32::from(atom.class == Class::Close));
            self.push(Piece::Box(atom.frame));
        }
        self.notes_in(cx, list);
    }
}
