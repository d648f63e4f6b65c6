//! Skeletal types (section 4.3): typing without regions, dirt or subsumption.

use std::rc::Rc;

use super::context::{Checked, Context, Violation, annotation, natural_arms, require, variable};
use crate::data::Data;
use crate::shared::deep;
use crate::terms::{Abstraction, Computation, Expression, OperationId, Signature, Type, TypeId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Skeleton {
    Bool,
    Nat,
    Unit,
    Empty,
    Function(Rc<[Skeleton; 2]>),
    Effect(TypeId),
    Handler(Rc<[Skeleton; 2]>),
}

impl Type {
    /// `A^s`.
    pub fn skeleton(&self) -> Skeleton {
        match self {
            Self::Bool => Skeleton::Bool,
            Self::Nat => Skeleton::Nat,
            Self::Unit => Skeleton::Unit,
            Self::Empty => Skeleton::Empty,
            Self::Function(f) => function(f.0.skeleton(), f.1.ty.skeleton()),
            Self::Effect(effect, _) => Skeleton::Effect(*effect),
            Self::Handler(h) => Skeleton::Handler(Rc::new([h.0.ty.skeleton(), h.1.ty.skeleton()])),
        }
    }
}

/// The one `S` such that `⊢ c : S`.
pub fn skeleton_of(c: &Computation, signature: &Signature) -> Result<Skeleton, Violation> {
    Context::<Skeleton> { signature, vars: Vec::new() }.computation(c)
}

fn function(parameter: Skeleton, result: Skeleton) -> Skeleton {
    Skeleton::Function(Rc::new([parameter, result]))
}

impl Context<'_, Skeleton> {
    fn expression(&mut self, e: &Expression) -> Checked<Skeleton> {
        Ok(match e {
            Expression::Var(x) => self.var(*x)?,
            Expression::Data(Data::Unit) => Skeleton::Unit,
            Expression::Data(Data::Bool(_)) => Skeleton::Bool,
            Expression::Data(Data::Nat(_)) => Skeleton::Nat,
            Expression::Succ(e) => same(self.expression(e)?, &Skeleton::Nat, Violation::Succ)?,
            Expression::Function(f) => {
                let s = annotation(&f.parameter)?.skeleton();
                function(s.clone(), self.abstraction(&f.abstraction, s)?)
            }
            // Inst'
            Expression::Data(Data::Instance(instance)) => Skeleton::Effect(
                self.signature.instances.get(instance.id).ok_or(Violation::Inst)?.effect,
            ),
            // Hand', OpCases-Nil' and OpCases-Cons'
            Expression::Handler(h) if h.finally.is_none() => {
                let (a, outgoing) = annotation(&h.annotation)?;
                let s = outgoing.ty.skeleton();
                same(self.abstraction(&h.value, a.skeleton())?, &s, Violation::Hand)?;
                for case in &h.cases {
                    let [a, b] =
                        self.call(&case.instance, case.operation, Violation::OpCasesCons)?;
                    let k = Abstraction { var: case.continuation, body: case.body.clone() };
                    let x = variable(&case.parameter)?;
                    let body =
                        self.with(x, a, |this| this.abstraction(&k, function(b, s.clone())))?;
                    same(body, &s, Violation::OpCasesCons)?;
                }
                Skeleton::Handler(Rc::new([a.skeleton(), s]))
            }
            Expression::Generic(e, op) => {
                Skeleton::Function(Rc::new(self.call(e, *op, Violation::Op)?))
            }
            Expression::Data(_) | Expression::Closed(_) | Expression::Handler(_) => {
                return Err(Violation::NoRule);
            }
        })
    }

    fn computation(&mut self, c: &Computation) -> Checked<Skeleton> {
        deep(|| match c {
            Computation::Val(e) => self.expression(e),
            // Op'
            Computation::Call(call) => {
                let [a, b] = self.call(&call.instance, call.operation, Violation::Op)?;
                same(self.expression(&call.parameter)?, &a, Violation::Op)?;
                self.abstraction(&call.continuation, b)
            }
            Computation::With(e, c) => match (self.expression(e)?, self.computation(c)?) {
                (Skeleton::Handler(h), s) if h[0] == s => Ok(h[1].clone()),
                _ => Err(Violation::With),
            },
            Computation::Apply(e1, e2, _) => match (self.expression(e1)?, self.expression(e2)?) {
                (Skeleton::Function(f), s) if f[0] == s => Ok(f[1].clone()),
                _ => Err(Violation::App),
            },
            Computation::If(e, c1, c2) => {
                same(self.expression(e)?, &Skeleton::Bool, Violation::IfThenElse)?;
                same(self.computation(c1)?, &self.computation(c2)?, Violation::IfThenElse)
            }
            Computation::Match(e, arms, _) => {
                let (c1, x, c2) = natural_arms(arms)?;
                let n = same(self.expression(e)?, &Skeleton::Nat, Violation::Match)?;
                same(
                    self.computation(c1)?,
                    &self.with(x, n, |this| this.computation(c2))?,
                    Violation::Match,
                )
            }
            Computation::Absurd(e, ty) => {
                same(self.expression(e)?, &Skeleton::Empty, Violation::Absurd)?;
                Ok(annotation(ty)?.ty.skeleton())
            }
            Computation::Let(c1, c2) => self.computation(c1).and_then(|s| self.abstraction(c2, s)),
            Computation::LetRec(group, c2) if group.len() == 1 => {
                let (a, result) = annotation(&group[0].annotation)?;
                let (s, t) = (a.skeleton(), result.ty.skeleton());
                self.with(Some(group[0].name), function(s.clone(), t.clone()), |this| {
                    same(this.abstraction(&group[0].abstraction, s)?, &t, Violation::LetRec)?;
                    this.computation(c2)
                })
            }
            _ => Err(Violation::NoRule),
        })
    }

    fn abstraction(&mut self, abstraction: &Abstraction, s: Skeleton) -> Checked<Skeleton> {
        self.with(abstraction.var, s, |this| this.computation(&abstraction.body))
    }

    /// The skeletons of the parameter and the result of `e#op`.
    fn call(&mut self, e: &Expression, op: OperationId, rule: Violation) -> Checked<[Skeleton; 2]> {
        same(self.expression(e)?, &Skeleton::Effect(self.signature.operations[op].effect), rule)?;
        self.operation(op).map(|(a, b)| [a.skeleton(), b.skeleton()])
    }
}

fn same(found: Skeleton, expected: &Skeleton, rule: Violation) -> Checked<Skeleton> {
    require(found == *expected, rule).map(|()| found)
}
