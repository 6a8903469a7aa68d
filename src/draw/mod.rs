//! Pictures of trees, parses and plans.
//!
//! A layout (`nested`, or `grid` for crossing branches) places a tree's nodes, `compose` turns that into a
//! `Scene` of boxes, lines and labels, and SVG, TikZ and the HTML page write scenes out. Terminal text and DOT
//! are written from the tree. Nothing here recurses, and every picture is linear in the size of its tree.

mod compose;
mod dot;
mod figure;
mod grid;
mod key;
mod label;
mod marked;
mod nested;
mod outline;
mod page;
mod plan;
mod scene;
mod surprisal;
mod svg;
mod terminal;
#[cfg(test)]
mod tests;
mod tikz;
mod walk;

use std::fmt;

pub(crate) use compose::gallery;
pub(crate) use dot::{Dot, Quoted};
pub(crate) use figure::{Figure, Step, Target};
pub(crate) use page::Page;
pub(crate) use plan::plan_scene;
pub(crate) use surprisal::surprisal_scene;
pub(crate) use svg::Svg;
pub(crate) use terminal::Terminal;
pub(crate) use tikz::Tikz;

/// Shows `items` with `separator` between them.
fn joined<I>(items: I, separator: &str) -> impl fmt::Display
where
    I: IntoIterator<Item: fmt::Display> + Clone,
{
    struct Joined<'s, I>(I, &'s str);

    impl<I: IntoIterator<Item: fmt::Display> + Clone> fmt::Display for Joined<'_, I> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            let mut items = self.0.clone().into_iter().enumerate();
            items.try_for_each(|(n, item)| write!(f, "{}{item}", if n == 0 { "" } else { self.1 }))
        }
    }

    Joined(items, separator)
}
