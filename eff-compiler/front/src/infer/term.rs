//! Terms. Each is checked against the type that its place expects, so that an error is reported
//! at the smallest term that has it.

use base::source::Span;
use base::typed::*;

use super::Infer;
use super::class::Class;
use super::error::{Hint, Site, TypeError};
use super::log::Pending;
use super::store::{BOOL, EMPTY, ERROR, NodeId, UNIT};
use crate::resolve::tree;

/// A term's own type, and the term.
pub type Outcome = (NodeId, TermKind);

pub fn unit(span: Span) -> Term {
    Term { span, skeleton: UNIT, kind: TermKind::Literal(Literal::Unit) }
}

fn truth(span: Span, value: bool) -> Box<Term> {
    Term { span, skeleton: BOOL, kind: TermKind::Literal(Literal::Bool(value)) }.into()
}

impl<'a> Infer<'a> {
    pub(super) fn any_term(&mut self, term: &'a tree::Term) -> Term {
        let ty = self.store.fresh();
        self.term(term, ty)
    }

    pub(super) fn term(&mut self, term: &'a tree::Term, expected: NodeId) -> Term {
        self.visit(term.span);
        let (skeleton, kind) = self.term_kind(term, expected);
        self.visit(term.span);
        if let Some(mut error) = self.mismatch(term.span, Site::Term, expected, skeleton) {
            error.hint = error.hint.or_else(|| self.term_hint(term, expected, skeleton));
            self.log.push(error);
        }
        Term { span: term.span, skeleton, kind }
    }

    /// Stands in for a term whose error is reported, here or elsewhere.
    pub(super) fn erroneous(&mut self) -> Outcome {
        self.log.fail();
        (ERROR, TermKind::Var(self.hole(), vec![ERROR]))
    }

    fn hole(&mut self) -> VarId {
        if let Some(hole) = self.faulty.hole {
            return hole;
        }
        let hole = self.new_var("_", Span::START, ERROR);
        self.assume(hole);
        *self.faulty.hole.insert(hole)
    }

    fn boxed(&mut self, term: &'a tree::Term, expected: NodeId) -> Box<Term> {
        self.term(term, expected).into()
    }

    fn term_kind(&mut self, term: &'a tree::Term, expected: NodeId) -> Outcome {
        use tree::TermKind as Written;
        let span = term.span;
        match &term.kind {
            Written::Var(var) => {
                let Term { skeleton, kind, .. } = self.variable(*var, span);
                (skeleton, kind)
            }
            Written::Literal(literal) => {
                (self.literal(literal), TermKind::Literal(literal.clone()))
            }
            Written::Label(name, payload) => self.label_term(name, payload.as_deref(), expected),
            Written::Tuple(parts) => {
                let (ty, types) = self.tuple_type(parts.len(), expected);
                (
                    ty,
                    TermKind::Tuple(
                        parts.iter().zip(types).map(|(part, ty)| self.term(part, ty)).collect(),
                    ),
                )
            }
            Written::List(elements) => {
                let ((list, ty), errors) = (self.list_type(expected), self.log.pending.len());
                let elements: Vec<_> = elements.iter().map(|each| self.term(each, ty)).collect();
                self.log.merge_disputes(ty, errors);
                (list, TermKind::List(elements))
            }
            Written::Cons(head, tail) => self.cons(head, tail, expected),
            Written::Record(fields) => self.record_term(fields, span, expected),
            Written::Update(record, fields) => self.update(record, fields, span, expected),
            Written::Built(constructor, parts) => {
                self.built_term(constructor, parts, span, expected)
            }
            Written::Select(..) => self.chain(term),
            Written::Apply(function, _) if matches!(function.kind, Written::Select(..)) => {
                self.chain(term)
            }
            Written::Operation(instance, name) => {
                let instance = self.any_term(instance);
                self.generic_effect(instance, name)
            }
            Written::Function(arms) => self.function(arms, span, expected),
            Written::Apply(function, arguments) => {
                let (name, function) = (self.name_of(function), self.any_term(function));
                self.call(name, function, arguments)
            }
            Written::Primitive(primitive, name, arguments) => {
                self.primitive(*primitive, name, arguments)
            }
            Written::Block(statements, last) => (expected, self.block(statements, last, expected)),
            Written::And(a, b) => {
                let errors = self.log.pending.len();
                let (a, b) = (self.boxed(a, BOOL), self.boxed(b, BOOL));
                if self.is_integer(a.skeleton) || self.is_integer(b.skeleton) {
                    self.log.pending.truncate(errors);
                    self.report(span, TypeError::ConjunctionOfIntegers);
                    return self.erroneous();
                }
                (BOOL, TermKind::If(a, b, truth(span, false)))
            }
            Written::Or(a, b) => {
                (BOOL, TermKind::If(self.boxed(a, BOOL), truth(span, true), self.boxed(b, BOOL)))
            }
            Written::If(test, yes, Some(no)) => (
                expected,
                TermKind::If(
                    self.boxed(test, BOOL),
                    self.boxed(yes, expected),
                    self.boxed(no, expected),
                ),
            ),
            Written::If(test, yes, None) => self.if_without_else(test, yes, span),
            Written::Match(subject, arms) => {
                let from = if arms.is_empty() { EMPTY } else { self.store.fresh() };
                (
                    expected,
                    TermKind::Match(self.boxed(subject, from), self.arms(arms, from, expected)),
                )
            }
            Written::While(test, body) => {
                (UNIT, TermKind::While(self.boxed(test, BOOL), self.boxed(body, UNIT)))
            }
            Written::For(each) => (UNIT, self.for_loop(each)),
            Written::Perform(name, parameter) => self.perform(name, parameter.as_deref(), span),
            Written::Handler(handler) => {
                let (from, to) = (self.store.fresh(), self.store.fresh());
                self.handler(handler, from, to)
            }
            Written::With(handler, computation) => self.with(handler, computation, expected),
            Written::Handle(computation, handler) => {
                (expected, self.handle(computation, handler, expected))
            }
            Written::New(effect, resource) => self.new_instance(effect, resource.as_deref()),
            Written::Annotated(term, ty) => {
                let dirty = self.dirty(ty);
                let ty = dirty.ty.skeleton;
                (ty, TermKind::Annotated(self.boxed(term, ty), dirty.into()))
            }
            Written::Input(id) => self.input(*id),
            Written::Rust(id, seen) => self.rust_block(*id, seen, span),
            Written::Error(parts) => {
                let parts =
                    parts.iter().map(|part| Statement::Do(self.term(part, ERROR))).collect();
                let (skeleton, kind) = self.erroneous();
                (skeleton, TermKind::Block(parts, Term { span, skeleton, kind }.into()))
            }
        }
    }

    fn variable(&mut self, var: VarId, span: Span) -> Term {
        let is_in_doubt = self.log.has_gaps && self.faulty.redefined.contains(&var);
        let var = if is_in_doubt { self.hole() } else { var };
        let params = self.schemes[var];
        let arguments = self.store.fresh_arguments(params);
        let skeleton = self.store.substitute(self.program.vars[var].skeleton, params, &arguments);
        Term { span, skeleton, kind: TermKind::Var(var, arguments) }
    }

    fn function(&mut self, arms: &'a [tree::Arm], span: Span, expected: NodeId) -> Outcome {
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
        statements: &'a [tree::Statement],
        last: &'a tree::Term,
        expected: NodeId,
    ) -> TermKind {
        let mut typed = Vec::new();
        for statement in statements {
            let statement = match statement {
                tree::Statement::Let(definition) => Statement::Let(self.definition(definition)),
                tree::Statement::Do(term) => match self.any_term(term) {
                    // The value of a method must stand right before the `;`, to stay in Rust.
                    Term { kind: TermKind::Block(operands, last), .. } if self.is_access(&last) => {
                        typed.extend(operands);
                        Statement::Do(*last)
                    }
                    term => Statement::Do(term),
                },
            };
            typed.push(statement);
        }
        TermKind::Block(typed, self.boxed(last, expected))
    }

    fn if_without_else(
        &mut self,
        test: &'a tree::Term,
        yes: &'a tree::Term,
        span: Span,
    ) -> Outcome {
        let (test, yes) = (self.boxed(test, BOOL), self.any_term(yes));
        if let Some(error) = self.mismatch(yes.span, Site::Term, UNIT, yes.skeleton) {
            self.log.push(Pending { hint: Some(Hint::MissingElse), ..error });
            return self.erroneous();
        }
        if self.store.find(yes.skeleton) == ERROR {
            return self.erroneous();
        }
        (UNIT, TermKind::If(test, yes.into(), unit(span).into()))
    }

    fn for_loop(&mut self, each: &'a tree::For) -> TermKind {
        let ty = self.store.fresh_in(Class::NUMERIC);
        let (from, to) = (self.term(&each.from, ty), self.term(&each.to, ty));
        let (var, body) = (self.binder(each.var, ty), self.term(&each.body, UNIT));
        TermKind::For(For { var, from, to, downwards: each.downwards, body }.into())
    }

    fn input(&mut self, id: InputId) -> Outcome {
        let Input { name, span, skeleton, is_read } = &mut self.program.inputs[id];
        if !std::mem::replace(is_read, true) {
            *skeleton = self.store.fresh_global();
            self.undecided.foreign.push((*skeleton, *span, format!("${name}")));
        }
        (*skeleton, TermKind::Input(id))
    }

    fn rust_block(&mut self, id: RustId, seen: &[VarId], span: Span) -> Outcome {
        let ty = self.store.fresh_global();
        self.undecided.foreign.push((ty, span, "rust { ... }".into()));
        let seen: Vec<_> = seen.iter().map(|&var| self.variable(var, span)).collect();
        for var in &seen {
            self.store.start_walk();
            _ = self.store.require(var.skeleton, Class::SEEN);
        }
        (ty, TermKind::Rust(id, seen))
    }
}
