//! Ordinary trees, from their brackets and from parts of other trees.

use std::fmt;

use crate::{Node, Tree, tree::Brackets, tree::Style};

/// Builds an ordinary tree in the order that its brackets are written.
///
/// ```
/// let tree = treefold::TreeBuilder::new("S").open("N").word("owls").close().word("hunt").finish();
/// assert_eq!(tree.to_string(), "(S (N owls) hunt)");
/// ```
pub struct TreeBuilder {
    brackets: Brackets,
    /// The open phrases below the root.
    depth: usize,
    words: usize,
}

impl TreeBuilder {
    /// Opens the root.
    pub fn new(root: &str) -> Self {
        let mut brackets = Brackets::new(Style::Penn);
        brackets.open(root);
        Self { brackets, depth: 0, words: 0 }
    }

    /// Opens a phrase.
    #[must_use]
    pub fn open(mut self, label: &str) -> Self {
        self.brackets.open(label);
        self.depth += 1;
        self
    }

    /// Adds the next word of the sentence.
    #[must_use]
    pub fn word(mut self, word: &str) -> Self {
        self.brackets.word(word, self.words);
        self.words += 1;
        self
    }

    /// Adds a copy of the [derived tree](Tree::derived) of `tree`, with its words in the order of its brackets.
    #[must_use]
    pub fn tree(self, tree: &Tree) -> Self {
        tree.derived().root().brackets().fold(self, |builder, bracket| match bracket {
            BracketEvent::Open(phrase) => builder.open(phrase.label()),
            BracketEvent::Word(word) => builder.word(word.label()),
            BracketEvent::Close(_) => builder.close(),
        })
    }

    /// Closes the innermost phrase, unless that is the root.
    #[must_use]
    pub fn close(mut self) -> Self {
        if self.depth > 0 {
            self.brackets.close();
            self.depth -= 1;
        }
        self
    }

    /// Closes all that is open.
    pub fn finish(self) -> Tree {
        self.brackets.finish()
    }
}

impl fmt::Debug for TreeBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreeBuilder").field("depth", &self.depth).finish_non_exhaustive()
    }
}

/// What is met in reading an ordinary tree from left to right.
pub(super) enum BracketEvent<'t> {
    Open(Node<'t>),
    Word(Node<'t>),
    Close(Node<'t>),
}

impl<'t> Node<'t> {
    /// It and what lies below it, in a tree whose words know their positions.
    pub(super) fn brackets(self) -> impl Iterator<Item = BracketEvent<'t>> {
        let first_of =
            |node: Self| if node.is_word() { BracketEvent::Word(node) } else { BracketEvent::Open(node) };
        let mut waiting = vec![first_of(self)];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            if let BracketEvent::Open(phrase) = next {
                waiting.push(BracketEvent::Close(phrase));
                let first_child = waiting.len();
                waiting.extend(phrase.children().map(first_of));
                waiting[first_child..].reverse();
            }
            Some(next)
        })
    }
}

impl Tree {
    /// The ordinary tree that it stands for: its projection to two dimensions, without heads or empty words. Its leaves
    /// are words that know their [positions](Node::position). A tree in Penn brackets or discbrackets stays as it is.
    ///
    /// For a parse, [`Parse::derived_tree`](crate::Parse::derived_tree) also knows what to call the root of a string.
    pub fn derived(&self) -> Tree {
        self.plain("ROOT")
    }

    /// The words of its [derived tree](Self::derived) in the order of the brackets, which is not the sentence's if
    /// branches cross.
    pub fn leaves(&self) -> Vec<String> {
        let derived = self.derived();
        let words = derived.root().brackets().filter_map(|bracket| match bracket {
            BracketEvent::Word(word) => Some(word.label().to_owned()),
            BracketEvent::Open(_) | BracketEvent::Close(_) => None,
        });
        words.collect()
    }

    /// The children of the root of its [derived tree](Self::derived), each as a tree of its own. Words keep their
    /// positions in the whole sentence.
    ///
    /// ```
    /// let tree: treefold::Tree = "(S (NP (N owls)) (VP hunt))".parse()?;
    /// assert_eq!(tree.branches()[0].to_string(), "(NP (N owls))");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn branches(&self) -> Vec<Tree> {
        let derived = self.derived();
        let branch = |child: Node<'_>| {
            let mut copy = Brackets::new(derived.style());
            for bracket in child.brackets() {
                match bracket {
                    BracketEvent::Open(phrase) => _ = copy.open(phrase.label()),
                    BracketEvent::Word(word) => copy.word(word.label(), word.position().unwrap_or_default()),
                    BracketEvent::Close(_) => copy.close(),
                }
            }
            copy.finish()
        };
        derived.root().children().map(branch).collect()
    }
}
