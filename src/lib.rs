//! A compiler for mathematics. It reads LaTeX, VerTeX, BibTeX, symachin scripts and a plotter notation of
//! 1967, and writes TeX, SVG, MathML, HTML, text, HP-GL and Calcomp vectors.
//!
//! One formula takes one call:
//!
//! ```
//! use mathc::{Format, Language};
//!
//! let svg = mathc::render(r"e^{i\pi} + 1 = 0", Language::Tex, Format::Svg)?;
//! assert!(svg.starts_with("<svg"));
//!
//! let tex = mathc::render("frac pie over 4;", Language::Vertex, Format::Tex)?;
//! assert_eq!(tex, r"\frac{\pi}{4}");
//! # Ok::<(), mathc::Error>(())
//! ```
//!
//! A [`Compiler`] takes [`Options`], gives warnings and sizes too, and reuses its memory:
//!
//! ```
//! use mathc::{Compiler, Options, Style};
//!
//! let mut compiler = Compiler::new(Options::new().font_size("20px".parse()?));
//! let output = compiler.formula("q_j", Style::Inline);
//! assert!(output.metrics.unwrap().depth > 0.3);
//!
//! let output = compiler.formula(r"\alpah", Style::Inline);
//! assert_eq!(output.text, None);
//! assert_eq!(output.diagnostics[0].notes, [r"did you mean `\alpha`?"]);
//! # Ok::<(), mathc::InvalidStyle>(())
//! ```
//!
//! A format of your own is a [`Backend`], given to [`Options::backend`].

pub mod bibtex;
#[cfg(feature = "cli")]
mod cli;
mod compiler;
mod diagnostic;
mod disk;
mod document;
mod encoding;
mod expansion;
mod includes;
mod options;
mod output;
mod pipeline;
mod places;
mod queries;
mod registry;
mod rendered;
mod report;
mod script;
mod source;
mod typeset;

pub use mathc_backends::{
    Backend, Device, Distance, Drawing, Element, FONT_LICENSES, Figure, Font, FontError, FontSize,
    Input, InvalidStyle, Metrics, Paper, Segment, TextColor, Travel,
};
pub use mathc_ir::Severity;

pub use crate::compiler::Compiler;
pub use crate::diagnostic::{Diagnostic, Label};
pub use crate::encoding::{Encoding, UnknownEncoding};
pub use crate::options::{Keywords, Options, Reading, Style};
pub use crate::output::{Error, Output};
pub use crate::registry::{Format, Language, Stage};
pub use crate::source::Source;

/// The `mathc` command, here so that the test suite can build it too. It is no part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    cli::run().into()
}

/// Compiles one formula in display style, with the default options.
///
/// # Errors
///
/// If the formula has errors. Warnings alone are dropped; a [`Compiler`] returns them.
pub fn render(formula: &str, from: Language, to: Format) -> Result<String, Error> {
    Compiler::new(Options::new().from(from).to(to))
        .formula(formula, Style::Display)
        .into_result()
}

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
