//! What is left of a forest, as a grammar for the chart. So best parses, lists and counts have no second implementation.
//!
//! Each state of each item becomes a symbol, and each likely use of a rule a rule (Bar-Hillel, Perles and Shamir 1961):
//!
//! ```text
//! S -> NP VP, over 0..1 and 1..3      becomes      S(0,3) -> NP(0,1) VP(1,3)
//! ```

use std::sync::Arc;

use super::{CoarseToFine, FineParse, PrunedForest, Vote, inside_outside::ItemValues};
use crate::{
    Map, Result, Tree,
    chart::Scratch,
    compile::{Sides, Terminal},
    forest::{Model, PackedForest},
    limits::{Budget, size},
    rules::{
        Children, Derivation, FrontEnd, Lowered, Piece, ProductionId, Rule, RuleId, RuleSet, SymbolId,
        Written,
    },
    seeds::ChartInput,
    text::WordList,
};

impl PrunedForest {
    /// The derivations whose rules each reach the threshold where they stand, or a lower one if there are none.
    pub fn packed(&self, scratch: &mut Scratch, budget: &Budget) -> Result<PackedForest> {
        let Some(parsed) = &self.parsed else { return Restriction::new(self).packed(scratch, budget) };
        let outside = self.outside(parsed, Vote::ByWeight, budget)?;
        let restricted_to = |threshold: f64, scratch: &mut Scratch| {
            let mut restriction = Restriction::new(self);
            restriction.add_likely_rules(parsed, &outside, threshold, budget)?;
            restriction.packed(scratch, budget)
        };
        for threshold in [self.threshold, self.threshold * super::RETRY_FACTOR.powi(2)] {
            let packed = restricted_to(threshold, scratch)?;
            if packed.accepted(scratch, budget)? {
                return Ok(packed);
            }
        }
        restricted_to(f64::MIN_POSITIVE, scratch)
    }
}

struct Restriction<'a> {
    forest: &'a PrunedForest,
    rules: RuleSet,
    /// By item and state.
    symbols: Map<(usize, u16), SymbolId>,
    /// For each rule, that of the binary grammar.
    origins: Vec<RuleId>,
    /// For each production, the user's.
    productions: Vec<ProductionId>,
}

impl<'a> Restriction<'a> {
    fn new(forest: &'a PrunedForest) -> Self {
        let whole = forest.grammar.binary.rules();
        let mut rules = RuleSet { separated: whole.separated, ..RuleSet::default() };
        rules.start = rules.add_symbol(&whole[whole.start].name, 1);
        let symbols = forest.parsed.iter().map(|parsed| ((parsed.graph.goal, 0), rules.start)).collect();
        Self { forest, rules, symbols, origins: Vec::new(), productions: Vec::new() }
    }

    fn add_likely_rules(
        &mut self,
        parsed: &FineParse,
        outside: &ItemValues,
        threshold: f64,
        budget: &Budget,
    ) -> Result<()> {
        let FineParse { graph, scales, inside } = parsed;
        let forest = self.forest;
        let fine = &forest.grammar.projection.fine;
        for item in graph.items() {
            budget.check(self.origins.len() * size::RULE)?;
            let above = outside.of(item);
            if let Some(position) = graph.only_word(item) {
                for tag in fine.tags_with_symbol(forest.words[position], graph.symbols[item]) {
                    if above[usize::from(tag.state)] * tag.weight * scales[position] >= threshold {
                        self.add(tag.rule, &[(item, tag.state)]);
                    }
                }
            }
            for edge in &graph.edges[graph.edges_into(item..item + 1)] {
                let left = inside.of(edge.left as usize);
                let right = inside.of(edge.right as usize);
                for rule in fine.rules.of(edge.rule as usize) {
                    let below = left[usize::from(rule.left)] * right[usize::from(rule.right)];
                    if above[usize::from(rule.head)] * f64::from(rule.weight) * below >= threshold {
                        let states = [
                            (item, rule.head),
                            (edge.left as usize, rule.left),
                            (edge.right as usize, rule.right),
                        ];
                        self.add(rule.rule, &states);
                    }
                }
            }
        }
        Ok(())
    }

    /// `states` has an item and a state for the rule's head, and then for each of its children.
    fn add(&mut self, origin: RuleId, states: &[(usize, u16)]) {
        let whole = self.forest.grammar.binary.rules();
        let rule = &whole[origin];
        let rules = &mut self.rules;
        let symbol = |(whole_symbol, &state): (SymbolId, &(usize, u16))| {
            let like = &whole[whole_symbol];
            *self.symbols.entry(state).or_insert_with(|| rules.add_symbol(&like.name, like.fanout))
        };
        let mut children: Children = rule.symbols().zip(states).map(symbol).collect();
        let head = children.remove(0);
        let strings = match rule.words().next() {
            Some(word) => vec![vec![Piece::Word(rules.add_word(&whole[word]))]].into(),
            None => rule.strings.clone(),
        };
        self.productions.extend(rule.production);
        let production =
            rule.production.map(|production| rules.add_production(whole.productions[production].clone()));
        rules.add_rule(Rule { head, children, strings, production, place: rule.place.clone() });
        self.origins.push(origin);
    }

    fn packed(self, scratch: &mut Scratch, budget: &Budget) -> Result<PackedForest> {
        let Self { forest, rules, origins, productions, .. } = self;
        let whole = forest.grammar.binary.rules();
        let words: Vec<_> = forest.words.iter().map(|&word| rules.word(&whole[word])).collect();
        let original = &forest.grammar.binary.whole;
        let productions =
            productions.into_iter().map(|production| original.production_number(production)).collect();
        let front_end = Arc::new(Restricted { grammar: Arc::clone(&forest.grammar), origins, productions });
        let model = Arc::new(Model::new(Arc::new(Lowered { rules, front_end }), Sides::All, budget)?);
        let terminals = words.into_iter().map(|word| Some(Terminal::of(word?, 0)));
        let input = ChartInput::sentence(&model.compiled, terminals);
        Ok(PackedForest::new(model, input, scratch))
    }
}

/// Answers in the terms of the user's grammar.
struct Restricted {
    grammar: Arc<CoarseToFine>,
    origins: Vec<RuleId>,
    productions: Vec<usize>,
}

impl FrontEnd for Restricted {
    fn tree(&self, _: &RuleSet, derivation: &Derivation, tokens: &WordList) -> Tree {
        let binary = &self.grammar.binary;
        let rules =
            (0..derivation.len()).filter_map(|node| binary.original(self.origins[derivation.rule(node)]));
        let Lowered { rules: whole, front_end } = &*binary.whole;
        front_end.tree(whole, &Derivation::new(whole, &rules.collect::<Vec<_>>()), tokens)
    }

    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        crate::formats::write(rules, crate::Format::Mcfg)
    }

    fn node_label<'a>(&'a self, _: &'a RuleSet, rule: RuleId) -> Option<&'a str> {
        self.grammar.binary.label(self.origins[rule])
    }

    fn production_numbers(&self) -> Option<&[usize]> {
        Some(&self.productions)
    }
}
