//! One sentence of an XML treebank, as the readers of TIGER and Alpino are given it.

use std::ops::Range;

use roxmltree::Node;

use super::window::LineWindow;
use crate::{Error, Result};

/// A sentence's element, with the means to locate what is in it.
pub(super) struct XmlSentence<'a> {
    pub element: Node<'a, 'a>,
    window: &'a LineWindow,
    /// Where it begins in the window.
    offset: usize,
}

impl<'a> XmlSentence<'a> {
    pub fn new(element: Node<'a, 'a>, window: &'a LineWindow, offset: usize) -> Self {
        Self { element, window, offset }
    }

    /// Where the name of `element` stands in the window.
    pub fn place(&self, element: Node<'_, '_>) -> Range<usize> {
        let start = self.offset + element.range().start;
        start..start + "<".len() + element.tag_name().name().len()
    }

    pub fn error(&self, element: Node<'_, '_>, message: impl Into<String>) -> Error {
        self.window.error(self.place(element), message)
    }

    /// An attribute that `element` must have.
    pub fn attribute(&self, element: Node<'a, 'a>, name: &str) -> Result<&'a str> {
        element.attribute(name).ok_or_else(|| self.error(element, format!("expected the attribute `{name}`")))
    }
}
