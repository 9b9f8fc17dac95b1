//! The arguments, and the text of `--help`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use mathc_passes::bibliography::{Design, MIN_CROSSREFS};
use mathc_passes::normalize::Limits;

use super::messages::MessageFormat;
use crate::files::encoding::Hint;
use crate::{Device, Distance, Encoding, FontSize, Format, Language, Paper, Stage, TextColor};

pub(super) const USAGE: &str = "mathc [OPTIONS] [FILE | - | -e TEXT]
       mathc [OPTIONS] DATABASE.bib...
       mathc [OPTIONS] --batch
       mathc build [OPTIONS] --out-dir DIR INPUT...
       mathc check [OPTIONS] INPUT...
       mathc bibtex [OPTIONS] JOB[.aux]";

const EXAMPLES: &str = r"Examples:
  mathc -e '\frac{a}{b}' -o half.svg
  echo 'sum over n from 1 to infty; an' | mathc --from vertex --to tex
  mathc notes.vtx -o notes.tex
  mathc build book.tex --out-dir site --split chapter --serve
  mathc refs.bib --style alpha -o refs.bbl
  mathc tape.mc --paper a3 -o tape.hpgl
  mathc script.sm
  mathc --batch < formulas.jsonl

Exit status: 0 done, 1 errors in the input, 2 wrong usage or a file that cannot be read or written.";

const BUILD_EXAMPLES: &str = "Examples:
  mathc build book.tex --out-dir site --split chapter
  mathc build notes/ --out-dir site --serve
  mathc build tapes/ --out-dir plots --to hpgl";

const BIBTEX_NOTES: &str =
    "As with bibtex, -min-crossrefs=N and -terse may have one hyphen, and files are looked for \
along BIBINPUTS and BSTINPUTS.

Exit status: 0 done, perhaps with warnings; 1 JOB.aux cannot be read; 2 errors.";

/// A compiler for mathematics.
#[derive(clap::Parser)]
#[command(name = "mathc", bin_name = "mathc", version, override_usage = USAGE, after_help = EXAMPLES, args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
pub(super) struct Args {
    #[command(subcommand)]
    pub command: Option<Command>,

    /// The input; standard input if it is `-` or left out
    pub file: Option<PathBuf>,

    /// If the input is a BibTeX database, more of them
    #[arg(value_name = "DATABASE")]
    pub more_databases: Vec<PathBuf>,

    /// Compile this formula
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with_all = ["file", "batch"])]
    pub expression: Option<String>,

    /// The output format [default: by the extension of -o; else svg for a formula, tex for a document, text for a script]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name))]
    pub to: Option<Format>,

    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Read the input as one formula
    #[arg(long, conflicts_with = "document")]
    pub formula: bool,

    /// Read the input as a document
    #[arg(long)]
    pub document: bool,

    /// Set a formula as within a line of text, and not as a display
    #[arg(long)]
    pub inline: bool,

    /// Compile a stream of formulas: JSON Lines in, JSON Lines out
    #[arg(long, conflicts_with = "document")]
    pub batch: bool,

    /// How many threads a batch may use [default: one for each core]
    #[arg(short, long, value_name = "N", requires = "batch")]
    pub jobs: Option<std::num::NonZeroUsize>,

    /// Compile the file again whenever it changes
    #[arg(long, requires = "file", conflicts_with_all = ["batch", "expression"])]
    pub watch: bool,

    /// Print the tree after this stage, in place of the output
    #[arg(long, value_name = "STAGE", value_parser = one_of(Stage::ALL, Stage::name))]
    pub emit: Option<Stage>,

    /// Print how far the pen moves, down and up
    #[arg(long, conflicts_with = "batch", help_heading = "Paper and plotters")]
    pub stats: bool,

    /// Print the licences of mathc, its fonts and its grammars for listings
    #[arg(long)]
    pub licenses: bool,

    /// Print a script that completes mathc's options in this shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,

    /// Print the manual page, in roff
    #[arg(long)]
    pub man: bool,

    #[command(flatten)]
    pub settings: Settings,
}

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Compile many files, or folders of them, into a folder
    #[command(after_help = BUILD_EXAMPLES)]
    Build(BuildArgs),
    /// Report the faults in many files, and write nothing
    Check(CheckArgs),
    /// Do what bibtex does: read JOB.aux, and write JOB.bbl and JOB.blg
    #[command(version, after_help = BIBTEX_NOTES)]
    Bibtex(BibtexArgs),
}

#[derive(clap::Args)]
pub(super) struct BibtexArgs {
    /// The .aux file that LaTeX has written, with or without its extension
    #[arg(value_name = "JOB")]
    pub job: PathBuf,

    /// List an entry that this many cited ones cross-reference
    #[arg(long, value_name = "N", default_value_t = MIN_CROSSREFS)]
    pub min_crossrefs: usize,

    /// Print only warnings and errors
    #[arg(long)]
    pub terse: bool,

    /// Look for styles and databases anywhere under this folder too
    #[arg(long, value_name = "DIR")]
    pub texmf: Vec<PathBuf>,

    /// How to print errors
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
}

#[derive(clap::Args)]
pub(super) struct BuildArgs {
    /// Where to write
    #[arg(long, value_name = "DIR")]
    pub out_dir: PathBuf,

    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "html", value_parser = one_of(Format::ALL, Format::name))]
    pub to: Format,

    /// Start a new page at each chapter, or at each section
    #[arg(long, value_name = "LEVEL")]
    pub split: Option<Split>,

    /// Build again whenever a file changes
    #[arg(long)]
    pub watch: bool,

    /// Watch, and show the result on this computer; pages reload when they change
    #[arg(long)]
    pub serve: bool,

    /// The port to serve on; 0 takes any that is free
    #[arg(long, default_value_t = 8000, requires = "serve")]
    pub port: u16,

    #[command(flatten)]
    pub common: CheckArgs,
}

#[derive(clap::Args)]
pub(super) struct CheckArgs {
    /// Files, or folders to search. A file that another input reads is not built by itself
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,

    /// How many threads to use [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<std::num::NonZeroUsize>,

    #[command(flatten)]
    pub settings: Settings,
}

/// The levels of headings, as the IR numbers them.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Split {
    Chapter = 1,
    Section = 2,
}

/// How input is read and drawn, wherever it comes from.
#[derive(clap::Args)]
pub(super) struct Settings {
    /// The input language [default: by the file's extension; else tex]
    #[arg(long, value_name = "LANG", value_parser = language())]
    pub from: Option<Language>,

    /// The encoding of the input [default: UTF-8 or UTF-16; else what inputenc declares; else Windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// Treat warnings as errors
    #[arg(long)]
    pub strict: bool,

    /// How to print errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,

    /// Definitions to load first
    #[arg(long, value_name = "FILE", help_heading = "Macros and files")]
    pub macros: Vec<PathBuf>,

    /// Let documents read files under this folder, besides their own
    #[arg(long, value_name = "DIR", help_heading = "Macros and files")]
    pub root: Vec<PathBuf>,

    /// Look for included files in this folder too
    #[arg(short = 'I', value_name = "DIR", help_heading = "Macros and files")]
    pub search: Vec<PathBuf>,

    /// Look for packages, classes and other files of TeX anywhere under this folder too
    #[arg(long, value_name = "DIR", help_heading = "Macros and files")]
    pub texmf: Vec<PathBuf>,

    /// Leave this command or environment as it is in TeX output
    #[arg(
        long,
        value_name = "NAME",
        value_delimiter = ',',
        help_heading = "Macros and files"
    )]
    pub keep: Vec<String>,

    /// Put every included file, and the .bbl, into TeX output
    #[arg(long, help_heading = "Macros and files")]
    pub flatten: bool,

    /// Drop comments from TeX output
    #[arg(long, help_heading = "Macros and files")]
    pub strip_comments: bool,

    /// Expand the macros of a VerTeX document in TeX output too
    #[arg(long, help_heading = "VerTeX")]
    pub expand: bool,

    /// The character that marks a document's formula as VerTeX, or `none` for all formulas
    #[arg(long, value_name = "C", default_value = "@", value_parser = key_character, help_heading = "VerTeX")]
    pub keychar: KeyCharacter,

    /// A TOML file that adds, changes or removes keywords
    #[arg(long, value_name = "FILE", help_heading = "VerTeX")]
    pub keywords: Option<PathBuf>,

    /// The style of bibliographies: a built-in one such as alpha, plainnat or IEEEtran, or a .bst file to run [default: the one that a document names; else plain]
    #[arg(long, value_name = "NAME | FILE.bst", value_parser = bibliography_style, help_heading = "BibTeX")]
    pub style: Option<BibliographyStyle>,

    /// List only these entries of a database
    #[arg(
        long,
        value_name = "KEY,…",
        value_delimiter = ',',
        help_heading = "BibTeX"
    )]
    pub cite: Vec<String>,

    /// Give exactly BibTeX's results, with its faults, and know nothing of biblatex
    #[arg(long, help_heading = "BibTeX")]
    pub pedantic: bool,

    /// Multiply out the polynomials in formulas, and collect their terms
    #[arg(long, help_heading = "Algebra")]
    pub normalize: bool,

    /// The most terms in a result
    #[arg(long, value_name = "N", default_value_t = Limits::default().terms, help_heading = "Algebra")]
    pub max_terms: u64,

    /// The most steps in a statement
    #[arg(long, value_name = "N", default_value_t = Limits::default().work, help_heading = "Algebra")]
    pub max_work: u64,

    /// The most digits in a number
    #[arg(long, value_name = "N", default_value_t = Limits::default().digits, help_heading = "Algebra")]
    pub max_digits: u64,

    /// How HTML holds formulas
    #[arg(long, value_name = "FORM", default_value = "mathml", value_parser = ["mathml", "svg"], help_heading = "HTML")]
    pub math: String,

    /// A style sheet to add, as a file or a URL
    #[arg(long, value_name = "FILE", help_heading = "HTML")]
    pub css: Vec<String>,

    /// An OpenType font with a MATH table [default: New Computer Modern Math]
    #[arg(long, value_name = "FILE", help_heading = "Pictures")]
    pub font: Option<PathBuf>,

    /// The size of an em, such as 24px or 12pt [default: that of the text around the picture; on paper, 12pt]
    #[arg(long, value_name = "SIZE", help_heading = "Pictures")]
    pub font_size: Option<FontSize>,

    /// A CSS colour [default: that of the text around the picture]
    #[arg(long, help_heading = "Pictures")]
    pub color: Option<TextColor>,

    /// Repeat the outline of a repeated glyph, so that the SVG has no ids
    #[arg(long, help_heading = "Pictures")]
    pub no_ids: bool,

    /// Write SVG as a plotter's strokes, in millimetres
    #[arg(long, help_heading = "Paper and plotters")]
    pub strokes: bool,

    /// a0 to a6, letter, legal, tabloid, or a size such as 150x600mm [default: a4]
    #[arg(long, value_name = "SIZE", help_heading = "Paper and plotters")]
    pub paper: Option<Paper>,

    /// Turn the paper so that its long side is level
    #[arg(long, help_heading = "Paper and plotters")]
    pub landscape: bool,

    /// What to leave blank on each side [default: 15mm]
    #[arg(long, value_name = "SIZE", help_heading = "Paper and plotters")]
    pub margin: Option<Distance>,

    /// The plotter, which decides the unit, the limits and the number of pens
    #[arg(long, default_value = "generic", value_parser = one_of(Device::ALL, Device::name), help_heading = "Paper and plotters")]
    pub device: Device,

    /// The speed of the pen in HP-GL, in cm/s [default: the plotter's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=127), help_heading = "Paper and plotters")]
    pub speed: Option<u16>,

    /// Write HTML without the page around it, as --batch always does
    #[arg(long, help_heading = "HTML")]
    pub fragment: bool,
}

impl Args {
    /// The files that are read with the options: all but the first input.
    pub fn option_files(&self) -> impl Iterator<Item = &Path> {
        let databases = self.more_databases.iter().map(PathBuf::as_path);
        databases.chain(self.settings.files())
    }
}

impl Settings {
    /// The files that the options name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let sheets = self
            .css
            .iter()
            .filter(|name| !name.contains("://"))
            .map(Path::new);
        let style = match &self.style {
            Some(BibliographyStyle::File(path)) => Some(path),
            _ => None,
        };
        self.macros
            .iter()
            .chain(&self.keywords)
            .chain(&self.font)
            .chain(style)
            .map(PathBuf::as_path)
            .chain(sheets)
    }

    pub fn encoding(&self) -> Hint {
        self.encoding.map_or(Hint::None, Hint::Named)
    }
}

#[derive(Clone)]
pub(super) enum BibliographyStyle {
    BuiltIn(String),
    File(PathBuf),
}

fn bibliography_style(text: &str) -> Result<BibliographyStyle, String> {
    if text.to_ascii_lowercase().ends_with(".bst") {
        return Ok(BibliographyStyle::File(text.into()));
    }
    if Design::named(text).is_some() {
        return Ok(BibliographyStyle::BuiltIn(text.to_owned()));
    }

    let names: Vec<_> = Design::all().map(Design::name).collect();
    Err(format!(
        "expected a .bst file, or a built-in style: {}",
        names.join(", ")
    ))
}

#[derive(Clone, Copy)]
pub(super) struct KeyCharacter(pub Option<char>);

fn key_character(text: &str) -> Result<KeyCharacter, &'static str> {
    match text.parse::<char>() {
        _ if text.eq_ignore_ascii_case("none") => Ok(KeyCharacter(None)),
        Ok(key) if !r"$\%{}".contains(key) && !key.is_whitespace() => Ok(KeyCharacter(Some(key))),
        _ => Err(r"expected `none`, or one character other than $ \ % { }"),
    }
}

/// A parser for one of `all`, by `name`.
fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&item| name(item))).try_map(move |text| {
        all.iter()
            .copied()
            .find(|&item| name(item) == text)
            .ok_or("unknown name")
    })
}

fn language() -> impl TypedValueParser<Value = Language> {
    let values = Language::ALL.iter().map(|&language| {
        PossibleValue::new(language.name()).aliases((language == Language::Tex).then_some("latex"))
    });
    PossibleValuesParser::new(values)
        .map(|name| Language::from_name(&name).unwrap_or(Language::Tex))
}
