//! Compiling again whenever a file changes.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use notify::{Event, EventKind, RecursiveMode, Watcher};

use crate::Language;
use crate::cli::args::Settings;
use crate::cli::messages::Messages;
use crate::cli::{Failure, Status};
use crate::files::paths::real;
use crate::queries::database::Database;

/// An editor saves in several steps. A build starts when they have been quiet for this long.
const QUIET: Duration = Duration::from_millis(5);

/// What can be done again.
pub(super) trait Job {
    /// Also tells whether the output has changed.
    fn run(&mut self, messages: &Messages) -> Result<(Status, bool), Failure>;

    /// Reads the options' files again, and forgets what was made with the old ones.
    fn restart(&mut self) -> Result<(), Failure>;

    fn database(&mut self) -> Option<&mut Database>;
}

/// Runs `job` for ever, and calls `changed` after each run that changes the output.
pub(super) fn watch(
    job: &mut impl Job,
    inputs: &[PathBuf],
    settings: &Settings,
    out_dir: Option<&Path>,
    messages: &Messages,
    changed: impl Fn(),
) -> Result<Status, Failure> {
    let failure =
        |error: notify::Error| Failure::Usage(format!("cannot watch for changes: {error}"));
    let (sender, events) = mpsc::channel::<notify::Result<Event>>();
    let mut watcher = notify::recommended_watcher(sender).map_err(failure)?;
    // Folders are watched and not files, since an editor may save by renaming another file over one.
    let named: Vec<_> = inputs.iter().map(|path| real(path)).collect();
    for folder in named.iter().filter(|path| path.is_dir()) {
        watcher
            .watch(folder, RecursiveMode::Recursive)
            .map_err(failure)?;
    }
    let (mut watched, mut asked, mut known) = (
        HashSet::<PathBuf>::new(),
        HashSet::new(),
        HashSet::from_iter(named.clone()),
    );
    let out_dir = out_dir
        .map(real)
        .filter(|out_dir| !named.iter().any(|input| input.starts_with(out_dir)));
    known.extend(settings.files().map(real));
    let read_settings = || {
        settings
            .files()
            .map(|path| std::fs::read(path).ok())
            .collect::<Vec<_>>()
    };
    let mut in_force = read_settings();
    loop {
        let current = read_settings();
        let restarted = if current == in_force {
            Ok(())
        } else {
            job.restart().map(|()| in_force = current)
        };
        match restarted.and_then(|()| job.run(messages)) {
            Ok((_, true)) => changed(),
            Ok(_) => {}
            Err(failure) if watched.is_empty() && asked.is_empty() => return Err(failure),
            Err(Failure::Input(error)) => messages.diagnostics(&error.diagnostics),
            Err(failure) => messages.failure(&failure),
        }
        known.extend(
            job.database()
                .into_iter()
                .flat_map(|db| db.paths())
                .filter(|path| asked.insert(path.clone()))
                .map(|path| real(&path)),
        );
        let folders: HashSet<&Path> = known
            .iter()
            .filter_map(|path: &PathBuf| {
                path.ancestors()
                    .skip(1)
                    .find(|folder| watched.contains(*folder) || folder.is_dir())
            })
            .collect();
        let is_covered = |folder: &Path| named.iter().any(|start| folder.starts_with(start));
        let new: Vec<_> = folders
            .into_iter()
            .filter(|folder| !is_covered(folder) && !watched.contains(*folder))
            .map(Path::to_owned)
            .collect();
        let known: &HashSet<PathBuf> = &known;
        watched.extend(
            new.iter()
                .filter(|folder| watcher.watch(folder, RecursiveMode::NonRecursive).is_ok())
                .cloned(),
        );

        let concerns = |path: &PathBuf| {
            let is_output = out_dir
                .as_ref()
                .is_some_and(|out_dir| path.starts_with(out_dir));
            known.contains(path)
                || (!is_output
                    && (path.is_dir() || (is_covered(path) && Language::from_path(path).is_some())))
        };
        let matters = |event: notify::Result<Event>| {
            event.map_or(true, |event| {
                event.need_rescan()
                    || (!matches!(event.kind, EventKind::Access(_))
                        && event.paths.iter().any(concerns))
            })
        };
        // What changed in a folder before it was watched has sent no event.
        let has_missed_some = !new.is_empty()
            && (job.database().is_some_and(Database::refresh) || read_settings() != in_force);
        if !has_missed_some && !events.iter().any(matters) {
            return Ok(Status::Done);
        }
        for _ in (0..100).map_while(|_| events.recv_timeout(QUIET).ok()) {}
        job.database().map(Database::refresh);
    }
}
