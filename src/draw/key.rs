//! The key below a picture.

use super::{
    figure::Figure,
    marked::Marked,
    scene::{LINE, Pen, Rect, Scene, Shape},
};

const COLUMNS: i64 = 3;
const COLUMN_WIDTH: i64 = 132;

/// What the lines mean, unless all the trees are ordinary.
pub(super) fn key(figures: &[Figure]) -> Option<Scene> {
    let mut threaded: Vec<Marked> = figures.iter().map(|figure| Marked::new(&figure.tree)).collect();
    threaded.retain(|marked| !marked.is_ordinary());
    let top = threaded.iter().map(|marked| marked.tree.dimension()).max()?;
    let lines =
        (1..=top).map(|dimension| (format!("dimension {dimension}"), Some(Pen::link(dimension, false))));
    let spine = threaded.iter().any(|it| it.spines.any()).then(|| ("spine".into(), Some(Pen::link(2, true))));
    let head = threaded.iter().any(|it| it.heads.any()).then(|| ("head".into(), None));
    let mut key = Scene::default();
    for (n, (text, pen)) in (0..).zip(lines.chain(spine).chain(head)) {
        let mut entry = Scene::default();
        match pen {
            Some(pen) => entry.line([[0, LINE / 2], [32, LINE / 2]], pen),
            None => entry.add(Shape::ring(Rect::around([16, LINE / 2], [16, 14]))),
        }
        entry.place(Scene::caption(&text), [40, 0]);
        key.place(entry, [n % COLUMNS * COLUMN_WIDTH, n / COLUMNS * LINE]);
    }
    Some(key)
}
