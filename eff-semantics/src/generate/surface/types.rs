//! The generator's own view of types. It tracks dirt by instance, not by operation.

use std::rc::Rc;

use eff_compiler::typed::Collection;

/// A set of the instances in scope, one bit for each. Bit 0 stands for every resource at once.
pub type Instances = u64;

/// `std`, the prelude's exceptions, and every `ref`.
pub const WORLD: Instances = 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
    Unit,
    Float,
    Char,
    String,
    Empty,
    /// The variant `shape`.
    Shape,
    /// The record `point`.
    Point,
    Pair(Rc<Type>, Rc<Type>),
    List(Rc<Type>),
    Option(Rc<Type>),
    /// With its type arguments.
    Collection(Collection, Rc<[Type]>),
    Ref(Rc<Type>),
    /// `'a stream`, with the dirt of its suspensions.
    Stream(Rc<Type>, Instances),
    Function(Rc<Type>, Rc<Type>, Instances),
    /// Ingoing and outgoing type, the instances that it handles, and the dirt of its own cases.
    Handler(Rc<Type>, Rc<Type>, Instances, Instances),
    Instance(Effect, Instances),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Coin,
    Reader,
    Writer,
    Cell,
    Exception,
    Server,
}

impl Effect {
    pub const ALL: [Self; 6] =
        [Self::Reader, Self::Coin, Self::Writer, Self::Cell, Self::Exception, Self::Server];

    pub fn name(self) -> &'static str {
        match self {
            Self::Coin => "coin",
            Self::Reader => "reader",
            Self::Writer => "writer",
            Self::Cell => "ref",
            Self::Exception => "exception",
            Self::Server => "server",
        }
    }

    /// Each operation with its parameter type and its result type.
    pub fn operations(self) -> Vec<(&'static str, Type, Type)> {
        match self {
            Self::Coin => vec![("toss", Type::Unit, Type::Bool)],
            Self::Reader => vec![("ask", Type::Unit, Type::Int)],
            Self::Writer => vec![("tell", Type::Int, Type::Unit)],
            Self::Cell => {
                vec![("lookup", Type::Unit, Type::Int), ("update", Type::Int, Type::Unit)]
            }
            Self::Exception => vec![("raise", Type::Int, Type::Empty)],
            Self::Server => vec![
                ("request", Type::pair(Type::String, Type::Int), Type::Int.list()),
                ("adjust", Type::function(Type::Int, Type::Int, 0), Type::Int),
            ],
        }
    }
}

impl Type {
    pub fn pair(first: Type, second: Type) -> Type {
        Self::Pair(first.into(), second.into())
    }

    pub fn list(&self) -> Type {
        Self::List(self.clone().into())
    }

    pub fn function(parameter: Type, result: Type, dirt: Instances) -> Type {
        Self::Function(parameter.into(), result.into(), dirt)
    }

    /// `self ≤ other`, or with `loose`, whether they have the same skeleton.
    pub fn fits(&self, other: &Type, loose: bool) -> bool {
        let within = |small: &Instances, large: &Instances| loose || small & !large == 0;
        match (self, other) {
            (Self::Pair(a, b), Self::Pair(c, d)) => a.fits(c, loose) && b.fits(d, loose),
            (Self::List(a), Self::List(b)) | (Self::Option(a), Self::Option(b)) => a.fits(b, loose),
            (Self::Collection(k, a), Self::Collection(l, b)) => {
                k == l && a.iter().zip(&**b).all(|(a, b)| a.fits(b, loose))
            }
            (Self::Ref(a), Self::Ref(b)) => a.fits(b, loose) && b.fits(a, loose),
            (Self::Stream(a, d), Self::Stream(b, e)) => a.fits(b, loose) && within(d, e),
            (Self::Function(a, b, d), Self::Function(x, y, e)) => {
                x.fits(a, loose) && b.fits(y, loose) && within(d, e)
            }
            (Self::Handler(a, b, h, d), Self::Handler(x, y, g, e)) => {
                x.fits(a, loose) && b.fits(y, loose) && within(g, h) && within(d, e) && within(e, d)
            }
            (Self::Instance(e, r), Self::Instance(f, s)) => e == f && within(r, s),
            _ => self == other,
        }
    }

    /// Whether values of it can be compared.
    pub fn is_data(&self) -> bool {
        match self {
            Self::Pair(a, b) => a.is_data() && b.is_data(),
            Self::List(a) | Self::Option(a) => a.is_data(),
            Self::Collection(_, parts) => parts.iter().all(Self::is_data),
            Self::Float | Self::Char => true,
            Self::Int | Self::Bool | Self::Unit | Self::String | Self::Shape | Self::Point => true,
            _ => false,
        }
    }
}
