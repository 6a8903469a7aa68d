//! Elementary trees, as flat lists of nodes.
//!
//! ```text
//! S { NP! VP { V+ } }     node   0  1    2   3
//!                         label  S  NP!  VP  V+
//!                         end    4  2    4   4      so the children of S are 1, and then `end` of 1
//! ```

use crate::{
    features::{Frozen, NameId, Value},
    text::Place,
};

/// An index into the lexicon's words, or the empty word.
pub(crate) type Word = Option<usize>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeKind {
    Inner,
    /// Stands above the word that selects the tree.
    Anchor,
    /// Stands above this word, unless the lexicon gives it another.
    CoAnchor(Word),
    Word(Word),
    Substitution,
    Foot,
}

impl NodeKind {
    /// The word that the tree itself puts here.
    pub fn own_word(self) -> Word {
        match self {
            Self::CoAnchor(word) | Self::Word(word) => word,
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ElementaryNode {
    pub kind: NodeKind,
    pub adjoinable: bool,
    /// Some tree must adjoin here.
    pub obligatory: bool,
    /// Only the trees of this [set](super::Lexicon::adjunction_sets) may adjoin here.
    pub selective: Option<usize>,
    /// What the lexicon calls it.
    pub name: Option<NameId>,
    /// The category of its top, if the tree alone determines it. A foot's may be only its label.
    pub category: Option<NameId>,
    pub place: Place,
    pub(super) parent: Option<usize>,
    /// Its rank among its siblings, from 1.
    pub(super) rank: usize,
    /// The first node after its subtree.
    pub(super) end: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Elementary {
    pub name: String,
    /// In preorder.
    pub nodes: Vec<ElementaryNode>,
    pub foot: Option<usize>,
    pub anchors: Vec<usize>,
    /// The nodes that are a word, or stand above one.
    pub leaves: Vec<usize>,
    /// The index in `leaves` of the main anchor, which takes the tag for this tree: the first anchor, else the first
    /// word.
    pub lead: Option<usize>,
    /// Nodes that its equations name though it lacks them. They are numbered after the real ones, and only pass
    /// values on.
    pub absent: Vec<NameId>,
    /// In a context-free grammar, earlier rules that may turn out the same as this one once their variables are
    /// bound. Where one does, this rule is not used, so that the phrase counts once.
    pub overlapping: Vec<usize>,
    /// The roots are those of [`NodeSides`].
    pub features: Frozen,
}

impl Elementary {
    pub fn place(&self) -> &Place {
        &self.nodes[0].place
    }

    pub fn category(&self) -> Option<NameId> {
        self.nodes[0].category
    }

    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let within = move |&child: &usize| child < self.nodes[node].end;
        std::iter::successors(Some(node + 1).filter(within), move |&child| {
            Some(self.nodes[child].end).filter(within)
        })
    }

    /// Its Gorn address: `0` for the root, `2.1` for the first child of the root's second child.
    pub fn address(&self, node: usize) -> String {
        let upwards = std::iter::successors(Some(node), |&node| self.nodes[node].parent);
        let mut ranks: Vec<String> =
            upwards.take_while(|&node| node > 0).map(|node| self.nodes[node].rank.to_string()).collect();
        ranks.reverse();
        if ranks.is_empty() { "0".to_owned() } else { ranks.join(".") }
    }

    pub fn named(&self, name: NameId) -> impl Iterator<Item = usize> {
        let names = self.nodes.iter().map(|node| node.name).chain(self.absent.iter().copied().map(Some));
        names.enumerate().filter(move |&(_, own)| own == Some(name)).map(|(node, _)| node)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NodeSide {
    Top,
    Bottom,
}

/// The feature structures of one use of a tree: the top and the bottom of each node, then the tree's interface.
#[derive(Clone, Debug, Default)]
pub(crate) struct NodeSides(pub Vec<Value>);

impl NodeSides {
    pub fn of(&self, node: usize, side: NodeSide) -> Value {
        self.0[2 * node + side as usize]
    }

    pub fn interface(&self) -> Value {
        self.0[self.0.len() - 1]
    }
}
