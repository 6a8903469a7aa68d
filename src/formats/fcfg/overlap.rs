//! Finds the rules that may make the same phrase twice.
//!
//! Over "dogs", `NP[NUM=?n] -> N[NUM=?n]` and `NP[NUM=pl] -> N[NUM=pl]` both become the latter, and NLTK counts one
//! tree. Such rules [overlap](crate::tag::Elementary::overlapping).

use super::{
    rules::{Daughter, FeatureRule},
    term::FeatureTerm,
};
use crate::{Map, features::NameId};

/// What two rules must have in common to overlap.
#[derive(PartialEq, Eq, Hash)]
enum KeyPart<'s> {
    Word(&'s str),
    Category,
    Feature(NameId),
    Value(NameId),
    /// An ignored value, or a variable that one mentions, in the category of this number.
    Semantics(usize, NameId, &'s str),
}

/// For each rule, the earlier rules that it overlaps.
pub(super) fn find(rules: &[FeatureRule]) -> Vec<Vec<usize>> {
    // Rules with the same words and features are compared, and those without variables only if their atoms agree too.
    let mut open_rules: Map<Vec<KeyPart>, Vec<usize>> = Map::default();
    let mut all_rules: Map<Vec<KeyPart>, Vec<usize>> = Map::default();
    let mut ground_rules: Map<Vec<KeyPart>, Vec<usize>> = Map::default();
    let mut overlapping = Vec::with_capacity(rules.len());
    for (index, rule) in rules.iter().enumerate() {
        let overlaps = |&&other: &&usize| {
            rule.categories()
                .zip(rules[other].categories())
                .all(|(own, others)| own.term.may_equal(&others.term))
        };
        let mut features = rule.categories().flat_map(|category| category.term.features());
        let is_open = features.any(|(_, term)| term.is_open());
        let all = all_rules.entry(overlap_key(rule, false)).or_default();
        let open = open_rules.entry(overlap_key(rule, false)).or_default();
        if is_open {
            overlapping.push(all.iter().filter(overlaps).copied().collect());
            open.push(index);
        } else {
            let ground = ground_rules.entry(overlap_key(rule, true)).or_default();
            overlapping.push(open.iter().chain(&*ground).filter(overlaps).copied().collect());
            ground.push(index);
        }
        all.push(index);
    }
    overlapping
}

fn overlap_key<'s>(rule: &FeatureRule<'s>, with_atoms: bool) -> Vec<KeyPart<'s>> {
    let mut key = Vec::new();
    for daughter in &rule.right {
        key.push(match daughter {
            Daughter::Word(word) => KeyPart::Word(word),
            Daughter::Category(_) => KeyPart::Category,
        });
    }
    for &(name, ref value) in rule.categories().flat_map(|category| category.term.features()) {
        key.push(KeyPart::Feature(name));
        if let FeatureTerm::Atom(atom) = *value
            && (with_atoms || name == crate::features::CATEGORY)
        {
            key.push(KeyPart::Value(atom));
        }
    }
    key.extend(semantics(rule));
    key
}

/// Unification ignores lambda terms, so rules that build different ones must be kept apart here.
fn semantics<'s>(rule: &FeatureRule<'s>) -> Vec<KeyPart<'s>> {
    let mut ignored = Vec::new();
    for category in rule.categories() {
        category.term.visit(&mut |_, value| {
            if let FeatureTerm::Ignored(text) = *value {
                ignored.push(text);
            }
        });
    }
    let mut semantics = Vec::new();
    for (number, category) in rule.categories().enumerate().filter(|_| !ignored.is_empty()) {
        category.term.visit(&mut |feature, value| match *value {
            FeatureTerm::Ignored(text) => semantics.push(KeyPart::Semantics(number, feature, text)),
            FeatureTerm::Variable(name) if ignored.iter().any(|text| text.contains(name)) => {
                semantics.push(KeyPart::Semantics(number, feature, name));
            }
            _ => {}
        });
    }
    semantics
}
