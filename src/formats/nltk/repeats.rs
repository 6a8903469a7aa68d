//! Alternatives that are written twice. To NLTK, two are the same if their symbols and their probabilities are.
//!
//! In `S -> 'a' [0.25] | 'a' [0.25] | 'a' [0.5] | 'a' [0]`, the first and the third count. The second is an *echo*:
//! it keeps its number among the productions, but has no rule. The fourth, which is how training writes a repeat,
//! is *dropped*: it is not a production either.

use std::collections::hash_map::Entry;

use crate::{
    Map,
    formats::{
        Options,
        builder::Builder,
        duplicates::{drop_duplicates, find_duplicates},
    },
    rules::{ProductionId, RuleSet},
    tables::Duplicate,
    weight::Weight,
};

#[derive(Default)]
pub(super) struct Repeats {
    /// The dropped alternatives, in order.
    dropped: Vec<usize>,
    /// For each echo, the production that it repeats.
    echoes: Map<ProductionId, ProductionId>,
}

impl Repeats {
    /// Warns of each repeat, and takes out the rules of those that do not count.
    pub fn take_out(builder: &mut Builder<'_>, weighted: bool, options: &Options) -> Self {
        let mut dropped = Vec::new();
        let mut echoes = Vec::new();
        // For each repeated rule and each of its weights, the first alternative that has them.
        let mut firsts = Map::default();
        for pair in find_duplicates(&builder.rules) {
            let weight = |alternative: usize| builder.rules.productions[alternative].weight;
            let key = |alternative| (pair.first, weight(alternative).to_string());
            firsts.entry(key(pair.first)).or_insert(pair.first);
            let mut effect = "it counts once, as in NLTK";
            match firsts.entry(key(pair.again)) {
                _ if !weighted || weight(pair.again).is_zero() => dropped.push(pair),
                Entry::Occupied(equal) if !options.first_release => {
                    echoes.push(Duplicate { first: *equal.get(), again: pair.again });
                }
                other => {
                    other.or_insert(pair.again);
                    effect = "each has its own probability";
                }
            }
            builder.warn_of_duplicate(pair, effect);
        }
        if dropped.is_empty() && echoes.is_empty() {
            return Self::default();
        }

        let rules = &mut builder.rules;
        let became = drop_duplicates(rules, &dropped);
        let echoes: Map<_, _> = echoes.iter().map(|pair| (became[pair.again], became[pair.first])).collect();
        rules.rules.retain(|rule| rule.production.is_none_or(|production| !echoes.contains_key(&production)));
        for &echo in echoes.keys() {
            // No symbol has this number, so smoothing gives an echo no share.
            rules.productions[echo].group = rules.symbols.len() as u32;
        }
        Self { dropped: dropped.iter().map(|pair| pair.again).collect(), echoes }
    }

    /// The weight to write for an alternative, so that the file reads back as `rules`.
    pub fn weight(&self, rules: &RuleSet, alternative: usize) -> Weight {
        let Err(dropped_before) = self.dropped.binary_search(&alternative) else { return Weight::ZERO };
        let production = ProductionId::new(alternative - dropped_before);
        let weight = rules.productions[production].weight;
        match self.echoes.get(&production) {
            Some(&original) if rules.productions[original].weight != weight => Weight::ZERO,
            _ => weight,
        }
    }
}
