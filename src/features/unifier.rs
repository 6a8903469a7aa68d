//! Unification that is never done twice.
//!
//! A grammar applies the same few rules to the same few feature structures in sentence after sentence. So structures
//! and recipes get numbers, and each result is kept. The recipe of `S[num=?n] -> NP[num=?n] ...` for its subject is:
//!
//! ```text
//! pattern   ([num=?n], ?n)   wired to variables 0, 1
//! input     (the NP)         wired to variable  0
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
    /// A recipe that a [`Unifier`] holds.
    RecipeId
}

/// For each root of a tuple, the variable that it is unified with. Variables are numbered in the order of first use,
/// the pattern's first.
pub(crate) type Wires = SmallVec<[u32; 4]>;

pub(crate) fn wires(variables: impl IntoIterator<Item = usize>) -> Wires {
    variables.into_iter().map(|variable| variable as u32).collect()
}

/// How to unify up to two tuples with a fixed one, and what to keep.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Recipe {
    pub pattern: Option<(StructureId, Wires)>,
    pub inputs: SmallVec<[Wires; 2]>,
    pub outcome: RecipeOutcome,
    /// Patterns with the same wires. The recipe fails where one of them would bind every variable just as it does.
    pub rivals: Vec<StructureId>,
}

/// What a recipe gives when everything unifies.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RecipeOutcome {
    Variables(Wires),
    /// The first input as it was, so that the recipe is only a test.
    Input,
}

impl Default for RecipeOutcome {
    fn default() -> Self {
        Self::Variables(Wires::new())
    }
}

/// A tuple, and the variables that its roots are wired to.
type Wired<'a> = (&'a Frozen, &'a Wires);

#[derive(Debug, Default)]
pub(crate) struct Unifier {
    structures: Numbered<Frozen>,
    recipes: Numbered<Recipe>,
    /// For each first input, by recipe and second input. One input meets many recipes in a row, so its own small
    /// table stays in the processor's cache.
    results: Vec<Map<(RecipeId, StructureId), Option<StructureId>>>,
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

    pub fn add_recipe(&mut self, recipe: Recipe) -> RecipeId {
        let (index, is_new) = self.recipes.insert_full(recipe);
        if is_new {
            self.bytes += 2 * size_of::<Recipe>();
        }
        RecipeId::new(index)
    }

    pub fn structure(&self, structure: StructureId) -> &Frozen {
        &self.structures[structure.index()]
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&*self.results)
    }

    /// What `recipe` makes of `inputs`, if they unify. An input that the recipe does not have must be the default.
    pub fn apply(&mut self, recipe: RecipeId, inputs: [StructureId; 2]) -> Option<StructureId> {
        let [first, second] = inputs;
        if self.results.len() <= first.index() {
            self.results.resize_with(first.index() + 1, Map::default);
        }
        if let Some(&known) = self.results[first].get(&(recipe, second)) {
            return known;
        }
        let result = self.work_out(recipe, inputs);
        self.results[first].insert((recipe, second), result);
        // A hash table is about two thirds full.
        self.bytes += size_of_val(&(recipe, second, result)) * 3 / 2;
        result
    }

    fn work_out(&mut self, recipe: RecipeId, inputs: [StructureId; 2]) -> Option<StructureId> {
        let Self { structures, recipes, graph, scratch, .. } = self;
        let recipe = &recipes[recipe.index()];
        let tuple = |structure: StructureId| &structures[structure.index()];
        let pattern = recipe.pattern.iter().map(|(pattern, wires)| (tuple(*pattern), wires));
        let mut tuples: SmallVec<[Wired; 3]> =
            pattern.chain(inputs.into_iter().map(tuple).zip(&recipe.inputs)).collect();
        let variables = unify_all(graph, &tuples)?;
        let RecipeOutcome::Variables(output) = &recipe.outcome else { return Some(inputs[0]) };
        let output: SmallVec<[Value; 32]> = output.iter().map(|&wire| variables[wire as usize]).collect();
        graph.freeze_into(&output, scratch);

        if !recipe.rivals.is_empty() {
            let own = graph.freeze(&variables);
            for &rival in &recipe.rivals {
                tuples[0].0 = tuple(rival);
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
fn unify_all(graph: &mut FeatureGraph, tuples: &[Wired]) -> Option<SmallVec<[Value; 32]>> {
    if plainly_clash(tuples) {
        return None;
    }
    graph.clear();
    let mut variables = SmallVec::new();
    for &(frozen, wires) in tuples {
        for (value, &wire) in graph.thaw(frozen).zip(wires) {
            match variables.get(wire as usize) {
                Some(&variable) => graph.unify(variable, value).ok()?,
                None => {
                    debug_assert_eq!(
                        wire as usize,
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
fn plainly_clash(tuples: &[Wired]) -> bool {
    let mut firsts: SmallVec<[(&Frozen, usize); 32]> = SmallVec::new();
    for &(frozen, wires) in tuples {
        for (root, &wire) in wires.iter().enumerate() {
            match firsts.get(wire as usize) {
                Some(&(first, its_root)) if first.plainly_clashes(its_root, frozen, root) => return true,
                Some(_) => {}
                None => firsts.push((frozen, root)),
            }
        }
    }
    false
}
