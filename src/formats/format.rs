//! The formats' names and extensions.

use std::{fmt, path::Path, str::FromStr};

use crate::{Error, Result};

/// A grammar file format. It prints as its name, such as `mcfg`, and parses from it.
///
/// ```
/// use treefold::Format;
///
/// assert_eq!(Format::of_path("english.pcfg"), Some(Format::Nltk));
/// assert_eq!("tulipac".parse::<Format>()?, Format::Tulipac);
/// # Ok::<(), treefold::Error>(())
/// ```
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
    /// Weight-first context-free grammars, `.gr`.
    Gr,
    /// The XTAG English grammar, by its `.gram` file.
    Xtag,
    /// NLTK's feature grammars, `.fcfg`. One without any feature is read as [`Self::Nltk`].
    Fcfg,
}

#[derive(PartialEq, Eq)]
enum Formalism {
    TreeAutomaton,
    ContextFree,
    MultipleContextFree,
    Synchronous,
    TreeAdjoining,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Aut,
        Self::Mcfg,
        Self::Hiero,
        Self::Nltk,
        Self::Plcfrs,
        Self::Tulipac,
        Self::Xmg,
        Self::Gr,
        Self::Xtag,
        Self::Fcfg,
    ];

    /// What `--format` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Aut => "aut",
            Self::Mcfg => "mcfg",
            Self::Hiero => "hiero",
            Self::Nltk => "nltk",
            Self::Plcfrs => "plcfrs",
            Self::Tulipac => "tulipac",
            Self::Xmg => "xmg",
            Self::Gr => "gr",
            Self::Xtag => "xtag",
            Self::Fcfg => "fcfg",
        }
    }

    /// The format that a file's extension stands for, in any letter case and under `.gz`.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_lowercase();
        Self::of_extension(name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1)
    }

    fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "aut" => Self::Aut,
            "mcfg" | "wmcfg" => Self::Mcfg,
            "gr" => Self::Gr,
            "scfg" => Self::Hiero,
            "cfg" | "pcfg" => Self::Nltk,
            "fcfg" => Self::Fcfg,
            "gram" => Self::Xtag,
            "rules" => Self::Plcfrs,
            "tag" => Self::Tulipac,
            "xml" => Self::Xmg,
            _ => return None,
        })
    }

    /// What its grammars are. A new format must say, so that the rest of the crate can ask this instead of listing formats.
    fn formalism(self) -> Formalism {
        match self {
            Self::Aut => Formalism::TreeAutomaton,
            Self::Nltk | Self::Gr | Self::Fcfg => Formalism::ContextFree,
            Self::Mcfg | Self::Plcfrs => Formalism::MultipleContextFree,
            Self::Hiero => Formalism::Synchronous,
            Self::Tulipac | Self::Xmg | Self::Xtag => Formalism::TreeAdjoining,
        }
    }

    /// Whether its grammars are tree-adjoining grammars, whose parses have
    /// [derivation trees](crate::Parse::derivation_tree).
    pub fn is_tag(self) -> bool {
        self.formalism() == Formalism::TreeAdjoining
    }

    /// Whether its grammars have [features](crate::Parse::feature_tree).
    pub fn has_features(self) -> bool {
        self.is_tag() || self == Self::Fcfg
    }

    pub(crate) fn is_context_free(self) -> bool {
        self.formalism() == Formalism::ContextFree
    }

    pub(crate) fn is_synchronous(self) -> bool {
        self.formalism() == Formalism::Synchronous
    }

    /// The names, for a message.
    pub(super) fn choices() -> String {
        Self::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Takes a format's name or its extension, in any letter case.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let lower = name.to_lowercase();
        let named = Self::ALL.iter().copied().find(|format| format.name() == lower);
        named.or_else(|| Self::of_extension(lower.trim_start_matches('.'))).ok_or_else(|| {
            Error::unknown_name(format!("there is no format `{name}`; the formats are {}", Self::choices()))
        })
    }
}
