//! A compiled grammar with its weights. Each semiring's values are worked out when first wanted.

use std::sync::{Arc, OnceLock};

use super::labels::Labelling;
use crate::{
    Error, Limit, Result,
    compile::{Compiled, RelationId, Sides},
    limits::{Budget, Prepared},
    rules::{Lowered, RuleSet},
    seeds::Reading,
    values::{Best, Count, Present, Residue, Sum, Tally, Valuation, Valued},
    weight::Weight,
};

pub(crate) struct Model {
    /// The rules as the front end knows them.
    pub lowered: Arc<Lowered>,
    /// What was compiled. That is `lowered`, unless [labels](super::labels) needed more rules after those.
    pub(super) extended: Arc<Lowered>,
    pub(super) sides: Sides,
    pub compiled: Arc<Compiled>,
    valuations: Valuations,
    /// Whether an approximation could tell good parses from poor ones.
    pub(super) may_prune: bool,
    approximation: Prepared<Approximation>,
    pub(super) labelling: Prepared<Labelling>,
    pub(super) lexical_bits: OnceLock<Vec<i16>>,
}

impl Model {
    pub fn new(lowered: Arc<Lowered>, sides: Sides, budget: &Budget) -> Result<Self> {
        let compiled = Arc::new(Compiled::new(&lowered.rules, sides, budget)?);
        Ok(Self::with_compiled(lowered, sides, compiled))
    }

    /// A model of the same rules with other weights. What was compiled is shared.
    pub fn reweighted(&self, lowered: Arc<Lowered>) -> Self {
        debug_assert!(Arc::ptr_eq(&self.lowered, &self.extended));
        Self::with_compiled(lowered, self.sides, Arc::clone(&self.compiled))
    }

    fn with_compiled(lowered: Arc<Lowered>, sides: Sides, compiled: Arc<Compiled>) -> Self {
        let rules = &lowered.rules;
        let is_weighted = rules.productions.iter().any(|production| production.weight != Weight::ONE);
        Self {
            may_prune: is_weighted && !rules.synchronous,
            extended: Arc::clone(&lowered),
            lowered,
            sides,
            compiled,
            valuations: Valuations::default(),
            approximation: Prepared::default(),
            labelling: Prepared::default(),
            lexical_bits: OnceLock::new(),
        }
    }

    /// The rules that [`Self::compiled`] refers to.
    pub fn rules(&self) -> &RuleSet {
        &self.extended.rules
    }

    pub fn relation_of(&self, reading: Reading) -> Option<RelationId> {
        match reading {
            Reading::Word(terminal) => self.compiled.relation_of(terminal),
            Reading::Tag(rule) => self.compiled.relation_of_tag(self.rules()[rule].head),
        }
    }

    /// `None` if it is too large to compile.
    pub(super) fn approximation(&self, budget: &Budget) -> Result<Option<&Approximation>> {
        match self.approximation.get(budget, || Approximation::new(&self.extended, budget)) {
            Err(Error::LimitAt { .. } | Error::Limit(Limit::Growth(_))) => Ok(None),
            made => made.map(Some),
        }
    }

    pub(super) fn valuation<S: Kept>(&self) -> &Valuation<S> {
        S::kept(&self.valuations).get_or_init(|| Valuation::new(&self.compiled, &self.extended))
    }
}

/// The model of a grammar's [context-free approximation](RuleSet::approximation).
pub(super) struct Approximation {
    pub model: Arc<Model>,
    /// For each symbol of the grammar, the number here of its first string.
    pub firsts: Vec<usize>,
}

impl Approximation {
    fn new(Lowered { rules, front_end }: &Lowered, budget: &Budget) -> Result<Self> {
        let (rules, firsts) = rules.approximation();
        let lowered = Arc::new(Lowered { rules, front_end: Arc::clone(front_end) });
        Ok(Self { model: Arc::new(Model::new(lowered, Sides::All, budget)?), firsts })
    }
}

/// A semiring that a [`Model`] keeps values for.
pub(super) trait Kept: Valued {
    fn kept(valuations: &Valuations) -> &OnceLock<Valuation<Self>>;
}

macro_rules! kept {
    ($($field:ident: $semiring:ty,)*) => {
        #[derive(Default)]
        pub(super) struct Valuations {
            $($field: OnceLock<Valuation<$semiring>>,)*
        }

        $(impl Kept for $semiring {
            fn kept(valuations: &Valuations) -> &OnceLock<Valuation<Self>> {
                &valuations.$field
            }
        })*
    };
}

kept! {
    present: Present,
    one_word: Present<1>,
    two_words: Present<2>,
    four_words: Present<4>,
    best: Best,
    sum: Sum,
    wide: Weight,
    tally: Tally,
    residue: Residue,
    count: Count,
}
