//! A treebank's trees as derivations of its X-bar grammar, which has no context marks. That is
//! where learning hidden states starts.
//!
//! A phrase takes its children from left to right, through a helper that remembers nothing but the phrase's label:
//!
//! ```text
//! (NP (D a) (A big) (A grey) (N owl))      NP -> NP|<> N      NP|<> -> NP|<> A      NP|<> -> D A
//! ```

use smallvec::{SmallVec, smallvec};

use super::{
    categories::{CategoryId, TaggedWord, TreeParts, left_side},
    strings_bytes,
};
use crate::{
    Map, Numbered, Result,
    latent::{Corpus, START},
    limits::{GrowingMemory, size},
    rules::Strings,
    treebank::annotation::WordRuns,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum XBarSymbol {
    /// The wrapper of a whole tree.
    Start,
    Node(CategoryId),
    /// Some children of a phrase, which have so many strings.
    Helper {
        phrase: CategoryId,
        fanout: usize,
    },
}

/// Symbols are numbered as in [`BinarisedTrees::symbols`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum XBarRule {
    Phrase { head: usize, children: SmallVec<[usize; 2]>, strings: Strings },
    Word { tag: usize, word: String },
}

#[derive(Clone)]
pub(super) struct BinarisedTrees {
    pub symbols: Numbered<XBarSymbol>,
    pub rules: Numbered<XBarRule>,
    /// The rules of tree after tree, each before the subtrees of its children.
    pub preorder: Vec<u32>,
}

/// A node of a binarised tree.
struct BinaryNode {
    symbol: XBarSymbol,
    spans: WordRuns,
    /// These are earlier nodes. A tag has none.
    children: SmallVec<[usize; 2]>,
    strings: Option<Strings>,
}

impl Default for BinarisedTrees {
    fn default() -> Self {
        const _: () = assert!(START == 0);
        Self {
            symbols: Numbered::from_iter([XBarSymbol::Start]),
            rules: Numbered::default(),
            preorder: Vec::new(),
        }
    }
}

impl BinarisedTrees {
    pub fn add(&mut self, tree: &TreeParts<'_>, memory: &mut GrowingMemory<'_>) -> Result<()> {
        let nodes = binarise(tree, memory)?;
        let mut waiting = Vec::from_iter(nodes.len().checked_sub(1));
        while let Some(node) = waiting.pop() {
            let BinaryNode { symbol, spans, children, strings } = &nodes[node];
            let mut number = |symbol| self.symbols.insert_full(symbol).0;
            let head = number(*symbol);
            let rule = match strings.clone() {
                Some(strings) => {
                    let children = children.iter().map(|&child| number(nodes[child].symbol)).collect();
                    XBarRule::Phrase { head, children, strings }
                }
                None => XBarRule::Word { tag: head, word: tree.words[spans[0].start].text.to_owned() },
            };
            self.preorder.push(self.rules.insert_full(rule).0 as u32);
            waiting.extend(children.iter().rev());
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        // The corpus has a copy of each rule.
        self.preorder.len() * Corpus::NODE_BYTES + 2 * self.rules.len() * size::in_numbered::<XBarRule>()
    }
}

/// The tags are the first nodes, and the root is the last.
fn binarise(tree: &TreeParts<'_>, memory: &mut GrowingMemory<'_>) -> Result<Vec<BinaryNode>> {
    let tag = |(position, word): (usize, &TaggedWord<'_>)| BinaryNode {
        symbol: XBarSymbol::Node(word.tag),
        spans: std::iter::once(position..position + 1).collect(),
        children: SmallVec::new(),
        strings: None,
    };
    let mut nodes: Vec<_> = tree.words.iter().enumerate().map(tag).collect();
    // For each word, the highest node so far that begins with it. A phrase comes after its parent, so in reverse order
    // those are its children.
    let mut highest: Map<usize, usize> = Map::default();
    for phrase in tree.phrases.iter().rev() {
        let node_at = |start: usize| highest.get(&start).copied().unwrap_or(start);
        let children: Vec<_> = phrase.children.iter().map(|(_, spans)| node_at(spans[0].start)).collect();
        let mut joined: SmallVec<[usize; 2]> = smallvec![children[0]];
        for taken in 1..children.len().max(2) {
            joined.extend(children.get(taken).copied());
            let (strings, spans) =
                left_side(&joined.iter().map(|&child| &nodes[child].spans).collect::<Vec<_>>())?;
            memory.add(size::in_vec::<BinaryNode>() + strings_bytes(&strings))?;
            let symbol = match phrase.parent {
                _ if taken + 1 < children.len() => {
                    XBarSymbol::Helper { phrase: phrase.category, fanout: spans.len() }
                }
                Some(_) => XBarSymbol::Node(phrase.category),
                None => XBarSymbol::Start,
            };
            let children = std::mem::replace(&mut joined, smallvec![nodes.len()]);
            nodes.push(BinaryNode { symbol, spans, children, strings: Some(strings) });
        }
        highest.insert(phrase.children[0].1[0].start, nodes.len() - 1);
    }
    Ok(nodes)
}
