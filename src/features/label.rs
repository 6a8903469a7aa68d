//! A node's category and features as one label, in the manner of NLTK: `VP[AGR=[NUM=sg],-AUX]/NP[]`.
//!
//! The notation has no spaces, and round brackets only for a tuple, so that it can stand in a bracketed tree. A value that it holds twice is
//! `#1[...]` the first time and `#1` after that, or `?x1` if it is a variable.

use std::fmt::Write;

use super::{
    CATEGORY, FALSE, FEATURES, FeatureNames, Frozen, LENGTH, NameId, SLASH, TRUE, TUPLE, Value,
    graph::{Cell, CellId},
};
use crate::{Numbered, tables::Ordered};

/// How much of a node a label shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// With what it lacks, as in `S/NP`.
    Category,
    Features,
}

/// What is still to be written. Structures nest to any depth, so this is a stack and not a recursion.
enum LabelPiece<'a> {
    Text(&'a str),
    Value(Value),
}

struct Labeller<'a> {
    frozen: &'a Frozen,
    names: &'a FeatureNames,
    detail: Detail,
    /// For each cell, the arcs that lead to it.
    references: Vec<usize>,
    /// The cells with several references that have been written.
    tagged: Numbered<CellId>,
    pending: Vec<LabelPiece<'a>>,
    text: String,
}

impl Frozen {
    /// The label of the first root, which is a node's record.
    pub fn label(&self, names: &FeatureNames, detail: Detail) -> String {
        let root = self.roots[0];
        let mut references = vec![0; self.cells.len()];
        for value in self.arcs.iter().map(|&(_, value)| value).chain([root]) {
            if let Value::Cell(cell) = value {
                references[cell as usize] += 1;
            }
        }
        let mut labeller = Labeller {
            frozen: self,
            names,
            detail,
            references,
            tagged: Numbered::default(),
            pending: vec![LabelPiece::Value(root)],
            text: String::new(),
        };
        if self.get(root, CATEGORY).is_none() {
            labeller.text.push('_');
        }
        while let Some(next) = labeller.pending.pop() {
            match next {
                LabelPiece::Text(text) => labeller.text += text,
                LabelPiece::Value(value) => labeller.value(value),
            }
        }
        labeller.text
    }
}

impl<'a> Labeller<'a> {
    fn value(&mut self, value: Value) {
        let cell = match value {
            Value::Atom(atom) => return self.text += self.names.text(atom),
            Value::Cell(cell) => cell,
        };
        let content = self.frozen.cells[cell as usize];
        if self.references[cell as usize] > 1 {
            let (index, is_new) = self.tagged.insert_full(cell);
            match (self.detail, content) {
                (Detail::Category, Cell::Record(_) | Cell::OneOf(_)) if is_new => {}
                (Detail::Category, _) => return self.text.push('_'),
                (_, Cell::Free) => _ = write!(self.text, "?x{}", index + 1),
                _ => _ = write!(self.text, "#{}", index + 1),
            }
            if !is_new {
                return;
            }
        }
        match content {
            Cell::OneOf(range) => {
                let atoms = self.frozen.arcs[range.indices()].iter().map(|&(atom, _)| self.names.text(atom));
                self.text += &atoms.collect::<Vec<_>>().join("|");
            }
            Cell::Record(_) => self.record(value),
            Cell::Free | Cell::Same(_) => {}
        }
    }

    fn record(&mut self, record: Value) {
        let mut parts = Vec::new();
        parts.extend(self.frozen.get(record, CATEGORY).map(LabelPiece::Value));
        if self.detail == Detail::Features {
            let is_tuple = self.frozen.get(record, SLASH) == Some(Value::Atom(TUPLE));
            parts.push(LabelPiece::Text(if is_tuple { "(" } else { "[" }));
            self.features(self.frozen.get(record, FEATURES).unwrap_or(record), &mut parts);
            parts.push(LabelPiece::Text(if is_tuple { ")" } else { "]" }));
        }
        if let Some(slash) = self.frozen.get(record, SLASH).filter(|slash| matches!(slash, Value::Cell(_))) {
            parts.push(LabelPiece::Text(if self.frozen.get(slash, CATEGORY).is_some() { "/" } else { "/_" }));
            parts.push(LabelPiece::Value(slash));
        }
        self.pending.extend(parts.into_iter().rev());
    }

    /// Adds a record's features in alphabetical order, or a list's members in theirs.
    fn features(&self, record: Value, parts: &mut Vec<LabelPiece<'a>>) {
        let names = self.names;
        let is_shown = |&(name, value): &(NameId, Value)| {
            ![CATEGORY, FEATURES, SLASH, LENGTH].contains(&name) && !self.says_nothing(value)
        };
        let mut features: Vec<(&str, Value)> = self
            .frozen
            .features_of(record)
            .iter()
            .copied()
            .filter(is_shown)
            .map(|(name, value)| (names.text(name), value))
            .collect();
        let is_list = self.frozen.get(record, LENGTH).is_some();
        features.order_by_key(|&(name, _)| (if is_list { name.len() } else { 0 }, name));
        for (index, (name, value)) in features.into_iter().enumerate() {
            if index > 0 {
                parts.push(LabelPiece::Text(","));
            }
            match value {
                _ if is_list => parts.push(LabelPiece::Value(value)),
                Value::Atom(TRUE) => parts.extend(["+", name].map(LabelPiece::Text)),
                Value::Atom(FALSE) => parts.extend(["-", name].map(LabelPiece::Text)),
                _ => parts.extend([LabelPiece::Text(name), LabelPiece::Text("="), LabelPiece::Value(value)]),
            }
        }
    }

    /// Whether it is a record without features that nothing else refers to.
    fn says_nothing(&self, value: Value) -> bool {
        let Value::Cell(cell) = value else { return false };
        let is_record = matches!(self.frozen.cells[cell as usize], Cell::Record(_));
        is_record && self.frozen.features_of(value).is_empty() && self.references[cell as usize] == 1
    }
}
