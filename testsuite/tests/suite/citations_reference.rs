//! Citations and lists, against what pdflatex prints with BibTeX or Biber.

use std::fs;
use std::process::Command;

use mathc_testsuite::reference::{pdf_text, pdflatex, pipe};
use rayon::prelude::*;

use crate::run_in;

const NATBIB: &str = r"\cite{moss} \citet[see][p.~2]{abel-a,abel-b,sun} \citep{zorn,abel-b,abel-a,dam} \citealp{dam}
    \citeauthor{moss} \citeyearpar{abel-a}";
const PLAIN: &str = r"\cite{moss} \cite[p.~2]{zorn,abel-b,abel-a,dam} \cite{sun}";
const BIBLATEX: &str = r"\cite{moss} \parencite[see][5]{zorn,abel-b,abel-a,dam} \textcite[1-2]{abel-a,abel-b,sun}
    \parencite{sun} \parencite[3]{sun} \citeauthor{moss} \citetitle{zorn} \citeyear{dam}";

/// What follows `\documentclass`, the style of BibTeX if there is one, and the citations.
#[rustfmt::skip]
const DOCUMENTS: &[(&str, &str, &str)] = &[
    (r"{article}\usepackage{natbib}", "plainnat", NATBIB),
    (r"{article}\usepackage[sort]{natbib}", "apalike", NATBIB),
    (r"{article}\usepackage[numbers,sort&compress]{natbib}", "unsrtnat", NATBIB),
    (r"{article}\usepackage{natbib}", "agsm", NATBIB),
    (r"{article}\usepackage{natbib}", "chicago", NATBIB),
    (r"{article}\usepackage{cite}", "siam", PLAIN),
    (r"{article}\usepackage{apacite}", "apacite", PLAIN),
    (r"{IEEEtran}", "IEEEtran", PLAIN),
    (r"{llncs}", "splncs04", PLAIN),
    (r"{amsart}", "amsalpha", PLAIN),
    (r"[authoryear]{elsarticle}", "elsarticle-harv", NATBIB),
    (r"[aps,prl]{revtex4-2}", "apsrev4-2", NATBIB),
    (r"{aastex631}", "aasjournal", NATBIB),
    (r"{article}\usepackage{biblatex}", "", BIBLATEX),
    (r"{article}\usepackage[style=numeric-comp,sorting=none]{biblatex}", "", BIBLATEX),
    (r"{article}\usepackage[style=alphabetic]{biblatex}", "", BIBLATEX),
    (r"{article}\usepackage[style=authoryear]{biblatex}", "", BIBLATEX),
    (r"{article}\usepackage[style=authoryear-icomp,maxcitenames=2]{biblatex}", "", BIBLATEX),
    (r"{article}\usepackage[style=authortitle-comp]{biblatex}", "", BIBLATEX),
];

/// What stands between `start` and `end`, without spaces, hyphens and the differences between quotation marks.
fn between(text: &str, start: &str, end: &str) -> String {
    let (_, rest) = text
        .split_once(start)
        .unwrap_or_else(|| panic!("no {start} in {text}"));
    let (inside, _) = rest
        .split_once(end)
        .unwrap_or_else(|| panic!("no {end} in {text}"));
    inside
        .chars()
        .filter(|next| next.is_alphanumeric() || "()[],;:.&".contains(*next))
        .collect()
}

#[test]
#[ignore = "needs LaTeX, BibTeX and Biber"]
fn they_are_the_same_from_the_database_and_from_the_bbl_file() {
    DOCUMENTS.par_iter().for_each(|&(class, style, citations)| {
        let (setup, list, program) = match style {
            "" => (r"\addbibresource{works.bib}", r"\printbibliography[heading=none]".to_owned(), "biber"),
            _ => ("", format!(r"\bibliographystyle{{{style}}}\bibliography{{works}}"), "bibtex"),
        };
        let document = format!(
            "\\documentclass{class}{setup}\\begin{{document}}\\noindent START {citations} STOP\n\n{list}\n\nEND\\end{{document}}"
        );
        let folder = tempfile::tempdir().unwrap();
        let file = |name| folder.path().join(name);
        fs::write(file("t.tex"), document).unwrap();
        fs::copy(mathc_testsuite::cases::folder().join("files/works.bib"), file("works.bib")).unwrap();

        let ours = || run_in(folder.path(), &["t.tex", "--to", "text"], "").stdout;
        let from_database = ours();

        pdflatex(folder.path(), "t");
        assert!(pipe(Command::new(program).arg("t").current_dir(folder.path()), b"").status.success());
        pdflatex(folder.path(), "t");
        pdflatex(folder.path(), "t");
        let theirs = pdf_text(folder.path(), "t");

        fs::remove_file(file("works.bib")).unwrap();
        for ours in [from_database, ours()] {
            assert_eq!(between(&ours, "START", "STOP"), between(&theirs, "START", "STOP"), "{class} {style}");

            // The labels of a numbered list come first in what pdftotext reads.
            if class.contains("author") && style.is_empty() {
                assert_eq!(between(&ours, "STOP", "END"), between(&theirs, "STOP", "END"), "{class}");
            }
        }
    });
}
