//! The layout in which a tree's highest dimension grows to the right.
//!
//! The lower dimensions are set out as usual. Then every link that is left is led to the right edge of its unit, and the
//! last round is run with x and y swapped. A link leaves its node directly if nothing stands to the right of that node,
//! as `A` below. Any other goes down, and then along a lane under the unit, as that of `b`:
//!
//! ```text
//!             ╭───╮
//!     A ╌╌╌╌╌▶│ C │
//!    / \      ╰───╯
//!   b   c     ╭───╮
//!   ╰╌╌╌╌╌╌╌╌▶│ D │
//!             ╰───╯
//! ```

use super::{FRAME_PADDING, LINK_WIDTH, Spacing, TreeLayout, UnitArranger};
use crate::{
    draw::{
        scene::{Point, transposed},
        walk::{below, row},
    },
    tables::Ordered,
    tree::Tree,
};

/// The radius of the bend into a lane.
const BEND_RADIUS: i64 = 8;

/// For a tree of three dimensions or more. `sizes` has each node's.
pub(in crate::draw) fn lay_out_sideways(
    tree: &Tree,
    sizes: impl Iterator<Item = Point>,
    spacing: Spacing,
) -> TreeLayout {
    let mut arranger = UnitArranger::new(tree, sizes, spacing);
    let direct = arranger.take_direct_links();
    (2..tree.dimension()).for_each(|dimension| arranger.arrange(dimension));
    arranger.lead_into_lanes();
    arranger.give_back(&direct);
    arranger.transpose();
    arranger.arrange(tree.dimension());
    arranger.transpose();
    arranger.finish()
}

/// For each node, whether nothing of its structure will stand to the right of it.
fn on_the_right_edge(tree: &Tree) -> Vec<bool> {
    let top = tree.dimension();
    let mut is_on_edge = vec![false; tree.len()];
    is_on_edge[row(tree.root()).last().map_or(0, |last| last.index())] = true;
    for node in tree.nodes() {
        if let Some(root) = node.successor(top) {
            is_on_edge[root.index()] = true;
        }
        if let Some((_, last)) = below(node).filter(|&(dimension, _)| dimension < top).last() {
            is_on_edge[last.index()] = is_on_edge[node.index()];
        }
    }
    is_on_edge
}

impl UnitArranger<'_> {
    /// Takes the links that can leave their nodes directly out of their units, so that they are given no column.
    fn take_direct_links(&mut self) -> Vec<usize> {
        let is_on_edge = on_the_right_edge(self.tree);
        let mut direct = Vec::new();
        for (number, link) in self.layout.links.iter_mut().enumerate() {
            if link.dimension == self.tree.dimension() && is_on_edge[link.from] {
                let rect = self.layout.boxes[link.from];
                link.points = vec![[rect.far_corner()[0], rect.centre()[1]]];
                link.turn = Some(0);
                self.units[link.from].exits.retain(|&exit| exit != number);
                direct.push(number);
            }
        }
        direct
    }

    fn give_back(&mut self, links: &[usize]) {
        for &link in links {
            let root = self.roots[self.layout.links[link].from];
            self.units[root].exits.push(link);
        }
    }

    /// The exit furthest to the right takes the highest lane, so that none crosses another.
    fn lead_into_lanes(&mut self) {
        for (root, unit) in self.units.iter_mut().enumerate() {
            let padding = if root == 0 { 0 } else { FRAME_PADDING };
            let mut lane = unit.size[1] - padding + BEND_RADIUS;
            for &link in unit.exits.iter().rev() {
                let link = &mut self.layout.links[link];
                let [x, _] = link.points[link.points.len() - 1];
                link.points.push([x, lane - BEND_RADIUS]);
                link.points.dedup();
                link.turn = Some(link.points.len());
                link.points.push([x + BEND_RADIUS, lane]);
                unit.size = [unit.size[0].max(x + BEND_RADIUS), lane + FRAME_PADDING];
                lane += LINK_WIDTH;
            }
        }
    }

    /// Swaps x and y everywhere.
    fn transpose(&mut self) {
        self.is_transposed = !self.is_transposed;
        let TreeLayout { boxes, links, .. } = &mut self.layout;
        for rect in boxes.iter_mut().chain(links.iter_mut().flat_map(|link| &mut link.frame)) {
            rect.corner = transposed(rect.corner);
            rect.size = transposed(rect.size);
        }
        for point in links.iter_mut().flat_map(|link| &mut link.points) {
            *point = transposed(*point);
        }
        for (unit, root) in self.units.iter_mut().zip(boxes) {
            unit.size = transposed(unit.size);
            unit.anchor = root.centre()[0];
            unit.exits.order_by_key(|&link| links[link].points.last().map(|point| point[0]));
        }
    }
}
