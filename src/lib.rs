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

mod api;
#[cfg(feature = "cli")]
mod cli;
mod diagnostics;
mod files;
mod queries;

pub use mathc_backends::{
    Backend, Device, Distance, Drawing, Element, FONT_LICENSES, Figure, Font, FontError, FontSize,
    Input, InvalidStyle, Metrics, Paper, Segment, TextColor, Travel,
};
pub use mathc_ir::Severity;

pub use crate::api::bibtex;
pub use crate::api::compiler::Compiler;
pub use crate::api::options::{Keywords, Options, Reading, Style};
pub use crate::api::output::{Error, Output};
pub use crate::api::registry::{Format, Language, Stage};
pub use crate::diagnostics::diagnostic::{Diagnostic, Label};
pub use crate::files::encoding::{Encoding, UnknownEncoding};
pub use crate::files::source::Source;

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
