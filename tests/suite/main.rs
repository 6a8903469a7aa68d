//! The integration tests: one binary, with a module for each topic.

mod run;

mod command_line;
mod docs;
mod plan;
