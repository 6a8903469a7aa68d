//! A tree as a linguist would draw it: two dimensions, no heads, and words for leaves.

use super::{Brackets, Style, Tree};

impl Tree {
    /// The projection to two dimensions, without heads or empty words, which prints in Penn brackets. A string gets a
    /// root labelled `string_root`.
    pub(crate) fn plain(&self, string_root: &str) -> Tree {
        if self.style != Style::Threaded {
            return self.clone();
        }
        let flat = self.project_traced(2).0;
        let mut brackets = Brackets::new(Style::Penn);
        if flat.root().successor(2).is_none() || flat.root().successor(1).is_some() {
            brackets.open(string_root);
        }
        let mut words = 0;
        // `None` closes a phrase.
        let mut waiting = vec![Some(flat.root())];
        while let Some(next) = waiting.pop() {
            let Some(node) = next else {
                brackets.close();
                continue;
            };
            waiting.extend(node.successor(1).map(Some));
            if let Some(first_child) = node.successor(2) {
                brackets.open(node.label());
                waiting.extend([None, Some(first_child)]);
            } else if !node.label().is_empty() {
                brackets.word(node.label(), words);
                words += 1;
            }
        }
        brackets.finish()
    }
}
