//! `convert` keeps strings, counts and weights.

use insta::assert_snapshot;
use treefold::{Format, Grammar, Options, Sentence, Tokens};

use crate::{
    run::Folder,
    small_grammars::{Shape, all_strings, random_mcfg},
};

/// Saves the conversion, and reads it again.
fn converted(grammar: &Grammar, format: Format) -> treefold::Result<Grammar> {
    let (folder, text) = (Folder::with(&[]), grammar.convert(format)?);
    let path = folder.path(if format == Format::Plcfrs { "converted.rules" } else { "converted" });
    for (path, text) in text.files(&path)? {
        std::fs::write(path, text).unwrap();
    }
    let read = Grammar::open(&path).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(read.format(), format);
    Ok(read)
}

#[track_caller]
fn assert_same(grammars: [&Grammar; 2], sentences: [&Sentence; 2]) {
    let [(count, weight), (other_count, other_weight)] = [0, 1].map(|side| {
        let forest = grammars[side].parser().parse_sentence(sentences[side]).unwrap();
        (forest.count().unwrap(), forest.log_inside().unwrap())
    });
    let context = || format!("{:?} in\n{}", sentences[0], grammars[0].to_text().unwrap().main());
    assert_eq!(count, other_count, "{}", context());
    assert!(weight == other_weight || (weight - other_weight).abs() < 1e-9, "{}", context());
}

/// Gives how many of the random grammars fit the format.
fn round_trips(format: Format, shape: Shape, header: &str) -> usize {
    let mut fitting = 0;
    for seed in 0..12 {
        let grammar =
            Grammar::from_text(&(header.to_owned() + &random_mcfg(seed, shape)), Format::Mcfg).unwrap();
        let Ok(other) = converted(&grammar, format) else { continue };
        fitting += 1;
        for sentence in all_strings(4).iter().map(Sentence::new) {
            assert_same([&grammar, &other], [&sentence; 2]);
        }
    }
    fitting
}

#[test]
fn any_grammar_fits_mcfg() {
    assert_eq!(round_trips(Format::Mcfg, Shape { fanouts: [1, 2, 3], free: true }, ""), 12);
    assert_eq!(round_trips(Format::Mcfg, Shape { fanouts: [1, 2, 1], free: false }, "%separated\n"), 12);
}

#[test]
fn context_free_grammars_fit_nltk() {
    assert_eq!(round_trips(Format::Nltk, Shape { fanouts: [1; 3], free: true }, ""), 12);
}

#[test]
fn ordered_grammars_fit_plcfrs() {
    let shape = Shape { fanouts: [1, 2, 1], free: false };
    assert_eq!(round_trips(Format::Plcfrs, shape, "%separated\n"), 12);
    assert_eq!(round_trips(Format::Plcfrs, Shape { fanouts: [1; 3], free: false }, ""), 12);
}

#[test]
fn duplicates_and_odd_names_survive() {
    let text = "\"(\"(x y) <- \"a b\"(x) a_b(y) @ 0.5\n\"(\"(x y) <- \"a b\"(x) a_b(y) @ 0.5\n\"a b\"(\"'\") @ 0.5\n\
                \"a b\"(\"'\") @ 0.5\na_b(\"(\") @ 0.1\na_b(x) <- ROOT(x) @ 0.9\nROOT(\"(\")\n";
    let (grammar, sentence) = (Grammar::from_text(text, Format::Mcfg).unwrap(), Sentence::new(["'", "("]));
    assert_eq!(grammar.parser().parse_sentence(&sentence).unwrap().count().unwrap().to_u64(), Some(8));
    for format in [Format::Mcfg, Format::Nltk, Format::Plcfrs] {
        assert_same([&grammar, &converted(&grammar, format).unwrap()], [&sentence; 2]);
    }
}

#[test]
fn weights_keep_every_digit() {
    let text = "%start S\nS(\"a\") @ 0.30000000000000004\nS(\"b\") @ 1.2345678901234567e-9\nS(\"c\") @ 0.5\n";
    let grammar = Grammar::from_text(text, Format::Mcfg).unwrap();
    assert!(grammar.convert(Format::Nltk).unwrap().main().contains("[0.0000000012345678901234566]"));
    for format in [Format::Mcfg, Format::Nltk, Format::Plcfrs] {
        let back = converted(&grammar, format).unwrap().convert(Format::Mcfg).unwrap();
        let own = grammar.convert(Format::Mcfg).unwrap();
        assert!(own.main().lines().skip(1).all(|line| back.main().contains(line)), "{}", back.main());
    }
}

#[test]
fn pairs_go_through_mcfg_and_back() {
    let text = "[X] ||| [X,2] a [Y,1] ||| [Y,1] [X,2] ||| prob=0.3\n[X] ||| b ||| <eps> ||| prob=0.7\n[Y] ||| ||| c\n";
    let hiero = Grammar::from_text(text, Format::Hiero).unwrap();
    let (pair, joined) = (Sentence::pair(["b", "a"], ["c"]), Sentence::new(["b", "a", "|||", "c"]));
    assert!(hiero.parser().parse_sentence(&pair).unwrap().accepted().unwrap());
    let mcfg = converted(&hiero, Format::Mcfg).unwrap();
    assert_same([&hiero, &mcfg], [&pair, &joined]);
    assert_same([&hiero, &converted(&mcfg, Format::Hiero).unwrap()], [&pair; 2]);
}

#[test]
fn a_rule_that_does_not_fit_is_named() {
    let copy = "S(x y) <- A(x, y)\nA(\"a\", \"a\")\n";
    let misfits = [
        (copy, Format::Nltk),
        (copy, Format::Plcfrs),
        (copy, Format::Hiero),
        (copy, Format::Xmg),
        ("S(\"a\")\nS(\"'\\\"\")\n", Format::Nltk),
        ("S(\"a\")\nS(\"b\")\n", Format::Plcfrs),
        ("S(\"\")\n", Format::Plcfrs),
        ("S(\"[X]\" \"|||\")\n", Format::Hiero),
    ];
    let error = |(text, format)| Grammar::from_text(text, Format::Mcfg).unwrap().convert(format).unwrap_err();
    assert_snapshot!(misfits.map(|misfit| error(misfit).to_string()).join("\n"));
}

#[test]
fn the_command_writes_a_zipped_lexicon_beside_zipped_rules() {
    let folder = Folder::with(&[("g.pcfg", "S -> 'a' S 'b' [0.25] | 'c' [0.75]")]);
    assert_eq!(folder.run(&["convert", "g.pcfg", "-o", "out.rules.gz"]).status, 0);
    assert!(folder.path("out.lex.gz").exists());
    assert_eq!(folder.run(&["parse", "out.rules.gz", "acb"]).stdout, "(ROOT (S 0=a (S 1=c) 2=b))\n");
}

#[test]
fn a_lexicon_never_replaces_that_of_another_grammar() {
    let folder = Folder::with(&[("g.rules", "ROOT A 0 2"), ("g.lex", "a A 3")]);
    for output in ["g.new", "g.lex", "-"] {
        let run = folder.run(&["convert", "g.rules", "--to", "plcfrs", "-o", output]);
        assert!(run.status == 2 && run.stderr.contains("ends in .rules"), "{run:?}");
    }
    assert_eq!(folder.read("g.lex"), "a A 3");
}

#[test]
fn a_converted_automaton_keeps_the_start_that_it_was_given() {
    let mut options = Options::default();
    options.start = Some("Entity".to_owned());
    let text = Grammar::open_with("grammars/english.aut", &options).unwrap().convert(Format::Aut).unwrap();
    let converted = Grammar::from_text(text.main(), Format::Aut).unwrap();
    assert!(converted.parser().recognize("the old man").unwrap());
}

#[test]
fn the_normal_form_keeps_derived_trees() {
    let flat = Grammar::from_text("2\nS S (a S b c)\nS S d", Format::Aut).unwrap();
    let wide = Grammar::from_text("3\nS S (X a b c (Y d e))\nX X ~\nY Y ~", Format::Aut).unwrap();
    let derived = |grammar: &Grammar, words: &Sentence| {
        let parses = grammar.parser().parse_sentence(words).unwrap().parses();
        let mut trees: Vec<_> =
            parses.take(50).map(|parse| parse.unwrap().derived_tree().to_string()).collect();
        trees.sort();
        trees
    };
    let tall = Grammar::example("triple-copy").unwrap();
    for (grammar, line) in [(flat, "aadbcbc"), (wide, "abcde"), (tall, "ababab")] {
        let sentence = grammar.sentence(line, Tokens::Auto);
        let expected = derived(&grammar, &sentence);
        assert!(!expected.is_empty(), "{line}");
        let normal = |grammar: &Grammar| {
            Grammar::from_text(grammar.normal_form().unwrap().main(), Format::Aut).unwrap()
        };
        assert_eq!(derived(&normal(&grammar), &sentence), expected);
        assert_eq!(derived(&normal(&normal(&grammar)), &sentence), expected);
    }
}

#[test]
fn the_help_lists_only_the_formats_that_can_be_written() {
    let folder = Folder::with(&[("g.cfg", "S -> 'a'")]);
    let listed = |command| {
        let help = folder.run(&[command, "-h"]).stdout;
        help.lines().find(|line| line.trim_start().starts_with("--to ")).unwrap().to_owned()
    };
    for command in ["convert", "restrict"] {
        assert!(
            listed(command).contains("hiero") && !listed(command).contains("tulipac"),
            "{}",
            listed(command)
        );
    }
    assert!(listed("extract").contains("plcfrs") && !listed("extract").contains("hiero"));
    assert!(folder.run(&["convert", "g.cfg", "--to", "xmg"]).stderr.contains("can only be read"));
}
