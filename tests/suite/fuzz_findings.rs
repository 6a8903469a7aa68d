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
