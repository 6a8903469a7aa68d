//! Trees of any dimension, taken apart into local trees: each node with its child structure in the highest dimension.
//!
//! The 3-d tree `S(~,~,T[1](~,a,~))` has these:
//!
//! ```text
//! S    T[1](~,a)
//! T    none
//! a    none, and it is a word: no node with its label has a successor in dimension 2 or above
//! ```

use crate::{Error, Node, Numbered, OrderedMap, Result, Tree, latent::Corpus, limits::size, tree::Style};

/// A node of a child structure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct StructureNode {
    /// Indexes [`LocalTrees::labels`].
    pub label: usize,
    /// A bit for each dimension in which it has a successor, the highest aside. Bit 0 is for dimension 1.
    pub links: u64,
    pub spine: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum ObservedLocalTree {
    /// The nodes of the structure are in threaded order. There are none if the node has no children.
    Node { label: usize, structure: Vec<StructureNode> },
    /// Stands above each tree, and has the label of its root.
    Root(usize),
}

#[derive(Clone, Default)]
pub(super) struct LocalTrees {
    /// That of the first tree.
    pub dimension: Option<usize>,
    /// Each with whether it is a treebank's word, which may be spelt as a tag is.
    pub labels: Numbered<(String, bool)>,
    pub is_nonterminal: Vec<bool>,
    pub counts: OrderedMap<ObservedLocalTree, u64>,
    /// If they are to be kept: the local trees of tree after tree, each before those of its structure's nodes.
    pub preorder: Option<Vec<u32>>,
    bytes: usize,
}

impl LocalTrees {
    pub fn new(keeps_trees: bool) -> Self {
        Self { preorder: keeps_trees.then(Vec::new), ..Self::default() }
    }

    pub fn add(&mut self, tree: &Tree) -> Result<()> {
        self.check(tree)?;
        let dimension = *self.dimension.insert(tree.dimension());
        let root = self.label(tree.root());
        self.count(ObservedLocalTree::Root(root));
        let mut waiting = vec![tree.root()];
        while let Some(node) = waiting.pop() {
            let label = self.label(node);
            // In one dimension every label is a word, and yet each node takes a line.
            self.is_nonterminal[label] |= dimension == 1 || node.successors().any(|(link, _)| link > 1);
            let children = node.child_structure();
            let structure_node = |child: &Node<'_>| StructureNode {
                label: self.label(*child),
                links: child.links_within_structure(),
                spine: child.spine_length(),
            };
            let structure = children.iter().map(structure_node).collect();
            self.count(ObservedLocalTree::Node { label, structure });
            waiting.extend(children.into_iter().rev());
        }
        Ok(())
    }

    fn check(&self, tree: &Tree) -> Result<()> {
        let dimension = tree.dimension();
        let why = if let Some(first) = self.dimension.filter(|&first| first != dimension) {
            format!(
                "its dimension is {dimension}, but the first tree's is {first}; give the dimension of all"
            )
        } else if let Some((link, _)) = tree.root().successors().find(|&(link, _)| link < dimension) {
            let label = tree.root().label();
            format!(
                "the root `{label}` has a successor in dimension {link}, but an automaton's root has one only in \
                 dimension {dimension}; put a node above it"
            )
        } else if tree.style() == Style::Discbracket && tree.has_crossing_branches() {
            "branches cross in this tree, so it is not made of local trees; write its grammar as plcfrs or mcfg".into()
        } else {
            return Ok(());
        };
        Err(Error::wrong_input(why))
    }

    fn label(&mut self, node: Node<'_>) -> usize {
        let is_word = node.is_word() && node.successors().all(|(link, _)| link == 1);
        let (label, is_new) = self.labels.insert_full((node.label().to_owned(), is_word));
        if is_new {
            self.is_nonterminal.push(false);
            self.bytes += size::in_numbered::<String>() + node.label().len();
        }
        label
    }

    fn count(&mut self, local_tree: ObservedLocalTree) {
        let nodes =
            if let ObservedLocalTree::Node { structure, .. } = &local_tree { structure.len() } else { 0 };
        let entry = self.counts.entry(local_tree);
        if let Some(preorder) = &mut self.preorder {
            preorder.push(entry.index() as u32);
            self.bytes += Corpus::NODE_BYTES;
        }
        *entry.or_insert_with(|| {
            self.bytes += size::in_numbered::<ObservedLocalTree>() + nodes * size_of::<StructureNode>();
            0
        }) += 1;
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
