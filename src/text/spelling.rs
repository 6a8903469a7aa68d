//! Which known names a mistyped one was probably meant to be, by Damerau-Levenshtein edit distance.

/// A short word is equally near to dozens of others, and more than this would not help.
const MAX_SUGGESTIONS: usize = 3;
/// Comparing costs the product of two lengths, and nobody types a longer word.
const MAX_WORD_CHARACTERS: usize = 64;

/// The few of `known` that are nearest to `word`, if any is near. Letter case is ignored.
pub(crate) fn nearest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let lower = word.to_lowercase();
    let length = lower.chars().count();
    let max_distance = match length {
        2..=5 => 1,
        6..=MAX_WORD_CHARACTERS => 2,
        _ => 0,
    };
    let distance = |other: &str| match max_distance {
        _ if other.chars().count().abs_diff(length) > max_distance => None,
        0 => (other.to_lowercase() == lower).then_some(0),
        _ => Some(strsim::osa_distance(&lower, &other.to_lowercase()))
            .filter(|&distance| distance <= max_distance),
    };
    let others = known.filter(|&other| other != word);
    let mut near: Vec<(usize, &str)> = others.filter_map(|other| Some((distance(other)?, other))).collect();
    near.sort_unstable();
    near.dedup();
    near.iter()
        .take_while(|(distance, _)| *distance == near[0].0)
        .take(MAX_SUGGESTIONS)
        .map(|&(_, other)| other)
        .collect()
}

/// The end of a message about a `name` that is not among the `known` ones. It is empty if none is near.
pub(crate) fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    nearest(name, known).first().map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
}
