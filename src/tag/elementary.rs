//! Elementary trees.

use super::lexicon::Word;
use crate::features::{CATEGORY, Frozen, Graph, Name, Value};
use crate::text::{Place, Report};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Inner,
    /// Stands above the word that selects the tree.
    Anchor,
    /// Stands above this word, unless the lexicon gives it another.
    CoAnchor(Word),
    Word(Word),
    Substitution,
    Foot,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    pub adjoinable: bool,
    /// What the lexicon calls it.
    pub name: Option<Name>,
    /// The category of its top, if the tree alone settles it.
    pub category: Option<Name>,
    pub place: Place,
    parent: Option<usize>,
    /// Its rank among its siblings, from 1.
    rank: usize,
    /// The first node after its subtree.
    end: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Elementary {
    pub name: String,
    /// In preorder.
    pub nodes: Vec<Node>,
    pub foot: Option<usize>,
    pub anchors: Vec<usize>,
    /// The roots are those of [`Sides`].
    pub features: Frozen,
}

impl Elementary {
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

    pub fn named(&self, name: Name) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(move |&node| self.nodes[node].name == Some(name))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Top,
    Bottom,
}

/// The feature structures of one use of a tree: the top and the bottom of each node, then the tree's interface.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sides(pub Vec<Value>);

impl Sides {
    pub fn of(&self, node: usize, side: Side) -> Value {
        self.0[2 * node + side as usize]
    }

    pub fn interface(&self) -> Value {
        self.0[self.0.len() - 1]
    }
}

/// A tree that is being read, in the order its brackets are written.
#[derive(Debug, Default)]
pub(crate) struct Draft {
    nodes: Vec<Node>,
    sides: Sides,
    /// The nodes not yet closed, each with its number of children so far.
    open: Vec<(usize, usize)>,
}

impl Draft {
    /// Starts a node, and gives it so that the reader can fill in the rest.
    pub fn open(&mut self, kind: Kind, sides: [Value; 2], place: Place) -> &mut Node {
        let (parent, rank) = self.open.last_mut().map_or((None, 0), |(parent, children)| {
            *children += 1;
            (Some(*parent), *children)
        });
        let adjoinable = matches!(kind, Kind::Inner | Kind::Anchor | Kind::CoAnchor(_));
        let node = self.nodes.len();
        self.open.push((node, 0));
        self.sides.0.extend(sides);
        self.nodes.push(Node { kind, adjoinable, name: None, category: None, place, parent, rank, end: 0 });
        &mut self.nodes[node]
    }

    pub fn close(&mut self) {
        if let Some((node, _)) = self.open.pop() {
            self.nodes[node].end = self.nodes.len();
        }
    }

    pub fn is_closed(&self) -> bool {
        self.open.is_empty()
    }

    pub fn finish(
        self,
        name: &str,
        interface: Option<Value>,
        graph: &mut Graph,
        report: &mut Report,
    ) -> Elementary {
        let Self { mut nodes, mut sides, .. } = self;
        let (mut foot, mut anchors) = (None, Vec::new());
        for (index, node) in nodes.iter_mut().enumerate() {
            let category = graph.get(sides.of(index, Side::Top), CATEGORY);
            if let Some(Value::Atom(category)) = category.map(|value| graph.resolve(value)) {
                node.category = Some(category);
            }
            if node.kind != Kind::Inner && node.end > index + 1 {
                report.error(
                    node.place.clone(),
                    "an anchor, a foot, a word or a substitution node has no children",
                );
            }
            match node.kind {
                Kind::Anchor => anchors.push(index),
                Kind::Foot if foot.replace(index).is_some() => {
                    report.error(node.place.clone(), format!("tree `{name}` already has a foot"));
                }
                _ => {}
            }
        }
        sides.0.push(graph.side(None, interface));
        Elementary { name: name.to_owned(), nodes, foot, anchors, features: graph.freeze(&sides.0) }
    }
}
