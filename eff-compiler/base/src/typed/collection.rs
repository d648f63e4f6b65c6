//! The prelude's collections.
//!
//! Each is declared there as a variant around the list of its items, with a label that no program
//! can name. The type checkers need no more than that. Only primitives make and open its values.

use super::types::TypeDef;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Collection {
    Array,
    Bytes,
    Map,
    Set,
    Queue,
}

impl Collection {
    pub const ALL: [Self; 5] = [Self::Array, Self::Bytes, Self::Map, Self::Set, Self::Queue];

    /// The name of its module.
    pub fn module(self) -> &'static str {
        match self {
            Self::Array => "Array",
            Self::Bytes => "Bytes",
            Self::Map => "Map",
            Self::Set => "Set",
            Self::Queue => "Queue",
        }
    }

    /// Whether its first type argument is that of keys, in whose order its items come.
    pub fn has_keys(self) -> bool {
        matches!(self, Self::Map | Self::Set)
    }
}

impl TypeDef {
    /// Whether it is the prelude's `iterator`, whose one label holds the function for the next item.
    pub fn is_iterator(&self) -> bool {
        self.span.in_prelude() && self.name == "iterator"
    }

    pub fn collection(&self) -> Option<Collection> {
        let is_named = |each: &Collection| each.module().eq_ignore_ascii_case(&self.name);
        self.span.in_prelude().then(|| Collection::ALL.into_iter().find(is_named)).flatten()
    }
}
