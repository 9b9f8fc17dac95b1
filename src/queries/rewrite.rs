//! A document that stays TeX: its VerTeX is translated, and its private macros are removed.

use std::cell::{LazyCell, RefCell};
use std::collections::HashSet;
use std::path::Path;

use mathc_frontend::tex;
use mathc_ir::Shape;
use mathc_passes::UnknownNames;

use super::database::Db;
use super::formula::{self, Block};
use super::{Compiled, Settings};
use crate::diagnostics::source_map::Place;
use crate::files::encoding;
use crate::{Language, Source};

/// `source`, which is in `language`, as TeX.
pub(super) fn compile(
    db: &dyn Db,
    source: &Source,
    language: Language,
    settings: Settings,
) -> Compiled {
    let mut compiled = if language != Language::Vertex {
        without_macros(db, source, language, settings)
    } else if settings.synthesis(db).expands {
        // The macros of VerTeX act on its translation, so that is what their diagnostics quote.
        let translated = translate(db, source, settings);
        let tex = source.translated(translated.text);
        let mut expanded = without_macros(db, &tex, language, settings);
        expanded.diagnostics.splice(..0, translated.diagnostics);
        expanded
    } else {
        translate(db, source, settings)
    };

    compiled.text = as_saved(compiled.text, source, &compiled.sources);
    compiled
}

/// `tex` without its private macros. The files that it includes are in `language`.
fn without_macros(db: &dyn Db, tex: &Source, language: Language, settings: Settings) -> Compiled {
    let in_files = RefCell::new(Vec::new());
    let read = |path: &Path, hint| {
        let Some(included) = db.read(path, hint)? else {
            return Ok(None);
        };

        // A package or a class is always plain TeX.
        let is_document = matches!(
            Language::from_path(path),
            Some(Language::Tex | Language::Vertex)
        );
        if language != Language::Vertex || !is_document {
            return Ok(Some(included));
        }

        let translated = translate(db, &included, settings);
        in_files.borrow_mut().extend(translated.diagnostics);
        Ok(Some(included.with_text(translated.text)))
    };

    let analysis = settings.analysis(db);
    let (text, in_macros, sources) = analysis.preloaded.rewrite(
        tex,
        &settings.synthesis(db).rewriting,
        &analysis.access.without_texmf(),
        &read,
    );

    // A file may be read more than once.
    let mut diagnostics = in_files.take();
    let mut seen = HashSet::new();
    diagnostics.retain(|found| seen.insert(found.to_string()));
    diagnostics.extend(in_macros);

    Compiled {
        text,
        diagnostics,
        sources,
        ..Compiled::default()
    }
}

/// The VerTeX document `source` as TeX.
fn translate(db: &dyn Db, source: &Source, settings: Settings) -> Compiled {
    let text = source.text();
    let preloaded = &settings.analysis(db).preloaded.state;

    // Most documents have no unknown name, and then need not be searched for definitions.
    let defined = LazyCell::new(|| tex::document::defined_names(text).collect::<HashSet<_>>());
    let mut unknown = UnknownNames::new(|name| preloaded.contains(name) || defined.contains(name));

    let mut whole = Compiled::default();
    for range in tex::document::blocks(text) {
        let place = Place::new(source, range.start);
        let typed = &text[range];
        let block = Block::new(db, typed, Shape::Block, Language::Vertex, settings);

        let part = formula::compile(db, block, &place, |found| unknown.judge(found, typed));
        whole.text.push_str(&part.text);
        whole.diagnostics.extend(part.diagnostics);
    }
    whole
}

/// The TeX `text` that was made of `root` and `included`, with the line ends of `root`, and declared
/// to be the UTF-8 that it is.
fn as_saved(mut text: String, root: &Source, included: &[Source]) -> String {
    let is_transcoded = included
        .iter()
        .chain([root])
        .any(|source| source.form().is_transcoded);
    if is_transcoded
        && !text.is_ascii()
        && let Some((_, name)) = encoding::inputenc(text.as_bytes())
    {
        text.replace_range(name, "utf8");
    }

    match root.form().line_end {
        Some(line_end) => text.replace("\r\n", "\n").replace('\n', line_end),
        None => text,
    }
}
