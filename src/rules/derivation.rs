//! A tree of rules, and where each one's strings fall in the sentence.
//!
//! The rules alone fix the spans, so no chart is needed. Lengths go up the tree, and then positions come down:
//!
//! ```text
//! node   rule                         lengths     spans
//! 0      S(x "b" y) <- A(x, y)        3           0..3
//! 1      A("a", "c")                  1, 1        0..1, 2..3
//! ```

use std::ops::Range;

use super::{Piece, RuleId, RuleSet, WordId};

/// Nodes are numbered in preorder, so the root is 0 and children come after their parent.
///
/// Positions count words from 0. The source and target of a synchronous grammar are each counted on their own.
#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    nodes: Vec<RuleUse>,
    children: Vec<usize>,
    spans: Vec<Range<usize>>,
    /// The input's words at the positions where a given tag took the place of the lexicon, by rising position.
    respelled: Vec<(usize, String)>,
}

/// A node. Its children and its spans end where those of the next node begin.
#[derive(Clone, Debug)]
struct RuleUse {
    rule: RuleId,
    first_child: u32,
    first_span: u32,
}

impl Derivation {
    /// `preorder` lists each rule before the subtrees of its children.
    pub fn new(rules: &RuleSet, preorder: &[RuleId]) -> Self {
        let mut derivation = Self {
            nodes: Vec::with_capacity(preorder.len()),
            children: Vec::with_capacity(preorder.len()),
            spans: Vec::with_capacity(preorder.len()),
            respelled: Vec::new(),
        };
        // The places in `children` that are not yet filled. In preorder, the next node fills the last of them.
        let mut vacant = Vec::new();
        for (node, &rule) in preorder.iter().enumerate() {
            if let Some(slot) = vacant.pop() {
                derivation.children[slot] = node;
            }
            let children = derivation.children.len()..derivation.children.len() + rules[rule].children.len();
            let spans = derivation.spans.len()..derivation.spans.len() + rules[rule].strings.len();
            derivation.children.resize(children.end, 0);
            derivation.spans.resize(spans.end, 0..0);
            vacant.extend(children.clone().rev());
            derivation.nodes.push(RuleUse {
                rule,
                first_child: children.start as u32,
                first_span: spans.start as u32,
            });
        }
        derivation.measure(rules);
        derivation.position(rules);
        derivation
    }

    /// Gives every span its length, as if it began at 0.
    fn measure(&mut self, rules: &RuleSet) {
        for node in (0..self.len()).rev() {
            for (string, pieces) in rules[self.rule(node)].strings.iter().enumerate() {
                let length = pieces.iter().map(|&piece| self.length(node, piece)).sum();
                self.spans[self.nodes[node].first_span as usize + string] = 0..length;
            }
        }
    }

    /// Moves every span to its place in the sentence, from the root down.
    fn position(&mut self, rules: &RuleSet) {
        for node in 0..self.len() {
            for (string, pieces) in rules[self.rule(node)].strings.iter().enumerate() {
                let mut at = self.spans(node)[string].start;
                for &piece in pieces {
                    let end = at + self.length(node, piece);
                    if let Some(slot) = self.span_slot(node, piece) {
                        self.spans[slot] = at..end;
                    }
                    at = end;
                }
            }
        }
    }

    fn span_slot(&self, node: usize, piece: Piece) -> Option<usize> {
        let Piece::Child { child, string } = piece else { return None };
        let child = self.children[self.nodes[node].first_child as usize + usize::from(child)];
        Some(self.nodes[child].first_span as usize + usize::from(string))
    }

    fn length(&self, node: usize, piece: Piece) -> usize {
        self.span_slot(node, piece).map_or(1, |slot| self.spans[slot].len())
    }

    /// Shows `token` at `position` in place of the rule's word. That is needed where the input gave the token a tag.
    pub fn respell(&mut self, position: usize, token: &str) {
        debug_assert!(self.respelled.last().is_none_or(|&(last, _)| last < position));
        self.respelled.push((position, token.to_owned()));
    }

    /// What a tree shows at `position`, where its rule has the terminal `word`.
    pub fn spelling<'a>(&'a self, word: &'a str, position: usize) -> &'a str {
        let found = self.respelled.binary_search_by_key(&position, |&(position, _)| position);
        found.map_or(word, |at| &self.respelled[at].1)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn rule(&self, node: usize) -> RuleId {
        self.nodes[node].rule
    }

    /// In the order of the rule's children.
    pub fn children(&self, node: usize) -> &[usize] {
        let end = self.nodes.get(node + 1).map_or(self.children.len(), |next| next.first_child as usize);
        &self.children[self.nodes[node].first_child as usize..end]
    }

    /// One for each string of the rule's head.
    pub fn spans(&self, node: usize) -> &[Range<usize>] {
        let end = self.nodes.get(node + 1).map_or(self.spans.len(), |next| next.first_span as usize);
        &self.spans[self.nodes[node].first_span as usize..end]
    }

    /// The pieces of one of a node's strings, each with the position where it starts.
    pub fn pieces<'a>(
        &'a self,
        rules: &'a RuleSet,
        node: usize,
        string: usize,
    ) -> impl Iterator<Item = (Piece, usize)> + 'a {
        rules[self.rule(node)].strings[string].iter().scan(
            self.spans(node)[string].start,
            move |at, &piece| {
                let start = *at;
                *at += self.length(node, piece);
                Some((piece, start))
            },
        )
    }

    /// The words of one of the root's strings.
    pub fn words(&self, rules: &RuleSet, string: usize) -> Vec<WordId> {
        let mut words = Vec::new();
        let mut open = vec![(0, rules[self.rule(0)].strings[string].iter())];
        while let Some((node, pieces)) = open.last_mut() {
            match pieces.next() {
                None => drop(open.pop()),
                Some(&Piece::Word(word)) => words.push(word),
                Some(&Piece::Child { child, string }) => {
                    let child = self.children(*node)[usize::from(child)];
                    open.push((child, rules[self.rule(child)].strings[usize::from(string)].iter()));
                }
            }
        }
        words
    }
}
