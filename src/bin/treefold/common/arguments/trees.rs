//! The arguments that give trees.

use std::{
    io::Cursor,
    path::{Path, PathBuf},
};

use clap::{ValueEnum, ValueHint};
use treefold::{Error, Example, Notation, Result, Tree, TreeReader, Treebank};

use super::{EXAMPLE, TreebankFiles, input::note_if_file};
use crate::common::printing::messages;

#[derive(clap::Args)]
pub struct TreeArgs {
    /// Trees as text, or example:NAME for a bundled grammar's sample trees [default: standard input]
    #[arg(value_name = "TREE")]
    trees: Vec<String>,
    /// Read trees from a file, which may be a treebank; - is standard input
    #[arg(short, long = "file", value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// The trees' dimension [default: each tree's longest list of slots]
    #[arg(long, value_name = "D")]
    pub dim: Option<usize>,
    /// The notation that the trees are written in; brackets are also recognised without it
    #[arg(long, value_name = "NOTATION", default_value = "threaded")]
    from: NotationName,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum NotationName {
    /// A(~,B(C,~))
    Threaded,
    /// A(B(~,C))
    External,
    /// External, with each node's heights
    Heights,
    /// (A B C*), with the foot marked and higher successors in braces
    Brackets,
    /// (A B C), as treebanks have it: two dimensions and no marks
    Penn,
}

impl NotationName {
    /// A reader of this notation. Without a `dimension`, each tree has that of its longest list of slots.
    pub fn reader(self, dimension: Option<usize>) -> TreeReader {
        let reader = TreeReader::new().notation(self.into());
        dimension.map_or(reader, |dimension| reader.dimension(dimension))
    }
}

impl From<NotationName> for Notation {
    fn from(name: NotationName) -> Self {
        match name {
            NotationName::Threaded => Self::Threaded,
            NotationName::External => Self::External,
            NotationName::Heights => Self::Heights,
            NotationName::Brackets => Self::Brackets,
            NotationName::Penn => Self::Penn,
        }
    }
}

impl TreeArgs {
    /// The trees of the command line, then those of the files. Each is opened when it is reached.
    pub fn sources(&self) -> impl Iterator<Item = Result<Treebank>> {
        let reader = self.from.reader(self.dim);
        let by_default = (self.trees.is_empty() && self.files.is_empty()).then_some(Path::new("-"));
        let arguments = self.trees.iter().map(move |text| open_argument(reader, text));
        let files = self.files.iter().map(PathBuf::as_path).chain(by_default);
        arguments.chain(files.map(move |path| open_file(reader, path)))
    }

    /// All the trees. Prints the warnings, and fails with all the errors.
    pub fn read(&self) -> Result<Vec<Tree>> {
        let mut trees = Vec::new();
        let mut errors = Vec::new();
        for source in self.sources() {
            match source?.collect::<Result<Vec<_>>>() {
                Ok(found) => trees.extend(found),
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

fn open_argument(reader: TreeReader, text: &str) -> Result<Treebank> {
    if let Some(name) = text.strip_prefix(EXAMPLE) {
        let trees = Cursor::new(Example::named(name)?.trees().to_owned());
        return Ok(Treebank::new(trees, text).or_else_read_by(reader.notation(Notation::Threaded)));
    }
    note_if_file(text, "a tree");
    Ok(Treebank::new(Cursor::new(text.to_owned()), "<argument>")
        .or_else_read_by(reader)
        .on_warning(messages::diagnostic))
}

fn open_file(reader: TreeReader, path: &Path) -> Result<Treebank> {
    match path.to_str() {
        Some(example) if example.starts_with(EXAMPLE) => open_argument(reader, example),
        _ => Ok(TreebankFiles::default().open(path)?.or_else_read_by(reader)),
    }
}
