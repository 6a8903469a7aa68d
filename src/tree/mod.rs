//! Trees of any dimension.

/// How a tree prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// `A(~,B(C,~))`
    Threaded,
    /// `(A B C)`, for 2-d trees.
    Penn,
    /// `(A 0=b 1=c)`, for 2-d trees whose words know their positions.
    Discbracket,
}

/// A tree of one or more dimensions.
#[derive(Clone, Debug)]
pub struct Tree {}

/// A node of a [`Tree`].
#[derive(Clone, Copy, Debug)]
pub struct Node<'t> {
    tree: &'t Tree,
}

impl std::fmt::Display for Tree {
    fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        todo!()
    }
}

/// Builds an ordinary 2-d tree in the order its brackets are written.
pub(crate) struct Brackets {}

impl Brackets {
    pub fn new(_style: Style) -> Self {
        todo!()
    }

    /// Starts a phrase, and gives its node's index in the finished tree.
    pub fn open(&mut self, _label: &str) -> usize {
        todo!()
    }

    /// Adds the word at `position` in the sentence, counted from 0.
    pub fn word(&mut self, _word: &str, _position: usize) {
        todo!()
    }

    pub fn close(&mut self) {
        todo!()
    }

    pub fn finish(self) -> Tree {
        todo!()
    }
}
