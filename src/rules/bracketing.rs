//! The ordinary tree of a derivation: a phrase for each rule, over its words and children.
//!
//! A rule that a format added for its own use is *spliced* out. If `H` is such a helper:
//!
//! ```text
//! S -> A H     A -> 'a'     H -> 'b' C     C -> 'c'          (S (A a) b (C c))
//! ```
//!
//! A child with several strings is listed once, where its first string stands. Each word keeps its position, so the
//! tree still shows the gaps.

use std::ops::Range;

use super::{Derivation, Piece, Rule, RuleSet, WordId};
use crate::{
    tables::Ordered,
    tree::{InOrderBuilder, Style, Tree},
};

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
    /// For each node of the derivation, its index in the tree, or [`SPLICED`].
    phrases: Vec<u32>,
}

const SPLICED: u32 = u32::MAX;

impl Bracketed {
    /// For each node of the derivation, its index in the tree, unless it was spliced out.
    pub fn phrases(&self) -> impl Iterator<Item = Option<usize>> {
        self.phrases.iter().map(|&index| (index != SPLICED).then_some(index as usize))
    }
}

/// What stands below a phrase: a word at a position, or a node of the derivation.
#[derive(Clone, Copy)]
enum BelowPhrase {
    Word(WordId, usize),
    Phrase(usize),
}

impl Derivation {
    pub fn bracketed(&self, rules: &RuleSet, side: Side, how: &impl Bracketing) -> Bracketed {
        let walk = Walk { derivation: self, rules, side, how };
        let label = |node| how.label(&rules[walk.rule(node).head].name);
        let root = walk.root();
        let mut builder = InOrderBuilder::new(how.style(), label(root));
        let mut phrases = vec![SPLICED; self.len()];
        phrases[root] = 0;
        let mut childless = vec![root];
        let mut constituents = Vec::new();
        let mut waiting = Vec::new();
        while let Some(parent) = childless.pop() {
            walk.list_constituents(parent, &mut constituents, &mut waiting);
            builder.start(phrases[parent] as usize);
            for constituent in constituents.drain(..) {
                match constituent {
                    BelowPhrase::Word(word, position) => {
                        let word = self.spelling(&rules[word], position);
                        builder.add(how.leaf(word, position), Some(position));
                    }
                    BelowPhrase::Phrase(node) => {
                        phrases[node] = builder.add(label(node), None) as u32;
                        childless.push(node);
                    }
                }
            }
        }
        Bracketed { tree: builder.finish(), phrases }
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

    /// Lists what stands right below a phrase, string by string.
    ///
    /// Discbracket notation orders these by their first words, and puts those without words last.
    fn list_constituents(&self, phrase: usize, found: &mut Vec<BelowPhrase>, waiting: &mut Vec<BelowPhrase>) {
        let open = |node, waiting: &mut Vec<BelowPhrase>| {
            let first = waiting.len();
            self.parts(node).for_each(|part| waiting.push(part));
            waiting[first..].reverse();
        };
        open(phrase, waiting);
        while let Some(constituent) = waiting.pop() {
            match constituent {
                BelowPhrase::Phrase(node) if self.is_spliced(node) => open(node, waiting),
                _ => found.push(constituent),
            }
        }
        if self.how.style() == Style::Discbracket {
            found.order_by_key(|&constituent| self.first_word(constituent).unwrap_or(usize::MAX));
        }
    }

    fn first_word(&self, constituent: BelowPhrase) -> Option<usize> {
        match constituent {
            BelowPhrase::Word(_, position) => Some(position),
            BelowPhrase::Phrase(node) => {
                let spans = &self.derivation.spans(node)[self.strings(node)];
                spans.iter().filter(|span| !Range::is_empty(span)).map(|span| span.start).min()
            }
        }
    }

    /// The words and children of one rule.
    fn parts(&self, node: usize) -> impl Iterator<Item = BelowPhrase> {
        let pieces =
            self.strings(node).flat_map(move |string| self.derivation.pieces(self.rules, node, string));
        let part = move |(piece, position)| match piece {
            Piece::Word(word) => Some(BelowPhrase::Word(word, position)),
            Piece::Child { child, string } => {
                let child = self.derivation.children(node)[usize::from(child)];
                (self.strings(child).start == usize::from(string)).then_some(BelowPhrase::Phrase(child))
            }
        };
        pieces.filter_map(part)
    }
}
