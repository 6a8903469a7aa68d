//! What has a weight in a grammar: listing it, and reading and setting the weights.

use crate::{
    AutomatonLine, Error, Grammar, Location, NamedRule, Parse, Result, RulePart,
    rules::{Piece, Rule, RuleSet},
    weight::Weight,
};

/// Something that has a weight of its own: a rule, a line of an automaton, or an elementary tree.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Production {
    /// Its place in [`Grammar::productions`], by which [`ExpectedCounts`](crate::ExpectedCounts) know it.
    pub number: usize,
    /// The rule or the line without its weight, or the name of the elementary tree.
    pub text: String,
    /// The rule taken apart. An automaton and a grammar with features or operators have none.
    pub rule: Option<NamedRule>,
    /// The line of an automaton, taken apart. A flat line is given with the first of the heads that it allows.
    pub line: Option<AutomatonLine>,
    /// The nearest `f64` to its weight, which may be 0 or infinite where `log_weight` is finite.
    pub weight: f64,
    /// The natural logarithm of its weight.
    pub log_weight: f64,
    /// Training makes the weights of the productions with the same group add up to 1.
    pub group: usize,
    /// Where it is written.
    pub location: Location,
}

impl Grammar {
    /// Every production, in file order.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let grammar = Grammar::from_text("S -> 'a' S [0.25] | 'b' [0.75]", Format::Nltk)?;
    /// let productions = grammar.productions();
    /// assert_eq!((&*productions[1].text, productions[1].weight), ("S -> 'b'", 0.75));
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn productions(&self) -> Vec<Production> {
        let mut rule_of = vec![None; self.production_count()];
        for rule in self.written_rules().into_iter().flat_map(|rules| &rules.rules) {
            if let Some(production) = rule.production {
                rule_of[production.index()].get_or_insert(rule);
            }
        }
        rule_of.into_iter().enumerate().map(|(number, rule)| self.described(number, rule)).collect()
    }

    /// How many productions it has.
    pub fn production_count(&self) -> usize {
        self.production_entries().len()
    }

    /// The production with this number, without the cost of listing the others.
    pub fn production(&self, number: usize) -> Option<Production> {
        self.production_entries().get(number)?;
        let rules = self.written_rules().map_or(&[][..], |rules| &rules.rules);
        let has_number =
            |rule: &&Rule| rule.production.is_some_and(|production| production.index() == number);
        // A rule nearly always has the number of its production, so that place is tried first.
        let rule = rules.get(number).into_iter().chain(rules).find(has_number);
        Some(self.described(number, rule))
    }

    /// The start symbol. A grammar with features has one here only if [`Options::start`](crate::Options) named it.
    pub fn start(&self) -> Option<&str> {
        match (self.automaton(), self.unlexicalised()) {
            (Some(automaton), _) => Some(automaton.start_name()),
            (_, Some(lowered)) => Some(&lowered.rules[lowered.rules.start].name),
            _ => self.options().start.as_deref(),
        }
    }

    /// Every start symbol. Only an automaton can have several, and [`Self::start`] is then the first.
    pub fn start_names(&self) -> Vec<&str> {
        self.automaton().map_or_else(|| Vec::from_iter(self.start()), |automaton| automaton.start_names())
    }

    /// The weight of each production, by number.
    pub fn weights(&self) -> Vec<f64> {
        self.production_entries().iter().map(|production| production.weight.to_f64()).collect()
    }

    /// The natural logarithm of each production's weight, by number.
    pub fn log_weights(&self) -> Vec<f64> {
        self.production_entries().iter().map(|production| production.weight.ln()).collect()
    }

    /// The same grammar with a new weight for each production. Nothing is compiled again.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let grammar = Grammar::from_text("S -> 'a' S | 'b'", Format::Nltk)?.with_weights(&[0.5, 0.5])?;
    /// assert_eq!(grammar.parser().parse("a b")?.log_inside()?, 0.25f64.ln());
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn with_weights(&self, weights: &[f64]) -> Result<Self> {
        self.with_each_weight(weights, checked_weight)
    }

    /// As [`Self::with_weights`], from natural logarithms. Negative infinity, or a mask such as -1e30, is the weight 0.
    pub fn with_log_weights(&self, log_weights: &[f64]) -> Result<Self> {
        self.with_each_weight(log_weights, checked_log_weight)
    }

    fn with_each_weight(&self, given: &[f64], read: fn(f64) -> Result<Weight, String>) -> Result<Self> {
        let wanted = self.production_count();
        if given.len() != wanted {
            let why = format!("expected {wanted} weights, one for each production, but got {}", given.len());
            return Err(Error::bad_argument(why));
        }
        let weights = given
            .iter()
            .enumerate()
            .map(|(number, &value)| read(value).map_err(|why| bad_production(number, &why)));
        self.reweighted(weights.collect::<Result<Vec<_>>>()?.into_iter())
    }

    /// The rules, if they are the user's own. A word that holds spaces is still whole in them.
    fn written_rules(&self) -> Option<&RuleSet> {
        let grammar = self.uncut().get().unwrap_or(self);
        let lowered = grammar.unlexicalised().filter(|_| grammar.has_rules_as_written())?;
        Some(&lowered.rules)
    }

    fn described(&self, number: usize, rule: Option<&Rule>) -> Production {
        let production = &self.production_entries()[number];
        let rule = self.written_rules().zip(rule).map(|(rules, rule)| named(rules, rule));
        let text = match (&rule, self.lexicalised(), self.automaton()) {
            (Some(rule), ..) if self.is_synchronous() => rule.as_synchronous(),
            (Some(rule), ..) => rule.to_string(),
            (_, Some(grammar), _) => grammar.production_name(number).to_owned(),
            (.., Some(automaton)) => automaton.line_text(number).to_owned(),
            // A repeat that does not count, or the weight of the words that pass through.
            _ => production.place.text().to_owned(),
        };
        Production {
            number,
            text,
            rule,
            line: self.automaton().map(|automaton| automaton.line(number)),
            weight: production.weight.to_f64(),
            log_weight: production.weight.ln(),
            group: production.group as usize,
            location: production.place.location(),
        }
    }
}

impl Parse {
    /// The production behind each step of the derivation, as often as it is used. Their weights multiply to the
    /// parse's own. With rules they come top-down, each before those of its children.
    ///
    /// ```
    /// use treefold::{Format, Grammar};
    ///
    /// let grammar = Grammar::from_text("S -> 'a' S | 'b'", Format::Nltk)?;
    /// let used = grammar.parser().parse("a a b")?.best()?.unwrap().productions();
    /// assert_eq!(Vec::from_iter(used.iter().map(|production| production.number)), [0, 0, 1]);
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn productions(&self) -> Vec<Production> {
        let lowered = self.lowered();
        let derivation = self.derivation();
        let used = (0..derivation.len()).filter_map(|node| lowered.rules[derivation.rule(node)].production);
        let numbers = used.map(|production| lowered.production_number(production));
        numbers.filter_map(|number| self.grammar().production(number)).collect()
    }
}

pub(in crate::api) fn bad_production(number: usize, why: &str) -> Error {
    Error::bad_argument(format!("production {number}: {why}"))
}

/// The error says what is wrong with it.
pub(in crate::api) fn checked_weight(weight: f64) -> Result<Weight, String> {
    if weight.is_finite() && weight >= 0.0 {
        return Ok(Weight::new(weight));
    }
    Err(format!("a weight is a finite number that is not negative, but this is {weight}"))
}

/// The same for a natural logarithm.
#[inline]
pub(in crate::api) fn checked_log_weight(log_weight: f64) -> Result<Weight, String> {
    let weight = (!log_weight.is_nan()).then(|| Weight::from_ln(log_weight));
    let refusal = || format!("{log_weight} is not the logarithm of a finite weight");
    weight.filter(|weight| weight.is_finite()).ok_or_else(refusal)
}

fn named(rules: &RuleSet, rule: &Rule) -> NamedRule {
    let part = |&piece: &Piece| match piece {
        Piece::Word(word) => RulePart::Word(rules[word].to_owned()),
        Piece::Child { child, string } => RulePart::Child { child: child.into(), string: string.into() },
    };
    NamedRule {
        head: rules[rule.head].name.clone(),
        children: rule.children.iter().map(|&child| rules[child].name.clone()).collect(),
        strings: rule.strings.iter().map(|pieces| pieces.iter().map(part).collect()).collect(),
    }
}
