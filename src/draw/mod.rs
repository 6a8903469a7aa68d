//! Pictures of trees, parses, grammars and plans.
//!
//! | stage | modules | makes |
//! |---|---|---|
//! | what to show | `figure`, `rule`, `steps`, `figure_set` | trees with their captions, and the options |
//! | what to point out | `marked`, `matrix`, `direction` | each node's heads, feet, marks and features |
//! | where | `nested`, or `grid` for crossing branches | a box for each node |
//! | in what shapes | `node`, `compose`, `assemble`, `key` | a `Scene` of boxes, lines and lettering |
//! | in what format | `svg`, `tikz`, `page` | a file, from scenes |
//! | | `terminal`, `indented`, `dot`, `latex_forest` | a file, straight from the marked trees |
//! | | `latex_table` | a file, from the steps |
//!
//! Nothing here recurses, and every picture is linear in the size of its tree.

mod assemble;
mod compose;
mod direction;
mod dot;
mod figure;
mod figure_set;
mod grid;
mod indented;
mod key;
mod label;
mod latex_forest;
mod latex_table;
mod marked;
mod matrix;
mod nested;
mod node;
mod options;
mod page;
mod plan;
mod rule;
mod scene;
mod steps;
mod surprisal;
mod svg;
mod terminal;
#[cfg(test)]
mod tests;
mod tex;
mod tikz;
mod walk;

use std::fmt;

pub(crate) use assemble::figure_set_scene;
pub(crate) use direction::mostly_right_to_left;
pub(crate) use dot::{Dot, Quoted};
pub(crate) use figure::{Figure, FigureKind, TargetSide};
pub(crate) use figure_set::FigureSet;
pub(crate) use latex_forest::LatexForest;
pub(crate) use latex_table::LatexTable;
pub use options::DrawOptions;
pub(crate) use page::HtmlPage;
pub(crate) use plan::plan_scene;
pub(crate) use rule::rule_figure;
pub(crate) use steps::NumberedStep;
pub(crate) use surprisal::surprisal_scene;
pub(crate) use svg::Svg;
pub(crate) use terminal::Terminal;
pub(crate) use tikz::Tikz;

/// Shows `items` with `separator` between them.
fn joined<I>(items: I, separator: &str) -> impl fmt::Display
where
    I: IntoIterator<Item: fmt::Display> + Clone,
{
    struct Separated<'s, I>(I, &'s str);

    impl<I: IntoIterator<Item: fmt::Display> + Clone> fmt::Display for Separated<'_, I> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            let mut items = self.0.clone().into_iter().enumerate();
            items.try_for_each(|(n, item)| write!(f, "{}{item}", if n == 0 { "" } else { self.1 }))
        }
    }

    Separated(items, separator)
}
