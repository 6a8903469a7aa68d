//! The M step: weights from expected counts.
//!
//! Plain relative frequencies would overfit a small treebank, so each estimate is smoothed with a coarser one, as with a
//! Dirichlet prior:
//!
//! | the estimate of | backs off to |
//! |---|---|
//! | a state's rules | the rules of its whole symbol |
//! | a word's states | those of its class, which backs off to ever wider classes and at last to its tag |

use multiversion::multiversion;

use super::{
    Corpus,
    tables::{TableLayout, Vector, ZERO, add_scaled, scale, total, vectors_for},
};

/// How many examples the prior is worth, for a state's rules, a word's states and a class's states.
const STATE_PSEUDOCOUNT: f32 = 1.0;
const WORD_PSEUDOCOUNT: f32 = 1.0;
const CLASS_PSEUDOCOUNT: f32 = 5.0;
/// Fixed weights of linear interpolation: of a state's rules with its symbol's, and of a word's states with its tag's.
const SYMBOL_INTERPOLATION: f32 = 0.01;
const TAG_INTERPOLATION: f32 = 0.02;
/// Added to the counts, so that no weight is zero and no tree becomes impossible through rounding.
const COUNT_FLOOR: f32 = 1e-7;
/// Added to each state's frequency, since even one that has fallen out of use must have weights that add up to 1.
const FREQUENCY_FLOOR: f32 = 1e-3;

/// A number for each state of each symbol, or of each class.
#[derive(Clone)]
struct StateValues {
    stride: usize,
    vectors: Vec<Vector>,
}

impl StateValues {
    fn zeros(count: usize, layout: &TableLayout) -> Self {
        Self { stride: layout.widest(), vectors: vec![ZERO; count * layout.widest()] }
    }

    #[inline(always)]
    fn of(&self, owner: usize) -> &[Vector] {
        &self.vectors[owner * self.stride..][..self.stride]
    }

    #[inline(always)]
    fn of_mut(&mut self, owner: usize) -> &mut [Vector] {
        &mut self.vectors[owner * self.stride..][..self.stride]
    }
}

/// A grammar with states.
#[derive(Clone)]
pub(crate) struct Estimate {
    pub(super) layout: TableLayout,
    /// The expected counts that it was made from.
    pub(super) counts: Vec<Vector>,
    pub(super) weights: Vec<Vector>,
    /// How often each state is expected in the corpus.
    frequencies: StateValues,
    /// The same as shares of each symbol's sum.
    shares: StateValues,
    /// The shares of the states among the words of each class.
    class_shares: StateValues,
}

impl Estimate {
    pub(super) fn new(corpus: &Corpus, layout: TableLayout, counts: Vec<Vector>) -> Self {
        let mut estimate = Self {
            weights: vec![ZERO; counts.len()],
            counts,
            frequencies: StateValues::zeros(corpus.symbols, &layout),
            shares: StateValues::zeros(corpus.symbols, &layout),
            class_shares: StateValues::zeros(corpus.classes.len(), &layout),
            layout,
        };
        estimate.update(corpus);
        estimate
    }

    /// Works everything out from the counts.
    pub(super) fn update(&mut self, corpus: &Corpus) {
        self.frequencies = totals_by_head(corpus, &self.layout, &self.counts);
        self.shares.clone_from(&self.frequencies);
        for (symbol, &states) in self.layout.states.iter().enumerate() {
            let shares = self.shares.of_mut(symbol);
            shares.as_flattened_mut()[..states].iter_mut().for_each(|share| *share += FREQUENCY_FLOOR);
            scale(shares, total(shares).recip());
        }
        self.update_classes(corpus);
        smooth_counts(self, corpus);
        normalise(self, corpus);
    }

    /// Each different word counts once, since it is the rare ones that need their class.
    fn update_classes(&mut self, corpus: &Corpus) {
        let stride = self.class_shares.stride;
        self.class_shares.vectors.fill(ZERO);
        for (number, rule) in corpus.rules.iter().enumerate() {
            if let Some(class) = rule.class {
                let counts = &self.counts[self.layout.table(number)];
                add_scaled(self.class_shares.of_mut(class), corpus.uses[number].recip(), counts);
            }
        }
        for (number, class) in corpus.classes.iter().enumerate().rev() {
            let (earlier, own) = self.class_shares.vectors.split_at_mut(number * stride);
            if let Some(wider) = class.wider {
                add_scaled(&mut earlier[wider * stride..][..stride], 1.0, own);
            }
        }
        for (number, class) in corpus.classes.iter().enumerate() {
            let (earlier, rest) = self.class_shares.vectors.split_at_mut(number * stride);
            let own = &mut rest[..stride];
            let prior = class.wider.map_or(self.shares.of(class.tag), |wider| &earlier[wider * stride..]);
            add_scaled(own, CLASS_PSEUDOCOUNT, prior);
            scale(own, total(own).recip());
        }
    }

    pub fn states(&self, symbol: usize) -> usize {
        self.layout.states[symbol]
    }

    /// How often a state is expected in the corpus.
    pub fn frequency(&self, symbol: usize, state: usize) -> f64 {
        self.frequencies.of(symbol).as_flattened()[state].into()
    }

    /// A state's share of its symbol's nodes.
    pub(super) fn share(&self, symbol: usize, state: usize) -> f32 {
        self.shares.of(symbol).as_flattened()[state]
    }

    /// Calls `visit` with each choice of states for a rule's head and children, and its probability given the head's.
    pub fn each_weight(&self, corpus: &Corpus, rule: usize, mut visit: impl FnMut(&[usize], f64)) {
        let weights = self.weights.as_flattened();
        self.layout.each_entry(rule, &corpus.rules[rule], |states, at| visit(states, weights[at].into()));
    }

    /// The probability of each state for a word of a class. It has a `rule` if the corpus has it with the class's tag.
    pub fn word_shares(&self, corpus: &Corpus, class: usize, rule: Option<usize>) -> Vec<f64> {
        let tag = corpus.classes[class].tag;
        let mut shares = vec![ZERO; vectors_for(self.states(tag))];
        let counts = rule.map_or(&[][..], |rule| &self.counts[self.layout.table(rule)]);
        smooth_word(&mut shares, counts, self.class_shares.of(class), self.shares.of(tag));
        shares.as_flattened()[..self.states(tag)].iter().map(|&share| share.into()).collect()
    }
}

/// Sets the `shares` of the states for a word.
#[inline(always)]
fn smooth_word(shares: &mut [Vector], counts: &[Vector], of_class: &[Vector], of_tag: &[Vector]) {
    let own = (1.0 - TAG_INTERPOLATION) / (total(counts) + WORD_PSEUDOCOUNT);
    shares.fill(ZERO);
    add_scaled(shares, own, counts);
    add_scaled(shares, own * WORD_PSEUDOCOUNT, of_class);
    add_scaled(shares, TAG_INTERPOLATION, of_tag);
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn totals_by_head(corpus: &Corpus, layout: &TableLayout, tables: &[Vector]) -> StateValues {
    let mut totals = StateValues::zeros(corpus.symbols, layout);
    for (number, rule) in corpus.rules.iter().enumerate() {
        let table = &tables[layout.table(number)];
        let totals = totals.of_mut(rule.head);
        if rule.children.is_empty() {
            add_scaled(totals, 1.0, table);
            continue;
        }
        let rows = table.chunks(table.len() / layout.states[rule.head]);
        for (sum, row) in totals.as_flattened_mut().iter_mut().zip(rows) {
            *sum += total(row);
        }
    }
    totals
}

/// Puts smoothed counts in the place of the weights.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn smooth_counts(estimate: &mut Estimate, corpus: &Corpus) {
    let Estimate { layout, counts, weights, shares, class_shares, .. } = estimate;
    for (number, rule) in corpus.rules.iter().enumerate() {
        let counts = &counts[layout.table(number)];
        let smoothed = &mut weights[layout.table(number)];
        if let Some(class) = rule.class {
            smooth_word(smoothed, counts, class_shares.of(class), shares.of(rule.head));
            scale(smoothed, corpus.uses[number]);
            continue;
        }
        // The shares of the last axis are zero in its padding, which must stay so.
        let last = rule.children.last().copied().unwrap_or(rule.head);
        let floor = &shares.of(last)[..vectors_for(layout.states[last])];
        for ((smoothed, count), floor) in smoothed.iter_mut().zip(counts).zip(floor.iter().cycle()) {
            *smoothed = std::array::from_fn(|lane| count[lane] + COUNT_FLOOR * floor[lane]);
        }
    }
}

/// Turns smoothed counts into probabilities, and mixes each state's with its symbol's.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn normalise(estimate: &mut Estimate, corpus: &Corpus) {
    let Estimate { layout, weights, .. } = estimate;
    let totals = totals_by_head(corpus, layout, weights);
    // A weight is `own` times its count, and `pooled` times the sum of that count over all the head's states.
    let mut own = StateValues::zeros(corpus.symbols, layout);
    let mut pooled = own.clone();
    // The factor for a relative frequency without smoothing.
    let mut unsmoothed = own.clone();
    for (symbol, &states) in layout.states.iter().enumerate() {
        let of_symbol = total(totals.of(symbol));
        for (state, &of_state) in totals.of(symbol).as_flattened()[..states].iter().enumerate() {
            let kept = (1.0 - SYMBOL_INTERPOLATION) * of_state / (of_state + STATE_PSEUDOCOUNT);
            own.of_mut(symbol).as_flattened_mut()[state] = kept / of_state;
            pooled.of_mut(symbol).as_flattened_mut()[state] = (1.0 - kept) / of_symbol;
            unsmoothed.of_mut(symbol).as_flattened_mut()[state] = of_state.recip();
        }
    }
    let mut sums = Vec::new();
    for (number, rule) in corpus.rules.iter().enumerate() {
        let table = &mut weights[layout.table(number)];
        if rule.children.is_empty() {
            // A word has been smoothed with its tag already.
            let own = if rule.class.is_some() { &unsmoothed } else { &own };
            for (weight, factor) in table.as_flattened_mut().iter_mut().zip(own.of(rule.head).as_flattened())
            {
                *weight *= factor;
            }
            if rule.class.is_none() {
                add_scaled(table, corpus.uses[number], pooled.of(rule.head));
            }
            continue;
        }
        let width = table.len() / layout.states[rule.head];
        sums.clear();
        sums.resize(width, ZERO);
        for row in table.chunks(width) {
            add_scaled(&mut sums, 1.0, row);
        }
        let factors = own.of(rule.head).as_flattened().iter().zip(pooled.of(rule.head).as_flattened());
        for (row, (&own, &pooled)) in table.chunks_mut(width).zip(factors) {
            scale(row, own);
            add_scaled(row, pooled, &sums);
        }
    }
}
