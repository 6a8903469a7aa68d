//! The weights of a coarse rule's states, stored so that a hyperedge is a short loop.
//!
//! A *block* has all the rules that project to one coarse rule. They are grouped by the state of their left child, so
//! that a state which an item lacks is passed over at once, and then put into *tiles* of four heads:
//!
//! ```text
//! A.0 -> B.1 C.0 [0.2]    A.2 -> B.1 C.0 [0.1]    A.0 -> B.1 C.3 [0.4]
//!
//! left 1:    right 0, heads 0..4: [0.2 0 0.1 0]      right 3, heads 0..4: [0.4 0 0 0]
//! ```

use std::ops::Range;

use crate::{
    rules::{RuleId, WordId},
    tables::{Groups, widen},
};

pub(super) const LANES: usize = 4;

/// The values of four states.
pub(super) type Quad = [f64; LANES];

/// A rule, as states of the symbols of its coarse rule. A missing right child has state 0.
#[derive(Clone, Copy, Default)]
pub(super) struct StateRule {
    pub rule: RuleId,
    pub head: u16,
    pub left: u16,
    pub right: u16,
    pub weight: f32,
}

/// A rule of one word.
#[derive(Clone, Copy, Default)]
pub(super) struct WordRule {
    pub rule: RuleId,
    /// Its head's coarse symbol.
    pub symbol: u32,
    pub state: u16,
    pub weight: f64,
}

#[derive(Clone, Copy)]
struct Tile {
    right: u16,
    /// Which four of the head's states.
    quad: u16,
    weights: [f32; LANES],
}

struct LeftState {
    state: u16,
    tiles: Range<u32>,
}

pub(super) struct Blocks {
    /// For each coarse symbol.
    pub states: Vec<usize>,
    /// For each coarse rule.
    pub rules: Groups<StateRule>,
    /// For each word.
    lexicon: Groups<WordRule>,
    /// For each coarse rule, its part of `left_states`.
    blocks: Vec<Range<u32>>,
    left_states: Vec<LeftState>,
    tiles: Vec<Tile>,
}

impl Blocks {
    pub fn new(states: Vec<usize>, mut rules: Groups<StateRule>, lexicon: Groups<WordRule>) -> Self {
        // By left state, right state and head state, packed so that one comparison does.
        let order = |rule: &StateRule| {
            u64::from(rule.left) << 32 | u64::from(rule.right) << 16 | u64::from(rule.head)
        };
        rules.each_mut(|block| block.sort_unstable_by_key(order));
        let tile_of = |rule: &StateRule| (rule.right, rule.head / LANES as u16);
        let mut blocks = Vec::new();
        let mut left_states = Vec::new();
        let mut tiles = Vec::new();
        for block in 0..rules.len() {
            let first_state = left_states.len() as u32;
            for same_left in rules.of(block).chunk_by(|one, other| one.left == other.left) {
                let first_tile = tiles.len() as u32;
                for same_tile in same_left.chunk_by(|one, other| tile_of(one) == tile_of(other)) {
                    let (right, quad) = tile_of(&same_tile[0]);
                    let mut weights = [0.0; LANES];
                    same_tile.iter().for_each(|rule| weights[usize::from(rule.head) % LANES] += rule.weight);
                    tiles.push(Tile { right, quad, weights });
                }
                left_states
                    .push(LeftState { state: same_left[0].left, tiles: first_tile..tiles.len() as u32 });
            }
            blocks.push(first_state..left_states.len() as u32);
        }
        Self { states, rules, lexicon, blocks, left_states, tiles }
    }

    pub fn tags(&self, word: WordId) -> &[WordRule] {
        self.lexicon.of(word.index())
    }

    /// A word's rules for the states of one coarse symbol.
    #[inline]
    pub fn tags_with_symbol(&self, word: WordId, symbol: u32) -> impl Iterator<Item = &WordRule> {
        self.tags(word).iter().filter(move |tag| tag.symbol == symbol)
    }

    /// Adds what a hyperedge gives to the inside values of its `head`.
    #[inline(always)]
    pub fn add_inside(&self, block: usize, head: &mut [Quad], left: &[f64], right: &[f64]) {
        for LeftState { state, tiles } in &self.left_states[widen(&self.blocks[block])] {
            let left = left[usize::from(*state)];
            if left == 0.0 {
                continue;
            }
            for tile in &self.tiles[widen(tiles)] {
                let children = left * right[usize::from(tile.right)];
                let sums = &mut head[usize::from(tile.quad)];
                *sums = std::array::from_fn(|lane| sums[lane] + children * f64::from(tile.weights[lane]));
            }
        }
    }

    /// Adds what a hyperedge gives to the outside values of its children, from those of its `head`. Returns the weight
    /// of all that passes through it.
    #[inline(always)]
    pub fn add_outside(
        &self,
        block: usize,
        head: &[Quad],
        [left, right]: [&[f64]; 2],
        [left_outside, right_outside]: [&mut [f64]; 2],
    ) -> f64 {
        let mut through = 0.0;
        for LeftState { state, tiles } in &self.left_states[widen(&self.blocks[block])] {
            let left = left[usize::from(*state)];
            if left == 0.0 {
                continue;
            }
            let mut of_left = 0.0;
            for tile in &self.tiles[widen(tiles)] {
                let head = &head[usize::from(tile.quad)];
                let terms: Quad = std::array::from_fn(|lane| head[lane] * f64::from(tile.weights[lane]));
                let above = (terms[0] + terms[2]) + (terms[1] + terms[3]);
                of_left += above * right[usize::from(tile.right)];
                right_outside[usize::from(tile.right)] += above * left;
            }
            left_outside[usize::from(*state)] += of_left;
            through += of_left * left;
        }
        through
    }
}
