//! Sets entries by the templates of a layout. `syntax` describes those.

mod names;
mod syntax;
mod values;
mod words;
mod writer;

pub(super) use self::names::NameList;
pub(super) use self::syntax::Layout;
use self::syntax::Node;
pub(super) use self::words::Words;
use self::writer::Writer;
use super::entry::{Entry, Field};
use super::text::Rules;

/// A layout, with all else that it needs.
pub(super) struct Setter<'s> {
    pub layout: &'static Layout,
    pub names: NameList,
    pub words: &'s Words<'s>,
    pub rules: Rules,
    /// What stands for the people who also lead the entry before.
    pub same_lead: Option<&'static str>,
    /// Whether an entry stands within a sentence, and so has no period at its end.
    pub is_within_sentence: bool,
}

/// One entry on its way through a template.
struct Setting<'s> {
    setter: &'s Setter<'s>,
    entry: &'s Entry<'s>,
    /// What is written in place of its lead.
    dash: Option<&'static str>,
    out: Writer,
}

impl<'s> Setter<'s> {
    pub fn new(layout: &'static Layout, words: &'s Words<'s>, rules: Rules) -> Self {
        Self {
            layout,
            names: NameList::of(layout),
            words,
            rules,
            same_lead: layout.setting("same lead").filter(|dash| !dash.is_empty()),
            is_within_sentence: false,
        }
    }

    /// The text of `entry`, which comes after `previous` in its list.
    pub fn set(&self, entry: &Entry<'_>, previous: Option<&Entry<'_>>) -> String {
        let has_same_lead = previous
            .filter(|_| self.same_lead.is_some())
            .is_some_and(|previous| {
                let lead = |entry| {
                    Entry::lead(entry)
                        .map(|list| self.names.people(list, true, usize::MAX, self.rules))
                };
                lead(entry).is_some() && lead(entry) == lead(previous)
            });
        let mut setting = Setting {
            setter: self,
            entry,
            dash: self.same_lead.filter(|_| has_same_lead),
            out: Writer::new(self.layout.setting("punctuation").is_some()),
        };

        // An unknown type must not be taken for a part, such as `who`.
        let is_type = entry.has_known_type();
        let template = self.layout.template(&entry.kind).filter(|_| is_type);
        setting.write(
            template
                .or_else(|| self.layout.template("misc"))
                .unwrap_or_default(),
        );
        setting.out.finish(!self.is_within_sentence)
    }
}

impl Setting<'_> {
    fn value(&self, name: &str, form: &str) -> String {
        match (self.dash, Field::named(name)) {
            (Some(dash), Some(field)) if form == "lead" && self.entry.has(field) => dash.to_owned(),
            (_, Some(field)) => self.setter.value(self.entry, field, form),
            (_, None) => String::new(),
        }
    }

    /// Whether `node` shows anything.
    fn shows(&self, node: &Node) -> bool {
        match node {
            Node::Text(_) | Node::Word(_) => true,
            Node::Separator(_) | Node::Test(_) => false,
            Node::Choice(choices) => self.chosen(choices).iter().any(|node| self.shows(node)),
            Node::Part(name, form) => match self.setter.layout.template(name) {
                Some(template) => template.iter().any(|node| self.shows(node)),
                None => !self.value(name, form).is_empty(),
            },
        }
    }

    fn chosen<'n>(&self, choices: &'n [Vec<Node>]) -> &'n [Node] {
        let is_lacking = |node: &Node| match node {
            Node::Part(..) => !self.shows(node),
            Node::Test(name) => !values::holds(self.entry, name),
            _ => false,
        };
        let found = choices.iter().find(|choice| !choice.iter().any(is_lacking));
        found.map_or(&[], Vec::as_slice)
    }

    fn write(&mut self, nodes: &[Node]) {
        for node in nodes {
            match node {
                Node::Text(text) => self.out.markup(text),
                Node::Separator(separator) => self.out.separate(*separator),
                Node::Word(name) if name == "closequote" => {
                    self.out.close(self.setter.words.get(name))
                }
                Node::Word(name) => self.out.word(self.setter.words.get(name)),
                Node::Test(_) => {}
                Node::Choice(choices) => self.write(self.chosen(choices)),
                Node::Part(name, form) => match self.setter.layout.template(name) {
                    Some(template) => self.write(template),
                    None => self.out.write(&self.value(name, form)),
                },
            }
        }
    }
}
