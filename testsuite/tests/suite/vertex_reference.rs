//! Random VerTeX, translated by mathc and by `vertex2tex`.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use mathc::{Format, Language};
use mathc_testsuite::reference::{json_lines, output_of, python, shared};

const TRANSLATE: &str = "
import json, sys, vertex2tex
for line in sys.stdin: print(json.dumps(vertex2tex.translate_snippet(json.loads(line))))";

struct Keyword {
    word: String,
    separators: Vec<String>,
}

/// Writes snippets that are valid TeX once translated, from the published table of keywords.
struct Generator {
    random: Rng,
    /// By kind, where `script` holds the built-ins and bracket words that attach to what precedes them.
    keywords: HashMap<String, Vec<Keyword>>,
    /// The separators of the innermost phrase, which cannot be used as words within it.
    reserved: Vec<String>,
}

impl Generator {
    fn new(table: &str) -> Self {
        let mut keywords = HashMap::<_, Vec<_>>::new();
        for row in table.lines().skip(1) {
            let fields: Vec<_> = row.split('\t').collect();
            let kind = if fields[2].starts_with(['^', '_']) {
                "script"
            } else {
                fields[0]
            };
            let separators = fields[3].split_whitespace().map(str::to_owned).collect();
            // The rulings part from the reference on `words`, and `not` needs a relation after it.
            if !["words", "not"].contains(&fields[1]) {
                keywords.entry(kind.to_owned()).or_default().push(Keyword {
                    word: fields[1].to_owned(),
                    separators,
                });
            }
        }
        Self {
            random: Rng::with_seed(2),
            keywords,
            reserved: Vec::new(),
        }
    }

    fn pick(&mut self, options: &[&str]) -> String {
        options[self.random.usize(..options.len())].to_owned()
    }

    fn keyword(&mut self, kind: &str) -> (String, Vec<String>) {
        let keyword = &self.keywords[kind][self.random.usize(..self.keywords[kind].len())];
        (keyword.word.clone(), keyword.separators.clone())
    }

    fn letter(&mut self) -> String {
        match self.random.u8(..6) {
            0 => self.keyword("letter").0,
            1 => self.keyword("prefix").0 + &self.pick(&["A", "Z", "x", "q", "Gam", "mew"]),
            _ => self.pick(&["j", "k", "x", "y", "q", "w", "A", "B", "N", "X"]),
        }
    }

    fn script(&mut self) -> String {
        let sign = self.pick(&["", "", "", "+", "-", ","]);
        match self.random.u8(..3) {
            0 => self.random.u8(..20).to_string(),
            1 => self.letter(),
            _ => self.letter() + &sign + &self.letter(),
        }
    }

    fn word(&mut self) -> String {
        let moves = self.pick(&[
            "",
            "uu",
            "^^",
            "vv",
            " vv",
            " uu",
            " __ ^^^",
            " vv UU",
            " vv uu",
            "uu vv",
            " vv vv UU",
        ]);
        moves
            .split(' ')
            .fold(self.letter(), |word, step| word + step + &self.script())
    }

    /// `word`, then a part before each of `separators`.
    fn phrase(
        &mut self,
        word: &str,
        separators: &[String],
        reserved: &[String],
        depth: u8,
    ) -> String {
        let outer = std::mem::replace(&mut self.reserved, reserved.to_vec());
        let phrase = separators.iter().fold(word.to_owned(), |text, separator| {
            format!("{text} {} {separator}", self.list(depth))
        });
        self.reserved = outer;
        phrase
    }

    fn term(&mut self, depth: u8) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.u8(..if depth == 0 { 8 } else { 15 }) {
            0 => self.letter(),
            1..4 => self.word(),
            4 | 5 => Some(self.keyword("built-in").0)
                .filter(|word| !self.reserved.contains(word))
                .unwrap_or_default(),
            6 => self.pick(&[
                "+", "=", "(x1)", "12.5", "f'", "&lt;", "&amp;", "not equ", r"\,dx", r"\\abc",
                "x^2", "[a]",
            ]),
            7 => self.pick(&[
                r"\alpha",
                r"\cdots",
                r"\mathbb{R}",
                r"\sum_{i=1}^n",
                r"\{ bet \}",
                r"\hat xn",
                r"\bigl( a1 \bigr)",
            ]),
            8 | 9 => {
                let (word, separators) = self.keyword("bracket");
                // A `]` in the degree of a root is invalid in the reference's output.
                let is_valid = |phrase: &String| {
                    word != "root"
                        || ["[a]", "bqnt", "index"]
                            .iter()
                            .all(|bracket| !phrase.contains(bracket))
                            && phrase.matches("root").count() == 1
                };
                std::iter::repeat_with(|| self.phrase(&word, &separators, &separators, inner))
                    .find(is_valid)
                    .unwrap()
            }
            10 => {
                let (word, separators) = self.keyword("script");
                format!(
                    "{} {}",
                    self.letter(),
                    self.phrase(&word, &separators, &separators, inner)
                )
            }
            11 => {
                let (word, all) = self.keyword("range");
                match self.random.u8(..3) {
                    0 => word + ";",
                    1 => self.phrase(&(word + " over"), &all[3..], &all, inner),
                    _ => self.phrase(&(word + " over"), &all[1..], &all, inner),
                }
            }
            12 => {
                let (start, end) = if self.random.bool() {
                    (format!("matrix {} cols", self.random.u8(1..4)), "endmatrix")
                } else {
                    ("padsp".into(), "end")
                };
                let separators = [
                    vec![";".to_owned(); self.random.usize(..6)],
                    vec![end.to_owned()],
                ]
                .concat();
                // A row that starts with a bracket is invalid in the reference's output.
                self.phrase(&start, &separators, &[], 0).replace("[a]", "a")
            }
            13 => format!(r"\frac{{ {} }}{{ {} }}", self.list(inner), self.list(inner)),
            _ => format!(r"\left( {} \right)", self.list(inner)),
        }
    }

    fn list(&mut self, depth: u8) -> String {
        let terms: Vec<_> = (0..self.random.u8(1..4))
            .map(|_| self.term(depth))
            .collect();
        terms.join(" ")
    }
}

/// The tokens of `tex`, without white space, braces round one token, or a last `\\` in an array.
fn normalize(tex: &str) -> Vec<&str> {
    let mut tokens: Vec<&str> = Vec::new();
    let mut rest = tex.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = if first == '\\' {
            1 + rest[1..]
                .bytes()
                .take_while(u8::is_ascii_alphabetic)
                .count()
                .max(1)
        } else {
            first.len_utf8()
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
        match tokens[..] {
            [.., "{", only, "}"] if only != "}" && only != "{" => {
                drop(tokens.splice(tokens.len() - 3.., [only]))
            }
            [.., r"\\", r"\end"] => drop(tokens.remove(tokens.len() - 2)),
            _ => {}
        }
    }
    tokens
}

#[test]
#[ignore = "needs MATHC_SHARED and vertex2tex"]
fn generated_snippets_agree_with_vertex2tex() {
    let mut generator =
        Generator::new(&std::fs::read_to_string(shared("specs/vertex-keywords.tsv")).unwrap());
    let mut seen = HashSet::new();
    let snippets =
        std::iter::repeat_with(|| generator.list(3)).filter(|snippet| seen.insert(snippet.clone()));
    let snippets: Vec<_> = snippets.take(5000).collect();
    let requests: String = snippets
        .iter()
        .map(|snippet| serde_json::to_string(snippet).unwrap() + "\n")
        .collect();
    let expected: Vec<String> = json_lines(&output_of(python().args(["-c", TRANSLATE]), &requests));
    assert_eq!(expected.len(), snippets.len());

    let differences = snippets
        .iter()
        .zip(&expected)
        .filter_map(|(snippet, expected)| {
            let ours = mathc::render(snippet, Language::Vertex, Format::Tex)
                .unwrap_or_else(|error| error.to_string());
            let drawn = mathc::render(snippet, Language::Vertex, Format::Svg).is_ok();
            (normalize(&ours) != normalize(expected) || !drawn)
                .then(|| format!("{snippet}\n  mathc:      {ours}\n  vertex2tex: {expected}"))
        });
    let differences: Vec<_> = differences.collect();
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences[..differences.len().min(10)].join("\n")
    );
}
