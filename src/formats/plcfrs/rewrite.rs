//! Putting new weights into the two files.
//!
//! The weights are found again here, since noting where each stands would slow down every reading.

use std::sync::Arc;

use super::syntax::{self, RuleColumns};
use crate::{
    formats::{lines::content_lines, rewrite::WeightSlots},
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
        let share = |slot: usize| {
            let production = self.productions[slot].index();
            (rules.productions[production].weight / Weight::new(repeats[production])).to_string()
        };
        let in_rules = self.slots_in_rules();
        let in_lexicon = self.slots_in_lexicon();
        debug_assert_eq!(in_rules.len() + in_lexicon.len(), self.productions.len());
        Written {
            main: in_rules.filled(|slot, _| share(slot)),
            lexicon: Some(in_lexicon.filled(|slot, _| share(in_rules.len() + slot))),
        }
    }

    fn slots_in_rules(&self) -> WeightSlots {
        let mut slots = WeightSlots::new(&self.rules);
        for line in content_lines(self.rules.text()) {
            slots.add(self.columns.weight_field(line));
        }
        slots
    }

    fn slots_in_lexicon(&self) -> WeightSlots {
        let mut slots = WeightSlots::new(&self.lexicon);
        let mut fields = Vec::new();
        for line in content_lines(self.lexicon.text()) {
            let entry = syntax::entry(line, &mut fields);
            debug_assert!(entry.is_ok(), "the line was read before");
            for tag_and_weight in fields.chunks_exact(2) {
                slots.add(tag_and_weight[1]);
            }
        }
        slots
    }
}
