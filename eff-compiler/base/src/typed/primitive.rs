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
            /// The effect checker relies on a variable being at most one type constructor deep.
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
    FloatRemainder "float_remainder": "float -> float -> float",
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
    WrappingAdd "wrapping_add": "'n -> 'n -> 'n",
    WrappingSubtract "wrapping_subtract": "'n -> 'n -> 'n",
    WrappingMultiply "wrapping_multiply": "'n -> 'n -> 'n",

    // From here to the world's, `%module_name` is that function of the runtime's `data`.
    BitAnd "bits_and": "'n -> 'n -> 'n",
    BitOr "bits_or": "'n -> 'n -> 'n",
    BitXor "bits_xor": "'n -> 'n -> 'n",
    BitNot "bits_not": "'n -> 'n",
    /// The count is from 0 to 63, here and in the next two.
    ShiftLeft "bits_shift_left": "'n -> int -> 'n",
    ShiftRight "bits_shift_right": "'n -> int -> 'n",
    RotateLeft "bits_rotate_left": "'n -> int -> 'n",
    CountOnes "bits_count_ones": "'n -> int",
    LeadingZeros "bits_leading_zeros": "'n -> int",
    TrailingZeros "bits_trailing_zeros": "'n -> int",
    AsInt "bits_as_int": "'n -> int",
    AsNat "bits_as_nat": "'n -> nat",
    Sqrt "float_sqrt": "float -> float",
    Cbrt "float_cbrt": "float -> float",
    Exp "float_exp": "float -> float",
    Ln "float_ln": "float -> float",
    Log2 "float_log2": "float -> float",
    Log10 "float_log10": "float -> float",
    Pow "float_powf": "float -> float -> float",
    Hypot "float_hypot": "float -> float -> float",
    Sin "float_sin": "float -> float",
    Cos "float_cos": "float -> float",
    Tan "float_tan": "float -> float",
    Asin "float_asin": "float -> float",
    Acos "float_acos": "float -> float",
    Atan "float_atan": "float -> float",
    Atan2 "float_atan2": "float -> float -> float",
    Sinh "float_sinh": "float -> float",
    Cosh "float_cosh": "float -> float",
    Tanh "float_tanh": "float -> float",
    Floor "float_floor": "float -> float",
    Ceil "float_ceil": "float -> float",
    Round "float_round": "float -> float",
    Trunc "float_trunc": "float -> float",

    CharacterCode "character_code": "char -> int",
    CharacterOfCode "character_of_code": "int -> char option",
    /// In bytes.
    CharacterSize "character_size": "char -> int",
    IsAlphabetic "character_is_alphabetic": "char -> bool",
    IsNumeric "character_is_numeric": "char -> bool",
    IsWhitespace "character_is_whitespace": "char -> bool",
    IsUppercase "character_is_uppercase": "char -> bool",
    IsLowercase "character_is_lowercase": "char -> bool",
    IsControl "character_is_control": "char -> bool",

    /// In Unicode scalar values, like every index.
    TextLength "text_length": "string -> int",
    /// In bytes, like every offset. An offset is that of a character or of the end.
    TextSize "text_size": "string -> int",
    /// The offset of an index, or of the nearer end.
    TextOffset "text_offset": "string -> int -> int",
    /// The index of an offset.
    TextIndex "text_index": "string -> int -> int",
    /// At an offset.
    TextCharacter "text_character": "string -> int -> char",
    /// Between two offsets.
    TextSlice "text_slice": "string -> int -> int -> string",
    /// `substring s start length` keeps the characters whose index is in that range.
    TextSubstring "text_substring": "string -> int -> int -> string",
    /// The first offset, from this one on, at which the first string has the second, or -1.
    TextFind "text_find": "string -> string -> int -> int",
    /// Whether the first string has the second this many bytes in.
    TextHas "text_has": "string -> string -> int -> bool",
    TextPush "text_push": "string -> char -> string",
    TextUppercase "text_uppercase": "string -> string",
    TextLowercase "text_lowercase": "string -> string",
    TextTrim "text_trim": "string -> string",
    /// As Rust's `str::parse`.
    TextParseInt "text_parse_int": "string -> int option",
    TextParseFloat "text_parse_float": "string -> float option",

    /// As Rust's `{:.*}` for a string, a character or a float, with no precision if that is
    /// negative. Any other value is written as by `ToString`.
    FormatPlain "format_plain": "'a -> int -> string",
    /// Whether it is an `int`, a `nat` or a `float`.
    FormatIsNumber "format_is_number": "'a -> bool",
    /// With a precision, and `e` or `E`.
    FormatExponent "format_exponent": "float -> int -> char -> string",
    /// With `b`, `o`, `x` or `X`.
    FormatRadix "format_radix": "'n -> char -> string",
    /// Puts `+` before a number that has no sign, unless it is a NaN.
    FormatSigned "format_signed": "string -> string",
    /// Brings a number up to a width, with zeros after its sign and any `0x` or the like.
    FormatZeros "format_zeros": "string -> int -> string",
    /// Brings a string up to a width, with a fill and `<`, `^` or `>`.
    FormatAlign "format_align": "string -> int -> char -> char -> string",

    ArrayEmpty "array_empty": "'b array",
    /// The prelude checks each length, index and byte before it passes it on.
    ArrayMake "array_make": "int -> 'b -> 'b array",
    ArrayLength "array_length": "'b array -> int",
    ArrayGet "array_get": "'b array -> int -> 'b",
    ArraySet "array_set": "'b array -> int -> 'b -> 'b array",
    ArraySwap "array_swap": "'b array -> int -> int -> 'b array",
    ArrayPush "array_push": "'b array -> 'b -> 'b array",
    ArrayTruncate "array_truncate": "'b array -> int -> 'b array",
    ArrayAppend "array_append": "'b array -> 'b array -> 'b array",
    /// From one index up to another.
    ArraySlice "array_slice": "'b array -> int -> int -> 'b array",
    BytesEmpty "bytes_empty": "bytes",
    BytesLength "bytes_length": "bytes -> int",
    BytesGet "bytes_get": "bytes -> int -> int",
    BytesSet "bytes_set": "bytes -> int -> int -> bytes",
    BytesPush "bytes_push": "bytes -> int -> bytes",
    BytesAppend "bytes_append": "bytes -> bytes -> bytes",
    BytesSlice "bytes_slice": "bytes -> int -> int -> bytes",
    BytesOfText "bytes_of_text": "string -> bytes",
    BytesToText "bytes_to_text": "bytes -> string option",
    MapEmpty "map_empty": "('c, 'b) map",
    MapSize "map_size": "('k, 'b) map -> int",
    /// Keys are compared as by `Less`, but a NaN equals every other and follows all numbers.
    MapHas "map_has": "('c, 'b) map -> 'c -> bool",
    MapFind "map_find": "('c, 'b) map -> 'c -> 'b option",
    /// The key is there.
    MapGet "map_get": "('c, 'b) map -> 'c -> 'b",
    MapAdd "map_add": "('c, 'b) map -> 'c -> 'b -> ('c, 'b) map",
    MapRemove "map_remove": "('c, 'b) map -> 'c -> ('c, 'b) map",
    /// In ascending order.
    MapKeys "map_keys": "('c, 'b) map -> 'c array",
    SetEmpty "set_empty": "'c set",
    SetSize "set_size": "'k set -> int",
    SetHas "set_has": "'c set -> 'c -> bool",
    SetAdd "set_add": "'c set -> 'c -> 'c set",
    SetRemove "set_remove": "'c set -> 'c -> 'c set",
    SetItems "set_items": "'c set -> 'c array",
    QueueEmpty "queue_empty": "'b queue",
    QueueLength "queue_length": "'b queue -> int",
    QueuePush "queue_push": "'b queue -> 'b -> 'b queue",
    QueuePeek "queue_peek": "'b queue -> 'b option",
    /// All but the oldest item.
    QueueRest "queue_rest": "'b queue -> 'b queue",
    QueueItems "queue_items": "'b queue -> 'b array",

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
