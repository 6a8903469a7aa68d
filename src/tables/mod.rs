//! Typed indexes, and the flat tables that they index.

mod closure;
mod copy_on_write;
mod graphs;
mod numbered_lists;
mod paged_sums;
mod sorting;

use std::{
    hash::{BuildHasher, Hash},
    ops::Range,
};

use foldhash::fast::FixedState;
use hashbrown::{HashTable, hash_table::Entry};

pub(crate) use closure::{Closure, InputUse};
pub(crate) use copy_on_write::CopyOnWrite;
pub(crate) use graphs::{components, productive, reachable};
pub(crate) use numbered_lists::NumberedLists;
pub(crate) use paged_sums::PagedSums;
pub(crate) use sorting::Ordered;

/// The numbers of the set bits, rising.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

/// Declares `u32` newtypes that index a `Vec`.
///
/// Each holds its index plus 1, so that an `Option` of it takes no more room than it does.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) struct $name(std::num::NonZeroU32);

        impl $name {
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self(std::num::NonZeroU32::MIN.saturating_add(index as u32))
            }

            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }

        impl Default for $name {
            #[inline(always)]
            fn default() -> Self {
                Self::new(0)
            }
        }

        impl std::hash::Hash for $name {
            #[inline(always)]
            fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
                hasher.write_u32(self.index() as u32);
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.index()).finish()
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    )*};
}
pub(crate) use ids;

/// A list for each number below some count, all in one allocation: the compressed sparse row layout.
#[derive(Clone, Debug)]
pub(crate) struct Groups<T> {
    starts: Vec<u32>,
    members: Vec<T>,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Self { starts: vec![0; 2], members: Vec::new() }
    }
}

impl<T: Copy + Default> Groups<T> {
    /// Members keep their order within a group.
    pub fn new(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // Counts are kept two places on, so that filling the groups leaves each start in its own place.
        let mut starts = vec![0u32; count + 2];
        pairs.clone().for_each(|(group, _)| starts[group + 2] += 1);
        for group in 2..starts.len() {
            starts[group] += starts[group - 1];
        }
        let mut members = vec![T::default(); starts[count + 1] as usize];
        pairs.for_each(|(group, member)| {
            members[starts[group + 1] as usize] = member;
            starts[group + 1] += 1;
        });
        Self { starts, members }
    }

    /// How many groups there are.
    pub fn len(&self) -> usize {
        self.starts.len() - 2
    }

    /// Those of all the groups, one group after another.
    pub fn members(&self) -> &[T] {
        &self.members
    }

    pub fn each_mut(&mut self, mut change: impl FnMut(&mut [T])) {
        for ends in self.starts[..self.starts.len() - 1].windows(2) {
            change(&mut self.members[ends[0] as usize..ends[1] as usize]);
        }
    }

    #[inline]
    pub fn of(&self, group: usize) -> &[T] {
        &self.members[self.starts[group] as usize..self.starts[group + 1] as usize]
    }
}

/// A range that is stored in half the space.
#[inline(always)]
pub(crate) fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// Two places in a table that hold the same.
#[derive(Clone, Copy)]
pub(crate) struct Duplicate {
    pub first: usize,
    pub again: usize,
}

/// Each place below `count` whose `content` an earlier one has, in order.
pub(crate) fn duplicates<T: Hash + Eq>(count: usize, content: impl Fn(usize) -> T) -> Vec<Duplicate> {
    // Hashing is a pass of its own: the loop below is then short enough for its cache misses to overlap.
    let hashes: Vec<u64> = (0..count).map(|place| FixedState::default().hash_one(content(place))).collect();
    let mut firsts = HashTable::<u32>::with_capacity(count);
    let mut duplicates = Vec::new();
    for (again, &hash) in hashes.iter().enumerate() {
        let is_same =
            |&first: &u32| hashes[first as usize] == hash && content(first as usize) == content(again);
        match firsts.entry(hash, is_same, |&first| hashes[first as usize]) {
            Entry::Occupied(first) => duplicates.push(Duplicate { first: *first.get() as usize, again }),
            Entry::Vacant(vacant) => drop(vacant.insert(again as u32)),
        }
    }
    duplicates
}

/// Puts what is at `sources[place]` into each place, without a second copy of a large table.
///
/// The sources `[2, 0, 1]` turn `[a, b, c]` into `[c, a, b]`.
pub(crate) fn permute<T>(values: &mut [T], mut sources: Vec<u32>) {
    debug_assert_eq!(values.len(), sources.len());
    for first in 0..values.len() {
        // The value from `first` moves along its cycle until it reaches its destination. A place that
        // is done becomes its own source.
        let mut place = first;
        loop {
            let source = std::mem::replace(&mut sources[place], place as u32) as usize;
            if source == first {
                break;
            }
            values.swap(place, source);
            place = source;
        }
    }
}
