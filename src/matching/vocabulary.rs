//! Keeps a restricted grammar exact where the original reads an unseen word as a word class, or in lower case.

use crate::rules::{Piece, Rule, RuleSet, WordId};

/// Gives each unseen word the rules of the word or class that the grammar reads it as, so that a pattern can tell it
/// from the others of that class.
pub(crate) fn add_unseen_words(rules: &mut RuleSet, unseen: &[(&str, WordId)]) {
    for &(word, class) in unseen {
        let word = Piece::Word(rules.add_word(word));
        for number in 0..rules.rules.len() {
            let mut copies = vec![rules.rules[number].clone()];
            for (string, pieces) in rules.rules[number].strings.iter().enumerate() {
                for at in (0..pieces.len()).filter(|&at| pieces[at] == Piece::Word(class)) {
                    let earlier = copies.len();
                    copies.extend_from_within(..);
                    copies[earlier..].iter_mut().for_each(|copy| copy.strings[string][at] = word);
                }
            }
            rules.rules.extend(copies.into_iter().skip(1));
        }
    }
}

/// Adds an unreachable rule for each word that has lost all its rules. Otherwise the word would count as unseen, be read
/// as its class, and match where it should not.
pub(crate) fn keep_vocabulary(rules: &mut RuleSet) {
    let Some(place) = rules.rules.first().map(|rule| rule.place.clone()) else { return };
    let mut is_used = vec![false; rules.words.len()];
    rules.rules.iter().flat_map(Rule::words).for_each(|word| is_used[word] = true);
    for word in (0..is_used.len()).filter(|&word| !is_used[word]).map(WordId::new) {
        // Each has a symbol of its own, since some formats need a symbol's weights to add up to 1.
        let head = rules.add_symbol("Unused", 1);
        let strings = vec![vec![Piece::Word(word)]].into();
        rules.add_rule(Rule {
            head,
            children: Default::default(),
            strings,
            production: None,
            place: place.clone(),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::keep_vocabulary;
    use crate::{Format, Grammar, analysis::Lengths};

    #[test]
    fn a_word_that_lost_its_rules_gets_an_unreachable_one() {
        let grammar = Grammar::from_text("S -> 'a' | 'b'", Format::Nltk).unwrap();
        let mut rules = grammar.lowered().unwrap().rules.clone();
        let lost = rules.word("b").unwrap();
        rules.rules.retain(|rule| rule.words().all(|word| word != lost));
        keep_vocabulary(&mut rules);
        let added = rules.rules.last().unwrap();
        assert_eq!(Vec::from_iter(added.words()), [lost]);
        assert_eq!(Lengths::new(&rules).outside(added.head), None);
    }
}
