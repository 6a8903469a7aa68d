//! The derivations of nothing. They have no position, so they belong to the grammar and not to a chart.
//!
//! With `A -> B B`, `B -> A | C` and an empty rule for `C`, all three can be empty. `A` and `B` derive each other, so
//! they are one *component*, whose values are solved together. `C` is another, and comes first.

use smallvec::SmallVec;

use super::{
    binary::{Binary, BinaryRuleId, PartId},
    variants::{VariantId, Variants},
};
use crate::{
    Numbered,
    tables::{components, ids},
};

ids! {
    /// Indexes [`Empties::parts`].
    EmptyId
}

#[derive(Clone, Debug)]
pub(crate) struct EmptyRule {
    pub rule: BinaryRuleId,
    pub children: SmallVec<[EmptyId; 2]>,
}

/// A part whose strings are all empty.
#[derive(Clone, Debug)]
pub(crate) struct Empty {
    pub part: PartId,
    pub rules: Vec<EmptyRule>,
    /// Indexes [`Empties::components`].
    pub component: usize,
    /// Its place in that component.
    pub member: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Empties {
    pub parts: Vec<Empty>,
    /// Parts that derive each other, after those that they derive.
    pub components: Vec<Vec<EmptyId>>,
    /// What derives the empty sentence, if anything does.
    pub goal: Option<EmptyId>,
}

impl Empties {
    /// The variants in `wanted` keep their numbers.
    pub(super) fn new(mut wanted: Numbered<VariantId>, binary: &Binary, variants: &Variants) -> Self {
        let mut parts = Vec::new();
        while let Some(&variant) = wanted.get_index(parts.len()) {
            let rules = variants.instances.of(variant.index()).iter().map(|instance| {
                let children = &instance.children[..binary.rules[instance.rule].children().len()];
                let children =
                    children.iter().map(|&child| EmptyId::new(wanted.insert_full(child).0)).collect();
                EmptyRule { rule: instance.rule, children }
            });
            parts.push(Empty {
                part: variants.variants[variant].part,
                rules: rules.collect(),
                component: 0,
                member: 0,
            });
        }
        let needs = parts.iter().enumerate().flat_map(|(head, empty)| {
            empty.rules.iter().flat_map(|rule| &rule.children).map(move |child| (head, child.index()))
        });
        let components = components(parts.len(), needs);
        for (component, members) in components.iter().enumerate() {
            for (member, &empty) in members.iter().enumerate() {
                parts[empty].component = component;
                parts[empty].member = member;
            }
        }
        let components =
            components.into_iter().map(|members| members.into_iter().map(EmptyId::new).collect());
        Self { parts, components: components.collect(), goal: None }
    }
}
