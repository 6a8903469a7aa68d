//! The two trees of a TAG derivation.
//!
//! ```text
//! derivation   (clause runs (name@1 Ada) (adverb@2 often))
//! derived      (S (NP Ada) (V (Adv often) (V runs)))
//! ```
//!
//! The derived tree is walked and never built by splicing. At `clause`'s node V the walk goes into `adverb`, and at
//! that tree's foot it comes back for what is below V.

use super::{
    derivation::{TagFrontEnd, TreeUse},
    replay::FeatureReplay,
};
use crate::{
    Tree,
    features::Detail,
    rules::{Derivation, WordId},
    tag::lexicon::NodeKind,
    tree::{Brackets, Style},
};

/// A step of the walk over a derived tree. Nodes are given by use and index.
enum WalkTask {
    /// The node, or whatever takes its place.
    Enter(usize, usize),
    /// What is below the node.
    Fill(usize, usize),
    Close,
}

/// What the walk meets, from left to right.
enum WalkEvent {
    Open(usize, usize),
    /// A word and its position, with the use that it is an anchor of, if any.
    Word(WordId, usize, Option<usize>),
    Close,
}

impl TagFrontEnd {
    pub fn derived_tree(&self, derivation: &Derivation, detail: Detail) -> Tree {
        let uses = self.uses(derivation);
        let mut replay = FeatureReplay::new(self, &uses);
        let mut brackets = Brackets::new(Style::Penn);
        walk(&uses, |event| match event {
            WalkEvent::Open(used, node) => _ = brackets.open(&replay.label(used, node, detail)),
            WalkEvent::Word(word, position, _) => brackets.word(self.input.spelling(word), position),
            WalkEvent::Close => brackets.close(),
        });
        brackets.finish()
    }

    /// Each elementary tree is a phrase `NAME@ADDRESS`, above its anchors and the trees that are attached to it.
    pub fn derivation_tree(&self, derivation: &Derivation) -> Tree {
        let uses = self.uses(derivation);
        let mut anchors = vec![Vec::new(); uses.len()];
        walk(&uses, |event| {
            if let WalkEvent::Word(word, position, Some(used)) = event {
                anchors[used].push((word, position));
            }
        });
        let mut brackets = Brackets::new(Style::Penn);
        let mut open = Vec::new();
        for (index, used) in uses.iter().enumerate() {
            let mut label = used.tree.name.clone();
            if let Some((parent, node)) = used.parent {
                while open.pop_if(|last| *last != parent).is_some() {
                    brackets.close();
                }
                label = format!("{label}@{}", uses[parent].tree.address(node));
            }
            brackets.open(&label);
            open.push(index);
            // Without a dictionary, all the anchors of a tree hold one word.
            let shown = if self.lexicon.dictionary.is_some() { usize::MAX } else { 1 };
            for &(word, position) in anchors[index].iter().take(shown) {
                brackets.word(self.input.spelling(word), position);
            }
        }
        brackets.finish()
    }
}

fn walk(uses: &[TreeUse], mut meet: impl FnMut(WalkEvent)) {
    let mut position = 0;
    let mut tasks = vec![WalkTask::Enter(0, 0)];
    while let Some(task) = tasks.pop() {
        match task {
            WalkTask::Close => meet(WalkEvent::Close),
            WalkTask::Enter(used, node) => match uses[used].attached_at(node) {
                Some(child) => tasks.push(WalkTask::Enter(child, 0)),
                None if node > 0 && matches!(uses[used].tree.nodes[node].kind, NodeKind::Word(_)) => {
                    tasks.push(WalkTask::Fill(used, node));
                }
                None => {
                    meet(WalkEvent::Open(used, node));
                    tasks.extend([WalkTask::Close, WalkTask::Fill(used, node)]);
                }
            },
            WalkTask::Fill(index, node) => {
                let used = &uses[index];
                if let Some(word) = used.word_at(node) {
                    let is_anchor = used.tree.nodes[node].kind == NodeKind::Anchor;
                    meet(WalkEvent::Word(word, position, is_anchor.then_some(index)));
                    position += 1;
                } else if used.tree.foot == Some(node) {
                    tasks.extend(used.parent.map(|(parent, site)| WalkTask::Fill(parent, site)));
                } else {
                    let first = tasks.len();
                    tasks.extend(used.tree.children(node).map(|child| WalkTask::Enter(index, child)));
                    tasks[first..].reverse();
                }
            }
        }
    }
}
