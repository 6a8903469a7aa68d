//! Cuts typed English into words as the Penn Treebank does.
//!
//! ```text
//! "They won't pay $3.50," she said.      `` They wo n't pay $ 3.50 , '' she said .
//! ```
//!
//! Each *chunk*, the text between two spaces, is first cut at every mark. Neighbouring pieces that together are a word
//! of the grammar are then joined again, the longest first: `US`, `$`, `5` become `US$ 5`.

use std::borrow::Cow;

/// Endings that are words of their own.
const CLITICS: [&str; 8] = ["n't", "'s", "'m", "'d", "'ll", "'re", "'ve", "'"];
/// Words that the treebank writes as two.
const CONTRACTIONS: [(&str, &str); 10] = [
    ("can", "not"),
    ("d", "'ye"),
    ("gim", "me"),
    ("gon", "na"),
    ("got", "ta"),
    ("lem", "me"),
    ("more", "'n"),
    ("'t", "is"),
    ("'t", "was"),
    ("wan", "na"),
];
/// Brackets, each with its name in the treebank's files.
const BRACKET_NAMES: [(&str, &str); 6] =
    [("(", "-LRB-"), (")", "-RRB-"), ("[", "-LSB-"), ("]", "-RSB-"), ("{", "-LCB-"), ("}", "-RCB-")];
/// What is left of a verb before `n't`, each with the verb in full.
const NEGATED_VERBS: [(&str, &str); 6] =
    [("wo", "will"), ("ca", "can"), ("sha", "shall"), ("Wo", "Will"), ("Ca", "Can"), ("Sha", "Shall")];
const OPENING_QUOTE: &str = "``";
const CLOSING_QUOTE: &str = "''";
const OPENERS: [char; 4] = ['(', '[', '{', '<'];
/// What may follow the full stop that ends a sentence.
const CLOSERS: [char; 8] = [')', ']', '}', '>', '"', '\'', '”', '’'];
/// Typographic marks, each with the treebank's spelling.
const TYPOGRAPHIC: [(&str, &str); 4] = [("’", "'"), ("‘", "`"), ("…", "..."), ("—", "--")];
/// The most pieces that are joined into one word. It keeps the work linear in a long run of marks.
const MAX_JOINED_PIECES: usize = 32;

/// A word or a mark. The pieces of a chunk follow each other without a gap.
struct TextPiece<'t> {
    /// As the treebank has it.
    spelled: &'t str,
    /// How many bytes of the chunk it takes.
    length: usize,
}

impl<'t> TextPiece<'t> {
    fn as_typed(text: &'t str) -> Self {
        Self { spelled: text, length: text.len() }
    }
}

/// A word that the grammar `knows` is not cut, and a bracket or a quote is written as the grammar writes it.
pub(crate) fn treebank_tokens(text: &str, knows: &dyn Fn(&str) -> bool) -> Vec<String> {
    let knows_any_spelling =
        |word: &str| knows(word) || matches!(typographic(word), Cow::Owned(other) if knows(&other));
    let chunks: Vec<&str> = text.split_whitespace().collect();
    let last_with_word = chunks.iter().rposition(|chunk| !chunk.trim_end_matches(CLOSERS).is_empty());
    let mut tokens = Vec::new();
    for (number, &chunk) in chunks.iter().enumerate() {
        if knows(chunk) {
            tokens.push(chunk.to_owned());
            continue;
        }
        let chunk =
            TYPOGRAPHIC.iter().fold(chunk.to_owned(), |chunk, (mark, plain)| chunk.replace(mark, plain));
        // Other full stops belong to abbreviations.
        let stop = final_stop(&chunk).filter(|_| last_with_word == Some(number));
        let pieces = cut_chunk(&chunk, stop, &knows_any_spelling);
        join_known(&chunk, &pieces, &knows_any_spelling, &mut tokens);
    }
    if !knows_any_spelling("n't") && knows("not") {
        spell_out_negations(&mut tokens);
    }
    tokens.into_iter().map(|token| spelling_in_grammar(token, knows)).collect()
}

/// The position of the full stop at the end of `chunk`. Closing brackets and quotes may follow it.
fn final_stop(chunk: &str) -> Option<usize> {
    let unclosed = chunk.trim_end_matches(CLOSERS);
    unclosed.strip_suffix('.').filter(|_| !unclosed.ends_with("...")).map(str::len)
}

/// Makes `wo n't` into `will not`.
fn spell_out_negations(tokens: &mut [String]) {
    for at in 1..tokens.len() {
        if tokens[at] == "n't" {
            tokens[at] = "not".into();
            if let Some(&(_, full)) = NEGATED_VERBS.iter().find(|(clipped, _)| *clipped == tokens[at - 1]) {
                tokens[at - 1] = full.into();
            }
        }
    }
}

/// Cuts a chunk at its marks, and at the full `stop` that ends the sentence.
fn cut_chunk<'t>(chunk: &'t str, stop: Option<usize>, knows: &dyn Fn(&str) -> bool) -> Vec<TextPiece<'t>> {
    let mut pieces = Vec::new();
    let mut word_start = 0;
    let mut at = 0;
    while let Some(character) = chunk[at..].chars().next() {
        let mark = if stop == Some(at) { Some((".", 1)) } else { leading_mark(&chunk[..at], &chunk[at..]) };
        let Some((spelled, length)) = mark else {
            at += character.len_utf8();
            continue;
        };
        cut_word(&chunk[word_start..at], knows, &mut pieces);
        pieces.push(TextPiece { spelled, length });
        at += length;
        word_start = at;
    }
    cut_word(&chunk[word_start..], knows, &mut pieces);
    pieces
}

/// Adds the `pieces` of `chunk` to `tokens`, with each longest run that the grammar `knows` as one.
fn join_known(
    mut chunk: &str,
    mut pieces: &[TextPiece<'_>],
    knows: &dyn Fn(&str) -> bool,
    tokens: &mut Vec<String>,
) {
    while let Some(first) = pieces.first() {
        let length_of = |count: usize| pieces[..count].iter().map(|piece| piece.length).sum();
        let joined =
            (2..=pieces.len().min(MAX_JOINED_PIECES)).rev().find(|&count| knows(&chunk[..length_of(count)]));
        let count = joined.unwrap_or(1);
        let (typed, rest) = chunk.split_at(length_of(count));
        tokens.push(if joined.is_some() { typed } else { first.spelled }.to_owned());
        chunk = rest;
        pieces = &pieces[count..];
    }
}

/// The mark that `rest` begins with, if any, and how many bytes it takes there.
fn leading_mark<'t>(before: &str, rest: &'t str) -> Option<(&'t str, usize)> {
    if let Some(long) =
        ["...", "--", OPENING_QUOTE, CLOSING_QUOTE].into_iter().find(|long| rest.starts_with(long))
    {
        return Some((long, long.len()));
    }
    let character = rest.chars().next()?;
    let (own, after) = rest.split_at(character.len_utf8());
    let is_between = |test: fn(char) -> bool| before.ends_with(test) && after.starts_with(test);
    let mark = match character {
        '"' if before.is_empty() || before.ends_with(OPENERS) => OPENING_QUOTE,
        '“' => OPENING_QUOTE,
        '"' | '”' => CLOSING_QUOTE,
        // As in 1,000 and 3:30, and in AT&T.
        ',' | ':' if is_between(|digit| digit.is_ascii_digit()) => return None,
        '&' if is_between(char::is_uppercase) => return None,
        ',' | ':' | ';' | '@' | '#' | '$' | '%' | '&' | '?' | '!' | '`' => own,
        '(' | ')' | '[' | ']' | '{' | '}' | '<' | '>' => own,
        _ => return None,
    };
    Some((mark, own.len()))
}

fn cut_word<'t>(mut word: &'t str, knows: &dyn Fn(&str) -> bool, pieces: &mut Vec<TextPiece<'t>>) {
    // As in `shouldn't've'`. The limit keeps a long run of apostrophes linear.
    const MAX_CLITICS: usize = 3;
    let mut endings = Vec::new();
    while endings.len() < MAX_CLITICS
        && !knows(word)
        && let Some((stem, ending)) = split_ending(word)
    {
        endings.push(ending);
        word = stem;
    }
    if !knows(word) && !is_clitic(word) && word.starts_with('\'') && endings.first() == Some(&"'") {
        pieces.push(TextPiece { spelled: "`", length: 1 });
        word = &word[1..];
    }
    pieces.extend((!word.is_empty()).then(|| TextPiece::as_typed(word)));
    pieces.extend(endings.into_iter().rev().map(TextPiece::as_typed));
}

fn is_clitic(word: &str) -> bool {
    CLITICS.iter().any(|clitic| clitic.eq_ignore_ascii_case(word))
}

/// Splits a contraction in two, or a clitic off its stem.
fn split_ending(word: &str) -> Option<(&str, &str)> {
    let before = |ending: &str| {
        let (stem, end) = word.split_at_checked(word.len().checked_sub(ending.len())?)?;
        (end.eq_ignore_ascii_case(ending) && !stem.is_empty()).then_some((stem, end))
    };
    let contraction =
        |&(first, second): &(&str, &str)| before(second).filter(|(stem, _)| stem.eq_ignore_ascii_case(first));
    CONTRACTIONS.iter().find_map(contraction).or_else(|| CLITICS.into_iter().find_map(before))
}

/// `word` with curly quotes, and with one character for a dash or an ellipsis.
fn typographic(word: &str) -> Cow<'_, str> {
    match word {
        OPENING_QUOTE => "“".to_owned().into(),
        CLOSING_QUOTE => "”".to_owned().into(),
        _ => TYPOGRAPHIC.iter().fold(word.into(), |word, (mark, plain)| {
            if word.contains(plain) { word.replace(plain, mark).into() } else { word }
        }),
    }
}

fn spelling_in_grammar(token: String, knows: &dyn Fn(&str) -> bool) -> String {
    if knows(&token) {
        return token;
    }
    let renamed = match token.as_str() {
        OPENING_QUOTE | CLOSING_QUOTE => Some("\""),
        _ => BRACKET_NAMES.iter().find(|&&(mark, _)| mark == token).map(|&(_, name)| name),
    };
    let others = renamed.map(Cow::Borrowed).into_iter().chain([typographic(&token)]);
    let known = others.filter(|other| knows(other)).map(Cow::into_owned).next();
    known.unwrap_or(token)
}

#[cfg(test)]
mod tests {
    use super::treebank_tokens;

    fn cut(text: &str, vocabulary: &[&str]) -> String {
        treebank_tokens(text, &|word| vocabulary.contains(&word)).join(" ")
    }

    #[test]
    fn marks_and_clitics_become_words() {
        for (text, expected) in [
            ("\"They won't pay $3.50,\" she said.", "`` They wo n't pay $ 3.50 , '' she said ."),
            (
                "Mr. Li's dogs' bowls (1,000 of them) cost 5%!",
                "Mr. Li 's dogs ' bowls ( 1,000 of them ) cost 5 % !",
            ),
            ("I CANNOT go--it’s 3:30… at AT&T", "I CAN NOT go -- it 's 3:30 ... at AT&T"),
            ("She said “shouldn't've.” ", "She said `` should n't 've . ''"),
            ("a 'café' gonna wait...", "a ` café ' gon na wait ..."),
            ("`` wo n't it 's '' .", "`` wo n't it 's '' ."),
            ("", ""),
            (".", "."),
        ] {
            assert_eq!(cut(text, &[]), expected);
        }
    }

    #[test]
    fn a_negation_is_spelt_out_for_a_grammar_that_has_only_not() {
        assert_eq!(cut("I won't, she doesn't", &["not"]), "I will not , she does not");
        assert_eq!(cut("I won't", &["not", "n't"]), "I wo n't");
    }

    #[test]
    fn a_known_word_stays_whole_beside_other_marks() {
        let vocabulary = ["US$", "Yahoo!", "C#", ":-)", "U.S.", "$1", "don’t", "—", "“"];
        for (text, expected) in [
            ("it costs US$5.", "it costs US$ 5 ."),
            ("ask Yahoo!, (Yahoo!'s C#).", "ask Yahoo! , ( Yahoo! 's C# ) ."),
            ("fine:-) $1,000 (U.S.)", "fine :-) $ 1,000 ( U.S. )"),
            ("“I don’t—yet", "“ I don’t — yet"),
        ] {
            assert_eq!(cut(text, &vocabulary), expected);
        }
    }

    #[test]
    fn the_grammars_own_spelling_is_kept() {
        let vocabulary = ["can't", "U.S.", "-LRB-", "-RRB-", "\""];
        assert_eq!(cut("(\"can't\") in the U.S.", &vocabulary), "-LRB- \" can't \" -RRB- in the U.S.");
    }
}
