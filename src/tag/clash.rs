//! Says which features keep a sentence from parsing.

use super::{
    Tag,
    assemble::Assembly,
    derivation::{TagFrontEnd, Use},
    elementary::Kind,
    grammar::Purpose,
    input::Input,
    replay::{Failure, Meeting, Replay},
    select::Selection,
};
use crate::{
    Diagnostic, Result, Severity,
    features::{FEATURES, Name},
    limits::Budget,
    rules::{Clash, Derivation, Lowered},
    text::Place,
};

impl Tag {
    /// The rules for `tokens` with as many features enforced as can be while `parses` still holds of them. Nothing if
    /// it fails without any features.
    pub(super) fn with_fewer_features(
        &self,
        tokens: &[String],
        budget: &Budget,
        parses: &mut dyn FnMut(&Lowered) -> Result<bool>,
    ) -> Result<Option<Lowered>> {
        let input = || Input::sentence(&self.lexicon, tokens);
        let mut attempt = |ignored: &[Name]| -> Result<Option<Lowered>> {
            let purpose = Purpose { assembly: Assembly { ignored, every_node: false }, ..Purpose::default() };
            let lowered = self.expanded(input()?, purpose, budget)?.lower();
            Ok(parses(&lowered)?.then_some(lowered))
        };
        let mut ignored = self.features_of(&Selection::new(&self.lexicon, &input()?, budget)?);
        let Some(mut best) = attempt(&[&ignored[..], &[FEATURES]].concat())? else { return Ok(None) };
        // Most features are innocent, so they are tried in halves.
        let mut suspects = vec![ignored.clone()];
        while let Some(mut group) = suspects.pop() {
            let others: Vec<Name> = ignored.iter().copied().filter(|name| !group.contains(name)).collect();
            if let Some(lowered) = attempt(&others)? {
                best = lowered;
                ignored = others;
            } else if group.len() > 1 {
                suspects.extend([group.split_off(group.len() / 2), group]);
            }
        }
        Ok(Some(best))
    }
}

impl TagFrontEnd {
    /// What goes wrong in a derivation when all features are enforced.
    pub fn replayed_clashes(&self, derivation: &Derivation) -> Vec<Clash> {
        let uses = self.uses(derivation);
        let mut replay = Replay::new(self, &uses);
        let failures = std::mem::take(&mut replay.failures);
        failures.into_iter().map(|failure| self.clash(failure, &uses, &mut replay)).collect()
    }

    fn clash(&self, failure: Failure, uses: &[Use], replay: &mut Replay) -> Clash {
        let Failure { used, node, meeting, mismatch } = failure;
        let feature = self.lexicon.name(mismatch.feature).to_owned();
        let values = mismatch.values.map(|value| replay.spell(value).unwrap_or_else(|| "[...]".to_owned()));
        let tree = self.title(&uses[used]);
        let here = match node {
            Some(node) if self.lexicon.is_context_free => {
                format!("{} in {tree}", replay.category(used, node))
            }
            Some(node) => {
                format!("{} (node {}) in {tree}", replay.category(used, node), uses[used].tree.address(node))
            }
            None => format!("the interface of {tree}"),
        };
        let node = &uses[used].tree.nodes[node.unwrap_or(0)];
        let entry = self.entry_place(&uses[used]).filter(|_| meeting == Meeting::Entry);
        let [first, second] = &values;
        let sides = match meeting {
            Meeting::Entry => format!("at {here}, but `{second}` in the word's entry"),
            Meeting::Start => format!("at {here}, but `{second}` in the start condition"),
            Meeting::TopAndBottom => format!("at the top of {here}, but `{second}` at its bottom"),
            Meeting::Root(child) => {
                let side = if node.kind == Kind::Substitution { "" } else { "the top of " };
                let root = if self.lexicon.is_context_free { "left side" } else { "root" };
                format!("at {side}{here}, but `{second}` at the {root} of {}", self.title(&uses[child]))
            }
            Meeting::Foot(child) => {
                format!("at the bottom of {here}, but `{second}` at the foot of {}", self.title(&uses[child]))
            }
        };
        let place = entry.unwrap_or(&node.place).clone();
        let note = Diagnostic::new(Severity::Note, place, format!("`{feature}` is `{first}` {sides}"));
        Clash { feature, values, note }
    }

    fn entry_place(&self, used: &Use) -> Option<&Place> {
        let anchor = used.anchors().next().map(|word| self.input.readings[word].word);
        let mut entries = used.instance.entries.iter().map(|&entry| &self.selection.entries[entry]);
        let entry = entries.clone().find(|entry| entry.word == anchor).or(entries.next())?;
        Some(&entry.place)
    }

    fn title(&self, used: &Use) -> String {
        if self.lexicon.is_context_free {
            // A rule's own text can run to thousands of characters.
            let nodes = used.tree.nodes.iter().enumerate().filter_map(|(at, node)| match node.kind {
                Kind::Word(_) => Some(format!("'{}'", self.input.spelling(used.word_at(at)?))),
                _ => Some(node.category.map_or("_", |category| self.lexicon.name(category)).to_owned()),
            });
            let mut symbols: Vec<String> = nodes.collect();
            symbols.insert(1, "->".to_owned());
            return format!("rule `{}`", symbols.join(" "));
        }
        let anchors: Vec<&str> = used.anchors().map(|word| self.input.spelling(word)).collect();
        let of = if anchors.is_empty() { String::new() } else { format!(" of \"{}\"", anchors.join(" ")) };
        format!("tree `{}`{of}", used.tree.name)
    }
}
