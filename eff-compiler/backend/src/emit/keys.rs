//! The order and the hash of each type that is in the key of a map or a set.

use super::Emitter;
use super::text::put;
use crate::graph::{Graph, reached};
use crate::ir::*;
use crate::plan::identifier;

impl Emitter<'_> {
    pub(super) fn keys(&self, out: &mut String) {
        let (program, layout) = (self.program, self.layout);
        let data_of = |ty: &Ty| if let Ty::Data(data) = *ty { Some(data) } else { None };
        let keys = program.data.iter().filter_map(|(id, data)| match data.kind {
            DataKind::Collection(kind) if kind.has_keys() && layout.is_used(id) => {
                data_of(&data.variants[0].fields[0])
            }
            _ => None,
        });
        let keys: Vec<_> = keys.collect();
        if keys.is_empty() {
            return;
        }
        let parts = |id| {
            let tags = self.live.variants(program, id).into_iter();
            tags.flat_map(|tag| self.compared(id, tag)).filter_map(data_of).collect()
        };
        let parts: Graph<DataId> = program.data.ids().map(parts).collect();
        for (id, &is_key) in reached(&parts, keys).iter() {
            let is_own = !matches!(id, DataId::UNIT | DataId::BOOL)
                && !matches!(program.data[id].kind, DataKind::Collection(_));
            if is_key && is_own && !self.live.variants(program, id).is_empty() {
                self.key(out, id);
            }
        }
    }

    /// The fields that tell the values of a variant apart, which are its first.
    fn compared(&self, id: DataId, tag: Tag) -> &[Ty] {
        let data = &self.program.data[id];
        match data.kind {
            DataKind::Instance => &data.variants[tag].fields[..1],
            // Only the type of an empty map can have a function in its keys.
            _ if data.is_private() => &[],
            _ => &data.variants[tag].fields,
        }
    }

    fn key(&self, out: &mut String, id: DataId) {
        let (name, tags) = (self.layout.name(id), self.live.variants(self.program, id));
        let [mut places, mut orders, mut writes]: [String; 3] = Default::default();
        let mut is_boxed = false;
        // rustc warns of an `if let` that cannot fail.
        let (test, end) = if tags.len() == 1 { ("", ";") } else { ("if", "") };
        for &tag in &tags {
            let variant = identifier(&self.program.data[id].variants[tag].name, tag);
            put!(places, "{name}::{variant} {{ .. }} => {tag}usize,");
            let ((left, a), (right, b)) = (self.opened(id, tag, 'a'), self.opened(id, tag, 'b'));
            if a.is_empty() {
                continue;
            }
            is_boxed |= self.layout.is_boxed(id, tag);
            let (left, right) =
                (format!("{name}::{variant}{left}"), format!("{name}::{variant}{right}"));
            put!(orders, "{test} let ({left}, {right}) = (self, other){end} {{");
            put!(writes, "{test} let {left} = self{end} {{");
            for (a, b) in a.iter().zip(&b) {
                put!(orders, "if order.is_eq() {{ order = Key::order({a}, {b}); }}");
                put!(writes, "Key::write({a}, hasher);");
            }
            orders.push('}');
            writes.push('}');
        }
        if tags.len() > 1 {
            writes.insert_str(0, "Key::write(&self.place(), hasher);");
        }
        let (enter, leave) = if is_boxed { ("rt::stack::enter(|| {", "})") } else { ("", "") };
        let mutable = if orders.is_empty() { "" } else { "mut" };
        put!(
            out,
            "const _: () = {{ use self::rt::data::key::{{Hasher, Key, Ordering}};
            impl {name} {{ #[inline] fn place(&self) -> usize {{ match self {{ {places} }} }} }}
            impl Key for {name} {{
                #[inline] fn order(&self, other: &Self) -> Ordering {{
                    {enter} let {mutable} order = Key::order(&self.place(), &other.place()); {orders} order {leave}
                }}
                #[inline] fn write(&self, hasher: &mut impl Hasher) {{ let _ = &hasher; {enter} {writes} {leave} }}
            }} }};\n"
        );
    }

    /// What follows a variant's name in a pattern, and a reference to each field that is compared.
    fn opened(&self, id: DataId, tag: Tag, side: char) -> (String, Vec<String>) {
        let places = 0..self.compared(id, tag).len();
        if self.layout.is_boxed(id, tag) {
            return (format!("({side})"), places.map(|at| format!("&(**{side}).{at}")).collect());
        }
        let names: Vec<_> = places.map(|at| format!("{side}{at}")).collect();
        let has_more = names.len() < self.program.data[id].variants[tag].fields.len();
        (format!("({}{})", names.join(", "), if has_more { ", .." } else { "" }), names)
    }
}
