//! What the commands share. `batches` uses the other two folders, and `arguments` uses `printing`.

mod arguments;
mod batches;
mod printing;

pub use arguments::{
    Corpus, EXAMPLE, GrammarArgs, GrammarOptions, LimitArgs, NotationName, PictureArgs, PruneArgs, TreeArgs,
    TreebankFiles, format_parser, not_negative,
};
pub use batches::{Answer, Batch, Job, RunOptions};
pub use printing::{
    Failure, ListItem, Outcome, Output, Progress, Status, StreamedList, check_writable, finish,
    is_standard_output, is_stream, log_weight, messages, probability, rounded, save, save_grammar, step_json,
    witness, words_line,
};
