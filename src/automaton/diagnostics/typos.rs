//! Names that became words, but were probably meant to be states.

use super::advice::leaf_line;
use crate::{
    Diagnostic, Map, Numbered,
    automaton::{definition::model::LocalTree, lowering::deduction::Deduction},
    text::nearest,
};

/// Looking for a near name reads all the names, so it is done only if there are at most this many pairs of a word and
/// a name.
const MAX_COMPARISONS: usize = 2_000_000;

impl Deduction {
    pub fn typos(&self) -> Vec<Diagnostic> {
        let automaton = &self.automaton;
        let words = self.bare_words();
        let labels = automaton.local_trees().map(|tree| automaton.label(tree.line));
        let known: Numbered<&str> = automaton.state_names().chain(labels).collect();
        // If states are in capitals and most words are not, a word in capitals is probably meant as a state.
        let capitals_stand_out = known.iter().any(|name| is_capitals(name))
            && 2 * words.keys().filter(|name| is_capitals(name)).count() <= words.len() + 1;
        let may_search = words.len().saturating_mul(known.len()) <= MAX_COMPARISONS;
        let advice = |word: &str, is_inner: bool| {
            if let Some(advice) = advice_on_mark(word, &known) {
                return Some(advice);
            }
            let near = may_search.then(|| nearest(word, known.iter().copied()).first().copied()).flatten();
            let near = near.filter(|near| could_be_meant(word, near));
            if near.is_none() && !(capitals_stand_out && is_capitals(word)) {
                return None;
            }
            // Quotes would only silence the warning, since nothing can hang from a terminal.
            Some(match (near, is_inner) {
                (Some(near), true) => format!("is it a typo for `{near}`? If not, add {}", leaf_line(word)),
                (Some(near), false) => format!("is it a typo for `{near}`? If not, quote it"),
                (None, true) => format!("it has children, so add {}", leaf_line(word)),
                (None, false) => "if that is meant, quote it".to_owned(),
            })
        };
        let warning = |(word, &(tree, node)): (&&str, &(LocalTree<'_>, usize))| {
            let why = format!(
                "`{word}` is neither a state nor a label, so it is a terminal; {}",
                advice(word, tree.has_children(node))?
            );
            Some(Diagnostic::warning(tree.place(node), why))
        };
        words.iter().filter_map(warning).collect()
    }

    /// The unquoted words of the child structures. Each comes with its first node that has children or, if there is no
    /// such node, with its first node.
    fn bare_words(&self) -> Map<&str, (LocalTree<'_>, usize)> {
        let mut words = Map::default();
        for tree in self.automaton.local_trees() {
            for (node, named) in tree.nodes().iter().enumerate() {
                if !named.quoted && tree.choice(node).is_none() {
                    let first = words.entry(tree.name(node)).or_insert((tree, node));
                    if tree.has_children(node) && !first.0.has_children(first.1) {
                        *first = (tree, node);
                    }
                }
            }
        }
        words
    }
}

/// For a known name with a mark from another notation: a square bracket, or one of those that a TAG's nodes have.
fn advice_on_mark(word: &str, known: &Numbered<&str>) -> Option<String> {
    if word.strip_prefix('[').is_some_and(|name| known.contains(name)) {
        return Some("a tree's brackets are round, as in `(X a X*)`".to_owned());
    }
    let misplaced_star = word.strip_prefix('*').or_else(|| word.strip_suffix(['∗', '⋆', '＊']));
    if let Some(name) = misplaced_star.filter(|name| known.contains(name)) {
        return Some(format!("a foot has a plain `*` after its name: `{name}*`"));
    }
    let unconstrained = ["@NA", "_NA", "@OA", "_OA"].iter().find_map(|mark| word.strip_suffix(mark));
    if unconstrained.is_some_and(|name| known.contains(name)) {
        let why = "a node's state says what adjoins there: nothing if its only line ends in `~`, and something \
                   if it has no such line";
        return Some(why.to_owned());
    }
    let name = word.strip_suffix(['*', '↓', '!']).filter(|name| known.contains(name))?;
    Some(if word.ends_with('*') {
        format!("a star marks the foot only in brackets, as in `({name} a {name}* b)`")
    } else {
        format!("a substitution site needs no mark, so write `{name}`")
    })
}

fn is_capitals(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && !name.contains(char::is_lowercase)
}

/// Whether `written` is a likely typo for `near`. Short words are all near each other, and it is usual to have both a
/// word `a` and a state `A`.
fn could_be_meant(written: &str, near: &str) -> bool {
    match written.chars().count() {
        ..=1 => false,
        2..=3 => {
            written.chars().next() == near.chars().next() || written.to_lowercase() == near.to_lowercase()
        }
        _ => true,
    }
}
