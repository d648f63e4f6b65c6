//! What a guard does to a member.

use base::typed::OperationId;

use crate::effects::member::{Guard, Origin};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Removes,
    Passes,
    /// It depends on an argument, or on how the definition is used.
    Undecided,
}

/// The guard's regions are in order, without repeats.
pub fn judge(origin: Origin, operation: Option<OperationId>, guard: &Guard) -> Verdict {
    // A member without an operation is an instance, or else it is some dirt.
    let is_other = |own: Option<OperationId>| match operation {
        Some(_) => operation != own,
        None => origin == Origin::Hidden,
    };
    match guard {
        Guard::Case { operation: own, .. } if is_other(Some(*own)) => Verdict::Passes,
        Guard::Case { region, .. } => case(origin, operation.is_some(), region),
        Guard::Listed { operation: own, .. } if is_other(*own) => Verdict::Passes,
        Guard::Listed { operation: own, region } => listed(origin, operation == *own, region),
        Guard::Through(_) => Verdict::Undecided,
    }
}

/// The singleton rule. No value has an empty region, so such a case's handler is never made.
fn case(origin: Origin, is_call: bool, region: &[Origin]) -> Verdict {
    let is_known = origin.name().is_some();
    let names = || region.iter().filter(|each| matches!(each, Origin::Name(_)));
    match region {
        [] | [Origin::Itself] if is_call => Verdict::Removes,
        [only @ Origin::Name(_)] if *only == origin => Verdict::Removes,
        _ if region.iter().any(|each| matches!(each, Origin::Family(..))) => Verdict::Passes,
        _ if is_known && names().any(|name| *name != origin) => Verdict::Passes,
        _ => Verdict::Undecided,
    }
}

fn listed(origin: Origin, is_same_operation: bool, region: &[Origin]) -> Verdict {
    let holds = |listed: &Origin| match (*listed, origin) {
        (Origin::Family(family, ..), _) => origin.name() == Some(family),
        _ => *listed == origin,
    };
    if is_same_operation && region.iter().any(holds) {
        Verdict::Removes
    } else if region.iter().all(|each| each.name().is_some() && origin.name().is_some()) {
        Verdict::Passes
    } else {
        Verdict::Undecided
    }
}
