//! Rules on their way to the rule form, each with a *script* of the inferences that it stands for.
//!
//! If the inferences `p: T("a" x) <- U(x)` and `q: U(x y) <- A(x) B(y)` are fused into `T("a" x y) <- A(x) B(y)`, its
//! script is `Apply(p) Apply(q) Child Child`.

use std::ops::Range;

use smallvec::SmallVec;

use super::{
    pattern::FlatPattern,
    specialise::{InferenceId, ValueKindId},
};
use crate::{Numbered, tables::ids};

ids! {
    /// Indexes [`Fusion::patterns`].
    FlatPatternId
}

/// One entry of a script, which lists a rule's inferences in preorder.
#[derive(Clone, Copy)]
pub(crate) enum ScriptEntry {
    Apply(InferenceId),
    /// Here stands the derivation of the rule's next child.
    Child,
}

#[derive(Default)]
pub(crate) struct Fusion {
    pub rules: Vec<FusedRule>,
    pub patterns: Numbered<FlatPattern>,
    pub entries: Vec<ScriptEntry>,
    /// The kind that stands for the goal.
    pub start: Option<ValueKindId>,
}

#[derive(Clone)]
pub(crate) struct FusedRule {
    pub head: ValueKindId,
    pub children: SmallVec<[ValueKindId; 4]>,
    pub pattern: FlatPatternId,
    pub script: RuleScript,
}

#[derive(Clone)]
pub(crate) struct RuleScript {
    /// Indexes [`Fusion::entries`].
    pub entries: Range<u32>,
    pub role: ScriptRole,
}

impl RuleScript {
    /// The inference that gives the rule's head. `entries` are those of all the scripts.
    pub fn outermost(&self, entries: &[ScriptEntry]) -> InferenceId {
        match entries[self.entries.start as usize] {
            ScriptEntry::Apply(inference) => inference,
            ScriptEntry::Child => unreachable!("a script begins with an inference"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ScriptRole {
    /// The rule stands for its own entries.
    Whole,
    /// The rule is a join that several rules [share](super::sums). In a derivation it stands for the entries of the
    /// summand that derives its child `summed`.
    Shared { summed: u16 },
    /// The rule adds one child to such a sum, and its entries are for the shared step above it.
    Summand,
}

/// One way to make a kind.
#[derive(Default)]
pub(crate) struct FusedDraft {
    pub children: SmallVec<[ValueKindId; 4]>,
    pub pattern: FlatPattern,
    pub script: SmallVec<[ScriptEntry; 8]>,
}

impl Fusion {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.rules[..])
            + size_of_val(&self.entries[..])
            + self.patterns.len() * size_of::<FlatPattern>()
    }

    pub fn add_pattern(&mut self, pattern: FlatPattern) -> FlatPatternId {
        FlatPatternId::new(self.patterns.insert_full(pattern).0)
    }

    pub fn store(&mut self, head: ValueKindId, draft: FusedDraft) {
        let first_entry = self.entries.len() as u32;
        self.entries.extend(draft.script);
        let script = RuleScript { entries: first_entry..self.entries.len() as u32, role: ScriptRole::Whole };
        let pattern = self.add_pattern(draft.pattern);
        self.rules.push(FusedRule { head, children: draft.children, pattern, script });
    }
}
