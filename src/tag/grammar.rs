//! A grammar that has been read, and the ways in which it is lowered.

use std::sync::Arc;

use super::{
    assemble::{Assembly, assemble},
    automaton,
    expand::expand,
    input::Input,
    lexicon::Lexicon,
    lower::Expanded,
    prune,
    select::Selection,
    weights,
    workshop::{IdleWorkshops, Workshop},
};
use crate::{
    Error, Limits, Numbered, Result,
    features::{CATEGORY, FEATURES, Name},
    limits::{Budget, MAX_GROWTH},
    rules::{Lexicalised, Lowered, Production, WordArc, WordId, Written},
    weight::Weight,
};

/// A grammar with features, from any format.
#[derive(Clone)]
pub(crate) struct Tag {
    pub(super) lexicon: Arc<Lexicon>,
    /// One for each tree.
    productions: Arc<[Production]>,
    workshops: Arc<IdleWorkshops>,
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
    pub(super) fn new(lexicon: Lexicon, productions: Vec<Production>) -> Self {
        Self { lexicon: Arc::new(lexicon), productions: productions.into(), workshops: Arc::default() }
    }

    pub(super) fn expanded(&self, input: Input, purpose: Purpose, budget: &Budget) -> Result<Expanded> {
        let selection = Selection::new(&self.lexicon, &input, budget)?;
        self.expand_selection(input, selection, purpose, budget)
    }

    fn expand_selection(
        &self,
        input: Input,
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

    fn whole(&self, purpose: Purpose, budget: &Budget) -> Result<Expanded> {
        if self.lexicon.dictionary.is_some() {
            let why = "this needs all the rules at once, but a grammar that gives trees to any word has rules only for a given sentence";
            return Err(Error::Unsupported(why.into()));
        }
        self.expanded(Input::whole(&self.lexicon), purpose, budget)
    }

    /// Every tree that some entry selects, with no feature enforced.
    fn featureless(&self, budget: &Budget) -> Result<Expanded> {
        let lexicon = &self.lexicon;
        let mut families = Numbered::default();
        let uninflected = lexicon.dictionary.iter().flat_map(|dictionary| dictionary.uninflected());
        let entries =
            lexicon.entries.iter().cloned().chain(uninflected).filter(|entry| families.insert(entry.family));
        let input = Input::whole(lexicon);
        let selection = Selection::of_entries(lexicon, &input, entries.collect(), budget)?;
        let ignored = [self.features_of(&selection), vec![FEATURES]].concat();
        let purpose =
            Purpose { assembly: Assembly { ignored: &ignored, every_node: false }, ..Purpose::default() };
        self.expand_selection(input, selection, purpose, budget)
    }

    /// The features that the selected trees and their entries have, other than the category.
    pub(super) fn features_of(&self, selection: &Selection) -> Vec<Name> {
        let lexicon = &self.lexicon;
        let trees: Numbered<usize> = selection.instances.iter().map(|instance| instance.tree).collect();
        let equations = selection.anchorings.iter().flat_map(|anchoring| &anchoring.equations);
        let structures = equations
            .map(|equation| &lexicon.structures[equation.structure])
            .chain(trees.iter().map(|&tree| &lexicon.trees[tree].features))
            .chain([&lexicon.start_features]);
        let names: Numbered<Name> = structures.flat_map(|structure| structure.features()).collect();
        names.into_iter().filter(|name| ![CATEGORY, FEATURES].contains(name)).collect()
    }
}

impl Lexicalised for Tag {
    fn words(&self) -> &Numbered<String> {
        &self.lexicon.words
    }

    fn lower(&self, tokens: Option<&[String]>, budget: &Budget) -> Result<Lowered> {
        let expanded = match tokens {
            Some(tokens) => {
                self.expanded(Input::sentence(&self.lexicon, tokens)?, Purpose::default(), budget)?
            }
            None => self.whole(Purpose::default(), budget)?,
        };
        Ok(expanded.lower())
    }

    fn lower_arcs(
        &self,
        arcs: &[WordArc],
        finals: &[usize],
        budget: &Budget,
    ) -> Result<(Lowered, Vec<Option<WordId>>)> {
        let mut input = Input::lattice(&self.lexicon, arcs, finals)?;
        let terminals = std::mem::take(&mut input.terminals);
        Ok((self.expanded(input, Purpose::default(), budget)?.lower(), terminals))
    }

    fn pieces(&self, tokens: &[String], budget: &Budget) -> Result<Lowered> {
        let purpose = Purpose { keeps_pieces: true, ..Purpose::default() };
        Ok(self.expanded(Input::sentence(&self.lexicon, tokens)?, purpose, budget)?.lower())
    }

    fn outline(&self) -> Result<(Lowered, bool)> {
        let budget = Budget::start(&Limits::default());
        match self.whole(Purpose { most_edges: Some(MAX_GROWTH / 4), ..Purpose::default() }, &budget) {
            Ok(expanded) => Ok((expanded.lower(), true)),
            Err(_) => Ok((self.featureless(&budget)?.lower(), false)),
        }
    }

    fn starts(&self) -> Vec<String> {
        let roots = self.lexicon.root_categories();
        roots.into_iter().flatten().map(|root| self.lexicon.name(root).to_owned()).collect()
    }

    fn relaxed(
        &self,
        tokens: &[String],
        budget: &Budget,
        parses: &mut dyn FnMut(&Lowered) -> Result<bool>,
    ) -> Result<Option<Lowered>> {
        self.with_fewer_features(tokens, budget, parses)
    }

    fn automaton(&self) -> Option<Result<Written>> {
        let purpose = Purpose { assembly: Assembly { ignored: &[], every_node: true }, ..Purpose::default() };
        let expanded = self.whole(purpose, &Budget::start(&Limits::default()));
        Some(expanded.map(|expanded| Written { main: automaton::write(&expanded), lexicon: None }))
    }

    fn node_labels(&self) -> Vec<&str> {
        let labels: Numbered<&str> =
            (0..self.lexicon.trees.len()).map(|tree| self.lexicon.label(tree)).collect();
        labels.into_iter().collect()
    }

    fn tags(&self) -> Vec<&str> {
        self.lexicon.tags.keys().map(String::as_str).collect()
    }

    fn productions(&self) -> &[Production] {
        &self.productions
    }

    fn production_name(&self, production: usize) -> &str {
        &self.lexicon.trees[production].name
    }

    fn reweighted(&self, weights: &mut dyn Iterator<Item = Weight>) -> Arc<dyn Lexicalised> {
        let mut productions = self.productions.to_vec();
        productions.iter_mut().zip(weights).for_each(|(production, weight)| production.weight = weight);
        Arc::new(Self { productions: productions.into(), ..self.clone() })
    }

    fn weights_text(&self) -> String {
        weights::write(&self.lexicon, &self.productions)
    }
}
