//! A rule's features, and the weight they give it.
//!
//! With the weights `Rare -1` and `PhraseModel_0 2`, the features `0.5 Rare=3` give exp(2 × 0.5 − 1 × 3).

use smallvec::SmallVec;

use super::{
    numbers::{number, real},
    weights::{FeatureWeights, Owner},
};
use crate::{
    formats::{
        cursor::{self, Read, fault},
        lines::tokens,
    },
    tables::Ordered,
    weight::Weight,
};

/// The fourth field of a rule.
pub(super) struct RuleFeatures<'a> {
    /// Each value's text, with its name if it has one.
    values: SmallVec<[(Option<&'a str>, &'a str); 24]>,
    text: &'a str,
}

impl<'a> RuleFeatures<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut values = SmallVec::new();
        let mut add = |feature: &'a str| match feature.bytes().rposition(|byte| byte == b'=') {
            Some(at) => values.push((Some(&feature[..at]), &feature[at + 1..])),
            None if feature.is_empty() => {}
            None => values.push((None, feature)),
        };
        if text.contains(';') {
            text.split(';').flat_map(tokens).for_each(&mut add);
        } else {
            tokens(text).for_each(&mut add);
        }
        Self { values, text: text.trim() }
    }

    /// The text of a feature's value.
    pub fn get(&self, wanted: &str) -> Option<&'a str> {
        self.values.iter().rfind(|&&(name, _)| name == Some(wanted)).map(|&(_, value)| value)
    }

    /// The name of a feature that would be `wanted`, but for letter case.
    pub fn name_in_other_case(&self, wanted: &str) -> Option<&'a str> {
        let mut names = self.values.iter().filter_map(|&(name, _)| name);
        names.find(|&name| name != wanted && name.eq_ignore_ascii_case(wanted))
    }

    /// The exponential of the dot product with `weights`; without them, the feature `prob`.
    pub fn weight(&self, weights: Option<&FeatureWeights>, owner: Option<Owner>) -> Read<'a, Weight> {
        let mut terms = SmallVec::<[_; 24]>::new();
        let mut bare_before = 0;
        for (position, &(name, value)) in self.values.iter().enumerate() {
            let factor = weights.and_then(|weights| match name {
                Some(name) => weights.named_weight(name),
                None => weights.bare_weight(owner, position, bare_before),
            });
            bare_before += usize::from(name.is_none());
            match factor {
                Some(factor) => terms.push((name, product(factor, number(value)?))),
                None if name == Some("prob") => {}
                None => drop(real(value)?),
            }
        }
        if weights.is_none() {
            return self.get("prob").map_or(Ok(Weight::ONE), cursor::weight);
        }
        // To cdec, a feature that is named twice has its last value.
        terms.reverse();
        terms.order_by_key(|&(name, _)| name);
        terms.dedup_by(|a, b| a.0.is_some() && a.0 == b.0);
        let ln: f64 = terms.iter().rev().map(|&(_, term)| term).sum();
        let weight = Weight::from_ln(ln);
        if ln.is_nan() || !weight.is_finite() {
            return fault(self.text, "these features make the rule's weight infinite");
        }
        Ok(weight)
    }
}

/// A value of 0 is a feature that the rule lacks, so even a weight of `-inf` does not count for it.
fn product(weight: f64, value: f64) -> f64 {
    if weight == 0.0 || value == 0.0 { 0.0 } else { weight * value }
}
