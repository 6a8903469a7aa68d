//! The warning for an inconsistent probabilistic grammar: one whose partition function is below 1.
//!
//! Under `S -> S S [0.7] | 'a' [0.3]`, each `S` has 1.4 children on average, and a derivation ends only 3 times in 7.

use super::{Lengths, partition_function::PartitionFunction};
use crate::{
    Diagnostic, Map, Result,
    limits::Budget,
    rules::{Rule, RuleSet},
    weight::Weight,
};

/// Weights that add up to 1 within this are taken for probabilities that were rounded to two or three digits.
const ROUNDING_TOLERANCE: f64 = 0.01;
/// A smaller loss would not show in the message.
const MIN_LOSS: f64 = 1e-6;

pub(crate) fn inconsistency(
    rules: &RuleSet,
    lengths: &Lengths,
    budget: &Budget,
) -> Result<Option<Diagnostic>> {
    let mut sums: Map<u32, f64> = Map::default();
    for production in &rules.productions {
        *sums.entry(production.group).or_default() += production.weight.to_f64();
    }
    let sum_of = |rule: &Rule| rule.production.map_or(1.0, |own| sums[&rules.productions[own].group]);
    if lengths.useful(rules).any(|(_, rule)| (sum_of(rule) - 1.0).abs() > ROUNDING_TOLERANCE) {
        return Ok(None);
    }

    // What is lost to rounding alone is not worth a warning.
    let weights = lengths.useful_weights(rules);
    let exact = rules.rules.iter().zip(&weights).map(|(rule, &weight)| weight / Weight::new(sum_of(rule)));
    let totals = PartitionFunction::new(rules, &exact.collect::<Vec<_>>(), budget)?;
    let is_below_one = |total: Weight| total.to_f64() < 1.0 - MIN_LOSS;
    if !is_below_one(totals.of_symbol(rules.start)) {
        return Ok(None);
    }
    let total = PartitionFunction::new(rules, &weights, budget)?.of_symbol(rules.start);
    if !is_below_one(total) {
        return Ok(None);
    }

    // The warning points at the rule that most often makes children whose derivations may never end.
    let score = |rule: &Rule| {
        let inconsistent =
            rule.children.iter().filter(|&&child| is_below_one(totals.of_symbol(child))).count();
        rules.weight(rule).to_f64() * (inconsistent * inconsistent) as f64
    };
    let reached = rules.rules.iter().rev().filter(|rule| lengths.outside(rule.head).is_some());
    let worst = reached.max_by(|a, b| score(a).total_cmp(&score(b)));
    Ok(worst.map(|rule| {
        let message = format!(
            "weight is lost to endless derivations: the weights are probabilities, but the total of all strings is {}",
            six_digits(total)
        );
        Diagnostic::warning(rule.place.clone(), message)
    }))
}

fn six_digits(weight: Weight) -> Weight {
    let rounded = format!("{:.5e}", weight.to_f64()).parse().ok();
    rounded.filter(|rounded: &f64| rounded.is_normal()).map_or(weight, Weight::new)
}
