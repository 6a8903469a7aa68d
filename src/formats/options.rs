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
    /// Which release to follow where releases find different productions in a text. Old snapshots need this.
    pub(crate) readers: Readers,
}

/// The readers of each release, oldest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Readers {
    First,
    Second,
    #[default]
    Third,
}

impl Options {
    /// `error`, without the place of a limit unless that was asked for.
    pub(crate) fn as_asked(&self, error: Error) -> Error {
        match error {
            Error::LimitAt { limit, .. } if !self.locate_limits => Error::Limit(limit),
            error => error,
        }
    }

    /// The options that a user gives by name, for an interface to list and to fill in. The command's flags, Python's
    /// keywords and a snapshot's records all come from here.
    ///
    /// ```
    /// use treefold::{OptionValue, Options};
    ///
    /// let mut options = Options::default();
    /// for field in options.fields() {
    ///     if let ("max_span", OptionValue::Number(words)) = (field.name, field.value) {
    ///         *words = Some(10);
    ///     }
    /// }
    /// assert_eq!(options.max_span, Some(10));
    /// ```
    pub fn fields(&mut self) -> Vec<OptionField<'_>> {
        use OptionValue::{File, Files, Name, Number, Switch};

        // There is no `..`, so that the compiler asks for a new option here.
        let Self {
            start,
            weights,
            glue,
            max_span,
            extra_grammars,
            pass_through,
            tagged,
            binarized,
            lemmas,
            morphs,
            format: _,
            limits: _,
            locate_limits: _,
            readers: _,
        } = self;
        let field = |name, value, applies_to, help| OptionField { name, help, value, applies_to };
        let any: fn(Format) -> bool = |_| true;
        let hiero = |format| format == Format::Hiero;
        let hiero_or_features = |format: Format| format == Format::Hiero || format.has_features();
        let plcfrs = |format| format == Format::Plcfrs;
        let xmg = |format| format == Format::Xmg;
        vec![
            field("start", Name(start), any, "Override the start symbol"),
            field(
                "weights",
                File(weights),
                hiero_or_features,
                "Weight Hiero's features, or a feature grammar's trees or rules, by this file of `name value` lines",
            ),
            field("glue", Switch(glue), hiero, "Hiero: add the two glue rules"),
            field(
                "max_span",
                Number(max_span),
                hiero,
                "Hiero: the most source words that a rule other than glue may cover",
            ),
            field(
                "extra_grammars",
                Files(extra_grammars),
                hiero,
                "Hiero: add the rules of this file, such as a glue grammar; may be repeated",
            ),
            field(
                "pass_through",
                Switch(pass_through),
                hiero,
                "Hiero: translate a source word that the grammar lacks as itself",
            ),
            field("tagged", Switch(tagged), plcfrs, "PLCFRS: sentences are written word/TAG"),
            field(
                "binarized",
                Switch(binarized),
                plcfrs,
                "PLCFRS: leave binarisation and fan-out marks in trees",
            ),
            field("lemmas", File(lemmas), xmg, "XMG: the lemma file"),
            field("morphs", File(morphs), xmg, "XMG: the morph file"),
        ]
    }

    /// Refuses an option that belongs to another format than that of the file `name`.
    pub(super) fn check(&self, format: Format, name: &str) -> Result<()> {
        for field in self.clone().fields() {
            if !field.value.texts().is_empty()
                && !(field.applies_to)(format)
                && let Some(owner) = Format::ALL.iter().find(|&&owner| (field.applies_to)(owner))
            {
                return Err(Error::wrong_grammar(format!(
                    "the option `{}` is for {owner} grammars, but {name} is read as {format}",
                    field.name
                )));
            }
        }
        Ok(())
    }
}

/// One of the [`Options`], as [`Options::fields`] lists them.
#[derive(Debug)]
pub struct OptionField<'a> {
    /// The field's name, such as `max_span`.
    pub name: &'static str,
    /// What it does, in one line.
    pub help: &'static str,
    /// The field itself.
    pub value: OptionValue<'a>,
    applies_to: fn(Format) -> bool,
}

impl OptionField<'_> {
    /// Its name as a flag, without the dashes before it: `max-span`. A list is given one member at a time, so its flag
    /// is singular.
    pub fn flag(&self) -> String {
        let is_list = matches!(self.value, OptionValue::Files(_));
        self.name.strip_suffix('s').filter(|_| is_list).unwrap_or(self.name).replace('_', "-")
    }
}

/// A field of the [`Options`], by its type.
#[derive(Debug)]
#[non_exhaustive]
pub enum OptionValue<'a> {
    /// On or off.
    Switch(&'a mut bool),
    /// A name from the grammar.
    Name(&'a mut Option<String>),
    /// A whole number.
    Number(&'a mut Option<usize>),
    /// A path.
    File(&'a mut Option<PathBuf>),
    /// Any number of paths.
    Files(&'a mut Vec<PathBuf>),
}

impl OptionValue<'_> {
    /// One text for each time that the option was given. That of a switch is empty.
    pub(crate) fn texts(&self) -> Vec<String> {
        let path_text = |path: &PathBuf| path.to_string_lossy().into_owned();
        match self {
            Self::Switch(is_on) => is_on.then(String::new).into_iter().collect(),
            Self::Name(name) => name.iter().cloned().collect(),
            Self::Number(number) => number.iter().map(usize::to_string).collect(),
            Self::File(path) => path.iter().map(path_text).collect(),
            Self::Files(paths) => paths.iter().map(path_text).collect(),
        }
    }

    /// Parses one of [`Self::texts`]. `None` if it is malformed.
    pub(crate) fn read(self, text: &str) -> Option<()> {
        match self {
            Self::Switch(is_on) => *is_on = true,
            Self::Name(name) => *name = Some(text.into()),
            Self::Number(number) => *number = Some(text.parse().ok()?),
            Self::File(path) => *path = Some(text.into()),
            Self::Files(paths) => paths.push(text.into()),
        }
        Some(())
    }
}
