//! A tree with what only its grammar knows about its nodes, for pictures.

use crate::tree::{Brackets, Tree};

/// An elementary tree, a local tree, or a TAG's derivation tree.
pub(crate) struct Sketch {
    pub tree: Tree,
    /// For each node.
    pub annotations: Vec<Annotation>,
}

/// What a picture shows of a node besides its label.
#[derive(Clone, Debug, Default)]
pub(crate) struct Annotation {
    pub role: Option<LeafRole>,
    /// Tells nodes of one label apart, as in NP₀.
    pub subscript: String,
    /// `NA` where nothing adjoins, and `OA` where something must.
    pub constraint: Option<&'static str>,
    /// In a derivation tree, the words of the elementary tree.
    pub anchors: Vec<String>,
    /// In a derivation tree, where the elementary tree went.
    pub site: Option<AttachmentSite>,
}

/// What a leaf of an elementary tree waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LeafRole {
    Foot,
    Substitution,
    Anchor,
}

/// The node of an elementary tree that another was attached at.
#[derive(Clone, Debug)]
pub(crate) struct AttachmentSite {
    /// Its Gorn address.
    pub address: String,
    pub is_adjunction: bool,
}

impl Sketch {
    /// Each of `annotated` has a number from [`Brackets::open`].
    pub fn of_brackets(brackets: Brackets, annotated: Vec<(usize, Annotation)>) -> Self {
        let (tree, indices) = brackets.finish_numbered();
        let mut annotations = vec![Annotation::default(); tree.len()];
        for (number, annotation) in annotated {
            annotations[indices[number]] = annotation;
        }
        Self { tree, annotations }
    }
}
