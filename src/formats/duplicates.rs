//! Rules that are written twice.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::{HashTable, hash_table::Entry};

use crate::rules::{ProductionId, Rule, RuleSet, Strings, SymbolId};

/// Two rules that differ in weight at most.
#[derive(Clone, Copy)]
pub(super) struct Duplicate {
    pub first: usize,
    pub again: usize,
}

/// The pairs, in the order of their second rule.
pub(super) fn find_duplicates(rules: &RuleSet) -> Vec<Duplicate> {
    let rules = &rules.rules;
    // Hashing is a pass of its own: the loop below is then short enough for its cache misses to overlap.
    let hashes: Vec<u64> = rules.iter().map(|rule| FixedState::default().hash_one(identity(rule))).collect();
    let mut firsts = HashTable::<u32>::with_capacity(rules.len());
    let mut duplicates = Vec::new();
    for (again, &hash) in hashes.iter().enumerate() {
        let is_same = |&first: &u32| {
            hashes[first as usize] == hash && identity(&rules[first as usize]) == identity(&rules[again])
        };
        match firsts.entry(hash, is_same, |&first| hashes[first as usize]) {
            Entry::Occupied(first) => duplicates.push(Duplicate { first: *first.get() as usize, again }),
            Entry::Vacant(vacant) => drop(vacant.insert(again as u32)),
        }
    }
    duplicates
}

/// What two rules must share to be duplicates.
fn identity(rule: &Rule) -> (SymbolId, &[SymbolId], &Strings) {
    (rule.head, &rule.children, &rule.strings)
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
