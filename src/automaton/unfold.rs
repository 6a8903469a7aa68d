//! From a derivation by the engine's rules to one by the inferences that they stand for.
//!
//! Each rule is replaced by its [script](super::fused). One use of `T("a" x y) <- A(x) B(y)`, over `a b c`, becomes:
//!
//! ```text
//! 0  T("a" x) <- U(x)         0..3, with the word at 0
//! 1  U(x y) <- A(x) B(y)      1..3
//! 2  the script of A's rule   1..2
//! 3  the script of B's rule   2..3
//! ```
//!
//! Positions are worked out afresh from the inferences' own recipes: lengths bottom-up, and then starts top-down. The
//! engine's would not do: it has none for the pieces that were fused away, and one span for two strings that nothing
//! comes between.

use std::ops::Range;

use super::{
    deduction::Deduction,
    fused::{Cue, ScriptRole},
    operation::Supply,
    shape::{Ingredient, StringRecipe},
    specialise::InferenceId,
};
use crate::rules::Derivation;

/// A tree of inferences. They are numbered in preorder, so the root is 0 and children come after their parent.
pub(super) struct InferenceTree<'d> {
    deduction: &'d Deduction,
    pub applied: Vec<AppliedInference>,
    spans: Vec<Range<usize>>,
}

pub(super) struct AppliedInference {
    pub inference: InferenceId,
    /// For each operand of its operation.
    pub operands: [Filling; 2],
    /// Indexes [`InferenceTree::spans`].
    first_span: usize,
}

/// What an operand is, in one derivation.
#[derive(Clone, Copy)]
pub(super) enum Filling {
    /// The result of the inference with this number.
    Result(usize),
    /// The word at this position.
    Word(usize),
    /// The empty word, or no operand at all.
    Nothing,
}

impl<'d> InferenceTree<'d> {
    pub fn new(deduction: &'d Deduction, derivation: &Derivation) -> Self {
        let mut unfolded = Self { deduction, applied: Vec::new(), spans: Vec::new() };
        // The operands that await an inference, the leftmost last.
        let mut vacant = Vec::new();
        let script_of = |node: usize| match deduction.scripts[derivation.rule(node)].role {
            ScriptRole::Whole => deduction.cues_of(derivation.rule(node)).iter(),
            ScriptRole::Shared { summed } => {
                deduction.cues_of(derivation.rule(derivation.children(node)[usize::from(summed)])).iter()
            }
            ScriptRole::Summand => [Cue::Child].iter(),
        };
        let mut scripts = vec![script_of(0)];
        // The derivation is in preorder too, so each child that a script calls for is its next node.
        let mut later_nodes = 1..derivation.len();
        while let Some(script) = scripts.last_mut() {
            match script.next() {
                Some(&Cue::Apply(inference)) => unfolded.add(inference, &mut vacant),
                Some(Cue::Child) => scripts.extend(later_nodes.next().map(script_of)),
                None => {
                    scripts.pop();
                }
            }
        }
        debug_assert!(vacant.is_empty() && later_nodes.is_empty());
        unfolded.measure();
        unfolded.position();
        unfolded
    }

    /// One for each string that has words.
    pub fn spans(&self, number: usize) -> &[Range<usize>] {
        &self.spans[self.applied[number].first_span..][..self.recipe(number).strings.len()]
    }

    fn recipe(&self, number: usize) -> &'d StringRecipe {
        let specialised = &self.deduction.specialised;
        &specialised.recipes[specialised.inferences[self.applied[number].inference].recipe]
    }

    fn add(&mut self, inference: InferenceId, vacant: &mut Vec<(usize, usize)>) {
        let number = self.applied.len();
        if let Some((parent, operand)) = vacant.pop() {
            self.applied[parent].operands[operand] = Filling::Result(number);
        }
        let mut operands = [Filling::Nothing; 2];
        for (index, operand) in self.deduction.operation(inference).operands.iter().enumerate().rev() {
            match operand.supply {
                Supply::Set(_) => vacant.push((number, index)),
                Supply::Word { .. } => operands[index] = Filling::Word(0),
                Supply::EmptyWord { .. } => {}
            }
        }
        self.applied.push(AppliedInference { inference, operands, first_span: self.spans.len() });
        self.spans.resize(self.spans.len() + self.recipe(number).strings.len(), 0..0);
    }

    fn length(&self, number: usize, ingredient: Ingredient) -> usize {
        match self.applied[number].operands[ingredient.input] {
            Filling::Result(child) => self.spans[self.applied[child].first_span + ingredient.string].len(),
            Filling::Word(_) => 1,
            Filling::Nothing => 0,
        }
    }

    /// Gives every span its length, as if it began at 0.
    fn measure(&mut self) {
        for number in (0..self.applied.len()).rev() {
            for (string, ingredients) in self.recipe(number).strings.iter().enumerate() {
                let length = ingredients.iter().map(|&ingredient| self.length(number, ingredient)).sum();
                self.spans[self.applied[number].first_span + string] = 0..length;
            }
        }
    }

    /// Moves the spans to where they are. The root's one string does begin at 0.
    fn position(&mut self) {
        for number in 0..self.applied.len() {
            for (string, ingredients) in self.recipe(number).strings.iter().enumerate() {
                let mut start = self.spans(number)[string].start;
                for &ingredient in ingredients {
                    let end = start + self.length(number, ingredient);
                    match self.applied[number].operands[ingredient.input] {
                        Filling::Result(child) => {
                            self.spans[self.applied[child].first_span + ingredient.string] = start..end;
                        }
                        Filling::Word(_) => {
                            self.applied[number].operands[ingredient.input] = Filling::Word(start)
                        }
                        Filling::Nothing => {}
                    }
                    start = end;
                }
            }
        }
    }
}
