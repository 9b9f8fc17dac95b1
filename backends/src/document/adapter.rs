//! Writes documents through a [`Backend`], which gives a text for each block.

use std::sync::Arc;

use mathc_ir::Diagnostics;

use super::{Assembly, Capabilities, DocumentBackend, DocumentInfo, Finished, Piece};
use crate::{Backend, Input};

/// The document backend whose one file is the texts that a [`Backend`] writes for the blocks.
pub struct Concatenated(pub Arc<dyn Backend>);

impl DocumentBackend for Concatenated {
    type Content = String;

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            writes_documents: self.0.writes_documents(),
            ..Capabilities::default()
        }
    }

    fn render(&self, block: &Input<'_>) -> Vec<Piece<String>> {
        vec![Piece::Content(self.0.write(block))]
    }

    fn finish(
        &self,
        assembly: &Assembly<'_, String>,
        document: &DocumentInfo<'_>,
        _: &mut Diagnostics,
    ) -> Finished {
        let mut text: String = assembly.content().map(String::as_str).collect();

        // The last block has no other to stand apart from.
        if text.ends_with("\n\n") {
            text.pop();
        }
        Finished {
            files: vec![document.file("", text)],
            travel: None,
        }
    }
}
