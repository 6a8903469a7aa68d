//! What the commands share: arguments, input, output and exit statuses.

mod answer;
mod backlog;
mod batch;
mod corpus;
mod defaults;
mod grammar;
mod input;
mod limits;
pub mod messages;
mod outcome;
mod output;
mod picture;
mod printer;
mod progress;
mod rejection;
mod save;
mod treebanks;
mod trees;

pub use answer::{Answer, chance, log_weight, rounded};
pub use batch::{Batch, Job, Manner};
pub use corpus::Corpus;
pub use grammar::{EXAMPLE, GrammarArgs, GrammarOptions, format_parser};
pub use limits::{LimitArgs, not_negative};
pub use outcome::{Failure, Outcome, Status, finish};
pub use output::Output;
pub use picture::PictureArgs;
pub use progress::Progress;
pub use save::{check_writable, is_standard_output, is_stream, save, save_all};
pub use treebanks::TreebankFiles;
pub use trees::{NotationName, TreeArgs};
