//! Turns one tree into a scene: a layout places its nodes, and lines join them in the way that suits its kind.
//!
//! For `(S (NP Kim) sleeps)`, each of the four nodes is measured and given a box. Three lines join the boxes, and the
//! labels are drawn last, over them. The first kind that fits a tree decides its lines:
//!
//! ```text
//! a TAG's derivation        attachments          straight, with addresses, and dashed for an adjunction
//! words out of order        crossing_branches    square, on a grid, with a break where two cross
//! an ordinary tree          branches             from each parent to its children
//! any other                 links                in a style for each dimension, with frames around child structures
//! ```

use super::{
    figure::FigureKind,
    grid::Grid,
    marked::Marked,
    nested::{Connector, Spacing, TreeLayout, lay_out, lay_out_sideways},
    node::NodeContent,
    scene::{
        Colour, Font, Graphic, LINE_HEIGHT, Lettering, Pen, Point, Rect, Scene, Thickness, curve, plus,
        transposed,
    },
    walk::row,
};
use crate::{tables::Ordered, tree::Node};

/// With room for an arrow between siblings.
const LINKED: Spacing = Spacing { gap: 22, drop: 24 };
/// With room for a link to pass between siblings.
const SIMPLE: Spacing = Spacing { gap: 10, drop: 20 };
const PLAIN: Spacing = Spacing { gap: 6, drop: 24 };
/// With room for an address on each edge.
const ADDRESSED: Spacing = Spacing { gap: 14, drop: 52 };
/// How far down its edge an address stands, in percent. Edges lie further apart near the children.
const ADDRESS_PERCENT: i64 = 62;
const GRID_ROW_HEIGHT: i64 = 44;
const DOWNWARD: Arrowhead = Arrowhead { base: [0, -7], wing: [4, 0] };
const RIGHTWARD: Arrowhead = Arrowhead { base: [-7, 0], wing: [0, 4] };
const TO_SIBLING: Arrowhead = Arrowhead { base: [-5, 0], wing: [0, 3] };

#[derive(Clone, Copy)]
struct Arrowhead {
    /// From its tip to the middle of its base.
    base: Point,
    /// From there to one of its corners.
    wing: Point,
}

/// A scene of one tree, and where its nodes are.
pub(super) struct DrawnTree {
    pub scene: Scene,
    pub boxes: Vec<Rect>,
}

pub(super) fn tree_scene(marked: &Marked) -> DrawnTree {
    let contents: Vec<NodeContent> = marked.tree.nodes().map(|node| NodeContent::new(marked, node)).collect();
    let sizes = contents.iter().map(NodeContent::size);
    let DrawnTree { mut scene, mut boxes } = if marked.kind == FigureKind::Derivation {
        attachments(marked, sizes)
    } else if marked.is_crossing() {
        crossing_branches(marked, sizes)
    } else if marked.is_ordinary() {
        branches(marked, lay_out(marked.tree, sizes, PLAIN))
    } else {
        let spacing = if marked.has_sibling_arrows() { LINKED } else { SIMPLE };
        let lay_out = if marked.grows_sideways { lay_out_sideways } else { lay_out };
        links(marked, lay_out(marked.tree, sizes, spacing))
    };
    // Before the nodes are filled in, since what stands in a node keeps its direction.
    if marked.is_mirrored {
        scene.mirror();
        boxes.iter_mut().for_each(|rect| rect.corner[0] = scene.size[0] - rect.far_corner()[0]);
    }
    marked.heads.iter_ones().for_each(|head| scene.add(Graphic::ring(boxes[head])));
    for (node, content) in contents.into_iter().enumerate() {
        content.draw(&mut scene, boxes[node], node);
    }
    DrawnTree { scene, boxes }
}

/// An ordinary tree. The words of a sentence are brought down to one line.
fn branches(marked: &Marked, TreeLayout { size, mut boxes, links }: TreeLayout) -> DrawnTree {
    let mut scene = Scene::of_size(size);
    for Connector { to, mut points, .. } in links {
        if marked.kind == FigureKind::Whole && marked.tree.at(to).is_word() {
            boxes[to].corner[1] = size[1] - LINE_HEIGHT;
            points.push(boxes[to].top());
            points.dedup();
        }
        scene.line(points, Pen::link(2, false));
    }
    DrawnTree { scene, boxes }
}

/// A TAG's derivation tree: each edge has its address, and is dashed for an adjunction.
fn attachments(marked: &Marked, sizes: impl Iterator<Item = Point>) -> DrawnTree {
    let address =
        |node: Node| marked.site(node).map(|site| Lettering::new(&site.address, Font::Small, Colour::INK));
    // Siblings stand far enough apart for their addresses.
    let widened = marked.tree.nodes().zip(sizes).map(|(node, [width, height])| {
        let address_width = address(node).map_or(0, |address| address.size()[0]);
        [width.max(address_width * 50 / ADDRESS_PERCENT * 2), height]
    });
    let TreeLayout { size, boxes, links } = lay_out(marked.tree, widened, ADDRESSED);
    let mut scene = Scene::of_size(size);
    let mut addresses = Vec::new();
    for Connector { from, to, .. } in links {
        let child = marked.tree.at(to);
        let [start, end] = [boxes[from].bottom(), boxes[to].top()];
        scene.line([start, end], Pen::attachment(marked.site(child).is_some_and(|site| site.is_adjunction)));
        let at = [0, 1].map(|axis| start[axis] + (end[axis] - start[axis]) * ADDRESS_PERCENT / 100);
        addresses.extend(address(child).map(|address| (at, address)));
    }
    for (at, address) in addresses {
        let rect = Rect::around(at, [address.size()[0] - 6, 14]);
        scene.add(Graphic::Box { rect, radius: 4, colour: Colour::PAPER, thickness: Thickness::Normal });
        scene.label(at, address);
    }
    DrawnTree { scene, boxes }
}

fn crossing_branches(marked: &Marked, sizes: impl Iterator<Item = Point> + Clone) -> DrawnTree {
    let grid = Grid::new(marked);
    let (centres, width) = grid.centres(sizes.clone().map(|size| size[0] as usize), 0);
    let centre =
        |node: usize| [centres[node] as i64, grid.rows[node] as i64 * GRID_ROW_HEIGHT + LINE_HEIGHT / 2];
    let boxes: Vec<Rect> = sizes.enumerate().map(|(node, size)| Rect::around(centre(node), size)).collect();
    let mut scene = Scene::of_size([width as i64, grid.last_row() as i64 * GRID_ROW_HEIGHT + LINE_HEIGHT]);
    let eraser = Pen::solid(Colour::PAPER, Thickness::Bold);
    // From the bottom up, so that a line is drawn over each bar that it crosses, and breaks it.
    let mut phrases: Vec<Node> = marked.tree.nodes().collect();
    phrases.order_by_key(|phrase| std::cmp::Reverse(grid.rows[phrase.index()]));
    for (phrase, child) in
        phrases.iter().flat_map(|phrase| phrase.children().map(move |child| (phrase, child)))
    {
        let from = boxes[phrase.index()].bottom();
        let to = boxes[child.index()].top();
        let bar = from[1] + (GRID_ROW_HEIGHT - LINE_HEIGHT) / 2;
        if to[1] - from[1] > GRID_ROW_HEIGHT {
            for side in [-2, 2] {
                scene.line([[to[0] + side, bar + 2], [to[0] + side, to[1]]], eraser);
            }
        }
        scene.line([from, [from[0], bar], [to[0], bar], to], Pen::link(2, false));
    }
    DrawnTree { scene, boxes }
}

/// A tree whose dimensions are told apart.
fn links(marked: &Marked, TreeLayout { size, boxes, links }: TreeLayout) -> DrawnTree {
    let mut scene = Scene::of_size(size);
    let top = marked.tree.dimension();
    for link in &links {
        let first = marked.tree.at(link.to);
        let colour = Colour::of_dimension(link.dimension.max(3));
        let starts_row = top == 2
            && first.successor(1).is_some()
            && marked.tree.at(link.from).successor(2).is_some_and(|it| it.index() == link.to);
        if let Some(rect) = link.frame.or_else(|| starts_row.then(|| row_frame(first, &boxes))) {
            let frame = Graphic::Box { rect, radius: 10, colour, thickness: Thickness::Faint };
            scene.graphics.push((frame, (link.dimension == top).then_some(link.from)));
        }
    }
    for link in links {
        let pen = Pen::link(link.dimension, marked.spines[link.to]);
        if link.dimension == 2 {
            scene.line(link.points, pen);
            continue;
        }
        if top > 3 {
            let number = Lettering::new(link.dimension.to_string(), Font::Small, pen.colour);
            let offset = if link.turn.is_some() { [-8, -12] } else { [-12, -8] };
            scene.label(plus(link.points[link.points.len() - 1], offset), number);
        }
        let head = if link.turn.is_some() { RIGHTWARD } else { DOWNWARD };
        arrow(&mut scene, link_curve(marked, &link), head, pen);
    }
    if marked.has_sibling_arrows() {
        sibling_arrows(&mut scene, marked, &boxes);
    }
    DrawnTree { scene, boxes }
}

/// The points of a curved line along a link of dimension 3 or more.
fn link_curve(marked: &Marked, link: &Connector) -> Vec<Point> {
    let (down, right) = link.points.split_at(link.turn.unwrap_or(link.points.len()));
    let mut points = if down.is_empty() { Vec::new() } else { curve(down) };
    if down.len() > 1 && marked.tree.at(link.from).successor(2).is_some() {
        // Swings out around the lines to the node's children.
        points[1] = [points[3][0], points[0][1]];
    }
    if let Some(&[_, lane]) = right.first() {
        let corner = down.last().map(|&[x, _]| [x, lane]);
        points.extend([corner, corner].into_iter().flatten());
        let turned = Vec::from_iter(right.iter().copied().map(transposed));
        points.extend(curve(&turned).into_iter().map(transposed));
    }
    points
}

fn sibling_arrows(scene: &mut Scene, marked: &Marked, boxes: &[Rect]) {
    for (node, next) in
        marked.tree.nodes().filter_map(|node| Some((node.index(), node.successor(1)?.index())))
    {
        let y = boxes[node].centre()[1];
        let points = vec![[boxes[node].far_corner()[0] + 1, y], [boxes[next].corner[0] - 1, y]];
        arrow(scene, points, TO_SIBLING, Pen::link(1, marked.tree.dimension() == 1 && marked.spines[next]));
    }
}

fn row_frame(first: Node, boxes: &[Rect]) -> Rect {
    let last = row(first).last().unwrap_or(first);
    Rect::between(plus(boxes[first.index()].corner, [-4, -3]), plus(boxes[last.index()].far_corner(), [4, 3]))
}

/// A line with a head. It is straight if it has two points, and otherwise curved.
fn arrow(scene: &mut Scene, mut points: Vec<Point>, head: Arrowhead, pen: Pen) {
    let last = points.len() - 1;
    let tip = points[last];
    let base = plus(tip, head.base);
    let corners = vec![tip, plus(base, head.wing), plus(base, head.wing.map(|length| -length))];
    points[last] = base;
    scene.add(Graphic::Line { points, curved: last > 1, pen });
    scene.add(Graphic::Polygon { points: corners, colour: pen.colour });
}
