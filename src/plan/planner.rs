//! Chooses the method for a rule by its rank, and caches the strategy of each shape.

use std::{
    cell::OnceCell,
    sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError},
};

use super::{RandomField, Strategy, blocks::plan_by_blocks, field::write_shape, solve::BlockPlanner};
use crate::{Map, Result, limits::Budget, rules::Piece};

/// A rule up to this rank is not split into blocks. Searching it whole is cheap, and also finds the least sum over steps.
const MAX_WHOLE_SEARCH_RANK: usize = 12;
/// How many large shapes the process caches. It bounds the memory of a server that sees many grammars.
const MAX_CACHED_SHAPES: usize = 4096;

/// The key is a shape followed by the rank.
type Strategies = Map<Box<[u16]>, Arc<Strategy>>;

/// Plans rules, each shape once.
#[derive(Default)]
pub(crate) struct Planner {
    planned: Strategies,
    key: Vec<u16>,
}

impl Planner {
    /// The best strategy for a rule with `rank` children and these strings on its left side.
    ///
    /// It fails if the search outlasts the budget.
    pub fn plan_within(
        &mut self,
        rank: usize,
        strings: &[Vec<Piece>],
        budget: &Budget,
    ) -> Result<Arc<Strategy>> {
        write_shape(strings, &mut self.key);
        self.key.push(rank as u16);
        if let Some(strategy) = self.planned.get(&self.key[..]) {
            return Ok(Arc::clone(strategy));
        }
        let field = RandomField::of_rule(rank, strings);
        let strategy = match rank {
            ..=MAX_WHOLE_SEARCH_RANK => Arc::new(BlockPlanner::new(&|| false).solve(&field, 0)),
            _ => plan_large(&self.key, &field, budget)?,
        };
        self.planned.insert(self.key[..].into(), Arc::clone(&strategy));
        Ok(strategy)
    }
}

/// These plans are cached for the whole process. They are costly, and the warnings, the compiler and each round of
/// training all ask for them.
fn plan_large(key: &[u16], field: &RandomField, budget: &Budget) -> Result<Arc<Strategy>> {
    if let Some(strategy) = cache().get(key) {
        return Ok(Arc::clone(strategy));
    }
    let stopped = OnceCell::new();
    let must_stop = || {
        budget.check(0).unwrap_or_else(|error| _ = stopped.set(error));
        stopped.get().is_some()
    };
    let strategy = Arc::new(plan_by_blocks(field, &must_stop));
    if let Some(error) = stopped.into_inner() {
        return Err(error);
    }
    let mut cache = cache();
    if cache.len() == MAX_CACHED_SHAPES {
        cache.clear();
    }
    cache.insert(key.into(), Arc::clone(&strategy));
    Ok(strategy)
}

fn cache() -> MutexGuard<'static, Strategies> {
    static CACHE: LazyLock<Mutex<Strategies>> = LazyLock::new(Mutex::default);
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}
