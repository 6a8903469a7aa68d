//! Every choice of how an input is parsed. None of them changes an answer.
//!
//! | choice                                        | made in       | from                                               |
//! |-----------------------------------------------|---------------|----------------------------------------------------|
//! | rows or diagonals, and for which relations    | [`route`]     | the active steps, and then the work done so far    |
//! | whether the best parse is pruned by bounds    | [`route`]     | a forecast of the rows' work                       |
//! | plain floats, their scale, or a wide exponent | [`precision`] | a bound on what underflow can have lost            |
//!
//! [`costs`] is the one cost model, with the constants that these choices rest on. The sweeps only count their work, and
//! report it. [`Overrides`] force a choice or switch off a shortcut, for tests and benchmarks.

pub(super) mod costs;
mod overrides;
pub(super) mod precision;
mod route;
mod step_counts;

pub(crate) use overrides::Overrides;
pub(super) use overrides::Shortcuts;
pub(crate) use route::{Route, Scratch, Wanted};
