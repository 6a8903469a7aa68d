//! How converting to or from this format changes a grammar's language.
//!
//! A lexicon with `wren` also takes `Wren`, by the [retry in lower case](super::spelling). The same rules in an `.mcfg`
//! do not. One such pair is enough for a warning.

use super::{
    spelling::{escaped, look_up},
    word_classes::ANY_WORD,
};
use crate::{Diagnostic, formats::Format, rules::RuleSet};

/// Says how the language changes when `rules` go from one format to another, if only one of them has these spellings.
pub(crate) fn spelling_warning(rules: &RuleSet, from: Format, to: Format) -> Option<Diagnostic> {
    // A grammar that takes any word looks words up alike in every format.
    if (from == Format::Plcfrs) == (to == Format::Plcfrs) || rules.word(ANY_WORD).is_some() {
        return None;
    }
    let mut words = rules.rules.iter().flat_map(|rule| rule.words().map(move |word| (rule, &rules[word])));
    let (rule, word, spelling) =
        words.find_map(|(rule, word)| Some((rule, word, other_spelling(rules, word)?)))?;
    let change = if to == Format::Plcfrs { "grows" } else { "shrinks" };
    let other_format = if to == Format::Plcfrs { from } else { to };
    let behaviour = if spelling == escaped(word) {
        "reads `#LRB#` and `#RRB#` as parentheses"
    } else {
        "tries an unknown word in lower case"
    };
    let message = format!(
        "the language {change}: plcfrs {behaviour}, so it takes `{spelling}` for `{word}`, and {other_format} does not"
    );
    Some(Diagnostic::warning(rule.place.clone(), message))
}

/// A token that is not a word of `rules`, and that [`look_up`] takes for `word`.
fn other_spelling(rules: &RuleSet, word: &str) -> Option<String> {
    let is_other = |token: &String| {
        rules.word(token).is_none() && look_up(token, |form| rules.word(form)) == rules.word(word)
    };
    capitalisations(word).chain([escaped(word)]).find(is_other)
}

/// `Ab`, `aB` and `AB` for `ab`; nothing for a word that has a capital.
fn capitalisations(word: &str) -> impl Iterator<Item = String> {
    // A lexicon would need a million spellings of one word to use these up.
    const MAX_LETTERS: usize = 20;
    let has_capital_form = |letter: &char| letter.to_uppercase().flat_map(char::to_lowercase).eq([*letter]);
    let varies = move |letter: &char| letter.is_lowercase() && has_capital_form(letter);
    let letters = if word == word.to_lowercase() { word.chars().filter(varies).count() } else { 0 };
    // Each bit of `capitals` stands for one letter, the lowest for the first.
    (1..1u32 << letters.min(MAX_LETTERS)).map(move |mut capitals| {
        let mut spelling = String::new();
        for letter in word.chars() {
            if varies(&letter) && capitals & 1 == 1 {
                spelling.extend(letter.to_uppercase());
            } else {
                spelling.push(letter);
            }
            capitals >>= u32::from(varies(&letter));
        }
        spelling
    })
}
