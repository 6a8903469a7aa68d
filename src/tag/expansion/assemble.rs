//! Puts the [cuts](Cut) of the selected trees together into a [`Skeleton`], with their words and with the trees that
//! can go at each site.
//!
//! Parts are shared. `S { NP! VP { V+ } }` and `S { NP! VP { V+ NP! } }` have one part for the subject, if they ask the
//! same of it, and it has one step: from the part of all the trees with the root `NP`.

use foldhash::fast::FixedState;
use indexmap::IndexMap;
use smallvec::SmallVec;

use super::{
    factor::{Cut, attachment},
    select::{Choices, Selection, TreeInstance},
    skeleton::{Action, SiteList, Skeleton, SkeletonPart, SkeletonStep, TreeNode, check_growth},
    workshop::Workshop,
};
use crate::{
    Map, Numbered, Result,
    features::{FeatureGraph, Frozen, NameId, Recipe, RecipeId},
    limits::Budget,
    rules::WordId,
    tag::lexicon::{Elementary, Lexicon, NodeKind, NodeSide, Sameness},
};

/// Ways to assemble other than the one for parsing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Assembly<'a> {
    /// Features that are not enforced. The workshop must ignore them too.
    pub ignored: &'a [NameId],
    /// Keeps a site at nodes where nothing can adjoin, so that each node's category is in the skeleton.
    pub every_node: bool,
}

/// All that decides a part's steps, so that trees can share it.
#[derive(PartialEq, Eq, Hash)]
enum PartKey {
    Words(Choices),
    Foot,
    Site { category: Option<NameId>, skip: Option<RecipeId>, attach: Option<RecipeId> },
    Join(Action, RecipeId, [usize; 2]),
}

struct Assembler<'a> {
    lexicon: &'a Lexicon,
    selection: &'a Selection,
    skeleton: Skeleton,
    /// The parts for whole trees, by whether they are auxiliary and by category.
    roots: IndexMap<(bool, Option<NameId>), usize, FixedState>,
    shared: Map<PartKey, usize>,
    /// The recipe of a step that has no features.
    featureless: RecipeId,
}

pub(crate) fn assemble(
    lexicon: &Lexicon,
    selection: &Selection,
    how: Assembly,
    workshop: &mut Workshop,
    budget: &Budget,
) -> Result<Skeleton> {
    let mut assembler = Assembler {
        lexicon,
        selection,
        skeleton: Skeleton::default(),
        roots: IndexMap::default(),
        shared: Map::default(),
        featureless: workshop.unifier.add_recipe(Recipe::default()),
    };
    let instances = &selection.instances;
    let roots: Vec<usize> =
        instances.iter().map(|instance| assembler.root(&lexicon.trees[instance.tree])).collect();
    assembler.start(how, workshop);
    let equations: Vec<usize> = selection
        .anchorings
        .iter()
        .map(|anchoring| workshop.number_equations(&anchoring.equations))
        .collect();
    let merges_equal_trees = lexicon.sameness == Sameness::Trees && how.ignored.is_empty();
    let mut alike: Map<(usize, usize), SmallVec<[usize; 2]>> = Map::default();
    for (index, instance) in instances.iter().enumerate() {
        let sites = assembler.sites(&lexicon.trees[instance.tree], how.every_node);
        let cutting =
            workshop.cut(lexicon, selection, instance, equations[instance.anchoring], &sites, budget)?;
        assembler.skeleton.sites.push(sites);
        let Some(cutting) = cutting else { continue };
        let mut leaves = instance.leaves.clone();
        if merges_equal_trees {
            // Equal trees have equal cuts, so few are compared.
            let earlier = alike.entry((instance.tree, cutting)).or_default();
            earlier
                .iter()
                .for_each(|&other| assembler.remove_repeats(instance, &instances[other], &mut leaves));
            earlier.push(index);
        }
        if leaves.iter().all(|choices| !choices.is_empty()) {
            assembler.instance(index, workshop.cuts(cutting), &leaves, roots[index]);
        }
        if index % 64 == 0 {
            let skeleton = &assembler.skeleton;
            check_growth(budget, skeleton.steps.len(), skeleton.bytes() + workshop.added_bytes())?;
        }
    }
    Ok(assembler.skeleton)
}

impl Assembler<'_> {
    fn add_part(&mut self, open: bool, category: Option<NameId>, mark: &'static str) -> usize {
        self.skeleton.parts.push(SkeletonPart { open, category, mark });
        self.skeleton.parts.len() - 1
    }

    fn add_step(
        &mut self,
        part: usize,
        action: Action,
        recipe: RecipeId,
        inputs: &[usize],
        origin: TreeNode,
    ) {
        let strings = self.skeleton.braid(action, inputs);
        debug_assert_eq!(strings.len() == 2, self.skeleton.parts[part].open);
        self.skeleton.steps.push(SkeletonStep {
            part,
            action,
            recipe,
            inputs: inputs.into(),
            strings,
            origin,
        });
    }

    fn root(&mut self, tree: &Elementary) -> usize {
        let is_auxiliary = tree.foot.is_some();
        let key = (is_auxiliary, tree.category());
        if !self.roots.contains_key(&key) {
            let part = self.add_part(is_auxiliary, tree.category(), if is_auxiliary { "*" } else { "" });
            self.roots.insert(key, part);
        }
        self.roots[&key]
    }

    /// The parts for the trees that might go at a node of `category`.
    fn candidates(&self, auxiliary: bool, category: Option<NameId>) -> SmallVec<[usize; 2]> {
        if category.is_none() {
            return self.roots.iter().filter(|(key, _)| key.0 == auxiliary).map(|(_, &part)| part).collect();
        }
        [category, None]
            .iter()
            .filter_map(|&category| self.roots.get(&(auxiliary, category)).copied())
            .collect()
    }

    /// The start is a substitution site outside every tree.
    fn start(&mut self, how: Assembly, workshop: &mut Workshop) {
        let category = self.lexicon.start;
        self.skeleton.start = self.add_part(false, category, "");
        let mut graph = FeatureGraph::ignoring(how.ignored);
        let top = graph.thaw_one(&self.lexicon.start_features);
        let pattern = workshop.unifier.add_structure(&mut graph, &[top]);
        let recipe = workshop.unifier.add_recipe(attachment(pattern, 1, 0));
        let mut trees = self.selection.instances.iter().map(|instance| instance.tree);
        let fitting = trees.clone().find(|&tree| self.lexicon.trees[tree].category() == category);
        let Some(tree) = fitting.or(trees.next()) else { return };
        for root in self.candidates(false, category) {
            self.add_step(self.skeleton.start, Action::Attach, recipe, &[root], TreeNode { tree, node: 0 });
        }
    }

    fn sites(&self, tree: &Elementary, every_node: bool) -> SiteList {
        let is_site = |&at: &usize| {
            let node = &tree.nodes[at];
            node.kind == NodeKind::Substitution
                || node.adjoinable && !self.candidates(true, node.category).is_empty()
                || every_node && !matches!(node.kind, NodeKind::Word(_))
        };
        (0..tree.nodes.len()).filter(is_site).collect()
    }

    /// Takes from the `leaves` of `instance` the words for which `earlier` is the very same tree.
    fn remove_repeats(&self, instance: &TreeInstance, earlier: &TreeInstance, leaves: &mut [Choices]) {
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

    fn instance(&mut self, index: usize, cuts: &[Cut], leaves: &[Choices], root: usize) {
        let tree = self.selection.instances[index].tree;
        let at = |node| TreeNode { tree, node };
        let mut leaves = leaves.iter().rev();
        let mut stack: SmallVec<[usize; 8]> = SmallVec::new();
        let pop = |stack: &mut SmallVec<_>| stack.pop().expect("a cut's parts come before it");
        for &cut in cuts {
            let part = match cut {
                Cut::Site { node, skip, attach } => self.site(at(node), skip, attach),
                Cut::Leaf { node } if self.lexicon.trees[tree].foot == Some(node) => self.foot(at(node)),
                Cut::Leaf { node } => self.words(at(node), leaves.next().expect("each leaf has its choices")),
                Cut::Concatenate { node, recipe } => {
                    self.join(at(node), Action::Concatenate, recipe, [pop(&mut stack), pop(&mut stack)])
                }
                Cut::Wrap { node, recipe } => {
                    self.join(at(node), Action::Wrap, recipe, [pop(&mut stack), pop(&mut stack)])
                }
                Cut::Finish { recipe } => {
                    return self.add_step(root, Action::Finish(index), recipe, &[pop(&mut stack)], at(0));
                }
            };
            stack.push(part);
        }
    }

    /// The part that `key` describes, and whether it is new and still needs its steps.
    fn share(&mut self, key: PartKey, at: TreeNode, open: bool, mark: &'static str) -> (usize, bool) {
        let next = self.skeleton.parts.len();
        let part = *self.shared.entry(key).or_insert(next);
        if part == next {
            self.add_part(open, self.lexicon.trees[at.tree].nodes[at.node].category, mark);
        }
        (part, part == next)
    }

    fn site(&mut self, at: TreeNode, skip: Option<RecipeId>, attach: RecipeId) -> usize {
        let node = &self.lexicon.trees[at.tree].nodes[at.node];
        let adjoins = node.kind != NodeKind::Substitution;
        let attach = (!adjoins || node.adjoinable).then_some(attach);
        let key = PartKey::Site { category: node.category, skip, attach };
        let (part, is_new) = self.share(key, at, adjoins, if adjoins { "*" } else { "" });
        if let Some(skip) = skip.filter(|_| is_new) {
            self.add_step(part, Action::Skip, skip, &[], at);
        }
        if let Some(attach) = attach.filter(|_| is_new) {
            for root in self.candidates(adjoins, node.category) {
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
            choices
                .iter()
                .for_each(|&word| self.add_step(part, Action::Word(word), self.featureless, &[], at));
        }
        part
    }

    fn join(&mut self, at: TreeNode, action: Action, recipe: RecipeId, inputs: [usize; 2]) -> usize {
        let open = self.skeleton.braid(action, &inputs).len() == 2;
        let mark = if action == Action::Wrap { "" } else { "'" };
        let (part, is_new) = self.share(PartKey::Join(action, recipe, inputs), at, open, mark);
        if is_new {
            self.add_step(part, action, recipe, &inputs, at);
        }
        part
    }
}
