//! Trees cut into steps of at most two inputs: a rule form whose symbols still have variables.

use smallvec::SmallVec;

use super::lexicon::Word;
use crate::features::{Frozen, Name};
use crate::{
    Limit, Numbered, Result,
    limits::{Budget, MAX_GROWTH},
    text::Place,
};

/// What a step does to strings, and to the derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    /// Chooses a tree's anchor word.
    Anchor(Word),
    Word(Word),
    Foot,
    /// Adjoins nothing at a site.
    Skip,
    /// Substitutes or adjoins a whole tree at a site.
    Attach,
    /// Puts siblings side by side.
    Concatenate,
    /// Puts what a site has adjoined around what is below it.
    Wrap,
    /// Completes an instance.
    Finish(usize),
}

/// For each root of a feature tuple, the step's variable that it is unified with.
pub(super) type Wires = SmallVec<[u32; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub action: Action,
    /// Features that the tree itself contributes, from [`Skeleton::patterns`].
    pub pattern: Option<(usize, Wires)>,
    /// Parts.
    pub inputs: SmallVec<[(usize, Wires); 2]>,
    pub output: Wires,
}

impl Step {
    pub fn leaf(action: Action) -> Self {
        Self { action, pattern: None, inputs: SmallVec::new(), output: Wires::new() }
    }

    pub fn word(&self) -> Word {
        match self.action {
            Action::Anchor(word) | Action::Word(word) => word,
            _ => None,
        }
    }
}

/// A nonterminal of the skeleton. Trees share the parts that they have in common.
#[derive(Clone, Debug)]
pub(super) struct Part {
    /// Has the strings left and right of a foot, rather than one.
    pub open: bool,
    pub category: Option<Name>,
    pub name: String,
}

#[derive(Debug, Default)]
pub(super) struct Skeleton {
    pub parts: Vec<Part>,
    /// Each with the part that it makes, and the node that it was first made for.
    pub steps: Vec<(usize, Step, Place)>,
    pub patterns: Numbered<Frozen>,
    pub start: usize,
    /// For each instance, the nodes that have an `Attach` or `Skip` step, in the order a derivation has them.
    pub sites: Vec<Vec<usize>>,
    pub bytes: usize,
}

impl Skeleton {
    /// The strings that a step makes, as lists of (input, string of that input). A leaf's are its word, or empty.
    pub fn strings(&self, step: &Step) -> &'static [&'static [(usize, usize)]] {
        let open = |input: usize| self.parts[step.inputs[input].0].open;
        match step.action {
            Action::Anchor(_) | Action::Word(_) => &[&[]],
            Action::Foot | Action::Skip => &[&[], &[]],
            Action::Attach | Action::Finish(_) if open(0) => &[&[(0, 0)], &[(0, 1)]],
            Action::Attach | Action::Finish(_) => &[&[(0, 0)]],
            Action::Concatenate if open(0) => &[&[(0, 0)], &[(0, 1), (1, 0)]],
            Action::Concatenate if open(1) => &[&[(0, 0), (1, 0)], &[(1, 1)]],
            Action::Concatenate => &[&[(0, 0), (1, 0)]],
            Action::Wrap if open(1) => &[&[(0, 0), (1, 0)], &[(1, 1), (0, 1)]],
            Action::Wrap => &[&[(0, 0), (1, 0), (0, 1)]],
        }
    }
}

/// Fails if `rules` rules that take `bytes` are too much. Features can grow without bound while the rules stay few,
/// so their size counts as growth too.
pub(crate) fn check_size(rules: usize, bytes: usize) -> Result<()> {
    const BYTES_PER_RULE: usize = 256;
    if rules.max(bytes / BYTES_PER_RULE) > MAX_GROWTH {
        return Err(Limit::Growth(MAX_GROWTH).into());
    }
    Ok(())
}

/// As [`check_size`], and within the limits of one input.
pub(super) fn check_growth(budget: &Budget, rules: usize, bytes: usize) -> Result<()> {
    check_size(rules, bytes)?;
    budget.check(bytes)
}
