//! What can be wrong with a macro call apart from its Eff, and the words for it.

use base::diagnostic::Diagnostic;
use base::source::Span;
use proc_macro2::{Delimiter, Group, Literal, TokenStream};
use quote::{quote, quote_spanned};

pub enum CallError {
    UnknownOption,
    MalformedModule,
    AfterModule,
    MalformedCfg,
    MalformedCfgAttr,
    InnerAttribute,
    MalformedPath,
    UnsetVariable(String),
    MissingQualifier,
    OtherVersion,
    /// The module with this name uses one that has errors.
    FailedImport(String),
    /// What needs the `std` feature.
    NeedsStd(&'static str),
}

impl CallError {
    /// The message, and any help.
    fn words(self) -> (String, Option<&'static str>) {
        let (message, help) = match self {
            Self::UnknownOption => (
                "expected `#![optimize(false)]` or `#![optimize(true)]`",
                Some(
                    "a warning is set with `#![allow(name)]`, `#![warn(name)]` or `#![deny(name)]`",
                ),
            ),
            Self::MalformedModule => ("expected `mod name { phrases }`", None),
            Self::AfterModule => (
                "expected nothing after the module",
                Some("each module has an `eff!` of its own, and its phrases go inside the braces"),
            ),
            Self::MalformedCfg => {
                ("expected `cfg(condition)`", Some("join several with `all` or `any`"))
            }
            Self::MalformedCfgAttr => ("expected `cfg_attr(condition, attribute, ...)`", None),
            Self::InnerAttribute => {
                ("an inner attribute cannot stand here", Some("put it first in the module"))
            }
            Self::MalformedPath => (
                "expected a path that `#use` can work out",
                Some("make it of strings, `concat!`, `env!` and `stringify!`"),
            ),
            Self::UnsetVariable(name) => {
                let help =
                    (name == "OUT_DIR").then_some("Cargo sets it if there is a build script");
                return (format!("the environment variable `{name}` is not set"), help);
            }
            Self::MissingQualifier => ("expected a name for the module after `as`", None),
            Self::OtherVersion => {
                ("this module was compiled by another version of `eff-lang`", None)
            }
            Self::FailedImport(name) => {
                return (format!("`{name}` cannot be compiled until this module is"), None);
            }
            Self::NeedsStd(need) => {
                let help = "turn on the `std` feature of `eff-lang`";
                return (format!("{need} needs the standard library"), Some(help));
            }
        };
        (message.into(), help)
    }

    pub fn at(self, span: Span) -> Diagnostic {
        let (message, help) = self.words();
        Diagnostic { help: help.map(String::from), ..Diagnostic::error(span, message) }
    }

    /// For an error that ends the call before it has sources.
    pub fn between(self, first: proc_macro2::Span, last: proc_macro2::Span) -> TokenStream {
        match self.words() {
            (message, None) => compile_error(first, last, &message),
            (message, Some(help)) => {
                compile_error(first, last, &format!("{message}\nhelp: {help}"))
            }
        }
    }

    pub fn on(self, span: proc_macro2::Span) -> TokenStream {
        self.between(span, span)
    }
}

/// A `compile_error!` that underlines from `first` to `last`.
pub fn compile_error(
    first: proc_macro2::Span,
    last: proc_macro2::Span,
    message: &str,
) -> TokenStream {
    let mut text = Literal::string(message);
    text.set_span(last);
    let mut braces = Group::new(Delimiter::Brace, quote!(#text));
    braces.set_span(last);
    quote_spanned!(first=> ::core::compile_error! #braces)
}
