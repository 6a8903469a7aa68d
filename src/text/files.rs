//! Opens the files of a grammar. No reader uses the disk in another way.

use std::{io, path::Path, sync::Arc};

use super::Source;
use crate::{Error, Result};

/// Opens files, and remembers them so that the grammar can be read again without the disk.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    opened: Vec<Arc<Source>>,
    /// The disk is not to be looked at.
    is_memory_only: bool,
}

impl Files {
    /// Each of `opened` is used in place of the file of its name.
    pub fn holding(opened: Vec<Arc<Source>>) -> Self {
        Self { opened, is_memory_only: false }
    }

    /// As [`Self::holding`], but no other file exists.
    pub fn only(opened: Vec<Arc<Source>>) -> Self {
        Self { opened, is_memory_only: true }
    }

    /// In the order of first use.
    pub fn opened(&self) -> &[Arc<Source>] {
        &self.opened
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.held(path).is_some() || !self.is_memory_only && path.is_file()
    }

    pub fn open(&mut self, path: &Path) -> Result<Arc<Source>> {
        if let Some(source) = self.held(path) {
            return Ok(Arc::clone(source));
        }
        if self.is_memory_only {
            return Err(Error::Io { path: path.into(), source: io::ErrorKind::NotFound.into() });
        }
        let source = Source::open(path)?;
        self.opened.push(Arc::clone(&source));
        Ok(source)
    }

    fn held(&self, path: &Path) -> Option<&Arc<Source>> {
        self.opened.iter().find(|source| source.name() == path.to_string_lossy())
    }
}
