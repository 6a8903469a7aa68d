//! Standard output, standard error, saved files and the exit status.

mod lists;
pub mod messages;
mod numbers;
mod outcome;
mod output;
pub(super) mod progress;
mod save;

pub use lists::{ListItem, StreamedList};
pub use numbers::{chance, log_weight, rounded};
pub use outcome::{Failure, Outcome, Status, finish};
pub use output::Output;
pub use progress::Progress;
pub use save::{check_writable, is_standard_output, is_stream, save, save_all};
