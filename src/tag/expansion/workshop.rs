//! What one sentence's work leaves for the next: trees that have been cut, and unifications that have been done.
//!
//! "owls sleep" cuts the noun's tree with `num=pl`, and unifies it with a plural subject. "cats purr" finds both done.
//!
//! Nothing depends on the numbers that a workshop hands out, so an answer is the same from a new one as from a used one.

use std::sync::{Mutex, PoisonError};

use super::{
    factor::{Cut, Factoring},
    select::{Selection, TreeInstance},
    skeleton::{SiteList, check_growth},
};
use crate::{
    Map, Numbered, Result,
    features::{FeatureGraph, NameId, Unifier},
    limits::Budget,
    tag::lexicon::{Equation, Lexicon},
};

/// A workshop that has grown beyond this many bytes is not kept.
const MOST_KEPT: usize = 48 << 20;

#[derive(Debug, Default)]
pub(crate) struct Workshop {
    pub unifier: Unifier,
    graph: FeatureGraph,
    equations: Numbered<Vec<Equation>>,
    cuttings: Numbered<Vec<Cut>>,
    /// For a tree, its equations and its sites: its cutting, unless its features clash.
    known: Map<(usize, usize, SiteList), Option<usize>>,
    cut_bytes: usize,
    /// What it held before the present sentence.
    inherited_bytes: usize,
}

impl Workshop {
    /// A workshop that does not enforce these features.
    pub fn ignoring(features: &[NameId]) -> Self {
        Self { graph: FeatureGraph::ignoring(features), ..Self::default() }
    }

    /// What the present sentence has added.
    pub fn added_bytes(&self) -> usize {
        self.bytes() - self.inherited_bytes
    }

    fn bytes(&self) -> usize {
        self.unifier.bytes() + self.cut_bytes
    }

    /// A number that is the same for equal lists.
    pub fn number_equations(&mut self, equations: &[Equation]) -> usize {
        self.equations.get_index_of(equations).unwrap_or_else(|| {
            self.cut_bytes += size_of::<Vec<Equation>>() + size_of_val(equations);
            self.equations.insert_full(equations.to_vec()).0
        })
    }

    /// The number of the instance's cuts, unless its features clash. `equations` is from [`Self::number_equations`].
    pub(super) fn cut(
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
        let added = |unifier: &Unifier| unifier.bytes() + self.cut_bytes - self.inherited_bytes;
        let cuts = if !failures.is_empty() {
            None
        } else if tree.rivals.is_empty() {
            factoring.cuts(&|unifier| check_growth(budget, 0, added(unifier)))?
        } else {
            Some(factoring.cuts_among_rivals(lexicon))
        };
        let cutting = cuts.map(|cuts| {
            let bytes = size_of_val(&*cuts);
            let (cutting, is_new) = self.cuttings.insert_full(cuts);
            self.cut_bytes += if is_new { bytes } else { 0 };
            cutting
        });
        self.cut_bytes += 2 * size_of_val(&key);
        self.known.insert(key, cutting);
        Ok(cutting)
    }

    pub(super) fn cuts(&self, cutting: usize) -> &[Cut] {
        &self.cuttings[cutting]
    }
}

/// The workshops of one grammar that no thread is using.
#[derive(Debug, Default)]
pub(crate) struct IdleWorkshops(Mutex<Vec<Workshop>>);

impl IdleWorkshops {
    pub fn lend<T>(&self, budget: &Budget, work: impl FnOnce(&mut Workshop) -> Result<T>) -> Result<T> {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut workshop = idle().pop().unwrap_or_default();
        workshop.inherited_bytes = workshop.bytes();
        let result = work(&mut workshop)?;
        if workshop.bytes() <= budget.limits().memory.map_or(MOST_KEPT, |memory| memory.min(MOST_KEPT)) {
            idle().push(workshop);
        }
        Ok(result)
    }
}
