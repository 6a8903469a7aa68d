//! Lays out a tree of any dimension so that no two labels or links meet.
//!
//! Nodes are first set out as ordinary trees. Each of those is then a *unit*, and the units are set out as trees
//! along their 3-links; and so on. A link of a higher dimension than the one at hand is given a column of its
//! own, as if it were a child, and so reaches the bottom of its unit without crossing anything.
//!
//! Take `A` with the child `b` and the 3-successor `C`, whose children are `d` and `e`:
//!
//! ```text
//! nodes       dimension 2: two units       dimension 3: one unit
//!
//! A  b          A            C                  A
//! C  d  e      / ╲          / \                / ╲
//!             b   ┆        d   e              b   ┆
//!                                             ╭───▼───╮
//!                                             │   C   │
//!                                             │  / \  │
//!                                             │ d   e │
//!                                             ╰───────╯
//! ```
//!
//! Each round first measures, from the bottom up, the room that every unit needs with those below it. Then it
//! merges, from the top down.

mod sideways;

pub(super) use self::sideways::lay_out_sideways;
use super::{
    scene::{Point, Rect, plus},
    walk::{below, row},
};
use crate::{
    tables::Ordered,
    tree::{Node, Tree},
};

/// The least distance between a unit and those below it. Links that go far sideways get up to twice that.
const UNIT_DROP: i64 = 30;
const UNIT_GAP: i64 = 18;
const LINK_WIDTH: i64 = 10;
/// A link that would lean by no more than this is made upright.
const MAX_SNAP: i64 = 11;
const FRAME_PADDING: i64 = 8;

/// The room between the nodes of an ordinary tree.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    /// The least distance between siblings.
    pub gap: i64,
    /// How far a child lies below its parent.
    pub drop: i64,
}

pub(super) struct TreeLayout {
    pub size: Point,
    /// For each node.
    pub boxes: Vec<Rect>,
    pub links: Vec<Connector>,
}

/// From a node to one of those [`below`] it.
pub(super) struct Connector {
    pub from: usize,
    pub to: usize,
    pub dimension: usize,
    pub points: Vec<Point>,
    /// Which of the points is the first from which it runs to the right. Until then it runs down.
    pub turn: Option<usize>,
    /// Around the child structure that it leads to, if that has two dimensions or more.
    pub frame: Option<Rect>,
}

#[derive(Clone, Default)]
struct Unit {
    size: Point,
    /// Where its root is, from its left edge.
    anchor: i64,
    /// The links that leave it, from left to right.
    exits: Vec<usize>,
}

/// A unit with all those below it.
#[derive(Clone, Default)]
struct Extent {
    size: Point,
    /// Where the unit starts.
    left: i64,
    /// Where what each exit leads to starts. Empty if they all go straight down.
    slots: Vec<Point>,
}

struct UnitArranger<'t> {
    tree: &'t Tree,
    spacing: Spacing,
    layout: TreeLayout,
    /// Indexed by root. All positions are within a unit.
    units: Vec<Unit>,
    /// For each node, the root of its unit.
    roots: Vec<usize>,
    /// For each node, the link that leads to it.
    entries: Vec<Option<usize>>,
    /// x and y are swapped, so what is set out downwards will stand to the right.
    is_transposed: bool,
}

/// `sizes` has each node's.
pub(super) fn lay_out(tree: &Tree, sizes: impl Iterator<Item = Point>, spacing: Spacing) -> TreeLayout {
    let mut arranger = UnitArranger::new(tree, sizes, spacing);
    (2..=tree.dimension().max(2)).for_each(|dimension| arranger.arrange(dimension));
    arranger.finish()
}

impl<'t> UnitArranger<'t> {
    /// Each node is a unit.
    fn new(tree: &'t Tree, sizes: impl Iterator<Item = Point>, spacing: Spacing) -> Self {
        let boxes = sizes.map(|size| Rect { corner: [0, 0], size }).collect();
        let mut arranger = Self {
            tree,
            spacing,
            layout: TreeLayout { size: [0, 0], boxes, links: Vec::new() },
            units: Vec::new(),
            roots: (0..tree.len()).collect(),
            entries: vec![None; tree.len()],
            is_transposed: false,
        };
        tree.nodes().for_each(|node| arranger.add_node(node));
        arranger
    }

    /// One round.
    fn arrange(&mut self, dimension: usize) {
        let extents = self.measure(dimension);
        self.merge(dimension, &extents);
    }

    fn finish(self) -> TreeLayout {
        TreeLayout { size: self.units[0].size, ..self.layout }
    }

    fn add_node(&mut self, node: Node) {
        let from = node.index();
        let rect = self.layout.boxes[from];
        let links = &mut self.layout.links;
        let first = links.len();
        for (dimension, to) in below(node) {
            self.entries[to.index()] = Some(links.len());
            links.push(Connector {
                from,
                to: to.index(),
                dimension,
                points: vec![rect.bottom()],
                turn: None,
                frame: None,
            });
        }
        self.units.push(Unit {
            size: rect.size,
            anchor: rect.centre()[0],
            exits: (first..links.len()).collect(),
        });
    }

    /// How far to the right a link has got, so far.
    fn tail(&self, link: usize) -> i64 {
        self.layout.links[link].points.last().map_or(0, |point| point[0])
    }

    /// The unit that a link leads to, if the link is of this dimension.
    fn child(&self, link: usize, dimension: usize) -> Option<usize> {
        Some(&self.layout.links[link]).filter(|link| link.dimension == dimension).map(|link| link.to)
    }

    fn measure(&self, dimension: usize) -> Vec<Extent> {
        let mut extents = vec![Extent::default(); self.units.len()];
        for root in (0..self.units.len()).rev().filter(|&node| self.roots[node] == node) {
            extents[root] = self.extent(&self.units[root], &extents, dimension);
        }
        extents
    }

    fn extent(&self, unit: &Unit, extents: &[Extent], dimension: usize) -> Extent {
        let has_children = unit.exits.iter().any(|&link| self.child(link, dimension).is_some());
        if !has_children && (dimension > 2 || unit.exits.len() < 2) {
            return Extent { size: unit.size, ..Extent::default() };
        }
        let gap = if dimension == 2 { self.spacing.gap } else { UNIT_GAP };
        // What the exits lead to is set out in a row. A shift is where the unit would have to start, for one of its
        // exits to go straight down.
        let mut starts = Vec::new();
        let mut shifts = Vec::new();
        let mut width = -gap;
        let mut height = 0;
        for &link in &unit.exits {
            let child = self.child(link, dimension);
            let size = child.map_or([LINK_WIDTH, 0], |child| extents[child].size);
            let anchor = child.map_or(LINK_WIDTH / 2, |child| extents[child].left + self.units[child].anchor);
            starts.push(width + gap);
            if child.is_some() || !has_children {
                shifts.push(width + gap + anchor - self.tail(link));
            }
            width += gap + size[0];
            height = height.max(size[1]);
        }
        let middle = if self.is_transposed {
            // Trees that stand side by side have their roots level.
            shifts[0] + self.tail(unit.exits[0]) - unit.anchor
        } else {
            (shifts[0] + shifts[shifts.len() - 1]) / 2
        };
        let left = shifts.iter().copied().find(|shift| (shift - middle).abs() <= MAX_SNAP).unwrap_or(middle);
        let reach = shifts.iter().map(|shift| (shift - left).abs()).max().unwrap_or(0);
        let y = unit.size[1]
            + if dimension == 2 { self.spacing.drop } else { UNIT_DROP + (reach / 8).min(UNIT_DROP) };
        let overhang = (-left).max(0);
        Extent {
            size: [overhang + width.max(left + unit.size[0]), y + height],
            left: overhang + left,
            slots: starts.into_iter().map(|x| [overhang + x, y]).collect(),
        }
    }

    /// Makes one unit of each tree of units.
    fn merge(&mut self, dimension: usize, extents: &[Extent]) {
        let count = self.units.len();
        let old_roots: Vec<usize> = (0..count).filter(|&node| self.roots[node] == node).collect();
        // For each old unit: where its extent starts in the merged unit, and the root of that unit.
        let mut corners = vec![[0, 0]; count];
        let mut tops = Vec::from_iter(0..count);
        let mut merged = vec![Unit::default(); count];
        if dimension == 2 {
            let mut x = 0;
            for sibling in row(self.tree.root()).map(Node::index) {
                corners[sibling] = [x, 0];
                tops[sibling] = 0;
                x += extents[sibling].size[0] + self.spacing.gap;
            }
        }
        for &root in &old_roots {
            let framed = self.entries[root].is_some_and(|link| self.child(link, dimension + 1).is_some());
            let padding = [if framed { FRAME_PADDING } else { 0 }; 2];
            corners[root] = plus(corners[root], padding);
            let far = plus(plus(corners[root], extents[root].size), padding);
            let whole = &mut merged[tops[root]];
            whole.size = [0, 1].map(|axis| whole.size[axis].max(far[axis]));
            for (&link, &slot) in self.units[root].exits.iter().zip(&extents[root].slots) {
                if let Some(child) = self.child(link, dimension) {
                    corners[child] = plus(corners[root], slot);
                    tops[child] = tops[root];
                }
            }
        }
        self.shift(|root| plus(corners[root], [extents[root].left, 0]));
        for &root in &old_roots {
            self.extend_exits(root, corners[root], extents, dimension);
            let passing =
                self.units[root].exits.iter().filter(|&&link| self.child(link, dimension).is_none());
            merged[tops[root]].exits.extend(passing);
        }
        for (root, unit) in merged.iter_mut().enumerate() {
            unit.exits.order_by_key(|&link| self.tail(link));
            unit.anchor = self.layout.boxes[root].centre()[0];
        }
        self.roots.iter_mut().for_each(|root| *root = tops[*root]);
        self.units = merged;
    }

    /// Moves each unit by the `offset` of its root.
    fn shift(&mut self, offset: impl Fn(usize) -> Point) {
        for (rect, &root) in self.layout.boxes.iter_mut().zip(&self.roots) {
            rect.corner = plus(rect.corner, offset(root));
        }
        for link in &mut self.layout.links {
            let offset = offset(self.roots[link.from]);
            let corner = link.frame.as_mut().map(|frame| &mut frame.corner);
            link.points.iter_mut().chain(corner).for_each(|point| *point = plus(*point, offset));
        }
    }

    /// Leads a unit's links down to its bottom edge, and on to their slots.
    fn extend_exits(&mut self, root: usize, corner: Point, extents: &[Extent], dimension: usize) {
        for (&link, &slot) in self.units[root].exits.iter().zip(&extents[root].slots) {
            let edge = [self.tail(link), corner[1] + self.units[root].size[1]];
            let slot = plus(corner, slot);
            let child = self.child(link, dimension).map(|child| (extents[child].left, &self.units[child]));
            let anchor = child.map_or(LINK_WIDTH / 2, |(left, unit)| left + unit.anchor);
            let link = &mut self.layout.links[link];
            link.points.extend([edge, plus(slot, [anchor, 0])]);
            link.points.dedup();
            link.frame = child
                .filter(|_| dimension > 2)
                .map(|(left, unit)| Rect { corner: plus(slot, [left, 0]), size: unit.size });
        }
    }
}
