//! The denotational semantics (section 5.3). A computation means a tree of operations whose
//! branches are Rust functions, so it unfolds only where it is looked at. Running out of fuel
//! stands for bottom, and `?` makes a map strict.

use std::rc::Rc;

use super::environment::{Environment, Globals};
use super::pattern::select;
use super::primitive::primitive;
use super::semantics::{Outcome, Semantics};
use super::world::{Stop, World, find_case};
use crate::data::{Data, Value, View};
use crate::shared::{Shared, deep};
use crate::terms::{Abstraction, Computation, Expression, Handler, Recursive, Term, VarId};

/// An element of the predomain of a pure type.
#[derive(Clone)]
pub enum Element<'t> {
    Data(Data<Element<'t>>),
    Function(Map<'t, Element<'t>>),
    Handler(Map<'t, Tree<'t>>),
}

/// An element of a computation domain (section 5.1), other than bottom.
pub type Tree<'t> = Outcome<Element<'t>, Branches<'t>>;

/// The subtrees of an operation, one for each answer: `κ`.
#[derive(Clone)]
pub struct Branches<'t>(Map<'t, Element<'t>>);

/// A continuous map into a computation domain.
pub type Map<'t, A> = Shared<dyn Fn(A, &mut World) -> Result<Tree<'t>, Stop> + 't>;

fn map<'t, A>(body: impl Fn(A, &mut World) -> Result<Tree<'t>, Stop> + 't) -> Map<'t, A> {
    let metered = move |argument, world: &mut World| {
        world.burn()?;
        deep(|| body(argument, world))
    };
    Shared::from(Rc::new(metered) as Rc<dyn Fn(A, &mut World) -> Result<Tree<'t>, Stop>>)
}

/// An environment, `η`, and so the meaning of terms in it.
#[derive(Clone)]
pub struct Denotation<'t> {
    globals: Rc<Globals<Element<'t>>>,
    locals: Environment<Element<'t>>,
}

impl<'t> Denotation<'t> {
    /// `⟦e⟧η`.
    fn expression(&self, e: &'t Expression) -> Element<'t> {
        match e {
            Expression::Var(x) => self.locals.get(*x, &self.globals).clone(),
            Expression::Data(data) | Expression::Closed(data) => {
                data.map(|e| deep(|| self.expression(e))).into()
            }
            Expression::Succ(e) => match self.expression(e) {
                Element::Data(Data::Nat(n)) => Data::Nat(n.saturating_add(1)).into(),
                ill_typed => ill_typed,
            },
            Expression::Function(f) => Element::Function(self.abstraction(&f.abstraction)),
            Expression::Generic(e, operation) => {
                let (instance, operation) = (self.expression(e), *operation);
                Element::Function(map(move |parameter, _| {
                    let continuation = Branches(map(|y, _| Ok(Tree::Value(y))));
                    Ok(Tree::Call {
                        instance: instance.clone(),
                        operation,
                        parameter,
                        continuation,
                    })
                }))
            }
            Expression::Handler(h) => {
                let eta = self.clone();
                Element::Handler(map(move |tree, world| {
                    let handled = eta.handle(h, tree, world)?;
                    match &h.finally {
                        Some(finally) => lift(eta.abstraction(finally), handled, world),
                        None => Ok(handled),
                    }
                }))
            }
        }
    }

    /// `λa. ⟦c⟧(η, a)`.
    fn abstraction(&self, Abstraction { var, body }: &'t Abstraction) -> Map<'t, Element<'t>> {
        let eta = self.clone();
        map(move |a, world| eta.extend(|locals| locals.bind(*var, a)).computation(body, world))
    }

    /// `⟦c⟧η`.
    fn computation(&self, c: &'t Computation, world: &mut World) -> Result<Tree<'t>, Stop> {
        const ILL_TYPED: Stop = Stop::Stuck("a term has no denotation");
        deep(|| match c {
            Computation::Val(e) => Ok(Tree::Value(self.expression(e))),
            Computation::Call(call) => Ok(Tree::Call {
                instance: self.expression(&call.instance),
                operation: call.operation,
                parameter: self.expression(&call.parameter),
                continuation: Branches(self.abstraction(&call.continuation)),
            }),
            Computation::With(e, c) => match self.expression(e) {
                Element::Handler(h) => h(self.computation(c, world)?, world),
                _ => Err(ILL_TYPED),
            },
            Computation::If(e, c1, c2) => match self.expression(e) {
                Element::Data(Data::Bool(true)) => self.computation(c1, world),
                Element::Data(Data::Bool(false)) => self.computation(c2, world),
                _ => Err(ILL_TYPED),
            },
            Computation::Absurd(..) => Err(ILL_TYPED),
            Computation::Apply(e1, e2, _) => {
                self.apply(&self.expression(e1), self.expression(e2), world)
            }
            Computation::Match(e, arms, place) => {
                let a = self.expression(e);
                let (pattern, c) = select(arms, &a, *place)?;
                self.extend(|locals| locals.bind_pattern(pattern, &a)).computation(c, world)
            }
            Computation::Let(c1, c2) => {
                lift(self.abstraction(c2), self.computation(c1, world)?, world)
            }
            Computation::LetRec(group, c2) => self.fix(group).computation(c2, world),
            Computation::Primitive(p, es, place) => {
                let arguments: Vec<_> = es.iter().map(|e| self.expression(e)).collect();
                primitive(*p, &arguments, *place, world).map(Tree::Value)
            }
            Computation::New(new) => {
                let resource = new.resource.as_ref().map(|parts| parts.map(|e| self.expression(e)));
                world.fresh_instance(new, resource).map(Tree::Value)
            }
        })
    }

    /// `h(η)`, by recursion on the tree.
    fn handle(&self, h: &'t Handler, tree: Tree<'t>, world: &mut World) -> Result<Tree<'t>, Stop> {
        match tree {
            Tree::Value(a) => self.abstraction(&h.value)(a, world),
            Tree::Call { instance, operation, parameter, continuation: Branches(kappa) } => {
                let eta = self.clone();
                let kappa = map(move |b, world| eta.handle(h, kappa(b, world)?, world));
                let instances: Vec<_> =
                    h.cases.iter().map(|c| self.expression(&c.instance)).collect();
                match find_case(h.cases.iter().zip(&instances), (&instance, operation, &parameter))?
                {
                    Some(case) => self
                        .extend(|locals| locals.bind_pattern(&case.parameter, &parameter))
                        .extend(|locals| locals.bind(case.continuation, Element::Function(kappa)))
                        .computation(&case.body, world),
                    None => Ok(Tree::Call {
                        instance,
                        operation,
                        parameter,
                        continuation: Branches(kappa),
                    }),
                }
            }
        }
    }

    /// `(η, g)`, where `g` is the least fixed point: each call unfolds it once more.
    fn fix(&self, group: &'t [Recursive]) -> Self {
        group.iter().fold(self.clone(), |extended, function| {
            let eta = self.clone();
            let g =
                map(move |a, world| eta.fix(group).abstraction(&function.abstraction)(a, world));
            extended.extend(|locals| locals.bind(Some(function.name), Element::Function(g)))
        })
    }

    fn extend(
        &self,
        bind: impl FnOnce(Environment<Element<'t>>) -> Environment<Element<'t>>,
    ) -> Self {
        Self { globals: self.globals.clone(), locals: bind(self.locals.clone()) }
    }
}

/// The lifting `f†` of a map on values to one on trees.
fn lift<'t>(f: Map<'t, Element<'t>>, tree: Tree<'t>, world: &mut World) -> Result<Tree<'t>, Stop> {
    match tree {
        Tree::Value(x) => f(x, world),
        Tree::Call { instance, operation, parameter, continuation: Branches(kappa) } => {
            let continuation =
                Branches(map(move |b, world| lift(f.clone(), kappa(b, world)?, world)));
            Ok(Tree::Call { instance, operation, parameter, continuation })
        }
    }
}

impl Default for Denotation<'_> {
    fn default() -> Self {
        Self { globals: Rc::default(), locals: Environment::EMPTY }
    }
}

impl<'t> Semantics<'t> for Denotation<'t> {
    type Value = Element<'t>;
    type Continuation = Branches<'t>;

    fn define(&mut self, var: VarId, value: Element<'t>) {
        Rc::make_mut(&mut self.globals).define(var, value);
    }

    fn evaluate(&self, term: &'t Term, world: &mut World) -> Result<Tree<'t>, Stop> {
        self.computation(term, world)
    }

    fn apply(&self, f: &Element<'t>, a: Element<'t>, world: &mut World) -> Result<Tree<'t>, Stop> {
        match f {
            Element::Function(f) => f(a, world),
            _ => Err(Stop::Stuck("what is applied denotes no function")),
        }
    }

    fn resume(
        &self,
        k: &Branches<'t>,
        b: Element<'t>,
        world: &mut World,
    ) -> Result<Tree<'t>, Stop> {
        k.0(b, world)
    }
}

impl From<Data<Self>> for Element<'_> {
    fn from(data: Data<Self>) -> Self {
        Self::Data(data)
    }
}

impl Value for Element<'_> {
    fn view(&self) -> View<'_, Self> {
        match self {
            Self::Data(data) => View::Data(data),
            Self::Function(_) => View::Function,
            Self::Handler(_) => View::Handler,
        }
    }
}
