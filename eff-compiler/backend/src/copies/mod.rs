//! Finds the Rust types that must be `Clone`.
//!
//! Eff copies a pointer to a Rust value. Where Rust is to own the value, it is moved if that pointer
//! is the last, and otherwise cloned. So a type needs `Clone` only if the program both gives its
//! values away and holds one twice, which `uses` finds out.

mod uses;

use std::collections::HashMap;

use base::source::Span;
use base::typed::TypeId;
use indexmap::IndexSet;

use self::uses::{Hosts, Shared};
use crate::interface::{
    Callee, Closure, Declarations, Interface, Passed, Returned, Shape, Signature, Use,
};
use crate::ir::{Foreign, Program};

/// Fills in the rest of [`Interface::holding`].
pub fn find(program: &Program, interface: &mut Interface) {
    let Gifts { hosts, early, last, offered, counted } = Gifts::new(interface);
    let declarations = &interface.declarations;
    let last: Vec<_> = last
        .into_iter()
        .map(|(shape, span)| (declarations.rust_types(shape), shape, span))
        .collect();
    let mut given: IndexSet<_> = early.iter().map(|gift| gift.0).collect();
    given.extend(last.iter().flat_map(|gift| &gift.0));
    let watched: IndexSet<_> = given.iter().chain(&offered).chain(&counted).copied().collect();
    let entries = interface.exports.iter().flat_map(|export| &export.entry);
    let exports: Vec<_> = entries.clone().map(|entry| program.entries[entry.number]).collect();
    let Shared { twice, stored, reused, at_top, parts: taken_parts, arguments } =
        uses::shared(program, &hosts, &exports, &watched);
    let holding = &interface.holding;
    let is_lent = |ty: &Foreign| holding.lent_by_others.contains(ty);
    let (mut copied, mut doubled) = (early, IndexSet::new());
    copied.retain(|(ty, _)| twice.contains(ty) || stored.contains(ty) || is_lent(ty));
    for (types, shape, span) in last {
        for ty in types {
            // A part holds the value that it is in.
            let counts = |other| other == ty || holding.found.contains(&other);
            let is_twice =
                twice.contains(&ty) && room(declarations, shape, &counts, &mut HashMap::new()) > 1;
            if is_twice && program.is_module || at_top.contains(&ty) || is_lent(&ty) {
                copied.push((ty, span));
            } else if is_twice {
                doubled.insert(ty);
            }
        }
    }
    given.extend(counted);
    let inputs = interface.inputs.iter().flat_map(|input| input.passed.shapes());
    let mut parts = holding.found.clone();
    parts.extend(inputs.flat_map(Shape::foreign).filter(|ty| holding.opened.contains(ty)));
    parts.extend(
        entries.flat_map(|entry| &entry.params).flat_map(Passed::shapes).flat_map(Shape::foreign),
    );
    let may_be_part = |ty: &Foreign| parts.contains(ty) && !given.contains(ty);
    let is_reused = |ty: &Foreign| [&twice, &stored, &reused].iter().any(|set| set.contains(ty));
    let reused = offered.into_iter().filter(|ty| is_reused(ty) || is_lent(ty) || may_be_part(ty));
    let reused = reused.collect();
    let holding = &mut interface.holding;
    holding.given_parts = given.intersection(&taken_parts).copied().collect();
    holding.given_arguments = given.intersection(&arguments).copied().collect();
    (holding.reused, holding.given, holding.doubled) = (reused, given, doubled);
    for (ty, span) in copied {
        holding.copied.entry(ty).or_insert(span);
    }
    holding.keeps_values |= program.is_module && uses::can_store(program);
}

/// Where Rust gets values to own.
#[derive(Default)]
struct Gifts<'a> {
    hosts: Hosts,
    /// While the program runs.
    early: Vec<(Foreign, Span)>,
    /// As a result, when it has let go of its own variables.
    last: Vec<(&'a Shape, Span)>,
    /// To a method, which may take a reference instead.
    offered: IndexSet<Foreign>,
    /// In a step, behind a counted pointer.
    counted: IndexSet<Foreign>,
}

impl<'a> Gifts<'a> {
    fn new(interface: &'a Interface) -> Self {
        let (mut gifts, declarations) = (Self::default(), &interface.declarations);
        for call in &interface.calls {
            gifts.hosts.uses.insert(call.host, gifts_of(declarations, &call.signature, &call.uses));
            if finds(&call.callee) {
                gifts.hosts.finding.insert(call.host);
            }
            gifts.note(declarations, &call.signature, &call.uses, call.span);
        }
        let mut lending = Vec::new();
        let closure = |passed: &'a Passed, span| match passed {
            Passed::Closure(closure) => Some((closure, span)),
            Passed::Value(_) => None,
        };
        lending.extend(interface.inputs.iter().filter_map(|it| closure(&it.passed, it.span)));
        gifts.last.push((&interface.result.shape, interface.result_span));
        for export in &interface.exports {
            let Ok(entry) = &export.entry else { continue };
            lending.extend(entry.params.iter().filter_map(|passed| closure(passed, export.span)));
            let result = match &entry.result {
                Returned::Value(value) => value,
                Returned::Function(_, signature) => &signature.result,
                Returned::Pausable(pausable) => &pausable.value,
            };
            gifts.last.push((&result.shape, export.span));
        }
        for (Closure { host, signature, is_kept, .. }, span) in lending {
            let written = vec![Use::Offered; signature.params.len()];
            let mut uses = gifts_of(declarations, signature, &written);
            uses.splice(..0, is_kept.then_some(Use::Lent));
            gifts.hosts.uses.insert(*host, uses);
            gifts.note(declarations, signature, &written, span);
        }
        for operation in &interface.operations {
            let signature = &operation.signature;
            let written = vec![Use::Offered; signature.params.len()];
            gifts.hosts.uses.insert(operation.host, gifts_of(declarations, signature, &written));
            gifts.note(declarations, signature, &written, operation.span);
            gifts.counted.extend(signature.params.iter().flat_map(|param| param.shape.foreign()));
        }
        gifts
    }

    fn note(
        &mut self,
        declarations: &Declarations,
        signature: &Signature,
        uses: &[Use],
        span: Span,
    ) {
        for (param, &written) in signature.params.iter().zip(uses) {
            if let (Shape::Opaque(ty), Use::Offered) = (&param.shape, written) {
                self.offered.insert(*ty);
            }
            self.early.extend(
                owned(declarations, &param.shape, written).into_iter().map(|ty| (ty, span)),
            );
        }
    }
}

/// Whether the result may be a reference. One from another module needs `Clone` in any case.
fn finds(callee: &Callee) -> bool {
    match callee {
        Callee::Access { access, .. } => !access.steps.is_empty(),
        Callee::Part(..) => true,
        Callee::Block { .. } | Callee::Test(..) | Callee::Accessor(..) => false,
    }
}

/// The Rust types in an argument that the callee gets to own. Those in a variant or a record it
/// always does.
fn owned(declarations: &Declarations, shape: &Shape, written: Use) -> IndexSet<Foreign> {
    match written {
        Use::Kept => declarations.rust_types(shape),
        Use::Lent | Use::Offered => declarations.rust_types_inside(shape),
    }
}

fn gifts_of(declarations: &Declarations, signature: &Signature, uses: &[Use]) -> Vec<Use> {
    let params = signature.params.iter().zip(uses);
    params
        .map(|(param, &written)| match owned(declarations, &param.shape, written).is_empty() {
            true => written,
            false => Use::Kept,
        })
        .collect()
}

/// How many Rust values that `counts` a value of the shape can hold, up to two.
fn room(
    declarations: &Declarations,
    shape: &Shape,
    counts: &dyn Fn(Foreign) -> bool,
    known: &mut HashMap<TypeId, usize>,
) -> usize {
    let parts = shape.parts().iter().map(|part| room(declarations, part, counts, known));
    let parts: Vec<_> = parts.collect();
    let (sum, most) = (parts.iter().sum::<usize>(), parts.iter().copied().max().unwrap_or(0));
    let room = match shape {
        Shape::Opaque(ty) => counts(*ty).into(),
        Shape::Tuple(_) | Shape::Boxed(_) => sum,
        Shape::Enum(..) => most,
        Shape::Declared(id, _) => {
            if !known.contains_key(id) {
                known.insert(*id, 2);
                let declared = &declarations[*id];
                let counts = |ty| counts(ty) || declared.generics.contains(&ty);
                let variant = |fields: Vec<&Shape>| {
                    fields.into_iter().map(|it| room(declarations, it, &counts, known)).sum()
                };
                let widest = declared.form.variants().into_iter().map(variant).max();
                known.insert(*id, widest.unwrap_or(0));
            }
            let has_own = declarations[*id].opaque.iter().any(|&ty| counts(Foreign::Type(ty)));
            known[id] * most.max(has_own.into())
        }
        _ => 2 * sum,
    };
    room.min(2)
}
