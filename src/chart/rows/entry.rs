//! What the index holds for each stored child.

use super::RowId;

/// A stored child, ready to be joined.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// The child's half of the parent's address: an offset in a dense region, or else a place in the index's `halves`.
    pub half: u32,
    /// Its row, if whole rows are filed; else the place of its value in the chart.
    pub payload: u32,
}

impl Entry {
    #[inline(always)]
    pub fn row(&self) -> RowId {
        RowId::new(self.payload as usize)
    }
}
