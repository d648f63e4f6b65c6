//! The Rust for a field, a method, a constructor or a pattern. Its names are the user's own tokens,
//! so rustc's errors and suggestions are about those.

use base::source::Span;
use base::typed::{Access, Constructor, Fields, Root, Word};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use super::fit::{Argument, Reader, Taker};
use super::opaque::Pass;
use super::{Glue, host, names};
use crate::interface::{Call, Crossing, Shape};

impl Glue<'_> {
    /// `input` is the variable that the access starts from, if it does.
    pub(super) fn access(
        &self,
        call: &Call,
        (access, spans): (&Access, &[Span]),
        input: Option<&Word>,
        is_discarded: bool,
    ) -> TokenStream {
        let (params, result) = (&call.signature.params, &call.signature.result);
        let values = host::values(params.len());
        let mut operands = params.iter().zip(&values).zip(spans).enumerate();
        let subject = matches!(access.root, Root::Operand).then(|| operands.next()).flatten();
        let (mut before, mut after) = (quote!(), quote!());
        let mut arguments = |count: usize, taker: Taker| -> Vec<TokenStream> {
            let argument = |(number, (operand, span)): (usize, (_, &_))| {
                let place = self.place(self.rust.span(*span), &call.site);
                let Argument { before: first, value, after: last } =
                    self.argument(operand, number, taker, place);
                before.extend(first);
                after.extend(last);
                value
            };
            operands.by_ref().take(count).map(argument).collect()
        };
        let place = self.place(self.rust.span(call.span), &call.site);
        let mut code = match (&access.root, subject) {
            (Root::Built(constructor), _) => self.constructor(
                constructor,
                arguments(access.root_operands(), Taker::Constructor),
                None,
            ),
            (_, Some((_, (_, &span)))) => {
                self.place(self.rust.span(span), "").variable("subject").into_token_stream()
            }
            _ => input.map(|it| self.rust.input(&it.text, it.span)).into_token_stream(),
        };
        for step in &access.steps {
            let (name, span) = (self.member(&step.name), self.rust.span(step.name.span));
            let called =
                step.arguments.map(|count| arguments(count, Taker::method(&step.name.text)));
            let called =
                called.map(|arguments| quote_spanned!(self.rust.at(span)=> (#(#arguments),*)));
            code = quote_spanned!(self.rust.at(span)=> #code.#name #called);
        }
        let (span, found) = (self.rust.at(self.rust.span(call.span)), place.variable("found"));
        if access.steps.last().is_some_and(|step| step.arguments.is_none()) {
            code = quote_spanned!(span=> &#code);
        }
        let subject = subject.map(|(_, ((subject, _), _))| subject);
        let finish = match result.shape {
            _ if is_discarded => quote!(let _ = #found;),
            // The type that Eff knows tells rustc those of the fields.
            Shape::Opaque(foreign)
                if matches!(access.root, Root::Built(_)) && access.steps.is_empty() =>
            {
                code = self.opaque_in(foreign, code, Pass::Owned);
                quote!(#found)
            }
            _ => self.fit_in(result, &found, self.reader(subject), place),
        };
        // A `match` keeps the temporaries that the value may borrow.
        let body = quote!(#before let __eff_result = match #code { #found => { #after #finish } }; __eff_result);
        self.reading(subject, body)
    }

    /// Whether the value matches the constructor. Each list in `complete` must cover its type.
    pub(super) fn test(
        &self,
        call: &Call,
        constructor: &Constructor,
        complete: &[Vec<Constructor>],
    ) -> TokenStream {
        let (subject, pattern) = (self.matched(constructor), self.wildcards(constructor));
        let span = self.rust.at(self.rust.span(constructor.path[0].span));
        let checks = complete.iter().map(|constructors| {
            let patterns = constructors.iter().map(|each| self.wildcards(each));
            quote_spanned!(span=> match #subject { #(#patterns => {})* })
        });
        let body = quote!(#(#checks)* match #subject { #pattern => true, _ => false });
        self.reading(Some(&call.signature.params[0]), body)
    }

    /// One field of a value that has matched the constructor.
    pub(super) fn part(&self, call: &Call, constructor: &Constructor, field: usize) -> TokenStream {
        let place = self.place(self.rust.span(call.span), &call.site);
        let (subject, found) = (&call.signature.params[0], place.variable("found"));
        let name = match &constructor.fields {
            Fields::Named(names) => names[field].clone(),
            _ => Word { text: field.to_string(), span: call.span },
        };
        let named =
            Constructor { path: constructor.path.clone(), fields: Fields::Named(vec![name]) };
        let pattern = self.constructor(&named, vec![quote!(ref #found)], Some(quote!(..)));
        let value = self.fit_in(&call.signature.result, &found, self.reader(Some(subject)), place);
        let matched = self.matched(constructor);
        let body =
            quote!(match #matched { #pattern => #value, _ => __eff::rt::fault::impossible() });
        self.reading(Some(subject), body)
    }

    fn reader(&self, subject: Option<&Crossing>) -> Reader {
        match subject.map(|subject| &subject.shape) {
            None => Reader::InPlace,
            Some(&Shape::Opaque(foreign)) if !self.is_wrapped(foreign) => Reader::InPlace,
            Some(_) => Reader::Copying,
        }
    }

    /// Runs `body` with `__eff_subject` as a reference to the first operand, if there is one.
    fn reading(&self, subject: Option<&Crossing>, body: TokenStream) -> TokenStream {
        let Some(subject) = subject else {
            return quote!(__eff::read_outside(|__eff_reading| { #body }));
        };
        let Shape::Opaque(foreign) = subject.shape else {
            let value = self.to_rust(subject, quote!(__eff_value0), Pass::Owned);
            return quote!({ let __eff_subject = &#value; #body });
        };
        let held = self.held(foreign, quote!(__eff_value0));
        quote!(#held.read(|__eff_reading, __eff_subject| { #body }))
    }

    /// The place of the subject, behind any pointers that the pattern does not name.
    fn matched(&self, constructor: &Constructor) -> TokenStream {
        let (pattern, span) =
            (self.wildcards(constructor), self.rust.at(self.rust.span(constructor.path[0].span)));
        quote_spanned!(span=> *__eff::rt::fit::matched(
            __eff::rt::fit::pattern(|__eff_any| match *__eff_any { #pattern => true, _ => false }),
            __eff_subject,
        ))
    }

    fn wildcards(&self, constructor: &Constructor) -> TokenStream {
        let blank = quote_spanned!(self.rust.at(self.rust.span(constructor.name().span))=> _);
        let fields = constructor.field_names().iter().map(|_| blank.clone()).collect();
        self.constructor(constructor, fields, Some(quote!(..)))
    }

    /// An expression, or with `rest` a pattern.
    fn constructor(
        &self,
        constructor: &Constructor,
        fields: Vec<TokenStream>,
        rest: Option<TokenStream>,
    ) -> TokenStream {
        let span = self.rust.span(constructor.name().span);
        let words = constructor.path.iter().map(|Word { text, span }| match text.as_str() {
            "self" | "Self" | "super" | "crate" => self.rust.input(text, *span),
            _ => names::ident(text, self.rust.span(*span)),
        });
        let path = quote_spanned!(span=> #(#words)::*);
        match &constructor.fields {
            Fields::None => path,
            Fields::Positional(_) => quote_spanned!(self.rust.at(span)=> #path(#(#fields),*)),
            Fields::Named(names) => {
                let names = names.iter().map(|name| self.member(name));
                quote_spanned!(self.rust.at(span)=> #path { #(#names: #fields,)* #rest })
            }
        }
    }

    fn member(&self, Word { text, span }: &Word) -> TokenStream {
        let span = self.rust.span(*span);
        let Ok(place) = text.parse() else { return names::ident(text, span).into_token_stream() };
        let mut place = Literal::usize_unsuffixed(place);
        place.set_span(span);
        place.into_token_stream()
    }
}
