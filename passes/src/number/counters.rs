//! LaTeX's counters.

use mathc_ir::command::Declaration;
use rustc_hash::FxHashMap;

use super::event::{Pattern, Piece};
use crate::expand::roman;

/// What the standard classes reset: each counter, with those that it resets.
const STANDARD: &[(&str, &[&str])] = &[
    (
        "chapter",
        &["section", "equation", "figure", "table", "footnote"],
    ),
    ("section", &["subsection"]),
    ("subsection", &["subsubsection"]),
    ("subsubsection", &["paragraph"]),
    ("paragraph", &["subparagraph"]),
];

pub(super) struct Counters<'e> {
    values: FxHashMap<&'e str, i32>,
    resets: FxHashMap<&'e str, Vec<&'e str>>,
    aliases: FxHashMap<&'e str, &'e str>,
    saved: FxHashMap<&'e str, String>,
}

/// `value` as `\arabic`, `\alph` or their kin show it.
pub(crate) fn styled(value: i32, style: &str) -> String {
    let pick = |choices: &str| {
        choices
            .chars()
            .nth(usize::try_from(value).ok()?.checked_sub(1)?)
            .map(String::from)
    };
    let shown = match style {
        _ if value == 0 && style != "arabic" => Some(String::new()),
        "roman" | "Roman" if value < 100_000 => Some(roman(value)),
        "alph" | "Alph" => pick("abcdefghijklmnopqrstuvwxyz"),
        "nonzero" => Some(format!("{value}.")),
        "fnsymbol" => pick("∗†‡§¶‖"),
        _ => None,
    };
    let shown = shown.unwrap_or_else(|| value.to_string());
    if style.starts_with(char::is_uppercase) {
        shown.to_uppercase()
    } else {
        shown
    }
}

impl<'e> Counters<'e> {
    pub fn new() -> Self {
        let resets = STANDARD
            .iter()
            .map(|&(counter, others)| (counter, others.to_vec()))
            .collect();
        Self {
            values: FxHashMap::default(),
            resets,
            aliases: FxHashMap::default(),
            saved: FxHashMap::default(),
        }
    }

    fn real(&self, name: &'e str) -> &'e str {
        self.aliases.get(name).copied().unwrap_or(name)
    }

    fn value(&self, name: &'e str) -> i32 {
        self.values.get(self.real(name)).copied().unwrap_or(0)
    }

    pub fn declare(
        &mut self,
        declaration: Declaration,
        [name, other]: &'e [String; 2],
        argument: &'e Pattern,
    ) {
        let amount = other.parse().unwrap_or_else(|_| self.value(other));
        match declaration {
            Declaration::Step => {
                self.values
                    .insert(self.real(name), self.value(name).saturating_add(1));
                self.reset_within(name);
            }
            Declaration::Set => _ = self.values.insert(self.real(name), amount),
            Declaration::Add => {
                _ = self
                    .values
                    .insert(self.real(name), self.value(name).saturating_add(amount))
            }
            Declaration::Within => self.resets.entry(self.real(other)).or_default().push(name),
            Declaration::Without => self
                .resets
                .entry(self.real(other))
                .or_default()
                .retain(|reset| reset != name),
            Declaration::Alias => _ = self.aliases.insert(name, self.real(other)),
            Declaration::Save => _ = self.saved.insert(name, self.show(argument, |_| None)),
            _ => {}
        }
    }

    fn reset_within(&mut self, stepped: &'e str) {
        let mut reached = vec![self.real(stepped)];
        let mut index = 0;
        while let Some(&counter) = reached.get(index) {
            for &inner in self.resets.get(counter).into_iter().flatten() {
                if !reached.contains(&self.real(inner)) {
                    reached.push(self.real(inner));
                }
            }
            index += 1;
        }
        reached[1..]
            .iter()
            .for_each(|counter| _ = self.values.remove(counter));
    }

    /// `pattern` as it reads now, with the text of each label that `label` knows.
    pub fn show(&self, pattern: &'e Pattern, label: impl Fn(&str) -> Option<String>) -> String {
        let piece = |piece: &'e Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Counter { style, name } if style == "saved" => {
                self.saved.get(name.as_str()).cloned().unwrap_or_default()
            }
            Piece::Counter { style, name } => styled(self.value(name), style),
            Piece::Label(name) => label(name).unwrap_or_else(|| "??".to_owned()),
        };
        super::plain::shortened(pattern.iter().map(piece).collect())
    }
}
