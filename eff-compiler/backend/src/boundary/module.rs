//! The module form: its types and exports, its top-level values, and the part that it shares.

use indexmap::IndexSet;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::opaque::Pass;
use super::{Glue, entry, host, many_params, names, reexport, visibility};
use crate::interface::{Accessor, Form, Passed, Shape, unhandled};

impl Glue<'_> {
    pub(super) fn module(&self, source: &TokenStream) -> TokenStream {
        let exports = self.exports();
        let (types, shared_types) = self.types();
        let ((traits, shared_traits), continuation) = (self.traits(), self.continuation());
        let (host, start) = (self.module_host(), self.start());
        let (overlapping, wording) = (self.overlapping_host(), self.wording());
        let nested = Glue { is_nested: true, ..*self };
        let accessors: Vec<_> =
            self.interface.accessors.iter().map(|each| nested.accessor(each)).collect();
        let imports = self.rust.imports.iter().map(|(id, import)| {
            let (name, path) = (format_ident!("import{}", id.0), &import.nested_path);
            reexport(quote!(#path as #name))
        });
        let (program, functions) = (self.program(), self.conversion_functions());
        quote! {
            use super::*;

            #types #exports #traits #continuation #host #overlapping #wording #start #functions #program

            #[doc(hidden)]
            pub mod __eff_shared {
                use super::*;
                #shared_types #shared_traits #(#accessors)* #(#imports)* #source
            }
        }
    }

    /// The items for the module's types: in the module itself, and in its shared part. A type that is
    /// not plainly `pub` is declared in the latter, so that exports can mention it wherever Rust
    /// cannot name it.
    fn types(&self) -> (TokenStream, TokenStream) {
        let (mut outer, mut inner) = (quote!(), quote!());
        for (id, declared) in self.declarations.0.iter().filter(|(_, each)| each.import.is_none()) {
            let [module, shared] = names::shared(declared);
            let share = |path| {
                let item = reexport(quote!(#path as #shared));
                quote!(pub mod #module { #item })
            };
            match &declared.form {
                Form::Rust(Some(code)) => {
                    let ty = self.rust.block(*code).stream();
                    let alias = format_ident!("__EffType{}", declared.key);
                    outer.extend(quote! {
                        #[doc(hidden)]
                        pub type #alias = #ty;
                    });
                    inner.extend(share(quote!(super::super::#alias)));
                }
                // Lowering has refused any use of it from Rust.
                _ if declared.depth > base::limits::RUST_TYPE_DEPTH => {}
                Form::Variant(_) | Form::Record(_) => {
                    let name = self.declared(id);
                    let restriction =
                        declared.export.as_ref().map(|export| export.restriction.as_ref());
                    if restriction == Some(None) {
                        outer.extend(self.declaration(id));
                        inner.extend(share(quote!(super::super::#name)));
                    } else {
                        let item = Glue { is_nested: true, ..*self }.declaration(id);
                        let visibility = restriction.map(visibility);
                        outer.extend(quote!(#visibility use self::__eff_shared::#name;));
                        inner.extend([item, share(quote!(super::#name))]);
                    }
                }
                Form::Rust(None) | Form::Other => {}
            }
        }
        (outer, inner)
    }

    /// Answers what is the same for every entry. An export's own host passes the rest on to it.
    fn module_host(&self) -> TokenStream {
        let mut made = IndexSet::new();
        let mut arms = self.call_arms(&mut made);
        let params = self
            .interface
            .exports
            .iter()
            .flat_map(|export| &export.entry)
            .flat_map(|entry| &entry.params);
        for passed in params.chain(self.interface.inputs.iter().map(|input| &input.passed)) {
            if let Passed::Closure(closure) = passed
                && closure.is_kept
            {
                arms.extend(self.kept_arm(closure));
            }
        }
        for operation in &self.interface.operations {
            let (ask, message) =
                (host::variant(operation.host), unhandled(&self.interface.method(operation).name));
            arms.extend(host::arm(operation.is_listed, 0, &quote!(false)));
            arms.extend(quote!(__eff::Ask::#ask(..) => __eff::rt::fault::fail(#message),));
        }
        arms.extend(self.driver_arms(&quote!(__eff::rt::driver::Direct)));
        let shapes = self.interface.calls.iter().flat_map(|call| call.signature.shapes());
        let used = shapes.flat_map(Shape::foreign).collect();
        let (keepers, checks) =
            (self.keepers(&used, &made), self.copy_checks(|ty| used.contains(ty)));
        quote! {
            fn __eff_host(__eff_ask: __eff::Ask) -> __eff::Reply {
                #keepers #checks
                match __eff_ask {
                    #arms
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
                Passed::Value(value) => self.read_input(input, value, &variable),
                Passed::Closure(closure) => self.keep_closure(closure, &variable),
            }
        });
        let compute = quote! {
            fn __eff_compute() -> __eff::Top {
                let mut __eff_state = __eff::State::new(::core::default::Default::default());
                __eff::entry0(&mut __eff::Context::new(&mut __eff_host, &mut __eff_state), (#(#args,)*));
                __eff_state.into_globals()
            }
        };
        let top_level = quote!(__eff::rt::top_level);
        let globals = if !self.compiled.program.has_top_level() || !self.rust.has_std {
            quote!(__eff_compute())
        } else if self.interface.send {
            quote!({
                static __EFF_TOP: #top_level::Global<__eff::Top> = #top_level::Global::new();
                __EFF_TOP.get(__eff_compute)
            })
        } else {
            quote!({
                #top_level::thread_local! {
                    static __EFF_TOP: #top_level::Local<__eff::Top> = const { #top_level::Local::new() };
                }
                #top_level::local(&__EFF_TOP, __eff_compute)
            })
        };
        quote! {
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
        let returns = self.returns(&signature.result.shape, Pass::Erased);
        let body = self.body(|| {
            let args = signature.params.iter().zip(&values);
            let args = args.map(|(param, value)| self.to_eff(param, quote!(#value), Pass::Erased));
            let result = self.to_rust(&signature.result, quote!(__eff_result), Pass::Erased);
            quote! {
                let __eff_result = __eff::rt::stack::enter(|| #entry(&mut __eff::Context::new(&mut __eff_host, &mut __eff_start()), (#(#args,)*)));
                #result
            }
        });
        let many = many_params(values.len());
        quote!(#many pub fn #name(#(#values: #types),*) #returns { #body })
    }
}
