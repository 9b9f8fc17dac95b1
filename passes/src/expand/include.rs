//! `\input` and its kin, and the user's own packages.

use mathc_ir::{Categories, Code, Diagnostic, Severity, Token, TokenKind};

use super::engine::{Expander, Flow, Stop};
use super::reading::Tokens;
use super::rewrite::Inlining;
use super::scope::Meaning;
use super::{File, Refusal};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Inclusion {
    Input,
    /// `\include`, which starts and ends a page.
    Pages,
    /// From a folder, in which the file's own names are then looked up.
    Import,
    /// Likewise, counted from the folder of the file at hand.
    SubImport,
    Packages,
}

/// A file being read.
pub(super) struct Included<'a> {
    pub file: File<'a>,
    /// What `\import` puts before the names in it.
    pub folder: &'a str,
    /// For a package, the categories to go back to.
    categories: Option<Categories>,
    inlining: Option<Inlining<'a>>,
    /// Whether it may end early, which it could not do within another file.
    pub stays_apart: bool,
}

/// Files that come with TeX, and that documents read with `\input`.
const DISTRIBUTED: &[&str] = &[
    "amssym",
    "amssym.def",
    "binhex",
    "cyracc.def",
    "diagrams",
    "epsf",
    "glyphtounicode",
    "pdfcolor",
    "pictex",
    "postpictex",
    "prepictex",
    "psfig",
    "supp-pdf",
    "xy",
    "xypic",
];

impl<'a> Expander<'a> {
    pub fn folder(&self) -> &'a str {
        let inherited = || {
            self.typesetter.as_ref().map_or("", |typesetter| {
                self.arena.alloc_str(&typesetter.surroundings.folder)
            })
        };
        self.included
            .last()
            .map_or_else(inherited, |included| included.folder)
    }

    /// The first of `name` with each of `extensions` that exists, in `folder` or else beside the document.
    pub fn find(&self, folder: &str, name: &str, extensions: &[&str]) -> Result<File<'a>, Refusal> {
        let outer = self
            .typesetter
            .iter()
            .flat_map(|typesetter| &typesetter.surroundings.files)
            .map(String::as_str);
        let outer = outer.chain(self.rewriter.iter().map(|rewriter| rewriter.name));
        let open: Vec<_> = outer
            .chain(self.included.iter().map(|included| included.file.name))
            .collect();
        let folders = [folder]
            .into_iter()
            .chain((!folder.is_empty()).then_some(""));
        let paths = folders.flat_map(|folder| {
            extensions
                .iter()
                .map(move |extension| format!("{folder}{name}{extension}"))
        });
        let is_missing = |found: &Result<_, Refusal>| {
            found
                .as_ref()
                .is_err_and(|refusal| refusal.code == Code::MissingFile)
        };
        paths
            .map(|path| self.host.open(&path, &open))
            .find(|found| !is_missing(found))
            .unwrap_or_else(|| self.host.open(&format!("{folder}{name}"), &open))
    }

    /// A name in braces, or else up to a space.
    fn file_name(&mut self, token: Token<'a>) -> Flow<&'a str> {
        self.skip_spaces();
        let mut tokens = Vec::new();
        while let Some(next) = self.peek() {
            match next.kind {
                TokenKind::BeginGroup | TokenKind::Command(_) if tokens.is_empty() => {
                    tokens = self.argument(token)?;
                    break;
                }
                TokenKind::Character(_) | TokenKind::Subscript => tokens.extend(self.next()),
                _ => break,
            }
        }
        Ok(self.expand_to_text(&tokens)?.trim_matches('"'))
    }

    pub fn include(&mut self, token: Token<'a>, inclusion: Inclusion) -> Flow {
        let (read, record) = self.recorded(vec![token], |this| this.inclusion(token, inclusion));
        let (options, folder, name) = read?;
        if inclusion == Inclusion::Packages {
            return self.packages(record, options, name);
        }
        if inclusion == Inclusion::Pages && self.is_left_out(name) {
            return self.pass_statement(&record);
        }
        let has_extension = name
            .rsplit('/')
            .next()
            .is_some_and(|last| last.contains('.'));
        match self.find(
            folder,
            name,
            if has_extension {
                &["", ".tex"]
            } else {
                &[".tex", ""]
            },
        ) {
            Ok(file) if self.pause_for(file, folder) => Ok(()),
            Ok(file) => self.read_file(file, folder, inclusion, record),
            Err(_) if DISTRIBUTED.contains(&name.trim_end_matches(".tex")) => {
                self.pass_statement(&record)
            }
            Err(Refusal {
                code,
                message,
                advice,
            }) => {
                let error =
                    Diagnostic::error(code, token.span.to(record[record.len() - 1].span), message)
                        .note(advice);
                if inclusion != Inclusion::Pages || code != Code::MissingFile {
                    return Err(error.into());
                }
                // LaTeX goes on without such a file.
                self.diagnostics.push(Diagnostic {
                    severity: Severity::Warning,
                    ..error
                });
                self.pass_statement(&record)
            }
        }
    }

    /// The options, the folder and the name that follow `token`.
    fn inclusion(
        &mut self,
        token: Token<'a>,
        inclusion: Inclusion,
    ) -> Flow<(Option<Tokens<'a>>, &'a str, &'a str)> {
        let options = if inclusion == Inclusion::Packages {
            self.optional(token)?
        } else {
            None
        };
        let mut folder = self.folder();
        if let Inclusion::Import | Inclusion::SubImport = inclusion {
            self.eat(TokenKind::Character('*'));
            let (outer, own) = (
                if inclusion == Inclusion::Import {
                    ""
                } else {
                    folder
                },
                self.file_name(token)?,
            );
            let slash = if own.is_empty() || own.ends_with('/') {
                ""
            } else {
                "/"
            };
            folder = self.arena.alloc_str(&format!("{outer}{own}{slash}"));
        }
        Ok((options, folder, self.file_name(token)?))
    }

    /// Whether an `\includeonly` leaves out `name`.
    fn is_left_out(&mut self, name: &str) -> bool {
        let Meaning::Macro(list) = self.quiet_meaning(r"\@partlist") else {
            return false;
        };
        !mathc_ir::spell(list.body, self.arena)
            .split(',')
            .any(|listed| listed.trim() == name)
    }

    pub fn include_only(&mut self, token: Token<'a>) -> Flow {
        let list = self.argument(token)?;
        self.store(token, r"\@partlist", &list)?;
        self.pass_statement(&[vec![token], self.braced(token, &list)].concat())
    }

    fn packages(&mut self, record: Tokens<'a>, options: Option<Tokens<'a>>, list: &'a str) -> Flow {
        let names: Vec<_> = list.split(',').map(str::trim).collect();
        let found: Vec<_> = names
            .iter()
            .map(|name| self.find(self.folder(), &format!("{name}.sty"), &[""]))
            .collect();
        if names.len() > 1 && found.iter().any(Result::is_ok) {
            for name in names.iter().rev() {
                let template = if options.is_some() {
                    r"#1[#3]{#2}"
                } else {
                    r"#1{#2}"
                };
                let arguments = [
                    vec![record[0]],
                    self.characters(record[0], name),
                    options.clone().unwrap_or_default(),
                ];
                self.continue_with(record[0], template, &arguments)?;
            }
            return Ok(());
        }
        let mut is_new = false;
        for name in names {
            // LaTeX notes a package under this name.
            let mark = self.arena.alloc_str(&format!(r"\ver@{name}.sty"));
            is_new = !matches!(self.quiet_meaning(mark), Meaning::Count(_));
            self.scope.assign(mark, Meaning::Count(0), true);
            self.note_package(record[0], name, options.as_ref())?;
        }
        match found.into_iter().next() {
            Some(Ok(file)) if !self.is_left_as_package(file) => {
                if is_new {
                    self.give_options(record[0], file.name, &options.unwrap_or_default())?;
                    self.read_file(file, self.folder(), Inclusion::Packages, record)
                } else {
                    Ok(())
                }
            }
            Some(Err(Refusal {
                code: Code::ForbiddenFile,
                message,
                advice,
            })) => Err(
                Diagnostic::error(Code::ForbiddenFile, record[0].span, message)
                    .note(advice)
                    .into(),
            ),
            _ => {
                self.before_packages(list);
                self.pass_statement(&record)
            }
        }
    }

    /// Passes on a statement that has been read, if the output is TeX.
    pub fn pass_statement(&mut self, record: &[Token<'a>]) -> Flow {
        if self.rewriter.is_some() {
            self.input.push(&record[1..]);
            self.pass(record[0])?;
        }
        Ok(())
    }

    pub fn read_file(
        &mut self,
        file: File<'a>,
        folder: &'a str,
        inclusion: Inclusion,
        record: Tokens<'a>,
    ) -> Flow {
        // Reading a file again costs like a macro, so that files cannot double without end.
        if self.trail.has_read(file) {
            self.charge(1000 + file.text.len())?
        } else {
            self.allow_for(file.text.len())
        }
        let categories = (inclusion == Inclusion::Packages).then_some(self.scope.categories);
        let inlining = self.start_inlining(inclusion, record);
        if categories.is_some() {
            self.scope.categories = Categories::PACKAGE;
        }
        let base = self.trail.add_file(file);
        self.input.open(self.host.file_lexer(file.text, base), base);
        let stays_apart = self.included.last().is_some_and(|outer| outer.stays_apart);
        self.included.push(Included {
            file,
            folder,
            categories,
            inlining,
            stays_apart,
        });
        Ok(())
    }

    /// Goes back to the including file, if there is one.
    pub fn close_file(&mut self) -> bool {
        self.print_last_gap();
        let Some(included) = self.included.pop() else {
            return false;
        };
        self.scope.categories = included.categories.unwrap_or(self.scope.categories);
        if let Some(inlining) = included.inlining {
            self.finish_inlining(
                inlining,
                included.file,
                included.folder,
                included.stays_apart,
            );
        }
        self.input.close()
    }

    pub fn if_file_exists(&mut self, token: Token<'a>) -> Flow {
        let name = self.file_name(token)?;
        let (yes, no) = (self.argument(token)?, self.argument(token)?);
        // What is not here may come with TeX.
        let may_be_distributed = [".sty", ".cls", ".def", ".cfg"]
            .iter()
            .any(|extension| name.ends_with(extension));
        match self.find(self.folder(), name, &["", ".tex"]) {
            Ok(_) => self.continue_at(&yes),
            Err(_) if self.rewriter.is_some() => Err(Stop::Unknowable),
            Err(_) => self.continue_at(if may_be_distributed && no.is_empty() {
                &yes
            } else {
                &no
            }),
        }
    }

    pub fn end_input(&mut self, token: Token<'a>) -> Flow {
        if self.may_not_run() || (self.rewriter.is_some() && self.included.is_empty()) {
            self.included
                .last_mut()
                .into_iter()
                .for_each(|included| included.stays_apart = true);
            return self.pass(token);
        }
        if self.included.is_empty() {
            self.end_block(super::Ending::File);
        }
        self.input.stop_after_line();
        Ok(())
    }
}
