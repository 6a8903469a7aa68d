//! Reads a derivation of rules back as a TAG derivation: which tree went where.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    elementary::Elementary,
    input::Input,
    lexicon::Lexicon,
    select::{Instance, Selection},
    skeleton::Action,
    workshop::SiteList,
};
use crate::{
    Diagnostic, Error, Numbered, Result, Tree,
    features::Detail,
    rules::{Clash, Derivation, FrontEnd, ProductionId, RuleId, RuleSet, WordId, Written},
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
    pub lexicon: Arc<Lexicon>,
    pub input: Input,
    pub selection: Selection,
    /// For each instance.
    pub sites: Vec<SiteList>,
    /// For each rule.
    pub actions: Vec<RuleActions>,
    /// The tree of each production.
    pub trees: Numbered<usize>,
}

/// One use of an elementary tree.
pub(super) struct Use<'r> {
    pub instance: &'r Instance,
    pub tree: &'r Elementary,
    /// For each of the tree's leaves.
    words: Vec<Option<WordId>>,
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

    pub fn word_at(&self, node: usize) -> Option<WordId> {
        self.words[self.tree.leaves.binary_search(&node).ok()?]
    }

    /// The words below its anchors.
    pub fn anchors(&self) -> impl Iterator<Item = WordId> {
        self.tree.anchors.iter().filter_map(|&node| self.word_at(node))
    }
}

enum Visit {
    Node(usize),
    Inlined(Action),
}

impl TagFrontEnd {
    /// In preorder.
    pub fn uses(&self, derivation: &Derivation) -> Vec<Use<'_>> {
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
                Action::Word(word) => uses[owner].words.push(word),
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
        let sites = self.sites[instance].iter();
        let instance = &self.selection.instances[instance];
        let tree = &self.lexicon.trees[instance.tree];
        uses.push(Use { instance, tree, words: Vec::new(), parent, attached: Vec::new(), sites });
        index
    }

    /// The tree that a rule completes.
    fn finished_tree(&self, rule: RuleId) -> Option<usize> {
        let Action::Finish(instance) = self.actions[rule].own else { return None };
        Some(self.selection.instances[instance].tree)
    }
}

impl FrontEnd for TagFrontEnd {
    fn tree(&self, _: &RuleSet, derivation: &Derivation, _: &[String]) -> Tree {
        self.derived_tree(derivation, Detail::Category)
    }

    fn feature_tree(&self, derivation: &Derivation) -> Option<Tree> {
        Some(self.derived_tree(derivation, Detail::Features))
    }

    fn derivation_tree(&self, derivation: &Derivation) -> Option<Tree> {
        (!self.lexicon.is_context_free).then(|| self.attachment_tree(derivation))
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
            Diagnostic::warning(
                tree.place().clone(),
                format!("{} `{}` {why}", self.lexicon.noun(), tree.name),
            )
        };
        selected.difference(&self.trees).map(warning).chain(self.lexicon.remarks.iter().cloned()).collect()
    }

    fn rewrite(&self, _: &RuleSet) -> Result<Written> {
        Err(Error::Unsupported("rules whose features were expanded have no text of their own".to_owned()))
    }
}
