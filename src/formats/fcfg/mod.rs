//! NLTK's feature grammars, `.fcfg`. Each rule becomes an elementary tree of one level, where nothing adjoins.

mod atoms;
mod categories;
mod collections;
mod overlap;
mod rules;
mod scanner;
mod term;
mod truth_values;

use std::sync::Arc;

use self::{
    rules::{Daughter, FeatureRule, FeatureRules, WrittenCategory},
    scanner::CategoryScanner,
    term::{FeatureTerm, RuleScope},
};
use super::{
    Format, Loaded,
    spaces::{BLANK_WORD, WordSplitter, needs_splitting},
};
use crate::{
    Diagnostic, Error, Options, Result, Severity,
    features::{CATEGORY, FeatureGraph, FeatureNames, Value},
    tag::{ElementaryDraft, Lexicon, NodeKind},
    text::{Files, Report, Source},
};

pub(crate) fn read(
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<Loaded> {
    let mut names = FeatureNames::default();
    let mut grammar = FeatureRules::read(source, &mut names, report);
    report.stop_on_errors()?;
    if let Some(asked) = &options.start {
        grammar.start = Some(asked_start(asked, source, &mut names)?);
    }
    truth_values::merge_with_numbers(&mut grammar, &names);
    let words = grammar.rules.iter().flat_map(FeatureRule::words);
    let splitter = WordSplitter::for_words(words.clone());

    let mut lexicon = build_lexicon(&grammar, names, |word| splitter.split(word), source);
    lexicon.drop_faulty_trees(source, report)?;
    for word in words.clone().filter(|word| splitter.is_unmatchable(word)) {
        report.warning(source.place(word), BLANK_WORD);
    }
    let mut categories = grammar.rules.iter().flat_map(FeatureRule::categories);
    if let Some(text) = categories.find_map(|category| category.term.ignored()) {
        let message = "lambda terms and concatenated values are left out of unification and of the trees";
        report.add(Diagnostic::new(Severity::Note, source.place(text), message));
    }
    if let Some(start) = grammar.start().filter(|_| !start_has_rules(&lexicon)) {
        if let Some(asked) = &options.start {
            return Err(start_error(asked, source, "has no rules"));
        }
        report.warning(source.place(start.text), format!("the start `{}` has no rules", start.text));
    }

    let uncut = words
        .clone()
        .any(needs_splitting)
        .then(|| build_lexicon(&grammar, lexicon.names.clone(), |word| vec![word], source));
    let grammar = lexicon.finish(source, options.weights.as_deref(), files, report)?;
    Ok(grammar.with_uncut(uncut).into())
}

/// A tree for each rule. `split` gives the leaves that a word stands for.
fn build_lexicon<'s>(
    grammar: &FeatureRules<'s>,
    names: FeatureNames,
    split: impl Fn(&'s str) -> Vec<&'s str>,
    source: &Arc<Source>,
) -> Lexicon {
    let mut lexicon = Lexicon::default();
    lexicon.names = names;
    lexicon.is_context_free = true;
    let mut graph = FeatureGraph::default();
    for (rule, overlapping) in grammar.rules.iter().zip(overlap::find(&grammar.rules)) {
        let tree = add_rule(rule, &split, source, &mut graph, &mut lexicon);
        lexicon.trees[tree].overlapping = overlapping;
    }
    lexicon.select_every_tree();
    name_tags(&mut lexicon);
    if let Some(start) = grammar.start() {
        set_start(&start.term, &mut lexicon);
    }
    lexicon
}

/// A grammar in NLTK's notation is an ordinary CFG if it has no features, whatever its file is called. If nothing but
/// its content says that it is NLTK's, features make it a feature grammar.
pub(super) fn refine_format(format: Format, source: &Source, options: &Options) -> Format {
    let is_guessed =
        options.format.is_none() && matches!(Format::of_path(source.name()), None | Some(Format::Ebnf));
    if format == Format::Fcfg || (format == Format::Nltk && is_guessed) {
        return if has_features(source.text()) { Format::Fcfg } else { Format::Nltk };
    }
    format
}

fn has_features(text: &str) -> bool {
    let opens_features = |after: &str| {
        let inside = after.split(']').next().unwrap_or(after).trim();
        inside.parse::<f64>().is_err() && crate::weight::Weight::parse(inside).is_err()
    };
    text.lines().any(|line| {
        let mut quote = None;
        for (at, character) in line.char_indices() {
            match (quote, character) {
                (Some(open), _) => quote = quote.filter(|_| character != open),
                (None, '\'' | '"') => quote = Some(character),
                (None, '#') => break,
                (None, '[') if opens_features(&line[at + 1..]) => return true,
                (None, '?') if line[..at].ends_with('/') => return true,
                _ => {}
            }
        }
        false
    })
}

fn add_rule<'s>(
    rule: &FeatureRule<'s>,
    split: impl Fn(&'s str) -> Vec<&'s str>,
    source: &Arc<Source>,
    graph: &mut FeatureGraph,
    lexicon: &mut Lexicon,
) -> usize {
    graph.clear();
    let mut scope = RuleScope::of_rule(rule.categories().map(|category| &category.term));
    let mut draft = ElementaryDraft::default();
    let left = scope.category(&rule.left.term, graph);
    draft.open(NodeKind::Inner, [left; 2], source.place(rule.left.text)).adjoinable = false;
    let mut add_leaf = |kind, features, text| {
        draft.open(kind, [features; 2], source.place(text));
        draft.close();
    };
    let empty_word = rule.right.is_empty().then_some(Daughter::Word(rule.right_text));
    for daughter in rule.right.iter().chain(&empty_word) {
        match daughter {
            Daughter::Category(category) => {
                add_leaf(NodeKind::Substitution, scope.category(&category.term, graph), category.text);
            }
            Daughter::Word(word) => {
                for part in split(word) {
                    add_leaf(NodeKind::Word(lexicon.add_word(part)), graph.variable(), part);
                }
            }
        }
    }
    draft.close();
    draft.finish(format!("{} -> {}", rule.left.text, rule.right_text).trim_end(), None, graph, lexicon)
}

/// A tag is a category, and stands for its rules of one word.
fn name_tags(lexicon: &mut Lexicon) {
    for number in 0..lexicon.trees.len() {
        let tree = &lexicon.trees[number];
        let Some(category) = tree.category().filter(|_| tree.nodes.len() == 2 && tree.lead.is_some()) else {
            continue;
        };
        let name = lexicon.name(category).to_owned();
        let family = *lexicon.tags.entry(name).or_insert(lexicon.families.len());
        if family == lexicon.families.len() {
            lexicon.add_family(Vec::new());
        }
        lexicon.families[family].push(number);
    }
}

fn set_start(start: &FeatureTerm, lexicon: &mut Lexicon) {
    let mut graph = FeatureGraph::default();
    let start = RuleScope::of_rule([start].into_iter()).category(start, &mut graph);
    lexicon.start_features = graph.freeze(&[start]);
    if let Some(Value::Atom(category)) = graph.get(start, CATEGORY) {
        lexicon.start = Some(category);
    }
}

fn start_has_rules(lexicon: &Lexicon) -> bool {
    let Some(category) = lexicon.start else { return true };
    lexicon.root_categories().iter().any(|root| root.is_none_or(|root| root == category))
}

fn asked_start<'s>(asked: &'s str, source: &Source, names: &mut FeatureNames) -> Result<WrittenCategory<'s>> {
    let mut scanner = CategoryScanner::new(asked.trim(), names);
    let start = rules::category(&mut scanner).and_then(|start| match scanner.rest {
        "" => Ok(start),
        _ => scanner.expected("nothing more"),
    });
    start.map_err(|fault| start_error(asked, source, &format!("is not a category: {}", fault.message)))
}

fn start_error(start: &str, source: &Source, why: &str) -> Error {
    Error::bad_argument(format!("{}: the start `{start}` {why}", source.name()))
}
