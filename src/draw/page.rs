//! One self-contained HTML page that shows each figure beside its projections.
//!
//! A panel's `data-nodes` is what `page.js` needs of each of its nodes: a name, which the same node has in every
//! panel; the node whose child structure holds it, or -1; and the range of the nodes below it.

use std::{fmt, ops::Range};

use super::{
    compose::{figure_scene, tree_scene},
    figure::{Figure, Step},
    joined,
    key::key,
    label::visible,
    marked::Marked,
    svg::{Escaped, Inline, StyleSheet},
    walk::{below, owners, words},
};
use crate::tree::{Node, Tree};

pub(crate) struct Page<'a>(pub &'a [Figure]);

impl fmt::Display for Page<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{}<style>\n{StyleSheet}{}</style>",
            include_str!("page/head.html"),
            include_str!("page/page.css")
        )?;
        f.write_str(include_str!("page/controls.html"))?;
        self.0.iter().try_for_each(|figure| write_figure(f, figure))?;
        if let Some(key) = key(self.0) {
            writeln!(f, "<footer>{}</footer>", Inline(&key))?;
        }
        writeln!(f, "<script>\n{}</script>\n</body>\n</html>", include_str!("page/page.js"))
    }
}

fn write_figure(f: &mut fmt::Formatter<'_>, figure: &Figure) -> fmt::Result {
    writeln!(f, "<article>")?;
    if let Some(caption) = &figure.caption {
        writeln!(f, "<h1>{}</h1>", Escaped(&visible(caption)))?;
    }
    writeln!(f, "<div class=\"panels\">")?;
    let string = if Marked::new(&figure.tree).is_ordinary() {
        write_ordinary(f, figure)?
    } else {
        write_projections(f, &figure.tree)?
    };
    if !figure.steps.is_empty() {
        writeln!(f, "<section class=\"derivation\"><h2>derivation</h2><ol>")?;
        figure.steps.iter().try_for_each(|step| write_step(f, step))?;
        writeln!(f, "</ol></section>")?;
    }
    writeln!(f, "</div>\n<p class=\"string\"><b>string</b>")?;
    for (name, word) in string {
        writeln!(f, "<span data-word=\"{name}\">{}</span>", Escaped(&word))?;
    }
    writeln!(f, "</p>\n</article>")
}

/// Each word after its name.
type Words = Vec<(usize, String)>;

fn write_ordinary(f: &mut fmt::Formatter<'_>, figure: &Figure) -> Result<Words, fmt::Error> {
    let (mut nodes, count) = (describe(&figure.tree, 0), figure.tree.len());
    let named = |first: usize| move |word: Node| (first + word.index(), visible(word.label()));
    let mut string: Words = words(&figure.tree).into_iter().map(named(0)).collect();
    if let Some(target) = &figure.target {
        nodes.extend(describe(&target.tree, count));
        target.links.iter().for_each(|&[source, target]| nodes[count + target].name = source);
        string.push((nodes.len(), "|||".into()));
        string.extend(words(&target.tree).into_iter().map(named(count)));
    }
    let title = if figure.target.is_some() { "source and target" } else { "tree" };
    write_panel(f, title, &nodes, Inline(&figure_scene(figure)))?;
    Ok(string)
}

fn write_projections(f: &mut fmt::Formatter<'_>, whole: &Tree) -> Result<Words, fmt::Error> {
    let (mut tree, mut names) = (whole.clone(), Vec::from_iter(0..whole.len()));
    loop {
        if tree.dimension() > 1 || whole.dimension() == 1 {
            let mut nodes = describe(&tree, 0);
            nodes.iter_mut().zip(&names).for_each(|(node, &name)| node.name = name);
            let title = format!("dimension {}", tree.dimension());
            write_panel(f, &title, &nodes, Inline(&tree_scene(&Marked::new(&tree)).scene))?;
        }
        if tree.dimension() == 1 {
            let words = tree.nodes().filter(|node| !node.label().is_empty());
            return Ok(words.map(|word| (names[word.index()], visible(word.label()))).collect());
        }
        let (lower, kept) = tree.project_once();
        (tree, names) = (lower, kept.into_iter().map(|node| names[node]).collect());
    }
}

fn write_panel(f: &mut fmt::Formatter<'_>, title: &str, nodes: &[Described], picture: Inline) -> fmt::Result {
    writeln!(
        f,
        "<section data-nodes=\"[{}]\"><h2>{title}</h2>\n<div>{picture}</div></section>",
        joined(nodes, ",")
    )
}

fn write_step(f: &mut fmt::Formatter<'_>, step: &Step) -> fmt::Result {
    write!(f, "<li data-premises=\"[{}]\"", joined(&step.premises, ","))?;
    if let Some(node) = step.node {
        write!(f, " data-about=\"{node}\"")?;
    }
    if let Some(words) = &step.words {
        let spans = words.iter().map(|span| format!("[{},{}]", span.start, span.end));
        write!(f, " data-words=\"[{}]\"", joined(spans, ","))?;
    }
    writeln!(f, ">{}</li>", Escaped(&visible(&step.text)))
}

struct Described {
    name: usize,
    owner: Option<usize>,
    below: Range<usize>,
}

/// Numbers the nodes from `first`. Those below a node are consecutive, as threaded text names its siblings first.
fn describe(tree: &Tree, first: usize) -> Vec<Described> {
    let mut ends = vec![0; tree.len()];
    for node in tree.nodes().rev() {
        ends[node.index()] =
            node.successors().last().map_or(node.index() + 1, |(_, last)| ends[last.index()]);
    }
    let described = |(node, owner): (Node, Option<usize>)| {
        let end = ends[node.index()];
        let start = below(node).next().map_or(end, |(_, next)| next.index());
        let owner = owner.map(|owner| first + owner);
        Described { name: first + node.index(), owner, below: first + start..first + end }
    };
    tree.nodes().zip(owners(tree)).map(described).collect()
}

impl fmt::Display for Described {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let owner = self.owner.map_or(-1, |owner| owner as i64);
        write!(f, "[{},{owner},{},{}]", self.name, self.below.start, self.below.end)
    }
}
