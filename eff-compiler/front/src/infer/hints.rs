//! Fixes that the form of a mistyped term suggests.

use base::typed::{Literal, Skeleton, TypeKind};

use super::Infer;
use super::error::Hint;
use super::store::{BOOL, FLOAT, INT, NAT, Node, NodeId, STRING};
use crate::resolve::tree::{Term, TermKind};

impl<'a> Infer<'a> {
    /// The name of the variable that a term is.
    pub(super) fn name_of(&self, term: &Term) -> Option<&'a str> {
        let TermKind::Var(var) = term.kind else { return None };
        Some(&self.definitions.vars[var].name.text)
    }

    pub(super) fn term_hint(
        &mut self,
        term: &Term,
        expected: NodeId,
        found: NodeId,
    ) -> Option<Hint> {
        let lacks_argument = self.is_function(found) && !self.is_function(expected);
        let wanted = self.store.shape(expected).cloned();
        Some(match (&term.kind, wanted) {
            (TermKind::Literal(Literal::Integer(n)), _) if self.store.find(expected) == FLOAT => {
                Hint::FloatLiteral(*n)
            }
            (_, Some(Skeleton::Handler(..))) => Hint::HandlerSyntax,
            (TermKind::Apply(function, arguments), _) if lacks_argument => {
                let curried =
                    self.name_of(function).and_then(|name| curried(name, arguments.last()?));
                curried.unwrap_or(Hint::MissingArgument)
            }
            (TermKind::Var(_), None | Some(Skeleton::Ground(_))) if self.is_ref(found) => {
                Hint::Dereference(self.name_of(term)?.into())
            }
            (TermKind::Var(_) | TermKind::Select(..) | TermKind::Operation(..), Some(_))
                if lacks_argument =>
            {
                Hint::MissingParentheses
            }
            (TermKind::Tuple(_), Some(Skeleton::Tuple(_))) => return None,
            (TermKind::Tuple(_), _) => Hint::TupleForList,
            _ => return None,
        })
    }

    /// For an argument of the type `found`, after which the call has the type `result`.
    pub(super) fn argument_hint(
        &mut self,
        function: &str,
        argument: &Term,
        found: NodeId,
        result: NodeId,
    ) -> Option<Hint> {
        match (function, self.store.find(found)) {
            ("+" | "-" | "*" | "/", FLOAT) => Some(Hint::FloatOperator(function.into())),
            ("~-", FLOAT) => Some(Hint::NegateFloat),
            ("+", STRING) => Some(Hint::JoinStrings),
            ("!", BOOL) => Some(Hint::NegateTruth),
            _ => curried(function, argument).filter(|_| self.is_function(result)),
        }
    }

    pub(super) fn is_integer(&mut self, ty: NodeId) -> bool {
        let ty = self.store.find(ty);
        ty == INT
            || ty == NAT
            || matches!(self.store.nodes[ty], Node::Open { class, .. } if class.numeric)
    }

    fn is_function(&mut self, ty: NodeId) -> bool {
        matches!(self.store.shape(ty), Some(Skeleton::Function(..)))
    }

    fn is_ref(&mut self, ty: NodeId) -> bool {
        let def = self.store.head(ty).map(|head| &self.program.types[head]);
        def.is_some_and(|def| def.name == "ref" && matches!(def.kind, TypeKind::Effect(_)))
    }
}

/// The fix for `f(a, b)`.
fn curried(function: &str, argument: &Term) -> Option<Hint> {
    let TermKind::Tuple(parts) = &argument.kind else { return None };
    function.starts_with(char::is_alphabetic).then(|| Hint::Curried(function.into(), parts.len()))
}
