//! Runs treefold and its peers on the same inputs, checks that they agree, and prints tables of their times.
//!
//! `cargo bench -- --help` lists the options, and `docs/performance.md` explains the method.

mod command;
mod datalog;
mod dense;
mod feature_tag;
mod grammars;
mod growth;
mod plot;
mod python;
mod sparse;
mod table;
mod wide;

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Times treefold beside ascent, NLTK and, if Python has it, disco-dop.
#[derive(Parser)]
struct Args {
    /// The tables to make; all by default
    tables: Vec<Table>,
    /// A folder of NAME.cfg, .pcfg, .fcfg, .rules or .gram grammars, each with its sentences in NAME.txt
    #[arg(long, value_name = "FOLDER")]
    real: Option<PathBuf>,
    /// The Python to run the peers in
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// Where to draw time against length
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Cargo passes it
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Table {
    Dense,
    Sparse,
    Wide,
    Growth,
}

fn main() -> Result {
    let args = Args::parse();
    // `cargo test --all-targets` runs this too, unoptimised.
    let wanted = |table| args.bench && (args.tables.is_empty() || args.tables.contains(&table));
    if wanted(Table::Dense) {
        dense::run(args.plot.as_deref())?;
    }
    if wanted(Table::Sparse) {
        sparse::run(&python::Python::with_nltk(&args.python)?, args.real.as_deref())?;
    }
    if let Some(folder) = args.real.as_deref().filter(|_| wanted(Table::Wide)) {
        wide::run(folder)?;
    }
    if wanted(Table::Growth) {
        growth::run()?;
    }
    Ok(())
}
