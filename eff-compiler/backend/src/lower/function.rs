//! Functions: lifted to the top with what they capture as their first parameters, and copied for
//! each type at which they are used.

use std::collections::VecDeque;
use std::rc::Rc;

use base::limits::COPIED_VALUES;
use base::source::Span;
use base::typed::{self, Binding, PatternKind, SkeletonId, Term, TermKind, VarId};
use indexmap::{IndexMap, IndexSet};

use super::types::{Origin, Substitution};
use super::{CALLER, Current, Lowerer};
use crate::error::Refusal;
use crate::ir::*;

/// The functions that have been lifted so far.
#[derive(Default)]
pub struct Lifted<'a> {
    statics: IndexMap<VarId, Static<'a>>,
    copies: IndexMap<(VarId, Substitution), FnId>,
    /// The variant that holds a function with some of its arguments, by their number.
    curried: IndexMap<(FnId, usize), Tag>,
    pub jobs: VecDeque<Job>,
}

/// A variable that is bound to a function or a polymorphic value, and so exists only as code.
#[derive(Clone)]
struct Static<'a> {
    binding: &'a Binding,
    captures: Rc<[VarId]>,
    /// How many type parameters are in scope around it.
    depth: usize,
}

/// A copy of a static variable, whose body is yet to be lowered.
pub struct Job {
    var: VarId,
    substitution: Substitution,
    function: FnId,
}

/// The nested `fun`s of a function that can take their arguments all at once.
fn levels<'a>(lowerer: &Lowerer, term: &'a Term) -> Vec<(&'a Term, &'a [typed::Arm])> {
    let (mut levels, mut term) = (Vec::new(), term.bare());
    while let TermKind::Function(arms) = &term.kind {
        levels.push((term, &arms[..]));
        match typed::Arm::sole(arms) {
            Some(arm) if lowerer.is_irrefutable(&arm.pattern) => term = arm.body.bare(),
            _ => break,
        }
    }
    levels
}

impl<'a> Lowerer<'a> {
    /// The local variables that the terms need.
    pub(super) fn captures(&self, terms: Vec<&'a Term>) -> Vec<VarId> {
        let vars = self.mentioned(terms);
        vars.into_iter().filter(|var| self.current.locals.contains_key(var)).collect()
    }

    fn mentioned(&self, mut pending: Vec<&'a Term>) -> IndexSet<VarId> {
        let mut vars = IndexSet::new();
        while let Some(term) = pending.pop() {
            match &term.kind {
                TermKind::Var(var, _) => match self.lifted.statics.get(var) {
                    Some(known) => vars.extend(known.captures.iter().copied()),
                    None => _ = vars.insert(*var),
                },
                TermKind::Primitive(primitive, _) if super::primitive::can_fault(*primitive) => {
                    vars.insert(CALLER);
                }
                TermKind::Operation(..) => _ = vars.insert(CALLER),
                _ => {}
            }
            term.for_each_child(&mut |child| pending.push(child));
        }
        vars.sort();
        vars
    }

    /// Records bindings that may mention one another.
    pub(super) fn define_statics(&mut self, bindings: &'a [Binding]) {
        let takes_caller =
            self.current.is_top && bindings.iter().any(|binding| binding.term.span.in_prelude());
        let captured =
            |var: &VarId| self.current.locals.contains_key(var) || takes_caller && *var == CALLER;
        let mentioned = self.mentioned(bindings.iter().map(|binding| &binding.term).collect());
        let captures: Rc<[_]> = mentioned.into_iter().filter(captured).collect::<Vec<_>>().into();
        let depth = self.types.depth(self.current.substitution);
        for binding in bindings {
            binding.pattern.for_each_var(&mut |var| {
                self.lifted
                    .statics
                    .insert(var, Static { binding, captures: captures.clone(), depth });
            });
        }
    }

    fn static_levels(&self, binding: &'a Binding) -> Vec<(&'a Term, &'a [typed::Arm])> {
        match binding.pattern.bare().kind {
            PatternKind::Var(_) => levels(self, &binding.term),
            _ => Vec::new(),
        }
    }

    /// The copy of a static variable for these type arguments, applied to what it captures.
    pub(super) fn instantiate(
        &mut self,
        var: VarId,
        arguments: &[SkeletonId],
        span: Span,
    ) -> Option<Call> {
        self.lifted.statics.get(&var)?;
        let arguments: Vec<_> = arguments.iter().map(|&argument| self.ty(argument)).collect();
        self.instantiate_at(var, &arguments, span)
    }

    pub(super) fn instantiate_at(
        &mut self,
        var: VarId,
        arguments: &[Ty],
        span: Span,
    ) -> Option<Call> {
        let Static { binding, captures, depth } = self.lifted.statics.get(&var)?.clone();
        let outer = self.types.truncate(self.current.substitution, depth);
        let substitution = self.types.extend(outer, &binding.params, arguments);
        let args: Vec<_> = (captures.iter())
            .map(|&var| if var == CALLER { self.site(span) } else { self.current.locals[&var] })
            .collect();
        if let Some(&function) = self.lifted.copies.get(&(var, substitution)) {
            return Some(Call { function, args });
        }
        let typed::Var { name, skeleton, .. } = &self.source.vars[var];
        if self.program.var_count() > COPIED_VALUES && !span.in_prelude() {
            self.give_up(Refusal::TooManyCopies { name }.at(span));
        }
        let ty = self.ty_under(substitution, *skeleton);
        let mut params = self.program.vars_like(&args);
        let result = self.add_params(&mut params, ty, self.static_levels(binding).len());
        let function = self.program.declare(name, params, result);
        self.lifted.copies.insert((var, substitution), function);
        self.lifted.jobs.push_back(Job { var, substitution, function });
        Some(Call { function, args })
    }

    /// Adds the first parameters of a curried function type, and returns what is left of it.
    fn add_params(&mut self, params: &mut Vec<Var>, ty: Ty, count: usize) -> Ty {
        (0..count).fold(ty, |ty, _| {
            let Signature { parameter, result } = self.program.signature(ty);
            params.push(self.program.var(parameter));
            result
        })
    }

    pub(super) fn run(&mut self, Job { var, substitution, function }: Job) {
        let Static { binding, captures, .. } = self.lifted.statics[&var].clone();
        let levels = self.static_levels(binding);
        self.define_body(function, substitution, &captures, &mut |this, args| {
            if levels.is_empty() {
                let value = this.atom(&binding.term);
                this.bind_pattern(&binding.pattern, value);
                Expr::Atom(this.current.locals[&var])
            } else {
                this.function_body(&levels, args)
            }
        });
    }

    /// Lowers the body of a function whose first parameters are the captured variables.
    fn define_body(
        &mut self,
        function: FnId,
        substitution: Substitution,
        captures: &[VarId],
        lower: &mut dyn FnMut(&mut Self, &[Atom]) -> Expr,
    ) {
        let params = atoms(&self.program.functions[function].params);
        let locals = captures.iter().copied().zip(params.iter().copied()).collect();
        let scope = Current { substitution, locals, ..Current::default() };
        let outer = std::mem::replace(&mut self.current, scope);
        let tail = lower(self, &params[captures.len()..]);
        self.program.functions[function].body =
            std::mem::replace(&mut self.current, outer).code.finish(tail);
    }

    fn function_body(&mut self, levels: &[(&'a Term, &'a [typed::Arm])], args: &[Atom]) -> Expr {
        let last = levels.len() - 1;
        for (&(_, arms), &arg) in levels[..last].iter().zip(args) {
            self.bind_pattern(&arms[0].pattern, arg);
        }
        let (function, arms) = levels[last];
        let ty = self.ty(function.skeleton);
        self.match_arms(args[last], arms, self.program.signature(ty).result, function.span)
    }

    /// Makes a function of the captured variables and more, and applies it to the former.
    ///
    /// It is declared before `lower` runs and before any other, so a caller can predict its `FnId`.
    pub(super) fn lift(
        &mut self,
        name: &str,
        captures: &[VarId],
        (more, result): (&[Ty], Ty),
        lower: &mut dyn FnMut(&mut Self, &[Atom]) -> Expr,
    ) -> Call {
        let args: Vec<_> = captures.iter().map(|var| self.current.locals[var]).collect();
        let params = self
            .program
            .vars(&args.iter().map(|arg| arg.ty()).chain(more.iter().copied()).collect::<Vec<_>>());
        let function = self.program.declare(name, params, result);
        self.define_body(function, self.current.substitution, captures, lower);
        Call { function, args }
    }

    pub(super) fn lambda(&mut self, term: &'a Term) -> Expr {
        let (levels, ty) = (levels(self, term), self.ty(term.skeleton));
        let mut params = Vec::new();
        let result = self.add_params(&mut params, ty, levels.len());
        let params: Vec<_> = params.iter().map(|param| param.ty).collect();
        let captures = self.captures(vec![term]);
        let call = self.lift("fun", &captures, (&params, result), &mut |this, args| {
            this.function_body(&levels, args)
        });
        self.partial(call)
    }

    /// How many arguments the call still lacks.
    pub(super) fn missing(&self, call: &Call) -> usize {
        self.program.functions[call.function].params.len() - call.args.len()
    }

    /// The call if it has all its arguments, and otherwise a closure that awaits the next.
    pub(super) fn partial(&mut self, call: Call) -> Expr {
        if self.missing(&call) == 0 {
            return Expr::Call(call);
        }
        let given = call.args.len();
        let data = self.curried_ty(call.function, given).data();
        if let Some(&tag) = self.lifted.curried.get(&(call.function, given)) {
            return Expr::construct(data, tag, call.args);
        }
        let next = if self.missing(&call) == 1 {
            call.function
        } else {
            let Function { name, params, .. } = &self.program.functions[call.function];
            let (name, params) = (name.clone(), params[..=given].to_vec());
            let body = self.partial(Call { function: call.function, args: atoms(&params) });
            self.program.define(
                &name,
                params,
                self.program.signature(Ty::Data(data)).result,
                body.into(),
            )
        };
        let tag = self.program.add_closure(data, next);
        self.lifted.curried.insert((call.function, given), tag);
        Expr::construct(data, tag, call.args)
    }

    pub(super) fn curried_ty(&mut self, function: FnId, given: usize) -> Ty {
        let Function { params, result, .. } = &self.program.functions[function];
        let (params, result) = (params[given..].to_vec(), *result);
        params
            .iter()
            .rfold(result, |result, param| Ty::Data(self.data(Origin::Function(param.ty, result))))
    }
}
