//! Finding files, and reading them in the midst of other input.

use mathc_ir::{Code, Token, TokenKind};

use super::tokens::nesting;
use super::{Engine, File, Origin, Outcome};
use crate::expand::Refusal;

/// What an open text counts as against the limit on size, in tokens.
pub(super) const SIZE_OF_LEVEL: usize = 1000;

/// An included file that is being read.
#[derive(Clone, Copy)]
pub(in crate::expand) struct OpenFile<'a> {
    pub file: File<'a>,
    /// What `\import` puts before the names in it.
    pub folder: &'a str,
    /// How many levels of input there were before it.
    pub depth: usize,
}

impl<'a> Engine<'a> {
    /// Reads a name in braces or quotes, or else one that ends at a space or a command.
    pub fn file_name(&mut self, owner: Token<'a>) -> Outcome<&'a str> {
        self.skip_spaces();
        if self.peek().is_some_and(|first| nesting(first.kind) > 0) {
            return Ok(self.name_argument(owner)?.trim_matches('"'));
        }

        let (mut name, mut is_quoted) = (String::new(), false);
        while let Some((token, _)) = self.next_in_constant()? {
            match token.kind.character() {
                Some(('"', _)) => is_quoted = !is_quoted,
                _ if token.kind == TokenKind::Space && !is_quoted => break,
                _ if nesting(token.kind) > 0 && name.is_empty() => {
                    self.input.unread(token);
                    return self.file_name(owner);
                }
                Some((character, _)) if nesting(token.kind) == 0 => name.push(character),
                _ => {
                    self.input.unread(token);
                    break;
                }
            }
            self.check_size(name.len())?;
        }
        Ok(self.arena.alloc_str(&name))
    }

    /// What `\import` puts before the names of files here.
    pub fn folder(&self) -> &'a str {
        self.files
            .last()
            .map_or(self.outer_folder, |open| open.folder)
    }

    /// What `\import` puts before names when it is given the folder `own`, which counts from `outer`.
    pub fn subfolder(&self, outer: &str, own: &str) -> &'a str {
        let slash = if own.is_empty() || own.ends_with('/') {
            ""
        } else {
            "/"
        };
        self.joined([outer, own, slash])
    }

    /// The file that `\input` reads for `name`, with or without `.tex`.
    pub fn find_input(&mut self, name: &str) -> Result<File<'a>, Refusal> {
        self.find_input_in(self.folder(), name)
    }

    pub fn find_input_in(&mut self, folder: &str, name: &str) -> Result<File<'a>, Refusal> {
        let has_extension = name
            .rsplit('/')
            .next()
            .is_some_and(|last| last.contains('.'));
        self.find(
            folder,
            name,
            if has_extension {
                &["", ".tex"]
            } else {
                &[".tex", ""]
            },
        )
    }

    /// The first of `name` with each of `extensions` that exists: among the files that the document has written, in
    /// `folder`, or beside the document.
    pub fn find(
        &mut self,
        folder: &str,
        name: &str,
        extensions: &[&str],
    ) -> Result<File<'a>, Refusal> {
        for extension in extensions {
            let name = self.joined([name, extension]);
            if let Some(text) = self.written_file(name) {
                return Ok(File::in_memory(name, text));
            }
        }

        let outer = self.outer_files.iter().copied();
        let on_disk = self.files.iter().filter(|open| !open.file.is_in_memory);
        let open: Vec<_> = outer.chain(on_disk.map(|open| open.file.name)).collect();

        let folders = if folder.is_empty() {
            &[""][..]
        } else {
            &[folder, ""]
        };
        for folder in folders {
            for extension in extensions {
                match self.host.open(&format!("{folder}{name}{extension}"), &open) {
                    Err(refusal) if refusal.code == Code::MissingFile => {}
                    found => return found,
                }
            }
        }
        self.host.open(&format!("{folder}{name}"), &open)
    }

    /// Starts to read `file`, which `opener` has asked for. When [`Engine::next`] gives nothing more, the client
    /// calls [`Engine::close_file`].
    pub fn open_file(
        &mut self,
        opener: Token<'a>,
        file: File<'a>,
        folder: &'a str,
        origin: Origin,
    ) -> Outcome {
        // Reading a file again costs like a macro, so that files cannot double without end.
        if self.trail.has_read(file) || file.is_in_memory {
            self.charge(SIZE_OF_LEVEL + file.text.len() / 4)?;
        } else {
            self.allow_for(file.text.len());
        }
        let depth = self.input.depth();
        self.check_size(depth * SIZE_OF_LEVEL)?;

        if file.is_in_memory {
            let span = self.trail.stand_in_for_file(opener, origin);
            self.input
                .open_file(self.host.lexer(file.text, 0, self.arena), 0, Some(span));
        } else {
            let base = self.trail.add_file(file, origin);
            let lexer = match file.is_distributed {
                true => self.host.lexer(file.text, base, self.arena),
                false => self.host.file_lexer(file.text, base, self.arena),
            };
            self.input.open_file(lexer, base, None);
        }
        self.files.push(OpenFile {
            file,
            folder,
            depth,
        });
        Ok(())
    }

    /// Starts to read a text that nothing has asked for, as when a format is made.
    pub fn open_text(&mut self, file: File<'a>, origin: Origin) {
        self.allow_for(file.text.len());
        let (depth, base) = (self.input.depth(), self.trail.add_file(file, origin));
        self.input
            .open_file(self.host.lexer(file.text, base, self.arena), base, None);
        self.files.push(OpenFile {
            file,
            folder: "",
            depth,
        });
    }

    /// Goes back to the text that included the innermost file, if it is a file that has ended.
    pub fn close_file(&mut self) -> Option<OpenFile<'a>> {
        let depth = self.input.depth();
        let closed = self.files.pop_if(|open| open.depth + 1 == depth)?;
        self.input.close();
        Some(closed)
    }

    /// Drops the input above `depth` levels, files and all.
    pub fn close_input_to(&mut self, depth: usize) {
        self.input.close_to(depth);
        self.files.retain(|open| open.depth < depth);
    }
}
