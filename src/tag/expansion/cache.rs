//! A cache that outlives a sentence: trees that have been factored, and unifications that have been done.
//!
//! "owls sleep" factors the noun's tree with `num=pl`, and unifies it with a plural subject. "cats purr" finds both done.
//!
//! No answer depends on the numbers that a cache assigns, so an empty cache and a used one give the same answers.

use std::sync::{Mutex, PoisonError};

use super::{
    factor::{Factoring, Instruction},
    select::{Selection, TreeInstance},
    skeleton::SiteList,
};
use crate::{
    Map, Numbered, Result,
    features::{FeatureGraph, NameId, Unifier},
    limits::{Budget, check_feature_growth},
    tag::lexicon::{Equation, Lexicon},
};

/// A cache that has grown beyond this many bytes is dropped. This bounds what a thread holds between
/// sentences, however long the corpus.
const MAX_CACHE_BYTES: usize = 48 << 20;

#[derive(Debug, Default)]
pub(crate) struct ExpansionCache {
    pub unifier: Unifier,
    graph: FeatureGraph,
    equations: Numbered<Vec<Equation>>,
    /// A *program* is the instructions that assemble one tree.
    programs: Numbered<Vec<Instruction>>,
    /// For a tree, its equations and its sites: its program, unless its features clash.
    known: Map<(usize, usize, SiteList), Option<usize>>,
    program_bytes: usize,
    /// Its size before the current sentence.
    inherited_bytes: usize,
}

impl ExpansionCache {
    /// A cache that does not enforce these features.
    pub fn ignoring(features: &[NameId]) -> Self {
        Self { graph: FeatureGraph::ignoring(features), ..Self::default() }
    }

    /// What the current sentence has added.
    pub fn added_bytes(&self) -> usize {
        self.bytes() - self.inherited_bytes
    }

    fn bytes(&self) -> usize {
        self.unifier.bytes() + self.program_bytes
    }

    /// A number that is the same for equal lists.
    pub fn number_equations(&mut self, equations: &[Equation]) -> usize {
        self.equations.get_index_of(equations).unwrap_or_else(|| {
            self.program_bytes += size_of::<Vec<Equation>>() + size_of_val(equations);
            self.equations.insert_full(equations.to_vec()).0
        })
    }

    /// The number of the instance's program, unless its features clash. `equations` is from [`Self::number_equations`].
    pub(super) fn factor(
        &mut self,
        lexicon: &Lexicon,
        selection: &Selection,
        instance: &TreeInstance,
        equations: usize,
        sites: &SiteList,
        budget: &Budget,
    ) -> Result<Option<usize>> {
        let key = (instance.tree, equations, sites.clone());
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        self.graph.clear();
        let (sides, failures) = selection.thaw(instance, lexicon, &mut self.graph);
        let tree = &lexicon.trees[instance.tree];
        let factoring = Factoring { tree, sides, sites, graph: &mut self.graph, unifier: &mut self.unifier };
        let check = |unifier: &Unifier| {
            let added = unifier.bytes() + self.program_bytes - self.inherited_bytes;
            check_feature_growth(0, added)?;
            budget.check(added)
        };
        let instructions = if !failures.is_empty() {
            None
        } else if tree.overlapping.is_empty() {
            factoring.instructions(&check)?
        } else {
            Some(factoring.instructions_with_overlap(lexicon))
        };
        let program = instructions.map(|instructions| {
            let bytes = size_of_val(&*instructions);
            let (program, is_new) = self.programs.insert_full(instructions);
            self.program_bytes += if is_new { bytes } else { 0 };
            program
        });
        self.program_bytes += 2 * size_of_val(&key);
        self.known.insert(key, program);
        Ok(program)
    }

    pub(super) fn instructions(&self, program: usize) -> &[Instruction] {
        &self.programs[program]
    }
}

/// The caches of one grammar that no thread is using.
#[derive(Debug, Default)]
pub(crate) struct CachePool(Mutex<Vec<ExpansionCache>>);

impl CachePool {
    /// Runs `work` with an idle cache, or with a new one.
    pub fn with_cache<T>(
        &self,
        budget: &Budget,
        work: impl FnOnce(&mut ExpansionCache) -> Result<T>,
    ) -> Result<T> {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut cache = idle().pop().unwrap_or_default();
        cache.inherited_bytes = cache.bytes();
        let result = work(&mut cache)?;
        let max_bytes = budget.limits().memory.map_or(MAX_CACHE_BYTES, |memory| memory.min(MAX_CACHE_BYTES));
        if cache.bytes() <= max_bytes {
            idle().push(cache);
        }
        Ok(result)
    }
}
