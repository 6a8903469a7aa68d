//! From the useful instances of a network to the rule form.

use std::ops::RangeInclusive;

use super::{
    front_end::Deduction,
    gaps::join_strings,
    model::Automaton,
    network::{Action, Network, Operation, Taken, Value},
    specialise::{Instance, Specialised},
};
use crate::{
    Result,
    rules::{Piece, Production, ProductionId, Rule, RuleSet, SymbolId, WordId},
    weight::Weight,
};

pub(crate) fn lower(automaton: Automaton) -> Result<(RuleSet, Deduction)> {
    let mut network = Network::new(&automaton);
    let found = Specialised::new(&network, automaton.dimension)?;
    let goal = found.kinds.iter().position(|&(part, _)| part == network.goal);
    let useful = found.useful(goal);
    // Until the end, a symbol's number is its kind's.
    let mut drafts: Vec<_> =
        useful.iter().map(|instance| rule(&automaton, &network, &found, instance)).collect();
    let fanouts: Vec<_> = (0..found.kinds.len()).map(|kind| found.shape(kind).slots.len().max(1)).collect();
    let joined = join_strings(&fanouts, &mut drafts);
    let originals = originals(&network, &useful, &drafts, found.kinds.len());

    let mut rules = RuleSet {
        words: std::mem::take(&mut network.words),
        productions: productions(&automaton),
        ..RuleSet::default()
    };
    let (mut symbols, mut stretches, mut applied) = (vec![None; found.kinds.len()], Vec::new(), Vec::new());
    let mut written_names = Vec::new();
    let mut symbol = |rules: &mut RuleSet, kind: usize| {
        let kind = originals[kind];
        *symbols[kind].get_or_insert_with(|| {
            let (shape, part) = (found.shape(kind), found.kinds[kind].0);
            let own = join_stretches(shape.stretches((automaton.dimension - 1).max(1)), &joined[kind]);
            let fanout = own.len().max(1);
            stretches.push(own);
            written_names.push((part < network.written_parts).then(|| network.parts[part].clone()));
            rules.add_symbol(format!("{}{}", network.parts[part], shape.suffix()), fanout)
        })
    };
    rules.start = match goal {
        Some(goal) => symbol(&mut rules, goal),
        None => rules.add_symbol(&automaton.start_name, 1),
    };
    for (instance, mut rule) in
        useful.iter().zip(drafts).filter(|(instance, _)| originals[instance.head] == instance.head)
    {
        for id in std::iter::once(&mut rule.head).chain(&mut rule.children) {
            *id = symbol(&mut rules, id.index());
        }
        rules.add_rule(rule);
        applied.push(instance.operation);
    }
    written_names.resize(rules.symbols.len(), None);
    let operations = network.operations;
    Ok((rules, Deduction { automaton, operations, applied, stretches, written_names }))
}

fn rule(automaton: &Automaton, network: &Network, found: &Specialised, instance: &Instance) -> Rule {
    let operation = &network.operations[instance.operation];
    let piece = |&(input, string): &(usize, usize)| match operation.operands[input].value {
        Value::Terminal { word, .. } => word.map(|word| Piece::Word(WordId::new(word))),
        Value::Part(_) => {
            Some(Piece::Child { child: input.min(instance.children.len() - 1) as u16, string: string as u16 })
        }
    };
    let recipe = &found.recipes[instance.recipe];
    let mut strings: Vec<Vec<_>> =
        recipe.strings.iter().map(|string| string.iter().filter_map(piece).collect()).collect();
    strings.resize(strings.len().max(1), Vec::new());
    // A child without words still has one string, which must go somewhere.
    for (child, _) in (0..).zip(&instance.children).filter(|&(_, &kind)| found.shape(kind).slots.is_empty()) {
        strings[0].insert(0, Piece::Child { child, string: 0 });
    }
    Rule {
        head: SymbolId::new(instance.head),
        children: instance.children.iter().map(|&kind| SymbolId::new(kind)).collect(),
        strings: strings.into(),
        production: match operation.takes {
            Some(Taken::Line { line, .. }) => Some(ProductionId::new(line)),
            Some(Taken::Stay(_)) | None => None,
        },
        place: automaton.lines[operation.line].place.clone(),
    }
}

/// For each kind, the kind whose symbol it uses: another's, if its only rule would just copy that one.
fn originals(network: &Network, useful: &[&Instance], drafts: &[Rule], kinds: usize) -> Vec<usize> {
    let mut rule_counts = vec![0; kinds];
    useful.iter().for_each(|instance| rule_counts[instance.head] += 1);
    let mut originals = Vec::from_iter(0..kinds);
    for (instance, rule) in useful.iter().zip(drafts) {
        let copies = network.operations[instance.operation].is_transparent()
            && rule.strings.iter().all(|string| string.len() == 1);
        if copies && rule_counts[instance.head] == 1 {
            originals[instance.head] = instance.children[0];
        }
    }
    // A kind was found after the children of its only rule, so they are settled first.
    for kind in 0..kinds {
        originals[kind] = originals[originals[kind]];
    }
    originals
}

impl Operation {
    /// It only hands a value from one part to another, and is no step of the deductive system.
    pub fn is_transparent(&self) -> bool {
        matches!(self.action, Action::Close(_) | Action::Finish) && self.takes.is_none()
    }
}

fn join_stretches(
    stretches: impl Iterator<Item = RangeInclusive<u64>>,
    joined: &[usize],
) -> Vec<RangeInclusive<u64>> {
    let mut result: Vec<RangeInclusive<u64>> = Vec::new();
    for (stretch, &into) in stretches.zip(joined) {
        match result.get_mut(into) {
            Some(earlier) => *earlier = *earlier.start()..=*stretch.end(),
            None => result.push(stretch),
        }
    }
    result
}

/// One for each line. Lines are trained together if one name can take both, or a chain of such names links them.
fn productions(automaton: &Automaton) -> Vec<Production> {
    let mut leaders = Vec::from_iter(0..automaton.states.len());
    for pair in automaton.choices.iter().flat_map(|choice| choice.states.windows(2)) {
        let (first, second) = (leader(&mut leaders, pair[0]), leader(&mut leaders, pair[1]));
        leaders[first.max(second)] = first.min(second);
    }
    let productions = automaton.lines.iter().map(|line| Production {
        weight: line.weight.unwrap_or(Weight::ONE),
        group: leader(&mut leaders, automaton.state_of(line)) as u32,
        place: line.place.clone(),
    });
    productions.collect()
}

fn leader(leaders: &mut [usize], mut state: usize) -> usize {
    while leaders[state] != state {
        leaders[state] = leaders[leaders[state]];
        state = leaders[state];
    }
    state
}
