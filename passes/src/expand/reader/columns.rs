//! The column specification of a table.
//!
//! The grammar is given the plain columns. What `>{…}` and `<{…}` put around each cell is TeX, and is read with the cell.

use mathc_ir::{Code, Diagnostic, MAX_COLUMNS, Token, TokenKind, spell};

use super::Reader;
use crate::expand::engine::tokens::{
    active_character, braced, command, items, letters, made, name_of, nesting,
};
use crate::expand::engine::{Meaning, Mode, Outcome, Tokens};

/// The macro that makes a column of paragraphs of `X`.
const X_COLUMN: &str = r"\tabularxcolumn";

/// How the cells of a column are read.
#[derive(Clone, Default)]
pub(super) struct Template<'a> {
    pub before: Tokens<'a>,
    pub after: Tokens<'a>,
    pub holds_paragraphs: bool,
    /// The width of its paragraphs, if that is a length.
    pub width: Tokens<'a>,
}

/// A specification that has been read.
#[derive(Default)]
pub(super) struct Columns<'a> {
    pub templates: Vec<Template<'a>>,
    /// What the grammar is given.
    pub plain: Tokens<'a>,
}

/// A piece of a specification that has been expanded.
enum Piece<'a> {
    /// `l`, `c`, `r`, or a rule.
    Letter(Token<'a>),
    /// A sign that takes an argument, such as `p{2cm}` or `>{\bfseries}`.
    WithArgument(Token<'a>, char, Tokens<'a>),
}

impl<'a> Reader<'a> {
    /// Reads the `specification` of `owner`, a table whose cells are set in `mode`.
    pub fn columns(
        &mut self,
        owner: Token<'a>,
        specification: &[Token<'a>],
        mode: Mode,
    ) -> Outcome<Columns<'a>> {
        let depth = self.engine.input.isolate(specification);
        let pieces = self.pieces(owner);
        self.engine.close_input_to(depth);

        let (mut columns, mut before) = (Columns::default(), Vec::new());
        for piece in pieces? {
            match piece {
                Piece::Letter(
                    rule @ Token {
                        kind: TokenKind::Character('|' | ':'),
                        ..
                    },
                ) => columns.plain.push(rule),
                Piece::Letter(letter) => {
                    columns.plain.push(letter);
                    columns.templates.push(Template {
                        before: std::mem::take(&mut before),
                        ..Template::default()
                    });
                }
                // A later `>{…}` is nearer the start of the cell.
                Piece::WithArgument(_, '>', material) => before = [material, before].concat(),
                Piece::WithArgument(_, '<', material) => {
                    if let Some(last) = columns.templates.last_mut() {
                        last.after.splice(..0, material);
                    }
                }
                Piece::WithArgument(sign, '@' | '!', material) if is_rule(&material) => {
                    columns.plain.extend(letters(sign, "|"))
                }
                Piece::WithArgument(sign, '@' | '!', material) => {
                    let start = self.output.len();
                    self.captures += 1;
                    let outcome = self.read_part(sign, &material, mode);
                    self.captures -= 1;
                    outcome?;
                    columns.plain.push(sign);
                    columns.plain.extend(braced(
                        sign,
                        &self.output.split_off(start.min(self.output.len())),
                    ));
                }
                Piece::WithArgument(letter, _, width) => {
                    let before = std::mem::take(&mut before);
                    let (plain, width) = self.column_width(letter, &width, &before)?;
                    columns.plain.push(letter);
                    columns.plain.extend(braced(letter, &plain));
                    columns.templates.push(Template {
                        before,
                        after: Vec::new(),
                        holds_paragraphs: true,
                        width,
                    });
                }
            }
        }
        Ok(columns)
    }

    /// What the grammar is told of the `width` of a column whose cells start with `before`, and the length if it is one.
    fn column_width(
        &mut self,
        letter: Token<'a>,
        width: &[Token<'a>],
        before: &[Token<'a>],
    ) -> Outcome<(Tokens<'a>, Tokens<'a>)> {
        let arena = self.engine.arena;
        let text = spell(width, arena);
        if text == "*"
            && let Some(shares) = shares_in(spell(before, arena))
        {
            return Ok((letters(letter, &format!("{shares}*")), Vec::new()));
        }
        if text == "auto" || text.ends_with('*') {
            return Ok((letters(letter, text), Vec::new()));
        }

        let length = self.length_for_grammar(letter, width)?;
        let known = if self.is_length(letter, &length)? {
            length.clone()
        } else {
            Vec::new()
        };
        Ok((length, known))
    }

    /// Expands the user's column types, macros and repetitions in all the input there is.
    fn pieces(&mut self, owner: Token<'a>) -> Outcome<Vec<Piece<'a>>> {
        let mut pieces = Vec::new();
        while let Some((token, meaning)) = self.next_in_columns()? {
            if pieces.len() > 4 * MAX_COLUMNS {
                let message = format!("an array may have at most {MAX_COLUMNS} columns");
                return Err(Diagnostic::error(Code::Limit, token.span, message).into());
            }
            let token = made(token, token.kind.usual());
            let sign = match token.kind {
                TokenKind::Character(sign) => sign,
                TokenKind::BeginGroup | TokenKind::EndGroup | TokenKind::Space | TokenKind::PAR => {
                    continue;
                }
                _ if meaning.is_relax() => continue,
                _ => '\\',
            };

            let own_type = self
                .engine
                .joined([r"\NC@rewrite@", &token.kind.to_string()]);
            match sign {
                _ if let Meaning::Macro(rewrite) = self.engine.scope.meaning(own_type) => {
                    self.engine.call(command(token, own_type), rewrite)?
                }
                'X' => {
                    let shares = braced(token, &letters(token, "*"));
                    let column = match self.engine.is_nonempty(X_COLUMN) {
                        true => command(token, X_COLUMN),
                        false => made(token, TokenKind::Character('p')),
                    };
                    self.engine.insert(&[vec![column], shares].concat())?
                }
                'l' | 'c' | 'r' | '|' | ':' => pieces.push(Piece::Letter(token)),
                'p' | 'm' | 'b' | '>' | '<' | '@' | '!' => pieces.push(Piece::WithArgument(
                    token,
                    sign,
                    self.engine.argument(token)?,
                )),
                '*' => {
                    let (count, repeated) =
                        (self.engine.argument(token)?, self.engine.argument(token)?);
                    let count = self.engine.within(&count, |engine| engine.integer(token))?;
                    for _ in 0..count.min(4 * MAX_COLUMNS as i32 + 2) {
                        self.engine.insert(&repeated)?;
                    }
                }
                _ => pieces.push(self.unknown_column(owner, token)?),
            }
        }
        Ok(pieces)
    }

    /// The next token of a specification. A sign that a language has made active is taken as the plain one.
    fn next_in_columns(&mut self) -> Outcome<Option<(Token<'a>, Meaning<'a>)>> {
        let sign = self.engine.peek().as_ref().and_then(active_character);
        match sign.filter(|&sign| sign != '~') {
            Some(sign) => {
                let kind = TokenKind::Character(sign);
                Ok(self
                    .engine
                    .next()
                    .map(|token| (made(token, kind), Meaning::Character(kind))))
            }
            None => self.engine.next_expanded(),
        }
    }

    /// Reports a type of column that some package may have, and passes over its arguments.
    fn unknown_column(&mut self, owner: Token<'a>, token: Token<'a>) -> Outcome<Piece<'a>> {
        let warning = Diagnostic::warning(
            Code::InvalidArgument,
            token.span,
            format!("`{}` is not a column type", token.kind),
        );
        self.report(warning.note(r"it is set flush left; `\newcolumntype` gives it a meaning"));

        self.engine.optional(owner)?;
        while self
            .engine
            .peek()
            .is_some_and(|next| nesting(next.kind) > 0)
        {
            self.engine.argument(owner)?;
        }
        Ok(Piece::Letter(made(token, TokenKind::Character('l'))))
    }
}

/// Whether the material between two columns draws a rule of the row's height.
fn is_rule(material: &[Token<'_>]) -> bool {
    let has = |names: &[&str]| {
        items(material).any(|item| name_of(&item[0]).is_some_and(|name| names.contains(&name)))
    };
    has(&[r"\vrule", r"\vline"]) && !has(&[r"\hbox", r"\mbox", r"\text"])
}

/// The factor in `\hsize=1.5\hsize` or `\setlength\hsize{1.5\hsize}`, by which an `X` column is made wider.
fn shares_in(template: &str) -> Option<f64> {
    let factor = template.split(r"\hsize").nth(1)?;
    factor.trim_matches([' ', '=', '{', '}']).parse().ok()
}
