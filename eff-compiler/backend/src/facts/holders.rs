//! The types whose values can hold a Rust value, and so may have a destructor that shows, or a collection.

use base::table::Table;

use crate::graph::{Graph, reached, reversed};
use crate::ir::*;

pub struct Holders(Table<DataId, bool>);

impl Holders {
    /// `None` if the program has no Rust values.
    pub fn new(program: &Program) -> Option<Self> {
        let is_rust = |ty: &Ty| matches!(ty, Ty::Opaque(_));
        let inputs = program.entries.iter().flat_map(|&entry| &program.functions[entry].params);
        let made =
            inputs.map(|param| param.ty).chain(program.hosts.iter().map(|(_, host)| host.result));
        let mut all = made.chain(program.data.iter().flat_map(|(_, data)| fields(data)));
        if !all.any(|ty| is_rust(&ty)) {
            return None;
        }

        let is_seed = |ty: &Ty| is_rust(ty) || *ty == Ty::Continuation;
        Some(Self::around(program, |data| fields(data).iter().any(is_seed)))
    }

    pub fn of_collections(program: &Program) -> Self {
        Self::around(program, |data| matches!(data.kind, DataKind::Collection(_)))
    }

    /// The seeds, and the types that contain one.
    fn around(program: &Program, is_seed: impl Fn(&Data) -> bool) -> Self {
        let data_of = |ty| if let Ty::Data(data) = ty { Some(data) } else { None };
        let contains: Graph<DataId> =
            program.data.map(|data| fields(data).into_iter().filter_map(data_of).collect());
        let seeds = program.data.iter().filter(|(_, data)| is_seed(data)).map(|(id, _)| id);
        Self(reached(&reversed(&contains), seeds))
    }

    /// A type that has been added since may hold anything.
    pub fn contains(&self, ty: Ty) -> bool {
        match ty {
            Ty::Data(data) => self.0.get(data).is_none_or(|&holds| holds),
            _ => matches!(ty, Ty::Opaque(_) | Ty::Continuation),
        }
    }
}

fn fields(data: &Data) -> Vec<Ty> {
    data.variants.iter().flat_map(|each| each.fields.clone()).collect()
}
