//! A compiled grammar with its weights. Each semiring's values are worked out when first wanted.

use std::sync::{Arc, OnceLock};

use crate::{
    Result,
    compile::{Compiled, Sides},
    limits::Budget,
    rules::{Lowered, RuleSet},
    values::{Best, Count, Present, Semiring, Sum, Tally, Valuation},
    weight::Weight,
};

pub(crate) struct Model {
    pub lowered: Arc<Lowered>,
    pub compiled: Arc<Compiled>,
    valuations: Valuations,
    /// Whether an approximation could tell good parses from poor ones.
    pub(super) may_prune: bool,
    approximation: OnceLock<Option<Approximation>>,
}

#[derive(Default)]
pub(super) struct Valuations {
    present: OnceLock<Valuation<Present>>,
    one_word: OnceLock<Valuation<Present<1>>>,
    two_words: OnceLock<Valuation<Present<2>>>,
    best: OnceLock<Valuation<Best>>,
    sum: OnceLock<Valuation<Sum>>,
    wide: OnceLock<Valuation<Weight>>,
    tally: OnceLock<Valuation<Tally>>,
    count: OnceLock<Valuation<Count>>,
}

impl Model {
    /// `compiled` was made from the same rules, with these weights or others.
    pub fn new(lowered: Arc<Lowered>, compiled: Arc<Compiled>) -> Self {
        let rules = &lowered.rules;
        let may_prune =
            !rules.synchronous && rules.productions.iter().any(|production| production.weight != Weight::ONE);
        Self {
            lowered,
            compiled,
            may_prune,
            valuations: Valuations::default(),
            approximation: OnceLock::new(),
        }
    }

    pub fn rules(&self) -> &RuleSet {
        &self.lowered.rules
    }

    pub(super) fn approximation(&self) -> Option<&Approximation> {
        self.approximation.get_or_init(|| Approximation::new(&self.lowered)).as_ref()
    }

    pub(super) fn valuation<S: Valued>(&self, budget: &Budget) -> Result<&Valuation<S>> {
        let kept = S::kept(&self.valuations);
        if let Some(valuation) = kept.get() {
            return Ok(valuation);
        }
        let valuation = S::evaluate(self, budget)?;
        Ok(kept.get_or_init(|| valuation))
    }
}

/// The model of a grammar's [context-free approximation](RuleSet::approximation).
pub(super) struct Approximation {
    pub model: Arc<Model>,
    /// For each symbol of the grammar, the number here of its first string.
    pub firsts: Vec<usize>,
}

impl Approximation {
    /// `None` if it is too large to compile.
    fn new(Lowered { rules, front_end }: &Lowered) -> Option<Self> {
        let (rules, firsts) = rules.approximation();
        let compiled = Arc::new(Compiled::new(&rules, Sides::All).ok()?);
        let lowered = Arc::new(Lowered { rules, front_end: Arc::clone(front_end) });
        Some(Self { model: Arc::new(Model::new(lowered, compiled)), firsts })
    }
}

/// A semiring that a [`Model`] keeps values for.
pub(super) trait Valued: Semiring {
    fn kept(valuations: &Valuations) -> &OnceLock<Valuation<Self>>;

    fn evaluate(model: &Model, budget: &Budget) -> Result<Valuation<Self>> {
        Valuation::new(&model.compiled, model.rules(), budget)
    }
}

macro_rules! valued {
    ($($semiring:ty => $field:ident),*) => {$(
        impl Valued for $semiring {
            fn kept(valuations: &Valuations) -> &OnceLock<Valuation<Self>> {
                &valuations.$field
            }
        }
    )*};
}

valued!(Present => present, Present<1> => one_word, Present<2> => two_words);
valued!(Best => best, Weight => wide, Tally => tally, Count => count);

impl Valued for Sum {
    fn kept(valuations: &Valuations) -> &OnceLock<Valuation<Self>> {
        &valuations.sum
    }

    fn evaluate(model: &Model, budget: &Budget) -> Result<Valuation<Self>> {
        Ok(model.valuation::<Weight>(budget)?.narrowed())
    }
}
