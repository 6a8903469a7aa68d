//! Turns trees into scenes.

use super::{
    figure::{Figure, captioned},
    grid::Grid,
    key::key,
    label::has_italics,
    marked::Marked,
    nested::{self, Layout, Link},
    scene::{Colour, Font, LINE, Label, Pen, Point, Rect, Scene, Shape, Weight, curve, plus},
    walk::row,
};
use crate::tree::Node;

/// Between siblings, with and without room for a 1-link.
const LINKED_GAP: i64 = 22;
const PLAIN_GAP: i64 = 6;
const GRID_ROW: i64 = 44;
const ARROW: i64 = 7;
/// Between the two sentences of a pair.
const ALIGNMENT_GAP: i64 = 56;

/// A scene of one tree, and where its nodes are.
pub(super) struct Drawn {
    pub scene: Scene,
    pub boxes: Vec<Rect>,
}

/// The figures one below another, and a key to their lines.
pub(crate) fn gallery(figures: &[Figure]) -> Scene {
    let titled = captioned(figures).map(|(caption, figure)| {
        let mut scene = caption.map(Scene::caption).unwrap_or_default();
        scene.stack(figure_scene(figure), 6);
        scene
    });
    let scenes: Vec<Scene> = titled.chain(key(figures)).collect();
    let width = scenes.iter().map(|scene| scene.size[0]).max().unwrap_or(0);
    let (mut all, mut y) = (Scene::default(), 0);
    for scene in scenes {
        let x = (width - scene.size[0]) / 2;
        all.place(scene, [x, y]);
        y = all.size[1] + 22;
    }
    all
}

/// The target tree of a pair hangs upside down below the source tree, and its nodes are numbered after those.
pub(super) fn figure_scene(figure: &Figure) -> Scene {
    let mut sides: Vec<Drawn> = figure.sides().iter().map(tree_scene).collect();
    let source = sides.remove(0);
    let Some(mut target) = sides.pop() else { return source.scene };
    target.scene.turn_upside_down();
    target.scene.shapes.iter_mut().flat_map(|shape| &mut shape.1).for_each(|node| *node += figure.tree.len());
    let width = source.scene.size[0].max(target.scene.size[0]);
    let [above, below] = [&source, &target].map(|side| (width - side.scene.size[0]) / 2);
    let (upper, lower) = (source.scene.size[1], source.scene.size[1] + ALIGNMENT_GAP);
    let mut scene = Scene::default();
    for [from, to] in figure.aligned_nodes() {
        let (from, to) = (above + source.boxes[from].centre()[0], below + target.boxes[to].centre()[0]);
        let points = curve(&[[from, upper], [to, lower]]);
        scene.add(Shape::Line { points, curved: true, pen: Pen::link(3, false) });
    }
    scene.place(source.scene, [above, 0]);
    scene.place(target.scene, [below, lower]);
    scene
}

pub(super) fn tree_scene(marked: &Marked) -> Drawn {
    let labels: Vec<Label> = marked.tree.nodes().map(|node| label(marked, node)).collect();
    let sizes = labels.iter().map(Label::size);
    let Drawn { mut scene, boxes } = if marked.is_crossing() {
        crossing_branches(marked, sizes)
    } else if marked.is_ordinary() {
        branches(marked, nested::lay_out(marked.tree, sizes, PLAIN_GAP))
    } else {
        links(marked, nested::lay_out(marked.tree, sizes, LINKED_GAP))
    };
    marked.heads.iter_ones().for_each(|head| scene.add(Shape::ring(boxes[head])));
    for (node, label) in labels.into_iter().enumerate() {
        scene.shapes.push((Shape::Label { at: boxes[node].centre(), label }, Some(node)));
    }
    Drawn { scene, boxes }
}

fn label(marked: &Marked, node: Node) -> Label {
    let font = if node.is_word() && has_italics(node.label()) { Font::Word } else { Font::Plain };
    let colour = if node.is_word() { Colour::GREEN } else { Colour::INK };
    Label { text: marked.label(node), note: marked.note(node), font, colour }
}

/// An ordinary tree, with its words brought down to one line.
fn branches(marked: &Marked, Layout { size, mut boxes, links }: Layout) -> Drawn {
    let mut scene = Scene { size, shapes: Vec::new() };
    for Link { to, mut points, .. } in links {
        if marked.tree.at(to).is_word() {
            boxes[to].corner[1] = size[1] - LINE;
            points.push(boxes[to].top());
            points.dedup();
        }
        scene.line(points, Pen::link(2, false));
    }
    Drawn { scene, boxes }
}

fn crossing_branches(marked: &Marked, sizes: impl Iterator<Item = Point> + Clone) -> Drawn {
    let grid = Grid::new(marked);
    let (centres, width) = grid.centres(sizes.clone().map(|size| size[0] as usize), 0);
    let centre = |node: usize| [centres[node] as i64, grid.rows[node] as i64 * GRID_ROW + LINE / 2];
    let boxes: Vec<Rect> = sizes.enumerate().map(|(node, size)| Rect::around(centre(node), size)).collect();
    let mut scene =
        Scene { size: [width as i64, grid.last_row() as i64 * GRID_ROW + LINE], shapes: Vec::new() };
    let (pen, eraser) = (Pen::link(2, false), Pen::solid(Colour::PAPER, Weight::Bold));
    // From the bottom up, so that a line is drawn over each bar that it crosses, and breaks it.
    let mut phrases: Vec<Node> = marked.tree.nodes().collect();
    phrases.sort_by_key(|phrase| std::cmp::Reverse(grid.rows[phrase.index()]));
    for (phrase, child) in
        phrases.iter().flat_map(|phrase| phrase.children().map(move |child| (phrase, child)))
    {
        let (from, to) = (boxes[phrase.index()].bottom(), boxes[child.index()].top());
        let bar = from[1] + (GRID_ROW - LINE) / 2;
        if to[1] - from[1] > GRID_ROW {
            for side in [-2, 2] {
                scene.line([[to[0] + side, bar + 2], [to[0] + side, to[1]]], eraser);
            }
        }
        scene.line([from, [from[0], bar], [to[0], bar], to], pen);
    }
    Drawn { scene, boxes }
}

/// A tree whose dimensions are told apart.
fn links(marked: &Marked, Layout { size, boxes, links }: Layout) -> Drawn {
    let (mut scene, top) = (Scene { size, shapes: Vec::new() }, marked.tree.dimension());
    for link in &links {
        let (first, colour) = (marked.tree.at(link.to), Colour::of_dimension(link.dimension.max(3)));
        let starts_row = top == 2
            && first.successor(1).is_some()
            && marked.tree.at(link.from).successor(2).is_some_and(|it| it.index() == link.to);
        if let Some(rect) = link.frame.or_else(|| starts_row.then(|| row_frame(first, &boxes))) {
            let frame = Shape::Box { rect, radius: 10, colour, weight: Weight::Faint };
            scene.shapes.push((frame, (link.dimension == top).then_some(link.from)));
        }
    }
    for Link { from, to, dimension, points, .. } in links {
        let pen = Pen::link(dimension, marked.spines[to]);
        if dimension == 2 {
            scene.line(points, pen);
            continue;
        }
        if top > 3 {
            let number = Label::new(dimension.to_string(), Font::Small, pen.colour);
            scene.label(plus(points[points.len() - 1], [-12, -8]), number);
        }
        let mut points = curve(&points);
        if marked.tree.at(from).successor(2).is_some() {
            // Swings out around the lines to the node's children.
            points[1] = [points[3][0], points[0][1]];
        }
        arrow(&mut scene, points, pen);
    }
    for (node, next) in
        marked.tree.nodes().filter_map(|node| Some((node.index(), node.successor(1)?.index())))
    {
        let y = boxes[node].centre()[1];
        let points = vec![[boxes[node].far_corner()[0] + 1, y], [boxes[next].corner[0] - 1, y]];
        arrow(&mut scene, points, Pen::link(1, top == 1 && marked.spines[next]));
    }
    Drawn { scene, boxes }
}

fn row_frame(first: Node, boxes: &[Rect]) -> Rect {
    let last = row(first).last().unwrap_or(first);
    Rect::between(plus(boxes[first.index()].corner, [-4, -3]), plus(boxes[last.index()].far_corner(), [4, 3]))
}

/// A line with a head: either level and to the right, or a [`curve`] down.
fn arrow(scene: &mut Scene, mut points: Vec<Point>, pen: Pen) {
    let (last, tip) = (points.len() - 1, points[points.len() - 1]);
    let level = points[0][1] == tip[1];
    let (back, [x, y]) = if level { ([2 - ARROW, 0], [0, 3]) } else { ([0, -ARROW], [4, 0]) };
    points[last] = plus(tip, back);
    let head = vec![tip, plus(points[last], [x, y]), plus(points[last], [-x, -y])];
    scene.add(Shape::Line { points, curved: !level, pen });
    scene.add(Shape::Polygon { points: head, colour: pen.colour });
}
