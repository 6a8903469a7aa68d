//! Cuts a tree's features into recipes of at most two inputs, node by node.
//!
//! A fragment of the tree carries only the variables that it shares with the rest, so the choices at independent
//! sites are never multiplied together. `S { NP! [num=?n] VP { V+ NP! [num=?m] } }`, with `?n` at the anchor, becomes:
//!
//! ```text
//! Site NP       carries nothing: nobody else asks about ?m
//! Site V        carries ?n
//! Leaf, Join    ...
//! Site NP       carries ?n
//! Join          unifies the two, and carries nothing
//! Finish
//! ```
//!
//! The result holds no words and no positions, so it serves every sentence that selects the tree.

use foldhash::fast::FixedState;
use indexmap::IndexMap;
use smallvec::{SmallVec, smallvec};

use crate::{
    Result,
    features::{CellId, FeatureGraph, Recipe, RecipeId, RecipeOutcome, StructureId, Unifier, Value, wires},
    tag::lexicon::{Elementary, Lexicon, NodeKind, NodeSide, NodeSides},
};

/// One instruction for putting a tree together on a stack of parts, from its last node to its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cut {
    /// Pushes what can go at a node: no tree by one recipe, or a tree by the other.
    Site { node: usize, skip: Option<RecipeId>, attach: RecipeId },
    /// Pushes the word or the foot at a node.
    Leaf { node: usize },
    /// Pops a node's children so far and then their right sibling, and pushes them side by side.
    Concatenate { node: usize, recipe: RecipeId },
    /// Pops a node's site and then what is below it, and pushes the one around the other.
    Wrap { node: usize, recipe: RecipeId },
    /// Pops the whole tree.
    Finish { recipe: RecipeId },
}

/// Cells, each with the number of sites that refer to it.
type CellUses = IndexMap<CellId, usize, FixedState>;

/// What a site unifies with the root's top and, for adjunction, the foot's bottom.
type Ends = SmallVec<[Value; 2]>;

/// Cuts one tree, whose features are in `graph`.
pub(super) struct Factoring<'a> {
    pub tree: &'a Elementary,
    pub sides: NodeSides,
    /// The nodes where a tree may be attached, in order.
    pub sites: &'a [usize],
    pub graph: &'a mut FeatureGraph,
    pub unifier: &'a mut Unifier,
}

impl Factoring<'_> {
    /// Nothing if the tree's own features clash. `check` is called now and then with the unifier.
    pub fn cuts(mut self, check: &dyn Fn(&Unifier) -> Result<()>) -> Result<Option<Vec<Cut>>> {
        if !self.close_other_nodes() {
            return Ok(None);
        }
        let tree = self.tree;
        let outer = [
            Some(self.sides.of(0, NodeSide::Top)),
            tree.foot.map(|foot| self.sides.of(foot, NodeSide::Bottom)),
        ];
        let outer: Ends = outer.into_iter().flatten().collect();
        let uses = self.count_uses(&outer);

        let mut cuts = Vec::new();
        // The cells that each part on the stack carries.
        let mut stack: Vec<CellUses> = Vec::new();
        for (at, node) in tree.nodes.iter().enumerate().rev() {
            for _ in 1..tree.children(at).count() {
                cuts.push(Cut::Concatenate { node: at, recipe: self.join(&mut stack, &uses) });
            }
            if !matches!(node.kind, NodeKind::Inner | NodeKind::Substitution) {
                cuts.push(Cut::Leaf { node: at });
                stack.push(CellUses::default());
            }
            if self.sites.binary_search(&at).is_ok() {
                cuts.push(self.site(at, &mut stack, &uses));
                if node.kind != NodeKind::Substitution {
                    cuts.push(Cut::Wrap { node: at, recipe: self.join(&mut stack, &uses) });
                }
            }
            if at % 64 == 0 {
                check(self.unifier)?;
            }
        }
        debug_assert_eq!(stack.len(), 1, "the root's part is all that is left");
        cuts.push(Cut::Finish { recipe: self.finish(&outer, &stack[0], &uses) });
        Ok(Some(cuts))
    }

    /// Unifies top and bottom wherever no tree can come between them, and tells whether they all do unify.
    fn close_other_nodes(&mut self) -> bool {
        (0..self.tree.nodes.len()).all(|at| {
            let node = &self.tree.nodes[at];
            let is_open = node.kind == NodeKind::Substitution
                || node.adjoinable && self.sites.binary_search(&at).is_ok();
            let sides = [NodeSide::Top, NodeSide::Bottom].map(|side| self.sides.of(at, side));
            is_open || !node.obligatory && self.graph.unify(sides[0], sides[1]).is_ok()
        })
    }

    /// The root and the foot together count as one more site.
    fn count_uses(&mut self, outer: &Ends) -> CellUses {
        let mut uses = CellUses::default();
        for ends in self.sites.iter().map(|&site| self.ends(site)).chain([outer.clone()]).collect::<Vec<_>>()
        {
            self.graph.reach(&ends).into_iter().for_each(|cell| *uses.entry(cell).or_default() += 1);
        }
        uses
    }

    fn ends(&self, node: usize) -> Ends {
        let bottom = (self.tree.nodes[node].kind != NodeKind::Substitution)
            .then(|| self.sides.of(node, NodeSide::Bottom));
        [self.sides.of(node, NodeSide::Top)].into_iter().chain(bottom).collect()
    }

    /// Freezes `ends`, then the cells in them that other sites refer to as well.
    fn pattern(&mut self, ends: &[Value], uses: &CellUses) -> (StructureId, CellUses) {
        let reached = self.graph.reach(ends).into_iter();
        let live: CellUses = reached.filter(|cell| uses.get(cell) > Some(&1)).map(|cell| (cell, 1)).collect();
        let roots: Vec<Value> =
            ends.iter().copied().chain(live.keys().map(|&cell| Value::Cell(cell))).collect();
        (self.unifier.add_structure(self.graph, &roots), live)
    }

    fn site(&mut self, node: usize, stack: &mut Vec<CellUses>, uses: &CellUses) -> Cut {
        let ends = self.ends(node);
        let (pattern, live) = self.pattern(&ends, uses);
        let may_skip = ends.len() == 2 && !self.tree.nodes[node].obligatory;
        let skip = may_skip.then(|| {
            // The pattern's roots are the top, the bottom and the live cells. The first two get the same variable.
            let top_is_bottom = wires([0].into_iter().chain(0..=live.len()));
            let outcome = RecipeOutcome::Variables(wires(1..=live.len()));
            self.unifier.add_recipe(Recipe {
                pattern: Some((pattern, top_is_bottom)),
                outcome,
                ..Recipe::default()
            })
        });
        let attach = self.unifier.add_recipe(attachment(pattern, ends.len(), live.len()));
        stack.push(live);
        Cut::Site { node, skip, attach }
    }

    /// Replaces the top two parts with one.
    fn join(&mut self, stack: &mut Vec<CellUses>, uses: &CellUses) -> RecipeId {
        let mut live = stack.pop().expect("a join has a first part");
        let second = stack.pop().expect("a join has a second part");
        // The first part's cells are the first variables. The second's share those, or are numbered after them.
        let first_wires = wires(0..live.len());
        let second_wires = wires(second.iter().map(|(&cell, &times)| {
            let entry = live.entry(cell);
            let variable = entry.index();
            *entry.or_default() += times;
            variable
        }));
        // A cell is dropped once the joined part holds every site that refers to it.
        let is_used_outside = |cell: &CellId, times: usize| times < uses[cell];
        let kept = live.iter().enumerate().filter(|&(_, (cell, &times))| is_used_outside(cell, times));
        let outcome = RecipeOutcome::Variables(wires(kept.map(|(variable, _)| variable)));
        live.retain(|cell, times| is_used_outside(cell, *times));
        stack.push(live);
        self.unifier.add_recipe(Recipe {
            inputs: smallvec![first_wires, second_wires],
            outcome,
            ..Recipe::default()
        })
    }

    fn finish(&mut self, outer: &[Value], body: &CellUses, uses: &CellUses) -> RecipeId {
        let (pattern, live) = self.pattern(outer, uses);
        // All that is still live is shared with the root or the foot.
        let variables = body.keys().filter_map(|cell| live.get_index_of(cell));
        self.unifier.add_recipe(Recipe {
            pattern: Some((pattern, wires(0..outer.len() + live.len()))),
            inputs: smallvec![wires(variables.map(|variable| outer.len() + variable))],
            outcome: RecipeOutcome::Variables(wires(0..outer.len())),
            rivals: Vec::new(),
        })
    }

    /// For a rule with [rivals](Elementary::rivals). Whether one of them makes the same phrase depends on all that
    /// the children have, so the sites only test their children, and the whole rule is unified at the end.
    pub fn cuts_among_rivals(mut self, lexicon: &Lexicon) -> Vec<Cut> {
        let tree = self.tree;
        // Nothing adjoins in such a grammar, so a site at the root only keeps its category, and has no features.
        let has_root_site = self.sites.first() == Some(&0);
        self.sites = &self.sites[usize::from(has_root_site)..];
        let mut cuts = Vec::new();
        for at in (1..tree.nodes.len()).rev() {
            cuts.push(if tree.nodes[at].kind == NodeKind::Substitution {
                let pattern = self.unifier.add_structure(self.graph, &[self.sides.of(at, NodeSide::Top)]);
                let test = Recipe { outcome: RecipeOutcome::Input, ..attachment(pattern, 1, 0) };
                Cut::Site { node: at, skip: None, attach: self.unifier.add_recipe(test) }
            } else {
                Cut::Leaf { node: at }
            });
        }
        for at in 2..tree.nodes.len() {
            let before = self.sites.partition_point(|&site| site < at);
            let with_this = self.sites.partition_point(|&site| site <= at);
            let inputs = smallvec![wires(0..before), wires(before..with_this)];
            let side_by_side = Recipe {
                inputs,
                outcome: RecipeOutcome::Variables(wires(0..with_this)),
                ..Recipe::default()
            };
            cuts.push(Cut::Concatenate { node: 0, recipe: self.unifier.add_recipe(side_by_side) });
        }
        if has_root_site {
            cuts.extend(self.featureless_root());
        }
        let pattern = self.whole_rule();
        let mut rivals = Vec::new();
        for &rival in &tree.rivals {
            self.sides = NodeSides(self.graph.thaw(&lexicon.trees[rival].features).collect());
            rivals.push(self.whole_rule());
        }
        let recipe = self.unifier.add_recipe(Recipe {
            pattern: Some((pattern, wires(0..=self.sites.len()))),
            inputs: smallvec![wires(1..=self.sites.len())],
            outcome: RecipeOutcome::Variables(wires([0])),
            rivals,
        });
        cuts.push(Cut::Finish { recipe });
        cuts
    }

    /// A site at the root that is always skipped, wrapped round the children.
    fn featureless_root(&mut self) -> [Cut; 2] {
        let nothing = self.unifier.add_recipe(Recipe::default());
        let children = wires(0..self.sites.len());
        let pass_on = Recipe {
            inputs: smallvec![wires([]), children.clone()],
            outcome: RecipeOutcome::Variables(children),
            ..Recipe::default()
        };
        let wrap = Cut::Wrap { node: 0, recipe: self.unifier.add_recipe(pass_on) };
        [Cut::Site { node: 0, skip: Some(nothing), attach: nothing }, wrap]
    }

    /// The left side, and then each child.
    fn whole_rule(&mut self) -> StructureId {
        let roots: Vec<Value> =
            [0].iter().chain(self.sites).map(|&node| self.sides.of(node, NodeSide::Top)).collect();
        self.unifier.add_structure(self.graph, &roots)
    }
}

/// Unifies a tree with the first `ends` roots of `pattern`, and keeps the `live` roots after them.
pub(super) fn attachment(pattern: StructureId, ends: usize, live: usize) -> Recipe {
    Recipe {
        pattern: Some((pattern, wires(0..ends + live))),
        inputs: smallvec![wires(0..ends)],
        outcome: RecipeOutcome::Variables(wires(ends..ends + live)),
        rivals: Vec::new(),
    }
}
