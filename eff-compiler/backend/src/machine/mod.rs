//! The general path: what is left of handlers, operations and closures becomes plain data and calls.

mod closures;
mod requests;
mod unwind;

use indexmap::IndexMap;

use super::ir::*;
use super::prune::prune;

/// Afterwards the program has no [`Expr::Handle`], [`Expr::Perform`] or [`Expr::Apply`].
pub fn translate(program: &mut Program) {
    let mut types = Types {
        value: program.new_data("value", DataKind::Plain),
        frame: program.new_data("frame", DataKind::Private),
        handler: program.new_data("installed", DataKind::Private),
        values: IndexMap::new(),
    };
    types.value_tag(program, Ty::Continuation);
    let takes = requests::translate(program, &mut types);
    closures::translate(program);
    if let Some(takes) = takes {
        let run = unwind::translate(program, &mut types);
        let Types { value, frame, handler, .. } = types;
        program.machine = Some(Machine { value, frame, handler, takes, run });
    }
    prune(program);
}

/// The data that the machine holds for the program.
struct Types {
    /// Has a variant for each type that passes from one frame to the next, the continuation's first.
    value: DataId,
    frame: DataId,
    handler: DataId,
    values: IndexMap<Ty, Tag>,
}

impl Types {
    fn value_tag(&mut self, program: &mut Program, ty: Ty) -> Tag {
        *self.values.entry(ty).or_insert_with(|| program.add_variant(self.value, "of", vec![ty]))
    }

    fn wrap(&mut self, program: &mut Program, code: &mut Code, atom: Atom) -> Atom {
        let tag = self.value_tag(program, atom.ty());
        code.construct(program, self.value, tag, vec![atom])
    }

    fn unwrap(&mut self, program: &mut Program, code: &mut Code, value: Atom, ty: Ty) -> Atom {
        let tag = self.value_tag(program, ty);
        code.unpack(program, value, tag)[0]
    }

    /// A frame for a call that awaits its last argument.
    fn frame(&self, program: &mut Program, code: &mut Code, call: Call) -> Atom {
        let frame = program.closure(self.frame, call);
        code.bind(program, Ty::Data(self.frame), frame)
    }
}

fn machine(prim: MachinePrim, args: &[Atom]) -> Expr {
    Expr::Prim(Prim::Machine(prim), args.to_vec())
}
