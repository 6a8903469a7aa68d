//! Runs the [instructions](Instruction) of the selected trees to build a [`Skeleton`], with their words and with the
//! trees that can go at each site.
//!
//! Parts are shared. `S { NP! VP { V+ } }` and `S { NP! VP { V+ NP! } }` have one part for the subject, if they ask the
//! same of it, and it has one step: from the part of all the trees with the root `NP`.

use smallvec::SmallVec;

use super::{
    cache::ExpansionCache,
    factor::{Instruction, attachment},
    mode::ExpansionMode,
    select::{Choices, Selection, TreeInstance},
    skeleton::{Action, SiteList, Skeleton, SkeletonPart, SkeletonStep, TreeNode},
};
use crate::{
    Map, Numbered, OrderedMap, Result,
    features::{FeatureGraph, Frozen, NameId, UnifyOp, UnifyOpId},
    limits::{Budget, Countdown, check_feature_growth, size},
    rules::WordId,
    tag::lexicon::{Deduplication, Elementary, Lexicon, NodeKind, NodeSide},
};

/// All that decides a part's steps, so that trees can share it.
#[derive(PartialEq, Eq, Hash)]
enum PartKey {
    Words(Choices),
    Foot,
    Site {
        category: Option<NameId>,
        selective: Option<usize>,
        skip: Option<UnifyOpId>,
        attach: Option<UnifyOpId>,
    },
    Join(Action, UnifyOpId, [usize; 2]),
}

/// The part for whole trees that can go at the same sites.
struct RootPart {
    part: usize,
    /// The [sets](Lexicon::adjunction_sets) that its trees are in.
    sets: Vec<usize>,
}

struct Assembler<'a> {
    lexicon: &'a Lexicon,
    selection: &'a Selection,
    skeleton: Skeleton,
    /// The parts for whole trees, by whether they are auxiliary and by category.
    roots: OrderedMap<(bool, Option<NameId>), SmallVec<[RootPart; 1]>>,
    shared: Map<PartKey, usize>,
    /// What the keys of `shared` keep on the heap.
    key_bytes: usize,
    /// The operation of a step that has no features.
    featureless: UnifyOpId,
}

pub(crate) fn assemble(
    lexicon: &Lexicon,
    selection: &Selection,
    mode: ExpansionMode,
    cache: &mut ExpansionCache,
    budget: &Budget,
) -> Result<Skeleton> {
    let mut assembler = Assembler {
        lexicon,
        selection,
        skeleton: Skeleton::default(),
        roots: OrderedMap::default(),
        shared: Map::default(),
        key_bytes: 0,
        featureless: cache.unifier.add_op(UnifyOp::default()),
    };
    let instances = &selection.instances;
    let roots: Vec<usize> = instances.iter().map(|instance| assembler.root(instance.tree)).collect();
    assembler.add_start(mode, cache);
    let equations: Vec<usize> =
        selection.anchorings.iter().map(|anchoring| cache.number_equations(&anchoring.equations)).collect();
    let merges_equal_trees = lexicon.deduplication == Deduplication::Trees && mode.ignored.is_empty();
    let mut by_program: Map<(usize, usize), SmallVec<[usize; 2]>> = Map::default();
    let mut countdown = Countdown::default();
    for (index, instance) in instances.iter().enumerate() {
        let sites = assembler.sites(&lexicon.trees[instance.tree], mode.every_node);
        let program =
            cache.factor(lexicon, selection, instance, equations[instance.anchoring], &sites, budget)?;
        assembler.skeleton.sites.push(sites);
        let Some(program) = program else { continue };
        let steps_before = assembler.skeleton.steps.len();
        let mut leaves = instance.leaves.clone();
        if merges_equal_trees {
            // Equal trees have equal instructions, so few are compared.
            let earlier = by_program.entry((instance.tree, program)).or_default();
            for &other in earlier.iter() {
                assembler.remove_duplicates(instance, &instances[other], &mut leaves);
            }
            earlier.push(index);
        }
        if leaves.iter().all(|choices| !choices.is_empty()) {
            assembler.add_instance(index, cache.instructions(program), &leaves, roots[index]);
        }
        // One instance has a step for each of its words, which may be thousands.
        let skeleton = &assembler.skeleton;
        if countdown.is_due(skeleton.steps.len() - steps_before + lexicon.trees[instance.tree].nodes.len()) {
            let tables = size::table(&assembler.shared) + assembler.key_bytes + size::table(&by_program);
            let bytes = skeleton.bytes() + cache.added_bytes() + tables;
            check_feature_growth(skeleton.steps.len(), bytes)?;
            budget.check(bytes)?;
        }
    }
    Ok(assembler.skeleton)
}

impl Assembler<'_> {
    fn add_part(&mut self, open: bool, category: Option<NameId>, suffix: &'static str) -> usize {
        self.skeleton.parts.push(SkeletonPart { open, category, suffix });
        self.skeleton.parts.len() - 1
    }

    fn add_step(&mut self, part: usize, action: Action, op: UnifyOpId, inputs: &[usize], origin: TreeNode) {
        let strings = self.skeleton.composition(action, inputs);
        debug_assert_eq!(strings.len() == 2, self.skeleton.parts[part].open);
        self.skeleton.steps.push(SkeletonStep { part, action, op, inputs: inputs.into(), strings, origin });
    }

    fn root(&mut self, number: usize) -> usize {
        let Lexicon { trees, adjunction_sets, .. } = self.lexicon;
        let category = trees[number].category();
        let is_auxiliary = trees[number].foot.is_some();
        let has_tree = |&set: &usize| adjunction_sets[set].binary_search(&number).is_ok();
        let sets: Vec<usize> = (0..adjunction_sets.len()).filter(has_tree).collect();

        let same_category = self.roots.entry((is_auxiliary, category)).or_default();
        // The lists are nearly always empty, and `==` would call `memcmp`, which is slow on a dangling pointer.
        if let Some(root) = same_category.iter().find(|root| root.sets.iter().eq(&sets)) {
            return root.part;
        }
        same_category.push(RootPart { part: self.skeleton.parts.len(), sets });
        self.add_part(is_auxiliary, category, if is_auxiliary { "*" } else { "" })
    }

    /// The parts for the trees that might go at a node of `category`, and that are in the set `selective` if there is one.
    fn candidates(
        &self,
        auxiliary: bool,
        category: Option<NameId>,
        selective: Option<usize>,
    ) -> SmallVec<[usize; 2]> {
        let allowed =
            |root: &RootPart| selective.is_none_or(|set| root.sets.contains(&set)).then_some(root.part);
        if category.is_none() {
            let of_kind = self.roots.iter().filter(|(key, _)| key.0 == auxiliary);
            return of_kind.flat_map(|(_, roots)| roots).filter_map(allowed).collect();
        }
        let fitting =
            [category, None].into_iter().filter_map(|category| self.roots.get(&(auxiliary, category)));
        fitting.flatten().filter_map(allowed).collect()
    }

    /// Adds the start, which is a substitution site outside every tree.
    fn add_start(&mut self, mode: ExpansionMode, cache: &mut ExpansionCache) {
        let category = self.lexicon.start;
        self.skeleton.start = self.add_part(false, category, "");
        let mut graph = FeatureGraph::ignoring(mode.ignored);
        let top = graph.thaw_one(&self.lexicon.start_features);
        let pattern = cache.unifier.add_structure(&mut graph, &[top]);
        let op = cache.unifier.add_op(attachment(pattern, 1, 0));
        let mut trees = self.selection.instances.iter().map(|instance| instance.tree);
        let fitting = trees.clone().find(|&tree| self.lexicon.trees[tree].category() == category);
        let Some(tree) = fitting.or(trees.next()) else { return };
        for root in self.candidates(false, category, None) {
            self.add_step(self.skeleton.start, Action::Attach, op, &[root], TreeNode { tree, node: 0 });
        }
    }

    fn sites(&self, tree: &Elementary, every_node: bool) -> SiteList {
        let is_site = |&at: &usize| {
            let node = &tree.nodes[at];
            node.kind == NodeKind::Substitution
                || node.adjoinable && !self.candidates(true, node.category, node.selective).is_empty()
                || every_node && !matches!(node.kind, NodeKind::Word(_))
        };
        (0..tree.nodes.len()).filter(is_site).collect()
    }

    /// Removes from the `leaves` of `instance` the words for which `earlier` gives an identical tree.
    fn remove_duplicates(&self, instance: &TreeInstance, earlier: &TreeInstance, leaves: &mut [Choices]) {
        let Some(lead) = self.lexicon.trees[instance.tree].lead else { return };
        if (0..leaves.len()).any(|leaf| leaf != lead && leaves[leaf] != earlier.leaves[leaf]) {
            return;
        }
        let earlier_choices: Numbered<Option<WordId>> = earlier.leaves[lead].iter().copied().collect();
        let is_repeat = |choice: &Option<WordId>| earlier_choices.contains(choice);
        if leaves[lead].iter().any(is_repeat) && self.features(instance) == self.features(earlier) {
            leaves[lead].retain(|choice| !is_repeat(choice));
        }
    }

    fn features(&self, instance: &TreeInstance) -> Frozen {
        let mut graph = FeatureGraph::default();
        let (sides, _) = self.selection.thaw(instance, self.lexicon, &mut graph);
        let nodes = 0..self.lexicon.trees[instance.tree].nodes.len();
        let roots: Vec<_> = nodes
            .flat_map(|node| [NodeSide::Top, NodeSide::Bottom].map(|side| sides.of(node, side)))
            .collect();
        graph.freeze(&roots)
    }

    fn add_instance(&mut self, index: usize, instructions: &[Instruction], leaves: &[Choices], root: usize) {
        let tree = self.selection.instances[index].tree;
        let at = |node| TreeNode { tree, node };
        let mut leaves = leaves.iter().rev();
        let mut stack: SmallVec<[usize; 8]> = SmallVec::new();
        let pop = |stack: &mut SmallVec<_>| stack.pop().expect("an instruction's parts come before it");
        for &instruction in instructions {
            let part = match instruction {
                Instruction::Site { node, skip, attach } => self.site(at(node), skip, attach),
                Instruction::Leaf { node } if self.lexicon.trees[tree].foot == Some(node) => {
                    self.foot(at(node))
                }
                Instruction::Leaf { node } => {
                    self.words(at(node), leaves.next().expect("each leaf has its choices"))
                }
                Instruction::Concatenate { node, op } => {
                    self.join(at(node), Action::Concatenate, op, [pop(&mut stack), pop(&mut stack)])
                }
                Instruction::Wrap { node, op } => {
                    self.join(at(node), Action::Wrap, op, [pop(&mut stack), pop(&mut stack)])
                }
                Instruction::Finish { op } => {
                    return self.add_step(root, Action::Finish(index), op, &[pop(&mut stack)], at(0));
                }
            };
            stack.push(part);
        }
    }

    /// The part that `key` describes, and whether it is new and still needs its steps.
    fn share(&mut self, key: PartKey, at: TreeNode, open: bool, suffix: &'static str) -> (usize, bool) {
        let next = self.skeleton.parts.len();
        let part = *self.shared.entry(key).or_insert(next);
        if part == next {
            self.add_part(open, self.lexicon.trees[at.tree].nodes[at.node].category, suffix);
        }
        (part, part == next)
    }

    fn site(&mut self, at: TreeNode, skip: Option<UnifyOpId>, attach: UnifyOpId) -> usize {
        let node = &self.lexicon.trees[at.tree].nodes[at.node];
        let adjoins = node.kind != NodeKind::Substitution;
        let attach = (!adjoins || node.adjoinable).then_some(attach);
        let key = PartKey::Site { category: node.category, selective: node.selective, skip, attach };
        let (part, is_new) = self.share(key, at, adjoins, if adjoins { "*" } else { "" });
        if let Some(skip) = skip.filter(|_| is_new) {
            self.add_step(part, Action::Skip, skip, &[], at);
        }
        if let Some(attach) = attach.filter(|_| is_new) {
            for root in self.candidates(adjoins, node.category, node.selective) {
                self.add_step(part, Action::Attach, attach, &[root], at);
            }
        }
        part
    }

    fn foot(&mut self, at: TreeNode) -> usize {
        let (part, is_new) = self.share(PartKey::Foot, at, true, "");
        if is_new {
            self.add_step(part, Action::Foot, self.featureless, &[], at);
        }
        part
    }

    fn words(&mut self, at: TreeNode, choices: &Choices) -> usize {
        let (part, is_new) = self.share(PartKey::Words(choices.clone()), at, false, "");
        if is_new {
            self.key_bytes += size::spilled(choices);
            for &word in choices {
                self.add_step(part, Action::Word(word), self.featureless, &[], at);
            }
        }
        part
    }

    fn join(&mut self, at: TreeNode, action: Action, op: UnifyOpId, inputs: [usize; 2]) -> usize {
        let open = self.skeleton.composition(action, &inputs).len() == 2;
        let suffix = if action == Action::Wrap { "" } else { "'" };
        let (part, is_new) = self.share(PartKey::Join(action, op, inputs), at, open, suffix);
        if is_new {
            self.add_step(part, action, op, &inputs, at);
        }
        part
    }
}
