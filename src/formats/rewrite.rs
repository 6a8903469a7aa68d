//! Putting new weights into a grammar's own text.
//!
//! In `S -> 'a' [0.5] | 'b' # rare`, the reader notes two slots: `[0.5]`, and the empty slice after `'b'`. Filling
//! them gives `S -> 'a' [0.9] | 'b' [0.1] # rare`, so comments and layout survive training.

use std::sync::Arc;

use crate::text::{ByteRange, Source};

/// Where a file's weights are written, in file order. An empty slot is where a weight would go.
pub(super) struct WeightSlots {
    source: Arc<Source>,
    slots: Vec<ByteRange>,
}

impl WeightSlots {
    pub fn new(source: &Arc<Source>) -> Self {
        Self { source: Arc::clone(source), slots: Vec::new() }
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// `slot` is a slice of the source.
    pub fn add(&mut self, slot: &str) {
        self.slots.push(self.source.range_of(slot));
    }

    /// The character that stands just before the slot of this `number`.
    pub fn character_before(&self, number: usize) -> Option<char> {
        let start = self.slots[number].get().start;
        self.source.text()[..start].chars().next_back()
    }

    /// The file's text, with what `fill` makes of each slot's number and text.
    pub fn filled(&self, mut fill: impl FnMut(usize, &str) -> String) -> String {
        let text = self.source.text();
        let mut filled = String::with_capacity(text.len());
        let mut copied = 0;
        for (number, slot) in self.slots.iter().map(|slot| slot.get()).enumerate() {
            filled += &text[copied..slot.start];
            filled += &fill(number, &text[slot.clone()]);
            copied = slot.end;
        }
        filled + &text[copied..]
    }
}
