//! What the tests of built sites share.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use mathc_testsuite::process::{Lines, Process, SHORT};
use percent_encoding::percent_decode_str;
use regex::Regex;

/// Every file under `folder`, by its path from there.
pub fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut all = BTreeMap::new();
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let name = Path::new(path.file_name().unwrap());
        if path.is_dir() {
            all.extend(
                files(&path)
                    .into_iter()
                    .map(|(inner, bytes)| (name.join(inner), bytes)),
            );
        } else {
            all.insert(name.to_owned(), fs::read(&path).unwrap());
        }
    }
    all
}

/// The pages under `folder`.
pub fn pages(folder: &Path) -> BTreeMap<PathBuf, String> {
    let pages = files(folder).into_iter().filter(|(path, _)| {
        path.extension()
            .is_some_and(|extension| extension == "html")
    });
    pages
        .map(|(path, bytes)| {
            (
                folder.join(path).canonicalize().unwrap(),
                String::from_utf8(bytes).unwrap(),
            )
        })
        .collect()
}

/// Checks that no page repeats an id, and that each link within the site leads somewhere. Tells how many there are.
pub fn check_links(pages: &BTreeMap<PathBuf, String>) -> usize {
    let [id, link] = [r#" id="([^"]*)""#, r#" (?:href|src)="([^"]*)""#]
        .map(|pattern| Regex::new(pattern).unwrap());
    let decode = |text: &str| percent_decode_str(text).decode_utf8().unwrap().into_owned();
    let mut anchors = HashSet::new();
    for (path, page) in pages {
        for found in id.captures_iter(page) {
            assert!(
                anchors.insert((path.clone(), found[1].replace("&amp;", "&"))),
                "{path:?} repeats {}",
                &found[0]
            );
        }
    }
    let links = pages.iter().flat_map(|(path, page)| {
        link.captures_iter(page)
            .map(move |found| (path, found[1].to_owned()))
    });
    let check = |(path, address): (&PathBuf, String)| {
        let (file, anchor) = address.split_once('#').unwrap_or((&address, ""));
        let target = if file.is_empty() {
            Ok(path.clone())
        } else {
            path.with_file_name(decode(file)).canonicalize()
        };
        assert!(
            target.is_ok_and(
                |target| anchor.is_empty() || anchors.contains(&(target, decode(anchor)))
            ),
            "{path:?} links to {address}"
        );
    };
    links
        .filter(|(_, address)| !address.contains("://") && !address.starts_with("mailto:"))
        .map(check)
        .count()
}

/// A `mathc build --watch` that runs until this is dropped.
pub struct Watcher {
    _process: Process,
    messages: Lines,
}

impl Watcher {
    pub fn start(folder: &Path, arguments: &[&str]) -> Self {
        Self::of(folder, &[&["build"], arguments].concat())
    }

    /// Runs any command that watches.
    pub fn of(folder: &Path, arguments: &[&str]) -> Self {
        let mut process =
            Process::start(crate::command().current_dir(folder).args(arguments), SHORT);
        Self {
            messages: process.stderr(),
            _process: process,
        }
    }

    /// Waits for a line that starts with `start`, and gives the rest of it. All waits share one
    /// deadline, so a loop around this ends too.
    pub fn wait_for(&mut self, start: &str) -> String {
        self.messages
            .find_map(|line| Some(line.strip_prefix(start)?.to_owned()))
            .expect("mathc has stopped")
    }
}

/// Saves as many editors do: to another file, which is then renamed.
pub fn save(path: &Path, text: &str) {
    let temporary = path.with_extension("swap");
    fs::write(&temporary, text).unwrap();
    fs::rename(temporary, path).unwrap();
}
