//! Finds, top-down, the orders in which each variant's strings stand, and makes a step of each use.

use smallvec::{SmallVec, smallvec};

use super::{
    Empties, EmptyId, Layout, LayoutId, Order, Relation, RelationId, Step,
    binarise::{Binary, Part, Token},
    layout::{GAP, Weave},
    variants::{Instance, VariantId, Variants},
};
use crate::{Limit, Numbered, limits::MAX_GROWTH, rules::RuleSet};

/// Everything that the goal can use.
pub(super) struct Found {
    pub relations: Vec<Relation>,
    pub steps: Vec<Step>,
    pub layouts: Vec<Layout>,
    pub empties: Empties,
    pub goal: Option<RelationId>,
}

pub(super) fn discover(rules: &RuleSet, binary: &Binary, variants: &Variants) -> Result<Found, Limit> {
    let mut search = Search {
        binary,
        variants,
        relations: Numbered::with_capacity_and_hasher(variants.variants.len(), Default::default()),
        weaves: Numbered::default(),
        layouts: Vec::new(),
        empties: Numbered::default(),
    };
    let (mut goal, mut empty_goal) = (None, None);
    for variant in variants.of(binary.goal) {
        if variants.variants[variant].is_empty() {
            empty_goal = Some(search.empty(variant));
        } else {
            goal = Some(search.relation(variant, smallvec![0]));
        }
    }

    let (mut relations, mut steps) = (Vec::new(), Vec::new());
    while let Some((variant, order)) = search.relations.get_index(relations.len()).cloned() {
        let parent = RelationId::new(relations.len());
        steps.extend(
            variants.instances.of(variant.index()).iter().map(|used| search.step(parent, &order, used)),
        );
        if steps.len() > binary.rules.len() + MAX_GROWTH {
            return Err(Limit::Growth(MAX_GROWTH));
        }
        let part = variants.variants[variant].part;
        let (least_gap, max_span) = match binary.parts[part] {
            Part::Symbol(symbol) => {
                (rules.separated.into(), rules[symbol].max_span.filter(|_| order[0] == 0))
            }
            _ => (0, None),
        };
        let max_span = max_span.and_then(|span| u32::try_from(span).ok()).unwrap_or(u32::MAX);
        relations.push(Relation { part, order, least_gap, max_span, cycle: None });
    }
    let empties = Empties { goal: empty_goal, ..Empties::new(search.empties, binary, variants) };
    Ok(Found { relations, steps, layouts: search.layouts, empties, goal })
}

struct Search<'g> {
    binary: &'g Binary,
    variants: &'g Variants,
    relations: Numbered<(VariantId, Order)>,
    weaves: Numbered<Weave>,
    layouts: Vec<Layout>,
    empties: Numbered<VariantId>,
}

impl Search<'_> {
    fn relation(&mut self, variant: VariantId, order: Order) -> RelationId {
        RelationId::new(self.relations.insert_full((variant, order)).0)
    }

    fn empty(&mut self, variant: VariantId) -> EmptyId {
        EmptyId::new(self.empties.insert_full(variant).0)
    }

    fn step(&mut self, parent: RelationId, order: &Order, instance: &Instance) -> Step {
        let (mut weave, mut orders) = self.weave(order, instance);
        let trigger_child = weave[0];
        weave.iter_mut().filter(|token| **token != GAP).for_each(|token| *token ^= trigger_child);
        let (layout, is_new) = self.weaves.insert_full(weave);
        if is_new {
            self.layouts.push(Layout::new(&self.weaves[layout]));
        }
        let (first, other) = (usize::from(trigger_child), usize::from(1 - trigger_child));
        let trigger = self.relation(instance.children[first], std::mem::take(&mut orders[first]));
        let (stored, empty) = match std::mem::take(&mut orders[other]) {
            _ if self.binary.rules[instance.rule].children.len() == 1 => (None, None),
            order if order.is_empty() => (None, Some(self.empty(instance.children[other]))),
            order => (Some(self.relation(instance.children[other], order)), None),
        };
        let (layout, kind) = (LayoutId::new(layout), self.layouts[layout].kind);
        Step { parent, trigger, stored, layout, kind, rule: instance.rule, trigger_child, empty }
    }

    /// Reads the head's strings in `order`, leaving out empty ones. Gives whose each is, and each child's order.
    fn weave(&self, order: &Order, instance: &Instance) -> (Weave, [Order; 2]) {
        let shape = &self.binary.shapes[self.binary.rules[instance.rule].shape.index()];
        let strings: SmallVec<[&[Token]; 4]> = shape.split(|&token| token == Token::Gap).collect();
        let (mut weave, mut orders) = (Weave::new(), [Order::new(), Order::new()]);
        for &head_string in order {
            for &token in strings[usize::from(head_string)] {
                let Token::String { child, string } = token else { continue };
                if self.variants.variants[instance.children[usize::from(child)]].present[usize::from(string)]
                {
                    weave.push(child);
                    orders[usize::from(child)].push(string);
                }
            }
            weave.push(GAP);
        }
        weave.pop();
        (weave, orders)
    }
}
