//! Trees in the brackets of LaTeX's `forest` package, which lays them out itself. They are meant to be edited.
//!
//! ```text
//! [{NP}
//!   [{\textit{owls}}, text=tfgreen, tier=word]]
//! ```
//!
//! The package knows one kind of child. So a successor of a higher dimension comes after a node's children, at the end
//! of a dashed arrow that has the number of the dimension.

use std::fmt::{self, Write};

use super::{
    figure::FigureKind,
    figure_set::FigureSet,
    indented::MAX_INDENT_DEPTH,
    joined,
    label::visible,
    marked::Marked,
    scene::Colour,
    tex::{A4, TexFile, TexLettering, TexText},
    walk::{below, row},
};
use crate::tree::Node;

/// `site` writes on the edge into a node.
const STYLES: &str = r"\forestset{site/.style={edge label={node[midway,fill=white,inner sep=1pt,font=\scriptsize]{#1}}},
  head/.style={draw,rounded corners=5pt},spine/.style={edge+={very thick}}}%";

/// A file that can be `\input` in a document that loads `forest`, or compiled on its own.
pub(crate) struct LatexForest<'a>(pub FigureSet<'a>);

impl fmt::Display for LatexForest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut body = String::new();
        write_figures(&mut body, self.0)?;
        let file = TexFile { package: "forest", environment: "forestset", paper: A4 };
        file.write(f, &body, self.0.options.monochrome)
    }
}

fn write_figures(f: &mut String, figure_set: FigureSet) -> fmt::Result {
    writeln!(f, "{STYLES}")?;
    if figure_set.is_sheet {
        writeln!(f, r"\par\centering\lineskip=14pt")?;
    }
    for (number, (caption, figure)) in figure_set.captioned().enumerate() {
        if number > 0 {
            writeln!(f, "{}", if figure_set.is_sheet { r"\hspace{18pt}%" } else { r"\par\bigskip" })?;
        }
        let sides = figure_set.sides(figure);
        // A column keeps a caption, a tree and its target tree together.
        let is_column = caption.is_some() || sides.len() > 1;
        f.write_str(r"\treefoldfit{")?;
        if is_column {
            writeln!(f, r"\begin{{tabular}}[t]{{@{{}}c@{{}}}}")?;
        }
        if let Some(caption) = caption {
            writeln!(f, r"{{\footnotesize {}}}\\", TexText(&visible(caption)))?;
        }
        for (side, marked) in sides.iter().enumerate() {
            f.write_str(if side == 0 { "" } else { "\\\\[6pt]\n" })?;
            // The braces hide a node's own line breaks from the column.
            f.write_str(if is_column { "{" } else { "" })?;
            write_tree(f, marked)?;
            f.write_str(if is_column { "}" } else { "" })?;
        }
        writeln!(f, "{}}}%", if is_column { r"\end{tabular}" } else { "" })?;
    }
    f.write_str(if figure_set.is_sheet { "\\par\n" } else { "" })
}

fn write_tree(f: &mut String, marked: &Marked) -> fmt::Result {
    write!(f, r"\begin{{forest}} for tree={{parent anchor=south, child anchor=north")?;
    if marked.is_mirrored {
        write!(f, ", grow'=south")?;
    }
    if marked.kind == FigureKind::Derivation || marked.tree.dimension() > 2 {
        write!(f, ", l sep=22pt")?;
    }
    f.write_str("}")?;
    let roots: Vec<Node> = row(marked.tree.root()).collect();
    let needs_common_root = roots.len() > 1;
    f.write_str(if needs_common_root { "\n[, phantom" } else { "" })?;
    // The package cannot cross branches, so there each word shows its position.
    let shows_positions = marked.is_crossing();
    // A straight branch down to the line of words would cut through a sibling's label.
    let has_word_among_siblings =
        |node: Node| node.children().nth(1).is_some() && node.children().any(Node::is_word);
    let aligns_words = marked.is_ordinary()
        && marked.kind == FigureKind::Whole
        && !marked.tree.nodes().any(has_word_among_siblings);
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
        write!(f, "\n{:1$}[", "", 2 * depth.min(MAX_INDENT_DEPTH))?;
        write_content(f, marked, node, shows_positions)?;
        write_options(f, marked, node, dimension)?;
        f.write_str(if aligns_words && node.is_word() { ", tier=word" } else { "" })?;
        depth += 1;
        waiting.push(None);
        let first_child = waiting.len();
        waiting.extend(below(node).map(Some));
        waiting[first_child..].reverse();
    }
    f.write_str(if needs_common_root { "]" } else { "" })?;
    f.write_str("\n\\end{forest}")
}

fn write_content(f: &mut String, marked: &Marked, node: Node, shows_positions: bool) -> fmt::Result {
    let mut label = marked.lettering(node);
    if let Some(position) = node.position().filter(|_| shows_positions) {
        label.subscript = position.to_string();
    }
    let label = TexLettering(&label);
    let features = marked.feature_rows(node);
    if let Some(line) = marked.second_line(node) {
        write!(f, r"{{{label}\\\textcolor{{tfgreen}}{{{}}}}}, align=center, base=top", TexLettering(&line))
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

fn write_options(f: &mut String, marked: &Marked, node: Node, dimension: usize) -> fmt::Result {
    if node.is_word() {
        f.write_str(", text=tfgreen")?;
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
