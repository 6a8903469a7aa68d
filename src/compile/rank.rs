//! Numbers the relations in the order that the chart settles items with the same boundaries.

use super::{Cycle, CycleId, Kind, RelationId, StepId, relations::Found};
use crate::tables::components;

/// Puts each relation after those copied into it, with the members of a cycle side by side.
pub(super) fn renumber(found: &mut Found) -> Vec<Cycle> {
    let copies = found.steps.iter().filter(|step| step.kind == Kind::Copy);
    let components =
        components(found.relations.len(), copies.map(|step| (step.parent.index(), step.trigger.index())));

    let mut renumbered = vec![RelationId::default(); found.relations.len()];
    let mut fellows = Vec::with_capacity(found.relations.len());
    for members in &components {
        let range = fellows.len()..fellows.len() + members.len();
        for &member in members {
            renumbered[member] = RelationId::new(fellows.len());
            fellows.push(range.clone());
        }
    }
    found.relations = components.iter().flatten().map(|&old| found.relations[old].clone()).collect();
    found.goal = found.goal.map(|goal| renumbered[goal]);
    for step in &mut found.steps {
        (step.parent, step.trigger) = (renumbered[step.parent], renumbered[step.trigger]);
        step.stored = step.stored.map(|stored| renumbered[stored]);
        if step.kind == Kind::Copy && fellows[step.parent] == fellows[step.trigger] {
            step.kind = Kind::Loop;
        }
    }
    found.steps.sort_by_key(|step| (step.trigger, step.kind, step.stored, step.layout));

    let mut cycles: Vec<Cycle> = Vec::new();
    for (id, step) in found.steps.iter().enumerate().filter(|(_, step)| step.kind == Kind::Loop) {
        let cycle = found.relations[step.parent].cycle.unwrap_or_else(|| {
            let (cycle, members) = (CycleId::new(cycles.len()), fellows[step.parent].clone());
            found.relations[members.clone()].iter_mut().for_each(|member| member.cycle = Some(cycle));
            cycles.push(Cycle { members, steps: Vec::new() });
            cycle
        });
        cycles[cycle].steps.push(StepId::new(id));
    }
    cycles
}
