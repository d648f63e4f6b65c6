//! Matching values against patterns.

use super::world::Stop;
use crate::data::{Data, Value};
use crate::shared::deep;
use crate::terms::{Pattern, Place, Term, VarId};

impl Pattern {
    pub fn matches<V: Value>(&self, value: &V) -> bool {
        match (self, value.data()) {
            (Self::Bind(_), _) => true,
            (Self::As(inner, _), _) => inner.matches(value),
            (Self::Or(alternatives), _) => alternatives.iter().any(|it| deep(|| it.matches(value))),
            (Self::Succ(inner), _) => predecessor(value).is_some_and(|less| inner.matches(&less)),
            (Self::Data(pattern), Some(data)) => {
                let mut parts = pattern.parts().iter().zip(data.parts());
                same_head(pattern, data) && parts.all(|(part, value)| deep(|| part.matches(value)))
            }
            (Self::Data(_), None) => false,
        }
    }

    /// Calls `bind` on each variable with its part of `value`, which must match.
    pub fn bind<V: Value>(&self, value: &V, bind: &mut impl FnMut(VarId, V)) {
        match self {
            Self::Bind(None) => {}
            Self::Bind(Some(var)) => bind(*var, value.clone()),
            Self::As(inner, var) => {
                inner.bind(value, bind);
                bind(*var, value.clone());
            }
            Self::Or(alternatives) => {
                let first = alternatives.iter().find(|alternative| alternative.matches(value));
                first.into_iter().for_each(|first| deep(|| first.bind(value, bind)));
            }
            Self::Succ(inner) => predecessor(value).iter().for_each(|less| inner.bind(less, bind)),
            Self::Data(pattern) => {
                let parts = pattern.parts().iter().zip(value.data().map_or(&[][..], Data::parts));
                parts.for_each(|(part, value)| deep(|| part.bind(value, bind)));
            }
        }
    }

    /// What [`Pattern::bind`] finds, as a substitution.
    pub fn bindings<V: Value>(&self, value: &V) -> Vec<(VarId, V)> {
        let mut bindings = Vec::new();
        self.bind(value, &mut |var, part| bindings.push((var, part)));
        bindings
    }
}

/// The first of `arms` that matches `value`.
pub fn select<'a, V: Value>(
    arms: &'a [(Pattern, Term)],
    value: &V,
    place: Place,
) -> Result<&'a (Pattern, Term), Stop> {
    arms.iter().find(|(pattern, _)| pattern.matches(value)).ok_or_else(|| Stop::no_match(place))
}

fn predecessor<V: Value>(value: &V) -> Option<V> {
    match value.data()? {
        Data::Nat(number) => Some(Data::Nat(number.checked_sub(1)?).into()),
        _ => None,
    }
}

fn same_head<V>(pattern: &Data<Pattern>, data: &Data<V>) -> bool {
    match (pattern, data) {
        (Data::Bool(a), Data::Bool(b)) => a == b,
        (Data::Int(a), Data::Int(b)) => a == b,
        (Data::Nat(a), Data::Nat(b)) => a == b,
        (Data::Float(a), Data::Float(b)) => a == b,
        (Data::Char(a), Data::Char(b)) => a == b,
        (Data::String(a), Data::String(b)) => *a.read() == *b.read(),
        (Data::Label(a, _), Data::Label(b, _)) => a == b,
        (Data::Unit, Data::Unit)
        | (Data::Tuple(_), Data::Tuple(_))
        | (Data::Record(..), Data::Record(..)) => true,
        _ => false,
    }
}
