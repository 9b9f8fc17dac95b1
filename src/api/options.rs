//! What a [`Compiler`](crate::Compiler) is asked to do.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use mathc_backends::document::{Concatenated, Renderer};
use mathc_backends::paged::Setup;
use mathc_backends::{
    Backend, Device, Distance, Dump, Font, FontSize, Html, Paper, Svg, TextColor,
};
use mathc_frontend::vertex;
use mathc_ir::Shape;
use mathc_passes::expand::Rewriting;
use mathc_passes::normalize::Limits;

use crate::bibtex::{self, Rules};
use crate::files::access::Access;
use crate::files::encoding::Hint;
use crate::files::provider::Disk;
use crate::queries::expansion::Preloaded;
use crate::queries::pipeline::{Analysis, Synthesis};
use crate::queries::typeset::bibliography::{self, ChosenStyle};
use crate::{Error, Format, Language, Source, Stage};

/// How a formula is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// On a line of its own.
    #[default]
    Display,
    /// Within a line of text.
    Inline,
}

impl Style {
    pub(crate) fn shape(self) -> Shape {
        match self {
            Self::Display => Shape::Display,
            Self::Inline => Shape::Inline,
        }
    }
}

/// Whether a source is one formula or a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// One formula, in this style.
    Formula(Style),
    /// Text with formulas in it.
    Document,
    /// A document if it is named `*.tex`, or has `\documentclass`, `\begin{document}` or a math
    /// delimiter outside braces. Otherwise a formula, in this style.
    Detect(Style),
}

/// VerTeX's keywords, with a user's changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Keywords(vertex::Keywords);

impl Keywords {
    /// The default keywords with the changes in a TOML file.
    ///
    /// # Errors
    ///
    /// If the file has faults. Each is located.
    pub fn from_toml(source: &Source) -> Result<Self, Error> {
        vertex::Keywords::from_toml(source.text())
            .map(Self)
            .map_err(|faults| Error::new(source.locate(faults)))
    }
}

#[derive(Clone, Default)]
enum Target {
    /// SVG for a formula, TeX for a document, and text for a script.
    #[default]
    Usual,
    Format(Format),
    Stage(Stage),
    Backend(Arc<dyn Backend>),
}

/// The options that only backends read.
#[derive(Clone, Default)]
pub(crate) struct Looks {
    /// Its colour and size serve the other formats too.
    pub html: Html,
    pub without_ids: bool,
    pub strokes: bool,
    pub setup: Setup,
}

impl Looks {
    pub fn svg(&self) -> Svg {
        Svg {
            color: self.html.color.clone(),
            font_size: self.html.font_size,
            without_ids: self.without_ids,
        }
    }
}

/// The choices for a [`Compiler`](crate::Compiler). By default it reads TeX, and writes SVG for a
/// formula, TeX for a document, and text for a script.
#[derive(Clone, Default)]
pub struct Options {
    language: Option<Language>,
    target: Target,
    dialect: vertex::Dialect,
    font: Font,
    looks: Looks,
    preloaded: Arc<Preloaded>,
    access: Access,
    rewriting: Rewriting,
    expands: bool,
    bibliography: bibliography::Settings,
    normalizes: bool,
    limits: Limits,
    pub(crate) strict: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this language.
    #[must_use]
    pub fn from(self, language: Language) -> Self {
        Self {
            language: Some(language),
            ..self
        }
    }

    /// Writes this format.
    #[must_use]
    pub fn to(self, format: Format) -> Self {
        Self {
            target: Target::Format(format),
            ..self
        }
    }

    /// Writes the tree after `stage`, in place of a format, even if the input has errors.
    #[must_use]
    pub fn emit(self, stage: Stage) -> Self {
        Self {
            target: Target::Stage(stage),
            ..self
        }
    }

    /// Writes with a backend of your own, in place of a format.
    #[must_use]
    pub fn backend(self, backend: impl Backend + 'static) -> Self {
        Self {
            target: Target::Backend(Arc::new(backend)),
            ..self
        }
    }

    /// Makes every warning an error.
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Reads VerTeX with these keywords.
    #[must_use]
    pub fn keywords(mut self, keywords: Keywords) -> Self {
        self.dialect.keywords = keywords.0;
        self
    }

    /// Reads a document's formula as VerTeX only if it begins or ends with `key`. With `None`, reads
    /// all of them so. The default is `@`.
    #[must_use]
    pub fn key_character(mut self, key: Option<char>) -> Self {
        self.dialect.key_character = key;
        self
    }

    /// Loads the definitions in `source` before any input. As in a package, `@` is a letter in it.
    ///
    /// # Errors
    ///
    /// If a definition cannot be read.
    pub fn macros(mut self, source: &Source) -> Result<Self, Error> {
        Arc::make_mut(&mut self.preloaded).load(source, &self.access.without_texmf())?;
        Ok(self)
    }

    /// Lets documents read the files under `folder`, besides those under their own.
    #[must_use]
    pub fn root(mut self, folder: impl Into<PathBuf>) -> Self {
        self.access.roots.push(folder.into());
        self
    }

    /// Like [`Options::root`], and also looks in `folder` for a file that is not beside the document.
    #[must_use]
    pub fn search(mut self, folder: impl Into<PathBuf>) -> Self {
        self.access.searched.push(folder.into());
        self
    }

    /// Looks anywhere under `folder`, a tree of a TeX distribution, for a package, class or included
    /// file that is found nowhere else. TeX output and [`Options::macros`] do not read it.
    ///
    /// The tree is listed when a file is first missed, and only once in a process.
    #[must_use]
    pub fn texmf(mut self, folder: impl Into<PathBuf>) -> Self {
        self.access.texmf.push(folder.into());
        self
    }

    /// Whether documents see the files on disk, as they do by default. If not, their only files are
    /// those given to [`Compiler::set_file`](crate::Compiler::set_file).
    #[must_use]
    pub fn disk(mut self, visible: bool) -> Self {
        self.access.disk = if visible { Disk::Visible } else { Disk::Hidden };
        self
    }

    /// Leaves the command or environment `name` as it is when a document is written as TeX.
    #[must_use]
    pub fn keep(mut self, name: impl Into<String>) -> Self {
        self.rewriting.kept.push(name.into());
        self
    }

    /// Whether TeX output takes in every included file. By default it takes in only those that change.
    #[must_use]
    pub fn flatten(mut self, flatten: bool) -> Self {
        self.rewriting.flattens = flatten;
        self
    }

    /// Whether TeX output drops a document's comments. It keeps them by default.
    #[must_use]
    pub fn strip_comments(mut self, strip: bool) -> Self {
        self.rewriting.strips_comments = strip;
        self
    }

    /// Whether TeX output expands the macros of a VerTeX document too. It does not by default.
    #[must_use]
    pub fn expand(self, expands: bool) -> Self {
        Self { expands, ..self }
    }

    /// Sets formulas in this font.
    #[must_use]
    pub fn font(self, font: Font) -> Self {
        Self { font, ..self }
    }

    /// Draws SVG and HTML in this colour, and not in that of the text around it.
    #[must_use]
    pub fn color(mut self, color: TextColor) -> Self {
        self.looks.html.color = Some(color);
        self
    }

    /// Draws at this size, and not at that of the text around it, or on paper at 12 pt.
    #[must_use]
    pub fn font_size(mut self, size: FontSize) -> Self {
        self.looks.html.font_size = size;
        self
    }

    /// Whether SVG may define a repeated glyph once, under an `id`. It may by default.
    #[must_use]
    pub fn ids(mut self, allowed: bool) -> Self {
        self.looks.without_ids = !allowed;
        self
    }

    /// Whether HTML is only the content, without the page around it. It is not by default.
    #[must_use]
    pub fn fragment(mut self, fragment: bool) -> Self {
        self.looks.html.fragment = fragment;
        self
    }

    /// Whether the formulas in HTML are SVG. By default they are MathML.
    #[must_use]
    pub fn svg_math(mut self, svg: bool) -> Self {
        self.looks.html.draws_math = svg;
        self
    }

    /// Adds this CSS to HTML, after mathc's own.
    #[must_use]
    pub fn css(mut self, css: &str) -> Self {
        self.looks.html.css = format!("{}{css}\n", self.looks.html.css).into();
        self
    }

    /// Whether SVG is a plotter's strokes on paper. By default it is outlines.
    #[must_use]
    pub fn strokes(mut self, strokes: bool) -> Self {
        self.looks.strokes = strokes;
        self
    }

    /// Sets plots and pages on this paper, and not on A4. It also puts the SVG of a formula on paper.
    #[must_use]
    pub fn paper(mut self, paper: Paper) -> Self {
        self.looks.setup.paper = Some(paper);
        self
    }

    /// Whether the long side of the paper is level.
    #[must_use]
    pub fn landscape(mut self, landscape: bool) -> Self {
        self.looks.setup.is_landscape = landscape;
        self
    }

    /// Leaves this much of the paper blank on each side. The default is 15 mm.
    #[must_use]
    pub fn margin(mut self, margin: Distance) -> Self {
        self.looks.setup.margin = Some(margin);
        self
    }

    /// Plots within the limits of this device, and in its units.
    #[must_use]
    pub fn device(mut self, device: Device) -> Self {
        self.looks.setup.device = device;
        self
    }

    /// Sets the speed of the pen in HP-GL, in centimetres a second.
    #[must_use]
    pub fn pen_speed(mut self, speed: u16) -> Self {
        self.looks.setup.speed = Some(speed);
        self
    }

    /// Whether each sheet of paper is a file of its own, in [`Output::later_pages`](crate::Output::later_pages).
    /// By default all are one stream.
    #[must_use]
    pub fn separate_pages(mut self, separate: bool) -> Self {
        self.looks.setup.separates_pages = separate;
        self
    }

    /// Sets bibliographies in this style, whatever a document names. The default is `plain`.
    #[must_use]
    pub fn bibliography_style(self, style: bibtex::Style) -> Self {
        self.bibliography_style_named(style.name())
    }

    /// Likewise in the built-in style for a name such as `plainnat` or `IEEEtran`, or else in the nearest.
    #[must_use]
    pub fn bibliography_style_named(mut self, name: impl Into<String>) -> Self {
        self.bibliography.style = Some(ChosenStyle::Named(name.into()));
        self
    }

    /// Likewise by running this `.bst` file.
    #[must_use]
    pub fn bibliography_style_file(mut self, style: &Source) -> Self {
        self.bibliography.style = Some(ChosenStyle::File(style.clone()));
        self
    }

    /// Formats bibliographies by these rules.
    #[must_use]
    pub fn bibliography_rules(mut self, rules: Rules) -> Self {
        self.bibliography.rules = rules;
        self
    }

    /// Lists this entry of a database. With no call of this, all are listed.
    #[must_use]
    pub fn cite(mut self, key: impl Into<String>) -> Self {
        self.bibliography.keys.push(key.into());
        self
    }

    /// Reads this database too, after the one that is compiled. It may use the abbreviations of those before it.
    #[must_use]
    pub fn database(mut self, database: &Source) -> Self {
        self.bibliography.more_databases.push(database.clone());
        self
    }

    /// Whether the polynomials in formulas are multiplied out and collected.
    #[must_use]
    pub fn normalize(self, normalizes: bool) -> Self {
        Self { normalizes, ..self }
    }

    /// Lets a result of algebra have this many terms.
    #[must_use]
    pub fn max_terms(mut self, terms: u64) -> Self {
        self.limits.terms = terms;
        self
    }

    /// Lets a statement or formula take this many steps of algebra.
    #[must_use]
    pub fn max_work(mut self, steps: u64) -> Self {
        self.limits.work = steps;
        self
    }

    /// Lets a coefficient have this many digits.
    #[must_use]
    pub fn max_digits(mut self, digits: u64) -> Self {
        self.limits.digits = digits;
        self
    }

    pub(crate) fn writes_tex(&self) -> bool {
        matches!(self.target, Target::Format(Format::Tex))
    }

    pub(crate) fn shows_tree(&self) -> bool {
        matches!(self.target, Target::Stage(_))
    }

    pub(crate) fn analysis(&self) -> Analysis {
        let last_stage = match self.target {
            Target::Stage(stage) => Some(stage),
            _ => None,
        };

        Analysis {
            language: self.language.unwrap_or(Language::Tex),
            dialect: self.dialect.clone(),
            preloaded: Arc::clone(&self.preloaded),
            access: self.access.clone(),
            encoding: Hint::None,
            bibliography: self.bibliography.clone(),
            normalizes: self.normalizes,
            limits: self.limits,
            last_stage,
        }
    }

    pub(crate) fn synthesis(&self) -> Synthesis {
        if matches!(self.target, Target::Usual) && self.language == Some(Language::Symachin) {
            return self.clone().to(Format::Text).synthesis();
        }
        let for_formulas: Arc<dyn Backend> = match &self.target {
            Target::Usual => Format::Svg.backend(&self.looks),
            Target::Format(format) => format.backend(&self.looks),
            Target::Stage(_) => Arc::new(Dump),
            Target::Backend(backend) => Arc::clone(backend),
        };
        let format = match self.target {
            Target::Usual => Some(Format::Tex),
            Target::Format(format) => Some(format),
            _ => None,
        };
        let for_documents = match format {
            Some(format) => format.document_backend(&self.looks),
            None => Renderer::new(Concatenated(Arc::clone(&for_formulas))),
        };
        Synthesis {
            for_formulas,
            for_documents,
            font: self.font.clone(),
            format,
            rewriting: self.rewriting.clone(),
            expands: self.expands || self.rewriting != Rewriting::default(),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("language", &self.language)
            .field("strict", &self.strict)
            .finish_non_exhaustive()
    }
}
