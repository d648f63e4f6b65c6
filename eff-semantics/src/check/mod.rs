//! Checkers for annotated core terms. They infer nothing and share nothing with the compiler's
//! effect system, which is tested against them.

mod skeletal;
mod subtyping;
mod typing;

pub use skeletal::{Skeleton, skeleton_of};
pub use typing::type_of;

use crate::data::Data;
use crate::terms::{Binder, OperationId, Pattern, Signature, Term, Type, VarId};

/// The rule whose premises do not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    Var,
    Succ,
    Inst,
    Hand,
    OpCasesCons,
    IfThenElse,
    Match,
    Absurd,
    App,
    Op,
    LetRec,
    With,
    /// The term lacks an annotation, or is outside core Eff, so there is no rule for it.
    NoRule,
}

type Checked<T> = Result<T, Violation>;

fn require(premise: bool, rule: Violation) -> Checked<()> {
    premise.then_some(()).ok_or(rule)
}

/// `Γ`, which gives variables types of the kind `T`.
struct Context<'s, T> {
    signature: &'s Signature,
    vars: Vec<(Binder, T)>,
}

impl<'s, T: Clone> Context<'s, T> {
    fn var(&self, var: VarId) -> Checked<T> {
        let entry = self.vars.iter().rfind(|entry| entry.0 == Some(var));
        entry.map(|entry| entry.1.clone()).ok_or(Violation::Var)
    }

    /// Checks something in `Γ, x : ty`.
    fn with<R>(&mut self, x: Binder, ty: T, inside: impl FnOnce(&mut Self) -> R) -> R {
        self.vars.push((x, ty));
        let result = inside(self);
        self.vars.pop();
        result
    }

    /// `op : A -> B`.
    fn operation(&self, op: OperationId) -> Checked<&'s (Type, Type)> {
        annotation(&self.signature.operations[op].annotation)
    }
}

fn annotation<T>(annotation: &Option<T>) -> Checked<&T> {
    annotation.as_ref().ok_or(Violation::NoRule)
}

fn variable(pattern: &Pattern) -> Checked<Binder> {
    match pattern {
        Pattern::Bind(binder) => Ok(*binder),
        _ => Err(Violation::NoRule),
    }
}

/// The parts of `0 -> c1 | succ x -> c2`.
fn natural_arms(arms: &[(Pattern, Term)]) -> Checked<(&Term, Binder, &Term)> {
    match arms {
        [(Pattern::Data(Data::Nat(0)), c1), (Pattern::Succ(x), c2)] => Ok((c1, variable(x)?, c2)),
        _ => Err(Violation::NoRule),
    }
}
