//! A lattice has the derivations of all its paths.

use std::collections::BTreeSet;

use fastrand::Rng;
use treefold::{Error, Format, Grammar, Input, Lattice, LatticeArc, Limit, Limits, Tokens, TrainingOptions};

use super::{assert_close, assert_weights, forest, listed, nltk};
use crate::run::Folder;

/// From, to, word and weight.
type Arc<'w> = (usize, usize, Option<&'w str>, f64);

/// One path has `words`. The other arcs are random, empty or unknown.
fn random_arcs<'w>(random: &mut Rng, words: &'w [String]) -> Vec<Arc<'w>> {
    let mut arcs = Vec::new();
    for (from, word) in words.iter().enumerate() {
        arcs.push((from, from + 1, Some(word.as_str()), 0.1 + random.f64()));
        for _ in 0..2 {
            let word = [None, Some("a"), Some("b"), Some(word.as_str()), Some("?")][random.usize(..5)];
            arcs.push((from, random.usize(from + 1..=words.len().min(from + 2)), word, 0.1 + random.f64()));
        }
    }
    arcs
}

fn paths<'w>(arcs: &[Arc<'w>], from: usize, last: usize) -> Vec<(Vec<&'w str>, f64)> {
    let mut found = Vec::from_iter((from == last).then(|| (Vec::new(), 1.0)));
    for &(_, to, word, weight) in arcs.iter().filter(|arc| arc.0 == from) {
        let onwards = paths(arcs, to, last).into_iter();
        found.extend(onwards.map(|(words, rest)| (word.into_iter().chain(words).collect(), weight * rest)));
    }
    found
}

#[test]
fn a_lattice_has_the_derivations_of_its_paths() {
    let random = &mut Rng::with_seed(1);
    let mut with_several_strings = 0;
    for listed in listed::all() {
        let short =
            listed.derivations.iter().filter(|derivation| derivation.words.len() <= listed.longest.min(6));
        for chosen in random.choose_multiple(short, 4) {
            let last = chosen.words.len();
            let arcs = random_arcs(random, &chosen.words);
            let mut weights = Vec::new();
            let mut strings = BTreeSet::new();
            for (words, weight) in paths(&arcs, 0, last) {
                for derivation in listed.derivations.iter().filter(|derivation| derivation.words == words) {
                    weights.push(weight * derivation.weight);
                    strings.insert(derivation.words.clone());
                }
            }
            // The states' numbers must not matter.
            let renumbered = |state: usize| (state * 7 + 3) % 11;
            let given = arcs.iter().map(|&(from, to, word, weight)| {
                LatticeArc::new(renumbered(from), renumbered(to), word, weight.ln())
            });
            let input = Lattice::new(given, renumbered(0), &[(renumbered(last), 0.0)]).unwrap().into();
            let context = format!("{arcs:?} in\n{}", listed.text);
            assert_weights(&listed.grammar, &input, weights, &context);
            let parsed =
                forest(&listed.grammar, &input).parses().map(|parse| parse.unwrap().words().to_vec());
            assert_eq!(parsed.collect::<BTreeSet<_>>(), strings, "{context}");
            with_several_strings += usize::from(strings.len() > 1);
        }
    }
    assert!(with_several_strings > 20, "{with_several_strings}");
}

#[test]
fn a_lattice_is_not_parsed_path_by_path() {
    let text = format!("({})", "(('a',1,1),('b',1,1),),".repeat(70));
    let count = forest(&nltk("S -> 'a' S | 'b' S |"), &text.parse::<Lattice>().unwrap()).count().unwrap();
    assert_eq!(count.to_string(), (1u128 << 70).to_string());
}

#[test]
fn blanks_are_filled_in_on_either_side_of_a_pair() {
    let text = "[S] ||| [X,1] [X,2] ||| [X,2] [X,1]\n[X] ||| uno ||| one\n[X] ||| dos ||| two\n";
    let grammar = Grammar::from_text(text, Format::Hiero).unwrap();
    let input = grammar.with_blanks(&grammar.sentence("_ dos ||| _ one", Tokens::Auto), "_").unwrap();
    let forest = forest(&grammar, &input);
    let parse = forest.best().unwrap().unwrap();
    assert_eq!(forest.count().unwrap().to_u64(), Some(1));
    assert_eq!(parse.words(), ["uno", "dos"]);
    assert_eq!(parse.target().unwrap(), ["two", "one"]);
    let written = Grammar::from_text(&forest.graph().unwrap().to_grammar().unwrap(), Format::Hiero).unwrap();
    assert!(written.parser().recognize("uno dos ||| two one").unwrap());

    let source: Input = "((('uno',0.2,1),('dos',0.8,1),),(('uno',1,1),),)".parse::<Lattice>().unwrap().into();
    let translations = grammar.parser().translate_input(&source).unwrap();
    let best = translations.best().unwrap().unwrap();
    assert_eq!(best.target().unwrap(), ["one", "two"]);
    let written =
        Grammar::from_text(&translations.graph().unwrap().to_grammar().unwrap(), Format::Hiero).unwrap();
    assert_close(
        written.parser().parse("dos uno ||| one two").unwrap().log_inside().unwrap(),
        0.8f64.ln(),
        "graph",
    );
}

#[test]
fn a_blank_of_several_characters_stays_whole_and_many_meet_the_memory_limit() {
    let folder = Folder::with(&[("g.cfg", "S -> S S | 'a' | 'b'\n")]);
    assert_eq!(
        folder.run(&["count", "g.cfg", "--blank", "<mask>", "a<mask>", "--json"]).json()[0]["count"],
        "2"
    );
    let run = folder.run(&["count", "g.cfg", "--blank", "_", &"_".repeat(20_000), "--max-memory", "8M"]);
    assert!(run.status == 2 && run.stderr.contains("--max-memory"), "{}", run.stderr);
}

#[test]
fn a_final_cost_adds_no_state() {
    let lattice: Lattice = "0 1 a\n1 2 a\n1 1\n2 0.5".parse().unwrap();
    assert_eq!(lattice.last_state(), 2);
    let total = (-1f64).exp() + (-0.5f64).exp();
    assert_close(
        forest(&nltk("S -> 'a' | 'a' 'a'"), &lattice).log_inside().unwrap(),
        total.ln(),
        "both finals",
    );
}

#[test]
fn training_counts_each_path_by_its_weight() {
    let corpus = ["((('a',0.3,1),('b',0.1,1),),)".parse::<Lattice>().unwrap()];
    let mut options = TrainingOptions::default();
    options.iterations = 1;
    let weights = nltk("S -> 'a' | 'b'").train(&corpus, &options, &Limits::default()).unwrap().weights();
    assert_close(weights[0], 0.75, "a");
}

#[test]
fn a_blank_has_no_surprisal_of_its_own() {
    let grammar = nltk("S -> 'a' 'c' [0.2] | 'b' 'c' [0.3] | 'b' 'd' [0.5]");
    let input = grammar.with_blanks(&grammar.sentence("_ c", Tokens::Auto), "_").unwrap();
    let surprisal =
        grammar.predictor(&Limits::default()).unwrap().surprisal(&forest(&grammar, &input), 0).unwrap();
    assert_close(surprisal.bits[0].unwrap(), 0.0, "the blank");
    assert_close(surprisal.bits[1].unwrap(), 1.0, "c");
}

#[test]
fn a_long_run_of_empty_arcs_meets_the_memory_limit() {
    let lattice: Lattice = format!("({})", "(('a',1,1),('*EPS*',1,1),),".repeat(3000)).parse().unwrap();
    let mut limits = Limits::default();
    limits.memory = Some(4 << 20);
    let count = nltk("S -> 'a' S |")
        .parser()
        .with_limits(limits)
        .parse_input(&lattice.into())
        .and_then(|forest| forest.count());
    assert!(matches!(count, Err(Error::Limit(Limit::Memory(_)))));
}

#[test]
fn the_command_trains_on_lattices_and_shows_their_words() {
    let folder = Folder::with(&[("g.cfg", "S -> 'a' | 'b'\n")]);
    let lattices = "0 1 a 1\n0 1 b 2\n1\n\n((('b',1,1),),)\n";
    let parsed = folder.pipe(&["parse", "g.cfg", "--lattice", "--json"], lattices).json();
    assert_eq!(Vec::from_iter(parsed.iter().map(|line| line["parses"][0]["words"][0].clone())), ["a", "b"]);
    let trained = folder.pipe(&["train", "g.cfg", "--lattice", "--json", "-o", "new.cfg"], lattices).json();
    assert_eq!(trained[9]["parsed"], 2);
}
