//! disco-dop's probabilistic LCFRS: a file of rules and a lexicon, or the same in bitpar's layout.
//!
//! The line `S VP_2 N 010 3` is the rule `S(x y z) <- VP_2(x, z) N(y)`, seen 3 times: in the *yield function* `010`,
//! each digit is the next string of that child.
//!
//! Each module imports only from those above it.
//!
//! | module | knows |
//! |---|---|
//! | `paths`, `syntax` | the two files, and the fields of their lines |
//! | `marks` | what binarisation adds to a label |
//! | `spelling`, `word_classes`, `tagged` | which terminal a token of the input stands for |
//! | `rewrite`, `front_end` | trees, and the text with new weights |
//! | `read`, `binarise`, `write` | whole files |
//! | `differences` | how converting changes the language |

mod binarise;
mod differences;
mod front_end;
mod marks;
mod paths;
mod read;
mod rewrite;
mod spelling;
mod syntax;
mod tagged;
mod word_classes;
mod write;

pub(crate) use differences::spelling_warning;
pub(super) use front_end::Unmarked;
pub(super) use marks::node_label;
pub(crate) use marks::{ENSEMBLE_MEMBER, MarkedLabel, unmarked_name};
pub(super) use paths::find_lexicon;
pub(crate) use paths::lexicon_path;
pub(super) use read::read;
pub(crate) use spelling::unescaped;
pub(crate) use tagged::untagged;
pub(super) use word_classes::{ANY_WORD, look_up_any};
pub(crate) use word_classes::{is_word_class, word_classes};
pub(super) use write::write;
