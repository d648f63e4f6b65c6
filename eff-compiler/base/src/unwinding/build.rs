//! New terms, with their skeletons.

use indexmap::IndexMap;

use super::Rewriter;
use crate::source::Span;
use crate::typed::{
    Arm, Attributes, Binding, Definition, Ground, Literal, ParamId, Pattern, PatternKind, Skeleton,
    SkeletonId, Statement, Term, TermKind, Var,
};

impl Rewriter {
    pub(super) fn arrow(&mut self, parameter: SkeletonId, result: SkeletonId) -> SkeletonId {
        self.program.skeletons.intern(Skeleton::Function(parameter, result))
    }

    pub(super) fn arrow_parts(&self, function: SkeletonId) -> (SkeletonId, SkeletonId) {
        let Skeleton::Function(parameter, result) = self.program.skeletons[function] else {
            unreachable!("operations and continuations are functions")
        };
        (parameter, result)
    }

    pub(super) fn unit(&mut self) -> SkeletonId {
        self.program.skeletons.intern(Skeleton::Ground(Ground::Unit))
    }

    /// A new variable, as a pattern and as a term.
    pub(super) fn variable(&mut self, skeleton: SkeletonId, span: Span) -> (Pattern, Term) {
        let (name, attributes) = ("_".into(), Attributes::default());
        let var = self.program.vars.push(Var { name, span, skeleton, attributes });
        let pattern = Pattern { span, skeleton, kind: PatternKind::Var(var) };
        (pattern, Term { span, skeleton, kind: TermKind::Var(var, Vec::new()) })
    }

    pub(super) fn function(&mut self, pattern: Pattern, body: Term) -> Term {
        let (span, skeleton) = (body.span, self.arrow(pattern.skeleton, body.skeleton));
        Term { span, skeleton, kind: TermKind::Function(vec![Arm::new(pattern, body)]) }
    }

    /// `helper arguments (fun () -> term)`, in the term's place.
    pub(super) fn delay_into(&mut self, helper: &str, mut arguments: Vec<Term>, term: &mut Term) {
        let (span, skeleton, unit) = (term.span, term.skeleton, self.unit());
        arguments.push(self.function(wildcard(unit, span), take(term)));
        *term = self.call(helper, arguments, skeleton, span);
    }

    /// A call of one of the prelude's functions.
    pub(super) fn call(
        &mut self,
        helper: &str,
        arguments: Vec<Term>,
        result: SkeletonId,
        span: Span,
    ) -> Term {
        let skeleton = arguments.iter().rfold(result, |result, it| self.arrow(it.skeleton, result));
        let ((var, params), mut given) = (&self.helpers[helper], IndexMap::new());
        self.instantiate(self.program.vars[*var].skeleton, skeleton, &mut given);
        let kind = TermKind::Var(*var, params.iter().map(|param| given[param]).collect());
        let function = Box::new(Term { span, skeleton, kind });
        Term { span, skeleton: result, kind: TermKind::Apply(function, arguments) }
    }

    /// Finds what the parameters in `scheme` stand for in `skeleton`.
    fn instantiate(
        &self,
        scheme: SkeletonId,
        skeleton: SkeletonId,
        given: &mut IndexMap<ParamId, SkeletonId>,
    ) {
        match (&self.program.skeletons[scheme], &self.program.skeletons[skeleton]) {
            (Skeleton::Param(param), _) => _ = given.insert(*param, skeleton),
            (Skeleton::Function(a, b), Skeleton::Function(c, d)) => {
                self.instantiate(*a, *c, given);
                self.instantiate(*b, *d, given);
            }
            (Skeleton::Named(_, general), Skeleton::Named(_, special)) => {
                general.iter().zip(special).for_each(|(&a, &b)| self.instantiate(a, b, given));
            }
            _ => {}
        }
    }

    /// Moves a computation to a `let` of `before`, so that its value can be mentioned more than once.
    pub(super) fn name(&mut self, term: &mut Term, before: &mut Vec<Statement>) {
        if !matches!(term.kind, TermKind::Var(..)) && !term.is_value() {
            let (pattern, var) = self.variable(term.skeleton, term.span);
            before.push(binding(pattern, std::mem::replace(term, var)));
        }
    }
}

pub fn wildcard(skeleton: SkeletonId, span: Span) -> Pattern {
    Pattern { span, skeleton, kind: PatternKind::Wildcard }
}

pub fn binding(pattern: Pattern, term: Term) -> Statement {
    let bindings = vec![Binding { params: Vec::new(), pattern, term }];
    Statement::Let(Definition { recursive: false, bindings })
}

pub fn prepend(statements: Vec<Statement>, term: &mut Term) {
    if !statements.is_empty() {
        term.kind = TermKind::Block(statements, Box::new(take(term)));
    }
}

/// Leaves a term of the same span and skeleton, to be overwritten.
pub fn take(term: &mut Term) -> Term {
    let kind = std::mem::replace(&mut term.kind, TermKind::Literal(Literal::Unit));
    Term { span: term.span, skeleton: term.skeleton, kind }
}
