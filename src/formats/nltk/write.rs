//! Writing context-free rules for NLTK.

use super::{
    names::{is_epsilon, is_in_name},
    probability::bracketed,
};
use crate::{
    Result,
    formats::{
        Format,
        writing::{check_context_free, check_words, is_weighted, keep_duplicates, unique_names},
    },
    rules::{Piece, RuleSet},
};

pub(in crate::formats) fn write(rules: &RuleSet) -> Result<String> {
    check_context_free(rules, Format::Nltk)?;
    check_words(rules, Format::Nltk, |word| !(word.contains('"') && word.contains('\'')))?;
    let mut rules = rules.clone();
    keep_duplicates(&mut rules, "_again");
    rename_ambiguous_symbols(&mut rules);
    let names = unique_names(&rules, None, spell);
    let weighted = is_weighted(&rules);

    let mut text = format!("%start {}\n", names[rules.start.index()]);
    for rule in &rules.rules {
        text.extend([&names[rule.head.index()], " ->"]);
        for &piece in &rule.strings[0] {
            match piece {
                Piece::Word(word) if rules[word].contains('\'') => text.extend([" \"", &rules[word], "\""]),
                Piece::Word(word) => text.extend([" '", &rules[word], "'"]),
                Piece::Child { child, .. } => {
                    text.extend([" ", &names[rule.children[usize::from(child)].index()]])
                }
            }
        }
        if weighted {
            text.extend([" ", &bracketed(rules.weight(rule))]);
        }
        text.push('\n');
    }
    Ok(text)
}

/// A symbol without rules would be read as a weight if it were called `1`, and as the empty string if `ε`.
fn rename_ambiguous_symbols(rules: &mut RuleSet) {
    let mut has_rules = vec![false; rules.symbols.len()];
    for rule in &rules.rules {
        has_rules[rule.head.index()] = true;
    }
    for (symbol, has_rules) in rules.symbols.iter_mut().zip(has_rules) {
        if !has_rules && (is_epsilon(&symbol.name) || symbol.name.starts_with(|c: char| c.is_ascii_digit())) {
            symbol.name.insert(0, '_');
        }
    }
}

fn spell(name: &str) -> String {
    name.char_indices().map(|(at, c)| if is_in_name(c, at == 0) { c } else { '_' }).collect()
}
