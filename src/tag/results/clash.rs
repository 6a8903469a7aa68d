//! Describes where the features of a derivation fail to unify.

use super::{
    derivation::{TagFrontEnd, TreeUse},
    replay::{FailedUnification, FeatureReplay, UnificationSite},
};
use crate::{
    Diagnostic, Severity,
    features::{LIST, TUPLE, Value},
    rules::{Clash, Derivation},
    tag::lexicon::NodeKind,
    text::Place,
};

impl TagFrontEnd {
    /// What goes wrong in a derivation when all features are enforced.
    pub fn clashes(&self, derivation: &Derivation) -> Vec<Clash> {
        let uses = self.uses(derivation);
        let mut replay = FeatureReplay::new(self, &uses);
        let failures = std::mem::take(&mut replay.failures);
        failures.into_iter().map(|failure| self.clash(failure, &uses, &mut replay)).collect()
    }

    fn clash(&self, failure: FailedUnification, uses: &[TreeUse], replay: &mut FeatureReplay) -> Clash {
        let FailedUnification { used, node, site, mismatch } = failure;
        let is_sequence = |value: &Value| matches!(value, Value::Atom(LIST | TUPLE));
        let kinds_differ = mismatch.values.iter().any(is_sequence);
        let feature =
            if kinds_differ { "kind of value" } else { self.lexicon.name(mismatch.feature) }.to_owned();
        let values = mismatch.values.map(|value| match replay.spell(value) {
            _ if kinds_differ && !is_sequence(&value) => "features".to_owned(),
            spelt => spelt.unwrap_or_else(|| "[...]".to_owned()),
        });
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
        let entry = self.entry_place(&uses[used]).filter(|_| site == UnificationSite::Entry);
        let [first, second] = &values;
        let sides = match site {
            UnificationSite::Entry => format!("at {here}, but `{second}` in the word's entry"),
            UnificationSite::Start => format!("at {here}, but `{second}` in the start condition"),
            UnificationSite::TopAndBottom => format!("at the top of {here}, but `{second}` at its bottom"),
            UnificationSite::Root(child) => {
                let side = if node.kind == NodeKind::Substitution { "" } else { "the top of " };
                let root = if self.lexicon.is_context_free { "left side" } else { "root" };
                format!("at {side}{here}, but `{second}` at the {root} of {}", self.title(&uses[child]))
            }
            UnificationSite::Foot(child) => {
                format!("at the bottom of {here}, but `{second}` at the foot of {}", self.title(&uses[child]))
            }
        };
        let place = entry.unwrap_or(&node.place).clone();
        let note = Diagnostic::new(Severity::Note, place, format!("`{feature}` is `{first}` {sides}"));
        Clash { feature, values, note }
    }

    fn entry_place(&self, used: &TreeUse) -> Option<&Place> {
        let anchor = used.anchors().next().map(|word| self.input.readings[word].word);
        let mut entries = used.instance.entries.iter().map(|&entry| &self.selection.entries[entry]);
        let entry = entries.clone().find(|entry| entry.word == anchor).or(entries.next())?;
        Some(&entry.place)
    }

    fn title(&self, used: &TreeUse) -> String {
        let anchors: Vec<&str> = used.anchors().map(|word| self.input.spelling(word)).collect();
        let of = if anchors.is_empty() { String::new() } else { format!(" of \"{}\"", anchors.join(" ")) };
        self.lexicon.title(used.tree) + &of
    }
}
