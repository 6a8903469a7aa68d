//! A grammar, ready to parse with.

use std::{
    path::Path,
    sync::{Arc, OnceLock},
};

use crate::{
    Diagnostic, Format, Limits, Options, Result, formats,
    limits::Budget,
    rules::{Lexicalised, Loaded, Lowered},
    text::{Files, Report, Source},
};

/// A grammar in any format. It is immutable, and cheap to clone and to share between threads.
#[derive(Clone)]
pub struct Grammar(Arc<Inner>);

struct Inner {
    format: Format,
    options: Options,
    files: Files,
    warnings: Vec<Diagnostic>,
    loaded: Loaded,
    whole: OnceLock<Lowered>,
}

impl Grammar {
    /// Reads a grammar file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::default())
    }

    /// Reads a grammar file with options.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::read(path.as_ref(), options, Files::default())
    }

    /// Reads a grammar from a string.
    pub fn from_text(text: &str, format: Format) -> Result<Self> {
        Self::from_text_with(text, &Options { format: Some(format), ..Options::default() })
    }

    /// Reads a grammar from a string, with options.
    pub fn from_text_with(text: &str, options: &Options) -> Result<Self> {
        let name = "<text>";
        Self::read(Path::new(name), options, Files::holding(vec![Source::new(name, text)]))
    }

    pub(crate) fn read(path: &Path, options: &Options, mut files: Files) -> Result<Self> {
        let source = files.open(path)?;
        let mut report = Report::default();
        let (format, loaded) = formats::read(&source, options, &mut files, &mut report)?;
        let warnings = report.finish()?;
        let options = options.clone();
        Ok(Self(Arc::new(Inner { format, options, files, warnings, loaded, whole: OnceLock::new() })))
    }

    /// The format it was read from.
    pub fn format(&self) -> Format {
        self.0.format
    }

    /// What reading it had to warn about.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// Whether it derives pairs of strings.
    pub fn is_synchronous(&self) -> bool {
        self.0.format == Format::Hiero
    }

    pub(crate) fn options(&self) -> &Options {
        &self.0.options
    }

    pub(crate) fn files(&self) -> &Files {
        &self.0.files
    }

    /// All the rules. A lexicalised grammar is expanded on the first call.
    pub(crate) fn lowered(&self) -> Result<&Lowered> {
        match &self.0.loaded {
            Loaded::Whole(lowered) => Ok(lowered),
            Loaded::Lexicalised(grammar) => {
                if let Some(whole) = self.0.whole.get() {
                    return Ok(whole);
                }
                let whole = grammar.lower(None, &Budget::start(&Limits::default()))?;
                Ok(self.0.whole.get_or_init(|| whole))
            }
        }
    }

    pub(crate) fn lexicalised(&self) -> Option<&dyn Lexicalised> {
        match &self.0.loaded {
            Loaded::Whole(_) => None,
            Loaded::Lexicalised(grammar) => Some(&**grammar),
        }
    }
}
