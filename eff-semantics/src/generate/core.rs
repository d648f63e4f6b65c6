//! Annotated terms of core Eff, made by reading the typing rules from the conclusion upwards.

use super::{Choices, Feature, Features};
use crate::data::{Data, InstanceId};
use crate::shared::Shared;
use crate::terms::{
    Abstraction, Call, Computation, Declaration, Dirt, Dirty, Expression, Fixed, Handler, Known,
    Notation, Operation, OperationCase, OperationId, Pattern, Printer, Recursive, Region,
    Signature, Term, Type, TypeId, VarId,
};

/// A closed computation. Unless it is a mutant, it has the type `ty`.
pub struct Core {
    pub signature: Signature,
    pub term: Term,
    pub ty: Dirty,
    pub features: Features,
}

impl Core {
    /// A program that checks if and only if the compiler gives the term its type.
    pub fn source(&self, notation: Notation) -> String {
        let printer = || Printer::new(&self.signature, notation);
        let (term, ty) = (printer().print(&self.term), printer().print_dirty(&self.ty));
        format!("{}let main () = ({term} : {ty})\n", printer().declarations())
    }
}

pub fn generate(choices: &mut Choices) -> Core {
    let mutant = choices.one_in(3);
    let (signature, features) = (signature(), Features::default());
    let mut generator = Generator {
        choices,
        signature,
        scope: Vec::new(),
        features,
        mutant,
        handlers: 0,
        called: None,
    };
    let ty = [Type::Nat, Type::Bool][generator.choices.below(2)].clone().dirty(generator.dirt());
    let term = generator.under_wide_regions(&ty);
    Core { signature: generator.signature, term, ty, features: generator.features }
}

/// Effects with two instances, an exception, and one whose signature is circular and higher-order.
pub fn signature() -> Signature {
    let mut signature = Signature::default();
    let (coins, toss) = (Region::from([InstanceId(0), InstanceId(1)]), OperationId(0));
    let (knot, tie) = (InstanceId(5), OperationId(4));
    let thunk = |result: Type, call| Type::function(Type::Unit, result.dirty(Dirt::from([call])));
    let mut declare = |name: &str, instances: &[&str], operations: Vec<(&str, Type, Type)>| {
        let effect = signature.types.push(Declaration { name: name.into(), fields: Vec::new() });
        for &instance in instances {
            signature.instances.push(Fixed { name: signature.vars.push(instance.into()), effect });
        }
        for (name, a, b) in operations {
            signature.operations.push(Operation {
                name: name.into(),
                effect,
                annotation: Some((a, b)),
            });
        }
    };
    declare("coin", &["penny", "dime"], vec![("toss", Type::Unit, Type::Bool)]);
    declare(
        "cell",
        &["i", "j"],
        vec![("get", Type::Unit, Type::Nat), ("set", Type::Nat, Type::Unit)],
    );
    declare("exit", &["out"], vec![("quit", Type::Nat, Type::Empty)]);
    let pick = ("pick", thunk(Type::Bool, (InstanceId(0), toss)), Type::Effect(TypeId(0), coins));
    declare("knot", &["knot"], vec![("tie", Type::Unit, thunk(Type::Nat, (knot, tie))), pick]);
    signature
}

struct Generator<'c> {
    choices: &'c mut Choices,
    signature: Signature,
    scope: Vec<(VarId, Type)>,
    features: Features,
    /// Whether it may ignore a premise about regions or dirt.
    mutant: bool,
    /// How many handlers are around the term in progress.
    handlers: usize,
    /// The region of the first call.
    called: Option<Region>,
}

impl Generator<'_> {
    /// Whether to ignore a premise here, which a mutant does once in `odds` times.
    fn mutate(&mut self, odds: u32) -> bool {
        let mutate = self.mutant && self.choices.one_in(odds);
        self.features.note(mutate, Feature::Mutation);
        mutate
    }

    fn nest<R>(&mut self, share: f32, part: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.scope.len();
        self.choices.enter(share);
        let result = part(self);
        self.choices.leave();
        self.scope.truncate(outer);
        result
    }

    /// A variable that is in scope until the subterm in progress ends.
    fn bind(&mut self, ty: Type) -> VarId {
        let var = self.signature.vars.push(format!("x{}", self.signature.vars.len()));
        self.scope.push((var, ty));
        var
    }

    fn var(&mut self, suits: impl Fn(&Type) -> bool) -> Option<(VarId, Type)> {
        let suitable = self.scope.iter().filter(|(_, ty)| suits(ty)).collect();
        self.choices.recent(suitable).cloned()
    }

    /// `(fun u : E^{i, j} -> c) i` for some effects `E`. Only such a variable has a wide region.
    fn under_wide_regions(&mut self, c: &Dirty) -> Term {
        let mut parameters = Vec::new();
        for effect in 0..2 {
            if self.choices.one_in(3) {
                let wide = Type::Effect(
                    TypeId(effect),
                    Region::from([0, 1].map(|i| InstanceId(2 * effect + i))),
                );
                parameters.push((self.expression(&wide, 0.0), self.bind(wide.clone()), wide));
            }
        }
        parameters.into_iter().rfold(self.computation(c, 0.7), |body, (instance, u, wide)| {
            Term::apply(Expression::function(Some(u), Some(wide), body), instance)
        })
    }

    fn operations(&self) -> Vec<(InstanceId, OperationId)> {
        let Signature { instances, operations, .. } = &self.signature;
        let all = instances.ids().flat_map(|i| operations.ids().map(move |op| (i, op)));
        all.filter(|(i, op)| instances[*i].effect == operations[*op].effect).collect()
    }

    fn dirt(&mut self) -> Dirt {
        let all = self.operations();
        self.nest(1.0, |g| {
            (0..g.choices.below(5)).map(|_| all[g.choices.below(all.len())]).collect()
        })
    }

    /// A type with values, whose functions tend to be callable under `dirt`.
    fn ty(&mut self, dirt: &Dirt, share: f32) -> Type {
        self.nest(share, |g| match g.choices.grow(&[4, 2, 1, 3, 4, 1]) {
            0 => Type::Nat,
            1 => Type::Bool,
            2 => Type::Unit,
            3 => {
                let (effect, which) = (g.choices.below(2) as u32, g.choices.below(4).min(2));
                let region =
                    [&[0][..], &[1], &[0, 1]][which].iter().map(|i| InstanceId(2 * effect + i));
                Type::Effect(TypeId(effect), region.collect())
            }
            4 => {
                let latent = if g.choices.one_in(3) { g.dirt() } else { dirt.clone() };
                Type::function(g.ty(dirt, 0.1), g.ty(dirt, 0.1).dirty(latent))
            }
            _ => Type::handler(
                g.ty(dirt, 0.1).dirty(dirt | &g.dirt()),
                g.ty(dirt, 0.1).dirty(dirt.clone()),
            ),
        })
    }

    fn expression(&mut self, ty: &Type, share: f32) -> Expression {
        self.nest(share, |g| {
            let loose = g.mutate(30);
            let suits =
                |found: &Type| found.is_subtype(ty) || loose && found.skeleton() == ty.skeleton();
            if (*ty == Type::Empty || !g.choices.one_in(3))
                && let Some((var, found)) = g.var(suits)
            {
                g.features.note(matches!(found, Type::Handler(_)), Feature::HandlerValue);
                let var = Expression::Var(var);
                return if *ty == Type::Nat && g.choices.one_in(3) { var.succ() } else { var };
            }
            match ty {
                Type::Bool => Data::Bool(g.choices.one_in(2)).into(),
                Type::Nat => Data::Nat(g.choices.below(4) as u64).into(),
                Type::Unit => Expression::UNIT,
                Type::Empty => unreachable!("`empty` is asked for only when a variable has it"),
                Type::Effect(_, region) => {
                    let id =
                        region.iter().nth(g.choices.below(region.len())).expect("below the length");
                    Data::fixed(*id, &g.signature).into()
                }
                Type::Function(f) => {
                    let Abstraction { var, body } = g.abstraction(&f.0, &f.1, 1.0);
                    Expression::function(var, Some(f.0.clone()), body)
                }
                Type::Handler(h) => g.handler(&h.0, &h.1),
            }
        })
    }

    fn abstraction(&mut self, a: &Type, c: &Dirty, share: f32) -> Abstraction {
        self.nest(share, |g| Abstraction {
            var: Some(g.bind(a.clone())),
            body: g.computation(c, 1.0),
        })
    }

    fn handler(&mut self, ingoing: &Dirty, outgoing: &Dirty) -> Expression {
        self.features.insert(Feature::Handler);
        let mut operations: Vec<_> =
            ingoing.dirt.difference(&outgoing.dirt).map(|call| (*call, true)).collect();
        if self.choices.grow(&[2, 1]) == 1 {
            let all = self.operations();
            operations.insert(0, (all[self.choices.below(all.len())], false));
        }
        let value = self.abstraction(&ingoing.ty, outgoing, 0.3);
        let mut cases = Vec::new();
        for ((id, operation), needed) in operations {
            if !self.mutate(20) {
                let exact = needed && !self.mutate(3);
                cases.push(self.nest(0.3, |g| g.case(id, operation, exact, outgoing)));
            }
        }
        let annotation = Some((ingoing.ty.clone(), outgoing.clone()));
        let handler = Handler { annotation, value, cases, finally: None, known: Known::default() };
        Expression::Handler(Shared::new(handler))
    }

    /// A case for `id#operation`. Only if it is `exact` is its region sure to be `id` alone.
    fn case(
        &mut self,
        id: InstanceId,
        operation: OperationId,
        exact: bool,
        outgoing: &Dirty,
    ) -> OperationCase {
        let effect = self.signature.instances[id].effect;
        let all = self.signature.instances.iter().filter(|(_, fixed)| fixed.effect == effect);
        let region = all.map(|(other, _)| other).filter(|other| !exact || *other == id).collect();
        let instance = self.expression(&Type::Effect(effect, region), 0.0);
        let (a, b) = self.signature.operations[operation].annotation.clone().expect("annotated");
        let x = self.bind(a);
        let k = self.bind(Type::function(b.clone(), outgoing.clone()));
        let resume = |g: &mut Self| Term::apply(Expression::Var(k), g.expression(&b, 0.3));
        let resumes = u32::from(b != Type::Empty);
        let style = self.choices.weighted(&[2, 3 * resumes, 2 * resumes, 2 * resumes, resumes]);
        let styles =
            [Feature::Dropped, Feature::TailResumed, Feature::ResumedInside, Feature::ResumedTwice];
        self.features.insert(styles.get(style).copied().unwrap_or(Feature::Stored));
        if style == 0 {
            self.scope.pop();
        }
        let body = match style {
            0 => self.computation(outgoing, 1.0),
            1 => resume(self),
            2 => Term::new(Computation::Let(
                resume(self),
                self.abstraction(&outgoing.ty, outgoing, 1.0),
            )),
            3 => {
                let (first, result) = (resume(self), self.bind(outgoing.ty.clone()));
                let second =
                    Computation::Let(resume(self), self.abstraction(&outgoing.ty, outgoing, 1.0));
                Term::bind(Some(result), first, Term::new(second))
            }
            _ => {
                let later = Expression::function(None, Some(Type::Unit), resume(self));
                let thunk = Type::function(Type::Unit, outgoing.clone());
                Term::new(Computation::Let(
                    Term::val(later),
                    self.abstraction(&thunk, outgoing, 1.0),
                ))
            }
        };
        let parameter = Pattern::Bind(Some(x));
        OperationCase { place: None, instance, operation, parameter, continuation: Some(k), body }
    }

    fn computation(&mut self, c: &Dirty, share: f32) -> Term {
        self.nest(share, |g| {
            let term = match g.choices.grow(&[1, 4, 10, 10, 6, 2, 2, 1, 2, 1]) {
                0 => None,
                1 => {
                    let first = g.ty(&c.dirt, 1.0).dirty(c.dirt.clone());
                    Some(Computation::Let(
                        g.computation(&first, 0.4),
                        g.abstraction(&first.ty, c, 0.7),
                    ))
                }
                2 => g.call(c),
                3 => g.elimination(c),
                4 => Some(g.with(c)),
                5 => {
                    g.features.insert(Feature::StatePassing);
                    let stateful = Type::function(Type::Nat, c.clone());
                    let handled = Term::new(g.with(&stateful.clone().dirty(c.dirt.clone())));
                    let (state, f) = (g.expression(&Type::Nat, 0.0), g.bind(stateful));
                    let body = Term::apply(Expression::Var(f), state);
                    Some(Computation::Let(handled, Abstraction { var: Some(f), body }))
                }
                6 => Some(Computation::If(
                    g.expression(&Type::Bool, 0.0),
                    g.computation(c, 0.5),
                    g.computation(c, 0.5),
                )),
                7 => {
                    g.features.insert(Feature::Match);
                    let subject = g.expression(&Type::Nat, 0.0);
                    Some(natural(subject, g.computation(c, 0.5), g.abstraction(&Type::Nat, c, 0.5)))
                }
                8 => Some(g.recursion(c)),
                _ => g
                    .var(|ty| *ty == Type::Empty)
                    .map(|(x, _)| Computation::Absurd(Expression::Var(x), Some(c.clone()))),
            };
            term.map_or_else(|| Term::val(g.expression(&c.ty, 0.7)), Term::new)
        })
    }

    fn with(&mut self, c: &Dirty) -> Computation {
        let ingoing = self.ty(&c.dirt, 0.2).dirty(&c.dirt | &self.dirt());
        let handler = self.expression(&Type::handler(ingoing.clone(), c.clone()), 0.8);
        self.features.note(self.handlers > 0, Feature::NestedHandlers);
        self.handlers += 1;
        let body = self.computation(&ingoing, 0.7);
        self.handlers -= 1;
        Computation::With(handler, body)
    }

    fn call(&mut self, c: &Dirty) -> Option<Computation> {
        let allowed =
            if self.mutate(15) { self.operations() } else { c.dirt.iter().copied().collect() };
        if allowed.is_empty() {
            return Some(self.with(c));
        }
        let operation = allowed[self.choices.below(allowed.len())].1;
        let region: Region =
            allowed.iter().filter(|call| call.1 == operation).map(|call| call.0).collect();
        let first = self.called.get_or_insert_with(|| region.clone()).clone();
        self.features.note(first.is_disjoint(&region), Feature::SeveralInstances);
        self.features.note(region.len() > 1, Feature::WideRegion);
        let Operation { effect, annotation, .. } = self.signature.operations[operation].clone();
        let (a, b) = annotation?;
        let (instance, parameter) =
            (self.expression(&Type::Effect(effect, region), 0.0), self.expression(&a, 0.2));
        let continuation = self.abstraction(&b, c, 0.8);
        Some(if self.choices.one_in(2) {
            let generic = Expression::Generic(Shared::new(instance), operation);
            Computation::Let(Term::apply(generic, parameter), continuation)
        } else {
            Computation::Call(Call { instance, operation, parameter, continuation })
        })
    }

    /// Uses a function or a handler that is in scope, and goes on with its result.
    fn elimination(&mut self, c: &Dirty) -> Option<Computation> {
        let loose = self.mutate(8);
        let usable = |ty: &Type| match ty {
            Type::Function(f) => f.0 != Type::Empty && (loose || f.1.dirt.is_subset(&c.dirt)),
            Type::Handler(h) => loose || h.1.dirt.is_subset(&c.dirt),
            _ => false,
        };
        let (first, result) = match self.var(usable) {
            Some((f, Type::Function(ty))) => {
                (Term::apply(Expression::Var(f), self.expression(&ty.0, 0.3)), ty.1.clone())
            }
            Some((h, Type::Handler(ty))) => {
                self.features.insert(Feature::HandlerValue);
                (Term::with(Expression::Var(h), self.computation(&ty.0, 0.5)), ty.1.clone())
            }
            _ => return self.call(c),
        };
        Some(Computation::Let(first, self.abstraction(&result.ty, c, 0.7)))
    }

    /// Recursion on a natural. Now and then the function may call itself freely, and so diverge.
    fn recursion(&mut self, c: &Dirty) -> Computation {
        self.features.insert(Feature::Recursion);
        let result = self.ty(&c.dirt, 0.1).dirty(c.dirt.clone());
        let ty = Type::function(Type::Nat, result.clone());
        let name = self.bind(ty.clone());
        let free = self.choices.one_in(8);
        if !free {
            self.scope.pop();
        }
        let abstraction = self.nest(0.4, |g| {
            let (n, zero, less) =
                (g.bind(Type::Nat), g.computation(&result, 0.5), g.bind(Type::Nat));
            let again = Term::apply(Expression::Var(name), Expression::Var(less));
            let again = Term::val(Expression::function(None, Some(Type::Unit), again));
            let step = g.abstraction(&Type::function(Type::Unit, result.clone()), &result, 1.0);
            let step =
                Abstraction { var: Some(less), body: Term::new(Computation::Let(again, step)) };
            Abstraction { var: Some(n), body: Term::new(natural(Expression::Var(n), zero, step)) }
        });
        self.scope.push((name, ty));
        let function = Recursive { name, annotation: Some((Type::Nat, result)), abstraction };
        Computation::LetRec(std::iter::once(function).collect(), self.computation(c, 0.7))
    }
}

/// `match e with 0 -> zero | succ x -> successor`.
fn natural(e: Expression, zero: Term, Abstraction { var, body }: Abstraction) -> Computation {
    let arms =
        vec![(Data::Nat(0).into(), zero), (Pattern::Succ(Box::new(Pattern::Bind(var))), body)];
    Computation::Match(e, arms, None)
}
