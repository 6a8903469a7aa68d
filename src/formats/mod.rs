//! Grammar files: text in and text out, with one module for each format.
//!
//! `S -> NP 'naps' [0.5]` in a `.pcfg` and `S(x "naps") <- NP(x) @ 0.5` in an `.mcfg` become the same
//! [rule](crate::rules::Rule). What still differs, such as how a tree prints and where a trained weight is written, is
//! in the [front end](crate::rules::FrontEnd) that each reader returns with its rules.
//!
//! The modules stand in three groups below, and each imports only from the groups above it. A new format needs a
//! module in the second group, a variant of [`Format`], and an arm in `read` and in `write`. `gr` is the one to copy.

// What the formats share.
mod builder;
mod cursor;
mod draft;
mod duplicates;
mod format;
mod lines;
mod loaded;
mod missing;
mod options;
mod rewrite;
mod short_names;
mod spaces;
mod wording;
mod writing;

// The formats.
mod aut;
mod fcfg;
mod gr;
mod hiero;
mod inputs;
mod mcfg;
mod nltk;
mod plcfrs;
mod tulipac;
mod xmg;
mod xtag;

// What chooses among them.
mod detect;
mod marked;
mod read;
mod write;

pub use format::Format;
pub use inputs::{InputFormat, InputText, InputTexts};
pub(crate) use loaded::Loaded;
pub(crate) use marked::{write_keeping_marks, write_marked};
pub use options::Options;
pub(crate) use plcfrs::{MarkedLabel, lexicon_path, spelling_warning, unescaped, untagged, word_classes};
pub(crate) use read::read;
pub(crate) use spaces::split_spaced_words;
pub(crate) use write::{objections, write};
pub(crate) use writing::check_weights;
