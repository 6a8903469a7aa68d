//! From text to trees.

use std::{io::Read, path::Path, str::FromStr, sync::Arc};

use super::{
    Notation, Scanner, Style, Tree, WrittenNode, assemble, meaning_of_slots, seems_to_list_children,
    treebank_syntax::TreebankText,
};
use crate::{
    Diagnostic, Error, Limit, Result,
    limits::MAX_DIMENSION,
    text::{Report, Source, below_title},
};

/// Reads any number of trees from text, with white space and `#` comment lines between any two tokens.
///
/// A tree that begins with `(` is in brackets, whatever the notation: Penn brackets or discbrackets, unless it has
/// what only [`Notation::Brackets`] would. The lines of a numbered derivation are skipped.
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
    /// Heights that were written wrong, and text that may not mean what its writer thinks.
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
        let path = name.as_ref();
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).map_err(|source| Error::Io { path: path.into(), source })?;
        self.read_source(&Source::decode(path, bytes)?)
    }

    /// Whether bracketed text that begins with `opening` needs this reader, because the treebank reader cannot read it.
    pub(crate) fn is_needed_for(&self, opening: &str) -> bool {
        if self.notation == Notation::Brackets || self.dimension.is_some_and(|dimension| dimension != 2) {
            return true;
        }
        let source = Source::new("", opening);
        let mut scanner = Scanner::new(&source, source.text());
        let mut is_first = true;
        while scanner.ahead().starts_with('(') && self.notation != Notation::Penn {
            let rest = scanner.rest;
            // The last tree may be cut short, but a quoted bracket also looks unbalanced.
            let Ok(text) = scanner.treebank_brackets() else { return rest.contains("\"(") };
            let stands_alone = is_first && scanner.ahead().is_empty();
            if text.seems_marked() || stands_alone && text.possible_foot().is_some() {
                return true;
            }
            is_first = false;
        }
        opening.lines().any(|line| past_derivation_step(line).is_some())
    }

    fn read_source(&self, source: &Arc<Source>) -> Result<Trees> {
        match self.dimension {
            Some(0) => return Err(Error::bad_argument("a tree's dimension is at least 1".into())),
            Some(dimension) if dimension > MAX_DIMENSION => {
                return Err(Limit::Dimension(MAX_DIMENSION).into());
            }
            _ => {}
        }
        let mut trees = Vec::new();
        let mut report = Report::default();
        let mut scanner = Scanner::new(source, below_title(source.text()));
        let mut in_brackets = false;
        while !scanner.ahead().is_empty() {
            if let Some(rest) = past_derivation_step(scanner.ahead()) {
                scanner.rest = rest;
                continue;
            }
            // A stray `)` belongs to the tree before it.
            if !scanner.ahead().starts_with(')') {
                in_brackets = scanner.ahead().starts_with('(');
            }
            let from_the_start = scanner.ahead();
            match self.scan(&mut scanner) {
                Ok(ScannedTree { nodes, notation, style, warning }) => {
                    let dimension = self.dimension.map_or_else(|| inferred_dimension(&nodes), Ok)?;
                    let Some(mut tree) = assemble(source, &nodes, notation, dimension, 0, &mut report) else {
                        continue;
                    };
                    if dimension == 2 {
                        tree.style = style;
                    }
                    trees.push(tree);
                    if let Some((at, why)) = warning {
                        report.warning(source.place(at), why);
                    }
                }
                Err(error) => {
                    report.add(error);
                    // Else the search could find the line break before this very tree.
                    if scanner.rest.len() > from_the_start.len() {
                        scanner.rest = from_the_start;
                    }
                    skip_to_next_tree(&mut scanner, in_brackets);
                }
            }
        }
        Ok(Trees { trees, warnings: report.finish()? })
    }

    fn scan<'a>(&self, scanner: &mut Scanner<'a>) -> Result<ScannedTree<'a>, Diagnostic> {
        match self.notation {
            Notation::Brackets => {
                scanner.brackets(false).map(|nodes| ScannedTree::new(nodes, Notation::Brackets))
            }
            Notation::Penn => scanner.treebank_brackets().map(ScannedTree::from),
            _ if scanner.ahead().starts_with('(') => either_brackets(scanner),
            notation => with_slots(scanner, notation),
        }
    }
}

/// One tree's text, taken apart.
struct ScannedTree<'a> {
    nodes: Vec<WrittenNode<'a>>,
    notation: Notation,
    style: Style,
    /// A warning, after the text that it is about.
    warning: Option<(&'a str, String)>,
}

impl<'a> ScannedTree<'a> {
    fn new(nodes: Vec<WrittenNode<'a>>, notation: Notation) -> Self {
        Self { nodes, notation, style: Style::Threaded, warning: None }
    }
}

impl<'a> From<TreebankText<'a>> for ScannedTree<'a> {
    fn from(text: TreebankText<'a>) -> Self {
        Self { style: text.style, ..Self::new(text.nodes, Notation::Penn) }
    }
}

/// Reads exactly one tree, in threaded text or in brackets.
impl FromStr for Tree {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let trees = TreeReader::new().read(text)?.trees;
        let wrong =
            |trees: Vec<Tree>| Error::bad_argument(format!("expected one tree, but found {}", trees.len()));
        <[Tree; 1]>::try_from(trees).map(|[tree]| tree).map_err(wrong)
    }
}

fn with_slots<'a>(scanner: &mut Scanner<'a>, notation: Notation) -> Result<ScannedTree<'a>, Diagnostic> {
    let nodes = scanner.tree()?;
    if scanner.rest.starts_with(|next: char| !next.is_whitespace()) {
        return Err(match nodes[0].token {
            square @ "[" => scanner.error(square, "a tree's brackets are round, as in `(S a b)`"),
            _ => scanner.expected("the end of the tree"),
        });
    }
    // `S(a,b)` is a tree, but hardly ever the one that is meant.
    let is_suspect = notation == Notation::Threaded && nodes[0].slots > 1 && seems_to_list_children(&nodes);
    let warning = is_suspect.then(|| (nodes[0].token, meaning_of_slots(&nodes, 0)));
    Ok(ScannedTree { warning, ..ScannedTree::new(nodes, notation) })
}

/// Takes every label as it stands, so that any parse can be read back, unless the text clearly has marks.
fn either_brackets<'a>(scanner: &mut Scanner<'a>) -> Result<ScannedTree<'a>, Diagnostic> {
    let start = scanner.rest;
    if let Some(text) = scanner.treebank_brackets().ok().filter(|text| !text.seems_marked()) {
        let warning = text.possible_foot().map(|word| {
            (word, format!("`{word}` is taken for a word; if it is the foot, name the notation: `brackets`"))
        });
        return Ok(ScannedTree { warning, ..text.into() });
    }
    scanner.rest = start;
    scanner.brackets(false).map(|nodes| ScannedTree::new(nodes, Notation::Brackets))
}

/// The text after a line such as `12) [S,4,5,~,~,3,True] (I2,5,9)`, if it begins with one.
fn past_derivation_step(text: &str) -> Option<&str> {
    let after_number = text.trim_start_matches(|it: char| it.is_ascii_digit());
    let is_step = after_number.len() < text.len() && after_number.starts_with(") [");
    is_step.then(|| &text[text.find('\n').unwrap_or(text.len())..])
}

/// After an error, the next tree is taken to begin at the next line with a label in its first column or, if this one
/// was in brackets, with a bracket there.
fn skip_to_next_tree(scanner: &mut Scanner<'_>, in_brackets: bool) {
    let past_error = if !in_brackets && scanner.ahead().starts_with(['(', ')', ',', '~', '<', '>', '"']) {
        scanner.ahead()
    } else {
        scanner.rest
    };
    let begins_tree = |line: &str| {
        line.starts_with(|first: char| {
            if in_brackets { first == '(' } else { !first.is_whitespace() && !"(),~<>".contains(first) }
        })
    };
    let mut breaks = past_error.match_indices('\n').map(|(at, _)| at);
    scanner.rest =
        &past_error[breaks.find(|&at| begins_tree(&past_error[at + 1..])).unwrap_or(past_error.len())..];
}

fn inferred_dimension(nodes: &[WrittenNode<'_>]) -> Result<usize> {
    let longest = nodes.iter().map(|node| node.slots.max(node.heights.len())).fold(1, usize::max);
    if longest > MAX_DIMENSION { Err(Limit::Dimension(MAX_DIMENSION).into()) } else { Ok(longest) }
}
