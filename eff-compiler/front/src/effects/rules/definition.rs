//! Let, LetRec and Var, with generalisation.
//!
//! A `let`-bound value may be used at any type that it has, as if it were written out at each use.
//! A derivation does write it out. Otherwise it is inferred once for each way in which uses fill
//! its type parameters with slots, and each use copies the scheme that results.

use std::collections::HashMap;
use std::sync::Arc;

use base::source::{SourceId, Span};
use base::typed::{self, Definition, PatternKind, SkeletonId, VarId};

use super::written::arity;
use super::{Binding, Inference, Inferred};
use crate::effects::decoration::Decoration;
use crate::effects::graph::Content;
use crate::effects::layout::Arguments;
use crate::effects::scheme::Scheme;
use crate::effects::slots::{Slots, Sort, Variance};
use crate::effects::solve::summarise;
use crate::effects::trail::{ExtentKind, Step};

base::id! {
    /// One visit to a definition that is generalised.
    DefinitionId
}

pub struct Generalised<'p> {
    /// One binding, or a recursive group.
    bindings: &'p [typed::Binding],
    recursive: bool,
    vars: Vec<VarId>,
    /// How many parameters it is written with. A recursive function counts as a plain value.
    arity: usize,
    /// Those of the definitions around it.
    arguments: Arguments,
    /// A scheme for each variable.
    schemes: HashMap<Version, Vec<Arc<Scheme>>>,
}

/// What a scheme depends on.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Version {
    /// The slots of each type argument, or nothing if none has any.
    arguments: Vec<Slots>,
    /// Whether it is called where no handler can be around it.
    is_top: bool,
}

/// A polymorphic variable at one use.
pub struct Callee {
    id: DefinitionId,
    index: usize,
    pub arity: usize,
    arguments: Vec<Slots>,
}

impl<'p> Inference<'p> {
    pub(super) fn definition(&mut self, definition: &'p Definition) -> Inferred<()> {
        if definition.recursive {
            self.generalise(&definition.bindings, true)?;
        } else {
            definition.bindings.iter().try_for_each(|binding| self.binding(binding))?;
        }
        for typed::Binding { pattern, term, .. } in &definition.bindings {
            if let PatternKind::Var(var) = pattern.bare().kind
                && let Some(id) = self.evident_handler(term)
            {
                self.found.outline.evident.insert(var, id);
            }
        }
        Ok(())
    }

    fn binding(&mut self, binding: &'p typed::Binding) -> Inferred<()> {
        let typed::Binding { params, pattern, term } = binding;
        if term.is_value() && !(params.is_empty() && self.slots(term.skeleton)?.is_empty()) {
            self.generalise(std::slice::from_ref(binding), false)?;
            return self.add_stated_dirt(term);
        }
        let first = self.graph.tables.names.next_id();
        let ty = self.term(term)?;
        self.bind(pattern, &ty)?;
        self.name_instances(pattern, first);
        Ok(())
    }

    /// The first scheme is found at once, so that the annotations of an unused definition count.
    fn generalise(&mut self, bindings: &'p [typed::Binding], recursive: bool) -> Inferred<()> {
        let vars = bound_by(bindings);
        let shared: Vec<_> = vars.iter().map(|_| self.graph.node(Sort::Dirt)).collect();
        let arity = if recursive { 0 } else { arity(&bindings[0]) };
        let (arguments, schemes) = (self.arguments.clone(), HashMap::new());
        let id = self.definitions.push(Generalised {
            bindings,
            recursive,
            vars,
            arity,
            arguments,
            schemes,
        });
        let mut schemes = self.infer_schemes(id, &Version::default())?;
        for (scheme, shared) in schemes.iter_mut().zip(shared) {
            self.graph.tables.sets[shared].content = Content::Shared;
            scheme.share(&mut self.graph, shared);
        }
        let schemes = schemes.into_iter().map(Arc::new).collect();
        self.definitions[id].schemes.insert(Version::default(), schemes);
        let span = bindings[0].pattern.span.to(bindings[bindings.len() - 1].term.span);
        if self.found.locals.is_some() && span.source == SourceId::MAIN {
            self.inside(id, &[], |this| this.values(id).map(|_| this.keep_locals(span)))?;
        }
        Ok(())
    }

    fn infer_schemes(&mut self, id: DefinitionId, version: &Version) -> Inferred<Vec<Scheme>> {
        let Generalised { bindings, arity, .. } = self.definitions[id];
        let (mark, rules, locals) =
            (self.graph.mark(), self.rules.take(), self.found.locals.take());
        let outer = self.enter(ExtentKind::Whole, bindings[0].pattern.span, None);
        self.run.is_top = version.is_top;
        let ports = self.inside(id, &version.arguments, |this| {
            if arity > 0 {
                return Ok(vec![this.ports_of_call(&bindings[0], arity)?]);
            }
            let types = this.values(id)?;
            Ok(types.iter().map(|ty| vec![this.port(ty)]).collect())
        })?;
        (self.run, self.rules, self.found.locals) = (outer, rules, locals);
        summarise(&mut self.graph, &self.layouts.declarations, mark, &ports)
    }

    /// Infers some of a definition, with slots for its type parameters.
    fn inside<T>(
        &mut self,
        id: DefinitionId,
        slots: &[Slots],
        body: impl FnOnce(&mut Self) -> Inferred<T>,
    ) -> Inferred<T> {
        let Generalised { bindings, arguments, .. } = &self.definitions[id];
        let outer =
            std::mem::replace(&mut self.arguments, arguments.and(&bindings[0].params, slots));
        let result = body(self)?;
        self.arguments = outer;
        for (index, &var) in self.definitions[id].vars.iter().enumerate() {
            self.context[var] = Binding::Polymorphic(id, index);
        }
        Ok(result)
    }

    pub(super) fn port(&mut self, ty: &Decoration) -> Decoration {
        let port = self.graph.fresh(ty.slots.clone());
        self.subtype(ty, &port, None);
        port
    }

    /// The parameters, the result and the dirt of one call.
    fn ports_of_call(
        &mut self,
        binding: &'p typed::Binding,
        arity: usize,
    ) -> Inferred<Vec<Decoration>> {
        let (mut ports, mut rest) = (Vec::new(), binding.term.skeleton);
        for _ in 0..arity {
            let parameter;
            (parameter, rest) = self.sides(rest);
            ports.push(self.fresh(parameter)?);
        }
        let start = self.start();
        let result = self.run_as_written(binding, &ports)?;
        ports.push(self.port(&result));
        let dirt = self.graph.fresh(Slots::one(Sort::Dirt));
        self.gather(start, dirt.first, None);
        ports.push(dirt);
        Ok(ports)
    }

    /// The type of each variable of a definition. A group is monomorphic inside itself, apart from
    /// what its arrows are given.
    fn values(&mut self, id: DefinitionId) -> Inferred<Vec<Decoration>> {
        let (Generalised { bindings, recursive, .. }, start) =
            (&self.definitions[id], self.start());
        let bindings: &'p [typed::Binding] = bindings;
        if *recursive {
            let mut assumed = Vec::new();
            for binding in bindings {
                let ty = self.fresh(binding.term.skeleton)?;
                // The dirts of a curried function's arrows are its last slots, from the innermost.
                let unsaturated = arity(binding).saturating_sub(1);
                ty.iter()
                    .rev()
                    .take(unsaturated)
                    .for_each(|(dirt, _)| self.graph.declare_empty(dirt));
                self.bind(&binding.pattern, &ty)?;
                assumed.push(ty);
            }
            for (binding, assumed) in bindings.iter().zip(&assumed) {
                let found = self.term(&binding.term)?;
                self.subtype(&found, assumed, None);
            }
        } else {
            let found = self.term(&bindings[0].term)?;
            self.bind(&bindings[0].pattern, &found)?;
        }
        self.forget_calls(start);
        let ty = |var: &VarId| match &self.context[*var] {
            Binding::Monomorphic(ty) => ty.clone(),
            _ => unreachable!("the patterns have bound their variables"),
        };
        Ok(self.definitions[id].vars.iter().map(ty).collect())
    }

    /// Without skeletons, the type parameters get no slots.
    pub(super) fn callee(&self, var: VarId, skeletons: &[SkeletonId]) -> Inferred<Option<Callee>> {
        let Binding::Polymorphic(id, index) = self.context[var] else { return Ok(None) };
        let mut arguments: Vec<Slots> =
            skeletons.iter().map(|&it| self.slots(it)).collect::<Inferred<_>>()?;
        if arguments.iter().all(|slots| slots.is_empty()) {
            arguments.clear();
        }
        Ok(Some(Callee { id, index, arity: self.definitions[id].arity, arguments }))
    }

    pub(super) fn scheme(&mut self, callee: &Callee, is_top: bool) -> Inferred<Arc<Scheme>> {
        let mut version = Version { arguments: callee.arguments.clone(), is_top: false };
        loop {
            let scheme = match self.definitions[callee.id].schemes.get(&version) {
                Some(known) => Arc::clone(&known[callee.index]),
                None => {
                    let all = self.infer_schemes(callee.id, &version)?.into_iter().map(Arc::new);
                    self.definitions[callee.id].schemes.insert(version.clone(), all.collect());
                    continue;
                }
            };
            if version.is_top || !(is_top && scheme.has_late_names()) {
                return Ok(scheme);
            }
            version.is_top = true;
        }
    }

    /// Var.
    pub(super) fn variable(
        &mut self,
        var: VarId,
        arguments: &[SkeletonId],
        skeleton: SkeletonId,
        span: Span,
    ) -> Inferred {
        match (self.callee(var, arguments)?, &self.context[var]) {
            (Some(callee), _) if callee.arity > 0 => self.unapplied(&callee, skeleton, span, &[]),
            (Some(callee), _) => self.value(&callee, span),
            (None, Binding::Monomorphic(ty)) => Ok(ty.clone()),
            (None, _) if self.program.assumed.contains(&var) => self.fresh(skeleton),
            (None, _) => unreachable!("a variable is bound before it is used"),
        }
    }

    fn value(&mut self, callee: &Callee, span: Span) -> Inferred {
        let scheme = self.scheme(callee, false)?;
        if self.rules.is_none() {
            return Ok(scheme.instantiate(&mut self.graph, self.run.at(span)).remove(0));
        }
        let types = self.inside(callee.id, &callee.arguments, |this| this.values(callee.id))?;
        Ok(self.as_empty_as(&types[callee.index], &scheme.contents))
    }

    /// A function that is not given all its arguments is `fun x y -> f x y`.
    fn unapplied(
        &mut self,
        callee: &Callee,
        skeleton: SkeletonId,
        span: Span,
        given: &[(Decoration, Option<Step>)],
    ) -> Inferred {
        if given.len() == callee.arity {
            return self.run_definition(callee, given, span, None);
        }
        self.lambda(skeleton, ExtentKind::Unapplied, span, |this, parameter| {
            let given = [given, &[(parameter.clone(), None)]].concat();
            this.unapplied(callee, this.sides(skeleton).1, span, &given)
        })
    }

    /// Calls a function with all its arguments. That runs its body once, so the names that the body
    /// spends are the caller's.
    pub(super) fn run_definition(
        &mut self,
        callee: &Callee,
        given: &[(Decoration, Option<Step>)],
        span: Span,
        step: Option<Step>,
    ) -> Inferred {
        let scheme = self.scheme(callee, self.run.is_top)?;
        if self.rules.is_some() {
            return self.write_out_call(callee, given, &scheme);
        }
        let ports = scheme.instantiate(&mut self.graph, self.run.at(span));
        let [parameters @ .., result, dirt] = &ports[..] else { unreachable!("a call has ports") };
        for ((found, step), parameter) in given.iter().zip(parameters) {
            self.subtype(found, parameter, *step);
        }
        self.call(dirt.first, step);
        Ok(result.clone())
    }

    fn write_out_call(
        &mut self,
        callee: &Callee,
        given: &[(Decoration, Option<Step>)],
        scheme: &Scheme,
    ) -> Inferred {
        let (binding, start) = (&self.definitions[callee.id].bindings[0], self.start());
        let arguments: Vec<Decoration> = given.iter().map(|(ty, _)| ty.clone()).collect();
        self.graph.spend(1)?;
        let result = self.inside(callee.id, &callee.arguments, |this| {
            this.run_as_written(binding, &arguments)
        })?;
        if scheme.is_quiet() {
            self.forget_calls(start);
        }
        let end = scheme.contents.len() - 1;
        Ok(self.as_empty_as(&result, &scheme.contents[end - result.slots.len()..end]))
    }

    /// A copy of a type that is written out, with what its scheme shows to be empty.
    fn as_empty_as(&mut self, ty: &Decoration, contents: &[Content]) -> Decoration {
        let copy = self.port(ty);
        for ((node, slot), content) in copy.iter().zip(contents) {
            if slot.variance == Variance::Co && *content == Content::Empty {
                self.graph.declare_empty(node);
            }
        }
        copy
    }
}

pub fn bound_by(bindings: &[typed::Binding]) -> Vec<VarId> {
    let mut vars = Vec::new();
    for binding in bindings {
        binding.pattern.for_each_var(&mut |var| vars.push(var));
    }
    vars
}
