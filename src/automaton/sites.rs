//! Finds the nodes of the tree in a derivation.

use super::{
    model::Automaton,
    network::{Operation, Taken, Value},
};
use crate::{
    Tree,
    rules::{Derivation, Piece, RuleId, RuleSet, WordId},
    tree::{Draft, Finished},
};

/// A node of the derived tree.
#[derive(Default)]
pub(super) struct Site<'d> {
    pub label: &'d str,
    /// Where in the sentence it stands, if it is a word.
    pub position: Option<usize>,
    /// Its local tree's id and child structure, if it is expanded.
    pub local_tree: Option<(&'d str, &'d Tree)>,
    /// The site of each node of that child structure.
    pub children: Vec<usize>,
}

pub(super) struct Sites<'d> {
    automaton: &'d Automaton,
    /// The root comes first.
    pub all: Vec<Site<'d>>,
    /// For each node of the derivation, the site whose line it works on.
    pub owners: Vec<usize>,
}

impl<'d> Sites<'d> {
    pub fn new(
        automaton: &'d Automaton,
        rules: &'d RuleSet,
        derivation: &Derivation,
        operation_of: impl Fn(RuleId) -> &'d Operation,
    ) -> Self {
        let mut sites = Self { automaton, all: vec![Site::default()], owners: vec![0; derivation.len()] };
        for node in 0..derivation.len() {
            let (rule, owner) = (derivation.rule(node), sites.owners[node]);
            let operation = operation_of(rule);
            if let Some(taken) = operation.takes {
                sites.take(owner, taken);
            }
            let pieces =
                (0..rules[rule].strings.len()).flat_map(|string| derivation.pieces(rules, node, string));
            let mut words =
                pieces.filter(|(piece, _)| matches!(piece, Piece::Word(_))).map(|(_, position)| position);
            let mut children = derivation.children(node).iter();
            for operand in &operation.operands {
                let site = operand.node.map_or(owner, |child| sites.add(owner, child));
                match operand.value {
                    Value::Part(_) => {
                        children.next().into_iter().for_each(|&child| sites.owners[child] = site)
                    }
                    Value::Terminal { word: None, .. } => {}
                    Value::Terminal { word: Some(word), .. } => {
                        (sites.all[site].label, sites.all[site].position) =
                            (&rules[WordId::new(word)], words.next());
                    }
                }
            }
        }
        sites
    }

    fn take(&mut self, site: usize, taken: Taken) {
        let (automaton, site) = (self.automaton, &mut self.all[site]);
        match taken {
            Taken::Stay(choice) => site.label = &automaton.choices[choice].name,
            Taken::Line { line, second_head } => {
                site.label = &automaton.lines[line].label;
                let structure =
                    automaton.lines[line].children.as_ref().map(|children| children.reading(second_head));
                site.local_tree = automaton.ids[line].as_deref().zip(structure);
            }
        }
    }

    fn add(&mut self, parent: usize, child: usize) -> usize {
        let site = self.all.len();
        self.all.push(Site::default());
        let children = &mut self.all[parent].children;
        children.resize(children.len().max(child + 1), 0);
        children[child] = site;
        site
    }

    /// The tree, from a draft whose nodes are numbered as the sites are.
    pub fn finish(&self) -> Finished {
        let dimension = self.automaton.dimension;
        let mut draft = Draft::new(dimension);
        for site in &self.all {
            let node = draft.add(site.label);
            draft.set_position(node, site.position);
        }
        for (parent, site) in self.all.iter().enumerate() {
            let Some((_, structure)) = site.local_tree else { continue };
            draft.link(parent, dimension, site.children[0]);
            for (node, &child) in structure.nodes().zip(&site.children) {
                draft.set_spine(child, node.spine_length());
                for (link, successor) in node.successors() {
                    draft.link(child, link, site.children[successor.index()]);
                }
            }
        }
        draft.finish(0)
    }
}
