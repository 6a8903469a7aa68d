//! Writes new weights into a context-free grammar's text.

use super::{probability, read_back, repeats::Repeats};
use crate::{
    Result,
    formats::{Options, rewrite::WeightSlots, writing::is_weighted},
    rules::{FrontEnd, RuleSet, Written},
    text::ByteRange,
};

pub(super) struct NltkFrontEnd {
    /// Each alternative's probability, with its square brackets if it has them.
    pub probabilities: WeightSlots,
    pub repeats: Repeats,
    pub weighted: bool,
    /// The first rule's arrow, if the file would pass for NLTK's own once it has weights. `-->` keeps its words bare.
    pub arrow_to_respell: Option<ByteRange>,
    /// How the file was read, unless it is in NLTK's own spelling, which weights cannot change.
    pub options_to_read_back: Option<Options>,
}

impl FrontEnd for NltkFrontEnd {
    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        let weighted = self.weighted || is_weighted(rules);
        let weight = self.repeats.weights(rules);
        let mut main = self.probabilities.filled(|alternative, old| {
            if weighted {
                let before = self.probabilities.character_before(alternative);
                probability::replacement(before, old, weight(alternative))
            } else {
                String::new()
            }
        });
        // No weight stands before the first arrow, so it has not moved.
        if let Some(arrow) = self.arrow_to_respell.filter(|_| weighted).map(|arrow| arrow.get()) {
            let is_spaced = main[..arrow.start].ends_with(char::is_whitespace);
            main.replace_range(arrow, if is_spaced { "-->" } else { " -->" });
        }
        if let Some(options) = &self.options_to_read_back {
            read_back::check(self.probabilities.source(), &main, options)?;
        }
        Ok(main.into())
    }
}
