//! Random TeX programs, for comparing the engine with pdfTeX.
//!
//! A program sets registers, category codes and macros, within groups and conditionals. It shows what it finds with
//! `\out`, which appends to the macro `\result`.

use fastrand::Rng;

/// What every program relies on. `\reset` undoes what an earlier one has assigned globally.
pub const PREAMBLE: &str = r"
\long\def\out#1{\xdef\result{\result;#1}}
\countdef\ca=1 \countdef\cb=2 \dimendef\da=1 \dimendef\db=2 \skipdef\sa=1 \skipdef\sb=2
\muskipdef\ma=1 \toksdef\ta=1 \toksdef\tb=2 \chardef\ch=77 \mathchardef\mc=4660
\def\digits{12}\newif\ifflag
{\catcode`\!=13 \gdef!{bang}\catcode`\?=13 \global\let?=\relax\catcode`\Z=13 \gdefZ{zed}}
\def\reset{\gdef\result{}\global\ca=3 \global\cb=-40 \global\count3=0 \global\da=1.5pt \global\db=-7pt \global\dimen3=0pt
  \global\sa=2pt plus 1fil \global\sb=-1pt minus 3pt \global\ma=3mu plus 1mu \global\ta={t}\global\tb={}\global\flagfalse
  \gdef\A{a}\gdef\B##1{(##1)}\gdef\C##1.##2;{[##2/##1]}\global\let\L\relax\global\let\N\relax}
";

/// The characters whose category a program may change. Nothing else types them.
const PROBED: [&str; 3] = ["!", "?", "Z"];

pub struct Generator(Rng);

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self(Rng::with_seed(seed))
    }

    pub fn program(&mut self) -> String {
        let ending = r"\out{\the\ca,\the\cb,\the\da,\the\sa,\meaning\A,\meaning\L,\ifflag T\fi}";
        format!(
            "\\reset{{{}{}{ending}}}",
            self.statements(3),
            self.statements(3)
        )
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.0.usize(..choices.len())].to_owned()
    }

    fn repeat(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> String) -> String {
        (0..self.0.usize(1..=most)).map(|_| make(self)).collect()
    }

    fn statements(&mut self, depth: u32) -> String {
        self.repeat(5, |this| this.statement(depth) + "%\n")
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.0.u32(..if depth == 0 { 9 } else { 13 }) {
            0 | 1 => self.global() + &self.assignment() + r"\relax",
            2 => self.global() + &self.definition(),
            3 => self.category_change(),
            4 => self.trick(),
            5..=8 => format!(r"\out{{{}}}", self.shown(2)),
            9 => format!("{{{}}}", self.statements(depth - 1)),
            10 => format!(r"\begingroup{}\endgroup", self.statements(depth - 1)),
            _ => self.conditional(|this| this.statements(depth - 1)),
        }
    }

    fn global(&mut self) -> String {
        self.pick(&["", "", r"\global"])
    }

    fn sign(&mut self) -> String {
        self.pick(&["", "", "", "-", "+", "- -", " -+"])
    }

    fn integer(&mut self, depth: u32) -> String {
        let magnitude = match self.0.u32(..if depth == 0 { 6 } else { 7 }) {
            0 | 1 => format!("{} ", self.0.u32(..120)),
            2 => format!("'{:o} ", self.0.u32(..200)),
            3 => format!("\"{:X} ", self.0.u32(..200)),
            4 => self.pick(&[
                r"\ca",
                r"\cb",
                r"\count3 ",
                r"\count\numexpr1+1\relax ",
                r"\ch",
            ]),
            5 => self.pick(&[
                "`a ",
                r"`\b ",
                r"`\% ",
                r"\digits3 ",
                r"\catcode`\! ",
                r"\lccode`Q ",
                r"\uccode`\q ",
            ]),
            _ => format!(
                r"\numexpr{}\relax",
                self.expression(depth - 1, Self::integer)
            ),
        };
        self.sign() + &magnitude
    }

    fn expression(&mut self, depth: u32, operand: fn(&mut Self, u32) -> String) -> String {
        let (first, second) = (operand(self, depth), operand(self, depth));
        let small = self.0.u32(1..9);
        match self.0.u32(..5) {
            0 => format!("{first}+{second}"),
            1 => format!("{first}-{second}*{small}"),
            2 => format!("({first}+{second})/{small}"),
            3 => format!("{first}*{small}/-7"),
            _ => format!("{first} / {small} - ({second})"),
        }
    }

    fn decimal(&mut self) -> String {
        match self.0.u32(..4) {
            0 => self.0.u32(..12).to_string(),
            1 => format!(".{}", self.0.u32(..100_000)),
            2 => format!("{},{}", self.0.u32(..5), self.0.u32(..100)),
            _ => format!("{}.{:07}", self.0.u32(..9), self.0.u32(..9_999_999)),
        }
    }

    fn dimension(&mut self, depth: u32) -> String {
        const UNITS: [&str; 14] = [
            "pt", "pc", "in", "bp", "cm", "mm", "dd", "cc", "sp", "em", "ex", " PT", "truept",
            "true mm",
        ];
        const REGISTERS: [&str; 4] = [r"\da", r"\db", r"\dimen3 ", r"\sa"];

        let magnitude = match self.0.u32(..if depth == 0 { 5 } else { 6 }) {
            0..=2 => self.decimal() + &self.pick(&UNITS) + " ",
            3 => self.pick(&REGISTERS[..3]),
            4 => format!(".{}", self.0.u32(..999)) + &self.pick(&REGISTERS),
            _ => format!(
                r"\dimexpr{}\relax",
                self.expression(depth - 1, Self::dimension)
            ),
        };
        self.sign() + &magnitude
    }

    fn glue(&mut self, depth: u32) -> String {
        match self.0.u32(..if depth == 0 { 4 } else { 5 }) {
            0 => self.sign() + &self.pick(&[r"\sa", r"\sb"]),
            1..=3 => {
                let (width, stretch) = (self.dimension(0), self.flex("plus"));
                width + &stretch + &self.flex("minus")
            }
            _ => format!(r"\glueexpr{}\relax", self.expression(depth - 1, Self::glue)),
        }
    }

    fn flex(&mut self, keyword: &str) -> String {
        match self.0.u32(..3) {
            0 => String::new(),
            1 => format!(" {keyword} {}", self.dimension(0)),
            _ => format!(
                " {keyword} {}{} ",
                self.decimal(),
                self.pick(&["fil", "fill", "filll", "fil l"])
            ),
        }
    }

    fn assignment(&mut self) -> String {
        let (equals, by) = (self.pick(&["=", " = ", " "]), self.pick(&[" by ", " "]));
        let count = self.pick(&[r"\ca", r"\cb", r"\count3 "]);
        let dimen = self.pick(&[r"\da", r"\db", r"\dimen3 "]);
        let skip = self.pick(&[r"\sa", r"\sb"]);
        let any = self.pick(&[&count, &dimen, &skip, r"\ma"]);

        match self.0.u32(..13) {
            0 => format!("{count}{equals}{}", self.integer(2)),
            1 => format!("{dimen}{equals}{}", self.dimension(2)),
            2 => format!("{skip}{equals}{}", self.glue(1)),
            3 => format!(
                r"\ma{equals}{}mu minus {}fil",
                self.decimal(),
                self.decimal()
            ),
            4 => format!(r"\advance{count}{by}{}", self.integer(1)),
            5 => format!(r"\advance{dimen}{by}{}", self.dimension(1)),
            6 => format!(r"\advance{skip}{by}{}", self.glue(0)),
            7 => format!(r"\multiply{any}{by}{}", self.0.i32(-3..4)),
            8 => format!(r"\divide{any}{by}{}", self.pick(&["2", "-3", "7"])),
            9 => format!(r"\ta{equals}{{{}}}", self.text(2, 0)),
            10 => format!(r"\tb\expandafter{{\the\ta#{}}}", self.text(1, 0)),
            11 => self.pick(&[r"\tb=\ta", r"\toks1\toks2", r"\flagtrue", r"\flagfalse"]),
            _ => format!(
                r"\dimen3=\ca sp \count3={}\divide\count3 4096",
                self.pick(&[r"\da", r"\sb"])
            ),
        }
    }

    /// Balanced text that calls no macro, with up to this many `parameters`.
    fn text(&mut self, depth: u32, parameters: u32) -> String {
        self.repeat(4, |this| match this.0.u32(..6) {
            0 if depth > 0 => format!("{{{}}}", this.text(depth - 1, parameters)),
            1 if parameters > 0 => format!("#{}", this.0.u32(1..=parameters)),
            2 => this.pick(&[r"\relax ", r"\ca ", r"\par ", r"\hbox ", r"\ch ", r"\/"]),
            _ => this.pick(&[
                "x", "Ab", "1", " ", "  y", "+", "$", "&", "_", "^^41", "^^7a", "^^:",
            ]),
        })
    }

    fn definition(&mut self) -> String {
        let prefix = self.pick(&["", "", r"\long", r"\protected", r"\long\protected"]);
        match self.0.u32(..8) {
            0 => format!(r"{prefix}\def\A{{{}}}", self.text(2, 0)),
            1 => format!(r"\long\def\B#1{{{}}}", self.text(2, 1)),
            2 => format!(r"{prefix}\def\C#1.#2;{{{}}}", self.text(2, 2)),
            3 => format!(
                r"\edef\A{{{}\the\ta\the\tb\noexpand\ch\unexpanded{{\cb#}}}}",
                self.shown(1)
            ),
            4 => format!(r"\let\L {}{} ", self.pick(&["", "=", "= "]), self.token()),
            5 => format!(r"\expandafter\let\csname N\endcsname{} ", self.token()),
            6 => format!(
                r"\{}def\N={}\relax",
                self.pick(&["char", "mathchar", "count", "dimen", "skip", "toks"]),
                self.0.u8(..)
            ),
            _ => format!(r"{prefix}\def\N a#1#2 b\relax#3#{{{}##}}", self.text(1, 3)),
        }
    }

    /// One token that has a meaning to show, and takes no part in conditionals.
    fn token(&mut self) -> String {
        self.pick(&[
            r"\A",
            r"\B",
            r"\C",
            r"\L",
            r"\N",
            r"\ca",
            r"\da",
            r"\sb",
            r"\ta",
            r"\ma",
            r"\ch",
            r"\mc",
            r"\relax",
            r"\def",
            r"\the",
            r"\bgroup",
            r"\egroup",
            r"\nothing",
            r"\tolerance",
            r"\everycr",
            "a",
            "7",
            "$",
            "&",
            "^",
            "_",
        ])
    }

    /// Gives a character another category for a while, and looks at it.
    fn category_change(&mut self) -> String {
        let sign = self.pick(&PROBED);
        let category = self.pick(&["3", "4", "7", "8", "11", "12", "13", "13"]);
        let probe = match self.0.u32(..8) {
            0 => format!(r"\out{{\meaning {sign}}}"),
            1 => format!(r"\out{{\detokenize{{\x{sign}y {sign}\{sign} z}}}}"),
            2 => format!(
                r"\out{{\ifcat\noexpand {sign}{}Y\else N\fi}}",
                self.pick(&["a", "1", "$", r"\noexpand~"])
            ),
            3 => format!(r"\gdef\A{{ {sign}}}\out{{\expandafter\meaning\A}}\gdef\A{{k}}"),
            4 => format!(r"\catcode`\{sign}=9 \out{{\detokenize{{a{sign}b\x {sign}c}}}}"),
            5 => format!(r"\catcode`\{sign}=0 \out{{{sign}the{sign}ca}}"),
            6 => format!("\\catcode`\\{sign}=14 \\out{{a{sign}b\n  c}}"),
            _ => format!(r"\catcode`\{sign}=1 \def\N{sign}a{sign}b}}}}\out{{\meaning\N}}"),
        };
        format!("{{\\catcode`\\{sign}={category} {probe}}}")
    }

    /// A use of one of the rarer primitives.
    fn trick(&mut self) -> String {
        match self.0.u32(..10) {
            0 => format!(
                r"{{\escapechar={} \out{{\string\ca\meaning\C\detokenize{{\a\+}}}}}}",
                self.pick(&["-1", "47", "65"])
            ),
            1 => format!(
                r"\def\N{{\out{{\the\ca}}}}{{\aftergroup\N\ca={}\aftergroup\N}}",
                self.integer(1)
            ),
            2 => format!(
                r"\def\N{{\out{{\the\da}}}}\afterassignment\N\da={}\relax",
                self.dimension(1)
            ),
            3 => format!(
                r"\def\N#1{{\out{{\meaning\L}}}}\futurelet\L\N {}",
                self.token()
            ),
            4 => format!(
                r"\{}case{{\def\A{{{}}}}}",
                self.pick(&["upper", "lower"]),
                self.text(2, 0)
            ),
            5 => format!(
                r"{{\lccode`x=`{} \lowercase{{\gdef\A{{xX{}}}}}}}",
                self.pick(&["q", "*", "4"]),
                self.text(1, 0)
            ),
            6 => format!(r"\scantokens{{\def\A{{{}}}\relax}}", self.text(1, 0)),
            7 => format!(
                r"{{\globaldefs={} \ca=9 \global\cb=8 }}",
                self.pick(&["1", "-1"])
            ),
            8 => format!(
                r"{{\count3=0 \loop\ifnum\count3<{} \advance\count3 1 \out{{\romannumeral\count3}}\repeat}}",
                self.0.u32(..5)
            ),
            _ => "{\\endlinechar=`* %\n\\out{a\nb}\\endlinechar=13 %\n}".to_owned(),
        }
    }

    fn test(&mut self) -> String {
        let relation = self.pick(&["<", "=", ">"]);
        match self.0.u32(..8) {
            0 | 1 => format!(r"\ifnum{}{relation}{}", self.integer(1), self.integer(1)),
            2 => format!(
                r"\ifdim{}{relation}{}",
                self.dimension(1),
                self.dimension(0)
            ),
            3 => format!(r"\ifodd{}", self.integer(1)),
            4 => format!(
                r"\ifx {} {} ",
                self.pick(&[r"\A", r"\L", r"\N"]),
                self.token()
            ),
            5 => format!(
                r"\if{} {}",
                self.pick(&["", "cat"]),
                self.pick(&[
                    "aa",
                    "ab",
                    "a1",
                    r"\relax\ca",
                    r"\digits",
                    r"\noexpand\A\relax"
                ])
            ),
            6 => self.pick(&[
                r"\ifdefined\nothing",
                r"\ifdefined\L",
                r"\ifcsname c\string a\endcsname",
                r"\ifcsname zz\endcsname",
            ]),
            _ => self.pick(&[
                r"\iftrue",
                r"\iffalse",
                r"\ifflag",
                r"\ifmmode",
                r"\ifvoid7 ",
            ]),
        }
    }

    fn conditional(&mut self, mut branch: impl FnMut(&mut Self) -> String) -> String {
        let [first, second, third] = [(); 3].map(|()| branch(self));
        match self.0.u32(..5) {
            0 => format!(
                r"\ifcase{} {first}\or {second}\else {third}\fi ",
                self.pick(&["0", "1", "-1", r"\ca"])
            ),
            1 => format!(r"\unless{} {first}\fi ", self.test()),
            _ => format!(r"{} {first}\else {second}\fi ", self.test()),
        }
    }

    /// What expands to characters only.
    fn shown(&mut self, depth: u32) -> String {
        match self.0.u32(..if depth == 0 { 12 } else { 14 }) {
            0 => format!(
                r"\the{} ",
                self.pick(&[
                    r"\ca", r"\cb", r"\da", r"\db", r"\sa", r"\sb", r"\ma", r"\ch", r"\mc"
                ])
            ),
            1 => format!(r"\number{}", self.integer(2)),
            2 => format!(r"\romannumeral{}", self.integer(1)),
            3 => format!(
                r"\the\dimexpr{}\relax ",
                self.expression(1, Self::dimension)
            ),
            4 => format!(r"\the\glueexpr{}\relax ", self.expression(0, Self::glue)),
            5 | 6 => format!(r"\meaning {} ", self.token()),
            7 => format!(r"\string {} ", self.token()),
            8 => format!(
                r"\detokenize\expandafter{{\the{}}}",
                self.pick(&[r"\ta", r"\tb"])
            ),
            9 => format!(
                r"\detokenize\expandafter{{{}}}",
                self.pick(&[r"\A", r"\B{p q}", r"\B r", r"\C{u}.{v}w;", r"\C.{;};"])
            ),
            10 => format!(
                r"\the\glue{}\sa ",
                self.pick(&["stretch", "shrink", "stretchorder", "shrinkorder"])
            ),
            11 => format!(r"\pdfstrcmp{{\the\ca}}{{{}}}", self.0.u32(..9)),
            12 => format!(
                r"\expandafter\string\csname x\number{}\endcsname ",
                self.integer(1)
            ),
            _ => self.conditional(|this| this.shown(depth - 1)),
        }
    }
}
