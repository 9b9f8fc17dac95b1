//! Compiling again whenever a file changes.
//!
//! Folders are watched and not files, since an editor may save by renaming another file over one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::Language;
use crate::cli::messages::Messages;
use crate::cli::{Failure, Status};
use crate::files::paths::real;
use crate::queries::database::Database;

/// An editor saves in several steps. A build starts when they have been quiet for this long.
const QUIET: Duration = Duration::from_millis(5);
/// It starts after this many events in any case, so that a busy folder cannot put it off forever.
const MAX_SKIPPED_EVENTS: usize = 100;

/// How a run of a job has ended.
pub(super) struct Outcome {
    pub status: Status,
    /// Whether the output may differ from that of the run before.
    pub has_changed: bool,
}

/// What can be done again.
pub(super) trait Job {
    fn run(&mut self, messages: &Messages) -> Result<Outcome, Failure>;

    /// Reads the options' files again, and forgets what was made with the old ones.
    fn restart(&mut self) -> Result<(), Failure>;

    fn database(&mut self) -> Option<&mut Database>;
}

/// Runs `job` forever, and calls `changed` after each run that changes the output.
pub(super) fn watch(
    job: &mut impl Job,
    inputs: &[PathBuf],
    option_files: &[&Path],
    out_dir: Option<&Path>,
    messages: &Messages,
    changed: impl Fn(),
) -> Result<Status, Failure> {
    let mut monitor = Monitor::new(inputs, out_dir)
        .map_err(|error| Failure::Usage(format!("cannot watch for changes: {error}")))?;
    monitor.follow(option_files.iter().map(|&path| path.to_owned()));

    // The files of the options are no inputs of the database, so a change to one needs a restart.
    let read_settings = || -> Vec<_> {
        let contents = option_files.iter().map(|path| std::fs::read(path).ok());
        contents.collect()
    };
    let mut in_force = read_settings();

    let mut is_first_run = true;
    loop {
        let current = read_settings();
        let restarted = if current == in_force {
            Ok(())
        } else {
            job.restart().map(|()| in_force = current)
        };

        match restarted.and_then(|()| job.run(messages)) {
            Ok(outcome) if outcome.has_changed => changed(),
            Ok(_) => {}
            // At the start it is the command that is wrong. Later, the next edit may mend it.
            Err(failure) if is_first_run => return Err(failure),
            Err(Failure::Input(error)) => messages.diagnostics(&error.diagnostics),
            Err(failure) => messages.failure(&failure),
        }
        is_first_run = false;

        if let Some(db) = job.database() {
            monitor.follow(db.paths());
        }

        // What changed in a folder before it was watched has sent no event.
        let has_missed_some = monitor.watch_new_folders()
            && (job.database().is_some_and(Database::refresh) || read_settings() != in_force);
        if !has_missed_some && monitor.next_change().is_none() {
            return Ok(Status::Done);
        }

        monitor.wait_until_quiet();
        if let Some(db) = job.database() {
            db.refresh();
        }
    }
}

/// Picks the events that concern a job from those of the file system.
struct Monitor {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    /// Where the inputs really are. The folders among them are watched to any depth.
    inputs: Vec<PathBuf>,
    /// The other folders that are watched, without their subfolders.
    folders: HashSet<PathBuf>,
    /// Where the files that matter really are, or would be if they existed.
    files: HashSet<PathBuf>,
    /// The same files as the job calls them, so that each is resolved once.
    names: HashSet<PathBuf>,
    /// The output folder, unless it holds the inputs too.
    out_dir: Option<PathBuf>,
}

impl Monitor {
    fn new(inputs: &[PathBuf], out_dir: Option<&Path>) -> notify::Result<Self> {
        let (sender, events) = mpsc::channel();
        let mut watcher = notify::recommended_watcher(sender)?;

        let inputs: Vec<_> = inputs.iter().map(|path| real(path)).collect();
        for folder in inputs.iter().filter(|path| path.is_dir()) {
            watcher.watch(folder, RecursiveMode::Recursive)?;
        }

        let out_dir = out_dir
            .map(real)
            .filter(|out_dir| !inputs.iter().any(|input| input.starts_with(out_dir)));
        Ok(Self {
            watcher,
            events,
            folders: HashSet::new(),
            files: inputs.iter().cloned().collect(),
            names: HashSet::new(),
            inputs,
            out_dir,
        })
    }

    /// Makes changes to `paths` matter.
    fn follow(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            if !self.names.contains(&path) {
                self.files.insert(real(&path));
                self.names.insert(path);
            }
        }
    }

    fn is_under_input(&self, path: &Path) -> bool {
        self.inputs.iter().any(|input| path.starts_with(input))
    }

    /// Watches the folder of each file that matters, and tells whether any was not watched before.
    fn watch_new_folders(&mut self) -> bool {
        let mut new = HashSet::new();
        for file in &self.files {
            // A file's folder may be yet to be made. That shows in the nearest one above it.
            let mut above = file.ancestors().skip(1);
            if let Some(folder) =
                above.find(|&folder| self.folders.contains(folder) || folder.is_dir())
                && !self.folders.contains(folder)
                && !self.is_under_input(folder)
            {
                new.insert(folder);
            }
        }

        // One that cannot be watched is tried again after the next run.
        for &folder in &new {
            let watched = self.watcher.watch(folder, RecursiveMode::NonRecursive);
            if watched.is_ok() {
                self.folders.insert(folder.to_owned());
            }
        }
        !new.is_empty()
    }

    fn concerns(&self, path: &Path) -> bool {
        if self.files.contains(path) {
            return true;
        }
        if let Some(out_dir) = &self.out_dir
            && path.starts_with(out_dir)
        {
            return false;
        }

        // A new file may be a new input, and a new folder may bring files with it.
        path.is_dir() || (self.is_under_input(path) && Language::from_path(path).is_some())
    }

    /// Waits for an event that matters. There is none if the system has stopped sending them.
    fn next_change(&self) -> Option<notify::Result<Event>> {
        self.events.iter().find(|event| match event {
            Ok(event) if event.need_rescan() => true,
            Ok(event) if matches!(event.kind, EventKind::Access(_)) => false,
            Ok(event) => event.paths.iter().any(|path| self.concerns(path)),
            // Events may have been lost.
            Err(_) => true,
        })
    }

    fn wait_until_quiet(&self) {
        for _ in 0..MAX_SKIPPED_EVENTS {
            if self.events.recv_timeout(QUIET).is_err() {
                break;
            }
        }
    }
}
