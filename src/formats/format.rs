//! The list of formats, and the questions that the rest of the crate may ask about one.

use std::{fmt, path::Path, str::FromStr};

use super::specs::{self, Formalism, FormatSpec, Writer};
use crate::{Error, Result};

/// Makes the enum, the list of its variants and the way from each to its [`FormatSpec`].
macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident => $spec:ident,)*) => {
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
            $($(#[$doc])* $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub(super) fn spec(self) -> &'static FormatSpec {
                match self {
                    $(Self::$variant => &specs::$spec,)*
                }
            }
        }
    };
}

// A new format goes last, since the numbers of the variants are public.
formats! {
    /// Tree automata, `.aut`.
    Aut => AUT,
    /// Multiple context-free grammars, `.mcfg`.
    Mcfg => MCFG,
    /// Synchronous grammars as cdec and Joshua write them, `.scfg`.
    Hiero => HIERO,
    /// NLTK's `.cfg` and `.pcfg`.
    Nltk => NLTK,
    /// disco-dop's `.rules`, with `.lex` beside it.
    Plcfrs => PLCFRS,
    /// Alto's tulipac, `.tag`.
    Tulipac => TULIPAC,
    /// XMG's `.xml`.
    Xmg => XMG,
    /// Weight-first context-free grammars, `.gr`.
    Gr => GR,
    /// The XTAG English grammar, by its `.gram` file.
    Xtag => XTAG,
    /// NLTK's feature grammars, `.fcfg`. One without any feature is read as [`Self::Nltk`].
    Fcfg => FCFG,
    /// The tree automata of Timbuk and VATA, `.timbuk`.
    Timbuk => TIMBUK,
    /// BNF and EBNF, `.bnf` and `.ebnf`, and context-free rules with operators. A file in plain BNF is read as
    /// [`Self::Nltk`] unless this format is named.
    Ebnf => EBNF,
    /// The JSpeech Grammar Format, `.jsgf`.
    Jsgf => JSGF,
}

impl Format {
    /// What `--format` calls it.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// The format that a file's extension stands for, in any letter case and under `.gz`.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_lowercase();
        Self::of_extension(name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1)
    }

    fn of_extension(extension: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.spec().extensions.contains(&extension))
    }

    /// Whether its grammars are tree-adjoining grammars, whose parses have
    /// [derivation trees](crate::Parse::derivation_tree).
    pub fn is_tag(self) -> bool {
        self.spec().formalism == Formalism::TreeAdjoining
    }

    /// Whether its grammars have [features](crate::Parse::feature_tree).
    pub fn has_features(self) -> bool {
        self.is_tag() || self.spec().formalism == Formalism::FeatureContextFree
    }

    /// Whether grammars can be [converted](crate::Grammar::convert) to it.
    pub fn is_writable(self) -> bool {
        !matches!(self.spec().writer, Writer::None)
    }

    /// Whether a word that holds spaces can be written whole, since the reader will cut it again.
    pub(crate) fn writes_spaced_words(self) -> bool {
        self.spec().splits_spaced_words && matches!(self.spec().writer, Writer::Rules(_))
    }

    pub(crate) fn has_weights(self) -> bool {
        self.spec().has_weights
    }

    pub(crate) fn is_automaton(self) -> bool {
        self.spec().formalism == Formalism::TreeAutomaton
    }

    pub(crate) fn is_context_free(self) -> bool {
        matches!(self.spec().formalism, Formalism::ContextFree | Formalism::FeatureContextFree)
    }

    pub(crate) fn is_synchronous(self) -> bool {
        self.spec().formalism == Formalism::Synchronous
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
