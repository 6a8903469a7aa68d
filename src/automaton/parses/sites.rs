//! Finds the nodes of the tree in a derivation.
//!
//! A *site* is a node whose line may not be known yet. At first there is one, the root. When an inference takes the line
//! `S S (X a Y)` there, the root gets the label `S` and three new sites, for `X`, `a` and `Y`. Each operand of that
//! line's inferences names one of the three, and the inference that supplies it goes on at that site.

use std::ops::Range;

use super::inference_tree::{InferenceTree, OperandValue};
use crate::{
    automaton::{
        definition::{listing::LineId, model::LocalTree},
        lowering::{
            deduction::Deduction,
            operation::{NodeDecision, OperandSource},
        },
    },
    rules::Derivation,
    tree::{Draft, Finished},
};

/// A node of the derived tree.
#[derive(Default)]
pub(crate) struct TreeSite<'d> {
    pub label: &'d str,
    /// Where in the sentence it stands, if it is a word.
    pub position: Option<usize>,
    /// The line that it takes, if that has children.
    pub local_tree: Option<LocalTree<'d>>,
    /// The sites of that child structure's nodes, in threaded order.
    pub children: Range<usize>,
}

pub(crate) struct TreeSites<'d> {
    deduction: &'d Deduction,
    /// The root comes first.
    pub all: Vec<TreeSite<'d>>,
    /// For each inference, the site whose line it works on.
    pub owners: Vec<usize>,
}

impl<'d> TreeSites<'d> {
    pub fn new(deduction: &'d Deduction, inferences: &InferenceTree<'_>, derivation: &'d Derivation) -> Self {
        let owners = vec![0; inferences.applied.len()];
        let mut sites = Self { deduction, all: vec![TreeSite::default()], owners };
        for (number, applied) in inferences.applied.iter().enumerate() {
            let owner = sites.owners[number];
            // The inference that wraps a pool comes before the one that decides the line, so look ahead to that one.
            let deciding = match applied.operands {
                [_, OperandValue::Result(pooled)] if sites.wraps_pool(inferences, number) => pooled,
                _ => number,
            };
            let deciding = deduction.operation(inferences.applied[deciding].inference);
            if let Some(decision) = deciding.decision.filter(|_| sites.all[owner].local_tree.is_none()) {
                sites.apply_decision(owner, decision, deciding.line);
            }
            for (operand, value) in
                deduction.operation(applied.inference).operands.iter().zip(applied.operands)
            {
                let site = sites.within(owner, operand.node());
                match (value, operand.source) {
                    (OperandValue::Result(child), _) => sites.owners[child] = site,
                    (OperandValue::Word(position), OperandSource::Word { word, .. }) => {
                        let word = deduction.word_text(Some(word));
                        sites.all[site].label = derivation.spelling(word, position);
                        sites.all[site].position = Some(position);
                    }
                    _ => {}
                }
            }
        }
        sites
    }

    /// The site of a node of `owner`'s child structure or, for none, `owner` itself.
    pub fn within(&self, owner: usize, node: Option<usize>) -> usize {
        node.map_or(owner, |node| self.all[owner].children.start + node)
    }

    fn wraps_pool(&self, inferences: &InferenceTree<'_>, number: usize) -> bool {
        let operation = self.deduction.operation(inferences.applied[number].inference);
        operation.completes_line && operation.decision.is_none()
    }

    fn apply_decision(&mut self, site: usize, decision: NodeDecision, line: LineId) {
        let automaton = &self.deduction.automaton;
        match decision {
            NodeDecision::Stay(choice) => self.all[site].label = automaton.choice_name(choice),
            NodeDecision::Line { second_head } => {
                let written = automaton.local_tree(line);
                let local_tree =
                    if second_head { written.and_then(LocalTree::with_second_head) } else { written };
                let children = self.all.len()..self.all.len() + written.map_or(0, |tree| tree.nodes().len());
                self.all.resize_with(children.end, TreeSite::default);
                self.all[site] =
                    TreeSite { label: automaton.label(line), position: None, local_tree, children };
            }
        }
    }

    /// The tree, from a draft whose nodes are numbered as the sites are.
    pub fn finish(&self) -> Finished {
        let dimension = self.deduction.dimension();
        let mut draft = Draft::new(dimension);
        for site in &self.all {
            let node = draft.add(site.label);
            draft.set_position(node, site.position);
        }
        for (parent, site) in self.all.iter().enumerate() {
            let Some(local_tree) = site.local_tree else { continue };
            let first = site.children.start;
            draft.link(parent, dimension, first);
            draft.copy_structure(local_tree.topology(), first);
        }
        draft.finish(0)
    }
}
