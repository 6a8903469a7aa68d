//! A tree as a file gives it: nodes in any order, each with its parent and its place in the text.

use std::ops::Range;

use super::window::LineWindow;
use crate::{
    Result, Tree,
    tree::{Brackets, Style},
    treebank::labels::WRAPPER,
};

/// The number of the root.
pub(super) const ROOT: usize = 0;

pub(super) struct TreeSketch {
    pub style: Style,
    pub nodes: Vec<SketchedNode>,
}

pub(super) struct SketchedNode {
    pub label: String,
    /// Of no meaning for the root.
    pub parent: usize,
    /// A word's place in the sentence.
    pub position: Option<usize>,
    /// Where it is written.
    pub at: Range<usize>,
}

impl TreeSketch {
    /// A tree that begins `at`, and whose root has no label yet.
    pub fn new(style: Style, at: Range<usize>) -> Self {
        Self { style, nodes: vec![SketchedNode { label: WRAPPER.into(), parent: ROOT, position: None, at }] }
    }

    pub fn add_phrase(&mut self, label: &str, parent: usize, at: Range<usize>) -> usize {
        // Sentences are cut at white space, and so are the lines of a grammar.
        let label = label.trim().replace(char::is_whitespace, "_");
        self.nodes.push(SketchedNode { label, parent, position: None, at });
        self.nodes.len() - 1
    }

    /// Adds a word, below a node for its tag if it has one. Gives the upper of the two.
    pub fn add_word(
        &mut self,
        word: &str,
        tag: Option<&str>,
        position: usize,
        parent: usize,
        at: Range<usize>,
    ) -> usize {
        let tag = tag.map(|tag| self.add_phrase(tag, parent, at.clone()));
        let word = self.add_phrase(word, tag.unwrap_or(parent), at);
        self.nodes[word].position = Some(position);
        tag.unwrap_or(word)
    }

    /// Takes out the phrases that have no word below them. Every node must come after its parent.
    pub fn drop_wordless_phrases(&mut self) {
        let mut is_kept: Vec<bool> = self.nodes.iter().map(|node| node.position.is_some()).collect();
        is_kept[ROOT] = true;
        for (number, node) in self.nodes.iter().enumerate().rev() {
            debug_assert!(node.parent <= number);
            is_kept[node.parent] |= is_kept[number];
        }
        let mut new_numbers = Vec::with_capacity(self.nodes.len());
        for (node, is_kept) in std::mem::take(&mut self.nodes).into_iter().zip(is_kept) {
            new_numbers.push(self.nodes.len());
            if is_kept {
                self.nodes.push(SketchedNode { parent: new_numbers[node.parent], ..node });
            }
        }
    }

    /// Where the word at `position` is written, or else where the tree begins.
    pub fn place_of(&self, position: Option<usize>) -> Range<usize> {
        let word = self.nodes.iter().find(|node| position.is_some() && node.position == position);
        word.unwrap_or(&self.nodes[ROOT]).at.clone()
    }

    pub fn tree(&self, window: &LineWindow) -> Result<Tree> {
        self.check_positions(window)?;
        if let Some(nameless) = self.nodes.iter().find(|node| node.label.is_empty()) {
            let what = if nameless.position.is_some() { "word" } else { "label" };
            return Err(window.error(nameless.at.clone(), format!("the {what} is empty")));
        }
        // Each node's children are a list through `next_sibling`, in the order they were added.
        let mut first_child = vec![None; self.nodes.len()];
        let mut next_sibling = vec![None; self.nodes.len()];
        for (number, node) in self.nodes.iter().enumerate().skip(1).rev() {
            next_sibling[number] = first_child[node.parent].replace(number);
        }

        let mut brackets = Brackets::new(self.style);
        let mut is_reached = vec![false; self.nodes.len()];
        // `None` closes a phrase.
        let mut waiting = vec![Some(ROOT)];
        while let Some(step) = waiting.pop() {
            let Some(number) = step else {
                brackets.close();
                continue;
            };
            is_reached[number] = true;
            waiting.extend(next_sibling[number].map(Some));
            let node = &self.nodes[number];
            if let Some(position) = node.position {
                brackets.word(&node.label, position);
            } else {
                brackets.open(&node.label);
                waiting.push(None);
                waiting.extend(first_child[number].map(Some));
            }
        }
        match is_reached.iter().rposition(|&is_reached| !is_reached) {
            Some(lost) => {
                let why = "the parents of this node lead round in a circle, and never to the root";
                Err(window.error(self.nodes[lost].at.clone(), why))
            }
            None => Ok(brackets.finish()),
        }
    }

    /// The words must be numbered from 0, without a hole.
    fn check_positions(&self, window: &LineWindow) -> Result<()> {
        let words = || self.nodes.iter().filter_map(|node| Some((node.position?, node)));
        let mut is_taken = vec![false; words().count()];
        for (position, word) in words() {
            let why = match is_taken.get_mut(position) {
                Some(is_taken @ false) => {
                    *is_taken = true;
                    continue;
                }
                Some(true) => format!("two words have the position {position}"),
                None => {
                    format!("the tree's words have the positions 0 to {}, not {position}", is_taken.len() - 1)
                }
            };
            return Err(window.error(word.at.clone(), why));
        }
        Ok(())
    }
}
