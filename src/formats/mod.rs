//! Grammar files: text in and text out, with one module for each format.
//!
//! `S -> NP 'naps' [0.5]` in a `.pcfg` and `S(x "naps") <- NP(x) @ 0.5` in an `.mcfg` become the same
//! [rule](crate::rules::Rule). What still differs, such as how a tree prints and where a trained weight is written, is
//! in the [front end](crate::rules::FrontEnd) that each reader returns with its rules.
//!
//! The modules stand in three groups below, and each imports only [`Format`] from a later group. A new format needs a
//! module in the second group, a declaration in `specs`, and its line in `format`. `gr` is the one to copy.

// What the formats share.
mod builder;
mod context_free;
mod cursor;
mod draft;
mod duplicates;
mod escapes;
mod lines;
mod loaded;
mod messages;
mod missing_names;
mod options;
mod regular_rules;
mod relative_weights;
mod rewrite;
mod spaces;
mod unwritten;
mod writing;

// The formats.
mod aut;
mod ebnf;
mod fcfg;
mod gr;
mod hiero;
mod inference_rules;
mod inputs;
mod jsgf;
mod mcfg;
mod nltk;
mod plcfrs;
mod timbuk;
mod tulipac;
mod xmg;
mod xtag;

// What chooses among them.
mod detect;
mod format;
mod marked;
mod read;
mod specs;
mod write;

pub(crate) use aut::looks_like_empty_word;
pub(crate) use context_free::context_free_table;
pub use format::Format;
pub(crate) use hiero::{HieroFrontEnd, aligned_words};
pub(crate) use inference_rules::read as read_inference_rules;
pub(crate) use inputs::LatticeNotation;
pub use inputs::{InputFormat, InputText, InputTexts, SymbolTable};
pub(crate) use loaded::Loaded;
pub(crate) use marked::{write_keeping_marks, write_marked};
pub(crate) use options::Readers;
pub use options::{OptionField, OptionValue, Options};
pub(crate) use plcfrs::{
    ENSEMBLE_MEMBER, MarkedLabel, is_word_class, unescaped, unmarked_name, untagged, word_classes,
};
pub(crate) use read::read;
pub(crate) use regular_rules::RegularFrontEnd;
pub(crate) use spaces::split_spaced_words;
pub(crate) use unwritten::Unwritten;
pub(crate) use write::{check_meanings, compatibility_warnings, saved_lexicon_path, write, write_table};
pub(crate) use writing::{check_productions, check_weights};
