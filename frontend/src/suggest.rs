//! "Did you mean".

/// The candidate that `typed` is most likely a misspelling of, if any is close.
pub fn closest<'c>(typed: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    closest_within(typed, (typed.len() / 3).clamp(1, 3), candidates)
}

/// The nearest candidate that is at most `edits` slips away from `typed`.
pub(crate) fn closest_within<'c>(
    typed: &str,
    edits: usize,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<&'c str> {
    let shared_start = |name: &str| {
        name.bytes()
            .zip(typed.bytes())
            .take_while(|(a, b)| a == b)
            .count()
    };
    let letters = |name: &str| name.bytes().fold(0_u32, |set, byte| set | 1 << (byte & 31));
    let typed_letters = letters(typed);
    candidates
        .into_iter()
        .filter(|name| name.len().abs_diff(typed.len()) <= edits)
        // An edit adds one letter and takes one away at most, and this is far quicker to check.
        .filter(|name| (letters(name) ^ typed_letters).count_ones() as usize <= 2 * edits)
        .map(|name| {
            (
                if name.eq_ignore_ascii_case(typed) {
                    0
                } else {
                    strsim::osa_distance(typed, name)
                },
                name,
            )
        })
        .filter(|&(distance, _)| distance <= edits)
        // Among equals, swapped letters are the likeliest slip, and people get the start of a name right.
        .min_by_key(|&(distance, name)| {
            (
                distance,
                !is_anagram(typed, name),
                usize::MAX - shared_start(name),
                name,
            )
        })
        .map(|(_, name)| name)
}

fn is_anagram(first: &str, second: &str) -> bool {
    let sorted = |text: &str| {
        let mut bytes = text.as_bytes().to_vec();
        bytes.sort_unstable();
        bytes
    };
    sorted(first) == sorted(second)
}
