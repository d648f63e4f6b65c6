//! What the parts of a program call one another.

base::id! {
    FnId
}
base::id! {
    /// An operation symbol of an effect whose type arguments are known.
    OpId
}
base::id! {
    /// A value that is computed once, at the top of the program.
    GlobalId
}
base::id! {
    TextId
}
base::id! {
    /// Something that the program asks of the Rust around it.
    HostId
}

base::id! {
    DataId
}

/// A variant's place in its type.
pub type Tag = usize;
