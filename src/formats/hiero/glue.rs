//! Glue rules, which concatenate phrases at the top of a tree: recognising them in a file, and adding them.
//!
//! If a grammar has only `[X] ||| un ||| one` and `[X] ||| chat ||| cat`, then `un chat` parses only with glue, as
//! `(S (S (X un)) (X chat))`. Glue is the one kind of rule that may cover a whole sentence under a span limit.

use std::sync::Arc;

use super::{
    features::RuleFeatures,
    syntax::{self, RuleFields},
};
use crate::{
    formats::{
        Options, Readers,
        builder::Builder,
        lines::{tokens, uncommented_lines},
    },
    rules::{MARKERS, Piece, Rule, RuleSet, SymbolId},
    text::Source,
};

/// cdec's start symbol.
pub(super) const SENTENCE: &str = "S";
/// Joshua's.
pub(super) const GOAL: &str = "GOAL";
/// The label of the phrases that glue joins.
pub(super) const PHRASE: &str = "X";
/// What glue builds if the start symbol is `X`, since `X` as its own glue would be a cycle.
const PHRASES: &str = "X*";
/// The feature that marks a glue rule, so that a trained grammar can carry its own.
const MARK: &str = "GlueRule";

/// Why a rule may be glue.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GlueEvidence {
    Marked,
    /// It is a rule of `GOAL` without words, but for `<s>` and `</s>`.
    Joshua,
    /// It is in a file of such rules, one of several files.
    OwnFile,
}

impl GlueEvidence {
    pub fn of(
        fields: &RuleFields<'_>,
        features: &RuleFeatures<'_>,
        in_glue_file: bool,
        options: &Options,
    ) -> Option<Self> {
        let mark = features.get(MARK);
        if options.readers == Readers::First {
            return mark.filter(|_| fields.head == SENTENCE).map(|_| Self::Marked);
        }
        // Thrax writes `GlueRule=0` on every other rule.
        if mark.is_some_and(|value| value.parse() != Ok(0.0)) {
            Some(Self::Marked)
        } else if in_glue_file {
            Some(Self::OwnFile)
        } else {
            (fields.head == GOAL && is_wordless(fields)).then_some(Self::Joshua)
        }
    }
}

fn is_wordless(fields: &RuleFields<'_>) -> bool {
    tokens(fields.source).all(|token| MARKERS.contains(&token) || syntax::source_nonterminal(token).is_some())
}

/// Whether a file has only rules of a start symbol, and no words.
pub(super) fn is_glue_file(file: &Source, options: &Options) -> bool {
    let is_start = |head: &str| {
        head != PHRASE && (head == SENTENCE || head == GOAL || Some(head) == options.start.as_deref())
    };
    uncommented_lines(file.text())
        .all(|line| syntax::fields(line).is_ok_and(|fields| is_start(fields.head) && is_wordless(&fields)))
}

/// The rules that may be glue, in order.
#[derive(Default)]
pub(super) struct GlueRules(Vec<(usize, GlueEvidence)>);

impl GlueRules {
    pub fn add(&mut self, rule: usize, evidence: GlueEvidence) {
        self.0.push((rule, evidence));
    }

    /// The glue rules of the symbol called `head`.
    pub fn of(&self, head: &str, rules: &RuleSet) -> Vec<usize> {
        let of_head = || self.0.iter().filter(|&&(rule, _)| rules[rules.rules[rule].head].name == head);
        // `[GOAL] ||| [NP,1] [VP,2]` alone is an ordinary rule.
        let is_joshua = of_head().any(|&(rule, _)| {
            let rule = &rules.rules[rule];
            rule.words().next().is_some() || rule.children.first() == Some(&rule.head)
        });
        of_head()
            .filter(|&&(_, evidence)| evidence != GlueEvidence::Joshua || is_joshua)
            .map(|&(rule, _)| rule)
            .collect()
    }
}

/// The start symbol, unless it is the first rule's head; and the symbol that glue builds.
pub(super) struct TopSymbols<'o> {
    pub start: Option<&'o str>,
    pub glued: &'o str,
}

impl<'o> TopSymbols<'o> {
    pub fn choose(builder: &Builder<'_>, glue: &GlueRules, options: &'o Options) -> Self {
        let rules = &builder.rules;
        let has_rules =
            |name| builder.find(name).is_some_and(|head| rules.rules.iter().any(|rule| rule.head == head));
        let sentence = (options.glue || has_rules(SENTENCE)).then_some(SENTENCE);
        let asked = options.start.as_deref();
        if options.readers == Readers::First {
            return Self { start: asked.or(sentence), glued: SENTENCE };
        }
        let is_goal = has_rules(GOAL) && (!has_rules(SENTENCE) || !glue.of(GOAL, rules).is_empty());
        let start = asked.or(is_goal.then_some(GOAL)).or(sentence);
        // As in `[TOP] ||| [S,1] .`, the user's own rules may lead down to the glue.
        let awaits_glue = builder.find(SENTENCE).is_some() && !has_rules(SENTENCE);
        match start {
            Some(PHRASE) if options.glue => Self { start: Some(PHRASES), glued: PHRASES },
            Some(name) if !glue.of(name, rules).is_empty() => Self { start, glued: name },
            Some(name) if !awaits_glue && glue.of(SENTENCE, rules).is_empty() => Self { start, glued: name },
            _ => Self { start, glued: SENTENCE },
        }
    }
}

/// The two rules that make `head` from a sequence of phrases.
pub(super) fn added_rules(head: &str) -> Arc<Source> {
    let text = format!(
        "[{head}] ||| [X,1] ||| [X,1] ||| GlueRule=1\n\
         [{head}] ||| [{head},1] [X,2] ||| [{head},1] [X,2] ||| Glue=1 GlueRule=1\n"
    );
    Source::new("<glue>", text)
}

/// Whether every source of `start` begins with `<s>`, and some rule of it ends one with `</s>`.
pub(super) fn needs_markers(rules: &RuleSet, start: SymbolId) -> bool {
    let [Some(open), Some(close)] = MARKERS.map(|marker| rules.word(marker).map(Piece::Word)) else {
        return false;
    };
    let of_start = || rules.rules.iter().filter(|rule| rule.head == start);
    let opens = |rule: &Rule| match rule.strings[0].first() {
        Some(&Piece::Child { child, .. }) => rule.children[usize::from(child)] == start,
        first => first == Some(&open),
    };
    of_start().all(opens) && of_start().any(|rule| rule.strings[0].last() == Some(&close))
}
