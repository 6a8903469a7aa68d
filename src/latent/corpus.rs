//! The derivations to learn from. Their rules are given, and only the states are hidden.

use std::ops::Range;

use smallvec::SmallVec;

use crate::limits::size;

/// The symbol at the root of every derivation. It keeps its one state.
pub(crate) const START: usize = 0;

/// A rule of symbols without states.
#[derive(Clone, Debug)]
pub(crate) struct BaseRule {
    pub head: usize,
    pub children: SmallVec<[usize; 2]>,
    /// For a word's rule, its narrowest class. If one of a symbol's rules has a class, then all have.
    pub class: Option<usize>,
}

/// Words of one tag that are likely to have the same states, such as the nouns that end in `s`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordClass {
    pub tag: usize,
    /// An earlier class of the same tag, which holds this one.
    pub wider: Option<usize>,
}

/// A node of a derivation: one use of a rule.
#[derive(Clone, Copy)]
pub(super) struct CorpusNode {
    pub rule: u32,
    /// The rule's head, which is needed too often to be looked up.
    pub head: u32,
    /// How many nodes its subtree has, itself included.
    pub size: u32,
}

pub(crate) struct Corpus {
    pub symbols: usize,
    pub rules: Vec<BaseRule>,
    pub classes: Vec<WordClass>,
    /// How often each rule is used; at least once.
    pub uses: Vec<f32>,
    /// Tree after tree, each in preorder.
    pub(super) nodes: Vec<CorpusNode>,
}

impl BaseRule {
    /// The head, and then the children.
    pub fn symbols(&self) -> impl Iterator<Item = usize> + Clone {
        std::iter::once(self.head).chain(self.children.iter().copied())
    }
}

impl Corpus {
    /// The memory for one node: in the list that is given to [`Self::new`], and in the corpus.
    pub const NODE_BYTES: usize = size::in_vec::<u32>() + size_of::<CorpusNode>();

    /// `preorder` has the rules of tree after tree, each before the subtrees of its children.
    pub fn new(symbols: usize, rules: Vec<BaseRule>, classes: Vec<WordClass>, preorder: &[u32]) -> Self {
        let mut uses = vec![0usize; rules.len()];
        let mut nodes: Vec<_> = preorder
            .iter()
            .map(|&rule| CorpusNode { rule, head: rules[rule as usize].head as u32, size: 1 })
            .collect();
        for node in (0..nodes.len()).rev() {
            let rule = nodes[node].rule as usize;
            uses[rule] += 1;
            for &symbol in &rules[rule].children {
                let child = nodes[node + nodes[node].size as usize];
                debug_assert_eq!(rules[child.rule as usize].head, symbol);
                nodes[node].size += child.size;
            }
        }
        let uses = uses.into_iter().map(|count| count as f32).collect();
        Self { symbols, rules, classes, uses, nodes }
    }

    /// Runs of whole trees that can be counted side by side. They do not depend on the number of threads, so neither
    /// does the rounding of their sums.
    pub(super) fn shards(&self) -> Vec<Range<usize>> {
        // Each shard has tables of its own to clear and to add up, which must not cost as much as its trees.
        const MIN_SHARD_NODES: usize = 1 << 16;
        const MAX_SHARDS: usize = 16;
        let count = (self.nodes.len() / MIN_SHARD_NODES).clamp(1, MAX_SHARDS);
        let wanted = self.nodes.len().div_ceil(count);
        let mut shards = Vec::new();
        let mut shard = 0..0;
        for tree in self.trees(0..self.nodes.len()) {
            shard.end += tree.len();
            if shard.len() >= wanted || shard.end == self.nodes.len() {
                shards.push(shard.clone());
                shard.start = shard.end;
            }
        }
        shards
    }

    pub(super) fn trees(&self, shard: Range<usize>) -> impl Iterator<Item = &[CorpusNode]> {
        let mut rest = &self.nodes[shard];
        std::iter::from_fn(move || rest.split_off(..rest.first()?.size as usize))
    }
}
