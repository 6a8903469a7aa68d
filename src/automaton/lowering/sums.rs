//! Lets rules that differ in one child share their most expensive join, by distributivity: those children are added up
//! first. This is the *fold* transformation of logic programs (Eisner and Blatz 2007).
//!
//! ```text
//! U(x, y z) <- S(x, y) A(z)   line 1            U(x, y z) <- S(x, y) Sum(z)
//! U(x, y z) <- S(x, y) B(z)   line 2     =>     Sum(z) <- A(z)   line 1
//!                                               Sum(z) <- B(z)   line 2
//! ```
//!
//! Each line's weight and script go with its summand. This is done only beside a child that has a gap: there the join
//! costs n⁵ or more, and the sum far less.

use smallvec::{SmallVec, smallvec};

use super::{
    fused::{FlatPatternId, FusedRule, Fusion, ScriptRole},
    network::{Network, ValueSet},
    pattern::FlatPattern,
    specialise::{Specialised, ValueKindId},
};
use crate::{
    Map,
    automaton::definition::{listing::AutNameId, model::Automaton},
};

/// All that rules must have in common to share a step.
#[derive(PartialEq, Eq, Hash)]
struct SumKey {
    head: ValueKindId,
    pattern: FlatPatternId,
    /// The child that may differ.
    summed: usize,
    other_children: SmallVec<[ValueKindId; 4]>,
    /// If the shared step stands for a node of the tree, that node's label.
    label: Option<AutNameId>,
}

/// A rule that can share a step with an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SharingRule {
    /// The first rule with the same [`SumKey`].
    first_rule: usize,
    rule: usize,
    summed: usize,
}

pub(crate) fn share_steps(
    automaton: &Automaton,
    network: &mut Network,
    specialised: &mut Specialised,
    fusion: &mut Fusion,
) {
    let key = |rule: &FusedRule| {
        let summed = child_to_sum(specialised, rule)?;
        let mut other_children = rule.children.clone();
        other_children.remove(summed);
        let outermost = rule.script.outermost(&fusion.entries);
        let operation = &network.operations[specialised.inferences[outermost].operation];
        let label = operation.completes_line.then(|| automaton.line(operation.line).label);
        Some(SumKey { head: rule.head, pattern: rule.pattern, summed, other_children, label })
    };
    let mut sharing = Vec::new();
    let mut first_rules = Map::default();
    for (rule, fused) in fusion.rules.iter().enumerate() {
        let Some(key) = key(fused) else { continue };
        let summed = key.summed;
        let first_rule = *first_rules.entry(key).or_insert(rule);
        if first_rule != rule {
            sharing.push(SharingRule { first_rule, rule, summed });
        }
    }
    drop(first_rules);
    sharing.sort_unstable();
    for group in sharing.chunk_by(|a, b| a.first_rule == b.first_rule) {
        let SharingRule { first_rule, summed, .. } = group[0];
        let members = std::iter::once(first_rule).chain(group.iter().map(|later| later.rule));
        let mut shared = fusion.rules[first_rule].clone();
        let set = network.add_set(ValueSet::Sum { target: specialised.kinds[shared.head].set });
        let sum = specialised.add_kind_like(set, shared.children[summed]);
        let pattern = fusion.add_pattern(FlatPattern::of_only_child(specialised.shape(sum).slots.len()));
        for member in members {
            let rule = &mut fusion.rules[member];
            rule.head = sum;
            rule.children = smallvec![rule.children[summed]];
            rule.pattern = pattern;
            rule.script.role = ScriptRole::Summand;
        }
        shared.children[summed] = sum;
        shared.script.role = ScriptRole::Shared { summed: summed as u16 };
        fusion.rules.push(shared);
    }
}

/// The child with the fewest strings, if another has a gap.
fn child_to_sum(specialised: &Specialised, rule: &FusedRule) -> Option<usize> {
    let strings = rule.children.iter().map(|&kind| specialised.shape(kind).slots.len()).enumerate();
    let (summed, _) = strings.clone().filter(|&(_, count)| count > 0).min_by_key(|&(_, count)| count)?;
    strings.clone().any(|(child, count)| child != summed && count > 1).then_some(summed)
}
