//! Rules that are written twice.

use crate::{
    Map,
    rules::{ProductionId, RuleSet},
};

/// Two rules that differ in weight at most.
#[derive(Clone, Copy)]
pub(super) struct Duplicate {
    pub first: usize,
    pub again: usize,
}

pub(super) fn find_duplicates(rules: &RuleSet) -> Vec<Duplicate> {
    let mut seen = Map::with_capacity_and_hasher(rules.rules.len(), Default::default());
    let pairs = rules.rules.iter().enumerate().map(|(again, rule)| Duplicate {
        first: *seen.entry((rule.head, &rule.children, &rule.strings)).or_insert(again),
        again,
    });
    pairs.filter(|pair| pair.first != pair.again).collect()
}

/// Takes out the second rule of each pair, where each rule is its own production. Gives the production
/// that each rule has become.
pub(super) fn drop_duplicates(rules: &mut RuleSet, duplicates: &[Duplicate]) -> Vec<ProductionId> {
    let mut duplicates = duplicates.iter().peekable();
    let mut became = Vec::with_capacity(rules.rules.len());
    let mut kept = 0;
    for at in 0..rules.rules.len() {
        if let Some(pair) = duplicates.next_if(|pair| pair.again == at) {
            became.push(became[pair.first]);
            continue;
        }
        rules.rules.swap(kept, at);
        rules.productions.swap(kept, at);
        rules.rules[kept].production = Some(ProductionId::new(kept));
        became.push(ProductionId::new(kept));
        kept += 1;
    }
    rules.rules.truncate(kept);
    rules.productions.truncate(kept);
    became
}
