//! Elementary trees.

use super::lexicon::{Lexicon, Word};
use crate::{
    features::{CATEGORY, Frozen, Graph, Name, Value},
    text::Place,
};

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

impl Kind {
    /// The word that the tree itself puts here.
    pub fn own_word(self) -> Word {
        match self {
            Self::CoAnchor(word) | Self::Word(word) => word,
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    pub adjoinable: bool,
    /// Some tree must adjoin here.
    pub obligatory: bool,
    /// What the lexicon calls it.
    pub name: Option<Name>,
    /// The category of its top, if the tree alone settles it. A foot's may be only its label.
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
    /// The nodes that are a word, or stand above one.
    pub leaves: Vec<usize>,
    /// Which of the leaves a tag for this tree belongs to: the first anchor, else the first word.
    pub lead: Option<usize>,
    /// Nodes that its equations name though it lacks them. They are numbered after the real ones, and only pass
    /// values on.
    pub absent: Vec<Name>,
    /// In a context-free grammar, earlier rules that may turn out the same as this one once their variables are
    /// bound. Where one does, this rule is not used, so that the phrase counts once.
    pub rivals: Vec<usize>,
    /// The roots are those of [`Sides`].
    pub features: Frozen,
}

impl Elementary {
    pub fn place(&self) -> &Place {
        &self.nodes[0].place
    }

    pub fn category(&self) -> Option<Name> {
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

    pub fn named(&self, name: Name) -> impl Iterator<Item = usize> {
        let names = self.nodes.iter().map(|node| node.name).chain(self.absent.iter().copied().map(Some));
        names.enumerate().filter(move |&(_, own)| own == Some(name)).map(|(node, _)| node)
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
    absent: Vec<Name>,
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
        self.nodes.push(Node {
            kind,
            adjoinable,
            obligatory: false,
            name: None,
            category: None,
            place,
            parent,
            rank,
            end: 0,
        });
        &mut self.nodes[node]
    }

    pub fn close(&mut self) {
        if let Some((node, _)) = self.open.pop() {
            self.nodes[node].end = self.nodes.len();
        }
    }

    /// The nodes so far.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_closed(&self) -> bool {
        self.open.is_empty()
    }

    /// A side of the node called `name`, once all nodes are closed. If there is none, it is [absent](Elementary::absent).
    pub fn side_named(&mut self, name: Name, side: Side, graph: &mut Graph) -> Value {
        debug_assert!(self.is_closed());
        let mut names = self.nodes.iter().map(|node| node.name).chain(self.absent.iter().copied().map(Some));
        let node = names.position(|own| own == Some(name)).unwrap_or(self.nodes.len() + self.absent.len());
        if node == self.nodes.len() + self.absent.len() {
            self.absent.push(name);
            self.sides.0.extend([graph.variable(), graph.variable()]);
        }
        self.sides.of(node, side)
    }

    /// Adds the tree to the lexicon, with whatever is wrong with its shape, and gives its number.
    pub fn finish(
        self,
        name: &str,
        interface: Option<Value>,
        graph: &mut Graph,
        lexicon: &mut Lexicon,
    ) -> usize {
        let Self { mut nodes, mut sides, absent, .. } = self;
        let number = lexicon.trees.len();
        let mut foot = None;
        for (index, node) in nodes.iter_mut().enumerate() {
            let category = graph.get(sides.of(index, Side::Top), CATEGORY);
            if let Some(Value::Atom(category)) = category.map(|value| graph.resolve(value)) {
                node.category = Some(category);
            }
            let mut fault = |message: String| lexicon.faults.push((number, node.place.clone(), message));
            if node.kind != Kind::Inner && node.end > index + 1 {
                fault("an anchor, a foot, a word or a substitution node has no children".to_owned());
            }
            if node.kind == Kind::Foot && foot.replace(index).is_some() {
                fault(format!("tree `{name}` already has a foot"));
            }
        }
        let of_kind = |test: fn(Kind) -> bool| {
            (0..nodes.len()).filter(|&node| test(nodes[node].kind)).collect::<Vec<_>>()
        };
        let anchors = of_kind(|kind| kind == Kind::Anchor);
        let leaves = of_kind(|kind| matches!(kind, Kind::Anchor | Kind::CoAnchor(_) | Kind::Word(_)));
        let first_anchor = leaves.iter().position(|&leaf| nodes[leaf].kind == Kind::Anchor);
        let lead =
            first_anchor.or_else(|| leaves.iter().position(|&leaf| nodes[leaf].kind.own_word().is_some()));
        sides.0.push(graph.side(None, interface));
        let features = graph.freeze(&sides.0);
        lexicon.trees.push(Elementary {
            name: name.to_owned(),
            nodes,
            foot,
            anchors,
            leaves,
            lead,
            absent,
            rivals: Vec::new(),
            features,
        });
        number
    }
}
