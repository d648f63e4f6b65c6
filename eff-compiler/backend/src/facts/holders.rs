//! The types whose values can hold a Rust value, and so may have a destructor that shows.

use base::table::Table;

use crate::graph::{Graph, reached, reversed};
use crate::ir::*;

pub struct Holders(Table<DataId, bool>);

impl Holders {
    /// `None` if the program has no Rust values.
    pub fn new(program: &Program) -> Option<Self> {
        let is_rust = |ty: &Ty| matches!(ty, Ty::Opaque(_));
        let fields = |data: &'_ Data| {
            data.variants.iter().flat_map(|each| each.fields.clone()).collect::<Vec<_>>()
        };
        let inputs = program.entries.iter().flat_map(|&entry| &program.functions[entry].params);
        let made =
            inputs.map(|param| param.ty).chain(program.hosts.iter().map(|(_, host)| host.result));
        let mut all = made.chain(program.data.iter().flat_map(|(_, data)| fields(data)));
        if !all.any(|ty| is_rust(&ty)) {
            return None;
        }

        let data_of = |ty| if let Ty::Data(data) = ty { Some(data) } else { None };
        let contains: Graph<DataId> =
            program.data.map(|data| fields(data).into_iter().filter_map(data_of).collect());
        let holds = |data| fields(data).iter().any(|ty| is_rust(ty) || *ty == Ty::Continuation);
        let seeds = program.data.iter().filter(|(_, data)| holds(data)).map(|(id, _)| id);
        Some(Self(reached(&reversed(&contains), seeds)))
    }

    pub fn contains(&self, ty: Ty) -> bool {
        match ty {
            Ty::Data(data) => self.0[data],
            _ => matches!(ty, Ty::Opaque(_) | Ty::Continuation),
        }
    }
}
