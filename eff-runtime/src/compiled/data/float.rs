//! The functions on floats that only `std` has.

macro_rules! functions {
    ($($name:ident($($other:ident)?))*) => {$(
        #[inline]
        pub fn $name(x: f64 $(, $other: f64)?) -> f64 {
            x.$name($($other)?)
        }
    )*};
}

functions! {
    sqrt() cbrt() exp() ln() log2() log10() powf(y) hypot(y)
    sin() cos() tan() asin() acos() atan() atan2(y) sinh() cosh() tanh()
    floor() ceil() round() trunc()
}
