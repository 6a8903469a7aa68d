//! Writing any rules as `.mcfg`.

use super::{syntax::ends_name, weights::weight_suffix};
use crate::{
    formats::writing::unique_names,
    rules::{Piece, Rule, RuleSet},
};

/// A synchronous grammar becomes one of the strings `source ||| target`.
pub(in crate::formats) fn write(rules: &RuleSet) -> String {
    if rules.synchronous {
        return write(&joined(rules.clone()));
    }
    let names = unique_names(rules, None, |name| name.replace(char::is_control, " "));
    let names: Vec<String> =
        names.into_iter().map(|name| if is_bare(&name) { name } else { quoted(&name) }).collect();
    let words: Vec<String> = rules.words.iter().map(|word| quoted(word)).collect();

    let mut text = format!("%start {}\n", names[rules.start.index()]);
    if rules.separated {
        text += "%separated\n";
    }
    for rule in &rules.rules {
        text.extend([clause(rules, rule, &names, &words), weight_suffix(rules.weight(rule))]);
        text.push('\n');
    }
    text
}

fn joined(mut rules: RuleSet) -> RuleSet {
    let pair = rules.start;
    let strings = vec![vec![Piece::child(0, 0), Piece::Word(rules.add_word("|||")), Piece::child(0, 1)]];
    rules.start = rules.add_symbol("Pair", 1);
    rules.synchronous = false;
    let place = rules.rules[0].place.clone();
    rules.rules.insert(
        0,
        Rule {
            head: rules.start,
            children: smallvec::smallvec![pair],
            strings: strings.into(),
            production: None,
            place,
        },
    );
    rules
}

fn clause(rules: &RuleSet, rule: &Rule, names: &[String], words: &[String]) -> String {
    // The variables are numbered through all the children's strings.
    let mut first_variables = Vec::with_capacity(rule.children.len());
    let mut body = String::new();
    let mut next = 1;
    for &child in &rule.children {
        first_variables.push(next);
        let variables: Vec<String> =
            (next..next + rules[child].fanout).map(|number| format!("x{number}")).collect();
        body += &format!(" {}({})", names[child.index()], variables.join(", "));
        next += variables.len();
    }
    let term = |&piece: &Piece| match piece {
        Piece::Word(word) => words[word.index()].clone(),
        Piece::Child { child, string } => {
            format!("x{}", first_variables[usize::from(child)] + usize::from(string))
        }
    };
    let argument = |pieces: &Vec<Piece>| match pieces[..] {
        [] => "\"\"".to_owned(),
        _ => pieces.iter().map(term).collect::<Vec<_>>().join(" "),
    };
    let arguments: Vec<String> = rule.strings.iter().map(argument).collect();
    let arrow = if body.is_empty() { "" } else { " <-" };
    format!("{}({}){arrow}{body}", names[rule.head.index()], arguments.join(", "))
}

fn is_bare(name: &str) -> bool {
    !name.contains(ends_name) && !name.starts_with(['#', '%', '@', ','])
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
