//! Large arrays of values that one chart has finished with, kept for the next.

use std::sync::{Arc, Mutex, PoisonError};

/// A larger array goes back to the system, so that one long sentence does not hold memory for ever.
const MOST_BYTES: usize = 64 << 20;

/// Clones share their arrays. There are never more than were once in use at the same time.
pub(crate) struct Spares<S>(Arc<Mutex<Vec<Vec<S>>>>);

impl<S> Spares<S> {
    /// An array of any length, with anything in it.
    pub fn take(&self) -> Vec<S> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default()
    }

    pub fn keep(&self, values: Vec<S>) {
        let owns_memory = std::mem::needs_drop::<S>();
        if !owns_memory && (1..=MOST_BYTES).contains(&size_of_val(&values[..])) {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).push(values);
        }
    }
}

impl<S> Clone for Spares<S> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<S> Default for Spares<S> {
    fn default() -> Self {
        Self(Arc::default())
    }
}
