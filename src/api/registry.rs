//! The languages, passes and formats. Adding one means adding it here.

use std::path::Path;
use std::sync::Arc;

use mathc_backends::document::{Concatenated, Renderer};
use mathc_backends::paged::{Medium, Paged};
use mathc_backends::{Backend, MathMl, Tex, Text};

use crate::api::options::Looks;

/// Defines an enum with the name that each variant has on the command line.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $type {
            /// All of them.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The one called `name` on the command line.
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|item| item.name() == name)
            }
        }
    };
}

named! {
    /// A language that mathc reads.
    Language {
        /// TeX and LaTeX.
        Tex = "tex",
        /// VerTeX, or verbal TeX.
        Vertex = "vertex",
        /// The notation of ten Hagen and Thio's plotter program of 1967.
        Mc1967 = "mc1967",
        /// symachin's scripts of term algebra.
        Symachin = "symachin",
        /// A database of BibTeX or biblatex.
        Bibtex = "bibtex",
    }
}

named! {
    /// A format that mathc writes.
    Format {
        /// TeX, with commands spelled as in the input.
        Tex = "tex",
        /// A picture made of outlines.
        Svg = "svg",
        /// A `math` element in MathML Core.
        MathMl = "mathml",
        /// A web page.
        Html = "html",
        /// HP-GL, for pen plotters.
        Hpgl = "hpgl",
        /// The calls of Calcomp's PLOT routine.
        Calcomp = "calcomp",
        /// Plain Unicode text.
        Text = "text",
        /// A database, rewritten tidily.
        Bibtex = "bibtex",
        /// A database as data, in the form of [`bibtex::Database`](crate::bibtex::Database).
        Json = "json",
    }
}

named! {
    /// A point in the pipeline after which the tree can be shown.
    Stage {
        /// The expansion of macros, which gives tokens and no tree yet.
        Expand = "expand",
        /// Parsing, which leaves VerTeX's words and chains of operators raw.
        Parse = "parse",
        /// The pass that gives VerTeX's words their subscripts and superscripts.
        Sss = "sss",
        /// The pass that gives flat chains of operators their shape.
        Bind = "bind",
        /// The pass that multiplies out polynomials.
        Normalize = "normalize",
        /// The pass that completes the definitions of commands like `\pmod`.
        Unfold = "unfold",
        /// The pass that shapes a document into paragraphs, items and what holds them.
        Structure = "structure",
        /// The pass that numbers equations and resolves references.
        Number = "number",
    }
}

impl Stage {
    pub(crate) fn leaves_scripts_unrun(self) -> bool {
        matches!(self, Self::Expand | Self::Parse | Self::Sss | Self::Bind)
    }
}

fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

impl Language {
    /// The language that the extension of `path` stands for.
    pub fn from_path(path: &Path) -> Option<Self> {
        match extension(path)?.as_str() {
            "tex" | "ltx" => Some(Self::Tex),
            "bib" => Some(Self::Bibtex),
            "mc" => Some(Self::Mc1967),
            "sm" => Some(Self::Symachin),
            "vtx" => Some(Self::Vertex),
            _ => None,
        }
    }
}

impl Format {
    /// The format that the extension of `path` stands for.
    pub fn from_path(path: &Path) -> Option<Self> {
        match extension(path)?.as_str() {
            "mml" => Some(Self::MathMl),
            "txt" => Some(Self::Text),
            "bib" => Some(Self::Bibtex),
            "bbl" => Some(Self::Tex),
            "hpg" | "hgl" | "plt" => Some(Self::Hpgl),
            "htm" => Some(Self::Html),
            // The answers of a batch are JSON too, whatever their format.
            "json" => None,
            name => Self::from_name(name),
        }
    }

    /// The extension of its files, when it is written from `language`.
    #[cfg(feature = "cli")]
    pub(crate) fn extension(self, language: Language) -> &'static str {
        match (self, language) {
            (Self::Tex, Language::Bibtex) => "bbl",
            (Self::MathMl, _) => "mml",
            (Self::Text, _) => "txt",
            (Self::Bibtex, _) => "bib",
            _ => self.name(),
        }
    }

    /// What puts this format on paper, if anything can.
    fn paged(self, looks: &Looks) -> Option<Paged> {
        let medium = match self {
            Self::Svg if looks.strokes => Medium::Strokes,
            Self::Svg => Medium::Outlines,
            Self::Hpgl => Medium::Hpgl,
            Self::Calcomp => Medium::Calcomp,
            _ => return None,
        };
        Some(Paged {
            medium,
            svg: looks.svg(),
            setup: looks.setup.clone(),
        })
    }

    /// What writes documents in this format.
    pub(crate) fn document_backend(self, looks: &Looks) -> Renderer {
        match self {
            _ if let Some(paged) = self.paged(looks) => Renderer::new(paged),
            Self::Html => Renderer::new(looks.html.clone()),
            _ => Renderer::new(Concatenated(self.backend(looks))),
        }
    }

    /// What writes formulas in this format.
    pub(crate) fn backend(self, looks: &Looks) -> Arc<dyn Backend> {
        match self {
            Self::Svg if !looks.strokes && looks.setup.paper.is_none() => Arc::new(looks.svg()),
            _ if let Some(paged) = self.paged(looks) => Arc::new(paged),

            Self::MathMl => Arc::new(MathMl),
            Self::Html => Arc::new(looks.html.clone()),
            Self::Text => Arc::new(Text),
            _ => Arc::new(Tex),
        }
    }
}
