//! Says which features keep a sentence from parsing.

use super::{
    Tag,
    derivation::{TagFrontEnd, Use},
    elementary::Kind,
    extent::Positions,
    factor::Mode,
    lower::Expanded,
    replay::{Failure, Meeting, Replay},
    select::select,
};
use crate::features::{CATEGORY, FEATURES, Name};
use crate::{
    Diagnostic, Numbered, Result, Severity,
    limits::Budget,
    rules::{Clash, Derivation, Lowered},
};

impl Tag {
    /// The rules for `tokens` with as many features enforced as can be while `parses` still holds of them. Nothing if
    /// it fails without any features.
    pub(super) fn with_fewer_features(
        &self,
        tokens: &[String],
        budget: &Budget,
        mut parses: impl FnMut(&Lowered) -> Result<bool>,
    ) -> Result<Option<Lowered>> {
        let mut attempt = |ignored: &[Name]| -> Result<Option<Lowered>> {
            let mode = Mode { ignored, ..Mode::default() };
            let lowered = Expanded::new(&self.0, Some(tokens), mode, budget)?.lower();
            Ok(parses(&lowered)?.then_some(lowered))
        };
        let Some(mut best) = attempt(&[FEATURES])? else { return Ok(None) };
        let mut ignored = self.features_of(tokens)?;
        // Most features are innocent, so they are tried in halves.
        let mut suspects = vec![ignored.clone()];
        while let Some(mut group) = suspects.pop() {
            let others: Vec<Name> = ignored.iter().copied().filter(|name| !group.contains(name)).collect();
            if let Some(lowered) = attempt(&others)? {
                (best, ignored) = (lowered, others);
            } else if group.len() > 1 {
                suspects.extend([group.split_off(group.len() / 2), group]);
            }
        }
        Ok(Some(best))
    }

    fn features_of(&self, tokens: &[String]) -> Result<Vec<Name>> {
        let mut names = Numbered::default();
        for instance in select(&self.0, &Positions::new(&self.0, Some(tokens)))? {
            let equations = instance.anchoring(&self.0).equations.iter().map(|equation| &equation.features);
            names.extend(
                equations.chain([&instance.tree(&self.0).features]).flat_map(|frozen| frozen.features()),
            );
        }
        Ok(names.into_iter().filter(|name| ![CATEGORY, FEATURES].contains(name)).collect())
    }
}

impl TagFrontEnd {
    /// What goes wrong in a derivation when all features are enforced.
    pub(super) fn replayed_clashes(&self, derivation: &Derivation) -> Vec<Clash> {
        let uses = self.uses(derivation);
        let mut replay = Replay::new(&self.lexicon, &uses);
        let failures = std::mem::take(&mut replay.failures);
        failures.into_iter().map(|failure| self.clash(failure, &uses, &mut replay)).collect()
    }

    fn clash(&self, failure: Failure, uses: &[Use], replay: &mut Replay) -> Clash {
        let Failure { used, node, meeting, mismatch } = failure;
        let feature = self.lexicon.name(mismatch.feature).to_owned();
        let values = mismatch.values.map(|value| replay.spell(value).unwrap_or_else(|| "[...]".to_owned()));
        let tree = self.title(&uses[used]);
        let here = match node {
            Some(node) => {
                format!("{} (node {}) in {tree}", replay.category(used, node), uses[used].tree.address(node))
            }
            None => format!("the interface of {tree}"),
        };
        let node = &uses[used].tree.nodes[node.unwrap_or(0)];
        let entries = uses[used].instance.entries.iter().map(|&entry| &self.lexicon.entries[entry]);
        let entry =
            entries.filter(|_| meeting == Meeting::Entry).find(|entry| entry.word == uses[used].anchor);
        let place = entry.map_or(&node.place, |entry| &entry.place).clone();
        let [first, second] = &values;
        let sides = match meeting {
            Meeting::Entry => format!("at {here}, but `{second}` in the word's entry"),
            Meeting::TopAndBottom => format!("at the top of {here}, but `{second}` at its bottom"),
            Meeting::Root(child) => {
                let side = if node.kind == Kind::Substitution { "" } else { "the top of " };
                format!("at {side}{here}, but `{second}` at the root of {}", self.title(&uses[child]))
            }
            Meeting::Foot(child) => {
                format!("at the bottom of {here}, but `{second}` at the foot of {}", self.title(&uses[child]))
            }
        };
        let note = Diagnostic::new(Severity::Note, place, format!("`{feature}` is `{first}` {sides}"));
        Clash { feature, values, note }
    }

    fn title(&self, used: &Use) -> String {
        let anchor = used.anchor.map(|word| format!(" of \"{}\"", self.lexicon.words[word]));
        format!("tree `{}`{}", used.tree.name, anchor.unwrap_or_default())
    }
}
