//! Writes files so that each is either whole or untouched.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use flate2::{Compression, write::GzEncoder};
use tempfile::TempPath;

use crate::{Error, Grammar, GrammarText, Result};

/// Files that belong together, written out beside their targets. None is touched until [`Self::commit`]; if this is
/// dropped first, nothing is left behind. It needs the feature `saving`.
#[derive(Debug, Default)]
pub struct StagedFiles {
    /// Each temporary file, with the file that it is to replace.
    staged: Vec<(TempPath, PathBuf)>,
}

impl StagedFiles {
    /// Writes out what will replace the file at `path`, or the one that it links to. A name that ends in `.gz` is
    /// gzipped. A read-only file, a folder and a device are refused.
    pub fn add(&mut self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = path.as_ref();
        let staged = stage(path, contents.as_ref());
        self.staged.push(staged.map_err(|source| Error::Io { path: path.into(), source })?);
        Ok(())
    }

    /// Puts each file in its place.
    pub fn commit(self) -> Result<()> {
        self.staged.into_iter().try_for_each(|(temporary, path)| {
            temporary.persist(&path).map_err(|refusal| Error::Io { path, source: refusal.error })
        })
    }
}

impl GrammarText {
    /// Saves its [files](Self::files), each either whole or not at all. It needs the feature `saving`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut staged = StagedFiles::default();
        for (path, text) in self.files(path)? {
            staged.add(path, text)?;
        }
        staged.commit()
    }
}

impl Grammar {
    /// Saves [its own text](Self::to_text), with the weights it has now. It needs the feature `saving`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.to_text()?.save(path)
    }
}

fn stage(path: &Path, contents: &[u8]) -> io::Result<(TempPath, PathBuf)> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let replaced = fs::metadata(&target).ok();
    replaced.as_ref().map_or(Ok(()), check_replaceable)?;
    let folder = target.parent().unwrap_or(Path::new("."));
    let temporary =
        tempfile::Builder::new().prefix(".treefold-").make_in(folder, |path| File::create_new(path))?;
    let (mut file, temporary) = temporary.into_parts();
    if let Some(replaced) = replaced {
        file.set_permissions(replaced.permissions())?;
    }
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        let mut encoder = GzEncoder::new(&file, Compression::default());
        encoder.write_all(contents)?;
        encoder.finish()?;
    } else {
        file.write_all(contents)?;
    }
    file.sync_all()?;
    Ok((temporary, target))
}

fn check_replaceable(old: &fs::Metadata) -> io::Result<()> {
    if old.is_dir() {
        Err(io::ErrorKind::IsADirectory.into())
    } else if !old.is_file() {
        Err(io::Error::other("it is not an ordinary file, so it cannot be replaced"))
    } else if old.permissions().readonly() {
        Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"))
    } else {
        Ok(())
    }
}
