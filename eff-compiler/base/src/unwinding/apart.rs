//! Finds the branches that cannot interfere in Eff (paper, section 7.2).
//!
//! Their dirt, and that of all that they can reach, has only exceptions and operations that nothing
//! but Rust answers. A search may then swap two of their operations that are on different instances.

use indexmap::{IndexMap, IndexSet};

use super::calls::is_exception;
use super::walk;
use crate::source::Span;
use crate::typed::{
    Binding, OperationId, PatternKind, Phrase, Program, Skeleton, SkeletonId, Statement, Term,
    TermKind, TypeKind, VarId,
};

/// The functions that start all their branches at once and wait for all, with their arities.
const JOINS: [(&str, usize); 4] =
    [("Task.all", 1), ("Task.both", 2), ("Task.iter", 2), ("Task.map", 2)];

/// Where the program calls one of the joins on such branches.
pub fn calls(program: &Program) -> IndexSet<Span> {
    let joins: IndexMap<_, _> = JOINS
        .iter()
        .filter_map(|&(name, arity)| Some((program.prelude_variable(name)?, arity)))
        .collect();
    let mut facts = Facts { program, functions: IndexMap::new(), handled: IndexSet::new() };
    for phrase in &program.phrases {
        if let Phrase::Let { definition, .. } = phrase {
            definition.bindings.iter().for_each(|binding| facts.define(binding));
        }
    }
    let mut calls = Vec::new();
    for term in walk::terms(program) {
        walk::each(term, &mut |term| match &term.kind {
            TermKind::Handler(it) => facts.handled.extend(it.cases.iter().map(|it| it.operation)),
            TermKind::Block(statements, _) => {
                for statement in statements {
                    if let Statement::Let(definition) = statement {
                        definition.bindings.iter().for_each(|binding| facts.define(binding));
                    }
                }
            }
            TermKind::Apply(function, arguments)
                if let TermKind::Var(var, _) = function.kind
                    && joins.get(&var) == Some(&arguments.len())
                    && !term.span.in_prelude() =>
            {
                calls.push(term);
            }
            _ => {}
        });
    }
    // A macro may put two calls at one place.
    let (apart, others): (Vec<_>, Vec<_>) = calls.into_iter().partition(|it| facts.is_apart(it));
    let others: IndexSet<_> = others.iter().map(|call| call.span).collect();
    apart.iter().map(|call| call.span).filter(|span| !others.contains(span)).collect()
}

struct Facts<'p> {
    program: &'p Program,
    /// The variables that `let` binds to values.
    functions: IndexMap<VarId, &'p Term>,
    /// The operations for which some handler has a case.
    handled: IndexSet<OperationId>,
}

impl<'p> Facts<'p> {
    fn define(&mut self, binding: &'p Binding) {
        if let PatternKind::Var(var) = binding.pattern.bare().kind
            && binding.term.is_value()
        {
            self.functions.insert(var, &binding.term);
        }
    }

    /// Follows the variables to all the code that the call can run.
    fn is_apart(&self, call: &'p Term) -> bool {
        let (mut pending, mut seen, mut is_apart) = (vec![call], IndexSet::new(), true);
        while let Some(root) = pending.pop().filter(|_| is_apart) {
            walk::each(root, &mut |term| match &term.kind {
                TermKind::Rust(..) | TermKind::Input(_) => is_apart = false,
                TermKind::Operation(instance, it) => is_apart &= self.is_harmless(instance, *it),
                // What is bound inside comes from code that is looked at.
                TermKind::Var(var, _) if is_within(self.program.vars[*var].span, root.span) => {}
                TermKind::Var(var, _) => match self.functions.get(var) {
                    Some(&value) => pending.extend(seen.insert(*var).then_some(value)),
                    None => is_apart &= !self.may_hold_code(term.skeleton, &mut IndexSet::new()),
                },
                _ => {}
            });
        }
        is_apart
    }

    fn is_harmless(&self, instance: &Term, operation: OperationId) -> bool {
        let is_declared = |var| self.program.instances.iter().any(|each| each.var == var);
        let is_for_rust = matches!(instance.bare().kind, TermKind::Var(var, _) if is_declared(var))
            && !self.handled.contains(&operation);
        is_for_rust
            || is_exception(self.program, operation)
            || self.program.is_scheduling(operation)
    }

    /// A value whose type is a parameter here cannot be called by any code that it is passed to.
    fn may_hold_code(&self, skeleton: SkeletonId, seen: &mut IndexSet<SkeletonId>) -> bool {
        let parts: Vec<_> = match &self.program.skeletons[skeleton] {
            _ if !seen.insert(skeleton) => return false,
            Skeleton::Function(..) | Skeleton::Handler(..) => return true,
            Skeleton::Ground(_) | Skeleton::Param(_) => return false,
            Skeleton::Tuple(parts) => parts.clone(),
            Skeleton::Named(id, arguments) => {
                let own: Vec<_> = match &self.program.types[*id].kind {
                    TypeKind::Effect(_) => return false,
                    TypeKind::Variant(labels) => {
                        labels.iter().flat_map(|&it| &self.program.labels[it].payload).collect()
                    }
                    TypeKind::Record(fields) => fields.iter().map(|field| &field.ty).collect(),
                    _ => Vec::new(),
                };
                own.iter().map(|ty| ty.skeleton).chain(arguments.iter().copied()).collect()
            }
        };
        parts.into_iter().any(|part| self.may_hold_code(part, seen))
    }
}

fn is_within(inner: Span, outer: Span) -> bool {
    inner.source == outer.source && outer.start <= inner.start && inner.end <= outer.end
}
