//! TeX's parameters, and the values that variables have before anything is assigned.
//!
//! LaTeX's values for the parameters are in the kernel, in `registers.tex`.

use super::{Engine, POINT, RegisterKind};

const COUNTS: &str = r"
    \adjdemerits \binoppenalty \brokenpenalty \clubpenalty \day \deadcycles \defaulthyphenchar \defaultskewchar
    \delimiterfactor \displaywidowpenalty \doublehyphendemerits \endlinechar \errorcontextlines \escapechar
    \exhyphenpenalty \fam \finalhyphendemerits \floatingpenalty \globaldefs \hangafter \hbadness \holdinginserts
    \hyphenpenalty \insertpenalties \interactionmode \interlinepenalty \language \lastlinefit \lefthyphenmin
    \linepenalty \looseness \mag \maxdeadcycles \month \newlinechar \outputpenalty \pausing \postdisplaypenalty
    \predisplaydirection \predisplaypenalty \pretolerance \prevgraf \relpenalty \righthyphenmin \savinghyphcodes
    \savingvdiscards \showboxbreadth \showboxdepth \spacefactor \synctex \TeXXeTstate \time \tolerance
    \tracingassigns \tracingcommands \tracinggroups \tracingifs \tracinglostchars \tracingmacros \tracingnesting
    \tracingonline \tracingoutput \tracingpages \tracingparagraphs \tracingrestores \tracingscantokens \tracingstats
    \uchyph \vbadness \widowpenalty \year
    \pdfadjustspacing \pdfcompresslevel \pdfdecimaldigits \pdfdraftmode \pdfgentounicode \pdfimageresolution
    \pdfinclusioncopyfonts \pdfinclusionerrorlevel \pdfinfoomitdate \pdfmajorversion \pdfminorversion
    \pdfobjcompresslevel \pdfoptionpdfminorversion \pdfoutput \pdfpkresolution \pdfprotrudechars \pdfrandomseed
    \pdfsuppressptexinfo \pdfsuppresswarningpagegroup";

const DIMENSIONS: &str = r"
    \boxmaxdepth \delimitershortfall \displayindent \displaywidth \emergencystretch \hangindent \hfuzz \hoffset \hsize
    \lineskiplimit \mathsurround \maxdepth \nulldelimiterspace \overfullrule \pagedepth \pagefilllstretch
    \pagefillstretch \pagefilstretch \pagegoal \pageshrink \pagestretch \pagetotal \parindent \predisplaysize
    \prevdepth \scriptspace \splitmaxdepth \vfuzz \voffset \vsize
    \pdfhorigin \pdflinkmargin \pdfpageheight \pdfpagewidth \pdfpxdimen \pdfvorigin";

const SKIPS: &str = r"
    \abovedisplayshortskip \abovedisplayskip \baselineskip \belowdisplayshortskip \belowdisplayskip \leftskip
    \lineskip \parfillskip \parskip \rightskip \spaceskip \splittopskip \tabskip \topskip \xspaceskip";

const MU_SKIPS: &str = r"\thinmuskip \medmuskip \thickmuskip";

const TOKEN_LISTS: &str = r"
    \errhelp \everycr \everydisplay \everyeof \everyhbox \everyjob \everymath \everypar \everyvbox \output
    \pdfpageattr \pdfpageresources \pdfpagesattr";

/// The command of each parameter, and what it holds.
pub(super) fn all() -> impl Iterator<Item = (&'static str, RegisterKind)> {
    use RegisterKind::*;
    let kinds = [
        (COUNTS, Count),
        (DIMENSIONS, Dimen),
        (SKIPS, Skip),
        (MU_SKIPS, MuSkip),
        (TOKEN_LISTS, Toks),
    ];
    kinds
        .into_iter()
        .flat_map(|(names, kind)| names.split_ascii_whitespace().map(move |name| (name, kind)))
}

/// The quad and the x-height of Computer Modern at 10 pt.
pub(super) const EM: i32 = 10 * POINT + 1;
pub(super) const EX: i32 = 282_168;

impl Engine<'_> {
    /// The value of the count or dimension `name`, to which nothing has been assigned.
    pub(super) fn initial_value(&self, name: &str) -> i32 {
        let table = name.trim_end_matches(|last: char| last.is_ascii_digit());
        let index = name[table.len()..].parse::<u32>().ok();
        let character = index.and_then(char::from_u32);

        match (table, character) {
            ("escapechar", _) => '\\' as i32,
            ("endlinechar", _) => '\r' as i32,
            ("mag" | "spacefactor", _) => 1000,
            ("hyphenchar", _) => '-' as i32,
            ("year", _) => self.host.now().year,
            ("month", _) => self.host.now().month,
            ("day", _) => self.host.now().day,
            ("time", _) => self.host.now().minutes,
            ("lccode", Some(letter)) => case_code(letter, letter.to_lowercase()),
            ("uccode", Some(letter)) => case_code(letter, letter.to_uppercase()),
            ("sfcode", Some(letter)) if letter.is_uppercase() => 999,
            ("sfcode", _) => 1000,
            ("mathcode", Some(letter)) if letter.is_ascii_alphabetic() => 0x7100 + letter as i32,
            ("mathcode", Some(digit)) if digit.is_ascii_digit() => 0x7000 + digit as i32,
            ("mathcode", Some(other)) => other as i32,
            ("delcode", _) => -1,
            ("fontdimen", _) => match index {
                Some(2) => EM / 3,
                Some(3) => EM / 6,
                Some(4 | 7) => EM / 9,
                Some(5) => EX,
                Some(6) => EM,
                Some(8) => 2 * POINT / 5,
                Some(22) => EM / 4,
                _ => 0,
            },
            _ => 0,
        }
    }
}

/// The code of `letter` in another case, which is `changed`. What is no letter has the code 0.
fn case_code(letter: char, mut changed: impl Iterator<Item = char>) -> i32 {
    match (changed.next(), changed.next()) {
        _ if !letter.is_alphabetic() => 0,
        (Some(only), None) => only as i32,
        _ => letter as i32,
    }
}
