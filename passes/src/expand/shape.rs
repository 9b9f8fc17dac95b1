//! The arguments of commands that the engine passes on.

use mathc_ir::command::{self, Command, Mode, Slot};

use super::engine::Expander;
use super::scope::Meaning;

/// How an argument is used. The later kinds outweigh the earlier when one is within another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Argument {
    Same,
    Text,
    Math,
    /// A name, a length or the like.
    Data,
    /// The entry of an index, in which `!`, `@` and `|` are special.
    Index,
    /// It may be carried out at any time, any number of times.
    Unknown,
    /// Its macros are not expanded.
    Unexpanded,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// How many arguments of data come first.
    values: u8,
    /// How many follow, and their kind.
    arguments: (u8, Argument),
    pub takes_option: bool,
    /// Whether a length or a number follows it without braces.
    pub takes_quantity: bool,
    /// Whether it may take any number of arguments.
    pub is_unknown: bool,
    /// How many commands after it are named, and not used.
    pub names: u8,
}

impl Shape {
    pub const NONE: Self = Self {
        values: 0,
        arguments: (0, Argument::Same),
        takes_option: false,
        takes_quantity: false,
        is_unknown: false,
        names: 0,
    };
    pub const OPTION: Self = Self {
        takes_option: true,
        ..Self::NONE
    };
    const UNKNOWN: Self = Self {
        is_unknown: true,
        ..Self::OPTION
    };

    const fn new(values: u8, count: u8, kind: Argument) -> Self {
        Self {
            values,
            arguments: (count, kind),
            ..Self::OPTION
        }
    }

    pub const fn data(values: u8) -> Self {
        Self::new(values, 0, Argument::Same)
    }

    const fn text(values: u8, count: u8) -> Self {
        Self::new(values, count, Argument::Text)
    }

    const fn naming(names: u8) -> Self {
        Self {
            names,
            ..Self::UNKNOWN
        }
    }

    /// The shape of what has these slots.
    pub fn of_slots(slots: &[Slot]) -> Self {
        let count = |slot: &Slot| match slot {
            Slot::Name
            | Slot::Integer
            | Slot::Length
            | Slot::Color
            | Slot::Verbatim
            | Slot::Delimiter
            | Slot::Columns => 1,
            Slot::ModelAndColor => 2,
            _ => 0,
        };
        let is_option = |slot: &Slot| {
            matches!(
                slot,
                Slot::Star
                    | Slot::OptionalName
                    | Slot::OptionalLength
                    | Slot::Position
                    | Slot::Color
            )
        };
        Self {
            takes_option: slots.iter().any(is_option),
            takes_quantity: matches!(slots, [Slot::Dimension | Slot::Number]),
            ..Self::data(slots.iter().map(count).sum())
        }
    }

    fn of_command(command: &Command) -> Self {
        use command::Meaning::*;
        let signature = command.signature;
        if command.meaning == Diagram {
            return if command.name == r"\inferrule" {
                Self::UNKNOWN
            } else {
                Self::NONE
            };
        }
        // TeX's primitives expand what follows them, and take only its first token.
        let is_primitive = matches!(
            command.meaning,
            Class(_) | Left | Middle | Right | Not | Centered | Line(command::Side::Over)
        );
        if is_primitive
            || signature.until.is_some()
            || matches!(command.name, r"\raise" | r"\lower")
        {
            return Self {
                takes_quantity: signature.slots == [Slot::Dimension],
                ..Self::NONE
            };
        }
        let kind = match signature.mode {
            Mode::Same => Argument::Same,
            Mode::Text => Argument::Text,
            _ => Argument::Math,
        };
        let slots = Self::of_slots(signature.slots);
        Self {
            arguments: (signature.arguments, kind),
            takes_option: slots.takes_option || signature.optional,
            ..slots
        }
    }

    /// The kind of the next argument, if one is awaited.
    pub fn next(self) -> Option<Argument> {
        if self.values > 0 {
            Some(Argument::Data)
        } else {
            (self.arguments.0 > 0).then_some(self.arguments.1)
        }
    }

    pub fn after_group(mut self) -> Self {
        let count = if self.values > 0 {
            &mut self.values
        } else {
            &mut self.arguments.0
        };
        *count = count.saturating_sub(1);
        if self.next().is_some() || self.is_unknown {
            Self { names: 0, ..self }
        } else {
            Self::NONE
        }
    }

    pub fn after_token(self) -> Self {
        if self.next().is_some() {
            self.after_group()
        } else {
            Self::NONE
        }
    }
}

/// Whether `name` is a command of LaTeX or of a common package.
pub(super) fn is_standard(name: &str) -> bool {
    Command::in_math(name)
        .or_else(|| Command::in_text(name))
        .is_some()
        || SHAPES.contains_key(name)
}

impl Expander<'_> {
    pub fn shape_of(&self, name: &str) -> Shape {
        let known = || match self.context.level.mode {
            super::context::Mode::Math => Command::in_math(name).or_else(|| Command::in_text(name)),
            super::context::Mode::Text => Command::in_text(name).or_else(|| Command::in_math(name)),
        };
        if self.rewriter.is_none() {
            return known().map_or(Shape::NONE, Shape::of_command);
        }
        match self.scope.get(name) {
            Some(Meaning::Kept(0)) => Shape::NONE,
            Some(Meaning::Kept(_)) if !is_standard(name) => Shape::UNKNOWN,
            _ => SHAPES
                .get(name)
                .copied()
                .or_else(|| known().map(Shape::of_command))
                .unwrap_or(Shape::UNKNOWN),
        }
    }
}

/// Commands whose arguments matter to rewriting, where the command tables do not tell.
static SHAPES: phf::Map<&str, Shape> = phf::phf_map! {
    r"\par" | r"\noindent" | r"\indent" | r"\leavevmode" | r"\smallskip" | r"\medskip" | r"\bigskip" | r"\newpage"
    | r"\clearpage" | r"\cleardoublepage" | r"\centering" | r"\raggedright" | r"\raggedleft" | r"\vfill" | r"\vfil"
    | r"\maketitle" | r"\tableofcontents" | r"\appendix" | r"\and" | r"\selectfont" | r"\null" | r"\today" | r"\qed"
    | r"\xspace" | r"\else" | r"\or" | r"\fi" | r"\[" | r"\]" | r"\begingroup" | r"\endgroup" | r"\bgroup" | r"\egroup"
    | r"\makeatletter" | r"\makeatother" | r"\vskip" | r"\ifnum" | r"\ifdim" | r"\ifodd" | r"\ifcase" | r"\ifmmode"
    | r"\number" | r"\romannumeral" | r"\the" | r"\csname" | r"\endcsname" | r"\phantomsection" | r"\goodbreak"
    | r"\toprule" | r"\midrule" | r"\bottomrule" | r"\newblock" | r"\dotfill" | r"\hrulefill" | r"\penalty"
    | r"\textwidth" | r"\linewidth" | r"\columnwidth" | r"\textheight" | r"\baselineskip" | r"\parindent" | r"\parskip"
    | r"\ar" | r"\omit" | r"\empty" | r"\eqno" | r"\leqno" | r"\loop" | r"\repeat" | r"\bysame" | r"\qedsymbol" => Shape::NONE,
    r"\item" | r"\pagebreak" | r"\nopagebreak" | r"\footnotemark" | r"\MoveEqLeft" => Shape::OPTION,

    r"\part" | r"\chapter" | r"\section" | r"\subsection" | r"\subsubsection" | r"\paragraph" | r"\subparagraph"
    | r"\footnote" | r"\footnotetext" | r"\caption" | r"\title" | r"\author" | r"\date" | r"\thanks" | r"\marginpar"
    | r"\centerline" | r"\markright" | r"\framebox" | r"\MakeUppercase" | r"\MakeLowercase" | r"\MR" | r"\doi" => Shape::text(0, 1),
    r"\markboth" | r"\texorpdfstring" => Shape::text(0, 2),
    r"\parbox" | r"\hypertarget" | r"\hyperlink" | r"\scalebox" | r"\rotatebox" => Shape::text(1, 1),
    r"\addcontentsline" | r"\resizebox" => Shape::text(2, 1),
    r"\multicolumn" => Shape::new(2, 1, Argument::Same),
    r"\xymatrix" => Shape::new(0, 1, Argument::Math),
    r"\inferrule" => Shape::new(0, 2, Argument::Unknown),
    r"\index" => Shape::new(0, 1, Argument::Index),

    r"\cite" | r"\citep" | r"\citet" | r"\nocite" | r"\cref" | r"\Cref" | r"\autoref" | r"\pageref" | r"\bibitem"
    | r"\includegraphics" | r"\documentclass" | r"\usepackage" | r"\RequirePackage" | r"\input" | r"\include"
    | r"\bibliography" | r"\bibliographystyle" | r"\stepcounter" | r"\refstepcounter" | r"\newcounter" | r"\value"
    | r"\arabic" | r"\roman" | r"\Roman" | r"\alph" | r"\Alph" | r"\pagestyle" | r"\thispagestyle" | r"\pagecolor"
    | r"\fontseries" | r"\fontshape" | r"\linespread" | r"\enlargethispage" | r"\cellcolor" => Shape::data(1),
    r"\setcounter" | r"\addtocounter" | r"\setlength" | r"\addtolength" | r"\numberwithin" | r"\fontsize" => Shape::data(2),

    r"\uppercase" | r"\lowercase" | r"\detokenize" | r"\unexpanded" | r"\ifstrempty" | r"\ifblank" | r"\IfBlankTF"
    | r"\pdfstringdefDisableCommands" | r"\scantokens" => Shape::new(0, 1, Argument::Unexpanded),
    r"\ifstrequal" => Shape::new(0, 2, Argument::Unexpanded),
    r"\noexpand" | r"\string" | r"\meaning" | r"\show" | r"\ifdefined" | r"\ifdef" | r"\ifundef" | r"\ifdefempty"
    | r"\isundefined" | r"\ifdefvoid" | r"\ifdefstring" | r"\undef" | r"\patchcmd" | r"\pretocmd" | r"\apptocmd"
    | r"\appto" | r"\preto" | r"\gappto" | r"\robustify" | r"\MakeRobust" | r"\mathpalette" | r"\aftergroup"
    | r"\afterassignment" | r"\newlength" | r"\newsavebox" | r"\newbox" | r"\newcount" | r"\newdimen" | r"\newskip"
    | r"\newtoks" | r"\chardef" | r"\mathchardef" | r"\font" | r"\DeclareMathSymbol" | r"\DeclareMathAlphabet"
    | r"\DeclareMathAccent" | r"\DeclareSymbolFontAlphabet" | r"\DeclareTextFontCommand" | r"\pgfmathsetmacro"
    | r"\pgfmathtruncatemacro" | r"\DeclarePairedDelimiterX" | r"\DeclarePairedDelimiterXPP" | r"\@for" | r"\@tfor"
    | r"\@ifnextchar" | r"\ProcessList" => Shape::naming(1),
    r"\ifx" | r"\expandafter" | r"\ifdefequal" => Shape::naming(2),
    r"\foreach" => Shape::naming(3),
};
