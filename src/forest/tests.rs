//! Holds the ways to fill a chart against each other. Which one an input takes cannot be seen from outside.

use std::sync::Arc;

use super::{Model, Packed, Ranking};
use crate::{
    Format, Grammar, Limits,
    chart::{Route, Scratch, Wanted},
    compile::{Sides, Terminal},
    limits::Budget,
    rules::ProductionId,
    seeds::{ChartInput, InputArc, LabelId, Reading, SpanScores},
    values::Best,
    weight::Weight,
};

#[path = "../../tests/suite/small_grammars.rs"]
mod small_grammars;

#[path = "../../tests/suite/engine/reference.rs"]
#[expect(dead_code, reason = "the integration tests use the rest")]
mod reference;

use reference::Reference;
use small_grammars::{Rule, Shape, all_strings, random_mcfg, random_rules};

const SHAPES: [Shape; 4] = [
    Shape { fanouts: [1, 1, 1], free: true },
    Shape { fanouts: [1, 2, 2], free: false },
    Shape { fanouts: [1, 2, 1], free: true },
    Shape { fanouts: [1, 1, 3], free: true },
];

fn budget() -> Budget {
    Budget::start(&Limits::default())
}

fn model(text: &str) -> Arc<Model> {
    let lowered = Grammar::from_text(text, Format::Mcfg).unwrap().lowered().unwrap().clone();
    Arc::new(Model::new(Arc::new(lowered), Sides::All, &budget()).unwrap())
}

fn terminal(model: &Model, word: &str) -> Option<Terminal> {
    model.rules().word(word).map(|word| Terminal::of(word, 0))
}

fn sentence(model: &Model, words: &[&str]) -> ChartInput {
    ChartInput::sentence(&model.compiled, words.iter().map(|word| terminal(model, word)))
}

/// Has empty arcs, arcs that skip states, and scores that raise, lower and forbid.
fn scored_lattice(model: &Arc<Model>, random: &mut fastrand::Rng) -> ChartInput {
    let last = random.u32(1..6);
    let mut arcs = Vec::new();
    for from in (0..last).flat_map(|from| [from; 3]) {
        let word = terminal(model, ["a", "b", "a", "b", ""][random.usize(..5)]);
        let to = last.min(from + 1 + u32::from(random.u8(..4) == 0));
        arcs.push(InputArc { from, to, reading: word.map(Reading::Word), weight: Weight::new(random.f64()) });
    }
    let mut input =
        ChartInput::lattice(arcs.into(), last as usize, &|word| model.relation_of(word), &budget()).unwrap();
    let (_, labels) = model.labelled(&budget()).unwrap();
    let mut scores = SpanScores::new(Arc::clone(&labels.of_relations), 0..u32::MAX);
    for _ in 0..random.usize(..12) {
        let start = random.u32(..last);
        let factor = (random.u8(..4) > 0).then(|| Weight::new(1.3 * random.f64()));
        scores.multiply(LabelId::new(random.usize(..3)), start..random.u32(start + 1..=last), factor);
    }
    input.scores = Some(Arc::new(scores));
    input
}

/// Every number that a chart gives, each under a name that does not depend on the order in which it was found.
fn answers(packed: &Packed) -> Vec<(String, f64)> {
    let scratch = &mut Scratch::default();
    let budget = &budget();
    let Some(count) = packed.count(scratch, budget).unwrap() else {
        assert!(!packed.accepted(scratch, budget).unwrap());
        return Vec::new();
    };
    assert!(packed.accepted(scratch, budget).unwrap());
    let mut answers = std::collections::BTreeMap::from([(format!("count {count}"), 0.0)]);
    let mut add = |name: String, value: f64| *answers.entry(name).or_default() += value;
    add("inside".into(), packed.inside(scratch, budget).unwrap().unwrap().ln());
    add(format!("size {:?}", packed.size(scratch, budget).unwrap()), 0.0);
    let mut ranking = Ranking::new(packed, scratch, budget).unwrap().unwrap();
    for rank in 0..6 {
        ranking.next(packed, scratch, budget).unwrap().inspect(|parse| add(format!("parse {rank}"), parse.1));
    }
    for (production, count) in packed.expected(scratch, budget).unwrap().unwrap().counts {
        add(format!("{production:?}"), count);
    }
    let (posteriors, _) = packed.marginals(scratch, budget).unwrap().unwrap();
    posteriors.nodes(0.0).for_each(|(label, runs, expected)| add(format!("{label:?} {runs:?}"), expected));
    posteriors.arcs.iter().enumerate().for_each(|(arc, &expected)| add(format!("arc {arc}"), expected));
    answers.into_iter().collect()
}

/// Gives whether the input parses.
fn assert_sweeps_agree(model: &Arc<Model>, input: ChartInput, context: &str) -> bool {
    let scratch = &mut Scratch::default();
    let input = Arc::new(input);
    let packed = |route| Packed { model: Arc::clone(model), input: Arc::clone(&input), route };
    let Some(diagonals) = Route::by_diagonals(&model.compiled, &input, scratch) else { return false };
    let by_diagonals = answers(&packed(diagonals));
    let by_rows = answers(&packed(Route::by_rows(&model.compiled, &input, Wanted::Parses, scratch)));
    assert_eq!(by_rows.len(), by_diagonals.len(), "{by_rows:?} {by_diagonals:?} {context}");
    for (row, diagonal) in by_rows.iter().zip(&by_diagonals) {
        let is_close = row.1 == diagonal.1 || (row.1 - diagonal.1).abs() < 1e-9;
        assert!(row.0 == diagonal.0 && is_close, "{row:?} is not {diagonal:?}: {context}");
    }
    !by_rows.is_empty()
}

#[test]
fn diagonals_agree_with_rows_on_sentences_and_scored_lattices() {
    let mut accepted = [0, 0];
    for (shape, seed) in SHAPES.into_iter().flat_map(|shape| (0..10).map(move |seed| (shape, seed))) {
        let text = random_mcfg(seed, shape);
        let model = model(&text);
        for words in all_strings(6).iter().step_by(5) {
            let input = sentence(&model, words);
            accepted[0] += usize::from(assert_sweeps_agree(&model, input, &format!("{words:?}\n{text}")));
        }
        let random = &mut fastrand::Rng::with_seed(seed);
        for _ in 0..6 {
            let input = scored_lattice(&model, random);
            let context = format!("{input:?}\n{text}");
            accepted[1] += usize::from(assert_sweeps_agree(&model, input, &context));
        }
    }
    assert!(accepted.iter().all(|&inputs| inputs > 60), "{accepted:?}");
}

/// The sentence by rows, and by diagonals if they can take it.
fn by_each_route(model: &Arc<Model>, words: &[&str]) -> Vec<Packed> {
    let scratch = &mut Scratch::default();
    let input = Arc::new(sentence(model, words));
    let rows = Route::by_rows(&model.compiled, &input, Wanted::Parses, scratch);
    let diagonals = Route::by_diagonals(&model.compiled, &input, scratch);
    let packed = |route| Packed { model: Arc::clone(model), input: Arc::clone(&input), route };
    std::iter::once(rows).chain(diagonals).map(packed).collect()
}

#[test]
fn each_route_gives_the_references_answers() {
    let scratch = &mut Scratch::default();
    let budget = &budget();
    let mut accepted = [0, 0];
    for (shape, seed) in SHAPES.into_iter().flat_map(|shape| (10..16).map(move |seed| (shape, seed))) {
        let rules = random_rules(seed, shape);
        let text = random_mcfg(seed, shape);
        let model = model(&text);
        for words in &all_strings(if shape.free { 3 } else { 5 }) {
            let reference = Reference::parse(&rules, words);
            for packed in by_each_route(&model, words) {
                let context = format!("{words:?}, diagonals: {}\n{text}", packed.route.takes_diagonals());
                let count = packed.count(scratch, budget).unwrap().map_or(Some(0), |count| count.to_u64());
                assert_eq!(count, reference.count(), "{context}");
                assert_eq!(packed.accepted(scratch, budget).unwrap(), count != Some(0), "{context}");
                let Some(inside) = packed.inside(scratch, budget).unwrap() else { continue };
                assert!((inside.ln() - reference.inside().ln()).abs() < 1e-7, "{context}");
                let best = packed.log_best(scratch, budget).unwrap().unwrap();
                assert!((best - reference.derivations(best.exp() / 2.0)[0].0.ln()).abs() < 1e-9, "{context}");
                accepted[usize::from(packed.route.takes_diagonals())] += 1;
            }
        }
    }
    assert!(accepted.iter().all(|&inputs| inputs > 60), "{accepted:?}");
}

/// Long training leaves such weights. However small they are, the rules that are expected must spell the sentence.
#[test]
fn each_route_has_expected_counts_under_vanishing_weights() {
    let scratch = &mut Scratch::default();
    let mut beyond_floats = [0, 0];
    for (shape, seed) in SHAPES.into_iter().flat_map(|shape| (0..12).map(move |seed| (shape, seed))) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut rules = random_rules(seed, shape);
        rules.iter_mut().for_each(|rule| rule.weight *= [1.0, 1e-40, 1e-80, 1e-300][random.usize(..4)]);
        let text: String = rules.iter().map(Rule::to_string).collect();
        let model = model(&text);
        for words in all_strings(5).iter().step_by(3) {
            let mut insides = Vec::new();
            for packed in by_each_route(&model, words) {
                let Some(expected) = packed.expected(scratch, &budget()).unwrap() else { continue };
                let words_of =
                    |production: ProductionId| model.rules().rules[production.index()].words().count();
                let spelt: f64 =
                    expected.counts.iter().map(|&(rule, uses)| uses * words_of(rule) as f64).sum();
                assert!((spelt - words.len() as f64).abs() < 1e-9, "{spelt} words for {words:?}\n{text}");
                insides.push(expected.inside.ln());
                beyond_floats[usize::from(packed.route.takes_diagonals())] +=
                    usize::from(expected.inside.to_f64() == 0.0);
            }
            assert!(insides.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 1e-9), "{words:?}\n{text}");
        }
    }
    assert!(beyond_floats.iter().all(|&inputs| inputs > 20), "{beyond_floats:?}");
}

/// Each `#` in a pattern becomes a digit, and each pattern is used once for each head.
fn many_symbols(patterns: &[&str], random: &mut fastrand::Rng) -> String {
    let mut text = String::from("S(x) <- S0(x)\n");
    for pattern in patterns {
        for head in '0'..'6' {
            let rule = pattern.replacen('#', &head.to_string(), 1);
            text.extend(rule.chars().map(|c| if c == '#' { random.char('0'..'6') } else { c }));
            let rarity = if pattern.starts_with('A') { 3.0 } else { 1.0 };
            text += &format!(" @ {}\n", (-rarity - 8.0 * random.f64()).exp());
        }
    }
    text
}

#[test]
fn many_symbols_take_the_diagonals_which_agree_across_windows() {
    let random = &mut fastrand::Rng::with_seed(1);
    let mut text = many_symbols(&["S#(x) <- S#(x)", "S#(\"a\")", "S#(x y) <- S#(x) B(y)"], random);
    // Pairs that have the same five parents, so that rules are applied as a matrix.
    let pairs = [["S0", "B"], ["S1", "B"], ["B", "S2"], ["B", "S3"], ["B", "B"], ["S4", "S5"], ["S5", "S1"]];
    for (parent, [left, right]) in (0..5).flat_map(|parent| pairs.map(|pair| (parent, pair))) {
        text += &format!("S{parent}(x y) <- {left}(x) {right}(y) @ {}\n", random.f64());
    }
    let model = model(&(text + "B(\"b\")\nB(\"a\") @ 0.5\nB(x y) <- B(x) B(y) @ 0.1\n"));
    let words: Vec<&str> = (0..53).map(|_| ["a", "b"][random.usize(..2)]).collect();
    let packed = Packed::new(Arc::clone(&model), sentence(&model, &words), &mut Scratch::default());
    packed.inside(&mut Scratch::default(), &budget()).unwrap();
    assert!(packed.route.takes_diagonals());
    assert!(assert_sweeps_agree(&model, sentence(&model, &words), "53 words"));
}

#[test]
fn pruning_finds_the_best_parse_and_repeats_none() {
    let patterns = [
        "S#(x y) <- S#(x) S#(y)",
        "S#(x y) <- S#(x) S#(y)",
        "S#(x z y) <- A#(x, y) S#(z)",
        "A#(x, y) <- S#(x) S#(y)",
        "A#(y, x z) <- A#(x, y) S#(z)",
        "S#(\"a\")",
        "S#(\"b\")",
    ];
    let scratch = &mut Scratch::default();
    let budget = &budget();
    let mut pruned = 0;
    for seed in 0..4 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let model = model(&many_symbols(&patterns, random));
        let words: Vec<&str> = (0..20).map(|_| ["a", "b"][random.usize(..2)]).collect();
        // Only rows are pruned, and only if the sentence is long enough for them to prove slow.
        let input = Arc::new(sentence(&model, &words));
        let route = Route::by_rows(&model.compiled, &input, Wanted::Parses, scratch);
        let packed = Packed { model: Arc::clone(&model), input, route };
        let best = packed.best_chart(scratch, budget).unwrap();
        pruned += usize::from(best.is_pruned);
        let whole = packed.parse::<Best>(scratch, budget).unwrap().unwrap();
        assert!((best.parsed.unwrap().value().0 - whole.value().0).abs() < 1e-9, "seed {seed}");

        let mut unpruned = Model::new(Arc::clone(&model.lowered), Sides::All, budget).unwrap();
        unpruned.may_prune = false;
        let unpruned = Packed::new(Arc::new(unpruned), sentence(&model, &words), scratch);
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
