//! blkarray's `blockarray`: an array in which blocks of rows have columns and delimiters of their own.

use mathc_ir::{Token, TokenKind, spell};

use super::rows::{Row, rows_of};
use super::writer::Writer;
use crate::expand::engine::tokens::{items, letters, made, name_of, nesting, trim, without_braces};
use crate::expand::engine::{Engine, Outcome, Tokens};

/// What stands before a column, or after the last.
#[derive(Clone, Default)]
struct Edge<'a> {
    has_rule: bool,
    delimiter: Tokens<'a>,
    /// What `\Left` or `\Right` puts before and after the delimiter.
    labels: [Tokens<'a>; 2],
}

/// A specification of columns, such as `c(c|c)`. It has one edge more than columns.
#[derive(Clone)]
struct Columns<'a> {
    aligns: Vec<char>,
    edges: Vec<Edge<'a>>,
}

/// Rows that share their columns.
struct Block<'a> {
    columns: Columns<'a>,
    rows: Vec<Row<'a>>,
}

/// `\mathc@blockarray{columns}{body}` gives `\mathc@blockarray@set{columns}{rows}` for a plain array.
///
/// Each delimiter gets a column of its own, where `\mathc@blockarray@edge` sets it from the first row of its block.
pub(super) fn array<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let outer = engine.argument(token)?;
    let outer = columns(engine, token, &outer)?;
    let body = engine.argument(token)?;
    let blocks = blocks(engine, token, &outer, &body)?;

    let maker = engine.inner_token(token);
    let has_delimiter = |index: usize| {
        let mut edges = blocks
            .iter()
            .filter_map(|block| block.columns.edges.get(index));
        edges.any(|edge| !edge.delimiter.is_empty())
    };
    let delimited: Vec<_> = (0..outer.edges.len()).map(has_delimiter).collect();
    let mut plain = String::new();
    for (index, &is_delimited) in delimited.iter().enumerate() {
        plain += if is_delimited { "D" } else { "" };
        plain.extend(outer.aligns.get(index));
    }

    let mut rows = Writer::new(maker);
    for block in &blocks {
        for (index, row) in block.rows.iter().enumerate() {
            write_row(&mut rows, maker, block, row, &delimited, index == 0);
            engine.check_size(rows.tokens.len())?;
        }
    }
    engine.insert_call(
        token,
        r"\mathc@blockarray@set",
        &[&letters(maker, &plain), &rows.tokens],
    )
}

fn columns<'a>(
    engine: &mut Engine<'a>,
    owner: Token<'a>,
    typed: &[Token<'a>],
) -> Outcome<Columns<'a>> {
    engine.within(typed, |engine| {
        let (mut aligns, mut edges, mut edge) = (Vec::new(), Vec::new(), Edge::default());
        while let Some(token) = engine.next() {
            match token.kind {
                TokenKind::Character(letter) if letter.is_ascii_alphabetic() => {
                    if "pmb".contains(letter) {
                        engine.argument(owner)?;
                    }
                    aligns.push(if "cr".contains(letter) { letter } else { 'l' });
                    edges.push(std::mem::take(&mut edge));
                }
                TokenKind::Character('|') => edge.has_rule = true,
                TokenKind::Character('*') => {
                    let count = engine.name_argument(owner)?.parse().unwrap_or(0_u8);
                    let repeated = engine.argument(owner)?;
                    engine.insert(&repeated.repeat(count.into()))?;
                }
                TokenKind::Character('@' | '!' | '>' | '<') => _ = engine.argument(owner)?,
                TokenKind::Command(r"\Left") => {
                    (edge.labels[0], edge.delimiter) =
                        (engine.argument(owner)?, engine.argument(owner)?)
                }
                TokenKind::Command(r"\Right") => {
                    (edge.delimiter, edge.labels[1]) =
                        (engine.argument(owner)?, engine.argument(owner)?)
                }
                TokenKind::Space | TokenKind::Character('.' | '&') => {}
                kind if nesting(kind) != 0 => {}
                _ => edge.delimiter = vec![token],
            }
            engine.check_size(edges.len())?;
        }
        edges.push(edge);
        Ok(Columns { aligns, edges })
    })
}

/// Cuts `body` at each `\begin{block}` and `\end{block}`.
fn blocks<'a>(
    engine: &mut Engine<'a>,
    owner: Token<'a>,
    outer: &Columns<'a>,
    body: &[Token<'a>],
) -> Outcome<Vec<Block<'a>>> {
    let (mut blocks, mut current, mut content) = (Vec::new(), outer.clone(), Vec::new());
    let mut items = items(body).peekable();
    while let Some(item) = items.next() {
        let names_block =
            |next: &&[Token<'a>]| matches!(spell(next, engine.arena), "{block}" | "{block*}");
        let next = match name_of(&item[0]) {
            Some(r"\begin") if items.next_if(names_block).is_some() => {
                let typed = items.find(|item| item[0].kind != TokenKind::Space);
                columns(engine, owner, without_braces(typed.unwrap_or_default()))?
            }
            Some(r"\end") if items.next_if(names_block).is_some() => outer.clone(),
            _ => {
                content.extend(item);
                continue;
            }
        };
        engine.charge(next.edges.len())?;
        blocks.push(Block {
            columns: std::mem::replace(&mut current, next),
            rows: rows_of(&std::mem::take(&mut content)),
        });
    }
    blocks.push(Block {
        columns: current,
        rows: rows_of(&content),
    });
    Ok(blocks)
}

/// The rules at the start of `cell`, and the rest of it.
fn leading_rules<'t, 'a>(cell: &'t [Token<'a>]) -> (&'t [Token<'a>], &'t [Token<'a>]) {
    let is_rule = |token: &&Token<'a>| {
        token.kind == TokenKind::Space || matches!(name_of(token), Some(r"\hline" | r"\BAhline"))
    };
    cell.split_at(cell.iter().take_while(is_rule).count())
}

fn write_row<'a>(
    writer: &mut Writer<'a>,
    maker: Token<'a>,
    block: &Block<'a>,
    row: &Row<'a>,
    delimited: &[bool],
    is_first: bool,
) {
    let (rules, first) = leading_rules(row.cells.first().map_or(&[][..], Vec::as_slice));
    writer.append(rules);
    if first.is_empty() && row.cells.len() == 1 && !rules.is_empty() {
        return;
    }

    let mut contents = [first]
        .into_iter()
        .chain(row.cells.iter().skip(1).map(Vec::as_slice));
    let (mut cells, mut column) = (Vec::new(), 0);
    while column < delimited.len() {
        if delimited[column] {
            let edge = block
                .columns
                .edges
                .get(column)
                .filter(|edge| is_first && !edge.delimiter.is_empty());
            cells.push(
                edge.map(|edge| delimiter(maker, block, edge))
                    .unwrap_or_default(),
            );
        }
        if column + 1 == delimited.len() {
            break;
        }
        let (tokens, width) = cell(
            maker,
            &block.columns,
            column,
            contents.next().unwrap_or_default(),
            delimited,
        );
        cells.push(tokens);
        column += width;
    }
    // The grammar reports cells that have no column.
    cells.extend(contents.map(<[_]>::to_vec));
    writer
        .append(&cells.join(&made(maker, TokenKind::Tab)))
        .command(r"\\")
        .append(&row.gap);
}

/// The cell with this `content`, and how many columns it takes.
fn cell<'a>(
    maker: Token<'a>,
    columns: &Columns<'a>,
    column: usize,
    content: &[Token<'a>],
    delimited: &[bool],
) -> (Tokens<'a>, usize) {
    let mut writer = Writer::new(maker);
    let parts: Vec<_> = items(content)
        .filter(|item| item[0].kind != TokenKind::Space)
        .map(without_braces)
        .collect();
    if let [[command], count, own, text, ..] = parts[..]
        && matches!(name_of(command), Some(r"\BAmulticolumn" | r"\multicolumn"))
    {
        let count: String = trim(count)
            .iter()
            .map(|token| token.kind.to_string())
            .collect();
        let width = count
            .parse()
            .unwrap_or(1)
            .clamp(1, delimited.len() - 1 - column);
        let crossed = delimited[column + 1..column + width]
            .iter()
            .filter(|&&is_delimited| is_delimited);
        let span = letters(maker, &(width + crossed.count()).to_string());
        return (
            writer
                .call(
                    r"\multicolumn",
                    &[&span, own, &[text, &parts[4..].concat()].concat()],
                )
                .take(),
            width,
        );
    }

    let rule = |index: usize| {
        if columns.edges.get(index).is_some_and(|edge| edge.has_rule) {
            "|"
        } else {
            ""
        }
    };
    let before = if column == 0 { rule(0) } else { "" };
    let own = format!(
        "{before}{}{}",
        columns.aligns.get(column).unwrap_or(&'c'),
        rule(column + 1)
    );
    (
        writer
            .call(
                r"\multicolumn",
                &[&letters(maker, "1"), &letters(maker, &own), content],
            )
            .take(),
        1,
    )
}

/// `\mathc@blockarray@edge{rows}{label before}{delimiter}{label after}`
fn delimiter<'a>(maker: Token<'a>, block: &Block<'a>, edge: &Edge<'a>) -> Tokens<'a> {
    let mut rows = Writer::new(maker);
    for row in &block.rows {
        row.cells
            .iter()
            .for_each(|cell| _ = rows.group(leading_rules(cell).1));
        rows.command(r"\\").append(&row.gap);
    }
    let arguments = [
        &rows.tokens[..],
        &edge.labels[0],
        &edge.delimiter,
        &edge.labels[1],
    ];
    Writer::new(maker)
        .call(r"\mathc@blockarray@edge", &arguments)
        .take()
}
