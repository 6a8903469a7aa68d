//! Timing work on a machine that is busy with other things now and then.

use std::time::Instant;

use crate::Result;

/// A measurement is the best of this many runs, or of as many as begin within the time.
const RUNS: usize = 9;
const SECONDS: f64 = 2.0;

/// Gives an item for each run that a measurement should make; at least one.
pub fn runs() -> impl Iterator<Item = usize> {
    let started = Instant::now();
    (0..RUNS).take_while(move |&run| run == 0 || started.elapsed().as_secs_f64() < SECONDS)
}

/// What some work gave, and how long it took.
pub struct Timed<T> {
    pub value: T,
    pub seconds: f64,
}

pub fn once<T>(work: impl FnOnce() -> Result<T>) -> Result<Timed<T>> {
    let started = Instant::now();
    let value = work()?;
    Ok(Timed { value, seconds: started.elapsed().as_secs_f64() })
}

pub fn quickest<T>(mut work: impl FnMut() -> Result<T>) -> Result<Timed<T>> {
    let timings = runs().map(|_| once(&mut work)).collect::<Result<Vec<_>>>()?;
    Ok(timings.into_iter().min_by(|one, other| one.seconds.total_cmp(&other.seconds)).ok_or("no run")?)
}
