//! Layouts of random trees keep their labels, frames and bars apart.

use super::{
    compose::{DrawnTree, tree_scene},
    figure::FigureKind,
    grid::Grid,
    marked::Marked,
    nested::{Spacing, lay_out_sideways},
    options::DrawOptions,
    scene::{Graphic, Point, Rect},
    walk::owners,
};
use crate::tree::{Brackets, Draft, Style, Tree};

const LABELS: [&str; 4] = ["a", "NP", "很长的中文标签", "a-rather-long-label"];

fn random_tree(random: &mut fastrand::Rng, top: usize) -> Tree {
    let mut draft = Draft::new(top);
    let root = draft.add("root");
    let mut vacant: Vec<(usize, usize)> = (1..=top).map(|dimension| (root, dimension)).collect();
    for _ in 0..40 {
        let (from, dimension) = vacant.swap_remove(random.usize(..vacant.len()));
        let node = draft.add(LABELS[random.usize(..LABELS.len())]);
        draft.link(from, dimension, node);
        vacant.extend((dimension.max(2) - 1..=top).map(|dimension| (node, dimension)));
    }
    draft.finish(root).tree
}

fn random_crossing_tree(random: &mut fastrand::Rng) -> Tree {
    let mut positions = Vec::from_iter(0..16);
    random.shuffle(&mut positions);
    let mut brackets = Brackets::new(Style::Discbracket);
    let mut depth = 0;
    brackets.open("S");
    while let Some(&position) = positions.last() {
        match random.usize(..3) {
            0 => {
                brackets.open(LABELS[random.usize(..LABELS.len())]);
                depth += 1;
            }
            1 if depth > 0 => {
                brackets.close();
                depth -= 1;
            }
            _ => {
                brackets.word("word", position);
                positions.pop();
            }
        }
    }
    brackets.finish()
}

fn overlap(a: Rect, b: Rect) -> bool {
    (0..2).all(|axis| a.corner[axis] < b.far_corner()[axis] && b.corner[axis] < a.far_corner()[axis])
}

fn assert_labels_apart(tree: &Tree, drawn: &DrawnTree) {
    for (n, &rect) in drawn.boxes.iter().enumerate() {
        assert!(
            (0..2).all(|axis| 0 <= rect.corner[axis] && rect.far_corner()[axis] <= drawn.scene.size[axis]),
            "{tree}"
        );
        assert!(!drawn.boxes[..n].iter().any(|&other| overlap(rect, other)), "{tree}");
    }
}

#[test]
fn labels_never_overlap_and_a_frame_holds_just_its_child_structure() {
    let mut random = fastrand::Rng::with_seed(0);
    for round in 0..600 {
        let tree = random_tree(&mut random, 1 + round % 6);
        let options =
            DrawOptions { sideways: random.bool(), simple: random.bool(), ..DrawOptions::default() };
        let drawn = tree_scene(&Marked::new(&tree, FigureKind::Whole).styled(&options));
        assert_labels_apart(&tree, &drawn);
        let owners = owners(&tree);
        for graphic in &drawn.scene.graphics {
            if let (Graphic::Box { rect: frame, .. }, Some(owner)) = graphic {
                let framed = drawn.boxes.iter().map(|&rect| overlap(rect, *frame));
                assert!(framed.eq(owners.iter().map(|&it| it == Some(*owner))), "{tree}");
            }
        }
    }
}

/// Whether each of two segments has its ends on opposite sides of the other.
fn cross(first: &[Point], second: &[Point]) -> bool {
    let side = |line: &[Point], [x, y]: Point| {
        let [[x0, y0], [x1, y1]] = [line[0], line[1]];
        ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)).signum()
    };
    let divides = |line: &[Point], other: &[Point]| side(line, other[0]) * side(line, other[1]) < 0;
    divides(first, second) && divides(second, first)
}

#[test]
fn sideways_no_link_crosses_another_or_a_label() {
    let mut random = fastrand::Rng::with_seed(0);
    for round in 0..200 {
        let tree = random_tree(&mut random, 3 + round % 3);
        let sizes = tree.nodes().map(|node| [12 + 2 * node.label().len() as i64, 22]);
        let layout = lay_out_sideways(&tree, sizes, Spacing { gap: 10, drop: 20 });
        let segments = Vec::from_iter(layout.links.iter().flat_map(|link| link.points.windows(2)));
        for (n, segment) in segments.iter().enumerate() {
            assert!(!segments[..n].iter().any(|other| cross(segment, other)), "{tree}");
            for rect in &layout.boxes {
                let ([left, top], [right, bottom]) = (rect.corner, rect.far_corner());
                let diagonals = [[[left, top], [right, bottom]], [[left, bottom], [right, top]]];
                assert!(!diagonals.iter().any(|diagonal| cross(segment, diagonal)), "{tree}");
            }
        }
    }
}

#[test]
fn crossing_branches_keep_words_in_order_and_children_below() {
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..200 {
        let tree = random_crossing_tree(&mut random);
        assert_labels_apart(&tree, &tree_scene(&Marked::new(&tree, FigureKind::Whole)));
        let grid = Grid::new(&Marked::new(&tree, FigureKind::Whole));
        assert!(
            super::walk::words(&tree).iter().map(|word| grid.columns[word.index()]).is_sorted(),
            "{tree}"
        );
        for phrase in tree.nodes() {
            assert!(
                phrase.children().all(|child| grid.rows[child.index()] > grid.rows[phrase.index()]),
                "{tree}"
            );
        }
    }
}
