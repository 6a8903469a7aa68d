//! Formats whose weights are relative: their readers scale the weights of each head to add up to 1.

use super::Format;
use crate::{Diagnostic, Map, Result, rules::RuleSet, weight::Weight};

/// Whether weights with this sum are probabilities already, but for rounding.
pub(super) fn is_normalised(total: Weight) -> bool {
    /// Above the error of summing thousands of 64-bit floats, so that a trained file reads back with the same weights.
    const MAX_ROUNDING_ERROR: f64 = 1e-12;
    (total.to_f64() - 1.0).abs() < MAX_ROUNDING_ERROR
}

/// Makes the weights of each head add up to 1. Those that do already keep every digit.
pub(super) fn normalise(rules: &mut RuleSet) {
    let totals = rules.total_weights();
    for production in &mut rules.productions {
        let total = totals[production.group as usize];
        if !total.is_zero() && !is_normalised(total) {
            production.weight = production.weight / total;
        }
    }
}

/// Refuses weights that the reader of `format` would change, since it scales those of each head to add up to 1.
pub(super) fn check_normalised(rules: &RuleSet, format: Format) -> Result<()> {
    /// Wide enough for probabilities that were worked out in 32-bit floats.
    const MAX_DEVIATION: f64 = 1e-5;
    let mut totals: Map<u32, Weight> = Map::default();
    for production in &rules.productions {
        let total = totals.entry(production.group).or_insert(Weight::ZERO);
        *total = *total + production.weight;
    }
    for production in &rules.productions {
        let total = totals[&production.group];
        if !total.is_zero() && (total.to_f64() - 1.0).abs() > MAX_DEVIATION {
            let message = format!(
                "the weights of this rule's head add up to {total}, but a {format} file would scale them to 1; \
                 scale them first, or convert the grammar to mcfg"
            );
            return Err(Diagnostic::error(production.place.clone(), message).into());
        }
    }
    Ok(())
}
