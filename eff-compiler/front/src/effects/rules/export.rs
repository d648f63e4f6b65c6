//! What Rust may do with an export: call it any number of times, and answer what its annotation lists.

use base::typed::{self, DirtItem, Skeleton, SkeletonId, VarId};

use super::definition::bound_by;
use super::{Inference, Inferred};
use crate::effects::graph::BoundKind;
use crate::effects::member::{Aside, Guard, Origin};
use crate::effects::slots::{Sort, Variance};

impl Inference<'_> {
    /// An annotation that leaves operations to Rust need not list those that resources answer, since
    /// Rust would then have to answer them. They still flow on, to whatever calls the export.
    pub(super) fn open_annotations(&mut self, binding: &typed::Binding) {
        if self.program.is_only_for_eff(binding.pattern.skeleton) {
            return;
        }
        for (_, result) in binding.annotated_results() {
            if let Some(items) = result.dirt.as_deref()
                && items.iter().any(|item| self.is_for_rust(item))
            {
                self.open.insert(items);
            }
        }
    }

    /// Rust cannot name an instance that the function is given.
    fn is_for_rust(&self, item: &DirtItem) -> bool {
        self.found.outline.top_level.contains(&item.instance)
    }

    pub(super) fn export(&mut self, binding: &typed::Binding) -> Inferred<()> {
        let for_rust =
            |items: &[DirtItem]| items.iter().filter(|it| self.is_for_rust(it)).cloned().collect();
        let listed: Vec<Vec<_>> = binding.listed_dirt().into_iter().map(for_rust).collect();
        for var in bound_by(std::slice::from_ref(binding)) {
            let mut left = Vec::new();
            if !self.program.is_only_for_eff(self.program.vars[var].skeleton) {
                self.leave_to_rust(var, &listed)?;
                let pair = |item: &DirtItem| (item.instance, item.operation);
                left.extend(listed.iter().map(|items| items.iter().map(pair).collect()));
            }
            self.found.exported.insert(var, left);
        }
        Ok(())
    }

    fn leave_to_rust(&mut self, var: VarId, listed: &[Vec<DirtItem>]) -> Inferred<()> {
        let typed::Var { skeleton, span, .. } = self.program.vars[var];
        let found = self.variable(var, &[], skeleton, span)?;
        let ty = self.port(&found);
        self.supply(&ty, Variance::Contra, span);
        let [own, other] = [true, false]
            .map(|listable| self.graph.bound(BoundKind::Export { var, listable }, span));
        let result = |&function: &SkeletonId| match self.program.skeletons[function] {
            Skeleton::Function(_, result) => Some(result),
            _ => None,
        };
        let arrows = std::iter::successors(Some(skeleton), result).count() - 1;
        // The dirts of a curried function's arrows are its last slots, from the innermost.
        for (arrow, (dirt, slot)) in ty.iter().rev().enumerate() {
            if slot.sort == Sort::Dirt && slot.variance == Variance::Co {
                let mut guards = Vec::new();
                for item in listed.get(arrow).into_iter().flatten() {
                    let region = vec![Origin::Unknown(self.region_of(item.instance, item.span)?)];
                    let (operation, span) = (item.operation, Aside(item.span));
                    guards.push(Guard::Case { operation, region, span });
                }
                self.graph.limit(dirt, guards, if arrow < arrows { own } else { other });
            }
        }
        Ok(())
    }
}
