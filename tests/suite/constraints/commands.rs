//! What the commands print, and how they end.

use serde_json::json;

use crate::run::Folder;

const TREES: &str = "(S (NP (D the) (N owl)) (VP (V hoots)))
(S (NP (D a) (N fox)) (VP (V sees) (NP (D the) (N owl))))
(S (NP (D the) (N fox)) (VP (V waits)))
";

fn folder() -> Folder {
    Folder::with(&[
        ("trees.mrg", TREES),
        ("object.mso", r#"exists x, y: label(x, "VP") and child2(x, y) and label(y, "NP")"#),
        ("typo.mso", r#"forall x: not label(x, "Alcie")"#),
        ("deep.mso", "exists x, y: child3(x, y)"),
        ("g.pcfg", "S -> 'owls' VP [1]\nVP -> 'hoot' [0.5] | 'see' NP [0.5]\nNP -> 'mice' [1]"),
    ])
}

#[test]
fn select_prints_the_trees_that_satisfy_the_formula() {
    let folder = folder();
    let run = folder.run(&["tree", "select", "object.mso", "-f", "trees.mrg"]);
    assert_eq!((run.status, run.stdout.trim_end()), (0, TREES.lines().nth(1).unwrap()));
    let run = folder.run(&["tree", "select", "object.mso", "(S a)", "--json"]);
    assert_eq!((run.status, run.json()), (1, vec![json!({ "holds": false, "tree": "(S a)" })]));
    let run = folder.run(&["tree", "select", "deep.mso", "-f", "trees.mrg"]);
    assert!(
        run.status == 2 && run.stderr.contains("deep.mso:1:14: error: `child3` needs dimension 3"),
        "{run:?}"
    );
}

#[test]
fn select_gives_each_warning_once() {
    let folder = Folder::with(&[("f.mso", r#"exists x: label(x, "S")"#), ("none", "")]);
    let run = folder.run(&["tree", "select", "f.mso", "-f", "none"]);
    assert_eq!(run.stderr.matches("warning: this file has no tree").count(), 1, "{run:?}");
}

#[test]
fn select_goes_on_after_a_tree_that_meets_a_limit() {
    let sets = Vec::from_iter((0..16).map(|number| format!("X{number}")));
    let parity = Vec::from_iter(sets.iter().map(|set| format!("(exists y: child2(x, y) and y in {set})")));
    let folder = Folder::with(&[(
        "f.mso",
        &format!("exists {}: forall x: {}", sets.join(", "), parity.join(" <-> ")),
    )]);
    let run = folder.run(&["tree", "select", "f.mso", "(S a b)", "(S a)", "--json", "--max-memory", "64K"]);
    assert_eq!((run.status, run.json().len()), (2, 2));
    assert!(run.json()[0]["holds"].is_null() && run.stderr.contains("tree 1: the memory limit"), "{run:?}");
}

#[test]
fn verify_shows_a_counterexample_and_warns_of_a_misspelt_label() {
    let folder = folder();
    let run = folder.run(&["verify", "g.pcfg", "object.mso", "--json"]);
    let counterexample = json!({ "text": "S(~,owls(VP(~,hoot),~))", "size": 4 });
    assert_eq!(
        (run.status, run.json()),
        (1, vec![json!({ "holds": false, "counterexample": counterexample })])
    );
    let run = folder.run(&["verify", "example:english", "typo.mso"]);
    assert!(run.status == 0 && run.stderr.contains("did you mean `Alice`?"), "{run:?}");
}

#[test]
fn restrict_takes_both_kinds_of_constraint() {
    let folder = folder();
    let run = folder.run(&[
        "restrict",
        "g.pcfg",
        "--where",
        "object.mso",
        "--matching",
        ".* mice",
        "-o",
        "kept.aut",
    ]);
    assert_eq!((run.status, &*run.stderr), (0, ""));
    let scores = folder.run(&["score", "kept.aut", "owls see mice", "owls hoot", "--json"]).json();
    assert_eq!((&scores[0]["log_inside"], &scores[1]["accepted"]), (&json!(0.5f64.ln()), &json!(false)));
    assert_eq!(folder.run(&["restrict", "g.pcfg"]).status, 2);

    let run = folder.run(&["restrict", "g.pcfg", "--matching", "owl .*", "-o", "none.mcfg"]);
    assert!(
        run.status == 0 && run.stderr.contains("did you mean `owls`?") && run.stderr.contains("no string"),
        "{run:?}"
    );
    assert_eq!(folder.run(&["check", "none.mcfg", "--json"]).json()[0]["empty"], true);
}

#[test]
fn a_treebank_grammar_keeps_its_trees_and_its_unseen_words() {
    let folder = folder();
    assert_eq!(folder.run(&["extract", "trees.mrg", "-o", "g.rules"]).status, 0);
    let parses = |grammar: &str, sentence: &str| folder.run(&["parse", grammar, sentence]).stdout;
    let weight = |grammar: &str, sentence: &str| folder.run(&["score", grammar, sentence]).stdout;
    for output in ["kept.mcfg", "kept.pcfg"] {
        let run = folder.run(&["restrict", "g.rules", "--matching", ". (vole | owl) . . .", "-o", output]);
        assert_eq!(run.status, 0, "{run:?}");
        for sentence in ["a vole sees the stoat", "the owl hunts a fox"] {
            assert!(parses(output, sentence).starts_with("(ROOT (S"));
            assert_eq!(weight(output, sentence), weight("g.rules", sentence));
        }
        assert!(parses(output, "a stoat sees the owl").starts_with("# rejected"));
    }
}
