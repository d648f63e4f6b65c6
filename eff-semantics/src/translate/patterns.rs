//! Literals, patterns, and the binders that take patterns apart.

use eff_compiler::typed::{self, Literal, PatternKind, SkeletonId};

use super::{Prefix, Step, Translator, place};
use crate::data::Data;
use crate::shared::{Shared, deep};
use crate::terms::{Binder, Expression, Pattern};

impl Translator<'_> {
    pub(super) fn literal<V>(&self, literal: &Literal, skeleton: SkeletonId) -> Data<V> {
        let natural = self.is_natural(skeleton);
        match *literal {
            Literal::Unit => Data::Unit,
            Literal::Bool(truth) => Data::Bool(truth),
            Literal::Integer(number) if natural => Data::Nat(number as u64),
            Literal::Integer(number) => Data::Int(number as i64),
            Literal::Float(number) => Data::Float(number),
            Literal::Char(character) => Data::Char(character),
            Literal::String(ref text) => Data::String(text.as_str().into()),
        }
    }

    pub(super) fn pattern(&self, pattern: &typed::Pattern) -> Pattern {
        let part = |part: &typed::Pattern| deep(|| self.pattern(part));
        match &pattern.kind {
            PatternKind::Wildcard => Pattern::Bind(None),
            PatternKind::Var(var) => Pattern::Bind(Some(*var)),
            PatternKind::Literal(literal) => self.literal(literal, pattern.skeleton).into(),
            PatternKind::Succ(inner) => Pattern::Succ(Box::new(part(inner))),
            PatternKind::Tuple(parts) => Data::Tuple(parts.iter().map(part).collect()).into(),
            PatternKind::Label(label, payload) => {
                Data::Label(*label, payload.as_deref().map(part).map(Shared::new)).into()
            }
            PatternKind::Record(fields) => {
                Data::Record(self.named(pattern.skeleton), fields.iter().map(part).collect()).into()
            }
            PatternKind::As(inner, var) => Pattern::As(Box::new(part(inner)), *var),
            PatternKind::Annotated(inner, _) => part(inner),
            PatternKind::Built(..) => {
                self.rust.get_or_init(|| pattern.span);
                Pattern::Bind(None)
            }
            PatternKind::Or(alternatives) => Pattern::Or(alternatives.iter().map(part).collect()),
        }
    }

    /// A binder for what `pattern` is to match. `prefix` gets the match, if one is needed.
    pub(super) fn binder(&mut self, pattern: &typed::Pattern, prefix: &mut Prefix) -> Binder {
        plain_binder(pattern).unwrap_or_else(|| {
            let var = self.fresh("x");
            prefix.push(Step::Match(
                Expression::Var(var),
                self.pattern(pattern),
                place(pattern.span),
            ));
            Some(var)
        })
    }
}

pub(super) fn plain_binder(pattern: &typed::Pattern) -> Option<Binder> {
    match pattern.bare().kind {
        PatternKind::Var(var) => Some(Some(var)),
        PatternKind::Wildcard | PatternKind::Literal(Literal::Unit) => Some(None),
        _ => None,
    }
}
