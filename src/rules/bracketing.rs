//! The ordinary tree of a derivation: a phrase for each rule, over its words and children.

use std::ops::Range;

use super::{Derivation, Piece, Rule, RuleSet, WordId};
use crate::tree::{Brackets, Style, Tree};

/// How a derivation is shown as a tree.
pub(crate) trait Bracketing {
    fn style(&self) -> Style;

    /// Whether the rule's words and children go straight to the phrase above.
    fn is_spliced(&self, _rules: &RuleSet, rule: &Rule) -> bool {
        rule.production.is_none()
    }

    fn label<'a>(&'a self, name: &'a str) -> &'a str {
        name
    }

    /// What to show for the terminal `word` at a position of the sentence.
    fn leaf<'a>(&'a self, word: &'a str, _position: usize) -> &'a str {
        word
    }
}

/// Shows symbols and words as the grammar has them.
impl Bracketing for Style {
    fn style(&self) -> Style {
        *self
    }
}

/// Which strings of each symbol a tree shows.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Side {
    /// All of them; in a synchronous grammar, the first.
    Source,
    Target,
}

/// A derivation's tree.
pub(crate) struct Bracketed {
    pub tree: Tree,
    /// For each node of the derivation that was not spliced out, its index in the tree.
    pub phrases: Vec<Option<usize>>,
}

#[derive(Clone, Copy)]
enum Step {
    Word(WordId, usize),
    Phrase(usize),
    Close,
}

impl Derivation {
    pub fn bracketed(&self, rules: &RuleSet, side: Side, how: &impl Bracketing) -> Bracketed {
        let walk = Walk { derivation: self, rules, side, how };
        let mut brackets = Brackets::new(how.style());
        let mut phrases = vec![None; self.len()];
        let mut steps = vec![Step::Phrase(walk.root())];
        while let Some(step) = steps.pop() {
            match step {
                Step::Word(word, position) => {
                    let word = self.spelling(&rules[word], position);
                    brackets.word(how.leaf(word, position), position);
                }
                Step::Phrase(node) => {
                    phrases[node] = Some(brackets.open(how.label(&rules[walk.rule(node).head].name)));
                    steps.push(Step::Close);
                    steps.extend(walk.constituents(node).into_iter().rev());
                }
                Step::Close => brackets.close(),
            }
        }
        let (tree, indices) = brackets.finish_numbered();
        Bracketed { tree, phrases: phrases.into_iter().map(|number| Some(indices[number?])).collect() }
    }
}

struct Walk<'a, B> {
    derivation: &'a Derivation,
    rules: &'a RuleSet,
    side: Side,
    how: &'a B,
}

impl<B: Bracketing> Walk<'_, B> {
    fn rule(&self, node: usize) -> &Rule {
        &self.rules[self.derivation.rule(node)]
    }

    fn is_spliced(&self, node: usize) -> bool {
        self.how.is_spliced(self.rules, self.rule(node))
    }

    /// A tree has one root, so only a rule with one child and no words can be spliced out of the top.
    fn root(&self) -> usize {
        let mut root = 0;
        while let &[only] = self.derivation.children(root)
            && self.is_spliced(root)
            && self.rule(root).words().next().is_none()
        {
            root = only;
        }
        root
    }

    fn strings(&self, node: usize) -> Range<usize> {
        match self.side {
            Side::Source if self.rules.synchronous => 0..1,
            Side::Source => 0..self.derivation.spans(node).len(),
            Side::Target => 1..2,
        }
    }

    /// What stands right below a phrase, string by string. Discbrackets then sort it by position.
    fn constituents(&self, phrase: usize) -> Vec<Step> {
        let mut found = Vec::new();
        let mut waiting = self.parts(phrase);
        waiting.reverse();
        while let Some(step) = waiting.pop() {
            match step {
                Step::Phrase(node) if self.is_spliced(node) => {
                    waiting.extend(self.parts(node).into_iter().rev())
                }
                step => found.push(step),
            }
        }
        found
    }

    /// The words and children of one rule.
    fn parts(&self, node: usize) -> Vec<Step> {
        let pieces = self.strings(node).flat_map(|string| self.derivation.pieces(self.rules, node, string));
        let part = |(piece, position)| match piece {
            Piece::Word(word) => Some(Step::Word(word, position)),
            Piece::Child { child, string } => {
                let child = self.derivation.children(node)[usize::from(child)];
                (self.strings(child).start == usize::from(string)).then_some(Step::Phrase(child))
            }
        };
        pieces.filter_map(part).collect()
    }
}
