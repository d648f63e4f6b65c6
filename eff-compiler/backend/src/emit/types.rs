//! The declarations of data types.

use super::Emitter;
use super::text::put;
use crate::ir::*;
use crate::plan::identifier;

impl Emitter<'_> {
    pub(super) fn types(&self, out: &mut String) {
        let layout = self.layout;
        for (id, data) in self.program.data.iter() {
            let name = layout.name(id);
            let list = |tag: Tag| {
                data.variants[tag]
                    .fields
                    .iter()
                    .map(|&ty| layout.ty(ty))
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            if !layout.is_used(id) || matches!(id, DataId::UNIT | DataId::BOOL) {
                continue;
            }
            if data.kind == DataKind::Cell {
                put!(out, "pub type {name} = Cell<{}>;\n", list(0));
                continue;
            }
            if let DataKind::Collection(kind) = data.kind {
                put!(out, "pub type {name} = {}<{}>;\n", kind.module(), list(0));
                continue;
            }
            if data.kind == DataKind::Slot {
                put!(out, "pub type {name} = Option<{}>;\n", list(0));
                continue;
            }
            let tags = self.live.variants(self.program, id);
            if tags.is_empty() {
                put!(out, "pub type {name} = rt::Never;\n");
                continue;
            }
            put!(
                out,
                "#[derive(Clone{})] pub enum {name} {{",
                if layout.is_copy(Ty::Data(id)) { ", Copy" } else { "" }
            );
            for tag in tags {
                let variant = identifier(&data.variants[tag].name, tag);
                match list(tag) {
                    fields if fields.is_empty() => put!(out, "{variant},"),
                    fields if layout.is_boxed(id, tag) => {
                        let pointer = layout.pointer(id);
                        put!(out, "{variant}({pointer}<({fields},)>),")
                    }
                    fields => put!(out, "{variant}({fields}),"),
                }
            }
            out.push_str("}\n");
        }
    }
}
