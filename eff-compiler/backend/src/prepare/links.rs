//! Turns recursion under a constructor, as in `x :: f rest`, into a loop.
//!
//! The node is built first with a hole in it, and the next turn of the loop fills the hole.

use crate::graph::components;
use crate::ir::*;

pub fn link(program: &mut Program) {
    let loops = components(&program.tail_call_graph());
    for function in program.functions.ids() {
        if loops.members[loops.of[function]].len() == 1
            && let Some(hole) = hole(program, program.functions[function].result)
        {
            block(&mut program.functions[function].body, function, hole);
        }
    }
}

/// What stands in a hole of this type until it is filled.
pub fn hole(program: &Program, ty: Ty) -> Option<Atom> {
    let Ty::Data(data) = ty else { return None };
    let tag = program.data[data].variants.iter().position(|variant| variant.fields.is_empty())?;
    Some(Atom::tag(data, tag))
}

fn block(body: &mut Block, function: FnId, hole: Atom) {
    if let Some(place) = body.builds_around(function)
        && let Some(Stmt::Let(var, call)) = body.stmts.pop()
        && let Expr::Construct(_, tag, mut fields) = std::mem::replace(&mut body.tail, call)
    {
        fields[place] = hole;
        body.stmts.push(Stmt::Let(
            Var { ty: Ty::UNIT, ..var },
            Expr::Prim(Prim::Link(tag, place), fields),
        ));
    } else if let Expr::Match(_, arms) = &mut body.tail {
        for arm in arms.iter_mut() {
            block(&mut arm.body, function, hole);
        }
    }
}
