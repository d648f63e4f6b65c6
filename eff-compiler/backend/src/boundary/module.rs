//! The module form: its types and exports, its top-level values, and the part that it shares.

use base::collections::*;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::opaque::Pass;
use super::{Glue, entry, host, names};
use crate::interface::{Accessor, Form, Passed, Shape};

impl Glue<'_> {
    pub(super) fn module(&self, source: &TokenStream) -> TokenStream {
        let mut seen = Set::new();
        let mut exports = self.interface.exports.iter().rev().collect_vec();
        exports.retain(|export| !names::is_operator(&export.name) && seen.insert(&export.name));
        exports.reverse();
        let names = names::distinct(exports.mapped(|export| export.name.clone()));
        let exports =
            (0..names.len()).map(|place| self.export(exports[place], &names[place])).collect_vec();
        let (types, shared_types) = self.types();
        let (handlers, host, start) = (self.handler_items(), self.module_host(), self.start());
        let nested = Glue { is_nested: true, ..*self };
        let accessors = self.interface.accessors.mapped(|each| nested.accessor(each));
        let imports = self.rust.imports.iter().map(|(id, import)| {
            let (name, path) = (format_ident!("import{}", id.0), &import.nested_path);
            quote!(pub use #path as #name;)
        });
        let (program, functions) = (self.program(), self.conversion_functions());
        quote! {
            #[allow(unused_imports, clippy::wildcard_imports)]
            use super::*;

            #types #(#exports)* #handlers #host #start #functions #program

            #[doc(hidden)]
            #[allow(warnings, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            pub mod __eff_shared {
                use super::*;
                #shared_types #(#accessors)* #(#imports)* #source
            }
        }
    }

    /// The items for the module's types: in the module itself, and in its shared part. A type that is
    /// not `pub` is declared in the latter, so that exports can mention it and Rust cannot name it.
    fn types(&self) -> (TokenStream, TokenStream) {
        let (mut outer, mut inner) = (quote!(), quote!());
        for (id, declared) in self.declarations.0.iter().filter(|(_, each)| each.import.is_none()) {
            let shared = names::shared(declared);
            match &declared.form {
                Form::Rust(Some(code)) => {
                    let ty = self.rust.block(*code).stream();
                    outer.extend(quote! {
                        #[doc(hidden)]
                        #[allow(dead_code, private_interfaces, unreachable_pub)]
                        pub type #shared = #ty;
                    });
                    inner.extend(quote!(pub use super::#shared;));
                }
                // Lowering has refused any use of it from Rust.
                _ if declared.depth > base::limits::RUST_TYPE_DEPTH => {}
                Form::Variant(_) | Form::Record(_) => {
                    let name = self.declared(id);
                    if declared.export.is_some() {
                        outer.extend(self.declaration(id));
                        inner.extend(quote!(pub use super::#name as #shared;));
                    } else {
                        let item = Glue { is_nested: true, ..*self }.declaration(id);
                        outer.extend(
                            quote!(#[allow(unused_imports)] use self::__eff_shared::#name;),
                        );
                        inner.extend(quote!(#item pub use self::#name as #shared;));
                    }
                }
                Form::Rust(None) | Form::Other => {}
            }
        }
        (outer, inner)
    }

    /// Answers what is the same for every entry. An export's own host passes the rest on to it.
    fn module_host(&self) -> TokenStream {
        let mut made = Set::new();
        let mut arms = self.call_arms(&mut made);
        let params = self
            .interface
            .exports
            .iter()
            .concat_map(|export| &export.entry)
            .concat_map(|entry| &entry.params);
        for passed in params.chain(self.interface.inputs.iter().map(|input| &input.passed)) {
            if let Passed::Closure(closure) = passed
                && closure.is_kept
            {
                arms.extend(self.kept_arm(closure));
            }
        }
        for operation in &self.interface.operations {
            arms.extend(host::arm(operation.is_listed, 0, &quote!(false)));
        }
        let shapes = self.interface.calls.iter().concat_map(|call| call.signature.shapes());
        let keepers = self.keepers(&shapes.concat_map(Shape::foreign).collect(), &made);
        quote! {
            #[allow(dead_code, clippy::too_many_lines)]
            fn __eff_host(__ask: __eff::Ask) -> __eff::Reply {
                #keepers
                match __ask {
                    #arms
                    #[allow(unreachable_patterns)]
                    _ => __eff::rt::fault::impossible(),
                }
            }
        }
    }

    /// The function that gives each call its state, with the top-level values.
    fn start(&self) -> TokenStream {
        let args = self.interface.inputs.iter().map(|input| {
            let variable = self.rust.input(&input.name, input.span);
            match &input.passed {
                Passed::Value(value) => self.read_input(value, &variable),
                Passed::Closure(closure) => self.keep_closure(closure, &variable),
            }
        });
        let compute = quote! {
            fn __eff_compute() -> __eff::Top {
                let (mut __host, __state) = (__eff_host, __eff::State::new(::core::default::Default::default()));
                let mut __context = __eff::Context::new(&mut __host, __state);
                __eff::entry0(&mut __context, #(#args),*);
                __context.globals
            }
        };
        let top_level = quote!(__eff::rt::top_level);
        let globals = if !self.compiled.program.has_top_level() || !self.rust.has_std {
            quote!(__eff_compute())
        } else if self.interface.send {
            quote!({
                static TOP: #top_level::Global<__eff::Top> = #top_level::Global::new();
                TOP.get(__eff_compute)
            })
        } else {
            quote!({
                #top_level::thread_local! {
                    static TOP: #top_level::Local<__eff::Top> = const { #top_level::Local::new() };
                }
                TOP.with(|top| top.get(__eff_compute))
            })
        };
        quote! {
            #[allow(dead_code)]
            #[inline]
            fn __eff_start() -> __eff::State {
                #compute
                __eff::State::new(#globals)
            }
        }
    }

    fn accessor(&self, Accessor { name, entry: number, signature }: &Accessor) -> TokenStream {
        let (name, entry, values) =
            (format_ident!("{name}"), entry(*number), host::values(signature.params.len()));
        let types = signature.params.iter().map(|param| self.ty(&param.shape, Pass::Erased));
        let args = signature.params.iter().zip(&values);
        let args = args.map(|(param, value)| self.to_eff(param, quote!(#value), Pass::Erased));
        let returns = self.returns(&signature.result.shape, Pass::Erased);
        let result = self.to_rust(&signature.result, quote!(__result), Pass::Erased);
        quote! {
            pub fn #name(#(#values: #types),*) #returns {
                let __result = #entry(&mut __eff::Context::new(&mut __eff_host, __eff_start()), #(#args),*);
                #result
            }
        }
    }
}
