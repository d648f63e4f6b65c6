//! The entries through which Rust calls a module's exports.

use base::typed::{self, Binding, ParamId, PatternKind, Term, TermKind, VarId};
use indexmap::IndexMap;

use super::Lowerer;
use super::types::Substitution;
use crate::error::Unusable;
use crate::interface::{Entry, Export, Pausable, Returned, Shape};
use crate::ir::*;

/// An export at the types that Rust gives it.
struct Exported {
    var: VarId,
    /// Each type parameter is a Rust type.
    generics: Vec<Foreign>,
    params: Vec<Ty>,
    result: Ty,
}

impl<'a> Lowerer<'a> {
    pub(super) fn exports(&mut self, found: &[typed::ExportType]) {
        let found: IndexMap<_, _> = found.iter().map(|export| (export.var, export)).collect();
        for (id, _) in self.source.types.iter().filter(|(_, def)| def.export.is_some()) {
            self.fits_in_rust(id);
        }
        // Only the phrases have run so far, so this is the state that outlives a call.
        let keeps_functions = self.types.states().into_iter().any(|ty| self.sealed(ty).is_some());
        // All exports use the type parameters of the one that has most, so that a private type which
        // one of them returns is in the form that the next takes.
        let params = self.source.exports().map(|(binding, _)| &binding.params[..]);
        let shared = params.max_by_key(|params| params.len()).unwrap_or_default();
        for (binding, export) in self.source.exports() {
            binding.pattern.for_each_var(&mut |var| {
                let typed::Var { name, span, attributes, .. } = &self.source.vars[var];
                let entry = self.export(binding, found[&var], shared, keeps_functions);
                self.interface.exports.push(Export {
                    name: name.clone(),
                    span: *span,
                    restriction: export.restriction.clone(),
                    attributes: attributes.clone(),
                    ty: found[&var].ty.clone(),
                    names: parameter_names(self.source, &binding.term),
                    entry,
                });
            });
        }
    }

    fn export(
        &mut self,
        binding: &Binding,
        found: &typed::ExportType,
        shared: &[ParamId],
        keeps_functions: bool,
    ) -> Result<Entry, (Unusable, usize)> {
        let exported = self.exported(binding, found, shared);
        let listed = found.listed();
        if let Some(why) = self.why_unusable(binding, &exported, found) {
            let arity = exported.params.iter().filter(|&&param| param != Ty::UNIT).count();
            return Err((why, arity));
        }
        let Exported { var, generics, params, result } = exported;
        let arguments: Vec<_> = generics.iter().copied().map(Ty::Opaque).collect();
        let (later, last) = self.uncurry(result, usize::MAX);
        let is_kept = keeps_functions || !listed.is_empty() || !later.is_empty();
        let outcome = (!listed.is_empty()).then(|| self.pausable(result));
        let (mut vars, mut passed) = (Vec::new(), Vec::new());
        let body = self.block(|this| {
            let args: Vec<_>;
            (passed, args) = params.iter().map(|&ty| this.receive(ty, is_kept, &mut vars)).unzip();
            let value = this.apply_top(var, &arguments, &args);
            outcome.map_or(value, |outcome| this.construct(outcome, READY, vec![value]))
        });
        let name = &self.source.vars[var].name;
        let function = self.program.define(name, vars, outcome.map_or(result, Ty::Data), body);
        let number = self.add_entry(function);

        let result = if let Some(outcome) = outcome {
            self.program.pausable.push(outcome);
            let places: Vec<_> =
                listed.iter().filter_map(|&(i, op)| self.listed_place(i, op)).collect();
            let operations = places.into_iter().map(|place| {
                let answer = self.interface.operations[place].signature.result.ty;
                let proceed = Prim::Machine(MachinePrim::Proceed);
                (
                    place,
                    self.entry(&[answer], Ty::Data(outcome), |_, args| {
                        Expr::Prim(proceed, args.into())
                    }),
                )
            });
            let operations: Vec<_> = operations.collect();
            let (value, resume) = (self.crossing(result), self.resume_entry(outcome));
            Returned::Pausable(Pausable { outcome, operations, value, resume })
        } else if later.is_empty() {
            Returned::Value(self.crossing(result))
        } else {
            let apply = self.entry(&[&[result], &later[..]].concat(), last, |this, args| {
                Expr::Atom(this.apply_each(args[0], &args[1..]))
            });
            Returned::Function(apply, self.crossings(&later, last))
        };
        Ok(Entry { number, generics, params: passed, result })
    }

    /// Rust gives the arguments that the definition names, or all if it names none or lists operations.
    fn exported(
        &mut self,
        binding: &Binding,
        found: &typed::ExportType,
        shared: &[ParamId],
    ) -> Exported {
        let generics: Vec<_> =
            shared[..binding.params.len()].iter().copied().map(Foreign::Param).collect();
        let arguments: Vec<_> = generics.iter().copied().map(Ty::Opaque).collect();
        let substitution = self.types.extend(Substitution::default(), &binding.params, &arguments);
        let ty = self.ty_under(substitution, self.source.vars[found.var].skeleton);
        let arity = match parameter_names(self.source, &binding.term).len() {
            named if named > 0 && found.operations.iter().all(Vec::is_empty) => named,
            _ => usize::MAX,
        };
        let (params, result) = self.uncurry(ty, arity);
        Exported { var: found.var, generics, params, result }
    }

    fn why_unusable(
        &mut self,
        binding: &Binding,
        Exported { params, result, .. }: &Exported,
        found: &typed::ExportType,
    ) -> Option<Unusable> {
        let params: Vec<_> = params.iter().map(|&ty| self.received(ty)).collect();
        if let Some(what) = params.iter().chain(Some(result)).find_map(|&ty| self.obstacle(ty)) {
            return Some(Unusable::Sealed { what });
        }
        for (instance, operation) in found.listed() {
            if self.listed_place(instance, operation).is_none() {
                let name = self.source.operations[operation].name.clone();
                return Some(Unusable::SealedOperation(name));
            }
        }
        if binding.params.iter().any(|param| self.source.inspected.contains(param)) {
            return Some(Unusable::Inspected);
        }
        // As in Rust, a function that does not say what its block returns gives `()`.
        let is_bare = matches!(self.shape(*result), Shape::Opaque(_));
        let mut parts = params.iter().chain((!is_bare).then_some(result));
        parts.any(|&ty| self.has_inferred(ty)).then_some(Unusable::Inferred)
    }

    pub(super) fn entry(
        &mut self,
        params: &[Ty],
        result: Ty,
        mut lower: impl FnMut(&mut Self, &[Atom]) -> Expr,
    ) -> usize {
        let call = self.lift("entry", &[], (params, result), &mut lower);
        self.add_entry(call.function)
    }

    fn add_entry(&mut self, function: FnId) -> usize {
        self.program.entries.push(function);
        self.program.entries.len() - 1
    }

    pub(super) fn top_value(&mut self, var: VarId, types: &[Ty]) -> Atom {
        self.apply_top(var, types, &[])
    }

    fn apply_top(&mut self, var: VarId, types: &[Ty], args: &[Atom]) -> Atom {
        let Some(call) = self.instantiate_at(var, types, self.source.vars[var].span) else {
            let value = self.load(&self.globals[&var].clone());
            return self.apply_each(value, args);
        };
        let (first, rest) = args.split_at(self.missing(&call).min(args.len()));
        let ty = self.curried_ty(call.function, call.args.len() + first.len());
        let value = self.partial(call.with(first));
        let value = self.bind(ty, value);
        self.apply_each(value, rest)
    }

    fn apply_each(&mut self, function: Atom, args: &[Atom]) -> Atom {
        args.iter().fold(function, |function, &arg| {
            self.bind(self.program.signature(function.ty()).result, Expr::Apply(function, arg))
        })
    }
}

/// One for each parameter that the function is written with.
fn parameter_names(source: &typed::Program, mut term: &Term) -> Vec<Option<String>> {
    let mut names = Vec::new();
    while let TermKind::Function(arms) = &term.bare().kind {
        let [arm] = &arms[..] else { return [names, vec![None]].concat() };
        names.push(match arm.pattern.bare().kind {
            PatternKind::Var(var) | PatternKind::As(_, var) => Some(source.vars[var].name.clone()),
            _ => None,
        });
        term = &arm.body;
    }
    names
}
