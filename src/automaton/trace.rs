//! Reads a numbered derivation off the rules that the engine applied.

use super::{
    front_end::Deduction,
    item::Step,
    network::Value,
    steps::{Given, Proof, Scope},
};
use crate::{
    Result,
    rules::{Derivation, RuleSet},
};

impl Deduction {
    /// Premises come before their conclusions, and the goal comes last.
    pub fn trace(&self, rules: &RuleSet, derivation: &Derivation) -> Result<Vec<Step>> {
        let mut proof = Proof::new(self)?;
        let sites = self.sites(rules, derivation);
        let indices = sites.finish().indices();
        let identify = |site: usize| (sites.all[site].label, Some(indices[site]));
        let mut results = vec![Given::Foot; derivation.len()];
        for node in postorder(derivation) {
            let (rule, owner) = (derivation.rule(node), sites.owners[node]);
            let site = |child: Option<usize>| child.map_or(owner, |child| sites.all[owner].children[child]);
            let operation = self.operation(rule);
            let mut children = derivation.children(node).iter();
            let given = operation.operands.iter().filter_map(|operand| match operand.value {
                Value::Part(_) => children.next().map(|&child| results[child]),
                Value::Terminal { .. } => Some(Given::Word(sites.all[site(operand.node)].position)),
            });
            let given: Vec<_> = given.collect();
            let scope =
                Scope { local_tree: sites.all[owner].local_tree, identify: &|child| identify(site(child)) };
            let positions = proof.positions(rules[rule].head, derivation.spans(node));
            results[node] = proof.apply(operation, scope, &given, positions);
        }
        proof.leaf(results[0], None, Scope { local_tree: None, identify: &|_| identify(0) });
        Ok(proof.steps)
    }
}

fn postorder(derivation: &Derivation) -> impl Iterator<Item = usize> {
    let (mut mirrored, mut waiting) = (Vec::new(), vec![0]);
    while let Some(node) = waiting.pop() {
        mirrored.push(node);
        waiting.extend(derivation.children(node));
    }
    mirrored.into_iter().rev()
}
