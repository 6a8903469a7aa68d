//! A category as it is written, before its variables mean anything.

use crate::{
    Map, Numbered,
    features::{FeatureGraph, NameId, Value},
};

#[derive(Clone, Debug)]
pub(super) enum FeatureTerm<'s> {
    Atom(NameId),
    Variable(&'s str),
    /// A variable in a tuple. If nothing else in its rule can bind it, it is the atom `unbound`, which is its own text.
    InTuple {
        variable: &'s str,
        unbound: NameId,
    },
    /// With the number that `(1)` gives it. The features are sorted.
    Record(Option<&'s str>, Vec<(NameId, FeatureTerm<'s>)>),
    /// `->(1)`
    Reference(&'s str),
    /// A lambda term or a concatenation, which takes no part in unification.
    Ignored(&'s str),
}

/// The variables of one rule.
#[derive(Default)]
pub(super) struct RuleScope<'s> {
    variables: Map<&'s str, Value>,
    /// The variables that stand outside tuples.
    bindable: Numbered<&'s str>,
    /// The numbered structures of one category.
    numbered: Map<&'s str, Value>,
}

impl<'s> RuleScope<'s> {
    pub fn of_rule<'t>(categories: impl Iterator<Item = &'t FeatureTerm<'s>>) -> Self
    where
        's: 't,
    {
        let mut bindable = Numbered::default();
        for category in categories {
            category.visit(&mut |_, value| {
                if let FeatureTerm::Variable(name) = value {
                    bindable.insert(*name);
                }
            });
        }
        Self { bindable, ..Self::default() }
    }

    pub fn category(&mut self, term: &FeatureTerm<'s>, graph: &mut FeatureGraph) -> Value {
        self.numbered.clear();
        self.value(term, graph)
    }

    fn value(&mut self, term: &FeatureTerm<'s>, graph: &mut FeatureGraph) -> Value {
        match term {
            FeatureTerm::Atom(atom) => Value::Atom(*atom),
            FeatureTerm::InTuple { variable, unbound } if !self.bindable.contains(variable) => {
                Value::Atom(*unbound)
            }
            FeatureTerm::Variable(variable) | FeatureTerm::InTuple { variable, .. } => {
                *self.variables.entry(variable).or_insert_with(|| graph.variable())
            }
            FeatureTerm::Reference(number) => {
                *self.numbered.entry(number).or_insert_with(|| graph.variable())
            }
            FeatureTerm::Ignored(_) => graph.variable(),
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

impl<'s> FeatureTerm<'s> {
    /// Whether binding their variables could make the two equal.
    pub fn may_equal(&self, other: &Self) -> bool {
        match (self, other) {
            _ if self.is_open() || other.is_open() => true,
            (Self::Atom(own), Self::Atom(others)) => own == others,
            (Self::Ignored(own), Self::Ignored(others)) => own == others,
            (Self::Record(_, own), Self::Record(_, others)) => {
                own.len() == others.len()
                    && own.iter().zip(others).all(|(a, b)| a.0 == b.0 && a.1.may_equal(&b.1))
            }
            _ => false,
        }
    }

    /// Whether it stands for a value that is written elsewhere.
    pub fn is_open(&self) -> bool {
        matches!(self, Self::Variable(_) | Self::InTuple { .. } | Self::Reference(_))
    }

    /// Calls `visit` with each feature and its value, at any depth.
    pub fn visit(&self, visit: &mut impl FnMut(NameId, &FeatureTerm<'s>)) {
        for (name, value) in self.features() {
            visit(*name, value);
            value.visit(visit);
        }
    }

    /// The features of a record; none for anything else.
    pub fn features(&self) -> &[(NameId, Self)] {
        match self {
            Self::Record(_, features) => features,
            _ => &[],
        }
    }

    /// The first ignored value in it.
    pub fn ignored(&self) -> Option<&str> {
        match self {
            Self::Ignored(text) => Some(text),
            _ => self.features().iter().find_map(|(_, term)| term.ignored()),
        }
    }
}
