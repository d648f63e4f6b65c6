//! Calls of functions and of primitives.

use base::diagnostic::Diagnostic;
use base::typed::*;

use super::Infer;
use super::annotation::TypeVariables;
use super::class::Class;
use super::counted;
use super::store::{ERROR, Params, Ty};
use super::term::{Typed, erroneous};
use crate::prelude::PRELUDE;
use crate::syntax::ast;

impl<'a> Infer<'a> {
    pub(super) fn application(
        &mut self,
        function: &'a ast::Term,
        arguments: &'a [ast::Term],
    ) -> Typed {
        for argument in arguments {
            // In `cell lookup ()` a sign is missing, and so the call is not the one that was meant.
            if let ast::TermKind::Var(name) = &argument.kind
                && self.is_member(name)
                && self.lookup_var(name).is_none()
            {
                self.unknown_variable(name, argument.span);
                return erroneous();
            }
        }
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
        if self.scope.get(name).is_some() {
            return None;
        }
        // Dividing by a literal other than zero cannot raise, and so must have no dirt.
        let by_nonzero = match arguments {
            [_, ast::Term { kind: ast::TermKind::Literal(Literal::Integer(n)), .. }] => *n != 0,
            _ => false,
        };
        match name.as_str() {
            "/" if by_nonzero => Some(Primitive::Divide),
            "mod" | "%" if by_nonzero => Some(Primitive::Remainder),
            _ => {
                let (primitive, arity) = PRELUDE.definition(name)?.alias?;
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
        let known = self.signatures[primitive as usize];
        let (params, ty) = known.unwrap_or_else(|| self.scheme_of(primitive));
        self.signatures[primitive as usize] = Some((params, ty));
        let arguments = self.store.fresh_arguments(params);
        self.store.substitute(ty, params, &arguments)
    }

    fn scheme_of(&mut self, primitive: Primitive) -> (Params, Ty) {
        self.store.level += 1;
        let mut variables = TypeVariables::default();
        for &(name, class) in
            &[("n", Class::NUMERIC), ("c", Class::COMPARED), ("a", Class::PRINTED)]
        {
            variables.bind(name, self.store.fresh_in(class));
        }
        let outer = std::mem::replace(&mut self.type_variables, variables);
        let ty = self.annotation(PRELUDE.signature(primitive)).skeleton;
        self.type_variables = outer;
        self.store.level -= 1;
        (self.store.generalise(&[ty], true), ty)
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
            let Some((parameter, result)) = self.as_function(ty) else {
                // The rest were perhaps not meant as arguments, so nothing is said of them.
                self.too_many_arguments(
                    function.unwrap_or(argument),
                    whole,
                    typed.len(),
                    arguments,
                );
                return (ERROR, typed);
            };
            let errors = self.errors.len();
            typed.push(self.term(argument, parameter));
            ty = result;
            if let [error] = &self.errors[errors..]
                && error.span == argument.span
            {
                let found = typed[typed.len() - 1].skeleton;
                let help = function
                    .and_then(|function| self.argument_hint(function, argument, found, result));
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
        let error = |fault: &str| Diagnostic::error(function.span, format!("{name} {fault}"));
        let error = if let Some(Skeleton::Handler(..)) = self.store.shape(ty) {
            error("is a handler, not a function").help("use it as in `with h handle ...`")
        } else if self.is_compared(ty) {
            error("is compared elsewhere, so its type cannot be a function")
        } else if taken == 0 {
            error(&format!("is not a function: it has the type `{shown}`"))
        } else {
            let fault =
                format!("takes {}, but has {}", counted(taken, "argument"), arguments.len());
            let help = "an argument that is itself a call needs parentheses, \
                        and two calls in a row need `;`";
            let error = Diagnostic { span: arguments[taken].span, ..error(&fault) };
            error.note(None, format!("its type is `{shown}`")).help(help)
        };
        self.report(error);
    }
}
