//! Reads a derivation of rules back as a TAG derivation: which tree went where.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    elementary::Elementary,
    lexicon::{Lexicon, Word},
    select::Instance,
    skeleton::Action,
};
use crate::{
    Diagnostic, Error, Numbered, Result, Tree,
    rules::{Clash, Derivation, FrontEnd, RuleSet, Written},
};

/// The steps that one rule stands for.
#[derive(Clone, Debug)]
pub(super) struct RuleActions {
    pub own: Action,
    /// The action of each input that was written into the rule; nothing for one that is a child of the rule.
    pub inputs: SmallVec<[Option<Action>; 2]>,
}

/// The front end of one lowering.
pub(super) struct TagFrontEnd {
    pub(super) lexicon: Arc<Lexicon>,
    pub(super) instances: Vec<Instance>,
    pub(super) sites: Vec<Vec<usize>>,
    pub(super) actions: Vec<RuleActions>,
}

/// One use of an elementary tree.
pub(super) struct Use<'r> {
    pub instance: &'r Instance,
    pub tree: &'r Elementary,
    pub anchor: Word,
    /// The use and the node that it is attached at.
    pub parent: Option<(usize, usize)>,
    /// Nodes in preorder, each with the use that is attached there.
    pub attached: Vec<(usize, usize)>,
    sites: std::slice::Iter<'r, usize>,
}

impl Use<'_> {
    pub fn attached_at(&self, node: usize) -> Option<usize> {
        self.attached.binary_search_by_key(&node, |&(node, _)| node).ok().map(|at| self.attached[at].1)
    }
}

enum Visit {
    Node(usize),
    Inlined(Action),
}

impl TagFrontEnd {
    /// In preorder.
    pub(super) fn uses(&self, derivation: &Derivation) -> Vec<Use<'_>> {
        let mut uses: Vec<Use> = Vec::new();
        let mut site = None;
        let mut pending = vec![(Visit::Node(0), 0)];
        while let Some((visit, mut owner)) = pending.pop() {
            let (action, inputs, children) = match visit {
                Visit::Inlined(action) => (action, &[][..], &[][..]),
                Visit::Node(node) => {
                    let actions = &self.actions[derivation.rule(node).index()];
                    (actions.own, &actions.inputs[..], derivation.children(node))
                }
            };
            match action {
                Action::Anchor(word) => uses[owner].anchor = word,
                Action::Attach | Action::Skip => {
                    site = uses.get_mut(owner).and_then(|used| used.sites.next()).map(|&node| (owner, node));
                }
                Action::Finish(instance) => owner = self.add_use(&mut uses, instance, site),
                _ => {}
            }
            let mut children = children.iter().rev().map(|&child| Visit::Node(child));
            let inputs =
                inputs.iter().rev().filter_map(|input| input.map(Visit::Inlined).or_else(|| children.next()));
            pending.extend(inputs.map(|visit| (visit, owner)));
        }
        uses
    }

    /// A warning for each selected tree that has no rule.
    fn useless_trees(&self) -> Vec<Diagnostic> {
        let mut useless: Numbered<usize> = self.instances.iter().map(|instance| instance.tree).collect();
        for actions in &self.actions {
            if let Action::Finish(instance) = actions.own {
                useless.swap_remove(&self.instances[instance].tree);
            }
        }
        let why = "is unreachable or unproductive: no derivation whose features unify uses it";
        let trees = useless.into_iter().map(|tree| &self.lexicon.trees[tree]);
        trees
            .map(|tree| {
                Diagnostic::warning(tree.nodes[0].place.clone(), format!("tree `{}` {why}", tree.name))
            })
            .collect()
    }

    fn add_use<'r>(
        &'r self,
        uses: &mut Vec<Use<'r>>,
        instance: usize,
        parent: Option<(usize, usize)>,
    ) -> usize {
        let index = uses.len();
        if let Some((owner, node)) = parent {
            uses[owner].attached.push((node, index));
        }
        let (sites, instance) = (self.sites[instance].iter(), &self.instances[instance]);
        let tree = instance.tree(&self.lexicon);
        uses.push(Use { instance, tree, anchor: None, parent, attached: Vec::new(), sites });
        index
    }
}

impl FrontEnd for TagFrontEnd {
    fn tree(&self, _: &RuleSet, derivation: &Derivation, _: &[String]) -> Tree {
        self.derived_tree(derivation)
    }

    fn derivation_tree(&self, derivation: &Derivation) -> Option<Tree> {
        Some(self.attachment_tree(derivation))
    }

    fn clashes(&self, derivation: &Derivation) -> Vec<Clash> {
        self.replayed_clashes(derivation)
    }

    fn unused(&self) -> Vec<Diagnostic> {
        self.useless_trees()
    }

    fn rewrite(&self, _: &RuleSet) -> Result<Written> {
        Err(Error::Unsupported(
            "tulipac and XMG files have no weights; use `convert --to aut` or `convert --to mcfg`, and train the result"
                .to_owned(),
        ))
    }
}
