//! Rust values on their way into Eff and out again.
//!
//! Each Rust type has a keeper, of one of the kinds in the runtime's `opaque`. Where the type has no
//! name that an item could use, the keeper is a local variable, and rustc infers the type from it.

use indexmap::IndexSet;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::tokens::words;
use super::{Glue, names};
use crate::interface::{Form, Holding, Returned, Shape};
use crate::ir::Foreign;

/// How Rust gets the opaque parts of a value. The other parts are always its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    /// As `T`: moved if Eff has let go of it, and otherwise cloned.
    Owned,
    /// As a clone, which rustc makes sure is possible.
    Cloned,
    /// As `&T`, unless the type is a parameter.
    Lent,
    /// As `Rc<T>` or `Arc<T>`, unless the type is a parameter.
    Counted,
    /// Unopened, for another Eff program.
    Erased,
    /// As Eff holds it, unless it is in a variant or a record. As a type, with `()` for what is inferred.
    Held,
    /// As the closure for that parameter of the enclosing conversion decides.
    Given,
}

impl Glue<'_> {
    /// Whether the type's keeper is a local variable.
    pub(super) fn is_local(&self, foreign: Foreign) -> bool {
        let Foreign::Type(id) = foreign else { return false };
        self.declarations[id].import.is_none()
            && (!self.is_module()
                || self.declarations.is_inferred(foreign) && !self.is_unit(foreign))
    }

    /// Whether this is the result of an export that does not say what its block returns.
    fn is_unit(&self, foreign: Foreign) -> bool {
        let mut entries = self.interface.exports.iter().flat_map(|export| &export.entry);
        self.declarations.is_inferred(foreign)
            && entries.any(|entry| match &entry.result {
                Returned::Value(value) => value.shape == Shape::Opaque(foreign),
                Returned::Pausable(pausable) => pausable.value.shape == Shape::Opaque(foreign),
                Returned::Function(..) => false,
            })
    }

    /// Whether it comes from a `#[send]` module into a program that is not, and so has two pointers.
    pub(super) fn is_wrapped(&self, foreign: Foreign) -> bool {
        let Foreign::Type(id) = foreign else { return false };
        let import = self.declarations[id].import;
        !self.interface.send && import.is_some_and(|import| self.rust.imports[import].send)
    }

    /// The runtime's module for the pointers that hold this type.
    fn pointers(&self, foreign: Foreign) -> TokenStream {
        if self.is_wrapped(foreign) { quote!(__eff::rt::sync) } else { quote!(__eff) }
    }

    pub(super) fn opaque_ty(&self, foreign: Foreign, pass: Pass) -> TokenStream {
        let pointers = self.pointers(foreign);
        if pass == Pass::Erased {
            return quote!(#pointers::Opaque);
        }
        if let Some(place) = self.generics.iter().position(|&generic| generic == foreign) {
            let name = self.names.generic(place);
            return quote!(#name);
        }
        let Foreign::Type(id) = foreign else { unreachable!("a parameter is in scope") };
        let declared = &self.declarations[id];
        let [module, name] = names::shared(declared);
        let ty = match (&declared.form, declared.import.map(names::import)) {
            (Form::Rust(Some(_)), Some(import)) => quote!(#import::#module::#name),
            (Form::Rust(Some(code)), None) => {
                let written = self.rust.block(*code).stream();
                let is_relative = || words(written.clone()).iter().any(|word| word == "super");
                if self.is_nested && is_relative() {
                    quote!(__eff_shared::#module::#name)
                } else {
                    written
                }
            }
            _ if pass == Pass::Held || self.is_unit(foreign) => quote!(()),
            _ => quote!(_),
        };
        match pass {
            Pass::Lent if !self.declarations.is_inferred(foreign) => quote!(&(#ty)),
            Pass::Counted => quote!(#pointers::Counted<#ty>),
            _ => ty,
        }
    }

    /// Where rustc is to complain if a module cannot hold the type.
    fn written(&self, foreign: Foreign) -> Span {
        match foreign {
            Foreign::Type(id) => self.rust.at(self.rust.span(self.declarations[id].span)),
            Foreign::Param(_) | Foreign::Closure => Span::call_site(),
        }
    }

    fn local(&self, foreign: Foreign) -> Option<Ident> {
        let Foreign::Type(id) = foreign else { return None };
        self.is_local(foreign).then(|| format_ident!("__eff_keeper{}", id.0))
    }

    pub(super) fn keeper(&self, foreign: Foreign) -> TokenStream {
        if let Some(name) = self.local(foreign) {
            return quote!(#name);
        }
        let (pointers, ty) = (self.pointers(foreign), self.opaque_ty(foreign, Pass::Owned));
        quote!(#pointers::Typed::<#ty>::NEW)
    }

    /// Declares the local keepers among these. One that is not `made` by any Rust code holds nothing.
    pub(super) fn keepers(
        &self,
        used: &IndexSet<Foreign>,
        made: &IndexSet<Foreign>,
    ) -> TokenStream {
        let declare = |&foreign: &Foreign| {
            let name = self.local(foreign)?;
            let is_open = self.declarations.is_inferred(foreign) && !made.contains(&foreign);
            let ty = if is_open { quote!(()) } else { self.opaque_ty(foreign, Pass::Owned) };
            Some(if self.is_module() {
                quote!(let #name = __eff::Typed::<#ty>::NEW;)
            } else {
                quote!(let #name: __eff::rt::store::Store<'_, #ty> = ::core::default::Default::default();)
            })
        };
        let declarations = used.iter().filter_map(declare);
        quote!(#(#declarations)*)
    }

    /// What must come before values of these shapes are lent.
    pub(super) fn lenders<'s>(&self, shapes: impl Iterator<Item = &'s Shape>) -> TokenStream {
        let shapes = shapes.filter(|shape| !self.declarations.is_nameless(shape));
        let foreign: IndexSet<_> = shapes.flat_map(Shape::foreign).collect();
        let declare = |foreign| {
            let (name, keeper) = (lender(foreign)?, self.keeper(foreign));
            Some(quote!(let #name = #keeper.lender();))
        };
        let declarations = foreign.into_iter().filter_map(declare);
        quote!(#(#declarations)*)
    }

    pub(super) fn opaque_in(
        &self,
        foreign: Foreign,
        value: TokenStream,
        pass: Pass,
    ) -> TokenStream {
        let kept = match (pass, self.given(foreign, pass)) {
            (_, Some(given)) => return quote!(#given(#value)),
            (Pass::Held, _) => return value,
            (Pass::Erased, _) => value,
            _ => {
                let keeper = self.keeper(foreign);
                quote_spanned!(self.written(foreign)=> #keeper.keep(#value))
            }
        };
        if self.is_wrapped(foreign) { quote!(#WRAPPER.keep(#kept)) } else { kept }
    }

    pub(super) fn opaque_out(
        &self,
        foreign: Foreign,
        value: TokenStream,
        pass: Pass,
    ) -> TokenStream {
        if let Some(given) = self.given(foreign, pass) {
            return quote!(#given(#value));
        }
        if pass == Pass::Cloned {
            let (keeper, value) =
                (self.keeper(foreign), self.inner_reference(foreign, quote!(&#value)));
            return quote!(::core::clone::Clone::clone(#keeper.lender().lend(#value)));
        }
        let (keeper, span) = (self.keeper(foreign), self.written(foreign));
        let value = self.inner_pointer(foreign, value);
        match (pass, foreign) {
            (Pass::Erased, _) => value,
            (Pass::Counted, Foreign::Type(_)) => {
                quote_spanned!(span=> #keeper.share(#value, #keeper.probe().cloner()))
            }
            _ => quote_spanned!(span=> #keeper.open(#value).take(#keeper.probe().cloner())),
        }
    }

    /// The runtime's `Held` for one of Eff's values.
    pub(super) fn held(&self, foreign: Foreign, value: TokenStream) -> TokenStream {
        let (keeper, value) = (self.keeper(foreign), self.inner_pointer(foreign, value));
        quote_spanned!(self.written(foreign)=> #keeper.open(#value))
    }

    fn inner_pointer(&self, foreign: Foreign, value: TokenStream) -> TokenStream {
        if self.is_wrapped(foreign) {
            quote!(#WRAPPER.open(#value).take(#WRAPPER.probe().cloner()))
        } else {
            value
        }
    }

    fn inner_reference(&self, foreign: Foreign, reference: TokenStream) -> TokenStream {
        if self.is_wrapped(foreign) { quote!(#WRAPPER.lend(#reference)) } else { reference }
    }

    /// Whether the type's keeper can hold what points into the program's other values.
    pub(super) fn can_hold_parts(&self, foreign: Foreign) -> bool {
        if self.is_module() { !self.is_wrapped(foreign) } else { self.is_local(foreign) }
    }

    /// Has rustc check that each type is `Clone` whose values may have to be copied. `is_declared`
    /// says which local keepers there are.
    pub(super) fn copy_checks(&self, is_declared: impl Fn(&Foreign) -> bool) -> TokenStream {
        let Holding { copied, doubled, .. } = &self.interface.holding;
        let places =
            copied.iter().chain(doubled.iter().map(|ty| (ty, &self.interface.result_span)));
        let checks = places.filter_map(|(foreign, span)| {
            let is_known = match self.is_local(*foreign) {
                true => is_declared(foreign),
                false => !self.declarations.is_nameless(&Shape::Opaque(*foreign)),
            };
            let (keeper, span) = (self.keeper(*foreign), self.rust.at(self.rust.span(*span)));
            let check = match copied.contains_key(foreign) {
                true => quote_spanned!(span=> __eff::rt::fit::must_copy(__eff_probe)),
                false => quote_spanned!(span=> __eff_probe.copy()),
            };
            is_known.then(|| quote!({ let __eff_probe = #keeper.probe(); #check; }))
        });
        quote!(#(#checks)*)
    }

    /// `&T` from a reference to what Eff holds.
    pub(super) fn lend(&self, foreign: Foreign, reference: TokenStream) -> TokenStream {
        let (lender, reference) = (lender(foreign), self.inner_reference(foreign, reference));
        quote!(#lender.lend(#reference))
    }

    /// Inside a conversion function, the closure that converts this type parameter.
    pub(super) fn given(&self, foreign: Foreign, pass: Pass) -> Option<Ident> {
        let place = self.generics.iter().position(|&generic| generic == foreign)?;
        (pass == Pass::Given).then(|| format_ident!("__eff_given{place}"))
    }
}

/// The variable through which values of the type are lent.
fn lender(foreign: Foreign) -> Option<Ident> {
    let Foreign::Type(id) = foreign else { return None };
    Some(format_ident!("__eff_lender{}", id.0))
}

/// The keeper of the outer one of two pointers.
const WRAPPER: Wrapper = Wrapper;

struct Wrapper;

impl quote::ToTokens for Wrapper {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(quote!(__eff::Typed::<__eff::rt::sync::Opaque>::NEW));
    }
}
