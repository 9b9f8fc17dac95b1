//! The lines of a `.bbl` file, broken where BibTeX breaks them.

/// A line is broken at the last space that leaves it no longer than this, or else at the first after that.
const WIDTH: usize = 79;
/// No line is broken before this column.
const MIN_WIDTH: usize = 3;

#[derive(Default)]
pub(super) struct Lines {
    /// The finished lines.
    pub bytes: Vec<u8>,
    /// The line that is being filled.
    open: Vec<u8>,
    /// How much of that is known to have no space to break at.
    unbreakable: usize,
}

impl Lines {
    /// `write$`
    pub fn write(&mut self, text: &[u8]) {
        self.open.extend_from_slice(text);

        // What is before `start` has been written. It is dropped in one step, so that a long text takes linear time.
        let mut start = 0;
        while let Some(length) = self.first_line(&self.open[start..]) {
            push_line(&mut self.bytes, &self.open[start..start + length]);
            self.unbreakable = 0;

            // The rest is indented by two spaces.
            start += length - 1;
            self.open[start..start + 2].fill(b' ');
        }
        self.open.drain(..start);
        if self.open.len() > WIDTH {
            self.unbreakable = self.open.len();
        }
    }

    /// Where `text` is to be broken, if it is too long and can be.
    fn first_line(&self, text: &[u8]) -> Option<usize> {
        let is_blank = |byte: &u8| matches!(byte, b' ' | b'\t');
        if let Some(at) = text.get(MIN_WIDTH..=WIDTH)?.iter().rposition(is_blank) {
            return Some(MIN_WIDTH + at);
        }

        let from = self.unbreakable.max(WIDTH + 1);
        let at = from + text[from..].iter().position(is_blank)?;
        Some(
            at + text[at + 1..]
                .iter()
                .take_while(|byte| is_blank(byte))
                .count(),
        )
    }

    /// `newline$`
    pub fn end_line(&mut self) {
        push_line(&mut self.bytes, &self.open);
        self.open.clear();
        self.unbreakable = 0;
    }

    /// Writes `text` and ends the line.
    pub fn line(&mut self, text: &str) {
        self.write(text.as_bytes());
        self.end_line();
    }

    /// How many bytes have been written.
    pub fn len(&self) -> usize {
        self.bytes.len() + self.open.len()
    }
}

/// A line of nothing but spaces is dropped, and an empty one is not.
fn push_line(out: &mut Vec<u8>, line: &[u8]) {
    let trimmed = line.trim_ascii_end();
    if line.is_empty() || !trimmed.is_empty() {
        out.extend_from_slice(trimmed);
        out.push(b'\n');
    }
}
