//! Puts the trees of a figure, and the figures of a set, together in one scene.

use super::{
    compose::{DrawnTree, tree_scene},
    figure::Figure,
    figure_set::FigureSet,
    key::key,
    scene::{Graphic, Pen, Scene, curve},
};

/// Between the two sentences of a pair.
const ALIGNMENT_GAP: i64 = 56;
const CAPTION_GAP: i64 = 6;
const FIGURE_GAP: i64 = 22;
/// A row of a sheet ends before it grows wider than this.
const SHEET_WIDTH: i64 = 860;

/// The figures, and below them the key.
pub(crate) fn figure_set_scene(figure_set: FigureSet) -> Scene {
    let figures = captioned_scenes(figure_set);
    let mut parts = if figure_set.is_sheet { vec![in_rows(figures)] } else { figures };
    parts.extend(key(figure_set));
    centred_column(parts, FIGURE_GAP).with_monochrome(figure_set.options.monochrome)
}

/// Each figure, below its caption.
pub(super) fn captioned_scenes(figure_set: FigureSet) -> Vec<Scene> {
    let scenes = figure_set.captioned().map(|(caption, figure)| {
        let parts = caption.map(Scene::title).into_iter().chain([figure_scene(figure_set, figure)]);
        centred_column(parts.collect(), CAPTION_GAP)
    });
    scenes.collect()
}

fn centred_column(parts: Vec<Scene>, gap: i64) -> Scene {
    let width = parts.iter().map(|part| part.size[0]).max().unwrap_or(0);
    let mut column = Scene::default();
    let mut y = 0;
    for part in parts {
        let x = (width - part.size[0]) / 2;
        column.place(part, [x, y]);
        y = column.size[1] + gap;
    }
    column
}

/// Side by side, as words fill the lines of a page.
fn in_rows(parts: Vec<Scene>) -> Scene {
    let mut sheet = Scene::default();
    let mut corner = [0, 0];
    for part in parts {
        let width = part.size[0];
        if corner[0] > 0 && corner[0] + width > SHEET_WIDTH {
            corner = [0, sheet.size[1] + FIGURE_GAP];
        }
        sheet.place(part, corner);
        corner[0] += width + FIGURE_GAP;
    }
    sheet
}

/// The target tree of a pair hangs upside down below the source tree, and its nodes are numbered after those.
pub(super) fn figure_scene(figure_set: FigureSet, figure: &Figure) -> Scene {
    let mut sides: Vec<DrawnTree> = figure_set.sides(figure).iter().map(tree_scene).collect();
    let source = sides.remove(0);
    let Some(mut target) = sides.pop() else { return source.scene };
    target.scene.turn_upside_down();
    for node in target.scene.graphics.iter_mut().flat_map(|(_, node)| node) {
        *node += figure.tree.len();
    }
    let width = source.scene.size[0].max(target.scene.size[0]);
    let [source_left, target_left] = [&source, &target].map(|side| (width - side.scene.size[0]) / 2);
    let source_bottom = source.scene.size[1];
    let target_top = source_bottom + if figure_set.is_sheet { CAPTION_GAP } else { ALIGNMENT_GAP };
    let mut scene = Scene::default();
    for [from, to] in figure.aligned_nodes() {
        let start = [source_left + source.boxes[from].centre()[0], source_bottom];
        let end = [target_left + target.boxes[to].centre()[0], target_top];
        scene.add(Graphic::Line { points: curve(&[start, end]), curved: true, pen: Pen::link(3, false) });
    }
    scene.place(source.scene, [source_left, 0]);
    scene.place(target.scene, [target_left, target_top]);
    scene
}
