//! `treefold manual`

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use clap::{Command, CommandFactory};
use clap_mangen::Man;

use crate::{
    Cli,
    common::{Failure, Outcome, Output, Status, save},
};

/// Print the manual page, for `man -l -`
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold manual -o man1")]
pub struct Args {
    /// Write it into this folder, with a page for each command
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut command = Cli::command().disable_help_subcommand(true);
        command.build();
        match self.output {
            Some(folder) => {
                fs::create_dir_all(&folder).map_err(|error| Failure::writing(&folder, &error))?;
                save_pages(&command, &folder)?;
            }
            None => Output::new().bytes(&render(&Man::new(command))?)?,
        }
        Ok(Status::Success)
    }
}

fn save_pages(command: &Command, folder: &Path) -> Result<(), Failure> {
    let page = Man::new(command.clone());
    save(&folder.join(page.get_filename()), render(&page)?)?;
    command.get_subcommands().try_for_each(|command| save_pages(command, folder))
}

fn render(page: &Man) -> io::Result<Vec<u8>> {
    let mut roff = Vec::new();
    page.render(&mut roff)?;
    Ok(roff)
}
