//! Lines that are written twice.

use std::hash::{Hash, Hasher};

use super::{
    listing::{AutNameId, LineId, OutlineId},
    model::Automaton,
    pace::Pace,
};
use crate::{Map, Result, limits::Budget, text::Report};

impl Automaton {
    pub fn warn_of_duplicates(&self, report: &mut Report, budget: &Budget) -> Result<()> {
        let mut first_lines = Map::with_capacity_and_hasher(self.listing.lines.len(), Default::default());
        let mut pace = Pace::new(budget);
        for line in self.listing.line_ids() {
            pace.step(|| {
                self.listing.bytes() + first_lines.capacity() * size_of::<(LineContent<'_>, LineId)>()
            })?;
            let first = *first_lines.entry(LineContent { automaton: self, line }).or_insert(line);
            if first != line {
                let number = self.listing.place(first).line();
                let why = format!("this repeats line {number}, so each of its derivations counts twice");
                report.warning(self.listing.place(line), why);
            }
        }
        Ok(())
    }
}

/// A line, compared by what it says: not by its weight, its notation or its needless quotes.
#[derive(Clone, Copy)]
struct LineContent<'a> {
    automaton: &'a Automaton,
    line: LineId,
}

impl LineContent<'_> {
    fn heading(self) -> (AutNameId, AutNameId, Option<(OutlineId, Option<OutlineId>)>) {
        let line = self.automaton.line(self.line);
        (line.label, line.state, line.structure.map(|structure| (structure.outline, structure.second_head)))
    }

    /// Each name, and whether it is a word.
    fn names(self) -> impl Iterator<Item = (AutNameId, bool)> {
        let nodes = self.automaton.local_tree(self.line).map_or(&[][..], |tree| tree.nodes());
        nodes.iter().map(move |node| (node.name, self.automaton.choice_of(node).is_none()))
    }
}

impl PartialEq for LineContent<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.heading() == other.heading() && self.names().eq(other.names())
    }
}

impl Eq for LineContent<'_> {}

impl Hash for LineContent<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.heading().hash(hasher);
        self.names().for_each(|name| name.hash(hasher));
    }
}
