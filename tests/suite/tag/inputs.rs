//! Lattices, blanks, supertags and marginals, where the input's words choose the rules.

use serde_json::{Value, json};

use crate::run::Folder;

const TAG: &str = "
family verb: { intransitive, transitive }
tree intransitive: S { NP! [num=?n] VP { V+ [num=?n] } }
tree transitive:   S { NP! [num=?n] VP { V+ [num=?n] NP! } }
tree noun: NP [] [num=?n] { N+ [num=?n] }
tree low:  NP [] [num=?n] { NP* [num=?n] P+ NP! }
tree high: VP @NA { VP* P+ NP! }
word owl: noun [num=sg]      word owls: noun [num=pl]
word sees: <verb> [num=sg]   word see: <verb> [num=pl]
word with: low               word with: high";

const FCFG: &str = "S -> N[NUM=?n] V[NUM=?n]
N[NUM=sg] -> 'owl'
N[NUM=pl] -> 'owls'
V[NUM=sg] -> 'sees'
V[NUM=pl] -> 'see'";

/// What `command` answers for one input. The tree `high` weighs 3.
fn answer(command: &str, grammar: &str, arguments: &[&str]) -> Value {
    let folder = Folder::with(&[("g.tag", TAG), ("g.tag.weights", "high 3"), ("g.fcfg", FCFG)]);
    let run = folder.run(&[&[command, grammar, "--json"], arguments].concat());
    run.json().pop().unwrap_or_else(|| panic!("{run:?}"))
}

#[track_caller]
fn assert_total(answer: &Value, weight: f64) {
    let total = answer["log_inside"].as_f64().unwrap_or_else(|| panic!("{answer}")).exp();
    assert!((total - weight).abs() < 1e-9, "{total} is not {weight}");
}

#[test]
fn only_the_paths_that_agree_add_to_a_lattices_weight() {
    let lattice = "((('owl',0.5,1),('owls',0.25,1),),(('*EPS*',1,1),),(('sees',0.5,1),('see',2,1),),)";
    for grammar in ["g.tag", "g.fcfg"] {
        assert_total(&answer("score", grammar, &["--lattice", lattice]), 0.5 * 0.5 + 0.25 * 2.0);
    }
}

#[test]
fn a_blank_is_filled_by_a_word_that_agrees() {
    for grammar in ["g.tag", "g.fcfg"] {
        let parses = &answer("parse", grammar, &["--blank", "_", "owls _", "--all"])["parses"];
        assert_eq!(parses.as_array().unwrap().len(), 1);
        assert_eq!(parses[0]["words"], json!(["owls", "see"]));
    }
}

#[test]
fn a_supertag_chooses_a_tree_and_its_score_replaces_the_trees_weight() {
    let words = ["owl", "sees", "owls", "with", "owl"];
    for (tags, weight) in [(json!(null), 4.0), (json!({"high": 0}), 1.0), (json!({"low": 2f64.ln()}), 2.0)] {
        let input = json!({"words": words, "tags": [null, null, null, tags, null]}).to_string();
        assert_total(&answer("score", "g.tag", &["--scored", &input]), weight);
    }
}

#[test]
fn a_tagged_word_keeps_its_features_and_need_not_be_known() {
    for (grammar, tag) in [("g.tag", "verb"), ("g.fcfg", "V")] {
        for (verb, count) in [("sees", "1"), ("see", "0"), ("hoots", "1")] {
            let input = json!({"words": ["owl", verb], "tags": [null, {tag: 0}]}).to_string();
            assert_eq!(answer("count", grammar, &["--scored", &input])["count"], count, "{grammar} {verb}");
        }
    }
}

#[test]
fn marginals_name_elementary_trees_with_their_own_words() {
    let answer = answer("marginals", "g.tag", &["owl sees owls with owl"]);
    let constituents = answer["constituents"].as_array().unwrap();
    let high = constituents.iter().find(|constituent| constituent["label"] == "high").unwrap();
    assert_eq!(high["spans"], json!([[3, 5]]));
    assert!((high["probability"].as_f64().unwrap() - 0.75).abs() < 1e-9, "{high}");
}

#[test]
fn agreement_leaves_no_surprise_in_the_verb() {
    let bits = &answer("surprisal", "g.fcfg", &["owls see"])["surprisal"];
    assert!(
        (bits[0].as_f64().unwrap() - 1.0).abs() < 1e-9 && bits[1].as_f64().unwrap().abs() < 1e-9,
        "{bits}"
    );
}
