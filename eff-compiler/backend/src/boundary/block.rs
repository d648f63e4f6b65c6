//! A `rust { }` block, with the variables that it sees.

use base::typed::{Collection, Ground, RustId};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::borrowing::{self, Need};
use super::opaque::Pass;
use super::{Glue, host, names, unraw};
use crate::builtin::scalar;
use crate::interface::{Call, Crossing, Shape, Variable};

impl Glue<'_> {
    pub(super) fn block(
        &self,
        call: &Call,
        id: RustId,
        variables: &[Variable],
        is_discarded: bool,
    ) -> TokenStream {
        let (params, result) = (&call.signature.params, &call.signature.result);
        let mut block = self.rust.block(id).clone();
        let mut before = self.lenders(params.iter().map(|param| &param.shape));
        for ((variable, param), value) in
            variables.iter().zip(params).zip(host::values(params.len()))
        {
            // Variables of one name differ in hygiene, which the block's tokens do not show.
            let is_alone =
                variables.iter().filter(|other| other.name == variable.name).count() == 1;
            before.extend(self.seen(variable, (param, &value), &mut block, is_alone));
        }
        let (span, shape) = (self.rust.at(block.span()), &result.shape);
        let run = |ty| quote_spanned!(span=> __eff::rt::glue::block::<#ty>(|| #block));
        let is_fitted = !is_discarded && self.is_fitted(shape);
        let code = if is_discarded {
            quote_spanned!(span=> __eff::rt::glue::discard(|| #block))
        } else if is_fitted {
            run(quote!(_))
        } else if super::types::has_borrowed_form(shape) && !needs_its_type(&block) {
            self.input(shape, run(quote!(_)), block.span())
        } else {
            self.call_of(shape, run(self.ty(shape, Pass::Owned)))
        };
        self.fresh_result(result, before, code, is_fitted.then(|| self.place(span, &call.site)))
    }

    /// Declares one of Eff's variables for the block.
    fn seen(
        &self,
        Variable { name, binder }: &Variable,
        (param, value): (&Crossing, &Ident),
        block: &mut Group,
        may_borrow: bool,
    ) -> TokenStream {
        if matches!(&**name, "self" | "super" | "crate")
            || self.declarations.is_nameless(&param.shape)
        {
            return quote!();
        }
        // With its binder's hygiene, it is what rustc takes a name for if Eff would too.
        let span = match binder {
            Some(binder) => self.rust.span(*binder),
            None => mention(block.stream(), name).unwrap_or(block.span()),
        };
        let need = if may_borrow && is_stored_as_in_rust(&param.shape) {
            borrowing::need(block.stream(), name)
        } else {
            Need::Value
        };
        if need == Need::Reference {
            *block = borrowing::reborrow(block, name, self.rust);
        }
        let ty = self.ty(&param.shape, Pass::Lent);
        let definition = match (need, &param.shape) {
            (Need::Value, _) => {
                let converted = self.to_rust(param, quote!(#value), Pass::Lent);
                quote!(: #ty = #converted)
            }
            (Need::Contents, Shape::Ground(_)) => quote!(= &*#value),
            (Need::Reference, Shape::Ground(_)) => quote!(= &*#value.as_string()),
            _ => quote!(: &#ty = &#value),
        };
        // rustc lints the variable as the user's own, but its name follows Eff's customs.
        let name = names::ident(name, span);
        let has_capitals = name.to_string().contains(char::is_uppercase);
        let style = has_capitals.then(|| quote!(#[allow(non_snake_case)]));
        quote!(#style let #name #definition; let _ = &#name;)
    }
}

/// Whether Eff has the bytes or the items in a row, each as Rust would.
fn is_stored_as_in_rust(shape: &Shape) -> bool {
    match shape {
        Shape::Ground(Ground::String) | Shape::Collection(Collection::Bytes, _) => true,
        Shape::Collection(Collection::Array, item) => {
            matches!(item[0], Shape::Ground(ground) if scalar(ground).conversions.is_none())
        }
        _ => false,
    }
}

/// The first token that is this name, or failing that a string that may capture it.
fn mention(code: TokenStream, name: &str) -> Option<Span> {
    let (mut pending, mut string) = (code.into_iter().collect::<Vec<_>>(), None);
    pending.reverse();
    while let Some(tree) = pending.pop() {
        match tree {
            TokenTree::Ident(word) if unraw(&word) == name => return Some(word.span()),
            TokenTree::Literal(text) if text.to_string().contains(name) => {
                string = string.or(Some(text.span()))
            }
            TokenTree::Group(group) => {
                pending.extend(group.stream().into_iter().collect::<Vec<_>>().into_iter().rev())
            }
            _ => {}
        }
    }
    string
}

/// Whether a block evidently takes its type from where it stands, and so cannot be given a choice.
fn needs_its_type(block: &Group) -> bool {
    let trees: Vec<_> = block.stream().into_iter().collect();
    match &trees[..] {
        [.., TokenTree::Ident(name), TokenTree::Punct(bang), TokenTree::Group(_)]
            if bang.as_char() == '!' =>
        {
            ["panic", "todo", "unreachable", "unimplemented", "vec"]
                .iter()
                .any(|known| name == known)
        }
        [.., TokenTree::Ident(name), TokenTree::Group(args)]
            if args.delimiter() == Delimiter::Parenthesis =>
        {
            ["collect", "into", "default", "new"].iter().any(|known| name == known)
        }
        _ => false,
    }
}
