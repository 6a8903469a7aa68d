//! A category as it is written, before its variables mean anything.

use crate::{
    Map,
    features::{FeatureGraph, NameId, Value},
};

#[derive(Clone, Debug)]
pub(super) enum FeatureTerm<'s> {
    Atom(NameId),
    Variable(&'s str),
    /// With the number that `(1)` gives it. The features are sorted.
    Record(Option<&'s str>, Vec<(NameId, FeatureTerm<'s>)>),
    /// `->(1)`
    Reference(&'s str),
    /// A lambda term or a concatenation, which takes no part in unification.
    LeftOut(&'s str),
}

/// The variables of one rule.
#[derive(Default)]
pub(super) struct RuleScope<'s> {
    variables: Map<&'s str, Value>,
    /// The numbered structures of one category.
    numbered: Map<&'s str, Value>,
}

impl<'s> RuleScope<'s> {
    pub fn category(&mut self, term: &FeatureTerm<'s>, graph: &mut FeatureGraph) -> Value {
        self.numbered.clear();
        self.value(term, graph)
    }

    fn value(&mut self, term: &FeatureTerm<'s>, graph: &mut FeatureGraph) -> Value {
        match term {
            FeatureTerm::Atom(atom) => Value::Atom(*atom),
            FeatureTerm::Variable(name) => *self.variables.entry(name).or_insert_with(|| graph.variable()),
            FeatureTerm::Reference(number) => {
                *self.numbered.entry(number).or_insert_with(|| graph.variable())
            }
            FeatureTerm::LeftOut(_) => graph.variable(),
            FeatureTerm::Record(number, features) => {
                let arcs: Vec<_> =
                    features.iter().map(|(name, term)| (*name, self.value(term, graph))).collect();
                let record = graph.record(arcs);
                if let Some(number) = number {
                    let named = self.value(&FeatureTerm::Reference(number), graph);
                    let unified = graph.unify(named, record);
                    debug_assert!(unified.is_ok(), "a number is given once");
                }
                record
            }
        }
    }
}

impl FeatureTerm<'_> {
    /// Whether binding their variables could make the two read the same.
    pub fn may_become(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Variable(_) | Self::Reference(_), _) | (_, Self::Variable(_) | Self::Reference(_)) => true,
            (Self::Atom(own), Self::Atom(others)) => own == others,
            (Self::LeftOut(own), Self::LeftOut(others)) => own == others,
            (Self::Record(_, own), Self::Record(_, others)) => {
                own.len() == others.len()
                    && own.iter().zip(others).all(|(a, b)| a.0 == b.0 && a.1.may_become(&b.1))
            }
            _ => false,
        }
    }

    /// The features of a record; none for anything else.
    pub fn features(&self) -> &[(NameId, Self)] {
        match self {
            Self::Record(_, features) => features,
            _ => &[],
        }
    }

    /// The first value in it that is left out.
    pub fn left_out(&self) -> Option<&str> {
        match self {
            Self::LeftOut(text) => Some(text),
            _ => self.features().iter().find_map(|(_, term)| term.left_out()),
        }
    }
}
