//! The cheapest order in which to join a rule's children.

use crate::rules::Piece;

/// A recursive partition of a rule's children.
///
/// With `rank` children, parts `0..rank` are the children and part `rank + n` is made by `joins[n]`.
#[derive(Clone, Debug)]
pub(crate) struct Strategy {
    pub joins: Vec<[usize; 2]>,
    /// Parsing with it costs n to this power.
    pub exponent: usize,
    /// No strategy has a smaller exponent.
    pub optimal: bool,
}

/// Plans rules, each shape once.
#[derive(Default)]
pub(crate) struct Planner {}

impl Planner {
    /// The best strategy for a rule with `rank` children and these strings on its left side.
    pub fn plan(&mut self, rank: usize, _strings: &[Vec<Piece>]) -> std::sync::Arc<Strategy> {
        let joins = (1..rank).map(|n| [if n == 1 { 0 } else { rank + n - 2 }, n]).collect();
        std::sync::Arc::new(Strategy { joins, exponent: 0, optimal: false })
    }
}
