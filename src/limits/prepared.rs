//! Work that is done once for all inputs, by the first that needs it.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::{Budget, Limit};
use crate::{Diagnostic, Error, Result};

/// A value that is made when first wanted. If making it meets a limit, later inputs do not each pay to meet it again.
pub(crate) struct Prepared<T> {
    value: OnceLock<T>,
    /// Locked while the value is being made, so that two threads do not both make it.
    refusal: Mutex<Option<Box<Refusal>>>,
}

struct Refusal {
    limit: Limit,
    diagnostic: Option<Box<Diagnostic>>,
}

impl<T> Default for Prepared<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), refusal: Mutex::new(None) }
    }
}

impl<T> Prepared<T> {
    pub fn known(&self) -> Option<&T> {
        self.value.get()
    }

    /// Does nothing if there is a value already.
    pub fn offer(&self, value: T) {
        self.value.get_or_init(|| value);
    }

    /// `make` works under `budget`.
    pub fn get(&self, budget: &Budget, make: impl FnOnce() -> Result<T>) -> Result<&T> {
        if let Some(value) = self.value.get() {
            return Ok(value);
        }
        let mut refusal = self.refusal.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = self.value.get() {
            return Ok(value);
        }
        if let Some(error) = refusal.as_ref().and_then(|refusal| refusal.under(budget)) {
            return Err(error);
        }
        let had_a_fair_try = is_nearly_whole(budget);
        let value =
            make().inspect_err(|error| *refusal = Refusal::of(error, had_a_fair_try).map(Box::new))?;
        Ok(self.value.get_or_init(|| value))
    }
}

/// Whether at most a tenth of the budget's time and memory is gone.
fn is_nearly_whole(budget: &Budget) -> bool {
    let limits = budget.limits();
    limits.time.is_none_or(|time| budget.spent() <= time / 10)
        && limits.memory.is_none_or(|memory| budget.held() <= memory / 10)
}

impl Refusal {
    fn of(error: &Error, had_a_fair_try: bool) -> Option<Self> {
        match error {
            Error::Limit(Limit::Time(_) | Limit::Memory(_)) if !had_a_fair_try => None,
            Error::Limit(limit) => Some(Self { limit: *limit, diagnostic: None }),
            Error::LimitAt { limit, diagnostic } => {
                Some(Self { limit: *limit, diagnostic: Some(diagnostic.clone()) })
            }
            _ => None,
        }
    }

    /// The error that trying again would end in, unless `budget` is larger than the one that failed.
    fn under(&self, budget: &Budget) -> Option<Error> {
        let limit = match self.limit {
            Limit::Time(failed) => Limit::Time(budget.limits().time.filter(|&time| time <= failed)?),
            Limit::Memory(failed) => {
                Limit::Memory(budget.limits().memory.filter(|&memory| memory <= failed)?)
            }
            fixed => fixed,
        };
        Some(match self.diagnostic.clone() {
            Some(diagnostic) => Error::LimitAt { limit, diagnostic },
            None => Error::Limit(limit),
        })
    }
}
