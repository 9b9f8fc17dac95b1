//! Finds the note that a `\footnotemark` refers to.

use rustc_hash::FxHashMap;

/// The footnotes and the lone marks so far. `M` says where a mark is, and `N` where a note is.
pub(super) struct NoteMarks<M, N> {
    /// The latest note with each mark.
    notes: FxHashMap<String, N>,
    /// The marks that may yet get a `\footnotetext`, each with the note that it repeats if they do not.
    waiting: FxHashMap<String, Vec<(M, Option<N>)>>,
    paired: Vec<(M, N)>,
}

impl<M, N: Copy> NoteMarks<M, N> {
    pub fn new() -> Self {
        Self {
            notes: FxHashMap::default(),
            waiting: FxHashMap::default(),
            paired: Vec::new(),
        }
    }

    pub fn add_mark(&mut self, text: String, mark: M) {
        let earlier = self.notes.get(&text).copied();
        self.waiting.entry(text).or_default().push((mark, earlier));
    }

    /// Adds a note with the mark `text`. One that `shows_mark` is no earlier mark's, unless that has no other.
    pub fn add_note(&mut self, text: String, note: N, shows_mark: bool) {
        for (mark, earlier) in self.waiting.remove(&text).into_iter().flatten() {
            self.paired
                .push((mark, earlier.filter(|_| shows_mark).unwrap_or(note)));
        }
        self.notes.insert(text, note);
    }

    /// Each mark that has a note, with that note.
    pub fn finish(self) -> impl Iterator<Item = (M, N)> {
        let repeats = self.waiting.into_values().flatten();
        self.paired
            .into_iter()
            .chain(repeats.filter_map(|(mark, earlier)| Some((mark, earlier?))))
    }
}
