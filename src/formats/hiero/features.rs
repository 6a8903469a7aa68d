//! A rule's features, and the weight they give it.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::{
    Map,
    formats::cursor::{self, Fault, Read, content_lines, fault},
    text::{Report, Source},
    weight::Weight,
};

const UNNAMED: &str = "PhraseModel_";

/// The weight of each feature, from a file of `name value` lines.
#[derive(Default)]
pub(super) struct Model<'a> {
    named: Map<&'a str, f64>,
    /// The weights of `PhraseModel_0`, `PhraseModel_1`, ... by number.
    unnamed: Map<usize, f64>,
}

impl<'a> Model<'a> {
    pub fn read(source: &'a Arc<Source>, report: &mut Report) -> Self {
        let mut model = Self::default();
        for line in content_lines(source.text()).filter(|line| !line.starts_with('#')) {
            match model.add(line) {
                Ok(None) => {}
                Ok(Some(name)) => {
                    report.warning(source.place(name), format!("`{name}` has two weights; this one counts"))
                }
                Err(Fault { at, message }) => report.error(source.place(at), message),
            }
        }
        if content_lines(source.text()).all(|line| line.starts_with('#')) {
            report.warning(source.place_at(0..0), "this file has no weights, so every rule weighs 1");
        }
        model
    }

    /// Gives the feature's name if it had a weight already.
    fn add(&mut self, line: &'a str) -> Read<'a, Option<&'a str>> {
        let mut fields =
            line.split(|c: char| c.is_whitespace() || c == '=').filter(|field| !field.is_empty());
        let (Some(name), Some(value), None) = (fields.next(), fields.next(), fields.next()) else {
            return fault(line, "expected a feature's name and its weight, such as `PhraseModel_0 -1.5`");
        };
        let value = number(value)?;
        if let Some(position) = name.strip_prefix(UNNAMED).and_then(|digits| digits.parse().ok()) {
            self.unnamed.insert(position, value);
        }
        Ok(self.named.insert(name, value).and(Some(name)))
    }

    pub fn has(&self, name: &str) -> bool {
        self.named.contains_key(name)
    }
}

/// The fourth field of a rule.
pub(super) struct Features<'a> {
    /// Each value's text, with its name if it has one.
    values: SmallVec<[(Option<&'a str>, &'a str); 8]>,
    text: &'a str,
}

impl<'a> Features<'a> {
    pub fn new(text: &'a str) -> Self {
        let features =
            text.split(|c: char| c.is_whitespace() || c == ';').filter(|feature| !feature.is_empty());
        let split = |feature: &'a str| {
            feature.rsplit_once('=').map_or((None, feature), |(name, value)| (Some(name), value))
        };
        Self { values: features.map(split).collect(), text: text.trim() }
    }

    /// The text of a feature's value.
    pub fn get(&self, wanted: &str) -> Option<&'a str> {
        self.values.iter().rfind(|&&(name, _)| name == Some(wanted)).map(|&(_, value)| value)
    }

    /// The exponential of the dot product with `model`; without a model, the feature `prob`.
    pub fn weight(&self, model: Option<&Model>) -> Read<'a, Weight> {
        let mut terms = SmallVec::<[_; 8]>::new();
        for (position, &(name, value)) in self.values.iter().enumerate() {
            let factor = model
                .and_then(|model| name.map_or(model.unnamed.get(&position), |name| model.named.get(name)));
            match factor {
                Some(factor) => terms.push((name, factor * number(value)?)),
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

fn real(text: &str) -> Read<'_, f64> {
    text.parse().or_else(|_| match text.replacen(',', ".", 1).parse::<f64>() {
        Ok(_) => fault(text, format!("`{text}` has a decimal comma; write `{}`", text.replace(',', "."))),
        Err(_) => fault(text, format!("expected a number, but found `{text}`")),
    })
}

fn number(text: &str) -> Read<'_, f64> {
    match real(text)? {
        value if value.is_nan() => fault(text, format!("`{text}` is not a number")),
        value if value.is_infinite() => fault(text, format!("`{text}` is infinite")),
        value => Ok(value),
    }
}
