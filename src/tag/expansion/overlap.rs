//! Factors a context-free rule that [overlaps](crate::tag::Elementary::overlapping) earlier ones.
//!
//! `S -> A[F=?x]` and `S -> A[F=a]` make the same phrase from `A[F=a]`, and it must count once. Whether an earlier rule
//! makes the same phrase depends on all the features of the children. So the sites only test their children and keep
//! them whole, and the rule is unified at the end.

use smallvec::smallvec;

use super::factor::{Factoring, Instruction, attachment};
use crate::{
    features::{StructureId, UnifyOp, UnifyOutput, Value, bindings},
    tag::lexicon::{Lexicon, NodeKind, NodeSide, NodeSides},
};

impl Factoring<'_> {
    pub fn instructions_with_overlap(mut self, lexicon: &Lexicon) -> Vec<Instruction> {
        let tree = self.tree;
        debug_assert!(self.sites.first() != Some(&0), "a context-free rule has no site at its root");
        let mut instructions = Vec::new();
        for at in (1..tree.nodes.len()).rev() {
            instructions.push(if tree.nodes[at].kind == NodeKind::Substitution {
                let pattern = self.unifier.add_structure(self.graph, &[self.sides.of(at, NodeSide::Top)]);
                let test = UnifyOp { output: UnifyOutput::Input, ..attachment(pattern, 1, 0) };
                Instruction::Site { node: at, skip: None, attach: self.unifier.add_op(test) }
            } else {
                Instruction::Leaf { node: at }
            });
        }
        for at in 2..tree.nodes.len() {
            let before = self.sites.partition_point(|&site| site < at);
            let with_this = self.sites.partition_point(|&site| site <= at);
            let inputs = smallvec![bindings(0..before), bindings(before..with_this)];
            let side_by_side = UnifyOp {
                inputs,
                output: UnifyOutput::Variables(bindings(0..with_this)),
                ..UnifyOp::default()
            };
            instructions.push(Instruction::Concatenate { node: 0, op: self.unifier.add_op(side_by_side) });
        }
        let pattern = self.whole_rule();
        let mut overlapping = Vec::new();
        for &other_rule in &tree.overlapping {
            self.sides = NodeSides(self.graph.thaw(&lexicon.trees[other_rule].features).collect());
            overlapping.push(self.whole_rule());
        }
        let op = self.unifier.add_op(UnifyOp {
            pattern: Some((pattern, bindings(0..=self.sites.len()))),
            inputs: smallvec![bindings(1..=self.sites.len())],
            output: UnifyOutput::Variables(bindings([0])),
            overlapping,
        });
        instructions.push(Instruction::Finish { op });
        instructions
    }

    /// The left side, and then each child.
    fn whole_rule(&mut self) -> StructureId {
        let roots: Vec<Value> =
            [0].iter().chain(self.sites).map(|&node| self.sides.of(node, NodeSide::Top)).collect();
        self.unifier.add_structure(self.graph, &roots)
    }
}
