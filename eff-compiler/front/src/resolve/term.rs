//! Terms. Subterms are visited in the order in which inference visits them.

use base::source::Span;
use base::typed::{Literal, Primitive};

use super::Resolver;
use super::error::{NameError, Namespace};
use super::lookup::Named;
use super::pattern::Bound;
use super::rust::Built;
use super::tree::*;
use crate::prelude::{self, PRELUDE};
use crate::syntax::ast::{self, Path};
use crate::syntax::token::Mark;

const ERROR: TermKind = TermKind::Error(Vec::new());

impl<'a> Resolver<'a> {
    pub(super) fn term(&mut self, term: &'a ast::Term) -> Term {
        if self.notes.is_some() {
            return self.noted_term(term);
        }
        Term { span: term.span, kind: self.term_kind(term) }
    }

    fn boxed(&mut self, term: &'a ast::Term) -> Box<Term> {
        self.term(term).into()
    }

    fn optional(&mut self, term: &'a Option<Box<ast::Term>>) -> Option<Box<Term>> {
        term.as_ref().map(|term| self.boxed(term))
    }

    fn terms(&mut self, terms: &'a [ast::Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub(super) fn term_kind(&mut self, term: &'a ast::Term) -> TermKind {
        use ast::TermKind as Ast;
        if let Some(kind) = self.list_of_two(term) {
            return kind;
        }
        if let Some(Built { constructor, span, parts, tail }) = self.built(term) {
            let kind = TermKind::Built(constructor, parts.iter().map(|it| self.term(it)).collect());
            let Some(tail) = tail else { return kind };
            return TermKind::Cons(Term { span, kind }.into(), self.boxed(tail));
        }
        match &term.kind {
            Ast::Built(..) => ERROR,
            Ast::Var(path) => self.variable_term(path.into(), term.span),
            Ast::Literal(literal) => TermKind::Literal(literal.clone()),
            Ast::Template(text, _) => TermKind::Literal(Literal::String(text.clone())),
            Ast::Label(label, payload) => match self.member(Namespace::Label, label.into()) {
                Some(label) => TermKind::Label(label, self.optional(payload)),
                None => TermKind::Error(payload.iter().map(|term| self.term(term)).collect()),
            },
            Ast::Tuple(parts) => TermKind::Tuple(self.terms(parts)),
            Ast::List(elements) => TermKind::List(self.terms(elements)),
            Ast::Cons(head, tail) if self.is_function_path(head, tail) => ERROR,
            Ast::Cons(head, tail) => TermKind::Cons(self.boxed(head), self.boxed(tail)),
            Ast::Record(fields) => {
                self.fields(fields, Self::term).map_or_else(TermKind::Error, TermKind::Record)
            }
            Ast::Update(record, fields) => {
                match (self.term(record), self.fields(fields, Self::term)) {
                    (record, Ok(fields)) => TermKind::Update(record.into(), fields),
                    (record, Err(values)) => {
                        TermKind::Error([record].into_iter().chain(values).collect())
                    }
                }
            }
            Ast::Select(subject, name) => self.select(subject, name, term.span),
            Ast::Operation(instance, name) => {
                match (self.term(instance), self.member(Namespace::Operation, name.into())) {
                    (instance, Some(operation)) => TermKind::Operation(instance.into(), operation),
                    (instance, None) => TermKind::Error(vec![instance]),
                }
            }
            Ast::Function(arms) => TermKind::Function(self.arms(arms)),
            Ast::Apply(function, arguments) => self.application(function, arguments),
            Ast::Primitive(name, arguments) => {
                self.primitive(prelude::primitive(&name.text), name, arguments)
            }
            Ast::Block(statements, last) => self.block(statements, last),
            Ast::And(left, right) => TermKind::And(self.boxed(left), self.boxed(right)),
            Ast::Or(left, right) => TermKind::Or(self.boxed(left), self.boxed(right)),
            Ast::If(test, yes, no) => {
                TermKind::If(self.boxed(test), self.boxed(yes), self.optional(no))
            }
            Ast::Match(subject, arms) => TermKind::Match(self.boxed(subject), self.arms(arms)),
            Ast::While(test, body) => TermKind::While(self.boxed(test), self.boxed(body)),
            Ast::For(each) => TermKind::For(self.for_loop(each).into()),
            Ast::Perform(effect, parameter) if let Some(found) = self.builtin_effect(effect) => {
                let span = effect.span();
                let instance = Term { span, kind: TermKind::Var(found.0) };
                let generic = Term { span, kind: TermKind::Operation(instance.into(), found.1) };
                let unit = || Term { span, kind: TermKind::Literal(Literal::Unit) };
                let parameter = self.optional(parameter).map_or_else(unit, |it| *it);
                TermKind::Apply(generic.into(), vec![parameter])
            }
            Ast::Perform(effect, parameter) => {
                TermKind::Perform(self.sole_instance(effect).into(), self.optional(parameter))
            }
            Ast::Handler(handler) => TermKind::Handler(self.handler(handler).into()),
            Ast::With(handler, handled) => TermKind::With(self.boxed(handler), self.boxed(handled)),
            Ast::Handle(handled, handler) => {
                TermKind::Handle(self.boxed(handled), self.handler(handler).into())
            }
            Ast::New(effect, resource) => {
                let effect = Type { span: effect.span(), kind: self.named_type(effect, None) };
                TermKind::New(effect, resource.as_ref().map(|each| self.resource(each).into()))
            }
            Ast::Annotated(term, ty) => {
                let dirty = self.dirty(ty);
                TermKind::Annotated(self.boxed(term), dirty.into())
            }
            Ast::Input(name) => {
                let fresh = || self.definitions.inputs.push(name.clone());
                TermKind::Input(
                    *self.scope.inputs.entry((&name.text, name.mark)).or_insert_with(fresh),
                )
            }
            Ast::Rust(names) => self.rust_block(names, term.span),
        }
    }

    pub(super) fn variable_term(&mut self, path: Named<'a>, span: Span) -> TermKind {
        let Some(var) = self.variable(path) else { return ERROR };
        if self.definitions.vars[var].kind != VarKind::Computation {
            return TermKind::Var(var);
        }
        // A law's computation is held as a function, which each mention applies.
        let unit = Term { span, kind: TermKind::Literal(Literal::Unit) };
        TermKind::Apply(Term { span, kind: TermKind::Var(var) }.into(), vec![unit])
    }

    fn select(&mut self, subject: &'a ast::Term, name: &'a Name, span: Span) -> TermKind {
        if let Some(module) = bare_name(subject).filter(|left| self.is_qualified(left, name)) {
            return self.variable_term(Named { module: Some(module), name }, span);
        }
        let (subject, field) = (self.term(subject), self.candidates(Namespace::Field, name.into()));
        let operation = match field.latest {
            Some(_) if !self.log.gaps.has_lost(&name.text) => {
                Some(self.candidates(Namespace::Operation, name.into()))
            }
            _ => self.selected(Namespace::Operation, name.into()),
        };
        match operation {
            Some(operation) => TermKind::Select(subject.into(), [field, operation].into()),
            None => TermKind::Error(vec![subject]),
        }
    }

    fn application(&mut self, function: &'a ast::Term, arguments: &'a [ast::Term]) -> TermKind {
        if let Some(name) = bare_name(function)
            && let Some(call) = self.special_call(name, arguments)
        {
            return call;
        }
        // In `cell lookup ()` a sign is missing, and so the call is not the one that was meant.
        let is_member = |name: &&Name| {
            self.is_selectable(&name.text)
                && self.peek_variable(name).is_none()
                && PRELUDE.definition(&name.text).is_none()
        };
        if let Some(member) = arguments.iter().filter_map(bare_name).find(is_member) {
            return self.variable_term(member.into(), member.span);
        }
        if let Some(name) = bare_name(function)
            && let Some(primitive) = self.called_primitive(name, arguments)
        {
            self.mention_primitive(name);
            return self.primitive(primitive, name, arguments);
        }
        TermKind::Apply(self.boxed(function), self.terms(arguments))
    }

    /// A call of `format` on a string, or of a macro of Rust's.
    fn special_call(&mut self, name: &'a Name, arguments: &'a [ast::Term]) -> Option<TermKind> {
        use ast::TermKind::{Apply, List, Literal, Template, Tuple};
        let (first, rest) = arguments.split_first()?;
        match &first.kind {
            Template(_, template) if self.peek_variable(name).is_none() => match &**template {
                Ok(template) if rest.is_empty() => {
                    Some(self.format(name, template, first.span).kind)
                }
                Ok(template) => {
                    let function = self.format(name, template, first.span);
                    Some(TermKind::Apply(function.into(), self.terms(rest)))
                }
                Err(flaw) => {
                    self.report(first.span, NameError::Template(flaw.clone()));
                    Some(TermKind::Error(self.terms(rest)))
                }
            },
            // No reference is written out as a literal, a tuple or a list.
            Apply(sign, operand) if matches!(operand[0].kind, Literal(_) | Tuple(_) | List(_)) => {
                let sign = bare_name(sign).filter(|it| it.text == "!")?;
                self.peek_variable(sign).is_none().then(|| {
                    self.report(name.span.to(sign.span), NameError::RustMacro(&name.text));
                    ERROR
                })
            }
            _ => None,
        }
    }

    fn primitive(
        &mut self,
        primitive: Primitive,
        name: &Name,
        arguments: &'a [ast::Term],
    ) -> TermKind {
        self.reach_primitive(primitive);
        TermKind::Primitive(primitive, name.clone(), self.terms(arguments))
    }

    fn block(&mut self, statements: &'a [ast::Statement], last: &'a ast::Term) -> TermKind {
        let depth = self.scope.variables.depth();
        let statements = statements.iter().map(|statement| match statement {
            ast::Statement::Let(definition) => Statement::Let(self.definition(definition, false)),
            ast::Statement::Do(term) => Statement::Do(self.term(term)),
        });
        let block = TermKind::Block(statements.collect(), self.boxed(last));
        self.scope.variables.leave(depth);
        block
    }

    /// Resolves a definition and brings its variables into scope.
    pub(super) fn definition(
        &mut self,
        definition: &'a ast::Definition,
        is_top: bool,
    ) -> Definition {
        let (type_variables, mut bound) = (self.scope.type_variables.names.len(), Bound::new());
        let mut patterns = Vec::new();
        for ast::Binding { pattern, term, attributes } in &definition.bindings {
            let before = bound.len();
            patterns.push(self.pattern(pattern, &mut bound));
            let is_function = matches!(term.kind, ast::TermKind::Function(_));
            for &var in bound[before..].values() {
                let var = &mut self.definitions.vars[var];
                var.attributes = attributes.clone();
                var.kind = if is_function { VarKind::Function } else { VarKind::Plain };
            }
        }
        if definition.recursive {
            self.bind(&bound, is_top);
        }
        self.log.defining.push(definition);
        let terms = definition.bindings.iter().map(|binding| self.term(&binding.term));
        let bindings = patterns.into_iter().zip(terms).collect();
        self.log.defining.pop();
        self.scope.type_variables.names.truncate(type_variables);
        if !definition.recursive {
            self.bind(&bound, is_top);
        }
        Definition {
            recursive: definition.recursive,
            bindings,
            bound: bound.into_values().collect(),
        }
    }

    fn arms(&mut self, arms: &'a [ast::Arm]) -> Vec<Arm> {
        let arm = |arm: &'a ast::Arm| {
            let mut bound = Bound::new();
            let pattern = self.pattern(&arm.pattern, &mut bound);
            let guard = self.guard_under(&bound, &arm.guard);
            Arm { pattern, guard, body: self.term_under(&bound, &arm.body) }
        };
        arms.iter().map(arm).collect()
    }

    fn for_loop(&mut self, each: &'a ast::For) -> For {
        let (from, to, mut bound) = (self.term(&each.from), self.term(&each.to), Bound::new());
        let var = self.binder(&each.var, &mut bound);
        For { var, from, to, downwards: each.downwards, body: self.term_under(&bound, &each.body) }
    }

    fn sole_instance(&mut self, effect: &'a Path) -> Term {
        Term { span: effect.span(), kind: self.effect(effect.into()).map_or(ERROR, TermKind::Var) }
    }

    fn handler(&mut self, handler: &'a ast::Handler) -> Handler {
        Handler {
            span: handler.span,
            value: self.arms(&handler.value),
            cases: handler.cases.iter().map(|case| self.operation_case(case)).collect(),
            finally: self.arms(&handler.finally),
        }
    }

    fn operation_case(&mut self, case: &'a ast::OperationCase) -> OperationCase {
        let path = &case.arm.operation;
        let (instance, operation) = match &case.instance {
            None if let Some((instance, operation)) = self.builtin_effect(path) => {
                (Term { span: path.span(), kind: TermKind::Var(instance) }, Some(operation))
            }
            None => (self.sole_instance(path), None),
            Some(instance) => {
                match (self.term(instance), self.member(Namespace::Operation, path.into())) {
                    (instance, None) => (Term { span: instance.span, kind: ERROR }, None),
                    found => found,
                }
            }
        };
        OperationCase { instance, operation, arm: self.case_arm(&case.arm) }
    }

    fn case_arm(&mut self, arm: &'a ast::CaseArm) -> CaseArm {
        let mut bound = Bound::new();
        let parameter = self.pattern(&arm.parameter, &mut bound);
        let second = self.pattern(&arm.second, &mut bound);
        let guard = self.guard_under(&bound, &arm.guard);
        CaseArm { parameter, second, guard, body: self.term_under(&bound, &arm.body) }
    }

    fn guard_under(
        &mut self,
        bound: &Bound<'a>,
        guard: &'a Option<Box<ast::Term>>,
    ) -> Option<Box<Term>> {
        guard.as_ref().map(|guard| self.term_under(bound, guard).into())
    }

    fn resource(&mut self, resource: &'a ast::Resource) -> Resource {
        let state = self.term(&resource.state);
        let cases = resource.cases.iter().filter_map(|case| {
            let operation = self.member(Namespace::Operation, (&case.operation).into())?;
            Some((operation, self.case_arm(case)))
        });
        Resource { state, cases: cases.collect() }
    }

    fn rust_block(&mut self, names: &[String], span: Span) -> TermKind {
        let is_inline = self.sources.is_inline(span);
        let seen = names.iter().flat_map(|name| {
            self.seen_by_rust(&Name { text: name.clone(), span, mark: Mark::NONE }, is_inline)
        });
        let seen = seen.collect();
        TermKind::Rust(self.definitions.rust.push(span), seen)
    }
}

fn bare_name(term: &ast::Term) -> Option<&Name> {
    match &term.kind {
        ast::TermKind::Var(Path { module: None, name }) => Some(name),
        _ => None,
    }
}
