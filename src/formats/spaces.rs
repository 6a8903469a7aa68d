//! Words that hold white space.
//!
//! A line is split at white space, so `'San Remo'` becomes the two words `San` and `Remo`. But a grammar of single
//! characters that has the word `' '` keeps the spaces of its input, so there `', '` becomes `,` and ` `.

use super::{Format, messages::spaced_word, writing::refuse_rule};
use crate::{
    Result,
    rules::{Piece, RuleSet},
    text::Report,
};

pub(super) const BLANK_WORD: &str =
    "this rule has a word of white space alone, which only a line that is cut into characters can match";

/// Splits the words of one grammar as a line is split.
pub(super) struct WordSplitter {
    /// Some word is white space alone, and the others are single characters but for their spaces.
    keeps_spaces: bool,
}

impl WordSplitter {
    pub fn for_words<'w>(mut words: impl Iterator<Item = &'w str> + Clone) -> Self {
        let mut parts = words.clone().flat_map(str::split_whitespace);
        Self { keeps_spaces: words.any(is_blank) && parts.all(|part| part.chars().nth(1).is_none()) }
    }

    fn for_rules(rules: &RuleSet) -> Self {
        Self::for_words(rules.words.iter().map(String::as_str))
    }

    pub fn split<'w>(&self, word: &'w str) -> Vec<&'w str> {
        if !needs_splitting(word) {
            vec![word]
        } else if self.keeps_spaces || is_blank(word) {
            word.split_inclusive(|_| true).collect()
        } else {
            word.split_whitespace().collect()
        }
    }

    pub fn is_unmatchable(&self, word: &str) -> bool {
        is_blank(word) && !self.keeps_spaces
    }
}

/// The rules with each word that holds spaces split into the words of a line, if there is such a word.
pub(crate) fn split_spaced_words(rules: &RuleSet, format: Format) -> Option<RuleSet> {
    if !splits_words(format) || !rules.words.iter().any(|word| needs_splitting(word)) {
        return None;
    }
    let splitter = WordSplitter::for_rules(rules);
    let mut split_rules = rules.clone();
    split_rules.words.clear();
    let mut split = |word: &String| -> Vec<Piece> {
        splitter.split(word).into_iter().map(|part| Piece::Word(split_rules.add_word(part))).collect()
    };
    let parts: Vec<Vec<Piece>> = rules.words.iter().map(&mut split).collect();
    for rule in split_rules.rules.iter_mut().filter(|rule| rule.words().next().is_some()) {
        for string in rule.strings.iter_mut() {
            let pieces = string.iter().flat_map(|piece| match piece {
                Piece::Word(word) => &parts[word.index()][..],
                Piece::Child { .. } => std::slice::from_ref(piece),
            });
            *string = pieces.copied().collect();
        }
    }
    Some(split_rules)
}

/// Refuses a word that a file in the format `to` would split differently from `from`, since it would then match other
/// lines. A file has only the words that its rules use, and those decide whether it keeps spaces.
pub(super) fn check_splitting(rules: &RuleSet, from: Format, to: Format) -> Result<()> {
    if !splits_words(to) || !rules.words.iter().any(|word| needs_splitting(word)) {
        return Ok(());
    }
    let before = splits_words(from).then(|| WordSplitter::for_rules(rules));
    let used: Vec<&str> = rules.rules.iter().flat_map(|rule| rule.words()).map(|word| &rules[word]).collect();
    let after = WordSplitter::for_words(used.into_iter());
    let is_split_differently = |word: &&str| {
        needs_splitting(word) && before.as_ref().is_none_or(|before| before.split(word) != after.split(word))
    };
    for rule in &rules.rules {
        if let Some(word) = rule.words().map(|word| &rules[word]).find(is_split_differently) {
            let why = format!(
                "there the word `{word}` would match a sequence of words, which it does not in {from}"
            );
            return refuse_rule(rule, to, why);
        }
    }
    Ok(())
}

/// Warns once of each word with white space that no line can match.
pub(super) fn warn_of_unmatchable(rules: &RuleSet, format: Format, report: &mut Report) {
    if !rules.words.iter().any(|word| has_space(word)) {
        return;
    }
    let splitter = WordSplitter::for_rules(rules);
    let is_unmatchable =
        |word: &String| if splits_words(format) { splitter.is_unmatchable(word) } else { has_space(word) };
    let mut unwarned: Vec<bool> = rules.words.iter().map(is_unmatchable).collect();
    for rule in &rules.rules {
        for word in rule.words().filter(|word| std::mem::take(&mut unwarned[word.index()])) {
            let message = if splits_words(format) { BLANK_WORD.into() } else { spaced_word(&rules[word]) };
            report.warning(rule.place.clone(), message);
        }
    }
}

fn splits_words(format: Format) -> bool {
    format.spec().splits_spaced_words
}

pub(super) fn needs_splitting(word: &str) -> bool {
    has_space(word) && word.chars().nth(1).is_some()
}

fn has_space(word: &str) -> bool {
    word.contains(char::is_whitespace)
}

fn is_blank(word: &str) -> bool {
    !word.is_empty() && word.trim_start().is_empty()
}
