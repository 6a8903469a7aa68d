//! Decides whether a file that another reader has tried is really EBNF or JSGF.
//!
//! NLTK's reader takes plain BNF, and keeps it. But it also takes `<list> ::= <item>* | ""`, as a rule with the symbols
//! `<item>*` and `""`, which have no rules.

use std::sync::Arc;

use super::{foreign, line_shapes::mostly, sample};
use crate::{
    Diagnostic, Numbered,
    formats::{
        Format, Options, Readers,
        ebnf::{EbnfEvidence, evidence, has_code_points},
        lines::content_lines,
    },
    rules::RuleSet,
    text::Source,
};

pub(super) const OPERATORS: [char; 9] = ['?', '*', '+', '(', ')', '[', ']', '{', '}'];

/// The format to try once the reader of `first` has refused the file, or if there was none to try.
pub(in crate::formats) fn second_choice(
    source: &Source,
    options: &Options,
    first: Option<Format>,
) -> Option<Format> {
    let is_open = match options.format {
        Some(_) => first == Some(Format::Nltk),
        None => {
            !matches!(first, Some(Format::Ebnf | Format::Jsgf))
                && foreign::by_extension(source.name()).is_none()
        }
    };
    if !is_open {
        None
    } else if options.format.is_none()
        && content_lines(source.text()).any(|line| line.starts_with("public <"))
    {
        Some(Format::Jsgf)
    } else {
        let has_ebnf_extension =
            options.format.is_none() && Format::of_path(source.name()) == Some(Format::Ebnf);
        (has_ebnf_extension || evidence(source).is_some()).then_some(Format::Ebnf)
    }
}

/// How NLTK's reader has dealt with what may be an operator.
pub(in crate::formats) enum Misreading {
    /// The file is EBNF.
    Certain,
    /// NLTK's reading is kept, with this warning.
    Possible(Diagnostic),
}

/// `rules` are what NLTK's reader has made of `source`.
pub(in crate::formats) fn misread_operator(
    rules: &RuleSet,
    source: &Arc<Source>,
    options: &Options,
) -> Option<Misreading> {
    // A snapshot of an earlier release has weights for the rules that it found.
    if options.readers < Readers::Third {
        return None;
    }
    let text = source.text();
    let is_guessed =
        options.format.is_none() && matches!(Format::of_path(source.name()), None | Some(Format::Ebnf));
    let is_called_ebnf = is_guessed && source.name().to_lowercase().contains(".ebnf");
    let mut has_rules = vec![false; rules.symbols.len()];
    rules.rules.iter().for_each(|rule| has_rules[rule.head.index()] = true);
    let names = || rules.symbols.iter().map(|symbol| &*symbol.name).zip(&has_rules);

    let has_operators_in_undefined_names = names().any(|(name, &has_rules)| !has_rules && !is_name(name));
    let has_operators_in_words =
        !text.contains(['\'', '"']) && rules.words.iter().any(|word| word.contains(OPERATORS));
    let has_quotes_as_words =
        rules.words.iter().find(|word| has_quoted_part(word)).is_some_and(|it| is_bare(it, text));
    if is_called_ebnf && (has_operators_in_undefined_names || has_operators_in_words)
        || is_guessed
            && has_operators_in_undefined_names
            && evidence(source) == Some(EbnfEvidence::DefiningSymbols)
        || is_guessed && has_code_points(source)
        || has_quotes_as_words && evidence(source).is_some()
    {
        return Some(Misreading::Certain);
    }
    let heads: Numbered<&str> =
        names().filter(|&(_, &has_rules)| has_operators_in_words && has_rules).map(|it| it.0).collect();
    if heads.is_empty() {
        return None;
    }
    operator_warning(rules, &heads, text).map(Misreading::Possible)
}

/// A warning at the first word, in a file without quotes, that is one of the `heads` with an operator.
fn operator_warning(rules: &RuleSet, heads: &Numbered<&str>, text: &str) -> Option<Diagnostic> {
    let (rule, word) = rules.rules.iter().find_map(|rule| {
        let mut words = rule.words().map(|word| &rules[word]);
        Some((rule, words.find(|word| heads.contains(word.trim_matches(OPERATORS)))?))
    })?;
    let advice = match mostly(&sample(text), foreign::is_earleyx) {
        true => "this looks like EarleyX, which is not read",
        false => "for operators, put the words in quotes or call the file `.ebnf`",
    };
    let message = format!("nothing is in quotes, so `{word}` is taken for a word; {advice}");
    Some(Diagnostic::warning(rule.place.clone(), message))
}

/// Whether `word` is like `'+'` or `('x'`, and not like `don't` or `rock'n'roll`.
fn has_quoted_part(word: &str) -> bool {
    let word = word.trim_matches(OPERATORS).trim_end_matches([',', ';']);
    ['\'', '"'].into_iter().any(|quote| word.len() > 2 && word.starts_with(quote) && word.ends_with(quote))
}

/// Whether `word` is written without quotes around it. Its own may have been escaped.
fn is_bare(word: &str, text: &str) -> bool {
    text.contains(word)
        && ['\'', '"'].into_iter().all(|quote| !text.contains(&format!("{quote}{word}{quote}")))
}

/// `name` or `<a name>`, and no comment's `/*` or `//`.
fn is_name(name: &str) -> bool {
    let is_angled = name.starts_with('<') && name.find('>') == Some(name.len() - 1);
    is_angled || name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
}
