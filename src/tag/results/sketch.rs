//! Elementary trees and derivations, as pictures show them.

use super::derivation::{TagFrontEnd, TreeUse};
use crate::{
    Limits, Result,
    limits::Budget,
    rules::{Annotation, AttachmentSite, Derivation, LeafRole, Sketch},
    tag::{
        expansion::{InputWords, Selection},
        lexicon::{Elementary, Lexicon, NodeKind, Word},
    },
    tree::{Brackets, Style},
};

impl TagFrontEnd {
    /// A node for each use of an elementary tree, below the tree that it is attached to.
    pub fn sketch_derivation(&self, derivation: &Derivation) -> Sketch {
        let uses = self.uses(derivation);
        let mut brackets = Brackets::new(Style::Penn);
        let mut annotated = Vec::new();
        let mut open = Vec::new();
        for (index, used) in uses.iter().enumerate() {
            let mut annotation = Annotation { anchors: self.naming_words(used), ..Annotation::default() };
            if let Some((parent, node)) = used.parent {
                while open.pop_if(|last| *last != parent).is_some() {
                    brackets.close();
                }
                let address = uses[parent].tree.address(node);
                annotation.site = Some(AttachmentSite { address, is_adjunction: used.tree.foot.is_some() });
            }
            annotated.push((brackets.open(&used.tree.name), annotation));
            open.push(index);
        }
        Sketch::of_brackets(brackets, annotated)
    }

    /// Its anchors. A tree that has none is known by the words that it brings itself.
    fn naming_words(&self, used: &TreeUse) -> Vec<String> {
        let nodes = if used.tree.anchors.is_empty() { &used.tree.leaves } else { &used.tree.anchors };
        let words = nodes.iter().filter_map(|&node| used.word_at(node));
        words.map(|word| self.input.spelling(word).to_owned()).collect()
    }
}

impl Lexicon {
    /// The tree of this number, as it is before any word anchors it.
    pub fn sketch_tree(&self, number: usize) -> Sketch {
        let tree = &self.trees[number];
        let mut brackets = Brackets::new(Style::Penn);
        let mut annotated = Vec::new();
        let mut positions = 0..;
        // `None` closes a phrase.
        let mut waiting = vec![Some(0)];
        while let Some(next) = waiting.pop() {
            let Some(index) = next else {
                brackets.close();
                continue;
            };
            let node = &tree.nodes[index];
            let category = self.category_name(node.category);
            if index == 0 || !matches!(node.kind, NodeKind::Word(_)) {
                annotated.push((brackets.open(category), self.annotation(tree, index, category)));
                waiting.push(None);
                let first_child = waiting.len();
                waiting.extend(tree.children(index).map(Some));
                waiting[first_child..].reverse();
            }
            if let NodeKind::Word(word) | NodeKind::CoAnchor(word @ Some(_)) = node.kind {
                brackets.word(self.shown_word(word, category), positions.next().unwrap_or(0));
            }
        }
        Sketch::of_brackets(brackets, annotated)
    }

    fn shown_word(&self, word: Word, category: &str) -> &str {
        match word {
            Some(word) => &self.words[word],
            None if category == "PRO" => "PRO",
            None => "ε",
        }
    }

    fn annotation(&self, tree: &Elementary, index: usize, category: &str) -> Annotation {
        let node = &tree.nodes[index];
        let role = match node.kind {
            _ if self.is_context_free => return Annotation::default(),
            NodeKind::Foot => Some(LeafRole::Foot),
            NodeKind::Substitution => Some(LeafRole::Substitution),
            NodeKind::Anchor | NodeKind::CoAnchor(None) => Some(LeafRole::Anchor),
            _ => None,
        };
        let constraint = match node.kind {
            NodeKind::Foot | NodeKind::Substitution | NodeKind::Word(_) => None,
            _ if node.obligatory => Some("OA"),
            _ if node.selective.is_some() => Some("SA"),
            _ => (!node.adjoinable).then_some("NA"),
        };
        // XTAG calls a node `NP_0`.
        let subscript = node.name.and_then(|name| self.name(name).strip_prefix(category)?.strip_prefix('_'));
        let subscript = subscript.unwrap_or_default().to_owned();
        Annotation { role, subscript, constraint, ..Annotation::default() }
    }

    /// Each tree after its own name, and after that of each of its families.
    pub fn named_trees(&self) -> Vec<(&str, usize)> {
        let mut named: Vec<(&str, usize)> =
            (0..self.trees.len()).map(|tree| (self.label(tree), tree)).collect();
        for (name, &family) in &self.tags {
            named.extend(self.families[family].iter().map(|&tree| (name.as_str(), tree)));
        }
        named
    }

    /// The trees that a sentence of these words would select, and those that have one of the words for a leaf.
    pub fn trees_of_words(&self, words: &[String]) -> Result<Vec<usize>> {
        let input = InputWords::sentence(self, words)?;
        let selection = Selection::new(self, &input, &Budget::start(&Limits::default()))?;
        // A tree without words is selected by every sentence, and so by no word.
        let with_words = selection
            .instances
            .iter()
            .filter(|instance| instance.leaves.iter().flatten().any(Option::is_some));
        let has_word = |&tree: &usize| {
            let mut own = self.trees[tree].nodes.iter().filter_map(|node| node.kind.own_word());
            own.any(|word| words.contains(&self.words[word]))
        };
        Ok(with_words.map(|instance| instance.tree).chain((0..self.trees.len()).filter(has_word)).collect())
    }
}
