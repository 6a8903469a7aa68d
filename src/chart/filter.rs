//! Where in the sentence each boundary of each relation can stand.
//!
//! Going up from the words gives the positions that are *possible*; going down from the goal keeps those that are
//! *needed*. For a context-free grammar these are its first, last, follow and precede sets, but of this sentence's
//! words alone. Nothing that is part of a parse is ever excluded.

use super::{WORD, activate::Activation};
use crate::{
    Result,
    compile::{Compiled, Layout, RelationId, STORED, StepId, TRIGGER},
    limits::Budget,
};

/// A set of positions for each boundary of each active relation.
pub(super) struct Filter<'g> {
    /// Words in one set.
    width: usize,
    /// For each active relation, the number of its first set.
    pub first_sets: Vec<u32>,
    possible: Vec<u64>,
    pub needed: Vec<u64>,
    /// For each active relation, when its sets last grew; 0 while they are empty.
    grown: Vec<u32>,
    clock: u32,
    candidates: Vec<Candidate<'g>>,
}

/// An active step, with its relations given by their places among the active ones.
#[derive(Clone, Copy)]
struct Candidate<'g> {
    step: StepId,
    layout: &'g Layout,
    parent: u32,
    /// A step with one child has it twice.
    children: [u32; 2],
    tried: u32,
    fits: bool,
}

impl<'g> Filter<'g> {
    pub fn new(compiled: &'g Compiled, active: &Activation, width: usize, budget: &Budget) -> Result<Self> {
        let mut sets = 0;
        let number = |&relation: &RelationId| {
            let first = sets;
            sets += 2 * compiled.relations[relation].order.len();
            first as u32
        };
        let first_sets = active.relations.iter().map(number).collect();
        budget.check(2 * sets * width * size_of::<u64>())?;
        let place = |relation| active.place(relation).unwrap_or_default() as u32;
        let candidate = |&id: &StepId| {
            let step = &compiled.steps[id];
            let children = [step.trigger, step.stored.unwrap_or(step.trigger)].map(place);
            let layout = &compiled.layouts[step.layout];
            Candidate { step: id, layout, parent: place(step.parent), children, tried: 0, fits: false }
        };
        Ok(Self {
            width,
            first_sets,
            possible: vec![0; sets * width],
            needed: vec![0; sets * width],
            grown: vec![0; active.relations.len()],
            clock: 1,
            candidates: active.steps.iter().map(candidate).collect(),
        })
    }

    pub fn add_word(&mut self, relation: usize, position: usize) {
        for boundary in [0, 1] {
            let (set, position) = (self.set(relation as u32, boundary, self.width), position + boundary);
            self.possible[set + position / WORD] |= 1 << (position % WORD);
        }
        self.grown[relation] = self.clock;
    }

    pub fn go_up(&mut self, budget: &Budget) -> Result<()> {
        self.settle::<true>(budget)
    }

    /// Keeps what can be part of `goal` over all `length` words.
    pub fn go_down(&mut self, goal: Option<usize>, length: usize, budget: &Budget) -> Result<()> {
        self.grown.fill(0);
        self.candidates.reverse();
        self.candidates.iter_mut().for_each(|candidate| (candidate.tried, candidate.fits) = (0, false));
        if let Some(goal) = goal {
            for (boundary, position) in [0, length].into_iter().enumerate() {
                let word = self.set(goal as u32, boundary, self.width) + position / WORD;
                self.needed[word] = self.possible[word] & 1 << (position % WORD);
            }
            self.grown[goal] = self.clock;
        }
        self.settle::<false>(budget)
    }

    pub fn need_all_that_is_possible(&mut self) {
        self.needed = std::mem::take(&mut self.possible);
    }

    pub fn keeps(&self, relation: usize) -> bool {
        self.grown[relation] != 0
    }

    pub fn steps(&self) -> impl Iterator<Item = StepId> {
        self.candidates.iter().map(|candidate| candidate.step)
    }

    /// Tries steps until no set grows, then drops those that never fitted.
    fn settle<const UP: bool>(&mut self, budget: &Budget) -> Result<()> {
        // Most sentences fit one word, and the loops over a set vanish when the compiler knows it.
        while if self.width == 1 { self.round::<UP>(1) } else { self.round::<UP>(self.width) } {
            budget.check(0)?;
        }
        self.candidates.retain(|candidate| candidate.fits);
        Ok(())
    }

    #[inline(always)]
    fn round<const UP: bool>(&mut self, width: usize) -> bool {
        let started = self.clock;
        for at in 0..self.candidates.len() {
            let candidate = self.candidates[at];
            let [first, second] = if UP { candidate.children } else { [candidate.parent; 2] };
            let (first, second) = (self.grown[first as usize], self.grown[second as usize]);
            if first.min(second) != 0 && first.max(second) > candidate.tried {
                self.candidates[at].tried = self.clock;
                self.candidates[at].fits =
                    if UP { self.raise(&candidate, width) } else { self.lower(&candidate, width) };
            }
        }
        self.clock != started
    }

    #[inline(always)]
    fn raise(&mut self, &Candidate { layout, parent, children, .. }: &Candidate, width: usize) -> bool {
        let shared = layout.sides[TRIGGER].shared.iter().zip(&layout.sides[STORED].shared);
        for (&left, &right) in shared {
            let (left, right) =
                (self.set(children[TRIGGER], left, width), self.set(children[STORED], right, width));
            if !meet(&self.possible[left..][..width], &self.possible[right..][..width]) {
                return false;
            }
        }
        let mut added = 0;
        for (side, child) in layout.sides.iter().zip(children) {
            for &(own, parents) in &side.outer {
                let (from, into) = (self.set(child, own, width), self.set(parent, parents, width));
                for word in 0..width {
                    added |= self.possible[from + word] & !self.possible[into + word];
                    self.possible[into + word] |= self.possible[from + word];
                }
            }
        }
        self.note(parent, added);
        true
    }

    #[inline(always)]
    fn lower(&mut self, &Candidate { layout, parent, children, .. }: &Candidate, width: usize) -> bool {
        for (side, child) in layout.sides.iter().zip(children) {
            for &(own, parents) in &side.outer {
                let (own, parents) = (self.set(child, own, width), self.set(parent, parents, width));
                if !meet(&self.possible[own..][..width], &self.needed[parents..][..width]) {
                    return false;
                }
            }
        }
        for (this, other) in [(TRIGGER, STORED), (STORED, TRIGGER)] {
            let (side, child) = (&layout.sides[this], children[this]);
            let mut added = 0;
            for &(own, parents) in &side.outer {
                let (own, parents) = (self.set(child, own, width), self.set(parent, parents, width));
                (0..width).for_each(|word| added |= self.need(own + word, self.needed[parents + word]));
            }
            let shared = side
                .shared
                .iter()
                .zip(&layout.sides[other].shared)
                .map(|(&own, &its)| (own, children[other], its));
            let touching =
                side.touching.iter().flat_map(|&end| [(end, child, end + 1), (end + 1, child, end)]);
            for (own, neighbour, its) in shared.chain(touching) {
                let (own, its) = (self.set(child, own, width), self.set(neighbour, its, width));
                (0..width).for_each(|word| added |= self.need(own + word, self.possible[its + word]));
            }
            self.note(child, added);
        }
        true
    }

    /// Gives the positions that are new.
    #[inline(always)]
    fn need(&mut self, word: usize, positions: u64) -> u64 {
        let added = positions & self.possible[word] & !self.needed[word];
        self.needed[word] |= added;
        added
    }

    #[inline(always)]
    fn note(&mut self, relation: u32, added: u64) {
        if added != 0 {
            self.clock += 1;
            self.grown[relation as usize] = self.clock;
        }
    }

    /// Where a set's words begin.
    #[inline(always)]
    fn set(&self, relation: u32, boundary: usize, width: usize) -> usize {
        (self.first_sets[relation as usize] as usize + boundary) * width
    }
}

#[inline(always)]
fn meet(left: &[u64], right: &[u64]) -> bool {
    left.iter().zip(right).any(|(left, right)| left & right != 0)
}
