//! The packages for diagrams. Each has a syntax of its own between its formulas, which the grammar reads.

mod cd;
mod inference;
mod tikz;
mod tikz_options;
mod two_cell;
mod xy;
mod xy_arrow;
mod xy_object;
mod xy_picture;

use std::collections::HashMap;

use mathc_ir::diagram::{Arrow, Border, Diagram, End, Grid};
use mathc_ir::{Code, Diagnostic, Kind, Length, List, Span, Token, TokenKind, spell};

use super::cursor::{Cursor, span_of};
use super::reader::{Reader, Root};
use super::{dimension, errors};

/// How deep options or groups may stand within others.
const MAX_NESTING: usize = 8;

type Tokens<'t, 'a> = &'t [Token<'a>];

/// Reads what the command `name` starts, if that is a diagram or an inference rule. `start` is the cursor before it.
pub(super) fn command<'t, 'a>(
    reader: &Reader<'a>,
    name: &str,
    start: Cursor<'t, 'a>,
    cursor: &mut Cursor<'t, 'a>,
) -> Kind<'a> {
    let span = span_of(cursor.since(start)).unwrap_or_default();
    if name == r"\inferrule" {
        return inference::rule(reader, name, span, cursor);
    }
    let mut sketch = Sketch::new(reader, span);
    let grid = xy::read(&mut sketch, name, cursor);
    match cursor.since(start) {
        // Its source is shown as it was typed.
        [first, _, body @ .., last] if name == r"\mathc@xy" => {
            let [open, close] = [(first, r"\xy"), (last, r"\endxy")].map(|(token, name)| Token {
                kind: TokenKind::Command(name),
                ..*token
            });
            sketch.finish(grid, &[&[open], body, &[close]].concat())
        }
        tokens => sketch.finish(grid, tokens),
    }
}

/// Reads the environment `name` to its end, if it is one of these packages'.
pub(super) fn environment<'t, 'a>(
    reader: &Reader<'a>,
    name: &str,
    in_block: bool,
    start: Cursor<'t, 'a>,
    cursor: &mut Cursor<'t, 'a>,
) -> Option<Kind<'a>> {
    if !matches!(name, "tikzcd" | "CD" | "mathpar" | "mathparpagebreakable") {
        return None;
    }
    let span = span_of(cursor.since(start)).unwrap_or_default();
    let body = until(cursor, |kind| kind == TokenKind::Command(r"\end"));
    let mut ahead = *cursor;
    if ahead
        .advance()
        .and_then(|_| ahead.argument())
        .is_some_and(|found| spell(found.inside, reader.arena).trim() == name)
    {
        *cursor = ahead;
    } else {
        let end = span_of(body).unwrap_or(span).after();
        reader.report(errors::unclosed(
            &format!(r"\begin{{{name}}}"),
            &format!(r"\end{{{name}}}"),
            span,
            end,
        ));
    }
    let mut sketch = Sketch::new(reader, span);
    let grid = match name {
        "tikzcd" => tikz::read(&mut sketch, Cursor(body)),
        "CD" => cd::read(&mut sketch, Cursor(body)),
        _ => {
            return Some(inference::paragraph(
                reader,
                body,
                cursor.since(start),
                in_block,
            ));
        }
    };
    Some(sketch.finish(grid, cursor.since(start)))
}

/// Reads up to the first token that `is_end` and is in no group or environment, or else up to the end of the group.
fn until<'t, 'a>(
    cursor: &mut Cursor<'t, 'a>,
    is_end: impl Fn(TokenKind<'a>) -> bool,
) -> Tokens<'t, 'a> {
    let (start, mut depth) = (*cursor, 0_usize);
    while let Some(kind) = cursor
        .peek()
        .filter(|&kind| depth > 0 || !(is_end(kind) || kind == TokenKind::EndGroup))
    {
        match kind {
            TokenKind::BeginGroup | TokenKind::Command(r"\begin") => depth += 1,
            TokenKind::EndGroup | TokenKind::Command(r"\end") => depth = depth.saturating_sub(1),
            _ => {}
        }
        cursor.advance();
    }
    cursor.since(start)
}

fn is_blank(token: &Token<'_>) -> bool {
    matches!(token.kind, TokenKind::Space | TokenKind::PAR)
}

fn trim<'t, 'a>(tokens: Tokens<'t, 'a>) -> Tokens<'t, 'a> {
    let tokens = &tokens[tokens.iter().take_while(|token| is_blank(token)).count()..];
    &tokens[..tokens.len()
        - tokens
            .iter()
            .rev()
            .take_while(|token| is_blank(token))
            .count()]
}

/// `tokens` without blanks, and then braces, round all of them.
fn unbraced<'t, 'a>(tokens: Tokens<'t, 'a>) -> Tokens<'t, 'a> {
    let mut cursor = Cursor(trim(tokens));
    cursor
        .argument()
        .filter(|_| cursor.0.is_empty())
        .map_or(trim(tokens), |group| trim(group.inside))
}

/// Reads `character`, if it is next after any spaces.
fn eat(cursor: &mut Cursor<'_, '_>, character: char) -> bool {
    let mut ahead = *cursor;
    ahead.skip_spaces();
    ahead
        .eat(TokenKind::Character(character))
        .map(|_| *cursor = ahead)
        .is_some()
}

/// Reads what stands between two characters, if the first is next.
fn between<'t, 'a>(
    cursor: &mut Cursor<'t, 'a>,
    [open, close]: [char; 2],
) -> Option<Tokens<'t, 'a>> {
    let inside =
        eat(cursor, open).then(|| until(cursor, |kind| kind == TokenKind::Character(close)))?;
    eat(cursor, close);
    Some(inside)
}

/// The parts of a list with commas. Those in quotes do not count.
fn options<'t, 'a>(tokens: Tokens<'t, 'a>) -> Vec<Tokens<'t, 'a>> {
    let (mut cursor, mut parts) = (Cursor(tokens), Vec::new());
    while !cursor.0.is_empty() {
        let start = cursor;
        between(&mut cursor, ['"'; 2]);
        until(&mut cursor, |kind| kind == TokenKind::Character(','));
        parts.extend(Some(trim(cursor.since(start))).filter(|part| !part.is_empty()));
        cursor.advance();
    }
    parts
}

fn length(tokens: Tokens<'_, '_>) -> Option<Length> {
    let mut cursor = Cursor(unbraced(tokens));
    dimension::read_sum(&mut cursor).filter(|_| cursor.0.is_empty())
}

/// The columns and rows that letters such as `rrd` move by.
fn offset(letters: &str) -> Option<[i32; 2]> {
    letters
        .chars()
        .filter(|letter| *letter != ' ')
        .try_fold([0_i32; 2], |[x, y], letter| match letter {
            'r' => Some([x.checked_add(1)?, y]),
            'l' => Some([x.checked_sub(1)?, y]),
            'd' => Some([x, y.checked_add(1)?]),
            'u' => Some([x, y.checked_sub(1)?]),
            _ => None,
        })
}

fn moved(cell: [i32; 2], by: [i32; 2]) -> [i32; 2] {
    [cell[0].saturating_add(by[0]), cell[1].saturating_add(by[1])]
}

/// A diagram in the making.
struct Sketch<'r, 'a> {
    reader: &'r Reader<'a>,
    span: Span,
    rows: Vec<Vec<List<'a>>>,
    arrows: Vec<Arrow<'a>>,
    borders: Vec<Border>,
    /// The positions that Xy-pic has given names.
    positions: HashMap<&'a str, xy_picture::Place>,
    /// Within `xy`, the unit of coordinates in em.
    unit: Option<f64>,
    extra_gaps: [Vec<(usize, Length)>; 2],
}

impl<'r, 'a> Sketch<'r, 'a> {
    fn new(reader: &'r Reader<'a>, span: Span) -> Self {
        Self {
            reader,
            span,
            rows: vec![Vec::new()],
            arrows: Vec::new(),
            borders: Vec::new(),
            positions: HashMap::new(),
            unit: None,
            extra_gaps: Default::default(),
        }
    }

    fn text(&self, tokens: Tokens<'_, 'a>) -> &'a str {
        spell(trim(tokens), self.reader.arena)
    }

    fn formula(&self, tokens: Tokens<'_, 'a>) -> List<'a> {
        self.reader.parse(trim(tokens), Root::MATH)
    }

    fn ignore(&self, tokens: Tokens<'_, 'a>) {
        let message = format!("`{}` is not known in a diagram", self.text(tokens));
        self.reader.report(
            Diagnostic::warning(
                Code::UnknownOption,
                span_of(trim(tokens)).unwrap_or(self.span),
                message,
            )
            .label("this is left out"),
        );
    }

    /// The cell that is being read.
    fn cell(&self) -> [i32; 2] {
        [self.rows.last().map_or(0, Vec::len), self.rows.len() - 1].map(|count| count as i32)
    }

    /// Reads rows of cells, with `read` for each cell. It gives the tokens of the formula.
    fn read_cells<'t>(
        &mut self,
        mut cursor: Cursor<'t, 'a>,
        tab: TokenKind<'a>,
        mut read: impl FnMut(&mut Self, Cursor<'t, 'a>) -> Vec<Token<'a>>,
    ) {
        loop {
            let cell = until(&mut cursor, |kind| {
                kind == tab || matches!(kind, TokenKind::Command(r"\\" | r"\cr"))
            });
            let (place, formula) = (self.cell(), read(self, Cursor(cell)));
            let formula = self.formula(&formula);
            self.rows
                .last_mut()
                .into_iter()
                .for_each(|row| row.push(formula));
            let Some(separator) = cursor.advance() else {
                return;
            };
            let (axis, mut ahead) = (usize::from(separator.kind != tab), cursor);
            if let Some(gap) = between(&mut ahead, ['[', ']'])
                .filter(|_| !cursor.0.first().is_some_and(is_blank))
                .and_then(length)
            {
                self.extra_gaps[axis].push((place[axis] as usize, gap));
                cursor = ahead;
            }
            if axis == 1 && trim(cursor.0).is_empty() {
                return;
            }
            self.rows.extend((axis == 1).then(Vec::new));
        }
    }

    fn finish(self, grid: Grid<'a>, tokens: Tokens<'_, 'a>) -> Kind<'a> {
        let arena = self.reader.arena;
        let size = [
            self.rows.iter().map(Vec::len).max().unwrap_or(0),
            self.rows.len(),
        ];
        let is_outside = |end: &End| matches!(end, End::Cell(cell) if (0..2).any(|axis| !(0..size[axis] as i32).contains(&cell[axis])));
        for arrow in self
            .arrows
            .iter()
            .filter(|arrow| arrow.ends.iter().any(is_outside))
        {
            self.reader.report(
                Diagnostic::warning(
                    Code::Misplaced,
                    arrow.span,
                    "this arrow leads out of the diagram",
                )
                .note("add an empty cell for it"),
            );
        }
        Kind::Diagram(arena.alloc(Diagram {
            source: spell(tokens, arena),
            rows:
                arena.alloc_slice_fill_iter(
                    self.rows.iter().map(|row| &*arena.alloc_slice_copy(row)),
                ),
            arrows: arena.alloc_slice_copy(&self.arrows),
            grid: Grid {
                extra_gaps: self.extra_gaps.map(|gaps| &*arena.alloc_slice_copy(&gaps)),
                borders: arena.alloc_slice_copy(&self.borders),
                ..grid
            },
        }))
    }
}
