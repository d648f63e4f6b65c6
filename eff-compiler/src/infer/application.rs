//! Calls of functions and of primitives.

use super::Infer;
use super::annotation::TypeVariables;
use super::class::Class;
use super::counted;
use super::store::{ERROR, Ty};
use super::term::Typed;
use crate::diagnostic::Diagnostic;
use crate::prelude::PRELUDE;
use crate::syntax::ast;
use crate::typed::*;

impl<'a> Infer<'a> {
    pub(super) fn application(
        &mut self,
        function: &'a ast::Term,
        arguments: &'a [ast::Term],
    ) -> Typed {
        if let Some(primitive) = self.called_primitive(function, arguments) {
            let ty = self.signature(primitive);
            let (result, arguments) = self.arguments(Some(function), ty, arguments);
            return (result, TermKind::Primitive(primitive, arguments));
        }
        let typed = self.any_term(function);
        let (result, arguments) = self.arguments(Some(function), typed.skeleton, arguments);
        (result, TermKind::Apply(typed.into(), arguments))
    }

    /// The primitive that a call of the prelude comes down to.
    fn called_primitive(&self, function: &ast::Term, arguments: &[ast::Term]) -> Option<Primitive> {
        let ast::TermKind::Var(name) = &function.kind else { return None };
        let nonzero = matches!(arguments, [_, ast::Term { kind: ast::TermKind::Literal(Literal::Integer(n)), .. }] if *n != 0);
        match name.as_str() {
            _ if self.scope.get(name).is_some() => None,
            "/" if nonzero => Some(Primitive::Divide),
            "mod" | "%" if nonzero => Some(Primitive::Remainder),
            _ => {
                let &(primitive, arity) = PRELUDE.aliases.get(name)?;
                (arity == arguments.len()).then_some(primitive)
            }
        }
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, arguments: &'a [ast::Term]) -> Typed {
        let ty = self.signature(primitive);
        let (result, arguments) = self.arguments(None, ty, arguments);
        (result, TermKind::Primitive(primitive, arguments))
    }

    fn signature(&mut self, primitive: Primitive) -> Ty {
        let mut variables = TypeVariables::default();
        let (name, class) = match primitive {
            Primitive::Equal | Primitive::Less | Primitive::LessOrEqual => ("c", Class::COMPARED),
            Primitive::ToString => ("a", Class::PRINTED),
            _ => ("n", Class::NUMERIC),
        };
        variables.bind(name, self.store.fresh_in(class));
        let outer = std::mem::replace(&mut self.type_variables, variables);
        let ty = self.annotation(PRELUDE.signature(primitive)).skeleton;
        self.type_variables = outer;
        ty
    }

    /// Applies a function of type `whole`, and gives the type of the result.
    fn arguments(
        &mut self,
        function: Option<&ast::Term>,
        whole: Ty,
        arguments: &'a [ast::Term],
    ) -> (Ty, Vec<Term>) {
        let (mut ty, mut typed) = (whole, Vec::with_capacity(arguments.len()));
        for argument in arguments {
            let (parameter, result) = self.as_function(ty).unwrap_or_else(|| {
                self.too_many_arguments(
                    function.unwrap_or(argument),
                    whole,
                    typed.len(),
                    arguments,
                );
                (ERROR, ERROR)
            });
            let errors = self.errors.len();
            typed.push(self.term(argument, parameter));
            ty = result;
            if let [error] = &self.errors[errors..]
                && error.span == argument.span
            {
                let help = function
                    .and_then(|function| self.argument_hint(function, argument, &typed, result));
                self.errors[errors].help = help.or(self.errors[errors].help.take());
                // The other parameters and the result are in doubt too.
                ty = ERROR;
            }
        }
        (ty, typed)
    }

    fn as_function(&mut self, ty: Ty) -> Option<(Ty, Ty)> {
        if let Some(&Skeleton::Function(from, to)) = self.store.shape(ty) {
            return Some((from, to));
        }
        let (from, to) = (self.store.fresh(), self.store.fresh());
        let function = self.store.function(from, to);
        self.store.unify(function, ty).ok().map(|()| (from, to))
    }

    fn too_many_arguments(
        &mut self,
        function: &ast::Term,
        ty: Ty,
        taken: usize,
        arguments: &[ast::Term],
    ) {
        let name = match &function.kind {
            ast::TermKind::Var(name) => format!("`{name}`"),
            _ => "this".into(),
        };
        let shown = self.show(ty);
        let is_handler = matches!(self.store.shape(ty), Some(Skeleton::Handler(..)));
        let is_compared = self.is_compared(ty);
        self.report(if is_handler {
            Diagnostic::error(function.span, format!("{name} is a handler, not a function"))
                .help("use it as in `with h handle ...`")
        } else if is_compared {
            Diagnostic::error(function.span, format!("{name} is compared elsewhere, so its type cannot be a function"))
        } else if taken == 0 {
            Diagnostic::error(function.span, format!("{name} is not a function: it has the type `{shown}`"))
        } else {
            let (takes, given) = (counted(taken, "argument"), arguments.len());
            Diagnostic::error(arguments[taken].span, format!("{name} takes {takes}, but has {given}"))
                .note(None, format!("its type is `{shown}`"))
                .help("an argument that is itself a call needs parentheses, and two calls in a row need `;`")
        });
    }

    fn argument_hint(
        &mut self,
        function: &ast::Term,
        argument: &ast::Term,
        typed: &[Term],
        result: Ty,
    ) -> Option<String> {
        let ast::TermKind::Var(name) = &function.kind else { return None };
        let found = self.store.shape(typed.last()?.skeleton).cloned();
        let float = matches!(found, Some(Skeleton::Ground(Ground::Float)));
        match (name.as_str(), &argument.kind) {
            ("+" | "-" | "*" | "/", _) if float => Some(format!("for floats, write `{name}.`")),
            ("~-", _) if float => Some("to negate a float, write `-.`".into()),
            ("+", _) if matches!(found, Some(Skeleton::Ground(Ground::String))) => {
                Some("to join strings, write `^`".into())
            }
            ("!", _) if matches!(found, Some(Skeleton::Ground(Ground::Bool))) => {
                Some("`!` reads a reference; to negate, write `not`".into())
            }
            (_, ast::TermKind::Tuple(parts))
                if matches!(self.store.shape(result), Some(Skeleton::Function(..))) =>
            {
                curried_hint(name, parts.len())
            }
            _ => None,
        }
    }
}

/// The fix for `f(a, b)`.
pub fn curried_hint(name: &str, count: usize) -> Option<String> {
    let names: Vec<_> = ('a'..='z').take(count).map(String::from).collect();
    let (apart, together) = (names.join(" "), names.join(", "));
    name.starts_with(char::is_alphabetic)
        .then(|| format!("`{name}` takes its arguments one by one: write `{name} {apart}`, not `{name}({together})`"))
}
