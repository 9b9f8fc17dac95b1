//! How a layout writes a list of people.

use super::syntax::Layout;
use crate::bibliography::text::{Rules, split_names};

#[derive(Clone)]
pub(in crate::bibliography) struct NameList {
    /// The patterns for any name, for those that start an entry, and for the first of these.
    pub pattern: String,
    pub lead: String,
    pub first_of_lead: String,
    pub between: String,
    pub between_two: String,
    pub before_last: String,
    /// What stands for the names that are left out, after one name and after several.
    pub others: [String; 2],
    /// A list with more names than the first number is cut to the second.
    pub most: Option<(usize, usize)>,
}

impl NameList {
    pub fn of(layout: &Layout) -> Self {
        let setting = |names: &[&str]| {
            let found = names.iter().find_map(|name| layout.setting(name));
            found.unwrap_or_default().to_owned()
        };
        let most = || {
            let (most, kept) = layout.setting("most names")?.split_once(' ')?;
            most.parse().ok().zip(kept.parse().ok())
        };

        Self {
            pattern: setting(&["names"]),
            lead: setting(&["lead", "names"]),
            first_of_lead: setting(&["first of lead", "lead", "names"]),
            between: setting(&["between names"]),
            between_two: setting(&["between two"]),
            before_last: setting(&["before last"]),
            others: [setting(&["others"]), setting(&["others"])],
            most: most(),
        }
    }

    /// The people of `list`, of whom at least `unique_count` are shown.
    pub fn people(&self, list: &str, is_lead: bool, unique_count: usize, rules: Rules) -> String {
        let mut names = split_names(list);
        let mut has_more = names.pop_if(|last| *last == "others").is_some();
        if let Some((most, kept)) = self.most
            && names.len() > most.max(kept).max(unique_count)
        {
            names.truncate(kept.max(unique_count).max(1));
            has_more = true;
        }

        let pattern = |index| match (is_lead, index) {
            (false, _) => &self.pattern,
            (true, 0) => &self.first_of_lead,
            (true, _) => &self.lead,
        };
        let formatted = names.iter().enumerate();
        let formatted = formatted.map(|(index, name)| rules.formatted(name, pattern(index)));
        self.join(&formatted.collect::<Vec<_>>(), has_more)
    }

    /// `items` as one list, to which "et al." is added if it `has_more`.
    pub fn join(&self, items: &[impl AsRef<str>], has_more: bool) -> String {
        let mut text = String::new();
        for (index, item) in items.iter().enumerate() {
            text += match index {
                0 => "",
                _ if has_more || index + 1 < items.len() => &self.between,
                1 => &self.between_two,
                _ => &self.before_last,
            };
            text += item.as_ref();
        }

        if has_more {
            text += &self.others[usize::from(items.len() > 1)];
        }
        text
    }
}
