//! The automaton of some local trees, with or without hidden states.
//!
//! Without them, a label is its own state. With them, `T` has the states `T.0`, `T.1` and so on, and the lines that a
//! root can take are repeated for one start state:
//!
//! ```text
//! 3                               3
//! %start S                        %start Top
//! S S T[1](~,"a") @ 0.75            S Top T.0[1](~,"a") @ 0.75
//! T T ~                           T T.0 ~ @ 0.9
//! ```

use std::fmt::{self, Write};

use super::{
    compact::{MIN_EXPECTED_COUNT, rounded_probabilities},
    local_trees::{LocalTrees, ObservedLocalTree, StructureNode},
};
use crate::{
    Error, Numbered, OrderedMap, Result,
    latent::{BaseRule, Corpus, Estimate, START},
    limits::{Budget, GrowingMemory, size},
    rules::Written,
    tree::Label,
    treebank::Frequencies,
    weight::Weight,
};

/// A local tree, with a state for each nonterminal of its structure.
type Line = (usize, Vec<usize>);

/// Local trees as the rules of a corpus. Each nonterminal label is a symbol, and words are no children.
pub(super) struct LocalRules<'a> {
    trees: &'a LocalTrees,
    /// For each label, its symbol, unless it is a word.
    symbols: Vec<Option<usize>>,
    /// For each symbol after the start, its label.
    labels: Vec<usize>,
    rules: Vec<BaseRule>,
    /// For each rule, its local tree.
    local_trees: Vec<usize>,
}

impl<'a> LocalRules<'a> {
    pub fn new(trees: &'a LocalTrees) -> Self {
        let labels: Vec<_> = (0..trees.labels.len()).filter(|&label| trees.is_nonterminal[label]).collect();
        let mut symbols = vec![None; trees.labels.len()];
        for (&label, symbol) in labels.iter().zip(START + 1..) {
            symbols[label] = Some(symbol);
        }
        let rule = |local_tree: &ObservedLocalTree| {
            let (head, children) = match local_tree {
                ObservedLocalTree::Root(label) => (START, symbols[*label].into_iter().collect()),
                ObservedLocalTree::Node { label, structure } => {
                    (symbols[*label]?, structure.iter().filter_map(|node| symbols[node.label]).collect())
                }
            };
            Some(BaseRule { head, children, class: None })
        };
        let (local_trees, rules) =
            trees.counts.keys().enumerate().filter_map(|(number, tree)| Some((number, rule(tree)?))).unzip();
        Self { trees, symbols, labels, rules, local_trees }
    }

    pub fn corpus(&self) -> Corpus {
        let rule =
            |&local_tree: &u32| Some(self.local_trees.binary_search(&(local_tree as usize)).ok()? as u32);
        let preorder: Vec<_> = self.trees.preorder.iter().flatten().filter_map(rule).collect();
        Corpus::new(1 + self.labels.len(), self.rules.clone(), Vec::new(), &preorder)
    }

    /// Each local tree weighs its relative frequency for its label.
    pub fn write(&self, budget: &Budget) -> Result<Written> {
        let mut lines = vec![vec![Frequencies::default()]; 1 + self.labels.len()];
        for (rule, &local_tree) in self.rules.iter().zip(&self.local_trees) {
            let count = self.trees.counts[local_tree] as f64;
            lines[rule.head][0].insert((local_tree, vec![0; rule.children.len()]), count);
        }
        let shares = |counts: &[f64]| {
            let total: f64 = counts.iter().sum();
            counts.iter().map(|count| count / total).collect()
        };
        self.write_lines(lines, shares, budget)
    }

    pub fn write_with_states(&self, corpus: &Corpus, grammar: &Estimate, budget: &Budget) -> Result<Written> {
        let of_symbol = |symbol| vec![Frequencies::default(); grammar.states(symbol)];
        let mut lines: Vec<_> = (0..corpus.symbols).map(of_symbol).collect();
        for (number, (rule, &local_tree)) in self.rules.iter().zip(&self.local_trees).enumerate() {
            // For each state, the likeliest choice stays in any case, so that it can take every local tree.
            let mut max_weights = vec![0.0; grammar.states(rule.head)];
            grammar.each_weight(corpus, number, |states, weight| {
                max_weights[states[0]] = weight.max(max_weights[states[0]])
            });
            grammar.each_weight(corpus, number, |states, weight| {
                if weight * grammar.frequency(rule.head, states[0]) >= MIN_EXPECTED_COUNT
                    || weight == max_weights[states[0]]
                {
                    lines[rule.head][states[0]].insert((local_tree, states[1..].to_vec()), weight);
                }
            });
            budget.check(0)?;
        }
        self.write_lines(lines, rounded_probabilities, budget)
    }

    /// `lines` has those of each state of each symbol, with counts. `shares` turns descending counts into weights.
    fn write_lines(
        &self,
        mut lines: Vec<Vec<Frequencies<Line>>>,
        shares: fn(&[f64]) -> Vec<f64>,
        budget: &Budget,
    ) -> Result<Written> {
        let mut names = self.state_names(&lines)?;
        let roots = std::mem::take(&mut lines[START][0]);
        match Vec::from_iter(roots.keys().map(|line| self.root_state(line)))[..] {
            [Some((symbol, state))] => names[START][0] = names[symbol][state].clone(),
            _ => lines[START][0] = self.start_lines(&roots, &lines),
        }
        let dimension = self.trees.dimension.unwrap_or(1);
        let mut main = format!("{dimension}\n%start {}\n", names[START][0]);
        let mut memory = GrowingMemory::new(budget);
        for (state, mut own) in names.iter().flatten().zip(lines.into_iter().flatten()) {
            own.sort_by(|_, one, _, other| other.total_cmp(one));
            for (line, weight) in own.keys().zip(shares(&Vec::from_iter(own.values().copied()))) {
                let before = main.len();
                _ = self.write_line(&mut main, state, line, &names);
                _ = if weight == 1.0 { writeln!(main) } else { writeln!(main, " @ {}", Weight::new(weight)) };
                memory.add(size::printed(main.len() - before))?;
            }
        }
        Ok(Written { main, lexicon: None })
    }

    /// The symbol and the state that a line of the start symbol leads to, unless that is a word.
    fn root_state(&self, (local_tree, states): &Line) -> Option<(usize, usize)> {
        Some((self.symbols[self.parts(*local_tree).0]?, *states.first()?))
    }

    /// An automaton cannot have a node above the root, so the start state takes the lines of the roots' states.
    fn start_lines(&self, roots: &Frequencies<Line>, lines: &[Vec<Frequencies<Line>>]) -> Frequencies<Line> {
        let mut mixed = OrderedMap::default();
        for (root, &count) in roots {
            let Some((symbol, state)) = self.root_state(root) else {
                mixed.insert(root.clone(), count);
                continue;
            };
            let total: f64 = lines[symbol][state].values().sum();
            for (line, part) in &lines[symbol][state] {
                *mixed.entry(line.clone()).or_default() += count * part / total;
            }
        }
        mixed
    }

    fn parts(&self, local_tree: usize) -> (usize, &[StructureNode]) {
        match self.trees.counts.get_index(local_tree).expect("lines are made from local trees").0 {
            ObservedLocalTree::Root(label) => (*label, &[]),
            ObservedLocalTree::Node { label, structure } => (*label, structure),
        }
    }

    fn text(&self, label: usize) -> &str {
        &self.trees.labels[label].0
    }

    /// For each state of each symbol, a name that needs no quotes, since those would make it a word.
    fn state_names(&self, lines: &[Vec<Frequencies<Line>>]) -> Result<Vec<Vec<String>>> {
        let mut taken: Numbered<String> = self.trees.labels.iter().map(|(text, _)| text.clone()).collect();
        let mut unused = |mut name: String| {
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        };
        let mut names = vec![vec![unused("Top".into())]];
        for (&label, states) in self.labels.iter().zip(&lines[START + 1..]) {
            let text = self.text(label);
            let has_children = states.iter().flatten().any(|((tree, _), _)| !self.parts(*tree).1.is_empty());
            // A label that is on no line with children is a nonterminal only if some line asks for it by that name.
            if !is_name(text) && !has_children && self.trees.dimension != Some(1) {
                return Err(Error::inexpressible(format!(
                    "an automaton cannot have the nonterminal `{text}`, which needs quotes and never has a child \
                     structure; rename it"
                )));
            }
            let stem = if is_name(text) { text.to_owned() } else { format!("N{}", names.len()) };
            names.push(match states.len() {
                1 if is_name(text) => vec![stem],
                1 => vec![unused(stem)],
                count => (0..count).map(|state| unused(format!("{stem}.{state}"))).collect(),
            });
        }
        Ok(names)
    }

    fn write_line(&self, out: &mut String, state: &str, line: &Line, names: &[Vec<String>]) -> fmt::Result {
        let (label, structure) = self.parts(line.0);
        let text = self.text(label);
        write!(out, "{} {state} ", Label { text, always_quoted: !is_name(text) })?;
        if structure.is_empty() {
            return out.write_char('~');
        }
        let mut states = line.1.iter();
        // For each node whose slots are being written, the links of those that are yet to come.
        let mut open: Vec<u64> = Vec::new();
        for node in structure {
            match self.symbols[node.label].and_then(|symbol| Some(&names[symbol][*states.next()?])) {
                Some(name) => out.write_str(name)?,
                None => write!(out, "{}", Label { text: self.text(node.label), always_quoted: true })?,
            }
            if node.spine > 0 {
                write!(out, "[{}]", node.spine)?;
            }
            if node.links != 0 {
                out.write_char('(')?;
                open.push(node.links);
            } else {
                while open.pop_if(|links| *links == 0).is_some() {
                    out.write_char(')')?;
                }
                if !open.is_empty() {
                    out.write_char(',')?;
                }
            }
            if let Some(links) = open.last_mut() {
                let empty_slots = links.trailing_zeros();
                out.write_str(&"~,".repeat(empty_slots as usize))?;
                *links >>= empty_slots + 1;
            }
        }
        Ok(())
    }
}

/// Whether a text can stand bare anywhere in a line, and causes no warning there.
fn is_name(text: &str) -> bool {
    let is_plain = |character: char| character.is_alphanumeric() || "_-+$'.:/^|".contains(character);
    text.starts_with(char::is_alphanumeric)
        && text.chars().all(is_plain)
        && !crate::formats::looks_like_empty_word(text)
        && (!text.contains('.') || text.parse::<f64>().is_err())
}
