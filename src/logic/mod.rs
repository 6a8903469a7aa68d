//! Monadic second-order logic on trees of any dimension, after Rogers's *Syntactic Structures as Multi-dimensional Trees*.
//!
//! | module | does |
//! |---|---|
//! | `tokens`, `atoms`, `read` | reads a `.mso` file |
//! | `formula`, `build` | stores a formula, and puts it in the form that has the fewest states |
//! | `automaton` | computes the states of a formula's automaton as they are needed |
//! | `letter` | is that automaton's alphabet |
//! | `threaded`, `product` | runs that automaton on all the trees of a grammar |
//! | `search` | finds a smallest counterexample |

mod atoms;
mod automaton;
mod build;
mod formula;
mod letter;
mod product;
mod read;
mod search;
mod threaded;
mod tokens;

pub(crate) use automaton::FormulaAutomaton;
pub(crate) use formula::ClosedFormula;
pub(crate) use product::{counterexample, restrict};
pub(crate) use read::read;
