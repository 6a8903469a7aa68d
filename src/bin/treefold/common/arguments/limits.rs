//! The arguments that say what each input may cost.

use std::{num::NonZeroUsize, sync::LazyLock, time::Duration};

use treefold::Limits;

const HEADING: &str = "Limits";

/// Read once, so that every iteration of training has the same limits.
static USABLE_MEMORY: LazyLock<usize> = LazyLock::new(Limits::usable_memory);

#[derive(clap::Args)]
pub struct LimitArgs {
    /// Memory for each string, or else for the whole job, as in 64M or 2G [default: most of what is free, shared between threads]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = HEADING)]
    max_memory: Option<usize>,
    /// Time for each string, or else for the whole job [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = HEADING)]
    timeout: Option<Duration>,
}

#[derive(clap::Args)]
pub struct ThreadArgs {
    /// How many threads to use: for several strings at once, or for one long one [default: one for each core]
    #[arg(long, value_name = "N", help_heading = HEADING)]
    threads: Option<NonZeroUsize>,
}

impl LimitArgs {
    /// The limits for work that has all the memory to itself.
    pub fn for_one(&self) -> Limits {
        self.for_each_of(1)
    }

    /// The limits for each of `threads` inputs that are worked on at once.
    pub fn for_each_of(&self, threads: usize) -> Limits {
        let mut limits = Limits::default();
        limits.memory = Some(self.max_memory.unwrap_or_else(|| *USABLE_MEMORY / threads));
        limits.time = self.timeout;
        limits
    }
}

impl ThreadArgs {
    pub fn keep_to_one(&mut self) {
        self.threads = Some(NonZeroUsize::MIN);
    }

    pub fn threads(&self) -> usize {
        Limits::threads_within(*USABLE_MEMORY, self.threads)
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let units = ["", "K", "M", "G", "T"];
    let unit = unit.to_uppercase();
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    match (number.trim().parse::<f64>(), units.iter().position(|&known| known == unit)) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024f64.powi(power as i32)) as usize),
        _ => Err("expected a size above 0, such as 64M or 1.5G"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|&seconds| seconds > 0.0);
    let time = seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    time.ok_or("expected a number of seconds above 0, such as 30 or 0.5")
}

pub fn not_negative(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
    number.ok_or("expected a number that is not negative, such as 0.01")
}
