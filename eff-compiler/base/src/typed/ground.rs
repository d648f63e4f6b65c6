//! The types that are built in and have no parts. Each is described once, in the table below.

use super::literal::Literal;

macro_rules! grounds {
    ($($variant:ident $name:literal, like [$($rust:literal)*], samples [$($sample:expr),*];)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Ground {
            $($variant,)*
        }

        impl Ground {
            /// In the order declared.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The type that a Rust programmer means by this name.
            pub fn like(rust: &str) -> Option<Self> {
                match rust {
                    $($($rust => Some(Self::$variant),)*)*
                    _ => None,
                }
            }

            /// The values that a law is tested on, the simplest first.
            pub fn samples(self) -> Vec<Literal> {
                use Literal::*;
                match self {
                    $(Self::$variant => vec![$($sample),*],)*
                }
            }
        }
    };
}

grounds! {
    Int "int", like ["i8" "i16" "i32" "i64" "isize"],
        samples [Integer(0), Integer(1), Integer(2), Integer(-1)];
    Nat "nat", like ["u8" "u16" "u32" "u64" "usize"], samples [Integer(0), Integer(1), Integer(2)];
    Float "float", like ["f32" "f64"], samples [Float(0.0), Float(1.0), Float(-0.1)];
    Bool "bool", like [], samples [Bool(false), Bool(true)];
    Unit "unit", like [], samples [Unit];
    Empty "empty", like [], samples [];
    Char "char", like [], samples [Char('a'), Char('b'), Char('é')];
    String "string", like ["str"],
        samples [String("".into()), String("a".into()), String("b".into())];
}
