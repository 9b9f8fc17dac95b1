//! VerTeX's semiautomatic subscripts and superscripts: `aivvjUUr` is `a_{i_j}^r`.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::{
    Call, Code, Diagnostic, Diagnostics, Kind, Letters, List, MAX_DEPTH, Node, Rewrite, Script,
    Scripts, Span, Suffix, Word,
};

/// `list` with each [`Kind::Word`] turned into a letter with scripts.
pub fn resolve_words<'a>(
    list: List<'a>,
    letters: &'a dyn Letters,
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> List<'a> {
    Sss {
        letters,
        arena,
        diagnostics,
    }
    .list(list)
}

/// The sequences that move between scripts.
#[derive(Clone, Copy)]
enum Move {
    /// `vv` opens a deeper subscript.
    Down,
    /// `uu` closes one script and opens a superscript.
    Up,
    /// `UU` closes two scripts and opens a superscript.
    UpTwice,
}

const MOVES: [(&str, Move); 6] = [
    ("vv", Move::Down),
    ("__", Move::Down),
    ("UU", Move::UpTwice),
    ("^^^", Move::UpTwice),
    ("uu", Move::Up),
    ("^^", Move::Up),
];

/// A script that is still being read.
struct Level<'a> {
    make: fn(Script<'a>) -> Suffix<'a>,
    mark: Span,
    nodes: Vec<'a, Node<'a>>,
}

type Suffixes<'a> = Vec<'a, Suffix<'a>>;

struct Sss<'d, 'a> {
    letters: &'a dyn Letters,
    arena: &'a Bump,
    diagnostics: &'d mut Diagnostics,
}

impl<'a> Rewrite<'a> for Sss<'_, 'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        let mut suffixes = Vec::new_in(self.arena);
        let base = self.split(node, &mut suffixes);
        self.attach(base, &suffixes, node.span)
    }
}

impl<'a> Sss<'_, 'a> {
    /// Resolves `node` into a base, which is returned, and what TeX would read after that base.
    ///
    /// Keeping the two apart lets a word's scripts join those written after it, as in `an squ`, and
    /// lets them fall outside an argument that has no braces, as in `\hat an`.
    fn split(&mut self, node: Node<'a>, suffixes: &mut Suffixes<'a>) -> Option<Node<'a>> {
        match node.kind {
            Kind::Word(word) => self.word(word.text, node.span, suffixes),
            Kind::Scripts(scripts) => {
                let base = scripts.base.and_then(|base| self.split(base, suffixes));
                for mut suffix in scripts.suffixes() {
                    let mut following = Vec::new_in(self.arena);
                    if let Suffix::Sub(script) | Suffix::Sup(script) | Suffix::Primes(_, script) =
                        &mut suffix
                    {
                        script.list = self.last_argument(script.list, &mut following);
                    }
                    suffixes.push(suffix);
                    suffixes.extend(following);
                }
                base
            }
            Kind::Call(
                call @ Call {
                    arguments: [others @ .., last],
                    ..
                },
            ) => {
                let optional = call.optional.map(|list| self.list(list));
                let mut arguments = Vec::with_capacity_in(others.len() + 1, self.arena);
                arguments.extend(others.iter().map(|list| self.list(list)));
                arguments.push(self.last_argument(last, suffixes));
                let call = Call {
                    optional,
                    arguments: arguments.into_bump_slice(),
                    ..*call
                };
                Some(Node::new(Kind::Call(self.arena.alloc(call)), node.span))
            }
            _ => Some(self.children(node)),
        }
    }

    fn last_argument(&mut self, list: List<'a>, following: &mut Suffixes<'a>) -> List<'a> {
        match list {
            [
                word @ Node {
                    kind:
                        Kind::Word(Word {
                            is_bare_argument: true,
                            ..
                        }),
                    ..
                },
            ] => {
                let letter = self.split(*word, following);
                self.arena.alloc_slice_copy(letter.as_slice())
            }
            _ => self.list(list),
        }
    }

    /// Returns the first letter of a word, and pushes the scripts that the rest of it spells.
    fn word(&mut self, text: &'a str, span: Span, suffixes: &mut Suffixes<'a>) -> Option<Node<'a>> {
        let (mut offset, base) = self.letter(text, 0, span)?;
        let mut levels = Vec::new_in(self.arena);
        while offset < text.len() {
            let Some(&(spelling, step)) = MOVES
                .iter()
                .find(|(spelling, _)| text[offset..].starts_with(spelling))
            else {
                let (length, node) = self.letter(text, offset, span)?;
                if levels.is_empty() {
                    levels.push(self.level(Suffix::Sub, node.span));
                }
                levels.last_mut()?.nodes.push(node);
                offset += length;
                continue;
            };
            let mark = span.part(offset..offset + spelling.len());
            let (closes, make): (_, fn(_) -> _) = match step {
                Move::Down => (0, Suffix::Sub),
                Move::Up => (1, Suffix::Sup),
                Move::UpTwice => (2, Suffix::Sup),
            };
            if let Some(fault) = check_move(step, spelling, mark, levels.len()) {
                self.diagnostics.push(fault);
                suffixes.clear();
                return Some(Node::new(Kind::Error(text), span));
            }
            (0..closes).for_each(|_| self.close(&mut levels, suffixes));
            levels.push(self.level(make, mark));
            offset += spelling.len();
        }
        while !levels.is_empty() {
            self.close(&mut levels, suffixes);
        }
        Some(base)
    }

    /// The letter, digit or sign at `offset` in a word, and its length.
    fn letter(&mut self, word: &'a str, offset: usize, span: Span) -> Option<(usize, Node<'a>)> {
        let (text, span) = (&word[offset..], span.part(offset..word.len()));
        self.letters
            .first_letter(text, span, self.arena, self.diagnostics)
            .or_else(|| {
                let character = text.chars().next()?;
                Some((
                    character.len_utf8(),
                    Node::new(
                        Kind::Character(if character == '−' { '-' } else { character }),
                        span.part(0..character.len_utf8()),
                    ),
                ))
            })
    }

    fn level(&self, make: fn(Script<'a>) -> Suffix<'a>, mark: Span) -> Level<'a> {
        Level {
            make,
            mark,
            nodes: Vec::new_in(self.arena),
        }
    }

    /// Ends the innermost script, and attaches it to the letter before it.
    fn close(&mut self, levels: &mut Vec<'a, Level<'a>>, suffixes: &mut Suffixes<'a>) {
        let Some(Level { make, mark, nodes }) = levels.pop() else {
            return;
        };
        let span = nodes.last().map_or(mark, |last| mark.to(last.span));
        let suffix = make(Script {
            list: nodes.into_bump_slice(),
            mark,
        });
        let Some(outer) = levels.last_mut() else {
            return suffixes.push(suffix);
        };
        let base = outer.nodes.pop();
        outer.nodes.push(self.attach(
            base,
            &[suffix],
            base.map_or(span, |base| base.span.to(span)),
        ));
    }

    fn attach(&mut self, base: Option<Node<'a>>, suffixes: &[Suffix<'a>], span: Span) -> Node<'a> {
        if let (Some(base), []) = (base, suffixes) {
            return base;
        }
        let mut scripts = base.map(Scripts::of).unwrap_or_default();
        for &suffix in suffixes {
            scripts.attach(suffix, self.arena, self.diagnostics);
        }
        scripts.into_node(span, self.arena)
    }
}

/// Why `step` cannot be made when `depth` scripts are open.
fn check_move(step: Move, spelling: &str, mark: Span, depth: usize) -> Option<Diagnostic> {
    match step {
        Move::UpTwice if depth < 2 => Some(
            Diagnostic::error(
                Code::MisplacedWord,
                mark,
                format!("`{spelling}` closes two scripts, but two are not open"),
            )
            .note("for a plain superscript use `uu`, as in `auub`"),
        ),
        Move::Down if depth >= MAX_DEPTH / 10 => Some(Diagnostic::error(
            Code::Limit,
            mark,
            format!("a word may nest scripts at most {} deep", MAX_DEPTH / 10),
        )),
        _ => None,
    }
}
