//! Finds the authors that each affiliation, address and note belongs to.

use std::ops::Range;

use mathc_ir::document::Field;

use super::Entry;

/// An author, and the fields that are theirs.
pub struct Person {
    /// The index of the entry with their name.
    pub name: usize,
    /// The indexes of their other entries.
    pub fields: Vec<usize>,
    /// The keys that they are tied to, but that no field has.
    pub loose_keys: Vec<String>,
}

/// The authors among `entries`. An entry that none of them has belongs to the document.
pub fn tie<T>(entries: &[Entry<T>]) -> Vec<Person> {
    let mut people = Vec::<Person>::new();
    // The authors whom a field without a key belongs to.
    let mut group = Group::default();

    for (index, entry) in entries.iter().enumerate() {
        let owners = match entry.field {
            Field::Author => {
                group.add_author(people.len(), entry.shares_command);
                people.push(Person {
                    name: index,
                    fields: Vec::new(),
                    loose_keys: Vec::new(),
                });
                continue;
            }
            Field::Ties => {
                let keys = entry
                    .key
                    .split(',')
                    .map(str::trim)
                    .filter(|key| !key.is_empty());
                let keys: Vec<_> = keys.map(str::to_owned).collect();
                for person in &mut people[group.latest(entry.shares_command)] {
                    person.loose_keys.extend_from_slice(&keys);
                }
                continue;
            }
            _ if !is_personal(entry.field) => continue,
            field if !entry.key.is_empty() => {
                group.is_closed |= field == Field::Affiliation;
                continue;
            }
            _ => group.owners(&entries[index..]),
        };
        for person in &mut people[owners] {
            person.fields.push(index);
        }
    }

    // The only affiliation is everyone's, even if it has a key that no author is tied to.
    let mut affiliations =
        (0..entries.len()).filter(|&index| entries[index].field == Field::Affiliation);
    if let (Some(only), None) = (affiliations.next(), affiliations.next())
        && !entries[only].key.is_empty()
        && people.iter().all(|person| person.loose_keys.is_empty())
    {
        people
            .iter_mut()
            .for_each(|person| person.fields.insert(0, only));
    }

    // A field with a key may come before or after the authors who are tied to it.
    for person in &mut people {
        let (keys, mut keyed) = (std::mem::take(&mut person.loose_keys), Vec::new());
        for key in keys {
            let has_key = |&index: &usize| {
                is_personal(entries[index].field) && same_key(&entries[index].key, &key)
            };
            let count = keyed.len();
            keyed.extend((0..entries.len()).filter(has_key));
            if keyed.len() == count && !person.loose_keys.contains(&key) {
                person.loose_keys.push(key);
            }
        }
        person.fields.splice(..0, keyed);
    }
    people
}

/// Whether two keys match. Some classes write one as a setting, such as `id=pond`.
fn same_key(first: &str, second: &str) -> bool {
    let [first, second] = [first, second].map(|key| {
        key.rsplit('=')
            .next()
            .unwrap_or(key)
            .trim_matches(['{', '}', ' '])
    });
    first == second
}

fn is_personal(field: Field) -> bool {
    use Field::*;
    matches!(field, Affiliation | Address | Email | Orcid | Url | Note)
}

/// The authors who have been named since the last affiliation, by their indexes.
#[derive(Default)]
struct Group {
    all: Range<usize>,
    /// Those of the latest command, or the one whom the latest address has gone to.
    latest: Range<usize>,
    /// Whether an affiliation has followed, so that the next author starts another group.
    is_closed: bool,
    /// Whether more than one address follows them.
    has_several_addresses: bool,
    /// A kind of field that is being dealt out, one to each author, and who gets the next.
    dealt: Vec<(Field, usize)>,
}

impl Group {
    fn add_author(&mut self, index: usize, shares_command: bool) {
        if self.is_closed {
            *self = Self {
                all: index..index,
                latest: index..index,
                ..Self::default()
            };
        }
        self.dealt.clear();
        self.all.end = index + 1;
        self.latest = if shares_command {
            self.latest.start
        } else {
            index
        }..index + 1;
    }

    /// The authors of the latest command, or the very last for a field `within_name`.
    fn latest(&self, within_name: bool) -> Range<usize> {
        match within_name {
            true => self.all.end.saturating_sub(1)..self.all.end,
            false => self.latest.clone(),
        }
    }

    /// Whom the first of `rest` belongs to.
    fn owners<T>(&mut self, rest: &[Entry<T>]) -> Range<usize> {
        let Entry {
            field,
            shares_command,
            ..
        } = rest[0];
        self.is_closed |= matches!(field, Field::Affiliation | Field::Address);
        if shares_command {
            return self.latest(true);
        }
        if field == Field::Affiliation {
            return self.all.clone();
        }
        if let Some(owner) = self.deal(rest) {
            self.latest = owner..owner + 1;
        } else if field == Field::Address && self.all.len() > 1 {
            // One address is that of them all. Of several, nothing tells whose each is.
            return if self.has_several_addresses {
                0..0
            } else {
                self.all.clone()
            };
        }

        // One address on the net is not that of several people.
        match field {
            Field::Email | Field::Orcid | Field::Url if self.latest.len() > 1 => 0..0,
            _ => self.latest.clone(),
        }
    }

    /// If as many fields of one kind follow as there are authors, each has one. Tells whose the first of `rest` is.
    fn deal<T>(&mut self, rest: &[Entry<T>]) -> Option<usize> {
        let field = rest[0].field;
        if let Some((_, next)) = self.dealt.iter_mut().find(|(dealt, _)| *dealt == field) {
            let owner = std::mem::replace(next, *next + 1);
            return self.all.contains(&owner).then_some(owner);
        }

        let before_author = rest.iter().take_while(|entry| entry.field != Field::Author);
        let count = before_author.filter(|entry| entry.field == field).count();
        self.has_several_addresses |= field == Field::Address && count > 1;
        let is_dealt = field != Field::Note && count > 1 && count == self.all.len();
        self.dealt.push((
            field,
            if is_dealt {
                self.all.start + 1
            } else {
                self.all.end
            },
        ));
        is_dealt.then_some(self.all.start)
    }
}
