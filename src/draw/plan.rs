//! A plan as Gildea and Štefankovič (2007) draw it: permutation matrix, Markov random field and junction tree.

use super::{
    nested::{Spacing, lay_out},
    scene::{Colour, Font, Graphic, LINE_HEIGHT, Lettering, Pen, Point, Rect, Scene, Thickness, plus},
};
use crate::{
    plan::{RandomField, Strategy},
    tree::{Brackets, Style},
};

/// The side of a cell of the matrix, and of the shapes of the field.
const CELL: i64 = 28;
/// From one variable of the field to the next, and from one of its rows to the next.
const COLUMN_WIDTH: i64 = 48;
const ROW_HEIGHT: i64 = 84;
/// A larger cluster shows only its size.
const MAX_VARIABLES_NAMED: usize = 16;

/// `permutation` lists the children of a synchronous rule in target order, from 1.
pub(crate) fn plan_scene(
    title: &str,
    field: &RandomField,
    strategy: &Strategy,
    permutation: Option<&[usize]>,
) -> Scene {
    let mut upper = Scene::default();
    if let Some(permutation) = permutation {
        upper = titled("permutation matrix", matrix(permutation));
        upper.size[0] += COLUMN_WIDTH;
    }
    upper.place(titled("Markov random field", factor_graph(field)), [upper.size[0], 0]);
    let mut scene = Scene::caption(title);
    scene.stack(upper, 10);
    if field.rank() > 0 {
        scene.stack(titled("junction tree", junction_tree(field, strategy)), 24);
    }
    scene
}

fn titled(title: &str, body: Scene) -> Scene {
    let mut scene = Scene::caption(title);
    scene.stack(body, 8);
    scene
}

fn boxed(scene: &mut Scene, rect: Rect, radius: i64, colour: Colour, thickness: Thickness, label: Lettering) {
    scene.add(Graphic::Box { rect, radius, colour, thickness });
    scene.label(rect.centre(), label);
}

fn child_box(scene: &mut Scene, rect: Rect, number: usize) {
    let font = if number < 100 { Font::Plain } else { Font::Small };
    boxed(
        scene,
        rect,
        3,
        Colour::BLUE,
        Thickness::Normal,
        Lettering::new(number.to_string(), font, Colour::BLUE),
    );
}

/// The source runs to the right, and the target downwards.
fn matrix(permutation: &[usize]) -> Scene {
    let side = permutation.len() as i64 * CELL;
    let mut scene = Scene::of_size([side; 2]);
    for at in (0..=side).step_by(CELL as usize) {
        scene.line([[at, 0], [at, side]], Pen::solid(Colour::GREY, Thickness::Faint));
        scene.line([[0, at], [side, at]], Pen::solid(Colour::GREY, Thickness::Faint));
    }
    for (row, &child) in (0..).zip(permutation) {
        child_box(
            &mut scene,
            Rect { corner: [(child as i64 - 1) * CELL, row * CELL], size: [CELL; 2] },
            child,
        );
    }
    scene
}

/// The variables of the first string are above the factors, and the rest below. The parent is the diamond.
fn factor_graph(field: &RandomField) -> Scene {
    let above = (0..field.variables()).take_while(|&variable| field.string_of(variable) == 0).count();
    let variable_at = |variable: usize| {
        let row = if variable < above { 0 } else { 2 };
        let column = variable.checked_sub(above).unwrap_or(variable);
        [(column as i64 + 1) * COLUMN_WIDTH, row * ROW_HEIGHT + CELL / 2]
    };
    let factor_at = |factor: usize| {
        let x = if factor == field.rank() {
            CELL / 2
        } else {
            (factor as i64 + 1) * COLUMN_WIDTH + COLUMN_WIDTH / 2
        };
        [x, ROW_HEIGHT + CELL / 2]
    };
    let columns = above.max(field.variables() - above).max(field.rank() + 1) as i64;
    let rows_below = if above < field.variables() { 2 } else { 1 };
    let mut scene = Scene::of_size([columns * COLUMN_WIDTH + CELL, rows_below * ROW_HEIGHT + CELL]);
    for (factor, variables) in field.factors().into_iter().enumerate() {
        let colour = if factor == field.rank() { Colour::ORANGE } else { Colour::GREY };
        for variable in variables {
            let towards = if variable < above { -CELL / 2 } else { CELL / 2 };
            let ends = [plus(factor_at(factor), [0, towards]), plus(variable_at(variable), [0, -towards])];
            scene.line(ends, Pen::solid(colour, Thickness::Normal));
        }
    }
    for variable in 0..field.variables() {
        let label = Lettering::new(field.name(variable), Font::Small, Colour::INK);
        let rect =
            Rect::around(variable_at(variable), [(label.size()[0] - 6).clamp(CELL, COLUMN_WIDTH - 2), CELL]);
        boxed(&mut scene, rect, CELL / 2, Colour::GREY, Thickness::Normal, label);
    }
    (0..field.rank())
        .for_each(|child| child_box(&mut scene, Rect::around(factor_at(child), [CELL; 2]), child + 1));
    let corner = |[x, y]: Point| plus(factor_at(field.rank()), [x * CELL / 2, y * CELL / 2]);
    scene.add(Graphic::Polygon {
        points: [[0, -1], [1, 0], [0, 1], [-1, 0]].map(corner).into(),
        colour: Colour::ORANGE,
    });
    scene
}

/// The children are its leaves, and its largest clusters stand out.
fn junction_tree(field: &RandomField, strategy: &Strategy) -> Scene {
    let rank = field.rank();
    let clusters: Vec<(usize, String)> =
        strategy.clusters(field).map(|it| (it.len(), cluster_text(field, &it))).collect();
    let mut brackets = Brackets::new(Style::Penn);
    let mut opened = Vec::new();
    // A part is a child, or from `rank` on a join. `None` closes a bracket.
    let mut stack = vec![Some(rank + clusters.len() - 1)];
    while let Some(next) = stack.pop() {
        let Some(part) = next else {
            brackets.close();
            continue;
        };
        opened.push((brackets.open(part.checked_sub(rank).map_or("", |join| &clusters[join].1)), part));
        stack.push(None);
        stack
            .extend(part.checked_sub(rank).into_iter().flat_map(|join| strategy.joins[join]).rev().map(Some));
    }
    let (tree, nodes) = brackets.finish_numbered();
    let labels: Vec<Lettering> =
        tree.nodes().map(|node| Lettering::new(node.label(), Font::Small, Colour::INK)).collect();
    let layout = lay_out(
        &tree,
        labels.iter().map(|label| [label.size()[0].max(CELL), LINE_HEIGHT]),
        Spacing { gap: 10, drop: 24 },
    );
    let mut scene = Scene::of_size(layout.size);
    layout.links.into_iter().for_each(|link| scene.line(link.points, Pen::link(2, false)));
    for (number, part) in opened {
        let rect = layout.boxes[nodes[number]];
        let label = labels[nodes[number]].clone();
        match part.checked_sub(rank).map(|join| clusters[join].0 == strategy.exponent) {
            None => child_box(&mut scene, rect, part + 1),
            Some(true) => boxed(&mut scene, rect, LINE_HEIGHT / 2, Colour::ORANGE, Thickness::Bold, label),
            Some(false) => boxed(&mut scene, rect, LINE_HEIGHT / 2, Colour::GREY, Thickness::Normal, label),
        }
    }
    scene
}

fn cluster_text(field: &RandomField, cluster: &[usize]) -> String {
    if cluster.len() > MAX_VARIABLES_NAMED {
        return format!("{} variables", cluster.len());
    }
    cluster.iter().map(|&variable| field.name(variable)).collect::<Vec<_>>().join(" ")
}
