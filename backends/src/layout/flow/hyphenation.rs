//! Where a word may be cut at the end of a line.

use hypher::Lang;

/// The patterns for the language with this `tag`, such as `de-AT`. A language that has none is not hyphenated.
pub(super) fn patterns_for(tag: &str) -> Option<Lang> {
    let code = tag.split('-').next()?.as_bytes().try_into().ok()?;
    Lang::from_iso(code)
}

/// Where a word may be cut, by the rules of its `language`, and whether that needs a hyphen.
pub(super) fn break_points(word: &[char], language: Option<Lang>) -> Vec<(usize, bool)> {
    const LENGTHS: std::ops::Range<usize> = 6..60;
    let is_dash = |letter: &char| matches!(letter, '-' | '–' | '—');
    if word.iter().any(is_dash) {
        return (2..word.len().saturating_sub(1))
            .filter(|&end| is_dash(&word[end - 1]))
            .map(|end| (end, false))
            .collect();
    }
    let start = word
        .iter()
        .take_while(|letter| !letter.is_alphabetic())
        .count();
    let letters: String = word[start..]
        .iter()
        .take_while(|letter| letter.is_alphabetic())
        .collect();
    let Some(language) = language.filter(|_| LENGTHS.contains(&letters.chars().count())) else {
        return Vec::new();
    };
    let mut end = start;
    let mut points: Vec<_> = hypher::hyphenate(&letters, language)
        .map(|syllable| {
            end += syllable.chars().count();
            (end, true)
        })
        .collect();
    points.pop();
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cuts(word: &str, tag: &str) -> Vec<usize> {
        let letters: Vec<_> = word.chars().collect();
        break_points(&letters, patterns_for(tag))
            .into_iter()
            .map(|(end, _)| end)
            .collect()
    }

    #[test]
    fn a_word_is_cut_by_the_rules_of_its_language() {
        assert_eq!(cuts("Größenordnung", "de-AT"), [3, 6, 9]);
        assert_eq!(cuts("математика", "ru"), [2, 4, 6, 8]);
        assert_eq!(cuts("mathematics", "en"), [4, 5, 8]);
        assert_eq!(cuts("mathematics", "tlh"), [0; 0]);
    }
}
