//! The rows of the present layer that the sweep has not finished, as a radix queue on their keys.
//!
//! Ends are reached from left to right and starts from right to left. Four rows, as the sweep moves into layer 0:
//!
//! ```text
//! the sweep is at     0                0,1              0,1,3
//! A(0,·)              open             open             open
//! B(0,1, 3,·)         level 1, at 1    level 2, at 3    open
//! B(0,1, 2,·)         level 1, at 1    level 2, at 2    level 2, at 2
//! B(0,2, 3,·)         level 1, at 2    level 1, at 2    level 1, at 2
//! ```
//!
//! So a row moves at most once for each boundary of its key, and keys are never sorted.

use std::collections::BinaryHeap;

use super::ActiveId;

/// Ends a list of waiting drafts.
const END: u32 = 0;

/// A row whose key the sweep has reached.
#[derive(Clone, Copy)]
pub(super) struct OpenRow {
    pub relation: ActiveId,
    pub draft: u32,
}

/// A row waits at the first boundary, its *level*, in which its key differs from where the sweep stands.
pub(super) struct Agenda {
    /// Where the sweep stands. Only the first `depth` boundaries mean anything.
    pub here: Vec<u32>,
    pub depth: usize,
    /// For each length of key, the rows whose key is the start of `here`, by rising relation.
    pub open: Vec<Vec<OpenRow>>,
    /// The same for the rows that settle alone, in any order.
    pub alone: Vec<Vec<OpenRow>>,
    levels: Vec<Level>,
    /// For each draft, the next one that waits in the same place, plus one.
    next: Vec<u32>,
}

struct Level {
    /// For each position, the first draft that waits there, plus one.
    first: Vec<u32>,
    /// The positions with waiting rows, complemented at levels that rise.
    positions: BinaryHeap<u32>,
}

impl Agenda {
    pub fn new(boundaries: usize, positions: usize) -> Self {
        // No row waits at its layer's boundary, or at the last boundary of the longest items.
        let room = |level| if (1..boundaries - 1).contains(&level) { positions } else { 0 };
        let levels = (0..=boundaries)
            .map(|level| Level { first: vec![END; room(level)], positions: BinaryHeap::new() });
        let here = vec![0; boundaries];
        let open = vec![Vec::new(); boundaries];
        Self { here, depth: 1, alone: open.clone(), open, levels: levels.collect(), next: Vec::new() }
    }

    pub fn start_layer(&mut self, position: u32) {
        self.here[0] = position;
        self.depth = 1;
        self.next.clear();
    }

    /// How many words the first string has where the sweep stands.
    #[inline(always)]
    pub fn first_span(&self) -> u32 {
        self.here[1] - self.here[0]
    }

    /// Moves one of the boundaries where the sweep stands.
    #[inline(always)]
    pub fn stand_at(&mut self, boundary: usize, position: u32) {
        self.here[boundary] = position;
    }

    /// Takes in the layer's newest row.
    #[inline(always)]
    pub fn add(&mut self, row: OpenRow, key: &[u32], settles_alone: bool) {
        self.next.push(END);
        let agreed = key.iter().zip(&self.here[..self.depth]).take_while(|(a, b)| a == b).count();
        if agreed < key.len() {
            debug_assert!(self.is_ahead(key, agreed), "the sweep has passed this row");
            self.wait(row.draft, agreed, key[agreed]);
        } else if settles_alone {
            self.alone[agreed].push(row);
        } else {
            let open = &mut self.open[agreed];
            open.insert(open.partition_point(|other| other.relation < row.relation), row);
        }
    }

    /// Whether the sweep has yet to reach `key`, whose first `agreed` boundaries are where it stands.
    fn is_ahead(&self, key: &[u32], agreed: usize) -> bool {
        agreed == self.depth || priority(agreed, key[agreed]) < priority(agreed, self.here[agreed])
    }

    /// Removes one of the rows whose key is the first `key_length` boundaries of `here`.
    #[inline(always)]
    pub fn close(&mut self, key_length: usize) -> Option<OpenRow> {
        self.open[key_length].pop().or_else(|| self.alone[key_length].pop())
    }

    #[inline(always)]
    pub fn wait(&mut self, draft: u32, level: usize, position: u32) {
        let Level { first, positions } = &mut self.levels[level];
        let first = &mut first[position as usize];
        if *first == END {
            positions.push(priority(level, position));
        }
        self.next[draft as usize] = std::mem::replace(first, draft + 1);
    }

    /// The earliest position at which rows wait.
    #[inline(always)]
    pub fn peek(&self, level: usize) -> Option<u32> {
        self.levels[level].positions.peek().map(|&top| priority(level, top))
    }

    /// Removes the rows at the earliest position, and gives the first of them.
    #[inline(always)]
    pub fn pop(&mut self, level: usize) -> Option<u32> {
        let Level { first, positions } = &mut self.levels[level];
        std::mem::replace(&mut first[priority(level, positions.pop()?) as usize], END).checked_sub(1)
    }

    /// The row that waited with this one.
    #[inline(always)]
    pub fn after(&self, draft: u32) -> Option<u32> {
        self.next[draft as usize].checked_sub(1)
    }
}

/// Greatest for the position that the sweep reaches first: ends rise and starts fall. It is its own inverse.
#[inline(always)]
fn priority(level: usize, position: u32) -> u32 {
    if level % 2 == 1 { !position } else { position }
}
