//! From the arguments to the library's options. The files that they name are read here.

use std::path::{Path, PathBuf};

use super::Failure;
use super::args::{Args, BibliographyStyle, Settings};
use super::files;
use crate::bibtex::Rules;
use crate::files::encoding::Hint;
use crate::files::texmf;
use crate::{Font, Format, Keywords, Language, Options};

/// What a user may expect `-o` to choose. Writing SVG under such a name would only mislead.
const UNSUPPORTED_EXTENSIONS: [&str; 8] =
    ["docx", "dvi", "eps", "gif", "jpeg", "jpg", "pdf", "png"];

/// The options of a single run or a batch, with those that say what to write.
pub(super) fn with_output(args: &Args, input: Option<&Path>) -> Result<Options, Failure> {
    let is_fragment = args.settings.fragment || args.batch;
    let mut options = from_settings(&args.settings, input)?.fragment(is_fragment);

    let is_database = language(&args.settings, input) == Language::Bibtex && !args.batch;
    for path in &args.more_databases {
        if !is_database {
            let message = format!(
                "`{}` is one input too many; `mathc build` takes several",
                path.display()
            );
            return Err(Failure::Usage(message));
        }
        options = options.database(&files::read_source(Some(path), args.settings.encoding())?);
    }

    let is_json = |path: &PathBuf| {
        is_database
            && path
                .extension()
                .is_some_and(|extension| extension == "json")
    };
    let json = args
        .output
        .as_ref()
        .is_some_and(is_json)
        .then_some(Format::Json);
    if let Some(format) = output_format(args)?.or(json) {
        options = options.to(format);
    }
    if let Some(stage) = args.emit {
        options = options.emit(stage);
    }
    Ok(options)
}

/// The format that `--to` names, or else the extension of `-o`.
fn output_format(args: &Args) -> Result<Option<Format>, Failure> {
    let (None, Some(path)) = (args.to, &args.output) else {
        return Ok(args.to);
    };

    let format = Format::from_path(path);
    if format.is_none()
        && let Some(extension) = path.extension()
        && let Some(other) = UNSUPPORTED_EXTENSIONS
            .iter()
            .find(|other| extension.eq_ignore_ascii_case(other))
    {
        return Err(Failure::Usage(format!(
            "mathc writes no .{other} files; write .svg or .html, and convert that"
        )));
    }
    Ok(format)
}

fn language(settings: &Settings, input: Option<&Path>) -> Language {
    let by_extension = || Language::from_path(input?);
    settings.from.or_else(by_extension).unwrap_or(Language::Tex)
}

/// The options that all commands share.
pub(super) fn from_settings(settings: &Settings, input: Option<&Path>) -> Result<Options, Failure> {
    let mut options = Options::new()
        .from(language(settings, input))
        .strict(settings.strict)
        .normalize(settings.normalize)
        .max_terms(settings.max_terms)
        .max_work(settings.max_work)
        .max_digits(settings.max_digits);

    options = html(options, settings)?;
    options = macros_and_files(options, settings)?;
    options = vertex(options, settings)?;
    options = pictures(options, settings)?;
    options = bibliographies(options, settings)?;
    Ok(paper(options, settings))
}

fn macros_and_files(mut options: Options, settings: &Settings) -> Result<Options, Failure> {
    options = settings.root.iter().fold(options, Options::root);
    options = settings.search.iter().fold(options, Options::search);
    for tree in &settings.texmf {
        // A mistyped folder would otherwise show only as packages that are not found.
        std::fs::read_dir(tree)
            .map_err(|error| Failure::Read(tree.display().to_string(), error))?;
        options = options.texmf(tree);
    }

    // These come after the folders, since they may include files from there.
    for path in &settings.macros {
        options = options.macros(&files::read_source(Some(path), settings.encoding())?)?;
    }

    options = settings.keep.iter().fold(options, Options::keep);
    Ok(options
        .flatten(settings.flatten)
        .strip_comments(settings.strip_comments))
}

fn vertex(mut options: Options, settings: &Settings) -> Result<Options, Failure> {
    if let Some(path) = &settings.keywords {
        let source = files::read_source(Some(path), Hint::None)?;
        options = options.keywords(Keywords::from_toml(&source)?);
    }

    Ok(options
        .key_character(settings.keychar.0)
        .expand(settings.expand))
}

fn bibliographies(mut options: Options, settings: &Settings) -> Result<Options, Failure> {
    for key in &settings.cite {
        options = options.cite(key.trim());
    }
    options = match &settings.style {
        Some(BibliographyStyle::BuiltIn(name)) => options.bibliography_style_named(name),
        Some(BibliographyStyle::File(name)) => {
            let in_trees = || texmf::find(&settings.texmf, name.to_str()?);
            let path = if name.exists() { None } else { in_trees() };
            options.bibliography_style_file(&files::read_source(
                Some(path.as_ref().unwrap_or(name)),
                Hint::None,
            )?)
        }
        None => options,
    };

    Ok(options.bibliography_rules(if settings.pedantic {
        Rules::Pedantic
    } else {
        Rules::Improved
    }))
}

fn html(mut options: Options, settings: &Settings) -> Result<Options, Failure> {
    // CSS wants its imports before any rule.
    let (addresses, paths): (Vec<_>, Vec<_>) =
        settings.css.iter().partition(|name| name.contains("://"));
    for address in addresses {
        options = options.css(&format!("@import url({address:?});"));
    }
    for path in paths {
        options = options.css(files::read_source(Some(Path::new(path)), Hint::None)?.text());
    }

    Ok(options
        .fragment(settings.fragment)
        .svg_math(settings.math == "svg"))
}

fn pictures(mut options: Options, settings: &Settings) -> Result<Options, Failure> {
    if let Some(path) = &settings.font {
        let font = Font::from_bytes(files::read(Some(path))?)
            .map_err(|error| Failure::Font(path.display().to_string(), error))?;
        options = options.font(font);
    }
    if let Some(size) = settings.font_size {
        options = options.font_size(size);
    }
    if let Some(color) = &settings.color {
        options = options.color(color.clone());
    }

    Ok(options.ids(!settings.no_ids))
}

fn paper(mut options: Options, settings: &Settings) -> Options {
    if let Some(paper) = settings.paper {
        options = options.paper(paper);
    }
    if let Some(margin) = settings.margin {
        options = options.margin(margin);
    }
    if let Some(speed) = settings.speed {
        options = options.pen_speed(speed);
    }

    options
        .strokes(settings.strokes)
        .landscape(settings.landscape)
        .device(settings.device)
}
