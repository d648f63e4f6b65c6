//! Small sets of types, for saying which of them a function may touch or a value may hold.

use base::table::{Id, Table};
use indexmap::IndexSet;

use crate::graph::{Graph, components};
use crate::ir::*;

/// A bit for each type. Among very many, some share a bit, and so a set may seem to have more.
pub type TypeSet = u128;

#[derive(Default)]
pub struct TypeBits(IndexSet<Ty>);

impl TypeBits {
    pub fn add(&mut self, ty: Ty) -> TypeSet {
        self.0.insert(ty);
        self.of(ty)
    }

    /// Empty for a type that has not been added.
    pub fn of(&self, ty: Ty) -> TypeSet {
        self.0.get_index_of(&ty).map_or(0, |place| 1 << (place % TypeSet::BITS as usize))
    }
}

/// For each function, what `of` gives for all its own expressions.
pub fn by_function(
    program: &Program,
    mut of: impl FnMut(&Expr) -> TypeSet,
) -> Table<FnId, TypeSet> {
    program.functions.map(|function| {
        let mut set = 0;
        function.body.exprs(&mut |expr| set |= of(expr));
        set
    })
}

/// Adds to the set of each node those of the nodes that it reaches.
pub fn closed<I: Id>(graph: &Graph<I>, mut sets: Table<I, TypeSet>) -> Table<I, TypeSet> {
    for members in components(graph).members {
        let reached = members.iter().flat_map(|member| graph[*member].iter().chain(Some(member)));
        let set = reached.fold(0, |set, &node| set | sets[node]);
        for member in members {
            sets[member] = set;
        }
    }
    sets
}
