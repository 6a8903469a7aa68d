//! Sentences written `word/TAG`.
//!
//! The terminals become `word/TAG` for what the lexicon has, and `/TAG` for any other word with that tag.
//! `word/` leaves the tag open, and has all of the word's entries.

use super::{spelling::look_up, word_classes::look_up_any};
use crate::{
    Numbered,
    rules::{Piece, Rule, RuleSet, WordId},
};

const NO_TAG: &str = "";

/// Rewrites the lexical rules for tagged input, and gives the words they had.
pub(super) fn tag_lexicon(rules: &mut RuleSet) -> Numbered<String> {
    let lexicon = std::mem::take(&mut rules.words);
    let mut takes_any_word = vec![false; rules.symbols.len()];
    for rule in std::mem::take(&mut rules.rules) {
        let Some(word) = rule.words().next() else {
            rules.add_rule(rule);
            continue;
        };
        let label = rules[rule.head].name.clone();
        let is_new = !std::mem::replace(&mut takes_any_word[rule.head.index()], true);
        for tag in tags(&label).chain([NO_TAG]) {
            let mut add = |word: &str, production| {
                let strings = vec![vec![Piece::Word(rules.add_word(&format!("{word}/{tag}")))]];
                rules.add_rule(Rule { strings: strings.into(), production, ..rule.clone() });
            };
            add(&lexicon[word.index()], rule.production);
            if is_new && tag != NO_TAG {
                add("", None);
            }
        }
    }
    lexicon
}

/// The tags that select a label: itself, and itself without function, morphology or state split.
fn tags(label: &str) -> impl Iterator<Item = &str> {
    // No treebank stacks more marks than this, and the number of terminals stays linear.
    const MAX_MARKS: usize = 16;
    let shortened = label.match_indices(['-', '@', '^', '/']).take(MAX_MARKS).map(|(at, _)| &label[..at]);
    shortened.chain([label]).filter(|tag| !tag.is_empty() && !tag.contains('/'))
}

/// The word of a token `word/TAG`. A token without a tag is its own word.
pub(crate) fn untagged(token: &str) -> &str {
    token.rsplit_once('/').map_or(token, |(word, _tag)| word)
}

pub(super) fn word(
    rules: &RuleSet,
    lexicon: &Numbered<String>,
    token: &str,
    has_classes: bool,
) -> Option<WordId> {
    let (word, tag) = token.rsplit_once('/')?;
    let with_tag = |word: &str| rules.word(&format!("{word}/{tag}"));
    let listed = if has_classes {
        look_up_any(word, with_tag)
    } else {
        look_up(word, |word| lexicon.get(word)).and_then(|word| with_tag(word))
    };
    listed.or_else(|| with_tag(""))
}
