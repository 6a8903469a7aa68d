//! Cuts typed English into words as the Penn Treebank does.
//!
//! ```text
//! "They won't pay $3.50," she said.      `` They wo n't pay $ 3.50 , '' she said .
//! ```

/// Endings that are words of their own.
const CLITICS: [&str; 8] = ["n't", "'s", "'m", "'d", "'ll", "'re", "'ve", "'"];
/// Words that are two, by their halves.
const FUSED: [(&str, &str); 10] = [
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
/// Marks, each with its name in the treebank's files.
const RENAMED: [(&str, &str); 6] =
    [("(", "-LRB-"), (")", "-RRB-"), ("[", "-LSB-"), ("]", "-RSB-"), ("{", "-LCB-"), ("}", "-RCB-")];
/// What is left of a verb before `n't`, each with the verb in full.
const CLIPPED: [(&str, &str); 6] =
    [("wo", "will"), ("ca", "can"), ("sha", "shall"), ("Wo", "Will"), ("Ca", "Can"), ("Sha", "Shall")];
const OPENING_QUOTE: &str = "``";
const CLOSING_QUOTE: &str = "''";
const OPENERS: [char; 4] = ['(', '[', '{', '<'];
/// What may follow the full stop that ends a sentence.
const CLOSERS: [char; 7] = [')', ']', '}', '>', '"', '\'', '”'];

/// A word that the grammar `knows` is not cut, and a bracket or a quote is written as the grammar writes it.
pub(crate) fn treebank_tokens(text: &str, knows: &dyn Fn(&str) -> bool) -> Vec<String> {
    let text = text.replace('’', "'").replace('‘', "`").replace('…', "...").replace('—', "--");
    let unclosed = text.trim_end_matches(|mark: char| CLOSERS.contains(&mark) || mark.is_whitespace());
    // Other full stops belong to abbreviations.
    let last_word = unclosed.rsplit(char::is_whitespace).next().unwrap_or_default();
    let ends_in_stop = last_word.ends_with('.') && !last_word.ends_with("...") && !knows(last_word);
    let (before_stop, from_stop) = text.split_at(unclosed.len() - usize::from(ends_in_stop));
    let text = if ends_in_stop { format!("{before_stop} {from_stop}") } else { text };

    let mut tokens = Vec::new();
    for chunk in text.split_whitespace() {
        if knows(chunk) {
            tokens.push(chunk);
        } else {
            cut_chunk(chunk, knows, &mut tokens);
        }
    }
    if !knows("n't") && knows("not") {
        spell_out_negations(&mut tokens);
    }
    tokens.into_iter().map(|token| as_the_grammar_has_it(token, knows).to_owned()).collect()
}

/// Makes `wo n't` into `will not`.
fn spell_out_negations(tokens: &mut [&str]) {
    for at in 1..tokens.len() {
        if tokens[at] == "n't" {
            tokens[at] = "not";
            let verb = &mut tokens[at - 1];
            *verb = CLIPPED.iter().find(|(clipped, _)| clipped == verb).map_or(verb, |(_, full)| full);
        }
    }
}

/// Cuts the marks out of a stretch without white space.
fn cut_chunk<'t>(chunk: &'t str, knows: &dyn Fn(&str) -> bool, tokens: &mut Vec<&'t str>) {
    let mut word_start = 0;
    let mut at = 0;
    while let Some(character) = chunk[at..].chars().next() {
        let Some((mark, length)) = leading_mark(&chunk[..at], &chunk[at..]) else {
            at += character.len_utf8();
            continue;
        };
        cut_word(&chunk[word_start..at], knows, tokens);
        tokens.push(mark);
        at += length;
        word_start = at;
    }
    cut_word(&chunk[word_start..], knows, tokens);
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

fn cut_word<'t>(mut word: &'t str, knows: &dyn Fn(&str) -> bool, tokens: &mut Vec<&'t str>) {
    // As in `shouldn't've'`.
    const MOST_CLITICS: usize = 3;
    let mut endings = Vec::new();
    while endings.len() < MOST_CLITICS
        && !knows(word)
        && let Some((stem, ending)) = halves(word)
    {
        endings.push(ending);
        word = stem;
    }
    if !knows(word) && !is_clitic(word) && word.starts_with('\'') && endings.first() == Some(&"'") {
        tokens.push("`");
        word = &word[1..];
    }
    tokens.extend((!word.is_empty()).then_some(word));
    tokens.extend(endings.into_iter().rev());
}

fn is_clitic(word: &str) -> bool {
    CLITICS.iter().any(|clitic| clitic.eq_ignore_ascii_case(word))
}

fn halves(word: &str) -> Option<(&str, &str)> {
    let before = |ending: &str| {
        let (stem, end) = word.split_at_checked(word.len().checked_sub(ending.len())?)?;
        (end.eq_ignore_ascii_case(ending) && !stem.is_empty()).then_some((stem, end))
    };
    let fused =
        |&(first, second): &(&str, &str)| before(second).filter(|(stem, _)| stem.eq_ignore_ascii_case(first));
    FUSED.iter().find_map(fused).or_else(|| CLITICS.into_iter().find_map(before))
}

fn as_the_grammar_has_it<'t>(token: &'t str, knows: &dyn Fn(&str) -> bool) -> &'t str {
    let other = match token {
        OPENING_QUOTE | CLOSING_QUOTE => Some("\""),
        _ => RENAMED.iter().find(|&&(mark, _)| mark == token).map(|&(_, name)| name),
    };
    other.filter(|other| !knows(token) && knows(other)).unwrap_or(token)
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
    fn the_grammars_own_spelling_is_kept() {
        let vocabulary = ["can't", "U.S.", "-LRB-", "-RRB-", "\""];
        assert_eq!(cut("(\"can't\") in the U.S.", &vocabulary), "-LRB- \" can't \" -RRB- in the U.S.");
    }
}
