//! The skeletons of generated terms, and how they are chosen.

use std::rc::Rc;

use super::Generator;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Unit,
    /// An instance whose one operation takes and gives `()`.
    Bell,
    /// A record that holds a bell in a hidden region.
    Purse,
    /// A variant that holds a function with hidden dirt, which gives the next such variant.
    Later,
    /// A handler from `unit` to `unit`.
    Handler,
    Option(Rc<Type>),
    List(Rc<Type>),
    /// A record with one field.
    Box(Rc<Type>),
    Ref(Rc<Type>),
    Pair(Rc<Type>, Rc<Type>),
    Function(Rc<Type>, Rc<Type>),
    /// An instance whose one operation has this parameter and this result.
    Port(Rc<Type>, Rc<Type>),
    /// A computation that waits for the first type, or has ended with the second.
    Step(Rc<Type>, Rc<Type>),
}

impl Type {
    pub fn function(from: Self, to: Self) -> Self {
        Self::Function(from.into(), to.into())
    }

    pub fn thunk() -> Self {
        Self::function(Self::Unit, Self::Unit)
    }

    /// Whether a value of this type can be built around a value of `other`.
    pub fn can_hold(&self, other: &Self) -> bool {
        self == other
            || match self {
                Self::Unit | Self::Handler | Self::Port(..) | Self::Function(..) => false,
                Self::Bell | Self::Purse => *other == Self::Bell,
                Self::Later => *other == Self::function(Self::Unit, Self::Later),
                Self::Option(item) | Self::List(item) | Self::Box(item) | Self::Ref(item) => {
                    item.can_hold(other)
                }
                Self::Pair(first, second) => first.can_hold(other) || second.can_hold(other),
                Self::Step(input, output) => {
                    output.can_hold(other)
                        || *other == Self::Function(input.clone(), self.clone().into())
                }
            }
    }

    /// Whether a value of this type is a computation that has yet to run.
    pub fn is_suspended(&self) -> bool {
        matches!(self, Self::Function(..) | Self::Later)
    }

    /// The letter that names a variable of this type.
    pub fn stem(&self) -> char {
        match self {
            Self::Bell => 'c',
            Self::Handler => 'h',
            Self::Ref(_) => 'r',
            Self::Function(..) => 'f',
            Self::Port(..) => 'p',
            _ => 'x',
        }
    }
}

impl Generator<'_> {
    /// A type whose values can bring a bell along, with at most `depth` layers of data.
    pub(super) fn carrier(&mut self, depth: u32) -> Type {
        let inner = |this: &mut Self| Rc::new(this.carrier(depth - 1));
        let data = depth.min(1);
        choose!(self,
            16 => Type::thunk(),
            6 => Type::Bell,
            1 => Type::Purse,
            1 => Type::Later,
            1 => Type::Handler,
            1 => Type::function(Type::thunk(), Type::Unit),
            3 * data => Type::Option(inner(self)),
            data => Type::List(inner(self)),
            data => Type::Box(inner(self)),
            data => Type::Pair(inner(self), inner(self)),
            data => Type::Function(Type::Unit.into(), inner(self)),
        )
    }

    /// The type of something that is stored or sent. One type prevails, so that the parts of a
    /// program fit together.
    pub(super) fn message(&mut self) -> Type {
        choose!(self, 15 => self.cargo.clone(), 1 => self.carrier(1))
    }

    /// A message or `unit`, with these weights.
    pub(super) fn message_or_unit(&mut self, message: u32, unit: u32) -> Type {
        choose!(self, message => self.message(), unit => Type::Unit)
    }

    pub(super) fn parameter_type(&mut self) -> Type {
        choose!(self,
            9 => self.message(),
            2 => Type::Unit,
            1 => Type::Ref(self.message().into()),
            2 => Type::function(Type::Unit, self.result_type(0)),
            8 => Type::function(self.lent_type(), self.result_type(0)),
        )
    }

    /// What a callback is given.
    pub(super) fn lent_type(&mut self) -> Type {
        choose!(self,
            3 => Type::Bell,
            2 => self.message(),
            5 => Type::Ref(self.message().into()),
            1 => Type::function(self.message(), self.message_or_unit(1, 1)),
            1 => self.port_type(),
        )
    }

    pub(super) fn port_type(&mut self) -> Type {
        Type::Port(self.message_or_unit(3, 1).into(), self.message_or_unit(1, 1).into())
    }

    /// The type of a result, with at most `depth` layers of functions and pairs.
    pub(super) fn result_type(&mut self, depth: u32) -> Type {
        let nested = depth.min(1);
        choose!(self,
            12 => Type::Unit,
            4 => self.message(),
            1 + 3 * depth => Type::Later,
            2 * depth.pow(3) => Type::function(self.parameter_type(), self.result_type(depth - 1)),
            nested => Type::Pair(self.message().into(), self.result_type(depth - 1).into()),
            nested => Type::Step(self.message_or_unit(1, 1).into(), self.result_type(0).into()),
        )
    }
}
