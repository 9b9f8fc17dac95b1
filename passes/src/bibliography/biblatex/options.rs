//! biblatex's options, with the defaults that its styles give them.

use crate::bibliography::entry::Field;
use crate::keys::key_values;

/// What a citation shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Family {
    #[default]
    Numeric,
    Alphabetic,
    AuthorYear,
    AuthorTitle,
}

/// How people with one family name are told apart in citations.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Uniqueness {
    None,
    ByInitials,
    ByGivenNames,
}

/// The program whose order and whose way of splitting names are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Backend {
    Biber,
    Bibtex,
    Bibtex8,
}

/// The styles that are made of a family and these variants.
const VARIANTS: [&str; 8] = [
    "", "comp", "verb", "ibid", "icomp", "terse", "tcomp", "ticomp",
];

/// Other styles, with the standard one that is nearest, and what options bring that nearer.
#[rustfmt::skip]
const OTHERS: &[(&str, &str, &str)] = &[
    ("ieee-alphabetic", "alphabetic", "giveninits, maxbibnames=6, minbibnames=3"),
    ("ieee-comp", "numeric-comp", "sorting=none, giveninits, maxbibnames=6, minbibnames=3"),
    ("ieee", "numeric-ieee", "sorting=none, giveninits, maxbibnames=6, minbibnames=3, mincitenames=3"),
    ("nature", "numeric-comp", "sorting=none, giveninits, maxnames=5"),
    ("science", "numeric-comp", "sorting=none, giveninits, maxnames=5"),
    ("phys", "numeric-comp", "sorting=none, giveninits, maxbibnames=999"),
    ("chem", "numeric-comp", "sorting=none, giveninits, maxbibnames=15"),
    ("vancouver", "numeric-comp", "sorting=none, giveninits, maxbibnames=6, minbibnames=6"),
    ("lncs", "numeric-comp", "sorting=nyt, giveninits, maxbibnames=99"),
    ("acmnumeric", "numeric-comp", "sorting=nyt, maxbibnames=99"),
    ("acmauthoryear", "authoryear-comp", "maxcitenames=2, maxbibnames=99"),
    ("apa", "authoryear-comp", "giveninits, natbib, maxcitenames=2, maxbibnames=20, minbibnames=19"),
    ("chicago-authordate", "authoryear-comp", "maxbibnames=10, minbibnames=7"),
    ("mla", "authortitle-terse", ""),
    ("trad-alpha", "alphabetic", "maxalphanames=4, minalphanames=3, maxbibnames=99"),
    ("trad-unsrt", "numeric", "sorting=none, maxbibnames=99"),
    ("trad-abbrv", "numeric", "sorting=nyt, giveninits, maxbibnames=99"),
    ("trad-plain", "numeric", "sorting=nyt, maxbibnames=99"),
    ("verbose", "authortitle", ""),
];

/// A style, as a family and a variant of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct CitationStyle<'o> {
    pub family: Family,
    pub variant: &'o str,
}

impl<'o> CitationStyle<'o> {
    /// The style `name`, the options that it sets, and whether mathc has that very style.
    fn resolve(name: &'o str) -> (Self, &'static str, bool) {
        let name = name.trim_start_matches("ext-");
        let other = OTHERS.iter().find(|(start, ..)| name.starts_with(start));
        let (standard, options) =
            other.map_or((name, ""), |&(_, standard, options)| (standard, options));

        let (family, variant) = standard.split_once('-').unwrap_or((standard, ""));
        let family = match family {
            "numeric" => Some(Family::Numeric),
            "alphabetic" => Some(Family::Alphabetic),
            "authoryear" => Some(Family::AuthorYear),
            "authortitle" => Some(Family::AuthorTitle),
            _ => None,
        };
        let is_own = family.is_some() && other.is_none() && VARIANTS.contains(&variant);
        let style = Self {
            family: family.unwrap_or_default(),
            variant,
        };
        (style, options, is_own || name.starts_with("ieee"))
    }

    /// The style `name`, or else the nearest that mathc has.
    pub fn named(name: &'o str) -> Self {
        Self::resolve(name).0
    }

    pub fn compresses(self) -> bool {
        self.variant.ends_with("comp") || self.variant == "ieee"
    }

    fn defaults(self) -> &'static str {
        match self.family {
            Family::Numeric => "",
            Family::Alphabetic => "sorting=anyt",
            Family::AuthorYear => "sorting=nyt, uniquename, uniquelist",
            Family::AuthorTitle => "uniquename, uniquelist",
        }
    }
}

/// The most names that are shown in full, and how many are left of a longer list.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub most: usize,
    pub least: usize,
}

impl Limit {
    /// How many of `count` names are shown. `unique` are needed to tell the list from others.
    pub fn shown(self, count: usize, unique: usize) -> usize {
        match count > self.most {
            true => self.least.max(unique).clamp(1, count),
            false => count,
        }
    }
}

#[derive(Clone)]
pub(super) struct Options<'o> {
    pub cite_style: &'o str,
    pub bib_style: &'o str,
    pub sorting: &'o str,
    pub cite_names: Limit,
    pub bib_names: Limit,
    pub sort_names: Limit,
    pub alpha_names: Limit,
    pub unique_names: Uniqueness,
    pub unique_lists: bool,
    pub sorts_citations: bool,
    pub has_initials: bool,
    pub uses_prefix: bool,
    pub is_dashed: bool,
    pub defers_numbers: bool,
    /// Whether a comma follows the names in a citation, as with natbib.
    pub is_like_natbib: bool,
    pub backend: Backend,
    pub shows_only_years: bool,
    /// The fields that are not printed.
    pub hidden: Vec<Field>,
}

impl<'o> Options<'o> {
    pub fn read(list: &'o str) -> Self {
        let limit = Limit { most: 3, least: 1 };
        let mut options = Self {
            cite_style: "numeric",
            bib_style: "numeric",
            sorting: "nty",
            cite_names: limit,
            bib_names: limit,
            sort_names: limit,
            alpha_names: limit,
            unique_names: Uniqueness::None,
            unique_lists: false,
            sorts_citations: false,
            has_initials: false,
            uses_prefix: false,
            is_dashed: true,
            defers_numbers: false,
            is_like_natbib: false,
            backend: Backend::Biber,
            shows_only_years: false,
            hidden: Vec::new(),
        };

        // The styles are loaded first, so any option overrides what they set.
        for (key, value) in key_values(list) {
            match (key, value) {
                ("style", Some(name)) => (options.cite_style, options.bib_style) = (name, name),
                ("citestyle", Some(name)) => options.cite_style = name,
                ("bibstyle", Some(name)) => options.bib_style = name,
                _ => {}
            }
        }
        let (_, of_bib_style, _) = CitationStyle::resolve(options.bib_style);
        let (style, of_cite_style, _) = CitationStyle::resolve(options.cite_style);
        options.sorts_citations = style.compresses();
        for list in [of_bib_style, style.defaults(), of_cite_style, list] {
            options.apply(list);
        }

        if options.backend != Backend::Biber {
            (options.unique_names, options.unique_lists) = (Uniqueness::None, false);
        } else if options.has_initials {
            options.unique_names = options.unique_names.min(Uniqueness::ByInitials);
        }
        options
    }

    pub fn apply(&mut self, list: &'o str) {
        for (key, value) in key_values(list) {
            let value = value.unwrap_or("true");
            let is_on = value != "false";
            match key {
                "sorting" => self.sorting = value,
                "sortcites" => self.sorts_citations = is_on,
                "giveninits" | "firstinits" => self.has_initials = is_on,
                "useprefix" => self.uses_prefix = is_on,
                "dashed" => self.is_dashed = is_on,
                "defernumbers" => self.defers_numbers = is_on,
                "natbib" => self.is_like_natbib = is_on,
                "backend" if value == "biber" => self.backend = Backend::Biber,
                "backend" if value == "bibtex" => self.backend = Backend::Bibtex,
                "backend" => self.backend = Backend::Bibtex8,
                "date" | "alldates" => self.shows_only_years = value == "year",
                "uniquelist" => self.unique_lists = is_on,
                "uniquename" if !is_on => self.unique_names = Uniqueness::None,
                "uniquename" if value.ends_with("init") => {
                    self.unique_names = Uniqueness::ByInitials
                }
                "uniquename" => self.unique_names = Uniqueness::ByGivenNames,
                "url" => self.show(&[Field::Url, Field::UrlDate], is_on),
                "doi" => self.show(&[Field::Doi], is_on),
                "eprint" => self.show(&[Field::Eprint], is_on),
                "isbn" => self.show(&[Field::Isbn, Field::Issn, Field::Isrn], is_on),
                _ => _ = self.limit_names(key, value),
            }
        }
    }

    fn show(&mut self, fields: &[Field], is_shown: bool) {
        self.hidden.retain(|field| !fields.contains(field));
        if !is_shown {
            self.hidden.extend(fields);
        }
    }

    /// Applies an option such as `maxcitenames`, if `key` is one.
    fn limit_names(&mut self, key: &str, value: &str) -> Option<()> {
        let (bound, scope) = key.strip_suffix("names")?.split_at_checked(3)?;
        let limits = match scope {
            "" => vec![
                &mut self.cite_names,
                &mut self.bib_names,
                &mut self.sort_names,
            ],
            "bib" => vec![&mut self.bib_names, &mut self.sort_names],
            "cite" => vec![&mut self.cite_names],
            "sort" => vec![&mut self.sort_names],
            "alpha" => vec![&mut self.alpha_names],
            _ => return None,
        };

        for limit in limits {
            match bound {
                "max" => limit.most = value.parse().ok()?,
                _ => limit.least = value.parse().ok()?,
            }
        }
        Some(())
    }

    /// The first of its styles for which another stands in.
    pub fn foreign_style(&self) -> Option<&'o str> {
        let mut names = [self.cite_style, self.bib_style].into_iter();
        names.find(|name| !CitationStyle::resolve(name).2)
    }
}
