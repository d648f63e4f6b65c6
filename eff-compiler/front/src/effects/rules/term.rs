//! The rules for terms. Each returns the term's pure type, and adds its dirt to that of the
//! computation around it, which is the rules Let and SubComp.

use base::collections::*;
use base::source::Span;
use base::typed::{Arm, Dirty, SkeletonId, Statement, Term, TermKind, VarId};

use super::{Binding, Inference, Inferred, Ty, dirty, last};
use crate::effects::graph::{Edge, Node, ScopeKind};
use crate::effects::shape::Sort;
use crate::effects::trail::Step;

impl Inference<'_> {
    pub(super) fn term(&mut self, term: &Term) -> Inferred {
        self.graph.spend(self.shapes.width(term.skeleton) / 8)?;
        Ok(match &term.kind {
            TermKind::Var(var, arguments) => self.variable(*var, arguments, term.span, false),
            // In the prelude, a number's skeleton may be a parameter.
            TermKind::Literal(_) => self.fresh(term.skeleton),
            TermKind::Tuple(parts) => self.terms(parts)?.concat(),
            TermKind::List(items) => {
                // The slots of a list are those of its items.
                let list = self.fresh(term.skeleton);
                items.iter().try_for_each(|item| self.check(item, &list, None))?;
                list
            }
            TermKind::Label(label, payload) => {
                let index = self.program.labels[*label].index;
                self.construct(term, payload.iter().map(|payload| (index, &**payload)))?
            }
            TermKind::Record(fields) => {
                self.construct(term, fields.iter().map(|(index, field)| (*index, field)))?
            }
            TermKind::Field(record, index) => {
                let whole = self.term(record)?;
                self.member(record.skeleton, &whole, *index)
            }
            TermKind::Function(arms) => {
                self.function(term, arms, (ScopeKind::Function, term.span))?
            }
            TermKind::Apply(function, arguments) => self.apply(term, function, arguments)?,
            TermKind::Primitive(_, arguments) => {
                self.terms(arguments)?;
                self.fresh(term.skeleton)
            }
            TermKind::Block(statements, result) => {
                self.within(ScopeKind::Once, term.span, |this| this.block(statements, result))?
            }
            TermKind::If(test, yes, no) => {
                self.term(test)?;
                let result = self.fresh(term.skeleton);
                [yes, no].into_iter().try_for_each(|branch| self.check(branch, &result, None))?;
                result
            }
            TermKind::Match(subject, arms) => {
                let subject = self.term(subject)?;
                self.arms(arms, &subject, term.skeleton)?
            }
            TermKind::While(test, body) => self.within(ScopeKind::Loop, term.span, |this| {
                this.term(test)?;
                this.term(body).map(|_| Vec::new())
            })?,
            TermKind::For(each) => {
                let counter = self.term(&each.from)?;
                self.term(&each.to)?;
                self.context[each.var] = Binding::Monomorphic(counter);
                self.within(ScopeKind::Loop, term.span, |this| {
                    this.term(&each.body).map(|_| Vec::new())
                })?
            }
            TermKind::Operation(instance, operation) => {
                // Op, for a generic effect.
                let effect = self.term(instance)?;
                let (parameter, result) = self.signature(instance.skeleton, &effect, *operation);
                let dirt = self.graph.variable(Sort::Dirt);
                let trail =
                    self.graph.trails.step(Step::Operation(term.span, variable_of(instance)));
                self.graph.add(Edge {
                    operation: Some(*operation),
                    ..Edge::plain(last(&effect), dirt, trail)
                });
                [parameter, dirty(result, dirt)].concat()
            }
            TermKind::Handler(handler) => self.handler(term, handler)?,
            TermKind::With(handler, computation) => self.with(term, handler, computation)?,
            TermKind::New(resource) => self.new_instance(term, resource.as_deref())?,
            TermKind::Annotated(inner, annotation) => {
                self.annotated(inner, annotation, Self::term)?
            }
            TermKind::Input(_) | TermKind::Rust(..) => {
                let ty = self.fresh(term.skeleton);
                self.supply_from_rust(term.skeleton, &ty, term.span, |variance| variance.is_read());
                ty
            }
        })
    }

    fn terms(&mut self, terms: &[Term]) -> Inferred<Vec<Ty>> {
        terms.iter().map(|term| self.term(term)).try_collect_vec()
    }

    pub(super) fn check(
        &mut self,
        term: &Term,
        expected: &[Node],
        step: Option<Step>,
    ) -> Inferred<()> {
        let found = self.term(term)?;
        self.subtype(term.skeleton, &found, expected, step);
        Ok(())
    }

    fn construct<'t>(
        &mut self,
        whole: &Term,
        parts: impl Iterator<Item = (usize, &'t Term)>,
    ) -> Inferred {
        let ty = self.fresh(whole.skeleton);
        for (index, part) in parts {
            self.check(
                part,
                &self.member(whole.skeleton, &ty, index),
                Some(Step::Stored(whole.span)),
            )?;
        }
        Ok(ty)
    }

    fn block(&mut self, statements: &[Statement], result: &Term) -> Inferred {
        for statement in statements {
            match statement {
                Statement::Let(definition) => self.definition(definition)?,
                Statement::Do(term) => drop(self.term(term)?),
            }
        }
        self.term(result)
    }

    /// Match.
    pub(super) fn arms(&mut self, arms: &[Arm], subject: &[Node], result: SkeletonId) -> Inferred {
        if let [only] = arms {
            self.bind(&only.pattern, subject);
            return self.term(&only.body);
        }
        let result = self.fresh(result);
        for arm in arms {
            self.bind(&arm.pattern, subject);
            self.check(&arm.body, &result, None)?;
        }
        Ok(result)
    }

    /// Fun. `body` is the kind and the place of the scope that the last of its curried parameters starts.
    pub(super) fn function(
        &mut self,
        term: &Term,
        arms: &[Arm],
        body: (ScopeKind, Span),
    ) -> Inferred {
        let (from, to) = self.sides(term.skeleton);
        let parameter = self.fresh(from);
        let (result, dirt) = match curried(arms) {
            Some(rest) => {
                self.bind(&arms[0].pattern, &parameter);
                (self.function_under_annotations(rest, body)?, Node::EMPTY)
            }
            None => self.isolated(body.0, body.1, |this| this.arms(arms, &parameter, to))?,
        };
        Ok([parameter, dirty(result, dirt)].concat())
    }

    pub(super) fn function_under_annotations(
        &mut self,
        term: &Term,
        body: (ScopeKind, Span),
    ) -> Inferred {
        match &term.kind {
            TermKind::Annotated(inner, annotation) => {
                self.annotated(inner, annotation, |this, inner| {
                    this.function_under_annotations(inner, body)
                })
            }
            TermKind::Function(arms) => self.function(term, arms, body),
            _ => self.term(term),
        }
    }

    /// SubComp, to a stated type.
    fn annotated(
        &mut self,
        inner: &Term,
        annotation: &Dirty,
        infer: impl FnOnce(&mut Self, &Term) -> Inferred,
    ) -> Inferred {
        let (found, dirt) = if annotation.dirt.is_none() || inner.is_value() {
            (infer(self, inner)?, Node::EMPTY)
        } else {
            self.isolated(ScopeKind::Annotated, inner.span, |this| infer(this, inner))?
        };
        let mut stated = self.dirty_annotation(annotation);
        let stated_dirt = stated.pop().expect("a dirty type ends with its dirt");
        let step = Step::Checked(inner.span);
        self.subtype(inner.skeleton, &found, &stated, Some(step));
        if dirt != Node::EMPTY || annotation.dirt.as_ref().is_some_and(|items| !items.is_empty()) {
            let trail = self.graph.trails.step(step);
            self.graph.include(dirt, stated_dirt, trail);
            self.add_dirt(stated_dirt, None);
        }
        Ok(stated)
    }

    /// App.
    fn apply(&mut self, term: &Term, function: &Term, arguments: &[Term]) -> Inferred {
        let callee = variable_of(function);
        let (mut ty, evaluated) = match self.allocating_call(function, arguments.len()) {
            Some((var, skeletons, arity, has_dirt)) => {
                // The body's instances are made after the arguments have been evaluated.
                let evaluated = self.terms(&arguments[..arity])?;
                self.before_new(term.span, has_dirt);
                (self.variable(var, skeletons, term.span, true), evaluated)
            }
            None => (self.term(function)?, Vec::new()),
        };
        let mut evaluated = evaluated.into_iter();
        for argument in arguments {
            let found = evaluated.next().map_or_else(|| self.term(argument), Ok)?;
            let mut result = ty.split_off(found.len());
            let step = Step::Passed { argument: argument.span, call: term.span, callee };
            self.subtype(argument.skeleton, &found, &ty, Some(step));
            let dirt = result.pop().expect("a function type ends with its dirt");
            self.add_dirt(dirt, Some(Step::Applied(term.span, callee)));
            ty = result;
        }
        Ok(ty)
    }

    /// Recognises a call that runs, exactly once, the body of a function that makes instances.
    /// Gives the function, its type arguments, its arity, and whether its body may call an operation.
    fn allocating_call<'t>(
        &self,
        function: &'t Term,
        given: usize,
    ) -> Option<(VarId, &'t [SkeletonId], usize, bool)> {
        let TermKind::Var(var, skeletons) = &function.kind else { return None };
        let Binding::Polymorphic(scheme) = &self.context[*var] else { return None };
        let arity = scheme
            .arity
            .filter(|&arity| arity <= given && !scheme.constraints.instances.is_empty())?;
        Some((*var, skeletons, arity, scheme.body_has_dirt()))
    }
}

/// The function that a function of one arm returns at once.
fn curried(arms: &[Arm]) -> Option<&Term> {
    match arms {
        // An annotation that lists dirt gives the outer function some.
        [only] if is_plain_function(&only.body) => Some(&only.body),
        _ => None,
    }
}

fn is_plain_function(term: &Term) -> bool {
    match &term.kind {
        TermKind::Annotated(inner, annotation) => {
            annotation.dirt.iter().all(Vec::is_empty) && is_plain_function(inner)
        }
        kind => matches!(kind, TermKind::Function(_)),
    }
}

/// How many arguments a function takes before it computes.
pub fn arity(term: &Term) -> Option<usize> {
    let TermKind::Function(arms) = &term.bare().kind else { return None };
    Some(1 + curried(arms).and_then(arity).unwrap_or(0))
}

pub fn variable_of(term: &Term) -> Option<VarId> {
    if let TermKind::Var(var, _) = term.bare().kind { Some(var) } else { None }
}
