//! `treefold completions`

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{
    Cli,
    common::{Outcome, Output, Status},
};

/// Print a script that completes commands and flags in your shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold completions bash > treefold.bash")]
pub struct Args {
    /// The shell to write it for
    shell: Shell,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "treefold", &mut script);
        Output::new().bytes(&script)?;
        Ok(Status::Success)
    }
}
