//! Finds the features that keep a sentence from parsing.
//!
//! "she sees she" parses when no feature is enforced. It still does when `num` and `tensed` are, but not when `case`
//! is. So the rules that are given enforce all but `case`, and their derivations show where it clashes.

use super::{
    expansion::{ExpansionMode, InputWords, Selection},
    grammar::FeatureGrammar,
};
use crate::{
    Result,
    features::{FEATURES, NameId},
    limits::Budget,
    rules::Lowered,
};

impl FeatureGrammar {
    /// The rules for `tokens`, with as many features enforced as possible while `parses` is still true of the rules.
    /// `None` if it is false even with no feature enforced.
    pub fn relaxed(
        &self,
        tokens: &[String],
        budget: &Budget,
        parses: &mut dyn FnMut(&Lowered) -> Result<bool>,
    ) -> Result<Option<Lowered>> {
        let input = || InputWords::sentence(&self.lexicon, tokens);
        let mut attempt = |ignored: &[NameId]| -> Result<Option<Lowered>> {
            let mode = ExpansionMode { ignored, ..ExpansionMode::default() };
            let lowered = self.expanded(input()?, mode, budget)?.lower();
            Ok(parses(&lowered)?.then_some(lowered))
        };
        let mut ignored = self.features_of(&Selection::new(&self.lexicon, &input()?, budget)?);
        let Some(mut best) = attempt(&[&ignored[..], &[FEATURES]].concat())? else { return Ok(None) };
        // What the start asks for is enforced first. Otherwise "he sleep" is reported as a subjunctive, and not
        // as an error of agreement.
        let of_start: Vec<NameId> = self.lexicon.start_features.features().collect();
        let (first, later): (Vec<NameId>, _) = ignored.iter().partition(|name| of_start.contains(name));
        let mut untested = vec![later, first];
        untested.retain(|group| !group.is_empty());
        // Most features can be enforced, so the others are found by bisection.
        while let Some(mut group) = untested.pop() {
            let others: Vec<NameId> = ignored.iter().copied().filter(|name| !group.contains(name)).collect();
            if let Some(lowered) = attempt(&others)? {
                best = lowered;
                ignored = others;
            } else if group.len() > 1 {
                untested.extend([group.split_off(group.len() / 2), group]);
            }
        }
        Ok(Some(best))
    }
}
