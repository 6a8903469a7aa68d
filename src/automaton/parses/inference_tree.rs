//! From a derivation by the engine's rules to one by the inferences that they stand for.
//!
//! Each rule is replaced by its [script](crate::automaton::lowering::fused). One use of `T("a" x y) <- A(x) B(y)`, over `a b c`, becomes:
//!
//! ```text
//! 0  T("a" x) <- U(x)         0..3, with the word at 0
//! 1  U(x y) <- A(x) B(y)      1..3
//! 2  the script of A's rule   1..2
//! 3  the script of B's rule   2..3
//! ```
//!
//! Positions are computed again from the inferences' own concatenations: lengths bottom-up, and then starts top-down. The
//! engine's are not enough: it has none for the pieces that were fused away, and one span for two strings that nothing
//! comes between.

use std::ops::Range;

use crate::{
    automaton::lowering::{
        deduction::Deduction,
        fused::{ScriptEntry, ScriptRole},
        operation::OperandSource,
        shape::{Concatenation, OperandString},
        specialise::InferenceId,
    },
    rules::Derivation,
};

/// A tree of inferences. They are numbered in preorder, so the root is 0 and children come after their parent.
pub(crate) struct InferenceTree<'d> {
    deduction: &'d Deduction,
    pub applied: Vec<AppliedInference>,
    spans: Vec<Range<usize>>,
}

pub(crate) struct AppliedInference {
    pub inference: InferenceId,
    /// For each operand of its operation.
    pub operands: [OperandValue; 2],
    /// Indexes [`InferenceTree::spans`].
    first_span: usize,
}

/// What an operand is, in one derivation.
#[derive(Clone, Copy)]
pub(crate) enum OperandValue {
    /// The result of the inference with this number.
    Result(usize),
    /// The word at this position.
    Word(usize),
    /// The empty word, or no operand at all.
    Nothing,
}

impl<'d> InferenceTree<'d> {
    pub fn new(deduction: &'d Deduction, derivation: &Derivation) -> Self {
        let mut inferences = Self { deduction, applied: Vec::new(), spans: Vec::new() };
        // The operands that have no inference yet. The leftmost is last.
        let mut unfilled = Vec::new();
        let script_of = |node: usize| match deduction.scripts[derivation.rule(node)].role {
            ScriptRole::Whole => deduction.script_of_rule(derivation.rule(node)).iter(),
            ScriptRole::Shared { summed } => deduction
                .script_of_rule(derivation.rule(derivation.children(node)[usize::from(summed)]))
                .iter(),
            ScriptRole::Summand => [ScriptEntry::Child].iter(),
        };
        let mut scripts = vec![script_of(0)];
        // The derivation is in preorder too, so each child that a script calls for is its next node.
        let mut later_nodes = 1..derivation.len();
        while let Some(script) = scripts.last_mut() {
            match script.next() {
                Some(&ScriptEntry::Apply(inference)) => inferences.add(inference, &mut unfilled),
                Some(ScriptEntry::Child) => scripts.extend(later_nodes.next().map(script_of)),
                None => {
                    scripts.pop();
                }
            }
        }
        debug_assert!(unfilled.is_empty() && later_nodes.is_empty());
        inferences.compute_lengths();
        inferences.compute_starts();
        inferences
    }

    /// One for each string that has words.
    pub fn spans(&self, number: usize) -> &[Range<usize>] {
        &self.spans[self.applied[number].first_span..][..self.concatenation(number).strings.len()]
    }

    fn concatenation(&self, number: usize) -> &'d Concatenation {
        let specialised = &self.deduction.specialised;
        &specialised.concatenations[specialised.inferences[self.applied[number].inference].concatenation]
    }

    fn add(&mut self, inference: InferenceId, unfilled: &mut Vec<(usize, usize)>) {
        let number = self.applied.len();
        if let Some((parent, operand)) = unfilled.pop() {
            self.applied[parent].operands[operand] = OperandValue::Result(number);
        }
        let mut operands = [OperandValue::Nothing; 2];
        for (index, operand) in self.deduction.operation(inference).operands.iter().enumerate().rev() {
            match operand.source {
                OperandSource::Set(_) => unfilled.push((number, index)),
                OperandSource::Word { .. } => operands[index] = OperandValue::Word(0),
                OperandSource::EmptyWord { .. } => {}
            }
        }
        self.applied.push(AppliedInference { inference, operands, first_span: self.spans.len() });
        self.spans.resize(self.spans.len() + self.concatenation(number).strings.len(), 0..0);
    }

    fn length(&self, number: usize, operand_string: OperandString) -> usize {
        match self.applied[number].operands[operand_string.input] {
            OperandValue::Result(child) => {
                self.spans[self.applied[child].first_span + operand_string.string].len()
            }
            OperandValue::Word(_) => 1,
            OperandValue::Nothing => 0,
        }
    }

    /// Gives every span its length, as if it began at 0.
    fn compute_lengths(&mut self) {
        for number in (0..self.applied.len()).rev() {
            for (string, operand_strings) in self.concatenation(number).strings.iter().enumerate() {
                let length =
                    operand_strings.iter().map(|&operand_string| self.length(number, operand_string)).sum();
                self.spans[self.applied[number].first_span + string] = 0..length;
            }
        }
    }

    /// Moves each span to its place in the sentence. The root's one string begins at 0, so it is in place already.
    fn compute_starts(&mut self) {
        for number in 0..self.applied.len() {
            for (string, operand_strings) in self.concatenation(number).strings.iter().enumerate() {
                let mut start = self.spans(number)[string].start;
                for &operand_string in operand_strings {
                    let end = start + self.length(number, operand_string);
                    match self.applied[number].operands[operand_string.input] {
                        OperandValue::Result(child) => {
                            self.spans[self.applied[child].first_span + operand_string.string] = start..end;
                        }
                        OperandValue::Word(_) => {
                            self.applied[number].operands[operand_string.input] = OperandValue::Word(start)
                        }
                        OperandValue::Nothing => {}
                    }
                    start = end;
                }
            }
        }
    }
}
