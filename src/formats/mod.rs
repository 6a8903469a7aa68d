//! Grammar files: one module for each format.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::{
    Result,
    rules::Loaded,
    text::{Files, Report, Source},
};

/// A grammar file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Tree automata, `.aut`.
    Aut,
    /// Multiple context-free grammars, `.mcfg`.
    Mcfg,
    /// Synchronous grammars as cdec and Joshua write them, `.scfg`.
    Hiero,
    /// NLTK's `.cfg` and `.pcfg`.
    Nltk,
    /// disco-dop's `.rules`, with `.lex` beside it.
    Plcfrs,
    /// Alto's tulipac, `.tag`.
    Tulipac,
    /// XMG's `.xml`.
    Xmg,
}

/// How to read a grammar.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// By default, taken from the extension, or else from the content.
    pub format: Option<Format>,
    /// Overrides the start symbol.
    pub start: Option<String>,
    /// Hiero: a file of `name value` lines that weights the features.
    pub weights: Option<PathBuf>,
    /// Hiero: add the two glue rules.
    pub glue: bool,
    /// Hiero: the most source words that a rule other than glue may cover.
    pub max_span: Option<usize>,
    /// PLCFRS: sentences are written `word/TAG`.
    pub tagged: bool,
    /// PLCFRS: leave binarisation and fan-out marks in trees.
    pub binarized: bool,
    /// XMG: the lemma file.
    pub lemmas: Option<PathBuf>,
    /// XMG: the morph file.
    pub morphs: Option<PathBuf>,
}

/// Reads the grammar whose main file is `source`. Other files come from `files`.
pub(crate) fn read(
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<(Format, Loaded)> {
    todo!()
}
