//! One round: split every state, train, merge half of the splits back, and train again.
//!
//! Splitting and merging both work on the expected counts. A count of 12 for `A.0 -> B.0` becomes about 3 for each of
//! `A.0 -> B.0`, `A.0 -> B.1`, `A.1 -> B.0` and `A.1 -> B.1`, and merging adds such counts up again.

use std::ops::Range;

use rayon::prelude::*;

use super::{
    Corpus, Estimate, START,
    corpus::CorpusNode,
    expectation::{ALL_STATES, StateSet, TreePass},
    tables::{TableLayout, Vector, ZERO, add_scaled},
};
use crate::{
    Result,
    limits::{Budget, Pace},
    tables::Ordered,
};

/// Passes of EM after splitting, and after merging.
const PASSES_AFTER_SPLIT: usize = 30;
const PASSES_AFTER_MERGE: usize = 10;
pub(crate) const PASSES_PER_ROUND: usize = PASSES_AFTER_SPLIT + PASSES_AFTER_MERGE;
/// After so many passes, every state is active again at every node.
const PASSES_BETWEEN_RESETS: usize = 10;
/// The most by which a count is changed when it is split, as a share of it. Equal halves are a saddle point of the
/// likelihood. Near it, agreement between siblings has almost no gradient, so with little noise EM never learns that.
const MAX_SPLIT_NOISE: f32 = 0.9;
/// A symbol is not split if its states would have fewer nodes than this on average.
const MIN_NODES_PER_STATE: f32 = 5.0;
/// Nor is it if that would give some rule more choices of states than this. It lets a rule of two children
/// have six rounds, and keeps one of ten children from taking all the memory.
const MAX_TABLE_SIZE: f64 = (1 << 18) as f64;

/// A grammar that is being learnt.
#[derive(Clone)]
pub(crate) struct SplitMerge {
    pub estimate: Estimate,
    random: fastrand::Rng,
}

impl SplitMerge {
    /// Each symbol has one state.
    pub fn new(corpus: &Corpus, seed: u64) -> Self {
        let layout = TableLayout::new(corpus, vec![1; corpus.symbols]);
        let mut counts = vec![ZERO; layout.len()];
        for (rule, &uses) in corpus.uses.iter().enumerate() {
            counts[layout.table(rule).start][0] = uses;
        }
        Self { estimate: Estimate::new(corpus, layout, counts), random: fastrand::Rng::with_seed(seed) }
    }

    /// The grammar after one more round. `after_pass` is called [`PASSES_PER_ROUND`] times.
    pub fn next_round(
        &self,
        corpus: &Corpus,
        budget: &Budget,
        after_pass: &(dyn Fn() + Sync),
    ) -> Result<Self> {
        let shards = corpus.shards();
        let passes = Passes { corpus, shards: &shards, budget, after_pass };
        let mut random = self.random.clone();
        let layout = TableLayout::new(corpus, split_states(corpus, &self.estimate));
        // Counts and weights, counts for each shard, and the grammar that comes of it.
        let _held = budget.hold(layout.len() * size_of::<Vector>() * (shards.len() + 4))?;

        let mut estimate = split(corpus, &self.estimate, layout, &mut random);
        passes.train(&mut estimate, PASSES_AFTER_SPLIT)?;
        let losses = passes.merging_losses(&estimate)?;
        let mut estimate = merge(corpus, &estimate, &merged_states(&self.estimate, &estimate, &losses));
        passes.train(&mut estimate, PASSES_AFTER_MERGE)?;
        Ok(Self { estimate, random })
    }
}

/// How many states each symbol has after the split. The most frequent symbols are the first to get theirs.
fn split_states(corpus: &Corpus, estimate: &Estimate) -> Vec<usize> {
    let mut states = estimate.layout.states.clone();
    let mut rules_with = vec![Vec::new(); corpus.symbols];
    let mut uses = vec![0.0; corpus.symbols];
    let mut own_rules = vec![0; corpus.symbols];
    let mut has_children = vec![false; corpus.symbols];
    for (rule, &count) in corpus.rules.iter().zip(&corpus.uses) {
        rule.symbols().for_each(|symbol| rules_with[symbol].push(rule));
        uses[rule.head] += count;
        own_rules[rule.head] += 1;
        has_children[rule.head] |= !rule.children.is_empty();
    }
    // The states of a symbol that is always the same leaf could not differ.
    let can_differ = |&symbol: &usize| symbol != START && (own_rules[symbol] > 1 || has_children[symbol]);
    let mut symbols: Vec<usize> = (0..corpus.symbols).filter(can_differ).collect();
    symbols.order_by(|&one, &other| uses[other].total_cmp(&uses[one]));
    for symbol in symbols {
        if uses[symbol] < MIN_NODES_PER_STATE * 2.0 * states[symbol] as f32 {
            continue;
        }
        states[symbol] *= 2;
        let mut sizes =
            rules_with[symbol].iter().map(|rule| rule.symbols().map(|it| states[it] as f64).product::<f64>());
        if states[symbol] > StateSet::BITS as usize || sizes.any(|size| size > MAX_TABLE_SIZE) {
            states[symbol] /= 2;
        }
    }
    states
}

/// The halves of state `s` are `2s` and `2s + 1`.
fn split(corpus: &Corpus, old: &Estimate, layout: TableLayout, random: &mut fastrand::Rng) -> Estimate {
    let parts = |symbol: usize| layout.states[symbol] / old.states(symbol);
    let mut counts = vec![ZERO; layout.len()];
    for (number, rule) in corpus.rules.iter().enumerate() {
        let share = (rule.symbols().map(parts).product::<usize>() as f32).recip();
        layout.each_entry(number, rule, |states, at| {
            // A symbol has one part or two, so the shift divides by their number.
            let whole = old.layout.entry(number, rule, |axis, symbol| states[axis] >> (parts(symbol) - 1));
            // EM would never separate two equal halves.
            let noise = 1.0 + MAX_SPLIT_NOISE * (2.0 * random.f32() - 1.0);
            counts.as_flattened_mut()[at] = old.counts.as_flattened()[whole] * share * noise;
        });
    }
    Estimate::new(corpus, layout, counts)
}

/// For each state of each symbol, the state that it becomes. `losses` are those of [`Passes::merging_losses`].
fn merged_states(before: &Estimate, split: &Estimate, losses: &[Vec<f64>]) -> Vec<Vec<usize>> {
    let was_split = |&symbol: &usize| split.states(symbol) > before.states(symbol);
    let pairs_of = |symbol: usize| (0..before.states(symbol)).map(move |pair| (symbol, pair));
    let mut pairs: Vec<_> = (0..losses.len()).filter(was_split).flat_map(pairs_of).collect();
    pairs.order_by(|one, other| losses[one.0][one.1].total_cmp(&losses[other.0][other.1]));
    let mut states: Vec<Vec<usize>> = split.layout.states.iter().map(|&count| (0..count).collect()).collect();
    for &(symbol, pair) in &pairs[..pairs.len() / 2] {
        states[symbol][2 * pair + 1..].iter_mut().for_each(|state| *state -= 1);
    }
    states
}

fn merge(corpus: &Corpus, old: &Estimate, new_states: &[Vec<usize>]) -> Estimate {
    let states = new_states.iter().map(|states| states[states.len() - 1] + 1).collect();
    let layout = TableLayout::new(corpus, states);
    let mut counts = vec![ZERO; layout.len()];
    for (number, rule) in corpus.rules.iter().enumerate() {
        old.layout.each_entry(number, rule, |states, at| {
            let merged = layout.entry(number, rule, |axis, symbol| new_states[symbol][states[axis]]);
            counts.as_flattened_mut()[merged] += old.counts.as_flattened()[at];
        });
    }
    Estimate::new(corpus, layout, counts)
}

/// Passes over the corpus, with its shards side by side.
struct Passes<'a> {
    corpus: &'a Corpus,
    shards: &'a [Range<usize>],
    budget: &'a Budget,
    after_pass: &'a (dyn Fn() + Sync),
}

/// What a shard keeps from one pass to the next.
struct ShardTables {
    nodes: Range<usize>,
    active: Vec<StateSet>,
    counts: Vec<Vector>,
}

impl Passes<'_> {
    fn tables(&self, estimate: &Estimate) -> Vec<ShardTables> {
        let of_shard = |nodes: &Range<usize>| ShardTables {
            nodes: nodes.clone(),
            active: vec![ALL_STATES; nodes.len()],
            counts: vec![ZERO; estimate.layout.len()],
        };
        self.shards.iter().map(of_shard).collect()
    }

    /// Expectation-maximisation.
    fn train(&self, estimate: &mut Estimate, passes: usize) -> Result<()> {
        let mut shards = self.tables(estimate);
        for pass in 0..passes {
            shards.par_iter_mut().try_for_each(|shard| {
                shard.counts.fill(ZERO);
                if pass.is_multiple_of(PASSES_BETWEEN_RESETS) {
                    shard.active.fill(ALL_STATES);
                }
                self.each_tree(estimate, shard, &mut |_, _| {})
            })?;
            estimate.counts.fill(ZERO);
            shards.iter().for_each(|shard| add_scaled(&mut estimate.counts, 1.0, &shard.counts));
            estimate.update(self.corpus);
            (self.after_pass)();
        }
        Ok(())
    }

    /// For each symbol and each pair of its states, about how much log likelihood is lost if the two are merged. That is
    /// the sum over nodes of the loss from merging them at that node alone.
    fn merging_losses(&self, estimate: &Estimate) -> Result<Vec<Vec<f64>>> {
        let no_losses =
            || estimate.layout.states.iter().map(|states| vec![0.0; states / 2]).collect::<Vec<_>>();
        let of_shard = |mut shard: ShardTables| {
            let mut losses = no_losses();
            self.each_tree(estimate, &mut shard, &mut |pass, tree| {
                for (node, corpus_node) in tree.iter().enumerate() {
                    let symbol = corpus_node.head as usize;
                    let (inside, posteriors) = pass.values(node);
                    for (pair, loss) in losses[symbol].iter_mut().enumerate() {
                        let halves = [2 * pair, 2 * pair + 1];
                        let shares = halves.map(|half| estimate.share(symbol, half));
                        *loss += loss_at_node(
                            shares,
                            halves.map(|half| inside[half]),
                            halves.map(|half| posteriors[half]),
                        );
                    }
                }
            })?;
            Ok(losses)
        };
        let mut losses = no_losses();
        for part in self.tables(estimate).into_par_iter().map(of_shard).collect::<Result<Vec<_>>>()? {
            losses.iter_mut().flatten().zip(part.iter().flatten()).for_each(|(sum, loss)| *sum += loss);
        }
        Ok(losses)
    }

    fn each_tree(
        &self,
        estimate: &Estimate,
        shard: &mut ShardTables,
        visit: &mut dyn FnMut(&TreePass<'_>, &[CorpusNode]),
    ) -> Result<()> {
        let mut pass = TreePass::new(estimate);
        let mut active = &mut shard.active[..];
        let mut pace = Pace::new(self.budget);
        for tree in self.corpus.trees(shard.nodes.clone()) {
            pace.steps(tree.len(), || 0)?;
            let own = active.split_off_mut(..tree.len()).expect("each node has its set");
            pass.run(tree, own, &mut shard.counts);
            visit(&pass, tree);
        }
        Ok(())
    }
}

/// The two halves of a state have these `shares` of their symbol's nodes, and these values at the node at hand.
fn loss_at_node(shares: [f32; 2], inside: [f32; 2], posteriors: [f32; 2]) -> f64 {
    let mean_inside = (shares[0] * inside[0] + shares[1] * inside[1]) / (shares[0] + shares[1]);
    let outside = posteriors[0] / inside[0] + posteriors[1] / inside[1];
    let others = (1.0 - posteriors[0] - posteriors[1]).max(0.0);
    (-(others + mean_inside * outside).ln()).into()
}

#[cfg(test)]
mod tests {
    use super::{SplitMerge, split_states};
    use crate::latent::{BaseRule, Corpus, START};

    #[test]
    fn a_symbol_is_not_split_if_it_is_rare_or_would_make_a_table_too_large() {
        // One tree, whose root has symbol 1 nineteen times, symbol 2 twice and symbol 3 ten times.
        let children = [vec![1; 19], vec![2; 2], vec![3; 10]].concat();
        let mut rules = vec![BaseRule { head: START, children: children[..].into(), class: None }];
        // Each of them has two rules for leaves, which it uses in turn.
        rules.extend([1, 1, 2, 2, 3, 3].map(|head| BaseRule {
            head,
            children: Default::default(),
            class: None,
        }));
        let leaves = children.iter().enumerate().map(|(place, symbol)| (2 * symbol - place % 2) as u32);
        let preorder: Vec<u32> = std::iter::once(0).chain(leaves).collect();
        let corpus = Corpus::new(4, rules, Vec::new(), &preorder);
        assert_eq!(split_states(&corpus, &SplitMerge::new(&corpus, 0).estimate), [1, 1, 1, 2]);
    }
}
