//! What there is to draw, whatever the format.

use super::{steps::NumberedStep, walk::words};
use crate::{
    rules::{Annotation, Sketch},
    tree::Tree,
};

/// A tree, or one parse.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub caption: Option<String>,
    pub kind: FigureKind,
    pub tree: Tree,
    /// For each node, or empty.
    pub annotations: Vec<Annotation>,
    pub target: Option<TargetSide>,
    pub steps: Vec<NumberedStep>,
}

/// What a figure's tree is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FigureKind {
    /// The tree of a whole sentence.
    Whole,
    /// Which elementary tree went where, in a TAG.
    Derivation,
    /// One of a grammar's own trees.
    GrammarTree,
    /// A local tree that does not say where its head is, and so has no spine to show.
    HeadlessLocalTree,
}

/// The other half of a synchronous parse or rule.
#[derive(Clone, Debug)]
pub(crate) struct TargetSide {
    pub tree: Tree,
    /// The source and target node of each pair of linked phrases.
    pub links: Vec<[usize; 2]>,
    /// The source and target position of each pair of aligned words.
    pub alignment: Vec<(usize, usize)>,
}

impl Figure {
    pub fn of(tree: Tree, kind: FigureKind) -> Self {
        Self { caption: None, kind, tree, annotations: Vec::new(), target: None, steps: Vec::new() }
    }

    pub fn of_sketch(sketch: Sketch, kind: FigureKind) -> Self {
        Self { annotations: sketch.annotations, ..Self::of(sketch.tree, kind) }
    }

    /// The source and target node of each pair of aligned words.
    pub(super) fn aligned_nodes(&self) -> Vec<[usize; 2]> {
        let Some(target) = &self.target else { return Vec::new() };
        let [above, below] = [&self.tree, &target.tree].map(words);
        let nodes = |&(from, to): &(usize, usize)| Some([above.get(from)?.index(), below.get(to)?.index()]);
        target.alignment.iter().filter_map(nodes).collect()
    }
}
