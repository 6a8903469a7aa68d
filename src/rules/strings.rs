//! A rule's left side, which rules of one shape can share.

use std::{
    ops::{Deref, DerefMut},
    sync::Arc,
};

use super::Piece;

/// One list of pieces for each string of a rule's head; an empty list is the empty string.
///
/// A million rules `A -> B C` all have the left side `[[child 0, child 1]]`. Clones share their pieces until one is
/// changed, so a reader that clones a known left side allocates nothing, and the compiler plans it only once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Strings(Arc<Vec<Vec<Piece>>>);

impl Deref for Strings {
    type Target = Vec<Vec<Piece>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Strings {
    fn deref_mut(&mut self) -> &mut Self::Target {
        Arc::make_mut(&mut self.0)
    }
}

impl From<Vec<Vec<Piece>>> for Strings {
    fn from(strings: Vec<Vec<Piece>>) -> Self {
        Self(Arc::new(strings))
    }
}

impl FromIterator<Vec<Piece>> for Strings {
    fn from_iter<I: IntoIterator<Item = Vec<Piece>>>(strings: I) -> Self {
        Vec::from_iter(strings).into()
    }
}

impl<'s> IntoIterator for &'s Strings {
    type Item = &'s Vec<Piece>;
    type IntoIter = std::slice::Iter<'s, Vec<Piece>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}
