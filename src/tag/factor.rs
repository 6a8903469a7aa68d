//! Cuts instances into the steps of a [`Skeleton`], node by node.
//!
//! A part carries only the variables that it shares with the rest of its tree, so the choices at independent sites
//! are never multiplied together.

use foldhash::fast::FixedState;
use indexmap::IndexMap;
use smallvec::{SmallVec, smallvec};

use super::{
    elementary::{Kind, Node, Side, Sides},
    lexicon::Lexicon,
    select::Instance,
    skeleton::{Action, Part, Skeleton, Step, Wires, check_growth},
};
use crate::features::{CellId, Graph, Name, Value};
use crate::{Map, Result, limits::Budget, text::Place};

/// Ways to factor other than the one for parsing.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mode<'a> {
    /// Features that are not enforced.
    pub ignored: &'a [Name],
    /// Keeps a site at nodes where nothing can adjoin, so that each node's category is in the skeleton.
    pub every_node: bool,
}

/// Cells, each with the number of sites that refer to it.
type Uses = IndexMap<CellId, usize, FixedState>;

/// A part as one instance uses it.
struct Fragment {
    part: usize,
    /// The cells that the part's features stand for.
    live: Uses,
}

struct Factoring<'a> {
    lexicon: &'a Lexicon,
    every_node: bool,
    skeleton: Skeleton,
    /// The parts for whole trees, by whether they are auxiliary and by category.
    roots: IndexMap<(bool, Option<Name>), usize, FixedState>,
    shared: Map<Vec<Step>, usize>,
    graph: Graph,
    /// Over the whole of the current instance, whose root and foot count as one more site.
    uses: Uses,
}

pub(super) fn factor(
    lexicon: &Lexicon,
    instances: &[Instance],
    mode: Mode,
    budget: &Budget,
) -> Result<Skeleton> {
    let mut factoring = Factoring {
        lexicon,
        every_node: mode.every_node,
        skeleton: Skeleton::default(),
        roots: IndexMap::default(),
        shared: Map::default(),
        graph: Graph::ignoring(mode.ignored),
        uses: Uses::default(),
    };
    let roots: Vec<usize> = instances.iter().map(|instance| factoring.root(instance)).collect();
    factoring.start(instances);
    for (index, instance) in instances.iter().enumerate() {
        let sites = factoring.instance(index, instance, roots[index], budget)?;
        factoring.skeleton.sites.push(sites);
    }
    Ok(factoring.skeleton)
}

impl Factoring<'_> {
    fn add_part(&mut self, open: bool, category: Option<Name>, mark: &str) -> usize {
        let name = [category.map_or("_", |category| self.lexicon.name(category)), mark].concat();
        self.skeleton.parts.push(Part { open, category, name });
        self.skeleton.parts.len() - 1
    }

    fn add_step(&mut self, part: usize, step: Step, place: &Place) {
        self.skeleton.bytes += 2 * (size_of::<Step>() + size_of_val(&*step.output));
        self.skeleton.steps.push((part, step, place.clone()));
    }

    /// The part that `steps` make.
    fn share(&mut self, steps: Vec<Step>, category: Option<Name>, mark: &str, place: &Place) -> usize {
        if let Some(&part) = self.shared.get(&steps) {
            return part;
        }
        let open = steps.first().is_some_and(|step| self.skeleton.strings(step).len() == 2);
        let part = self.add_part(open, category, mark);
        steps.iter().for_each(|step| self.add_step(part, step.clone(), place));
        self.shared.insert(steps, part);
        part
    }

    fn root(&mut self, instance: &Instance) -> usize {
        let tree = instance.tree(self.lexicon);
        let (auxiliary, category) = (tree.foot.is_some(), tree.nodes[0].category);
        if !self.roots.contains_key(&(auxiliary, category)) {
            let part = self.add_part(auxiliary, category, if auxiliary { "*" } else { "" });
            self.roots.insert((auxiliary, category), part);
        }
        self.roots[&(auxiliary, category)]
    }

    /// The parts for the trees that might go at a node of `category`.
    fn candidates(&self, auxiliary: bool, category: Option<Name>) -> SmallVec<[usize; 2]> {
        if category.is_none() {
            return self.roots.iter().filter(|(key, _)| key.0 == auxiliary).map(|(_, &part)| part).collect();
        }
        [category, None]
            .iter()
            .filter_map(|&category| self.roots.get(&(auxiliary, category)).copied())
            .collect()
    }

    /// The start is a substitution site outside every tree.
    fn start(&mut self, instances: &[Instance]) {
        let category = Some(self.lexicon.start);
        self.skeleton.start = self.add_part(false, category, "");
        let top = self.graph.side(category.map(Value::Atom), None);
        let (pattern, _) = self.pattern(&[top]);
        let mut roots = instances.iter().map(|instance| &instance.tree(self.lexicon).nodes[0]);
        let Some(root) = roots.clone().find(|root| root.category == category).or(roots.next()) else {
            return;
        };
        for step in self.attachments(pattern, 1, 0, category) {
            self.add_step(self.skeleton.start, step, &root.place);
        }
    }

    /// Gives the instance's sites. An instance whose own features clash gets no steps.
    fn instance(
        &mut self,
        index: usize,
        instance: &Instance,
        root: usize,
        budget: &Budget,
    ) -> Result<Vec<usize>> {
        let tree = instance.tree(self.lexicon);
        let Some((sides, sites)) = self.open_sites(instance) else { return Ok(Vec::new()) };
        let outer = [Some(sides.of(0, Side::Top)), tree.foot.map(|foot| sides.of(foot, Side::Bottom))];
        let outer: Ends = outer.into_iter().flatten().collect();
        self.uses.clear();
        for ends in sites.iter().map(|&node| ends(&tree.nodes[node], &sides, node)).chain([outer.clone()]) {
            self.graph.reach(&ends).into_iter().for_each(|cell| *self.uses.entry(cell).or_default() += 1);
        }
        let mut below: Vec<Fragment> = Vec::new();
        for (at, node) in tree.nodes.iter().enumerate().rev() {
            let site = sites.binary_search(&at).is_ok().then(|| self.site(node, &ends(node, &sides, at)));
            let children = below.drain(below.len() - tree.children(at).count()..).rev();
            let inside = children.reduce(|left, right| self.join(Action::Concatenate, left, right, node));
            let inside = inside.or_else(|| self.leaf(instance, at));
            below.extend(
                site.into_iter()
                    .chain(inside)
                    .reduce(|site, inside| self.join(Action::Wrap, site, inside, node)),
            );
            if at % 64 == 0 {
                check_growth(budget, self.skeleton.steps.len(), self.skeleton.bytes)?;
            }
        }
        let finish = self.finish(index, &outer, &below[0]);
        self.add_step(root, finish, &tree.nodes[0].place);
        Ok(sites)
    }

    /// Loads an instance, and unifies top and bottom wherever no tree can come between them.
    fn open_sites(&mut self, instance: &Instance) -> Option<(Sides, Vec<usize>)> {
        self.graph.clear();
        let (sides, failures) = instance.thaw(self.lexicon, &mut self.graph);
        if !failures.is_empty() {
            return None;
        }
        let mut sites = Vec::new();
        for (at, node) in instance.tree(self.lexicon).nodes.iter().enumerate() {
            let adjoinable = node.adjoinable && !self.candidates(true, node.category).is_empty();
            if !adjoinable && node.kind != Kind::Substitution {
                self.graph.unify(sides.of(at, Side::Top), sides.of(at, Side::Bottom)).ok()?;
            }
            let kept = self.every_node && !matches!(node.kind, Kind::Word(_));
            if adjoinable || kept || node.kind == Kind::Substitution {
                sites.push(at);
            }
        }
        Some((sides, sites))
    }

    /// Freezes `ends`, then the cells in them that other sites refer to as well.
    fn pattern(&mut self, ends: &[Value]) -> (usize, Uses) {
        let reached = self.graph.reach(ends).into_iter();
        let live: Uses =
            reached.filter(|cell| self.uses.get(cell) > Some(&1)).map(|cell| (cell, 1)).collect();
        let roots: Vec<Value> =
            ends.iter().copied().chain(live.keys().map(|&cell| Value::Cell(cell))).collect();
        let (pattern, new) = self.skeleton.patterns.insert_full(self.graph.freeze(&roots));
        self.skeleton.bytes += if new { self.skeleton.patterns[pattern].bytes() } else { 0 };
        (pattern, live)
    }

    fn attachments(&self, pattern: usize, ends: usize, live: usize, category: Option<Name>) -> Vec<Step> {
        let attach = |root| Step {
            action: Action::Attach,
            pattern: Some((pattern, wires(0..ends + live))),
            inputs: smallvec![(root, wires(0..ends))],
            output: wires(ends..ends + live),
        };
        self.candidates(ends == 2, category).into_iter().map(attach).collect()
    }

    fn site(&mut self, node: &Node, ends: &[Value]) -> Fragment {
        let (pattern, live) = self.pattern(ends);
        let substitution = node.kind == Kind::Substitution;
        let mut steps = Vec::new();
        if !substitution {
            let top_is_bottom = wires([0].into_iter().chain(0..=live.len()));
            let output = wires(1..=live.len());
            steps.push(Step { pattern: Some((pattern, top_is_bottom)), output, ..Step::leaf(Action::Skip) });
        }
        if substitution || node.adjoinable {
            steps.extend(self.attachments(pattern, ends.len(), live.len(), node.category));
        }
        let part = self.share(steps, node.category, if substitution { "" } else { "*" }, &node.place);
        Fragment { part, live }
    }

    /// What is below a node without children.
    fn leaf(&mut self, instance: &Instance, at: usize) -> Option<Fragment> {
        let node = &instance.tree(self.lexicon).nodes[at];
        let anchor = |&entry: &usize| Step::leaf(Action::Anchor(self.lexicon.entries[entry].word));
        let steps = match node.kind {
            Kind::Inner | Kind::Substitution => return None,
            Kind::Anchor => instance.entries.iter().map(anchor).collect(),
            Kind::CoAnchor(_) | Kind::Word(_) => {
                vec![Step::leaf(Action::Word(instance.fixed_word(self.lexicon, at)))]
            }
            Kind::Foot => vec![Step::leaf(Action::Foot)],
        };
        Some(Fragment { part: self.share(steps, node.category, "", &node.place), live: Uses::default() })
    }

    fn join(&mut self, action: Action, left: Fragment, right: Fragment, node: &Node) -> Fragment {
        let mut live = left.live;
        let left = (left.part, wires(0..live.len()));
        let right_wires = wires(right.live.iter().map(|(&cell, &uses)| {
            let entry = live.entry(cell);
            let variable = entry.index();
            *entry.or_default() += uses;
            variable
        }));
        let used_outside = |cell: &CellId, uses: usize| uses < self.uses[cell];
        let kept = live.iter().enumerate().filter(|&(_, (cell, &uses))| used_outside(cell, uses));
        let output = wires(kept.map(|(variable, _)| variable));
        live.retain(|cell, uses| used_outside(cell, *uses));
        let step = Step { action, pattern: None, inputs: smallvec![left, (right.part, right_wires)], output };
        let mark = if action == Action::Wrap { "" } else { "'" };
        Fragment { part: self.share(vec![step], node.category, mark, &node.place), live }
    }

    fn finish(&mut self, index: usize, outer: &[Value], body: &Fragment) -> Step {
        let (pattern, live) = self.pattern(outer);
        // All that is still live is shared with the root or the foot.
        let variables = body.live.keys().filter_map(|cell| live.get_index_of(cell));
        Step {
            action: Action::Finish(index),
            pattern: Some((pattern, wires(0..outer.len() + live.len()))),
            inputs: smallvec![(body.part, wires(variables.map(|variable| outer.len() + variable)))],
            output: wires(0..outer.len()),
        }
    }
}

/// What a site unifies with the root's top and, for adjunction, the foot's bottom.
type Ends = SmallVec<[Value; 2]>;

fn ends(node: &Node, sides: &Sides, at: usize) -> Ends {
    let bottom = (node.kind != Kind::Substitution).then(|| sides.of(at, Side::Bottom));
    [sides.of(at, Side::Top)].into_iter().chain(bottom).collect()
}

fn wires(variables: impl Iterator<Item = usize>) -> Wires {
    variables.map(|variable| variable as u32).collect()
}
