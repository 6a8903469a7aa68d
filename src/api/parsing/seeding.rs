//! Puts an input into the terms of a grammar: its words become terminals, and its labels the chart's.
//!
//! A sentence with given tags is a lattice whose states are its positions, with an arc for each tag of each word.
//! If "time" is given the tags `N` at 0.7 and `V` at 0.3, and "flies" is left to the lexicon:
//!
//! ```text
//! 0 -> 1   0.7   read as the rule of one word that stands in for N
//! 0 -> 1   0.3   the same for V
//! 1 -> 2   1     read as the terminal `flies`
//! ```
//!
//! An arc whose word the grammar lacks is dropped, so `origins` says which of the user's arcs each remaining one was.

use std::sync::Arc;

use crate::{
    Grammar, Input, Lattice, Limits, Numbered, Result, ScoredSentence, Sentence,
    compile::{Sides, Terminal},
    forest::{Labels, Model},
    limits::Budget,
    rules::{Lowered, Piece, RuleId, WordId},
    seeds::{ChartInput, InputArc, LabelId, Reading, SpanScores},
    tables::Ordered,
    tag::{FeatureGrammar, WordArc},
    weight::Weight,
};

/// An input that is ready for the chart.
pub(in crate::api) struct Seeded {
    pub model: Arc<Model>,
    pub chart_input: ChartInput,
    /// For each of the chart's arcs, the number of the user's that it comes from. A pair's separator has none.
    pub origins: Vec<Option<usize>>,
    pub unknown_words: Vec<String>,
}

/// An arc in the user's terms.
#[derive(Clone, Copy)]
pub(in crate::api) struct GivenArc<'i> {
    pub from: usize,
    pub to: usize,
    /// `None` for an empty arc.
    pub word: Option<&'i str>,
    pub tag: Option<&'i str>,
    /// See [`WordArc::anchors`].
    pub anchors: Option<&'i str>,
    /// 0 for the source, and 1 for the target.
    pub side: usize,
    pub weight: Weight,
}

impl<'i> GivenArc<'i> {
    fn of_word(position: usize, word: &'i str) -> Self {
        Self {
            from: position,
            to: position + 1,
            word: Some(word),
            tag: None,
            anchors: None,
            side: 0,
            weight: Weight::ONE,
        }
    }
}

/// As [`given_arcs`], and an arc for each word of a plain sentence too.
pub(in crate::api) fn word_arcs(input: &Input) -> Vec<GivenArc<'_>> {
    let Input::Sentence(sentence) = input else { return given_arcs(input) };
    sentence.source().iter().enumerate().map(|(position, word)| GivenArc::of_word(position, word)).collect()
}

/// The arcs of an input. A lattice's come in the order of its links.
pub(in crate::api) fn given_arcs(input: &Input) -> Vec<GivenArc<'_>> {
    match input {
        Input::Sentence(_) => Vec::new(),
        Input::Lattice(lattice) => lattice_arcs(lattice),
        Input::Scored(scored) => tag_arcs(scored),
    }
}

fn lattice_arcs(lattice: &Lattice) -> Vec<GivenArc<'_>> {
    let links = lattice.links().iter();
    let arcs = links.map(|link| GivenArc {
        from: link.from,
        to: link.to,
        word: link.word.as_deref(),
        tag: None,
        anchors: None,
        side: usize::from(lattice.is_in_target(link)),
        weight: link.weight,
    });
    arcs.collect()
}

fn tag_arcs(scored: &ScoredSentence) -> Vec<GivenArc<'_>> {
    let scores = scored.scores();
    let mut arcs = Vec::new();
    for (from, (word, tags)) in scored.sentence().source().iter().zip(&scores.tags).enumerate() {
        let plain = GivenArc::of_word(from, word);
        let Some(tags) = tags else {
            arcs.push(plain);
            continue;
        };
        let allowed = tags.iter().filter(|(_, weight)| !weight.is_zero());
        arcs.extend(allowed.map(|&(tag, weight)| GivenArc {
            tag: Some(scores.tag_names.name(tag)),
            weight,
            ..plain
        }));
    }
    arcs
}

impl Grammar {
    /// `input` for the chart, and its budget.
    ///
    /// Work that serves every input is not charged to the first: it has a budget of its own, with the same limits.
    pub(in crate::api) fn seeded(
        &self,
        input: &Input,
        sides: Sides,
        limits: &Limits,
    ) -> Result<(Seeded, Budget)> {
        if self.lexicalised().is_none() {
            let preparation = Budget::start(limits);
            let model = self.model_within(&[], sides, &preparation)?;
            if let Input::Scored(_) = input {
                model.labelled(&preparation)?;
            }
        }
        let budget = Budget::start(limits);
        Ok((self.seeded_within(input, sides, &budget)?, budget))
    }

    /// The same with all the work charged to `budget`.
    pub(in crate::api) fn seeded_within(
        &self,
        input: &Input,
        sides: Sides,
        budget: &Budget,
    ) -> Result<Seeded> {
        match input {
            Input::Sentence(sentence) => self.seeded_sentence(sentence, sides, budget),
            _ => self.seeded_arcs(input, &given_arcs(input), sides, budget),
        }
    }

    /// `arcs`, which are those of `input`, and beside each word one for each tag that it can anchor in a lexicalised grammar.
    pub(in crate::api) fn with_anchor_arcs<'i>(
        &'i self,
        mut arcs: Vec<GivenArc<'i>>,
        input: &Input,
        budget: &Budget,
    ) -> Result<Vec<GivenArc<'i>>> {
        let Some(grammar) = self.lexicalised() else { return Ok(arcs) };
        let selecting = SelectingArcs::new(&arcs, last_state(input), budget)?;
        let tags = grammar.anchored_tags(&selecting.arcs, &selecting.finals, budget)?;
        let mut added = Vec::new();
        for (&arc, first) in arcs.iter().zip(selecting.firsts) {
            let own = first.iter().flat_map(|&first| &tags[first]);
            added.extend(own.map(|&tag| GivenArc { anchors: Some(tag), ..arc }));
        }
        arcs.extend(added);
        Ok(arcs)
    }

    /// `input` for the chart, with the `given` arcs.
    pub(in crate::api) fn seeded_arcs(
        &self,
        input: &Input,
        given: &[GivenArc],
        sides: Sides,
        budget: &Budget,
    ) -> Result<Seeded> {
        let last = last_state(input);
        let _held = budget.hold(2 * size_of_val(given))?;
        let (mut model, words) = self.model_of_arcs(given, last, sides, budget)?;
        let mut labels = None;
        if let Input::Scored(_) = input {
            let (labelled, its_labels) = model.labelled(budget)?;
            model = labelled;
            labels = Some(its_labels);
        }

        let mut arcs = Vec::new();
        let mut origins = Vec::new();
        let mut unknown = Numbered::default();
        for (number, (arc, word)) in given.iter().zip(words).enumerate() {
            let mut add = |reading| {
                arcs.push(InputArc { from: arc.from as u32, to: arc.to as u32, reading, weight: arc.weight });
                origins.push(Some(number));
            };
            // A lexicalised grammar has a terminal of its own for a word under a tag.
            let tag = arc.tag.zip(labels.as_deref()).filter(|_| self.lexicalised().is_none());
            match (tag, arc.word, word) {
                (Some((tag, _)), Some(token), _) if self.is_synchronous() => {
                    match translating_rule(&model.lowered, tag, token) {
                        Some(rule) => add(Some(Reading::Tag(rule))),
                        None => unknown.extend(model.lowered.rules.word(token).is_none().then_some(token)),
                    }
                }
                (Some((tag, labels)), ..) => {
                    labels.stand_ins(tag).iter().for_each(|&rule| add(Some(Reading::Tag(rule))))
                }
                (None, None, _) => add(None),
                (None, Some(_), Some(word)) => add(Some(Reading::Word(Terminal::of(word, arc.side)))),
                (None, Some(token), None) => unknown.extend(self.lacks(token).then_some(token)),
            }
        }
        if let Some(to) = input.target_start().map(|start| start as u32) {
            let reading = Some(Reading::Word(Terminal::SEPARATOR));
            arcs.push(InputArc { from: to - 1, to, reading, weight: Weight::ONE });
            origins.push(None);
        }

        let mut chart_input =
            ChartInput::lattice(arcs.into(), last, &|reading| model.relation_of(reading), budget)?;
        if let (Input::Scored(scored), Some(labels)) = (input, labels) {
            chart_input.scores = span_scores(scored, &labels, budget)?.map(Arc::new);
        }
        Ok(Seeded {
            model,
            chart_input,
            origins,
            unknown_words: unknown.into_iter().map(String::from).collect(),
        })
    }

    fn seeded_sentence(&self, sentence: &Sentence, sides: Sides, budget: &Budget) -> Result<Seeded> {
        let selecting = if self.lexicalised().is_some() { sentence.words() } else { &[] };
        let model = self.model_within(selecting, sides, budget)?;
        let mut unknown = Numbered::default();
        let mut terminal = |token: &str, side| {
            let word = model.lowered.front_end.word(&model.lowered.rules, token);
            if word.is_none() && self.lacks(token) {
                unknown.insert(token.to_owned());
            }
            word.map(|word| Terminal::of(word, side))
        };
        let source = sentence.source().iter().map(|token| Some((token, 0)));
        let target = sentence.target().into_iter().flat_map(|words| {
            let separator = std::iter::once(None);
            separator.chain(words.iter().map(|token| Some((token.as_str(), 1))))
        });
        let terminals = source
            .chain(target)
            .map(|token| token.map_or(Some(Terminal::SEPARATOR), |(token, side)| terminal(token, side)));
        let chart_input = ChartInput::sentence(&model.compiled, terminals);
        Ok(Seeded { model, chart_input, origins: Vec::new(), unknown_words: unknown.into_iter().collect() })
    }

    /// Whether a token that has no terminal is unknown. A lexicalised grammar can know it and yet select no rule.
    fn lacks(&self, token: &str) -> bool {
        !self.lexicalised().is_some_and(|grammar| grammar.words().contains(token))
    }

    /// The compiled rules for these arcs, and the word of each.
    fn model_of_arcs(
        &self,
        arcs: &[GivenArc],
        last: usize,
        sides: Sides,
        budget: &Budget,
    ) -> Result<(Arc<Model>, Vec<Option<WordId>>)> {
        if let Some(grammar) = self.lexicalised() {
            return selected_by(grammar, arcs, last, budget).map_err(|error| self.options().as_asked(error));
        }
        let model = self.model_within(&[], sides, budget)?;
        let lowered = &model.lowered;
        let word =
            |arc: &GivenArc| lowered.front_end.word(&lowered.rules, arc.word.filter(|_| arc.tag.is_none())?);
        let words = arcs.iter().map(word).collect();
        Ok((model, words))
    }
}

/// A tag alone has no translation. So it takes that of the heaviest rule that gives it to this word.
fn translating_rule(Lowered { rules, front_end }: &Lowered, tag: &str, token: &str) -> Option<RuleId> {
    let source = [Piece::Word(rules.word(token)?)];
    let own = (0..rules.rules.len())
        .map(RuleId::new)
        .filter(|&rule| rules[rule].strings[0] == source && front_end.node_label(rules, rule) == Some(tag));
    own.reduce(|best, rule| if rules.weight(&rules[rule]) > rules.weight(&rules[best]) { rule } else { best })
}

fn last_state(input: &Input) -> usize {
    match input {
        Input::Lattice(lattice) => lattice.last_state(),
        _ => input.source_end(),
    }
}

/// The rules that the arcs select, and the word of each arc.
fn selected_by(
    grammar: &FeatureGrammar,
    arcs: &[GivenArc],
    last: usize,
    budget: &Budget,
) -> Result<(Arc<Model>, Vec<Option<WordId>>)> {
    let SelectingArcs { arcs, firsts, finals } = SelectingArcs::new(arcs, last, budget)?;
    let _held = budget.hold(size_of_val(&arcs[..]) + size_of_val(&firsts[..]))?;
    let (lowered, words) = grammar.lower_arcs(&arcs, &finals, budget)?;
    let model = Arc::new(Model::new(Arc::new(lowered), Sides::All, budget)?);
    Ok((model, firsts.into_iter().map(|first| words[first?]).collect()))
}

/// Arcs for a lexicalised grammar. Lexical selection takes no empty arcs, so they are removed: a word's arc is
/// copied to each state from which empty arcs lead to its start.
struct SelectingArcs<'i> {
    arcs: Vec<WordArc<'i>>,
    /// For each of the given arcs that has a word, the first of `arcs` that it became.
    firsts: Vec<Option<usize>>,
    finals: Vec<usize>,
}

impl<'i> SelectingArcs<'i> {
    fn new(given: &[GivenArc<'i>], last: usize, budget: &Budget) -> Result<Self> {
        // For each state, those from which empty arcs lead to it, and first itself.
        let mut starts: Vec<Numbered<usize>> = (0..=last).map(|state| Numbered::from_iter([state])).collect();
        let mut empty_arcs: Vec<&GivenArc> = given.iter().filter(|arc| arc.word.is_none()).collect();
        empty_arcs.order_by_key(|arc| arc.from);
        let mut listed = 0;
        for arc in empty_arcs {
            let before = starts[arc.from].clone();
            listed += before.len();
            starts[arc.to].extend(before);
            budget.check(listed * 3 * size_of::<usize>())?;
        }

        let mut arcs = Vec::new();
        let mut firsts = Vec::new();
        for &GivenArc { from, to, word, tag, anchors, .. } in given {
            firsts.push(word.map(|_| arcs.len()));
            let Some(word) = word else { continue };
            arcs.extend(starts[from].iter().map(|&from| WordArc { from, to, word, tag, anchors }));
            budget.check(2 * size_of_val(&arcs[..]))?;
        }
        Ok(Self { arcs, firsts, finals: starts[last].iter().copied().collect() })
    }
}

/// `None` if there is no span score and no bracket.
fn span_scores(scored: &ScoredSentence, labels: &Labels, budget: &Budget) -> Result<Option<SpanScores>> {
    let given = scored.scores();
    if given.spans.is_empty()
        && given.phrases.is_empty()
        && given.tables.is_empty()
        && given.brackets.is_empty()
    {
        return Ok(None);
    }
    let markers = u32::from(scored.has_moved());
    let words = markers..scored.sentence().len() as u32 - markers;
    let mut scores = SpanScores::new(Arc::clone(&labels.of_relations), words);
    // The rules that this sentence selects may lack a label that the grammar has.
    let numbers: Vec<_> =
        given.label_names.iter().map(|name| labels.names.get_index_of(name).map(LabelId::new)).collect();
    for (table, columns) in &given.tables {
        for (column, &label) in columns.iter().enumerate() {
            if let Some(label) = numbers[label as usize] {
                scores.multiply_column(label, table, column);
            }
        }
    }
    for span in &given.spans {
        if let Some(label) = numbers[span.label as usize] {
            scores.multiply(label, span.words.clone(), span.factor);
        }
    }
    for phrase in &given.phrases {
        if let Some(label) = numbers[phrase.label as usize] {
            scores.multiply_phrase(label, phrase.runs.clone(), phrase.factor);
        }
    }
    for bracket in &given.brackets {
        scores.require(bracket.start as u32..bracket.end as u32);
        budget.check(0)?;
    }
    Ok(Some(scores))
}
