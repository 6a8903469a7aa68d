//! Feature structures in a canonical form, so that equal constraints compare and hash equal.
//!
//! `[num=?n, agr=?n, case=?c]` and `[agr=?x, num=?x]` freeze alike: variables are numbered in the order they are
//! reached, and `?c`, which nothing else refers to, constrains nothing and is left out.

use std::cmp::Ordering;

use super::{
    CellId, FeatureGraph, NameId, Value,
    graph::{ArcRange, Cell, find_arc},
};

/// A tuple of values, with all that they contain and share. Cells are numbered in the order they are reached.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Frozen {
    pub(super) roots: Vec<Value>,
    pub(super) cells: Vec<Cell>,
    pub(super) arcs: Vec<(NameId, Value)>,
}

impl Frozen {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.roots) + size_of_val(&*self.cells) + size_of_val(&*self.arcs)
    }

    /// How many values it holds.
    pub fn size(&self) -> usize {
        self.roots.len() + self.arcs.len()
    }

    /// The features of all its records.
    pub fn features(&self) -> impl Iterator<Item = NameId> {
        let records = self.cells.iter().filter_map(|cell| match cell {
            Cell::Record(range) => Some(&self.arcs[range.indices()]),
            _ => None,
        });
        records.flatten().map(|&(name, _)| name)
    }

    /// The features of a record, with their values. Any other value has none.
    pub(super) fn features_of(&self, value: Value) -> &[(NameId, Value)] {
        let Value::Cell(cell) = value else { return &[] };
        let Cell::Record(range) = self.cells[cell as usize] else { return &[] };
        &self.arcs[range.indices()]
    }

    /// The value of a record's feature.
    pub(super) fn get(&self, record: Value, feature: NameId) -> Option<Value> {
        find_arc(self.features_of(record), feature)
    }

    /// Whether a root of each has a different atom at some short path. If not, they may still fail to unify.
    ///
    /// Like the quick check of Kiefer et al. (1999), this finds most failures before anything is copied.
    pub(super) fn has_clashing_atoms(&self, root: usize, other: &Self, others_root: usize) -> bool {
        /// Reaches `<features agr num>` from a node's record. The bound also ends the walk in a cyclic structure.
        const MAX_PATH_LENGTH: usize = 3;
        self.differs(self.roots[root], other, other.roots[others_root], MAX_PATH_LENGTH)
    }

    fn differs(&self, own: Value, other: &Self, others: Value, depth: usize) -> bool {
        let (own, others) = match (own, others) {
            (Value::Atom(own), Value::Atom(others)) => return own != others,
            (Value::Cell(own), Value::Cell(others)) if depth > 0 => (own as usize, others as usize),
            _ => return false,
        };
        let (Cell::Record(own), Cell::Record(others)) = (self.cells[own], other.cells[others]) else {
            return false;
        };
        let mut left = &self.arcs[own.indices()];
        let mut right = &other.arcs[others.indices()];
        while let ([(left_name, left_value), left_rest @ ..], [(right_name, right_value), right_rest @ ..]) =
            (left, right)
        {
            match left_name.cmp(right_name) {
                Ordering::Less => left = left_rest,
                Ordering::Greater => right = right_rest,
                Ordering::Equal if self.differs(*left_value, other, *right_value, depth - 1) => return true,
                Ordering::Equal => (left, right) = (left_rest, right_rest),
            }
        }
        false
    }
}

/// The mark of a cell that freezing leaves out.
const LEFT_OUT: u32 = u32::MAX;

impl FeatureGraph {
    /// The cells in and below `roots`, breadth first.
    pub fn reach(&mut self, roots: &[Value]) -> Vec<CellId> {
        self.count_references(roots);
        self.unmark();
        self.reached.clone()
    }

    /// Lists the cells in and below `roots` in `reached`, and marks each with the number of references to it. A root
    /// counts as two, so that freezing never leaves it out.
    fn count_references(&mut self, roots: &[Value]) {
        self.marks.resize(self.marks.len().max(self.cells.len()), 0);
        self.reached.clear();
        for &root in roots {
            self.refer(root, 2);
        }
        let mut next = 0;
        while let Some(&cell) = self.reached.get(next) {
            next += 1;
            if let Cell::Record(range) = self.cells[cell as usize] {
                range.indices().for_each(|arc| self.refer(self.arcs[arc].1, 1));
            }
        }
    }

    fn refer(&mut self, value: Value, times: u32) {
        let Value::Cell(cell) = self.resolve(value) else { return };
        if self.marks[cell as usize] == 0 {
            self.reached.push(cell);
        }
        self.marks[cell as usize] += times;
    }

    fn unmark(&mut self) {
        self.reached.iter().for_each(|&cell| self.marks[cell as usize] = 0);
    }

    /// All that is known about `roots`. A feature whose value is a variable used nowhere else says nothing, and
    /// is left out.
    pub fn freeze(&mut self, roots: &[Value]) -> Frozen {
        let mut frozen = Frozen::default();
        self.freeze_into(roots, &mut frozen);
        frozen
    }

    /// As [`Self::freeze`], but overwrites `frozen`, to reuse its memory.
    pub(super) fn freeze_into(&mut self, roots: &[Value], frozen: &mut Frozen) {
        self.count_references(roots);
        frozen.cells.clear();
        for &cell in &self.reached {
            let content = self.cells[cell as usize];
            let mark = &mut self.marks[cell as usize];
            if matches!(content, Cell::Free) && *mark == 1 {
                *mark = LEFT_OUT;
            } else {
                *mark = frozen.cells.len() as u32;
                frozen.cells.push(content);
            }
        }
        frozen.arcs.clear();
        for cell in &mut frozen.cells {
            let (Cell::OneOf(range) | Cell::Record(range)) = cell else { continue };
            let start = frozen.arcs.len();
            for arc in range.indices() {
                let (name, value) = self.arcs[arc];
                if let Some(value) = self.renumbered(value) {
                    frozen.arcs.push((name, value));
                }
            }
            *range = ArcRange::new(start..frozen.arcs.len());
        }
        frozen.roots.clear();
        frozen.roots.extend(roots.iter().filter_map(|&root| self.renumbered(root)));
        self.unmark();
    }

    fn renumbered(&mut self, value: Value) -> Option<Value> {
        match self.resolve(value) {
            Value::Cell(cell) => {
                Some(self.marks[cell as usize]).filter(|&mark| mark != LEFT_OUT).map(Value::Cell)
            }
            atom => Some(atom),
        }
    }

    /// Adds a copy with variables of its own, and gives its roots.
    pub fn thaw<'f>(&mut self, frozen: &'f Frozen) -> impl Iterator<Item = Value> + use<'f> {
        let first_cell = self.cells.len() as CellId;
        let shifted = move |value| match value {
            Value::Cell(cell) => Value::Cell(cell + first_cell),
            atom => atom,
        };
        let first_arc = self.arcs.len();
        self.arcs.extend(frozen.arcs.iter().map(|&(name, value)| (name, shifted(value))));
        self.cells.extend(frozen.cells.iter().map(|&cell| match cell {
            Cell::OneOf(range) => Cell::OneOf(range.shifted(first_arc)),
            Cell::Record(range) => Cell::Record(range.shifted(first_arc)),
            other => other,
        }));
        if !self.ignored.is_empty() {
            self.drop_ignored(first_cell as usize);
        }
        frozen.roots.iter().map(move |&root| shifted(root))
    }

    /// As [`Self::thaw`], for a tuple of one value.
    pub fn thaw_one(&mut self, frozen: &Frozen) -> Value {
        debug_assert_eq!(frozen.roots.len(), 1);
        self.thaw(frozen).next().expect("it has a root")
    }

    fn drop_ignored(&mut self, first_cell: usize) {
        for cell in &mut self.cells[first_cell..] {
            let Cell::Record(range) = cell else { continue };
            let start = range.indices().start;
            let mut end = start;
            for arc in range.indices() {
                if self.ignored.binary_search(&self.arcs[arc].0).is_err() {
                    self.arcs[end] = self.arcs[arc];
                    end += 1;
                }
            }
            *range = ArcRange::new(start..end);
        }
    }
}
