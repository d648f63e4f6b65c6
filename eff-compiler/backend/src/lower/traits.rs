//! Which instances have handler traits, and with which methods.
//!
//! A module and those that use it apply the same rule to its phrases, so they agree on its traits.

use base::limits::RUST_TYPE_DEPTH;
use base::typed::{ImportId, OperationId, Skeleton, TypeKind, VarId};
use indexmap::{IndexMap, IndexSet};

use super::Lowerer;
use crate::interface::{Handled, Home, Method, Methods, Shape};

impl Lowerer<'_> {
    /// An instance has traits if an export lists it, or if it is this module's and others can.
    pub(super) fn handler_traits(&mut self) {
        let source = self.source;
        let mut listed: IndexMap<VarId, Vec<OperationId>> = IndexMap::new();
        for operation in &self.interface.operations {
            listed.entry(operation.instance).or_default().push(operation.id);
        }
        for var in self.public_instances() {
            listed.entry(var).or_default();
        }
        for (instance, operations) in listed {
            let (var, methods) =
                (&source.vars[instance], self.trait_methods(instance, &operations));
            let Some(&first) = methods.keys().next() else { continue };
            let home = match source.import_at(var.span) {
                Some(import) => self.home_in(import, instance, &methods),
                None if var.span.in_prelude() => Home::Nowhere,
                None => Home::Here,
            };
            let effect = &source.types[source.operations[first].effect];
            let handled = Handled {
                name: var.name.clone(),
                docs: var.attributes.docs.clone(),
                effect_docs: effect.attributes.docs.clone(),
                key: if var.span.in_prelude() { String::new() } else { source.key(var.span) },
                methods,
                home,
            };
            self.interface.handled.insert(instance, handled);
        }
    }

    fn public_instances(&self) -> Vec<VarId> {
        let source = self.source;
        let mut vars: Vec<_> = source.instances.iter().map(|instance| instance.var).collect();
        for (binding, _) in source.exports() {
            binding.pattern.for_each_var(&mut |var| vars.push(var));
        }
        let is_own_instance = |&var: &VarId| {
            source.owns(source.vars[var].span) && source.is_effect(source.vars[var].skeleton)
        };
        vars.into_iter().filter(is_own_instance).collect()
    }

    /// The traits of the module that declares the instance serve if they have these methods.
    fn home_in(&mut self, import: ImportId, instance: VarId, needed: &Methods) -> Home {
        let source = self.source;
        let mut listed = IndexSet::new();
        for (binding, export) in source.public_bindings() {
            if source.import_at(export.span) == Some(import)
                && !source.is_only_for_eff(binding.pattern.skeleton)
            {
                let items = binding.listed_dirt().into_iter().flatten();
                listed.extend(items.filter(|it| it.instance == instance).map(|it| it.operation));
            }
        }
        let methods = self.trait_methods(instance, &Vec::from_iter(listed));
        let is_settled = source.imports[import].decided.iter().all(|(var, _)| *var != instance);
        if is_settled && needed.keys().all(|operation| methods.contains_key(operation)) {
            Home::Import(import, methods)
        } else {
            Home::Nowhere
        }
    }

    /// One for each operation that a module's exports list, or for all if they list none.
    fn trait_methods(&mut self, instance: VarId, listed: &[OperationId]) -> Methods {
        let source = self.source;
        let mut methods = |operations: &[OperationId]| -> Methods {
            operations.iter().filter_map(|&id| Some((id, self.method(instance, id)?))).collect()
        };
        let found = methods(listed);
        match source.skeletons[source.vars[instance].skeleton] {
            Skeleton::Named(effect, _)
                if found.is_empty()
                    && let TypeKind::Effect(all) = &source.types[effect].kind =>
            {
                methods(all)
            }
            _ => found,
        }
    }

    /// `None` if Rust has no types for the operation.
    fn method(&mut self, instance: VarId, operation: OperationId) -> Option<Method> {
        let (var, declared) = (&self.source.vars[instance], &self.source.operations[operation]);
        let effect = self.ty(var.skeleton).data();
        let types = [&declared.parameter, &declared.result].map(|ty| self.declared_ty(effect, ty));
        if types.iter().any(|&ty| self.sealed(ty).is_some() || self.has_inferred(ty)) {
            return None;
        }
        let ([parameter, result], mut depth) = (types.map(|ty| self.shape(ty)), 0);
        for shape in [&parameter, &result] {
            shape.each(&mut |part| {
                if let Shape::Declared(id, _) = *part {
                    depth = depth.max(self.interface.declarations[id].depth);
                }
            });
        }
        let (name, is_sole) = (declared.name.clone(), declared.sole_instance == Some(instance));
        (depth <= RUST_TYPE_DEPTH).then(|| Method {
            title: if is_sole { name.clone() } else { format!("{}.{name}", var.name) },
            name,
            docs: declared.attributes.docs.clone(),
            is_sole,
            params: match parameter {
                Shape::UNIT => Vec::new(),
                Shape::Tuple(parts) => parts,
                whole => vec![whole],
            },
            result,
        })
    }
}
