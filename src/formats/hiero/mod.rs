//! Synchronous grammars in Hiero's format, as cdec and Joshua write it.
//!
//! `[X] ||| [X,1] de [X,2] ||| [X,2] of [X,1] ||| prob=0.2` becomes a rule over two strings, a source and a target:
//! `X(s1 "de" s2, t2 "of" t1) <- X(s1, t1) X(s2, t2) @ 0.2`.
//!
//! Each module imports only from those above it.
//!
//! | module | knows |
//! |---|---|
//! | `syntax`, `numbers` | a rule's fields and tokens |
//! | `links`, `alignments` | how the two sides correspond |
//! | `weights`, `features` | what a rule weighs |
//! | `glue`, `spans` | the rules that concatenate phrases, and the span limit on all others |
//! | `front_end` | the settings for parsing, and the text with new weights |
//! | `read`, `write` | whole files |

mod alignments;
mod features;
mod front_end;
mod glue;
mod links;
mod numbers;
mod read;
mod spans;
mod syntax;
mod weights;
mod write;

pub(crate) use alignments::aligned_words;
pub(crate) use front_end::HieroFrontEnd;
pub(super) use read::read;
pub(super) use write::write;
