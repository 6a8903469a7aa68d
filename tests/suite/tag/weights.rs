//! The weights of elementary trees, and the file beside the grammar that keeps them.

use treefold::{Format, Grammar};

use crate::run::Folder;

/// "n v n p n" attaches its last phrase to the noun or to the verb.
const ATTACHMENT: &str = "
tree clause: S { NP! VP { V+ NP! } }
tree noun: NP+
tree low: NP @NA { NP* P+ NP! }
tree high: VP @NA { VP* P+ NP! }
family with: { low, high }
word n: noun  word v: clause  word p: <with>";

#[track_caller]
fn assert_weighs(log_weight: f64, weight: f64) {
    assert!((log_weight.exp() - weight).abs() < 1e-9, "{} is not {weight}", log_weight.exp());
}

fn log_inside(grammar: &Grammar, sentence: &str) -> f64 {
    grammar.parser().parse(sentence).unwrap().log_inside().unwrap()
}

fn weighted() -> Grammar {
    let folder =
        Folder::with(&[("g.tag", ATTACHMENT), ("g.tag.weights", "# a comment\nnoun 0.5\nlow 2\nhigh 6")]);
    Grammar::open(folder.path("g.tag")).unwrap()
}

#[test]
fn a_derivation_weighs_the_product_of_its_trees() {
    let forest = weighted().parser().parse("n v n p n").unwrap();
    let parses: Vec<_> = forest.parses().map(Result::unwrap).collect();
    assert!(parses[0].derivation_tree().unwrap().to_string().contains("high@2"));
    assert_weighs(parses[0].log_weight(), 6.0 / 8.0);
    assert_weighs(parses[1].log_weight(), 2.0 / 8.0);
    assert_weighs(forest.log_inside().unwrap(), 1.0);
}

#[test]
fn expected_counts_are_numbered_as_the_trees_are() {
    let counts = weighted().parser().parse("n v n p n").unwrap().expected_counts().unwrap();
    let rounded: Vec<String> = counts.counts().map(|(tree, count)| format!("{tree}:{count:.2}")).collect();
    assert_eq!(rounded, ["0:1.00", "1:3.00", "2:0.25", "3:0.75"]);
}

#[test]
fn weights_outlast_a_snapshot_and_a_conversion() {
    let grammar = weighted();
    let converted = |format| Grammar::from_text(grammar.convert(format).unwrap().main(), format).unwrap();
    let restored = Grammar::from_snapshot(&grammar.snapshot()).unwrap();
    for other in [restored, converted(Format::Aut), converted(Format::Mcfg)] {
        assert_weighs(log_inside(&other, "n p n v n"), 2.0 / 8.0);
    }
}

#[test]
fn trained_weights_outlast_a_snapshot() {
    let grammar = weighted();
    let counts = grammar.parser().parse("n v n p n").unwrap().expected_counts().unwrap();
    let trained = grammar.reestimated(&counts, 0.0).unwrap();
    assert_weighs(log_inside(&Grammar::from_snapshot(&trained.snapshot()).unwrap(), "n v n p n"), 2.0);
}

#[test]
fn a_trained_copy_in_another_folder_finds_what_it_includes() {
    let folder = Folder::with(&[
        ("g/main.tag", "#include 'trees.tag'\nword a: short  word b: long"),
        ("g/trees.tag", "tree short: S+  tree long: S { A+ S! }"),
        ("corpus", "a\nb a\na\n"),
        ("out/empty", ""),
    ]);
    for output in ["out/trained.tag", "g/trained.tag"] {
        let run = folder.run(&["train", "g/main.tag", "-f", "corpus", "-o", output]);
        assert_eq!(run.status, 0, "{run:?}");
        assert_eq!(folder.read(&format!("{output}.weights")), "short\t0.75\nlong\t0.25\n");
        assert_weighs(log_inside(&Grammar::open(folder.path(output)).unwrap(), "b a"), 0.75 * 0.25);
    }
    assert_eq!(folder.read("g/trained.tag"), folder.read("g/main.tag"));
}

#[test]
fn a_rule_is_named_by_its_text() {
    let folder = Folder::with(&[
        ("g.fcfg", "S[N=?n] -> A[N=?n] | A[N=?n] 'b'\nA[N=1] -> 'a'"),
        ("other", "S[N=?n]  ->  A[N=?n] 'b'  0.25"),
    ]);
    let answers = folder.run(&["score", "g.fcfg", "--weights", "other", "--json", "a", "a b"]).json();
    assert_weighs(answers[0]["log_inside"].as_f64().unwrap(), 1.0);
    assert_weighs(answers[1]["log_inside"].as_f64().unwrap(), 0.25);
}

#[test]
fn mistakes_in_the_weights_are_located() {
    let weights = "noun 0.5\nnoun 0.5\nverb 1\nlow -1\nhigh\nclause heavy";
    let folder = Folder::with(&[("g.tag", ATTACHMENT), ("g.tag.weights", weights)]);
    insta::assert_snapshot!(folder.run(&["score", "g.tag", "n v n"]).stderr);
}
