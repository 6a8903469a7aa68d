//! The axioms and flagged inference rules of the blog's June 16 entry, for every dimension: their names and positions.
//!
//! One inference is one binary step. The unary steps (I5, I15) move no boundary, and the axioms have nothing to join,
//! so an inference includes them. A trace and the list of rules spell them out. Joining `"a"` to the foot `X`
//! is three steps:
//!
//! ```text
//! 1) [a,0,~,~,1,0,False] (A1)
//! 2) [X,~,~,~,~,0,False] (A2)
//! 3) [S,0,1,~,~,0,True] (I2,1,2)
//! ```

use std::ops::Range;

use crate::{
    Error, Result,
    automaton::{
        definition::model::LocalTree,
        lowering::{deduction::Deduction, factor::JoinSite, specialise::ValueKindId},
    },
};

/// An item has 2^(d-1) positions, which is 2,048 in this dimension.
const MAX_SHOWN_DIMENSION: usize = 12;

/// The start and the end of each of an item's strings, or `None` where there are no words.
pub(crate) type Positions = Vec<Option<usize>>;

/// Writes the items and names the rules of one automaton.
#[derive(Clone, Copy)]
pub(crate) struct StepNotation<'d> {
    deduction: &'d Deduction,
}

/// On which sides of its foot an item has a span. A closed item that has words counts as having both.
#[derive(Clone, Copy)]
enum SidesWithWords {
    Neither,
    Left,
    Right,
    Both,
}

impl SidesWithWords {
    fn of(positions: &[Option<usize>]) -> Self {
        match (positions[0], positions[positions.len() - 1]) {
            (None, None) => Self::Neither,
            (Some(_), None) => Self::Left,
            (None, Some(_)) => Self::Right,
            (Some(_), Some(_)) => Self::Both,
        }
    }
}

impl<'d> StepNotation<'d> {
    pub fn new(deduction: &'d Deduction) -> Result<Self> {
        if deduction.dimension() > MAX_SHOWN_DIMENSION {
            return Err(Error::inexpressible(format!(
                "items are written out up to dimension {MAX_SHOWN_DIMENSION} only, as each dimension doubles them"
            )));
        }
        Ok(Self { deduction })
    }

    /// The positions of a value of `kind` whose strings have these spans.
    pub fn positions(self, kind: ValueKindId, spans: &[Range<usize>]) -> Positions {
        let mut positions = self.blank();
        let levels = self.deduction.automaton.own_levels();
        for (stretch, span) in self.deduction.specialised.shape(kind).stretches(levels).zip(spans) {
            positions[2 * *stretch.start() as usize] = Some(span.start);
            positions[2 * *stretch.end() as usize + 1] = Some(span.end);
        }
        positions
    }

    /// The positions of a closed item, such as a word. The empty word has no span.
    pub fn closed_positions(self, span: Option<&Range<usize>>) -> Positions {
        let mut positions = self.blank();
        let last = positions.len() - 1;
        positions[0] = span.map(|span| span.start);
        positions[last] = span.map(|span| span.end);
        positions
    }

    pub fn lift_rule(self) -> &'static str {
        self.named("I15", "lift")
    }

    pub fn only_child_rule(self) -> &'static str {
        self.named("I5", "unary")
    }

    pub fn sibling_rule(self, join_site: JoinSite, left: &Positions, right: &Positions) -> &'static str {
        use SidesWithWords::{Both, Left, Neither, Right};
        if join_site.second_is_head {
            match SidesWithWords::of(right) {
                Left | Both => self.named("I1", "left"),
                Right | Neither => self.named("I2", "left"),
            }
        } else {
            match SidesWithWords::of(left) {
                Right | Both => self.named("I3", "right"),
                Left | Neither => self.named("I4", "right"),
            }
        }
    }

    pub fn wrap_rule(self, outer: &Positions, inner: &Positions) -> &'static str {
        use SidesWithWords::{Both, Left, Neither, Right};
        let flagged = match (SidesWithWords::of(outer), SidesWithWords::of(inner)) {
            (Both, Both) => "I6",
            (Left, Right) => "I7",
            (Both, Right) => "I8",
            (Right, Left) => "I9",
            (Both, Left) => "I10",
            (Right, Right | Both) => "I11",
            (Left, Left | Both) => "I12",
            (Neither, _) => "I13",
            (_, Neither) => "I14",
        };
        self.named(flagged, "wrap")
    }

    /// A rule has the blog's name in three dimensions, and a general one in the others.
    fn named(self, flagged: &'static str, general: &'static str) -> &'static str {
        if self.deduction.dimension() == 3 { flagged } else { general }
    }

    fn blank(self) -> Positions {
        vec![None; self.deduction.item_width()]
    }
}

impl Deduction {
    /// How many positions an item has: a start and an end for each of its strings.
    pub fn item_width(&self) -> usize {
        1 << self.automaton.own_levels()
    }
}

/// Whether what a node wraps is a child without siblings. No step has then made it its parent's item, so I5 must.
pub(crate) fn wraps_only_child(tree: LocalTree<'_>, join_site: JoinSite) -> bool {
    let first = join_site.parent().and_then(|parent| tree.topology().at(parent).successor(join_site.level()));
    first.is_none_or(|first| first.successor(1).is_none())
}
