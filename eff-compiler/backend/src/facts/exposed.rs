//! The types whose values Rust can come to hold.
//!
//! It may use those after a panic, from a block or a destructor, or on another thread. The others
//! are confined to one call from Rust.

use base::table::Table;

use crate::graph::reached;
use crate::ir::*;

pub struct Exposed(Table<DataId, bool>);

impl Exposed {
    pub fn new(program: &Program) -> Self {
        let mut types = Vec::new();
        for &entry in &program.entries {
            let Function { params, result, .. } = &program.functions[entry];
            types.extend(params.iter().map(|param| param.ty));
            types.push(*result);
        }
        for (_, host) in program.hosts.iter() {
            types.extend_from_slice(&host.params);
            types.push(host.result);
        }
        if program.is_module {
            types.extend(program.globals.iter().map(|(_, &ty)| ty));
        }
        let pauses = |expr: &Expr| matches!(expr, Expr::Prim(Prim::Machine(MachinePrim::Pause), _));
        if program.functions.iter().any(|(_, function)| function.body.any(&pauses)) {
            types.push(Ty::Continuation);
        }
        Self(reached(&program.contents(), types.into_iter().flat_map(|ty| program.data_in(ty))))
    }

    /// A type that has been made since is a slot's.
    pub fn contains(&self, ty: Ty) -> bool {
        matches!(ty, Ty::Data(data) if (data.0 as usize) < self.0.len() && self.0[data])
    }
}
