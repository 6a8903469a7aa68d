//! Typed indexes, and the flat tables that they index.

use std::ops::Range;

/// Declares `u32` newtypes that index a `Vec`.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            #[inline(always)]
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    )*};
}
pub(crate) use ids;

/// A list for each number below some count, all in one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Groups<T> {
    starts: Vec<u32>,
    members: Vec<T>,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Self { starts: vec![0; 2], members: Vec::new() }
    }
}

impl<T: Copy + Default> Groups<T> {
    /// Members keep their order within a group.
    pub fn new(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0u32; count + 2];
        pairs.clone().for_each(|(group, _)| starts[group + 2] += 1);
        for group in 2..starts.len() {
            starts[group] += starts[group - 1];
        }
        let mut members = vec![T::default(); starts[count + 1] as usize];
        pairs.for_each(|(group, member)| {
            members[starts[group + 1] as usize] = member;
            starts[group + 1] += 1;
        });
        Self { starts, members }
    }

    /// How many groups there are.
    pub fn len(&self) -> usize {
        self.starts.len() - 2
    }

    /// Those of all the groups, one group after another.
    pub fn members(&self) -> &[T] {
        &self.members
    }

    pub fn each_mut(&mut self, mut change: impl FnMut(&mut [T])) {
        for ends in self.starts[..self.starts.len() - 1].windows(2) {
            change(&mut self.members[ends[0] as usize..ends[1] as usize]);
        }
    }

    #[inline]
    pub fn of(&self, group: usize) -> &[T] {
        &self.members[self.starts[group] as usize..self.starts[group + 1] as usize]
    }
}

/// A range that is stored in half the space.
#[inline(always)]
pub(crate) fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// The strongly connected components of a graph, each after all those that it depends on.
///
/// An edge `(a, b)` says that `a` depends on `b`.
pub(crate) fn components(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = petgraph::graph::DiGraph::<(), ()>::with_capacity(nodes, 0);
    (0..nodes).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges.map(|(a, b)| (a as u32, b as u32)));
    // Kosaraju's algorithm, because petgraph's Tarjan recurses.
    let found = petgraph::algo::kosaraju_scc(&graph);
    found.into_iter().map(|members| members.into_iter().map(|node| node.index()).collect()).collect()
}
