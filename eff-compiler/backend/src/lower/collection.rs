//! Comparing and printing collections, item by item.

use base::typed::{Collection, Primitive};

use super::Lowerer;
use super::types::Origin;
use crate::ir::*;

/// The values through which a collection's items are read by index.
#[derive(Clone, Copy)]
struct View {
    kind: Collection,
    /// The collection itself if it has indices, and otherwise an array of its items or keys.
    indexed: Atom,
    whole: Atom,
}

impl Lowerer<'_> {
    fn view(&mut self, kind: Collection, whole: Atom) -> View {
        let items = match kind {
            Collection::Array | Collection::Bytes => return View { kind, indexed: whole, whole },
            Collection::Map => Primitive::MapKeys,
            Collection::Set => Primitive::SetItems,
            Collection::Queue => Primitive::QueueItems,
        };
        let types = &self.source.types;
        let array = types.ids().find(|&id| types[id].collection() == Some(Collection::Array));
        let item = self.fields(whole.ty().data(), 0)[0];
        let array = self.data(Origin::Named(array.expect("the prelude has arrays"), vec![item]));
        View { kind, indexed: self.prim(Ty::Data(array), Prim::Library(items), &[whole]), whole }
    }

    fn view_length(&mut self, view: View) -> Atom {
        let is_bytes = view.kind == Collection::Bytes;
        let length = if is_bytes { Primitive::BytesLength } else { Primitive::ArrayLength };
        self.prim(Ty::INT, Prim::Library(length), &[view.indexed])
    }

    /// An item, or a key and its value.
    fn view_item(&mut self, View { kind, indexed, whole }: View, index: Atom) -> Vec<Atom> {
        if kind == Collection::Bytes {
            return vec![self.prim(Ty::INT, Prim::Library(Primitive::BytesGet), &[indexed, index])];
        }
        let types = self.fields(whole.ty().data(), 0);
        let item = self.prim(types[0], Prim::Library(Primitive::ArrayGet), &[indexed, index]);
        let value = |&ty| self.prim(ty, Prim::Library(Primitive::MapGet), &[whole, item]);
        [item].into_iter().chain(types.get(1).map(value)).collect()
    }

    /// Calls a new function of the views, an index from 0 and `carried`. Its body is given the call
    /// for the next index, which awaits what is carried.
    fn scan(
        &mut self,
        views: &[View],
        carried: &[Atom],
        result: Ty,
        body: impl FnOnce(&mut Self, &[View], Atom, &[Atom], Call) -> Expr,
    ) -> Expr {
        let mut start: Vec<_> = views.iter().flat_map(|view| [view.indexed, view.whole]).collect();
        let fixed = start.len();
        start.push(Atom::int(0));
        start.extend(carried);
        let params = self.program.vars_like(&start);
        let args = atoms(&params);
        let function = self.program.declare("items", params, result);
        let inner =
            |(view, pair): (&View, &[Atom])| View { indexed: pair[0], whole: pair[1], ..*view };
        let views: Vec<_> = views.iter().zip(args.chunks(2)).map(inner).collect();
        self.program.functions[function].body = self.block(|this| {
            let index = args[fixed];
            let next = this.prim(Ty::INT, Prim::Wrapping(Arithmetic::Add), &[index, Atom::int(1)]);
            let again = Call { function, args: args[..fixed].to_vec() }.with(&[next]);
            body(this, &views, index, &args[fixed + 1..], again)
        });
        Expr::call(function, start)
    }

    fn unless_equal(&mut self, [a, b]: [Atom; 2], equal: Block, otherwise: Block) -> Expr {
        let block = Block::if_equal(&mut self.program, a, b, equal, otherwise);
        self.current.code.splice(block)
    }

    pub(super) fn compare_collections(&mut self, kind: Collection, a: Atom, b: Atom) -> Expr {
        let views = [self.view(kind, a), self.view(kind, b)];
        self.scan(&views, &[], Ty::INT, |this, views, index, _, again| {
            let lengths = [this.view_length(views[0]), this.view_length(views[1])];
            let by_item = this.block(|this| {
                let [a, b] = [0, 1].map(|side| this.view_item(views[side], index));
                let order = this.compare_fields(&a.into_iter().zip(b).collect::<Vec<_>>());
                let order = this.bind(Ty::INT, order);
                this.unless_equal([order, Atom::int(0)], again.into(), order.into())
            });
            let by_length = || Expr::Prim(Prim::Compare, lengths.into()).into();
            let more =
                this.block(|this| this.unless_equal([index, lengths[1]], by_length(), by_item));
            this.unless_equal([index, lengths[0]], by_length(), more)
        })
    }

    /// As a call of its module's `of_list`.
    pub(super) fn show_collection(
        &mut self,
        kind: Collection,
        [text, value]: [Atom; 2],
        is_payload: bool,
    ) -> Expr {
        let (open, close) = if is_payload { ("(", "])") } else { ("", "]") };
        let text = self.append(text, &format!("{open}{}.of_list [", kind.module()));
        let view = self.view(kind, value);
        self.scan(&[view], &[text], Ty::TEXT, |this, views, index, carried, again| {
            let (text, length) = (carried[0], this.view_length(views[0]));
            let end = this.block(|this| this.append(text, close));
            let more = this.block(|this| {
                let separated = this.block(|this| this.append(text, "; "));
                let text = this.unless_equal([index, Atom::int(0)], text.into(), separated);
                let text = this.bind(Ty::TEXT, text);
                again.with(&[match this.view_item(views[0], index)[..] {
                    [item] => this.show(text, item, false),
                    ref entry => this.show_tuple(text, entry),
                }])
            });
            this.unless_equal([index, length], end, more)
        })
    }
}
