//! Reads a numbered derivation off the rules that the engine applied.

use super::{
    inference_tree::{InferenceTree, OperandValue},
    item::{Item, Step},
    marks::Mark,
    sites::TreeSites,
    steps::{Positions, StepNotation, wraps_only_child},
};
use crate::{
    Result,
    automaton::{
        definition::model::LocalTree,
        lowering::{
            deduction::Deduction,
            factor::JoinSite,
            network::ValueSet,
            operation::{OperandSource, SetAction},
            specialise::ValueKindId,
        },
    },
    rules::Derivation,
};

impl Deduction {
    /// Premises come before their conclusions, and the goal comes last.
    pub fn trace(&self, derivation: &Derivation) -> Result<Vec<Step>> {
        let notation = StepNotation::new(self)?;
        let inferences = InferenceTree::new(self, derivation);
        let sites = TreeSites::new(self, &inferences, derivation);
        let mut tracer = Tracer {
            deduction: self,
            notation,
            inferences: &inferences,
            node_indices: sites.finish().indices(),
            sites,
            results: vec![ValueProof::Foot; inferences.applied.len()],
            steps: Vec::new(),
        };
        for number in postorder(&inferences) {
            tracer.results[number] = tracer.apply(number);
        }
        // The root is one string, whatever shape its value had before it was closed.
        let whole = notation.closed_positions(inferences.spans(0).first());
        let root = tracer.item_at(0, None, whole, &[Mark::Root]);
        tracer.leaf(tracer.results[0], root);
        Ok(tracer.steps)
    }
}

/// How a value is justified in the trace.
#[derive(Clone, Copy)]
enum ValueProof {
    Word,
    /// An unexpanded nonterminal.
    Foot,
    /// The item of the step with this number.
    Step(usize),
}

/// Writes the steps of each applied inference, which it knows by its number.
struct Tracer<'d> {
    deduction: &'d Deduction,
    notation: StepNotation<'d>,
    inferences: &'d InferenceTree<'d>,
    sites: TreeSites<'d>,
    /// For each site, its index in the parse's tree.
    node_indices: Vec<usize>,
    results: Vec<ValueProof>,
    steps: Vec<Step>,
}

impl<'d> Tracer<'d> {
    fn apply(&mut self, number: usize) -> ValueProof {
        let operation = self.deduction.operation(self.inferences.applied[number].inference);
        match operation.action {
            SetAction::Foot => ValueProof::Foot,
            SetAction::Close(_) | SetAction::Finish => match operation.operands[0].node() {
                None => self.operand_proof(number, 0),
                node => {
                    ValueProof::Step(self.leaf(self.operand_proof(number, 0), self.result_item(number, node)))
                }
            },
            SetAction::Join { join_site, .. } if join_site.level() == 1 => {
                let [left, right] = [0, 1].map(|operand| self.premise(number, operand));
                let rule =
                    self.notation.sibling_rule(join_site, self.positions_at(left), self.positions_at(right));
                let item = Item { flag: true, ..self.result_item(number, join_site.parent()) };
                ValueProof::Step(self.add(rule, &[left, right], item))
            }
            SetAction::Join { join_site, .. } => ValueProof::Step(self.wrap(number, join_site)),
        }
    }

    fn wrap(&mut self, number: usize, join_site: JoinSite) -> usize {
        let mut inner = self.premise(number, 1);
        let tree = self.local_tree(number);
        if wraps_only_child(tree, join_site) {
            let inference = &self.deduction.specialised.inferences[self.inferences.applied[number].inference];
            let child = inference.children().get(1).copied();
            let marks = self.deduction.marks_of_only_child(inference.operation, child, tree);
            let positions = match self.inferences.applied[number].operands[1] {
                OperandValue::Result(child) => self.positions(child),
                _ => self.positions_at(inner).clone(),
            };
            let item = Item { flag: true, ..self.item(number, join_site.parent(), positions, &marks) };
            inner = self.add(self.notation.only_child_rule(), &[inner], item);
        }
        let ValueProof::Step(outer) = self.operand_proof(number, 0) else { return inner };
        let rule = self.notation.wrap_rule(self.positions_at(outer), self.positions_at(inner));
        self.add(rule, &[outer, inner], self.result_item(number, join_site.parent()))
    }

    /// The number of the step that gives an operand. For a node's own value, this first adds the step that makes it a
    /// leaf.
    fn premise(&mut self, number: usize, index: usize) -> usize {
        let applied = &self.inferences.applied[number];
        let operand = self.deduction.operation(applied.inference).operands[index];
        let proof = self.operand_proof(number, index);
        let line = self.local_tree(number).line;
        let (mark, positions) = match (applied.operands[index], operand.source) {
            (OperandValue::Result(child), _) => {
                if let (ValueProof::Step(step), None) = (proof, operand.node()) {
                    return step;
                }
                let own = self.before_closing(child);
                (Mark::Leaf { line, kind: self.kind(own) }, self.positions(own))
            }
            (OperandValue::Word(at), OperandSource::Word { word, .. }) => {
                (Mark::Word { line, word: Some(word) }, self.notation.closed_positions(Some(&(at..at + 1))))
            }
            _ => (Mark::Word { line, word: None }, self.notation.closed_positions(None)),
        };
        self.leaf(proof, self.item(number, operand.node(), positions, &[mark]))
    }

    /// The step for a leaf of a child structure, or for the root of the tree.
    fn leaf(&mut self, proof: ValueProof, item: Item) -> usize {
        match proof {
            ValueProof::Word => self.add("A1", &[], item),
            ValueProof::Foot => self.add("A2", &[], item),
            ValueProof::Step(below) => self.add(self.notation.lift_rule(), &[below], item),
        }
    }

    fn add(&mut self, rule: &'static str, from: &[usize], item: Item) -> usize {
        self.steps.push(Step { number: self.steps.len() + 1, item, rule, from: from.to_vec() });
        self.steps.len()
    }

    fn operand_proof(&self, number: usize, operand: usize) -> ValueProof {
        match self.inferences.applied[number].operands[operand] {
            OperandValue::Result(child) => self.results[child],
            OperandValue::Word(_) | OperandValue::Nothing => ValueProof::Word,
        }
    }

    /// Closing holes is not a step, so an item shows a value as it was before its holes were closed.
    fn before_closing(&self, number: usize) -> usize {
        match (self.deduction.set_of(self.kind(number)), self.inferences.applied[number].operands[0]) {
            (ValueSet::Closed { .. }, OperandValue::Result(open)) => open,
            _ => number,
        }
    }

    /// The item that has the inference's own result, with the flag `False`.
    fn result_item(&self, number: usize, node: Option<usize>) -> Item {
        let marks = self.deduction.marks_of_value(self.kind(number), self.local_tree(number));
        self.item(number, node, self.positions(number), &marks)
    }

    /// The item of a node of the inference's child structure or, for none, of their parent.
    fn item(&self, number: usize, node: Option<usize>, positions: Positions, marks: &[Mark]) -> Item {
        let site = self.sites.within(self.sites.owners[number], node);
        self.item_at(site, Some(self.local_tree(number)), positions, marks)
    }

    fn item_at(
        &self,
        site: usize,
        tree: Option<LocalTree<'_>>,
        positions: Positions,
        marks: &[Mark],
    ) -> Item {
        Item {
            label: self.sites.all[site].label.to_owned(),
            positions,
            local_tree: tree.map(LocalTree::id),
            flag: false,
            kind: self.deduction.kind_name(marks),
            node: Some(self.node_indices[site]),
        }
    }

    fn local_tree(&self, number: usize) -> LocalTree<'d> {
        let owner = &self.sites.all[self.sites.owners[number]];
        owner.local_tree.expect("an inference that has steps works on a line with children")
    }

    fn kind(&self, number: usize) -> ValueKindId {
        self.deduction.specialised.inferences[self.inferences.applied[number].inference].head
    }

    fn positions(&self, number: usize) -> Positions {
        self.notation.positions(self.kind(number), self.inferences.spans(number))
    }

    fn positions_at(&self, step: usize) -> &Positions {
        &self.steps[step - 1].item.positions
    }
}

fn postorder(inferences: &InferenceTree<'_>) -> impl Iterator<Item = usize> {
    let mut mirrored = Vec::new();
    let mut waiting = vec![0];
    while let Some(number) = waiting.pop() {
        mirrored.push(number);
        for value in inferences.applied[number].operands {
            if let OperandValue::Result(child) = value {
                waiting.push(child);
            }
        }
    }
    mirrored.into_iter().rev()
}
