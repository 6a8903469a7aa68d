//! The file of `--weights`: a weight for each feature.

use std::{cell::Cell, sync::Arc};

use super::features::number;
use crate::{
    Map,
    formats::{
        cursor::{Fault, Read, fault},
        lines::uncommented_lines,
        wording::listed,
    },
    text::{Report, Source},
};

const UNNAMED: &str = "PhraseModel_";

struct Feature<'a> {
    name: &'a str,
    weight: f64,
    /// Some rule has it.
    used: Cell<bool>,
}

pub(super) struct Model<'a> {
    source: &'a Arc<Source>,
    features: Vec<Feature<'a>>,
    by_name: Map<&'a str, usize>,
    /// `PhraseModel_0`, `PhraseModel_1`, ... by number.
    by_position: Map<usize, usize>,
}

impl<'a> Model<'a> {
    pub fn read(source: &'a Arc<Source>, report: &mut Report) -> Self {
        let mut model =
            Self { source, features: Vec::new(), by_name: Map::default(), by_position: Map::default() };
        for line in uncommented_lines(source.text()) {
            match name_and_weight(line) {
                Ok((name, weight)) => model.add(name, weight, report),
                Err(Fault { at, message }) => report.error(source.place(at), message),
            }
        }
        if model.features.is_empty() {
            report.warning(source.place_at(0..0), "this file has no weights, so every rule weighs 1");
        }
        model
    }

    fn add(&mut self, name: &'a str, weight: f64, report: &mut Report) {
        if let Some(&index) = self.by_name.get(name) {
            report.warning(self.source.place(name), format!("`{name}` has two weights; this one counts"));
            self.features[index].weight = weight;
            return;
        }
        if let Some(position) = name.strip_prefix(UNNAMED).and_then(|digits| digits.parse().ok()) {
            self.by_position.insert(position, self.features.len());
        }
        self.by_name.insert(name, self.features.len());
        self.features.push(Feature { name, weight, used: Cell::new(false) });
    }

    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The weight of a rule's feature, which goes by its position if it has no name.
    pub fn weight(&self, name: Option<&str>, position: usize) -> Option<f64> {
        let index = name.map_or_else(|| self.by_position.get(&position), |name| self.by_name.get(name))?;
        let feature = &self.features[*index];
        feature.used.set(true);
        Some(feature.weight)
    }

    /// Warns of the weights that no rule has asked for: misspelt ones, and a decoder's own features.
    pub fn warn_of_unused(&self, report: &mut Report) {
        let unused = self.features.iter().filter(|feature| !feature.used.get() && feature.weight != 0.0);
        let names: Vec<&str> = unused.map(|feature| feature.name).collect();
        let Some(first) = names.first() else { return };
        let hint = if names.iter().any(|name| name.starts_with("tm_")) {
            "; for Joshua's `tm_pt_0 W`, write `PhraseModel_0 -W`"
        } else if names.contains(&"Glue") {
            "; --glue adds the rule with `Glue`"
        } else {
            ""
        };
        let list = listed(names.iter().map(|name| format!("`{name}`")));
        let message = format!("no rule has a feature spelt exactly so, so these are not used: {list}{hint}");
        report.warning(self.source.place(first), message);
    }
}

fn name_and_weight(line: &str) -> Read<'_, (&str, f64)> {
    let fields = line.split(|c: char| c.is_whitespace() || c == '=').filter(|field| !field.is_empty());
    match fields.take_while(|field| !field.starts_with('#')).collect::<Vec<_>>()[..] {
        [name, weight] => Ok((name, number(weight)?)),
        _ => fault(line, "expected a feature's name, a space and its weight, such as `PhraseModel_0 -1.5`"),
    }
}
