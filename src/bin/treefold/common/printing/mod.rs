//! Standard output, standard error, saved files and the exit status.

mod lists;
pub mod messages;
mod numbers;
mod outcome;
mod output;
pub(super) mod progress;
mod save;
mod steps;
pub mod witness;

pub use lists::{ListItem, StreamedList};
pub use numbers::{log_weight, probability, rounded};
pub use outcome::{Failure, Outcome, Status, finish};
pub use output::{Output, words_line};
pub use progress::Progress;
pub use save::{check_writable, is_standard_output, is_stream, save, save_grammar};
pub use steps::step_json;
