//! The fewest words that each symbol derives and that stand around it, and so which rules are of use.
//!
//! Both are found by Dijkstra's algorithm, as Knuth (1977) extends it to grammars.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{
    rules::{Rule, RuleSet, SymbolId},
    tables::Groups,
    weight::Weight,
};

pub(crate) struct Lengths {
    /// `None` for a symbol that derives nothing.
    inside: Vec<Option<usize>>,
    /// `None` for a symbol that no derivation from the start has.
    outside: Vec<Option<usize>>,
    productive: Vec<bool>,
}

impl Lengths {
    pub fn new(rules: &RuleSet) -> Self {
        let mut productive: Vec<bool> =
            rules.rules.iter().map(|rule| !(rules.separated && rule.closes_gap())).collect();
        if rules.symbols.iter().any(|symbol| symbol.max_span.is_some()) {
            apply_span_limits(rules, &mut productive);
        }
        let inside = min_lengths(rules, &productive, |rule| rule.words().count());
        for (rule, productive) in rules.rules.iter().zip(&mut productive) {
            *productive &= rule.children.iter().all(|child| inside[child.index()].is_some());
        }
        let mut lengths = Self { inside, outside: vec![None; rules.symbols.len()], productive };
        lengths.find_outside(rules);
        lengths
    }

    /// The fewest words that the symbol derives, if it derives anything.
    pub fn inside(&self, symbol: SymbolId) -> Option<usize> {
        self.inside[symbol.index()]
    }

    /// The fewest other words in a sentence that has the symbol, if any has.
    pub fn outside(&self, symbol: SymbolId) -> Option<usize> {
        self.outside[symbol.index()]
    }

    /// The fewest words that a productive rule derives.
    pub fn of_rule(&self, rule: &Rule) -> usize {
        total_length(rule, rule.words().count(), &self.inside).unwrap_or(usize::MAX)
    }

    /// Whether the rule with this number derives anything.
    pub fn is_productive(&self, rule: usize) -> bool {
        self.productive[rule]
    }

    /// The rules that some sentence uses, with their numbers.
    pub fn useful<'a>(&'a self, rules: &'a RuleSet) -> impl Iterator<Item = (usize, &'a Rule)> + Clone {
        rules
            .rules
            .iter()
            .enumerate()
            .filter(|&(at, rule)| self.productive[at] && self.outside(rule.head).is_some())
    }

    /// Each rule's weight, or zero if no sentence uses it.
    pub fn useful_weights(&self, rules: &RuleSet) -> Vec<Weight> {
        let mut weights = vec![Weight::ZERO; rules.rules.len()];
        self.useful(rules).for_each(|(at, rule)| weights[at] = rules.weight(rule));
        weights
    }

    fn find_outside(&mut self, rules: &RuleSet) {
        let productive = rules.rules.iter().enumerate().filter(|&(at, _)| self.productive[at]);
        let by_head = Groups::new(rules.symbols.len(), productive.map(|(at, rule)| (rule.head.index(), at)));
        let mut queue =
            BinaryHeap::from_iter(self.inside(rules.start).and(Some(Reverse((0usize, rules.start)))));
        while let Some(Reverse((around, symbol))) = queue.pop() {
            if self.outside(symbol).is_some() {
                continue;
            }
            self.outside[symbol.index()] = Some(around);
            for rule in by_head.of(symbol.index()).iter().map(|&at| &rules.rules[at]) {
                let whole = around.saturating_add(self.of_rule(rule));
                let unseen = rule.children.iter().filter(|&&child| self.outside(child).is_none());
                queue.extend(unseen.map(|&child| Reverse((whole - self.inside(child).unwrap_or(0), child))));
            }
        }
    }
}

/// Rules out each rule whose shortest source is above its head's limit.
fn apply_span_limits(rules: &RuleSet, allowed: &mut [bool]) {
    let source_words = |rule: &Rule| rule.words_of(0).count();
    let widths = min_lengths(rules, allowed, source_words);
    for (rule, allowed) in rules.rules.iter().zip(allowed) {
        *allowed &= rules[rule.head]
            .max_span
            .is_none_or(|max_span| total_length(rule, source_words(rule), &widths) <= Some(max_span));
    }
}

fn total_length(rule: &Rule, own_words: usize, lengths: &[Option<usize>]) -> Option<usize> {
    rule.children.iter().try_fold(own_words, |sum, child| Some(sum.saturating_add(lengths[child.index()]?)))
}

/// For each symbol, the least sum of `own_words` over the rules of a derivation.
fn min_lengths(rules: &RuleSet, allowed: &[bool], own_words: impl Fn(&Rule) -> usize) -> Vec<Option<usize>> {
    let numbered = || rules.rules.iter().enumerate().filter(|&(at, _)| allowed[at]);
    let uses = numbered().flat_map(|(at, rule)| rule.children.iter().map(move |child| (child.index(), at)));
    let uses = Groups::new(rules.symbols.len(), uses);
    let mut missing: Vec<usize> = rules.rules.iter().map(|rule| rule.children.len()).collect();
    let leaves = numbered().filter(|(_, rule)| rule.children.is_empty());
    let mut queue: BinaryHeap<_> =
        leaves.map(|(_, rule)| Reverse((own_words(rule), rule.head.index()))).collect();
    let mut lengths = vec![None; rules.symbols.len()];
    while let Some(Reverse((length, symbol))) = queue.pop() {
        if lengths[symbol].is_some() {
            continue;
        }
        lengths[symbol] = Some(length);
        for &at in uses.of(symbol) {
            missing[at] -= 1;
            if missing[at] == 0 {
                let rule = &rules.rules[at];
                queue.extend(
                    total_length(rule, own_words(rule), &lengths)
                        .map(|length| Reverse((length, rule.head.index()))),
                );
            }
        }
    }
    lengths
}
