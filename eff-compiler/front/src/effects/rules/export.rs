//! What Rust may do with an export: call it any number of times, and answer what its annotation lists.

use base::typed::{
    self, DirtItem, Dirty, PatternKind, Program, Skeleton, SkeletonId, TermKind, Type, TypeForm,
    VarId,
};

use super::definition::bound_by;
use super::{Inference, Inferred};
use crate::effects::graph::BoundKind;
use crate::effects::member::{Aside, Guard, Origin};
use crate::effects::slots::{Sort, Variance};

impl Inference<'_> {
    pub(super) fn export(&mut self, binding: &typed::Binding) -> Inferred<()> {
        let mut listed = Vec::new();
        list_arrows(binding, &mut listed);
        // Rust cannot name an instance that the function is given.
        for items in &mut listed {
            items.retain(|item| self.found.outline.top_level.contains(&item.instance));
        }
        for var in bound_by(std::slice::from_ref(binding)) {
            let mut left = Vec::new();
            if !is_only_for_eff(self.program, self.program.vars[var].skeleton) {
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

/// Gathers the dirt that a definition's annotations list on each arrow of its curried type.
fn list_arrows(binding: &typed::Binding, listed: &mut Vec<Vec<DirtItem>>) {
    fn in_type(ty: &Type, arrow: usize, listed: &mut Vec<Vec<DirtItem>>) {
        if let TypeForm::Function(_, result) = &ty.form {
            in_result(result, arrow, listed);
        }
    }
    fn in_result(result: &Dirty, arrow: usize, listed: &mut Vec<Vec<DirtItem>>) {
        listed.resize(listed.len().max(arrow + 1), Vec::new());
        if listed[arrow].is_empty() {
            listed[arrow].extend(result.dirt.iter().flatten().cloned());
        }
        in_type(&result.ty, arrow + 1, listed);
    }
    if !matches!(binding.pattern.bare().kind, PatternKind::Var(_)) {
        return;
    }
    if let PatternKind::Annotated(_, ty) = &binding.pattern.kind {
        in_type(ty, 0, listed);
    }
    let (mut term, mut passed) = (&binding.term, 0_usize);
    loop {
        term = match &term.kind {
            TermKind::Annotated(inner, annotation) => {
                match passed.checked_sub(1) {
                    Some(arrow) => in_result(annotation, arrow, listed),
                    None => in_type(&annotation.ty, 0, listed),
                }
                inner
            }
            TermKind::Function(arms) if arms.len() == 1 => {
                passed += 1;
                &arms[0].body
            }
            _ => return,
        }
    }
}

/// Whether it is, takes or gives a handler, or takes an instance. Rust cannot call such an export,
/// and each program that uses it answers for its dirt.
fn is_only_for_eff(program: &Program, skeleton: SkeletonId) -> bool {
    match program.skeletons[skeleton] {
        Skeleton::Handler(..) => true,
        Skeleton::Function(parameter, result) => match program.skeletons[parameter] {
            Skeleton::Handler(..) => true,
            Skeleton::Named(id, _)
                if matches!(program.types[id].kind, typed::TypeKind::Effect(_)) =>
            {
                true
            }
            _ => is_only_for_eff(program, result),
        },
        _ => false,
    }
}
