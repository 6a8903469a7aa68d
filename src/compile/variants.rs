//! Finds, bottom-up, which of a part's strings can be empty together.
//!
//! With `A("a", "")` and `A("a" x, "b" y) <- A(x, y)`, the part `A` has two *variants*: one with its first string
//! alone, and one with both. The second rule has two *instances*, one for each variant of its child.

use bitvec::BitArr;

use super::{
    binary::{Binary, BinaryRuleId, Part, PartId, PatternId, PatternToken},
    growth::Growth,
};
use crate::{
    Map, Numbered, Result,
    limits::MAX_FANOUT,
    tables::{Closure, Groups, InputUse, ids},
};

ids! {
    /// Indexes [`Variants::variants`].
    VariantId
    /// Indexes [`Variants::presences`].
    PresenceId
}

/// The strings that are not empty.
type Presence = BitArr!(for MAX_FANOUT, in u64);

#[derive(Clone, Copy)]
pub(super) struct Variant {
    pub part: PartId,
    pub presence: PresenceId,
}

/// A binary rule with a variant for each child. Slots beyond its children mean nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct Instance {
    pub rule: BinaryRuleId,
    pub children: [VariantId; 2],
}

/// Only what derives something is here.
pub(super) struct Variants {
    pub variants: Vec<Variant>,
    /// By the variant that they derive, in the order of the rules.
    pub instances: Groups<Instance>,
    presences: Numbered<[u64; 4]>,
}

impl Variants {
    pub fn new(binary: &Binary, growth: &mut Growth) -> Result<Self> {
        let mut search = VariantSearch {
            binary,
            growth,
            variants: Vec::with_capacity(binary.parts.len()),
            presences: Numbered::default(),
            numbers: Map::default(),
            head_presences: Map::default(),
            instances: Vec::with_capacity(binary.rules.len()),
        };
        search.numbers.reserve(binary.parts.len());
        search.start()?;
        search.close()?;

        let VariantSearch { variants, instances, presences, .. } = search;
        let by_rule = instances.iter().map(|found| (found.1.rule.index(), *found));
        let by_rule = Groups::new(binary.rules.len(), by_rule);
        drop(instances);
        let by_head = by_rule.members().iter().map(|&(head, instance)| (head.index(), instance));
        Ok(Self { instances: Groups::new(variants.len(), by_head), variants, presences })
    }

    pub fn of(&self, part: PartId) -> impl Iterator<Item = VariantId> {
        (0..self.variants.len()).map(VariantId::new).filter(move |&id| self.variants[id].part == part)
    }

    pub fn is_empty(&self, variant: VariantId) -> bool {
        self.presences[self.variants[variant].presence.index()] == Presence::ZERO.data
    }

    pub fn has_string(&self, presence: PresenceId, string: u8) -> bool {
        Presence::new(self.presences[presence.index()])[usize::from(string)]
    }
}

struct VariantSearch<'b, 'g> {
    binary: &'b Binary,
    growth: &'b mut Growth<'g>,
    variants: Vec<Variant>,
    presences: Numbered<[u64; 4]>,
    numbers: Map<(PartId, PresenceId), VariantId>,
    /// What each pattern makes of its children's presences. Most grammars have only a handful of cases.
    head_presences: Map<(PatternId, [PresenceId; 2]), PresenceId>,
    instances: Vec<(VariantId, Instance)>,
}

impl VariantSearch<'_, '_> {
    /// Finds the variants that need no other: the words, and the heads of rules without children.
    fn start(&mut self) -> Result<()> {
        let one_string = self.presence(Presence::new([1, 0, 0, 0]));
        for (id, part) in self.binary.parts.iter().enumerate() {
            if matches!(part, Part::Terminal(_)) {
                self.number(PartId::new(id), one_string);
            }
        }
        for (id, rule) in self.binary.rules.iter().enumerate() {
            if rule.children().is_empty() {
                self.apply(Instance { rule: BinaryRuleId::new(id), ..Instance::default() })?;
            }
        }
        Ok(())
    }

    /// Gives each variant its turn, and so each one that it leads to.
    fn close(&mut self) -> Result<()> {
        let binary = self.binary;
        let rules = binary.rules.iter().map(|rule| rule.children().iter().map(|part| part.index()));
        let mut closure = Closure::new(InputUse::by_group(binary.parts.len(), rules.enumerate()));
        let mut next = 0;
        while let Some(&Variant { part, .. }) = self.variants.get(next) {
            closure.add(VariantId::new(next), part.index(), |rule, inputs| {
                let children = [inputs[0], inputs[inputs.len() - 1]];
                self.apply(Instance { rule: BinaryRuleId::new(rule), children })
            })?;
            next += 1;
        }
        Ok(())
    }

    fn apply(&mut self, instance: Instance) -> Result<()> {
        let rule = &self.binary.rules[instance.rule];
        let presence_of = |child: VariantId| self.variants.get(child.index()).map(|child| child.presence);
        let children = instance.children.map(|child| presence_of(child).unwrap_or_default());
        let known = self.head_presences.get(&(rule.pattern, children)).copied();
        let presence = known.unwrap_or_else(|| self.head_presence(rule.pattern, children));
        // Only a new case has cost anything for its strings. A pattern has about two tokens for each.
        let strings = if known.is_some() { 0 } else { self.binary.patterns[rule.pattern.index()].len() / 2 };
        self.growth.check(strings, self.binary.rules.len(), self.instances.len(), 0)?;
        let head = self.number(rule.head, presence);
        self.instances.push((head, instance));
        Ok(())
    }

    fn head_presence(&mut self, pattern: PatternId, children: [PresenceId; 2]) -> PresenceId {
        let of_children = children.map(|child| Presence::new(self.presences[child.index()]));
        let mut presence = Presence::ZERO;
        let mut head_string = 0;
        for &token in &self.binary.patterns[pattern.index()] {
            match token {
                PatternToken::Gap => head_string += 1,
                PatternToken::String { child, string } => {
                    if of_children[usize::from(child)][usize::from(string)] {
                        presence.set(head_string, true);
                    }
                }
            }
        }
        let presence = self.presence(presence);
        self.head_presences.insert((pattern, children), presence);
        presence
    }

    fn presence(&mut self, presence: Presence) -> PresenceId {
        PresenceId::new(self.presences.insert_full(presence.data).0)
    }

    fn number(&mut self, part: PartId, presence: PresenceId) -> VariantId {
        *self.numbers.entry((part, presence)).or_insert_with(|| {
            self.variants.push(Variant { part, presence });
            VariantId::new(self.variants.len() - 1)
        })
    }
}
