//! The key below a picture.

use super::{
    figure_set::FigureSet,
    marked::{Marked, mark_of},
    scene::{Colour, Font, Graphic, LINE_HEIGHT, Lettering, Pen, Rect, Scene},
};
use crate::{rules::LeafRole, tree::Node};

const COLUMNS: usize = 3;
const SAMPLE_WIDTH: i64 = 32;
const COLUMN_GAP: i64 = 6;

/// What an entry of the key shows beside its text.
enum KeySample {
    Line(Pen),
    Ring,
    Mark(&'static str),
    Constraint(&'static str),
}

/// What the figures' lines and marks mean, in rows. `None` if it has only plain branches, or wants no key.
pub(super) fn key(figure_set: FigureSet) -> Option<Scene> {
    key_in_columns(figure_set, COLUMNS)
}

pub(super) fn key_in_columns(figure_set: FigureSet, columns: usize) -> Option<Scene> {
    if !figure_set.options.key {
        return None;
    }
    let trees =
        Vec::from_iter(figure_set.figures.iter().map(|it| Marked::of_figure(it).styled(&figure_set.options)));
    let scenes: Vec<Scene> = entries(&trees).into_iter().map(|(sample, text)| entry(sample, &text)).collect();
    let column_width = scenes.iter().map(|scene| scene.size[0]).max()? + COLUMN_GAP;
    let mut key = Scene::default();
    for (number, scene) in scenes.into_iter().enumerate() {
        key.place(scene, [(number % columns) as i64 * column_width, (number / columns) as i64 * LINE_HEIGHT]);
    }
    Some(key)
}

fn entries(trees: &[Marked]) -> Vec<(KeySample, String)> {
    let some_node = |test: &dyn Fn(&Marked, Node) -> bool| {
        trees.iter().any(|marked| marked.tree.nodes().any(|node| test(marked, node)))
    };
    let threaded = trees.iter().filter(|marked| !marked.is_ordinary());
    let top = threaded.map(|marked| marked.tree.dimension()).max().unwrap_or(0);
    let mut entries = Vec::new();
    let lowest = if trees.iter().any(Marked::has_sibling_arrows) { 1 } else { 2 };
    for dimension in lowest..=top {
        entries.push((KeySample::Line(Pen::link(dimension, false)), format!("dimension {dimension}")));
    }
    if trees.iter().any(|marked| marked.spines.any()) {
        entries.push((KeySample::Line(Pen::link(2, true)), "spine".into()));
    }
    if trees.iter().any(|marked| marked.heads.any()) {
        entries.push((KeySample::Ring, "head".into()));
    }
    for (is_adjunction, text) in [(false, "substitution"), (true, "adjunction")] {
        if some_node(&|marked, node| marked.site(node).is_some_and(|it| it.is_adjunction == is_adjunction)) {
            entries.push((KeySample::Line(Pen::attachment(is_adjunction)), text.into()));
        }
    }
    let roles =
        [(LeafRole::Foot, "foot"), (LeafRole::Substitution, "substitution"), (LeafRole::Anchor, "anchor")];
    for (role, text) in roles {
        if some_node(&|marked, node| marked.role(node) == Some(role)) {
            entries.push((KeySample::Mark(mark_of(role)), text.into()));
        }
    }
    for (constraint, text) in [("NA", "no adjunction"), ("OA", "needs adjunction")] {
        if some_node(&|marked, node| {
            marked.annotation(node).is_some_and(|it| it.constraint == Some(constraint))
        }) {
            entries.push((KeySample::Constraint(constraint), text.into()));
        }
    }
    entries
}

fn entry(sample: KeySample, text: &str) -> Scene {
    let middle = [SAMPLE_WIDTH / 2, LINE_HEIGHT / 2];
    let mut entry = Scene::default();
    match sample {
        KeySample::Line(pen) => entry.line([[0, LINE_HEIGHT / 2], [SAMPLE_WIDTH, LINE_HEIGHT / 2]], pen),
        KeySample::Ring => entry.add(Graphic::ring(Rect::around(middle, [16, 14]))),
        KeySample::Mark(mark) => {
            entry.label(middle, Lettering { mark, ..Lettering::new("", Font::Plain, Colour::INK) });
        }
        KeySample::Constraint(name) => entry.label(middle, Lettering::new(name, Font::Small, Colour::GREY)),
    }
    entry.place(Scene::caption(text), [SAMPLE_WIDTH + 8, 0]);
    entry
}
