//! From lists of positions to numbers: by direct address where that takes little room, and by hashing elsewhere.
//!
//! In a sentence of five words a position takes 3 bits. Within its layer, the row `B(0,1, 3,·)` is filed under `1, 3`:
//!
//! ```text
//! dense     B owns 8 * 8 slots from `base` on, and the row is in slot base + 1 * 8 + 3
//! hashed    all regions share one table, and the row's key there is (B's `base`, 1, 3)
//! ```
//!
//! A dense address is a sum, so each child of a step can work out its own half of it. The slots that were written are
//! listed, so that clearing them for the next layer does not cost the whole table.

use hashbrown::HashTable;

/// What a lookup gives when nothing is filed. It is beyond the end of every table.
pub(super) const ABSENT: u32 = u32::MAX;

/// The most slots that all the dense regions with keys of one length may take.
const DENSE_SLOTS: usize = 1 << 21;

/// The share of a directory that one relation or index owns.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Region {
    /// The first slot of a dense region, or the name of a hashed one.
    pub base: u32,
    pub dense: bool,
    /// Whether it is neither dense nor hashed, but among the [rows by start](super::by_start).
    pub by_start: bool,
}

/// Hands out regions. Those whose keys are equally long are all dense or all hashed.
pub(super) struct RegionAllocator {
    shift: usize,
    owners_by_length: Vec<usize>,
    slots: usize,
    hashed: u32,
}

impl RegionAllocator {
    pub fn new(shift: usize, key_lengths: impl Iterator<Item = usize>) -> Self {
        let mut owners_by_length = Vec::new();
        for length in key_lengths {
            owners_by_length.resize(owners_by_length.len().max(length + 1), 0);
            owners_by_length[length] += 1;
        }
        Self { shift, owners_by_length, slots: 0, hashed: 0 }
    }

    pub fn is_dense(&self, key_length: usize) -> bool {
        let room = DENSE_SLOTS.checked_shr((self.shift * key_length) as u32).unwrap_or(0);
        self.owners_by_length[key_length] <= room
    }

    pub fn next(&mut self, key_length: usize) -> Region {
        if self.is_dense(key_length) {
            let base = self.slots as u32;
            self.slots += 1 << (self.shift * key_length);
            Region { base, dense: true, by_start: false }
        } else {
            self.hashed += 1;
            Region { base: self.hashed, dense: false, by_start: false }
        }
    }

    pub fn slots(&self) -> usize {
        self.slots
    }
}

#[derive(Default)]
pub(super) struct Directory {
    /// Each value plus one, so that fresh pages from the system are already empty.
    dense: Vec<u32>,
    written: Vec<u32>,
    hashed: HashTable<Filed>,
    /// For each hashed key, the name of its region and then its positions.
    keys: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Filed {
    hash: u32,
    key_at: u32,
    value: u32,
}

impl Directory {
    /// Empties it, and makes room for this many dense slots.
    pub fn reset(&mut self, slots: usize) {
        self.clear();
        if self.dense.len() < slots {
            self.dense = vec![0; slots];
        }
    }

    /// Takes time in proportion to what was filed.
    #[inline]
    pub fn clear(&mut self) {
        self.written.drain(..).for_each(|slot| self.dense[slot as usize] = 0);
        let filed = self.hashed.len();
        if filed > 0 {
            self.hashed.clear();
            self.hashed.shrink_to(8 * filed, |filed| spread(filed.hash));
            self.keys.clear();
        }
    }

    #[inline(always)]
    pub fn at(&self, slot: usize) -> u32 {
        self.dense[slot].wrapping_sub(1)
    }

    #[inline(always)]
    pub fn slots_from(&self, base: usize) -> DenseSlots<'_> {
        DenseSlots(&self.dense[base..])
    }

    #[inline(always)]
    pub fn set(&mut self, slot: usize, value: u32) {
        self.dense[slot] = value + 1;
        self.written.push(slot as u32);
    }

    #[inline(always)]
    pub fn find(&self, region: Region, key: &[u32]) -> u32 {
        let hash = hash(region, key);
        let same = |filed: &Filed| {
            let stored = &self.keys[filed.key_at as usize..];
            filed.hash == hash && stored[0] == region.base && stored[1..].iter().zip(key).all(|(a, b)| a == b)
        };
        self.hashed.find(spread(hash), same).map_or(ABSENT, |filed| filed.value)
    }

    /// The key is not there yet.
    #[inline]
    pub fn insert(&mut self, region: Region, key: &[u32], value: u32) {
        let filed = Filed { hash: hash(region, key), key_at: self.keys.len() as u32, value };
        self.keys.push(region.base);
        self.keys.extend(key.iter().copied());
        self.hashed.insert_unique(spread(filed.hash), filed, |filed| spread(filed.hash));
    }

    pub fn bytes(&self) -> usize {
        let words = self.dense.len() + self.written.len() + self.keys.len();
        // A growing table holds its old and new slots at once.
        words * size_of::<u32>() + self.hashed.capacity() * 3 * size_of::<Filed>()
    }
}

/// The dense slots from some point on, for a loop that reads many.
pub(super) struct DenseSlots<'d>(&'d [u32]);

impl DenseSlots<'_> {
    #[inline(always)]
    pub fn at(&self, offset: u32) -> u32 {
        self.0[offset as usize].wrapping_sub(1)
    }
}

/// 2^64 over the golden ratio, as in Fibonacci hashing.
const HASH_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline(always)]
fn hash(region: Region, key: &[u32]) -> u32 {
    let mix = |hash: u64, &position: &u32| {
        (hash.rotate_left(23) ^ u64::from(position)).wrapping_mul(HASH_MULTIPLIER)
    };
    (key.iter().fold(u64::from(region.base).wrapping_mul(HASH_MULTIPLIER), mix) >> 32) as u32
}

/// The table takes its slot from the low bits of a hash and its tag from the high ones.
#[inline(always)]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
