//! Finds, among many feature structures, those that may unify with a given one. This is path indexing (Stickel 1989).
//!
//! ```text
//! members      0: [num=sg]   1: [num=pl]   2: [case=nom]
//! path `num`   sg: 0         pl: 1         no atom: 2
//! ```
//!
//! Only members 1 and 2 can unify with `[num=pl]`. A path is indexed when it is first asked about, and is extended by
//! the members that have come since whenever it is asked about again.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::{Frozen, NameId, Value};
use crate::{Map, limits::size};

/// Deeper atoms are left to unification. Each path is a copy, so a long list would otherwise take quadratic time.
const MAX_INDEXED_PATH_LENGTH: usize = 8;

/// A place in a tuple of values: one of its roots, and the features that lead down from there.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct FeaturePath {
    pub root: usize,
    pub features: SmallVec<[NameId; 4]>,
}

/// Members are numbered from 0, and more may come.
#[derive(Default)]
pub(crate) struct PathIndex {
    paths: Map<FeaturePath, PathEntries>,
}

/// The members by what they have at one path.
#[derive(Default)]
struct PathEntries {
    count: usize,
    by_atom: Map<NameId, SmallVec<[u32; 4]>>,
    without_atom: Vec<u32>,
}

impl PathIndex {
    /// Picks the most selective of `atoms`, and returns the members that do not clash with it, in ascending order.
    /// `None` if there are no atoms. `bytes` grows by the memory that indexing takes.
    pub fn candidates(
        &mut self,
        atoms: Vec<(FeaturePath, NameId)>,
        members: usize,
        atom_of: &dyn Fn(usize, &FeaturePath) -> Option<NameId>,
        bytes: &mut usize,
    ) -> Option<Vec<u32>> {
        let (path, atom) = atoms.into_iter().min_by_key(|(path, atom)| {
            let entries = self.paths.entry(path.clone()).or_default();
            let before = entries.bytes();
            (entries.count..members).for_each(|member| entries.add(atom_of(member, path)));
            *bytes += entries.bytes() - before;
            entries.with_atom(*atom).len() + entries.without_atom.len()
        })?;
        let entries = &self.paths[&path];
        let mut candidates = [entries.with_atom(atom), &entries.without_atom].concat();
        candidates.sort_unstable();
        Some(candidates)
    }
}

impl PathEntries {
    fn add(&mut self, atom: Option<NameId>) {
        match atom {
            Some(atom) => self.by_atom.entry(atom).or_default().push(self.count as u32),
            None => self.without_atom.push(self.count as u32),
        }
        self.count += 1;
    }

    fn with_atom(&self, atom: NameId) -> &[u32] {
        self.by_atom.get(&atom).map_or(&[], |members| members)
    }

    fn bytes(&self) -> usize {
        self.count * size::in_vec::<u32>() + self.by_atom.capacity() * size_of::<(NameId, Vec<u32>)>()
    }
}

impl Frozen {
    /// The atoms in and below the roots, with their paths. `renumbered` gives the root that a path is to have, or
    /// `None` to skip that root. A cell that several paths lead to is listed under the shortest.
    pub fn atoms(&self, renumbered: impl Fn(usize) -> Option<usize>) -> Vec<(FeaturePath, NameId)> {
        let roots = self.roots.iter().enumerate().filter_map(|(root, &value)| {
            Some((FeaturePath { root: renumbered(root)?, features: SmallVec::new() }, value))
        });
        let mut waiting: VecDeque<_> = roots.collect();
        let mut is_visited = vec![false; self.cells.len()];
        let mut atoms = Vec::new();
        while let Some((path, value)) = waiting.pop_front() {
            match value {
                Value::Atom(atom) => atoms.push((path, atom)),
                Value::Cell(cell)
                    if path.features.len() < MAX_INDEXED_PATH_LENGTH && !is_visited[cell as usize] =>
                {
                    is_visited[cell as usize] = true;
                    for &(feature, value) in self.features_of(value) {
                        let mut longer = path.clone();
                        longer.features.push(feature);
                        waiting.push_back((longer, value));
                    }
                }
                Value::Cell(_) => {}
            }
        }
        atoms
    }

    pub fn atom_at(&self, root: usize, features: &[NameId]) -> Option<NameId> {
        match features.iter().try_fold(self.roots[root], |record, &feature| self.get(record, feature))? {
            Value::Atom(atom) => Some(atom),
            Value::Cell(_) => None,
        }
    }
}
