//! Words that hold white space.
//!
//! A line is cut at white space, so `'San Remo'` becomes the two words `San` and `Remo`. But a grammar of single
//! characters that has the word `' '` sees the spaces of its input, so there `', '` becomes `,` and ` `.

use super::{Format, wording::spaced_word};
use crate::{
    rules::{Piece, RuleSet},
    text::Report,
};

/// The rules with each word that holds spaces cut into the words of a line, if there is such a word.
pub(crate) fn split_spaced_words(rules: &RuleSet, format: Format) -> Option<RuleSet> {
    let needs_cutting = |word: &String| has_space(word) && word.chars().nth(1).is_some();
    if !splits_words(format) || !rules.words.iter().any(needs_cutting) {
        return None;
    }
    let sees_spaces = sees_spaces(rules);
    let mut split = rules.clone();
    split.words.clear();
    let mut cut = |word: &String| -> Vec<Piece> {
        let by_character = has_space(word) && sees_spaces || is_blank(word);
        let parts: Vec<&str> = if by_character {
            word.split_inclusive(|_| true).collect()
        } else {
            word.split_whitespace().collect()
        };
        parts.into_iter().map(|part| Piece::Word(split.add_word(part))).collect()
    };
    let parts: Vec<Vec<Piece>> = rules.words.iter().map(&mut cut).collect();
    for rule in split.rules.iter_mut().filter(|rule| rule.words().next().is_some()) {
        for string in rule.strings.iter_mut() {
            let pieces = string.iter().flat_map(|piece| match piece {
                Piece::Word(word) => &parts[word.index()][..],
                Piece::Child { .. } => std::slice::from_ref(piece),
            });
            *string = pieces.copied().collect();
        }
    }
    Some(split)
}

/// Warns once of each word with white space that no line can match.
pub(super) fn warn_of_unmatchable(rules: &RuleSet, format: Format, report: &mut Report) {
    if !rules.words.iter().any(|word| has_space(word)) || splits_words(format) && sees_spaces(rules) {
        return;
    }
    let is_unmatchable = |word: &String| if splits_words(format) { is_blank(word) } else { has_space(word) };
    let mut unwarned: Vec<bool> = rules.words.iter().map(is_unmatchable).collect();
    for rule in &rules.rules {
        for word in rule.words().filter(|word| std::mem::take(&mut unwarned[word.index()])) {
            let message = if splits_words(format) {
                "this rule has a word of white space alone, which only a line that is cut into characters can match".into()
            } else {
                spaced_word(&rules[word])
            };
            report.warning(rule.place.clone(), message);
        }
    }
}

fn splits_words(format: Format) -> bool {
    matches!(format, Format::Nltk | Format::Mcfg)
}

/// Whether some word is white space alone, and the others are single characters but for their spaces.
fn sees_spaces(rules: &RuleSet) -> bool {
    let mut parts = rules.words.iter().flat_map(|word| word.split_whitespace());
    rules.words.iter().any(|word| is_blank(word)) && parts.all(|part| part.chars().nth(1).is_none())
}

fn has_space(word: &str) -> bool {
    word.contains(char::is_whitespace)
}

fn is_blank(word: &str) -> bool {
    word.trim_start().is_empty()
}
