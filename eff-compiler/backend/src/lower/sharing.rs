//! Definitions that come from other modules.
//!
//! A program compiles its own copy of the code that it uses, so handlers and polymorphism cost
//! nothing across modules. State, computed values and Rust blocks stay in the module that defines
//! them, behind accessors. Both sides apply the same rules to the same phrases, so they agree on
//! which accessors there are.

use base::source::Span;
use base::typed::{
    self, Binding, Ground, ImportId, InputId, OperationId, PatternKind, Phrase, Skeleton, Term,
    TermKind, VarId,
};
use indexmap::{IndexMap, IndexSet};

use super::Lowerer;
use super::built::Question;
use crate::error::{Refusal, Unshared};
use crate::interface::{Accessor, Callee, Form};
use crate::ir::*;

#[derive(Default)]
pub struct Shared<'a> {
    /// The binding of each top-level variable.
    bindings: IndexMap<VarId, &'a Binding>,
    /// What the program's own code needs of other modules.
    pub reached: Reached<'a>,
}

#[derive(Default)]
pub struct Reached<'a> {
    /// By the span of the pattern.
    treatments: IndexMap<Span, Treatment>,
    bindings: Vec<&'a Binding>,
    blocks: Vec<&'a Term>,
    questions: Vec<Question<'a>>,
    pub inputs: IndexSet<InputId>,
    /// What cannot be shared, after where the search for it began and where it is written.
    refused: Vec<(Span, Span, Unshared<'a>)>,
}

impl<'a> Reached<'a> {
    /// A value that crosses between a module and its user has the type that the module compiled.
    fn require_settled(&mut self, source: &'a typed::Program, var: VarId, from: Span) {
        let typed::Var { name, span, .. } = &source.vars[var];
        let mut decided =
            source.import_at(*span).into_iter().flat_map(|id| &source.imports[id].decided);
        if let Some((_, ty)) = decided.find(|(decided, _)| *decided == var) {
            self.refused.push((from, *span, Unshared::Undecided { name, ty }));
        }
    }
}

/// How another program gets a top-level binding.
#[derive(Clone)]
enum Treatment {
    /// Evaluating it again does not show.
    Copy,
    /// Its variables are data, read from the module.
    Read,
    /// An instance whose resource in the module answers these operations.
    Resource(VarId, Vec<OperationId>),
    Refuse,
}

/// The name of the accessor for what is written at `span`.
pub fn accessor(source: &typed::Program, span: Span) -> String {
    format!("at_{}", source.key(span))
}

fn operation_accessor(source: &typed::Program, instance: VarId, place: usize) -> String {
    format!("{}_{place}", accessor(source, source.vars[instance].span))
}

/// The terms of the phrases that run.
pub fn terms(source: &typed::Program) -> impl Iterator<Item = &Term> {
    source.phrases.iter().flat_map(|phrase| match phrase {
        Phrase::Let { definition, .. } => {
            definition.bindings.iter().map(|each| &each.term).collect()
        }
        Phrase::Term(term) => vec![term],
        Phrase::Law(_) | Phrase::TypeOf(_) => Vec::new(),
    })
}

/// Those that are the program's own, the last first.
pub fn own_terms(source: &typed::Program) -> Vec<&Term> {
    let mut own: Vec<_> = terms(source).filter(|term| source.owns(term.span)).collect();
    own.reverse();
    own
}

impl<'a> Lowerer<'a> {
    pub(super) fn plan_sharing(&mut self, exports: &[typed::ExportType]) {
        let source = self.source;
        if source.module.is_none() && source.imports.is_empty() {
            return;
        }
        for phrase in &source.phrases {
            let Phrase::Let { definition, .. } = phrase else { continue };
            for binding in &definition.bindings {
                binding
                    .pattern
                    .for_each_var(&mut |var| _ = self.shared.bindings.insert(var, binding));
            }
        }
        let terms = own_terms(source);
        self.interface.is_repeatable = terms.iter().all(|term| self.is_repeatable(term));
        if source.imports.is_empty() {
            return;
        }
        for id in source.types.ids() {
            let declaration = &self.interface.declarations[id];
            if let (Some(import), Form::Rust(_)) = (declaration.import, &declaration.form) {
                self.check_send(import, declaration.span);
            }
        }
        let listed = exports.iter().flat_map(|export| &export.operations).flatten();
        let listed: Vec<_> = listed.map(|&(instance, _)| instance).collect();
        self.shared.reached = self.reach(terms, listed, &|span| source.import_at(span).is_some());
        for (from, at, what) in std::mem::take(&mut self.shared.reached.refused) {
            let module = source.import_at(at).map_or("", |import| &source.imports[import].name);
            self.refuse(Refusal::Unshared { module, what, at }.at(from));
        }
    }

    /// What some terms and variables need of the definitions that are `inside`.
    fn reach(
        &mut self,
        terms: Vec<&'a Term>,
        vars: Vec<VarId>,
        inside: &dyn Fn(Span) -> bool,
    ) -> Reached<'a> {
        let (source, mut reached) = (self.source, Reached::default());
        let mut terms: Vec<_> = terms.into_iter().map(|term| (term, term.span)).collect();
        let mut vars: Vec<_> = vars.into_iter().map(|var| (var, source.vars[var].span)).collect();
        loop {
            while let Some((var, from)) = vars.pop() {
                let Some(&binding) = self.shared.bindings.get(&var) else { continue };
                let span = binding.pattern.span;
                if !inside(span) || reached.treatments.contains_key(&span) {
                    continue;
                }
                let treatment = self.treatment(binding);
                match treatment {
                    Treatment::Copy => {
                        reached.questions.extend(Question::within(vec![&binding.pattern]));
                        terms.push((&binding.term, from));
                    }
                    Treatment::Refuse => {
                        reached.refused.push((
                            from,
                            span,
                            Unshared::Stateful(&source.vars[var].name),
                        ));
                    }
                    Treatment::Read | Treatment::Resource(..) => {
                        binding
                            .pattern
                            .for_each_var(&mut |var| reached.require_settled(source, var, from));
                    }
                }
                reached.bindings.push(binding);
                reached.treatments.insert(span, treatment);
            }
            let Some((term, from)) = terms.pop() else { return reached };
            let from = if inside(term.span) { from } else { term.span };
            if inside(term.span) {
                reached.questions.extend(Question::within(term.patterns()));
            }
            match term.kind {
                TermKind::Var(var, _) => vars.push((var, from)),
                TermKind::Input(input) if inside(term.span) => {
                    let ty = self.ty(term.skeleton);
                    if self.sealed(ty).is_none() {
                        reached.inputs.insert(input);
                    } else {
                        let what = Unshared::RustFunction(&source.inputs[input].name);
                        reached.refused.push((from, term.span, what));
                    }
                }
                TermKind::Rust(..) if inside(term.span) && self.is_polymorphic(term) => {
                    reached.refused.push((from, term.span, Unshared::PolymorphicBlock));
                }
                TermKind::Rust(..) if inside(term.span) => {
                    for seen in self.visible(term) {
                        if let TermKind::Var(var, _) = seen.kind {
                            reached.require_settled(source, var, from);
                        }
                    }
                    reached.blocks.push(term);
                }
                _ => {}
            }
            match term.kind {
                TermKind::Rust(..) => {
                    terms.extend(self.visible(term).into_iter().map(|var| (var, from)))
                }
                _ => term.for_each_child(&mut |child| terms.push((child, from))),
            }
        }
    }

    fn treatment(&mut self, binding: &'a Binding) -> Treatment {
        if binding.term.is_value() {
            return Treatment::Copy;
        }
        if self.is_data(binding.pattern.skeleton) {
            return Treatment::Read;
        }
        if self.is_repeatable(&binding.term) {
            return Treatment::Copy;
        }
        let (PatternKind::Var(var), Some(operations)) =
            (&binding.pattern.bare().kind, self.answered(binding.term.bare()))
        else {
            return Treatment::Refuse;
        };
        let effect = self.ty(binding.pattern.skeleton).data();
        let is_data = |&operation: &OperationId| {
            let op = self.op(effect, operation);
            let Op { parameter, result, .. } = self.program.ops[op];
            self.sealed(parameter).or(self.sealed(result)).is_none()
        };
        if operations.iter().all(is_data) {
            Treatment::Resource(*var, operations)
        } else {
            Treatment::Refuse
        }
    }

    fn is_data(&self, skeleton: typed::SkeletonId) -> bool {
        let declarations = &self.interface.declarations;
        declarations.sealed(&declarations.of(self.source, skeleton)).is_none()
    }

    /// If the term evidently makes an instance with a resource, the operations that it answers.
    fn answered(&self, term: &Term) -> Option<Vec<OperationId>> {
        match &term.kind {
            TermKind::New(Some(resource)) => {
                Some(resource.cases.iter().map(|case| case.0).collect())
            }
            TermKind::Apply(function, arguments) => {
                let TermKind::Var(var, _) = function.bare().kind else { return None };
                let body = arguments.iter().try_fold(
                    &self.shared.bindings.get(&var)?.term,
                    |term, _| {
                        let TermKind::Function(arms) = &term.bare().kind else { return None };
                        typed::Arm::sole(arms).map(|arm| &arm.body)
                    },
                )?;
                matches!(body.bare().kind, TermKind::New(_)).then(|| self.answered(body.bare()))?
            }
            _ => None,
        }
    }

    /// Whether evaluating the term surely makes no state and calls nothing but an exception.
    fn is_repeatable(&self, term: &'a Term) -> bool {
        let source = self.source;
        let (mut pending, mut seen) = (Vec::new(), IndexSet::new());
        pending.extend((!term.is_value()).then_some(term));
        while let Some(term) = pending.pop() {
            match &term.kind {
                TermKind::Rust(..) => return false,
                TermKind::Input(_) if !self.is_data(term.skeleton) => return false,
                // What unwinding adds must not count, since only one of two modules may have it.
                TermKind::Operation(_, operation)
                    if source.is_scheduling(*operation)
                        || source.unanswered(*operation).is_some() => {}
                TermKind::Operation(_, operation) => {
                    let result = source.operations[*operation].result.skeleton;
                    if source.skeletons[result] != Skeleton::Ground(Ground::Empty) {
                        return false;
                    }
                }
                TermKind::New(Some(resource)) => {
                    if source.skeletons[resource.state.skeleton] != Skeleton::Ground(Ground::Unit) {
                        return false;
                    }
                    pending.push(&resource.state);
                    continue;
                }
                TermKind::Var(var, _)
                    if !self.is_data(term.skeleton) && !source.is_effect(term.skeleton) =>
                {
                    let binding = self.shared.bindings.get(var).filter(|_| seen.insert(*var));
                    pending.extend(binding.map(|binding| &binding.term));
                }
                _ => {}
            }
            term.for_each_child(&mut |child| pending.push(child));
        }
        true
    }

    pub(super) fn imported_binding(&mut self, import: ImportId, binding: &'a Binding) {
        match self.shared.reached.treatments.get(&binding.pattern.span).cloned() {
            None | Some(Treatment::Refuse) => {}
            Some(Treatment::Copy) => self.top_binding(binding),
            Some(Treatment::Read) => binding.pattern.for_each_var(&mut |var| {
                let typed::Var { span, skeleton, .. } = self.source.vars[var];
                let ty = self.ty(skeleton);
                let value = self.read_import(import, span, ty);
                let global = self.store(value);
                self.globals.insert(var, global);
            }),
            Some(Treatment::Resource(var, operations)) => {
                let effect = self.ty(binding.pattern.skeleton).data();
                let resources = self.resource_data(effect);
                let tag = self.program.add_variant(resources, "shared", Vec::new());
                for (place, operation) in operations.into_iter().enumerate() {
                    let (op, name) =
                        (self.op(effect, operation), operation_accessor(self.source, var, place));
                    let Op { parameter, result, .. } = self.program.ops[op];
                    let stored = self.interface.declarations.rust_types(&self.shape(parameter));
                    self.interface.holding.keeps_values |= !stored.is_empty();
                    let case = self.lift(
                        "shared",
                        &[],
                        (&[parameter, Ty::Site], result),
                        &mut |this, args| {
                            this.call_import(
                                import,
                                name.clone(),
                                vec![args[0]],
                                result,
                                binding.pattern.span,
                            )
                        },
                    );
                    self.answers.entry(op).or_default().push((tag, case.function));
                }
                self.fix(var, effect, Atom::tag(resources, tag));
            }
        }
    }

    pub(super) fn read_import(&mut self, import: ImportId, span: Span, ty: Ty) -> Atom {
        let read = self.call_import(import, accessor(self.source, span), Vec::new(), ty, span);
        self.bind(ty, read)
    }

    pub(super) fn call_import(
        &mut self,
        import: ImportId,
        name: String,
        args: Vec<Atom>,
        result: Ty,
        span: Span,
    ) -> Expr {
        self.check_send(import, span);
        let params: Vec<_> = args.iter().map(|arg| arg.ty()).collect();
        Expr::Prim(
            Prim::Host(self.host_call(Callee::Accessor(import, name), &params, result, span)),
            args,
        )
    }

    pub(super) fn check_send(&mut self, import: ImportId, span: Span) {
        let typed::Import { name, send, .. } = &self.source.imports[import];
        if self.interface.send && !send {
            self.refuse(Refusal::NotSend { module: name }.at(span));
        }
    }

    /// Makes an entry for each thing that the exports need and other programs cannot copy.
    pub(super) fn accessors(&mut self) {
        let source = self.source;
        let mut exported = Vec::new();
        for (binding, _) in source.exports() {
            binding.pattern.for_each_var(&mut |var| exported.push(var));
        }
        let reached = self.reach(Vec::new(), exported, &|span| source.owns(span));
        for binding in reached.bindings {
            match &reached.treatments[&binding.pattern.span] {
                Treatment::Copy | Treatment::Refuse => {}
                Treatment::Read => binding.pattern.for_each_var(&mut |var| {
                    let typed::Var { span, skeleton, .. } = source.vars[var];
                    let ty = self.ty(skeleton);
                    self.accessor(accessor(source, span), &[], ty, |this, _| {
                        Expr::Atom(this.top_value(var, &[]))
                    });
                }),
                Treatment::Resource(var, operations) => self.resource_accessors(*var, operations),
            }
        }
        for (id, input) in source.inputs.iter().filter(|(id, _)| reached.inputs.contains(id)) {
            let (ty, global) = (self.ty(input.skeleton), self.inputs[&id].clone());
            self.accessor(accessor(source, input.span), &[], ty, |this, _| {
                Expr::Atom(this.load(&global))
            });
        }
        let mut calls = Vec::new();
        calls.extend(
            reached
                .blocks
                .iter()
                .map(|block| (accessor(source, block.span), self.block_call(block))),
        );
        calls.extend(
            reached.questions.iter().map(|&it| (it.accessor(source), self.question_call(it))),
        );
        for (name, host) in calls {
            let Host { params, result, .. } = &self.program.hosts[host];
            let (params, result) = (params.clone(), *result);
            self.accessor(name, &params, result, |_, args| {
                Expr::Prim(Prim::Host(host), args.into())
            });
        }
    }

    fn resource_accessors(&mut self, var: VarId, operations: &[OperationId]) {
        let typed::Var { span, skeleton, .. } = self.source.vars[var];
        let effect = self.ty(skeleton).data();
        for (place, &operation) in operations.iter().enumerate() {
            let (op, name) =
                (self.op(effect, operation), operation_accessor(self.source, var, place));
            let Op { parameter, result, .. } = self.program.ops[op];
            self.accessor(name, &[parameter], result, |this, args| {
                let (instance, site) = (this.top_value(var, &[]), this.site(span));
                this.perform(instance, operation, args[0], site)
            });
        }
    }

    fn accessor(
        &mut self,
        name: String,
        params: &[Ty],
        result: Ty,
        lower: impl FnMut(&mut Self, &[Atom]) -> Expr,
    ) {
        let (entry, signature) =
            (self.entry(params, result, lower), self.crossings(params, result));
        self.interface.accessors.push(Accessor { name, entry, signature });
    }
}
