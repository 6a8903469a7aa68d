//! Finds the rules that may make the same phrase twice.
//!
//! Over "dogs", `NP[NUM=?n] -> N[NUM=?n]` and `NP[NUM=pl] -> N[NUM=pl]` both become the latter, and NLTK counts one
//! tree. Such rules are [rivals](crate::tag::Elementary::rivals).

use super::{
    rules::{Daughter, FeatureRule},
    term::FeatureTerm,
};
use crate::{Map, features::NameId};

/// What two rules must have in common to be rivals.
#[derive(PartialEq, Eq, Hash)]
enum Landmark<'s> {
    Word(&'s str),
    Category,
    Feature(NameId),
    Value(NameId),
}

/// For each rule, its rivals among the rules before it.
pub(super) fn find(rules: &[FeatureRule]) -> Vec<Vec<usize>> {
    // Rules with the same words and features are compared, and those without variables only if their atoms agree too.
    let mut open_rules: Map<Vec<Landmark>, Vec<usize>> = Map::default();
    let mut all_rules: Map<Vec<Landmark>, Vec<usize>> = Map::default();
    let mut fixed_rules: Map<Vec<Landmark>, Vec<usize>> = Map::default();
    let mut rivals = Vec::with_capacity(rules.len());
    for (index, rule) in rules.iter().enumerate() {
        let is_rival = |&&other: &&usize| {
            rule.categories()
                .zip(rules[other].categories())
                .all(|(own, others)| own.term.may_become(&others.term))
        };
        let mut features = rule.categories().flat_map(|category| category.term.features());
        let is_open =
            features.any(|(_, term)| matches!(term, FeatureTerm::Variable(_) | FeatureTerm::Reference(_)));
        let all = all_rules.entry(landmarks(rule, false)).or_default();
        let open = open_rules.entry(landmarks(rule, false)).or_default();
        if is_open {
            rivals.push(all.iter().filter(is_rival).copied().collect());
            open.push(index);
        } else {
            let fixed = fixed_rules.entry(landmarks(rule, true)).or_default();
            rivals.push(open.iter().chain(&*fixed).filter(is_rival).copied().collect());
            fixed.push(index);
        }
        all.push(index);
    }
    rivals
}

fn landmarks<'s>(rule: &FeatureRule<'s>, with_atoms: bool) -> Vec<Landmark<'s>> {
    let mut landmarks = Vec::new();
    for daughter in &rule.right {
        landmarks.push(match daughter {
            Daughter::Word(word) => Landmark::Word(word),
            Daughter::Category(_) => Landmark::Category,
        });
    }
    for &(name, ref value) in rule.categories().flat_map(|category| category.term.features()) {
        landmarks.push(Landmark::Feature(name));
        if let FeatureTerm::Atom(atom) = *value
            && (with_atoms || name == crate::features::CATEGORY)
        {
            landmarks.push(Landmark::Value(atom));
        }
    }
    landmarks
}
