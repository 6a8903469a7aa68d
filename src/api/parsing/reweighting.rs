//! Parsing under other weights than the grammar's own, without making a grammar of them.

use std::sync::{Arc, Mutex, PoisonError};

use crate::{
    Floats, Grammar, Result, api::grammars::productions::checked_log_weight, forest::Model,
    rules::ProductionId, weight::Weight,
};

/// A weight for each production of a grammar.
pub(in crate::api) struct Reweighting {
    weights: Arc<[Weight]>,
    /// The rules of a lexicalised grammar's sentence have productions of their own, with other numbers.
    is_lexicalised: bool,
    /// The last model that it was applied to, and the result. Most grammars parse all their inputs with one model.
    latest: Mutex<Option<[Arc<Model>; 2]>>,
}

impl Reweighting {
    /// `log_weights` has one number for each production of `grammar`.
    pub fn new(grammar: &Grammar, log_weights: &Floats) -> Result<Self, String> {
        let mut first_error = None;
        // Without an early exit the length is known, so the weights are collected into the `Arc` without a copy.
        let weights = log_weights.iter().enumerate().map(|(number, log_weight)| {
            checked_log_weight(log_weight).unwrap_or_else(|why| {
                first_error.get_or_insert_with(|| format!("production {number}: {why}"));
                Weight::ZERO
            })
        });
        let weights = weights.collect();
        let reweighting =
            Self { weights, is_lexicalised: grammar.lexicalised().is_some(), latest: Mutex::default() };
        first_error.map_or(Ok(reweighting), Err)
    }

    /// `model` with these weights.
    pub fn apply(&self, model: &Arc<Model>) -> Arc<Model> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some([known, reweighted]) = &*latest
            && Arc::ptr_eq(known, model)
        {
            return Arc::clone(reweighted);
        }
        let reweighted = Arc::new(model.reweighted(self.weights_for(model)));
        *latest = Some([Arc::clone(model), Arc::clone(&reweighted)]);
        reweighted
    }

    fn weights_for(&self, model: &Model) -> Arc<[Weight]> {
        if !self.is_lexicalised && model.weights().len() == self.weights.len() {
            return Arc::clone(&self.weights);
        }
        // A production beyond the grammar's own is that of the rules which stand in for tags.
        let weight = |(own_number, &own_weight): (usize, &Weight)| {
            let number = model.lowered.production_number(ProductionId::new(own_number));
            self.weights.get(number).copied().unwrap_or(own_weight)
        };
        model.weights().iter().enumerate().map(weight).collect()
    }
}
