//! The arguments, and the text of `--help`.

use std::path::PathBuf;

use crate::{FontSize, Format, Language, Stage, TextColor};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::messages::MessageFormat;

const EXAMPLES: &str = r"Examples:
  mathc -e '\frac{a}{b}' -o half.svg
  echo 'sum over n from 1 to infty; an' | mathc --from vertex --to tex
  mathc notes.vtx -o notes.tex
  mathc --batch < formulas.jsonl

Exit status: 0 done, 1 errors in the input, 2 wrong usage or a file that cannot be read or written.";

/// A compiler for mathematics.
#[derive(clap::Parser)]
#[command(name = "mathc", bin_name = "mathc", version, after_help = EXAMPLES)]
pub(super) struct Args {
    /// The input; standard input if it is `-` or left out
    pub file: Option<PathBuf>,

    /// Compile this formula
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with_all = ["file", "batch"])]
    pub expression: Option<String>,

    /// The output format [default: by the extension of -o; else svg for a formula, tex for a document]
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

    /// Print the tree after this stage, in place of the output
    #[arg(long, value_name = "STAGE", value_parser = one_of(Stage::ALL, Stage::name))]
    pub emit: Option<Stage>,

    /// Print the licences of mathc and of its fonts
    #[arg(long)]
    pub licenses: bool,

    #[command(flatten)]
    pub settings: Settings,
}

/// How input is read and drawn, wherever it comes from.
#[derive(clap::Args)]
pub(super) struct Settings {
    /// The input language [default: by the file's extension; else tex]
    #[arg(long, value_name = "LANG", value_parser = language())]
    pub from: Option<Language>,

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

    /// Leave this command or environment as it is in TeX output
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Macros and files")]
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

    /// An OpenType font with a MATH table [default: New Computer Modern Math]
    #[arg(long, value_name = "FILE", help_heading = "Pictures")]
    pub font: Option<PathBuf>,

    /// The size of an em, such as 24px or 12pt [default: that of the text round the picture]
    #[arg(long, value_name = "SIZE", help_heading = "Pictures")]
    pub font_size: Option<FontSize>,

    /// A CSS colour [default: that of the text round the picture]
    #[arg(long, help_heading = "Pictures")]
    pub color: Option<TextColor>,

    /// Repeat the outline of a repeated glyph, so that the SVG has no ids
    #[arg(long, help_heading = "Pictures")]
    pub no_ids: bool,

    /// Write HTML without the page round it, as --batch always does
    #[arg(long, help_heading = "Pictures")]
    pub fragment: bool,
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
    PossibleValuesParser::new(all.iter().map(|&item| name(item)))
        .try_map(move |text| all.iter().copied().find(|&item| name(item) == text).ok_or("unknown name"))
}

fn language() -> impl TypedValueParser<Value = Language> {
    let values = Language::ALL.iter().map(|&language| {
        PossibleValue::new(language.name()).aliases((language == Language::Tex).then_some("latex"))
    });
    PossibleValuesParser::new(values).map(|name| Language::from_name(&name).unwrap_or(Language::Tex))
}
