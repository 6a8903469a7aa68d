//! Trees as Graphviz graphs.

use std::fmt::{self, Write};

use super::{
    figure::FigureKind,
    figure_set::FigureSet,
    joined,
    label::visible,
    marked::Marked,
    scene::{Colour, Font, Lettering},
    walk::{below, owners, row, words},
};
use crate::tree::Node;

/// One graph, with a cluster for each figure.
pub(crate) struct Dot<'a>(pub FigureSet<'a>);

/// One tree of a graph.
struct DotTree<'a> {
    marked: Marked<'a>,
    /// The number of its root among all the graph's nodes.
    first: usize,
    upside_down: bool,
    monochrome: bool,
}

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph treefold {{")?;
        // A second pass against crossings would reorder the words.
        writeln!(
            f,
            "graph [fontname=Helvetica, newrank=true, remincross=false, nodesep=0.3, ranksep=0.35];"
        )?;
        writeln!(f, "node [fontname=Helvetica, shape=plaintext, height=0.3, width=0.3, margin=0.03];")?;
        writeln!(f, "edge [fontname=Helvetica, fontsize=10, arrowsize=0.6];")?;
        let monochrome = self.0.options.monochrome;
        let mut count = 0;
        for (number, (caption, figure)) in self.0.captioned().enumerate() {
            let caption = Quoted(caption.unwrap_or_default());
            writeln!(f, "subgraph cluster_figure{number} {{ label={caption}; color=none;")?;
            let source = count;
            for (side, marked) in self.0.sides(figure).into_iter().enumerate() {
                let first = count;
                count += marked.tree.len();
                DotTree { marked, first, upside_down: side == 1, monochrome }.write(f)?;
            }
            for [from, to] in figure.aligned_nodes() {
                let from = source + from;
                let to = source + figure.tree.len() + to;
                writeln!(
                    f,
                    "{from} -> {to} [dir=none, style=dashed, minlen=2, color=\"#{:06X}\"];",
                    Colour::BLUE.printed(monochrome)
                )?;
            }
            writeln!(f, "}}")?;
        }
        writeln!(f, "}}")
    }
}

impl DotTree<'_> {
    fn id(&self, node: Node) -> usize {
        self.first + node.index()
    }

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tree = self.marked.tree;
        tree.nodes().try_for_each(|node| self.write_node(f, node))?;
        for node in tree.nodes() {
            below(node).try_for_each(|(dimension, next)| self.write_link(f, node, dimension, next))?;
        }
        if self.marked.is_ordinary() && self.marked.kind != FigureKind::Whole {
            return tree.nodes().try_for_each(|node| self.write_row(f, node.children(), "style=invis"));
        }
        if self.marked.is_ordinary() {
            return self.write_row(f, words(tree).into_iter(), "style=invis, weight=10");
        }
        let style = if self.marked.has_sibling_arrows() { "style=dotted" } else { "style=invis" };
        for first in [tree.root()].into_iter().chain(tree.nodes().filter_map(|node| node.successor(2))) {
            self.write_row(f, row(first), style)?;
        }
        self.write_child_structures(f)
    }

    fn write_node(&self, f: &mut fmt::Formatter<'_>, node: Node) -> fmt::Result {
        let Lettering { text, subscript, mark, note, font, .. } = self.marked.lettering(node);
        let before_subscript = if subscript.is_empty() { "" } else { "_" };
        let before_note = if note.starts_with(char::is_alphabetic) { "@" } else { "" };
        let mut lines = vec![format!("{text}{before_subscript}{subscript}{mark}{before_note}{note}")];
        lines.extend(self.marked.anchors(node).map(|anchors| anchors.text));
        lines.extend(self.marked.feature_rows(node));
        let label = joined(lines.iter().map(|line| DotText(line)), r"\n");
        let head = if self.marked.heads[node.index()] { ", shape=box, style=rounded" } else { "" };
        let word = if font == Font::Word { ", fontname=\"Helvetica-Oblique\"" } else { "" };
        writeln!(f, "{} [label=\"{label}\"{head}{word}];", self.id(node))
    }

    fn write_link(&self, f: &mut fmt::Formatter<'_>, from: Node, dimension: usize, to: Node) -> fmt::Result {
        let [upper, lower] = if self.upside_down { [to, from] } else { [from, to] }.map(|node| self.id(node));
        let bold = if self.marked.spines[to.index()] { ", penwidth=2.5" } else { "" };
        if let Some(site) = self.marked.site(to) {
            let dashed = if site.is_adjunction { ", style=dashed" } else { "" };
            return writeln!(f, "{upper} -> {lower} [dir=none, label=\" {}\"{dashed}];", site.address);
        }
        if dimension == 2 {
            return writeln!(f, "{upper} -> {lower} [dir=none{bold}];");
        }
        let colour = Colour::of_dimension(dimension).printed(self.monochrome);
        writeln!(
            f,
            "{upper} -> {lower} [style=dashed, label=\" {dimension}\", color=\"#{colour:06X}\"{bold}];"
        )
    }

    /// Sets nodes side by side. Each edge has its own statement, as Graphviz cannot read a very long one.
    fn write_row<'t>(
        &self,
        f: &mut fmt::Formatter<'_>,
        nodes: impl Iterator<Item = Node<'t>>,
        style: &str,
    ) -> fmt::Result {
        let mut ids: Vec<usize> = nodes.map(|node| self.id(node)).collect();
        if ids.len() < 2 {
            return Ok(());
        }
        if self.marked.is_mirrored {
            ids.reverse();
        }
        let direction = if self.marked.is_mirrored { ", dir=back" } else { "" };
        let edges = ids.windows(2).map(|pair| format!("{} -> {};", pair[0], pair[1]));
        writeln!(f, "{{ rank=same; edge [{style}{direction}]; {} }}", joined(edges, " "))
    }

    fn write_child_structures(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tree = self.marked.tree;
        let owned = owners(tree).into_iter().zip(self.first..).filter_map(|(owner, id)| Some((owner?, id)));
        let mut owned: Vec<(usize, usize)> = owned.filter(|_| tree.dimension() > 1).collect();
        owned.sort_unstable();
        let colour = Colour::of_dimension(tree.dimension()).printed(self.monochrome);
        for members in owned.chunk_by(|a, b| a.0 == b.0) {
            let root = members[0].1;
            let ids = joined(members.iter().map(|member| member.1), "; ");
            writeln!(
                f,
                "subgraph cluster_{root} {{ label=\"\"; style=rounded; color=\"#{colour:06X}\"; {ids}; }}"
            )?;
        }
        Ok(())
    }
}

/// Any text as a string of the DOT language.
pub(crate) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = if self.0.is_empty() { String::new() } else { visible(self.0) };
        write!(f, "\"{}\"", DotText(&text))
    }
}

/// What stands between the quotes, for text that is already [`visible`].
struct DotText<'a>(&'a str);

impl fmt::Display for DotText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(f, "\\{character}"),
            // Graphviz reads entities even in plain labels.
            '&' => f.write_str("&amp;"),
            _ => f.write_char(character),
        })
    }
}
