//! Conversions for a Rust type that only rustc knows: an integer of any width, any collection, a
//! reference or a value. The runtime's `fit` picks each step, and `convert` does the rest.

use base::typed::Ground;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::collection::rust_type;
use super::opaque::Pass;
use super::tokens::respan;
use super::{Glue, parse};
use crate::interface::{Crossing, Holding, Shape};
use crate::ir::Foreign;

/// Where a value crosses: for rustc's errors, and for the panic if a number does not fit.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    span: Span,
    site: &'a str,
}

impl Glue<'_> {
    pub(super) fn place<'s>(&self, span: Span, site: &'s str) -> Place<'s> {
        Place { span: self.rust.at(span), site }
    }
}

impl Place<'_> {
    /// A variable that rustc reports here.
    pub fn variable(self, role: &str) -> Ident {
        format_ident!("__eff_{role}", span = self.span)
    }
}

/// What becomes of the references in a value that enters Eff.
#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    /// It is the value of a block or a closure, and they may not outlive that.
    Fresh,
    /// Eff cannot hold what they point into.
    Copying,
    /// They become parts, through the variable `__eff_reading`.
    InPlace,
    /// The same, in an input.
    Input,
}

/// What takes an argument.
#[derive(Clone, Copy, PartialEq)]
pub enum Taker {
    Closure,
    Method,
    /// A method of `str` that takes any pattern, which a `String` is not.
    Search,
    Constructor,
}

impl Taker {
    pub fn method(name: &str) -> Self {
        const SEARCHES: &str = "contains starts_with ends_with find rfind split rsplit splitn rsplitn \
            split_once rsplit_once split_inclusive split_terminator rsplit_terminator matches rmatches \
            match_indices rmatch_indices replace replacen strip_prefix strip_suffix \
            trim_start_matches trim_end_matches";
        if SEARCHES.split(' ').any(|search| search == name) { Self::Search } else { Self::Method }
    }
}

/// The code for an argument: before the call, in it, and after it.
pub struct Argument {
    pub before: TokenStream,
    pub value: TokenStream,
    pub after: TokenStream,
}

impl Glue<'_> {
    /// Whether an input or the value of a block is fitted to this shape. If Eff only passes around a
    /// Rust type in it, it must have the exact type, which lets rustc coerce to that.
    pub(super) fn is_fitted(&self, shape: &Shape) -> bool {
        let (mut is_loose, mut has_result) = (false, false);
        shape.each(&mut |part| match part {
            Shape::Ground(Ground::Unit | Ground::Empty) | Shape::Declared(..) => {}
            Shape::Enum(builtin, _) => has_result |= builtin.name == "result",
            Shape::Tuple(_) => {}
            _ => is_loose = true,
        });
        let is_opened = |foreign| self.interface.holding.opened.contains(foreign);
        is_loose && (has_result || shape.foreign().iter().all(is_opened))
    }

    /// Eff's value, from a Rust variable of any type that fits.
    pub(super) fn fit_in(
        &self,
        value: &Crossing,
        found: &Ident,
        reader: Reader,
        place: Place,
    ) -> TokenStream {
        let natural = self.found(&value.shape, found, reader, place);
        let converted = self.to_eff(value, quote!(__eff_fitted), Pass::Held);
        quote!({ let __eff_fitted = #natural; #converted })
    }

    /// The value at the usual Rust type for its shape, with each Rust value in it held already
    /// unless it is fresh.
    pub(super) fn found(
        &self,
        shape: &Shape,
        found: &Ident,
        reader: Reader,
        place: Place,
    ) -> TokenStream {
        let (Place { span, site }, part) = (place, place.variable("found"));
        let ty = quote_spanned!(span=> __eff::rt::fit::value(&#found));
        let usual = self.ty(shape, Pass::Held);
        let prefer = quote_spanned!(span=> #ty.and::<#usual>().prefer(););
        let plain = quote_spanned!(span=> { #prefer #ty.plain(#found) });
        match shape {
            Shape::Opaque(foreign) => self.found_opaque(*foreign, found, reader, place),
            Shape::Tuple(shapes) => {
                let names: Vec<_> =
                    (0..shapes.len()).map(|at| place.variable(&format!("found{at}"))).collect();
                let parts =
                    shapes.iter().zip(&names).map(|(it, name)| self.found(it, name, reader, place));
                quote_spanned!(span=> { let (#(#names),*) = #plain; (#(#parts),*) })
            }
            Shape::Enum(builtin, arguments) => {
                let path = respan(parse(builtin.rust), span);
                let arms = builtin.labels.iter().map(|&(label, payload)| {
                    let label = Ident::new(label, span);
                    match payload.map(|at| self.found(&arguments[at], &part, reader, place)) {
                        Some(item) => {
                            quote_spanned!(span=> #path::#label(#part) => #path::#label(#item))
                        }
                        None => quote_spanned!(span=> #path::#label => #path::#label),
                    }
                });
                quote_spanned!(span=> { let #part = #plain; match #part { #(#arms),* } })
            }
            Shape::List(item) => {
                let item = self.found(item, &part, reader, place);
                quote_spanned!(span=> {
                    #prefer
                    __eff::rt::fit::gather::<__eff::rt::glue::Vec<_>, _, _>(#ty.items(#found), |#part| #item)
                })
            }
            Shape::Collection(kind, shapes) if !shapes.is_empty() => {
                let (usual, item) =
                    (rust_type(*kind, shapes.iter().map(|_| quote!(_))), item(shapes));
                let item = self.found(&item, &part, reader, place);
                quote_spanned!(span=> {
                    #prefer
                    __eff::rt::fit::gather::<#usual, _, _>(#ty.items(#found), |#part| #item)
                })
            }
            _ => {
                let usual = self.ty(shape, Pass::Owned);
                self.call_of(shape, quote_spanned!(span=> #ty.and::<#usual>().read(#found, &#site)))
            }
        }
    }

    fn found_opaque(
        &self,
        foreign: Foreign,
        found: &Ident,
        reader: Reader,
        Place { span, .. }: Place,
    ) -> TokenStream {
        let (keeper, fit) = (self.keeper(foreign), quote_spanned!(span=> __eff::rt::fit));
        let settle = match reader != Reader::Fresh && self.declarations.is_inferred(foreign) {
            true => quote_spanned!(span=> decide),
            false => quote_spanned!(span=> prefer),
        };
        let is_in_place =
            matches!(reader, Reader::InPlace | Reader::Input) && self.can_hold_parts(foreign);
        let Holding { given, given_parts, .. } = &self.interface.holding;
        let given = if reader == Reader::Input { given } else { given_parts };
        let need = need(!is_in_place || given.contains(&foreign), span);
        let source = quote_spanned!(span=> #fit::find::<#need, _, _>(#keeper.probe(), #found));
        let owned = quote!(#source.into_owned(#keeper.probe().cloner()));
        let held = match is_in_place {
            true => {
                quote_spanned!(span=> #keeper.hold(__eff::Held::found(&__eff_reading, #source)))
            }
            false if reader == Reader::Fresh => owned,
            false => self.opaque_in(foreign, owned, Pass::Owned),
        };
        quote_spanned!(span=> { #fit::value(&#found).kept(#keeper.probe()).#settle(); #held })
    }

    /// The variable `value` of Eff's as an argument. `number` sets it apart from the others.
    pub(super) fn argument(
        &self,
        (param, value): (&Crossing, &Ident),
        number: usize,
        taker: Taker,
        place: Place,
    ) -> Argument {
        let [ty, spare, given] =
            ["type", "spare", "given"].map(|role| place.variable(&format!("{role}{number}")));
        let (span, usual) = (place.span, self.ty(&param.shape, Pass::Owned));
        let prefer = quote_spanned!(span=> #ty.and::<#usual>().prefer(););
        let (mut prepared, mut after) =
            (self.to_rust(param, quote!(#value), Pass::Owned), quote!());
        let passed = match &param.shape {
            &Shape::Opaque(foreign)
                if taker == Taker::Closure && !self.interface.holding.opened.contains(&foreign) =>
            {
                let keeper = self.keeper(foreign);
                prepared = self.to_rust(param, quote!(#value), Pass::Cloned);
                quote_spanned!(span=> #ty.kept(#keeper.probe()).adapt(&mut #spare, #given))
            }
            &Shape::Opaque(foreign) if taker != Taker::Constructor => {
                let keeper = self.keeper(foreign);
                let need = need(self.interface.holding.reused.contains(&foreign), span);
                prepared = self.held(foreign, quote!(#value));
                quote_spanned!(span=> #ty.kept(#keeper.probe()).pass_held::<#need, _>(
                    &mut #spare, #given, |__eff_held| __eff_held.take(#keeper.probe().cloner()),
                ))
            }
            Shape::Ground(Ground::String) => {
                prepared = quote!(#value);
                let prefer = (taker == Taker::Search).then(|| quote!(#ty.like(&"").prefer();));
                quote_spanned!(span=> { #prefer #ty.pass_text(&mut #spare, &#given) })
            }
            shape => {
                let fitted = self.fitted(shape, &given, place);
                // A literal leaves the width to the parameter's bounds, as in `slice.get(0)`.
                let sample = match shape {
                    _ if taker == Taker::Closure => None,
                    Shape::Ground(Ground::Int | Ground::Nat) => Some(quote!(0)),
                    Shape::Ground(Ground::Float) => Some(quote!(0.0)),
                    _ => None,
                };
                after.extend(sample.as_ref().map(|_| prefer.clone()));
                let sample = sample.unwrap_or_else(|| quote!(#given));
                quote_spanned!(span=> { #ty.like(&#sample).prefer(); #ty.pass(&mut #spare, #fitted) })
            }
        };
        let option = quote_spanned!(span=> ::core::option::Option);
        Argument {
            before: quote!(let (#ty, mut #spare, #given) = (__eff::rt::fit::parameter(), #option::None, #prepared);),
            value: quote_spanned!(span=> match #ty.none() {
                #option::Some(__eff_never) => __eff_never,
                #option::None => #passed,
            }),
            after,
        }
    }

    /// A value at the usual Rust type for its shape, as whichever type is asked of it.
    fn fitted(&self, shape: &Shape, value: &Ident, place: Place) -> TokenStream {
        let (Place { span, site }, part) = (place, place.variable("part"));
        let fit = quote_spanned!(span=> __eff::rt::fit);
        match shape {
            Shape::Ground(Ground::Int | Ground::Nat) => {
                quote_spanned!(span=> #fit::narrow(#value, &#site))
            }
            Shape::Ground(Ground::Float) => quote_spanned!(span=> #fit::round(#value)),
            Shape::Ground(Ground::String) => {
                quote_spanned!(span=> #fit::FromText::from_text(&#value))
            }
            Shape::Tuple(shapes) => {
                let names: Vec<_> =
                    (0..shapes.len()).map(|at| place.variable(&format!("part{at}"))).collect();
                let parts =
                    shapes.iter().zip(&names).map(|(it, name)| self.fitted(it, name, place));
                quote_spanned!(span=> { let (#(#names),*) = #value; (#(#parts),*) })
            }
            Shape::Enum(builtin, arguments) => {
                let path = respan(parse(builtin.rust), span);
                let arms = builtin.labels.iter().map(|&(label, payload)| {
                    let label = Ident::new(label, span);
                    match payload.map(|at| self.fitted(&arguments[at], &part, place)) {
                        Some(item) => {
                            quote_spanned!(span=> #path::#label(#part) => #path::#label(#item))
                        }
                        None => quote_spanned!(span=> #path::#label => #path::#label),
                    }
                });
                quote_spanned!(span=> match #value { #(#arms),* })
            }
            Shape::List(item) => {
                let item = self.fitted(item, &part, place);
                quote_spanned!(span=> #fit::collect(#value, |#part| #item))
            }
            Shape::Collection(_, shapes) if !shapes.is_empty() => {
                let item = self.fitted(&item(shapes), &part, place);
                quote_spanned!(span=> #fit::collect(#value, |#part| #item))
            }
            _ => quote_spanned!(span=> #fit::Wrap::wrap(#value)),
        }
    }
}

/// What a collection with these type arguments holds. A map holds pairs.
fn item(arguments: &[Shape]) -> Shape {
    if let [only] = arguments { only.clone() } else { Shape::Tuple(arguments.into()) }
}

/// The mark of whether a value may have to be cloned.
fn need(may_copy: bool, span: Span) -> TokenStream {
    let mark = Ident::new(if may_copy { "Copied" } else { "Moved" }, span);
    quote_spanned!(span=> __eff::rt::fit::#mark)
}
