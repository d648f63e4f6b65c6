//! The Rust that Eff can spell by itself: fields, methods and constructors. rustc checks it.

use super::ids::InputId;
use crate::source::Span;

/// A name that only rustc can resolve.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

/// A Rust expression. Its operands fill the root's places and then those of each step, in order.
#[derive(Clone, Debug)]
pub struct Access {
    pub root: Root,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub enum Root {
    Operand,
    /// The Rust variable itself, and not a copy of it.
    Input(InputId),
    Built(Constructor),
}

/// `.name`, or a call of a method on so many arguments.
#[derive(Clone, Debug)]
pub struct Step {
    pub name: Word,
    pub arguments: Option<usize>,
}

/// A struct, a variant or a constant, with the fields that are written after it.
#[derive(Clone, Debug)]
pub struct Constructor {
    pub path: Vec<Word>,
    pub fields: Fields,
}

#[derive(Clone, Debug)]
pub enum Fields {
    None,
    Positional(usize),
    /// A pattern may leave any out, and `Path _` leaves out all.
    Named(Vec<Word>),
}

impl Constructor {
    /// The last word of its path.
    pub fn name(&self) -> &Word {
        self.path.last().expect("a path has a word")
    }

    /// Whether it is named as a constant is, and so may match what another pattern does.
    pub fn is_constant(&self) -> bool {
        let name = &self.name().text;
        matches!(self.fields, Fields::None) && name.len() > 1 && !name.contains(char::is_lowercase)
    }

    /// The name of each field that is written, as `0` or `days`.
    pub fn field_names(&self) -> Vec<String> {
        match &self.fields {
            Fields::None => Vec::new(),
            Fields::Positional(count) => (0..*count).map(|place| place.to_string()).collect(),
            Fields::Named(names) => names.iter().map(|name| name.text.clone()).collect(),
        }
    }
}

impl Access {
    /// How many of the operands belong to the root.
    pub fn root_operands(&self) -> usize {
        match &self.root {
            Root::Operand => 1,
            Root::Input(_) => 0,
            Root::Built(constructor) => constructor.field_names().len(),
        }
    }
}
