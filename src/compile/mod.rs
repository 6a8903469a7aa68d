//! From rules to the steps that the chart applies. Done once for a grammar, and never depends on its weights.
//!
//! 1. [`binarise`]: the planner cuts each rule into rules of at most two children.
//! 2. [`variants`]: each part is split by which of its strings are empty.
//! 3. [`relations`]: each variant is split by the order in which its strings stand in the sentence.
//! 4. [`rank`]: relations are numbered so that a relation follows those that are copied into it.

mod binarise;
mod empties;
mod layout;
mod rank;
mod relations;
mod variants;

use std::ops::Range;

pub(crate) use binarise::{Binary, BinaryRuleId, Part, PartId, Sides, Terminal};
pub(crate) use empties::{Empties, EmptyId, EmptyRule};
pub(crate) use layout::{Kind, Layout, STORED, Side, TRIGGER};
use smallvec::SmallVec;

use crate::{
    Limit,
    rules::RuleSet,
    tables::{Groups, ids},
};

ids! {
    /// Indexes [`Compiled::relations`].
    RelationId
    /// Indexes [`Compiled::steps`].
    StepId
    /// Indexes [`Compiled::layouts`].
    LayoutId
    /// Indexes [`Compiled::cycles`].
    CycleId
}

/// Which strings of a part are not empty, from left to right in the sentence.
pub(crate) type Order = SmallVec<[u8; 8]>;

/// A set of items. An item is a rising list of boundaries, two for each string, and no string is empty.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub part: PartId,
    pub order: Order,
    /// The fewest words between two of its strings.
    pub least_gap: u32,
    /// The most words in its first string.
    pub max_span: u32,
    pub cycle: Option<CycleId>,
}

/// `parent <- trigger stored`. The trigger is the child that begins where the parent does.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub parent: RelationId,
    pub trigger: RelationId,
    pub stored: Option<RelationId>,
    pub layout: LayoutId,
    pub kind: Kind,
    pub rule: BinaryRuleId,
    /// Which of the binary rule's children is the trigger.
    pub trigger_child: u8,
    /// The other child, when all its strings are empty.
    pub empty: Option<EmptyId>,
}

/// Relations that are copied into each other, so that their values are one linear system.
#[derive(Clone, Debug)]
pub(crate) struct Cycle {
    pub members: Range<usize>,
    pub steps: Vec<StepId>,
}

/// A grammar as the chart sees it.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub binary: Binary,
    pub relations: Vec<Relation>,
    /// Sorted by trigger, kind, stored child and layout, so that steps which share a join are neighbours.
    pub steps: Vec<Step>,
    pub layouts: Vec<Layout>,
    pub cycles: Vec<Cycle>,
    pub empties: Empties,
    /// Each step is listed under its rarer child, so a sentence meets few steps that it cannot use.
    pub watchers: Groups<StepId>,
    /// What derives a whole sentence, if anything does.
    pub goal: Option<RelationId>,
    terminals: Vec<Option<RelationId>>,
}

impl Compiled {
    pub fn new(rules: &RuleSet, sides: Sides) -> Result<Self, Limit> {
        let binary = Binary::new(rules, sides)?;
        let variants = variants::Variants::new(&binary)?;
        let mut found = relations::discover(rules, &binary, &variants)?;
        let cycles = rank::renumber(&mut found);
        let relations::Found { relations, steps, layouts, empties, goal } = found;
        let mut terminals = vec![None; Terminal::count(rules)];
        for (id, relation) in relations.iter().enumerate() {
            if let Part::Terminal(terminal) = binary.parts[relation.part] {
                terminals[terminal.index()] = Some(RelationId::new(id));
            }
        }
        let watchers = watchers(relations.len(), &steps);
        Ok(Self { binary, relations, steps, layouts, cycles, empties, watchers, goal, terminals })
    }

    pub fn relation_of(&self, terminal: Terminal) -> Option<RelationId> {
        self.terminals[terminal.index()]
    }

    pub fn part_of(&self, relation: RelationId) -> Part {
        self.binary.parts[self.relations[relation].part]
    }
}

fn watchers(relations: usize, steps: &[Step]) -> Groups<StepId> {
    let mut uses = vec![0u32; relations];
    for step in steps {
        uses[step.trigger] += 1;
        step.stored.inspect(|&stored| uses[stored] += 1);
    }
    let rarer =
        |step: &Step| step.stored.filter(|&stored| uses[stored] < uses[step.trigger]).unwrap_or(step.trigger);
    Groups::new(relations, steps.iter().enumerate().map(|(id, step)| (rarer(step).index(), StepId::new(id))))
}
