//! The grammar that was read off a treebank.

use crate::{Extractor, Format, GrammarText, Result};

impl Extractor {
    /// The grammar of the trees so far, in one of [`Self::FORMATS`]. NLTK's format cannot hold crossing branches.
    pub fn grammar_text(&self, format: Format) -> Result<GrammarText> {
        self.write(format).map(GrammarText::new)
    }
}
