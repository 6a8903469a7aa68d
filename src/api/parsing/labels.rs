//! The names by which scores and marginals speak of a grammar's nodes.
//!
//! Take `S -> NP VP`, `VP -> V NP` and `NP -> 'Kim'`, with no rule for `V`:
//!
//! ```text
//! labels   S NP VP V        tags   NP V        wordless tags   V        phrases   S VP
//! ```
//!
//! An input may give any of these to a word as its tag. A derivation shows that by one of the tag's rules of one word,
//! its *stand-in*. Only `NP` has one, so the others are read by a variant of the grammar that adds one for each.

use crate::{
    Grammar, Numbered, Result,
    automaton::Deduction,
    input::ScoredSentence,
    rules::{Children, Lowered, Piece, ProductionEntry, Rule, RuleId, RuleSet, SymbolId},
    text::suggestion,
    weight::Weight,
};

/// The word of a rule that only stands in for a given tag. No token holds a line break.
const NO_WORD: &str = "\n";

#[derive(Debug, Default)]
pub(in crate::api) struct LabelNames {
    pub labels: Numbered<String>,
    pub tags: Numbered<String>,
    /// Those of `tags` that the lexicon gives no word.
    wordless_tags: Numbered<String>,
    /// The labels of one string that are not in `tags`. An input may still give one to a word.
    phrases: Numbered<String>,
}

impl Grammar {
    /// The labels of its nodes, in the order of their first rules. This is the last axis of a table of spans.
    ///
    /// For an automaton or a TAG, a node is one use of a line or of an elementary tree.
    pub fn labels(&self) -> Vec<&str> {
        self.label_names().labels.iter().map(String::as_str).collect()
    }

    /// The tags that its words can be read under, in a fixed order. This is the last axis of a table of tags.
    ///
    /// They are the labels that have a rule of one word, and then those that have no rule. For a lexicalised TAG they
    /// are its elementary trees and families.
    pub fn tags(&self) -> Vec<&str> {
        self.label_names().tags.iter().map(String::as_str).collect()
    }

    pub(in crate::api) fn label_names(&self) -> &LabelNames {
        self.label_names_cache().get_or_init(|| match (self.lexicalised(), self.unlexicalised()) {
            (Some(grammar), _) => LabelNames {
                labels: grammar.node_labels().into_iter().map(String::from).collect(),
                tags: grammar.tags().into_iter().map(String::from).collect(),
                ..LabelNames::default()
            },
            (None, lowered) => {
                lowered.map(|lowered| names_in(lowered, self.takes_stand_ins())).unwrap_or_default()
            }
        })
    }

    /// Fails if `scored` has a name that this grammar lacks.
    pub(in crate::api) fn check_names(&self, scored: &ScoredSentence) -> Result<()> {
        let known = self.label_names();
        let scores = scored.scores();
        if let Some((number, label)) =
            scores.label_names.iter().enumerate().find(|(_, label)| !known.labels.contains(*label))
        {
            let message = format!(
                "the grammar has no label `{label}`{}",
                suggestion(label, known.labels.iter().map(String::as_str))
            );
            return Err(scores.label_names.error(number, message));
        }
        let is_tag = |tag: &str| known.tags.contains(tag) || known.phrases.contains(tag);
        if let Some((number, tag)) = scores.tag_names.iter().enumerate().find(|(_, tag)| !is_tag(tag)) {
            let what = if self.format().is_tag() { "elementary tree or family" } else { "tag" };
            let message = format!(
                "the grammar has no {what} `{tag}`{}",
                suggestion(tag, known.tags.iter().map(String::as_str))
            );
            return Err(scores.tag_names.error(number, message));
        }
        Ok(())
    }

    /// The grammar that can read the tags of `scored`.
    ///
    /// In a derivation, a given tag is shown by one of its rules of one word. If some tag has none, as in a grammar
    /// without a lexicon, then this is a variant that has one for every symbol.
    pub(in crate::api) fn variant_for_tags(&self, scored: &ScoredSentence) -> &Self {
        let known = self.label_names();
        let is_wordless = |tag| known.wordless_tags.contains(tag) || known.phrases.contains(tag);
        match self.unlexicalised() {
            Some(lowered) if scored.scores().tag_names.iter().any(is_wordless) => {
                self.with_stand_ins(lowered)
            }
            _ => self,
        }
    }

    /// `lowered` is this grammar's own.
    fn with_stand_ins(&self, lowered: &Lowered) -> &Self {
        let rules = &lowered.rules;
        self.stand_ins_cache().get_or_init(|| {
            let reweighted = self.original().and_then(|original| {
                let variant = original.with_stand_ins(original.unlexicalised()?);
                let mut weights = rules.productions.iter().map(|production| production.weight);
                Some(variant.with_reweighted_rules(variant.unlexicalised()?, &mut weights))
            });
            reweighted.unwrap_or_else(|| self.with_rules(lowered, with_stand_ins(rules)))
        })
    }

    /// `scored` with every tag, at the score 0, for each word that cannot be looked up: all those of a sentence
    /// [without words](ScoredSentence::without_words), and all words if the grammar has none. `None` if neither holds.
    pub(in crate::api) fn with_open_tags(&self, scored: &ScoredSentence) -> Result<Option<ScoredSentence>> {
        if scored.has_words() && !(self.vocabulary().is_empty() && self.lexicalised().is_none()) {
            return Ok(None);
        }
        let known = self.label_names();
        let tags = if known.tags.is_empty() { &known.phrases } else { &known.tags };
        let mut open = scored.clone();
        for (position, given) in scored.scores().tags.iter().enumerate() {
            if given.is_none() {
                open.set_tags(position, tags.iter().map(|tag| (tag.as_str(), 0.0)))?;
            }
        }
        Ok(Some(open))
    }

    /// The front ends of automata and of synchronous grammars keep something for each rule, so none can be added.
    fn takes_stand_ins(&self) -> bool {
        self.automaton().is_none() && !self.is_synchronous()
    }
}

fn names_in(lowered: &Lowered, takes_stand_ins: bool) -> LabelNames {
    let Lowered { rules, front_end } = lowered;
    let mut labels: Numbered<&str> =
        lowered.front_end_as().into_iter().flat_map(Deduction::written_labels).collect();
    let mut tags = Numbered::<&str>::default();
    let mut single_strings = Numbered::<&str>::default();
    let mut has_rule = vec![false; rules.symbols.len()];
    let mut last_kinds = vec![None; rules.symbols.len()];
    for (number, rule) in rules.rules.iter().enumerate() {
        has_rule[rule.head] = true;
        let Some(label) = front_end.node_label(rules, RuleId::new(number)) else { continue };
        let is_lexical = rules.is_lexical(rule);
        // A symbol may have thousands of rules with one label, which need not be hashed again.
        let kind = (std::ptr::from_ref(label), is_lexical);
        if last_kinds[rule.head].replace(kind) == Some(kind) {
            continue;
        }
        labels.insert(label);
        if is_lexical {
            tags.insert(label);
        } else if takes_stand_ins && rules[rule.head].fanout == 1 {
            single_strings.insert(label);
        }
    }
    let ruleless =
        rules.symbols.iter().zip(has_rule).filter(|(symbol, has_rule)| !has_rule && symbol.fanout == 1);
    let wordless: Numbered<&str> =
        ruleless.map(|(symbol, _)| symbol.name.as_str()).filter(|_| takes_stand_ins).collect();
    labels.extend(&wordless);
    tags.extend(&wordless);
    single_strings.retain(|label| !tags.contains(label));
    let owned = |names: Numbered<&str>| names.into_iter().map(String::from).collect();
    LabelNames {
        labels: owned(labels),
        tags: owned(tags),
        wordless_tags: owned(wordless),
        phrases: owned(single_strings),
    }
}

/// The same rules, and one of one word for each symbol of one string that has none.
fn with_stand_ins(rules: &RuleSet) -> RuleSet {
    let mut extended = rules.clone();
    let Some(place) = rules.rules.first().map(|rule| rule.place.clone()) else { return extended };
    let mut needs_one: Vec<bool> = rules.symbols.iter().map(|symbol| symbol.fanout == 1).collect();
    // A symbol whose rules have no production is the format's own helper, and no node.
    for rule in rules.rules.iter().filter(|rule| rules.is_lexical(rule) || rule.production.is_none()) {
        needs_one[rule.head] = false;
    }
    let word = Piece::Word(extended.add_word(NO_WORD));
    let production =
        extended.add_production(ProductionEntry { weight: Weight::ONE, group: 0, place: place.clone() });
    for head in (0..rules.symbols.len()).map(SymbolId::new).filter(|&head| needs_one[head]) {
        let strings = vec![vec![word]].into();
        extended.add_rule(Rule {
            head,
            children: Children::new(),
            strings,
            production: Some(production),
            place: place.clone(),
        });
    }
    extended
}
