//! Trees in the brackets of LaTeX's `forest` package, which lays them out itself. They are meant to be edited.
//!
//! ```text
//! [{NP}
//!   [{\textit{owls}}, text=tfgreen, tier=word]]
//! ```
//!
//! The package knows one kind of child. So a successor of a higher dimension comes after a node's children, at the end
//! of a dashed arrow that has the number of the dimension.

use std::fmt;

use super::{
    album::Album,
    figure::Genre,
    joined,
    label::visible,
    marked::Marked,
    scene::Colour,
    tex::{TexFile, TexLettering, TexText},
    walk::{below, row},
};
use crate::tree::Node;

/// Deeper lines are indented no further, so that the text stays linear in the size of the tree.
const DEEPEST_INDENT: usize = 16;
/// `site` writes on the edge into a node.
const STYLES: &str = r"\forestset{site/.style={edge label={node[midway,fill=white,inner sep=1pt,font=\scriptsize]{#1}}},
  head/.style={draw,rounded corners=5pt},spine/.style={edge+={very thick}}}%";

/// A file that can be `\input` in a document that loads `forest`, or compiled on its own.
pub(crate) struct LatexForest<'a>(pub Album<'a>);

impl fmt::Display for LatexForest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let album = self.0;
        let file = TexFile { package: "forest", environment: "forestset", paper: [597, 845] };
        file.begin(f, album.options.monochrome)?;
        writeln!(f, "{STYLES}")?;
        for (number, (caption, figure)) in album.captioned().enumerate() {
            if number > 0 {
                writeln!(f, r"\par\bigskip")?;
            }
            if let Some(caption) = caption {
                writeln!(f, r"\noindent{{\footnotesize {}}}\par\nopagebreak", TexText(&visible(caption)))?;
            }
            for (side, marked) in album.sides(figure).iter().enumerate() {
                f.write_str(if side == 0 { "" } else { "\\par\\nopagebreak\\medskip\n" })?;
                write_tree(f, marked)?;
            }
        }
        file.end(f)
    }
}

fn write_tree(f: &mut fmt::Formatter<'_>, marked: &Marked) -> fmt::Result {
    write!(f, r"\treefoldfit{{\begin{{forest}} for tree={{parent anchor=south, child anchor=north")?;
    if marked.is_mirrored {
        write!(f, ", grow'=south")?;
    }
    if marked.genre == Genre::Derivation || marked.tree.dimension() > 2 {
        write!(f, ", l sep=22pt")?;
    }
    f.write_str("}")?;
    let roots: Vec<Node> = row(marked.tree.root()).collect();
    let needs_common_root = roots.len() > 1;
    f.write_str(if needs_common_root { "\n[, phantom" } else { "" })?;
    // The package cannot cross branches, so there each word shows its position.
    let shows_positions = marked.is_crossing();
    // Each node comes after the dimension of the link to it. `None` closes a bracket.
    let mut waiting: Vec<Option<(usize, Node)>> =
        roots.into_iter().rev().map(|root| Some((2, root))).collect();
    let mut depth = 0;
    while let Some(next) = waiting.pop() {
        let Some((dimension, node)) = next else {
            depth -= 1;
            f.write_str("]")?;
            continue;
        };
        write!(f, "\n{:1$}[", "", 2 * depth.min(DEEPEST_INDENT))?;
        write_content(f, marked, node, shows_positions)?;
        write_options(f, marked, node, dimension)?;
        depth += 1;
        waiting.push(None);
        let first_child = waiting.len();
        waiting.extend(below(node).map(Some));
        waiting[first_child..].reverse();
    }
    f.write_str(if needs_common_root { "]" } else { "" })?;
    writeln!(f, "\n\\end{{forest}}}}%")
}

fn write_content(
    f: &mut fmt::Formatter<'_>,
    marked: &Marked,
    node: Node,
    shows_positions: bool,
) -> fmt::Result {
    let mut label = marked.lettering(node);
    if let Some(position) = node.position().filter(|_| shows_positions) {
        label.subscript = position.to_string();
    }
    let label = TexLettering(&label);
    let features = marked.feature_rows(node);
    if let Some(anchors) = marked.anchors(node) {
        write!(f, r"{{{label}\\\textcolor{{tfgreen}}{{{}}}}}, align=center, base=top", TexLettering(&anchors))
    } else if features.is_empty() {
        write!(f, "{{{label}}}")
    } else {
        // The braces keep a row that begins with `[` or `*` from being read as part of `\\`.
        let rows = joined(features.iter().map(|row| format!("{{{}}}", TexText(row))), r"\\");
        let matrix =
            format!(r"\scriptsize$\left[\begin{{tabular}}{{@{{}}l@{{}}}}{rows}\end{{tabular}}\right]$");
        write!(f, r"{{{label}\\{{{matrix}}}}}, align=center, base=top")
    }
}

fn write_options(f: &mut fmt::Formatter<'_>, marked: &Marked, node: Node, dimension: usize) -> fmt::Result {
    if node.is_word() {
        f.write_str(", text=tfgreen")?;
        if marked.is_ordinary() && marked.genre == Genre::Whole {
            f.write_str(", tier=word")?;
        }
    }
    if marked.heads[node.index()] {
        f.write_str(", head")?;
    }
    if let Some(site) = marked.site(node) {
        write!(f, ", site={}{}", site.address, if site.is_adjunction { ", edge=dashed" } else { "" })?;
    }
    if dimension > 2 {
        write!(f, ", site={dimension}, edge={{dashed, ->, tf{}}}", Colour::of_dimension(dimension).name)?;
    }
    if marked.spines[node.index()] {
        f.write_str(", spine")?;
    }
    Ok(())
}
