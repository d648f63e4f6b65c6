//! Fields, methods and constructors of Rust values. Each is a host call, as a block is.

use base::source::Span;
use base::typed::{Access, Root, Term, TermKind, Word};

use super::Lowerer;
use crate::error::Refusal;
use crate::interface::{Callee, Interface, Shape, Use};
use crate::ir::*;

impl<'a> Lowerer<'a> {
    /// What the term stands for, unless it is a block.
    pub(super) fn access(&self, term: &Term) -> Option<&'a Access> {
        let TermKind::Rust(id, _) = term.kind else { return None };
        self.source.accesses.get(&id)
    }

    pub(super) fn access_callee(
        &mut self,
        access: &Access,
        operands: &[&Term],
        is_discarded: bool,
    ) -> Callee {
        for operand in operands {
            let ty = self.ty(operand.skeleton);
            self.require_named(ty, operand.span);
        }
        let input = match access.root {
            Root::Input(input) => Some(&self.source.inputs[input]),
            Root::Operand | Root::Built(_) => None,
        };
        Callee::Access {
            access: access.clone(),
            operands: operands.iter().map(|operand| operand.span).collect(),
            input: input.map(|input| Word { text: input.name.clone(), span: input.span }),
            is_discarded,
        }
    }

    /// If the term is an access, tells the interface what that opens, and gives its use of each operand.
    pub(super) fn note_access(
        &mut self,
        term: &'a Term,
        params: &[Ty],
        result: Ty,
    ) -> Option<Vec<Use>> {
        let (access, TermKind::Rust(_, operands)) = (self.access(term)?, &term.kind) else {
            return None;
        };
        for operand in operands {
            let ty = self.ty(operand.skeleton);
            if let Some(what) = self.sealed(ty) {
                self.refuse(Refusal::SealedAccess { what }.at(operand.span));
                return None;
            }
        }
        let used = |(place, &ty): (usize, &Ty)| match (&access.root, self.shape(ty)) {
            (Root::Operand, Shape::Opaque(_)) if place == 0 => Use::Lent,
            (_, Shape::Opaque(_)) if place >= access.root_operands() => Use::Offered,
            _ => Use::Kept,
        };
        let uses: Vec<_> = params.iter().enumerate().map(used).collect();
        if let Root::Operand = access.root {
            self.note_opened(params[0]);
        }
        match access.steps.is_empty() {
            true => self.note_opened(result),
            false => self.note_found(result, term.span),
        }
        Some(uses)
    }

    /// Notes that Eff looks into values of this type.
    pub(super) fn note_opened(&mut self, ty: Ty) {
        self.interface.holding.opened.extend(self.shape(ty).foreign());
        self.interface.holding.has_accesses = true;
    }

    /// Notes that the code at `span` finds values of this type inside others.
    pub(super) fn note_found(&mut self, ty: Ty, span: Span) {
        self.note_opened(ty);
        let (types, holding) = (self.shape(ty).foreign(), &mut self.interface.holding);
        holding.found.extend(&types);
        holding.lent_by_others.extend(types.into_iter().filter(|_| !self.source.owns(span)));
    }

    /// Refuses to give another module a value to look into, if rustc cannot check its type.
    pub(super) fn check_nameless(&mut self) {
        let Interface { calls, inputs, holding, declarations, .. } = &self.interface;
        let own = calls.iter().filter(|call| !matches!(call.callee, Callee::Accessor(..)));
        let inputs = inputs.iter().flat_map(|it| Some((*it.passed.shapes().last()?, it.span)));
        let is_refused = |(shape, _): &(&Shape, Span)| {
            let is_opened =
                |ty| holding.opened.contains(&ty) && declarations.is_nameless(&Shape::Opaque(ty));
            shape.foreign().into_iter().any(is_opened)
        };
        let mut made = own.map(|call| (&call.signature.result.shape, call.span)).chain(inputs);
        if let Some((_, span)) = made.find(is_refused) {
            self.refuse(Refusal::Nameless.at(span));
        }
    }

    /// Refuses to look into a type that rustc has inferred in another module.
    pub(super) fn require_named(&mut self, ty: Ty, span: Span) {
        if self.interface.declarations.is_nameless(&self.shape(ty)) {
            self.refuse(Refusal::Nameless.at(span));
        }
    }
}
