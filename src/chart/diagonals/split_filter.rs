//! A bit-parallel test of whether two children meet at any split, in a short sentence without gaps.
//!
//! Most pairs do not, and finding that out split by split takes branches that cannot be predicted. So each relation
//! keeps, for each size, a word of bits for where its items start and one for where they end. The second list runs
//! backwards, so that the sizes which add up to 4 stand opposite each other:
//!
//! ```text
//! trigger, starts of size   1   2   3
//! stored, ends of size      3   2   1
//! ```
//!
//! One AND of the two rows then tries every split at every start.

use super::plan::{ArrayId, Pair};

/// The longest sentence whose positions fit a word.
const MAX_LENGTH: usize = u32::BITS as usize;
/// The sizes that are tried at once. So many zeros follow each list.
const SIZES_AT_ONCE: usize = 8;

pub(super) struct SplitFilter {
    length: usize,
    starts: Vec<u32>,
    /// An item's bit is that of its last word.
    ends: Vec<u32>,
}

impl SplitFilter {
    /// `None` if the sentence is too long.
    pub fn new(relations: usize, length: usize) -> Option<Self> {
        let zeros = || vec![0; relations * (length + SIZES_AT_ONCE)];
        (length <= MAX_LENGTH).then(|| Self { length, starts: zeros(), ends: zeros() })
    }

    #[inline(always)]
    fn first(&self, array: ArrayId) -> usize {
        array.index() * (self.length + SIZES_AT_ONCE)
    }

    /// `items` has a bit for each start.
    #[inline(always)]
    pub fn add(&mut self, array: ArrayId, size: usize, items: u64) {
        let first = self.first(array);
        self.starts[first + size - 1] |= items as u32;
        self.ends[first + self.length - size] |= (items as u32) << (size - 1);
    }

    /// Whether the children of `pair` add up to `size` words somewhere.
    #[inline(always)]
    pub fn meet(&self, pair: &Pair, size: usize) -> bool {
        let sizes = (size - 1).next_multiple_of(SIZES_AT_ONCE);
        let starts = self.starts[self.first(pair.trigger)..][..sizes].as_chunks::<SIZES_AT_ONCE>().0;
        let ends = self.ends[self.first(pair.stored) + self.length - size + 1..][..sizes]
            .as_chunks::<SIZES_AT_ONCE>()
            .0;
        let mut both = [0; SIZES_AT_ONCE];
        for (starts, ends) in starts.iter().zip(ends) {
            for at in 0..SIZES_AT_ONCE {
                both[at] |= starts[at] & ends[at] >> (size - 1);
            }
        }
        both.into_iter().fold(0, |any, starts| any | starts) != 0
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.starts[..])
    }
}
