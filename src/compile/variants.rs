//! Finds, bottom-up, which of a part's strings can be empty together: nullability, for symbols with several strings.
//!
//! With `A("a", "")` and `A("a" x, "b" y) <- A(x, y)`, the part `A` has two *variants*: one with its first string
//! alone, and one with both. The second rule has two *instances*, one for each variant of its child.

use bitvec::BitArr;

use super::{
    binary::{Binary, BinaryRuleId, BinaryYieldId, Part, PartId, YieldToken},
    growth::GrowthCounter,
};
use crate::{
    Map, Numbered, Result,
    limits::MAX_FANOUT,
    tables::{Closure, Groups, InputUse, ids},
};

ids! {
    /// Indexes [`Variants::variants`].
    VariantId
    /// Indexes [`Variants::non_empty_sets`].
    NonEmptySetId
}

/// The strings that are not empty.
type NonEmptySet = BitArr!(for MAX_FANOUT);
/// The same as machine words, which are quicker to hash and to compare.
type NonEmptyWords = [usize; MAX_FANOUT.div_ceil(usize::BITS as usize)];

#[derive(Clone, Copy)]
pub(super) struct Variant {
    pub part: PartId,
    pub non_empty: NonEmptySetId,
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
    non_empty_sets: Numbered<NonEmptyWords>,
}

impl Variants {
    pub fn new(binary: &Binary, growth: &mut GrowthCounter) -> Result<Self> {
        let mut search = VariantSearch {
            binary,
            growth,
            variants: Vec::with_capacity(binary.parts.len()),
            non_empty_sets: Numbered::default(),
            numbers: Map::default(),
            head_sets: Map::default(),
            instances: Vec::with_capacity(binary.rules.len()),
        };
        search.numbers.reserve(binary.parts.len());
        search.start()?;
        search.close()?;

        let VariantSearch { variants, instances, non_empty_sets, .. } = search;
        let by_rule = instances.iter().map(|found| (found.1.rule.index(), *found));
        let by_rule = Groups::new(binary.rules.len(), by_rule);
        drop(instances);
        let by_head = by_rule.members().iter().map(|&(head, instance)| (head.index(), instance));
        Ok(Self { instances: Groups::new(variants.len(), by_head), variants, non_empty_sets })
    }

    pub fn of(&self, part: PartId) -> impl Iterator<Item = VariantId> {
        (0..self.variants.len()).map(VariantId::new).filter(move |&id| self.variants[id].part == part)
    }

    pub fn is_empty(&self, variant: VariantId) -> bool {
        self.non_empty_sets[self.variants[variant].non_empty.index()] == NonEmptySet::ZERO.data
    }

    pub fn has_string(&self, non_empty: NonEmptySetId, string: u8) -> bool {
        NonEmptySet::new(self.non_empty_sets[non_empty.index()])[usize::from(string)]
    }
}

struct VariantSearch<'b, 'g> {
    binary: &'b Binary,
    growth: &'b mut GrowthCounter<'g>,
    variants: Vec<Variant>,
    non_empty_sets: Numbered<NonEmptyWords>,
    numbers: Map<(PartId, NonEmptySetId), VariantId>,
    /// For a yield function and its children's sets, the head's set. Most grammars have only a handful of cases.
    head_sets: Map<(BinaryYieldId, [NonEmptySetId; 2]), NonEmptySetId>,
    instances: Vec<(VariantId, Instance)>,
}

impl VariantSearch<'_, '_> {
    /// Finds the variants that need no other: the words, and the heads of rules without children.
    fn start(&mut self) -> Result<()> {
        let mut first_only = NonEmptySet::ZERO;
        first_only.set(0, true);
        let one_string = self.non_empty(first_only);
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

    /// Applies the rules to each variant in turn, until no new one is found.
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
        let set_of = |child: VariantId| self.variants.get(child.index()).map(|child| child.non_empty);
        let children = instance.children.map(|child| set_of(child).unwrap_or_default());
        let known = self.head_sets.get(&(rule.function, children)).copied();
        let non_empty = known.unwrap_or_else(|| self.non_empty_in_head(rule.function, children));
        // Only a new case has cost anything for its strings. A yield function has about two tokens for each.
        let strings =
            if known.is_some() { 0 } else { self.binary.functions[rule.function.index()].len() / 2 };
        self.growth.check(strings, self.binary.rules.len(), self.instances.len(), 0)?;
        let head = self.number(rule.head, non_empty);
        self.instances.push((head, instance));
        Ok(())
    }

    fn non_empty_in_head(&mut self, function: BinaryYieldId, children: [NonEmptySetId; 2]) -> NonEmptySetId {
        let of_children = children.map(|child| NonEmptySet::new(self.non_empty_sets[child.index()]));
        let mut non_empty = NonEmptySet::ZERO;
        let mut head_string = 0;
        for &token in &self.binary.functions[function.index()] {
            match token {
                YieldToken::Gap => head_string += 1,
                YieldToken::String { child, string } => {
                    if of_children[usize::from(child)][usize::from(string)] {
                        non_empty.set(head_string, true);
                    }
                }
            }
        }
        let non_empty = self.non_empty(non_empty);
        self.head_sets.insert((function, children), non_empty);
        non_empty
    }

    fn non_empty(&mut self, non_empty: NonEmptySet) -> NonEmptySetId {
        NonEmptySetId::new(self.non_empty_sets.insert_full(non_empty.data).0)
    }

    fn number(&mut self, part: PartId, non_empty: NonEmptySetId) -> VariantId {
        *self.numbers.entry((part, non_empty)).or_insert_with(|| {
            self.variants.push(Variant { part, non_empty });
            VariantId::new(self.variants.len() - 1)
        })
    }
}
