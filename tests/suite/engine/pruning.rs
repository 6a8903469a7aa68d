//! Coarse-to-fine parsing, held against the exact answers.

use std::collections::BTreeMap;

use treefold::{Forest, Format, Grammar};

use crate::run::Folder;

/// With states, gaps, long rules, words among children, and unary cycles.
fn random_grammar(random: &mut fastrand::Rng) -> String {
    const SHAPES: [&str; 11] = [
        "A(x y) <- A(x) B(y)",
        "B(y x) <- A(x) B(y)",
        "A(x y z) <- B(x) A(y) B(z)",
        "B(x \"a\" y) <- A(x) A(y)",
        "A(x) <- B(x)",
        "B(x) <- A(x)",
        "G(x, y) <- A(x) B(y)",
        "G(x z, y \"b\") <- G(x, y) A(z)",
        "G(x z, w y) <- G(x, y) G(z, w)",
        "A(x z y) <- G(x, y) B(z)",
        "B(x y) <- G(x, y)",
    ];
    let mut lines = vec!["S(x) <- A^0(x)".to_owned()];
    let words = ["A(\"a\")", "A(\"b\")", "B(\"a\")", "B(\"b\")"];
    for shape in SHAPES.iter().chain(&words).flat_map(|shape| [shape; 2]) {
        let with_state = |symbol: char| match symbol {
            'A' | 'B' | 'G' => format!("{symbol}^{}", random.u8(0..2)),
            _ => symbol.into(),
        };
        let rule: String = shape.chars().map(with_state).collect();
        lines.push(format!("{rule} @ {}", f64::from(random.u8(1..20)) / 64.0));
    }
    lines.join("\n")
}

fn nodes(forest: &Forest) -> BTreeMap<String, f64> {
    let found = forest.marginals().unwrap().constituents(0.0).into_iter();
    found.map(|node| (format!("{} {:?}", node.label, node.spans), node.probability)).collect()
}

#[test]
fn a_low_threshold_changes_nothing_and_a_high_one_rejects_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    let mut lighter = 0;
    for _ in 0..25 {
        let text = random_grammar(&mut random);
        let grammar = Grammar::from_text(&text, Format::Mcfg).unwrap();
        for length in 1..=5 {
            let line: String = (0..length).map(|_| if random.bool() { 'a' } else { 'b' }).collect();
            let parse = |threshold| grammar.parser().with_pruning(threshold).unwrap().parse(&line).unwrap();
            let [exact, low, high] = [0.0, 1e-30, 0.3].map(parse);
            assert_eq!(low.accepted().unwrap(), exact.accepted().unwrap(), "{line}\n{text}");
            assert_eq!(high.best().unwrap().is_some(), exact.accepted().unwrap(), "{line}\n{text}");
            if !exact.accepted().unwrap() {
                continue;
            }
            accepted += 1;
            assert!(low.is_pruned() && !exact.is_pruned());
            let inside = exact.log_inside().unwrap();
            assert!((low.log_inside().unwrap() - inside).abs() < 1e-6, "{line}\n{text}");
            assert!(high.log_inside().unwrap() < inside + 1e-6);
            lighter += usize::from(high.log_inside().unwrap() < inside - 1e-3);

            let found = nodes(&low);
            for (node, probability) in nodes(&exact) {
                assert!(
                    (found.get(&node).unwrap_or(&0.0) - probability).abs() < 1e-6,
                    "{node}: {line}\n{text}"
                );
            }
            let best = low.best().unwrap().unwrap();
            let ties = exact
                .parses()
                .map(Result::unwrap)
                .take_while(|it| it.log_weight() > best.log_weight() - 1e-9);
            assert!(ties.map(|parse| parse.tree()).any(|tree| tree == best.tree()), "{line}\n{text}");
            assert!((best.log_weight() - exact.log_best().unwrap()).abs() < 1e-9);
        }
    }
    assert!(accepted > 50 && lighter > 20, "{accepted} {lighter}");
}

#[test]
fn the_threshold_is_lowered_until_a_parse_is_left() {
    // Without its states the grammar prefers `A` by far, but only `B` fits both words.
    let text = "S -> A^1 A^1 [0.5] | A^2 A^2 [0.499] | B B [0.001]\nA^1 -> 'a' [1]\nA^2 -> 'b' [1]\nB -> 'a' [0.5] | 'b' [0.5]";
    let grammar = Grammar::from_text(text, Format::Nltk).unwrap();
    let forest = grammar.parser().with_pruning(0.01).unwrap().parse("a b").unwrap();
    assert!(forest.is_pruned());
    assert_eq!(forest.best().unwrap().unwrap().tree().to_string(), "(S (B a) (B b))");
}

#[test]
fn the_spans_of_an_item_with_a_gap_must_be_likely_together() {
    let text = "S(x y z) <- A(x) A(y) A(z) @ 0.998\nS(x y z) <- G(x, z) A(y) @ 0.002\nG(x, y) <- A(x) A(y)\nA(\"a\")";
    let grammar = Grammar::from_text(text, Format::Mcfg).unwrap();
    // Each span of `G` has 0.002, so the item is taken to have 100 × 0.002 × 0.002.
    for (threshold, parses) in [(0.001, 1), (0.0003, 2)] {
        let forest = grammar.parser().with_pruning(threshold).unwrap().parse("aaa").unwrap();
        assert_eq!(forest.count().unwrap().to_u64(), Some(parses));
    }
}

#[test]
fn a_long_sentence_stays_in_range() {
    let grammar = Grammar::from_text("S -> 'a' S [0.001] | 'b' [0.999]", Format::Nltk).unwrap();
    let forest = grammar.parser().with_pruning(0.01).unwrap().parse(&("a".repeat(300) + "b")).unwrap();
    assert!(forest.is_pruned());
    assert!((forest.log_inside().unwrap() - 300.0 * 0.001f64.ln() - 0.999f64.ln()).abs() < 1e-4);
}

#[test]
fn what_cannot_be_pruned_is_parsed_exactly() {
    let empty = Grammar::from_text("S -> 'a' S |", Format::Nltk).unwrap();
    let divergent = Grammar::from_text("S -> S | 'a' 'a'", Format::Nltk).unwrap();
    let tiny_weight = Grammar::from_text("S -> 'a' 'a' [1e-60]", Format::Nltk).unwrap();
    let long_rule = Grammar::from_text(&format!("S ->{}", " 'a'".repeat(257)), Format::Nltk).unwrap();
    let long_line = "a".repeat(257);
    let automaton = Grammar::example("3d").unwrap();
    for (grammar, line) in [
        (empty, "aa"),
        (divergent, "aa"),
        (tiny_weight, "aa"),
        (long_rule, long_line.as_str()),
        (automaton, "e"),
    ] {
        let forest = grammar.parser().with_pruning(0.5).unwrap().parse(line).unwrap();
        assert!(!forest.is_pruned() && forest.accepted().unwrap());
    }
}

#[test]
fn the_grammars_of_an_ensemble_have_equal_votes_on_the_expected_tree() {
    // The first gives the sentence nearly all its weight, and is unsure. The second is sure.
    let rules = "ROOT ROOT|<grammar>^<0> 0 1\nROOT ROOT|<grammar>^<1> 0 1
        ROOT|<grammar>^<0> X^<0> 0 6\nROOT|<grammar>^<0> Y^<0> 0 4\nROOT|<grammar>^<1> Y^<1> 0 1
        X^<0> T^<0> T^<0> 01 1\nY^<0> T^<0> T^<0> 01 1\nY^<1> T^<1> T^<1> 01 1";
    let folder = Folder::with(&[("g.rules", rules), ("g.lex", "a\tT^<0> 1\tT^<1> 1\nb\tT^<1> 99")]);
    let tree = |more: &[&str]| {
        folder.run(&[&["parse", "g.rules", "a a", "--expected", "--brackets"], more].concat()).stdout
    };
    assert_eq!(tree(&[]), "(ROOT (X (T a) (T a)))\n");
    assert_eq!(tree(&["--prune"]), "(ROOT (Y (T a) (T a)))\n");
}

#[test]
fn json_says_when_pruning_was_asked_for() {
    let folder = Folder::with(&[("g.pcfg", "S -> S S [0.4] | 'a' 'b' [0.6]")]);
    for command in ["parse", "marginals", "score"] {
        let run =
            |more: &[&str]| folder.run(&[&[command, "g.pcfg", "abab", "ba", "--json"], more].concat()).json();
        let pruned = run(&["--prune"]);
        assert_eq!(
            [&pruned[0]["pruned"], &pruned[0]["accepted"], &pruned[1]["accepted"]],
            [true, true, false]
        );
        assert!(run(&[])[0].get("pruned").is_none());
    }
    assert!(
        folder.run(&["parse", "g.pcfg", "--prune", "abab"]).stderr.contains("put --prune after the strings")
    );
}
