//! Determinisation, by the subset construction for the reachable subsets.
//!
//! With `a -> p`, `a -> q`, `f(p, p) -> r` and `f(q, p) -> s`, the word `a` reaches `p|q`, and then `f(p|q, p|q) -> r|s`.
//!
//! Subsets are processed in the order in which they are found, each as the latest child of new transitions. The other children are
//! chosen from left to right, and only among the subsets that keep some original transition *alive*. So the work is in
//! proportion to the result, and not to the number of all lists of subsets.

use super::{
    LetterId, TableStateId, TransitionTable,
    growth::GrowthGuard,
    uses::{ChildUses, TransitionChild},
};
use crate::{
    Numbered, Result,
    limits::{Budget, size},
    weight::Weight,
};

/// A subset is named after this many of its members at most, so that names stay readable.
const MAX_NAMED_MEMBERS: usize = 3;

impl TransitionTable {
    /// The same trees, each with one derivation of weight 1.
    pub fn determinize(&self, budget: &Budget) -> Result<Self> {
        let uses = ChildUses::new(self);
        let mut builder = Determinizer {
            original: self,
            table: self.with_same_letters(),
            subsets: Numbered::default(),
            containing: vec![Vec::new(); self.state_count()],
            bytes: 0,
            guard: GrowthGuard::new(self.transitions().len(), budget),
        };
        for letter in (0..self.letters().len()).map(LetterId::new) {
            if !uses.leaves(letter).is_empty() {
                builder.add(letter, &[], uses.leaves(letter));
            }
        }
        let mut processed = 0;
        while let Some(members) = builder.subsets.get_index(processed) {
            let newest = TableStateId::new(processed);
            members.iter().for_each(|&member| builder.containing[member].push(newest));
            let mut used: Vec<TransitionChild> =
                members.iter().flat_map(|&member| uses.of(member)).copied().collect();
            used.sort_unstable();
            for group in used.chunk_by(TransitionChild::has_same_letter_and_position) {
                builder.complete(group, newest)?;
            }
            processed += 1;
        }
        Ok(builder.table.trimmed())
    }
}

struct Determinizer<'a> {
    original: &'a TransitionTable,
    table: TransitionTable,
    /// Numbered as the states of `table` are. Each is sorted.
    subsets: Numbered<Box<[TableStateId]>>,
    /// For each original state, the subsets with it that have been processed.
    containing: Vec<Vec<TableStateId>>,
    bytes: usize,
    guard: GrowthGuard<'a>,
}

/// A subset for one child, after some choice for the children before it.
struct SubsetChoice {
    position: usize,
    subset: TableStateId,
    /// The original transitions that agree with all the choices so far.
    alive: Vec<u32>,
}

impl Determinizer<'_> {
    /// Adds the transitions in which `newest` first stands at the letter and position that `uses` all have.
    fn complete(&mut self, uses: &[TransitionChild], newest: TableStateId) -> Result<()> {
        let TransitionChild { letter, position: newest_at, .. } = uses[0];
        let arity = self.original.letter(letter).arity();
        let alive: Vec<u32> = uses.iter().map(|used| used.transition).collect();
        let mut waiting = self.choices(0, &alive, newest, newest_at as usize);
        let mut children = Vec::new();
        while let Some(SubsetChoice { position, subset, alive }) = waiting.pop() {
            self.guard.step(&self.table, self.bytes)?;
            children.truncate(position);
            children.push(subset);
            if children.len() == arity {
                self.add(letter, &children, &alive);
            } else {
                waiting.extend(self.choices(position + 1, &alive, newest, newest_at as usize));
            }
        }
        Ok(())
    }

    fn choices(
        &self,
        position: usize,
        alive: &[u32],
        newest: TableStateId,
        newest_at: usize,
    ) -> Vec<SubsetChoice> {
        if position == newest_at {
            return vec![SubsetChoice { position, subset: newest, alive: alive.to_vec() }];
        }
        let mut matches = Vec::new();
        for &number in alive {
            let child = self.original.children(&self.original.transitions()[number as usize])[position];
            let subsets =
                self.containing[child].iter().filter(|&&subset| subset != newest || position > newest_at);
            matches.extend(subsets.map(|&subset| (subset, number)));
        }
        matches.sort_unstable();
        let choice = |group: &[(TableStateId, u32)]| SubsetChoice {
            position,
            subset: group[0].0,
            alive: group.iter().map(|&(_, number)| number).collect(),
        };
        matches.chunk_by(|a, b| a.0 == b.0).rev().map(choice).collect()
    }

    /// Adds the transition that stands for the original ones in `alive`.
    fn add(&mut self, letter: LetterId, children: &[TableStateId], alive: &[u32]) {
        let mut targets: Vec<_> =
            alive.iter().map(|&number| self.original.transitions()[number as usize].target).collect();
        targets.sort_unstable();
        targets.dedup();
        let (target, is_new) = self.subsets.insert_full(targets.into());
        if is_new {
            let members = &self.subsets[target];
            self.bytes += size::numbered_list(members) + members.len() * size::in_vec::<TableStateId>();
            let state = self.table.add_state(subset_name(self.original, members));
            self.table.set_final(state, members.iter().any(|&member| self.original.is_final(member)));
        }
        self.table.add_transition(letter, children.iter().copied(), TableStateId::new(target), Weight::ONE);
    }
}

fn subset_name(table: &TransitionTable, members: &[TableStateId]) -> String {
    let names: Vec<&str> =
        members.iter().take(MAX_NAMED_MEMBERS).map(|&member| &**table.name(member)).collect();
    names.join("|") + if members.len() > MAX_NAMED_MEMBERS { "|etc" } else { "" }
}
