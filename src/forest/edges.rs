//! The edges into an item, worked out from the chart's rows.

use std::{ops::ControlFlow, sync::Arc};

use smallvec::{SmallVec, smallvec};

use crate::{
    chart::{ActiveId, Boundaries, Chart, Output, Program, RowId, earlier, size},
    compile::{BinaryRuleId, Compiled, EmptyId, Layout, Part, PartId, STORED, Side, TRIGGER},
    tables::Groups,
    values::Semiring,
};

/// Something that has derivations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Node {
    Item { row: RowId, lane: u32 },
    Empty(EmptyId),
}

/// Each non-empty string of a node: its number in the part, its start and its end.
pub(super) type Spans = SmallVec<[(usize, u32, u32); 2]>;

/// One way to derive a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub rule: BinaryRuleId,
    /// In the rule's order. A word has no derivation, so it is `None`.
    pub children: [Option<Node>; 2],
}

pub(super) struct Edges<S> {
    program: Arc<Program>,
    pub chart: Chart<S>,
    /// Each relation's rows, in the order that they were finished, which is the order of their keys.
    rows: Groups<RowId>,
    outputs: Groups<Output>,
    /// For each relation, the most words in any of its items.
    longest: Vec<u32>,
}

impl<S: Semiring> Edges<S> {
    pub fn new(program: Arc<Program>, chart: Chart<S>) -> Self {
        let relations = program.relations.len();
        let rows = Groups::new(relations, chart.rows().map(|row| (chart.relation(row).index(), row)));
        let outputs =
            Groups::new(relations, program.outputs.iter().map(|&output| (output.parent.index(), output)));
        let mut longest = vec![0; relations];
        for row in chart.rows() {
            let (key, last) =
                (chart.key(row), chart.lanes(row).last_in(0..usize::MAX / 2).unwrap_or_default());
            let longest = &mut longest[chart.relation(row)];
            *longest = size(key, last as u32).max(*longest);
        }
        Self { program, chart, rows, outputs, longest }
    }

    pub fn compiled(&self) -> &Compiled {
        &self.program.compiled
    }

    pub fn part_id(&self, node: Node) -> PartId {
        match node {
            Node::Item { row, .. } => {
                self.compiled().relations[self.program.relations[self.chart.relation(row)].id].part
            }
            Node::Empty(empty) => self.compiled().empties.parts[empty].part,
        }
    }

    pub fn part(&self, node: Node) -> Part {
        self.compiled().binary.parts[self.part_id(node)]
    }

    pub fn spans(&self, node: Node) -> Spans {
        let Node::Item { row, lane } = node else { return Spans::new() };
        let order = &self.compiled().relations[self.program.relations[self.chart.relation(row)].id].order;
        let boundaries = self.chart.boundaries(row, lane as usize);
        order
            .iter()
            .zip(boundaries.chunks(2))
            .map(|(&string, span)| (string.into(), span[0], span[1]))
            .collect()
    }

    /// The nodes that derive this one and that it derives, itself among them, if it may be in a cycle.
    pub fn fellows(&self, node: Node) -> Option<Vec<Node>> {
        match node {
            Node::Item { row, lane } => {
                let (relation, boundaries) =
                    (self.chart.relation(row), self.chart.boundaries(row, lane as usize));
                let members = self.program.cycle_members(relation, self.program.relations[relation].cycle?);
                Some(members.filter_map(|member| self.find(ActiveId::new(member), &boundaries)).collect())
            }
            Node::Empty(empty) => {
                let empties = &self.compiled().empties;
                Some(
                    empties.components[empties.parts[empty].component]
                        .iter()
                        .copied()
                        .map(Node::Empty)
                        .collect(),
                )
            }
        }
    }

    pub fn all(&self, node: Node) -> Vec<Edge> {
        let mut edges = Vec::new();
        _ = self.each(node, |edge| {
            edges.push(edge);
            ControlFlow::<()>::Continue(())
        });
        edges
    }

    /// Always in the same order.
    pub fn each<B>(&self, node: Node, mut visit: impl FnMut(Edge) -> ControlFlow<B>) -> ControlFlow<B> {
        match node {
            Node::Item { row, lane } => {
                let parent = self.chart.boundaries(row, lane as usize);
                let outputs = self.outputs.of(self.chart.relation(row).index());
                outputs.iter().try_for_each(|output| self.each_by(output, &parent, &mut visit))
            }
            Node::Empty(empty) => self.compiled().empties.parts[empty].rules.iter().try_for_each(|rule| {
                visit(Edge {
                    rule: rule.rule,
                    children: [0, 1].map(|at| rule.children.get(at).copied().map(Node::Empty)),
                })
            }),
        }
    }

    /// The edges of one step. Each of the stored child's boundaries is the parent's or the trigger's, so the search is
    /// over the trigger alone: from the parent's own place in the order backwards, while the stored child could fit.
    fn each_by<B>(
        &self,
        output: &Output,
        parent: &[u32],
        visit: &mut impl FnMut(Edge) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let layout = &self.compiled().layouts[self.compiled().steps[output.step].layout];
        let trigger = &layout.sides[TRIGGER].variables;
        let (&last, keyed) = trigger.split_last().expect("a child has boundaries");
        let known = keyed
            .iter()
            .enumerate()
            .take_while(|&(at, &variable)| at == variable && at < parent.len())
            .count();
        let reach = output.stored.map_or(0, |stored| self.longest[stored]);
        // Whether one string of the stored child is all that lies between the first boundaries that differ.
        let bridged = layout.sides[STORED]
            .variables
            .chunks(2)
            .any(|ends| ends.contains(&known) && ends.contains(&trigger[known]));
        let rows = self.rows.of(output.trigger.index());
        let end = rows.partition_point(|&row| earlier(self.chart.key(row), parent).is_le());
        let mut variables: SmallVec<[u32; 16]> = smallvec![0; layout.variables];
        variables[..parent.len()].copy_from_slice(parent);
        for &row in rows[..end].iter().rev() {
            let key = self.chart.key(row);
            let too_far = key
                .get(known)
                .zip(parent.get(known))
                .is_some_and(|(own, parents)| own.abs_diff(*parents) > reach);
            if key[..known] != parent[..known] || bridged && too_far {
                break;
            }
            keyed
                .iter()
                .zip(key)
                .filter(|&(&variable, _)| variable >= parent.len())
                .for_each(|(&variable, &at)| variables[variable] = at);
            if keyed.iter().zip(key).any(|(&variable, &at)| variables[variable] != at) {
                continue;
            }
            let mut wanted = lanes_for(layout, &variables, reach);
            while let Some(lane) = self.chart.lanes(row).last_in(wanted.clone()) {
                (variables[last], wanted.end) = (lane as u32, lane);
                let trigger = Node::Item { row, lane: lane as u32 };
                let Some(stored) = output.stored else {
                    visit(self.edge(output, trigger, None))?;
                    continue;
                };
                for stored in self.placed(stored, &layout.sides[STORED], &variables) {
                    visit(self.edge(output, trigger, Some(stored)))?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// The items of a child that agree with `variables`. They leave open where the child's own strings meet.
    fn placed(&self, relation: ActiveId, side: &Side, variables: &[u32]) -> impl Iterator<Item = Node> {
        let mut key: Boundaries = side.variables.iter().map(|&variable| variables[variable]).collect();
        let lane = key.pop().expect("a child has boundaries");
        let known = side.touching.first().copied().unwrap_or(key.len());
        let rows = self.rows.of(relation.index());
        let first = rows.partition_point(|&row| earlier(self.chart.key(row), &key[..known]).is_lt());
        let count =
            rows[first..].iter().take_while(|&&row| self.chart.key(row)[..known] == key[..known]).count();
        let fits = move |row: &&RowId| {
            let own = self.chart.key(**row);
            let is_open = |at: usize| side.touching.iter().any(|&end| at == end || at == end + 1);
            (known..key.len()).all(|at| is_open(at) || own[at] == key[at])
                && side.touches(own)
                && self.chart.lanes(**row).has(lane as usize)
        };
        rows[first..first + count].iter().filter(fits).map(move |&row| Node::Item { row, lane })
    }

    fn edge(&self, output: &Output, trigger: Node, stored: Option<Node>) -> Edge {
        let step = &self.compiled().steps[output.step];
        let other = stored.or(step.empty.map(Node::Empty));
        let children = if step.trigger_child == 0 { [Some(trigger), other] } else { [other, Some(trigger)] };
        let derived =
            |child: Option<Node>| child.filter(|&child| !matches!(self.part(child), Part::Terminal(_)));
        Edge { rule: step.rule, children: children.map(derived) }
    }

    fn find(&self, relation: ActiveId, boundaries: &[u32]) -> Option<Node> {
        let (&lane, key) = boundaries.split_last()?;
        let rows = self.rows.of(relation.index());
        let row = rows[rows.binary_search_by(|&row| earlier(self.chart.key(row), key)).ok()?];
        self.chart.lanes(row).has(lane as usize).then_some(Node::Item { row, lane })
    }

    pub fn bytes(&self) -> usize {
        self.program.bytes() + self.chart.bytes() + self.chart.rows().len() * size_of::<RowId>()
    }
}

/// Where the trigger may end: where the parent says, or at most `reach` before the end of the string that it is in.
fn lanes_for(layout: &Layout, variables: &[u32], reach: u32) -> std::ops::Range<usize> {
    let last = layout.sides[TRIGGER].variables[layout.sides[TRIGGER].variables.len() - 1];
    if last < layout.boundaries {
        return variables[last] as usize..variables[last] as usize + 1;
    }
    let mut after = layout.sides[STORED].variables.iter().skip_while(|&&variable| variable != last);
    let end =
        after.find(|&&variable| variable < layout.boundaries).map_or(0, |&variable| variables[variable]);
    end.saturating_sub(reach) as usize..end as usize
}
