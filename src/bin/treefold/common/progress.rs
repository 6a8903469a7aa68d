//! Shows on a terminal that a long run is getting on.

use std::{
    io::{self, IsTerminal},
    sync::{Mutex, PoisonError},
    thread,
    time::Duration,
};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle, WeakProgressBar};

/// A run that is over sooner shows nothing.
const DELAY: Duration = Duration::from_secs(1);

/// The bar that was last put on the screen.
static SHOWN: Mutex<Option<WeakProgressBar>> = Mutex::new(None);

/// Counts strings. Dropping it clears its line.
#[derive(Default)]
pub struct Progress(Option<ProgressBar>);

impl Progress {
    /// A bar if the `total` is known, and else a counter.
    pub fn start(label: &str, total: Option<u64>) -> Self {
        if !io::stderr().is_terminal() {
            return Self(None);
        }
        let template = match total {
            Some(_) => "{msg} [{bar:30}] {human_pos}/{human_len} strings, {elapsed}",
            None => "{msg} {spinner} {human_pos} strings, {elapsed}",
        };
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(style.progress_chars("=> "))
            .with_message(label.to_owned())
            .with_finish(ProgressFinish::AndClear);
        let waiting = bar.downgrade();
        thread::spawn(move || {
            thread::sleep(DELAY);
            if let Some(bar) = waiting.upgrade() {
                *SHOWN.lock().unwrap_or_else(PoisonError::into_inner) = Some(waiting);
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(Duration::from_millis(200));
            }
        });
        Self(Some(bar))
    }

    pub fn advance(&self) {
        if let Some(bar) = &self.0 {
            bar.inc(1);
        }
    }
}

/// Keeps the bar off the screen while `print` runs, which must not call this again.
pub fn aside<T>(print: impl FnOnce() -> T) -> T {
    let shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    match shown.as_ref().and_then(WeakProgressBar::upgrade) {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
