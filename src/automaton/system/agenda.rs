//! Agenda-driven deduction (Shieber, Schabes and Pereira 1995): derives every item that some rules allow.
//!
//! The axioms go on the agenda first. Each item is then taken off in turn, and tried as each premise that it fits,
//! together with the items that were taken off before it. So each way to derive an item is found exactly once:
//!
//! ```text
//! 1) [b,0,~,~,1,3,False] (A1)        fits the first premise of I2, but nothing fits the second yet
//! 2) [S,~,~,~,~,3,False] (A2)        fits the second, and meets item 1
//! 3) [S,0,1,~,~,3,True] (I2,1,2)
//! ```
//!
//! It is written to be plain, and tries all pairs of items that fit a rule. The engine is in `chart`.

use smallvec::SmallVec;

use super::{
    ChartEntry,
    rule::{RuleList, TextPattern, TextRule, TreeField},
};
use crate::{
    Map, Numbered, Result,
    automaton::parses::steps::Positions,
    limits::{Budget, Pace, size},
};

/// The items of one sentence, in the order in which they were found.
pub(crate) struct DerivedItems<'r> {
    pub(super) list: &'r RuleList,
    /// Each item's class and positions. A class is an item without its positions. Its number is that of the first rule
    /// that concludes it.
    pub(super) items: Numbered<(usize, Positions)>,
    /// For each item, every way to derive it. The first uses only earlier items.
    pub ways: Vec<Vec<RuleApplication>>,
    /// The items for the root that span the sentence.
    pub goals: Vec<usize>,
    /// Roughly what it holds, for the memory limit.
    pub bytes: usize,
}

/// One application of a rule: a hyperedge from its premises to its conclusion.
pub(crate) struct RuleApplication {
    pub(super) rule: usize,
    /// An item is there once for each premise that it stands for.
    pub premises: SmallVec<[usize; 2]>,
}

/// A premise of a rule, by their numbers.
type PremiseId = (usize, usize);

/// The one field by which a premise is indexed: its mark, or else its local tree.
#[derive(PartialEq, Eq, Hash)]
enum IndexKey<'r> {
    Mark(&'r str),
    Tree(&'r TreeField),
    Nothing,
}

struct DeductionAgenda<'r, 'b> {
    derived: DerivedItems<'r>,
    /// For each rule, the class of what it concludes.
    classes: Vec<usize>,
    premise_index: Map<IndexKey<'r>, Vec<PremiseId>>,
    /// For each premise, the items that fit it and have been taken off the agenda.
    fitting: Map<PremiseId, Vec<usize>>,
    pace: Pace<'b>,
}

impl RuleList {
    pub fn derive(&self, words: &[String], budget: &Budget) -> Result<DerivedItems<'_>> {
        let mut agenda = DeductionAgenda::new(self, budget);
        agenda.add_axioms(words)?;
        let mut premises_by_class: Map<usize, Vec<PremiseId>> = Map::default();
        let mut next = 0;
        while let Some(&(class, _)) = agenda.derived.items.get_index(next) {
            let premises = premises_by_class.entry(class).or_insert_with(|| agenda.premises_fitted(class));
            for &premise in premises.iter() {
                agenda.try_as(next, premise)?;
            }
            next += 1;
        }
        let mut derived = agenda.derived;
        let whole = if words.is_empty() { Vec::new() } else { vec![0, words.len()] };
        let is_goal = |(class, positions): &(usize, Positions)| {
            self.rules[*class].is_for_root() && positions.iter().flatten().eq(&whole)
        };
        derived.goals = (0..derived.items.len()).filter(|&item| is_goal(&derived.items[item])).collect();
        Ok(derived)
    }
}

impl<'r, 'b> DeductionAgenda<'r, 'b> {
    fn new(list: &'r RuleList, budget: &'b Budget) -> Self {
        let mut first_rules = Map::default();
        let mut classes = Vec::new();
        let mut premise_index: Map<IndexKey<'r>, Vec<PremiseId>> = Map::default();
        for (number, rule) in list.rules.iter().enumerate() {
            let TextPattern { label, variables, tree, flag, marks } = &rule.conclusion;
            let mask: Vec<bool> = variables.iter().map(Option::is_some).collect();
            let class = *first_rules.entry((label, mask, tree, flag, marks, &rule.kind)).or_insert(number);
            classes.push(class);
            for (index, premise) in rule.premises.iter().enumerate() {
                let mark = premise.marks.first().map(|mark| IndexKey::Mark(mark));
                let key = mark.or(premise.tree.as_ref().map(IndexKey::Tree)).unwrap_or(IndexKey::Nothing);
                premise_index.entry(key).or_default().push((number, index));
            }
        }
        let derived =
            DerivedItems { list, items: Numbered::default(), ways: Vec::new(), goals: Vec::new(), bytes: 0 };
        Self { derived, classes, premise_index, fitting: Map::default(), pace: Pace::new(budget) }
    }

    /// The words from left to right, and then the axioms that have no positions.
    fn add_axioms(&mut self, words: &[String]) -> Result<()> {
        let mut by_word: Map<Option<&str>, Vec<usize>> = Map::default();
        for (number, rule) in self.rules().iter().enumerate().filter(|(_, rule)| rule.premises.is_empty()) {
            by_word.entry(rule.word()).or_default().push(number);
        }
        let words = words.iter().map(|word| Some(word.as_str()));
        for (position, word) in words.chain([None]).enumerate() {
            for &rule in by_word.get(&word).into_iter().flatten() {
                self.conclude(rule, &[], &[Some(position), Some(position + 1)])?;
            }
        }
        Ok(())
    }

    /// The premises that the items of a class fit, positions aside. Each is there once for each way that they do.
    fn premises_fitted(&self, class: usize) -> Vec<PremiseId> {
        let item = &self.rules()[class].conclusion;
        let marks: Numbered<&str> = item.marks.iter().map(String::as_str).collect();
        let keys = marks.into_iter().map(IndexKey::Mark).chain(item.tree.as_ref().map(IndexKey::Tree));
        let mut fitted = Vec::new();
        for key in keys.chain([IndexKey::Nothing]) {
            for &(rule, index) in self.premise_index.get(&key).into_iter().flatten() {
                let ways = ways_to_fit(item, &self.rules()[rule].premises[index]);
                fitted.extend(std::iter::repeat_n((rule, index), ways));
            }
        }
        fitted.sort_unstable();
        fitted
    }

    /// Applies a rule in every way in which `item` is this premise, and earlier items are the others.
    fn try_as(&mut self, item: usize, (rule, index): PremiseId) -> Result<()> {
        self.fitting.entry((rule, index)).or_default().push(item);
        self.derived.bytes += size::in_vec::<usize>();
        let premises = &self.rules()[rule].premises;
        let variables = premises.iter().flat_map(|premise| premise.variables.iter().flatten()).max();
        let mut values = vec![None; variables.map_or(0, |last| last + 1)];
        if self.bind(&premises[index], item, &mut values) {
            self.extend((rule, index), item, &mut Vec::new(), &values)?;
        }
        Ok(())
    }

    /// Finds items for the premises after those `chosen`. The one that is `fixed` has `item`.
    fn extend(
        &mut self,
        fixed: PremiseId,
        item: usize,
        chosen: &mut Vec<usize>,
        values: &[Option<usize>],
    ) -> Result<()> {
        let (rule, _) = fixed;
        let next = (rule, chosen.len());
        let Some(premise) = self.rules()[rule].premises.get(chosen.len()) else {
            return self.conclude(rule, chosen, values);
        };
        let candidates = if next == fixed { 1 } else { self.fitting.get(&next).map_or(0, Vec::len) };
        let mut more_values = Vec::new();
        for candidate in 0..candidates {
            self.pace.step(|| self.derived.bytes)?;
            let candidate = if next == fixed { item } else { self.fitting[&next][candidate] };
            values.clone_into(&mut more_values);
            if self.bind(premise, candidate, &mut more_values) {
                chosen.push(candidate);
                self.extend(fixed, item, chosen, &more_values)?;
                chosen.pop();
            }
        }
        Ok(())
    }

    /// Gives the premise's variables the item's positions. Fails if one has another value already.
    fn bind(&self, premise: &TextPattern, item: usize, values: &mut [Option<usize>]) -> bool {
        let (_, positions) = &self.derived.items[item];
        let mut pairs = premise.variables.iter().flatten().zip(positions.iter().flatten());
        pairs.all(|(&variable, &position)| *values[variable].get_or_insert(position) == position)
    }

    fn conclude(&mut self, rule: usize, premises: &[usize], values: &[Option<usize>]) -> Result<()> {
        let variables = &self.rules()[rule].conclusion.variables;
        let positions: Positions = variables.iter().map(|&variable| values[variable?]).collect();
        if !positions.iter().flatten().is_sorted() {
            return Ok(());
        }
        // The item, and its entry in the chart, which has a label, a kind, a tree and a rule.
        let entry_bytes = size_of::<ChartEntry>() + 4 * size::NAME;
        let item_bytes = size::numbered_list(&positions) + entry_bytes + size::boxed(&positions);
        let (item, is_new) = self.derived.items.insert_full((self.classes[rule], positions));
        if is_new {
            self.derived.ways.push(Vec::new());
            self.derived.bytes += item_bytes;
        }
        self.derived.ways[item].push(RuleApplication { rule, premises: premises.into() });
        self.derived.bytes += size::in_vec::<RuleApplication>() + size_of_val(premises);
        self.pace.step(|| self.derived.bytes)
    }

    fn rules(&self) -> &'r [TextRule] {
        &self.derived.list.rules
    }
}

/// In how many ways an item fits a premise. If it has the premise's mark twice, it fits in two.
fn ways_to_fit(item: &TextPattern, premise: &TextPattern) -> usize {
    fn agrees<T: PartialEq>(wanted: &Option<T>, found: &Option<T>) -> bool {
        wanted.is_none() || wanted == found
    }
    let mut positions = premise.variables.iter().zip(&item.variables);
    let looks_right = agrees(&premise.label, &item.label)
        && agrees(&premise.tree, &item.tree)
        && agrees(&premise.flag, &item.flag)
        && positions.all(|(wanted, found)| wanted.is_some() == found.is_some());
    let times = |mark: &String| item.marks.iter().filter(|&other| other == mark).count();
    if looks_right { premise.marks.first().map_or(1, times) } else { 0 }
}
