//! A category as it is written, before its variables mean anything.

use crate::{
    Map,
    features::{Graph, Name, Value},
};

#[derive(Clone, Debug)]
pub(super) enum Term<'s> {
    Atom(Name),
    Variable(&'s str),
    /// With the number that `(1)` gives it. The features are sorted.
    Record(Option<&'s str>, Vec<(Name, Term<'s>)>),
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
    pub fn category(&mut self, term: &Term<'s>, graph: &mut Graph) -> Value {
        self.numbered.clear();
        self.value(term, graph)
    }

    fn value(&mut self, term: &Term<'s>, graph: &mut Graph) -> Value {
        match term {
            Term::Atom(atom) => Value::Atom(*atom),
            Term::Variable(name) => *self.variables.entry(name).or_insert_with(|| graph.variable()),
            Term::Reference(number) => *self.numbered.entry(number).or_insert_with(|| graph.variable()),
            Term::LeftOut(_) => graph.variable(),
            Term::Record(number, features) => {
                let arcs: Vec<_> =
                    features.iter().map(|(name, term)| (*name, self.value(term, graph))).collect();
                let record = graph.record(arcs);
                if let Some(number) = number {
                    let named = self.value(&Term::Reference(number), graph);
                    let unified = graph.unify(named, record);
                    debug_assert!(unified.is_ok(), "a number is given once");
                }
                record
            }
        }
    }
}

impl Term<'_> {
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
    pub fn features(&self) -> &[(Name, Self)] {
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
