//! The time and the memory that work has used, checked against its limits.
//!
//! Under a limit of 100 bytes, a pass that holds 60 for its input leaves 40 to the chart that it fills: `check(50)` fails
//! until the 60 are dropped.

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use web_time::Instant;

use super::{Interrupt, Limit, Limits};
use crate::{Error, Result};

/// [`Limits`] with the clock running, and one meter for the memory of all the work that is done under them.
///
/// Work that calls no other passes its own size to [`check`](Self::check). Work that keeps tables while other work
/// runs puts them on the meter with [`hold`](Self::hold). Clones share the meter.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    limits: Limits,
    started: Instant,
    spent_before: Duration,
    held: Arc<AtomicUsize>,
    /// What may be used beyond the limits.
    free_time: Duration,
    free_bytes: usize,
}

impl Budget {
    pub fn start(limits: &Limits) -> Self {
        Self {
            limits: limits.clone(),
            started: Instant::now(),
            spent_before: Duration::ZERO,
            held: Arc::default(),
            free_time: Duration::ZERO,
            free_bytes: 0,
        }
    }

    /// For reading a grammar of `text_bytes`. What is in proportion to the text is free, so that limits which suit one
    /// sentence do not refuse a grammar for being long. What the grammar grows into beyond that is counted.
    pub fn for_reading(limits: &Limits, text_bytes: usize) -> Self {
        // A short text gets as much as one of this length, which covers the costs that do not depend on it.
        const MIN_TEXT_BYTES: usize = 1 << 14;
        // A rule can be written in a few bytes, and takes some hundreds.
        const FREE_BYTES_PER_BYTE: usize = 256;
        const FREE_SECONDS_PER_BYTE: f64 = 1e-5;
        let text_bytes = text_bytes.max(MIN_TEXT_BYTES);
        Self {
            free_time: Duration::from_secs_f64(FREE_SECONDS_PER_BYTE * text_bytes as f64),
            free_bytes: text_bytes.saturating_mul(FREE_BYTES_PER_BYTE),
            ..Self::start(limits)
        }
    }

    /// The same limits and meter, with a clock that goes on from `spent_before`.
    pub fn resumed(&self, spent_before: Duration) -> Self {
        Self { started: Instant::now(), spent_before, ..self.clone() }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn spent(&self) -> Duration {
        self.spent_before + self.started.elapsed()
    }

    /// The bytes that are on the meter.
    pub fn held(&self) -> usize {
        self.held.load(Ordering::Relaxed)
    }

    /// Puts `bytes` on the meter until the result is dropped. Fails as [`check`](Self::check) does.
    pub fn hold(&self, bytes: usize) -> Result<Held> {
        let mut held = Held { meter: Arc::clone(&self.held), bytes: 0 };
        held.resize(bytes, self)?;
        Ok(held)
    }

    /// Fails if having `bytes` beside what is held, or going on at all, is not allowed. Reads the clock, so call it sparingly.
    pub fn check(&self, bytes: usize) -> Result<()> {
        let Limits { memory, time, .. } = &self.limits;
        let bytes = bytes.saturating_add(self.held()).saturating_sub(self.free_bytes);
        if let Some(most) = memory.filter(|&most| bytes > most) {
            return Err(Limit::Memory(most).into());
        }
        if let Some(most) = time.filter(|&most| self.spent().saturating_sub(self.free_time) > most) {
            return Err(Limit::Time(most).into());
        }
        self.check_interrupt()
    }

    /// Fails only if the caller has asked for the work to stop.
    pub fn check_interrupt(&self) -> Result<()> {
        if self.limits.interrupt.as_ref().is_some_and(|Interrupt(stop)| stop()) {
            return Err(Error::Interrupted);
        }
        Ok(())
    }
}

/// Memory that is on a [`Budget`]'s meter.
#[derive(Debug)]
pub(crate) struct Held {
    meter: Arc<AtomicUsize>,
    bytes: usize,
}

impl Held {
    /// Says that the tables now take `bytes`, and checks the budget.
    pub fn resize(&mut self, bytes: usize, budget: &Budget) -> Result<()> {
        self.meter.fetch_sub(self.bytes, Ordering::Relaxed);
        self.meter.fetch_add(bytes, Ordering::Relaxed);
        self.bytes = bytes;
        budget.check(0)
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.meter.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}
