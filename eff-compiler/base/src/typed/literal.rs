//! Constants, as terms and patterns have them.

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    /// An `int` or a `nat`, as the skeleton says, and within its range.
    Integer(i128),
    Float(f64),
    Char(char),
    String(String),
}
