//! A context-free grammar as a 2-d automaton.
//!
//! `S -> 'a' S 'b'` is the line `S S ("a" S "b")`, and an empty rule has the empty word for its child. A helper symbol,
//! such as one for an operator of EBNF, is no node of a tree, so it is *inlined*: the line is repeated with each of the
//! helper's right sides in its place. If each of those is a single node, the helper stays as one state with the lines of
//! them all, so that such choices do not multiply.

use super::{Format, writing};
use crate::{
    Error, Map, Numbered, Result,
    algebra::{ChildShape, GrowthGuard, Letter, TableStateId, TransitionTable},
    limits::Budget,
    rules::{Piece, Rule, RuleId, RuleSet, SymbolId},
    tables::{Groups, components},
    weight::Weight,
};

/// The table of a grammar's rules, in their order, without those that derive nothing. `label_of` gives the label of each
/// rule that is a node of a tree.
pub(crate) fn context_free_table<'a>(
    rules: &'a RuleSet,
    label_of: &'a dyn Fn(RuleId) -> Option<&'a str>,
    budget: &Budget,
) -> Result<TransitionTable> {
    check(rules)?;
    let mut builder = RuleTabulator::new(rules, label_of);
    let roots = chosen_roots(rules, label_of);
    let only_chooses = roots.is_some();
    let mut guard = GrowthGuard::new(rules.rules.len(), budget);
    for (number, rule) in rules.rules.iter().enumerate() {
        let head = TableStateId::new(rule.head.index());
        if builder.inlined_rules.of(head.index()).is_empty() && !(only_chooses && rule.head == rules.start) {
            builder.add_rule(RuleId::new(number), head, Weight::ONE, &mut guard)?;
        }
    }
    builder.add_choices(&mut guard)?;
    for root in roots.unwrap_or_else(|| vec![rules.start]) {
        builder.table.set_final(TableStateId::new(root.index()), true);
    }
    Ok(builder.table.productive())
}

/// The symbols that the root can have, if the start symbol is no node and only chooses among them.
fn chosen_roots<'a>(
    rules: &'a RuleSet,
    label_of: &dyn Fn(RuleId) -> Option<&'a str>,
) -> Option<Vec<SymbolId>> {
    let mut is_node = vec![false; rules.symbols.len()];
    let mut roots = Numbered::default();
    for (number, rule) in rules.rules.iter().enumerate() {
        is_node[rule.head] |= label_of(RuleId::new(number)).is_some();
        let is_choice =
            || rule.strings[0].len() == 1 && rule.children.len() == 1 && rules.weight(rule) == Weight::ONE;
        if rule.children.contains(&rules.start)
            || rule.head == rules.start && !(is_choice() && roots.insert(rule.children[0]))
        {
            return None;
        }
    }
    (!is_node[rules.start] && roots.iter().all(|&root| is_node[root])).then(|| Vec::from_iter(roots))
}

fn check(rules: &RuleSet) -> Result<()> {
    if rules.synchronous {
        return Err(Error::inexpressible("a synchronous grammar is no tree automaton".into()));
    }
    writing::check_context_free(rules, Format::Aut)?;
    writing::check(rules, Format::Aut)
}

struct RuleTabulator<'a> {
    rules: &'a RuleSet,
    label_of: &'a dyn Fn(RuleId) -> Option<&'a str>,
    /// Its first states are the symbols, and the next ones the words.
    table: TransitionTable,
    /// For each inlined symbol, its rules.
    inlined_rules: Groups<RuleId>,
    /// The inlined symbols that only choose among single nodes, and that some line has as a child.
    choices: Numbered<TableStateId>,
    empty_word: Option<TableStateId>,
    /// By the number of children.
    shapes: Map<usize, ChildShape>,
}

/// A right side in which some symbols may still have to be inlined.
#[derive(Clone)]
struct PartialRow {
    done: Vec<TableStateId>,
    /// In reverse order.
    rest: Vec<TableStateId>,
    weight: Weight,
}

impl<'a> RuleTabulator<'a> {
    fn new(rules: &'a RuleSet, label_of: &'a dyn Fn(RuleId) -> Option<&'a str>) -> Self {
        let mut table = TransitionTable::new(2);
        for symbol in &rules.symbols {
            table.add_state(&*symbol.name);
        }
        for word in &rules.words {
            add_word(&mut table, word);
        }
        Self {
            rules,
            label_of,
            table,
            inlined_rules: inlined_rules(rules, label_of),
            choices: Numbered::default(),
            empty_word: None,
            shapes: Map::default(),
        }
    }

    /// Adds the lines of a rule to `target`, with their weights multiplied by `weight`.
    fn add_rule(
        &mut self,
        number: RuleId,
        target: TableStateId,
        weight: Weight,
        guard: &mut GrowthGuard<'_>,
    ) -> Result<()> {
        let rules = self.rules;
        let label = (self.label_of)(number).unwrap_or(&rules[rules[number].head].name);
        let whole = PartialRow { done: Vec::new(), rest: Vec::new(), weight };
        let mut rows = vec![self.with_right_side(whole, &rules[number])];
        while let Some(mut row) = rows.pop() {
            guard.step(&self.table, 0)?;
            let Some(next) = row.rest.pop() else {
                self.add_row(row, label, target);
                continue;
            };
            let inlined_rules = self.inlined_rules.of(next.index());
            if inlined_rules.len() > 1
                && inlined_rules.iter().all(|&inlined| self.is_one_node(&rules[inlined]))
            {
                self.choices.insert(next);
            } else if !inlined_rules.is_empty() {
                rows.extend(
                    inlined_rules
                        .iter()
                        .rev()
                        .map(|&inlined| self.with_right_side(row.clone(), &rules[inlined])),
                );
                continue;
            }
            row.done.push(next);
            rows.push(row);
        }
        Ok(())
    }

    fn is_one_node(&self, inlined: &Rule) -> bool {
        inlined.strings[0].len() == 1
            && inlined.children.iter().all(|child| self.inlined_rules.of(child.index()).is_empty())
    }

    /// Gives each choice the lines of all that it chooses among.
    fn add_choices(&mut self, guard: &mut GrowthGuard<'_>) -> Result<()> {
        let rules = self.rules;
        let heads =
            rules.rules.iter().enumerate().map(|(number, rule)| (rule.head.index(), RuleId::new(number)));
        let by_head = Groups::new(rules.symbols.len(), heads);
        let mut next = 0;
        while let Some(&choice) = self.choices.get_index(next) {
            for inlined in by_head.of(choice.index()).iter().map(|&inlined| &rules[inlined]) {
                for word in inlined.words() {
                    let letter = self.table.add_letter(Letter::word(&rules[word]));
                    self.table.add_transition(letter, [], choice, rules.weight(inlined));
                }
                for &rule in inlined.children.iter().flat_map(|child| by_head.of(child.index())) {
                    self.add_rule(rule, choice, rules.weight(inlined), guard)?;
                }
            }
            next += 1;
        }
        Ok(())
    }

    /// `row`, with the right side of `rule` to be handled next.
    fn with_right_side(&self, mut row: PartialRow, rule: &Rule) -> PartialRow {
        let state = |piece: &Piece| match *piece {
            Piece::Word(word) => TableStateId::new(self.rules.symbols.len() + word.index()),
            Piece::Child { child, .. } => TableStateId::new(rule.children[usize::from(child)].index()),
        };
        row.rest.extend(rule.strings[0].iter().rev().map(state));
        row.weight = row.weight * self.rules.weight(rule);
        row
    }

    fn add_row(&mut self, mut row: PartialRow, label: &str, target: TableStateId) {
        if row.done.is_empty() {
            row.done.push(*self.empty_word.get_or_insert_with(|| add_word(&mut self.table, "")));
        }
        let shape =
            self.shapes.entry(row.done.len()).or_insert_with_key(|&count| ChildShape::siblings(count));
        let letter = self.table.add_letter(Letter::nonterminal(label, Some(shape.clone())));
        self.table.add_transition(letter, row.done, target, row.weight);
    }
}

fn add_word(table: &mut TransitionTable, word: &str) -> TableStateId {
    let state = table.add_state(word);
    let letter = table.add_letter(Letter::word(word));
    table.add_transition(letter, [], state, Weight::ONE);
    state
}

/// For each state, its rules if it is inlined: it is not the start, none of its rules is a node, and it does
/// not lead back to itself through such symbols.
fn inlined_rules<'a>(rules: &'a RuleSet, label_of: &dyn Fn(RuleId) -> Option<&'a str>) -> Groups<RuleId> {
    let numbered = || rules.rules.iter().enumerate().map(|(number, rule)| (RuleId::new(number), rule));
    let mut is_inlined = vec![true; rules.symbols.len()];
    is_inlined[rules.start] = false;
    for (_, rule) in numbered().filter(|&(number, _)| label_of(number).is_some()) {
        is_inlined[rule.head] = false;
    }
    let edges: Vec<(usize, usize)> = (rules.rules.iter().filter(|rule| is_inlined[rule.head]))
        .flat_map(|rule| rule.children.iter().map(|child| (rule.head.index(), child.index())))
        .collect();
    let cycles =
        components(is_inlined.len(), edges.iter().copied()).into_iter().filter(|members| members.len() > 1);
    let loops = edges.iter().filter(|(head, child)| head == child).map(|&(head, _)| head);
    cycles.flatten().chain(loops).for_each(|symbol| is_inlined[symbol] = false);

    let inlined_rules = numbered()
        .filter(|(_, rule)| is_inlined[rule.head])
        .map(|(number, rule)| (rule.head.index(), number));
    Groups::new(rules.symbols.len() + rules.words.len(), inlined_rules)
}
