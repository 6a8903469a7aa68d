//! A grammar that has been read, and the ways in which it is lowered.

use std::sync::Arc;

use super::{
    expansion::{Assembly, IdleWorkshops, InputWords, Selection, Workshop, assemble, expand, prune},
    lexicon::Lexicon,
    lower::Expanded,
};
use crate::{
    Error, Numbered, Result,
    features::{CATEGORY, FEATURES, NameId},
    limits::{Budget, MAX_GROWTH},
    rules::ProductionEntry,
};

/// A grammar with features, from any format.
#[derive(Clone)]
pub(crate) struct Tag {
    pub(super) lexicon: Arc<Lexicon>,
    /// One for each tree.
    pub(super) productions: Arc<[ProductionEntry]>,
    pub(super) workshops: Arc<IdleWorkshops>,
}

/// How to expand. The default is the way for parsing.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Purpose<'a> {
    pub assembly: Assembly<'a>,
    /// Keeps every tree that some of the words add up to, though no whole derivation uses it.
    pub keeps_pieces: bool,
    /// Gives up sooner than the growth limit demands.
    pub most_edges: Option<usize>,
}

impl Tag {
    pub(super) fn new(lexicon: Lexicon, productions: Vec<ProductionEntry>) -> Self {
        Self { lexicon: Arc::new(lexicon), productions: productions.into(), workshops: Arc::default() }
    }

    pub(super) fn expanded(&self, input: InputWords, purpose: Purpose, budget: &Budget) -> Result<Expanded> {
        let selection = Selection::new(&self.lexicon, &input, budget)?;
        self.expand_selection(input, selection, purpose, budget)
    }

    fn expand_selection(
        &self,
        input: InputWords,
        selection: Selection,
        purpose: Purpose,
        budget: &Budget,
    ) -> Result<Expanded> {
        let lexicon = &self.lexicon;
        let work = |workshop: &mut Workshop| {
            let skeleton = assemble(lexicon, &selection, purpose.assembly, workshop, budget)?;
            let most_edges = purpose.most_edges.unwrap_or(MAX_GROWTH);
            let expansion = expand(lexicon, &skeleton, &input, most_edges, workshop, budget)?;
            Ok((skeleton, expansion))
        };
        let is_plain_input = purpose.assembly.ignored.is_empty() && input.longest.is_some();
        let (skeleton, expansion) = if is_plain_input {
            self.workshops.lend(budget, work)?
        } else {
            work(&mut Workshop::ignoring(purpose.assembly.ignored))?
        };
        let states = if purpose.keeps_pieces {
            prune::all_pieces(&skeleton, &expansion)
        } else {
            prune::whole_derivations(&skeleton, &expansion, &input.finals, budget)?
        };
        let productions = Arc::clone(&self.productions);
        Ok(Expanded { lexicon: Arc::clone(lexicon), productions, input, selection, skeleton, states })
    }

    pub(super) fn whole(&self, purpose: Purpose, budget: &Budget) -> Result<Expanded> {
        if self.lexicon.dictionary.is_some() {
            let why = "this needs all the rules at once, but a grammar that gives trees to any word has rules only for a given sentence";
            return Err(Error::wrong_grammar(why.into()));
        }
        self.expanded(InputWords::whole(&self.lexicon), purpose, budget)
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
        let purpose =
            Purpose { assembly: Assembly { ignored: &ignored, every_node: false }, ..Purpose::default() };
        self.expand_selection(input, selection, purpose, budget)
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
