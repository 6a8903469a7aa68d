//! How a command ends.

use std::{io, path::Path, process::ExitCode};

use super::messages;

/// What every command returns.
pub type Outcome = Result<Status, Failure>;

/// The exit status. That of a run is the greatest among its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    Rejected = 1,
    Error = 2,
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    Library(treefold::Error),
    /// Standard output could not be written.
    Output(io::Error),
    Message(String),
}

impl Failure {
    pub fn writing(path: &Path, error: &io::Error) -> Self {
        Self::Message(format!("cannot write {}: {error}", path.display()))
    }
}

impl From<treefold::Error> for Failure {
    fn from(error: treefold::Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Reports a failure, and gives the exit status.
pub fn finish(outcome: Outcome) -> ExitCode {
    match outcome {
        Ok(status) => return ExitCode::from(status as u8),
        // The reader has all that it wants.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
        Err(Failure::Output(error)) => messages::error(format_args!("standard output: {error}")),
        Err(Failure::Library(error)) => messages::library_error(&error),
        Err(Failure::Message(message)) => messages::error(message),
    }
    ExitCode::from(Status::Error as u8)
}
