//! A tree as a linguist would draw it: two dimensions, no heads, and words for leaves.

use super::{Brackets, Style, Tree};

impl Tree {
    /// Whether its words stand in another order than in the sentence.
    pub(crate) fn has_crossing_branches(&self) -> bool {
        let mut last_position = None;
        let mut waiting = vec![self.root()];
        while let Some(node) = waiting.pop() {
            if node.is_word() && std::mem::replace(&mut last_position, node.position()) > node.position() {
                return true;
            }
            waiting.extend(node.successor(1));
            waiting.extend(node.successor(2));
        }
        false
    }

    /// The same tree in Penn brackets, if it is in discbrackets and has no need of them.
    pub(crate) fn without_positions(mut self) -> Self {
        if self.style == Style::Discbracket && !self.has_crossing_branches() {
            self.style = Style::Penn;
        }
        self
    }

    /// The projection to two dimensions, without heads or empty words, which prints in Penn brackets. A string gets a
    /// root labelled `string_root`.
    pub(crate) fn plain(&self, string_root: &str) -> Tree {
        self.plain_without(string_root, &|_| false)
    }

    /// The same, but each phrase whose label `is_spliced` is replaced with its children. The root always stays.
    pub(crate) fn plain_without(&self, string_root: &str, is_spliced: &dyn Fn(&str) -> bool) -> Tree {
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
                if node.index() == flat.root().index() || !is_spliced(node.label()) {
                    brackets.open(node.label());
                    waiting.push(None);
                }
                waiting.push(Some(first_child));
            } else if !node.label().is_empty() {
                brackets.word(node.label(), words);
                words += 1;
            }
        }
        brackets.finish()
    }
}
