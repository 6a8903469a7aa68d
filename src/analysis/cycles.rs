//! Warnings about cycles of unary and empty rules.
//!
//! Under `S -> A`, `A -> S E | 'a'` and `E ->`, the symbols `S` and `A` derive each other without a word, so `a` has
//! infinitely many derivations. Such symbols form a strongly connected component, and each component gets one warning.

use super::Lengths;
use crate::{
    Diagnostic,
    rules::{Rule, RuleSet, SymbolId},
    tables::components,
};

/// For a format that reports its unused productions itself. The warnings name no symbol.
pub(crate) fn cycles(rules: &RuleSet, lengths: &Lengths) -> Vec<Diagnostic> {
    cycle_warnings(rules, lengths, false)
}

/// The warnings name symbols only if the rules are `as_written` by the user.
pub(super) fn cycle_warnings(rules: &RuleSet, lengths: &Lengths, as_written: bool) -> Vec<Diagnostic> {
    let edges = lengths
        .useful(rules)
        .flat_map(|(_, rule)| sole_children(rule, lengths).map(move |child| (rule, child)));
    let edges: Vec<(&Rule, SymbolId)> = edges.collect();
    let components =
        components(rules.symbols.len(), edges.iter().map(|(rule, child)| (rule.head.index(), child.index())));
    let mut component_of = vec![0; rules.symbols.len()];
    for (component, members) in components.iter().enumerate() {
        members.iter().for_each(|&member| component_of[member] = component);
    }
    // Each warning points at a rule of its cycle, if possible at one that the user wrote.
    let mut witnesses: Vec<Option<&Rule>> = vec![None; components.len()];
    for (rule, child) in edges {
        let component = component_of[rule.head];
        let witness = &mut witnesses[component];
        if component_of[child] == component && witness.is_none_or(|known| known.production.is_none()) {
            *witness = Some(rule);
        }
    }
    let warning = |rule: &Rule| {
        let subject = if as_written { format!("`{}`", rules[rule.head].name) } else { "this rule".into() };
        let message = format!(
            "cycle: {subject} derives itself without a word, so some strings have infinitely many derivations"
        );
        Diagnostic::warning(rule.place.clone(), message)
    };
    witnesses.into_iter().flatten().map(warning).collect()
}

/// The children that can have all of a rule's words, since the rest of the rule is nullable.
fn sole_children(rule: &Rule, lengths: &Lengths) -> impl Iterator<Item = SymbolId> {
    let whole = lengths.of_rule(rule);
    rule.children
        .iter()
        .copied()
        .filter(move |&child| whole < usize::MAX && lengths.inside(child) == Some(whole))
}
