//! The limits that a Python caller sets on a grammar.

use std::{sync::LazyLock, time::Duration};

use pyo3::{exceptions::PyValueError, prelude::*};
use treefold::Limits;

use crate::signals;

/// Reading it takes longer than parsing a short sentence.
pub static USABLE_MEMORY: LazyLock<usize> = LazyLock::new(Limits::usable_memory);

/// What each sentence may cost, as far as the caller has said.
#[derive(Clone, Copy, Default)]
pub struct Allowance {
    pub timeout: Option<Duration>,
    pub max_memory: Option<usize>,
}

impl Allowance {
    /// A limit that is not given stays.
    pub fn with(self, timeout: Option<f64>, max_memory: Option<usize>) -> PyResult<Self> {
        let timeout = timeout.map(Duration::try_from_secs_f64).transpose();
        let timeout = timeout.map_err(|_| PyValueError::new_err("expected a timeout in seconds"))?;
        Ok(Self { timeout: timeout.or(self.timeout), max_memory: max_memory.or(self.max_memory) })
    }

    /// The limits for each of `threads` sentences that are parsed at once. Ctrl-C is one of them.
    pub fn limits(self, threads: usize) -> Limits {
        let mut limits = Limits::default();
        limits.memory = Some(self.max_memory.unwrap_or_else(|| *USABLE_MEMORY / threads));
        limits.time = self.timeout;
        limits.interrupt = Some(signals::interrupt());
        limits
    }
}
