//! Calls of functions and of primitives.

use base::source::Span;
use base::typed::*;

use super::Infer;
use super::class::Class;
use super::error::{Callee, TypeError};
use super::store::{ERROR, Node, NodeId, Params};
use super::term::Outcome;
use crate::resolve::tree::{self, Name};

/// What is called, as messages name it.
#[derive(Clone, Copy)]
struct Called<'a> {
    name: Option<&'a str>,
    span: Span,
    ty: NodeId,
}

impl<'a> Infer<'a> {
    pub(super) fn call(
        &mut self,
        name: Option<&'a str>,
        function: Term,
        arguments: &'a [tree::Term],
    ) -> Outcome {
        let called = Called { name, span: function.span, ty: function.skeleton };
        let (result, arguments) = self.arguments(called, arguments);
        (result, TermKind::Apply(function.into(), arguments))
    }

    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        name: &'a Name,
        arguments: &'a [tree::Term],
    ) -> Outcome {
        let known = self.signatures.get(&primitive).copied();
        let (params, ty) = known.unwrap_or_else(|| self.signature(primitive));
        let types = self.store.fresh_arguments(params);
        let ty = self.store.substitute(ty, params, &types);
        let called = Called { name: Some(&name.text), span: name.span, ty };
        let (result, arguments) = self.arguments(called, arguments);
        (result, TermKind::Primitive(primitive, arguments))
    }

    fn signature(&mut self, primitive: Primitive) -> (Params, NodeId) {
        let (variables, ty) = &self.definitions.signatures[&primitive];
        self.store.level += 1;
        for &variable in variables {
            let class = match self.definitions.type_vars[variable].as_str() {
                "n" => Class::NUMERIC,
                "c" => Class::COMPARED,
                "a" => Class::PRINTED,
                _ => Class::ANY,
            };
            self.written.variables[variable] = Some(self.store.fresh_in(class));
        }
        let ty = self.annotation(ty).skeleton;
        self.store.level -= 1;
        *self.signatures.entry(primitive).or_insert((self.store.generalise(&[ty], true), ty))
    }

    /// Applies a function, and gives the type of the result.
    fn arguments(&mut self, called: Called, arguments: &'a [tree::Term]) -> (NodeId, Vec<Term>) {
        let (mut ty, mut typed) = (called.ty, Vec::with_capacity(arguments.len()));
        let mut early = self.rust_argument_first(ty, arguments);
        for argument in arguments {
            let Some((parameter, result)) = self.as_function(ty) else {
                // The rest were perhaps not meant as arguments, so nothing is said of their types.
                self.too_many_arguments(called, typed.len(), arguments);
                return (ERROR, typed);
            };
            let errors = self.log.pending.len();
            let checked = match early.take_if(|(place, _)| *place == typed.len()) {
                Some((_, checked)) => checked,
                None => self.term(argument, parameter),
            };
            ty = result;
            if self.log.only_error_at(errors, argument.span).is_some() {
                let hint = |name| self.argument_hint(name, argument, checked.skeleton, result);
                if let Some(hint) = called.name.and_then(hint) {
                    self.log.pending[errors].hint = Some(hint);
                }
                // The other parameters and the result are in doubt too.
                ty = ERROR;
            }
            typed.push(checked);
        }
        (ty, typed)
    }

    fn as_function(&mut self, ty: NodeId) -> Option<(NodeId, NodeId)> {
        if let Some(&Skeleton::Function(from, to)) = self.store.shape(ty) {
            return Some((from, to));
        }
        let (from, to) = (self.store.fresh(), self.store.fresh());
        let function = self.store.function(from, to);
        self.store.unify(function, ty).ok().map(|()| (from, to))
    }

    fn too_many_arguments(&mut self, called: Called, takes: usize, arguments: &[tree::Term]) {
        let (ty, root) = (self.show(called.ty), self.store.find(called.ty));
        let (span, callee) = match self.store.nodes[root] {
            Node::Known(Skeleton::Handler(..)) => (called.span, Callee::Handler),
            Node::Open { class, .. } if class.compared && !class.numeric => {
                (called.span, Callee::Compared)
            }
            _ if takes == 0 => (called.span, Callee::Other(ty)),
            _ => (arguments[takes].span, Callee::Saturated { ty, takes, has: arguments.len() }),
        };
        self.report(span, TypeError::NotCallable(called.name.map(String::from), callee));
    }
}
