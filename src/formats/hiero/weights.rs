//! The file of weights: one for each feature.
//!
//! A rule's bare values have no names, so each decoder names them by their place. For `||| 0.5 Rare=1 2`:
//!
//! | weights of | `0.5` is | `2` is | and counts |
//! |---|---|---|---|
//! | cdec | `PhraseModel_0` | `PhraseModel_2` | as it is |
//! | Joshua | `tm_OWNER_0` | `tm_OWNER_1` | negated |
//!
//! The *owner* is the name that Joshua's configuration gives to the rule's file.

use std::{cell::Cell, path::Path, sync::Arc};

use super::numbers::number;
use crate::{
    Map, Numbered,
    formats::{
        cursor::{Read, fault},
        lines::{tokens, uncommented_lines},
        messages::listed,
    },
    text::{Report, Source},
};

const UNNAMED: &str = "PhraseModel_";
const GLUE_OWNER: &str = "glue";

struct WeightedFeature<'a> {
    name: &'a str,
    weight: f64,
    /// Whether some rule has this feature.
    used: Cell<bool>,
}

/// One of Joshua's owners.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Owner(usize);

pub(super) struct FeatureWeights<'a> {
    source: &'a Arc<Source>,
    features: Vec<WeightedFeature<'a>>,
    by_name: Map<&'a str, usize>,
    /// `PhraseModel_0`, `PhraseModel_1`, ... by number.
    by_position: Map<usize, usize>,
    owners: Numbered<&'a str>,
    /// `tm_pt_0`, `tm_pt_1`, ... by owner and number.
    by_owner: Map<(Owner, usize), usize>,
    /// The path and the owner of each `tm = ...` line, if the file is a whole configuration of Joshua.
    grammars: Vec<(&'a str, &'a str)>,
    /// The label that such a configuration gives to unknown words.
    pub unknown_label: Option<&'a str>,
}

impl<'a> FeatureWeights<'a> {
    pub fn read(source: &'a Arc<Source>, report: &mut Report) -> Self {
        let lines = || uncommented_lines(source.text()).filter(|line| !line.starts_with("//"));
        let mut weights = Self {
            source,
            features: Vec::new(),
            by_name: Map::default(),
            by_position: Map::default(),
            owners: Numbered::default(),
            by_owner: Map::default(),
            grammars: lines().filter_map(path_and_owner).collect(),
            unknown_label: lines().find_map(unknown_label),
        };
        let is_configuration = !weights.grammars.is_empty();
        for line in lines().filter(|line| !(is_configuration && line.contains('='))) {
            match name_and_weight(line) {
                Ok((name, weight)) => weights.add(name, weight, report),
                Err(fault) => report.add(fault.into_error(source)),
            }
        }
        if weights.features.is_empty() {
            report.warning(source.place_at(0..0), "this file has no weights, so every rule weighs 1");
        }
        // A value must not count twice.
        if !weights.by_position.is_empty() {
            weights.owners.clear();
        }
        weights
    }

    fn add(&mut self, name: &'a str, weight: f64, report: &mut Report) {
        if let Some(&index) = self.by_name.get(name) {
            report.warning(self.source.place(name), format!("`{name}` has two weights; this one counts"));
            self.features[index].weight = weight;
            return;
        }
        let index = self.features.len();
        if let Some(position) = name.strip_prefix(UNNAMED).and_then(|digits| digits.parse().ok()) {
            self.by_position.insert(position, index);
        }
        if let Some((owner, digits)) = name.strip_prefix("tm_").and_then(|rest| rest.rsplit_once('_'))
            && let Ok(number) = digits.parse()
        {
            self.by_owner.insert((Owner(self.owners.insert_full(owner).0), number), index);
        }
        self.by_name.insert(name, index);
        self.features.push(WeightedFeature { name, weight, used: Cell::new(false) });
    }

    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub fn has_several_owners(&self) -> bool {
        self.owners.len() > 1
    }

    pub fn glue_owner(&self) -> Option<Owner> {
        self.owners.get_index_of(GLUE_OWNER).map(Owner)
    }

    /// The owner of each of `files`, none of which is a glue grammar.
    ///
    /// A configuration names it. Else the files take the owners in the order of the weights, or share the only one.
    pub fn owners_of(&self, files: &[&Arc<Source>], report: &mut Report) -> Vec<Option<Owner>> {
        let candidates: Vec<Owner> =
            (0..self.owners.len()).map(Owner).filter(|&owner| Some(owner) != self.glue_owner()).collect();
        let owner_of = |(position, file): (usize, &&Arc<Source>)| {
            if let Some(configured) = self.configured_owner(file.name()) {
                return self.owners.get_index_of(configured).map(Owner);
            }
            if candidates.len() <= 1 {
                return candidates.first().copied();
            }
            let owner = candidates.get(position).copied();
            let which = owner.map_or("no".to_owned(), |owner| format!("the `tm_{}_`", self.owners[owner.0]));
            let message =
                format!("the weights have several owners; by their order, this file takes {which} weights");
            report.warning(file.place_at(0..0), message);
            owner
        };
        files.iter().enumerate().map(owner_of).collect()
    }

    fn configured_owner(&self, file: &str) -> Option<&'a str> {
        let shared_ending = |path: &str| {
            let pairs = Path::new(path).iter().rev().zip(Path::new(file).iter().rev());
            pairs.take_while(|(configured, given)| configured == given).count()
        };
        let (path, owner) = self.grammars.iter().max_by_key(|(path, _)| shared_ending(path))?;
        (shared_ending(path) > 0).then_some(owner)
    }

    pub fn named_weight(&self, name: &str) -> Option<f64> {
        // Joshua's glue rule has the value -1, negated, where cdec's has `Glue=1`.
        let of_joshua = || self.by_owner.get(&(self.glue_owner().filter(|_| name == "Glue")?, 0));
        self.by_name.get(name).or_else(of_joshua).map(|&index| self.used(index))
    }

    /// The weight of a bare value, which is at `position` among all the features and `number` among the bare ones.
    pub fn bare_weight(&self, owner: Option<Owner>, position: usize, number: usize) -> Option<f64> {
        match owner {
            Some(owner) => self.by_owner.get(&(owner, number)).map(|&index| -self.used(index)),
            None => self.by_position.get(&position).map(|&index| self.used(index)),
        }
    }

    fn used(&self, index: usize) -> f64 {
        self.features[index].used.set(true);
        self.features[index].weight
    }

    /// Warns of the weights that no rule has asked for: misspelt ones, and a decoder's own features.
    pub fn warn_of_unused(&self, report: &mut Report) {
        let unused = self.features.iter().filter(|feature| !feature.used.get() && feature.weight != 0.0);
        let names: Vec<&str> = unused.map(|feature| feature.name).collect();
        let Some(first) = names.first() else { return };
        let hint = if names.contains(&"Glue") { "; the option `glue` adds the rule with `Glue`" } else { "" };
        let list = listed(names.iter().map(|name| format!("`{name}`")));
        let message = format!("no rule has a feature spelt exactly so, so these are not used: {list}{hint}");
        report.warning(self.source.place(first), message);
    }
}

fn name_and_weight(line: &str) -> Read<'_, (&str, f64)> {
    let fields = line.split(|c: char| c.is_whitespace() || c == '=').filter(|field| !field.is_empty());
    match fields.take_while(|field| !field.starts_with('#')).collect::<Vec<_>>()[..] {
        [name, text] => match number(text)? {
            f64::INFINITY => {
                fault(text, format!("`{text}` is infinite; only `-inf` is allowed, to forbid a feature"))
            }
            weight => Ok((name, weight)),
        },
        _ => fault(line, "expected a feature's name, a space and its weight, such as `PhraseModel_0 -1.5`"),
    }
}

/// Reads `tm = thrax -owner pt -maxspan 12 -path grammar.gz`, or the older `tm = thrax pt 12 grammar.gz`.
fn path_and_owner(line: &str) -> Option<(&str, &str)> {
    let (_, value) = line.split_once('=').filter(|(key, _)| key.trim() == "tm")?;
    let after = |flag| tokens(value).skip_while(|&token| token != flag).nth(1);
    let path = after("-path").or_else(|| tokens(value).nth(3))?;
    Some((path, after("-owner").or_else(|| tokens(value).nth(1))?))
}

/// Reads `default_non_terminal = OOV`. Joshua ignores `-`, `_` and letter case in its keys.
fn unknown_label(line: &str) -> Option<&str> {
    let (key, value) = line.split_once('=')?;
    let is_wanted = key.trim().replace(['-', '_'], "").eq_ignore_ascii_case("defaultnonterminal");
    let label = tokens(value).next()?.trim_matches(['[', ']']);
    (is_wanted && !label.is_empty()).then_some(label)
}
