//! TeX's syntax for lengths and numbers.

use mathc_ir::{Length, TokenKind};

use super::cursor::Cursor;

/// The length registers that formulas use, at LaTeX's defaults.
static REGISTERS: phf::Map<&str, Length> = phf::phf_map! {
    r"\arraycolsep" => Length::points(5.0),
    r"\baselineskip" | r"\normalbaselineskip" | r"\bigskipamount" => Length::points(12.0),
    r"\medskipamount" | r"\tabcolsep" => Length::points(6.0),
    r"\jot" | r"\smallskipamount" | r"\fboxsep" => Length::points(3.0),
    r"\fboxrule" | r"\arrayrulewidth" => Length::points(0.4),
    r"\nulldelimiterspace" => Length::points(1.2),
    r"\textwidth" | r"\linewidth" | r"\columnwidth" | r"\hsize" => Length::points(345.0),
    r"\textheight" => Length::points(550.0),
    r"\parindent" => Length::points(15.0),
    r"\unitlength" => Length::points(1.0),
    r"\fill" | r"\parskip" | r"\height" | r"\depth" | r"\width" => Length::ZERO,
    r"\thinmuskip" => Length::mu(3.0),
    r"\medmuskip" => Length::mu(4.0),
    r"\thickmuskip" => Length::mu(5.0),
};

/// Reads a length and any `plus` and `minus` parts, which a formula at its natural width ignores.
pub(super) fn read_glue(cursor: &mut Cursor<'_, '_>) -> Option<Length> {
    let length = read_length(cursor)?;
    for part in ["plus", "minus"] {
        let mut ahead = *cursor;
        if eat_keyword(&mut ahead, part) {
            let mut infinite = ahead;
            read_number(&mut infinite);
            if ["filll", "fill", "fil"]
                .iter()
                .any(|unit| eat_keyword(&mut infinite, unit))
            {
                *cursor = infinite;
            } else if read_length(&mut ahead).is_some() {
                *cursor = ahead;
            }
        }
    }
    Some(length)
}

/// Reads a length that is a whole argument. As with the calc package, it may be a sum.
pub(super) fn read_sum(cursor: &mut Cursor<'_, '_>) -> Option<Length> {
    let mut sum = read_glue(cursor)?;
    cursor.skip_spaces();
    while let Some(TokenKind::Character('+' | '-')) = cursor.peek() {
        sum = Length::em(sum.in_em() + read_glue(cursor)?.in_em()).times(1.0)?;
        cursor.skip_spaces();
    }
    Some(sum)
}

fn read_length(cursor: &mut Cursor<'_, '_>) -> Option<Length> {
    let (sign, amount) = read_number(cursor);
    cursor.skip_spaces();
    if let Some(TokenKind::Command(name)) = cursor.peek() {
        cursor.advance();
        return REGISTERS.get(name)?.times(sign * amount.unwrap_or(1.0));
    }
    let amount = sign * amount?;
    eat_keyword(cursor, "true");
    let mut unit = String::new();
    while let (0..2, Some(TokenKind::Character(letter @ ('a'..='z' | 'A'..='Z')))) =
        (unit.len(), cursor.peek())
    {
        unit.push(letter);
        cursor.advance();
    }
    Length::with_unit(amount, &unit)
}

/// Reads signs and a decimal number, either of which may be absent.
fn read_number(cursor: &mut Cursor<'_, '_>) -> (f64, Option<f64>) {
    let mut sign = 1.0;
    while let Some(kind @ (TokenKind::Character('+' | '-') | TokenKind::Space)) = cursor.peek() {
        sign *= if kind == TokenKind::Character('-') {
            -1.0
        } else {
            1.0
        };
        cursor.advance();
    }
    let mut digits = String::new();
    while let Some(TokenKind::Character(digit @ ('0'..='9' | '.' | ','))) = cursor.peek() {
        digits.push(if digit == ',' { '.' } else { digit });
        cursor.advance();
    }
    (sign, digits.parse().ok())
}

fn eat_keyword(cursor: &mut Cursor<'_, '_>, keyword: &str) -> bool {
    let mut ahead = *cursor;
    ahead.skip_spaces();
    let found = keyword
        .chars()
        .all(|letter| ahead.eat(TokenKind::Character(letter)).is_some());
    if found {
        *cursor = ahead;
    }
    found
}

/// Reads an unsigned number: decimal, octal after `'`, hexadecimal after `"`, or a character after `` ` ``.
pub(super) fn read_integer(cursor: &mut Cursor<'_, '_>) -> Option<u32> {
    if cursor.eat(TokenKind::Character('`')).is_some() {
        let spelling = cursor.advance()?.kind.to_string();
        return spelling.chars().next_back().map(u32::from);
    }
    let radix = [('"', 16), ('\'', 8)]
        .into_iter()
        .find(|&(sign, _)| cursor.eat(TokenKind::Character(sign)).is_some());
    let radix = radix.map_or(10, |(_, radix)| radix);
    let mut digits = String::new();
    while let Some(TokenKind::Character(digit)) = cursor.peek()
        && digit.is_digit(radix)
        && !digit.is_lowercase()
    {
        digits.push(digit);
        cursor.advance();
    }
    u32::from_str_radix(&digits, radix).ok()
}
