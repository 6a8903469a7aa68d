//! Feature structures in a canonical form, so that equal constraints compare and hash equal.

use super::{
    CellId, Graph, Name, Value,
    graph::{Cell, Run},
};

/// A tuple of values, with all that they contain and share. Cells are numbered in the order they are reached.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Frozen {
    roots: Vec<Value>,
    cells: Vec<Cell>,
    arcs: Vec<(Name, Value)>,
}

impl Frozen {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.roots) + size_of_val(&*self.cells) + size_of_val(&*self.arcs)
    }

    /// The features of all its records.
    pub fn features(&self) -> impl Iterator<Item = Name> {
        let records = self.cells.iter().filter_map(|cell| match cell {
            Cell::Record(run) => Some(&self.arcs[run.range()]),
            _ => None,
        });
        records.flatten().map(|&(name, _)| name)
    }
}

/// The mark of a cell that freezing leaves out.
const LEFT_OUT: u32 = u32::MAX;

impl Graph {
    /// The cells in and below `roots`, breadth first.
    pub fn reach(&mut self, roots: &[Value]) -> Vec<CellId> {
        let reached = self.count_references(roots);
        self.unmark(&reached);
        reached
    }

    /// Like [`Self::reach`], and marks each cell with the number of references to it. A root counts as two.
    fn count_references(&mut self, roots: &[Value]) -> Vec<CellId> {
        self.marks.resize(self.marks.len().max(self.cells.len()), 0);
        let mut reached = Vec::new();
        for &root in roots {
            self.refer(root, 2, &mut reached);
        }
        let mut next = 0;
        while let Some(&cell) = reached.get(next) {
            next += 1;
            if let Cell::Record(run) = self.cells[cell as usize] {
                run.range().for_each(|arc| self.refer(self.arcs[arc].1, 1, &mut reached));
            }
        }
        reached
    }

    fn refer(&mut self, value: Value, times: u32, reached: &mut Vec<CellId>) {
        let Value::Cell(cell) = self.resolve(value) else { return };
        if self.marks[cell as usize] == 0 {
            reached.push(cell);
        }
        self.marks[cell as usize] += times;
    }

    fn unmark(&mut self, cells: &[CellId]) {
        cells.iter().for_each(|&cell| self.marks[cell as usize] = 0);
    }

    /// All that is known about `roots`. A feature whose value is a variable used nowhere else says nothing, and
    /// is left out.
    pub fn freeze(&mut self, roots: &[Value]) -> Frozen {
        let reached = self.count_references(roots);
        let mut cells = Vec::with_capacity(reached.len());
        for &cell in &reached {
            let (content, mark) = (self.cells[cell as usize], &mut self.marks[cell as usize]);
            if content == Cell::Free && *mark == 1 {
                *mark = LEFT_OUT;
            } else {
                *mark = cells.len() as u32;
                cells.push(content);
            }
        }
        let mut arcs = Vec::new();
        for cell in &mut cells {
            let (Cell::OneOf(run) | Cell::Record(run)) = cell else { continue };
            let start = arcs.len();
            for arc in run.range() {
                let (name, value) = self.arcs[arc];
                arcs.extend(self.renumbered(value).map(|value| (name, value)));
            }
            *run = Run::new(start..arcs.len());
        }
        let roots = roots.iter().filter_map(|&root| self.renumbered(root)).collect();
        self.unmark(&reached);
        Frozen { roots, cells, arcs }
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
    pub fn thaw(&mut self, frozen: &Frozen) -> Vec<Value> {
        let offset = self.cells.len() as CellId;
        let moved = |value| match value {
            Value::Cell(cell) => Value::Cell(cell + offset),
            atom => atom,
        };
        for &(mut cell) in &frozen.cells {
            let ignored = if matches!(cell, Cell::Record(_)) { &self.ignored[..] } else { &[] };
            if let Cell::OneOf(run) | Cell::Record(run) = &mut cell {
                let start = self.arcs.len();
                let kept = frozen.arcs[run.range()].iter().filter(|(name, _)| !ignored.contains(name));
                self.arcs.extend(kept.map(|&(name, value)| (name, moved(value))));
                *run = Run::new(start..self.arcs.len());
            }
            self.cells.push(cell);
        }
        frozen.roots.iter().map(|&root| moved(root)).collect()
    }
}
