//! The sweep for dense charts: a vector holds one item slid along the whole sentence.
//!
//! An item is a start and an *outline*, the distances from there to its other boundaries. A *diagonal* holds the
//! items of one relation and one outline, with a lane for each start. Take `S -> A B`, five words, and the outline
//! "three words long". Its two *splits* give, for all three starts at once:
//!
//! ```text
//! sum[0..3] = A1[0..3] * B2[1..4]  +  A2[0..3] * B1[2..5]         (A1 is A's diagonal of length 1)
//! S3[0..3] += weight * sum[0..3]
//! ```
//!
//! The sum belongs to the pair `A B`, so every rule with those children shares it, and rules are applied once for
//! each outline, not once for each split. Nothing is looked up for a single item. The price is that lanes without an
//! item are computed too, so [`DiagonalPlan::is_promising`] and the sweep itself turn down sparse charts.

mod backward;
mod forward;
mod glance;
mod kernels;
mod meetings;
mod outlines;
mod plan;
mod search;
mod store;

pub(super) use backward::outside;
pub(super) use forward::fill;
pub(super) use plan::DiagonalPlan;
pub(super) use store::DiagonalChart;
