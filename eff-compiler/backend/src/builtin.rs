//! The built-in types that Rust has a counterpart for, each described once.
//!
//! A list is the exception. It is a chain in Eff and a `Vec` in Rust, and has code of its own.

use base::typed::{Ground, TypeDef};

use crate::ir::Ty;

/// How a ground type looks in the compiled program, and to the Rust around it.
pub struct Scalar {
    /// Its name in the compiled program, unless that has it as data with variants.
    pub inner: Option<&'static str>,
    pub is_copy: bool,
    /// Its name for the user.
    pub rust: &'static str,
    /// What a reference to that can be, and Rust may then pass in its place.
    pub borrowed: Option<&'static str>,
    /// The functions that convert it from Rust and to Rust, unless it is the same on both sides.
    pub conversions: Option<[&'static str; 2]>,
    /// Whether it is `Eq`, `Ord` and `Hash`.
    pub is_total: bool,
}

const fn same(rust: &'static str, inner: Option<&'static str>) -> Scalar {
    Scalar { inner, is_copy: true, rust, borrowed: None, conversions: None, is_total: true }
}

pub const fn scalar(ground: Ground) -> Scalar {
    match ground {
        Ground::Int => same("::core::primitive::i64", Some("i64")),
        Ground::Nat => same("::core::primitive::u64", Some("u64")),
        Ground::Float => Scalar { is_total: false, ..same("::core::primitive::f64", Some("f64")) },
        Ground::Char => same("::core::primitive::char", Some("char")),
        Ground::Bool => same("::core::primitive::bool", None),
        Ground::Unit => same("()", None),
        Ground::Empty => Scalar {
            conversions: Some(["__eff::rt::Never::new", "__eff::rt::Never::get"]),
            ..same("::core::convert::Infallible", None)
        },
        Ground::String => Scalar {
            is_copy: false,
            borrowed: Some("::core::primitive::str"),
            conversions: Some([
                "<__eff::Text as ::core::convert::From<_>>::from",
                "<__eff::rt::glue::String as ::core::convert::From<_>>::from",
            ]),
            ..same("__eff::rt::glue::String", Some("Text"))
        },
    }
}

/// Whether its values are copied freely, whatever the layout of data turns out to be.
pub fn is_simple(ty: Ty) -> bool {
    match ty {
        Ty::Scalar(ground) => scalar(ground).is_copy,
        _ => matches!(ty, Ty::Site | Ty::Fault | Ty::Instance | Ty::Depth | Ty::BOOL),
    }
}

/// A variant type of the prelude that is an enum of Rust's standard library, with the same labels.
#[derive(PartialEq)]
pub struct Enum {
    pub name: &'static str,
    pub rust: &'static str,
    /// In the order declared, each with the place of the type parameter that is its payload.
    pub labels: &'static [(&'static str, Option<usize>)],
}

static ENUMS: &[Enum] = &[
    Enum {
        name: "option",
        rust: "::core::option::Option",
        labels: &[("None", None), ("Some", Some(0))],
    },
    Enum {
        name: "result",
        rust: "::core::result::Result",
        labels: &[("Ok", Some(0)), ("Err", Some(1))],
    },
];

pub fn as_enum(def: &TypeDef) -> Option<&'static Enum> {
    ENUMS.iter().find(|each| def.span.in_prelude() && each.name == def.name)
}
