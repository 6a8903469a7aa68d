//! The arguments that give trees.

use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use clap::{ValueEnum, ValueHint};
use treefold::{Error, Example, Notation, Result, Tree, TreeReader, Trees};

use super::{
    EXAMPLE,
    input::{STDIN, note_if_file},
    messages,
};

#[derive(clap::Args)]
pub struct TreeArgs {
    /// Trees as text, or example:NAME for a bundled grammar's sample trees [default: standard input]
    #[arg(value_name = "TREE")]
    trees: Vec<String>,
    /// Read trees from a file; - is standard input
    #[arg(short, long = "file", value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// The trees' dimension [default: each tree's longest list of slots]
    #[arg(long, value_name = "D")]
    pub dim: Option<usize>,
    /// The notation that the trees are written in
    #[arg(long, value_name = "NOTATION", default_value = "threaded")]
    from: NotationName,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum NotationName {
    /// A(~,B(C,~))
    Threaded,
    /// A(B(~,C))
    External,
    /// External, with each node's heights
    Heights,
}

impl From<NotationName> for Notation {
    fn from(name: NotationName) -> Self {
        match name {
            NotationName::Threaded => Self::Threaded,
            NotationName::External => Self::External,
            NotationName::Heights => Self::Heights,
        }
    }
}

impl TreeArgs {
    /// The trees of the command line, then those of the files. Prints the warnings, and fails with all the errors.
    pub fn read(&self) -> Result<Vec<Tree>> {
        let reader = TreeReader::new().notation(self.from.into());
        let reader = self.dim.map_or(reader, |dimension| reader.dimension(dimension));
        let unasked = (self.trees.is_empty() && self.files.is_empty()).then_some(Path::new("-"));
        let arguments = self.trees.iter().map(|text| read_argument(reader, text));
        let files =
            self.files.iter().map(PathBuf::as_path).chain(unasked).map(|path| read_file(reader, path));
        let (mut trees, mut errors) = (Vec::new(), Vec::new());
        for found in arguments.chain(files) {
            match found {
                Ok(found) => {
                    found.warnings.iter().for_each(messages::diagnostic);
                    trees.extend(found.trees);
                }
                Err(Error::Invalid(found)) => errors.extend(found),
                Err(error) => return Err(error),
            }
        }
        if !errors.is_empty() {
            return Err(Error::Invalid(errors));
        }
        if trees.is_empty() {
            messages::note("the input has no tree");
        }
        Ok(trees)
    }
}

fn read_argument(reader: TreeReader, text: &str) -> Result<Trees> {
    if let Some(name) = text.strip_prefix(EXAMPLE) {
        return reader.notation(Notation::Threaded).read_from(Example::named(name)?.trees().as_bytes(), text);
    }
    note_if_file(text, "a tree");
    reader.read_from(text.as_bytes(), "<argument>")
}

fn read_file(reader: TreeReader, path: &Path) -> Result<Trees> {
    match path.to_str() {
        Some("-") => {
            if io::stdin().is_terminal() {
                messages::note("reading trees from standard input; Ctrl-D ends it");
            }
            reader.read_from(io::stdin(), STDIN)
        }
        Some(example) if example.starts_with(EXAMPLE) => read_argument(reader, example),
        _ => reader.open(path),
    }
}
