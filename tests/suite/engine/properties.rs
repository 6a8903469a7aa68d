//! Random grammars, with empty strings, cycles and crossed strings.

use std::cell::Cell;

use treefold::{ExpectedCounts, Forest, Grammar, Sentence};

use super::{assert_close, forest, mcfg, reference::Reference};
use crate::small_grammars::{Rule, Shape, all_strings, random_mcfg, random_rules};

const SHAPES: [Shape; 5] = [
    Shape { fanouts: [1, 1, 1], free: true },
    Shape { fanouts: [1, 2, 1], free: false },
    Shape { fanouts: [1, 2, 2], free: false },
    Shape { fanouts: [1, 2, 2], free: true },
    Shape { fanouts: [1, 1, 3], free: true },
];

/// For each shape. Set `TREEFOLD_SEEDS` for a longer run.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("TREEFOLD_SEEDS").map_or(6, |seeds| seeds.parse().unwrap())
}

struct Case<'c> {
    rules: &'c [Rule],
    grammar: &'c Grammar,
    words: &'c [&'static str],
    reference: Reference<'c>,
    context: String,
}

impl Case<'_> {
    /// A new one each time, so that no question leans on the answer to another.
    fn forest(&self) -> Forest {
        self.grammar.parser().parse_sentence(&Sentence::new(self.words)).unwrap()
    }
}

fn for_cases(check: impl Fn(&Case)) {
    let mut ambiguous = 0;
    for (shape, seed) in SHAPES.into_iter().flat_map(|shape| seeds().map(move |seed| (shape, seed))) {
        let (rules, text) = (&random_rules(seed, shape), random_mcfg(seed, shape));
        let grammar = &mcfg(&text);
        for words in &all_strings(if shape.free { 3 } else { 5 }) {
            let reference = Reference::parse(rules, words);
            ambiguous += usize::from(reference.count().is_none_or(|count| count > 1));
            check(&Case { rules, grammar, words, reference, context: format!("{words:?} in\n{text}") });
        }
    }
    assert!(ambiguous > 50, "only {ambiguous} strings are ambiguous");
}

#[test]
fn acceptance_counts_and_sums_are_the_references() {
    for_cases(|case @ Case { reference, context, .. }| {
        assert_eq!(case.forest().accepted().unwrap(), reference.count() != Some(0), "{context}");
        assert_eq!(case.forest().count().unwrap().to_u64(), reference.count(), "{context}");
        assert_close(case.forest().log_inside().unwrap(), reference.inside().ln(), context);
    });
}

#[test]
fn parses_are_the_enumerated_derivations_best_first() {
    for_cases(|case @ Case { reference, context, .. }| {
        let best = case.forest().log_best().unwrap();
        let least = if reference.count().is_some_and(|count| count < 500) { 0.0 } else { best.exp() / 300.0 };
        let (expected, mut parses) = (reference.derivations(least), case.forest().parses());
        assert_close(best, expected.first().map_or(0.0, |best| best.0).ln(), context);
        for (weight, rules) in expected.iter().take(500) {
            let parse = parses.next().unwrap_or_else(|| panic!("{rules:?} is missing: {context}")).unwrap();
            assert_close(parse.log_weight(), weight.ln(), context);
        }
        let next = parses.next().filter(|_| expected.len() <= 500);
        assert!(next.is_none_or(|parse| parse.unwrap().log_weight() < least.ln()), "{context}");
    });
}

#[test]
fn expected_counts_are_those_of_the_enumerated_derivations() {
    let through_cycles = Cell::new(0);
    for_cases(|case @ Case { rules, reference, context, .. }| {
        let (mut found, inside) = (vec![0.0; rules.len()], reference.inside());
        case.forest().expected_counts().unwrap().counts().for_each(|(rule, count)| found[rule] = count);
        if reference.count().is_some_and(|count| count < 500) {
            let mut expected = vec![0.0; rules.len()];
            for (weight, used) in reference.derivations(0.0) {
                used.into_iter().for_each(|rule| expected[rule] += weight / inside);
            }
            return found
                .iter()
                .zip(expected)
                .for_each(|(&found, expected)| assert_close(found, expected, context));
        }
        // Through a cycle, an expected count is the slope of the log sum against the rule's log weight.
        let (rule, step) = (case.words.len() * 2 % rules.len(), 1e-5_f64);
        let [less, more] = [-step, step].map(|step| {
            let mut rules = rules.to_vec();
            rules[rule].weight *= step.exp();
            reference.reweighted(&rules).inside().ln()
        });
        assert_close(found[rule], (more - less) / (2.0 * step), context);
        through_cycles.set(through_cycles.get() + usize::from(found[rule] > 0.0));
    });
    assert!(through_cycles.get() > 10, "only {} counts came through a cycle", through_cycles.get());
}

#[test]
fn a_forest_is_a_grammar_with_the_same_derivations() {
    for_cases(|case @ Case { reference, context, .. }| {
        if reference.count() != Some(0) {
            let text = case.forest().graph().unwrap().to_grammar().unwrap();
            let (written, rules) = (mcfg(&text), text.lines().filter(|line| line.contains('(')));
            assert_eq!(case.forest().size().unwrap().edges, rules.count() as u64, "{context}");
            let forest = written.parser().parse_sentence(&Sentence::new(case.words)).unwrap();
            assert_eq!(forest.count().unwrap().to_u64(), reference.count(), "{context}");
            assert_close(forest.log_inside().unwrap(), reference.inside().ln(), context);
        }
    });
}

/// Rows of one word, of two and of any number have kernels of their own, and long keys are hashed.
#[test]
fn answers_are_the_same_wherever_in_a_long_sentence_the_words_stand() {
    let mut accepted = 0;
    let padding = "%start T\nT(x y) <- P(x) S(y)\nP(x \"c\") <- P(x)\nP(\"c\")\n";
    for (shape, seed) in SHAPES.into_iter().flat_map(|shape| seeds().map(move |seed| (shape, seed))) {
        let text = random_mcfg(seed, shape);
        let (plain, padded) = (mcfg(&text), mcfg(&format!("{padding}{text}")));
        for line in all_strings(7).iter().skip(1).step_by(13).map(|words| words.concat()) {
            let (count, inside) =
                (forest(&plain, &line).count().unwrap(), forest(&plain, &line).log_inside().unwrap());
            accepted += usize::from(count.to_u64() != Some(0));
            for long in [1, 61, 125].map(|length| "c".repeat(length) + &line) {
                let context = format!("{long} in\n{text}");
                assert_eq!(padded.parser().recognize(&long).unwrap(), count.to_u64() != Some(0), "{context}");
                assert_eq!(forest(&padded, &long).count().unwrap(), count, "{context}");
                assert_close(forest(&padded, &long).log_inside().unwrap(), inside, &context);
            }
        }
    }
    assert!(accepted > 20, "only {accepted} strings are accepted");
}

/// Recognition applies adjunction to whole matrices of rows, and counting to one item at a time.
#[test]
fn recognition_agrees_with_counting_on_tree_adjoining_grammars() {
    let rules = [
        "A(x1 x2, y2 y1) <- A(x1, y1) B(x2, y2)",
        "B(x1 x2, y2 y1) <- B(x1, y1) A(x2, y2)",
        "B(x1 x2, y2 y1) <- A(x1, y1) A(x2, y2)",
        "A(x z, y) <- A(x, y) S(z)",
        "B(x, z y) <- B(x, y) S(z)",
        "B(x, y z) <- A(x, y) S(z)",
        "S(x z y) <- B(x, y) S(z)",
        "A(\"b\", \"b\" \"a\")",
    ];
    let (mut random, mut verdicts) = (fastrand::Rng::with_seed(1), [0, 0]);
    for _ in seeds() {
        let chosen = Vec::from_iter(rules.into_iter().filter(|_| random.u8(..3) > 0)).join("\n");
        let text = format!(
            "T(x y) <- P(x) S(y)\nP(x \"c\") <- P(x)\nP(\"c\")\nS(x y) <- A(x, y)\nS(\"a\")\nA(\"a\", \"b\")\nB(\"b\", \"a\")\n{chosen}"
        );
        let grammar = mcfg(&text);
        for padding in [1, 58].repeat(20) {
            let words: String = (0..random.usize(4..14)).map(|_| random.char('a'..='b')).collect();
            let line = "c".repeat(padding) + &words;
            let accepted = grammar.parser().recognize(&line).unwrap();
            assert_eq!(
                accepted,
                forest(&grammar, &line).count().unwrap().to_u64() != Some(0),
                "{line} in\n{text}"
            );
            verdicts[usize::from(accepted)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&strings| strings > 20), "{verdicts:?}");
}

/// Trains on sentences that all parse, checks each iteration, and gives the least weight above 0 that it met.
fn assert_training_is_sound(text: &str, corpus: &[Sentence], iterations: usize) -> f64 {
    let mut grammar = mcfg(text);
    let mut likelihoods = Vec::new();
    let mut least_weight = 1.0;
    for iteration in 0..iterations {
        let mut parser = grammar.parser();
        let mut counts = ExpectedCounts::default();
        for sentence in corpus {
            let own = parser.parse_sentence(sentence).unwrap().expected_counts();
            let own = own.unwrap_or_else(|error| panic!("iteration {iteration}: {error} in\n{text}"));
            assert!(own.counts().next().is_some(), "iteration {iteration} drops {sentence:?} in\n{text}");
            counts += &own;
        }
        likelihoods.push(counts.log_likelihood());
        grammar = grammar.reestimated(&counts, 0.0).unwrap();
        least_weight =
            grammar.weights().into_iter().filter(|&weight| weight > 0.0).fold(least_weight, f64::min);
    }
    assert!(likelihoods[1..].is_sorted_by(|a, b| *a <= b + 1e-9), "{likelihoods:?} in\n{text}");
    least_weight
}

#[test]
fn likelihood_never_falls_after_the_first_iteration() {
    let mut trained_on = 0;
    for (shape, seed) in SHAPES.into_iter().flat_map(|shape| seeds().map(move |seed| (shape, seed))) {
        let text = random_mcfg(seed, shape);
        let mut parser = mcfg(&text).parser();
        let sentences = all_strings(5).into_iter().rev().map(Sentence::new);
        let accepted =
            sentences.filter(|sentence| parser.parse_sentence(sentence).unwrap().accepted().unwrap());
        let corpus: Vec<Sentence> = accepted.step_by(2).take(3).collect();
        trained_on += corpus.len();
        assert_training_is_sound(&text, &corpus, 40);
    }
    assert!(trained_on > 30, "only {trained_on} sentences");
}

/// EM drives most weights of a full grammar toward 0, and sums out of the range of plain floats.
#[test]
fn long_training_loses_no_sentence_as_weights_vanish() {
    let mut vanished = 0;
    for seed in seeds() {
        let mut random = fastrand::Rng::with_seed(seed);
        let symbols = 3 + seed % 2;
        let mut text = String::new();
        for head in 0..symbols {
            for pair in 0..symbols * symbols {
                let [left, right] = [pair / symbols, pair % symbols];
                text += &format!("N{head}(x y) <- N{left}(x) N{right}(y) @ {}\n", random.f64());
            }
            text.extend(['a', 'b', 'c'].map(|word| format!("N{head}(\"{word}\") @ {}\n", random.f64())));
        }
        let sentence = |length| Sentence::new((0..length).map(|_| random.char('a'..='c').to_string()));
        let corpus: Vec<Sentence> = (2..7).map(sentence).collect();
        vanished += usize::from(assert_training_is_sound(&text, &corpus, 100) < 1e-200);
    }
    assert!(vanished > 2, "weights vanished in only {vanished} runs");
}
