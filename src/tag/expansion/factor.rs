//! Binarises a tree's features into unifications of at most two inputs, node by node. This is variable elimination.
//!
//! A fragment of the tree carries only the variables that it shares with the rest, so the choices at independent
//! sites are never multiplied together. `S { NP! [num=?n] VP { V+ NP! [num=?m] } }`, with `?n` at the anchor, becomes:
//!
//! ```text
//! Site NP       carries nothing: no other site has ?m
//! Site V        carries ?n
//! Leaf, Join    ...
//! Site NP       carries ?n
//! Join          unifies the two, and carries nothing
//! Finish
//! ```
//!
//! The result holds no words and no positions, so it serves every sentence that selects the tree.

use smallvec::{SmallVec, smallvec};

use crate::{
    OrderedMap, Result,
    features::{
        CellId, FeatureGraph, StructureId, Unifier, UnifyOp, UnifyOpId, UnifyOutput, Value, bindings,
    },
    limits::Countdown,
    tag::lexicon::{Elementary, NodeKind, NodeSide, NodeSides},
};

/// One instruction for putting a tree together on a stack of parts, from its last node to its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Instruction {
    /// Pushes what can go at a node: no tree by one operation, or a tree by the other.
    Site { node: usize, skip: Option<UnifyOpId>, attach: UnifyOpId },
    /// Pushes the word or the foot at a node.
    Leaf { node: usize },
    /// Pops a node's children so far and then their right sibling, and pushes them side by side.
    Concatenate { node: usize, op: UnifyOpId },
    /// Pops a node's site and then what is below it, and pushes the one around the other.
    Wrap { node: usize, op: UnifyOpId },
    /// Pops the whole tree.
    Finish { op: UnifyOpId },
}

/// Cells, each with the number of sites that refer to it.
type CellUses = OrderedMap<CellId, usize>;

/// A site's top and, for adjunction, its bottom. They unify with the attached tree's root and foot.
type SiteSides = SmallVec<[Value; 2]>;

/// Factors one tree, whose features are in `graph`.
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
    pub fn instructions(
        mut self,
        check: &dyn Fn(&Unifier) -> Result<()>,
    ) -> Result<Option<Vec<Instruction>>> {
        if !self.close_other_nodes() {
            return Ok(None);
        }
        let tree = self.tree;
        let outer = [
            Some(self.sides.of(0, NodeSide::Top)),
            tree.foot.map(|foot| self.sides.of(foot, NodeSide::Bottom)),
        ];
        let outer: SiteSides = outer.into_iter().flatten().collect();
        let uses = self.count_uses(&outer);

        let mut instructions = Vec::new();
        // The cells that each part on the stack carries.
        let mut stack: Vec<CellUses> = Vec::new();
        let mut countdown = Countdown::default();
        for (at, node) in tree.nodes.iter().enumerate().rev() {
            for _ in 1..tree.children(at).count() {
                instructions.push(Instruction::Concatenate { node: at, op: self.join(&mut stack, &uses) });
            }
            if !matches!(node.kind, NodeKind::Inner | NodeKind::Substitution) {
                instructions.push(Instruction::Leaf { node: at });
                stack.push(CellUses::default());
            }
            if self.sites.binary_search(&at).is_ok() {
                instructions.push(self.site(at, &mut stack, &uses));
                if node.kind != NodeKind::Substitution {
                    instructions.push(Instruction::Wrap { node: at, op: self.join(&mut stack, &uses) });
                }
            }
            // The work at one node may visit the features of all the others.
            if countdown.is_due(tree.nodes.len()) {
                check(self.unifier)?;
            }
        }
        debug_assert_eq!(stack.len(), 1, "the root's part is all that is left");
        instructions.push(Instruction::Finish { op: self.finish(&outer, &stack[0], &uses) });
        Ok(Some(instructions))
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

    /// Counts the sites that refer to each cell. The root and the foot together count as one more site.
    fn count_uses(&mut self, outer: &SiteSides) -> CellUses {
        let mut uses = CellUses::default();
        let sites: Vec<SiteSides> = self.sites.iter().map(|&site| self.site_sides(site)).collect();
        for sides in sites.iter().chain([outer]) {
            self.graph.reach(sides).into_iter().for_each(|cell| *uses.entry(cell).or_default() += 1);
        }
        uses
    }

    fn site_sides(&self, node: usize) -> SiteSides {
        let bottom = (self.tree.nodes[node].kind != NodeKind::Substitution)
            .then(|| self.sides.of(node, NodeSide::Bottom));
        [self.sides.of(node, NodeSide::Top)].into_iter().chain(bottom).collect()
    }

    /// Freezes `sides`, then the cells in them that other sites refer to as well.
    fn pattern(&mut self, sides: &[Value], uses: &CellUses) -> (StructureId, CellUses) {
        let reached = self.graph.reach(sides).into_iter();
        let live: CellUses = reached.filter(|cell| uses.get(cell) > Some(&1)).map(|cell| (cell, 1)).collect();
        let roots: Vec<Value> =
            sides.iter().copied().chain(live.keys().map(|&cell| Value::Cell(cell))).collect();
        (self.unifier.add_structure(self.graph, &roots), live)
    }

    fn site(&mut self, node: usize, stack: &mut Vec<CellUses>, uses: &CellUses) -> Instruction {
        let sides = self.site_sides(node);
        let (pattern, live) = self.pattern(&sides, uses);
        let may_skip = sides.len() == 2 && !self.tree.nodes[node].obligatory;
        let skip = may_skip.then(|| {
            // The pattern's roots are the top, the bottom and the live cells. The first two get the same variable.
            let top_is_bottom = bindings([0].into_iter().chain(0..=live.len()));
            let output = UnifyOutput::Variables(bindings(1..=live.len()));
            self.unifier.add_op(UnifyOp {
                pattern: Some((pattern, top_is_bottom)),
                output,
                ..UnifyOp::default()
            })
        });
        let attach = self.unifier.add_op(attachment(pattern, sides.len(), live.len()));
        stack.push(live);
        Instruction::Site { node, skip, attach }
    }

    /// Replaces the top two parts with one.
    fn join(&mut self, stack: &mut Vec<CellUses>, uses: &CellUses) -> UnifyOpId {
        let mut live = stack.pop().expect("a join has a first part");
        let second = stack.pop().expect("a join has a second part");
        // The first part's cells are the first variables. The second's share those, or are numbered after them.
        let first_bindings = bindings(0..live.len());
        let second_bindings = bindings(second.iter().map(|(&cell, &times)| {
            let entry = live.entry(cell);
            let variable = entry.index();
            *entry.or_default() += times;
            variable
        }));
        // A cell is dropped once the joined part holds every site that refers to it.
        let is_used_outside = |cell: &CellId, times: usize| times < uses[cell];
        let kept = live.iter().enumerate().filter(|&(_, (cell, &times))| is_used_outside(cell, times));
        let output = UnifyOutput::Variables(bindings(kept.map(|(variable, _)| variable)));
        live.retain(|cell, times| is_used_outside(cell, *times));
        stack.push(live);
        self.unifier.add_op(UnifyOp {
            inputs: smallvec![first_bindings, second_bindings],
            output,
            ..UnifyOp::default()
        })
    }

    fn finish(&mut self, outer: &[Value], body: &CellUses, uses: &CellUses) -> UnifyOpId {
        let (pattern, live) = self.pattern(outer, uses);
        // All that is still live is shared with the root or the foot.
        let variables = body.keys().filter_map(|cell| live.get_index_of(cell));
        self.unifier.add_op(UnifyOp {
            pattern: Some((pattern, bindings(0..outer.len() + live.len()))),
            inputs: smallvec![bindings(variables.map(|variable| outer.len() + variable))],
            output: UnifyOutput::Variables(bindings(0..outer.len())),
            overlapping: Vec::new(),
        })
    }
}

/// Unifies a tree with the first `sides` roots of `pattern`, and keeps the `live` roots after them.
pub(super) fn attachment(pattern: StructureId, sides: usize, live: usize) -> UnifyOp {
    UnifyOp {
        pattern: Some((pattern, bindings(0..sides + live))),
        inputs: smallvec![bindings(0..sides)],
        output: UnifyOutput::Variables(bindings(sides..sides + live)),
        overlapping: Vec::new(),
    }
}
