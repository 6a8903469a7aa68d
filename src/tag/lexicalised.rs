//! What the rest of the crate asks of a grammar whose words choose its rules.

use std::sync::Arc;

use super::{
    automaton::{self, TagAutomaton},
    expansion::{ExpansionMode, InputWords, Selection, WordArc},
    grammar::FeatureGrammar,
    lexicon::weights,
};
use crate::{
    Error, Limit, Numbered, Result,
    limits::{Budget, MAX_GROWTH},
    rules::{Lowered, ProductionEntry, WordId},
    weight::Weight,
};

/// A check enforces features only if the whole grammar expands to at most this many hyperedges. It can do without
/// them, so it gives up well before the growth limit.
const MAX_CHECKED_EDGES: usize = MAX_GROWTH / 4;

impl FeatureGrammar {
    /// Every terminal.
    pub fn words(&self) -> &Numbered<String> {
        &self.lexicon.words
    }

    /// Whether a word that the lexicon lacks gets default trees, as in XTAG.
    pub fn guesses_words(&self) -> bool {
        self.lexicon.dictionary.is_some()
    }

    /// The same grammar before its words that hold spaces were cut, if it had any.
    pub fn uncut(&self) -> Option<Self> {
        let uncut = Self::clone(self.uncut.as_ref()?);
        Some(Self { productions: Arc::clone(&self.productions), ..uncut })
    }

    /// The rules that a sentence of `tokens` could use; without tokens, all of them.
    pub fn lower(&self, tokens: Option<&[String]>, budget: &Budget) -> Result<Lowered> {
        let expanded = match tokens {
            Some(tokens) => {
                self.expanded(InputWords::sentence(&self.lexicon, tokens)?, ExpansionMode::default(), budget)?
            }
            None => self.whole(ExpansionMode::default(), budget)?,
        };
        Ok(expanded.lower())
    }

    /// The rules that the paths from state 0 to one of `finals` could use, and the terminal of each arc if it has one.
    pub fn lower_arcs(
        &self,
        arcs: &[WordArc],
        finals: &[usize],
        budget: &Budget,
    ) -> Result<(Lowered, Vec<Option<WordId>>)> {
        let mut input = InputWords::lattice(&self.lexicon, arcs, finals)?;
        let terminals = std::mem::take(&mut input.terminals);
        Ok((self.expanded(input, ExpansionMode::default(), budget)?.lower(), terminals))
    }

    /// For each arc, the tags of the trees that its word selects as their first anchor.
    pub fn anchored_tags(
        &self,
        arcs: &[WordArc],
        finals: &[usize],
        budget: &Budget,
    ) -> Result<Vec<Vec<&str>>> {
        let input = InputWords::lattice(&self.lexicon, arcs, finals)?;
        let mut tags = vec![Numbered::default(); input.readings.len()];
        let selection = Selection::new(&self.lexicon, &input, budget)?;
        for instance in selection.instances.iter().filter(|instance| !instance.is_tagged) {
            let Some((lead, _)) = self.lexicon.tagged_lead(instance.tree) else { continue };
            for terminal in instance.leaves[lead].iter().flatten() {
                tags[terminal.index()].insert(self.lexicon.label(instance.tree));
            }
        }
        let of_arc = |terminal: &Option<WordId>| {
            terminal.iter().flat_map(|terminal| &tags[terminal.index()]).copied().collect()
        };
        Ok(input.terminals.iter().map(of_arc).collect())
    }

    /// As [`Self::lower`], with the rules of every phrase that some of the tokens form.
    pub fn pieces(&self, tokens: &[String], budget: &Budget) -> Result<Lowered> {
        let mode = ExpansionMode { keeps_pieces: true, ..ExpansionMode::default() };
        Ok(self.expanded(InputWords::sentence(&self.lexicon, tokens)?, mode, budget)?.lower())
    }

    /// All the rules, and whether they enforce features. They do not if that would make too many.
    pub fn lower_for_check(&self, budget: &Budget) -> Result<(Lowered, bool)> {
        let mode = ExpansionMode { max_edges: MAX_CHECKED_EDGES, ..ExpansionMode::default() };
        match self.whole(mode, budget) {
            Ok(expanded) => Ok((expanded.lower(), true)),
            Err(stop @ (Error::Interrupted | Error::Limit(Limit::Time(_)))) => Err(stop),
            Err(_) => Ok((self.featureless(budget)?.lower(), false)),
        }
    }

    /// A 3-d automaton with the same strings and counts.
    pub fn automaton(&self, budget: &Budget) -> Result<TagAutomaton> {
        let mode = ExpansionMode { every_node: true, ..ExpansionMode::default() };
        automaton::tabulate(&self.whole(mode, budget)?, budget)
    }

    /// The names that could be given for the start symbol.
    pub fn starts(&self) -> Vec<String> {
        let roots = self.lexicon.root_categories();
        roots.into_iter().flatten().map(|root| self.lexicon.name(root).to_owned()).collect()
    }

    /// Every label that [`FrontEnd::node_label`](crate::rules::FrontEnd::node_label) can give, in file order.
    pub fn node_labels(&self) -> Numbered<&str> {
        (0..self.lexicon.trees.len()).map(|tree| self.lexicon.label(tree)).collect()
    }

    /// The names under which the input can ask for a word to be read.
    pub fn tags(&self) -> Vec<&str> {
        self.lexicon.tags.keys().map(String::as_str).collect()
    }

    /// One for each elementary tree or rule, in file order.
    pub fn productions(&self) -> &[ProductionEntry] {
        &self.productions
    }

    /// The name of an elementary tree, or the text of a rule.
    pub fn production_name(&self, production: usize) -> &str {
        &self.lexicon.trees[production].name
    }

    /// The same grammar with a new weight for each production.
    pub fn reweighted(&self, weights: impl Iterator<Item = Weight>) -> Self {
        let mut productions = self.productions.to_vec();
        productions.iter_mut().zip(weights).for_each(|(production, weight)| production.weight = weight);
        Self { productions: productions.into(), ..self.clone() }
    }

    /// The file that keeps its weights.
    pub fn weights_text(&self) -> String {
        weights::write(&self.lexicon, &self.productions)
    }
}
