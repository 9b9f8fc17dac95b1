//! Accents and primes, in the forms that Chromium places and stretches well.

use mathc_ir::command::{Accent, Side};
use mathc_ir::{Kind, List};

use super::Writer;
use super::state::State;

impl<'a> Writer<'a> {
    pub(super) fn accent(
        &mut self,
        state: State<'a>,
        Accent { mark, side, wide }: Accent,
        base: List<'a>,
    ) {
        let start = if side == Side::Over {
            r#"mover accent="true""#
        } else {
            r#"munder accentunder="true""#
        };
        self.element(start, |writer| {
            writer.row(
                State {
                    is_base: true,
                    ..state
                },
                base,
            );
            let out = writer.out.raw("<mo stretchy=");
            match (mark, wide) {
                // Chromium stretches no tilde and no check, so they are widened to about their base.
                ('\u{303}' | '\u{30c}' | '\u{330}', true) => {
                    let scale = (1.7 * rough_length(base)).clamp(1.7, 7.0);
                    out.raw(r#""false" style="margin:.08em 0;transform:scaleX("#)
                        .fixed(scale, 10)
                        .raw(r#")">"#)
                }
                ('\u{20d6}' | '\u{20d7}', false) => out.raw(r#""false" mathsize="65%">"#),
                ('\u{20ee}' | '\u{20ef}' | '\u{34d}', _) => out.raw(r#""true" mathsize="75%">"#),
                (_, true) => out.raw(r#""true">"#),
                // Without a margin, the accent's ink touches a small letter.
                (_, false) => out.raw(r#""false" style="margin:.08em 0">"#),
            };
            out.character(spacing_form(mark, wide)).raw("</mo>");
        });
    }

    /// Chromium does not use a font's script primes. The text prime is small and raised already, so it
    /// keeps the size of its base and is lowered by as much as a superscript is raised.
    pub(super) fn primes(&mut self, count: u32, is_whole_script: bool) {
        self.out
            .raw("<mpadded scriptlevel=")
            .raw(if is_whole_script {
                r#""+0""#
            } else {
                r#""-1""#
            });
        self.out
            .raw(r#" height="0.4em" voffset="-0.35em"><mo lspace="0" rspace="0">"#);
        match ["", "′", "″", "‴", "⁗"].get(count as usize) {
            Some(joined) => self.out.raw(joined),
            None => self.out.raw(&"′".repeat(count as usize)),
        };
        self.out.raw("</mo></mpadded>");
    }
}

/// About how many letters wide `list` is.
fn rough_length(list: List<'_>) -> f64 {
    let of_node = |node: &mathc_ir::Node<'_>| match node.kind {
        Kind::Text(text) => text.chars().count() as f64,
        Kind::Scripts(_) => 1.5,
        _ => {
            let mut longest = 1.0_f64;
            node.for_each_list(|inner| longest = longest.max(rough_length(inner)));
            longest
        }
    };
    list.iter().map(of_node).sum()
}

/// The character to give a browser for a combining `mark`, which it would centre badly for having no width.
fn spacing_form(mark: char, wide: bool) -> char {
    match (mark, wide) {
        ('\u{303}' | '\u{330}', _) => '˜',
        ('\u{30c}', _) => 'ˇ',
        ('\u{20ee}', _) | ('\u{20d6}', false) => '←',
        ('\u{20ef}', _) | ('\u{20d7}', false) => '→',
        ('\u{34d}', _) => '↔',
        ('\u{20d0}', true) => '↼',
        ('\u{20d1}', true) => '⇀',
        (_, true) => mark,
        ('\u{300}', _) => '`',
        ('\u{301}', _) => '´',
        ('\u{302}', _) => 'ˆ',
        ('\u{304}' | '\u{305}', _) => '¯',
        ('\u{306}', _) => '˘',
        ('\u{307}', _) => '˙',
        ('\u{308}', _) => '¨',
        ('\u{30a}', _) => '˚',
        _ => mark,
    }
}
