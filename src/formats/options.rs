//! What the user may say about how to read a grammar.

use std::path::PathBuf;

use super::Format;
use crate::{Error, Limits, Result};

/// How to read a grammar.
///
/// ```
/// use treefold::{Grammar, Options};
///
/// let mut options = Options::default();
/// options.start = Some("Entity".to_owned());
/// let noun_phrases = Grammar::open_with("grammars/english.aut", &options)?;
/// assert!(noun_phrases.parser().recognize("the old man")?);
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// By default, taken from the extension, or else from the content.
    pub format: Option<Format>,
    /// Overrides the start symbol.
    pub start: Option<String>,
    /// Hiero: a file of `name value` lines that weights the features. A feature grammar: one that weights its
    /// trees or rules; by default the grammar's path with `.weights` added, if that exists.
    pub weights: Option<PathBuf>,
    /// Hiero: add the two glue rules.
    pub glue: bool,
    /// Hiero: the most source words that a rule other than glue may cover.
    pub max_span: Option<usize>,
    /// Hiero: more files of rules, such as Joshua's glue grammar, which follow those of the main file.
    pub extra_grammars: Vec<PathBuf>,
    /// Hiero: translate a source word that the grammar lacks as itself.
    pub pass_through: bool,
    /// PLCFRS: sentences are written `word/TAG`.
    pub tagged: bool,
    /// PLCFRS: leave binarisation and fan-out marks in trees.
    pub binarized: bool,
    /// XMG: the lemma file.
    pub lemmas: Option<PathBuf>,
    /// XMG: the morph file.
    pub morphs: Option<PathBuf>,
    /// What expanding and compiling the grammar may cost.
    pub limits: Limits,
    /// Report a rule or a symbol that is too large as [`Error::LimitAt`], which has its file and line, and not as
    /// [`Error::Limit`].
    pub locate_limits: bool,
    /// Read as the first release did, wherever that decides which productions there are. Its snapshots need this.
    pub(crate) first_release: bool,
}

impl Options {
    /// `error`, without the place of a limit unless that was asked for.
    pub(crate) fn as_asked(&self, error: Error) -> Error {
        match error {
            Error::LimitAt { limit, .. } if !self.locate_limits => Error::Limit(limit),
            error => error,
        }
    }

    /// Refuses an option that belongs to another format than that of the file `name`.
    pub(super) fn check(&self, format: Format, name: &str) -> Result<()> {
        let options = [
            ("weights", self.weights.is_some() && !format.has_features(), Format::Hiero),
            ("glue", self.glue, Format::Hiero),
            ("max_span", self.max_span.is_some(), Format::Hiero),
            ("extra_grammars", !self.extra_grammars.is_empty(), Format::Hiero),
            ("pass_through", self.pass_through, Format::Hiero),
            ("tagged", self.tagged, Format::Plcfrs),
            ("binarized", self.binarized, Format::Plcfrs),
            ("lemmas", self.lemmas.is_some(), Format::Xmg),
            ("morphs", self.morphs.is_some(), Format::Xmg),
        ];
        match options.into_iter().find(|&(_, given, owner)| given && owner != format) {
            Some((option, _, owner)) => Err(Error::wrong_grammar(format!(
                "the option `{option}` is for {owner} grammars, but {name} is read as {format}"
            ))),
            None => Ok(()),
        }
    }
}
