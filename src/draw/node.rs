//! What stands in one node's box: its label, and below that its anchors or its features.

use super::{
    label,
    marked::Marked,
    scene::{Colour, Font, Graphic, LINE_HEIGHT, Lettering, Pen, Point, Rect, Scene, Thickness, plus},
};
use crate::tree::Node;

/// From a label to the line below it.
const LINE_DROP: i64 = 17;
const FEATURE_ROW_HEIGHT: i64 = 14;
/// Between a bracket and the features, and the length of its ends.
const BRACKET_WIDTH: i64 = 4;

pub(super) struct NodeContent {
    label: Lettering,
    second_line: Option<Lettering>,
    features: Vec<String>,
}

impl NodeContent {
    pub fn new(marked: &Marked, node: Node) -> Self {
        Self {
            label: marked.lettering(node),
            second_line: marked.second_line(node),
            features: marked.feature_rows(node),
        }
    }

    pub fn size(&self) -> Point {
        let below = match &self.second_line {
            Some(line) => [line.size()[0], LINE_DROP],
            None if self.features.is_empty() => [0, 0],
            None => plus(self.matrix_size(), [2 * BRACKET_WIDTH, BRACKET_WIDTH]),
        };
        [self.label.size()[0].max(below[0]), LINE_HEIGHT + below[1]]
    }

    fn matrix_size(&self) -> Point {
        let widest =
            self.features.iter().map(|row| label::width(row, Font::Feature.size())).max().unwrap_or(0);
        [widest / 2 * 2 + 2 * BRACKET_WIDTH, self.features.len() as i64 * FEATURE_ROW_HEIGHT + 2]
    }

    /// Draws it in `rect`, as the node of this index.
    pub fn draw(self, scene: &mut Scene, rect: Rect, index: usize) {
        if !self.features.is_empty() {
            let size = self.matrix_size();
            let matrix = Rect { corner: plus(rect.top(), [-size[0] / 2, LINE_HEIGHT]), size };
            draw_matrix(scene, matrix, self.features);
        }
        let at = plus(rect.top(), [0, LINE_HEIGHT / 2]);
        scene.graphics.push((Graphic::Lettering { at, label: self.label }, Some(index)));
        if let Some(label) = self.second_line {
            scene.graphics.push((Graphic::Lettering { at: plus(at, [0, LINE_DROP]), label }, Some(index)));
        }
    }
}

fn draw_matrix(scene: &mut Scene, rect: Rect, rows: Vec<String>) {
    let [left, top] = rect.corner;
    let [right, bottom] = rect.far_corner();
    for (x, tip) in [(left, left + BRACKET_WIDTH), (right, right - BRACKET_WIDTH)] {
        scene.line(
            [[tip, top], [x, top], [x, bottom], [tip, bottom]],
            Pen::solid(Colour::BLUE, Thickness::Normal),
        );
    }
    for (number, row) in (0..).zip(rows) {
        // Some viewers drop the spaces that a text begins with.
        let text = row.trim_start();
        let indent = label::width(&row[..row.len() - text.len()], Font::Feature.size());
        let at =
            [left + BRACKET_WIDTH + 1 + indent, top + number * FEATURE_ROW_HEIGHT + FEATURE_ROW_HEIGHT / 2];
        scene.label(at, Lettering::new(text, Font::Feature, Colour::BLUE));
    }
}
