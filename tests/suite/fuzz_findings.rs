//! What fuzzing has found, each cut down to its cause.

use treefold::{Format, Grammar, TreeReader};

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
fn a_spaced_word_that_is_warned_of_matches_a_row_of_words_once_converted() {
    let accepts = |grammar: &Grammar| grammar.parser().parse("San Remo").unwrap().accepted().unwrap();
    let original = grammar("S[NUM=sg] -> 'San Remo'", Format::Fcfg);
    assert!(original.warnings()[0].to_string().contains("no line of text can match it"));
    assert!(!accepts(&original));
    for format in [Format::Nltk, Format::Mcfg] {
        let converted = grammar(original.convert(format).unwrap().main(), format);
        assert!(accepts(&converted), "{format}");
    }
}
