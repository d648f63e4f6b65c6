//! Patterns, and the variables that they bind.

use base::typed::VarId;
use indexmap::IndexMap;

use super::Resolver;
use super::error::{NameError, Namespace};
use super::rust::Built;
use super::tree::*;
use crate::syntax::ast;
use crate::syntax::token::Mark;

/// The variables of patterns that are matched together.
pub type Bound<'a> = IndexMap<(&'a str, Mark), VarId>;

impl<'a> Resolver<'a> {
    pub(super) fn bind(&mut self, bound: &Bound<'a>, is_top: bool) {
        for (&(name, mark), &var) in bound {
            self.scope.variables.bind(name, mark, var, is_top);
        }
    }

    /// A term in which some more variables are bound.
    pub(super) fn term_under(&mut self, bound: &Bound<'a>, term: &'a ast::Term) -> Term {
        let depth = self.scope.variables.depth();
        self.bind(bound, false);
        let term = self.term(term);
        self.scope.variables.leave(depth);
        term
    }

    pub(super) fn binder(&mut self, name: &'a Name, bound: &mut Bound<'a>) -> VarId {
        let var = self.new_var(name, VarKind::Plain);
        self.bind_once((&name.text, name.mark), var, bound);
        var
    }

    fn bind_once(&mut self, key @ (name, _): (&'a str, Mark), var: VarId, bound: &mut Bound<'a>) {
        if let Some(first) = bound.insert(key, var) {
            let [first, span] = [first, var].map(|var| self.definitions.vars[var].name.span);
            self.report(span, NameError::BoundTwice { name, first });
        }
    }

    pub(super) fn pattern(&mut self, pattern: &'a ast::Pattern, bound: &mut Bound<'a>) -> Pattern {
        use ast::PatternKind as Ast;
        let mut inner = |this: &mut Self, pattern| this.pattern(pattern, bound);
        let kind = match &pattern.kind {
            _ if let Some(Built { constructor, span, parts, tail }) = self.built(pattern) => {
                let parts = parts.into_iter().map(|part| inner(self, part)).collect();
                let head = Pattern { span, kind: PatternKind::Built(constructor, parts) };
                match tail {
                    Some(tail) => PatternKind::Cons(head.into(), inner(self, tail).into()),
                    None => head.kind,
                }
            }
            Ast::Built(_, payload) => {
                PatternKind::Error(payload.iter().map(|part| inner(self, part)).collect())
            }
            Ast::Wildcard => PatternKind::Wildcard,
            Ast::Var(name) => PatternKind::Var(self.binder(name, bound)),
            Ast::Literal(literal) => PatternKind::Literal(literal.clone()),
            Ast::Succ(less) => PatternKind::Succ(inner(self, less).into()),
            Ast::Label(label, payload) => {
                let label = self.member(Namespace::Label, label.into());
                let payload = payload.as_ref().map(|payload| inner(self, payload));
                match label {
                    Some(label) => PatternKind::Label(label, payload.map(Box::new)),
                    None => PatternKind::Error(payload.into_iter().collect()),
                }
            }
            Ast::Tuple(parts) => {
                PatternKind::Tuple(parts.iter().map(|part| inner(self, part)).collect())
            }
            Ast::Nil => PatternKind::Nil,
            Ast::Cons(head, tail) => {
                PatternKind::Cons(inner(self, head).into(), inner(self, tail).into())
            }
            Ast::Record(fields) => {
                self.fields(fields, inner).map_or_else(PatternKind::Error, PatternKind::Record)
            }
            Ast::As(whole, name) => {
                PatternKind::As(inner(self, whole).into(), self.binder(name, bound))
            }
            Ast::Annotated(pattern, ty) => {
                let ty = self.ty(ty);
                PatternKind::Annotated(inner(self, pattern).into(), ty)
            }
            Ast::Or(alternatives) => PatternKind::Or(self.alternatives(alternatives, bound)),
        };
        Pattern { span: pattern.span, kind }
    }

    /// Each alternative must bind the same names, and the first one's variables stand for them all.
    fn alternatives(&mut self, written: &'a [ast::Pattern], bound: &mut Bound<'a>) -> Vec<Pattern> {
        let (mut all, mut alternatives) = (Bound::new(), Vec::new());
        for alternative in written {
            let mut own = Bound::new();
            let pattern = self.pattern(alternative, &mut own);
            for (&key, &var) in &own {
                let first = *all.entry(key).or_insert(var);
                self.definitions.vars[var].same_as = (first != var).then_some(first);
            }
            alternatives.push((pattern, own));
        }
        for (key @ (name, _), var) in all {
            if let Some((lacking, _)) = alternatives.iter().find(|(_, own)| !own.contains_key(&key))
            {
                let elsewhere = self.definitions.vars[var].name.span;
                self.report(lacking.span, NameError::NotInAlternative { name, elsewhere });
            }
            self.bind_once(key, var, bound);
        }
        alternatives.into_iter().map(|(pattern, _)| pattern).collect()
    }

    /// The fields of a record with their values, or if a field has an error only the values.
    pub(super) fn fields<T, U>(
        &mut self,
        fields: &'a [(ast::Path, T)],
        mut value: impl FnMut(&mut Self, &'a T) -> U,
    ) -> Result<Vec<(Member, U)>, Vec<U>> {
        let members: Vec<_> =
            fields.iter().map(|(path, _)| self.member(Namespace::Field, path.into())).collect();
        let values = fields.iter().map(|(_, each)| value(self, each));
        match members.into_iter().collect::<Option<Vec<_>>>() {
            Some(members) => Ok(members.into_iter().zip(values).collect()),
            None => Err(values.collect()),
        }
    }
}
