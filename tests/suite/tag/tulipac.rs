//! tulipac files, and what every TAG can do.

use treefold::{Format, Grammar};

use super::{counts, features, trees};
use crate::run::Folder;

const AGREEMENT: &str = "
family verb: { intransitive, transitive }
tree intransitive: S { NP! [num=?n, case=nom] VP [num=?n, tensed=yes] [num=?m, tensed=?t] { V+ [num=?m, tensed=?t] } }
tree transitive:
  S { NP! [num=?n, case=nom] VP [num=?n, tensed=yes] [num=?m, tensed=?t] { V+ [num=?m, tensed=?t] NP! [case=acc] } }
tree pronoun: NP+
tree modal: VP [] [tensed=yes] { M+ VP* [tensed=no] }
tree adverb: VP @NA [num=?n, tensed=?t] { VP* [num=?n, tensed=?t] Adv+ }

word she: pronoun [num=sg, case=nom]
word her: pronoun [num=sg, case=acc]
word you: pronoun
lemma see: <verb> { word sees: [num=sg, tensed=yes]  word 'see': [tensed=no] }
word \"can\": modal  /* either quote */
word now: adverb  // no last newline";

fn read(text: &str) -> Grammar {
    Grammar::from_text(text, Format::Tulipac).unwrap()
}

#[test]
fn features_are_enforced_without_multiplying_the_count() {
    let sentences = ["she sees her", "you sees you", "her sees", "she sees she", "you can see you"];
    assert_eq!(counts(&read(AGREEMENT), &sentences), "1 1 0 0 1");
}

#[test]
fn adjunction_can_be_obligatory_or_forbidden() {
    let sentences = ["she see", "she can see", "she can sees", "she sees now", "she sees now now"];
    assert_eq!(counts(&read(AGREEMENT), &sentences), "0 1 0 1 0");
}

#[test]
fn the_derived_and_the_derivation_tree_are_printed() {
    let folder = Folder::with(&[("g.tag", AGREEMENT)]);
    let derived = "(S (NP she) (VP (VP (M can) (VP (V see) (NP her))) (Adv now)))";
    let derivation = "(transitive see (pronoun@1 she) (modal@2 can (adverb@0 now)) (pronoun@2.2 her))";
    let run = |flags: &[&str]| folder.run(&[&["parse", "g.tag", "she can see her now"], flags].concat());
    assert_eq!(run(&[]).stdout, format!("{derived}\n"));
    assert_eq!(run(&["--derivation"]).stdout, format!("{derivation}\n"));
    let parse = &run(&["--derivation", "--json"]).json()[0]["parses"][0];
    assert_eq!((parse["tree"].as_str(), parse["derivation"].as_str()), (Some(derived), Some(derivation)));
}

#[test]
fn equal_entries_count_once_and_different_ones_each() {
    let trees = "tree t: S+  family f: { t, t }";
    assert_eq!(counts(&read(&format!("{trees} word a: t  word a: <f>  word a: t []")), &["a"]), "1");
    assert_eq!(counts(&read(&format!("{trees} word a: t [x=1]  word a: t [x=2]")), &["a"]), "2");
}

#[test]
fn every_anchor_of_a_tree_gets_the_same_word() {
    let grammar = read("tree twice: S { A+ B+ }  word a: twice  word b: twice");
    assert_eq!(counts(&grammar, &["aa", "bb", "ab"]), "1 1 0");
}

#[test]
fn altos_empty_word_is_empty() {
    let grammar = read("tree verb: S { NP! V+ }  tree pro: NP+  word go: verb  word '*E*': pro");
    assert_eq!(trees(&grammar, "go"), ["(S (NP ) (V go))"]);
    let cycle = read("tree verb: S+  tree loop: S { S* E+ }  word go: verb  word '*E*': loop");
    assert_eq!(counts(&cycle, &["go"]), "inf");
}

#[test]
fn empty_quotes_are_not_the_empty_word() {
    let grammar = read("tree verb: S { NP! V+ }  tree pro: NP+  word go: verb  word '': pro");
    assert_eq!(counts(&grammar, &["go"]), "0");
    assert!(grammar.warnings()[0].message().contains("the empty word is '*E*'"));
}

#[test]
fn a_faulty_tree_among_sound_ones_is_left_out() {
    let grammar =
        read("tree a: S+  tree b: S { B+ }  tree c: S { S* S* C+ }  word a: a  word b: b  word c: c");
    assert_eq!(counts(&grammar, &["a", "b", "ac"]), "1 1 0");
    assert!(grammar.warnings()[0].message().ends_with("tree `c` is left out"));
}

#[test]
fn features_are_shown_as_the_whole_derivation_leaves_them() {
    assert_eq!(
        features(&read(AGREEMENT), "you sees"),
        "(S[] (NP[case=nom,num=sg] you) (VP[num=sg,tensed=yes] (V[num=sg,tensed=yes] sees)))"
    );
}

#[test]
fn includes_are_read_once_and_before_their_file() {
    let folder = Folder::with(&[
        ("g/main.tag", "tree t: S { V+ }  #include 'parts/a.tag'  #include 'shared.tag'"),
        ("g/parts/a.tag", "#include '../../shared.tag'  word go: t"),
        ("shared.tag", "tree t: S { Old+ }"),
    ]);
    let run = folder.run(&["parse", "g/main.tag", "go", "--all"]);
    assert_eq!(run.stdout, "# go\n(S (V go))\n");
    assert_eq!(run.stderr.matches("is defined again").count(), 1, "{}", run.stderr);
}

#[test]
fn an_include_cycle_or_a_missing_file_is_an_error() {
    let folder =
        Folder::with(&[("a.tag", "#include 'b.tag'\n#include 'c.tag'"), ("b.tag", "#include './a.tag'")]);
    let run = folder.run(&["count", "a.tag", "x"]);
    assert_eq!(run.status, 2);
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn every_syntax_error_is_reported() {
    let text = "tree a: S { NP! [case nom] }
tree b: S { }
tree c: S { S* S* V+ { X! } }
}
family f: { a b }
lemma go: a [x=1] { word goes: [x=2] word: }
word ‘go’: a
word tree: a
# a comment
tree d: S { V+ /* open";
    insta::assert_snapshot!(Grammar::from_text(text, Format::Tulipac).err().unwrap());
}

#[test]
fn unknown_names_are_reported() {
    let text = "tree t: S+\nfamily f: { t, u }\nword a: f\nword b: <t>\nword c: <f>\nword d: v";
    insta::assert_snapshot!(Grammar::from_text(text, Format::Tulipac).err().unwrap());
}

#[test]
fn what_alto_passes_over_is_warned_of() {
    let text = "tree t: S @OA [x=1, x=2] { to NP! [] [x=1] T* V+ }
tree unused: NP+
tree bare: NP { NP! }
word 'a b': t [x=?x]
word c: bare
word c: bare";
    let warnings: Vec<String> = read(text)
        .warnings()
        .iter()
        .map(|warning| format!("{}: {}", warning.location(), warning.message()))
        .collect();
    insta::assert_snapshot!(warnings.join("\n"));
}

#[test]
fn a_clash_is_named_only_when_features_are_to_blame() {
    let grammar = read(AGREEMENT);
    let clashes = |line: &str| -> Vec<String> {
        let clashes = grammar.clashes(&grammar.parser().parse(line).unwrap()).unwrap();
        clashes.iter().map(|clash| format!("{} {}", clash.feature, clash.values.join(" "))).collect()
    };
    assert_eq!(clashes("she sees she"), ["case acc nom"]);
    assert_eq!(clashes("she see"), ["tensed yes no"]);
    assert_eq!(clashes("her can sees"), ["case nom acc", "tensed yes no"]);
    assert!(clashes("she sees her").is_empty() && clashes("sees she").is_empty());
}

#[test]
fn explain_says_where_features_clash() {
    let folder = Folder::with(&[("g.tag", AGREEMENT)]);
    insta::assert_snapshot!(
        folder.run(&["recognize", "g.tag", "--explain", "her can sees", "she see", "can she"]).stdout
    );
    let clash =
        &folder.run(&["recognize", "g.tag", "--explain", "--json", "her sees"]).json()[0]["clashes"][0];
    assert_eq!((clash["feature"].as_str(), clash["location"].as_str()), (Some("case"), Some("g.tag:3:24")));
}

#[test]
fn check_names_the_trees_that_no_derivation_uses() {
    let check =
        read("tree t: S { V+ [x=1] }  tree u: S { W+ [x=2] }  word a: t  word b: u [x=1]").check().unwrap();
    let [warning] = &check.warnings[..] else { panic!("{:?}", check.warnings) };
    assert!(warning.message().starts_with("tree `u` is unreachable or unproductive"), "{warning}");
}

#[test]
fn a_tag_converts_to_a_3d_automaton() {
    let automaton = read(AGREEMENT).convert(Format::Aut).unwrap();
    let sentences = ["she sees her", "her sees", "she see", "you can see you now", "she sees now now"];
    assert_eq!(counts(&Grammar::from_text(automaton.main(), Format::Aut).unwrap(), &sentences), "1 0 0 1 0");
}

#[test]
fn awkward_names_and_empty_languages_convert() {
    let converted =
        |text| Grammar::from_text(read(text).convert(Format::Aut).unwrap().main(), Format::Aut).unwrap();
    let awkward =
        converted("tree t: S { 'a b'! '#'+ }  tree u: 'a b'+  word S: t  word '(\"': u  word '@': u");
    assert_eq!(counts(&awkward, &["(\" S", "@ S", "S"]), "1 1 0");
    assert_eq!(counts(&converted("tree t: S { S! A+ }  word a: t"), &["a", "\"\""]), "0 0");
}
