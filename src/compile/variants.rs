//! Finds, bottom-up, which of a part's strings can be empty together.

use bitvec::BitArr;
use smallvec::SmallVec;

use super::binarise::{Binary, BinaryRuleId, Part, PartId, Token};
use crate::{
    Limit, Map,
    limits::{MAX_FANOUT, MAX_GROWTH},
    tables::{Groups, ids},
};

ids! {
    /// Indexes [`Variants::variants`].
    VariantId
}

/// The strings that are not empty.
pub(super) type Present = BitArr!(for MAX_FANOUT, in u64);

#[derive(Clone, Copy)]
pub(super) struct Variant {
    pub part: PartId,
    pub present: Present,
}

impl Variant {
    pub fn is_empty(&self) -> bool {
        self.present.data == Present::ZERO.data
    }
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
}

impl Variants {
    pub fn new(binary: &Binary) -> Result<Self, Limit> {
        let mut search =
            Search { binary, variants: Vec::new(), numbers: Map::default(), instances: Vec::new() };
        search.numbers.reserve(binary.parts.len());
        let rules = || binary.rules.iter().enumerate().map(|(id, rule)| (BinaryRuleId::new(id), rule));
        for (part, _) in binary.parts.iter().enumerate().filter(|(_, part)| matches!(part, Part::Terminal(_)))
        {
            search.number(PartId::new(part), Present::new([1, 0, 0, 0]));
        }
        for (rule, _) in rules().filter(|(_, rule)| rule.children.is_empty()) {
            search.apply(Instance { rule, ..Instance::default() })?;
        }
        let uses = rules().flat_map(|(id, rule)| {
            rule.children.iter().enumerate().map(move |(child, part)| (part.index(), (id, child as u8)))
        });
        search.close(&Groups::new(binary.parts.len(), uses))?;

        let Search { variants, mut instances, .. } = search;
        instances.sort_by_key(|(_, instance)| instance.rule);
        let instances =
            Groups::new(variants.len(), instances.iter().map(|&(head, instance)| (head.index(), instance)));
        Ok(Self { variants, instances })
    }

    pub fn of(&self, part: PartId) -> impl Iterator<Item = VariantId> {
        (0..self.variants.len()).map(VariantId::new).filter(move |&id| self.variants[id].part == part)
    }
}

struct Search<'b> {
    binary: &'b Binary,
    variants: Vec<Variant>,
    numbers: Map<(PartId, [u64; 4]), VariantId>,
    instances: Vec<(VariantId, Instance)>,
}

impl Search<'_> {
    /// Pairs each variant with those found before it, so that every pair is tried once.
    fn close(&mut self, uses: &Groups<(BinaryRuleId, u8)>) -> Result<(), Limit> {
        let mut earlier = vec![SmallVec::<[VariantId; 2]>::new(); self.binary.parts.len()];
        let mut next = 0;
        while let Some(&Variant { part, .. }) = self.variants.get(next) {
            let id = VariantId::new(next);
            next += 1;
            earlier[part].push(id);
            for &(rule, child) in uses.of(part.index()) {
                let Some(&sibling) = self.binary.rules[rule].children.get(1 - usize::from(child)) else {
                    self.apply(Instance { rule, children: [id; 2] })?;
                    continue;
                };
                for &other in earlier[sibling].iter().filter(|&&other| child == 0 || other != id) {
                    self.apply(Instance {
                        rule,
                        children: if child == 0 { [id, other] } else { [other, id] },
                    })?;
                }
            }
        }
        Ok(())
    }

    fn apply(&mut self, instance: Instance) -> Result<(), Limit> {
        if self.instances.len() > self.binary.rules.len() + MAX_GROWTH {
            return Err(Limit::Growth(MAX_GROWTH));
        }
        let rule = &self.binary.rules[instance.rule];
        let (mut present, mut head_string) = (Present::ZERO, 0);
        for &token in &self.binary.shapes[rule.shape.index()] {
            match token {
                Token::Gap => head_string += 1,
                Token::String { child, string } => {
                    if self.variants[instance.children[usize::from(child)]].present[usize::from(string)] {
                        present.set(head_string, true);
                    }
                }
            }
        }
        let head = self.number(rule.head, present);
        self.instances.push((head, instance));
        Ok(())
    }

    fn number(&mut self, part: PartId, present: Present) -> VariantId {
        *self.numbers.entry((part, present.data)).or_insert_with(|| {
            self.variants.push(Variant { part, present });
            VariantId::new(self.variants.len() - 1)
        })
    }
}
