//! What passes between the program and the machine.

use indexmap::IndexMap;

use crate::ir::*;

/// The data that the machine holds for the program.
pub struct Types {
    /// Has a variant for each type that passes from one frame to the next, the continuation's first.
    pub value: DataId,
    pub frame: DataId,
    pub handler: DataId,
    values: IndexMap<Ty, Tag>,
}

impl Types {
    pub fn new(program: &mut Program) -> Self {
        let mut types = Self {
            value: program.new_data("value", DataKind::Plain),
            frame: program.new_data("frame", DataKind::Private),
            handler: program.new_data("installed", DataKind::Private),
            values: IndexMap::new(),
        };
        types.value_tag(program, Ty::Continuation);
        types
    }

    pub fn value_tag(&mut self, program: &mut Program, ty: Ty) -> Tag {
        *self.values.entry(ty).or_insert_with(|| program.add_variant(self.value, "of", vec![ty]))
    }

    pub fn wrap(&mut self, program: &mut Program, code: &mut Code, atom: Atom) -> Atom {
        let tag = self.value_tag(program, atom.ty());
        code.construct(program, self.value, tag, vec![atom])
    }

    pub fn unwrap(&mut self, program: &mut Program, code: &mut Code, value: Atom, ty: Ty) -> Atom {
        let tag = self.value_tag(program, ty);
        code.unpack(program, value, tag)[0]
    }

    /// A frame for a call that awaits its last argument.
    pub fn frame(&self, program: &mut Program, code: &mut Code, call: Call) -> Atom {
        let frame = program.closure(self.frame, call);
        code.bind(program, Ty::Data(self.frame), frame)
    }
}

pub fn machine(prim: MachinePrim, args: &[Atom]) -> Expr {
    Expr::Prim(Prim::Machine(prim), args.to_vec())
}
