//! All that one picture shows.

use super::{figure::Figure, marked::Marked, options::DrawOptions};

/// Figures, and how to show them. Every format is written from one of these.
#[derive(Clone, Copy)]
pub(crate) struct FigureSet<'a> {
    pub figures: &'a [Figure],
    /// They are a grammar's trees, which stand side by side, each under its name.
    pub is_sheet: bool,
    pub options: DrawOptions,
}

impl<'a> FigureSet<'a> {
    /// Each figure with its caption. A lone parse needs none.
    pub(super) fn captioned(self) -> impl Iterator<Item = (Option<&'a str>, &'a Figure)> {
        let has_captions = self.is_sheet || self.figures.len() > 1;
        self.figures.iter().map(move |figure| (figure.caption.as_deref().filter(|_| has_captions), figure))
    }

    /// The figure's tree, and then its target tree if it has one.
    pub(super) fn sides(self, figure: &'a Figure) -> Vec<Marked<'a>> {
        let mut sides = vec![Marked::of_figure(figure).styled(&self.options)];
        if let Some(target) = &figure.target {
            sides.push(Marked::new(&target.tree, figure.kind).styled(&self.options));
            for (side, marked) in sides.iter_mut().enumerate() {
                marked.links = vec![None; marked.tree.len()];
                for (pair, number) in target.links.iter().zip(1..) {
                    marked.links[pair[side]] = Some(number);
                }
            }
        }
        for marked in &mut sides {
            marked.is_mirrored = self.options.right_to_left.unwrap_or_else(|| marked.reads_right_to_left());
        }
        sides
    }
}
