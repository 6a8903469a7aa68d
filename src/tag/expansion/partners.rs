//! Rules out, without trying them, the steps and the partners whose atoms clash with a state's.
//!
//! Under `S -> A[F=?x] A[F=?x]`, with a thousand values of `F`, each state of `A` unifies with one partner in a
//! thousand. With a rule `S -> A[F=v]` for each value, it unifies with one step in a thousand. A [`PathIndex`] finds
//! that one.

use super::skeleton::Skeleton;
use crate::{
    Map,
    features::{FeaturePath, PathIndex, StructureId, Unifier},
    tables::InputUse,
};

/// Looking up one of a state's values takes about as long as skipping this many candidates. Without the index,
/// the time grows with the square of the number of a feature's values.
const CANDIDATES_PER_VALUE: usize = 8;

#[derive(Default)]
pub(super) struct PartnerIndexes {
    /// For a part, the steps that have it as their only input.
    steps: Map<usize, PathIndex>,
    /// For a part, its states.
    states: Map<usize, PathIndex>,
    pub bytes: usize,
}

impl PartnerIndexes {
    /// `uses` are the unary steps that take `part`. Returns the indices of those that may unify with a state that has
    /// `features`. `None` stands for all.
    pub fn steps(
        &mut self,
        skeleton: &Skeleton,
        unifier: &Unifier,
        part: usize,
        features: StructureId,
        uses: &[InputUse],
    ) -> Option<Vec<u32>> {
        let structure = unifier.structure(features);
        if !is_worth_indexing(structure.size(), uses.len()) {
            return None;
        }
        let atoms = structure.atoms(Some);
        let required_atom = |place: usize, path: &FeaturePath| {
            let op = unifier.op(skeleton.steps[uses[place].rule()].op);
            let (pattern, bindings) = op.pattern.as_ref()?;
            let variable = op.inputs.first()?.get(path.root)?;
            let root = bindings.iter().position(|binding| binding == variable)?;
            unifier.structure(*pattern).atom_at(root, &path.features)
        };
        self.steps.entry(part).or_default().candidates(atoms, uses.len(), &required_atom, &mut self.bytes)
    }

    /// The ranks of the states that may be the other input, where a state with `features` is `used`. `partners` gives
    /// the features of each. `None` stands for all.
    #[inline]
    pub fn partners(
        &mut self,
        skeleton: &Skeleton,
        unifier: &Unifier,
        used: InputUse,
        features: StructureId,
        count: usize,
        partners: &dyn Fn(usize) -> StructureId,
    ) -> Option<Vec<u32>> {
        // Most parts have few states, and then not even the structure is read.
        if !is_worth_indexing(1, count) || !is_worth_indexing(unifier.structure(features).size(), count) {
            return None;
        }
        let bindings = &unifier.op(skeleton.steps[used.rule()].op).inputs;
        let partners_root = |root: usize| {
            let variable = bindings[used.input()].get(root)?;
            bindings[1 - used.input()].iter().position(|binding| binding == variable)
        };
        let atoms = unifier.structure(features).atoms(partners_root);
        let atom_of =
            |rank, path: &FeaturePath| unifier.structure(partners(rank)).atom_at(path.root, &path.features);
        self.states.entry(used.other_group()?).or_default().candidates(
            atoms,
            count,
            &atom_of,
            &mut self.bytes,
        )
    }
}

fn is_worth_indexing(values: usize, candidates: usize) -> bool {
    candidates > CANDIDATES_PER_VALUE * values
}
