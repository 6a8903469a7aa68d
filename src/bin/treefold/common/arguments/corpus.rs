//! Input strings that can be read more than once, without holding them in memory.

use std::{
    fs::File,
    io::{self, Seek},
    path::Path,
};

use treefold::{InputText, Lines, Result};

use super::input::{InputArgs, can_be_reread};
use crate::common::printing::Failure;

pub struct Corpus<'a> {
    input: &'a InputArgs,
    /// Each source, with a nameless copy if it is a pipe or a terminal.
    sources: Vec<(&'a Path, Option<File>)>,
}

impl<'a> Corpus<'a> {
    pub fn new(input: &'a InputArgs) -> Result<Self, Failure> {
        input.announce();
        let source = |path| Ok((path, spool(path).map_err(|error| unreadable(path, &error))?));
        Ok(Self { input, sources: input.sources().into_iter().map(source).collect::<Result<_, Failure>>()? })
    }

    /// The strings, from the first.
    pub fn strings(&self) -> Result<impl Iterator<Item = Result<InputText>> + Send + use<>, Failure> {
        let lines = |(path, copy): &(&Path, Option<File>)| match copy {
            Some(copy) => Ok(Lines::new(rewound(copy).map_err(|error| unreadable(path, &error))?, path)),
            None => Ok(Lines::open(path)?),
        };
        Ok(self.input.with_lines(self.sources.iter().map(lines).collect::<Result<_, Failure>>()?))
    }
}

fn spool(path: &Path) -> io::Result<Option<File>> {
    if can_be_reread(path) {
        return Ok(None);
    }
    let mut source: Box<dyn io::Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut source, &mut copy)?;
    Ok(Some(copy))
}

fn rewound(mut file: &File) -> io::Result<File> {
    file.rewind()?;
    file.try_clone()
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::Message(format!("{}: {error}", path.display()))
}
