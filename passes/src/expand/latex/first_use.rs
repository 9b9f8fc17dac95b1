//! The packages that a formula by itself can use, although its format does not have them.
//!
//! Their files need nothing of the kernel of documents, but for what they give to `\mathc@whenloaded`.

use super::{LibraryFile, LibraryKind, find};

/// Each package, with the commands that load it if they are undefined. Others load only by `\usepackage`.
#[rustfmt::skip]
const PACKAGES: &[(&str, &[&str])] = &[
    ("siunitx", &[
        r"\num", r"\numlist", r"\numrange", r"\numproduct", r"\complexnum", r"\ang", r"\unit", r"\si", r"\qty", r"\qtylist",
        r"\qtyrange", r"\qtyproduct", r"\complexqty", r"\SI", r"\SIlist", r"\SIrange", r"\sisetup", r"\DeclareSIUnit",
        r"\DeclareSIPrefix", r"\DeclareSIPower", r"\DeclareSIQualifier",
    ]),
    ("mhchem", &[r"\ce", r"\pu"]),
    ("physics", &[]),
    ("slashed", &[r"\slashed"]),
    ("tensor", &[r"\tensor", r"\indices"]),
    ("centernot", &[r"\centernot"]),
];

/// The package that a formula loads when it meets the undefined command `name`.
pub(in crate::expand) fn package_for_command(name: &str) -> Option<&'static LibraryFile> {
    let (package, _) = PACKAGES.iter().find(|(_, names)| names.contains(&name))?;
    find(LibraryKind::Package, package)
}

/// Whether a formula by itself can load `file`.
pub(in crate::expand) fn serves_formulas(file: &LibraryFile) -> bool {
    PACKAGES.iter().any(|&(package, _)| package == file.name)
}
