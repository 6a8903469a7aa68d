//! Bounds never change the best parse.

use std::sync::Arc;

use super::{budget, forced, many_symbols, model, random_words, scored_lattice, sentence};
use crate::{chart::Scratch, forest::Ranking, values::Viterbi, weight::Weight};

const PATTERNS: [&str; 7] = [
    "S#(x y) <- S#(x) S#(y)",
    "S#(x y) <- S#(x) S#(y)",
    "S#(x z y) <- A#(x, y) S#(z)",
    "A#(x, y) <- S#(x) S#(y)",
    "A#(y, x z) <- A#(x, y) S#(z)",
    "S#(\"a\")",
    "S#(\"b\")",
];

#[test]
fn pruning_finds_the_best_parse_and_repeats_none() {
    let scratch = &mut Scratch::default();
    let budget = &budget();
    let mut pruned = 0;
    for seed in 0..4 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let model = model(&many_symbols(&PATTERNS, random));
        let words = random_words(20, random);
        // Only rows are pruned, and only if the sentence is long enough for them to prove slow.
        let input = Arc::new(sentence(&model, &words));
        let packed = forced(&model, &input, if seed % 2 == 0 { "rows" } else { "prune" });
        let best = packed.best_chart(scratch, budget).unwrap();
        pruned += usize::from(best.is_pruned);
        let whole = packed.parse::<Viterbi>(scratch, budget).unwrap().unwrap();
        assert!((best.parsed.unwrap().value().0 - whole.value().0).abs() < 1e-9, "seed {seed}");

        let unpruned = forced(&model, &input, "no-prune");
        let [found, expected] = [packed, unpruned].map(|packed| {
            let mut ranking = Ranking::new(&packed, scratch, budget).unwrap().unwrap();
            Vec::from_iter((0..6).map(|_| ranking.next(&packed, scratch, budget).unwrap().unwrap()))
        });
        for (rank, (parse, weight)) in found.iter().enumerate() {
            assert!((weight - expected[rank].1).abs() < 1e-9, "seed {seed}");
            assert!(found[..rank].iter().all(|(earlier, _)| earlier != parse), "seed {seed}");
        }
    }
    assert!(pruned >= 3, "only {pruned} charts were pruned");
}

/// The weights are far apart, so that some best parses lie far below their bounds.
#[test]
fn bounds_follow_new_weights_and_lattices() {
    let scratch = &mut Scratch::default();
    let budget = &budget();
    let mut pruned = 0;
    for seed in 0..40 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let original = model(&many_symbols(&PATTERNS, random));
        let weights = original.weights().iter().map(|_| Weight::from_ln(-60.0 * random.f64())).collect();
        let model = Arc::new(original.reweighted(weights));
        let mut lattice = scored_lattice(&model, random);
        lattice.scores = None;
        for input in [lattice, sentence(&model, &random_words(7, random))] {
            let packed = forced(&model, &Arc::new(input), "prune");
            let best = packed.best_chart(scratch, budget).unwrap();
            pruned += usize::from(best.is_pruned);
            let whole = packed.parse::<Viterbi>(scratch, budget).unwrap();
            let [found, expected] = [best.parsed, whole].map(|parsed| parsed.map_or(1.0, |it| it.value().0));
            assert!((found - expected).abs() < 1e-9, "seed {seed}");
        }
    }
    assert!(pruned >= 20, "only {pruned} charts were pruned");
}
