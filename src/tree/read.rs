//! From text to trees.

use std::{io::Read, path::Path, str::FromStr, sync::Arc};

use super::{Draft, Finished, Notation, Scanner, Tree, WrittenNode};
use crate::{
    Diagnostic, Error, Limit, Result,
    limits::MAX_DIMENSION,
    text::{Report, Source, below_title},
};

/// Reads any number of trees from text, with white space and `#` comment lines between any two tokens.
///
/// ```
/// use treefold::{Notation, TreeReader};
///
/// let reader = TreeReader::new().notation(Notation::External).dimension(2);
/// assert_eq!(reader.read("A(B(~,C))  D")?.trees[0].to_string(), "A(~,B(C,~))");
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct TreeReader {
    notation: Notation,
    dimension: Option<usize>,
}

/// What a [`TreeReader`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trees {
    /// In the order written.
    pub trees: Vec<Tree>,
    /// Heights that were written wrong.
    pub warnings: Vec<Diagnostic>,
}

impl TreeReader {
    /// Reads threaded text, and takes each tree's dimension from its longest list of slots.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the notation. External text may have heights or not, whichever of the two is named.
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }

    /// Sets the dimension of every tree.
    pub fn dimension(self, dimension: usize) -> Self {
        Self { dimension: Some(dimension), ..self }
    }

    /// Reads a string.
    pub fn read(&self, text: &str) -> Result<Trees> {
        self.read_source(&Source::new("<text>", text))
    }

    /// Reads a file.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Trees> {
        self.read_source(&Source::open(path.as_ref())?)
    }

    /// Reads a stream to its end, decoded as a file is. Messages will call it `name`.
    pub fn read_from(&self, mut stream: impl Read, name: impl AsRef<Path>) -> Result<Trees> {
        let (path, mut bytes) = (name.as_ref(), Vec::new());
        stream.read_to_end(&mut bytes).map_err(|source| Error::Io { path: path.into(), source })?;
        self.read_source(&Source::decode(path, bytes)?)
    }

    fn read_source(&self, source: &Arc<Source>) -> Result<Trees> {
        match self.dimension {
            Some(0) => return Err(Error::Unsupported("a tree's dimension is at least 1".into())),
            Some(dimension) if dimension > MAX_DIMENSION => {
                return Err(Limit::Dimension(MAX_DIMENSION).into());
            }
            _ => {}
        }
        let (mut trees, mut report) = (Vec::new(), Report::default());
        let mut scanner = Scanner::new(source, below_title(source.text()));
        while !scanner.ahead().is_empty() {
            match separate_tree(&mut scanner) {
                Ok(nodes) => {
                    let dimension = self.dimension.map_or_else(|| evident_dimension(&nodes), Ok)?;
                    trees.extend(assemble(source, &nodes, self.notation, dimension, 0, &mut report));
                }
                Err(error) => {
                    report.add(error);
                    skip_to_next_tree(&mut scanner);
                }
            }
        }
        Ok(Trees { trees, warnings: report.finish()? })
    }
}

/// Reads exactly one tree in threaded text.
impl FromStr for Tree {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let trees = TreeReader::new().read(text)?.trees;
        let wrong =
            |trees: Vec<Tree>| Error::Unsupported(format!("expected one tree, but found {}", trees.len()));
        <[Tree; 1]>::try_from(trees).map(|[tree]| tree).map_err(wrong)
    }
}

fn separate_tree<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<WrittenNode<'a>>, Diagnostic> {
    let nodes = scanner.tree()?;
    let joined = scanner.rest.starts_with(|next: char| !next.is_whitespace());
    if joined { Err(scanner.expected("the end of the tree")) } else { Ok(nodes) }
}

/// After an error, the next tree is taken to begin at the next line with a label in its first column.
fn skip_to_next_tree(scanner: &mut Scanner<'_>) {
    let past_error = if scanner.ahead().starts_with(['(', ')', ',', '~', '<', '>', '"']) {
        scanner.ahead()
    } else {
        scanner.rest
    };
    let begins_tree =
        |line: &str| line.starts_with(|first: char| !first.is_whitespace() && !"(),~<>".contains(first));
    let mut breaks = past_error.match_indices('\n').map(|(at, _)| at);
    scanner.rest =
        &past_error[breaks.find(|&at| begins_tree(&past_error[at + 1..])).unwrap_or(past_error.len())..];
}

fn evident_dimension(nodes: &[WrittenNode<'_>]) -> Result<usize> {
    let longest = nodes.iter().map(|node| node.slots.max(node.heights.len())).fold(1, usize::max);
    if longest > MAX_DIMENSION { Err(Limit::Dimension(MAX_DIMENSION).into()) } else { Ok(longest) }
}

/// Makes a tree of written nodes, or reports why not. Threaded text keeps its nodes' indices.
///
/// The root is held to the rules for a successor in `root_link`, which is 0 for a tree that stands alone.
pub(crate) fn assemble(
    source: &Arc<Source>,
    nodes: &[WrittenNode<'_>],
    notation: Notation,
    dimension: usize,
    root_link: usize,
    report: &mut Report,
) -> Option<Tree> {
    let mut draft = Draft::new(dimension);
    let mut links = vec![root_link; nodes.len()];
    let mut errors = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        draft.add(&node.label);
        draft.set_spine(index, node.spine.map_or(0, |(length, _)| length));
        let Some((parent, slot)) = node.parent else { continue };
        let (name, parent_name) = (node.token, nodes[parent].token);
        if slot >= dimension {
            let why = format!(
                "`{name}` is in slot {} of `{parent_name}`, but the dimension is {dimension}",
                slot + 1
            );
            errors.push((name, why));
            links[index] = 0;
            continue;
        }
        links[index] = if notation == Notation::Threaded { slot + 1 } else { dimension - slot };
        draft.link(parent, links[index], index);
        if links[index] + 1 < links[parent] {
            errors.push((parent_name, too_low(parent_name, links[parent], links[index])));
        }
    }
    if let Some(node) = nodes.iter().find(|node| notation == Notation::Threaded && !node.heights.is_empty()) {
        errors = vec![(
            node.heights[0].1,
            "heights belong to the external form, but threaded text was expected".into(),
        )];
    }
    let finished = draft.finish(0);
    if errors.is_empty() {
        errors.extend(finished.shortened.iter().filter_map(|&(node, most)| runs_off(&nodes[node], most)));
    }
    if errors.is_empty() {
        check_heights(source, nodes, &finished, report);
        return Some(finished.tree);
    }
    errors.into_iter().for_each(|(text, why)| report.error(source.place(text), why));
    None
}

fn too_low(name: &str, link: usize, successor: usize) -> String {
    let lowest = link - 1;
    format!(
        "`{name}` cannot have a {successor}-successor: as a {link}-successor it is the root of a \
         {lowest}-dimensional structure, so expected `~` in every dimension below {lowest}"
    )
}

fn runs_off<'a>(node: &WrittenNode<'a>, most: usize) -> Option<(&'a str, String)> {
    let (_, digits) = node.spine?;
    let name = node.token;
    Some((
        digits,
        format!("the spine length {digits} of `{name}` runs off its structure: expected at most {most}"),
    ))
}

fn check_heights(source: &Arc<Source>, nodes: &[WrittenNode<'_>], finished: &Finished, report: &mut Report) {
    if nodes.iter().all(|node| node.heights.is_empty()) {
        return;
    }
    let dimensions = finished.tree.dimension();
    for (heights, &origin) in finished.tree.heights().chunks(dimensions).zip(&finished.origins) {
        let node = &nodes[origin];
        for (&(written, digits), dimension) in node.heights.iter().zip((1..=dimensions).rev()) {
            let height = heights[dimension - 1] as usize;
            if written != height {
                let why = format!(
                    "the height of `{}` in dimension {dimension} is {height}, not {digits}",
                    node.token
                );
                report.warning(source.place(digits), why);
            }
        }
    }
}
