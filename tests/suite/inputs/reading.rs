//! The texts of lattices and scores.

use treefold::Lattice;

use super::{assert_close, forest, nltk};
use crate::run::Folder;

#[test]
fn every_notation_gives_the_same_lattice() {
    let grammar = nltk("S -> \"it's\" 'b' | 'b'");
    let texts = [
        (r"((('it\'s',0.5,1),('b',0.25,2),),(('b',1,1),),)", false),
        (r#"( ( ("it's", 5e-1), ('*EPS*', .25, 1) ), (("b", 1.0, 1)) )"#, false),
        (r#"((("it's",-0.6931471805599453,1),('<eps>',-1.3862943611198906,1),),(('b',0,1),),)"#, true),
        ("9 4 it's 0.6931471805599453\n4\t2\tb\n9 7 b\n2\n7 1.3862943611198906", false),
        (
            "utterance-1\n0 1 it's 0.5,0.1931471805599453,3_4_4\n0 1 <eps> 1.3862943611198906,0,\n1 2 b 0,0,\n2 0,0,",
            false,
        ),
        (
            "0 1 x it's 0.6931471805599453\n0 1 y <eps> 1.3862943611198906\n1 2 z b\n1 2 z b Infinity\n2",
            false,
        ),
    ];
    for (text, log_weights) in texts {
        let lattice = Lattice::from_text(text, log_weights).unwrap();
        assert_close(forest(&grammar, &lattice).log_inside().unwrap(), 0.75f64.ln(), text);
    }
}

#[test]
fn an_unweighted_transducer_is_read_and_two_lattices_are_not_taken_for_one() {
    let lattice: Lattice = "0 1 a a\n1".parse().unwrap();
    assert!(forest(&nltk("S -> 'a'"), &lattice).accepted().unwrap());
    let error = "0 1 a\n1\n\n0 2 b\n2".parse::<Lattice>().unwrap_err();
    assert!(error.to_string().starts_with("<text>:3:1: error: a blank line"), "{error}");
}

/// The last input of `text` is sound, and must be answered after all the errors.
fn errors(flag: &str, text: &str) -> String {
    let folder = Folder::with(&[("g.cfg", "S -> NOUN\nNOUN -> 'a'\n"), ("in.txt", text)]);
    let run = folder.run(&["count", "g.cfg", flag, "-f", "in.txt", "--json"]);
    assert_eq!(run.status, 2);
    assert_eq!(run.json().last().unwrap()["count"], "1");
    run.stderr
}

#[test]
fn mistakes_in_lattices_are_located() {
    let text = "((('a',-0.5,1),),)\n((('a',1,2),),)\n((('a',1,0),),)\n((('a,1,1),),)\n((('a',1,1),)\n(((a,1,1),),)\n\
                ((('a',1,1,1),),)\n((('a',nan,1),),)\n\n0 1 a\n1 2 a\n2 1 a\n2\n\n0 1 a\n\n0 1 a b\n1\n\n1\n0 1 a\n\n\
                a b c\n\n((('a',1,1),),)\n";
    insta::assert_snapshot!(errors("--lattice", text));
}

#[test]
fn mistakes_in_scores_are_located() {
    let text = r#"a
{"words": ["a"]
{"word": ["a"]}
{"words": "a"}
{"words": ["a"], "tags": []}
{"words": ["a"], "tags": [{"NOUM": 0}]}
{"words": ["a"], "tags": [{"NOUN": 0, "NOUN": 1}]}
{"words": ["a"], "tags": [{"NOUN": -Infinity}]}
{"words": ["a"], "spans": [{"label": "VP", "start": 0, "end": 1, "score": 0}]}
{"words": ["a"], "spans": [{"label": "S", "start": 0, "end": 2, "score": 0}]}
{"words": ["a"], "spans": [{"label": "S", "start": 0, "end": 1}]}
{"words": ["a"], "brackets": [[1, 1]]}
{"words": ["a"], "id": 7, "tags": null}
"#;
    insta::assert_snapshot!(errors("--scored", text));
}
