//! Operations on tree automata of any dimension, over a plain table of transitions.
//!
//! A node with its child structure is a letter of a ranked alphabet: its label and the links of that structure, with
//! one argument for each node there. So the 3-d line `S q (X a Y*)` is the transition `f(X, a, Y) -> q`, where `f` says
//! "labelled `S`, above a root with two children, whose second is the foot". With that, the usual theory of bottom-up
//! tree automata applies (Comon and others, *Tree Automata Techniques and Applications*).
//!
//! | module | does |
//! |---|---|
//! | `table`, `letter` | stores an automaton |
//! | `uses`, `tuples`, `growth` | what the constructions share: an index by child, lists of arguments, and the limits |
//! | `trim` | finds useless states, and drops them |
//! | `product`, `union`, `lift` | intersection, union, and the same trees one dimension higher |
//! | `refine`, `subtract` | the product with a lazy deterministic automaton, such as the complement of a table |
//! | `determinize`, `minimize`, `partition` | the deterministic automaton, and the smallest one |
//! | `binary`, `terms`, `smallest` | a table with two children at most, its trees, and the smallest of them |
//! | `macrostates`, `simulation`, `inclusion` | inclusion by antichains: a smallest tree that one table accepts and another does not |

mod binary;
mod determinize;
mod growth;
mod inclusion;
mod letter;
mod lift;
mod macrostates;
mod minimize;
mod partition;
mod product;
mod refine;
mod simulation;
mod smallest;
mod subtract;
mod table;
mod terms;
mod trim;
mod tuples;
mod union;
mod uses;

pub(crate) use growth::GrowthGuard;
pub(crate) use letter::{ChildShape, Letter, LetterId};
pub(crate) use refine::{LazyAutomaton, Refinement};
pub(crate) use table::{TableStateId, Transition, TransitionTable};
pub(crate) use tuples::for_each_tuple;
