//! A slow, obvious parser. It cuts a symbol's strings in every way that a rule allows, and shares nothing with the
//! engine: no positions, no binarisation, no order.

use std::collections::HashMap;

use super::small_grammars::{Rule, Term};

type Words = Vec<&'static str>;
/// A symbol, and the strings that it is to derive.
type Goal = (usize, Vec<Words>);

/// A rule, and a node for each of its children.
type Edge = (usize, Vec<usize>);

/// The and-or graph of one sentence, whose root is node 0. Every child of an edge has a derivation.
pub struct Reference<'r> {
    rules: &'r [Rule],
    edges: Vec<Vec<Edge>>,
}

/// A derivation's weight, and the rules that it uses.
pub type Derivation = (f64, Vec<usize>);

impl<'r> Reference<'r> {
    pub fn parse(rules: &'r [Rule], sentence: &Words) -> Self {
        let mut goals: Vec<Goal> = vec![(0, vec![sentence.clone()])];
        let mut numbers = HashMap::from([(goals[0].clone(), 0)]);
        let mut edges: Vec<Vec<Edge>> = Vec::new();
        while let Some((symbol, strings)) = goals.get(edges.len()).cloned() {
            let mut number = |goal: Goal| {
                *numbers.entry(goal).or_insert_with_key(|goal| {
                    goals.push(goal.clone());
                    goals.len() - 1
                })
            };
            let mut found = Vec::new();
            for (at, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.head == symbol) {
                let numbered = |children: Vec<Goal>| (at, children.into_iter().map(&mut number).collect());
                found.extend(cuts(rule, &strings).into_iter().map(numbered));
            }
            edges.push(found);
        }
        let derives = |known: &[bool], (_, children): &Edge| children.iter().all(|&child| known[child]);
        let known = fixed_point(&edges, false, |known, own| own.iter().any(|edge| derives(known, edge)));
        edges.iter_mut().for_each(|own| own.retain(|edge| derives(&known, edge)));
        Self { rules, edges }
    }

    /// `None` if there are infinitely many.
    pub fn count(&self) -> Option<u64> {
        let count = |counts: &[Option<u64>], own: &[Edge]| {
            let product =
                |(_, children): &Edge| children.iter().map(|&child| counts[child]).product::<Option<u64>>();
            own.iter().map(product).sum()
        };
        fixed_point(&self.edges, None, count)[0]
    }

    pub fn inside(&self) -> f64 {
        self.weights(|sum, term| sum + term)[0]
    }

    /// For each node, the weights of its derivations, gathered by `add`.
    fn weights(&self, add: fn(f64, f64) -> f64) -> Vec<f64> {
        let product = |weights: &[f64], (rule, children): &Edge| {
            children.iter().fold(self.rules[*rule].weight, |weight, &child| weight * weights[child])
        };
        fixed_point(&self.edges, 0.0, |weights, own| {
            own.iter().map(|edge| product(weights, edge)).fold(0.0, add)
        })
    }

    /// The same graph under other weights.
    pub fn reweighted<'o>(&self, rules: &'o [Rule]) -> Reference<'o> {
        Reference { rules, edges: self.edges.clone() }
    }

    /// Every derivation that weighs at least `least`, heaviest first. Every rule weighs less than 1.
    pub fn derivations(&self, least: f64) -> Vec<Derivation> {
        let mut found = self.derivations_of(0, least, &self.weights(f64::max));
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found
    }

    fn derivations_of(&self, node: usize, least: f64, best: &[f64]) -> Vec<Derivation> {
        let mut found = Vec::new();
        for (rule, children) in self.edges[node].iter().filter(|_| best[node] >= least) {
            let mut partial = vec![(self.rules[*rule].weight, vec![*rule])];
            for (at, &child) in children.iter().enumerate() {
                let rest: f64 = children[at + 1..].iter().map(|&later| best[later]).product();
                let extended = |(weight, rules): Derivation| {
                    let below = self.derivations_of(child, least / (weight * rest), best).into_iter();
                    below.map(move |(factor, more)| (weight * factor, [&rules[..], &more].concat()))
                };
                partial = partial.into_iter().flat_map(extended).collect();
            }
            found.extend(partial.into_iter().filter(|(weight, _)| *weight >= least));
        }
        found
    }
}

/// Recomputes each node's value from its edges until none changes.
fn fixed_point<T: Clone + PartialEq>(
    edges: &[Vec<Edge>],
    start: T,
    value: impl Fn(&[T], &[Edge]) -> T,
) -> Vec<T> {
    let mut values = vec![start; edges.len()];
    loop {
        let next: Vec<T> = edges.iter().map(|own| value(&values, own)).collect();
        if next == values {
            return values;
        }
        values = next;
    }
}

/// Every way to share `strings` among a rule's children.
fn cuts(rule: &Rule, strings: &[Words]) -> Vec<Vec<Goal>> {
    let blank = rule.children.iter().map(|&(symbol, fanout)| (symbol, vec![Vec::new(); fanout])).collect();
    rule.strings.iter().zip(strings).fold(vec![blank], |found, (terms, words)| {
        found.into_iter().flat_map(|children| matches(terms, words, children)).collect()
    })
}

fn matches(terms: &[Term], words: &[&'static str], children: Vec<Goal>) -> Vec<Vec<Goal>> {
    match (terms, words) {
        ([], []) => vec![children],
        ([Term::Word(word), terms @ ..], [first, words @ ..]) if word == first => {
            matches(terms, words, children)
        }
        (&[Term::Variable { child, string }, ref terms @ ..], _) => {
            let taking = |length| {
                let mut children = children.clone();
                children[child].1[string] = words[..length].to_vec();
                matches(terms, &words[length..], children)
            };
            (0..=words.len()).flat_map(taking).collect()
        }
        _ => Vec::new(),
    }
}
