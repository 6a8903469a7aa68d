//! What fuzzing has found, each cut down to its cause.

use std::collections::BTreeSet;

use treefold::{Format, Grammar, TreeReader};

use crate::run::Folder;

fn grammar(text: &str, format: Format) -> Grammar {
    Grammar::from_text(text, format).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn a_grammar_without_words_is_not_written_with_an_empty_lexicon() {
    let error = grammar("S -> A", Format::Nltk).convert(Format::Plcfrs).unwrap_err();
    assert_eq!(error.to_string(), "plcfrs needs a lexicon, but no rule has a word");
}

#[test]
fn utf16_that_is_cut_short_keeps_its_last_line() {
    for length in 1..40 {
        let label = "é".repeat(length);
        let units = format!("\u{feff}{label} x").encode_utf16().collect::<Vec<_>>();
        let bytes: Vec<u8> = units.into_iter().flat_map(u16::to_le_bytes).collect();
        let read = TreeReader::new().read_from(&bytes[..bytes.len() - 1], "cut").unwrap();
        let labels: Vec<&str> = read.trees.iter().map(|tree| tree.root().label()).collect();
        assert_eq!(labels, [&label, "\u{fffd}"]);
    }
}

#[test]
fn a_byte_order_mark_is_dropped_from_any_line_of_latin_1() {
    let read = TreeReader::new().read_from(&b"a\n\xef\xbb\xbf\xe9t\xe9"[..], "joined").unwrap();
    assert_eq!(read.trees[1].root().label(), "été");
}

#[test]
fn a_title_is_one_without_a_last_line_break_too() {
    assert_eq!(TreeReader::new().read("Trees\n-----").unwrap().trees, []);
}

#[test]
fn a_tree_that_fails_at_its_first_character_is_passed_over() {
    let error = TreeReader::new().notation(treefold::Notation::Brackets).read("(S a)\n}\n}").unwrap_err();
    assert!(matches!(error, treefold::Error::Invalid(errors) if errors.len() == 2));
}

#[test]
fn a_treebank_in_a_string_is_never_taken_for_utf16() {
    let text = "(S\0A\0B\0C\0D\0E\0F\0 (N a))";
    let tree = treefold::Treebank::from_text(text).next().unwrap().unwrap();
    assert_eq!(tree.words().unwrap(), ["a"]);
}

#[test]
fn bare_words_that_look_like_weights_are_words_after_training() {
    for (text, sentence) in [
        ("S -> P P\nP -> 0.5 | a", "0.5 a"),
        ("S→0.5 | a", "0.5"),
        ("$ -> 10:30 | a", "10:30"),
        ("S -> a 2.5 | b (0.5) | c", "a 2.5"),
        ("S -> a :1 | b", "a :1"),
        ("S --> b | 10:30#a", "10:30#a"),
        ("S --> b | 9:15 | [1] 10:30", "10:30"),
    ] {
        let grammar = Grammar::from_text(text, Format::Nltk).unwrap();
        let trained = grammar.with_weights(&vec![0.25; grammar.productions().len()]).unwrap();
        let saved = Grammar::from_text(trained.to_text().unwrap().main(), Format::Nltk).unwrap();
        let log_best = |grammar: &Grammar| grammar.parser().parse(sentence).unwrap().log_best().unwrap();
        assert!(log_best(&trained).is_finite());
        assert_eq!(log_best(&saved), log_best(&trained), "{text}");
    }
}

#[test]
fn feature_rules_that_may_coincide_keep_their_counts_as_an_automaton() {
    let text = "S[N=?n] -> T[N=?m] | S S\nS[N=pl] -> T[N=pl]\nT[N=?n] -> U[N=?n] 'b'\nT[N=pl] -> U[N=pl] 'b' | 'a'\n\
                U[N=pl] -> 'a'";
    let original = grammar(text, Format::Fcfg);
    let converted = grammar(original.convert(Format::Aut).unwrap().main(), Format::Aut);
    for (sentence, expected) in [("a", 2), ("a b", 2), ("a a b", 4)] {
        for grammar in [&original, &converted] {
            let count = grammar.parser().parse(sentence).unwrap().count().unwrap();
            assert_eq!(count.to_u64(), Some(expected), "{sentence}");
        }
    }
}

#[test]
fn a_backslash_that_joins_lines_is_no_part_of_a_bare_word() {
    let bare = grammar("S --> a b\\\n  c\\d", Format::Nltk);
    assert_eq!(Vec::from_iter(bare.words()), ["a", "b", "c\\d"]);
}

#[test]
fn a_printed_word_has_its_escapes_whatever_ends_its_alternative() {
    let printed = grammar("-X- -> '\\x41'|'\\x42'# a comment", Format::Nltk);
    assert_eq!(Vec::from_iter(printed.words()), ["A", "B"]);
}

#[test]
fn an_empty_tree_whose_name_looks_like_a_directive_is_written_so_that_it_reads_back() {
    let normal = grammar("2 % ~\nS S \"a\" %", Format::Aut).normal_form().unwrap();
    assert!(grammar(normal.main(), Format::Aut).parser().parse("a").unwrap().accepted().unwrap());
}

#[test]
fn a_snapshot_keeps_weights_beyond_the_floats() {
    let logs = [800.0, -1e14, 1e14];
    let extreme = grammar("S -> 'a' | 'b' | 'c'", Format::Nltk).with_log_weights(&logs).unwrap();
    let restored = Grammar::from_snapshot(&extreme.snapshot()).unwrap();
    for (found, expected) in restored.log_weights().into_iter().zip(logs) {
        assert!((found / expected - 1.0).abs() < 1e-12, "{found} for {expected}");
    }
}

#[test]
fn a_forest_over_an_empty_word_is_not_written_as_one_over_no_word() {
    let scored: treefold::ScoredSentence = r#"{"words": [""], "tags": [{"N": 0}]}"#.parse().unwrap();
    let forest = grammar("S -> N\nN -> 'a'", Format::Nltk).parser().parse_input(&scored.into()).unwrap();
    assert!(forest.accepted().unwrap());
    assert!(forest.graph().unwrap().to_grammar().unwrap_err().to_string().contains("empty word"));
}

#[test]
fn a_weight_that_would_not_read_back_is_not_written() {
    let original = grammar("S -> 'a' | 'b'", Format::Nltk);
    for (log_weight, cause) in [(800.0, "too large"), (-1e14, "too small")] {
        let extreme = original.with_log_weights(&[0.0, log_weight]).unwrap();
        for written in [extreme.to_text(), extreme.convert(Format::Mcfg)] {
            assert!(written.unwrap_err().to_string().contains(cause), "{log_weight}");
        }
    }
    let tiny = original.with_log_weights(&[0.0, -1e6]).unwrap().to_text().unwrap();
    assert!((grammar(tiny.main(), Format::Nltk).log_weights()[1] / -1e6 - 1.0).abs() < 1e-12);
}

#[test]
fn a_bare_weight_that_touches_a_name_is_rewritten_apart_from_it() {
    let original = grammar("S -> A.4 | 'b'.6\nA -> 'a' (.5)", Format::Nltk);
    assert_eq!(original.to_text().unwrap().main(), "S -> A 0.4 | 'b'0.6\nA -> 'a' (0.5)");
}

#[test]
fn a_word_that_would_match_more_once_converted_is_refused() {
    for (text, format, word) in [
        ("tree t: S { 'San Remo' }", Format::Tulipac, "San Remo"),
        ("2\nS S \"San Remo\"(~,~)", Format::Aut, "San Remo"),
        ("S[+F] -> 'a b' | ' '\nUnused -> 'cd'", Format::Fcfg, "a b"),
        ("1 ROOT <unseen:*>", Format::Gr, "<unseen:*>"),
    ] {
        for target in [Format::Nltk, Format::Mcfg] {
            let error = grammar(text, format).convert(target).unwrap_err().to_string();
            assert!(error.contains("cannot be written") && error.contains(word), "{error}");
        }
    }
}

#[test]
fn a_feature_grammars_spaced_word_is_converted_with_its_meaning() {
    let original = grammar("S[NUM=sg] -> 'San Remo'", Format::Fcfg);
    for format in [Format::Nltk, Format::Fcfg, Format::Mcfg, Format::Aut] {
        let converted = grammar(original.convert(format).unwrap().main(), format);
        assert!(converted.parser().recognize("San Remo").unwrap(), "{format}");
    }
}

#[test]
fn a_symbol_without_rules_is_not_written_as_a_weight_or_as_the_empty_string() {
    for (text, line) in [("S(\"a\" x) <- 1(x)", "a"), ("S(x) <- ε(x)", "")] {
        let converted =
            grammar(grammar(text, Format::Mcfg).convert(Format::Nltk).unwrap().main(), Format::Nltk);
        assert!(!converted.parser().recognize(line).unwrap(), "{text}");
    }
}

#[test]
fn weights_that_would_change_how_bare_words_read_are_refused_before_training() {
    let text = "S$ --> %[ \"a | b]\"";
    let error = grammar(text, Format::Nltk).with_weights(&[0.25, 0.75]).unwrap().to_text().unwrap_err();
    assert!(error.to_string().contains("would read as another grammar"), "{error}");
    let folder = Folder::with(&[("g.cfg", text)]);
    let run = folder.run(&["train", "g.cfg", "b]\"", "-o", "out.pcfg"]);
    assert!(run.status == 2 && run.stdout.is_empty() && !folder.path("out.pcfg").exists(), "{run:?}");
}

#[test]
fn repeats_that_come_to_weigh_the_same_still_count_each() {
    let repeated = grammar("S -> 'a' [0.1] | 'a' [0.2] | 'a' [0.2] | 'a' [0.3]", Format::Nltk);
    let saved = repeated.with_weights(&[0.25; 4]).unwrap().to_text().unwrap();
    let forest = grammar(saved.main(), Format::Nltk).parser().parse("a").unwrap();
    assert_eq!(forest.count().unwrap().to_u64(), Some(3));
    assert!((forest.log_inside().unwrap() - 0.75f64.ln()).abs() < 1e-12);
}

#[test]
fn weights_that_a_reader_would_scale_or_refuse_are_not_written() {
    let relative = grammar("1 ROOT a\n3 ROOT b", Format::Gr).with_weights(&[1.0, 3.0]).unwrap();
    assert!(relative.to_text().unwrap_err().to_string().contains("add up to 4"));
    let heavy = grammar("tree t: S { a }", Format::Tulipac).with_log_weights(&[800.0]).unwrap();
    for written in [heavy.to_text(), heavy.convert(Format::Aut), heavy.normal_form()] {
        assert!(written.unwrap_err().to_string().contains("too large"));
    }
}

/// Random rows of the tokens that the spellings of context-free rules disagree about.
#[test]
fn any_context_free_text_is_written_as_the_same_grammar_or_refused() {
    let tokens = [
        "a", "A", "S$", "'a'", "'S", "don't", "\"", "'", "%[", "]", "(", ")", "|", "|", "1", "0.5", "[0.5]",
        "(0.5)", ":", ";", "ε", "\nA -> ", "\n1 -> ", "\n'S -> ",
    ];
    let rules = |grammar: &Grammar| -> BTreeSet<String> {
        grammar
            .productions()
            .iter()
            .filter_map(|production| Some(production.rule.as_ref()?.to_string()))
            .collect()
    };
    let mut rng = fastrand::Rng::with_seed(0);
    let mut written = 0;
    for _ in 0..3000 {
        let mut text = rng.choice(["S -> ", "S --> ", "S$ → "]).unwrap().to_owned();
        for _ in 0..rng.usize(1..8) {
            text.extend([rng.choice(tokens).unwrap(), rng.choice([" ", " ", ""]).unwrap()]);
        }
        let Ok(original) = Grammar::from_text(&text, Format::Nltk) else { continue };
        let trained = original.with_weights(&vec![0.25; original.productions().len()]).unwrap();
        let Ok(saved) = trained.to_text() else { continue };
        assert_eq!(rules(&grammar(saved.main(), Format::Nltk)), rules(&original), "{text}");
        written += 1;
    }
    assert!(written > 1000, "only {written} were written");
}

#[test]
fn the_normal_form_quotes_only_the_names_that_it_should() {
    for (text, sentence) in [
        ("2\n%start S\n\"“s\" S (a b c)", "a b c"),
        ("2\n%start S\nS S (a <p> b)\nP <p> (c)", "a c b"),
        ("3\n%start T\nT T (<s> e)\nS <s> (X a (<s> b X* c) d)\nS <s> ~\nX X ~", "a a b b e c c d d"),
        (
            "4\n%start T\nT T (X{(X (<s> e))})\nS <s> (X{(X a (<s>^ b X* c) d)})\nS <s> ~\nX X ~",
            "a a b b e c c d d",
        ),
    ] {
        let original = grammar(text, Format::Aut);
        let normal = grammar(original.normal_form().unwrap().main(), Format::Aut);
        for grammar in [original, normal] {
            assert_eq!(
                grammar.parser().parse(sentence).unwrap().count().unwrap().to_u64(),
                Some(1),
                "{text}"
            );
        }
    }
}

#[test]
fn a_character_that_reading_would_change_is_not_written() {
    // A no-break space, and the sign for an ångström, which is composed to a letter.
    for class in ["[a-\\u00e9]", "#xA0", "#x212B"] {
        let grammar = grammar(&format!("s ::= [a-z] {class}"), Format::Ebnf);
        for format in [Format::Aut, Format::Timbuk, Format::Nltk, Format::Mcfg] {
            let error = grammar.convert(format).unwrap_err();
            assert!(error.to_string().contains("cannot spell"), "{class} as {format}: {error}");
        }
    }
    // This accent has no composed form, and so stays.
    assert!(grammar("S -> 'q\u{301}'", Format::Nltk).convert(Format::Aut).is_ok());
}
