//! A range of a file, packed into eight bytes. A grammar keeps three for each of its rules.

use std::ops::Range;

const LENGTH_BITS: u32 = 24;

/// Where some text starts, in the high bits, and how long it is, in the low ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ByteRange(u64);

impl ByteRange {
    /// 16 MiB. That leaves 40 bits for the start, which is more than a file in memory can need.
    pub const MAX_LENGTH: usize = (1 << LENGTH_BITS) - 1;

    #[inline]
    pub(super) fn new(bytes: Range<usize>) -> Self {
        debug_assert!(bytes.len() <= Self::MAX_LENGTH, "the source truncates a longer range");
        Self((bytes.start as u64) << LENGTH_BITS | bytes.len() as u64)
    }

    pub fn start(self) -> usize {
        (self.0 >> LENGTH_BITS) as usize
    }

    pub fn get(self) -> Range<usize> {
        let length = self.0 as usize & Self::MAX_LENGTH;
        self.start()..self.start() + length
    }
}
