//! Which of a value's strings are present, and where they go when values are joined.
//!
//! A value with k levels has 2^(k-1) slots. Read from the top, the bits of a slot's number say on which side of
//! the hole of level 2, 3, .., k it lies. Only the slots that hold words are listed, so a high dimension costs
//! nothing by itself.

use std::ops::RangeInclusive;

use super::status::Status;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub levels: usize,
    pub status: Status,
    /// Ascending. A closed value is one string, in slot 0.
    pub slots: Vec<u64>,
}

/// A new shape, and for each of its slots the strings that fill it, as (input, index among that input's strings).
pub(super) struct Recipe {
    pub shape: Shape,
    pub strings: Vec<Vec<(usize, usize)>>,
}

/// One string of an input, on its way to a slot.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Placed {
    /// Puts the strings in sentence order: the block between the lower holes, then the place within it.
    order: (u64, u8),
    string: (usize, usize),
    slot: u64,
}

fn ones(bits: usize) -> u64 {
    (1 << bits) - 1
}

impl Shape {
    /// A leaf with nothing hung from it.
    pub fn leaf(levels: usize, terminal: bool, has_word: bool) -> Self {
        Self { levels, status: Status::leaf(terminal), slots: Vec::from_iter(has_word.then_some(0)) }
    }

    /// Closes every hole above `levels`. Fails if a nonterminal would be left in the string.
    pub fn close(&self, levels: usize) -> Option<Recipe> {
        let status = (levels + 1..=self.levels)
            .rev()
            .try_fold(self.status.clone(), |status, top| status.close(top))?;
        let placed = self.place(0, |slot| ((0, 0), slot >> (self.levels - levels)));
        Some(Recipe::new(levels, status, placed.collect()))
    }

    /// Hangs `inner` from this value in dimension `level`.
    pub fn join(&self, level: usize, inner: &Self) -> Option<Recipe> {
        if level == 1 {
            return Some(self.concatenate(inner));
        }
        let status = self.status.hang(self.levels, level, &inner.status, inner.levels)?;
        let levels = if self.levels > level { self.levels } else { inner.levels };
        // Bits from the hole of `level` down, in a value with so many levels.
        let within = |levels: usize| levels + 1 - level;
        let outer = self.place(0, |slot| {
            let (block, side) = (slot >> within(self.levels), slot >> (self.levels - level) & 1);
            let edge = (block << within(levels)) | (side * ones(within(levels)));
            ((block, 2 * side as u8), if self.levels > level { slot } else { edge })
        });
        let inner = inner.place(1, |slot| {
            // Next to the hole of `level`, inside all the outer value's higher holes.
            let spare = levels - inner.levels;
            ((slot >> within(inner.levels), 1), (slot << spare) | ((1 - (slot & 1)) * ones(spare)))
        });
        Some(Recipe::new(levels, status, outer.chain(inner).collect()))
    }

    /// At most one of two siblings has holes.
    fn concatenate(&self, right: &Self) -> Recipe {
        let head = if right.levels > 1 { right } else { self };
        let last = ones(head.levels - 1);
        let left = self.place(0, |slot| ((0, 0), slot));
        let right = right.place(1, |slot| ((0, 1), if right.levels > 1 { slot } else { last }));
        Recipe::new(head.levels, head.status.clone(), left.chain(right).collect())
    }

    fn place(&self, input: usize, to: impl Fn(u64) -> ((u64, u8), u64)) -> impl Iterator<Item = Placed> {
        let placed = self.slots.iter().map(move |&slot| to(slot)).enumerate();
        placed.map(move |(string, (order, slot))| Placed { order, string: (input, string), slot })
    }

    /// For each string, the slots that it would stretch over in a value with `levels`.
    pub fn stretches(&self, levels: usize) -> impl Iterator<Item = RangeInclusive<u64>> {
        let spare = levels - if self.status.closed { 1 } else { self.levels };
        self.slots.iter().map(move |&slot| slot << spare..=(slot << spare) | ones(spare))
    }

    /// Tells the symbols of one name apart, for people.
    pub fn suffix(&self) -> String {
        let name = |&slot: &u64| {
            if self.levels == 2 { ["L", "R"][slot as usize].to_owned() } else { format!("s{}", slot + 1) }
        };
        match (self.status.closed, self.slots.is_empty()) {
            (true, false) => String::new(),
            (true, true) => "_empty".to_owned(),
            (false, true) => "_foot".to_owned(),
            (false, false) => format!("_{}", self.slots.iter().map(name).collect::<String>()),
        }
    }
}

impl Recipe {
    fn new(levels: usize, status: Status, mut placed: Vec<Placed>) -> Self {
        placed.sort_unstable();
        let slot = |placed: &Placed| if status.closed { 0 } else { placed.slot };
        let groups = placed.chunk_by(|a, b| slot(a) == slot(b));
        let (slots, strings) =
            groups.map(|group| (slot(&group[0]), group.iter().map(|placed| placed.string).collect())).unzip();
        Self { shape: Shape { levels, status, slots }, strings }
    }
}
