//! Opens treebank files, and shows how much of them has been read.

use std::{
    fs::{self, File},
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use treefold::{Result, Treebank};

use super::input::{STDIN, can_be_reread};
use crate::common::printing::{Progress, messages};

/// Dropping it clears its progress bar. The default has none.
#[derive(Default)]
pub struct TreebankFiles(Progress);

impl TreebankFiles {
    /// `paths` are the files that will be opened.
    pub fn new(paths: &[PathBuf]) -> Self {
        let size =
            |path: &PathBuf| fs::metadata(path).ok().filter(|_| can_be_reread(path)).map(|file| file.len());
        if paths.iter().any(|path| path == Path::new("-")) && io::stdin().is_terminal() {
            return Self::default();
        }
        Self(Progress::of_bytes("reading", paths.iter().map(size).sum()))
    }

    /// `-` is standard input. The treebank prints its warnings as they arise.
    pub fn open(&self, path: &Path) -> Result<Treebank> {
        Ok(self.open_silently(path)?.on_warning(messages::diagnostic))
    }

    fn open_silently(&self, path: &Path) -> Result<Treebank> {
        if path == Path::new("-") {
            if io::stdin().is_terminal() {
                messages::note("reading trees from standard input; Ctrl-D ends it");
            }
            return Ok(Treebank::new(self.0.counting(io::stdin()), STDIN));
        }
        match File::open(path) {
            Ok(file) => Ok(Treebank::new(self.0.counting(file), path)),
            // `Error::Io` cannot be made outside the library, so the library tries the file too.
            Err(_) => Treebank::open(path),
        }
    }
}
