//! One self-contained HTML page that shows each figure beside its projections.
//!
//! All of it lies in one `<div class="treefold-page">`, to which its styles and its script keep. So the page can also
//! be pasted into another, as a notebook does.

mod nodes;

use std::fmt;

use self::nodes::{PageNode, describe};
use super::{
    assemble::figure_scene,
    compose::tree_scene,
    figure::{Figure, FigureKind},
    figure_set::FigureSet,
    joined,
    key::key_in_columns,
    label::visible,
    marked::Marked,
    scene::Scene,
    steps::NumberedStep,
    svg::{InlineSvg, StyleSheet, XmlText},
    walk::words,
};
use crate::tree::Node;

const KEY_COLUMNS: usize = 8;

pub(crate) struct HtmlPage<'a>(pub FigureSet<'a>);

/// A word of the string below the panes.
struct StringWord {
    /// Its [`PageNode::name`].
    name: usize,
    text: String,
}

impl fmt::Display for HtmlPage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let figure_set = self.0;
        let monochrome = figure_set.options.monochrome;
        f.write_str(include_str!("page/head.html"))?;
        writeln!(f, r#"<div class="treefold-page{}" tabindex="0">"#, if monochrome { " mono" } else { "" })?;
        writeln!(f, "<style>\n{}{}</style>", StyleSheet { monochrome }, include_str!("page/page.css"))?;
        if figure_set.is_sheet {
            self.write_sheet(f)?;
        } else {
            f.write_str(include_str!("page/controls.html"))?;
            figure_set.figures.iter().try_for_each(|figure| self.write_figure(f, figure))?;
            writeln!(f, r#"<p class="meaning" aria-live="polite"></p>"#)?;
        }
        if let Some(key) = key_in_columns(figure_set, KEY_COLUMNS) {
            writeln!(f, "<footer>{}</footer>", InlineSvg(&key.with_monochrome(monochrome)))?;
        }
        let [panes, page] = [include_str!("page/panes.js"), include_str!("page/page.js")];
        // The function keeps the script's names to itself.
        writeln!(f, "<script>\n(() => {{\n\"use strict\";\n{panes}\n{page}}})();\n</script>")?;
        writeln!(f, "</div>\n</body>\n</html>")
    }
}

impl HtmlPage<'_> {
    /// A card for each tree.
    fn write_sheet(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            r#"<nav><input type="search" placeholder="Filter by name" aria-label="filter by name"></nav>"#
        )?;
        writeln!(f, r#"<div class="sheet">"#)?;
        for (caption, figure) in self.0.captioned() {
            let caption = visible(caption.unwrap_or_default());
            let scene = figure_scene(self.0, figure).with_monochrome(self.0.options.monochrome);
            writeln!(
                f,
                "<figure><figcaption>{}</figcaption>{}</figure>",
                XmlText(&caption),
                InlineSvg(&scene)
            )?;
        }
        writeln!(f, "</div>")
    }

    fn write_figure(&self, f: &mut fmt::Formatter<'_>, figure: &Figure) -> fmt::Result {
        writeln!(f, "<article>")?;
        if let Some(caption) = &figure.caption {
            writeln!(f, "<h1>{}</h1>", XmlText(&visible(caption)))?;
        }
        writeln!(f, r#"<div class="beside"><div class="panes">"#)?;
        let sides = self.0.sides(figure);
        let string = if sides[0].is_ordinary() {
            self.write_ordinary(f, figure, &sides)?
        } else {
            self.write_projections(f, &sides[0])?
        };
        writeln!(f, "</div>")?;
        if !figure.steps.is_empty() {
            writeln!(f, r#"<section class="derivation"><header><h2>derivation</h2></header><ol>"#)?;
            figure.steps.iter().try_for_each(|step| write_step(f, step))?;
            writeln!(f, "</ol></section>")?;
        }
        writeln!(f, "</div>")?;
        if figure.kind != FigureKind::Derivation {
            // The browser orders the words of a pair, whose two languages may differ.
            let is_mirrored = sides.iter().all(|side| side.is_mirrored);
            writeln!(
                f,
                r#"<p class="string" dir="{}"><b>string</b>"#,
                if is_mirrored { "rtl" } else { "ltr" }
            )?;
            // A lone sentence runs as its tree does, even against the direction of its script.
            let isolation = if sides.len() == 1 { r#" dir="auto""# } else { "" };
            for StringWord { name, text } in string {
                writeln!(f, r#"<span data-word="{name}"{isolation}>{}</span>"#, XmlText(&text))?;
            }
            writeln!(f, "</p>")?;
        }
        writeln!(f, "</article>")
    }

    fn write_ordinary(
        &self,
        f: &mut fmt::Formatter<'_>,
        figure: &Figure,
        sides: &[Marked],
    ) -> Result<Vec<StringWord>, fmt::Error> {
        let named_from = |first: usize| {
            move |word: Node| StringWord { name: first + word.index(), text: visible(word.label()) }
        };
        let mut nodes = describe(&sides[0], 0);
        let mut string: Vec<StringWord> = words(&figure.tree).into_iter().map(named_from(0)).collect();
        let mut title = if figure.kind == FigureKind::Derivation { "derivation tree" } else { "tree" };
        if let Some(target) = &figure.target {
            let first = nodes.len();
            nodes.extend(describe(&sides[1], first));
            target.links.iter().for_each(|&[source, target]| nodes[first + target].name = source);
            string.push(StringWord { name: nodes.len(), text: "|||".into() });
            string.extend(words(&target.tree).into_iter().map(named_from(first)));
            title = "source and target";
        }
        self.write_pane(f, title, &nodes, figure_scene(self.0, figure))?;
        Ok(string)
    }

    /// A pane for each dimension down to 2. The projection to dimension 1 is the string.
    fn write_projections(
        &self,
        f: &mut fmt::Formatter<'_>,
        whole: &Marked,
    ) -> Result<Vec<StringWord>, fmt::Error> {
        let mut tree = whole.tree.clone();
        let mut names = Vec::from_iter(0..tree.len());
        loop {
            if tree.dimension() > 1 || whole.tree.dimension() == 1 {
                let mut marked = Marked::new(&tree, whole.kind).styled(&self.0.options);
                marked.is_mirrored = whole.is_mirrored;
                let mut nodes = describe(&marked, 0);
                nodes.iter_mut().zip(&names).for_each(|(node, &name)| node.name = name);
                let title = format!("dimension {}", tree.dimension());
                self.write_pane(f, &title, &nodes, tree_scene(&marked).scene)?;
            }
            if tree.dimension() == 1 {
                let words = tree.nodes().filter(|node| !node.label().is_empty());
                let named =
                    |word: Node| StringWord { name: names[word.index()], text: visible(word.label()) };
                return Ok(words.map(named).collect());
            }
            let (lower, kept) = tree.project_once();
            tree = lower;
            names = kept.into_iter().map(|node| names[node]).collect();
        }
    }

    fn write_pane(
        &self,
        f: &mut fmt::Formatter<'_>,
        title: &str,
        nodes: &[PageNode],
        scene: Scene,
    ) -> fmt::Result {
        let meanings = joined(nodes.iter().map(|node| XmlText(&node.meaning)), "&#10;");
        writeln!(f, r#"<section data-nodes="[{}]" data-meanings="{meanings}">"#, joined(nodes, ","))?;
        writeln!(f, "<header><h2>{title}</h2></header>")?;
        let scene = scene.with_monochrome(self.0.options.monochrome);
        writeln!(f, r#"<div class="view">{}</div></section>"#, InlineSvg(&scene))
    }
}

fn write_step(f: &mut fmt::Formatter<'_>, step: &NumberedStep) -> fmt::Result {
    write!(f, "<li data-premises=\"[{}]\"", joined(&step.premises, ","))?;
    if let Some(node) = step.node {
        write!(f, " data-about=\"{node}\"")?;
    }
    if let Some(words) = &step.words {
        let spans = words.iter().map(|span| format!("[{},{}]", span.start, span.end));
        write!(f, " data-words=\"[{}]\"", joined(spans, ","))?;
    }
    write!(f, " data-meaning=\"{}\"", XmlText(&visible(&step.meaning)))?;
    writeln!(f, ">{}</li>", XmlText(&visible(&step.text())))
}
