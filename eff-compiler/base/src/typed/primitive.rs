//! What the prelude cannot write in Eff.
//!
//! No primitive calls an operation. Those that touch the world are used only by the resources of
//! `std`, `rnd` and the exceptions. One that panics gives the position in the user's program from
//! which the prelude was reached.

macro_rules! primitives {
    ($($(#[$doc:meta])* $variant:ident $name:literal : $signature:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive {
            $($(#[$doc])* $variant,)*
        }

        impl Primitive {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in the prelude, after a `%`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// Its type, in which `'n` is `int` or `nat`, `'c` is compared and `'a` is printed.
            pub fn signature(self) -> &'static str {
                match self {
                    $(Self::$variant => $signature,)*
                }
            }
        }
    };
}

primitives! {
    /// Like all integer arithmetic, panics with `integer overflow`.
    Add "add": "'n -> 'n -> 'n",
    Subtract "subtract": "'n -> 'n -> 'n",
    Multiply "multiply": "'n -> 'n -> 'n",
    /// The divisor is not zero.
    Divide "divide": "'n -> 'n -> 'n",
    /// The divisor is not zero. The least `int` modulo -1 overflows, as in Rust.
    Remainder "remainder": "'n -> 'n -> 'n",
    Negate "negate": "'n -> 'n",
    FloatAdd "float_add": "float -> float -> float",
    FloatSubtract "float_subtract": "float -> float -> float",
    FloatMultiply "float_multiply": "float -> float -> float",
    FloatDivide "float_divide": "float -> float -> float",
    FloatNegate "float_negate": "float -> float",
    FloatOfInt "float_of_int": "int -> float",
    /// Truncates and saturates, as `as` does in Rust.
    IntOfFloat "int_of_float": "float -> int",
    /// Overflows if the number does not fit.
    IntOfNat "int_of_nat": "nat -> int",
    /// Overflows if the number is negative.
    NatOfInt "nat_of_int": "int -> nat",
    /// Structural, left to right. Floats compare as in Rust, instances by identity.
    Equal "equal": "'c -> 'c -> bool",
    /// Lexicographic, with labels and fields in the order declared. The first parts that are not
    /// equal decide. The order of instances is unspecified.
    Less "less": "'c -> 'c -> bool",
    LessOrEqual "less_or_equal": "'c -> 'c -> bool",
    /// Eff source on one line. Strings are quoted and floats written as by Rust's `{:?}`. A label's
    /// payload is in parentheses if it is negative or a label with a payload. What has no source
    /// form is `<fun>`, `<handler>`, `<instance>` or `<rust>`.
    ToString "to_string": "'a -> string",
    Concat "concat": "string -> string -> string",
    /// In Unicode scalar values, like every string index.
    StringLength "string_length": "string -> int",
    /// `substring s start length` keeps the characters whose index is in that range.
    Substring "substring": "string -> int -> int -> string",
    /// The index at which the second string first occurs in the first, or -1.
    StringFind "string_find": "string -> string -> int",
    /// The code of each character.
    StringCodes "string_codes": "string -> int list",
    /// A number that is no character's code becomes U+FFFD.
    StringOfCodes "string_of_codes": "int list -> string",
    Uppercase "uppercase": "string -> string",
    Lowercase "lowercase": "string -> string",
    Trim "trim": "string -> string",
    /// As Rust's `str::parse`.
    ParseInt "parse_int": "string -> int option",
    ParseFloat "parse_float": "string -> float option",
    Print "print": "string -> unit",
    /// The next line of standard input without its ending, and empty at the end of the input.
    ReadLine "read_line": "unit -> string",
    /// A number from 0 up to but not including the bound, or 0 if the bound is not positive.
    RandomInt "random_int": "int -> int",
    RandomFloat "random_float": "float -> float",
    /// Panics with `MESSAGE at FILE:LINE:COLUMN`.
    Panic "panic": "string -> empty",
    /// In the test of a law, asks the search which of the forms the value at a place has.
    Choose "choose": "string -> string -> int",
    /// In the test of a law, tells the search of an event, and gives the place of the reply.
    Observe "observe": "string -> string",
}
