//! Runs a binary table on sets of states, or *macrostates*: the subset construction, done lazily.
//!
//! A set is a list of 64-bit blocks without those that are empty. So sets of a hundred states among a thousand are
//! compared a block at a time, and single states among a million take no room.

use super::{LetterId, TableStateId, binary::BinaryTable};
use crate::{
    Map, Numbered,
    limits::size,
    tables::{Groups, ids, ones},
};

ids! {
    /// A set of states.
    Macrostate
}

const BLOCK_BITS: usize = u64::BITS as usize;
/// A binary search costs about as much as this many tests of a bit.
const BIT_TESTS_PER_SEARCH: usize = 16;

/// The members of a set from `64 * number` on.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct StateBlock {
    number: u32,
    bits: u64,
}

/// A left side, as its left child sees it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct RightChild {
    letter: Option<LetterId>,
    state: TableStateId,
    side: u32,
}

pub(super) struct Macrostates<'t> {
    table: &'t BinaryTable,
    /// For each left child, sorted.
    right_children: Groups<RightChild>,
    /// For each left side, the set of its targets.
    targets: Groups<StateBlock>,
    sets: Numbered<Box<[StateBlock]>>,
    /// For each set, how many members it has.
    sizes: Vec<u32>,
    cache: Map<(Option<LetterId>, [Macrostate; 2]), Macrostate>,
    /// Every block of the right child's set during a step, and otherwise zeros.
    right_bits: Vec<u64>,
    result: SetBuilder,
    set_bytes: usize,
}

impl<'t> Macrostates<'t> {
    pub fn new(table: &'t BinaryTable) -> Self {
        let right_children = table.sides.iter().zip(0..).map(|(left_side, side)| {
            let [left, state] = left_side.children;
            (left.index(), RightChild { letter: left_side.letter, state, side })
        });
        let mut right_children = Groups::new(table.state_count(), right_children);
        right_children.each_mut(<[RightChild]>::sort_unstable);

        let blocks = table.state_count().div_ceil(BLOCK_BITS);
        let mut result = SetBuilder { bits: vec![0; blocks], touched: Vec::new() };
        let mut targets = Vec::new();
        for side in 0..table.sides.len() {
            table.targets.of(side).iter().for_each(|&target| result.add(StateBlock::of(target)));
            targets.extend(result.finish().into_iter().map(|block| (side, block)));
        }
        Self {
            table,
            right_children,
            targets: Groups::new(table.sides.len(), targets.iter().copied()),
            sets: Numbered::default(),
            sizes: Vec::new(),
            cache: Map::default(),
            right_bits: vec![0; blocks],
            result,
            set_bytes: 0,
        }
    }

    /// All the states that a leaf can take.
    pub fn leaf(&mut self, letter: Option<LetterId>) -> Macrostate {
        let first = self.table.leaves.partition_point(|&(other, _)| other < letter);
        for &(_, state) in self.table.leaves[first..].iter().take_while(|&&(other, _)| other == letter) {
            self.result.add(StateBlock::of(state));
        }
        self.finish_result()
    }

    /// All the states that a node can take, if its children can take these.
    #[inline]
    pub fn step(&mut self, letter: Option<LetterId>, children: [Macrostate; 2]) -> Macrostate {
        match self.cache.get(&(letter, children)) {
            Some(&known) => known,
            None => self.new_step(letter, children),
        }
    }

    fn new_step(&mut self, letter: Option<LetterId>, [left, right]: [Macrostate; 2]) -> Macrostate {
        let right_set = &self.sets[right.index()];
        right_set.iter().for_each(|block| self.right_bits[block.number as usize] = block.bits);
        let mut add_targets = |child: &RightChild| {
            self.targets.of(child.side as usize).iter().for_each(|&block| self.result.add(block));
        };
        for state in members(&self.sets[left.index()]) {
            let candidates = self.right_children.of(state.index());
            // Go through the shorter list, and look into the other.
            if candidates.len() <= BIT_TESTS_PER_SEARCH * self.sizes[right] as usize {
                let is_match = |child: &&RightChild| {
                    let StateBlock { number, bits } = StateBlock::of(child.state);
                    (child.letter == letter) & (self.right_bits[number as usize] & bits != 0)
                };
                candidates.iter().filter(is_match).for_each(&mut add_targets);
            } else {
                let find = |state| {
                    candidates
                        .binary_search_by_key(&(letter, state), |child| (child.letter, child.state))
                        .ok()
                };
                members(right_set).filter_map(find).for_each(|found| add_targets(&candidates[found]));
            }
        }
        right_set.iter().for_each(|block| self.right_bits[block.number as usize] = 0);
        let result = self.finish_result();
        self.cache.insert((letter, [left, right]), result);
        result
    }

    pub fn size(&self, set: Macrostate) -> u32 {
        self.sizes[set]
    }

    pub fn has_final(&self, set: Macrostate) -> bool {
        members(&self.sets[set.index()]).any(|state| self.table.is_final[state])
    }

    pub fn is_subset(&self, part: Macrostate, whole: Macrostate) -> bool {
        if self.sizes[part] >= self.sizes[whole] {
            return part == whole;
        }
        let mut blocks = self.sets[whole.index()].iter();
        self.sets[part.index()].iter().all(|block| {
            let same = blocks.find(|other| other.number >= block.number);
            same.is_some_and(|other| other.number == block.number && block.bits & !other.bits == 0)
        })
    }

    pub fn intersection(&mut self, first: Macrostate, second: Macrostate) -> Macrostate {
        if self.is_subset(first, second) {
            return first;
        }
        let others = &self.sets[second.index()];
        for block in &self.sets[first.index()] {
            if let Ok(same) = others.binary_search_by_key(&block.number, |other| other.number) {
                self.result.add(StateBlock { bits: block.bits & others[same].bits, ..*block });
            }
        }
        self.finish_result()
    }

    pub fn bytes(&self) -> usize {
        self.set_bytes + self.cache.len() * size::in_map::<(Option<LetterId>, [Macrostate; 2], Macrostate)>()
    }

    fn finish_result(&mut self) -> Macrostate {
        let (number, is_new) = self.sets.insert_full(self.result.finish());
        if is_new {
            let blocks = &self.sets[number];
            self.sizes.push(blocks.iter().map(|block| block.bits.count_ones()).sum());
            self.set_bytes += size::numbered_list(blocks);
        }
        Macrostate::new(number)
    }
}

impl StateBlock {
    fn of(state: TableStateId) -> Self {
        Self { number: (state.index() / BLOCK_BITS) as u32, bits: 1 << (state.index() % BLOCK_BITS) }
    }
}

fn members(set: &[StateBlock]) -> impl Iterator<Item = TableStateId> {
    set.iter().flat_map(|block| {
        ones(block.bits).map(|bit| TableStateId::new(block.number as usize * BLOCK_BITS + bit))
    })
}

/// Gathers blocks in any order, at a cost that does not depend on the number of states.
struct SetBuilder {
    bits: Vec<u64>,
    /// The blocks that are not empty.
    touched: Vec<u32>,
}

impl SetBuilder {
    #[inline]
    fn add(&mut self, StateBlock { number, bits }: StateBlock) {
        if self.bits[number as usize] == 0 && bits != 0 {
            self.touched.push(number);
        }
        self.bits[number as usize] |= bits;
    }

    /// Leaves the builder empty.
    fn finish(&mut self) -> Box<[StateBlock]> {
        self.touched.sort_unstable();
        let block =
            |number: u32| StateBlock { number, bits: std::mem::take(&mut self.bits[number as usize]) };
        self.touched.drain(..).map(block).collect()
    }
}
