//! Destructive graph unification, by union-find (Huet 1976).
//!
//! ```text
//! before    0: [num=1]    1: free    2: [num=sg, case=nom]
//! unify 0 with 2
//! after     0: same as 3  1: same as sg   2: same as 3   3: [num=1, case=nom]
//! ```
//!
//! Whatever else refers to cell 1 now sees `sg`, which is how a shared variable carries a value through a tree.

use std::ops::Range;

use super::{CATEGORY, FEATURES, NameId};

pub(crate) type CellId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Atom(NameId),
    Cell(CellId),
}

/// Consecutive arcs, sorted by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ArcRange {
    start: u32,
    end: u32,
}

impl ArcRange {
    pub fn new(arcs: Range<usize>) -> Self {
        Self { start: arcs.start as u32, end: arcs.end as u32 }
    }

    pub fn indices(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn shifted(self, arcs: usize) -> Self {
        Self { start: self.start + arcs as u32, end: self.end + arcs as u32 }
    }
}

/// The value of the arc with this name, among arcs that are sorted by name.
pub(super) fn find_arc(arcs: &[(NameId, Value)], name: NameId) -> Option<Value> {
    arcs.binary_search_by_key(&name, |&(name, _)| name).ok().map(|at| arcs[at].1)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cell {
    Free,
    /// A forwarding pointer: the cell was unified with that value, which stands for both.
    Same(Value),
    /// Two or more atoms, as the names of arcs.
    OneOf(ArcRange),
    Record(ArcRange),
}

/// Two values of one feature that do not unify.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mismatch {
    pub feature: NameId,
    pub values: [Value; 2],
}

/// Feature structures that are being built or unified.
#[derive(Debug, Default)]
pub(crate) struct FeatureGraph {
    pub(super) cells: Vec<Cell>,
    pub(super) arcs: Vec<(NameId, Value)>,
    /// Features that are left out of whatever is thawed into this graph. Sorted.
    pub(super) ignored: Vec<NameId>,
    /// Scratch space for walks over the graph. Between walks it is zero for every cell.
    pub(super) marks: Vec<u32>,
    /// The cells that the last walk marked.
    pub(super) reached: Vec<CellId>,
    /// The pairs of values that are still to be unified, each after the feature that has them.
    pending: Vec<(NameId, Value, Value)>,
}

impl FeatureGraph {
    pub fn ignoring(features: &[NameId]) -> Self {
        let mut ignored = features.to_vec();
        ignored.sort_unstable();
        Self { ignored, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.arcs.clear();
    }

    fn add(&mut self, cell: Cell) -> Value {
        self.cells.push(cell);
        Value::Cell(self.cells.len() as CellId - 1)
    }

    fn add_arcs(&mut self, arcs: impl IntoIterator<Item = (NameId, Value)>) -> ArcRange {
        let start = self.arcs.len();
        self.arcs.extend(arcs);
        self.arcs[start..].sort_unstable_by_key(|&(name, _)| name);
        ArcRange::new(start..self.arcs.len())
    }

    pub fn variable(&mut self) -> Value {
        self.add(Cell::Free)
    }

    /// No feature may come twice.
    pub fn record(&mut self, features: impl IntoIterator<Item = (NameId, Value)>) -> Value {
        let range = self.add_arcs(features);
        self.add(Cell::Record(range))
    }

    /// The top or the bottom of a node.
    pub fn side(&mut self, category: Option<Value>, features: Option<Value>) -> Value {
        let arcs = [(CATEGORY, category), (FEATURES, features)];
        self.record(arcs.into_iter().filter_map(|(name, value)| Some((name, value?))))
    }

    /// Any one of `atoms`; nothing if there are none.
    pub fn one_of(&mut self, mut atoms: Vec<NameId>) -> Option<Value> {
        atoms.sort_unstable();
        atoms.dedup();
        match atoms[..] {
            [] => None,
            [atom] => Some(Value::Atom(atom)),
            _ => {
                let range = self.add_arcs(atoms.into_iter().map(|atom| (atom, Value::Atom(atom))));
                Some(self.add(Cell::OneOf(range)))
            }
        }
    }

    /// The representative of `value`: the *find* of union-find.
    #[inline]
    pub fn resolve(&mut self, value: Value) -> Value {
        match value {
            Value::Cell(cell) if matches!(self.cells[cell as usize], Cell::Same(_)) => self.follow(value),
            _ => value,
        }
    }

    /// Follows a chain of unified cells, and points each of them at its end. This is path compression.
    fn follow(&mut self, mut value: Value) -> Value {
        let mut last = value;
        while let Value::Cell(cell) = last
            && let Cell::Same(next) = self.cells[cell as usize]
        {
            last = next;
        }
        while let Value::Cell(cell) = value
            && let Cell::Same(next) = &mut self.cells[cell as usize]
        {
            value = std::mem::replace(next, last);
        }
        last
    }

    /// The value of a record's feature.
    pub fn get(&mut self, record: Value, feature: NameId) -> Option<Value> {
        let Value::Cell(cell) = self.resolve(record) else { return None };
        let Cell::Record(range) = self.cells[cell as usize] else { return None };
        find_arc(&self.arcs[range.indices()], feature)
    }

    /// The value at the end of `path`, which is added if it is not there. Fails if an atom stands in its way.
    pub fn extend(&mut self, mut value: Value, path: &[NameId]) -> Result<Value, Mismatch> {
        for &feature in path {
            value = match self.get(value, feature) {
                Some(next) => next,
                None => {
                    let next = self.variable();
                    let record = self.record([(feature, next)]);
                    self.unify(value, record)?;
                    next
                }
            };
        }
        Ok(value)
    }

    /// The atoms that `value` may still be; none for a variable or a record.
    pub fn atoms(&mut self, value: Value) -> Vec<NameId> {
        match self.resolve(value) {
            Value::Atom(atom) => vec![atom],
            Value::Cell(cell) => match self.cells[cell as usize] {
                Cell::OneOf(range) => self.arcs[range.indices()].iter().map(|&(atom, _)| atom).collect(),
                _ => Vec::new(),
            },
        }
    }

    /// Makes the two values one. A failure leaves them partly unified.
    pub fn unify(&mut self, a: Value, b: Value) -> Result<(), Mismatch> {
        self.pending.clear();
        self.pending.push((FEATURES, a, b));
        while let Some((feature, a, b)) = self.pending.pop() {
            let values = [self.resolve(a), self.resolve(b)];
            if values[0] == values[1] {
                continue;
            }
            let both = self.meet(values).ok_or(Mismatch { feature, values })?;
            for value in values.into_iter().filter(|&value| value != both) {
                if let Value::Cell(cell) = value {
                    self.cells[cell as usize] = Cell::Same(both);
                }
            }
        }
        Ok(())
    }

    /// What two different resolved values become. Features that two records both have are left pending.
    fn meet(&mut self, [a, b]: [Value; 2]) -> Option<Value> {
        let content = |value| match value {
            Value::Atom(_) => None,
            Value::Cell(cell) => Some(self.cells[cell as usize]),
        };
        match (content(a), content(b)) {
            (Some(Cell::Free), _) => Some(b),
            (_, Some(Cell::Free)) => Some(a),
            (Some(Cell::Record(a)), Some(Cell::Record(b))) => Some(self.merge(a, b)),
            (None, None) => None,
            (None, Some(Cell::OneOf(choices))) => self.is_among(a, choices).then_some(a),
            (Some(Cell::OneOf(choices)), None) => self.is_among(b, choices).then_some(b),
            _ => {
                let mut atoms = self.atoms(a);
                let others = self.atoms(b);
                atoms.retain(|atom| others.binary_search(atom).is_ok());
                self.one_of(atoms)
            }
        }
    }

    fn is_among(&self, atom: Value, choices: ArcRange) -> bool {
        self.arcs[choices.indices()].iter().any(|&(_, choice)| choice == atom)
    }

    fn merge(&mut self, a: ArcRange, b: ArcRange) -> Value {
        let start = self.arcs.len();
        let mut a = a.indices();
        let mut b = b.indices();
        while !a.is_empty() && !b.is_empty() {
            let left = self.arcs[a.start];
            let right = self.arcs[b.start];
            if left.0 == right.0 && left.1 != right.1 {
                self.pending.push((left.0, left.1, right.1));
            }
            self.arcs.push(if left.0 <= right.0 { left } else { right });
            a.start += usize::from(left.0 <= right.0);
            b.start += usize::from(right.0 <= left.0);
        }
        self.arcs.extend_from_within(a);
        self.arcs.extend_from_within(b);
        self.add(Cell::Record(ArcRange::new(start..self.arcs.len())))
    }
}
