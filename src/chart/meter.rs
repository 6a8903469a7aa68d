//! Counts a pass's work, so that the clock is read seldom.

use super::Halt;
use crate::{Limit, limits::Budget};

/// Roughly how many row operations pass between two looks at the budget.
const PATIENCE: usize = 1 << 15;

/// Offsets into the chart's tables are 32 bits wide.
const ADDRESSABLE_BYTES: usize = 15 << 30;

/// With fewer words than this to go, starting again saves nothing.
const NEARLY_DONE: usize = 3;

pub(super) struct Meter<'b> {
    budget: &'b Budget,
    pace: Option<f64>,
    /// Row operations since the last look at the budget.
    pub work: usize,
    earlier_work: usize,
}

impl<'b> Meter<'b> {
    pub fn new(budget: &'b Budget, pace: Option<f64>) -> Self {
        Self { budget, pace, work: 0, earlier_work: 0 }
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.work >= PATIENCE
    }

    pub fn check(&mut self, bytes: usize) -> Result<(), Halt> {
        self.earlier_work += std::mem::take(&mut self.work);
        if bytes > ADDRESSABLE_BYTES {
            return Err(Halt::Failed(Limit::Memory(ADDRESSABLE_BYTES).into()));
        }
        Ok(self.budget.check(bytes)?)
    }

    /// Gives up if there were more row operations than the pace for each cubed word that the sweep has passed.
    pub fn keep_pace(&self, words: usize, words_left: usize) -> Result<(), Halt> {
        let cube = ((words - words_left) as f64).powi(3);
        let is_behind = self.pace.is_some_and(|pace| self.earlier_work as f64 > pace * cube);
        if is_behind && words_left >= NEARLY_DONE { Err(Halt::TooSlow) } else { Ok(()) }
    }
}
