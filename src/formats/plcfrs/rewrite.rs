//! Putting new weights into the two files.
//!
//! The weights are found again here, since noting where each stands would slow down every reading.

use std::{fmt::Write, sync::Arc};

use super::syntax::{self, RuleColumns};
use crate::{
    formats::lines::content_lines,
    rules::{ProductionId, RuleSet, Written},
    text::Source,
    weight::Weight,
};

/// The files of a grammar that was read without an error.
pub(super) struct PlcfrsFiles {
    pub rules: Arc<Source>,
    pub lexicon: Arc<Source>,
    pub columns: RuleColumns,
    /// The production of each written weight, the rules' first. Repeated rules share one.
    pub productions: Vec<ProductionId>,
}

impl PlcfrsFiles {
    /// The files' text with the weights of `rules`. Repeated rules get equal shares of theirs.
    pub fn rewrite(&self, rules: &RuleSet) -> Written {
        let mut repeats = vec![0.0; rules.productions.len()];
        for production in &self.productions {
            repeats[production.index()] += 1.0;
        }
        let mut shares = self.productions.iter().map(|production| {
            rules.productions[production.index()].weight / Weight::new(repeats[production.index()])
        });

        let mut main = Splicer::new(self.rules.text());
        for (line, share) in content_lines(self.rules.text()).zip(&mut shares) {
            main.replace(self.columns.weight_field(line), share);
        }

        let mut lexicon = Splicer::new(self.lexicon.text());
        let mut fields = Vec::new();
        for line in content_lines(self.lexicon.text()) {
            let entry = syntax::entry(line, &mut fields);
            debug_assert!(entry.is_ok(), "the line was read before");
            for (tag_and_weight, share) in fields.chunks_exact(2).zip(&mut shares) {
                lexicon.replace(tag_and_weight[1], share);
            }
        }
        debug_assert!(shares.next().is_none(), "every weight has its place");
        Written { main: main.finish(), lexicon: Some(lexicon.finish()) }
    }
}

/// Copies a text from left to right, and replaces parts of it on the way.
struct Splicer<'a> {
    uncopied: &'a str,
    copy: String,
}

impl<'a> Splicer<'a> {
    fn new(text: &'a str) -> Self {
        // Probabilities have more digits than counts.
        Self { uncopied: text, copy: String::with_capacity(2 * text.len()) }
    }

    /// `field` is a slice of what is not yet copied.
    fn replace(&mut self, field: &str, weight: Weight) {
        let start = field.as_ptr().addr() - self.uncopied.as_ptr().addr();
        self.copy += &self.uncopied[..start];
        let _ = write!(self.copy, "{weight}");
        self.uncopied = &self.uncopied[start + field.len()..];
    }

    fn finish(self) -> String {
        self.copy + self.uncopied
    }
}
