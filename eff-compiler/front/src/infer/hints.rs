//! Fixes that the form of a mistyped term suggests.

use base::collections::*;
use base::typed::{Literal, Skeleton, TypeKind};

use super::Infer;
use super::store::{BOOL, FLOAT, STRING, Ty};
use crate::syntax::ast::{Term, TermKind};

impl Infer<'_> {
    pub(super) fn term_hint(&mut self, term: &Term, expected: Ty, found: Ty) -> Option<String> {
        let lacks_argument = self.is_function(found) && !self.is_function(expected);
        let wanted = self.store.shape(expected).cloned();
        let help = match (&term.kind, wanted) {
            (TermKind::Literal(Literal::Integer(n)), _) if self.store.find(expected) == FLOAT => {
                return Some(format!("write `{n}.0`"));
            }
            (_, Some(Skeleton::Handler(..))) => "a handler is written `handler | val x -> ...`",
            (TermKind::Apply(function, arguments), _) if lacks_argument => {
                let curried = arguments.last().and_then(|last| curried(function, last));
                return curried.or(Some("an argument may be missing".into()));
            }
            (TermKind::Var(name), None | Some(Skeleton::Ground(_))) if self.is_ref(found) => {
                return Some(format!("to read the reference, write `!{name}`"));
            }
            (TermKind::Var(_) | TermKind::Select(..) | TermKind::Operation(..), Some(_))
                if lacks_argument =>
            {
                "an argument may be missing; a call inside a call needs parentheses"
            }
            (TermKind::Tuple(_), Some(Skeleton::Tuple(_))) => return None,
            (TermKind::Tuple(_), _) => {
                "commas make a tuple; the elements of a list are separated by `;`"
            }
            _ => return None,
        };
        Some(help.into())
    }

    /// For an argument of the type `found`, after which the call has the type `result`.
    pub(super) fn argument_hint(
        &mut self,
        function: &Term,
        argument: &Term,
        found: Ty,
        result: Ty,
    ) -> Option<String> {
        let TermKind::Var(name) = &function.kind else { return None };
        match (name.as_str(), self.store.find(found)) {
            ("+" | "-" | "*" | "/", FLOAT) => Some(format!("for floats, write `{name}.`")),
            ("~-", FLOAT) => Some("to negate a float, write `-.`".into()),
            ("+", STRING) => Some("to join strings, write `^`".into()),
            ("!", BOOL) => Some("`!` reads a reference; to negate, write `not`".into()),
            _ => curried(function, argument).filter(|_| self.is_function(result)),
        }
    }

    fn is_function(&mut self, ty: Ty) -> bool {
        matches!(self.store.shape(ty), Some(Skeleton::Function(..)))
    }

    fn is_ref(&mut self, ty: Ty) -> bool {
        let def = self.store.head(ty).map(|head| &self.program.types[head]);
        def.is_some_and(|def| def.name == "ref" && matches!(def.kind, TypeKind::Effect(_)))
    }
}

/// The fix for `f(a, b)`.
fn curried(function: &Term, argument: &Term) -> Option<String> {
    let (TermKind::Var(name), TermKind::Tuple(parts)) = (&function.kind, &argument.kind) else {
        return None;
    };
    let names = ('a'..='z').take(parts.len()).map(String::from).collect_vec();
    let fix = format!("write `{name} {}`, not `{name}({})`", names.join(" "), names.join(", "));
    let is_operator = !name.starts_with(char::is_alphabetic);
    (!is_operator).then(|| format!("`{name}` takes its arguments one by one: {fix}"))
}
