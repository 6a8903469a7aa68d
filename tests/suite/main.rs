//! The integration tests: one binary, with a module for each topic.

mod plain_trees;
mod real_files;
mod run;
mod small_grammars;

mod automata;
mod command_line;
mod converting;
mod debugging;
mod docs;
mod engine;
mod errors;
mod formats;
mod fuzz_findings;
mod hints;
mod inputs;
mod layout;
mod limits;
mod pictures;
mod plan;
mod plcfrs;
mod productions;
mod promises;
mod random_automata;
mod sampling;
mod saving;
mod surprisal;
mod tag;
mod text;
mod traces;
mod train_command;
mod tree_brackets;
mod treebanks;
mod trees;
