//! The one way in for the files of a grammar.

use std::{path::Path, sync::Arc};

use super::Source;
use crate::Result;

/// Opens files, and remembers them so that the grammar can be read again without the disk.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    opened: Vec<Arc<Source>>,
}

impl Files {
    /// These stand in for the files that they are named after.
    pub fn holding(opened: Vec<Arc<Source>>) -> Self {
        Self { opened }
    }

    /// In the order of first use.
    pub fn opened(&self) -> &[Arc<Source>] {
        &self.opened
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.held(path).is_some() || path.is_file()
    }

    pub fn open(&mut self, path: &Path) -> Result<Arc<Source>> {
        if let Some(source) = self.held(path) {
            return Ok(Arc::clone(source));
        }
        let source = Source::open(path)?;
        self.opened.push(Arc::clone(&source));
        Ok(source)
    }

    fn held(&self, path: &Path) -> Option<&Arc<Source>> {
        self.opened.iter().find(|source| source.name() == path.to_string_lossy())
    }
}
