//! What a program's definitions are known by, from the resolver on.

use crate::id;

id! {
    /// A variable. Each has exactly one binder.
    VarId
}
id! {
    /// A Rust variable read with `$name`.
    InputId
}
id! {
    /// The tokens of a `rust { }` block or type, which the caller of the compiler keeps.
    RustId
}
id! {
    /// Another module, whose definitions the program uses.
    ImportId
}
id! {
    /// An interned skeleton: equal skeletons have equal identifiers.
    SkeletonId
}
id! {
    /// A type parameter of one binding or declaration.
    ParamId
}
id! {
    /// A declared variant, record, effect or Rust type. Abbreviations are expanded away.
    TypeId
}
id! {
    /// A label of a variant type.
    LabelId
}
id! {
    /// An operation symbol.
    OperationId
}
