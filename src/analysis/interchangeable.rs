//! Words that no rule tells apart.
//!
//! Under `S -> N 'sleep'` and `N -> 'owls' | 'cats'`, either noun can be put for the other in any string, and its number of
//! derivations stays the same. So a search through the strings needs only one word of each such class. A lexicon of ten
//! words in each class then costs no more than a lexicon of one.

use crate::{
    Map, Numbered,
    rules::{Piece, Rule, RuleSet, SymbolId},
};

/// A rule is copied once for each of its words, which is quadratic. So each word of a longer rule is a class of its own.
const MAX_RULE_PIECES: usize = 64;

/// A rule with a gap for one of its words.
#[derive(PartialEq, Eq, Hash)]
struct WordContext<'a> {
    grammar: usize,
    head: SymbolId,
    children: &'a [SymbolId],
    /// The pieces but the word, with `None` at the end of each string.
    pieces: Vec<Option<Piece>>,
    gap: usize,
}

/// The grammars with only the first word of each class. Two words are in one class if they are so in every grammar.
pub(crate) fn with_one_word_of_each_class(grammars: &[&RuleSet]) -> Vec<RuleSet> {
    let words: Numbered<&str> = grammars.iter().flat_map(|rules| &rules.words).map(String::as_str).collect();
    let number = |word: &str| words.get_index_of(word).expect("every word is numbered");
    let mut contexts = Numbered::default();
    let mut contexts_by_word = vec![Vec::new(); words.len()];
    let mut is_kept = vec![false; words.len()];
    for (grammar, rules) in grammars.iter().enumerate() {
        for rule in rules.rules.iter().filter(|rule| rule.words().next().is_some()) {
            let whole = pieces(rule);
            for (gap, piece) in whole.iter().enumerate() {
                let &Some(Piece::Word(word)) = piece else { continue };
                let word = number(&rules[word]);
                if whole.len() > MAX_RULE_PIECES {
                    is_kept[word] = true;
                    continue;
                }
                let pieces = [&whole[..gap], &whole[gap + 1..]].concat();
                let context = WordContext { grammar, head: rule.head, children: &rule.children, pieces, gap };
                contexts_by_word[word].push(contexts.insert_full(context).0);
            }
        }
    }

    let mut first_words = Map::default();
    for (word, mut contexts) in contexts_by_word.into_iter().enumerate() {
        contexts.sort_unstable();
        is_kept[word] = is_kept[word] || *first_words.entry(contexts).or_insert(word) == word;
    }
    let reduced = |&rules: &&RuleSet| {
        let mut reduced = rules.clone();
        reduced.rules.retain(|rule| rule.words().all(|word| is_kept[number(&rules[word])]));
        reduced
    };
    grammars.iter().map(reduced).collect()
}

fn pieces(rule: &Rule) -> Vec<Option<Piece>> {
    rule.strings.iter().flat_map(|string| string.iter().copied().map(Some).chain([None])).collect()
}

#[cfg(test)]
mod tests {
    use super::{MAX_RULE_PIECES, with_one_word_of_each_class};
    use crate::{Format, Grammar};

    #[test]
    fn the_words_of_a_long_rule_are_all_kept() {
        let text = format!("S -> 'a' | 'b' | 'c' | {}", "'c' ".repeat(MAX_RULE_PIECES));
        let grammar = Grammar::from_text(&text, Format::Nltk).unwrap();
        let reduced = with_one_word_of_each_class(&[&grammar.lowered().unwrap().rules]).remove(0);
        let is_kept =
            |word| reduced.rules.iter().flat_map(|rule| rule.words()).any(|id| &reduced[id] == word);
        assert_eq!(["a", "b", "c"].map(is_kept), [true, false, true]);
    }
}
