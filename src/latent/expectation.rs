//! The E step: how likely each state is at each node of a given tree, by the inside-outside algorithm.
//!
//! At a node with the rule `A -> B C`, whose table is `w`:
//!
//! ```text
//! inside pass    inside A[a]  = Σ w[a,b,c] × inside B[b] × inside C[c]
//! outside pass   count[a,b,c] =   w[a,b,c] × inside B[b] × inside C[c] × posterior A[a] / inside A[a]
//! ```
//!
//! and a child's posterior is the sum of the counts that have its state.
//!
//! Most states are soon very unlikely at most nodes. So each node keeps a set of *active* states from one pass to the
//! next, and only those are worked out, until the caller makes them all active again.
//! This is sparse EM (Neal and Hinton 1998).

use multiversion::multiversion;

use super::{
    Estimate,
    corpus::CorpusNode,
    tables::{LANES, Vector, ZERO, add_scaled, sum_of_lanes, total, vectors_for},
};
use crate::tables::ones;

/// A bit for each state of a node's symbol.
pub(super) type StateSet = u64;

pub(super) const ALL_STATES: StateSet = StateSet::MAX;

/// A state stays active at a node if it is at least this likely there. It is above 0, so that the padding is never
/// active, and below 1/64, so that some state always is.
const MIN_ACTIVE_POSTERIOR: f32 = 1e-3;

/// A part of the product of the children's inside values, which goes with one vector of each row of a table.
#[derive(Clone, Copy, Default)]
struct ProductTerm {
    values: Vector,
    /// The states of all the children but the last, as the digits of one number.
    leading: u32,
    /// Which vector of the last child's states.
    vector: u32,
}

/// What the inside pass leaves at a node.
#[derive(Clone, Copy, Default)]
struct NodeSummary {
    /// How many states its symbol has.
    states: usize,
    /// Makes its inside values add up to 1, so that those of a large tree stay in range.
    scale: f32,
    last_child: usize,
    first_term: usize,
    end_of_terms: usize,
}

/// The inside and the outside pass over a tree. Its buffers serve one tree after another.
pub(super) struct TreePass<'a> {
    estimate: &'a Estimate,
    /// Vectors for each node.
    stride: usize,
    inside: Vec<Vector>,
    posteriors: Vec<Vector>,
    nodes: Vec<NodeSummary>,
    terms: Vec<ProductTerm>,
    /// Each choice of active states for the children before the last, with the product of their inside values.
    leading: Vec<(u32, f32)>,
}

impl<'a> TreePass<'a> {
    pub fn new(estimate: &'a Estimate) -> Self {
        Self {
            estimate,
            stride: estimate.layout.widest(),
            inside: Vec::new(),
            posteriors: Vec::new(),
            nodes: Vec::new(),
            terms: Vec::new(),
            leading: Vec::new(),
        }
    }

    /// Works out the values of a tree, and adds to the `counts`. Each node's `active` states can only become fewer.
    pub fn run(&mut self, tree: &[CorpusNode], active: &mut [StateSet], counts: &mut [Vector]) {
        for values in [&mut self.inside, &mut self.posteriors] {
            values.clear();
            values.resize(tree.len() * self.stride, ZERO);
        }
        self.nodes.resize(tree.len(), NodeSummary::default());
        inside_pass(self, tree, active);
        outside_pass(self, tree, active, counts);
    }

    /// The inside values of a node of the last tree, up to a factor, and its posteriors.
    pub fn values(&self, node: usize) -> (&[f32], &[f32]) {
        let place = node * self.stride..(node + 1) * self.stride;
        (self.inside[place.clone()].as_flattened(), self.posteriors[place].as_flattened())
    }

    /// Sets [`Self::leading`] for a node, and gives its last child.
    #[inline(always)]
    fn multiply_leading(&mut self, tree: &[CorpusNode], active: &[StateSet], node: usize) -> usize {
        self.leading.clear();
        self.leading.push((0, 1.0));
        let mut first_choice = 0;
        let mut child = node + 1;
        while child + (tree[child].size as usize) < node + tree[node].size as usize {
            let NodeSummary { states, scale, .. } = self.nodes[child];
            let inside = self.inside[child * self.stride..].as_flattened();
            let earlier_choices = first_choice..self.leading.len();
            first_choice = self.leading.len();
            for choice in earlier_choices {
                let (digits, product) = self.leading[choice];
                for state in states_in(active[child], states) {
                    self.leading
                        .push((digits * states as u32 + state as u32, product * scale * inside[state]));
                }
            }
            child += tree[child].size as usize;
        }
        self.leading.drain(..first_choice);
        child
    }

    /// Adds a `count` to the posterior of the state that `digits` give to each of a node's children but the last.
    #[inline(always)]
    fn add_leading_posteriors(&mut self, tree: &[CorpusNode], node: usize, digits: u32, count: f32) {
        let last = self.nodes[node].last_child;
        let first = node + 1;
        if first + tree[first].size as usize == last {
            self.posteriors.as_flattened_mut()[first * self.stride * LANES + digits as usize] += count;
            return;
        }
        let children = std::iter::successors(Some(first), |&child| Some(child + tree[child].size as usize));
        let children = children.take_while(|&child| child != last);
        let mut unit: usize = children.clone().map(|child| self.nodes[child].states).product();
        for child in children {
            unit /= self.nodes[child].states;
            let state = digits as usize / unit % self.nodes[child].states;
            self.posteriors.as_flattened_mut()[child * self.stride * LANES + state] += count;
        }
    }
}

/// The members of a set, for a symbol that has so many `states`.
#[inline(always)]
fn states_in(set: StateSet, states: usize) -> impl Iterator<Item = usize> {
    ones(set & ALL_STATES >> (StateSet::BITS as usize - states))
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn inside_pass(pass: &mut TreePass, tree: &[CorpusNode], active: &[StateSet]) {
    let Estimate { layout, weights, .. } = pass.estimate;
    let stride = pass.stride;
    let mut end_of_terms = 0;
    for (node, &CorpusNode { rule, head, size }) in tree.iter().enumerate().rev() {
        let table = &weights[layout.table(rule as usize)];
        let states = layout.states[head as usize];
        if size == 1 {
            add_scaled(&mut pass.inside[node * stride..], 1.0, table);
            pass.nodes[node] = NodeSummary { states, scale: total(table).recip(), ..NodeSummary::default() };
            continue;
        }
        let last_child = pass.multiply_leading(tree, active, node);
        let last = pass.nodes[last_child];
        let width = vectors_for(last.states);
        let first_term = end_of_terms;
        if pass.terms.len() < first_term + pass.leading.len() * width {
            pass.terms.resize(first_term + pass.leading.len() * width, ProductTerm::default());
        }
        for (vector, inside) in pass.inside[last_child * stride..][..width].iter().enumerate() {
            for &(leading, product) in &pass.leading {
                let factor = product * last.scale;
                pass.terms[end_of_terms] = ProductTerm {
                    values: inside.map(|value| factor * value),
                    leading,
                    vector: vector as u32,
                };
                end_of_terms += 1;
            }
        }

        let row_length = layout.row_length(rule as usize);
        let inside = pass.inside[node * stride..].as_flattened_mut();
        let mut sum = 0.0;
        for state in states_in(active[node], states) {
            let row = &table[state * row_length..][..row_length];
            let mut sums = ZERO;
            for term in &pass.terms[first_term..end_of_terms] {
                let weights = &row[term.leading as usize * width + term.vector as usize];
                sums = std::array::from_fn(|lane| sums[lane] + weights[lane] * term.values[lane]);
            }
            inside[state] = sum_of_lanes(sums);
            sum += inside[state];
        }
        pass.nodes[node] = NodeSummary { states, scale: sum.recip(), last_child, first_term, end_of_terms };
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn outside_pass(pass: &mut TreePass, tree: &[CorpusNode], active: &mut [StateSet], counts: &mut [Vector]) {
    let Estimate { layout, weights, .. } = pass.estimate;
    let stride = pass.stride;
    // For each active state, where its row begins, and its posterior over its inside value.
    let mut rows = [(0, 0.0); StateSet::BITS as usize];
    pass.posteriors[0][0] = 1.0;
    for (node, &CorpusNode { rule, size, .. }) in tree.iter().enumerate() {
        let NodeSummary { states, last_child, first_term, end_of_terms, .. } = pass.nodes[node];
        let counts = &mut counts[layout.table(rule as usize)];
        let posteriors = &pass.posteriors[node * stride..][..vectors_for(states)];
        active[node] = 0;
        for (vector, posteriors) in posteriors.iter().enumerate() {
            let is_active = |lane: usize| u32::from(posteriors[lane] >= MIN_ACTIVE_POSTERIOR) << lane;
            active[node] |=
                StateSet::from((0..LANES).fold(0, |set, lane| set | is_active(lane))) << (vector * LANES);
        }
        if size == 1 {
            add_scaled(counts, 1.0, posteriors);
            continue;
        }

        let posteriors = posteriors.as_flattened();
        let inside = pass.inside[node * stride..].as_flattened();
        let row_length = layout.row_length(rule as usize);
        let mut active_share = 0.0;
        for (row, state) in rows.iter_mut().zip(states_in(active[node], states)) {
            *row = (state * row_length, posteriors[state] / inside[state]);
            active_share += posteriors[state];
        }
        let rows = &rows[..active[node].count_ones() as usize];
        // The posteriors of the active states are made to add up to 1, or some would be lost at each level.
        let renormaliser = active_share.recip();
        let table = &weights[layout.table(rule as usize)];
        let width = vectors_for(pass.nodes[last_child].states);
        for term in first_term..end_of_terms {
            let ProductTerm { values, leading, vector } = pass.terms[term];
            let values = values.map(|value| value * renormaliser);
            let mut sums = ZERO;
            for &(row, outside) in rows {
                let at = row + leading as usize * width + vector as usize;
                let count: Vector = std::array::from_fn(|lane| table[at][lane] * values[lane] * outside);
                counts[at] = std::array::from_fn(|lane| counts[at][lane] + count[lane]);
                sums = std::array::from_fn(|lane| sums[lane] + count[lane]);
            }
            let of_last = &mut pass.posteriors[last_child * stride + vector as usize];
            *of_last = std::array::from_fn(|lane| of_last[lane] + sums[lane]);
            if last_child != node + 1 {
                pass.add_leading_posteriors(tree, node, leading, sum_of_lanes(sums));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{ALL_STATES, TreePass};
    use crate::latent::{
        BaseRule, Corpus, Estimate,
        tables::{TableLayout, ZERO},
    };

    #[test]
    fn the_states_of_each_node_are_as_likely_as_a_list_of_all_choices_says() {
        // A tree in which each node has a symbol and a rule of its own.
        let children: [&[usize]; 8] = [&[1], &[2, 3, 6, 7], &[], &[4, 5], &[], &[], &[], &[]];
        let states = [1, 2, 3, 2, 2, 9, 2, 3];
        let rule = |head: usize| BaseRule { head, children: children[head].into(), class: None };
        let corpus = Corpus::new(8, (0..8).map(rule).collect(), Vec::new(), &[0, 1, 2, 3, 4, 5, 6, 7]);
        let layout = TableLayout::new(&corpus, states.into());
        let mut estimate = Estimate::new(&corpus, layout.clone(), vec![ZERO; layout.len()]);
        let mut random = fastrand::Rng::with_seed(1);
        for (number, rule) in corpus.rules.iter().enumerate() {
            layout.each_entry(number, rule, |_, at| {
                estimate.weights.as_flattened_mut()[at] = 0.1 + random.f32()
            });
        }

        let mut sums = [[0.0; 9]; 8];
        for choice in 0..states.iter().product() {
            let state = |node: usize| choice / states[..node].iter().product::<usize>() % states[node];
            let entry = |node: usize| layout.entry(node, &corpus.rules[node], |_, symbol| state(symbol));
            let weight: f32 = (0..8).map(|node| estimate.weights.as_flattened()[entry(node)]).product();
            (0..8).for_each(|node| sums[node][state(node)] += weight);
        }
        let mut pass = TreePass::new(&estimate);
        pass.run(&corpus.nodes, &mut [ALL_STATES; 8], &mut vec![ZERO; layout.len()]);
        for node in 0..8 {
            for state in 0..states[node] {
                let expected = sums[node][state] / sums[0][0];
                assert!((pass.values(node).1[state] - expected).abs() < 1e-4, "{node}.{state}");
            }
        }
    }
}
