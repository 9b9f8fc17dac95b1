//! Where a document looks for a file, and where it may.

use std::path::{Path, PathBuf};

use mathc_ir::Code;
use mathc_passes::expand::Refusal;

use super::paths::spellings;
use super::provider::Disk;
use super::texmf;

/// The folders that documents may read from, besides their own.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Access {
    /// `--root`: a name may lead into these.
    pub roots: Vec<PathBuf>,
    /// `-I`: these are also searched for a name that is not beside the document.
    pub searched: Vec<PathBuf>,
    /// `--texmf`: these are searched last, at any depth.
    pub texmf: Vec<PathBuf>,
    pub disk: Disk,
}

impl Access {
    /// The paths at which a document in `folder` looks for `name`, in order.
    ///
    /// # Errors
    ///
    /// If all of them are outside the allowed folders.
    pub fn candidates(&self, folder: Option<&Path>, name: &str) -> Result<Vec<PathBuf>, Refusal> {
        let searched = self.searched.iter().map(PathBuf::as_path);
        let bases = folder.into_iter().chain(searched);

        // Resolved paths are compared, so that a link cannot lead outside.
        let allowed: Vec<_> = bases
            .clone()
            .chain(self.roots.iter().map(PathBuf::as_path))
            .map(|root| self.disk.resolve(root))
            .collect();
        let is_allowed = |path: &PathBuf| {
            let path = self.disk.resolve(path);
            allowed.iter().any(|root| path.starts_with(root))
        };

        let paths: Vec<_> = bases
            .flat_map(|base| spellings(base, name))
            .filter(is_allowed)
            .collect();
        if paths.is_empty() && folder.is_some() {
            return Err(Refusal {
                code: Code::ForbiddenFile,
                message: format!("`{name}` is outside the document's folder"),
                advice: "if you trust the document, allow its folder with `--root DIR` or `-I DIR`"
                    .into(),
            });
        }
        Ok(paths)
    }

    /// The file called `name` in the TeX trees. The first call is slow, so try the candidates before.
    pub fn distributed(&self, name: &str) -> Option<PathBuf> {
        match self.disk {
            Disk::Visible => texmf::find(&self.texmf, name),
            Disk::Hidden => None,
        }
    }

    /// The same without the TeX trees, for what may end up in TeX output. Whoever compiles that has
    /// their own copy of those files.
    pub fn without_texmf(&self) -> Self {
        Self {
            texmf: Vec::new(),
            ..self.clone()
        }
    }
}
