//! From nodes to the items of a row: switches applied, definitions opened, digits and letters joined.

use bumpalo::Bump;
use bumpalo::collections::{String, Vec};
use mathc_ir::command::{Limits, Meaning};
use mathc_ir::document::{Inline, Placeholder};
use mathc_ir::{
    Call, Class, Family, FontChange, Kind, Length, List, MathFont, Node, Scripts, Symbol,
};
use unicode_normalization::char::compose;

use super::state::State;
use crate::ligature::ligature_at;

pub(super) struct Item<'a> {
    pub content: Content<'a>,
    pub class: Class,
    pub state: State<'a>,
    /// The state round it, which its scripts inherit: the 2 of `\mathcal{O}_2` is not calligraphic.
    pub outer: State<'a>,
    pub limits: Limits,
    pub sub: Option<List<'a>>,
    pub sup: Option<List<'a>>,
    pub primes: u32,
    /// The space that goes before it and after it, in mu.
    pub spaces: [u8; 2],
}

pub(super) enum Content<'a> {
    Empty,
    Sign(char),
    /// Characters that make one token.
    Run(Run, String<'a>),
    /// In a draft, a run of text that has placeholders.
    Draft(Vec<'a, Drafted>),
    Space(Length),
    /// A delimiter that grows with its row.
    Middle(Option<char>),
    /// A node that has an element of its own.
    Node(&'a Node<'a>),
}

#[derive(Clone, Copy)]
pub(super) enum Drafted {
    Character(char),
    Placeholder(Placeholder),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Run {
    Number,
    Name,
    Text,
}

impl<'a> Item<'a> {
    pub fn new(state: State<'a>, class: Class, content: Content<'a>) -> Self {
        let limits = if class == Class::Operator {
            Limits::InDisplay
        } else {
            Limits::Never
        };
        Self {
            content,
            class,
            state,
            outer: state,
            limits,
            sub: None,
            sup: None,
            primes: 0,
            spaces: [0; 2],
        }
    }

    pub fn has_scripts(&self) -> bool {
        self.sub.is_some() || self.sup.is_some()
    }
}

pub(super) fn items_of<'a>(
    mut state: State<'a>,
    lists: &[List<'a>],
    arena: &'a Bump,
) -> Vec<'a, Item<'a>> {
    let mut items = Items(Vec::with_capacity_in(
        lists.iter().map(|list| list.len()).sum(),
        arena,
    ));
    lists.iter().for_each(|list| items.list(&mut state, list));
    items.0
}

struct Items<'a>(Vec<'a, Item<'a>>);

impl<'a> Items<'a> {
    #[inline(always)]
    fn push(&mut self, state: State<'a>, class: Class, content: Content<'a>) -> &mut Item<'a> {
        let index = self.0.len();
        self.0.push(Item::new(state, class, content));
        &mut self.0[index]
    }

    fn space(&mut self, state: State<'a>, width: Length) {
        if width.amount != 0.0 {
            self.push(state, Class::Ordinary, Content::Space(width));
        }
    }

    /// The content of the last item, if more in `state` may join it.
    #[inline]
    fn open_content(&mut self, state: State<'a>) -> Option<&mut Content<'a>> {
        let last = self.0.last_mut()?;
        (last.state == state && !last.has_scripts()).then_some(&mut last.content)
    }

    /// Adds `character` to the run before it, or starts one.
    fn extend_run(&mut self, state: State<'a>, run: Run, character: char) {
        match self.open_content(state) {
            Some(Content::Run(kind, text)) if *kind == run => text.push(character),
            Some(Content::Draft(draft)) if run == Run::Text => {
                draft.push(Drafted::Character(character));
            }
            _ => {
                let mut text = String::with_capacity_in(8, self.0.bump());
                text.push(character);
                self.push(state, Class::Ordinary, Content::Run(run, text));
            }
        }
    }

    /// Adds `placeholder` to the text before it, as its filling would be: `(1)` is one token.
    fn placeholder(&mut self, state: State<'a>, placeholder: Placeholder) {
        let placeholder = Drafted::Placeholder(placeholder);
        let mut draft = Vec::new_in(self.0.bump());
        match self.open_content(state) {
            Some(Content::Draft(open)) => open.push(placeholder),
            Some(content @ Content::Run(Run::Text, _)) => {
                if let Content::Run(_, text) = content {
                    draft.extend(text.chars().map(Drafted::Character));
                }
                draft.push(placeholder);
                *content = Content::Draft(draft);
            }
            _ => {
                draft.push(placeholder);
                self.push(state, Class::Ordinary, Content::Draft(draft));
            }
        }
    }

    fn inline(&mut self, state: &mut State<'a>, node: &'a Node<'a>, inline: &Inline<'a>) {
        match inline {
            Inline::Placeholder(placeholder) => self.placeholder(*state, *placeholder),
            Inline::Link(_) if state.in_text && state.has_links => {
                self.push(*state, Class::Ordinary, Content::Node(node));
            }
            Inline::Link(link) => self.list(state, link.body),
            Inline::Image(_) if state.has_links => {
                self.push(*state, Class::Ordinary, Content::Node(node));
            }
            // MathML has no images of its own.
            Inline::Image(image) => self.verbatim(state.text(), &format!("[{}]", image.name)),
            // The page puts these beside the formula.
            Inline::Anchor(_) | Inline::Footnote(_) | Inline::IndexEntry(_) => {}
        }
    }

    fn text(&mut self, state: State<'a>, mut text: &str) {
        while let Some(first) = text.chars().next() {
            let (length, character) =
                ligature_at(text, state.text_font, false).unwrap_or((first.len_utf8(), first));
            self.extend_run(state, Run::Text, character);
            text = &text[length..];
        }
    }

    fn verbatim(&mut self, state: State<'a>, text: &str) {
        self.text(
            State {
                text_font: state.text_font.with(FontChange::Family(Family::Mono)),
                ..state
            },
            text,
        );
    }

    fn list(&mut self, state: &mut State<'a>, list: List<'a>) {
        for (index, node) in list.iter().enumerate() {
            self.node(state, node, list.get(index + 1));
        }
    }

    #[inline(always)]
    fn symbol(&mut self, state: State<'a>, symbol: Symbol, next: Option<&Node<'a>>) {
        let Symbol { character, class } = if state.in_name {
            symbol.within_name()
        } else {
            symbol
        };
        let is_decimal_point = || {
            character == '.'
                && matches!(
                    self.0.last(),
                    Some(Item {
                        content: Content::Run(Run::Number, _),
                        ..
                    })
                )
                && matches!(
                    next.map(|next| next.kind),
                    Some(
                        Kind::Character('0'..='9')
                            | Kind::Scripts(Scripts {
                                base: Some(Node {
                                    kind: Kind::Character('0'..='9'),
                                    ..
                                }),
                                ..
                            })
                    )
                )
        };
        let spells = matches!(state.math_font, MathFont::Text(_))
            && character < '\u{250}'
            && class == Class::Ordinary;
        if state.in_text {
            self.extend_run(state, Run::Text, character);
        } else if spells && (character.is_alphabetic() || state.in_name) {
            self.extend_run(state, Run::Name, character);
        } else if character.is_ascii_digit() || is_decimal_point() {
            self.extend_run(state, Run::Number, character);
        } else {
            let item = self.push(state, class, Content::Sign(character));
            item.limits = if symbol.is_integral() {
                Limits::Never
            } else {
                item.limits
            };
        }
    }

    fn node(&mut self, state: &mut State<'a>, node: &'a Node<'a>, next: Option<&Node<'a>>) {
        if let Some(symbol) = node.symbol() {
            return self.symbol(*state, symbol, next);
        }
        if let Some(call) = node.call() {
            return self.call(state, node, &call, next);
        }
        let class = match node.kind {
            Kind::Scripts(scripts) => return self.scripts(state, scripts),
            Kind::Text(text) | Kind::Verbatim(text) => return self.text(*state, text),
            Kind::Error(text) => return self.verbatim(*state, text),
            Kind::Group(list) if state.in_text => return self.list(&mut { *state }, list),
            Kind::Inline(inline) => return self.inline(state, node, inline),
            // Where no block can stand, its content does.
            Kind::Block(block) => {
                for list in block.inline_content(node.span, self.0.bump()) {
                    self.list(&mut state.text(), list);
                }
                return;
            }
            Kind::Fenced(_) => Class::Inner,
            Kind::Table(table) if table.environment.delimiters.is_some() => Class::Inner,
            Kind::Group(_) | Kind::Table(_) | Kind::Math(_) | Kind::Diagram(_) => Class::Ordinary,
            _ => return,
        };
        self.push(*state, class, Content::Node(node));
    }

    fn scripts(&mut self, state: &mut State<'a>, scripts: &'a Scripts<'a>) {
        if let Some(base) = &scripts.base {
            self.node(state, base, None);
        }
        let has_room = |item: &Item<'_>| {
            !matches!(item.content, Content::Space(_) | Content::Middle(_))
                && item.sub.and(scripts.sub).is_none()
                && item.sup.and(scripts.sup).is_none()
        };
        if !self.0.last().is_some_and(has_room) {
            self.push(*state, Class::Ordinary, Content::Empty);
        }
        let Some(item) = self.0.last_mut() else {
            return;
        };
        item.outer = *state;
        item.sub = item.sub.or(scripts.sub.map(|script| script.list));
        item.sup = item.sup.or(scripts.sup.map(|script| script.list));
        item.primes += scripts.primes;
        if let (Class::Operator, Some(Meaning::Limits(limits))) =
            (item.class, scripts.limits.map(|command| command.meaning))
        {
            item.limits = limits;
        }
    }

    fn call(
        &mut self,
        state: &mut State<'a>,
        node: &'a Node<'a>,
        call: &Call<'a>,
        next: Option<&Node<'a>>,
    ) {
        let argument = call.argument(0);
        let color = || call.literal(0).color().or(state.color);
        match call.command.meaning {
            Meaning::FontSwitch(font) => state.math_font = font,
            Meaning::TextSwitch(change) => state.text_font = state.text_font.with(change),
            Meaning::ColorSwitch => state.color = color(),
            Meaning::Style(style) => state.style = style,
            Meaning::Size(zoom) => state.zoom = zoom as f32,
            Meaning::Setting => state.settings = self.0.bump().alloc(state.settings.with(call)),

            Meaning::Defined(_) | Meaning::Barred(..) => self.list(state, call.body),
            Meaning::Rows | Meaning::Diagram | Meaning::Shove(_) | Meaning::MultiColumn => {
                self.list(state, argument)
            }
            Meaning::TextOrMath => self.list(state, call.argument(usize::from(!state.in_text))),
            Meaning::Choice => self.list(&mut { *state }, call.argument(state.style as usize)),
            Meaning::Font(math_font @ MathFont::Symbols(_)) => self.list(
                &mut State {
                    math_font,
                    ..*state
                },
                argument,
            ),
            Meaning::Bold => self.list(
                &mut State {
                    bold: true,
                    ..*state
                },
                argument,
            ),
            Meaning::Overstruck => self.list(
                &mut State {
                    overstruck: true,
                    ..*state
                },
                argument,
            ),
            Meaning::Color => self.list(
                &mut State {
                    color: color(),
                    ..*state
                },
                argument,
            ),
            Meaning::EnsureMath if !state.in_text => self.list(state, argument),
            Meaning::Text { change, .. } if state.in_text => {
                self.list(
                    &mut State {
                        text_font: state.text_font.with(change),
                        ..*state
                    },
                    argument,
                );
            }
            meaning if meaning.is_resolved_to_text() => self.list(&mut state.text(), call.body),
            Meaning::Link if call.arguments.is_empty() => self.verbatim(*state, call.name(0)),
            Meaning::Link if !(state.in_text && state.has_links) => self.list(state, argument),
            Meaning::TextAccent(mark) => {
                let text_font = state.text_font.with(if state.in_text {
                    FontChange::None
                } else {
                    FontChange::Italic(true)
                });
                let state = State {
                    text_font,
                    ..state.text()
                };
                self.list(&mut { state }, argument);
                if argument.is_empty() {
                    self.extend_run(state, Run::Text, ' ');
                }
                self.extend_run(state, Run::Text, mark);
            }
            Meaning::Verbatim => self.verbatim(*state, call.name(0)),
            Meaning::Character => {
                if let Some(character) = call.literal(0).integer().and_then(char::from_u32) {
                    self.symbol(*state, Symbol::typed(character), next);
                }
            }
            Meaning::Dots(dots) => {
                let (before, symbol, after) = crate::dots::choose(dots, next);
                self.space(*state, Length::mu(before));
                self.symbol(*state, symbol, None);
                self.space(*state, Length::mu(after));
            }
            Meaning::Not
                if let [only] = argument
                    && let Some(symbol) = only.symbol()
                    && let Some(character) = compose(symbol.character, '\u{338}') =>
            {
                self.symbol(
                    *state,
                    Symbol {
                        character,
                        class: Class::Relation,
                    },
                    next,
                );
            }

            Meaning::WordSpace if state.in_text => self.extend_run(*state, Run::Text, ' '),
            Meaning::WordSpace => self.space(*state, Length::em(1.0 / 3.0)),
            Meaning::Space(width) => self.space(*state, width),
            Meaning::Skip => self.space(
                *state,
                call.literals()
                    .find_map(|value| value.length())
                    .unwrap_or(Length::ZERO),
            ),
            Meaning::Middle => {
                _ = self.push(
                    *state,
                    Class::Ordinary,
                    Content::Middle(call.literal(0).delimiter()),
                )
            }
            Meaning::Invisible
            | Meaning::Label
            | Meaning::Document(_)
            | Meaning::NewRow
            | Meaning::Tag
            | Meaning::NoTag
            | Meaning::DefineColor
            | Meaning::HorizontalRule { .. }
            | Meaning::DotsAcross => {}

            _ => {
                let (class, limits) = behaviour(call);
                self.push(*state, class, Content::Node(node)).limits = limits;
            }
        }
    }
}

/// The class of a call that makes one element, and where its scripts go.
fn behaviour(call: &Call<'_>) -> (Class, Limits) {
    let class = match call.command.meaning {
        Meaning::Function(limits) => return (Class::Operator, limits),
        Meaning::OperatorName if !call.is_starred() => return (Class::Operator, Limits::Never),
        Meaning::Brace(..) => return (Class::Operator, Limits::Always),
        Meaning::OperatorName | Meaning::SideScripts => Class::Operator,
        Meaning::Class(class) | Meaning::Sized(class, _) => class,
        Meaning::Arrow { .. } => Class::Relation,
        Meaning::Infix(_) => Class::Inner,
        Meaning::Stack(_) | Meaning::Not => {
            let base = call
                .arguments
                .last()
                .and_then(|base| crate::dots::leading_symbol(base.first()?));
            base.map(|base| base.class)
                .filter(|class| matches!(class, Class::Binary | Class::Relation))
                .unwrap_or(Class::Ordinary)
        }
        _ => Class::Ordinary,
    };
    (
        class,
        if class == Class::Operator {
            Limits::InDisplay
        } else {
            Limits::Never
        },
    )
}
