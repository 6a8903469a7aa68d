//! Tree-adjoining grammars from elementary trees.

use super::{lines_of, trees::BracketEvent};
use crate::{Error, Format, Grammar, Node, Result, Tree};

const ANNOTATIONS: [&str; 2] = ["@NA", "@OA"];

impl Grammar {
    /// A TAG of named elementary trees with their weights. It starts from `start`, or else from the root of the first
    /// tree. Its productions are the trees, in order.
    ///
    /// A phrase without children is a substitution site, or the foot if its label ends in `*`. `@NA` at the end of a
    /// label forbids adjunction, and `@OA` demands it.
    ///
    /// ```
    /// use treefold::{Grammar, TreeBuilder};
    ///
    /// let runs = TreeBuilder::new("S").open("NP").close().open("VP").word("runs").finish();
    /// let ada = TreeBuilder::new("NP").word("Ada").finish();
    /// let fast = TreeBuilder::new("VP").open("VP*").close().word("fast").finish();
    /// let grammar = Grammar::from_elementary_trees(&[("runs", runs, 1.0), ("ada", ada, 1.0), ("fast", fast, 0.5)], None)?;
    /// let parse = grammar.parser().parse("Ada runs fast")?.best()?.unwrap();
    /// assert_eq!(parse.tree().to_string(), "(S (NP Ada) (VP (VP runs) fast))");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn from_elementary_trees(
        trees: &[(impl AsRef<str>, Tree, f64)],
        start: Option<&str>,
    ) -> Result<Self> {
        let named: Vec<_> =
            trees.iter().map(|(name, tree, weight)| ((name.as_ref(), tree.derived()), *weight)).collect();
        let lines = lines_of(&named, |(name, tree), _| declaration(name, tree))?;
        let ((_, first_tree), _) = &named[0];
        let start = start.unwrap_or(split_annotation(first_tree.root().label()).0);
        let grammar = Self::of_lines(&lines, Format::Tulipac, Some(start))?;
        if grammar.production_count() != trees.len() {
            return Err(Error::bad_argument("each elementary tree needs a name of its own".into()));
        }
        grammar.with_weights(&Vec::from_iter(named.iter().map(|&(_, weight)| weight)))
    }
}

/// `tree 'runs': 'S' { 'NP'! 'VP' { 'runs' } }`
fn declaration(name: &str, tree: &Tree) -> Result<String, String> {
    let mut text = format!("tree {}:", quoted(name)?);
    for bracket in tree.root().brackets() {
        text += " ";
        text += &match bracket {
            BracketEvent::Word(word) if word.label().is_empty() => "'*E*'".to_owned(),
            BracketEvent::Word(word) => quoted(word.label())?,
            BracketEvent::Open(phrase) if is_frontier(phrase) => match phrase.label().strip_suffix('*') {
                Some(category) => quoted(category)? + "*",
                None => quoted(phrase.label())? + "!",
            },
            BracketEvent::Close(phrase) if is_frontier(phrase) => continue,
            BracketEvent::Open(phrase) => {
                let (category, annotation) = split_annotation(phrase.label());
                format!("{}{annotation} {{", quoted(category)?)
            }
            BracketEvent::Close(_) => "}".to_owned(),
        };
    }
    Ok(text)
}

fn is_frontier(phrase: Node<'_>) -> bool {
    phrase.children().next().is_none()
}

fn split_annotation(label: &str) -> (&str, &str) {
    let split = |annotation| Some((label.strip_suffix(annotation)?, annotation));
    ANNOTATIONS.into_iter().find_map(split).unwrap_or((label, ""))
}

fn quoted(name: &str) -> Result<String, String> {
    let quote = ['\'', '"'].into_iter().find(|&quote| !name.contains(quote));
    let quote = quote.ok_or_else(|| format!("a TAG cannot spell `{name}`, which has both kinds of quote"))?;
    Ok(format!("{quote}{name}{quote}"))
}
