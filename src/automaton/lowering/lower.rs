//! From an automaton to the rule form, a multiple context-free grammar.
//!
//! This runs the stages in order, and then renames what they have made. The line `S S (X a X* b) @ 0.5` ends as
//!
//! ```text
//! S_LR(x y "a", "b") <- X_foot(x) X_foot(y) @ 0.5
//! ```
//!
//! Each kind of value is a symbol, each fused rule is a rule, and each line is a production. Here `S_LR` is the values of
//! `S` that have words on both sides of the foot. `X_foot` has no words, and is there for the weight of its line.

use std::sync::OnceLock;

use petgraph::unionfind::UnionFind;

use super::{
    deduction::Deduction,
    fuse::fuse,
    fused::{FlatPatternId, FusedRule, Fusion, ScriptEntry, ScriptRole},
    gaps::join_strings,
    network::Network,
    operation::{NodeDecision, SetOperation, ValueSetId},
    specialise::{Specialised, ValueKindId},
    sums::share_steps,
};
use crate::{
    Map, Result,
    automaton::definition::{listing::LineId, model::Automaton},
    limits::{Budget, Pace},
    rules::{Piece, ProductionEntry, ProductionId, Rule, RuleSet, Strings, SymbolId},
    tables::widen,
};

/// The rules of an automaton, and the means to get from their derivations back to its trees and inferences.
pub(crate) fn lower(automaton: Automaton, budget: &Budget) -> Result<(RuleSet, Deduction)> {
    let mut bytes = automaton.listing.bytes();
    let mut held = budget.hold(bytes)?;
    let mut hold_more = |more: usize| {
        bytes += more;
        held.resize(bytes, budget)
    };

    let mut network = Network::new(&automaton, budget)?;
    hold_more(network.bytes())?;
    let mut specialised = Specialised::new(&automaton, &network, budget)?;
    let goal = specialised.kinds_of(network.goal).next();
    specialised.keep_useful(goal);
    hold_more(specialised.bytes())?;
    let mut fusion = fuse(&network, &specialised, goal, budget)?;
    share_steps(&automaton, &mut network, &mut specialised, &mut fusion);
    join_strings(&specialised, &mut fusion);
    hold_more(fusion.bytes())?;

    let mut emitter = RuleEmitter::new(&automaton, &network, &specialised, &fusion);
    emitter.emit_all(budget)?;
    let RuleEmitter { rules, symbol_sets, .. } = emitter;
    let scripts = fusion.rules.iter().map(|rule| rule.script.clone()).collect();
    Ok((
        rules,
        Deduction {
            automaton,
            network,
            specialised,
            goal,
            entries: fusion.entries,
            scripts,
            symbol_sets,
            matcher: OnceLock::new(),
            marks: OnceLock::new(),
        },
    ))
}

struct RuleEmitter<'a> {
    automaton: &'a Automaton,
    network: &'a Network,
    specialised: &'a Specialised,
    fusion: &'a Fusion,
    rules: RuleSet,
    /// The symbol of each kind that has been used so far.
    symbols: Vec<Option<SymbolId>>,
    symbol_sets: Vec<ValueSetId>,
    /// By pattern and number of children, so that rules which look alike share one.
    left_sides: Map<(FlatPatternId, usize), Strings>,
}

impl<'a> RuleEmitter<'a> {
    fn new(
        automaton: &'a Automaton,
        network: &'a Network,
        specialised: &'a Specialised,
        fusion: &'a Fusion,
    ) -> Self {
        let rules = RuleSet {
            words: network.words.iter().map(|&name| automaton.text(name).to_owned()).collect(),
            productions: productions(automaton),
            rules: Vec::with_capacity(fusion.rules.len()).into(),
            ..RuleSet::default()
        };
        let symbols = vec![None; specialised.kinds.len()];
        Self {
            automaton,
            network,
            specialised,
            fusion,
            rules,
            symbols,
            symbol_sets: Vec::new(),
            left_sides: Map::default(),
        }
    }

    fn emit_all(&mut self, budget: &Budget) -> Result<()> {
        self.rules.start = match self.fusion.start {
            Some(start) => self.symbol(start),
            None => self.rules.add_symbol(self.automaton.start_name(), 1),
        };
        let mut pace = Pace::new(budget);
        for fused in &self.fusion.rules {
            pace.step(|| size_of_val(&self.rules.rules[..]) + size_of_val(&self.rules.productions[..]))?;
            let rule = self.rule(fused);
            // Joining strings has left the symbol with as many as each of its rules has.
            self.rules.symbols[rule.head].fanout = rule.strings.len();
            self.rules.add_rule(rule);
        }
        Ok(())
    }

    fn symbol(&mut self, kind: ValueKindId) -> SymbolId {
        *self.symbols[kind].get_or_insert_with(|| {
            let set = self.specialised.kinds[kind].set;
            self.symbol_sets.push(set);
            self.rules.add_symbol(
                self.network.name(set, self.automaton) + &self.specialised.shape(kind).suffix(),
                1,
            )
        })
    }

    fn rule(&mut self, fused: &FusedRule) -> Rule {
        let mut operations = self.operations(fused);
        let taken_line = self.taken_line(fused);
        let line = taken_line.or_else(|| Some(operations.next()?.line)).unwrap_or_default();
        let is_shared = matches!(fused.script.role, ScriptRole::Shared { .. });
        Rule {
            head: self.symbol(fused.head),
            children: fused.children.iter().map(|&kind| self.symbol(kind)).collect(),
            strings: self.left_side(fused),
            production: taken_line.filter(|_| !is_shared).map(|line| ProductionId::new(line.index())),
            place: self.automaton.listing.place(line),
        }
    }

    fn operations(&self, fused: &FusedRule) -> impl Iterator<Item = &'a SetOperation> + use<'a> {
        let Self { network, specialised, fusion, .. } = *self;
        fusion.entries[widen(&fused.script.entries)].iter().filter_map(move |&entry| match entry {
            ScriptEntry::Apply(inference) => {
                Some(&network.operations[specialised.inferences[inference].operation])
            }
            ScriptEntry::Child => None,
        })
    }

    fn taken_line(&self, fused: &FusedRule) -> Option<LineId> {
        let mut taking =
            self.operations(fused).filter(|it| matches!(it.decision, Some(NodeDecision::Line { .. })));
        let line = taking.next()?.line;
        debug_assert!(taking.next().is_none(), "a rule has the weight of at most one line");
        Some(line)
    }

    fn left_side(&mut self, fused: &FusedRule) -> Strings {
        let strings_of_rule = || {
            let pattern = &self.fusion.patterns[fused.pattern.index()];
            let mut strings: Vec<Vec<Piece>> = pattern.strings().map(Iterator::collect).collect();
            let wordless =
                (0..).zip(&fused.children).filter(|&(_, &kind)| self.specialised.is_wordless(kind));
            let (string, at) = place_for_wordless(&strings, |child| {
                self.specialised.shape(fused.children[child]).slots.len()
            });
            strings[string].splice(at..at, wordless.map(|(child, _)| Piece::Child { child, string: 0 }));
            Strings::from(strings)
        };
        self.left_sides.entry((fused.pattern, fused.children.len())).or_insert_with(strings_of_rule).clone()
    }
}

/// Where to put the empty string of a child without words: a string of the head, and a position in it.
///
/// The chart will copy the items of the piece that follows, so that should be a word, or else the child with the fewest
/// strings.
fn place_for_wordless(strings: &[Vec<Piece>], fanout: impl Fn(usize) -> usize) -> (usize, usize) {
    let cost = |piece: Piece| match piece {
        Piece::Word(_) => 0,
        Piece::Child { child, .. } => fanout(child.into()),
    };
    let places =
        strings.iter().enumerate().flat_map(|(string, pieces)| (0..pieces.len()).map(move |at| (string, at)));
    places.min_by_key(|&(string, at)| cost(strings[string][at])).unwrap_or((0, 0))
}

/// One for each line. Lines are trained together if one name can take both, or a chain of such names links them.
fn productions(automaton: &Automaton) -> Vec<ProductionEntry> {
    let mut groups = UnionFind::<u32>::new(automaton.first_lines.len());
    for pair in automaton.choices.iter().flat_map(|choice| choice.states.windows(2)) {
        groups.union(pair[0].index() as u32, pair[1].index() as u32);
    }
    let groups = groups.into_labeling();
    let production = |line: LineId| ProductionEntry {
        weight: automaton.line(line).weight,
        group: groups[automaton.state_of(line)],
        place: automaton.listing.place(line),
    };
    automaton.listing.line_ids().map(production).collect()
}
