//! BNF, the styles of EBNF, and context-free rules with operators.
//!
//! ```text
//! <sum> ::= <term> | <sum> "+" <term>       BNF
//! sum ::= term ('+' term)*                  the W3C's EBNF
//! sum = term, {"+", term} ;                 ISO 14977
//! Sum -> Term ('+' Term)*                   operators in a `.cfg`
//! ```
//!
//! Real files mix these freely, so there is one reader, and a file's own conventions decide where they disagree.
//!
//! | module | knows |
//! |---|---|
//! | `heads` | where a rule begins, and which names have rules |
//! | `literals` | quotes, escapes and classes of characters |
//! | `dialect` | the conventions that depend on the whole file |
//! | `scan` | the tokens |
//! | `shorthands` | ranges, counted repetitions and probabilities |
//! | `read` | whole files |

mod dialect;
mod heads;
mod literals;
mod read;
mod scan;
mod shorthands;

pub(super) use dialect::{EbnfEvidence, evidence, has_code_points};
pub(super) use read::read;
