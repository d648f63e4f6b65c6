//! Expressions that turn Rust's values into Eff's, and back.
//!
//! Tuples, lists and Rust's own enums are converted in line. A declared type has a function for each
//! direction, which is given a closure for each of its parameters.

use base::typed::TypeId;
use indexmap::IndexSet;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::opaque::Pass;
use super::{Glue, many_params, numbered, parse};
use crate::builtin::{self, scalar};
use crate::interface::{Crossing, Shape};
use crate::ir::{DataId, Foreign, Tag, Ty};

/// The items that the expressions so far rely on.
#[derive(Default)]
pub struct Conversions {
    pub types: IndexSet<TypeId>,
    named: IndexSet<Function>,
    pending: Vec<Function>,
}

type Function = (Direction, DataId, TypeId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Direction {
    In,
    Out,
}

/// The tags of `[]` and `::`.
const NIL: Tag = 0;
const CONS: Tag = 1;

impl Glue<'_> {
    pub(super) fn to_eff(self, value: &Crossing, rust: TokenStream, pass: Pass) -> TokenStream {
        self.inward(&value.shape, value.ty, rust, pass)
    }

    /// With [`Pass::Lent`], the result borrows from `eff`, which must be a variable.
    pub(super) fn to_rust(self, value: &Crossing, eff: TokenStream, pass: Pass) -> TokenStream {
        if pass == Pass::Lent && self.lends(&value.shape) {
            return self.lent(&value.shape, value.ty, quote!(&#eff));
        }
        self.outward(
            &value.shape,
            value.ty,
            eff,
            if pass == Pass::Lent { Pass::Cloned } else { pass },
        )
    }

    fn inward(&self, shape: &Shape, ty: Ty, value: TokenStream, pass: Pass) -> TokenStream {
        let item = |shape, tag| {
            self.inward(shape, self.fields(ty.data(), tag)[0], quote!(__eff_item), pass)
        };
        match shape {
            Shape::Ground(ground) => {
                match scalar(*ground).conversions.map(|[inward, _]| parse(inward)) {
                    Some(convert) => quote!(#convert(#value)),
                    None => value,
                }
            }
            Shape::Opaque(foreign) => self.opaque_in(*foreign, value, pass),
            Shape::Sealed(_) => unreachable!("lowering refuses what cannot come from Rust"),
            Shape::Boxed(inner) => self.inward(inner, ty, quote!((*#value)), pass),
            Shape::Declared(id, arguments) => {
                let pass = if pass == Pass::Held { Pass::Owned } else { pass };
                self.declared_call((Direction::In, ty.data(), *id), arguments, value, pass)
            }
            Shape::Tuple(parts) => {
                let names = numbered("part", parts.len());
                let built = self.build(
                    ty.data(),
                    0,
                    self.each(Direction::In, parts.iter(), (ty.data(), 0), pass),
                );
                quote!(match #value { (#(#names),*) => #built })
            }
            Shape::Enum(builtin, arguments) => {
                let arms = labels(builtin).map(|(tag, label, payload)| match payload {
                    Some(place) => {
                        let built = self.build(ty.data(), tag, vec![item(&arguments[place], tag)]);
                        quote!(#label(__eff_item) => #built)
                    }
                    None => {
                        let built = self.variant(ty.data(), tag);
                        quote!(#label => #built)
                    }
                });
                quote!(match #value { #(#arms),* })
            }
            Shape::Collection(kind, parts) => {
                self.collection_in((*kind, parts), ty, value, &|shape, ty, part| {
                    self.inward(shape, ty, part, pass)
                })
            }
            Shape::List(inner) => {
                let nil = self.variant(ty.data(), NIL);
                let cons = self.build(ty.data(), CONS, vec![item(inner, CONS), quote!(__eff_rest)]);
                quote!({
                    let mut __eff_items: __eff::rt::glue::Vec<_> = #value;
                    let mut __eff_rest = #nil;
                    while let ::core::option::Option::Some(__eff_item) = __eff_items.pop() {
                        __eff_rest = #cons;
                    }
                    __eff_rest
                })
            }
        }
    }

    fn outward(&self, shape: &Shape, ty: Ty, value: TokenStream, pass: Pass) -> TokenStream {
        match shape {
            Shape::Ground(ground) => {
                match scalar(*ground).conversions.map(|[_, outward]| parse(outward)) {
                    Some(convert) => self.call_of(shape, quote!(#convert(#value))),
                    None => value,
                }
            }
            Shape::Opaque(foreign) => self.opaque_out(*foreign, value, pass),
            Shape::Sealed(_) => quote!({ let _ = #value; __eff::rt::glue::SEALED }),
            Shape::Boxed(inner) => {
                let inner = self.outward(inner, ty, value, pass);
                quote!(__eff::rt::glue::Box::new(#inner))
            }
            Shape::Declared(id, arguments) => {
                let function = (Direction::Out, ty.data(), *id);
                self.call_of(shape, self.declared_call(function, arguments, value, pass))
            }
            Shape::Tuple(_) | Shape::Enum(..) | Shape::List(_) | Shape::Collection(..) => self
                .take_apart(shape, ty.data(), value, false, &|shape, ty, part| {
                    self.outward(shape, ty, part, pass)
                }),
        }
    }

    /// Whether Rust gets references into a value of this shape.
    fn lends(&self, shape: &Shape) -> bool {
        match shape {
            Shape::Opaque(foreign) => matches!(foreign, Foreign::Type(_)),
            Shape::Tuple(_) | Shape::Enum(..) | Shape::List(_) | Shape::Collection(..) => {
                shape.parts().iter().any(|part| self.lends(part))
            }
            _ => false,
        }
    }

    fn lent(&self, shape: &Shape, ty: Ty, reference: TokenStream) -> TokenStream {
        match *shape {
            _ if !self.lends(shape) => self.outward(
                shape,
                ty,
                quote!(::core::clone::Clone::clone(#reference)),
                Pass::Cloned,
            ),
            // A number from Rust is a number to a block, whether or not Eff knows that it is one.
            Shape::Opaque(foreign) if self.declarations.is_inferred(foreign) => {
                let (keeper, lent) = (self.keeper(foreign), self.lend(foreign, reference));
                quote!(#keeper.probe().view(#lent))
            }
            Shape::Opaque(foreign) => self.lend(foreign, reference),
            _ => self.take_apart(shape, ty.data(), reference, true, &|shape, ty, part| {
                self.lent(shape, ty, part)
            }),
        }
    }

    /// Rebuilds one of Eff's tuples, enums or lists in Rust, from it or from a reference to it.
    fn take_apart(
        &self,
        shape: &Shape,
        data: DataId,
        value: TokenStream,
        is_reference: bool,
        convert: &dyn Fn(&Shape, Ty, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let first = |shape, tag| convert(shape, self.fields(data, tag)[0], quote!(__eff_part0));
        if let Shape::Collection(kind, parts) = shape {
            let value = (value, is_reference);
            return self.collection_out((*kind, parts), Ty::Data(data), value, convert);
        }
        if let Shape::Enum(builtin, arguments) = shape {
            let arms = labels(builtin).map(|(tag, label, payload)| {
                let payload = payload.map(|place| first(&arguments[place], tag)).into_iter();
                self.open(data, tag, is_reference, quote!(#label #((#payload))*))
            });
            return quote!(match #value { #(#arms)* });
        }
        let Shape::List(item) = shape else {
            let Shape::Tuple(shapes) = shape else { unreachable!("it has parts") };
            let parts =
                (shapes.iter().zip(self.fields(data, 0)).zip(numbered("part", shapes.len())))
                    .map(|((shape, &ty), name)| convert(shape, ty, quote!(#name)));
            let arm = self.open(data, 0, is_reference, quote!((#(#parts),*)));
            return quote!(match #value { #arm });
        };
        let nil = self.variant(data, NIL);
        let item = first(item, CONS);
        let more =
            self.open(data, CONS, is_reference, quote!({ __eff_items.push(#item); __eff_part1 }));
        quote!({
            let mut __eff_rest = #value;
            let mut __eff_items = __eff::rt::glue::Vec::new();
            loop {
                __eff_rest = match __eff_rest { #nil => break __eff_items, #more };
            }
        })
    }

    /// The conversion of each field of a variant, from the variables `__eff_part0` and so on.
    fn each<'s>(
        &self,
        direction: Direction,
        shapes: impl Iterator<Item = &'s Shape>,
        (data, tag): (DataId, Tag),
        pass: Pass,
    ) -> Vec<TokenStream> {
        let types = self.fields(data, tag);
        let parts = shapes.zip(types).zip(numbered("part", types.len()));
        parts
            .map(|((shape, &ty), name)| self.convert(direction, shape, ty, quote!(#name), pass))
            .collect()
    }

    fn convert(
        &self,
        direction: Direction,
        shape: &Shape,
        ty: Ty,
        value: TokenStream,
        pass: Pass,
    ) -> TokenStream {
        match direction {
            Direction::In => self.inward(shape, ty, value, pass),
            Direction::Out => self.outward(shape, ty, value, pass),
        }
    }

    fn build(&self, data: DataId, tag: Tag, fields: Vec<TokenStream>) -> TokenStream {
        let variant = self.variant(data, tag);
        match &fields[..] {
            [] => variant,
            _ if self.compiled.layout.is_boxed(data, tag) => {
                quote!(#variant(__eff::rt::Pointer::new((#(#fields,)*))))
            }
            _ => quote!(#variant(#(#fields),*)),
        }
    }

    /// An arm that names the fields of a variant `__eff_part0` and so on.
    fn open(&self, data: DataId, tag: Tag, is_reference: bool, body: TokenStream) -> TokenStream {
        let (variant, parts) =
            (self.variant(data, tag), numbered("part", self.fields(data, tag).len()));
        let node = if is_reference {
            quote!(&**__eff_node)
        } else {
            quote!(__eff::rt::Pointer::take(__eff_node))
        };
        match &parts[..] {
            [] => quote!(#variant => #body,),
            _ if self.compiled.layout.is_boxed(data, tag) => {
                quote!(#variant(__eff_node) => { let (#(#parts,)*) = #node; #body })
            }
            _ => quote!(#variant(#(#parts),*) => #body,),
        }
    }

    fn declared_call(
        &self,
        function: Function,
        arguments: &[Shape],
        value: TokenStream,
        pass: Pass,
    ) -> TokenStream {
        let (direction, data, id) = function;
        let closures: Vec<_> = (arguments.iter().zip(&self.interface.arguments[&data]))
            .map(|(shape, &ty)| match shape {
                // Passing the closure on keeps a recursion from stacking one on another.
                Shape::Opaque(foreign) if let Some(given) = self.given(*foreign, pass) => {
                    quote!(#given)
                }
                _ => {
                    let part = self.convert(direction, shape, ty, quote!(__eff_part), pass);
                    quote!(&|__eff_part| #part)
                }
            })
            .collect();
        let mut conversions = self.conversions.borrow_mut();
        if conversions.named.insert(function) {
            conversions.pending.push(function);
        }
        let name = function_name(function);
        let call = |value| quote!(#name(#value, #(#closures),*));
        let Some(module) = self.private_module(id) else { return call(value) };
        // To convert it later takes a function that captures nothing, and a pointer of the right kind.
        let is_fixed = |foreign| pass == Pass::Owned && self.is_module() && !self.is_local(foreign);
        let can_wait = arguments.iter().flat_map(Shape::foreign).all(is_fixed)
            && self.is_declared_send(id) == self.interface.send;
        match direction {
            Direction::In => {
                let converted = call(quote!(__eff_view));
                quote!(match #module::Private::release(#value) {
                    ::core::result::Result::Ok(__eff_held) => __eff_held,
                    ::core::result::Result::Err(__eff_view) => #converted,
                })
            }
            Direction::Out if can_wait => {
                let converted = call(quote!(#module::held(__eff_held)));
                quote!(#module::Private::hold(#value, |__eff_held| #converted))
            }
            Direction::Out => {
                let converted = call(value);
                quote!(#module::Private::converted(#converted))
            }
        }
    }

    /// The functions that the conversions so far call.
    pub(super) fn conversion_functions(&self) -> TokenStream {
        let next = || self.conversions.borrow_mut().pending.pop();
        let functions = std::iter::from_fn(next).map(|function| self.conversion_function(function));
        quote!(#(#functions)*)
    }

    fn conversion_function(&self, function @ (direction, data, id): Function) -> TokenStream {
        let declared = &self.declarations[id];
        let glue = self.with_generics(&declared.generics);
        let arms = declared.form.variants().into_iter().enumerate().map(|(tag, shapes)| {
            let parts = numbered("part", shapes.len());
            let converted = glue.each(direction, shapes.into_iter(), (data, tag), Pass::Given);
            if direction == Direction::Out {
                return self.open(data, tag, false, self.declared_variant(id, tag, &converted));
            }
            let parts: Vec<_> = parts.iter().map(|part| quote!(#part)).collect();
            let (pattern, built) =
                (self.declared_variant(id, tag, &parts), self.build(data, tag, converted));
            quote!(#pattern => #built,)
        });
        // Another crate's enum may be `#[non_exhaustive]`.
        let others = (direction == Direction::In && declared.import.is_some())
            .then(|| quote!(_ => __eff::rt::fault::impossible()));
        let mut body = quote!(match __eff_value { #(#arms)* #others });
        if declared.is_recursive {
            body = quote!(__eff::rt::stack::enter(move || #body));
        }
        let ends = |eff: Ty, rust: TokenStream| match direction {
            Direction::In => (rust, self.inner_ty(eff)),
            Direction::Out => (self.inner_ty(eff), rust),
        };
        let (generics, path) = (glue.generic_names(&declared.generics), self.declared(id));
        let given = self.interface.arguments[&data].iter().zip(&generics).enumerate();
        let given = given.map(|(place, (&ty, generic))| {
            let (name, (from, to)) =
                (format_ident!("__eff_given{place}"), ends(ty, quote!(#generic)));
            quote!(#name: &dyn ::core::ops::Fn(#from) -> #to)
        });
        let (name, (from, to)) =
            (function_name(function), ends(Ty::Data(data), quote!(#path<#(#generics),*>)));
        let many = many_params(1 + generics.len());
        quote! {
            #many
            fn #name<#(#generics),*>(__eff_value: #from, #(#given),*) -> #to { #body }
        }
    }
}

/// Each label's tag, its path in Rust, and the place of the type argument that is its payload.
fn labels(builtin: &builtin::Enum) -> impl Iterator<Item = (Tag, TokenStream, Option<usize>)> {
    let labels = builtin.labels.iter().enumerate();
    labels.map(|(tag, &(label, payload))| {
        (tag, parse(&format!("{}::{label}", builtin.rust)), payload)
    })
}

fn function_name((direction, data, _): Function) -> Ident {
    format_ident!("__eff_{}{}", if direction == Direction::In { "in" } else { "out" }, data.0)
}
