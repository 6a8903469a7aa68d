//! Which way text runs.

use std::ops::Range;

/// Whether it is in one of the blocks that Unicode keeps for right-to-left scripts: Hebrew, Arabic and their like.
fn is_right_to_left(character: char) -> bool {
    matches!(
        character,
        '\u{590}'..='\u{8ff}'
            | '\u{fb1d}'..='\u{fdff}'
            | '\u{fe70}'..='\u{fefc}'
            | '\u{10800}'..='\u{10fff}'
            | '\u{1e800}'..='\u{1efff}'
    )
}

/// Goes by its first letter. `None` if it has none.
pub(super) fn starts_right_to_left(text: &str) -> Option<bool> {
    text.chars().find(|character| character.is_alphabetic()).map(is_right_to_left)
}

/// Whether some of the words run from right to left, and no more run the other way.
pub(crate) fn mostly_right_to_left<'w>(words: impl Iterator<Item = &'w str>) -> bool {
    let directions: Vec<bool> = words.filter_map(starts_right_to_left).collect();
    let right_to_left = directions.iter().filter(|&&is_so| is_so).count();
    right_to_left > 0 && 2 * right_to_left >= directions.len()
}

/// Puts right-to-left text between invisible left-to-right marks. A terminal that reorders such text would otherwise
/// move the word away from its branch, by swapping it with its neighbours.
pub(super) fn kept_in_place(text: String) -> String {
    if text.chars().any(is_right_to_left) { format!("\u{200e}{text}\u{200e}") } else { text }
}

/// The bytes of each stretch of right-to-left words, with whatever stands between them but other letters. Marks
/// that end a right-to-left text belong to its last stretch, so that they stand on its left.
pub(super) fn right_to_left_runs(text: &str) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut is_in_run = false;
    for (start, character) in text.char_indices() {
        if is_right_to_left(character) {
            let end = start + character.len_utf8();
            match runs.last_mut().filter(|_| is_in_run) {
                Some(run) => run.end = end,
                None => runs.push(start..end),
            }
            is_in_run = true;
        } else if character.is_alphabetic() {
            is_in_run = false;
        }
    }
    if let Some(last) = runs.last_mut().filter(|_| starts_right_to_left(text) == Some(true))
        && !text[last.end..].contains(char::is_alphanumeric)
    {
        last.end = text.len();
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::right_to_left_runs;

    #[test]
    fn a_run_takes_the_marks_of_its_own_text() {
        let runs =
            |text: &'static str| Vec::from_iter(right_to_left_runs(text).into_iter().map(|run| &text[run]));
        assert_eq!(runs("דני אכל!"), ["דני אכל!"]);
        assert_eq!(runs("דני (parse 1)"), ["דני"]);
        assert_eq!(runs("say דני!"), ["דני"]);
    }
}
