//! The typing rules (Figure 1).
//!
//! Annotations give each term a least type, which is what these functions return. So `SubExpr` and
//! `SubComp` appear as a test of subtyping wherever a rule needs two types to be the same.

use super::context::{Checked, Context, Violation, annotation, natural_arms, require, variable};
use crate::data::Data;
use crate::shared::deep;
use crate::terms::{
    Abstraction, Computation, Dirt, Dirty, Expression, Handler, OperationCase, OperationId, Region,
    Signature, Type,
};

/// The least `C` such that `⊢ c : C`.
pub fn type_of(c: &Computation, signature: &Signature) -> Result<Dirty, Violation> {
    Context::<Type> { signature, vars: Vec::new() }.computation(c)
}

impl Context<'_, Type> {
    /// `Γ ⊢ e : A`.
    fn expression(&mut self, e: &Expression) -> Checked<Type> {
        match e {
            // Var
            Expression::Var(x) => self.var(*x),
            // True, False, Zero, Unit
            Expression::Data(Data::Bool(_)) => Ok(Type::Bool),
            Expression::Data(Data::Nat(_)) => Ok(Type::Nat),
            Expression::Data(Data::Unit) => Ok(Type::Unit),
            // Succ
            Expression::Succ(e) => self.expect(e, &Type::Nat, Violation::Succ).map(|()| Type::Nat),
            // Fun
            Expression::Function(f) => {
                let a = annotation(&f.parameter)?;
                Ok(Type::function(a.clone(), self.abstraction(&f.abstraction, a)?))
            }
            // Inst
            Expression::Data(Data::Instance(instance)) => {
                let fixed = self.signature.instances.get(instance.id).ok_or(Violation::Inst)?;
                Ok(Type::Effect(fixed.effect, Region::from([instance.id])))
            }
            // Hand
            Expression::Handler(h) => self.handler(h),
            // Fun, Op and Val, on what a generic effect is short for
            Expression::Generic(e, op) => {
                let (a, b) = self.operation(*op)?;
                Ok(Type::function(
                    a.clone(),
                    b.clone().dirty(self.operations(e, *op, Violation::Op)?),
                ))
            }
            Expression::Data(_) | Expression::Closed(_) => Err(Violation::NoRule),
        }
    }

    fn handler(&mut self, h: &Handler) -> Checked<Type> {
        require(h.finally.is_none(), Violation::NoRule)?;
        let (a, outgoing) = annotation(&h.annotation)?;
        require(self.abstraction(&h.value, a)?.is_subtype(outgoing), Violation::Hand)?;
        let handled = self.cases(&h.cases, outgoing)?;
        Ok(Type::handler(a.clone().dirty(&handled | &outgoing.dirt), outgoing.clone()))
    }

    /// The greatest `Δ` such that `Γ ⊢ ocs : C / Δ`.
    fn cases(&mut self, cases: &[OperationCase], outgoing: &Dirty) -> Checked<Dirt> {
        // OpCases-Nil
        let Some((case, rest)) = cases.split_first() else { return Ok(Dirt::new()) };
        // OpCases-Cons
        let operations = self.operations(&case.instance, case.operation, Violation::OpCasesCons)?;
        let (a, b) = self.operation(case.operation)?;
        let k = Type::function(b.clone(), outgoing.clone());
        let body = self.with(variable(&case.parameter)?, a.clone(), |this| {
            this.with(case.continuation, k, |this| this.computation(&case.body))
        })?;
        require(body.is_subtype(outgoing), Violation::OpCasesCons)?;
        let mut handled = self.cases(rest, outgoing)?;
        if operations.len() == 1 {
            handled.extend(operations);
        }
        Ok(handled)
    }

    /// `Γ ⊢ c : C`.
    fn computation(&mut self, c: &Computation) -> Checked<Dirty> {
        deep(|| match c {
            // IfThenElse
            Computation::If(e, c1, c2) => {
                self.expect(e, &Type::Bool, Violation::IfThenElse)?;
                self.computation(c1)?.join(&self.computation(c2)?).ok_or(Violation::IfThenElse)
            }
            // Match
            Computation::Match(e, arms, _) => {
                let (c1, x, c2) = natural_arms(arms)?;
                self.expect(e, &Type::Nat, Violation::Match)?;
                let successor = self.with(x, Type::Nat, |this| this.computation(c2))?;
                self.computation(c1)?.join(&successor).ok_or(Violation::Match)
            }
            // Absurd
            Computation::Absurd(e, ty) => {
                self.expect(e, &Type::Empty, Violation::Absurd)?;
                annotation(ty).cloned()
            }
            // App
            Computation::Apply(e1, e2, _) => {
                let Type::Function(f) = self.expression(e1)? else { return Err(Violation::App) };
                self.expect(e2, &f.0, Violation::App).map(|()| f.1.clone())
            }
            // Val
            Computation::Val(e) => Ok(self.expression(e)?.dirty(Dirt::new())),
            // Op
            Computation::Call(call) => {
                let operations = self.operations(&call.instance, call.operation, Violation::Op)?;
                let (a, b) = self.operation(call.operation)?;
                self.expect(&call.parameter, a, Violation::Op)?;
                let Dirty { ty, dirt } = self.abstraction(&call.continuation, b)?;
                Ok(ty.dirty(&dirt | &operations))
            }
            // Let
            Computation::Let(c1, c2) => {
                let first = self.computation(c1)?;
                let Dirty { ty, dirt } = self.abstraction(c2, &first.ty)?;
                Ok(ty.dirty(&dirt | &first.dirt))
            }
            // LetRec
            Computation::LetRec(group, c2) => {
                let [f] = &group[..] else { return Err(Violation::NoRule) };
                let (a, result) = annotation(&f.annotation)?;
                self.with(Some(f.name), Type::function(a.clone(), result.clone()), |this| {
                    require(
                        this.abstraction(&f.abstraction, a)?.is_subtype(result),
                        Violation::LetRec,
                    )?;
                    this.computation(c2)
                })
            }
            // With
            Computation::With(e, c) => {
                let Type::Handler(h) = self.expression(e)? else { return Err(Violation::With) };
                require(self.computation(c)?.is_subtype(&h.0), Violation::With)?;
                Ok(h.1.clone())
            }
            Computation::Primitive(..) | Computation::New(_) => Err(Violation::NoRule),
        })
    }

    fn abstraction(&mut self, Abstraction { var, body }: &Abstraction, a: &Type) -> Checked<Dirty> {
        self.with(*var, a.clone(), |this| this.computation(body))
    }

    fn expect(&mut self, e: &Expression, a: &Type, rule: Violation) -> Checked<()> {
        require(self.expression(e)?.is_subtype(a), rule)
    }

    /// `R#op`, where `Γ ⊢ e : E^R` and `op` belongs to `E`.
    fn operations(&mut self, e: &Expression, op: OperationId, rule: Violation) -> Checked<Dirt> {
        match self.expression(e)? {
            Type::Effect(effect, region) if effect == self.signature.operations[op].effect => {
                Ok(region.into_iter().map(|instance| (instance, op)).collect())
            }
            _ => Err(rule),
        }
    }
}
