//! Rules that translate a word as itself, made for each sentence that needs them.
//!
//! If a grammar lacks `zork`, the sentence `uno zork` is parsed with the rules whose source words it has, and with
//! `[X] ||| zork ||| zork`. The word is then one like any other, in trees, forests and pairs.

use bitvec::{bitvec, vec::BitVec};

use super::{Children, Piece, ProductionId, Rule, RuleSet, SymbolId, WordId};
use crate::Numbered;

/// What Joshua's glue rules want before and after every sentence.
pub(crate) const MARKERS: [&str; 2] = ["<s>", "</s>"];

/// Which words pass through.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Passing {
    /// Those that no rule has on its source side.
    Unknown,
    /// Also those that rules have only with other words or nonterminals. With glue, every source then parses.
    NeverAlone,
}

/// How to make the rules, and for which words.
pub(crate) struct PassThrough {
    head: SymbolId,
    /// All the rules have the weight of this one.
    production: ProductionId,
    /// For each word, whether some source has it.
    in_source: BitVec,
    /// For each word, whether it is the whole source of a rule of `head`.
    alone: BitVec,
}

impl PassThrough {
    pub fn new(rules: &RuleSet, head: SymbolId, production: ProductionId) -> Self {
        let mut in_source = bitvec![0; rules.words.len()];
        let mut alone = in_source.clone();
        for rule in &rules.rules {
            for word in rule.words_of(0) {
                in_source.set(word.index(), true);
                if rule.head == head && rule.strings[0].len() == 1 {
                    alone.set(word.index(), true);
                }
            }
        }
        Self { head, production, in_source, alone }
    }

    /// The words of `source` that pass through, once each.
    pub fn words<'s>(&self, rules: &RuleSet, source: &'s [String], passing: Passing) -> Numbered<&'s str> {
        let known = match passing {
            Passing::Unknown => &self.in_source,
            Passing::NeverAlone => &self.alone,
        };
        let is_known = |token: &str| {
            MARKERS.contains(&token)
                || rules.word(token).is_some_and(|word| known.get(word.index()).is_some_and(|known| *known))
        };
        source.iter().map(String::as_str).filter(|token| !is_known(token)).collect()
    }

    /// The rules that `source` can use, and one for each word of `passed`. Symbols and productions keep their numbers.
    pub fn rules(
        &self,
        rules: &RuleSet,
        source: &[String],
        target: &[String],
        passed: &Numbered<&str>,
    ) -> RuleSet {
        let mut chosen = RuleSet {
            symbols: rules.symbols.clone(),
            productions: rules.productions.clone(),
            start: rules.start,
            synchronous: true,
            ..RuleSet::default()
        };
        let in_sentence: Numbered<WordId> = source.iter().filter_map(|token| rules.word(token)).collect();
        for rule in rules.rules.iter().filter(|rule| rule.words_of(0).all(|word| in_sentence.contains(&word)))
        {
            let mut rule = rule.clone();
            for piece in rule.strings.iter_mut().flatten() {
                if let Piece::Word(word) = piece {
                    *word = chosen.add_word(&rules[*word]);
                }
            }
            chosen.add_rule(rule);
        }
        for word in passed {
            let word = Piece::Word(chosen.add_word(word));
            chosen.add_rule(Rule {
                head: self.head,
                children: Children::new(),
                strings: vec![vec![word], vec![word]].into(),
                production: Some(self.production),
                place: rules.productions[self.production].place.clone(),
            });
        }
        // A word that only the omitted rules have must not be reported as unknown.
        for token in source.iter().chain(target).filter(|token| rules.word(token).is_some()) {
            chosen.add_word(token);
        }
        chosen
    }
}
