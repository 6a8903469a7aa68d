//! Memoised unification.
//!
//! A grammar applies the same few rules to the same few feature structures in sentence after sentence. So structures
//! and operations get numbers, and each result is kept. The operation of `S[num=?n] -> NP[num=?n] ...` for its subject
//! is:
//!
//! ```text
//! pattern   ([num=?n], ?n)   bound to variables 0, 1
//! input     (the NP)         bound to variable  0
//! output                     variable 1
//! ```
//!
//! Applied to `([num=sg, case=nom])` it gives `(sg)`: all that the rest of the rule needs to know.

use smallvec::SmallVec;

use super::{FeatureGraph, Frozen, Value};
use crate::{Map, Numbered, tables::ids};

ids! {
    /// A tuple of values that a [`Unifier`] holds.
    StructureId
    /// An operation that a [`Unifier`] holds.
    UnifyOpId
}

/// For each root of a tuple, the variable that it is unified with. Variables are numbered in the order of first use,
/// the pattern's first.
pub(crate) type Bindings = SmallVec<[u32; 4]>;

pub(crate) fn bindings(variables: impl IntoIterator<Item = usize>) -> Bindings {
    variables.into_iter().map(|variable| variable as u32).collect()
}

/// How to unify up to two tuples with a fixed one, and what to keep.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct UnifyOp {
    pub pattern: Option<(StructureId, Bindings)>,
    pub inputs: SmallVec<[Bindings; 2]>,
    pub output: UnifyOutput,
    /// Other patterns with the same bindings. The operation fails if one of them gives every variable the same value as
    /// `pattern` does.
    pub overlapping: Vec<StructureId>,
}

/// What an operation gives when everything unifies.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnifyOutput {
    Variables(Bindings),
    /// The first input as it was, so that the operation is only a test.
    Input,
}

impl Default for UnifyOutput {
    fn default() -> Self {
        Self::Variables(Bindings::new())
    }
}

/// A tuple, and the variables that its roots are bound to.
type TupleWithBindings<'a> = (&'a Frozen, &'a Bindings);

#[derive(Debug, Default)]
pub(crate) struct Unifier {
    structures: Numbered<Frozen>,
    ops: Numbered<UnifyOp>,
    /// For each first input, by operation and second input. One input meets many operations in a row, so its own small
    /// table stays in the processor's cache.
    results: Vec<Map<(UnifyOpId, StructureId), Option<StructureId>>>,
    bytes: usize,
    graph: FeatureGraph,
    /// Most results are known already, so they are frozen here and copied only if new.
    scratch: Frozen,
}

impl Unifier {
    /// The number of all that `graph` knows about `roots`.
    pub fn add_structure(&mut self, graph: &mut FeatureGraph, roots: &[Value]) -> StructureId {
        graph.freeze_into(roots, &mut self.scratch);
        self.number_scratch()
    }

    fn number_scratch(&mut self) -> StructureId {
        let index = self.structures.get_index_of(&self.scratch).unwrap_or_else(|| {
            self.bytes += self.scratch.bytes();
            self.structures.insert_full(self.scratch.clone()).0
        });
        StructureId::new(index)
    }

    pub fn add_op(&mut self, op: UnifyOp) -> UnifyOpId {
        let (index, is_new) = self.ops.insert_full(op);
        if is_new {
            self.bytes += 2 * size_of::<UnifyOp>();
        }
        UnifyOpId::new(index)
    }

    pub fn structure(&self, structure: StructureId) -> &Frozen {
        &self.structures[structure.index()]
    }

    pub fn op(&self, op: UnifyOpId) -> &UnifyOp {
        &self.ops[op.index()]
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&*self.results)
    }

    /// What `op` makes of `inputs`, if they unify. An input that the operation does not have must be the default.
    pub fn apply(&mut self, op: UnifyOpId, inputs: [StructureId; 2]) -> Option<StructureId> {
        let [first, second] = inputs;
        if self.results.len() <= first.index() {
            self.results.resize_with(first.index() + 1, Map::default);
        }
        if let Some(&known) = self.results[first].get(&(op, second)) {
            return known;
        }
        let result = self.compute(op, inputs);
        self.results[first].insert((op, second), result);
        // A hash table is about two thirds full.
        self.bytes += size_of_val(&(op, second, result)) * 3 / 2;
        result
    }

    fn compute(&mut self, op: UnifyOpId, inputs: [StructureId; 2]) -> Option<StructureId> {
        let Self { structures, ops, graph, scratch, .. } = self;
        let op = &ops[op.index()];
        let tuple = |structure: StructureId| &structures[structure.index()];
        let pattern = op.pattern.iter().map(|(pattern, bindings)| (tuple(*pattern), bindings));
        let mut tuples: SmallVec<[TupleWithBindings; 3]> =
            pattern.chain(inputs.into_iter().map(tuple).zip(&op.inputs)).collect();
        let variables = unify_all(graph, &tuples)?;
        let UnifyOutput::Variables(output) = &op.output else { return Some(inputs[0]) };
        let output: SmallVec<[Value; 32]> =
            output.iter().map(|&binding| variables[binding as usize]).collect();
        graph.freeze_into(&output, scratch);

        if !op.overlapping.is_empty() {
            let own = graph.freeze(&variables);
            for &other_rule in &op.overlapping {
                tuples[0].0 = tuple(other_rule);
                if unify_all(graph, &tuples).is_some_and(|variables| graph.freeze(&variables) == own) {
                    return None;
                }
            }
        }
        drop(tuples);
        Some(self.number_scratch())
    }
}

/// The values of the variables, in an emptied `graph`.
fn unify_all(graph: &mut FeatureGraph, tuples: &[TupleWithBindings]) -> Option<SmallVec<[Value; 32]>> {
    if quick_check_fails(tuples) {
        return None;
    }
    graph.clear();
    let mut variables = SmallVec::new();
    for &(frozen, bindings) in tuples {
        for (value, &binding) in graph.thaw(frozen).zip(bindings) {
            match variables.get(binding as usize) {
                Some(&variable) => graph.unify(variable, value).ok()?,
                None => {
                    debug_assert_eq!(
                        binding as usize,
                        variables.len(),
                        "variables come in the order of first use"
                    );
                    variables.push(value);
                }
            }
        }
    }
    Some(variables)
}

/// Most failures are two different atoms at one path, which shows without copying anything.
fn quick_check_fails(tuples: &[TupleWithBindings]) -> bool {
    let mut firsts: SmallVec<[(&Frozen, usize); 32]> = SmallVec::new();
    for &(frozen, bindings) in tuples {
        for (root, &binding) in bindings.iter().enumerate() {
            match firsts.get(binding as usize) {
                Some(&(first, its_root)) if first.has_clashing_atoms(its_root, frozen, root) => return true,
                Some(_) => {}
                None => firsts.push((frozen, root)),
            }
        }
    }
    false
}
