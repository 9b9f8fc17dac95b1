//! TeX that mathc writes reads back as the same tree.

use fastrand::Rng;
use mathc::{Compiler, Format, Options, Stage, Style};
use mathc_ir::command::{Command, Meaning, Mode, Slot};

/// Makes formulas at random from the command tables.
struct Generator {
    rng: Rng,
    symbols: Vec<&'static Command>,
    others: Vec<&'static Command>,
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn list(&mut self, depth: usize) -> String {
        (0..self.rng.usize(..4))
            .map(|_| self.atom(depth) + self.pick(&["", "", " "]))
            .collect()
    }

    fn atom(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self
                .pick(&[
                    "a", "B", "1", "+", "=", "(", "]", "[", "*", "α", ",", r"\mu ",
                ])
                .to_owned();
        };
        match self.rng.usize(..12) {
            0 => format!("{{{}}}", self.list(depth)),
            1 => format!(
                "x{}{{{}}}",
                self.pick(&["^", "_", "'^", "''_", "_i^"]),
                self.list(depth)
            ),
            2 => format!(
                r"\left\langle {}\middle|{}\right.",
                self.list(depth),
                self.list(depth)
            ),
            3 => {
                let name = self.pick(&["pmatrix", "aligned", "cases", "smallmatrix"]);
                let cells = [(); 3].map(|()| self.list(depth));
                format!(
                    r"\begin{{{name}}} {}&{}\\[2pt]{}\end{{{name}}}",
                    cells[0], cells[1], cells[2]
                )
            }
            4 => {
                format!(
                    "{{{}{} {}}}",
                    self.list(depth),
                    self.pick(&[r"\over", r"\choose"]),
                    self.list(depth)
                )
            }
            5 => format!(
                "{} ",
                self.symbols[self.rng.usize(..self.symbols.len())].name
            ),
            6 => self.atom(0),
            _ => self.call(depth),
        }
    }

    fn call(&mut self, depth: usize) -> String {
        let Command {
            name, signature, ..
        } = self.others[self.rng.usize(..self.others.len())];
        let mut text = format!("{name} ");
        for slot in signature.slots {
            text += self.pick(match slot {
                Slot::Star => &["", "*"],
                Slot::OptionalName | Slot::Position => &["[t]"],
                Slot::OptionalLength => &["[1ex]"],
                Slot::Length => &["{2pt}", "{-.5em}"],
                Slot::Dimension => &["3mu ", "1.5pt "],
                Slot::Integer => &["{1}"],
                Slot::Number => &["65 "],
                Slot::Color => &["{red}", "[rgb]{0,1,0}"],
                Slot::ModelAndColor => &["{gray}{.5}"],
                Slot::Delimiter => &["(", r"\rangle ", "."],
                _ => &["{c}"],
            });
        }
        if signature.optional && self.rng.bool() {
            text += &format!("[{}]", self.list(depth).replace(']', "{]}"));
        }
        for _ in 0..signature.arguments {
            let argument = match signature.mode {
                Mode::Text => self
                    .pick(&["if ", r"\ss{} a", r" $x^2$ \textbf{b}", r"\'e--"])
                    .to_owned(),
                _ => self.list(depth),
            };
            text += &format!("{{{argument}}}");
        }
        text
    }
}

#[test]
fn tex_out_reads_back_the_same() {
    let mut all: Vec<_> = Command::all_in_math()
        .filter(|command| command.name.starts_with('\\'))
        .collect();
    all.sort_by_key(|command| command.name);
    let (symbols, others) = all
        .into_iter()
        .partition(|command| matches!(command.meaning, Meaning::Symbol(_)));
    let mut generator = Generator {
        rng: Rng::with_seed(3),
        symbols,
        others,
    };
    let mut to_tex = Compiler::new(Options::new().to(Format::Tex));
    let mut to_tree = Compiler::new(Options::new().emit(Stage::Parse));
    let mut valid = 0;
    for _ in 0..20_000 {
        let formula = generator.list(3);
        // Some commands are valid only in certain places.
        let Some(tex) = to_tex.formula(&formula, Style::Display).text else {
            continue;
        };
        valid += 1;
        let [before, after] =
            [&formula, &tex].map(|text| to_tree.formula(text, Style::Display).text.unwrap());
        assert_eq!(before, after, "`{formula}` was written as `{tex}`");
    }
    assert!(valid > 15_000, "only {valid} formulas are valid");
}
