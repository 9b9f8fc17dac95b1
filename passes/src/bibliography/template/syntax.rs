//! The files of `passes/styles/`, each of which says how one family of styles sets its entries.
//!
//! A line is `name = text`, and an indented line continues it. The text is a setting, or the template of a type of entry
//! or of a part of one:
//!
//! ```text
//! article = <author>. <title:sentence>. [\emph{<journal>}], [vol.~<volume>], <year>.
//! ```
//!
//! | Written | Gives |
//! |---|---|
//! | `<name>` | The template of that name, or else the field. `<field:form>` is one of the forms in `values.rs`. |
//! | `<@name>` | One of the fixed words. |
//! | `<?name>` | Nothing, but it is lacking unless the entry has that field, or the test in `values.rs` holds. |
//! | `[a\|b]` | The first choice that lacks none of its own `<…>`. `\[` and `\]` are brackets. |
//! | `. ` `: ` `; ` `, ` or a space | A separator. Of those between two texts, only the strongest is written. |
//!
//! All else is TeX. So the period of an abbreviation is followed by `~` or `\ `.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::writer::Separator;

macro_rules! files {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../../styles/", $name, ".txt")))),*] };
}

/// Each file comes after the one that it is `like`.
static FILES: &[(&str, &str)] = files! {
    "common" "acm" "acm-reference" "ams" "apalike" "aps" "astronomy" "mnras" "chemistry" "chicago" "apa" "elsevier"
    "elsevier-harvard" "ieee" "jhep" "lncs" "springer" "nature" "siam"
    "biblatex" "biblatex-authortitle" "biblatex-authoryear" "biblatex-ieee"
};

#[derive(Clone, Debug)]
pub(super) enum Node {
    Text(String),
    Separator(Separator),
    /// A template or a field, and its form.
    Part(String, String),
    Word(String),
    Test(String),
    Choice(Vec<Vec<Node>>),
}

/// One file, with what it inherits.
#[derive(Clone, Default)]
pub(in crate::bibliography) struct Layout {
    lines: FxHashMap<&'static str, (String, Vec<Node>)>,
}

impl Layout {
    /// The layout in the file `name`, or else what all have in common.
    pub fn named(name: &str) -> &'static Self {
        static ALL: LazyLock<FxHashMap<&str, Layout>> = LazyLock::new(|| {
            let mut all = FxHashMap::default();
            for &(name, text) in FILES {
                all.insert(name, Layout::read(text, &all));
            }
            all
        });
        ALL.get(name).unwrap_or_else(|| &ALL["common"])
    }

    fn read(file: &'static str, earlier: &FxHashMap<&str, Self>) -> Self {
        let mut lines: Vec<(&str, String)> = Vec::new();
        for line in file.lines().filter(|line| !line.starts_with('%')) {
            match (
                line.strip_prefix(' '),
                lines.last_mut(),
                line.split_once(" ="),
            ) {
                (Some(more), Some((_, text)), _) => text.extend([" ", more.trim()]),
                (_, _, Some((name, text))) => {
                    lines.push((name, text.trim().trim_matches('"').to_owned()))
                }
                _ => {}
            }
        }

        let like = lines.iter().find(|(name, _)| *name == "like");
        let parent = earlier.get(like.map_or("common", |(_, parent)| parent));
        let mut layout = parent.cloned().unwrap_or_default();
        for (name, text) in lines {
            let template = sequence(&mut text.as_str());
            layout.lines.insert(name, (text, template));
        }
        layout
    }

    pub fn setting(&self, name: &str) -> Option<&str> {
        self.lines.get(name).map(|(text, _)| text.as_str())
    }

    pub(super) fn template(&self, name: &str) -> Option<&[Node]> {
        self.lines.get(name).map(|(_, nodes)| nodes.as_slice())
    }
}

/// Reads `rest` up to the end of the choice that it is in.
fn sequence(rest: &mut &str) -> Vec<Node> {
    let mut nodes = Vec::new();
    while let Some(first) = rest
        .chars()
        .next()
        .filter(|first| !matches!(first, '|' | ']'))
    {
        let after = &rest[first.len_utf8()..];
        let (node, left) = match (first, Separator::of(first)) {
            ('<', _) => {
                let (inside, left) = after.split_once('>').unwrap_or((after, ""));
                (reference(inside), left)
            }
            ('[', _) => {
                *rest = after;
                (choice(rest), *rest)
            }
            (' ', _) => (Node::Separator(Separator::Space), after),
            (_, Some(separator)) if after.is_empty() || after.starts_with(' ') => {
                (Node::Separator(separator), after)
            }
            ('\\', _) if after.starts_with(['[', ']']) => {
                (Node::Text(after[..1].to_owned()), &after[1..])
            }
            ('\\', _) => {
                let (escape, left) = rest.split_at(rest.ceil_char_boundary(2));
                (Node::Text(escape.to_owned()), left)
            }
            _ => (Node::Text(first.into()), after),
        };

        *rest = left;
        match (nodes.last_mut(), node) {
            (Some(Node::Text(text)), Node::Text(more)) => *text += &more,
            (_, node) => nodes.push(node),
        }
    }
    nodes
}

/// Reads the choices after a `[`, and the `]`.
fn choice(rest: &mut &str) -> Node {
    let mut choices = vec![sequence(rest)];
    while let Some(after) = rest.strip_prefix('|') {
        *rest = after;
        choices.push(sequence(rest));
    }
    *rest = rest.strip_prefix(']').unwrap_or(rest);
    Node::Choice(choices)
}

fn reference(inside: &str) -> Node {
    match (inside.split_at_checked(1), inside.split_once(':')) {
        (Some(("@", name)), _) => Node::Word(name.to_owned()),
        (Some(("?", name)), _) => Node::Test(name.to_owned()),
        (_, Some((name, form))) => Node::Part(name.to_owned(), form.to_owned()),
        _ => Node::Part(inside.to_owned(), String::new()),
    }
}

#[cfg(test)]
mod tests {
    use super::super::values::{FORMS, TESTS};
    use super::super::words::Words;
    use super::*;
    use crate::bibliography::entry::Field;

    fn unknown_names(layout: &Layout, nodes: &[Node]) -> Vec<String> {
        let is_field = |name: &str| Field::named(name).is_some();
        let unknown = nodes.iter().flat_map(|node| match node {
            Node::Choice(choices) => unknown_names(layout, &choices.concat()),
            Node::Part(_, form) if !FORMS.contains(&form.as_str()) => vec![form.clone()],
            Node::Part(name, _) if !is_field(name) && layout.template(name).is_none() => {
                vec![name.clone()]
            }
            Node::Word(name) if Words::new("english", []).find(name).is_none() => {
                vec![name.clone()]
            }
            Node::Test(name) if !is_field(name) && !TESTS.contains(&name.as_str()) => {
                vec![name.clone()]
            }
            _ => Vec::new(),
        });
        unknown.collect()
    }

    #[test]
    fn every_name_in_a_template_is_known() {
        for (file, _) in &FILES[1..] {
            let layout = Layout::named(file);
            assert!(layout.template("misc").is_some(), "{file}");
            for (name, (_, nodes)) in &layout.lines {
                assert_eq!(
                    unknown_names(layout, nodes),
                    [""; 0],
                    "in `{name}` of {file}"
                );
            }
        }
    }
}
