//! An automaton's lines as they are written, before their names have meanings.
//!
//! A large automaton has a million lines, but few different shapes of child structure. So a line keeps only its
//! names, and shares the links between them, its *topology*, with every line that looks alike. `S S X(~,a(b))` and
//! `T T Y(~,c(d))` have one topology.

use std::{ops::Range, sync::Arc};

use crate::{
    Numbered, Tree,
    limits::size,
    tables::ids,
    text::{Place, Source},
    tree::Draft,
    weight::Weight,
};

ids! {
    /// Indexes [`LineListing::names`].
    AutNameId
    /// Indexes [`LineListing::lines`]. It is also the number of the line's production.
    LineId
    /// Indexes [`LineListing::topologies`].
    TopologyId
}

pub(crate) struct LineListing {
    pub source: Arc<Source>,
    pub dimension: usize,
    pub empty_name: Option<String>,
    /// The text of every label, state and name.
    pub names: Numbered<Box<str>>,
    /// The labels of the nodes that a derived tree replaces with their children.
    pub spliced: Numbered<AutNameId>,
    pub lines: Vec<AutLine>,
    /// The nodes of all child structures, line after line, each in threaded order.
    pub nodes: Vec<NamedNode>,
    /// Trees without labels. They have the automaton's dimension, but no successor in that dimension.
    pub topologies: Vec<Tree>,
    topology_numbers: Numbered<Box<[TopologyNode]>>,
}

pub(crate) struct AutLine {
    pub label: AutNameId,
    pub state: AutNameId,
    pub structure: Option<ChildStructure>,
    pub weight: Weight,
    /// Where the line stands in the source, with its weight.
    pub bytes: Range<usize>,
    /// Where it ends without its weight.
    pub body_end: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct ChildStructure {
    pub topology: TopologyId,
    /// `W -> X(Y, Z)` written flat has Y for its head in `topology`, and here Z, for when Z is left open.
    pub second_head: Option<TopologyId>,
    pub form: LineForm,
    /// Indexes [`LineListing::nodes`].
    pub first_node: u32,
}

/// How a child structure is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineForm {
    /// `X a b`
    Flat,
    /// `X(~,a(b))`
    Threaded,
    /// `(X a b)`
    Brackets,
}

/// A node of a child structure.
#[derive(Clone)]
pub(crate) struct NamedNode {
    pub name: AutNameId,
    pub quoted: bool,
    /// Where the name stands, counted from the start of its line.
    pub bytes: Range<u32>,
}

/// A node of a topology.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TopologyNode {
    /// The node whose successor this is, and in which dimension.
    pub parent: Option<(usize, usize)>,
    pub spine: usize,
}

impl LineListing {
    pub fn new(source: &Arc<Source>, dimension: usize, empty_name: Option<&str>) -> Self {
        Self {
            source: Arc::clone(source),
            dimension,
            empty_name: empty_name.map(str::to_owned),
            names: Numbered::default(),
            spliced: Numbered::default(),
            lines: Vec::new(),
            nodes: Vec::new(),
            topologies: Vec::new(),
            topology_numbers: Numbered::default(),
        }
    }

    pub fn add_name(&mut self, text: &str) -> AutNameId {
        self.find_name(text).unwrap_or_else(|| AutNameId::new(self.names.insert_full(text.into()).0))
    }

    /// Marks a label for derived trees to leave out, and tells whether the listing has that name.
    pub fn splice(&mut self, label: &str) -> bool {
        let name = self.find_name(label);
        self.spliced.extend(name);
        name.is_some()
    }

    pub fn find_topology(&self, nodes: &[TopologyNode]) -> Option<TopologyId> {
        self.topology_numbers.get_index_of(nodes).map(TopologyId::new)
    }

    /// `nodes` must be a well-formed child structure, in threaded order.
    pub fn add_topology(&mut self, nodes: &[TopologyNode]) -> TopologyId {
        if let Some(known) = self.find_topology(nodes) {
            return known;
        }
        let mut draft = Draft::new(self.dimension);
        for (index, node) in nodes.iter().enumerate() {
            draft.add("");
            draft.set_spine(index, node.spine);
            if let Some((parent, dimension)) = node.parent {
                draft.link(parent, dimension, index);
            }
        }
        let finished = draft.finish(0);
        debug_assert!(finished.origins.is_sorted() && finished.shortened.is_empty());
        self.topologies.push(finished.tree);
        TopologyId::new(self.topology_numbers.insert_full(nodes.into()).0)
    }

    /// Returns the index of the first of them.
    pub fn add_nodes(&mut self, nodes: &[NamedNode]) -> u32 {
        let first = self.nodes.len() as u32;
        self.nodes.extend_from_slice(nodes);
        first
    }

    pub fn add_line(&mut self, line: AutLine) {
        self.lines.push(line);
    }

    /// Roughly what it holds, for the memory limit.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.lines[..]) + size_of_val(&self.nodes[..]) + self.names.len() * size::NAME
    }

    pub fn find_name(&self, text: &str) -> Option<AutNameId> {
        self.names.get_index_of(text).map(AutNameId::new)
    }

    pub fn text(&self, name: AutNameId) -> &str {
        &self.names[name.index()]
    }

    pub fn line_ids(&self) -> impl Iterator<Item = LineId> + Clone + use<> {
        (0..self.lines.len()).map(LineId::new)
    }

    pub fn nodes_of(&self, structure: ChildStructure) -> &[NamedNode] {
        &self.nodes[structure.first_node as usize..][..self.topologies[structure.topology].len()]
    }

    /// The line, with its weight.
    pub fn place(&self, line: LineId) -> Place {
        self.source.place_at(self.lines[line].bytes.clone())
    }

    /// The line's text, without its weight.
    pub fn body(&self, line: LineId) -> &str {
        let line = &self.lines[line];
        &self.source.text()[line.bytes.start..line.body_end]
    }
}
