//! Unifies the features of one whole derivation, to learn its labels or what clashes in it.
//!
//! Parsing keeps of each phrase only the features that the rest can see. So for "sheep sleep" it knows that the subject
//! fits a plural verb, but nothing records that this `sheep` is plural. Here each tree gets a fresh copy of all its
//! features in one graph, and every substitution and adjunction is done again, so that `num=pl` reaches the noun.

use super::derivation::{TagFrontEnd, TreeUse};
use crate::{
    features::{CATEGORY, Detail, FeatureGraph, Frozen, Mismatch, Value},
    tag::lexicon::{Lexicon, NodeKind, NodeSide, NodeSides},
};

/// What was being unified at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum UnificationSite {
    /// The tree and its lexical entry.
    Entry,
    /// The root of the derivation and what the grammar asks of the start.
    Start,
    /// The node's own top and bottom.
    TopAndBottom,
    /// The node's top and that of the root of this use.
    Root(usize),
    /// The node's bottom and that of the foot of this use.
    Foot(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FailedUnification {
    pub used: usize,
    /// None for the tree's interface.
    pub node: Option<usize>,
    pub site: UnificationSite,
    pub mismatch: Mismatch,
}

pub(super) struct FeatureReplay<'l> {
    lexicon: &'l Lexicon,
    graph: FeatureGraph,
    /// For each use.
    sides: Vec<NodeSides>,
    /// In a context-free grammar, each rule's left side after unification with its children only. That is what NLTK
    /// shows.
    left_sides: Vec<Frozen>,
    /// The lowest first.
    pub failures: Vec<FailedUnification>,
}

impl<'l> FeatureReplay<'l> {
    pub fn new(front_end: &'l TagFrontEnd, uses: &[TreeUse]) -> Self {
        let lexicon = &*front_end.lexicon;
        let mut replay = Self {
            lexicon,
            graph: FeatureGraph::default(),
            sides: vec![NodeSides::default(); uses.len()],
            left_sides: vec![Frozen::default(); uses.len()],
            failures: Vec::new(),
        };
        // Backwards, so that each tree is complete before it is attached.
        for (index, used) in uses.iter().enumerate().rev() {
            replay.anchor(front_end, index, used);
            for &(node, child) in &used.attached {
                let top = replay.sides[child].of(0, NodeSide::Top);
                replay.unify_at(index, node, NodeSide::Top, UnificationSite::Root(child), top);
                if let Some(foot) = uses[child].tree.foot {
                    let bottom = replay.sides[child].of(foot, NodeSide::Bottom);
                    replay.unify_at(index, node, NodeSide::Bottom, UnificationSite::Foot(child), bottom);
                }
            }
            if lexicon.is_context_free {
                replay.left_sides[index] = replay.graph.freeze(&[replay.sides[index].of(0, NodeSide::Top)]);
            }
        }
        let start = replay.graph.thaw_one(&lexicon.start_features);
        replay.unify_at(0, 0, NodeSide::Top, UnificationSite::Start, start);
        replay
    }

    /// Does all that a tree needs before others are attached to it.
    fn anchor(&mut self, front_end: &TagFrontEnd, index: usize, used: &TreeUse) {
        let (sides, failures) = front_end.selection.thaw(used.instance, self.lexicon, &mut self.graph);
        self.sides[index] = sides;
        let failure = |(node, mismatch)| FailedUnification {
            used: index,
            node,
            site: UnificationSite::Entry,
            mismatch,
        };
        self.failures.extend(failures.into_iter().map(failure));
        for (at, node) in used.tree.nodes.iter().enumerate().rev() {
            if node.kind != NodeKind::Substitution && used.attached_at(at).is_none() {
                let bottom = self.sides[index].of(at, NodeSide::Bottom);
                self.unify_at(index, at, NodeSide::Top, UnificationSite::TopAndBottom, bottom);
            }
        }
    }

    fn unify_at(&mut self, used: usize, node: usize, side: NodeSide, site: UnificationSite, other: Value) {
        if let Err(mismatch) = self.graph.unify(self.sides[used].of(node, side), other) {
            self.failures.push(FailedUnification { used, node: Some(node), site, mismatch });
        }
    }

    /// An atom, or a choice of atoms with `|` between them.
    pub fn spell(&mut self, value: Value) -> Option<String> {
        let atoms: Vec<&str> =
            self.graph.atoms(value).into_iter().map(|atom| self.lexicon.name(atom)).collect();
        (!atoms.is_empty()).then(|| atoms.join("|"))
    }

    pub fn category(&mut self, used: usize, node: usize) -> String {
        let category = self.graph.get(self.sides[used].of(node, NodeSide::Top), CATEGORY);
        category.and_then(|category| self.spell(category)).unwrap_or_else(|| "_".to_owned())
    }

    /// The label of a node where nothing is attached.
    pub fn label(&mut self, used: usize, node: usize, detail: Detail) -> String {
        let names = &self.lexicon.names;
        match detail {
            _ if self.lexicon.is_context_free => self.left_sides[used].label(names, detail),
            Detail::Category => self.category(used, node),
            Detail::Features => {
                self.graph.freeze(&[self.sides[used].of(node, NodeSide::Top)]).label(names, detail)
            }
        }
    }
}
