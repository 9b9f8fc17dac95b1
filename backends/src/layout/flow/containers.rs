//! Theorems, proofs, quotations and lists.

use mathc_ir::document::Block;
use mathc_ir::{Class, FontChange, Kind, List, Node, Span, Symbol, TextFont};

use super::Flow;
use super::blocks::{BLOCK_SPACE, INDENT, in_font};
use super::pieces::{Gap, Piece, Pieces};
use crate::em::Em;
use crate::layout::context::Context;
use crate::layout::{Frame, symbol};

const LABEL_GAP: Em = Em(0.5);

/// How a container is set.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Looks {
    /// With a bold head.
    Plain,
    /// Likewise, within narrower margins.
    Narrow,
    /// With a bold head and an italic body.
    Theorem,
    /// With an italic head and an upright body.
    Remark,
    /// Likewise, with a square at its end.
    Proof,
}

/// What the items of a list start with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Labels {
    Bullets,
    Numbers,
    /// Bold terms, at the margin.
    Terms,
    /// The labels of a bibliography, at the margin.
    Keys,
}

impl<'a> Flow<'a> {
    pub(super) fn container(
        &mut self,
        cx: Context<'a>,
        looks: Looks,
        head: List<'a>,
        body: List<'a>,
        span: Span,
    ) {
        let upright = Context {
            text_font: TextFont::ROMAN,
            ..cx
        };
        let bold = in_font(upright, FontChange::Bold(true));
        let italic = in_font(upright, FontChange::Italic(true));
        let (head_cx, body_cx) = match looks {
            Looks::Plain | Looks::Narrow => (bold, cx),
            Looks::Theorem => (bold, italic),
            Looks::Remark | Looks::Proof => (italic, upright),
        };
        let margin = if looks == Looks::Narrow {
            INDENT
        } else {
            Em::ZERO
        };

        self.skip(BLOCK_SPACE);
        self.indented([margin; 2], |flow| {
            if !head.is_empty() {
                let mut pieces = Pieces::of(head_cx, head);
                pieces.push(Piece::Gap(Gap {
                    width: LABEL_GAP,
                    penalty: Some(0.0),
                    ..Gap::default()
                }));
                flow.head = Some(pieces);
            }

            if looks == Looks::Proof {
                flow.proof(body_cx, body, span);
            } else {
                flow.blocks(body_cx, body);
            }
            flow.lone_head(cx, span);
        });
        self.skip(BLOCK_SPACE);
    }

    fn proof(&mut self, cx: Context<'a>, body: List<'a>, span: Span) {
        // The square ends the last paragraph. After anything else it has a line of its own.
        let (before, last) = match body {
            [before @ .., last] if let Some(Block::Paragraph(text)) = last.block() => {
                (before, *text)
            }
            _ => (body, &[][..]),
        };
        self.blocks(cx, before);

        let mut pieces = Pieces::of(cx, last);
        let square = Symbol {
            character: '□',
            class: Class::Ordinary,
        };
        let in_formula = Context {
            in_text: false,
            ..cx
        };
        pieces.space(cx, true);
        pieces.push(Piece::Fill);
        pieces.push(Piece::Box(
            symbol::layout_symbol(in_formula, square, span).frame,
        ));
        self.text(cx, pieces, None, span);
    }

    pub(super) fn list(
        &mut self,
        cx: Context<'a>,
        labels: Labels,
        head: List<'a>,
        body: List<'a>,
        span: Span,
    ) {
        self.blocks(cx, head);
        self.indented([INDENT, Em::ZERO], |flow| {
            for node in body {
                match node.block() {
                    Some(
                        Block::Item { label, body } | Block::BibliographyEntry { label, body, .. },
                    ) => {
                        flow.head = Some(flow.label(cx, labels, label, span));
                        flow.blocks(cx, body);
                        flow.lone_head(cx, node.span);
                    }
                    _ => flow.blocks(cx, std::slice::from_ref(node)),
                }
            }
        });
    }

    /// The label of an item, which hangs out of the list's margin.
    fn label(&self, cx: Context<'a>, labels: Labels, label: List<'a>, span: Span) -> Pieces<'a> {
        let label: List<'a> = match (label, labels) {
            ([], Labels::Bullets) => cx.arena().alloc([Node::new(Kind::Text("•"), span)]),
            _ => label,
        };
        let label_cx = Context {
            text_font: TextFont {
                bold: labels == Labels::Terms,
                ..TextFont::ROMAN
            },
            ..cx
        };

        // A short label ends at the margin, and a long one starts where the text outside the list does.
        let own_width = Pieces::of(label_cx, label).width();
        let width = own_width + LABEL_GAP;
        let overhang = match labels {
            Labels::Terms | Labels::Keys => INDENT,
            Labels::Bullets | Labels::Numbers => width.min(INDENT),
        };
        let overhang = overhang.min(self.left);

        let mut head = Pieces::new(cx);
        head.push(Piece::Box(Frame::space(-overhang)));

        // In a list by author and year, an entry has no label, and its own first line hangs out.
        if labels == Labels::Keys && own_width == Em::ZERO {
            return head;
        }

        let mut head = head.then(Pieces::of(label_cx, label));
        let after = LABEL_GAP + (overhang - width).max(Em::ZERO);
        head.push(Piece::Box(Frame::space(after)));
        head
    }
}
