//! NLTK's feature grammars, `.fcfg`. Each rule becomes an elementary tree of one level, where nothing adjoins.

mod atoms;
mod categories;
mod rivals;
mod rules;
mod scanner;
mod term;

use std::sync::Arc;

use self::{
    rules::{Daughter, FeatureRule, FeatureRules},
    scanner::CategoryScanner,
    term::{FeatureTerm, RuleScope},
};
use super::{Format, Loaded, wording::spaced_word};
use crate::{
    Diagnostic, Error, Options, Result, Severity,
    features::{CATEGORY, FeatureGraph, Value},
    tag::{ElementaryDraft, Lexicon, NodeKind},
    text::{Files, Report, Source},
};

pub(crate) fn read(
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<Loaded> {
    let mut lexicon = Lexicon::default();
    lexicon.is_context_free = true;
    let FeatureRules { rules, start } = FeatureRules::read(source, &mut lexicon.names, report);
    let mut graph = FeatureGraph::default();
    for (rule, rivals) in rules.iter().zip(rivals::find(&rules)) {
        let tree = add_rule(rule, source, &mut graph, &mut lexicon, report);
        lexicon.trees[tree].rivals = rivals;
    }
    lexicon.select_every_tree();
    lexicon.settle_faults(source, report)?;
    name_tags(&mut lexicon);

    let mut categories = rules.iter().flat_map(FeatureRule::categories);
    if let Some(text) = categories.find_map(|category| category.term.left_out()) {
        let message = "lambda terms and concatenated values are left out of unification and of the trees";
        report.add(Diagnostic::new(Severity::Note, source.place(text), message));
    }
    match options.start.as_deref() {
        Some(asked) => set_asked_start(asked, source, &mut lexicon)?,
        None => {
            let start = start.as_ref().unwrap_or(&rules[0].left);
            if !set_start(&start.term, &mut lexicon) {
                report.warning(source.place(start.text), format!("the start `{}` has no rules", start.text));
            }
        }
    }
    lexicon.seal(source, options.weights.as_deref(), files, report).map(Loaded::from)
}

/// A grammar in NLTK's notation is an ordinary CFG if it has no features, whatever its file is called. If nothing but
/// its content says that it is NLTK's, features make it a feature grammar.
pub(super) fn settle_format(format: Format, source: &Source, options: &Options) -> Format {
    let is_guessed = options.format.is_none() && Format::of_path(source.name()).is_none();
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

fn add_rule(
    rule: &FeatureRule,
    source: &Arc<Source>,
    graph: &mut FeatureGraph,
    lexicon: &mut Lexicon,
    report: &mut Report,
) -> usize {
    graph.clear();
    let mut scope = RuleScope::default();
    let mut draft = ElementaryDraft::default();
    let left = scope.category(&rule.left.term, graph);
    draft.open(NodeKind::Inner, [left; 2], source.place(rule.left.text)).adjoinable = false;
    let empty_word = rule.right.is_empty().then_some(Daughter::Word(rule.right_text));
    for daughter in rule.right.iter().chain(&empty_word) {
        let (kind, features, text) = match daughter {
            Daughter::Category(category) => {
                (NodeKind::Substitution, scope.category(&category.term, graph), category.text)
            }
            Daughter::Word(word) => {
                if word.contains(char::is_whitespace) {
                    report.warning(source.place(word), spaced_word(word));
                }
                (NodeKind::Word(lexicon.add_word(word)), graph.variable(), *word)
            }
        };
        draft.open(kind, [features; 2], source.place(text));
        draft.close();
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

/// Tells whether some rule has the start's category.
fn set_start(start: &FeatureTerm, lexicon: &mut Lexicon) -> bool {
    let mut graph = FeatureGraph::default();
    let start = RuleScope::default().category(start, &mut graph);
    lexicon.start_features = graph.freeze(&[start]);
    let Some(Value::Atom(category)) = graph.get(start, CATEGORY) else { return true };
    lexicon.start = Some(category);
    lexicon.root_categories().iter().any(|root| root.is_none_or(|root| root == category))
}

fn set_asked_start(asked: &str, source: &Source, lexicon: &mut Lexicon) -> Result<()> {
    let refusal = |why: String| Error::bad_argument(format!("{}: the start `{asked}` {why}", source.name()));
    let mut scanner = CategoryScanner::new(asked.trim(), &mut lexicon.names);
    let start = scanner.category().and_then(|start| match scanner.rest {
        "" => Ok(start),
        _ => scanner.expected("nothing more"),
    });
    let start = start.map_err(|(_, why)| refusal(format!("is not a category: {why}")))?;
    if set_start(&start, lexicon) { Ok(()) } else { Err(refusal("has no rules".to_owned())) }
}
