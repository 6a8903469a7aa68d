//! A compiled grammar with its weights. Each semiring's values are worked out when first wanted.
//!
//! Nothing that is compiled depends on the weights. So a model with new weights compiles nothing: it asks the model that
//! it came from, its *original*, which compiles each thing once for all of them.

use std::sync::{Arc, OnceLock};

use super::labels::Labelling;
use crate::{
    Error, Limit, Result,
    compile::{Compiled, RelationId, Sides},
    limits::{Budget, LazyWithin},
    rules::{Lowered, ProductionId, Rule, RuleSet},
    seeds::Reading,
    values::{Boolean, Count, FloatCount, Inside, Residue, Valuation, Valued, Viterbi},
    weight::Weight,
};

pub(crate) struct Model {
    /// The rules as the front end knows them.
    pub lowered: Arc<Lowered>,
    /// What was compiled. That is `lowered`, unless [labels](super::labels) needed more rules after those.
    pub(super) extended: Arc<Lowered>,
    /// For each production. These count, and not those that the rules were compiled with.
    weights: Arc<[Weight]>,
    pub(super) original: Option<Arc<Model>>,
    pub sides: Sides,
    pub compiled: Arc<Compiled>,
    valuations: Valuations,
    /// Whether an approximation could tell good parses from poor ones.
    pub(super) may_prune: bool,
    approximation: LazyWithin<Approximation>,
    pub(super) labelling: LazyWithin<Labelling>,
    pub(super) lexical_bits: OnceLock<Vec<i16>>,
}

impl Model {
    pub fn new(lowered: Arc<Lowered>, sides: Sides, budget: &Budget) -> Result<Self> {
        let compiled = Arc::new(Compiled::new(&lowered.rules, sides, budget)?);
        let weights = lowered.rules.weights();
        Ok(Self::with_compiled(lowered, sides, compiled, weights))
    }

    /// A model of the same rules with other `weights`, one for each production. Nothing is compiled or copied.
    pub fn reweighted(self: &Arc<Self>, weights: Arc<[Weight]>) -> Self {
        debug_assert_eq!(weights.len(), self.weights.len());
        Self {
            extended: Arc::clone(&self.extended),
            original: Some(Arc::clone(self.original.as_ref().unwrap_or(self))),
            ..Self::with_compiled(Arc::clone(&self.lowered), self.sides, Arc::clone(&self.compiled), weights)
        }
    }

    /// The same for the weights of `lowered`, which differs from this model's own in nothing else.
    pub fn reweighted_as(self: &Arc<Self>, lowered: Arc<Lowered>) -> Self {
        let weights = lowered.rules.weights();
        Self { lowered, ..self.reweighted(weights) }
    }

    fn with_compiled(
        lowered: Arc<Lowered>,
        sides: Sides,
        compiled: Arc<Compiled>,
        weights: Arc<[Weight]>,
    ) -> Self {
        let is_weighted = weights.iter().any(|&weight| weight != Weight::ONE);
        Self {
            may_prune: is_weighted && !lowered.rules.synchronous,
            extended: Arc::clone(&lowered),
            lowered,
            weights,
            original: None,
            sides,
            compiled,
            valuations: Valuations::default(),
            approximation: LazyWithin::default(),
            labelling: LazyWithin::default(),
            lexical_bits: OnceLock::new(),
        }
    }

    /// For each production.
    pub fn weights(&self) -> &Arc<[Weight]> {
        &self.weights
    }

    /// What a rule or a step weighs that pays for `production`.
    pub(super) fn weight(&self, production: Option<ProductionId>) -> Weight {
        production.map_or(Weight::ONE, |production| self.weights[production.index()])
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
        match self.prepared_approximation(budget) {
            Err(Error::LimitAt { .. } | Error::Limit(Limit::Growth(_))) => Ok(None),
            made => made.map(Some),
        }
    }

    fn prepared_approximation(&self, budget: &Budget) -> Result<&Approximation> {
        self.approximation.get(budget, || {
            let Some(original) = &self.original else { return Approximation::new(&self.extended, budget) };
            let Approximation { model, firsts } = original.prepared_approximation(budget)?;
            let share = |rule: &Rule| rule.share_of_each_string(self.weight(rule.production));
            let weights = self.rules().rules.iter().map(share).collect();
            Ok(Approximation { model: Arc::new(model.reweighted(weights)), firsts: firsts.clone() })
        })
    }

    pub(super) fn valuation<S: Cached>(&self) -> &Valuation<S> {
        S::cached(&self.valuations)
            .get_or_init(|| Valuation::new(&self.compiled, &self.extended, &self.weights))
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
pub(super) trait Cached: Valued {
    fn cached(valuations: &Valuations) -> &OnceLock<Valuation<Self>>;
}

macro_rules! cached {
    ($($field:ident: $semiring:ty,)*) => {
        #[derive(Default)]
        pub(super) struct Valuations {
            $($field: OnceLock<Valuation<$semiring>>,)*
        }

        $(impl Cached for $semiring {
            fn cached(valuations: &Valuations) -> &OnceLock<Valuation<Self>> {
                &valuations.$field
            }
        })*
    };
}

cached! {
    boolean: Boolean,
    viterbi: Viterbi,
    inside: Inside,
    wide: Weight,
    float_count: FloatCount,
    residue: Residue,
    count: Count,
}
