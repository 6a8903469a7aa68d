//! A partition of the numbers below some count, which is refined by marking members and splitting them off.
//!
//! The members of a block lie side by side, with the marked ones first. A split gives the new number to the smaller half,
//! which is what makes Hopcroft's algorithm take O(m log n).

use std::ops::Range;

pub(super) struct RefinablePartition {
    members: Vec<u32>,
    /// For each member, where it is in `members`.
    places: Vec<u32>,
    /// For each member.
    block_numbers: Vec<u32>,
    blocks: Vec<PartitionBlock>,
    /// The blocks that have a marked member.
    touched: Vec<u32>,
}

struct PartitionBlock {
    places: Range<usize>,
    marked: usize,
}

impl RefinablePartition {
    /// Members start in one block if they have the same key.
    pub fn new(keys: &[u32]) -> Self {
        let mut members: Vec<u32> = (0..keys.len() as u32).collect();
        members.sort_unstable_by_key(|&member| keys[member as usize]);
        let mut places = vec![0; keys.len()];
        let mut block_numbers = vec![0; keys.len()];
        let mut blocks = Vec::new();
        let mut start = 0;
        for block in members.chunk_by(|&a, &b| keys[a as usize] == keys[b as usize]) {
            for (place, &member) in (start..).zip(block) {
                places[member as usize] = place as u32;
                block_numbers[member as usize] = blocks.len() as u32;
            }
            blocks.push(PartitionBlock { places: start..start + block.len(), marked: 0 });
            start += block.len();
        }
        Self { members, places, block_numbers, blocks, touched: Vec::new() }
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    pub fn block_of(&self, member: usize) -> usize {
        self.block_numbers[member] as usize
    }

    pub fn members(&self, block: usize) -> impl Iterator<Item = usize> {
        self.members[self.blocks[block].places.clone()].iter().map(|&member| member as usize)
    }

    /// A member is marked at most once between two splits.
    pub fn mark(&mut self, member: usize) {
        let number = self.block_numbers[member];
        let block = &mut self.blocks[number as usize];
        let place = self.places[member] as usize;
        let first_unmarked = block.places.start + block.marked;
        debug_assert!(place >= first_unmarked);
        if block.marked == 0 {
            self.touched.push(number);
        }
        block.marked += 1;
        self.places.swap(member, self.members[first_unmarked] as usize);
        self.members.swap(place, first_unmarked);
    }

    /// Separates the marked members of each block from the others, and clears the marks.
    pub fn split(&mut self) {
        while let Some(number) = self.touched.pop() {
            let block = &mut self.blocks[number as usize];
            let border = block.places.start + std::mem::take(&mut block.marked);
            let mut halves = [block.places.start..border, border..block.places.end];
            halves.sort_by_key(Range::len);
            let [smaller, larger] = halves;
            block.places = larger;
            if !smaller.is_empty() {
                for &member in &self.members[smaller.clone()] {
                    self.block_numbers[member as usize] = self.blocks.len() as u32;
                }
                self.blocks.push(PartitionBlock { places: smaller, marked: 0 });
            }
        }
    }
}
