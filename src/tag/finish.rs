//! The last steps of reading, which all formats share: faulty trees, the start, and the weights.

use std::{path::Path, sync::Arc};

use super::{
    grammar::FeatureGrammar,
    lexicon::{Lexicon, weights},
};
use crate::{
    Error, Numbered, Result,
    features::{FeatureGraph, Value},
    text::{Files, Report, Source},
};

impl Lexicon {
    /// Leaves out the faulty trees with a warning, if most trees are well formed. Otherwise the faults are errors.
    pub fn drop_faulty_trees(&mut self, source: &Arc<Source>, report: &mut Report) -> Result<()> {
        let mut faulty: Numbered<usize> = self.faults.iter().map(|&(tree, ..)| tree).collect();
        let most_are_well_formed = 2 * faulty.len() < self.trees.len();
        for (tree, place, message) in std::mem::take(&mut self.faults) {
            if most_are_well_formed {
                report.warning(place, format!("{message}; tree `{}` is left out", self.trees[tree].name));
            } else {
                report.error(place, message);
            }
        }
        faulty.extend(&self.contradictory);
        self.families.iter_mut().for_each(|trees| trees.retain(|tree| !faulty.contains(tree)));
        report.stop_on_errors()?;
        if self.trees.is_empty() {
            report.error(source.place_at(0..0), format!("the grammar has no {}", self.noun()));
        }
        report.stop_on_errors()
    }

    /// The start is the category `asked` for, else the first `usual` one that roots an initial tree.
    pub fn choose_start(&mut self, asked: Option<&str>, usual: &[&str], report: &mut Report) -> Result<()> {
        /// A wide-coverage grammar has dozens of root categories, and the hint must fit a line.
        const MAX_STARTS_SHOWN: usize = 8;
        let roots = self.root_categories();
        let names: Vec<Option<&str>> = roots.iter().map(|root| root.map(|root| self.name(root))).collect();
        let rooted = usual.iter().find(|&&name| names.contains(&Some(name)));
        let start = asked.or(rooted.copied()).unwrap_or(usual[0]);
        if !names.contains(&Some(start)) && !names.contains(&None) {
            let choices: Vec<&str> = names.iter().flatten().take(MAX_STARTS_SHOWN).copied().collect();
            let hint = if choices.is_empty() {
                format!(
                    "every tree has a foot, and auxiliary trees only adjoin to others, so add one without: `{start}` above some words"
                )
            } else {
                format!("the start could be {}", choices.join(" or "))
            };
            let message = format!("no initial tree has the start category `{start}` at its root; {hint}");
            let place = self.trees[0].place();
            if asked.is_some() {
                return Err(Error::unknown_name(format!("{}: {message}", place.source.name())));
            }
            report.warning(place.clone(), message);
        }
        let start = self.add_name(start);
        let mut graph = FeatureGraph::default();
        let top = graph.side(Some(Value::Atom(start)), None);
        self.start = Some(start);
        self.start_features = graph.freeze(&[top]);
        Ok(())
    }

    /// Ends reading. The weights are those in the file `given`, else in the one beside the grammar, else all 1.
    pub fn finish(
        mut self,
        source: &Source,
        given: Option<&Path>,
        files: &mut Files,
        report: &mut Report,
    ) -> Result<FeatureGrammar> {
        if !self.is_context_free {
            self.name_trees_as_tags();
        }
        let mut productions = weights::unweighted(&self);
        let beside = weights::weights_path(Path::new(source.name()));
        if let Some(path) = given.or(files.exists(&beside).then_some(&beside)) {
            weights::read(&files.open(path)?, &self, &mut productions, report);
        }
        Ok(FeatureGrammar::new(self, productions))
    }

    /// Makes each tree's name a tag. If a family has the same name then the family keeps it, since the tree is nearly
    /// always its member.
    fn name_trees_as_tags(&mut self) {
        let usable: Numbered<usize> = self.families.iter().flatten().copied().collect();
        let named_families = self.families.len();
        for tree in (0..self.trees.len()).filter(|tree| usable.contains(tree)) {
            let family = *self.tags.entry(self.trees[tree].name.clone()).or_insert(self.families.len());
            if family == self.families.len() {
                self.families.push(Vec::new());
            }
            if family >= named_families {
                self.families[family].push(tree);
            }
        }
    }
}
