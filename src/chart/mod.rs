//! Which items an input has, and their values. Knows no file format.
//!
//! An item is a relation at a rising list of boundaries. There are two orders in which to apply the same steps to
//! them, each for any fan-out and any semiring, forwards and backwards:
//!
//! - by [`rows`], which touches only items that exist, and so suits sparse charts, long inputs and few symbols;
//! - by [`diagonals`], which looks nothing up, and so suits dense charts with many symbols.
//!
//! A [`Route`] chooses by cost. Either gives a [`Chart`], and nothing outside this folder can tell which.

mod activate;
mod bits;
mod cycles;
mod diagonals;
mod filled;
mod meter;
mod pass;
mod route;
mod rows;

use bits::{WORD, first_one, has_bit, ones};
pub(crate) use filled::{Boundaries, Chart, ItemId, Outside, Uses, Way};
pub(crate) use pass::{Halt, Pass};
pub(crate) use route::{Route, Scratch, Wanted};
pub(crate) use rows::{Confinement, Span};
