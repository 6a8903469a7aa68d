//! A grammar that has been read, and the ways in which it is lowered.

use std::sync::Arc;

use super::{
    expansion::{CachePool, ExpansionCache, ExpansionMode, InputWords, Selection, assemble, expand, prune},
    lexicon::Lexicon,
    lower::Expanded,
};
use crate::{
    Error, Numbered, Result,
    features::{CATEGORY, FEATURES, NameId},
    limits::{Budget, size},
    rules::ProductionEntry,
};

/// A grammar with features, from any format.
#[derive(Clone)]
pub(crate) struct FeatureGrammar {
    pub lexicon: Arc<Lexicon>,
    /// One for each tree.
    pub(super) productions: Arc<[ProductionEntry]>,
    pub(super) caches: Arc<CachePool>,
    /// The same trees before their words that hold spaces were cut, if they had any. Its own weights are not used.
    pub(super) uncut: Option<Arc<FeatureGrammar>>,
}

impl FeatureGrammar {
    pub(super) fn new(lexicon: Lexicon, productions: Vec<ProductionEntry>) -> Self {
        Self {
            lexicon: Arc::new(lexicon),
            productions: productions.into(),
            caches: Arc::default(),
            uncut: None,
        }
    }

    pub fn with_uncut(self, uncut: Option<Lexicon>) -> Self {
        Self { uncut: uncut.map(|lexicon| Arc::new(Self::new(lexicon, Vec::new()))), ..self }
    }

    pub(super) fn expanded(
        &self,
        input: InputWords,
        mode: ExpansionMode,
        budget: &Budget,
    ) -> Result<Expanded> {
        let held = budget.hold(input.bytes())?;
        let selection = Selection::new(&self.lexicon, &input, budget)?;
        drop(held);
        self.expand_selection(input, selection, mode, budget)
    }

    fn expand_selection(
        &self,
        input: InputWords,
        selection: Selection,
        mode: ExpansionMode,
        budget: &Budget,
    ) -> Result<Expanded> {
        let lexicon = &self.lexicon;
        // The rules refer to these for as long as they live.
        let lasting_bytes = input.bytes() + selection.bytes();
        let mut held = budget.hold(lasting_bytes)?;
        let work = |cache: &mut ExpansionCache| {
            let skeleton = assemble(lexicon, &selection, mode, cache, budget)?;
            let expansion = expand(lexicon, &skeleton, &input, mode.max_edges, cache, budget)?;
            Ok((skeleton, expansion, cache.added_bytes()))
        };
        let is_plain_input = mode.ignored.is_empty() && input.max_words.is_some();
        let (skeleton, expansion, cache_bytes) = if is_plain_input {
            self.caches.with_cache(budget, work)?
        } else {
            work(&mut ExpansionCache::ignoring(mode.ignored))?
        };
        held.resize(lasting_bytes + skeleton.bytes() + cache_bytes, budget)?;
        let states = if mode.keeps_pieces {
            prune::all_pieces(&skeleton, &expansion)
        } else {
            prune::whole_derivations(&skeleton, &expansion, &input.finals, budget)?
        };
        drop(expansion);
        // An input's own rules are charged to it while it is parsed. Those of a whole grammar serve every input.
        let held = if input.max_words.is_some() {
            let rules: usize = states.iter().map(|state| state.edges.len()).sum();
            held.resize(lasting_bytes + rules * (size::RULE + size::COMPILED_RULE), budget)?;
            budget.check(skeleton.bytes())?;
            Some(held)
        } else {
            None
        };
        let productions = Arc::clone(&self.productions);
        Ok(Expanded { lexicon: Arc::clone(lexicon), productions, input, selection, skeleton, states, held })
    }

    pub(super) fn whole(&self, mode: ExpansionMode, budget: &Budget) -> Result<Expanded> {
        if self.lexicon.dictionary.is_some() {
            let why = "this needs all the rules at once, but a grammar that gives trees to any word has rules only for a given sentence";
            return Err(Error::wrong_grammar(why.into()));
        }
        self.expanded(InputWords::whole(&self.lexicon), mode, budget)
    }

    /// Every tree that some entry selects, with no feature enforced.
    pub(super) fn featureless(&self, budget: &Budget) -> Result<Expanded> {
        let lexicon = &self.lexicon;
        let mut families = Numbered::default();
        let uninflected = lexicon.dictionary.iter().flat_map(|dictionary| dictionary.uninflected());
        let entries =
            lexicon.entries.iter().cloned().chain(uninflected).filter(|entry| families.insert(entry.family));
        let input = InputWords::whole(lexicon);
        let selection = Selection::of_entries(lexicon, &input, entries.collect(), budget)?;
        let ignored = [self.features_of(&selection), vec![FEATURES]].concat();
        let mode = ExpansionMode { ignored: &ignored, ..ExpansionMode::default() };
        self.expand_selection(input, selection, mode, budget)
    }

    /// The features that the selected trees and their entries have, other than the category.
    pub(super) fn features_of(&self, selection: &Selection) -> Vec<NameId> {
        let lexicon = &self.lexicon;
        let trees: Numbered<usize> = selection.instances.iter().map(|instance| instance.tree).collect();
        let equations = selection.anchorings.iter().flat_map(|anchoring| &anchoring.equations);
        let structures = equations
            .map(|equation| &lexicon.structures[equation.structure])
            .chain(trees.iter().map(|&tree| &lexicon.trees[tree].features))
            .chain([&lexicon.start_features]);
        let names: Numbered<NameId> = structures.flat_map(|structure| structure.features()).collect();
        names.into_iter().filter(|name| ![CATEGORY, FEATURES].contains(name)).collect()
    }
}
