//! Context-free grammars, `.cfg` and `.pcfg`: what NLTK reads, what it prints, and the spellings of other tools.
//!
//! | module | knows |
//! |---|---|
//! | `lines` | how a line begins |
//! | `names`, `words`, `probability` | the tokens |
//! | `alternatives` | the right side of a rule |
//! | `dialect` | the conventions that depend on the whole file |
//! | `repeats` | how a rule that is written twice counts |
//! | `totals` | whether the probabilities add up |
//! | `front_end` | the text with new weights |
//! | `read_back` | whether a trained text is still the same grammar |
//! | `read`, `write` | whole files |

mod alternatives;
mod dialect;
mod front_end;
mod lines;
mod names;
mod probability;
mod read;
mod read_back;
mod repeats;
mod totals;
mod words;
mod write;

pub(super) use lines::{has_start_line, is_rule};
pub(super) use read::read;
pub(super) use totals::unnormalised;
pub(super) use write::write;
