//! The order of the labels that an expected tree has over the same words.
//!
//! Marginals do not say which of two such labels is the higher. For `NP` and `QP`, both over `0..2`, the first test that
//! applies decides:
//!
//! ```text
//! one is the start symbol                     it is above
//! the grammar has NP -> QP, or QP -> NP       the head of the heavier rule is above
//! otherwise                                   as in the best parse, which is found only now
//! ```
//!
//! That relates only some pairs, and may go round in a cycle. So this is a topological sort (Kahn 1962) in which each
//! place goes to the label with the fewest above it among those that are left.

use std::{collections::BTreeSet, ops::Range};

use crate::{
    Forest, Map, Numbered, Parse, Result,
    prune::PrunedForest,
    rules::{Lowered, RuleId},
};

/// For each label, those that can stand right below it, each with a weight.
type LabelsBelow<'a> = Map<&'a str, Map<&'a str, f64>>;

/// The places in a stack of an upper and a lower label.
type LabelPair = (usize, usize);

pub(super) struct Stacking<'a> {
    forest: &'a Forest,
    /// The label of the start symbol.
    pub start: Option<&'a str>,
    by_unary_rules: LabelsBelow<'a>,
    /// It costs a pass of its own, so it is asked only about labels that no unary rule relates.
    by_best_parse: Option<LabelsBelow<'a>>,
}

impl<'a> Stacking<'a> {
    pub fn new(forest: &'a Forest) -> Self {
        let Lowered { rules, front_end } =
            forest.pruned().map_or_else(|| &*forest.packed().model.lowered, PrunedForest::unary_grammar);
        let mut labels = vec![None; rules.symbols.len()];
        for (number, rule) in rules.rules.iter().enumerate() {
            if labels[rule.head].is_none() {
                labels[rule.head] = front_end.node_label(rules, RuleId::new(number));
            }
        }
        let mut by_unary_rules = LabelsBelow::default();
        for rule in
            rules.rules.iter().filter(|rule| rule.children.len() == 1 && rule.words().next().is_none())
        {
            if let (Some(upper), Some(lower)) = (labels[rule.head], labels[rule.children[0]]) {
                *by_unary_rules.entry(upper).or_default().entry(lower).or_default() +=
                    rules.weight(rule).to_f64();
            }
        }
        Self { forest, start: labels[rules.start], by_unary_rules, by_best_parse: None }
    }

    /// Puts the highest label first. The labels differ, and those that nothing tells apart keep their order.
    pub fn sort(&mut self, mut labels: &mut [&str]) -> Result<()> {
        if let Some(start) = labels.iter().position(|&label| Some(label) == self.start) {
            labels[..=start].rotate_right(1);
            labels = &mut labels[1..];
        }
        if labels.len() < 2 {
            return Ok(());
        }
        self.forest.timed(|budget| budget.check(0))?;
        let stack: Numbered<&str> = labels.iter().copied().collect();
        debug_assert_eq!(stack.len(), labels.len());
        let order = topological_order(stack.len(), &self.ordered_pairs(&stack)?);
        labels.iter_mut().zip(order).for_each(|(label, place)| *label = stack[place]);
        Ok(())
    }

    fn ordered_pairs(&mut self, stack: &Numbered<&str>) -> Result<Vec<LabelPair>> {
        let weights = weights_within(&self.by_unary_rules, stack);
        let is_heavier =
            |&(upper, lower): &LabelPair| weights.get(&(upper, lower)) > weights.get(&(lower, upper));
        let mut pairs: Vec<LabelPair> = weights.keys().copied().filter(is_heavier).collect();

        let has_rule = |pair: LabelPair| weights.contains_key(&pair);
        let related = weights.keys().filter(|&&(upper, lower)| upper < lower || !has_rule((lower, upper)));
        if related.count() < stack.len() * (stack.len() - 1) / 2 {
            let parsed = weights_within(self.by_best_parse()?, stack).into_keys();
            pairs.extend(
                parsed.filter(|&(upper, lower)| !has_rule((upper, lower)) && !has_rule((lower, upper))),
            );
        }
        Ok(pairs)
    }

    fn by_best_parse(&mut self) -> Result<&LabelsBelow<'a>> {
        if self.by_best_parse.is_none() {
            let forest = self.forest;
            self.by_best_parse =
                forest.best()?.map(|parse| stacked_in(&parse, &forest.packed().model.lowered));
        }
        Ok(self.by_best_parse.get_or_insert_default())
    }
}

/// The label of each node, with that of the nearest one below it that has the same words.
fn stacked_in<'a>(parse: &Parse, Lowered { rules, front_end }: &'a Lowered) -> LabelsBelow<'a> {
    let derivation = parse.derivation();
    let words = |node: usize| derivation.spans(node).iter().map(Range::len).sum::<usize>();
    let mut above = vec![None; derivation.len()];
    let mut stacked = LabelsBelow::default();
    for node in 0..derivation.len() {
        let label = front_end.node_label(rules, derivation.rule(node));
        if let Some((upper, lower)) = above[node].zip(label) {
            stacked.entry(upper).or_default().insert(lower, 1.0);
        }
        for &child in derivation.children(node).iter().filter(|&&child| words(child) == words(node)) {
            above[child] = label.or(above[node]);
        }
    }
    stacked
}

/// The part of `below` that is about two different labels of `stack`.
fn weights_within(below: &LabelsBelow<'_>, stack: &Numbered<&str>) -> Map<LabelPair, f64> {
    let mut weights = Map::default();
    for (upper, label) in stack.iter().enumerate() {
        let Some(lowers) = below.get(label) else { continue };
        // Either list may be very long, so the shorter one is looked up in the other.
        if lowers.len() < stack.len() {
            let placed =
                lowers.iter().filter_map(|(&lower, &weight)| Some((stack.get_index_of(lower)?, weight)));
            weights.extend(placed.map(|(lower, weight)| ((upper, lower), weight)));
        } else {
            let weighed =
                stack.iter().enumerate().filter_map(|(lower, &label)| Some((lower, *lowers.get(label)?)));
            weights.extend(weighed.map(|(lower, weight)| ((upper, lower), weight)));
        }
    }
    weights.retain(|&(upper, lower), _| upper != lower);
    weights
}

fn topological_order(labels: usize, pairs: &[LabelPair]) -> Vec<usize> {
    let mut lowers = vec![Vec::new(); labels];
    let mut uppers_left = vec![0; labels];
    for &(upper, lower) in pairs {
        lowers[upper].push(lower);
        uppers_left[lower] += 1;
    }
    let mut left: BTreeSet<(usize, usize)> = uppers_left.iter().copied().zip(0..).collect();
    let mut order = Vec::with_capacity(labels);
    while let Some((_, highest)) = left.pop_first() {
        order.push(highest);
        for &lower in &lowers[highest] {
            if left.remove(&(uppers_left[lower], lower)) {
                uppers_left[lower] -= 1;
                left.insert((uppers_left[lower], lower));
            }
        }
    }
    order
}
