//! The parts of a rejected string that do parse, and the other start symbols under which all of it would.
//!
//! The chart is filled with whatever the words add up to, and the largest pieces that do not overlap are taken. Under
//! `S -> NP VP`, `NP -> 'the' N`, `N -> 'dog'` and `VP -> 'barks'`:
//!
//! ```text
//! barks the dog      NP at 1..3, and then VP at 0..1; N at 2..3 is passed over, since its word is taken
//! the dog            NP at 0..2, which is all of it, so NP is also another start
//! ```

use std::{cmp::Reverse, ops::Range, path::Path};

use crate::{
    Forest, Grammar, Options, Result, Sentence,
    analysis::Lengths,
    limits::{Budget, Pace},
    rules::{Lowered, Piece, Rule, RuleSet, SymbolId},
    tables::Ordered,
    text::Files,
};

/// The grammar's text is read again for each start symbol that is tried. This bounds the total.
const MAX_REREAD_BYTES: usize = 1 << 20;

/// A part of a string that a nonterminal derives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phrase {
    /// The nonterminal.
    pub label: String,
    /// The positions of its words, counted from 0. A discontinuous phrase has several ranges.
    pub spans: Vec<Range<usize>>,
}

#[derive(Default)]
pub(super) struct FoundPieces {
    /// The largest that do not overlap, from left to right.
    pub pieces: Vec<Phrase>,
    pub other_starts: Vec<String>,
}

/// A symbol, with the spans of its strings.
type SymbolSpans = (SymbolId, Vec<Range<usize>>);

pub(super) struct PieceFinder {
    grammar: Grammar,
    /// The grammar with a start symbol that reaches every symbol, unless its own does.
    all_reachable: Option<Grammar>,
    /// A format whose symbols are not the user's own names is read again with each name for its start.
    by_start: Vec<(String, Grammar)>,
}

impl PieceFinder {
    pub fn new(grammar: &Grammar, budget: &Budget) -> Result<Self> {
        let all_reachable = grammar.unlexicalised().and_then(|whole| with_every_symbol(&whole.rules));
        Ok(Self {
            grammar: grammar.clone(),
            all_reachable: all_reachable.map(|rules| grammar.auxiliary(rules)),
            by_start: read_with_each_start(grammar, budget)?,
        })
    }

    pub fn find(&self, forest: &Forest) -> Result<FoundPieces> {
        forest.timed(|budget| {
            let mut found = self.parse_pieces(forest, budget)?;
            if !self.grammar.has_rules_as_written() {
                found.other_starts.clear();
            }
            let sentence = forest.sentence();
            for (name, grammar) in self.by_start.iter().filter(|_| forest.unknown_words().is_empty()) {
                if grammar.accepts_within(sentence, budget)? {
                    found.other_starts.push(name.clone());
                }
            }
            let length = sentence.words().len();
            let largest_size = found.pieces.iter().map(|piece| words_in(&piece.spans)).max().unwrap_or(0);
            if let Some(label) = found.other_starts.first().filter(|_| largest_size < length) {
                found.pieces =
                    vec![Phrase { label: label.clone(), spans: std::iter::once(0..length).collect() }];
            }
            Ok(found)
        })
    }

    /// What one chart of the sentence shows, if every symbol is allowed in it.
    fn parse_pieces(&self, forest: &Forest, budget: &Budget) -> Result<FoundPieces> {
        let sentence = forest.sentence();
        let length = sentence.words().len();
        if let Some(lexicalised) = self.grammar.lexicalised() {
            let selected = lexicalised.pieces(sentence.words(), budget)?;
            let rules = with_every_symbol(&selected.rules).unwrap_or_else(|| selected.rules.clone());
            let pieces =
                self.grammar.auxiliary(rules).parse_within(sentence.clone().into(), budget)?.pieces()?;
            return largest(&selected, pieces, length, budget);
        }
        let Some(all_reachable) = &self.all_reachable else {
            return largest(&forest.packed().model.lowered, forest.pieces()?, length, budget);
        };
        // No word is empty, so the empty word stands for an unknown one.
        let words = Sentence::new(self.grammar.terminals(sentence.words())?.map(Option::unwrap_or_default));
        let pieces = all_reachable.parse_within(words.into(), budget)?.pieces()?;
        largest(self.grammar.lowered()?, pieces, length, budget)
    }
}

/// Only what the start symbol can use is ever parsed. So if some symbols are out of its reach, this gives the rules
/// with a new start that has them all.
fn with_every_symbol(original: &RuleSet) -> Option<RuleSet> {
    let lengths = Lengths::new(original);
    let mut is_reachable: Vec<bool> =
        (0..original.symbols.len()).map(|symbol| lengths.outside(SymbolId::new(symbol)).is_some()).collect();
    // The first rule of each productive symbol that the start does not reach.
    let mut unreachable: Vec<&Rule> = Vec::new();
    for rule in original.rules.iter().filter(|rule| lengths.inside(rule.head).is_some()) {
        if !std::mem::replace(&mut is_reachable[rule.head.index()], true) {
            unreachable.push(rule);
        }
    }
    let place = &unreachable.first()?.place;
    let mut rules = original.clone();
    rules.start = rules.add_symbol("", 1);
    for symbol in unreachable.iter().map(|rule| rule.head).chain([original.start]) {
        let pieces = (0..original[symbol].fanout).map(|string| Piece::child(0, string)).collect();
        rules.add_rule(Rule {
            head: rules.start,
            children: std::iter::once(symbol).collect(),
            strings: vec![pieces].into(),
            production: None,
            place: place.clone(),
        });
    }
    Some(rules)
}

fn read_with_each_start(grammar: &Grammar, budget: &Budget) -> Result<Vec<(String, Grammar)>> {
    let sources = grammar.files().opened();
    let bytes: usize = sources.iter().map(|source| source.text().len()).sum();
    let names: Vec<String> = match grammar.automaton() {
        Some(deduction) => deduction.states(),
        None => grammar.lexicalised().map(|lexicalised| lexicalised.starts()).unwrap_or_default(),
    };
    let mut found = Vec::new();
    for name in names.into_iter().take(MAX_REREAD_BYTES / bytes.max(1)) {
        budget.check(0)?;
        let options = Options { start: Some(name.clone()), ..grammar.options().clone() };
        let reread = Grammar::read(Path::new(sources[0].name()), &options, Files::only(sources.to_vec()));
        found.extend(reread.ok().map(|grammar| (name, grammar)));
    }
    Ok(found)
}

fn words_in(spans: &[Range<usize>]) -> usize {
    spans.iter().map(Range::len).sum()
}

/// Takes the pieces with the most words first. Symbols that only compiling made are passed over.
fn largest(
    lowered: &Lowered,
    mut pieces: Vec<SymbolSpans>,
    length: usize,
    budget: &Budget,
) -> Result<FoundPieces> {
    let rules = &lowered.rules;
    let names = lowered.front_end.written_names(rules);
    let name_of = |symbol: SymbolId| names.get(symbol.index()).copied().flatten();
    pieces.retain(|(symbol, spans)| !spans.is_empty() && name_of(*symbol).is_some());
    // There can be far more pieces than there is time to sort. Those of one size are sorted once the larger ones have
    // ruled most of them out.
    let mut by_size = vec![Vec::new(); length + 1];
    for piece in pieces {
        by_size[words_in(&piece.1)].push(piece);
    }
    let mut found = FoundPieces::default();
    let mut taken = vec![false; length];
    let is_free = |spans: &[Range<usize>], taken: &[bool]| {
        spans.iter().all(|span| !taken[span.clone()].contains(&true))
    };
    let mut pace = Pace::new(budget);
    for (size, pieces) in by_size.into_iter().enumerate().rev() {
        let mut free = Vec::new();
        for piece in pieces {
            pace.step(|| 0)?;
            free.extend(is_free(&piece.1, &taken).then_some(piece));
        }
        let preference = |&(symbol, ref spans): &SymbolSpans| {
            let is_start = symbol == rules.start;
            (spans.len(), spans[0].start, Reverse(is_start), name_of(symbol).map(str::len), symbol)
        };
        // Pieces with gaps can still tie, and must not be left in the order of whichever sweep found them.
        let place = |span: &Range<usize>| (Reverse(span.start), span.end);
        free.order_by(|one, other| {
            let by_places = || one.1.iter().map(place).cmp(other.1.iter().map(place));
            preference(one).cmp(&preference(other)).then_with(by_places)
        });
        for (symbol, mut spans) in free {
            let label = name_of(symbol).unwrap_or_default();
            if size == length && symbol != rules.start && rules[symbol].fanout == 1 {
                found.other_starts.push(label.to_owned());
            }
            if is_free(&spans, &taken) {
                spans.iter().for_each(|span| taken[span.clone()].fill(true));
                spans.order_by_key(|span| span.start);
                found.pieces.push(Phrase { label: label.to_owned(), spans });
            }
        }
    }
    found.pieces.order_by_key(|phrase| phrase.spans[0].start);
    Ok(found)
}
