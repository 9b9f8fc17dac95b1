//! `text.length$`, `text.prefix$` and `width$`

use super::Mode;
use super::units::{Unit, commands, letter_is_upper, units};

/// The widths in Computer Modern of the characters from the space to `~`, in thousandths of an em.
#[rustfmt::skip]
const WIDTHS: [u16; 95] = [
    278, 278, 500, 833, 500, 833, 778, 278, 389, 389, 500, 778, 278, 333, 278, 500,
    500, 500, 500, 500, 500, 500, 500, 500, 500, 500, 278, 278, 278, 778, 472, 472,
    778, 750, 708, 722, 764, 681, 653, 785, 750, 361, 514, 778, 625, 917, 750, 778,
    681, 778, 736, 556, 722, 750, 750, 1028, 750, 750, 611, 278, 500, 278, 500, 278,
    278, 500, 556, 444, 556, 444, 306, 500, 556, 278, 306, 528, 278, 833, 556, 500,
    556, 528, 392, 394, 389, 556, 528, 722, 528, 528, 444, 500, 1000, 500, 500,
];

impl Mode {
    pub(in crate::bibliography) fn text_length(self, text: &[u8]) -> usize {
        let units = units(text, self);
        units
            .filter(|(unit, _)| !matches!(unit, Unit::Brace))
            .count()
    }

    pub(in crate::bibliography) fn text_prefix(
        self,
        text: &[u8],
        length: usize,
        out: &mut Vec<u8>,
    ) {
        let counted = units(text, self).filter(|(unit, _)| !matches!(unit, Unit::Brace));
        let end = match length.checked_sub(1) {
            Some(last) => counted.map(|(_, range)| range.end).nth(last),
            None => Some(0),
        };

        let prefix = &text[..self.whole_end(text, end.unwrap_or(text.len()))];
        out.extend(prefix);
        out.extend(std::iter::repeat_n(b'}', braces(prefix).0));
    }
}

/// How many braces of `text` stay open, and whether any closes nothing.
fn braces(text: &[u8]) -> (usize, bool) {
    let (mut depth, mut has_stray) = (0_usize, false);
    for at in memchr::memchr2_iter(b'{', b'}', text) {
        match text[at] {
            b'{' => depth += 1,
            _ if depth == 0 => has_stray = true,
            _ => depth -= 1,
        }
    }
    (depth, has_stray)
}

pub(in crate::bibliography) fn is_balanced(text: &[u8]) -> bool {
    braces(text) == (0, false)
}

fn width_of(byte: u8) -> i32 {
    let width = WIDTHS.get(usize::from(byte.wrapping_sub(b' ')));
    width.map_or(0, |&width| i32::from(width))
}

fn width_of_command((name, rest): (&[u8], &[u8])) -> i32 {
    let own = match name {
        b"ss" => 500,
        b"ae" => 722,
        b"oe" => 778,
        b"AE" => 903,
        b"OE" => 1014,
        _ if letter_is_upper(name).is_some() => width_of(name[0]),
        _ => 0,
    };

    // The sign of an accent such as `\"` takes no room.
    let after_sign = rest.get(usize::from(name.is_empty())..).unwrap_or(rest);
    let shown = after_sign.trim_ascii_start().iter();
    shown
        .filter(|byte| !b"{}".contains(byte))
        .fold(own, |sum, &byte| sum.saturating_add(width_of(byte)))
}

/// About how wide `text` is, as BibTeX reckons it.
pub(in crate::bibliography) fn width(text: &[u8]) -> i32 {
    let widths = units(text, Mode::Bytes).map(|(unit, range)| match unit {
        Unit::Special => commands(&text[range])
            .map(width_of_command)
            .fold(0, i32::saturating_add),
        _ => width_of(text[range.start]),
    });
    widths.fold(0, i32::saturating_add)
}
