//! Whatever treefold writes, it reads back with the same counts and weights.

use treefold::{Count, Format, Grammar, GrammarText, Sentence, Tokens};

use crate::{assert_close, in_memory::read, limited_parser, limits, shown};

/// Classes of characters multiply out in an automaton, so a line of EBNF can become megabytes. Reading those again
/// would take nearly all of the fuzzer's time.
const MAX_READ_BACK_BYTES: usize = 16 << 10;

pub fn check_conversions(grammar: &Grammar, lines: &[&str]) {
    let sentences: Vec<Sentence> = lines.iter().map(|line| grammar.sentence(line, Tokens::Auto)).collect();
    let expected: Vec<_> = sentences.iter().map(|sentence| answer(grammar, sentence)).collect();
    let limited = grammar.with_limits(&limits());
    let converted =
        |format| shown(limited.convert(format)).filter(|text| text.main().len() <= MAX_READ_BACK_BYTES);
    let conversions = Format::ALL.iter().map(|&format| (format, converted(format)));
    let normal_form = converted(Format::Aut).and_then(|_| shown(grammar.normal_form()));
    for (format, text) in conversions.chain([(Format::Aut, normal_form)]) {
        let Some(text) = text else { continue };
        let Some(converted) = read_back(format, &text) else { continue };
        // PLCFRS alone tries a word that it lacks in lower case, and it lacks those that no rule uses.
        let retries_differ = (grammar.format() == Format::Plcfrs) != (format == Format::Plcfrs);
        // One character stands for a large class, and the others are not written.
        let has_classes = grammar.format() == Format::Ebnf;
        for (sentence, expected) in sentences.iter().zip(&expected) {
            let has_words = |grammar: &Grammar| {
                sentence.words().iter().all(|word| grammar.words().any(|own| own == word))
            };
            let is_spelled_alike =
                !(retries_differ || has_classes) || (has_words(grammar) && has_words(&converted));
            let found = is_spelled_alike.then(|| answer(&converted, sentence)).flatten();
            if let (Some((count, log_best)), Some(found)) = (expected, found) {
                assert_eq!(*count, found.0, "counts of {sentence:?} as {format}:\n{}", text.main());
                assert_close(*log_best, found.1, "best weights before and after converting");
            }
        }
    }
}

fn read_back(format: Format, text: &GrammarText) -> Option<Grammar> {
    let lexicon = text.lexicon().map(|lexicon| ("converted.lex", lexicon));
    match read(format, "", [("converted", text.main())].into_iter().chain(lexicon)) {
        Ok(grammar) => Some(grammar),
        Err(treefold::Error::Limit(_)) => None,
        Err(error) => panic!("{error}\nin what was written as {format}:\n{}", text.main()),
    }
}

fn answer(grammar: &Grammar, sentence: &Sentence) -> Option<(Count, f64)> {
    let forest = shown(limited_parser(grammar).parse_sentence(sentence))?;
    Some((shown(forest.count())?, shown(forest.log_best())?))
}
