//! longtable, and the column types that the user defines.

use mathc_ir::command::Slot;
use mathc_ir::{Token, TokenKind, spell};

use crate::expand::engine::{Expander, Flow};
use crate::expand::reading::{Tokens, items, without_braces};
use crate::expand::scope::Meaning;

/// Defined once there is any column type of the user's.
const HAS_TYPES: &str = r"\@hascolumntypes";

fn starts_with(item: &[Token<'_>], command: &str) -> bool {
    item[0].kind == TokenKind::Command(command)
}

impl<'a> Expander<'a> {
    /// Sets the body of a longtable as on one long page: with its first head and its last foot.
    pub(super) fn long_table(&mut self, token: Token<'a>) -> Flow {
        const ENDS: [&str; 4] = [r"\endfirsthead", r"\endhead", r"\endlastfoot", r"\endfoot"];
        let (columns, body) = (self.argument(token)?, self.argument(token)?);
        let (mut parts, mut rows) = ([const { None }; 4], Vec::new());
        for item in items(&body) {
            match ENDS.iter().position(|end| starts_with(item, end)) {
                Some(index) => parts[index] = Some(std::mem::take(&mut rows)),
                None => rows.push(item),
            }
        }
        let [first_head, head, last_foot, foot] = parts;
        let (head, foot) = (
            first_head.or(head).unwrap_or_default(),
            last_foot.or(foot).unwrap_or_default(),
        );
        let [mut above, mut table, mut below] = [const { Vec::new() }; 3];
        for (mut part, is_foot) in [(head, false), (rows, false), (foot, true)] {
            if let Some(start) = part.iter().position(|item| starts_with(item, r"\caption")) {
                let length = part[start..]
                    .iter()
                    .position(|item| starts_with(item, r"\\"));
                let row: Vec<_> = part
                    .drain(start..length.map_or(part.len(), |length| start + length + 1))
                    .collect();
                let is_below = is_foot || part[..start].iter().any(|item| starts_with(item, r"\\"));
                if is_below { &mut below } else { &mut above }
                    .extend(row[..length.unwrap_or(row.len())].concat());
            }
            // The commands that end a part also end its last row.
            let last_row = part
                .rsplit(|item| starts_with(item, r"\\"))
                .next()
                .unwrap_or_default();
            let is_open = last_row
                .iter()
                .any(|item| item[0].kind == TokenKind::Tab || starts_with(item, r"\multicolumn"));
            table.extend(part.concat());
            table.extend(is_open.then(|| self.made(token, TokenKind::Command(r"\\"))));
        }
        // It takes a number even without a caption.
        let template = if above.is_empty() && below.is_empty() {
            r"\stepcounter{table}\begin{tabular}{#2}#3\end{tabular}"
        } else {
            r"#1\begin{tabular}{#2}#3\end{tabular}#4"
        };
        self.continue_with(token, template, &[above, columns, table, below])
    }

    /// `\newcolumntype{L}[1]{p{#1}}`
    pub(super) fn new_column_type(&mut self, token: Token<'a>) -> Flow {
        let (name, count) = (self.argument(token)?, self.optional(token)?);
        let body = self.argument(token)?;
        let (name, body) = (
            self.column_type(spell(&name, self.arena)),
            self.with_column_types(&body),
        );
        self.scope.assign(HAS_TYPES, Meaning::Count(0), true);
        let count = count.unwrap_or_else(|| self.characters(token, "0"));
        self.continue_with(
            token,
            r"\renewcommand#1[#2]{#3}",
            &[
                vec![self.made(token, TokenKind::Command(name))],
                count,
                body,
            ],
        )
    }

    fn column_type(&self, letter: &str) -> &'a str {
        self.joined([r"\NC@", letter])
    }

    /// `columns` with a macro in place of each of the user's types.
    fn with_column_types(&mut self, columns: &[Token<'a>]) -> Tokens<'a> {
        let (mut result, mut before) = (Vec::new(), [None; 2]);
        for item in items(columns) {
            let is_repeated = before[0] == Some(TokenKind::Character('*')) && item.len() > 1;
            before = [before[1], Some(item[0].kind)];
            if is_repeated {
                let inner = self.nested(|this| Ok(this.with_column_types(without_braces(item))));
                result.extend(
                    inner.map_or_else(|_| item.to_vec(), |inner| self.braced(item[0], &inner)),
                );
            } else if let TokenKind::Character(letter) = item[0].kind
                && let name = self.column_type(letter.encode_utf8(&mut [0; 4]))
                && let Meaning::Macro(_) = self.meaning(name)
            {
                result.push(Token {
                    kind: TokenKind::Command(name),
                    ..item[0]
                });
            } else {
                result.extend(item);
            }
        }
        result
    }

    /// Puts the user's types into the columns among the `slots` that come next.
    pub fn apply_column_types(&mut self, token: Token<'a>, slots: &[Slot]) -> Flow {
        if !slots.contains(&Slot::Columns) || !matches!(self.meaning(HAS_TYPES), Meaning::Count(_))
        {
            return Ok(());
        }
        let (earlier, record) = self.recorded(Vec::new(), |this| {
            slots
                .iter()
                .take_while(|&&slot| slot != Slot::Columns)
                .try_for_each(|slot| match slot {
                    Slot::Position => this.optional(token).map(drop),
                    _ => this.argument(token).map(drop),
                })
        });
        let columns = earlier.and_then(|()| self.argument(token))?;
        let columns = self.with_column_types(&columns);
        self.continue_at(&[record, self.braced(token, &columns)].concat())
    }
}
