//! The Rust around a compiled program.
//!
//! The back end's items go in a private module, `__eff`, and know nothing of the user's tokens.
//! What is made here stands beside that module, in the scope that those tokens expect: `types`
//! declares Rust's view of Eff's types, `convert` turns values from one view to the other, and `host`
//! answers what the program asks. `opaque` keeps the Rust values that Eff holds, and `export`, `traits`,
//! `handlers` and `step` write a module's functions, its traits, and the ways to run a call.
//! `expression` and `module` put the two forms together.
//!
//! That scope is the user's, which sets three rules:
//!
//! - It may have no prelude, so every path is whole, no method comes from a trait, and no attribute
//!   from a tool such as `diagnostic`.
//! - A constant there turns a variable of its name into a pattern, whatever the hygiene. So each
//!   variable starts with `__eff`, or if users see its name, goes through `free_names`.
//! - It may forbid any lint, and then an `allow` is an error. Few lints look inside a macro's
//!   output, and the output gives those nothing to find. It allows one only where it must trip it.

mod access;
mod block;
mod borrowing;
mod collection;
mod convert;
mod derive;
mod explore;
mod export;
mod expression;
mod fit;
mod handlers;
mod host;
mod iterator;
mod module;
mod names;
mod opaque;
mod step;
mod tasks;
mod tokens;
mod traits;
mod types;

use std::cell::RefCell;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use self::convert::Conversions;
use self::names::Names;
pub use self::names::ident;
pub use self::tokens::{ImportPath, ModuleHeader, Origin, RustTokens, unraw};
use crate::builtin::{Scalar, scalar};
use crate::emit::MOST_PARAMS;
use crate::interface::{Declarations, Interface};
use crate::ir::{DataId, Foreign, Tag, Ty};
use crate::{Compiled, Extent};

pub fn expression(compiled: &Compiled, rust: &RustTokens) -> TokenStream {
    with_glue(compiled, rust, |glue| glue.expression())
}

/// `source` is the macro through which other calls get at the module's phrases.
pub fn module(
    compiled: &Compiled,
    laws: &[(String, Compiled)],
    rust: &RustTokens,
    ModuleHeader { attributes, visibility, name }: &ModuleHeader,
    source: &TokenStream,
) -> TokenStream {
    let (items, library) = (with_glue(compiled, rust, |glue| glue.module(source)), &rust.library);
    let names = names::distinct(laws.iter().map(|(law, _)| format!("law_{law}")).collect());
    let laws = laws.iter().zip(&names).map(|((law, test), name)| {
        let name = names::ident(name, proc_macro2::Span::call_site());
        let test = expression(test, rust);
        quote! {
            #[cfg(test)]
            #[test]
            fn #name() { #library::__private::law::test(#law, || #test); }
        }
    });
    // The conversions of a type name all its members.
    let declarations = compiled.interface.declarations.0.iter();
    let own = declarations.filter(|(_, declared)| declared.import.is_none());
    let leave = own.flat_map(|(_, it)| it.all_attributes()).find_map(|it| rust.leave_to_name(it));
    quote!(#(#attributes)* #leave #visibility mod #name { #items #(#laws)* })
}

fn with_glue(
    compiled: &Compiled,
    rust: &RustTokens,
    write: impl FnOnce(Glue) -> TokenStream,
) -> TokenStream {
    let interface = &compiled.interface;
    write(Glue {
        compiled,
        interface,
        declarations: &interface.declarations,
        rust,
        names: &Names::new(interface, rust),
        conversions: &RefCell::default(),
        generics: &[],
        is_nested: false,
    })
}

#[derive(Clone, Copy)]
struct Glue<'a> {
    compiled: &'a Compiled,
    interface: &'a Interface,
    declarations: &'a Declarations,
    rust: &'a RustTokens,
    names: &'a Names,
    conversions: &'a RefCell<Conversions>,
    /// The type parameters of the Rust item that is being written.
    generics: &'a [Foreign],
    /// Whether that item is in an inner module, where the user's `super` would mean something else.
    is_nested: bool,
}

impl Glue<'_> {
    fn is_module(&self) -> bool {
        self.compiled.program.is_module
    }

    /// The body of a function that holds none of the user's code. An outline leaves it out.
    fn body(&self, write: impl FnOnce() -> TokenStream) -> TokenStream {
        self.unless_outline(write).unwrap_or_else(|| quote!(loop {}))
    }

    /// Items that only such bodies need.
    fn unless_outline(&self, write: impl FnOnce() -> TokenStream) -> Option<TokenStream> {
        (self.compiled.extent == Extent::Whole).then(write)
    }

    /// The compiled program, and the names by which the rest knows other modules.
    fn program(&self) -> TokenStream {
        let library = &self.rust.library;
        let items = parse_long(&self.compiled.items);
        let imports = self.rust.imports.iter().map(|(id, import)| {
            let (name, path) = (names::import(id), &import.path);
            quote!(use #path as #name;)
        });
        quote! {
            #(#imports)*
            mod __eff {
                pub(super) use #library::__private::runtime as rt;
                #items
            }
        }
    }

    /// Items that let variables have these names, even where the user has constants of those names.
    fn free_names<'n>(&self, names: impl IntoIterator<Item = &'n Ident>) -> TokenStream {
        let (library, names) = (&self.rust.library, names.into_iter());
        quote!(#(use #library::__private::runtime::glue::shadow as #names;)*)
    }

    /// `impl`s whose methods have parameters of these names, which rustdoc shows.
    fn with_parameters(&self, names: &[&str], impls: TokenStream) -> TokenStream {
        if self.compiled.extent == Extent::Outline {
            return impls;
        }
        let free = self.free_names(&Vec::from_iter(names.iter().map(|it| format_ident!("{it}"))));
        quote!(const _: () = { #free #impls };)
    }

    /// A type as the compiled program has it.
    fn inner_ty(&self, ty: Ty) -> TokenStream {
        match ty.ground().map(scalar) {
            Some(Scalar { rust, conversions: None, .. }) => parse(rust),
            _ => {
                let name = parse(self.compiled.layout.ty(ty));
                quote!(__eff::#name)
            }
        }
    }

    fn variant(&self, data: DataId, tag: Tag) -> TokenStream {
        let path = parse(&self.compiled.layout.variant(&self.compiled.program, data, tag));
        quote!(__eff::#path)
    }

    fn fields(&self, data: DataId, tag: Tag) -> &[Ty] {
        &self.compiled.program.data[data].variants[tag].fields
    }
}

fn parse(text: &str) -> TokenStream {
    text.parse().expect("the back end writes Rust")
}

/// `proc_macro2` would first check the text with a lexer of its own, which runs unoptimised.
pub fn parse_long(text: &str) -> TokenStream {
    extern crate proc_macro;
    if !proc_macro::is_available() {
        return parse(text);
    }
    text.parse::<proc_macro::TokenStream>().expect("the back end writes Rust").into()
}

fn entry(number: usize) -> TokenStream {
    let name = format_ident!("entry{number}");
    quote!(__eff::#name)
}

/// The variables `__eff_role0`, `__eff_role1` and so on.
fn numbered(role: &str, count: usize) -> Vec<Ident> {
    (0..count).map(|place| format_ident!("__eff_{role}{place}")).collect()
}

/// Lets a function have as many parameters as the user gave it.
fn many_params(count: usize) -> Option<TokenStream> {
    (count > MOST_PARAMS).then(|| quote!(#[allow(clippy::too_many_arguments)]))
}

/// Documentation with a paragraph for each part that has any lines.
fn paragraphs(parts: &[&[String]]) -> TokenStream {
    let parts: Vec<_> = parts
        .iter()
        .filter(|lines| !lines.is_empty())
        .map(|lines| quote!(#(#[doc = #lines])*))
        .collect();
    let (first, rest) = parts.split_at(1);
    quote!(#(#first)* #(#[doc = ""] #rest)*)
}

/// A public `use`, for which Rust has no other spelling.
fn reexport(tree: TokenStream) -> TokenStream {
    quote!(#[allow(clippy::pub_use)] pub use #tree;)
}

/// `pub`, or `pub(in path)`.
fn visibility(restriction: Option<&Vec<String>>) -> TokenStream {
    let Some(path) = restriction else { return quote!(pub) };
    let segments = path.iter().map(|segment| match segment.as_str() {
        "crate" | "super" | "self" => format_ident!("{segment}"),
        _ => names::ident(segment, proc_macro2::Span::call_site()),
    });
    quote!(pub(in #(#segments)::*))
}
