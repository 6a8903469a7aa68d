//! The two trees of a TAG derivation.

use super::{
    derivation::{TagFrontEnd, Use},
    elementary::Kind,
    lexicon::Word,
    replay::Replay,
};
use crate::{
    Tree,
    rules::Derivation,
    tree::{Brackets, Style},
};

/// A step of the walk over a derived tree. Nodes are given by use and index.
enum Task {
    /// The node, or whatever takes its place.
    Enter(usize, usize),
    /// What is below the node.
    Fill(usize, usize),
    Close,
}

/// What the walk meets, from left to right.
enum Event {
    Open(usize, usize),
    /// A word and its position, with the use that it is the anchor of, if any.
    Word(usize, usize, Option<usize>),
    Close,
}

impl TagFrontEnd {
    pub(super) fn derived_tree(&self, derivation: &Derivation) -> Tree {
        let uses = self.uses(derivation);
        let mut replay = Replay::new(&self.lexicon, &uses);
        let mut brackets = Brackets::new(Style::Penn);
        self.walk(&uses, |event| match event {
            Event::Open(used, node) => drop(brackets.open(&replay.category(used, node))),
            Event::Word(word, position, _) => brackets.word(&self.lexicon.words[word], position),
            Event::Close => brackets.close(),
        });
        brackets.finish()
    }

    /// Each elementary tree is a phrase `NAME@ADDRESS`, above its anchor and the trees that are attached to it.
    pub(super) fn attachment_tree(&self, derivation: &Derivation) -> Tree {
        let uses = self.uses(derivation);
        let mut anchors = vec![None; uses.len()];
        self.walk(&uses, |event| {
            if let Event::Word(word, position, Some(used)) = event {
                anchors[used].get_or_insert((word, position));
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
            if let Some((word, position)) = anchors[index] {
                brackets.word(&self.lexicon.words[word], position);
            }
        }
        open.iter().for_each(|_| brackets.close());
        brackets.finish()
    }

    fn walk(&self, uses: &[Use], mut meet: impl FnMut(Event)) {
        let mut position = 0;
        let mut tasks = vec![Task::Enter(0, 0)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Close => meet(Event::Close),
                Task::Enter(used, node) => match uses[used].attached_at(node) {
                    Some(child) => tasks.push(Task::Enter(child, 0)),
                    None if node > 0 && matches!(uses[used].tree.nodes[node].kind, Kind::Word(_)) => {
                        tasks.push(Task::Fill(used, node));
                    }
                    None => {
                        meet(Event::Open(used, node));
                        tasks.extend([Task::Close, Task::Fill(used, node)]);
                    }
                },
                Task::Fill(used, node) => {
                    if let Some(word) = self.fill(&uses[used], used, node, &mut tasks) {
                        let is_anchor = uses[used].tree.nodes[node].kind == Kind::Anchor;
                        meet(Event::Word(word, position, is_anchor.then_some(used)));
                        position += 1;
                    }
                }
            }
        }
    }

    /// Gives the word below a node, or adds the tasks for its children.
    fn fill(&self, used: &Use, index: usize, node: usize, tasks: &mut Vec<Task>) -> Word {
        match used.tree.nodes[node].kind {
            Kind::Anchor => return used.anchor,
            Kind::Foot => tasks.extend(used.parent.map(|(parent, site)| Task::Fill(parent, site))),
            _ => {
                let first = tasks.len();
                tasks.extend(used.tree.children(node).map(|child| Task::Enter(index, child)));
                tasks[first..].reverse();
            }
        }
        used.instance.fixed_word(&self.lexicon, node)
    }
}
