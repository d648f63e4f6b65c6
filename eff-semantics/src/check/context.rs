//! What the two checkers have in common: contexts, and premises that fail.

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

pub type Checked<T> = Result<T, Violation>;

pub fn require(premise: bool, rule: Violation) -> Checked<()> {
    if premise { Ok(()) } else { Err(rule) }
}

/// `Γ`, which gives variables types of the kind `T`.
pub struct Context<'s, T> {
    pub signature: &'s Signature,
    pub vars: Vec<(Binder, T)>,
}

impl<'s, T: Clone> Context<'s, T> {
    pub fn var(&self, var: VarId) -> Checked<T> {
        let entry = self.vars.iter().rfind(|entry| entry.0 == Some(var));
        entry.map(|entry| entry.1.clone()).ok_or(Violation::Var)
    }

    /// Checks something in `Γ, x : ty`.
    pub fn with<R>(&mut self, x: Binder, ty: T, inside: impl FnOnce(&mut Self) -> R) -> R {
        self.vars.push((x, ty));
        let result = inside(self);
        self.vars.pop();
        result
    }

    /// `op : A -> B`.
    pub fn operation(&self, op: OperationId) -> Checked<&'s (Type, Type)> {
        annotation(&self.signature.operations[op].annotation)
    }
}

pub fn annotation<T>(annotation: &Option<T>) -> Checked<&T> {
    annotation.as_ref().ok_or(Violation::NoRule)
}

pub fn variable(pattern: &Pattern) -> Checked<Binder> {
    match pattern {
        Pattern::Bind(binder) => Ok(*binder),
        _ => Err(Violation::NoRule),
    }
}

/// The parts of `0 -> c1 | succ x -> c2`.
pub fn natural_arms(arms: &[(Pattern, Term)]) -> Checked<(&Term, Binder, &Term)> {
    match arms {
        [(Pattern::Data(Data::Nat(0)), c1), (Pattern::Succ(x), c2)] => Ok((c1, variable(x)?, c2)),
        _ => Err(Violation::NoRule),
    }
}
