//! Each format's declaration: its names, its reader and writer, and what it can express.

use std::sync::Arc;

use super::{
    Format, Loaded, Options, aut, ebnf, fcfg, gr, hiero, jsgf, mcfg, nltk, plcfrs, timbuk, tulipac, xmg, xtag,
};
use crate::{
    Result,
    algebra::TransitionTable,
    rules::{RuleSet, Written},
    text::{Files, Report, Source},
};

/// What the rest of the crate knows about a format.
pub(super) struct FormatSpec {
    pub name: &'static str,
    /// In lower case, without the dot.
    pub extensions: &'static [&'static str],
    pub formalism: Formalism,
    pub reader: Reader,
    pub writer: Writer,
    pub has_weights: bool,
    /// Whether `'San Remo'` is read as two words; see [`super::spaces`].
    pub splits_spaced_words: bool,
    /// Whether a treebank grammar's classes, such as `_UNK`, stand for unseen words.
    pub has_word_classes: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Formalism {
    TreeAutomaton,
    ContextFree,
    FeatureContextFree,
    MultipleContextFree,
    Synchronous,
    TreeAdjoining,
}

/// Reads the grammar whose main file is the source. Its other files come from the [`Files`].
type Reader = fn(&Arc<Source>, &Options, &mut Files, &mut Report) -> Result<Loaded>;

/// Writes an automaton. Each transition may have a comment.
type TableWriter = fn(&TransitionTable, &[Option<Arc<str>>]) -> Result<String>;

pub(super) enum Writer {
    None,
    Rules(fn(&RuleSet) -> Result<Written>),
    Table(TableWriter),
    /// The text of this other format is also a text of the format itself.
    SameAs(Format),
}

impl FormatSpec {
    /// A format that has weights, cannot be written, and takes words as they are.
    const fn new(
        name: &'static str,
        extensions: &'static [&'static str],
        formalism: Formalism,
        reader: Reader,
    ) -> Self {
        Self {
            name,
            extensions,
            formalism,
            reader,
            writer: Writer::None,
            has_weights: true,
            splits_spaced_words: false,
            has_word_classes: false,
        }
    }
}

pub(super) static AUT: FormatSpec = FormatSpec {
    writer: Writer::Table(aut::write),
    ..FormatSpec::new("aut", &["aut"], Formalism::TreeAutomaton, |source, options, _, report| {
        aut::read(source, options, report)
    })
};

pub(super) static TIMBUK: FormatSpec = FormatSpec {
    writer: Writer::Table(|table, _| timbuk::write(table)),
    has_weights: false,
    ..FormatSpec::new("timbuk", &["timbuk"], Formalism::TreeAutomaton, |source, options, _, report| {
        timbuk::read(source, options, report)
    })
};

pub(super) static NLTK: FormatSpec = FormatSpec {
    writer: Writer::Rules(|rules| nltk::write(rules).map(Written::from)),
    splits_spaced_words: true,
    has_word_classes: true,
    ..FormatSpec::new("nltk", &["cfg", "pcfg"], Formalism::ContextFree, |source, options, _, report| {
        nltk::read(source, options, report).map(Loaded::Whole)
    })
};

pub(super) static GR: FormatSpec =
    FormatSpec::new("gr", &["gr"], Formalism::ContextFree, |source, options, _, report| {
        gr::read(source, options, report).map(Loaded::Whole)
    });

pub(super) static EBNF: FormatSpec = FormatSpec {
    splits_spaced_words: true,
    ..FormatSpec::new(
        "ebnf",
        &["ebnf", "bnf", "gbnf"],
        Formalism::ContextFree,
        |source, options, _, report| ebnf::read(source, options, report).map(Loaded::Whole),
    )
};

pub(super) static JSGF: FormatSpec =
    FormatSpec::new("jsgf", &["jsgf"], Formalism::ContextFree, |source, options, _, report| {
        jsgf::read(source, options, report).map(Loaded::Whole)
    });

pub(super) static FCFG: FormatSpec = FormatSpec {
    writer: Writer::SameAs(Format::Nltk),
    splits_spaced_words: true,
    ..FormatSpec::new("fcfg", &["fcfg"], Formalism::FeatureContextFree, fcfg::read)
};

pub(super) static MCFG: FormatSpec = FormatSpec {
    writer: Writer::Rules(|rules| Ok(mcfg::write(rules).into())),
    splits_spaced_words: true,
    has_word_classes: true,
    ..FormatSpec::new(
        "mcfg",
        &["mcfg", "wmcfg"],
        Formalism::MultipleContextFree,
        |source, options, _, report| mcfg::read(source, options, report).map(Loaded::Whole),
    )
};

pub(super) static PLCFRS: FormatSpec = FormatSpec {
    writer: Writer::Rules(plcfrs::write),
    has_word_classes: true,
    ..FormatSpec::new(
        "plcfrs",
        &["rules"],
        Formalism::MultipleContextFree,
        |source, options, files, report| plcfrs::read(source, options, files, report).map(Loaded::Whole),
    )
};

pub(super) static HIERO: FormatSpec = FormatSpec {
    writer: Writer::Rules(|rules| hiero::write(rules).map(Written::from)),
    ..FormatSpec::new("hiero", &["scfg"], Formalism::Synchronous, |source, options, files, report| {
        hiero::read(source, options, files, report).map(Loaded::Whole)
    })
};

pub(super) static TULIPAC: FormatSpec =
    FormatSpec::new("tulipac", &["tag"], Formalism::TreeAdjoining, tulipac::read);

pub(super) static XMG: FormatSpec = FormatSpec::new("xmg", &["xml"], Formalism::TreeAdjoining, xmg::read);

pub(super) static XTAG: FormatSpec = FormatSpec::new("xtag", &["gram"], Formalism::TreeAdjoining, xtag::read);
