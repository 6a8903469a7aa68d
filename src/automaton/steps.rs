//! The axioms and flagged inference rules of the blog's June 16 entry, for every dimension.
//!
//! One inference is one binary step. The unary steps (I5, I15) move no boundary, and the axioms have nothing to join,
//! so an inference does them in passing; they are spelt out here. Joining `"a"` to the foot `X` is three steps:
//!
//! ```text
//! 1) [a,0,~,~,1,0,False] (A1)
//! 2) [X,~,~,~,~,0,False] (A2)
//! 3) [S,0,1,~,~,0,True] (I2,1,2)
//! ```

use std::ops::Range;

use super::{
    deduction::Deduction,
    factor::Joint,
    item::{Item, Step, WordedSides},
    model::LocalTree,
    operation::{SetAction, SetOperation},
    specialise::ValueKindId,
};
use crate::{Error, Result};

/// An item has 2^(d-1) positions, which beyond this dimension nobody could read.
const MAX_DIMENSION_SHOWN: usize = 12;

/// What an operand amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Given {
    /// A terminal at this position; `""` has none.
    Word(Option<usize>),
    /// An unexpanded nonterminal.
    Foot,
    /// The item of the step with this number.
    Step(usize),
}

/// The local tree that an operation works on.
#[derive(Clone, Copy)]
pub(super) struct ProofScope<'a> {
    pub local_tree: Option<LocalTree<'a>>,
    /// Of a node of the child structure or, for none, of their parent: its label, and its index if there is a parse.
    pub identify: &'a dyn Fn(Option<usize>) -> (&'a str, Option<usize>),
}

/// Writes steps down.
pub(super) struct Proof<'d> {
    deduction: &'d Deduction,
    pub steps: Vec<Step>,
}

impl<'d> Proof<'d> {
    pub fn new(deduction: &'d Deduction) -> Result<Self> {
        if deduction.dimension() > MAX_DIMENSION_SHOWN {
            return Err(Error::inexpressible(format!(
                "items are written out up to dimension {MAX_DIMENSION_SHOWN} only, as each dimension doubles them"
            )));
        }
        Ok(Self { deduction, steps: Vec::new() })
    }

    /// An item's positions, from the spans of the strings of a value of `kind`.
    pub fn positions(&self, kind: ValueKindId, spans: &[Range<usize>]) -> Vec<Option<usize>> {
        let mut positions = self.blank();
        let stretches =
            self.deduction.specialised.shape(kind).stretches(self.deduction.automaton.own_levels());
        for (stretch, span) in stretches.zip(spans) {
            positions[2 * *stretch.start() as usize] = Some(span.start);
            // In one dimension every item runs to the end of the sentence, so it has no second position.
            if let Some(end) = positions.get_mut(2 * *stretch.end() as usize + 1) {
                *end = Some(span.end);
            }
        }
        positions
    }

    /// Adds the steps of one inference, whose head has `positions`.
    pub fn apply(
        &mut self,
        operation: &SetOperation,
        scope: ProofScope<'_>,
        given: [Given; 2],
        positions: Vec<Option<usize>>,
    ) -> Given {
        let node = |operand: usize| operation.operands[operand].node();
        match operation.action {
            SetAction::Foot => Given::Foot,
            SetAction::Close(_) | SetAction::Finish if node(0).is_none() => given[0],
            SetAction::Close(_) | SetAction::Finish => Given::Step(self.premise(given[0], node(0), scope)),
            SetAction::Join { joint, .. } if joint.level() == 1 => {
                let from = [0, 1].map(|operand| self.premise(given[operand], node(operand), scope));
                let rule = self.sibling_rule(joint, from);
                Given::Step(self.add(rule, &from, scope.item(joint.parent(), positions, true)))
            }
            SetAction::Join { joint, .. } => {
                let inner = self.premise(given[1], node(1), scope);
                let inner = self.raise_only_child(joint, inner, scope);
                let Given::Step(outer) = given[0] else { return Given::Step(inner) };
                let rule = self.wrap_rule(outer, inner);
                Given::Step(self.add(rule, &[outer, inner], scope.item(joint.parent(), positions, false)))
            }
        }
    }

    /// The step for a leaf of a child structure, or for the root of the tree.
    pub fn leaf(&mut self, given: Given, node: Option<usize>, scope: ProofScope<'_>) -> usize {
        let mut positions = self.blank();
        match given {
            Given::Word(at) => {
                positions.last_mut().into_iter().for_each(|end| *end = at.map(|at| at + 1));
                positions[0] = at;
                self.add("A1", &[], scope.item(node, positions, false))
            }
            Given::Foot => self.add("A2", &[], scope.item(node, positions, false)),
            Given::Step(below) => {
                let item = scope.item(node, self.item(below).positions.clone(), false);
                self.add(self.named("I15", "lift"), &[below], item)
            }
        }
    }

    pub fn add(&mut self, rule: &'static str, from: &[usize], item: Item) -> usize {
        self.steps.push(Step { number: self.steps.len() + 1, item, rule, from: from.to_vec() });
        self.steps.len()
    }

    pub fn item(&self, step: usize) -> &Item {
        &self.steps[step - 1].item
    }

    /// The number of the step that gives an operand. A node's own value needs one first, as the leaf that it is.
    fn premise(&mut self, given: Given, node: Option<usize>, scope: ProofScope<'_>) -> usize {
        match (given, node) {
            (Given::Step(step), None) => step,
            _ => self.leaf(given, node, scope),
        }
    }

    /// A child without siblings has had no step that makes it its parent's item, so it gets one now.
    fn raise_only_child(&mut self, joint: Joint, child: usize, scope: ProofScope<'_>) -> usize {
        let first = scope
            .local_tree
            .zip(joint.parent())
            .and_then(|(tree, parent)| tree.outline().at(parent).successor(joint.level()));
        if first.is_some_and(|first| first.successor(1).is_some()) {
            return child;
        }
        let item = scope.item(joint.parent(), self.item(child).positions.clone(), true);
        self.add(self.named("I5", "unary"), &[child], item)
    }

    fn sibling_rule(&self, joint: Joint, [left, right]: [usize; 2]) -> &'static str {
        use WordedSides::{Both, Left, Neither, Right};
        if joint.second_is_head {
            match self.item(right).worded_sides() {
                Left | Both => self.named("I1", "left"),
                Right | Neither => self.named("I2", "left"),
            }
        } else {
            match self.item(left).worded_sides() {
                Right | Both => self.named("I3", "right"),
                Left | Neither => self.named("I4", "right"),
            }
        }
    }

    fn wrap_rule(&self, outer: usize, inner: usize) -> &'static str {
        use WordedSides::{Both, Left, Neither, Right};
        let flagged = match (self.item(outer).worded_sides(), self.item(inner).worded_sides()) {
            (Both, Both) => "I6",
            (Left, Right) => "I7",
            (Both, Right) => "I8",
            (Right, Left) => "I9",
            (Both, Left) => "I10",
            (Right, Right | Both) => "I11",
            (Left, Left | Both) => "I12",
            (Neither, _) => "I13",
            (_, Neither) => "I14",
        };
        self.named(flagged, "wrap")
    }

    /// A rule has the blog's name in three dimensions, and a general one in the others.
    fn named(&self, flagged: &'static str, general: &'static str) -> &'static str {
        if self.deduction.dimension() == 3 { flagged } else { general }
    }

    /// The positions of an item without words: a start and an end for each of its 2^(d-2) strings.
    fn blank(&self) -> Vec<Option<usize>> {
        vec![None; 1 << (self.deduction.dimension() - 1)]
    }
}

impl ProofScope<'_> {
    pub fn item(self, node: Option<usize>, positions: Vec<Option<usize>>, flag: bool) -> Item {
        let (label, node) = (self.identify)(node);
        Item {
            label: label.to_owned(),
            node,
            positions,
            local_tree: self.local_tree.map(LocalTree::id),
            flag,
        }
    }
}
