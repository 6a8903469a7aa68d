//! Every limit: the fixed ones on a grammar's size, and the caller's on one input.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::{Duration, Instant},
};

use crate::{Error, Result};

/// Dimensions of a tree.
pub(crate) const MAX_DIMENSION: usize = 64;
/// Strings that one nonterminal derives.
pub(crate) const MAX_FANOUT: usize = 256;
/// Children of one rule.
pub(crate) const MAX_RANK: usize = 4096;
/// Rules that compiling may add to those the user wrote.
pub(crate) const MAX_GROWTH: usize = 2_000_000;
/// Bytes that a gzipped file may expand to.
pub(crate) const MAX_UNZIPPED: usize = 1 << 30;
/// Bytes in one line of a file of sentences.
pub(crate) const MAX_LINE: usize = 64 << 20;

/// A limit that was hit, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes for one input.
    Memory(usize),
    /// Time for one input.
    Time(Duration),
    /// Dimensions of a tree or an automaton.
    Dimension(usize),
    /// Strings that one nonterminal derives.
    Fanout(usize),
    /// Children of one rule.
    Rank(usize),
    /// Rules that compiling a grammar may add.
    Growth(usize),
    /// Bytes that a gzipped file may expand to.
    Unzipped(usize),
    /// Bytes in one line of a file of sentences.
    Line(usize),
    /// Values in the features of one phrase. It depends on the grammar and on the phrase's length.
    Features(usize),
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mebibytes = |bytes: usize| (bytes as f64 / f64::from(1 << 20) * 100.0).round() / 100.0;
        match *self {
            Self::Memory(bytes) => write!(f, "the memory limit of {} MiB was reached", mebibytes(bytes)),
            Self::Time(time) => write!(f, "the time limit of {} s was reached", time.as_secs_f64()),
            Self::Dimension(most) => write!(f, "the dimension is above the limit of {most}"),
            Self::Fanout(most) => write!(f, "the fan-out is above the limit of {most}"),
            Self::Rank(most) => write!(f, "the rank is above the limit of {most}"),
            Self::Growth(most) => write!(f, "compiling the grammar adds more than the limit of {most} rules"),
            Self::Features(most) => write!(
                f,
                "a category seems to grow without end: its features pass the limit of {most} values"
            ),
            Self::Line(bytes) => write!(f, "a line is longer than the limit of {} MiB", mebibytes(bytes)),
            Self::Unzipped(bytes) => {
                write!(f, "the file unzips to more than the limit of {} MiB", mebibytes(bytes))
            }
        }
    }
}

/// What one input may cost. The default has no limits.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of chart and forest.
    pub memory: Option<usize>,
    /// Time spent working on the input, over all the questions asked about it.
    pub time: Option<Duration>,
    /// Work stops with [`Error::Interrupted`] soon after this says so.
    pub interrupt: Option<Interrupt>,
}

/// A way to stop work from outside.
#[derive(Clone)]
pub struct Interrupt(Arc<dyn Fn() -> bool + Send + Sync>);

impl Interrupt {
    /// Stops the work once `stop` returns true. The working thread calls it often, so it must be quick.
    pub fn when(stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(stop))
    }
}

impl fmt::Debug for Interrupt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Interrupt").finish_non_exhaustive()
    }
}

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
}

impl Budget {
    pub fn start(limits: &Limits) -> Self {
        Self::resume(limits, Duration::ZERO)
    }

    pub fn resume(limits: &Limits, spent_before: Duration) -> Self {
        Self { limits: limits.clone(), started: Instant::now(), spent_before, held: Arc::default() }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn spent(&self) -> Duration {
        self.spent_before + self.started.elapsed()
    }

    /// Puts `bytes` on the meter until the result is dropped. Fails as [`check`](Self::check) does.
    pub fn hold(&self, bytes: usize) -> Result<Held> {
        let mut held = Held { meter: Arc::clone(&self.held), bytes: 0 };
        held.resize(bytes, self)?;
        Ok(held)
    }

    /// Fails if having `bytes` beside what is held, or going on at all, is not allowed. Reads the clock, so call it sparingly.
    pub fn check(&self, bytes: usize) -> Result<()> {
        let Limits { memory, time, interrupt } = &self.limits;
        let bytes = bytes.saturating_add(self.held.load(Ordering::Relaxed));
        if let Some(most) = memory.filter(|&most| bytes > most) {
            return Err(Limit::Memory(most).into());
        }
        if let Some(most) = time.filter(|&most| self.spent() > most) {
            return Err(Limit::Time(most).into());
        }
        if interrupt.as_ref().is_some_and(|Interrupt(stop)| stop()) {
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
