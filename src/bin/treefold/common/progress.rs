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
    /// A counter, which becomes a bar if `total` gives one. That is asked only of a long run, on another thread.
    pub fn start(label: &str, total: impl FnOnce() -> Option<u64> + Send + 'static) -> Self {
        if !io::stderr().is_terminal() {
            return Self(None);
        }
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden())
            .with_style(style("{msg} {spinner} {human_pos} strings, {elapsed}"))
            .with_message(label.to_owned())
            .with_finish(ProgressFinish::AndClear);
        let waiting = bar.downgrade();
        thread::spawn(move || {
            thread::sleep(DELAY);
            show(&waiting)?;
            let (total, bar) = (total()?, waiting.upgrade()?);
            bar.set_length(total);
            bar.set_style(style("{msg} [{bar:30}] {human_pos}/{human_len} strings, {elapsed}"));
            Some(())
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

/// `None` if the run is already over.
fn show(waiting: &WeakProgressBar) -> Option<()> {
    let bar = waiting.upgrade()?;
    *SHOWN.lock().unwrap_or_else(PoisonError::into_inner) = Some(waiting.clone());
    bar.set_draw_target(ProgressDrawTarget::stderr());
    bar.enable_steady_tick(Duration::from_millis(200));
    Some(())
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template)
        .unwrap_or_else(|_| ProgressStyle::default_bar())
        .progress_chars("=> ")
}
