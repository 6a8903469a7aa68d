//! A rule's features, and the weight they give it.

use smallvec::SmallVec;

use super::model::{Model, Owner};
use crate::{
    formats::{
        cursor::{self, Read, fault},
        lines::tokens,
    },
    weight::Weight,
};

/// The fourth field of a rule.
pub(super) struct Features<'a> {
    /// Each value's text, with its name if it has one.
    values: SmallVec<[(Option<&'a str>, &'a str); 24]>,
    text: &'a str,
}

impl<'a> Features<'a> {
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
    pub fn miswritten(&self, wanted: &str) -> Option<&'a str> {
        let mut names = self.values.iter().filter_map(|&(name, _)| name);
        names.find(|&name| name != wanted && name.eq_ignore_ascii_case(wanted))
    }

    /// The exponential of the dot product with `model`; without a model, the feature `prob`.
    pub fn weight(&self, model: Option<&Model>, owner: Option<Owner>) -> Read<'a, Weight> {
        let mut terms = SmallVec::<[_; 24]>::new();
        let mut bare_before = 0;
        for (position, &(name, value)) in self.values.iter().enumerate() {
            let factor = model.and_then(|model| match name {
                Some(name) => model.named_weight(name),
                None => model.bare_weight(owner, position, bare_before),
            });
            bare_before += usize::from(name.is_none());
            match factor {
                Some(factor) => terms.push((name, product(factor, number(value)?))),
                None if name == Some("prob") => {}
                None => drop(real(value)?),
            }
        }
        if model.is_none() {
            return self.get("prob").map_or(Ok(Weight::ONE), cursor::weight);
        }
        // To cdec, a feature that is named twice has its last value.
        terms.reverse();
        terms.sort_by_key(|&(name, _)| name);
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

fn real(text: &str) -> Read<'_, f64> {
    text.parse().or_else(|_| match text.replacen(',', ".", 1).parse::<f64>() {
        Ok(_) => fault(text, format!("`{text}` has a decimal comma; write `{}`", text.replace(',', "."))),
        Err(_) if text.starts_with(['−', '–']) => {
            fault(text, format!("`{text}` has a typographic minus; write `-`"))
        }
        Err(_) => fault(text, format!("expected a number, but found `{text}`")),
    })
}

pub(super) fn number(text: &str) -> Read<'_, f64> {
    match real(text)? {
        value if value.is_nan() => fault(text, format!("`{text}` is not a number")),
        value => Ok(value),
    }
}
