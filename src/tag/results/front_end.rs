//! Answers the engine's questions about the rules of one lowering.

use super::derivation::TagFrontEnd;
use crate::{
    Diagnostic, Error, Numbered, Result, Tree,
    features::Detail,
    rules::{Clash, Derivation, FrontEnd, ProductionId, RuleId, RuleSet, Sketch, WordId, Written},
    tag::expansion::Action,
    text::WordList,
};

impl TagFrontEnd {
    /// The tree that a rule completes.
    fn finished_tree(&self, rule: RuleId) -> Option<usize> {
        let Action::Finish(instance) = self.actions[rule].own else { return None };
        Some(self.selection.instances[instance].tree)
    }
}

impl FrontEnd for TagFrontEnd {
    fn tree(&self, _: &RuleSet, derivation: &Derivation, _: &WordList) -> Tree {
        self.derived_tree(derivation, Detail::Category)
    }

    fn feature_tree(&self, derivation: &Derivation) -> Option<Tree> {
        Some(self.derived_tree(derivation, Detail::Features))
    }

    fn derivation_tree(&self, derivation: &Derivation) -> Option<Tree> {
        (!self.lexicon.is_context_free).then(|| self.attachment_tree(derivation))
    }

    fn derivation_sketch(&self, derivation: &Derivation) -> Option<Sketch> {
        (!self.lexicon.is_context_free).then(|| self.sketch_derivation(derivation))
    }

    fn node_label<'a>(&'a self, _: &'a RuleSet, rule: RuleId) -> Option<&'a str> {
        self.finished_tree(rule).map(|tree| self.lexicon.label(tree))
    }

    fn production_number(&self, production: ProductionId) -> usize {
        self.trees[production.index()]
    }

    fn defaulted_words(&self) -> Vec<&str> {
        let terminals = self.selection.defaulted.iter().map(|&word| self.input.terminals_of(word)[0]);
        let mut terminals: Vec<WordId> = terminals.collect();
        terminals.sort_by_key(|&terminal| self.input.readings[terminal].arcs[0]);
        terminals.into_iter().map(|terminal| self.input.spelling(terminal)).collect()
    }

    fn clashes(&self, derivation: &Derivation) -> Vec<Clash> {
        self.replayed_clashes(derivation)
    }

    fn unused(&self) -> Vec<Diagnostic> {
        let selected: Numbered<usize> =
            self.selection.instances.iter().map(|instance| instance.tree).collect();
        let why = "is unreachable or unproductive: no derivation whose features unify uses it";
        let warning = |&tree: &usize| {
            let tree = &self.lexicon.trees[tree];
            Diagnostic::warning(tree.place().clone(), format!("{} {why}", self.lexicon.title(tree)))
        };
        selected.difference(&self.trees).map(warning).chain(self.lexicon.remarks.iter().cloned()).collect()
    }

    fn rewrite(&self, _: &RuleSet) -> Result<Written> {
        Err(Error::Unsupported("rules whose features were expanded have no text of their own".to_owned()))
    }
}
