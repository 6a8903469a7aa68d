//! From regular right sides to plain rules, through each nonterminal's deterministic automaton.
//!
//! A state where paths meet becomes a *helper* symbol, and each path from there to the next such state is a rule.
//! No helper derives the empty string, since a path that may stop is also written without it:
//!
//! ```text
//! NP -> Det? Adj* N        NP   -> Det NP_1 | Adj NP_1 | N
//!                          NP_1 -> Adj NP_1 | N
//! ```
//!
//! A definition without operators needs no automaton: its alternatives are its rules.

use std::{borrow::Cow, sync::Arc};

use super::{
    Atom, RegularGrammar, RuleDefinition, WrittenToken, characters::Alphabet, front_end::RegularFrontEnd,
};
use crate::{
    Error, Limit, Map, Numbered, OrderedMap, Result,
    formats::{Options, builder::Builder},
    limits::{Budget, MAX_GROWTH, PIECES_PER_RULE, Pace, size},
    regular::{Bracket, Dfa, Expression, Token},
    rules::{Lowered, Rule, SymbolId},
    text::{Report, Source},
    weight::Weight,
};

/// What an automaton's arc reads.
#[derive(Clone, PartialEq, Eq, Hash)]
enum ArcLabel {
    Symbol(SymbolId),
    Word(String),
}

/// A token whose atom is the numbers of the letters that it matches.
type LetterToken<'a> = (Token<Vec<usize>>, &'a str);

pub(in crate::formats) fn lower<'a>(
    grammar: &RegularGrammar<'a>,
    source: &'a Arc<Source>,
    options: &Options,
    report: &'a mut Report,
) -> Result<Lowered> {
    let budget = Budget::for_reading(&options.limits, source.text().len());
    let mut builder = Builder::new(source, report);
    let mut by_head: OrderedMap<SymbolId, Vec<&RuleDefinition<'a>>> = OrderedMap::default();
    for definition in &grammar.definitions {
        by_head.entry(symbol(&mut builder, &definition.name, definition.text)).or_default().push(definition);
    }
    let mut lowering = Lowering {
        grammar,
        alphabet: alphabet(grammar, &budget)?,
        builder,
        letters: Numbered::default(),
        budget: &budget,
        pace: Pace::new(&budget),
        pieces: 0,
    };
    // All the user's symbols are numbered before the first helper.
    let mut expressions = Vec::new();
    for (&head, definitions) in &by_head {
        expressions.extend(lowering.expression(definitions).map(|read| (head, definitions[0].text, read)));
    }
    lowering.builder.report.stop_on_errors()?;
    let first_helper = lowering.builder.rules.symbols.len();
    for (head, text, (expression, scale)) in expressions {
        let added = lowering.add_rules(RuleContext { head, text, scale }, &expression);
        added.map_err(|error| match error {
            Error::Limit(limit @ (Limit::PatternStates(_) | Limit::Growth(_))) => {
                Error::limit_at(limit, source.place(text))
            }
            error => error,
        })?;
    }

    let Lowering { mut builder, alphabet, .. } = lowering;
    builder.stop_on_errors()?;
    choose_start(&mut builder, grammar, options)?;
    let mut rules = builder.finish();
    if grammar.is_by_character {
        // A line that is cut into characters keeps only the white space that the grammar has as words.
        rules.add_word(" ");
        rules.add_word("\t");
    }
    let weights = rules.productions.iter().map(|production| production.weight).collect();
    let front_end = RegularFrontEnd { source: Arc::clone(source), first_helper, alphabet, weights };
    Ok(Lowered { rules, front_end: Arc::new(front_end) })
}

fn symbol<'a>(builder: &mut Builder<'a>, name: &str, at: &'a str) -> SymbolId {
    // Every symbol here derives one string, so naming one cannot fail.
    builder.find(name).or_else(|| builder.symbol(name.to_owned(), 1, at).ok()).unwrap_or_default()
}

fn alphabet(grammar: &RegularGrammar<'_>, budget: &Budget) -> Result<Alphabet> {
    let mut classes = Numbered::default();
    let mut written = Numbered::default();
    for (token, _) in grammar.definitions.iter().flat_map(|definition| &definition.tokens) {
        match token {
            Token::Atom(Atom::Class(class)) => drop(classes.insert(class)),
            Token::Atom(Atom::Text(text)) if grammar.is_by_character => written.extend(text.chars()),
            _ => {}
        }
    }
    Alphabet::new(&classes, written, budget)
}

/// Several starts get a symbol above them, which trees do not show.
fn choose_start(builder: &mut Builder<'_>, grammar: &RegularGrammar<'_>, options: &Options) -> Result<()> {
    if let Some(asked) = &options.start {
        let spellings = [asked.clone(), format!("<{asked}>"), asked.trim_matches(['<', '>']).to_owned()];
        let known = spellings.iter().find(|name| builder.find(name).is_some());
        return builder.choose_start(Some(known.unwrap_or(asked)), None);
    }
    let [_, _, ..] = &grammar.starts[..] else {
        return builder.choose_start(None, grammar.starts.first().map(|(name, at)| (&**name, *at)));
    };
    let head = builder.rules.add_symbol("START", 1);
    for (name, at) in &grammar.starts {
        builder.choose_start(None, Some((name, at)))?;
        builder.draft.add_whole_child(builder.rules.start);
        builder.draft.end_string();
        builder.add_draft(head, Weight::ONE, at);
    }
    builder.rules.start = head;
    Ok(())
}

/// The symbol whose rules are being added.
#[derive(Clone, Copy)]
struct RuleContext<'a> {
    head: SymbolId,
    text: &'a str,
    /// What each of the head's own rules weighs beyond its path.
    scale: f64,
}

struct Lowering<'a, 'g> {
    grammar: &'g RegularGrammar<'a>,
    alphabet: Alphabet,
    builder: Builder<'a>,
    letters: Numbered<ArcLabel>,
    budget: &'g Budget,
    pace: Pace<'g>,
    /// How many words and children the rules have.
    pieces: usize,
}

impl<'a> Lowering<'a, '_> {
    /// The union of one head's definitions, and the scale of its weights. Errors go to the report.
    fn expression(&mut self, definitions: &[&RuleDefinition<'a>]) -> Option<(Expression<Vec<usize>>, f64)> {
        let mut all = Vec::new();
        let mut has_error = false;
        for (number, definition) in definitions.iter().enumerate() {
            let tokens = self.letter_tokens(&definition.tokens);
            // A bracket must not be closed by the next definition. Weights are judged when all are together.
            let unweighted = tokens.iter().filter(|(token, _)| !matches!(token, Token::Weight(_)));
            if definitions.len() > 1
                && let Err(error) = Expression::read(self.builder.source, unweighted.cloned())
            {
                self.builder.report.add(error);
                has_error = true;
            }
            all.extend((number > 0).then_some((Token::Bar, definition.text)));
            all.extend(tokens);
        }
        if has_error {
            return None;
        }
        let weights =
            all.iter().filter_map(|(token, _)| if let Token::Weight(it) = token { Some(it) } else { None });
        let total = weights.copied().reduce(|sum, weight| sum + weight);
        let scale = total.filter(|_| !self.grammar.has_relative_weights).unwrap_or(1.0);
        let read = Expression::read(self.builder.source, all);
        read.map(|expression| (expression, scale)).map_err(|error| self.builder.report.add(error)).ok()
    }

    fn letter_tokens(&mut self, written: &[WrittenToken<'a>]) -> Vec<LetterToken<'a>> {
        let mut tokens = Vec::new();
        for (index, &(ref token, at)) in written.iter().enumerate() {
            let atoms = match token.clone().into_atom() {
                Ok(atom) => self.atoms(&atom, at),
                Err(operator) => {
                    tokens.push((operator, at));
                    continue;
                }
            };
            // An operator after a text of several words is for all of them.
            let next = written.get(index + 1).map(|(next, _)| next);
            let is_group =
                atoms.len() > 1 && matches!(next, Some(Token::Question | Token::Star | Token::Plus));
            tokens.extend(atoms.is_empty().then_some((Token::Empty, at)));
            tokens.extend(is_group.then_some((Token::Open(Bracket::Round), at)));
            tokens.extend(atoms.into_iter().map(|letters| (Token::Atom(letters), at)));
            tokens.extend(is_group.then_some((Token::Close(Bracket::Round), at)));
        }
        tokens
    }

    /// For each word or child that `atom` stands for, the letters that it may be.
    fn atoms(&mut self, atom: &Atom<'a>, at: &'a str) -> Vec<Vec<usize>> {
        let word = |character: char| ArcLabel::Word(character.to_string());
        let choices: Vec<Vec<ArcLabel>> = match atom {
            Atom::Nonterminal(name) => vec![vec![ArcLabel::Symbol(symbol(&mut self.builder, name, at))]],
            Atom::Text(text) if self.grammar.is_by_character || text.trim().is_empty() => {
                text.chars().map(|character| vec![word(character)]).collect()
            }
            Atom::Text(text) => {
                text.split_whitespace().map(|it| vec![ArcLabel::Word(it.to_owned())]).collect()
            }
            Atom::Class(class) => match Vec::from_iter(self.alphabet.letters_of(class).map(word)) {
                // A symbol without rules matches nothing either, and leaves the automaton no dead end.
                none if none.is_empty() => return self.atoms(&Atom::Nonterminal(Cow::Borrowed(at)), at),
                words => vec![words],
            },
        };
        let mut number = |letter| self.letters.insert_full(letter).0;
        choices.into_iter().map(|letters| letters.into_iter().map(&mut number).collect()).collect()
    }

    fn add_rules(&mut self, context: RuleContext<'a>, expression: &Expression<Vec<usize>>) -> Result<()> {
        let is_plain = expression.atoms.iter().all(|letters| letters.len() == 1);
        let Some(alternatives) = expression.plain_alternatives().filter(|_| is_plain) else {
            return self.add_paths(context, &Dfa::new(expression, Vec::clone, self.budget)?);
        };
        // Like any other children that match in two ways, a repeated alternative has the better weight.
        let mut best: OrderedMap<Vec<usize>, f64> = OrderedMap::default();
        for (atoms, weight) in alternatives {
            let known = best.entry(atoms.into_iter().map(|letters| letters[0]).collect()).or_insert(weight);
            *known = known.max(weight);
        }
        best.iter().try_for_each(|(path, &weight)| self.add_rule(context, path, None, Weight::new(weight)))
    }

    fn add_paths(&mut self, context: RuleContext<'a>, dfa: &Dfa) -> Result<()> {
        let mut in_degrees = vec![0; dfa.states.len()];
        in_degrees[0] = 1;
        dfa.states.iter().flat_map(|state| &state.arcs).for_each(|arc| in_degrees[arc.target] += 1);
        let merge_states =
            (0..dfa.states.len()).filter(|&it| in_degrees[it] > 1 && !dfa.states[it].arcs.is_empty());
        let mut helpers = Map::default();
        let mut contexts = vec![(0, context)];
        for state in merge_states {
            let name = format!("{}_{}", self.builder.rules[context.head].name, contexts.len());
            let head = self.builder.rules.add_symbol(name, 1);
            helpers.insert(state, head);
            contexts.push((state, RuleContext { head, scale: 1.0, ..context }));
        }
        if let Some(weight) = dfa.states[0].final_weight {
            self.add_rule(context, &[], None, Weight::new(weight))?;
        }
        contexts
            .into_iter()
            .try_for_each(|(state, context)| self.add_paths_from(context, dfa, state, &helpers))
    }

    /// A rule for each path from `start` that reads something, and that may stop or has reached a helper.
    fn add_paths_from(
        &mut self,
        context: RuleContext<'a>,
        dfa: &Dfa,
        start: usize,
        helpers: &Map<usize, SymbolId>,
    ) -> Result<()> {
        let mut path = Vec::new();
        // For each state on the path, the arcs that are still to be tried, and the weight up to there.
        let mut branches = vec![(dfa.states[start].arcs.iter(), Weight::ONE)];
        while let Some((arcs, before)) = branches.last_mut() {
            let Some(arc) = arcs.next() else {
                branches.pop();
                continue;
            };
            let weight = *before * Weight::new(arc.weight);
            path.truncate(branches.len() - 1);
            path.push(arc.letter);
            let target = &dfa.states[arc.target];
            if let Some(last) = target.final_weight {
                self.add_rule(context, &path, None, weight * Weight::new(last))?;
            }
            match helpers.get(&arc.target) {
                Some(&helper) => self.add_rule(context, &path, Some(helper), weight)?,
                None => branches.push((target.arcs.iter(), weight)),
            }
        }
        Ok(())
    }

    fn add_rule(
        &mut self,
        context: RuleContext<'a>,
        path: &[usize],
        rest: Option<SymbolId>,
        weight: Weight,
    ) -> Result<()> {
        for &letter in path {
            match &self.letters[letter] {
                ArcLabel::Symbol(child) => self.builder.draft.add_whole_child(*child),
                ArcLabel::Word(word) => self.builder.add_word(word),
            }
        }
        rest.into_iter().for_each(|helper| self.builder.draft.add_whole_child(helper));
        self.builder.draft.end_string();
        self.builder.add_draft(context.head, weight * Weight::new(context.scale), context.text);

        self.pieces += path.len();
        let rules = self.builder.rules.rules.len();
        // Each rule that the user wrote takes at least a byte, and so does each of its pieces.
        if rules.max(self.pieces / PIECES_PER_RULE) > MAX_GROWTH + self.builder.source.text().len() {
            return Err(Limit::Growth(MAX_GROWTH).into());
        }
        self.pace.step(|| rules * size::in_vec::<Rule>() + self.pieces * size_of::<u64>())
    }
}
