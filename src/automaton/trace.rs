//! Reads a numbered derivation off the rules that the engine applied.

use super::{
    deduction::Deduction,
    item::Step,
    sites::TreeSites,
    steps::{Given, Proof, ProofScope},
    unfold::{Filling, InferenceTree},
};
use crate::{Result, rules::Derivation};

impl Deduction {
    /// Premises come before their conclusions, and the goal comes last.
    pub fn trace(&self, derivation: &Derivation) -> Result<Vec<Step>> {
        let mut proof = Proof::new(self)?;
        let unfolded = InferenceTree::new(self, derivation);
        let sites = TreeSites::new(self, &unfolded, derivation);
        let indices = sites.finish().indices();
        let identify = |site: usize| (sites.all[site].label, Some(indices[site]));
        let mut results = vec![Given::Foot; unfolded.applied.len()];
        for number in postorder(&unfolded) {
            let applied = &unfolded.applied[number];
            let given = applied.operands.map(|filling| match filling {
                Filling::Result(child) => results[child],
                Filling::Word(position) => Given::Word(Some(position)),
                Filling::Nothing => Given::Word(None),
            });
            let owner = sites.owners[number];
            let scope = ProofScope {
                local_tree: sites.all[owner].local_tree,
                identify: &|node| identify(sites.within(owner, node)),
            };
            let positions =
                proof.positions(self.specialised.inferences[applied.inference].head, unfolded.spans(number));
            results[number] = proof.apply(self.operation(applied.inference), scope, given, positions);
        }
        proof.leaf(results[0], None, ProofScope { local_tree: None, identify: &|_| identify(0) });
        Ok(proof.steps)
    }
}

fn postorder(unfolded: &InferenceTree<'_>) -> impl Iterator<Item = usize> {
    let mut mirrored = Vec::new();
    let mut waiting = vec![0];
    while let Some(number) = waiting.pop() {
        mirrored.push(number);
        for filling in unfolded.applied[number].operands {
            if let Filling::Result(child) = filling {
                waiting.push(child);
            }
        }
    }
    mirrored.into_iter().rev()
}
