//! Terms. Each is checked against the type that its place expects, so that an error is reported
//! at the smallest term that has it.

use base::collections::*;
use base::source::Span;
use base::typed::*;

use super::Infer;
use super::class::Class;
use super::pattern::Bound;
use super::store::{BOOL, EMPTY, ERROR, Ty, UNIT};
use crate::syntax::ast;

/// A term's own type, and the term.
pub type Typed = (Ty, TermKind);

/// Stands in for a term whose error has been reported.
pub fn erroneous() -> Typed {
    (ERROR, TermKind::Literal(Literal::Unit))
}

pub fn unit(span: Span) -> Term {
    Term { span, skeleton: UNIT, kind: TermKind::Literal(Literal::Unit) }
}

fn truth(span: Span, value: bool) -> Box<Term> {
    Term { span, skeleton: BOOL, kind: TermKind::Literal(Literal::Bool(value)) }.into()
}

impl<'a> Infer<'a> {
    pub(super) fn any_term(&mut self, term: &'a ast::Term) -> Term {
        let ty = self.store.fresh();
        self.term(term, ty)
    }

    pub(super) fn term(&mut self, term: &'a ast::Term, expected: Ty) -> Term {
        self.visit(term.span);
        let (skeleton, kind) = self.term_kind(term, expected);
        self.visit(term.span);
        if let Some(mut error) = self.mismatch(term.span, expected, skeleton) {
            error.help = error.help.or_else(|| self.term_hint(term, expected, skeleton));
            self.report(error);
        }
        Term { span: term.span, skeleton, kind }
    }

    fn boxed(&mut self, term: &'a ast::Term, expected: Ty) -> Box<Term> {
        self.term(term, expected).into()
    }

    fn term_kind(&mut self, term: &'a ast::Term, expected: Ty) -> Typed {
        use ast::TermKind as Ast;
        let span = term.span;
        match &term.kind {
            Ast::Var(name) => self.variable(name, span),
            Ast::Literal(literal) => (self.literal(literal), TermKind::Literal(literal.clone())),
            Ast::Label(name, payload) => self.label_term(name, payload.as_deref(), expected),
            Ast::Tuple(parts) => {
                let (ty, types) = self.tuple_type(parts.len(), expected);
                (
                    ty,
                    TermKind::Tuple(
                        parts.iter().zip(types).map(|(part, ty)| self.term(part, ty)).collect_vec(),
                    ),
                )
            }
            Ast::List(elements) => {
                let ((list, ty), errors) = (self.list_type(expected), self.errors.len());
                let elements = elements.mapped(|each| self.term(each, ty));
                self.merge_disputes(ty, errors);
                (list, TermKind::List(elements))
            }
            Ast::Cons(head, tail) => self.cons(head, tail, expected),
            Ast::Record(fields) => self.record_term(fields, span, expected),
            Ast::Select(term, name) => self.select(term, name),
            Ast::Operation(instance, name) => {
                let instance = self.any_term(instance);
                self.generic_effect(instance, name)
            }
            Ast::Function(arms) => self.function(arms, span, expected),
            Ast::Apply(function, arguments) => self.application(function, arguments),
            Ast::Primitive(name, arguments) => {
                self.primitive(crate::prelude::primitive(name), arguments)
            }
            Ast::Block(statements, last) => (expected, self.block(statements, last, expected)),
            Ast::And(a, b) => {
                (BOOL, TermKind::If(self.boxed(a, BOOL), self.boxed(b, BOOL), truth(span, false)))
            }
            Ast::Or(a, b) => {
                (BOOL, TermKind::If(self.boxed(a, BOOL), truth(span, true), self.boxed(b, BOOL)))
            }
            Ast::If(test, yes, Some(no)) => (
                expected,
                TermKind::If(
                    self.boxed(test, BOOL),
                    self.boxed(yes, expected),
                    self.boxed(no, expected),
                ),
            ),
            Ast::If(test, yes, None) => self.if_without_else(test, yes, span),
            Ast::Match(subject, arms) => {
                let from = if arms.is_empty() { EMPTY } else { self.store.fresh() };
                (
                    expected,
                    TermKind::Match(self.boxed(subject, from), self.arms(arms, from, expected)),
                )
            }
            Ast::While(test, body) => {
                (UNIT, TermKind::While(self.boxed(test, BOOL), self.boxed(body, UNIT)))
            }
            Ast::For(each) => (UNIT, self.for_loop(each)),
            Ast::Perform(name, parameter) => self.perform(name, parameter.as_deref(), span),
            Ast::Handler(handler) => {
                let (from, to) = (self.store.fresh(), self.store.fresh());
                self.handler(handler, from, to)
            }
            Ast::With(handler, computation) => self.with(handler, computation, expected),
            Ast::Handle(computation, handler) => {
                (expected, self.handle(computation, handler, expected))
            }
            Ast::New(effect, resource) => self.new_instance(effect, resource.as_deref()),
            Ast::Annotated(term, ty) => {
                let dirty = self.dirty(ty);
                let ty = dirty.ty.skeleton;
                (ty, TermKind::Annotated(self.boxed(term, ty), dirty.into()))
            }
            Ast::Input(name) => self.input(name, span),
            Ast::Rust(names) => self.rust_block(names, span),
        }
    }

    fn variable(&mut self, name: &'a str, span: Span) -> Typed {
        let Some(var) = self.lookup_var(name) else {
            self.unknown_variable(name, span);
            return erroneous();
        };
        let term = self.use_var(var, span);
        // A law's computation is held as a function, which each mention applies.
        if !self.computations.is_empty()
            && self.computations.contains(&var)
            && let Some(&Skeleton::Function(_, result)) = self.store.shape(term.skeleton)
        {
            return (result, TermKind::Apply(term.into(), vec![unit(span)]));
        }
        (term.skeleton, term.kind)
    }

    pub(super) fn use_var(&mut self, var: VarId, span: Span) -> Term {
        let params = self.schemes[var];
        let arguments = self.store.fresh_arguments(params);
        let skeleton = self.store.substitute(self.program.vars[var].skeleton, params, &arguments);
        Term { span, skeleton, kind: TermKind::Var(var, arguments) }
    }

    fn function(&mut self, arms: &'a [ast::Arm], span: Span, expected: Ty) -> Typed {
        let (ty, from, to) = match self.store.shape(expected) {
            Some(&Skeleton::Function(from, to)) => (expected, from, to),
            _ => {
                let (from, to) = (self.store.fresh(), self.store.fresh());
                (self.store.function(from, to), from, to)
            }
        };
        // A recursive call in the body must see the parameter's type. A failure recurs in `term`.
        self.store.unify(expected, ty).ok();
        if arms.is_empty() {
            self.expect(span, from, EMPTY);
        }
        (ty, TermKind::Function(self.arms(arms, from, to)))
    }

    fn block(
        &mut self,
        statements: &'a [ast::Statement],
        last: &'a ast::Term,
        expected: Ty,
    ) -> TermKind {
        let mark = self.scope.mark();
        let statements = statements.mapped(|statement| match statement {
            ast::Statement::Let(definition) => Statement::Let(self.definition(definition)),
            ast::Statement::Do(term) => Statement::Do(self.any_term(term)),
        });
        let block = TermKind::Block(statements, self.boxed(last, expected));
        self.scope.leave(mark);
        block
    }

    fn if_without_else(&mut self, test: &'a ast::Term, yes: &'a ast::Term, span: Span) -> Typed {
        let (test, yes) = (self.boxed(test, BOOL), self.any_term(yes));
        if let Some(error) = self.mismatch(yes.span, UNIT, yes.skeleton) {
            self.report(error.help("an `if` without `else` gives `()`; add an `else`"));
            return erroneous();
        }
        if self.store.find(yes.skeleton) == ERROR {
            return erroneous();
        }
        (UNIT, TermKind::If(test, yes.into(), unit(span).into()))
    }

    fn for_loop(&mut self, each: &'a ast::For) -> TermKind {
        let ty = self.store.fresh_in(Class::NUMERIC);
        let (from, to) = (self.term(&each.from, ty), self.term(&each.to, ty));
        let var = self.new_var(&each.var.text, each.var.span, ty);
        let body =
            self.term_under(&Bound::from_iter(Some((&*each.var.text, var))), &each.body, UNIT);
        TermKind::For(For { var, from, to, downwards: each.downwards, body }.into())
    }

    fn input(&mut self, name: &'a str, span: Span) -> Typed {
        let id = *self.inputs.get_or_insert_with(name, || {
            let skeleton = self.store.fresh_global();
            self.foreign.push((skeleton, span, format!("${name}")));
            self.program.inputs.push(Input { name: name.into(), span, skeleton })
        });
        (self.program.inputs[id].skeleton, TermKind::Input(id))
    }

    fn rust_block(&mut self, names: &[String], span: Span) -> Typed {
        let ty = self.store.fresh_global();
        self.foreign.push((ty, span, "rust { ... }".into()));
        let seen = names.iter().filter_map(|name| self.scope.get(name)).collect_vec();
        let seen = seen.into_iter().map(|var| self.use_var(var, span)).collect_vec();
        for var in &seen {
            self.store.start_walk();
            _ = self.store.require(var.skeleton, Class::SEEN);
        }
        (ty, TermKind::Rust(self.program.rust.push(span), seen))
    }
}
