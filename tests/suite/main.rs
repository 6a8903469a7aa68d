//! The integration tests: one binary, with a module for each topic.

mod run;
mod small_grammars;

mod command_line;
mod converting;
mod debugging;
mod docs;
mod formats;
mod plan;
mod text;
mod train_command;
