//! The built-in styles. Each stands in for `.bst` files that have its order and its labels, and much its layout.

use super::Style;
use super::order::Order::{self, *};
use super::template::Layout;

/// What `\bibitem` gets in brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Labels {
    /// Nothing, so that entries are numbered.
    Numbers,
    /// `Knu84`
    Alpha,
    /// `Moss et~al.(1999)Moss, Wal, and Hall`, for natbib.
    Natbib,
    /// `Moss et~al., 1999`
    Comma,
    /// `\citeauthoryear{Moss, Wal, and Hall}{Moss et~al.}{1999}`
    Command,
}

use Labels::*;

/// A built-in style.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Design {
    /// A file of `passes/styles/`, or else one of the two forms of the standard layout.
    pub(super) layout: &'static str,
    pub(super) order: Order,
    pub(super) labels: Labels,
    names: &'static str,
}

pub(super) const STANDARD: &str = "standard";
pub(super) const ABBREVIATED: &str = "abbreviated";

const fn design(layout: &'static str, order: Order, labels: Labels, names: &'static str) -> Design {
    Design {
        layout,
        order,
        labels,
        names,
    }
}

#[rustfmt::skip]
static DESIGNS: &[Design] = &[
    design(STANDARD, FullNames, Numbers, "plain plainurl eptcs is-plain plain-fr sweplain finplain"),
    design(STANDARD, Cited, Numbers, "unsrt unsrturl is-unsrt unsrt-fr gerunsrt babunsrt* sweunsrt"),
    design(STANDARD, FullNames, Alpha, "alpha alphaurl eptcsalpha is-alpha alpha-fr geralpha swealpha"),
    design(ABBREVIATED, Initials, Numbers, "abbrv abbrvurl ieee is-abbrv abbrv-fr sweabbrv"),
    design(STANDARD, Initials, Numbers, "ieee_fullname"),
    design(STANDARD, FamilyFull, Numbers, "babplain* gerplain"),
    design(STANDARD, YearAndKey, Natbib, "plainnat iclr* tmlr colm*"),
    design(STANDARD, Cited, Natbib, "unsrtnat unsrtnat-fr"),
    design(ABBREVIATED, YearAndKeyInitials, Natbib, "abbrvnat icml* mlsys*"),
    design(STANDARD, YearAndKeyInitials, Natbib, "ieeenat_fullname"),
    design("apalike", Initials, Comma, "apalike apalike2 apalike-ejor apalike-fr apalike-german"),
    design("chicago", Initials, Command, "chicago chicagoa named aaai ecta"),
    design("apa", Initials, Command, "apacite apacitex apa newapa agsm dcu kluwer"),
    design("apa", YearAndKeyInitials, Natbib, "agu agu0* agufull*"),
    design("apa", Custom, Natbib, "copernicus jfm aaai2*"),
    design("ams", FullNames, Numbers, "amsplain amsrn"),
    design("ams", FamilyFull, Numbers, "aomplain smfplain"),
    design("ams", FullNames, Alpha, "amsalpha amsra"),
    design("ams", Cited, Numbers, "amsru"),
    design("ams", FullNames, Natbib, "amsry"),
    design("siam", Initials, Numbers, "siam siamplain"),
    design("ieee", Cited, Numbers, "IEEEtran ieeetr IEEEbib spiebib aiaa IEEEtranM ieeepes"),
    design("ieee", FullNames, Numbers, "IEEEtranS"),
    design("ieee", FullNames, Alpha, "IEEEtranSA"),
    design("ieee", Cited, Natbib, "IEEEtranN new-aiaa"),
    design("ieee", KeyAlone, Natbib, "IEEEtranSN"),
    design("acm", Initials, Numbers, "acm"),
    design("acm-reference", Initials, Natbib, "ACM-Reference-Format"),
    design("acm-reference", CustomFull, Natbib, "acl_natbib"),
    design("lncs", FamilyFull, Numbers, "splncs04 splncs03"),
    design("lncs", Initials, Numbers, "spmpsci"),
    design("lncs", Cited, Numbers, "splncs sn-mathphys-num"),
    design("springer", FamilyThenYear, Natbib, "spbasic sn-basic"),
    design("springer", Cited, Numbers, "vancouver plos2015 bmc-mathphys nar abntex2-num"),
    design("elsevier", Cited, Numbers, "elsarticle-num model1a-num-names iopart-num asmeconf asmejour"),
    design("elsevier", Cited, Natbib, "elsarticle-num-names model1-num-names mdpi"),
    design("elsevier-harvard", Family, Natbib, "elsarticle-harv cas-model2-names model2-names bath"),
    design("aps", Cited, Natbib, "apsrev4-2 apsrev4-1 apsrev aipnum4-2 aipnum4-1 aapmrev4-2 apsrevM"),
    design("aps", Family, Natbib, "apsrmp4-2 apsrmp4-1 apsrmp aipauth4-2 aipauth4-1"),
    design("aps", Cited, Numbers, "spphys quantum SciPost_bibstyle h-physrev*"),
    design("jhep", Cited, Numbers, "JHEP JHEP-2 utphys utcaps"),
    design("nature", Cited, Numbers, "naturemag naturemagdoi sn-nature pnas*"),
    design("chemistry", Cited, Natbib, "achemso biochem angew rsc"),
    design("chemistry", Cited, Numbers, "JAmChemSoc ChemCommun ChemEurJ InorgChem jcc jpc pccp"),
    design("astronomy", Custom, Natbib, "aa apj yahapj"),
    design("astronomy", Untitled, Natbib, "aasjournal*"),
    design("mnras", ShortLabel, Command, "mnras mn2e pasa-mnras"),
];

/// Parts of names, and the style that a name with such a part is most likely to resemble. The first that fits counts.
#[rustfmt::skip]
const HINTS: &[(&[&str], &str)] = &[
    (&["alpha"], "alpha"),
    (&["unsrtnat"], "unsrtnat"),
    (&["unsrt", "unsort", "-num", "_num", "vancouver", "phys"], "unsrt"),
    (&["nature"], "naturemag"),
    (&["apsrev"], "apsrev4-2"),
    (&["ieee"], "IEEEtran"),
    (&["jhep"], "JHEP"),
    (&["abbrvnat"], "abbrvnat"),
    (&["nat"], "plainnat"),
    (&["apa", "harv", "chicago"], "apalike"),
    (&["splncs"], "splncs04"),
    (&["abbrv", "siam", "acm"], "abbrv"),
];

impl Design {
    /// The one that stands in for the style `name`.
    pub fn named(name: &str) -> Option<&'static Self> {
        let name = name
            .rsplit('/')
            .next()
            .unwrap_or(name)
            .trim_end_matches(".bst");
        let fits = |own: &str| match own.strip_suffix('*') {
            Some(start) => name.starts_with(start),
            None => own.eq_ignore_ascii_case(name),
        };
        DESIGNS.iter().find(|design| design.names().any(fits))
    }

    /// That, or else the best guess from the name, and from whether the document cites by author and year.
    pub fn nearest(name: &str, is_cited_by_author: bool) -> &'static Self {
        let guess = || {
            let name = name.to_ascii_lowercase();
            let hint = HINTS
                .iter()
                .find(|(parts, _)| parts.iter().any(|part| name.contains(part)));
            match (
                hint.and_then(|(_, like)| Self::named(like)),
                is_cited_by_author,
            ) {
                (Some(like), _) => Some(like),
                (None, true) => Self::named("plainnat"),
                (None, false) => None,
            }
        };
        Self::named(name).or_else(guess).unwrap_or(&DESIGNS[0])
    }

    /// All the built-in styles.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        DESIGNS.iter()
    }

    /// The names of the styles that it stands in for. `*` at the end of one stands for anything.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.names.split(' ')
    }

    /// The name of the style that it is closest to.
    pub fn name(&self) -> &'static str {
        let first = self.names().next().unwrap_or_default();
        first.trim_end_matches('*')
    }

    /// It for a document without natbib, which could not read natbib's labels.
    #[must_use]
    pub fn without_natbib(self) -> Self {
        let labels = if self.labels == Natbib {
            Numbers
        } else {
            self.labels
        };
        Self { labels, ..self }
    }

    /// It with the entries left in the order in which they are given.
    #[must_use]
    pub fn unsorted(self) -> Self {
        Self {
            order: Cited,
            ..self
        }
    }

    /// Whether a style called `name` gives just what its built-in one gives.
    pub fn is_exact(name: &str) -> bool {
        Style::ALL.iter().any(|style| style.name() == name)
    }

    /// Whether its lists are meant to be cited by author and year.
    pub fn is_by_author(&self) -> bool {
        !matches!(self.labels, Numbers | Alpha) && self.order != Cited
    }

    /// The file that its layout is in, unless that is the standard one.
    pub(super) fn templates(&self) -> Option<&'static Layout> {
        (![STANDARD, ABBREVIATED].contains(&self.layout)).then(|| Layout::named(self.layout))
    }

    pub(super) fn has_initials(&self) -> bool {
        let pattern = self.templates().and_then(|layout| layout.setting("names"));
        self.layout == ABBREVIATED || pattern.is_some_and(|pattern| !pattern.contains("ff"))
    }

    /// Whether it abbreviates months, and the journals that BibTeX's styles know.
    pub(super) fn is_short(&self) -> bool {
        let months = self.templates().and_then(|layout| layout.setting("months"));
        self.layout == ABBREVIATED || months == Some("short")
    }
}
