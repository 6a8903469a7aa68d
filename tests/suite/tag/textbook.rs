//! tulipac files without a lexicon.

use treefold::{Format, Grammar};

use super::{counts, trees};

const ADVERBS: &str = "
tree sleeps: S { NP↓ VP { V { sleeps } } }
tree sees:   S { NP! VP { V { 'sees' } NP↓ } }
tree ada:    NP { Ada }
tree often:  VP { Adv { often } VP* }";

fn read(text: &str) -> Grammar {
    Grammar::from_text(text, Format::Tulipac).unwrap()
}

#[test]
fn leaves_are_words_and_both_marks_substitute() {
    let grammar = read(ADVERBS);
    assert!(grammar.warnings().is_empty(), "{:?}", grammar.warnings());
    assert_eq!(counts(&grammar, &["Ada sleeps", "Ada often often sees Ada", "Ada sees"]), "1 1 0");
    assert_eq!(trees(&grammar, "Ada often sleeps"), ["(S (NP Ada) (VP (Adv often) (VP (V sleeps))))"]);
}

#[test]
fn epsilon_is_empty_and_an_adjunction_can_be_demanded() {
    let more = "tree more: S @NA { a S { b S* c } }";
    let strings = ["\"\"", "abc", "aabbcc", "abcabc"];
    assert_eq!(counts(&read(&format!("tree empty: S {{ ε }} {more}")), &strings), "1 1 1 0");
    assert_eq!(counts(&read(&format!("tree empty: S @OA {{ ε }} {more}")), &strings), "0 1 1 0");
}

#[test]
fn a_leaf_that_lacks_its_mark_is_pointed_out() {
    let grammar = read("tree sleeps: S { NP sleeps }  tree ada: NP { Ada }");
    assert!(grammar.warnings()[0].message().contains("write `NP↓` to substitute here"));
}

#[test]
fn trees_in_other_notations_are_told_the_fix() {
    for (text, fix) in [
        ("tree a: (S NP↓ (VP x))", "in braces"),
        ("tree a: S(NP↓, x)", "in braces"),
        ("tree a: [S x]", "in braces"),
        ("tree a: S NP↓ x", "in braces"),
        ("tree a: S { 'x', 'y' }", "only spaces"),
        ("tree a: S { VP { x }\ntree b: S { y }", "2:1: error: the tree before this lacks a `}`"),
    ] {
        let error = Grammar::from_text(text, Format::Tulipac).err().unwrap().to_string();
        assert!(error.contains(fix), "{error}");
    }
}

#[test]
fn an_unused_tree_is_not_blamed_on_features_that_are_not_there() {
    let warnings = read("tree a: S { x }  tree b: NP { y }").check().unwrap().warnings;
    assert_eq!(warnings[0].message(), "tree `b` is unreachable or unproductive: no derivation uses it");
}

#[test]
fn auxiliary_trees_alone_are_told_what_they_lack() {
    assert!(read("tree more: S { a S* }").warnings()[0].message().contains("every tree has a foot"));
}

#[test]
fn converting_keeps_the_labels_of_feet() {
    let automaton = read(ADVERBS).convert(Format::Aut).unwrap();
    let converted = Grammar::from_text(automaton.main(), Format::Aut).unwrap();
    let parse = converted.parser().parse("Ada often sleeps").unwrap().best().unwrap().unwrap();
    assert!(parse.tree().to_string().contains("Adv[1](VP,often,~)"), "{}", parse.tree());
    assert_eq!(parse.derived_tree().to_string(), "(S (NP Ada) (VP (Adv often) (VP (V sleeps))))");
}
