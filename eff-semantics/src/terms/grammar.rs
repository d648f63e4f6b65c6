//! The forms of expressions, computations and patterns.

use std::cell::Cell;

use eff_compiler::source::Span;
use eff_compiler::typed::Primitive;

use crate::data::{Data, Resource, Value, View};
use crate::shared::Shared;
use crate::signature::{Binder, Dirty, OperationId, Signature, Type, TypeId, VarId};

/// Where a term stands in the user's program. The prelude and generated terms are nowhere.
pub type Place = Option<Span>;

#[derive(Clone)]
pub enum Expression {
    Var(VarId),
    /// A constant, an instance, or data made of expressions.
    Data(Data<Expression>),
    /// Data with parts but no free variables, which substitution can pass by however long it is.
    Closed(Data<Expression>),
    /// The paper's `succ`, which takes naturals to be unbounded. Built by [`Expression::succ`].
    Succ(Shared<Expression>),
    Function(Shared<Function>),
    Handler(Shared<Handler>),
    /// The generic effect `e#op`, short for `fun x -> e#op(x; y. val y)`.
    Generic(Shared<Expression>, OperationId),
}

/// `x. c`: a computation under a binder.
#[derive(Clone)]
pub struct Abstraction {
    pub var: Binder,
    pub body: Term,
}

/// `fun x : A -> c`.
pub struct Function {
    pub parameter: Option<Type>,
    pub abstraction: Abstraction,
    pub known: Known,
}

/// `handler val x : A -> c | cases | nil_C`.
pub struct Handler {
    /// `A` and `C`.
    pub annotation: Option<(Type, Dirty)>,
    pub value: Abstraction,
    pub cases: Vec<OperationCase>,
    pub finally: Option<Abstraction>,
    pub known: Known,
}

/// What evaluation has found out about a function or a handler. It is no part of the meaning.
#[derive(Default)]
pub struct Known {
    /// It has no free variables, so substitution can pass it by.
    pub(super) closed: Cell<bool>,
    /// A phrase gave it this name, which a trace prints in its stead.
    pub(super) name: Cell<Option<VarId>>,
}

/// `e#op x k -> c`.
#[derive(Clone)]
pub struct OperationCase {
    pub place: Place,
    pub instance: Expression,
    pub operation: OperationId,
    pub parameter: Pattern,
    pub continuation: Binder,
    pub body: Term,
}

/// A computation, shared between the terms that contain it.
pub type Term = Shared<Computation>;

pub enum Computation {
    Val(Expression),
    Call(Call),
    With(Expression, Term),
    If(Expression, Term, Term),
    Absurd(Expression, Option<Dirty>),
    Apply(Expression, Expression, Place),
    /// The paper's `match` is the one whose patterns are `0` and `succ x`.
    Match(Expression, Vec<(Pattern, Term)>, Place),
    Let(Term, Abstraction),
    LetRec(Shared<[Recursive]>, Term),
    Primitive(Primitive, Vec<Expression>, Place),
    New(New),
}

/// `e1#op(e2; y. c)`.
#[derive(Clone)]
pub struct Call {
    pub instance: Expression,
    pub operation: OperationId,
    pub parameter: Expression,
    pub continuation: Abstraction,
}

/// `f x : A -> C = c`, one function of a `let rec`.
pub struct Recursive {
    pub name: VarId,
    pub annotation: Option<(Type, Dirty)>,
    pub abstraction: Abstraction,
}

/// `new E`, with or without a resource.
pub struct New {
    pub effect: TypeId,
    /// The variable that it is bound to, for printing.
    pub name: Binder,
    /// Whether it is a phrase of its own, so that its name alone tells the instance.
    pub top_level: bool,
    pub resource: Option<Resource<Expression>>,
}

#[derive(Clone)]
pub enum Pattern {
    Bind(Binder),
    /// A constant, or data made of patterns.
    Data(Data<Pattern>),
    Succ(Box<Pattern>),
    As(Box<Pattern>, VarId),
    /// The first that matches. All bind the same variables.
    Or(Vec<Pattern>),
}

/// Phrases that run in order, each in the scope of those before it.
pub struct Program {
    pub signature: Signature,
    pub phrases: Vec<Phrase>,
}

pub struct Phrase {
    /// What a definition binds, by a pattern that cannot fail. A term has none.
    pub pattern: Option<Pattern>,
    pub term: Term,
}

impl Expression {
    pub const UNIT: Self = Self::Data(Data::Unit);

    /// `succ e`, where a numeral stands for so many `succ` around `0`.
    pub fn succ(self) -> Self {
        match self {
            Self::Data(Data::Nat(n)) => Self::Data(Data::Nat(n.saturating_add(1))),
            other => Self::Succ(Shared::new(other)),
        }
    }

    pub fn function(var: Binder, parameter: Option<Type>, body: Term) -> Self {
        let abstraction = Abstraction { var, body };
        Self::Function(Shared::new(Function { parameter, abstraction, known: Known::default() }))
    }

    /// Has traces print this closed expression as `name`, unless it has a name already.
    pub fn abbreviate(&self, name: VarId) {
        if let Some(known) = self.known() {
            known.name.set(known.name.get().or(Some(name)));
        }
    }

    pub(super) fn known(&self) -> Option<&Known> {
        match self {
            Self::Function(function) => Some(&function.known),
            Self::Handler(handler) => Some(&handler.known),
            _ => None,
        }
    }
}

impl From<Data<Expression>> for Expression {
    fn from(data: Data<Expression>) -> Self {
        Self::Data(data)
    }
}

impl Value for Expression {
    fn view(&self) -> View<'_, Self> {
        match self {
            Self::Data(data) | Self::Closed(data) => View::Data(data),
            Self::Function(_) | Self::Generic(..) => View::Function,
            Self::Handler(_) => View::Handler,
            Self::Var(_) | Self::Succ(_) => View::Open,
        }
    }
}

impl From<Data<Pattern>> for Pattern {
    fn from(data: Data<Pattern>) -> Self {
        Self::Data(data)
    }
}

impl Value for Pattern {
    fn view(&self) -> View<'_, Self> {
        match self {
            Self::Data(data) => View::Data(data),
            _ => View::Open,
        }
    }
}

impl Pattern {
    /// Calls `visit` on each variable that the pattern binds.
    pub fn for_each_var(&self, visit: &mut dyn FnMut(VarId)) {
        match self {
            Self::Bind(binder) => binder.iter().for_each(|var| visit(*var)),
            Self::Data(data) => data.parts().iter().for_each(|part| part.for_each_var(visit)),
            Self::Succ(inner) => inner.for_each_var(visit),
            Self::Or(alternatives) => alternatives[0].for_each_var(visit),
            Self::As(inner, var) => {
                inner.for_each_var(visit);
                visit(*var);
            }
        }
    }
}

impl Term {
    pub fn val(expression: Expression) -> Self {
        Self::new(Computation::Val(expression))
    }

    /// `let var = first in body`.
    pub fn bind(var: Binder, first: Term, body: Term) -> Self {
        Self::new(Computation::Let(first, Abstraction { var, body }))
    }

    pub fn apply(function: Expression, argument: Expression) -> Self {
        Self::new(Computation::Apply(function, argument, None))
    }

    /// `with handler handle body`.
    pub fn with(handler: Expression, body: Term) -> Self {
        Self::new(Computation::With(handler, body))
    }
}

impl Abstraction {
    /// `var. val var`.
    pub fn identity(var: VarId) -> Self {
        Self { var: Some(var), body: Term::val(Expression::Var(var)) }
    }
}

impl Call {
    /// The same call, with `wrap` around the body of its continuation.
    pub fn wrapped(&self, wrap: impl FnOnce(Term) -> Term) -> Self {
        let Abstraction { var, body } = self.continuation.clone();
        Self { continuation: Abstraction { var, body: wrap(body) }, ..self.clone() }
    }
}
