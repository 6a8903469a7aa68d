//! Answers the engine's questions about a whole grammar.

use std::sync::Arc;

use super::{
    automaton,
    expansion::{Assembly, InputWords},
    grammar::{Purpose, Tag},
    lexicon::weights,
};
use crate::{
    Error, Limit, Numbered, Result,
    limits::{Budget, MAX_GROWTH},
    rules::{Lexicalised, Lowered, ProductionEntry, Sketch, WordArc, WordId, Written},
    weight::Weight,
};

impl Lexicalised for Tag {
    fn words(&self) -> &Numbered<String> {
        &self.lexicon.words
    }

    fn lower(&self, tokens: Option<&[String]>, budget: &Budget) -> Result<Lowered> {
        let expanded = match tokens {
            Some(tokens) => {
                self.expanded(InputWords::sentence(&self.lexicon, tokens)?, Purpose::default(), budget)?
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
        let mut input = InputWords::lattice(&self.lexicon, arcs, finals)?;
        let terminals = std::mem::take(&mut input.terminals);
        Ok((self.expanded(input, Purpose::default(), budget)?.lower(), terminals))
    }

    fn pieces(&self, tokens: &[String], budget: &Budget) -> Result<Lowered> {
        let purpose = Purpose { keeps_pieces: true, ..Purpose::default() };
        Ok(self.expanded(InputWords::sentence(&self.lexicon, tokens)?, purpose, budget)?.lower())
    }

    fn outline(&self, budget: &Budget) -> Result<(Lowered, bool)> {
        match self.whole(Purpose { most_edges: Some(MAX_GROWTH / 4), ..Purpose::default() }, budget) {
            Ok(expanded) => Ok((expanded.lower(), true)),
            Err(stop @ (Error::Interrupted | Error::Limit(Limit::Time(_)))) => Err(stop),
            Err(_) => Ok((self.featureless(budget)?.lower(), false)),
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

    fn automaton(&self, budget: &Budget) -> Option<Result<Written>> {
        let purpose = Purpose { assembly: Assembly { ignored: &[], every_node: true }, ..Purpose::default() };
        let expanded = self.whole(purpose, budget);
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

    fn productions(&self) -> &[ProductionEntry] {
        &self.productions
    }

    fn production_name(&self, production: usize) -> &str {
        &self.lexicon.trees[production].name
    }

    fn sketch(&self, production: usize) -> Sketch {
        self.lexicon.sketch_tree(production)
    }

    fn named_productions(&self) -> Vec<(&str, usize)> {
        self.lexicon.named_trees()
    }

    fn productions_of_words(&self, words: &[String]) -> Result<Vec<usize>> {
        self.lexicon.trees_of_words(words)
    }

    fn reweighted(&self, weights: &mut dyn Iterator<Item = Weight>) -> Arc<dyn Lexicalised> {
        let mut productions = self.productions.to_vec();
        productions.iter_mut().zip(weights).for_each(|(production, weight)| production.weight = weight);
        Arc::new(Self { productions: productions.into(), ..self.clone() })
    }

    fn relocated_text(&self) -> Option<String> {
        self.lexicon.relocated_text()
    }

    fn weights_text(&self) -> String {
        weights::write(&self.lexicon, &self.productions)
    }
}
