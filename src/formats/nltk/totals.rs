//! Whether a grammar's weights are the probabilities that NLTK expects.

use crate::{Diagnostic, rules::RuleSet, weight::Weight};

/// A warning for each nonterminal whose probabilities are further from 1 than NLTK allows.
pub(in crate::formats) fn unnormalised(rules: &RuleSet) -> Vec<Diagnostic> {
    /// NLTK's `PCFG.EPSILON`.
    const TOLERANCE: f64 = 0.01;
    let mut totals = rules.total_weights();
    let mut warnings = Vec::new();
    for rule in &rules.rules {
        // Taking the total leaves a 1, so that only the head's first rule is warned of.
        let total = std::mem::replace(&mut totals[rule.head.index()], Weight::ONE).to_f64();
        if (total - 1.0).abs() >= TOLERANCE {
            let name = &rules[rule.head].name;
            // Fewer digits hide the noise of the sum.
            let total = total as f32;
            let message = format!(
                "the weights of `{name}` add up to {total}; treefold takes them as they are, but NLTK expects 1"
            );
            warnings.push(Diagnostic::warning(rule.place.clone(), message));
        }
    }
    warnings
}
